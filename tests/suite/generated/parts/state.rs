//! What the style itself brings: variables, and the store.

use super::super::draft::{Draft, Store, Variables};

pub fn add(draft: &mut Draft) {
    if draft.variables != Variables::None {
        variables(draft);
    }
    match draft.store {
        Store::None | Store::Variables => {}
        Store::Heap => heap(draft),
        Store::Register => register(draft),
    }
}

fn variables(draft: &mut Draft) {
    draft.declare("name x");
    draft.declare("map G : x -> T");
    draft.syntax('e', "x");
    let (premises, conclusion) = draft.pick(&[
        ("", "$ |- x : G(x)"),
        ("G(x) = T", "$ |- x : T"),
        ("", "$[x := T] |- x : T"),
        ("x not in dom(G)", "$[x := T] |- x : T"),
    ]);
    draft.rule("t-var", premises, conclusion);
    match draft.variables {
        Variables::InEnvironment => {
            draft.declare("map E : x -> v");
            let (premises, conclusion) = draft.pick(&[
                ("", "x => E(x)"),
                ("E(x) = v", "x => v"),
                ("x not in dom(E)", "x under E[x := v] => v"),
            ]);
            draft.rule("var", premises, conclusion);
            agreement(draft, ['E', 'G', 'x']);
        }
        Variables::Mutable => {
            draft.declare("map M : x -> v");
            draft.rule("var", "@(x) = v", "x => v");
            draft.syntax('e', "set(x, e)");
            draft.rule("set", "e => v", "set(x, e) => v storing @[x := v]");
            draft.rule("t-set", "$ |- e : G(x)", "$ |- set(x, e) : G(x)");
            agreement(draft, ['M', 'G', 'x']);
        }
        Variables::None | Variables::Substituted => {}
    }
}

/// `E :: G`, for a map of values and one of types: key by key, by induction, or as two rows.
fn agreement(draft: &mut Draft, [values, types, key]: [char; 3]) {
    let whole = format!("{values} :: {types}");
    draft.declare(&format!("judgment {whole}"));
    match draft.random.usize(..if draft.store == Store::Heap { 1 } else { 3 }) {
        0 => {
            let each =
                format!("for {key} in dom({values}): $0 |- {values}({key}) : {types}({key})");
            draft.rule("agree", &format!("dom({values}) = dom({types}); {each}"), &whole);
        }
        1 => {
            draft.rule("agree-nil", "", "{} :: {}");
            let premises = format!("{whole}; $0 |- v : T; {key} not in dom({values})");
            draft.rule(
                "agree-cons",
                &premises,
                &format!("{values}[{key} := v] :: {types}[{key} := T]"),
            );
        }
        _ => {
            let rows = "{x_1: v_1, ..., x_k: v_k} :: {x_1: T_1, ..., x_k: T_k}";
            draft.rule("agree", "for i in 1..k: $0 |- v_i : T_i", rows);
        }
    }
}

fn heap(draft: &mut Draft) {
    for line in ["name r", "map M : r -> v", "map S : r -> T"] {
        draft.declare(line);
    }
    agreement(draft, ['M', 'S', 'r']);
    draft.value("r");
    draft.syntax('T', "Ref(T)");
    draft.rule("t-loc", "S(r) = T", "$ |- r : Ref(T)");
    draft.syntax('e', "ref(e)");
    let new = draft.pick(&["r fresh", "r fresh", "r not in dom(@)"]);
    draft.rule("ref", &format!("e => v; {new}"), "ref(e) => r storing @[r := v]");
    draft.rule("t-ref", "$ |- e : T", "$ |- ref(e) : Ref(T)");
    draft.syntax('e', "get(e)");
    draft.rule("get", "e => r", "get(e) => @(r)");
    draft.rule("t-get", "$ |- e : Ref(T)", "$ |- get(e) : T");
    draft.idiom("A", "get(ref(#A))");
    if draft.chance(50) {
        draft.syntax('e', "put(e, e)");
        draft.rule("put", "e1 => r; e2 => v", "put(e1, e2) => v storing @[r := v]");
        draft.rule("t-put", "$ |- e1 : Ref(T); $ |- e2 : T", "$ |- put(e1, e2) : T");
        draft.idiom("A", "put(ref(#A), #A)");
    }
}

fn register(draft: &mut Draft) {
    let base = draft.base();
    for literal in if base.name == "Nat" { &["n"] } else { base.literals } {
        draft.syntax('M', &format!("holds({literal})"));
        draft.rule(
            &format!("load-{literal}"),
            &format!("@ = holds({literal})"),
            &format!("load => {literal}"),
        );
        let conclusion = format!("save(e) => {literal} storing holds({literal})");
        draft.rule(&format!("save-{literal}"), &format!("e => {literal}"), &conclusion);
    }
    draft.syntax('e', "load");
    draft.syntax('e', "save(e)");
    draft.rule("t-load", "", &format!("$ |- load : {}", base.name));
    draft.rule(
        "t-save",
        &format!("$ |- e : {}", base.name),
        &format!("$ |- save(e) : {}", base.name),
    );
    draft.idiom(base.name, "load");
    draft.idiom(base.name, &format!("save(#{})", base.name));
}
