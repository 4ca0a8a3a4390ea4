//! Derivations written by hand: right ones, and forgeries that differ from them in one place.

use super::*;
use crate::syntax::{load_text, parse_query, parse_term};

const GRAMMAR: &str = r"
name x, y includes this
nat n
int z
syntax e ::= x | n | \x. e  @bind x in e
  | fn (x, ...) e  @bind x in e
  | <e, e> | [e, ...]
syntax v within e ::= n | <v, v>
syntax T ::= A | B | C | T + T  @left 6
  | T -> T  @right 5 @cyclic
map G : x -> T
judgment ok
judgment e good
judgment e ~ e'
judgment T inf  @coinductive
judgment T co
";

fn spec(rules: &str) -> Spec {
    load_text("kernel.spec".as_ref(), &format!("{GRAMMAR}\n{rules}\n")).unwrap()
}

fn kernel(spec: &Spec) -> Kernel<'_> {
    Kernel::new(spec, vec![Naming::default(); spec.rules.len()])
}

fn term(kernel: &mut Kernel, pattern: &Pattern) -> Term {
    let (scope, values) = (Scope::default(), Values::new());
    let scope = Box::leak(Box::new(scope));
    kernel.instance(scope, Vec::new(), &values, &[]).valuation.term(pattern).unwrap()
}

fn fact(kernel: &mut Kernel, text: &str) -> Fact {
    let Premise::Judgment(judgment, arguments) =
        parse_query(kernel.terms.spec, text).unwrap().premise
    else {
        panic!("`{text}` is no judgment")
    };
    Fact { judgment, arguments: arguments.iter().map(|it| term(kernel, it)).collect() }
}

/// Reads `e = 0; T_1 = A`. A value is read in the widest sort that it fits.
fn values(kernel: &mut Kernel, rule: usize, text: &str) -> Values {
    let spec = kernel.terms.spec;
    let binding = |(name, value): (&str, &str)| {
        let (name, subscript) =
            name.split_once('_').map_or((name, None), |it| (it.0, it.1.parse().ok()));
        let is_it = |it: &crate::spec::Meta| {
            it.name == name
                && matches!(it.kind, crate::spec::MetaKind::Family(_)) == subscript.is_some()
        };
        let meta = MetaId::new(spec.rules[rule].scope.metas.iter().position(is_it).expect(name));
        let mut sorts = (0..spec.sorts.len()).map(crate::spec::SortId::new);
        let pattern = sorts.find_map(|sort| parse_term(spec, sort, value).ok()).expect(value);
        (Variable { meta, subscript }, term(kernel, &pattern))
    };
    text.split("; ").filter_map(|it| it.split_once(" = ")).map(binding).collect()
}

/// The number of denials, if the first rule concludes `conclusion` from `facts`.
fn check(
    kernel: &mut Kernel,
    conclusion: &str,
    text: &str,
    facts: &[&str],
) -> Result<usize, Fault> {
    let (conclusion, values) = (fact(kernel, conclusion), values(kernel, 0, text));
    let facts: Vec<Fact> = facts.iter().map(|it| fact(kernel, it)).collect();
    kernel.check_rule(RuleId(0), &conclusion, &values, &Vec::from_iter(&facts)).map(|it| it.len())
}

#[track_caller]
fn assert_rejected<T: std::fmt::Debug>(outcome: Result<T, Fault>, reason: &str) {
    assert!(matches!(&outcome, Err(Fault::Rejected(why)) if why.contains(reason)), "{outcome:?}");
}

