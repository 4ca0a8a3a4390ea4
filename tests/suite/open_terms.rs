//! A metavariable that nothing determines stands for every term of its sort, wherever it is.

use crate::corpus::read;
use crate::harness::{check, up_to, verdicts};

const GRAMMAR: &str = "
name l, x
nat n
syntax e ::= k
syntax v ::= r
syntax U ::= A | B
syntax S ::= l | z | s(S)
map F : l -> U
map N : n -> U
syntax T ::= M F | Q N | L[U, ...] | P(l, l) | I(n, n) | O(U, U) | W(S, S) | all x. S @bind x in S
";

/// Two sets of terms, each a pattern with premises, and whether the first lies within the second.
type Inclusion = (&'static str, &'static str, bool);

const MAPS: &[Inclusion] = &[
    ("M F", "M {}", false),
    ("M F", "M F if for l in dom(F): F(l) = A", false),
    ("M F", "M F if F subset {}", false),
    ("M F", "M F if dom(F) = dom({})", false),
    ("M F", "M F if l in dom(F)", false),
    ("M F if F(l) = A", "M F if l in dom(F)", true),
    ("M F if F(l) = A", "M F if for l in dom(F): F(l) = A", false),
    ("M F if l not in dom(F)", "M F if not F(l) = B", false),
    ("M F", "M F if l not in dom(F)", true),
    ("Q N", "Q N if 0 not in dom(N)", false),
    ("Q N", "Q N if 77 not in dom(N)", false),
    ("Q N", "Q N if for n in dom(N): where n < 77", false),
    ("M F[l := A]", "M {l: A}", false),
    ("M F", "M F[l := A]", false),
    ("M F[l := A]", "M F if F(l) = A", true),
    ("M F if F(l) = A", "M F[l := A]", true),
];

const OTHERS: &[Inclusion] = &[
    ("L[U_1, ..., U_j]", "L[U_1, ..., U_j] if for i in 1..j: U_i = A", false),
    ("L[U_1, ..., U_j]", "L[U_1, ..., U_j] if distinct(U_1, ..., U_j)", false),
    ("L[U_1, ..., U_j]", "L[U_1, ..., U_j] if where j < 2", false),
    ("L[U_1, ..., U_j]", "L[U_1, ..., U_j] if i in 1..j", false),
    ("P(l1, l2)", "P(l1, l2) if l1 != l2", false),
    ("P(l1, l2)", "P(l, l)", false),
    ("P(l1, l2) if l1 != l2", "P(l1, l2) if l1 != l2", true),
    ("I(n1, n2)", "I(n1, n2) if n1 != n2", false),
    ("I(n1, n2)", "I(n1, n2) if where n1 + n2 != 999", false),
    ("I(n1, n2) if where n1 < n2", "I(n1, n2) if where n2 = n1 + n3 + 1", true),
    ("I(n1, n2) if where n1 <= n2", "I(n1, n2) if where n2 = n1 + n3 + 1", false),
    ("O(U1, U2)", "O(U1, U2) if U1 != U2", false),
    ("O(U1, U2)", "O(U1, U2) if not U1 = U2", false),
    ("O(U1, U2) if U1 != A", "O(B, U2)", true),
    ("O(U1, U3) if U1 != U2 & U2 != U3", "O(U, U)", true),
    ("all x. S", "all x. S if S != x", false),
    ("all x. S", "all x. S if S = S[z/x]", false),
    ("W(S1, S2)", "W(S1, S2) if S1 is not l", false),
    ("W(S1, S2)", "W(S1, S2) if S1 != s(S2)", false),
    ("W(S, s(S))", "W(S1, S2) if S1 != S2", true),
];

/// The rule that concludes `form`, with `@` standing for each term of `set`.
fn rule(name: &str, form: &str, set: &str) -> String {
    let (pattern, premises) = set.split_once(" if ").unwrap_or((set, ""));
    format!("\n{}\n--- {name}\n{}\n", premises.replace(" & ", "\n"), form.replace('@', pattern))
}

