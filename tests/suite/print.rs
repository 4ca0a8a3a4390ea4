//! Printing, and that parsing undoes it.

use bscheck::spec::{Pattern, ProductionId, Scope, Slot, SortId, Spec};
use bscheck::syntax::{parse_configuration, parse_term};

use crate::corpus::{load, random_terms, read, specs_under};

/// Notation that a careless printer would make ambiguous.
const AWKWARD: &str = r#"
name x
int z

syntax e ::= x | z | unit
           | e e                   @left 9
           | e - e                 @left 6
           | e ^ e                 @right 6
           | e "|" e               @left 4
           | e >> e                @left 3
           | e; e                  @right 1
           | e!                    @left 7
           | e : T                 @left 2
           | e == e
           | fst e
           | <e, e>
           | do[T; ...]
           | call[T ...]
           | if e then e           @right 0
           | if e then e else e    @right 0
           | λx: T. e              @right 0 @bind x in e
syntax T ::= Int | T -> T @right 1 @cyclic
map G : x -> e

judgment G |- e : T

where not (z1 - (z2 - 1) < min(z1, 2) * (z2 + 1) or z1 = 0) and z1 mod 2 != max(0, z2 / 2)
for x in dom(G): not G(x) = (x e)[z1/x]
G[x := e] subset G'
----------------------------------- t-sub
G |- (z1 - z2 : T) : rec a. a -> Int
"#;

/// All of a spec but its places, with each production's form in place of its number.
fn structure(spec: &Spec) -> String {
    let mut productions: Vec<_> = spec.productions.iter().map(|p| format!("{p:?}")).collect();
    productions.sort();
    let Spec { sorts, judgments, rules, lemmas, equations, given, soundness, bounds, .. } = spec;
    let parts = (sorts, judgments, rules, lemmas, equations, given, soundness, bounds);
    let mut text = format!("{productions:?}{parts:?}{:?}", spec.expectations);
    for (number, production) in spec.productions.iter().enumerate() {
        let id = format!("{:?}", ProductionId::new(number));
        text = text.replace(&id, &format!("{:?}", production.form.pieces));
    }
    let pieces =
        text.split("Span {").map(|piece| piece.split_once('}').map_or(piece, |(_, rest)| rest));
    pieces.collect::<String>().replace("Line {", "\nLine {")
}

fn every_spec() -> Vec<(String, Spec)> {
    let awkward = ("awkward".to_string(), read(AWKWARD));
    [specs_under("specs"), specs_under("tests/cases"), vec![awkward]].concat()
}

fn sort_named(spec: &Spec, name: &str) -> SortId {
    SortId::new(spec.sorts.iter().position(|sort| sort.name() == name).unwrap())
}

fn reprint(spec: &Spec, sort: &str, text: &str) -> String {
    let term = parse_term(spec, sort_named(spec, sort), text).unwrap();
    spec.show_pattern(&Scope::default(), &term)
}

#[test]
fn every_spec_reads_back_as_itself() {
    for (name, spec) in every_spec() {
        let text = spec.show();
        let again = read(&text);
        assert_eq!(again.show(), text, "{name}");
        let (before, after) = (structure(&spec), structure(&again));
        before.lines().zip(after.lines()).for_each(|(a, b)| assert_eq!(a, b, "{name}"));
        assert_eq!(before.len(), after.len(), "{name}");
    }
}

#[test]
fn random_terms_read_back_as_themselves() {
    let mut grammars = std::collections::HashSet::new();
    for (name, spec) in every_spec() {
        if !grammars.insert(spec.terminals().collect::<String>()) {
            continue;
        }
        let count = if name == "awkward" { 1500 } else { 60 };
        for sort in (0..spec.sorts.len()).map(SortId::new) {
            let slot = Slot { sort, list: None, spelling: String::new() };
            for term in random_terms(&spec, &[slot], 14, count).concat() {
                let text = spec.show_pattern(&Scope::default(), &term);
                assert_eq!(parse_term(&spec, sort, &text), Ok(term), "{name}: {text}");
            }
        }
    }
}

#[test]
fn parentheses_are_those_of_a_paper() {
    let parity = load("specs/parity.spec");
    for (sort, written, printed) in [
        ("e", r"((\x.x)(0))", r"(\x. x) 0"),
        ("e", "(0<+>1)+(0<+>1)", "(0 <+> 1) + (0 <+> 1)"),
        ("e", "((x y) (x y))", "x y (x y)"),
        ("e", r"\x. (\y. ((succ (succ x)) + y))", r"\x. \y. succ succ x + y"),
        ("T", "(Nat -> Nat) -> (Nat -> Nat)", "(Nat -> Nat) -> Nat -> Nat"),
        ("T", "rec b. (b -> Nat)", "rec a. a -> Nat"),
        ("T", "(rec b. rec c. c -> b) -> Nat", "(rec a. rec b. b -> a) -> Nat"),
    ] {
        assert_eq!(reprint(&parity, sort, written), printed);
    }
    let awkward = read(AWKWARD);
    for text in
        ["1 - (-1)", "<0, <0, 0> >", "λx: Int. x", "call[(Int -> Int) Int]", "do[Int -> Int; Int]"]
    {
        assert_eq!(reprint(&awkward, "e", text), text);
    }
}

#[test]
fn the_variable_of_a_cyclic_term_avoids_roots() {
    let spec = read("name a\nsyntax T ::= a | b | T -> T @right 1 @cyclic\n");
    assert_eq!(reprint(&spec, "T", "rec q. q -> a"), "rec c. c -> a");
}

#[test]
fn a_configuration_keeps_its_brackets() {
    let spec = load("specs/fj-lambda.spec");
    let slots = parse_configuration(&spec, r"<{x:[]^A},\x,y.x> => ?").unwrap();
    assert_eq!(spec.show_configuration(&slots), r"<{x: []^A}, \x, y. x>");

    let mixed = read("nat n\nsyntax e ::= n\njudgment e => n in n' @result n\n");
    let slots = parse_configuration(&mixed, "1 => ? in 2").unwrap();
    assert_eq!(mixed.show_configuration(&slots), "1 => ? in 2");
}

#[test]
fn a_deep_term_does_not_overflow_the_stack() {
    let spec = load("specs/lambda.spec");
    let Pattern::Node(succ, _) = parse_configuration(&spec, "succ 0").unwrap().remove(0) else {
        panic!("`succ 0` is a node");
    };
    let zero = Pattern::Numeral(0.into());
    let mut term = (0..100_000).fold(zero, |inner, _| Pattern::Node(succ, vec![inner]));
    assert_eq!(spec.show_pattern(&Scope::default(), &term), "succ ".repeat(100_000) + "0");
    // Dropping it whole would recurse.
    while let Pattern::Node(_, children) = &mut term {
        term = children.remove(0);
    }
}