#[test]
fn each_premise_form_accepts_the_truth_and_rejects_a_forgery() {
    let cases = [
        ("e good", "e = 0", "e = 2"),
        ("e = e'", r"e = \x. <x, y>; e' = \x1. <x1, y>", r"e = \x. <x, y>; e' = \y. <y, y>"),
        ("e = e'", "e = fn (x, x) x; e' = fn (x, y) y", "e = fn (x, x) x; e' = fn (x, y) x"),
        ("e = <_, 0>", "e = <x, 0>", "e = <0, x>"),
        ("e != <_, 0>", "e = <0, x>", "e = <x, 0>"),
        ("e != e'", r"e = \x. x; e' = \x. y", r"e = \x. x; e' = \y. y"),
        (
            "e[y/x] = e'",
            r"e = \y. x; x = x; y = y; e' = \x. y",
            r"e = \y. x; x = x; y = y; e' = \y. y",
        ),
        ("e[0/x] = e'", r"e = <x, \x. x>; x = x; e' = <0, \x. x>", r"e = \x. x; x = x; e' = \x. 0"),
        ("x[0/x, 1/y] = e", "x = x; y = x; e = 1", "x = x; y = x; e = 0"),
        ("T = A -> T", "T = rec a. A -> A -> a", "T = rec a. A -> B -> a"),
        ("G = {x: A, y: B}", "x = x; y = y; G = {y: B, x: A}", "x = x; y = x; G = {x: B}"),
        (
            "G[x := A, y := B] = G'",
            "G = {x: C}; x = x; y = x; G' = {x: B}",
            "G = {}; x = x; y = x; G' = {x: A}",
        ),
        ("G(x) = T", "G = {x: A}; x = x; T = A", "G = {y: A}; x = x; T = A"),
        ("G(_) = B", "G = {x: A, y: B}", "G = {x: A, y: C}"),
        ("distinct(x_1, ..., x_n)", "n = 2; x_1 = x; x_2 = y", "n = 3; x_1 = x; x_2 = y; x_3 = x"),
        ("e' = [e_2, ..., e_n]", "n = 1; e' = []", "n = 0; e' = []"),
        ("e is v", "e = <0, <1, 2>>", "e = <0, <1, x>>"),
        ("e is not v", "e = <0, x>", "e = <0, 0>"),
        ("x in dom(G)", "x = x; G = {x: A}", "x = y; G = {x: A}"),
        ("x not in dom(G)", "x = y; G = {x: A}", "x = x; G = {x: A}"),
        ("dom(G) = dom(G')", "G = {x: A}; G' = {x: B}", "G = {x: A}; G' = {x: A, y: A}"),
        ("dom(G) subset dom(G')", "G = {x: A}; G' = {x: B, y: A}", "G = {x: A}; G' = {y: A}"),
        ("G subset G'", "G = {x: A}; G' = {x: A, y: B}", "G = {x: A}; G' = {x: B, y: A}"),
        ("e = e\nx fresh", r"x = x; e = \x. x", "x = x; e = <x, 0>"),
        ("x fresh", "x = x", "x = this"),
        ("for i in 1..2: x_i fresh", "x_1 = x; x_2 = y", "x_1 = x; x_2 = x"),
        ("i in 1..n", "i = 2; n = 2", "i = 3; n = 2"),
        ("for i in 1..n: e_i good", "n = 2; e_1 = 0; e_2 = 1", "n = 2; e_1 = 0; e_2 = 2"),
        ("for x in dom(G): G(x) = A", "G = {x: A, y: A}", "G = {x: A, y: B}"),
        ("where z mod -3 = 2 and z / -3 = 2", "z = -4", "z = -5"),
        ("where n = 0 or 1 / n > 0", "n = 1", "n = 0"),
    ];
    for (premises, right, forged) in cases {
        let spec = spec(&format!("{premises}\n--- r\nok"));
        let check = |values| check(&mut kernel(&spec), "ok", values, &["0 good", "1 good"]);
        assert_eq!(check(right), Ok(0), "{premises}");
        assert!(
            matches!(check(forged), Err(Fault::Rejected(why)) if why.ends_with("is wrong")),
            "{premises}"
        );
    }
}

#[test]
fn the_conclusion_and_the_values_must_fit() {
    let spec = spec("--- r\n<v, n> good");
    let check = |fact, values| check(&mut kernel(&spec), fact, values, &[]);
    assert_eq!(check("<0, 1> good", "v = 0; n = 1"), Ok(0));
    assert_rejected(check("<0, 2> good", "v = 0; n = 1"), "the conclusion");
    assert_rejected(check("ok", "v = 0; n = 1"), "the conclusion");
    assert_rejected(check("<x, 1> good", "v = x; n = 1"), "`v` of another sort");
    assert_rejected(check("<0, 1> good", "v = 0"), "no value for `n`");
}

#[test]
fn negation_is_evaluated_unless_it_takes_a_search() {
    let outcome = |premise: &str, values| {
        let spec = spec(&format!("{premise}\n--- r\ne good"));
        check(&mut kernel(&spec), "<0, 0> good", values, &[])
    };
    assert_eq!(outcome("not e = 0", "e = <0, 0>"), Ok(0));
    assert_rejected(outcome("not e is v", "e = <0, 0>"), "premise 1");
    assert_eq!(outcome("not e ~ e", "e = <0, 0>"), Ok(1));
    // A value for what `not` quantifies must not narrow it.
    assert_eq!(outcome("not e = <e', e'>", "e = <0, 0>; e' = 1"), Ok(1));
}

