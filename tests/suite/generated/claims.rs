//! The two judgments, the predicate and the lemmas of a draft.

use super::draft::{Draft, RuleKind, Store, Variables};

pub fn add(draft: &mut Draft) {
    let results = if draft.store == Store::None { "v" } else { "M', v" };
    draft.declare(&format!("judgment {} @result {results}", draft.evaluation("M", "e => v", "M'")));
    let reading = if draft.coinductive_typing { " @coinductive" } else { "" };
    draft.declare(&format!("judgment {}{reading}", draft.with_context("$ |- e : T")));
    predicate(draft);
    for number in 0..draft.pick(&[0, 0, 1, 1, 2]) {
        let lemmas = lemmas(draft);
        let (name, premises, conclusion) = draft.pick(&lemmas);
        draft.add(RuleKind::Lemma, &format!("{name}{number}"), &premises, &conclusion);
    }
}

fn predicate(draft: &mut Draft) {
    let (mut index, mut before, mut after) = ("T", vec!["$0 |- e : T"], vec!["$0 |- v : T"]);
    match draft.variables {
        Variables::InEnvironment => before = vec!["E :: G", "$ |- e : T"],
        Variables::Mutable => {
            (index, before) = ("G, T", vec!["M :: G", "$ |- e : T"]);
            after.push(draft.pick(&[
                "M' :: G",
                "for x in dom(G): $0 |- M'(x) : G(x)",
                "for x in dom(G): $0 |- M'(x) : G(x)",
            ]));
            if draft.chance(20) {
                after.push(draft.pick(&["dom(M) subset dom(M')", "M subset M'"]));
            }
        }
        Variables::None | Variables::Substituted => {}
    }
    if draft.store == Store::Heap {
        index = "S1, T";
        before.splice(0..0, ["S1 subset S", "M :: S"]);
        after.splice(0..0, ["S1 subset S", "M' :: S"]);
    } else if draft.chance(20) {
        // The same judgment, by another name: the two sides then differ as text.
        draft.declare("judgment v has T");
        draft.rule("has", "$0 |- v : T", "v has T");
        after[0] = "v has T";
    }
    let mut block = format!("soundness\n  index {index}");
    for (side, lines) in [("configuration", before), ("result", after)] {
        lines.iter().for_each(|line| block += &format!("\n  {side} {}", draft.with_context(line)));
    }
    draft.declare(&block);
}

/// Some are true of most specs, and some of few.
fn lemmas(draft: &mut Draft) -> Vec<(&'static str, String, String)> {
    let runs = |result: &str, store: &str| draft.evaluation("M", &format!("e => {result}"), store);
    let (first, second, any) = (runs("v1", "M1"), runs("v2", "M2"), runs("_", "_"));
    let (base, other) = (draft.base(), draft.base());
    let (name, literal) = (base.name, draft.pick(base.literals));
    let closed = draft.expression(base, 2, &[]);
    let mut all = vec![
        ("determinism", format!("{first}; {second}"), "v1 = v2".into()),
        ("preservation", format!("$0 |- e : T; {first}"), "$0 |- v1 : T".into()),
        ("termination", "$0 |- e : T".into(), any),
        ("uniqueness", "$ |- e : T1; $ |- e : T2".into(), "T1 = T2".into()),
        ("canonical", format!("$0 |- v : {name}"), format!("v = {literal}")),
        ("disjoint", format!("$0 |- v : {name}"), format!("not ($0 |- v : {})", other.name)),
        ("typable", "e is v".into(), "$0 |- e : T".into()),
        ("untypable", format!("{first}; not ($0 |- e : _)"), "e is not v".into()),
    ];
    if !closed.contains('x') && draft.store != Store::Heap {
        all.push(("unit", String::new(), format!("$0 |- {closed} : {name}")));
    }
    if draft.variables != Variables::None {
        let new = draft.pick(&["; x not in dom(G)", "; x in dom(G)"]);
        all.push(("weakening", format!("$ |- e : T{new}"), format!("$[x := {name}] |- e : T")));
        all.push(("strengthening", "$[x := T1] |- e : T".into(), "$ |- e : T".into()));
    }
    if draft.variables == Variables::Substituted {
        let premises = "$[x := T1] |- e : T; $0 |- v : T1";
        all.push(("substitution", premises.into(), "$ |- e[v/x] : T".into()));
    }
    if draft.declarations.iter().any(|it| it.contains("<:")) {
        all.push(("transitivity", "T1 <: T2; T2 <: T3".into(), "T1 <: T3".into()));
        all.push(("antisymmetry", "T1 <: T2; T2 <: T1".into(), "T1 = T2".into()));
    }
    if draft.has_base("Nat") {
        let (premise, conclusion) =
            (super::parts::test(draft, "n"), super::parts::test(draft, "n"));
        let runs = draft.evaluation("M", "e => n", "M1");
        all.push(("bounded", format!("{runs}; where {premise}"), format!("where {conclusion}")));
    }
    all
}
