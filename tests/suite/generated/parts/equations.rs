//! Equations between types, and between terms.

use super::super::draft::Draft;

pub fn aliases(draft: &mut Draft) -> bool {
    let (base, other) = (draft.base(), draft.base());
    let (name, literal) = (base.name, draft.pick(base.literals));
    match draft.random.usize(..4) {
        0 => {
            draft.syntax('T', "Alias");
            draft.declare(&format!("equation Alias = {name}"));
            draft.syntax('e', "cast(e, T)");
            draft.rule("cast", "e => v", "cast(e, T) => v");
            draft.rule("t-cast", "$ |- e : T", "$ |- cast(e, T) : T");
            draft.idiom(name, &format!("cast(#{name}, Alias)"));
        }
        1 => {
            draft.syntax('T', "Lazy(T)");
            let equation = draft.pick(&[
                "Lazy(Lazy(T)) = Lazy(T)".to_owned(),
                format!("Lazy({name}) = {}", other.name),
                "Lazy(Lazy(T)) = T".to_owned(),
            ]);
            draft.declare(&format!("equation {equation}"));
            let lazy = draft.constructor("lazy", "e", "$ |- e : T", "$ |- lazy(e) : Lazy(T)");
            draft.rule("lazy", "e => v", &format!("lazy(e) => {lazy}(v)"));
            draft.syntax('e', "wake(e)");
            draft.rule("wake", &format!("e => {lazy}(v)"), "wake(e) => v");
            draft.rule("t-wake", "$ |- e : Lazy(T)", "$ |- wake(e) : T");
        }
        2 => {
            draft.syntax('e', "short");
            draft.syntax('e', "wrap(e)");
            let long = draft.pick(&[literal.to_owned(), format!("wrap({literal})")]);
            let sides = if draft.chance(50) { ["short", &long] } else { [&long, "short"] };
            draft.declare(&format!("equation {}", sides.join(" = ")));
            draft.rule("wrap", "e => v", "wrap(e) => v");
            draft.rule("t-wrap", "$ |- e : T", "$ |- wrap(e) : T");
            draft.idiom(name, "short");
        }
        _ => {
            draft.syntax('e', "both(e, e)");
            draft.declare("equation both(e1, e2) = both(e2, e1)");
            let premises = draft.pick(&["e1 => v", "e1 => v; e2 => v2"]);
            draft.rule("both", premises, "both(e1, e2) => v");
            let second = draft.pick(&["T", "T", "T2"]);
            draft.rule(
                "t-both",
                &format!("$ |- e1 : T; $ |- e2 : {second}"),
                "$ |- both(e1, e2) : T",
            );
            draft.idiom("A", "both(#A, #A)");
        }
    }
    true
}

/// Values that carry a collection of colours, under some of the laws of sets.
pub fn tags(draft: &mut Draft) -> bool {
    for production in ["red", "blue", "plus(F, F)"] {
        draft.syntax('F', production);
    }
    let mut laws = vec![
        "plus(F1, F2) = plus(F2, F1)",
        "plus(plus(F1, F2), F3) = plus(F1, plus(F2, F3))",
        "plus(F, F) = F",
        "plus(F, blue) = F",
    ];
    draft.random.shuffle(&mut laws);
    for law in &laws[..draft.random.usize(1..=3)] {
        draft.declare(&format!("equation {law}"));
    }
    draft.syntax('T', "Tag(F)");
    draft.value("tag(F)");
    draft.rule("t-tag", "", "$ |- tag(F) : Tag(F)");
    let shapes = ["plus(F, red)", "plus(red, F)", "plus(F, F)", "F"];
    for (name, of_result) in [("paint", true), ("wash", false)] {
        let typed = draft.pick(&shapes[..3]);
        let evaluated = if draft.chance(50) { typed } else { draft.pick(&shapes) };
        let ends = |shape| if of_result { ("F", shape) } else { (shape, "F") };
        let ((from, to), (typed_from, typed_to)) = (ends(evaluated), ends(typed));
        draft.syntax('e', &format!("{name}(e)"));
        draft.rule(name, &format!("e => tag({from})"), &format!("{name}(e) => tag({to})"));
        let conclusion = format!("$ |- {name}(e) : Tag({typed_to})");
        draft.rule(&format!("t-{name}"), &format!("$ |- e : Tag({typed_from})"), &conclusion);
    }
    true
}
