//! Arithmetic. Its constants are small, so that small numerals show what can go wrong.

use super::super::draft::Draft;

/// A formula about one numeral.
pub fn test(draft: &mut Draft, numeral: &str) -> String {
    let (relation, constant) =
        (draft.pick(&["=", "!=", "<", "<=", ">", ">="]), draft.random.u8(..2));
    match draft.random.usize(..6) {
        0 => format!("{numeral} mod 2 = {constant}"),
        1 => format!("{numeral} = 0 or {numeral} {relation} 1"),
        _ => format!("{numeral} {relation} {constant}"),
    }
}

/// An expression over some numerals, which is a natural number if they are.
pub fn sum(draft: &mut Draft, numerals: &[&str]) -> String {
    let (left, right) = (draft.pick(numerals), draft.pick(&[numerals, &["1", "2"]].concat()));
    match draft.random.usize(..7) {
        0 => format!("min({left}, {right})"),
        1 => format!("max({left} - {right}, 0)"),
        2 => format!("{left} mod {}", draft.pick(&["2", "-2"])),
        3 => format!("{left} / 2"),
        4 => format!("2 * {left}"),
        _ => format!("{left} + {right}"),
    }
}

pub fn arithmetic(draft: &mut Draft) -> bool {
    if !draft.has_base("Nat") {
        return false;
    }
    let is_binary = draft.chance(50);
    let (term, evaluations, typings, numerals): (_, _, _, &[&str]) = match is_binary {
        true => {
            ("calc(e1, e2)", "e1 => n1; e2 => n2", "$ |- e1 : Nat; $ |- e2 : Nat", &["n1", "n2"])
        }
        false => ("calc(e1)", "e1 => n1", "$ |- e1 : Nat", &["n1"]),
    };
    let last = numerals[numerals.len() - 1];
    // All but the first fail for some operands, which a second rule may catch.
    let (total, formula) = (format!("n = {}", sum(draft, numerals)), draft.random.usize(..5));
    let (formula, gap) = match formula {
        0 => (format!("n = {last} - 1"), Some(format!("{last} = 0"))),
        1 => (format!("n = 2 / {last}"), Some(format!("{last} = 0"))),
        2 => (format!("n + n = {last}"), Some(format!("{last} mod 2 = 1"))),
        _ => (total, None),
    };
    draft.syntax('e', term);
    draft.rule("calc", &format!("{evaluations}; where {formula}"), &format!("{term} => n"));
    if let Some(gap) = gap.filter(|_| draft.chance(80)) {
        draft.rule("calc-else", &format!("{evaluations}; where {gap}"), &format!("{term} => 0"));
    }
    draft.rule("t-calc", typings, &format!("$ |- {term} : Nat"));
    draft.idiom("Nat", if is_binary { "calc(#Nat, #Nat)" } else { "calc(#Nat)" });
    true
}

/// A rule that picks a numeral, and one that does not take them all.
pub fn picked(draft: &mut Draft) -> bool {
    if !draft.has_base("Nat") {
        return false;
    }
    let (given, wanted) = (test(draft, "n"), test(draft, "n"));
    let wanted = if draft.chance(40) { given.clone() } else { wanted };
    draft.syntax('e', "any");
    draft.rule("any", &format!("where {given}"), "any => n");
    draft.rule("t-any", "", "$ |- any : Nat");
    draft.syntax('e', "want(e)");
    draft.rule("want", &format!("e => n; where {wanted}"), "want(e) => n");
    draft.rule("t-want", "", "$ |- want(any) : Nat");
    draft.idiom("Nat", "any");
    true
}

/// Types that hold numerals.
pub fn sized_types(draft: &mut Draft) -> bool {
    if !draft.has_base("Nat") {
        return false;
    }
    draft.syntax('T', "Size(n)");
    draft.value("sized(n)");
    let exact = draft.chance(60);
    let relation = if exact { "=" } else { "<=" };
    draft.rule("t-sized", &format!("where n1 {relation} n2"), "$ |- sized(n1) : Size(n2)");
    let step = draft.pick(&["n2 = n1 + 1", "n2 = 2 * n1", "n2 = n1 - 1 and n1 > 0", "n2 = n1 / 2"]);
    draft.syntax('e', "step(e)");
    draft.rule("step", &format!("e => sized(n1); where {step}"), "step(e) => sized(n2)");
    draft.rule("t-step", &format!("$ |- e : Size(n1); where {step}"), "$ |- step(e) : Size(n2)");
    if draft.chance(25) {
        let base = draft.base().name;
        draft.declare(&format!("equation Size(0) = {base}"));
    }
    true
}
