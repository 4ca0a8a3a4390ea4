//! Messages for text that has two parses.

use super::forest::{Forest, TreeId};
use super::grammar::{Action, Shorthand};
use super::{Notation, spell_form, terminals};
use crate::spec::Form;
use crate::syntax::input::Fragment;
use crate::syntax::problem::{Problem, excerpt};

impl Notation<'_> {
    pub fn explain_ambiguity(
        &self,
        line: Fragment,
        forest: &Forest,
        mut first: TreeId,
        mut second: TreeId,
    ) -> Problem {
        let extent = |tree: TreeId| forest[tree].start as usize..forest[tree].end as usize;
        // Go down to the smallest stretch of text that is read in two ways.
        while forest[first].action == forest[second].action {
            let pairs = || {
                forest[first].children.iter().copied().zip(forest[second].children.iter().copied())
            };
            match pairs().find(|(one, other)| one != other) {
                Some(pair) if pairs().all(|(one, other)| extent(one) == extent(other)) => {
                    (first, second) = pair
                }
                _ => break,
            }
        }
        let place = line.slice(extent(first)).trim();
        let [one, other] = [first, second].map(|tree| bracketed(line.text, forest, tree));
        let actions = [forest[first].action, forest[second].action];
        let [one, other] = match one == other {
            true => actions.map(|action| self.name_action(action)),
            false => [one, other].map(|text| format!("`{text}`")),
        };
        let problem = place.problem(format!(
            "ambiguous: `{}` parses as {one} and as {other}",
            excerpt(place.text)
        ));
        problem.hint(match actions {
            [Action::Node(a), Action::Node(b)] if self.spec[a].sort != self.spec[b].sort && spelled_alike(&self.spec[a].form, &self.spec[b].form) => {
                let (a, b) = (self.spec[a].sort, self.spec[b].sort);
                let (part, whole) = if self.lattice.is_subsort(a, b) || !self.lattice.is_subsort(b, a) && a > b { (a, b) } else { (b, a) };
                within_hint(self.spec[part].name(), self.spec[whole].name())
            }
            [Action::Shorthand(_), _] | [_, Action::Shorthand(_)] => "add parentheses".to_owned(),
            [Action::Not, _] | [_, Action::Not] => "put parentheses round the negated premise, or round the term that starts with `not`".to_owned(),
            [Action::Judgment(a), Action::Judgment(b)] if a != b => "give the two judgments different notation".to_owned(),
            _ => "add parentheses, or give the productions a precedence with `@left N` or `@right N`".to_owned(),
        })
    }

    fn name_action(&self, action: Action) -> String {
        match action {
            Action::Node(id) => format!(
                "`{}` of sort `{}`",
                spell_form(&self.spec[id].form),
                self.spec[self.spec[id].sort].name()
            ),
            Action::Judgment(id) => format!("the judgment `{}`", spell_form(&self.spec[id].form)),
            Action::Map(sort) | Action::Update(sort) => {
                format!("a map of sort `{}`", self.spec[sort].name())
            }
            Action::Lookup(sort) => format!("a look-up in `{}`", self.spec[sort].name()),
            Action::Shorthand(Shorthand::Call(id)) => {
                format!("a call of `{}`", spell_form(&self.spec[id].form))
            }
            Action::Atom => "a metavariable or name".to_owned(),
            Action::Numeral => "a numeral".to_owned(),
            Action::Items => "a list".to_owned(),
            _ => "a built-in form".to_owned(),
        }
    }
}

pub(super) fn spelled_alike(one: &Form, other: &Form) -> bool {
    one.slots.len() == other.slots.len() && terminals(one).eq(terminals(other))
}

pub(super) fn within_hint(part: &str, whole: &str) -> String {
    format!(
        "if every `{part}` is also of sort `{whole}`, declare `syntax {part} within {whole} ::= ...`"
    )
}

/// The text of a tree, with parentheses round those of its parts that have parts.
fn bracketed(text: &str, forest: &Forest, tree: TreeId) -> String {
    let is_list = |tree: TreeId| matches!(forest[tree].action, Action::Items | Action::Terminated);
    let parts = if is_list(tree) { vec![tree] } else { forest[tree].children.to_vec() };
    let parts = parts
        .into_iter()
        .flat_map(|part| if is_list(part) { forest.items(part) } else { vec![part] });
    let (mut shown, mut at) = (String::new(), forest[tree].start as usize);
    for part in parts.map(|part| &forest[part]) {
        if !part.children.is_empty()
            && !matches!(part.action, Action::Atom | Action::Hole | Action::Numeral | Action::Group)
        {
            let inside = text[part.start as usize..part.end as usize].trim_end();
            shown += &format!("{}({inside})", &text[at..part.start as usize]);
            at = part.start as usize + inside.len();
        }
    }
    excerpt(&(shown + &text[at..forest[tree].end as usize]))
}
