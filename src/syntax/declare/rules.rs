//! Rules, lemmas, `drop` and equations.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::Document;
use crate::spec::{Equation, Line, Part, Pattern, Premise, Rewrite, Rule, Visit};
use crate::syntax::input::Fragment;
use crate::syntax::input::layout::{Keyword, RuleBlock};
use crate::syntax::notation::grammar::Goal;
use crate::syntax::notation::{Mode, Notation};
use crate::syntax::problem::{Fallible, Problems, excerpt};
use crate::syntax::reading::Reader;

/// The word after `drop` that stands for the imported `example`s.
pub const EXAMPLES: &str = "examples";
/// And the one that stands for all imported lemmas.
const LEMMAS: &str = "lemmas";

impl Rewrite for Line {
    fn rewrite(&mut self, change: &mut dyn FnMut(Part)) {
        self.premise.rewrite(change);
    }
}

/// The names that the `drop` lines list.
pub fn dropped<'a>(document: &Document<'a>) -> impl Iterator<Item = Fragment<'a>> {
    let words =
        document.declared(Keyword::Drop).flat_map(|drop| drop.body.split(char::is_whitespace));
    words
        .filter(|word| !word.is_empty())
        .map(|word| word.slice(0..word.text.strip_suffix(',').unwrap_or(word.text).len()))
}

/// The rules and lemmas that no `drop` removes.
pub fn surviving<'d, 'a>(
    document: &'d Document<'a>,
    problems: &mut Problems,
) -> Vec<&'d RuleBlock<'a>> {
    let blocks = document.layouts.iter().flat_map(|layout| &layout.rules).collect_vec();
    let by_name =
        blocks.iter().enumerate().map(|(at, block)| (block.name.text, at)).into_group_map();
    let mut alive = vec![true; blocks.len()];
    for drop in document.declared(Keyword::Drop).filter(|drop| drop.body.is_empty()) {
        problems.error(
            drop.head.problem("`drop` names no rule").hint("write `drop NAME`, or `drop examples`"),
        );
    }
    for name in dropped(document) {
        let namesakes = by_name.get(name.text).map_or(&[][..], Vec::as_slice);
        let lemmas = (0..blocks.len()).filter(|&at| name.text == LEMMAS && blocks[at].lemma);
        let meant = namesakes.iter().copied().chain(lemmas);
        let imported = meant.filter(|&at| document.imports(name, blocks[at].name)).collect_vec();
        imported.iter().for_each(|&at| alive[at] = false);
        let examples = || {
            document.declared(Keyword::Example).any(|example| document.imports(name, example.head))
        };
        if !problems.is_full() && imported.is_empty() && !(name.text == EXAMPLES && examples()) {
            let problem = name.problem(format!(
                "nothing to drop: no imported rule or lemma is named `{}`",
                excerpt(name.text)
            ));
            problems.error(match name.text {
                EXAMPLES => name
                    .problem("nothing to drop: no imported file has an `example`")
                    .hint("delete this line"),
                _ if !namesakes.is_empty() => {
                    problem.hint("`drop` acts only on the files that this one imports")
                }
                _ => problem
                    .suggest(name.text, by_name.keys().copied())
                    .or_hint("a rule's name is the word after its bar"),
            });
        }
    }
    let surviving = blocks
        .into_iter()
        .zip(alive)
        .filter_map(|(block, alive)| alive.then_some(block))
        .collect_vec();
    let mut first_use: FxHashMap<&str, Fragment> = FxHashMap::default();
    for &RuleBlock { name, .. } in surviving.iter().copied() {
        let first = *first_use.entry(name.text).or_insert(name);
        if first.span() != name.span() && !problems.is_full() {
            let problem = name.problem(format!(
                "duplicate rule name `{}`; the first is at {}",
                excerpt(name.text),
                document.place(first.span())
            ));
            problems.error(match document.imports(name, first) {
                true => problem.hint(format!(
                    "to replace the imported rule, write `drop {}`",
                    excerpt(name.text)
                )),
                false => problem.hint("rename one of them"),
            });
        }
    }
    surviving
}

/// Reads every line, so that each reports its own error.
pub fn lines<'a>(
    reader: &mut Reader,
    texts: impl IntoIterator<Item = Fragment<'a>>,
    problems: &mut Problems,
) -> Option<Vec<Line>> {
    let lines = texts
        .into_iter()
        .map(|text| problems.attempt(|_| reader.line(text, Goal::Premise)))
        .collect_vec();
    lines.into_iter().collect()
}

pub fn read(notation: &Notation, block: &RuleBlock, problems: &mut Problems) -> Option<Rule> {
    let mut reader = Reader::new(notation, Mode::Rule);
    let premises = lines(&mut reader, block.premises.iter().copied(), problems);
    let conclusion = problems.attempt(|_| conclusion(&mut reader, block));
    let mut all = premises?;
    all.push(conclusion?);
    let scope = problems.attempt(|_| reader.draft.settle(&mut all))?;
    let conclusion = all.pop()?;
    Some(Rule {
        name: block.name.text.to_owned(),
        scope,
        premises: all,
        conclusion,
        corule: block.corule,
        span: block.name.span(),
    })
}

fn conclusion(reader: &mut Reader, block: &RuleBlock) -> Fallible<Line> {
    if block.lemma {
        return reader.line(block.conclusion, Goal::Premise);
    }
    reader.line(block.conclusion, Goal::Judgment).map_err(|problem| {
        if reader.notation.spec.judgments.is_empty()
            || reader.line(block.conclusion, Goal::Premise).is_ok()
        {
            let problem =
                block.conclusion.problem("the conclusion of a rule must be a declared judgment");
            return problem.hint(
                "declare its form with `judgment`, or write `lemma` above the rule to claim it",
            );
        }
        problem
    })
}

pub fn equation(notation: &Notation, text: Fragment) -> Fallible<Equation> {
    let mut reader = Reader::new(notation, Mode::Rule);
    let mut line = reader.line(text, Goal::Equation)?;
    let scope = reader.draft.settle(&mut line)?;
    let mut plain = true;
    line.premise.visit(&mut |part| {
        plain &= matches!(
            part,
            Pattern::Meta(_) | Pattern::Node(..) | Pattern::Name(..) | Pattern::Numeral(_)
        )
    });
    let (Premise::Equal(left, right), true) = (line.premise, plain) else {
        let hint = "it can hold no list, map, `_`, `rec`, look-up or substitution";
        return Err(text
            .problem("an equation is made of productions, metavariables, constants and numerals")
            .hint(hint));
    };
    let Some(own) = [&left, &right].into_iter().find_map(|side| {
        if let Pattern::Node(id, _) = side { Some(notation.spec[*id].sort) } else { None }
    }) else {
        return Err(text
            .problem("neither side of this equation is built by a production")
            .hint("write it as `equation T1 * T2 = T2 * T1`"));
    };
    let lattice = &notation.lattice;
    let holds_both =
        |&sort: &_| lattice.fits(&left, &scope, sort) && lattice.fits(&right, &scope, sort);
    match [own].into_iter().chain(lattice.sorts()).find(holds_both) {
        Some(sort) => Ok(Equation { sort, scope, left, right, span: text.span() }),
        None => Err(text.problem("wrong sort: no sort holds both sides of this equation")),
    }
}
