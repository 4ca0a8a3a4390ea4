//! Rules that are not directed by the syntax.

use super::super::draft::Draft;

/// Comes after the parts whose types it relates.
pub fn add(draft: &mut Draft) {
    let base = draft.base();
    let literal = draft.pick(base.literals);
    if draft.chance(20) {
        draft.syntax('T', "Or(T, T)");
        draft.rule("or-left", "$ |- e : T1", "$ |- e : Or(T1, T2)");
        return draft.rule("or-right", "$ |- e : T2", "$ |- e : Or(T1, T2)");
    }
    draft.declare("judgment T <: T");
    draft.rule("t-sub", "$ |- e : T1; T1 <: T2", "$ |- e : T2");
    draft.rule("s-refl", "", "T <: T");
    if draft.chance(50) {
        draft.rule("s-trans", "T1 <: T2; T2 <: T3", "T1 <: T3");
    }
    let has_top = draft.chance(50);
    if has_top {
        draft.syntax('T', "Top");
        draft.rule("s-top", "", "T <: Top");
    }
    if !has_top || draft.chance(40) {
        draft.syntax('T', "Only");
        draft.rule("s-only", "", &format!("Only <: {}", base.name));
        draft.rule("t-only", "", &format!("$ |- {literal} : Only"));
        draft.syntax('e', "sure(e)");
        draft.rule("sure", &format!("e => {literal}"), &format!("sure(e) => {literal}"));
        draft.rule("t-sure", "$ |- e : Only", "$ |- sure(e) : Only");
    }
    for [name, premises, conclusion] in draft.subtyping.clone() {
        if draft.chance(70) {
            draft.rule(name, premises, conclusion);
        }
    }
}

/// A `given` hierarchy of names, and a cast that must go up it.
pub fn classes(draft: &mut Draft) -> bool {
    if draft.declarations.iter().any(|it| it.starts_with("given")) {
        return false;
    }
    draft.syntax('K', "extends(C)");
    let table = draft.pick(&["given P", "given P\n  require Object not in dom(P)"]);
    let values = draft.pick(&[
        "example P = {C1: extends(Object), C2: extends(C1)}",
        "example P = {C1: extends(C2), C2: extends(C1)}",
        "bound given 2",
    ]);
    for line in ["name C includes Object", "map P : C -> K", table, values, "judgment C below C"] {
        draft.declare(line);
    }
    draft.rule("below-refl", "", "C below C");
    if draft.chance(50) {
        draft.rule("below-step", "P(C1) = extends(C2); C2 below C3", "C1 below C3");
    } else {
        draft.rule("below-step", "P(C1) = extends(C2)", "C1 below C2");
        if draft.chance(70) {
            draft.rule("below-trans", "C1 below C2; C2 below C3", "C1 below C3");
        }
    }
    draft.syntax('T', "Obj(C)");
    draft.value("new(C)");
    draft.rule("t-new", "C1 below C2", "$ |- new(C1) : Obj(C2)");
    draft.syntax('e', "up(C, e)");
    draft.rule("up", "e => new(C1); C1 below C", "up(C, e) => new(C1)");
    draft.rule("t-up", "$ |- e : Obj(C1); C1 below C", "$ |- up(C, e) : Obj(C)");
    true
}
