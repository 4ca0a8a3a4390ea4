//! Pairs, sums, tuples, lists and records.

use super::super::draft::{Draft, Store};
use super::has_variables;

pub fn pairs(draft: &mut Draft) -> bool {
    draft.syntax('T', "Pair(T, T)");
    let typings = "$ |- e1 : T1; $ |- e2 : T2";
    let pair = draft.constructor("pair", "e, e", typings, "$ |- pair(e1, e2) : Pair(T1, T2)");
    let order = draft.pick(&["e1 => v1; e2 => v2", "e2 => v2; e1 => v1"]);
    draft.rule("pair", order, &format!("pair(e1, e2) => {pair}(v1, v2)"));
    let swapped = format!("{pair}(v2, v1)");
    let (name, result, of_type, idiom) = draft.pick(&[
        ("fst", "v1", "T1", "fst(pair(#A, #B))"),
        ("snd", "v2", "T2", "snd(pair(#B, #A))"),
        ("swap", &swapped, "Pair(T2, T1)", "#A"),
    ]);
    draft.syntax('e', &format!("{name}(e)"));
    draft.rule(name, &format!("e => {pair}(v1, v2)"), &format!("{name}(e) => {result}"));
    draft.rule(
        &format!("t-{name}"),
        "$ |- e : Pair(T1, T2)",
        &format!("$ |- {name}(e) : {of_type}"),
    );
    draft.idiom("A", idiom);
    draft.subtyping.push(["s-pair", "T1 <: T3; T2 <: T4", "Pair(T1, T2) <: Pair(T3, T4)"]);
    if draft.chance(25) {
        draft.declare("equation Pair(T1, T2) = Pair(T2, T1)");
    }
    true
}

pub fn sums(draft: &mut Draft) -> bool {
    if !has_variables(draft) {
        return false;
    }
    draft.syntax('T', "Sum(T, T)");
    draft.syntax('e', "case(e, x1. e1, x2. e2) @bind x1 in e1 @bind x2 in e2");
    for (name, side) in [("inl", 1), ("inr", 2)] {
        let conclusion = format!("$ |- {name}(e) : Sum(T1, T2)");
        let tag = draft.constructor(name, "e", &format!("$ |- e : T{side}"), &conclusion);
        draft.rule(name, "e => v", &format!("{name}(e) => {tag}(v)"));
        let names = draft.pick(&[["x", "x"], ["x1", "x2"]]);
        let premises = format!("e => {tag}(v1); e{side} with {} := v1 => v", names[side - 1]);
        let conclusion = format!("case(e, {}. e1, {}. e2) => v", names[0], names[1]);
        draft.rule(&format!("case-{name}"), &premises, &conclusion);
    }
    let [left, right] = draft.pick(&[["x", "x"], ["x1", "x2"]]);
    let premises =
        format!("$ |- e : Sum(T1, T2); $[{left} := T1] |- e1 : T; $[{right} := T2] |- e2 : T");
    draft.rule("t-case", &premises, &format!("$ |- case(e, {left}. e1, {right}. e2) : T"));
    draft.idiom("A", "case(inl(#A), x. x, x. #A)");
    draft.idiom("A", "case(inr(#A), x. #A, x1. x1)");
    draft.subtyping.push(["s-sum", "T1 <: T3; T2 <: T4", "Sum(T1, T2) <: Sum(T3, T4)"]);
    true
}

pub fn tuples(draft: &mut Draft) -> bool {
    draft.syntax('T', "Tup(T, ...)");
    let conclusion = "$ |- tup(e_1, ..., e_k) : Tup(T_1, ..., T_k)";
    let tuple = draft.constructor("tup", "e, ...", "for i in 1..k: $ |- e_i : T_i", conclusion);
    let whole = format!("{tuple}(v_1, ..., v_k)");
    draft.rule("tup", "for i in 1..k: e_i => v_i", &format!("tup(e_1, ..., e_k) => {whole}"));
    let all = "Tup(T_1, ..., T_k)";
    let (term, evaluation, result, typing, of_type) = match draft.random.usize(..5) {
        0 if draft.has_base("Nat") => (
            "take(e, n)",
            format!("{whole}; where 1 <= n <= k"),
            "v_n".into(),
            format!("{all}; where 1 <= n <= k"),
            "T_n",
        ),
        0 | 1 => {
            draft.idiom("A", "take(tup(#B, #A))");
            ("take(e)", whole, "v_k".into(), format!("{all}; where k > 0"), "T_k")
        }
        2 => {
            let evaluation = format!("{tuple}(v', v_1, ..., v_k)");
            ("take(e)", evaluation, whole, "Tup(T', T_1, ..., T_k)".into(), all)
        }
        3 => {
            let rotated = format!("{tuple}(v_{{j+1}}, ..., v_k, v_1, ..., v_j)");
            let typing = "Tup(T_1, ..., T_k); for i in 1..k: T_i = T'".into();
            ("take(e)", format!("{whole}; j in 0..k"), rotated, typing, all)
        }
        _ => {
            draft.idiom("A", "take(tup(#A, #A))");
            let typing = format!("{all}; where k > 0; for i in 1..k: T_i = T'");
            ("take(e)", format!("{whole}; j in 1..k"), "v_j".into(), typing, "T'")
        }
    };
    draft.syntax('e', term);
    draft.rule("take", &format!("e => {evaluation}"), &format!("{term} => {result}"));
    draft.rule("t-take", &format!("$ |- e : {typing}"), &format!("$ |- {term} : {of_type}"));
    let depth = "Tup(T_1, ..., T_k) <: Tup(T'_1, ..., T'_k)";
    draft.subtyping.push(["s-tup", "for i in 1..k: T_i <: T'_i", depth]);
    true
}

