//! Operators on the base types, some of them made up from nothing.

use itertools::Itertools;

use super::super::draft::{Base, Draft};
use super::super::words::tokens;
use super::numerals::{sum, test};

pub fn conditional(draft: &mut Draft) -> bool {
    let (base, yes, no) = match draft.has_base("Bool") {
        true => ("Bool", "e1 => true", draft.pick(&["e1 => false", "e1 => v1; v1 != true"])),
        false => ("Nat", "e1 => 0", draft.pick(&["e1 => n; where n != 0", "e1 => n; where n > 0"])),
    };
    draft.syntax('e', "if(e, e, e)");
    draft.rule("if-yes", &format!("{yes}; e2 => v"), "if(e1, e2, e3) => v");
    draft.rule("if-no", &format!("{no}; e3 => v"), "if(e1, e2, e3) => v");
    let premises = format!("$ |- e1 : {base}; $ |- e2 : T; $ |- e3 : T");
    draft.rule("t-if", &premises, "$ |- if(e1, e2, e3) : T");
    draft.idiom("A", &format!("if(#{base}, #A, #A)"));
    true
}

pub fn choice(draft: &mut Draft) -> bool {
    draft.syntax('e', "either(e, e)");
    draft.rule("either-left", "e1 => v", "either(e1, e2) => v");
    draft.rule("either-right", "e2 => v", "either(e1, e2) => v");
    draft.rule("t-either", "$ |- e1 : T; $ |- e2 : T", "$ |- either(e1, e2) : T");
    draft.idiom("A", "either(#A, #A)");
    true
}

/// An operator with a random signature, whose rules are the paths of a random decision tree.
pub fn by_cases(draft: &mut Draft) -> bool {
    let operands = (0..draft.pick(&[1, 2, 2])).map(|_| draft.base()).collect_vec();
    let (result, numbers) = (draft.base(), 1..=operands.len());
    let term = format!("op({})", numbers.clone().map(|at| format!("e{at}")).join(", "));
    draft.syntax('e', &term);
    let typings = operands.iter().zip(1..).map(|(it, at)| format!("$ |- e{at} : {}", it.name));
    draft.rule("t-op", &typings.clone().join("; "), &format!("$ |- {term} : {}", result.name));
    draft.idiom(
        result.name,
        &format!("op({})", operands.iter().map(|it| format!("#{}", it.name)).join(", ")),
    );
    let mut paths = Vec::new();
    decide(draft, numbers.zip(operands).collect(), result, Vec::new(), &mut paths);
    for (at, (premises, value)) in paths.into_iter().enumerate() {
        draft.rule(&format!("op{at}"), &premises.join("; "), &format!("{term} => {value}"));
    }
    true
}

fn decide(
    draft: &mut Draft,
    mut left: Vec<(usize, Base)>,
    result: Base,
    premises: Vec<String>,
    paths: &mut Vec<(Vec<String>, String)>,
) {
    let and = |premise: String| [&premises[..], &[premise]].concat();
    if left.is_empty() || !premises.is_empty() && draft.chance(25) {
        let numerals =
            ["n1", "n2"].into_iter().filter(|it| premises.iter().any(|line| line.contains(it)));
        let numerals = numerals.collect_vec();
        return paths.push(match left.iter().find(|it| it.1.name == result.name) {
            Some((at, _)) => (and(format!("e{at} => v")), "v".into()),
            None if result.name == "Nat" && !numerals.is_empty() => {
                (and(format!("where n = {}", sum(draft, &numerals))), "n".into())
            }
            None => (premises.clone(), draft.pick(result.literals).into()),
        });
    }
    let (at, base) = left.remove(draft.random.usize(..left.len()));
    let (literal, condition) = (draft.pick(base.literals), test(draft, &format!("n{at}")));
    let cases = match draft.random.usize(..4) {
        0 => vec![format!("v{at}")],
        1 => vec![literal.to_owned(), format!("v{at}; not (v{at} = {literal})")],
        _ if base.name == "Nat" => {
            let opposite = draft.pick(&["where not", "not where"]);
            vec![format!("n{at}; where {condition}"), format!("n{at}; {opposite} ({condition})")]
        }
        _ => base.literals.iter().map(|it| it.to_string()).collect(),
    };
    for case in cases {
        decide(draft, left.clone(), result, and(format!("e{at} => {case}")), paths);
    }
}

/// An operator that asks a judgment of its own about its operand, in one rule under `not`.
pub fn negation(draft: &mut Draft) -> bool {
    let (base, result) = (draft.base(), draft.base());
    let (literal, yes, no) =
        (draft.pick(base.literals), draft.pick(result.literals), draft.pick(result.literals));
    draft.declare("judgment e plain");
    draft.syntax('e', "probe(e)");
    draft.rule("plain-literal", "", &format!("{literal} plain"));
    let (premises, conclusion) = draft.pick(&[
        ("e plain", "probe(e) plain"),
        ("e is not v", "probe(e) plain"),
        ("probe(e) plain", "probe(e) plain"),
    ]);
    draft.rule("plain-probe", premises, conclusion);
    let (first, subject) = draft.pick(&[("", "e"), ("e => v; ", "v")]);
    draft.rule("probe-yes", &format!("{first}{subject} plain"), &format!("probe(e) => {yes}"));
    let mut typing = "$ |- e : T".to_owned();
    match draft.random.usize(..4) {
        0 => typing += "; e plain",
        1 => {
            typing += "; not (e odd)";
            draft.declare("judgment e odd");
            draft.rule("odd", "not (e plain)", "e odd");
        }
        _ => draft.rule(
            "probe-no",
            &format!("{first}not ({subject} plain)"),
            &format!("probe(e) => {no}"),
        ),
    }
    draft.rule("t-probe", &typing, &format!("$ |- probe(e) : {}", result.name));
    true
}

/// A second subset of the expressions, which one operator asks for.
pub fn subset(draft: &mut Draft) -> bool {
    let base = draft.base();
    let literal = draft.pick(base.literals);
    let nested = draft.pick(&["d", "v", literal]);
    draft.syntax('e', "force(e)");
    draft.declare(&format!("syntax d within e ::= {literal}\n  | force({nested})"));
    draft.rule("force-known", "", &format!("force(d) => {literal}"));
    let mut typing = format!("$ |- e : {}", base.name);
    match draft.chance(50) {
        true => draft.rule("force-other", "e is not d; e => v", "force(e) => v"),
        false => typing += "; e is d",
    }
    draft.rule("t-force", &typing, &format!("$ |- force(e) : {}", base.name));
    true
}

/// A form that stands for a random larger expression, so that small programs reach large ones.
pub fn derived(draft: &mut Draft) {
    let (operand, result) = (draft.base(), draft.base());
    let depth = draft.pick(&[1, 2, 2, 3]);
    let body = draft.expression(result, depth, &[(operand.name, "e")]);
    draft.syntax('e', "sugar(e)");
    draft.rule("sugar", &format!("{body} => v"), "sugar(e) => v");
    if draft.chance(50) && tokens(&body).contains(&"e") {
        draft.rule("t-sugar", &format!("$ |- {body} : T"), "$ |- sugar(e) : T");
    } else {
        let conclusion = format!("$ |- sugar(e) : {}", result.name);
        draft.rule("t-sugar", &format!("$ |- e : {}", operand.name), &conclusion);
    }
}
