//! `bound` and `expect`.

use itertools::Itertools;

use super::Document;
use crate::spec::{Condition, DeclaredBounds, Expectation, RuleKind, Spec};
use crate::syntax::input::Fragment;
use crate::syntax::input::layout::{Declaration, Keyword, RuleBlock};
use crate::syntax::problem::{Fallible, Problems, excerpt};

const BOUNDS: [&str; 6] = ["size", "index", "fuel", "given", "lemma", "parts"];

pub fn bounds(document: &Document, problems: &mut Problems) -> DeclaredBounds {
    let mut values = [None; BOUNDS.len()];
    for layout in &document.layouts {
        let mut own = [None; BOUNDS.len()];
        for declaration in layout.declared(Keyword::Bound) {
            problems.attempt(|_| read_bounds(declaration, &mut own));
        }
        values = std::array::from_fn(|at| own[at].or(values[at]));
    }
    let [size, index, fuel, given, lemma, parts] = values;
    DeclaredBounds { size, index, fuel, given, lemma, parts }
}

fn read_bounds(declaration: Declaration, values: &mut [Option<u32>; BOUNDS.len()]) -> Fallible<()> {
    let usage =
        "write `bound size 9`; the others are `index`, `fuel`, `given`, `parts` and `lemma`";
    let words = declaration.body.listed().collect_vec();
    if words.is_empty() {
        return Err(declaration.head.problem("`bound` names no bound").hint(usage));
    }
    for pair in words.chunks(2) {
        let name = pair[0];
        let Some(at) = BOUNDS.iter().position(|known| *known == name.text) else {
            return Err(name
                .problem(format!("unknown bound `{}`", excerpt(name.text)))
                .suggest(name.text, BOUNDS)
                .or_hint(usage));
        };
        let Some(value) = pair.get(1).and_then(|number| number.text.parse().ok()) else {
            return Err(pair[pair.len() - 1]
                .problem(format!(
                    "`bound {}` takes a whole number from 0 to {}",
                    name.text,
                    u32::MAX
                ))
                .hint(usage));
        };
        if values[at].replace(value).is_some() {
            return Err(name
                .problem(format!("this file sets `bound {}` twice", name.text))
                .hint("keep one of the lines"));
        }
    }
    Ok(())
}

/// Those of the root file, which comes last.
pub fn expectations(
    spec: &Spec,
    document: &Document,
    blocks: &[&RuleBlock],
    problems: &mut Problems,
) -> Vec<Expectation> {
    let declarations =
        document.layouts.last().into_iter().flat_map(|root| root.declared(Keyword::Expect));
    declarations
        .filter_map(|declaration| problems.attempt(|_| expectation(spec, declaration, blocks)))
        .collect()
}

fn expectation(
    spec: &Spec,
    declaration: Declaration,
    blocks: &[&RuleBlock],
) -> Fallible<Expectation> {
    let words =
        declaration.body.split(char::is_whitespace).filter(|word| !word.is_empty()).collect_vec();
    let (name, rule) = match words[..] {
        [name, fails] if fails.text == "fails" => (name, None),
        [name, fails, at, rule] if fails.text == "fails" && at.text == "at" => (name, Some(rule)),
        _ => {
            return Err(declaration
                .head
                .problem("malformed `expect` line")
                .hint("write `expect CONDITION fails`, or `expect CONDITION fails at RULE`"));
        }
    };
    let keywords = Condition::ALL.map(Condition::keyword);
    let Some(condition) =
        Condition::ALL.into_iter().find(|condition| condition.keyword() == name.text)
    else {
        let problem = name.problem(format!("unknown condition `{}`", excerpt(name.text)));
        return Err(problem
            .suggest(name.text, keywords)
            .or_hint(format!("the conditions are {}", keywords.join(", "))));
    };
    if let Some(rule) = rule {
        check_rule(spec, condition, rule, blocks)?;
    }
    Ok(Expectation {
        condition,
        rule: rule.map(|rule| rule.text.to_owned()),
        span: declaration.body.span(),
    })
}

fn check_rule(
    spec: &Spec,
    condition: Condition,
    rule: Fragment,
    blocks: &[&RuleBlock],
) -> Fallible<()> {
    if matches!(condition, Condition::ExistsProgress | Condition::MayProgress) {
        let problem = rule.problem(format!("a failure of {} blames no rule", condition.keyword()));
        return Err(problem.hint(format!("write `expect {} fails`", condition.keyword())));
    }
    let lemma = condition == Condition::Lemma;
    let propagated = || spec.rules.iter().filter(|it| it.kind == RuleKind::Propagated && !lemma);
    let written =
        || blocks.iter().filter(|block| block.lemma == lemma).map(|block| block.name.text);
    let names = || written().chain(propagated().map(|it| it.name.as_str()));
    if !names().contains(&rule.text) {
        let problem = rule.problem(format!(
            "no {} is named `{}`",
            if lemma { "lemma" } else { "rule" },
            excerpt(rule.text)
        ));
        return Err(problem
            .suggest(rule.text, names())
            .or_hint("its name is the word after its bar"));
    }
    let head =
        spec.rules.iter().find(|known| known.name == rule.text).and_then(|known| known.head());
    match head.is_some_and(|(judgment, _)| Some(judgment) != spec.evaluation()) {
        true => Err(rule
            .problem(format!("`{}` is not an evaluation rule", rule.text))
            .hint("a failure is blamed on a rule of the `@result` judgment")),
        false => Ok(()),
    }
}
