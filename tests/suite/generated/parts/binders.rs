//! Binders in terms and in types, and names that rules make up.

use super::super::draft::{Draft, Store, Variables};
use super::has_variables;

pub fn local(draft: &mut Draft) -> bool {
    if !has_variables(draft) {
        return false;
    }
    draft.syntax('e', "let(x = e1. e2) @bind x in e2");
    let by_name = draft.variables == Variables::Substituted && draft.chance(25);
    let premises = if by_name { "e2[e1/x] => v" } else { "e1 => v1; e2 with x := v1 => v" };
    draft.rule("let", premises, "let(x = e1. e2) => v");
    let by_copying = draft.variables == Variables::Substituted && draft.chance(25);
    let body = if by_copying { "$ |- e2[e1/x] : T" } else { "$[x := T1] |- e2 : T" };
    draft.rule("t-let", &format!("$ |- e1 : T1; {body}"), "$ |- let(x = e1. e2) : T");
    draft.idiom("A", "let(x = #A. x)");
    draft.idiom("A", "let(x = #B. #A)");
    draft.idiom("A", "let(x = #A. let(x1 = #B. x))");
    true
}

pub fn functions(draft: &mut Draft) -> bool {
    let is_annotated = draft.chance(35);
    let (slot, given) = if is_annotated { (": T", ": T1") } else { ("", "") };
    let function = format!("fun(x{given}. e)");
    match draft.variables {
        Variables::None | Variables::Mutable => return false,
        Variables::Substituted => {
            draft.value(&format!("fun(x{slot}. e) @bind x in e"));
            let premises = format!("e1 => {function}; e2 => v2; e with x := v2 => v");
            draft.rule("app", &premises, "app(e1, e2) => v");
        }
        Variables::InEnvironment => {
            draft.syntax('e', &format!("fun(x{slot}. e) @bind x in e"));
            let closure = draft.pick(&["clo(E, x. e) @bind x in e", "clo(E, x. e)"]);
            draft.value(closure);
            draft.rule("fun", "", &format!("{function} => clo(E, x. e)"));
            let premises = "e1 => clo(E1, x. e); e2 => v2; e with x := v2 under E1 => v";
            draft.rule("app", premises, "app(e1, e2) => v");
            draft.rule(
                "t-clo",
                "E :: G1; $1[x := T1] |- e : T2",
                "$ |- clo(E, x. e) : Fun(T1, T2)",
            );
        }
    }
    draft.syntax('T', "Fun(T, T)");
    draft.syntax('e', "app(e, e)");
    draft.rule("t-fun", "$[x := T1] |- e : T2", &format!("$ |- {function} : Fun(T1, T2)"));
    draft.rule("t-app", "$ |- e1 : Fun(T1, T2); $ |- e2 : T1", "$ |- app(e1, e2) : T2");
    let [own, other] = if is_annotated { [": A", ": B"] } else { ["", ""] };
    draft.idiom("A", &format!("app(fun(x{own}. x), #A)"));
    draft.idiom("A", &format!("app(fun(x{other}. #A), #B)"));
    draft.subtyping.push(["s-fun", "T3 <: T1; T2 <: T4", "Fun(T1, T2) <: Fun(T3, T4)"]);
    true
}

/// Several names bound at once: by a list, or by two slots.
pub fn parameter_lists(draft: &mut Draft) -> bool {
    if !has_variables(draft) {
        return false;
    }
    if draft.chance(40) {
        draft.syntax('e', "twice(x1, x2 = e1. e2) @bind x1, x2 in e2");
        let (base, term) = (draft.base(), "twice(x1, x2 = e1. e2)");
        let premises = format!("e1 => v1; e2 with x1 := v1, x2 := {} => v", base.literals[0]);
        draft.rule("twice", &premises, &format!("{term} => v"));
        let (first, second) = ("x1 := T1".to_owned(), format!("x2 := {}", base.name));
        let entries = if draft.chance(70) { [first, second] } else { [second, first] }.join(", ");
        draft.rule(
            "t-twice",
            &format!("$ |- e1 : T1; $[{entries}] |- e2 : T"),
            &format!("$ |- {term} : T"),
        );
        draft.idiom("A", "twice(x1, x2 = #A. x1)");
        return true;
    }
    draft.syntax('e', "lets([x, ...] = [e1, ...]. e2) @bind x in e2");
    let term = "lets([x_1, ..., x_k] = [e_1, ..., e_k]. e')";
    let distinct = draft.pick(&["", "distinct(x_1, ..., x_k); "]);
    let asked = if draft.chance(70) { "" } else { "distinct(x_1, ..., x_k); " };
    let body = "e' with x_1 := v_1, ..., x_k := v_k => v'";
    draft.rule(
        "lets",
        &format!("{asked}for i in 1..k: e_i => v_i; {body}"),
        &format!("{term} => v'"),
    );
    let body = "$[x_1 := T_1, ..., x_k := T_k] |- e' : T'";
    let premises = format!("{distinct}for i in 1..k: $ |- e_i : T_i; {body}");
    draft.rule("t-lets", &premises, &format!("$ |- {term} : T'"));
    draft.idiom("A", "lets([x1, x2] = [#B, #A]. x2)");
    true
}