pub fn lists(draft: &mut Draft) -> bool {
    draft.syntax('T', "List(T)");
    let conclusion = "$ |- list(e_1, ..., e_k) : List(T)";
    let list = draft.constructor("list", "e, ...", "for i in 1..k: $ |- e_i : T", conclusion);
    let whole = format!("{list}(v_1, ..., v_k)");
    draft.rule("list", "for i in 1..k: e_i => v_i", &format!("list(e_1, ..., e_k) => {whole}"));
    draft.syntax('e', "mix(e, e)");
    let (typings, of_type) = match draft.random.usize(..3) {
        0 => {
            let premises = format!("e1 => {whole}; e2 => {list}(v'_1, ..., v'_j)");
            draft.rule(
                "mix",
                &premises,
                &format!("mix(e1, e2) => {list}(v_1, ..., v_k, v'_1, ..., v'_j)"),
            );
            ("$ |- e1 : List(T); $ |- e2 : List(T)", "List(T)")
        }
        1 => {
            draft.rule(
                "mix-head",
                &format!("e1 => {list}(v', v_1, ..., v_k)"),
                "mix(e1, e2) => v'",
            );
            draft.rule("mix-empty", &format!("e1 => {list}(); e2 => v"), "mix(e1, e2) => v");
            draft.idiom("A", "mix(list(#A, #A), #A)");
            ("$ |- e1 : List(T); $ |- e2 : T", "T")
        }
        _ => {
            let (both, distinct) =
                (format!("e1 => {whole}; e2 => v'"), "distinct(v', v_1, ..., v_k)");
            let longer = format!("mix(e1, e2) => {list}(v', v_1, ..., v_k)");
            draft.rule("mix-new", &format!("{both}; {distinct}"), &longer);
            let old =
                draft.pick(&[&format!("not {distinct}")[..], "j in 1..k; v_j = v'"]).to_owned();
            draft.rule("mix-old", &format!("{both}; {old}"), &format!("mix(e1, e2) => {whole}"));
            ("$ |- e1 : List(T); $ |- e2 : T", "List(T)")
        }
    };
    draft.rule("t-mix", typings, &format!("$ |- mix(e1, e2) : {of_type}"));
    draft.subtyping.push(["s-list", "T1 <: T2", "List(T1) <: List(T2)"]);
    true
}

/// Records are maps, and their rules take maps apart in every way that the language has.
pub fn records(draft: &mut Draft) -> bool {
    let labels = draft.pick(&["name l", "name l", "name l includes key"]);
    for line in [labels, "map V : l -> v", "map D : l -> T"] {
        draft.declare(line);
    }
    draft.syntax('T', "Rec(D)");
    draft.value("done(V)");
    let (values, types) = ("{l_1: v_1, ..., l_k: v_k}", "Rec({l_1: T_1, ..., l_k: T_k})");
    match draft.random.usize(..3) {
        0 => {
            let premises = "dom(V) = dom(D); for l in dom(V): $ |- V(l) : D(l)";
            draft.rule("t-done", premises, "$ |- done(V) : Rec(D)");
        }
        1 => draft.rule(
            "t-done",
            "for i in 1..k: $ |- v_i : T_i",
            &format!("$ |- done({values}) : {types}"),
        ),
        _ => {
            draft.rule("t-done-nil", "", "$ |- done({}) : Rec({})");
            let premises = "l not in dom(V); $ |- done(V) : Rec(D); $ |- v : T";
            draft.rule("t-done-cons", premises, "$ |- done(V[l := v]) : Rec(D[l := T])");
        }
    }
    if draft.chance(40) {
        let fields = "make({l_1: e_1, ..., l_k: e_k})";
        draft.declare("map R : l -> e");
        draft.syntax('e', "make(R)");
        if draft.store == Store::None && draft.chance(40) {
            let each = draft.evaluation("", "R(l) => V(l)", "");
            let premises = vec!["dom(R) = dom(V)".into(), format!("for l in dom(R): {each}")];
            draft.rule("make", "", "make(R) => done(V)");
            draft.rules.last_mut().unwrap().premises = premises;
        } else {
            draft.rule("make", "for i in 1..k: e_i => v_i", &format!("{fields} => done({values})"));
        }
        draft.rule("t-make", "for i in 1..k: $ |- e_i : T_i", &format!("$ |- {fields} : {types}"));
    }
    let (term, evaluation, result, typing, of_type) = draft.pick(&[
        ("at(e, l)", "done(V)", "V(l)", "Rec(D)", "D(l)"),
        ("at(e, l)", "done(V[l := v]); l not in dom(V)", "v", "Rec(D); D(l) = T", "T"),
        (
            "at(e, l)",
            "done(V[l := v]); l not in dom(V)",
            "done(V)",
            "Rec(D[l := T]); l not in dom(D)",
            "Rec(D)",
        ),
        (
            "at(e, l, e1)",
            "done(V); e1 => v",
            "done(V[l := v])",
            "Rec(D); $ |- e1 : T",
            "Rec(D[l := T])",
        ),
        ("at(e)", "done({l: v})", "v", "Rec({l: T})", "T"),
        ("at(e)", "done({l1: v1, l2: v2})", "v1", "Rec({l1: T, l2: T})", "T"),
        ("at(e)", "done(V); V(l) = v", "v", "Rec(D); D != {}; for l in dom(D): D(l) = T", "T"),
    ]);
    draft.syntax('e', term);
    draft.rule("at", &format!("e => {evaluation}"), &format!("{term} => {result}"));
    draft.rule("t-at", &format!("$ |- e : {typing}"), &format!("$ |- {term} : {of_type}"));
    draft.subtyping.push(["s-width", "D2 subset D1", "Rec(D1) <: Rec(D2)"]);
    true
}
