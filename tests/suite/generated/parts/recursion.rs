//! Computations that may not end, and the corules that type them.

use itertools::Itertools;

use super::super::draft::{Draft, RuleKind, Store, Variables};

/// A random graph. A jump has a type if some path from it is infinite, or ends well.
pub fn automaton(draft: &mut Draft) -> bool {
    let (states, base) = (["one", "two", "three"], draft.base());
    states.iter().for_each(|state| draft.syntax('q', state));
    draft.declare("judgment q ~> q");
    for (from, to) in states.into_iter().cartesian_product(states) {
        if draft.chance(if from == "one" && to == "two" { 100 } else { 25 }) {
            draft.rule(&format!("{from}-{to}"), "", &format!("{from} ~> {to}"));
        }
    }
    draft.syntax('e', "goto(q)");
    draft.rule("goto", "q1 ~> q2; goto(q2) => v", "goto(q1) => v");
    let (last, start) = (draft.pick(&states), draft.pick(&[&states[..], &["q"]].concat()));
    if draft.chance(50) {
        draft.rule("halt", "", &format!("goto({last}) => {}", base.literals[0]));
        draft.rule("live-halt", "", &format!("{last} gives {}", base.name));
    }
    draft.rule("live", "q1 ~> q2; q2 gives T", "q1 gives T");
    draft.rule("t-goto", "q gives T", "$ |- goto(q) : T");
    if draft.chance(25) {
        draft.declare("judgment q gives T @coinductive");
    } else {
        draft.declare("judgment q gives T");
        let of_type = draft.base().name;
        draft.add(RuleKind::Corule, "co-live", "", &format!("{start} gives {of_type}"));
    }
    true
}

pub fn looping(draft: &mut Draft) -> bool {
    let base = draft.base();
    let body = draft.expression(base, 1, &[(base.name, "loop")]);
    draft.syntax('e', "loop");
    draft.rule("loop", &format!("{body} => v"), "loop => v");
    draft.rule("t-loop", &format!("$0 |- {body} : T"), "$ |- loop : T");
    draft.add(RuleKind::Corule, "co-loop", "", &format!("$ |- loop : {}", base.name));
    true
}

/// A `given` table of procedures that may call each other.
pub fn procedures(draft: &mut Draft) -> bool {
    if draft.declarations.iter().any(|it| it.starts_with("given")) {
        return false;
    }
    let has_parameter = draft.variables != Variables::None && draft.chance(50);
    let (entry, call) =
        if has_parameter { ("proc(x. e, T)", "call(p, e1)") } else { ("proc(e, T)", "call(p)") };
    let (own, operand) = ([draft.base(), draft.base()], draft.base());
    draft.syntax('K', &format!("{entry}{}", if has_parameter { " @bind x in e" } else { "" }));
    draft.syntax('e', call);
    draft.declare("name p");
    draft.declare("map P : p -> K");
    let (argument, body, typed_argument, context) = match has_parameter {
        true => (
            "e1 => v1; ",
            "e with x := v1",
            format!("; $ |- e1 : {}", operand.name),
            format!("${{x: {}}}", operand.name),
        ),
        false => ("", "e", String::new(), "$0".to_owned()),
    };
    draft.rule("call", &format!("P(p) = {entry}; {argument}{body} => v"), &format!("{call} => v"));
    let (typed_body, conclusion) =
        (format!("P(p) = {entry}; {context} |- e : T"), format!("$ |- {call} : T"));
    if draft.store == Store::Heap || draft.chance(40) {
        draft.declare("given P");
        draft.rule("t-call", &format!("{typed_body}{typed_argument}"), &conclusion);
        if !draft.rules.iter().any(|it| it.kind == RuleKind::Corule) && draft.chance(30) {
            draft.coinductive_typing = true;
        } else {
            draft.add(RuleKind::Corule, "co-call", "", &conclusion);
        }
    } else {
        draft.declare("given P\n  require for p in dom(P): p ok");
        draft.declare("judgment p ok");
        draft.rule("ok", &typed_body, "p ok");
        draft.rule("t-call", &format!("P(p) = {entry}{typed_argument}"), &conclusion);
    }
    if draft.chance(30) {
        draft.declare("bound given 3");
    }
    let operands = if has_parameter { format!(", {}", operand.literals[0]) } else { String::new() };
    let calls = [1, 2].map(|at| format!("call(p{at}{operands})"));
    let mut leaves = vec![(own[0].name, &calls[0][..]), (own[1].name, &calls[1])];
    leaves.extend(has_parameter.then_some((operand.name, "x3")));
    let entries = own.iter().zip(1..).map(|(&base, at)| {
        let (depth, binder) = (draft.random.u32(..2), if has_parameter { "x3. " } else { "" });
        format!("p{at}: proc({binder}{}, {})", draft.expression(base, depth, &leaves), base.name)
    });
    let example = format!("example P = {{{}}}", entries.collect_vec().join(", "));
    draft.declare(&example);
    true
}