/// Quantified types, with a constant that has one.
pub fn polymorphism(draft: &mut Draft) -> bool {
    if draft.store == Store::Heap
        || matches!(draft.variables, Variables::InEnvironment | Variables::Mutable)
    {
        return false;
    }
    draft.declare("name a");
    draft.syntax('T', "a");
    draft.syntax('T', "All(a. T) @bind a in T");
    draft.syntax('T', "Opt(T)");
    draft.syntax('e', "inst(e, T)");
    draft.rule("t-inst", "$ |- e : All(a. T1)", "$ |- inst(e, T2) : T1[T2/a]");
    match draft.random.usize(..3) {
        0 => {
            draft.value("gen(a. e) @bind a in e");
            draft.value("none(T)");
            draft.rule("t-none", "", "$ |- none(T) : Opt(T)");
            draft.rule("t-gen", "$ |- e : T", "$ |- gen(a. e) : All(a. T)");
            draft.rule("inst", "e1 => gen(a. e); e[T/a] => v", "inst(e1, T) => v");
            draft.idiom("A", "inst(gen(a. #A), B)");
        }
        1 => {
            draft.value("gen(a. e) @bind a in e");
            draft.value("none");
            draft.rule("t-none", "", "$ |- none : Opt(T)");
            draft.rule("t-gen", "$ |- e : T", "$ |- gen(a. e) : All(a. T)");
            draft.rule("inst", "e1 => gen(a. e); e[T/a] => v", "inst(e1, T) => v");
        }
        _ => {
            // The binder of these types is made by the rule, not opened.
            draft.value("none(T)");
            draft.value("poly");
            draft.rule("t-none", "", "$ |- none(T) : Opt(T)");
            draft.rule("t-poly", "", "$ |- poly : All(a. Opt(a))");
            draft.rule("inst", "e => poly", "inst(e, T) => none(T)");
            if draft.chance(50) {
                draft.value("box(v)");
                draft.rule("t-box", "$ |- v : T", "$ |- box(v) : All(a. T)");
                draft.rule("inst-box", "e => box(v)", "inst(e, T) => v");
            }
        }
    }
    draft.subtyping.push(["s-all", "T1 <: T2", "All(a. T1) <: All(a. T2)"]);
    true
}

/// Names as values, and perhaps in their types.
pub fn symbols(draft: &mut Draft) -> bool {
    let names = draft.pick(&["name s", "name s", "name s includes root"]);
    draft.declare(names);
    draft.value("sym(s)");
    draft.syntax('e', "same(e, e)");
    let result = draft.base();
    let (yes, no) = (draft.pick(result.literals), draft.pick(result.literals));
    draft.rule("same-yes", "e1 => sym(s); e2 => sym(s)", &format!("same(e1, e2) => {yes}"));
    let compared = format!("$ |- same(e1, e2) : {}", result.name);
    if draft.chance(30) {
        draft.syntax('T', "Key(s)");
        draft.rule("t-sym", "", "$ |- sym(s) : Key(s)");
        draft.rule("t-same", "$ |- e1 : Key(s); $ |- e2 : Key(s)", &compared);
        draft.syntax('e', "open(s. e) @bind s in e");
        draft.rule("open", "e => v", "open(s. e) => v");
        let guard = draft.pick(&["", "; T != Key(s)", "; T != Key(s)"]);
        draft.rule("t-open", &format!("$ |- e : T{guard}"), "$ |- open(s. e) : T");
        if draft.chance(40) {
            draft.syntax('e', "gensym");
            draft.rule("gensym", "s fresh", "gensym => sym(s)");
            draft.rule("t-gensym", "s fresh", "$ |- gensym : Key(s)");
        }
        return true;
    }
    draft.syntax('T', "Sym");
    draft.rule("t-sym", "", "$ |- sym(s) : Sym");
    draft.rule("t-same", "$ |- e1 : Sym; $ |- e2 : Sym", &compared);
    if draft.chance(85) {
        draft.rule(
            "same-no",
            "e1 => sym(s1); e2 => sym(s2); s1 != s2",
            &format!("same(e1, e2) => {no}"),
        );
    }
    let (term, premises, value, typing, of_type) = draft.pick(&[
        ("gensym", "s fresh", "sym(s)", "", "Sym"),
        ("gensym(e)", "e => sym(s1); s fresh", "sym(s)", "$ |- e : Sym", "Sym"),
        ("gensym(e)", "s fresh; same(e, sym(s)) => v", "v", "$ |- e : Sym", result.name),
        ("gensym(s. e)", "s1 fresh; e[s1/s] => v", "v", "$ |- e : T", "T"),
    ]);
    draft.syntax('e', &format!("{term}{}", if term.contains('.') { " @bind s in e" } else { "" }));
    draft.rule("gensym", premises, &format!("{term} => {value}"));
    draft.rule("t-gensym", typing, &format!("$ |- {term} : {of_type}"));
    if term == "gensym" {
        draft.idiom(result.name, "same(gensym, gensym)");
    }
    true
}
