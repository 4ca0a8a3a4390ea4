//! From one line of text to a premise or term.

mod arithmetic;
mod draft;
mod premises;
mod ranges;
mod terms;

use draft::Draft;

use super::input::Fragment;
use super::limits;
use super::notation::earley::{Failure, Parser};
use super::notation::forest::{Forest, TreeId};
use super::notation::grammar::{Action, Goal};
use super::notation::{Mode, Notation};
use super::problem::{Fallible, Problem};
use crate::spec::{Line, MetaId, Pattern, SortId};

/// Reads the lines that share one scope.
pub struct Reader<'n> {
    pub notation: &'n Notation<'n>,
    pub draft: Draft,
    mode: Mode,
    /// The depth of the tree being read, subscripts included.
    depth: usize,
}

/// The reading of one parse tree.
struct Walk<'w, 'n> {
    reader: &'w mut Reader<'n>,
    line: Fragment<'w>,
    forest: &'w Forest,
    recursions: Vec<terms::Recursion<'w>>,
    /// How many of `recursions` lie outside the nearest `@cyclic` production.
    guarded: usize,
}

impl<'n> Reader<'n> {
    pub fn new(notation: &'n Notation<'n>, mode: Mode) -> Self {
        Reader { notation, draft: Draft::default(), mode, depth: 0 }
    }

    /// `goal` is `Premise`, `Judgment` or `Equation`.
    pub fn line(&mut self, text: Fragment, goal: Goal) -> Fallible<Line> {
        let premise = self.read(text, goal, |walk, tree| walk.premise(tree))?;
        Ok(Line { premise, span: text.span() })
    }

    pub fn term(&mut self, text: Fragment, sort: SortId) -> Fallible<Pattern> {
        self.read(text, Goal::Term(Some(sort)), |walk, tree| walk.term_in(tree, sort))
    }

    /// A metavariable that stands by itself, outside any term.
    pub fn single(&mut self, word: Fragment) -> Fallible<MetaId> {
        let pattern = self.read(word, Goal::Term(None), |walk, tree| walk.term(tree, None))?;
        self.draft.single(&pattern).ok_or_else(|| word.problem("expected a metavariable"))
    }

    pub fn configuration(&mut self, text: Fragment) -> Fallible<Vec<Pattern>> {
        let spec = self.notation.spec;
        let Some(evaluation) = spec.evaluation().map(|id| &spec[id]) else {
            let problem = text.problem("the spec has no big-step judgment");
            return Err(problem.hint("mark one with `@result`, as in `judgment e => v  @result v`"));
        };
        let slots = evaluation.configuration_slots();
        self.read(text, Goal::Configuration, |walk, tree| {
            walk.arguments(tree, slots.iter().map(|&slot| &evaluation.form.slots[slot]))
        })
    }

    /// The one meaning that the parses of the text have. Those that `meaning` refuses do not count.
    fn read<T: PartialEq>(
        &mut self,
        line: Fragment,
        goal: Goal,
        meaning: impl Fn(&mut Walk, TreeId) -> Fallible<T>,
    ) -> Fallible<T> {
        let forest = self.parse(line, goal)?;
        let is_negation = |&root: &TreeId| forest[root].action == Action::Not;
        // Whoever asks for `not true => ?` means the term.
        let skips_negation = self.mode == Mode::Query && !forest.roots.iter().all(is_negation);
        let mut found: Option<(TreeId, T)> = None;
        let mut refusal = None;
        for &root in forest.roots.iter().filter(|root| !(skips_negation && is_negation(root))) {
            let mut walk =
                Walk { reader: self, line, forest: &forest, recursions: Vec::new(), guarded: 0 };
            match (meaning(&mut walk, root), &found) {
                (Ok(value), None) => found = Some((root, value)),
                (Ok(value), Some((first, earlier))) if value != *earlier => {
                    return Err(self.notation.explain_ambiguity(line, &forest, *first, root));
                }
                (Ok(_), Some(_)) => {}
                (Err(problem), _) => refusal = refusal.or(Some(problem)),
            }
        }
        match (found, refusal) {
            (Some((_, value)), _) if !forest.truncated => Ok(value),
            (None, Some(problem)) => Err(problem),
            _ => Err(line
                .problem(format!("ambiguous: more parses than the limit of {}", limits::READINGS))
                .hint("add parentheses")),
        }
    }

    fn parse(&self, line: Fragment, goal: Goal) -> Fallible<Forest> {
        check_brackets(line)?;
        let notation = self.notation;
        let attempt = |obeys_precedence| {
            Parser::new(notation, line.text, self.mode, obeys_precedence)
                .parse(notation.grammar.id(goal))
        };
        // Precedence chooses among parses; it does not forbid the only one.
        let chart = attempt(true).or_else(|strict| match strict {
            Failure::TooMuchWork => Err(strict),
            Failure::Stuck(_) => attempt(false)
                .map_err(|lax| if matches!(lax, Failure::Stuck(_)) { lax } else { strict }),
        });
        match chart {
            Ok(chart) => Ok(Forest::new(notation, &chart)),
            Err(Failure::Stuck(stuck)) => Err(notation.explain_stuck(line, &stuck, self.mode)),
            Err(Failure::TooMuchWork) => {
                let message = format!(
                    "too long or too ambiguous: parsing takes more than the limit of {} steps",
                    limits::PARSER_STEPS
                );
                Err(Problem::limit(line.span(), message)
                    .hint("add parentheses, or precedences with `@left N` and `@right N`"))
            }
        }
    }
}

/// Refuses at once what the walk would refuse after parsing.
fn check_brackets(line: Fragment) -> Fallible<()> {
    let mut open = 0_usize;
    for (at, byte) in line.text.bytes().enumerate() {
        match byte {
            b'(' | b'[' | b'{' if open == limits::NESTING => {
                return Err(too_deep(line.slice(at..at + 1)));
            }
            b'(' | b'[' | b'{' => open += 1,
            b')' | b']' | b'}' => open = open.saturating_sub(1),
            _ => {}
        }
    }
    Ok(())
}

fn too_deep(place: Fragment) -> Problem {
    Problem::limit(
        place.span(),
        format!("nested deeper than the limit of {} levels", limits::NESTING),
    )
}

impl<'w, 'n> Walk<'w, 'n> {
    fn notation(&self) -> &'n Notation<'n> {
        self.reader.notation
    }

    fn text(&self, tree: TreeId) -> Fragment<'w> {
        self.line.slice(self.forest[tree].start as usize..self.forest[tree].end as usize).trim()
    }

    fn children(&self, tree: TreeId) -> &'w [TreeId] {
        &self.forest[tree].children
    }

    fn descend<T>(
        &mut self,
        tree: TreeId,
        step: impl FnOnce(&mut Self) -> Fallible<T>,
    ) -> Fallible<T> {
        if self.reader.depth > limits::NESTING {
            return Err(too_deep(self.text(tree)));
        }
        self.reader.depth += 1;
        let result = limits::deeper(|| step(self));
        self.reader.depth -= 1;
        result
    }
}