/// In a spec of `declarations` whose two `forms` hold of the two sets, the conditions hold just
/// where the first set lies within the second.
fn assert_decides(inclusions: &[Inclusion], declarations: &str, forms: [&str; 2]) {
    let is_wrong = |&&(first, second, included): &&Inclusion| {
        let rules = [rule("first", forms[0], first), rule("second", forms[1], second)].concat();
        let found = verdicts(&check(&read(&format!("{GRAMMAR}{declarations}{rules}")), &up_to(4)));
        if included { found != "hhhh" } else { !found.contains('f') }
    };
    let wrong: Vec<_> = inclusions.iter().filter(is_wrong).collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

fn as_indexes(inclusions: &[Inclusion]) {
    let declarations = "judgment e => v @result v\njudgment |- e : T\njudgment v has T\n\n\
                        --- k\nk => r\n\n\
                        soundness\n  index T\n  configuration |- e : T\n  result v has T\n";
    assert_decides(inclusions, declarations, ["|- k : @", "r has @"]);
}

fn as_results(inclusions: &[Inclusion]) {
    let declarations = "judgment e => T @result T\njudgment T ok\n\
                        soundness\n  configuration e = k\n  result T ok\n";
    assert_decides(inclusions, declarations, ["k => @", "@ ok"]);
}

#[test]
fn every_map_is_an_index() {
    as_indexes(MAPS);
}

#[test]
fn every_other_term_is_an_index() {
    as_indexes(OTHERS);
}

#[test]
fn every_map_is_a_result() {
    as_results(MAPS);
}

#[test]
fn every_other_term_is_a_result() {
    as_results(OTHERS);
}

#[test]
fn every_term_is_a_configuration() {
    let declarations = "judgment T => v @result v\njudgment T ok\n\
                        soundness\n  configuration T ok\n  result v = r\n";
    assert_decides(&[MAPS, OTHERS].concat(), declarations, ["@ ok", "@ => r"]);
}

/// Each set of side conditions, and whether some terms meet it.
fn assert_satisfiability(side_conditions: &[(&str, bool)]) {
    let is_wrong = |&&(premises, satisfiable): &&(&str, bool)| {
        let spec = read(&format!(
            "{GRAMMAR}judgment e => v @result v\nsoundness\n  configuration e = k\n  result v = r\n{}",
            rule("only", "k => @", &format!("r if {premises}"))
        ));
        verdicts(&check(&spec, &up_to(1))) != if satisfiable { "hhhh" } else { "hfhf" }
    };
    let wrong: Vec<_> = side_conditions.iter().filter(is_wrong).collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn a_rule_applies_if_some_terms_meet_its_side_conditions() {
    assert_satisfiability(&[
        ("F1 != F2", true),
        ("F1 subset F2 & F1 != F2", true),
        ("dom(F1) = dom(F2) & F1 != F2", true),
        ("F(l1) != F(l2)", true),
        ("F[l := A] = F", true),
        ("F1[l := A] = F2[l := A] & F1 != F2", true),
        ("N(n1) != N(n2) & where n1 = n2 + 5", true),
        ("N(n1) != N(n2) & where n1 = n2", false),
        ("{l1: A, l2: B} = {l3: B, l4: A}", true),
        ("{l1: A, l2: B} = {l3: U}", false),
        ("distinct(U1, U2, U3)", false),
        ("distinct(l1, l2, l3, l4, l5)", true),
        ("S[z/x] = s(z) & S != s(z)", true),
        ("where n * n = 144", true),
        ("where n + n = 145", false),
    ]);
}

#[test]
fn a_rule_applies_if_some_terms_meet_its_negative_side_conditions() {
    assert_satisfiability(&[
        ("N != {}", true),
        ("F = F & not F subset {}", true),
        ("F1 = F1 & F2 = F2 & not dom(F1) = dom(F2)", true),
        // What occurs only inside a `not` is existential there.
        ("not F subset {}", false),
        ("not dom(F1) = dom(F2)", false),
        ("all x. S = all l. S & x != l", true),
    ]);
}