#[test]
fn an_opened_binder_is_not_free_in_what_is_given() {
    let spec = spec("--- r\ne ~ \\x. e'");
    let opened = Vec::from_iter(
        spec.rules[0].scope.metas.iter().position(|it| it.name == "x").map(MetaId::new),
    );
    let mut kernel = Kernel::new(
        &spec,
        vec![Naming { given_slots: vec![0, 1], opened, in_patterns: Vec::new() }],
    );
    assert_eq!(check(&mut kernel, r"x ~ \x. x", "e = x; x = y; e' = y", &[]), Ok(0));
    assert_rejected(check(&mut kernel, r"x ~ \x. x", "e = x; x = x; e' = x", &[]), "renamed apart");
}

#[test]
fn equations_apply_both_ways_and_what_they_leave_open_is_no_rejection() {
    let outcome = |equations: &str, premise: &str, values| {
        let spec = spec(&format!("{equations}\n\n{premise}\n--- r\nok"));
        check(&mut kernel(&spec), "ok", values, &[])
    };
    let sets =
        "equation T1 + T2 = T2 + T1\nequation (T1 + T2) + T3 = T1 + (T2 + T3)\nequation T + T = T";
    assert_eq!(
        outcome(sets, "T = T'", "T = (A + B + C + A) -> A; T' = (C + (B + A)) -> (A + A)"),
        Ok(0)
    );
    assert_eq!(outcome(sets, "T = B + _", "T = A + B + C"), Ok(0));
    assert_rejected(outcome(sets, "T = T'", "T = A + B; T' = A + C"), "premise 1");
    assert_rejected(outcome(sets, "T != T'", "T = A + B; T' = B + A"), "premise 1");
    let open = outcome("equation T + C = C", "T != T'", "T = A + B; T' = C");
    assert!(matches!(open, Err(Fault::Undecided(_))), "{open:?}");
}

/// Checks step 0. Each is a rule, its conclusion and values, its premises, and its role.
fn check_proof(spec: &Spec, steps: &[(u32, &str, &str, &[u32], Role)]) -> Result<usize, Fault> {
    let mut kernel = kernel(spec);
    let step = |(id, &(rule, conclusion, text, premises, role)): (u32, &(u32, _, _, &[u32], _))| {
        let values = values(&mut kernel, rule as usize, text);
        let witness = Witness { values, premises: premises.iter().copied().map(StepId).collect() };
        (
            StepId(id),
            Step { fact: fact(&mut kernel, conclusion), rule: RuleId(rule), witness, role },
        )
    };
    let proof: Proof = (0..).zip(steps).map(step).collect();
    kernel.check_steps(&[StepId(0)], &proof).map(|it| it.len())
}

#[test]
fn only_a_coinductive_step_may_rest_on_itself() {
    let spec = spec("e good\n--- again\ne good\n\nT inf\n--- on\nT inf\n\n--- zero\n0 good");
    let plain = Role::Plain;
    let again = |premises: &'static [u32]| (0, "0 good", "e = 0", premises, plain);
    assert_eq!(check_proof(&spec, &[again(&[1]), (2, "0 good", "", &[], plain)]), Ok(0));
    assert_eq!(check_proof(&spec, &[(1, "A inf", "T = A", &[0], plain)]), Ok(0));
    assert_rejected(check_proof(&spec, &[again(&[1]), again(&[0])]), "rests on itself");
    assert_rejected(check_proof(&spec, &[again(&[1])]), "no derivation");
    assert_rejected(check_proof(&spec, &[again(&[])]), "premise 1");
    let deep = [(0, "1 good", "e = 1", &[1][..], plain), (2, "1 good", "", &[], plain)];
    assert_rejected(check_proof(&spec, &deep), "the conclusion of rule `zero`");
}

#[test]
fn with_corules_each_step_needs_a_finite_derivation_too() {
    let spec = spec("T co\n--- on\nT co\n\n=== stop\nA co");
    let (bounded, stop) = (Role::BoundedBy(StepId(1)), (1, "A co", "", &[][..], Role::Bound));
    let on = |fact, values, premises: &'static [u32], role| (0, fact, values, premises, role);
    assert_eq!(check_proof(&spec, &[on("A co", "T = A", &[0], bounded), stop]), Ok(0));
    assert_rejected(check_proof(&spec, &[on("A co", "T = A", &[0], Role::Plain)]), "finite");
    assert_rejected(check_proof(&spec, &[on("B co", "T = B", &[0], bounded), stop]), "finite");
    let circular = [on("B co", "T = B", &[0], bounded), on("B co", "T = B", &[1], Role::Bound)];
    assert_rejected(check_proof(&spec, &circular), "rests on itself");
    assert_rejected(check_proof(&spec, &[on("A co", "T = A", &[1], bounded), stop]), "mixes");
    assert_rejected(check_proof(&spec, &[(1, "A co", "", &[], bounded), stop]), "takes a corule");
    assert_rejected(check_proof(&spec, &[stop]), "with corules");
}
