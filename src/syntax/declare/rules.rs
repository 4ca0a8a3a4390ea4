//! Rules, lemmas, `drop` and equations.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::Document;
use super::functions::name_of;
use crate::spec::{Equation, Line, Pattern, Premise, Rule, RuleKind, Spec, Visit};
use crate::syntax::input::Fragment;
use crate::syntax::input::layout::{Keyword, RuleBlock};
use crate::syntax::notation::grammar::Goal;
use crate::syntax::notation::{Mode, Notation};
use crate::syntax::problem::{Fallible, Problem, Problems, excerpt};
use crate::syntax::reading::Reader;

/// The word after `drop` that stands for the imported `example`s.
pub const EXAMPLES: &str = "examples";
/// And the one that stands for all imported lemmas.
const LEMMAS: &str = "lemmas";

/// The rules and lemmas that no `drop` removes.
pub fn surviving<'d, 'a>(
    document: &'d Document<'a>,
    notation: &Notation,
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
    for name in document.dropped() {
        let namesakes = by_name.get(name.text).map_or(&[][..], Vec::as_slice);
        let lemmas = (0..blocks.len()).filter(|&at| name.text == LEMMAS && blocks[at].lemma);
        let meant = namesakes.iter().copied().chain(lemmas);
        let imported = meant.filter(|&at| document.imports(name, blocks[at].name)).collect_vec();
        imported.iter().for_each(|&at| alive[at] = false);
        let examples = || {
            document.declared(Keyword::Example).any(|example| document.imports(name, example.head))
        };
        let declarations = || {
            let functions = document
                .declared(Keyword::Function)
                .map(|it| (it, name_of(it, &notation.vocabulary)));
            let lines = document.declared(Keyword::Propagate).map(|it| (it, Some(it.head.text)));
            functions
                .chain(lines)
                .any(|(it, own)| own == Some(name.text) && document.imports(name, it.head))
        };
        let is_found =
            || !imported.is_empty() || name.text == EXAMPLES && examples() || declarations();
        if !problems.is_full() && !is_found() {
            let problem = name.problem(format!(
                "nothing to drop: no imported rule, lemma or function is named `{}`",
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
    let lines =
        texts.into_iter().map(|text| problems.attempt(|_| reader.premises(text))).collect_vec();
    lines.into_iter().collect::<Option<Vec<_>>>().map(|lines| lines.concat())
}

/// The checks follow evaluation through `for` alone.
fn check_evaluation_premises(spec: &Spec, rule: &Rule) -> Fallible<()> {
    let Some(id) = spec.evaluation().filter(|&id| rule.head().is_some_and(|head| head.0 == id))
    else {
        return Ok(());
    };
    for (line, used) in rule.uses().filter(|(_, used)| used.judgment == id) {
        if used.arguments.len() < spec[id].form.slots.len() {
            return Err(Problem::new(line.span, "a call cannot stand for an evaluation premise")
                .hint("write it as a premise of its own, with a metavariable for its result"));
        }
        if !matches!(line.premise.innermost(), Premise::Judgment(..)) {
            let message =
                "an evaluation premise cannot stand in `and`, `or`, `implies` or `exists`";
            return Err(Problem::new(line.span, message)
                .hint("give it a line of its own, and write one rule for each alternative"));
        }
    }
    Ok(())
}

pub fn read(notation: &Notation, block: &RuleBlock, problems: &mut Problems) -> Option<Rule> {
    let mut reader = Reader::new(notation, Mode::Rule);
    let premises = lines(&mut reader, block.premises.iter().copied(), problems);
    let conclusion = problems.attempt(|_| conclusion(&mut reader, block));
    let mut all = premises?;
    all.push(conclusion?);
    let scope = problems.attempt(|_| reader.draft.settle(&mut all))?;
    let conclusion = all.pop()?;
    let rule = Rule {
        name: block.name.text.to_owned(),
        scope,
        premises: all,
        conclusion,
        corule: block.corule,
        kind: RuleKind::Written,
        span: block.name.span(),
    };
    if !block.lemma {
        problems.attempt(|_| check_evaluation_premises(notation.spec, &rule))?;
    }
    Some(Rule { premises: Line::conjuncts(rule.premises), ..rule })
}

fn conclusion(reader: &mut Reader, block: &RuleBlock) -> Fallible<Line> {
    if block.lemma {
        return reader.line(block.conclusion, Goal::Premise);
    }
    let line = reader.line(block.conclusion, Goal::Judgment).map_err(|problem| {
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
    })?;
    match line.premise {
        Premise::Judgment(id, _) if reader.notation.spec[id].is_function => Err(block
            .conclusion
            .problem("a rule cannot conclude an equation of a function")
            .hint("write it as a clause, indented below the `function` line, or write `lemma` above it")),
        _ => Ok(line),
    }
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
        let hint = "it can hold no list, map, set, `_`, `rec`, look-up, call or substitution";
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
