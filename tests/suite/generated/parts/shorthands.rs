//! Functions, sets, patterns that bind, and errors that propagate.

use super::super::draft::{Draft, Store, Variables};

/// An operator whose result a function gives, by clauses that overlap.
pub fn function(draft: &mut Draft) -> bool {
    let (operand, result) = (draft.base(), draft.base());
    let (literal, [first, second]) =
        (draft.pick(operand.literals), [(); 2].map(|()| draft.pick(result.literals)));
    let special = draft.pick(&[
        format!("table({literal}) = {first}"),
        format!("table(v) = {first}  if v != {literal}"),
        format!("table(v) = {first}  if v in {literal}, {first}"),
    ]);
    let general = if draft.chance(85) {
        format!("\n  table(v) = {second}  otherwise")
    } else {
        String::new()
    };
    draft.declare(&format!("function table(v) = v\n  {special}{general}"));
    draft.syntax('e', "look(e)");
    let (premises, value) = draft.pick(&[
        ("e => v", "table(v)"),
        ("e => v1; v = table(v1)", "v"),
        ("e => v1; table(v1) => v", "v"),
    ]);
    draft.rule("look", premises, &format!("look(e) => {value}"));
    let (own, other) = (operand.name, draft.base().name);
    let typing = draft.pick(&[
        format!("$ |- e : {own}"),
        format!("$ |- e : T; T = {own} or T = {other}"),
        format!("$ |- e : T; T != {own} implies T = {other}"),
        format!("$ |- e : T; exists T1 in {own}, {other}: T1 = T"),
    ]);
    draft.rule("t-look", &typing, &format!("$ |- look(e) : {}", result.name));
    draft.idiom(result.name, &format!("look(#{own})"));
    true
}

/// Sets of marks, whose type is a set that holds them.
pub fn sets(draft: &mut Draft) -> bool {
    draft.declare("name w");
    draft.declare("set W : w");
    draft.syntax('T', "Marks(W)");
    draft.value("marks(W)");
    let (premise, bound) = draft.pick(&[("", "W"), ("", "W"), ("W subset W1", "W1")]);
    draft.rule("t-marks", premise, &format!("$ |- marks(W) : Marks({bound})"));
    let operators = ["union", "inter", "minus"];
    let operator = draft.pick(&operators);
    let typed = if draft.chance(80) { operator } else { draft.pick(&operators) };
    draft.syntax('e', "blend(e, e)");
    draft.rule(
        "blend",
        "e1 => marks(W1); e2 => marks(W2)",
        &format!("blend(e1, e2) => marks(W1 {operator} W2)"),
    );
    draft.rule(
        "t-blend",
        "$ |- e1 : Marks(W1); $ |- e2 : Marks(W2)",
        &format!("$ |- blend(e1, e2) : Marks(W1 {typed} W2)"),
    );
    draft.declare("free marked : w");
    let tests = [
        "w not in W",
        "W inter {w} = {}",
        "for w1 in W: w1 != w",
        "w not in marked(marks(W))",
        "W subset {w}",
        "w in W",
    ];
    let test = draft.pick(&tests);
    let typed = if draft.chance(60) { test } else { draft.pick(&tests) };
    let base = draft.base();
    draft.syntax('e', "ask(w, e)");
    draft.rule(
        "ask",
        &format!("e => marks(W); {test}"),
        &format!("ask(w, e) => {}", base.literals[0]),
    );
    draft.rule(
        "t-ask",
        &format!("$ |- e : Marks(W); {typed}"),
        &format!("$ |- ask(w, e) : {}", base.name),
    );
    true
}

/// A `let` whose pattern may give its value two names.
pub fn patterns(draft: &mut Draft) -> bool {
    if draft.variables != Variables::Substituted || draft.store != Store::None {
        return false;
    }
    draft.declare("syntax u ::= just(x) | twice(x, x)");
    draft.syntax('e', "unpack(u = e1. e2) @bind x of u in e2");
    draft.rule("unpack-one", "e1 => v1; [v1/x]e2 => v", "unpack(just(x) = e1. e2) => v");
    draft.rule(
        "unpack-two",
        "e1 => v1; [v1/x2][v1/x1]e2 => v",
        "unpack(twice(x1, x2) = e1. e2) => v",
    );
    let join = draft.pick(&["{x1: T}, x2: T", "{x1: T} ++ {x2: T}"]);
    draft.declare(&format!("function typed(u, T) = G\n  typed(just(x), T) = {{x: T}}\n  typed(twice(x1, x2), T) = {join}"));
    draft.rule(
        "t-unpack",
        "$ |- e1 : T1; $, typed(u, T1) |- e2 : T",
        "$ |- unpack(u = e1. e2) : T",
    );
    true
}

/// A value of every type, which stops whatever does not expect it.
pub fn errors(draft: &mut Draft) -> bool {
    draft.value("wrong");
    draft.rule("t-wrong", "", "$ |- wrong : T");
    draft.declare(if draft.store == Store::None {
        "propagate wrong"
    } else {
        "propagate M, wrong"
    });
    true
}
