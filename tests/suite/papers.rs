//! Specs in the notation of papers: functions, sets, patterns, split contexts and propagation.

use bscheck::outcome::{Derivability, Ending};
use bscheck::spec::Spec;
use itertools::Itertools;

use crate::cli_support::Folder;
use crate::corpus::{load, path, specs_under};
use crate::harness::{ask, endings};
use crate::syntax::spec;
use crate::syntax_errors::assert_refused;
use crate::verdicts::fail_as_they_expect;

fn paper(name: &str) -> Spec {
    load(&format!("tests/papers/{name}.spec"))
}

#[test]
fn each_spec_fails_as_it_expects_with_and_without_shortcuts() {
    fail_as_they_expect("tests/papers");
}

#[test]
fn every_recipe_passes() {
    let folder = Folder::empty();
    let blocks =
        include_str!("../../docs/recipes.md").split("```\n").skip(1).step_by(2).collect_vec();
    assert_eq!(blocks.len(), 7);
    for block in blocks {
        let name = block.lines().next().and_then(|line| line.strip_prefix("// ")).unwrap();
        folder.write(name, block);
        let ran = folder.shell(&format!("bscheck check {name} --size 5 --jobs 1"));
        assert_eq!(ran.status, 0, "{}", ran.out);
    }
}

fn assert_answers(spec: &Spec, cases: &[(&str, bool)]) {
    let answer = |holds| if holds { Derivability::Derivable } else { Derivability::NotDerivable };
    let wrong =
        cases.iter().filter(|(query, holds)| ask(spec, query) != answer(*holds)).collect_vec();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn each_spelling_has_its_meaning() {
    assert_answers(
        &paper("laws"),
        &[
            ("lub(Nat -> Nat, Nat -> Top) = Nat -> Top", true),
            ("lub(Nat, Nat) = Top", false),
            ("result(Nat) != Nat", false),
            ("lub(all a. a, all b. b) = all a. a", true),
            ("{A} union {B} minus {A} = {B}", true),
            ("{A} ∪ ({B} ∖ {A}) = {B}", false),
            ("{A, B} inter {B} = {B} ∩ {B, B}", true),
            ("∅ ⊆ {A} and {A} subset {A, B}", true),
            ("{A, B} ⊆ {A}", false),
            ("A ∉ {B} and B not in ∅ and A in B, A", true),
            ("Top ∈ Nat, Nat -> Top", false),
            ("ftv(all a. a -> b) = {b}", true),
            ("a ∈ ftv(all a. a)", false),
            ("ftv({A: B}) = {A, B}", true),
            ("dom({A: Nat}) ∪ {B} = {A, B}", true),
            ("{A: Nat}, A: Top, B: Nat = {A: Top, B: Nat}", true),
            ("{A: Nat}, {A: Top} = {A: Nat}", false),
            ("A: Nat ∈ {A: Nat} and A: Top ∉ {A: Nat}", true),
            ("B: Nat in {A: Nat}", false),
            ("{A: Nat} ⊎ {A: Nat} = ?", false),
            ("? ++ {B: Top} = {A: Nat, B: Top}", true),
            ("{A: Nat, B: Top} minus A = {A: Top, B: Top} ∖ {A}", true),
            ("[B/A][A ↦ Nat](A -> B) = Nat -> B", true),
            ("[b/a]all b. a = all b. b", false),
            ("A = B or B = B", true),
            ("A = B implies Nat = Top", true),
            ("A = A implies Nat = Top", false),
            ("A = A or A = B and A = B", true),
            ("exists a in {A, B}: a != A and a != B", false),
            ("exists a in ∅: a = a", false),
            ("∀a ∈ {A, B}: ∃b ∈ {A, B}: a != b", true),
        ],
    );
}

#[test]
fn let_generalises_what_the_context_lacks() {
    let (sound, unsound) =
        (load("specs/damas-milner.spec"), load("specs/unsound/damas-milner-context.spec"));
    let leak = "{} |- \\x. let y = x in y : Unit -> Unit -> Unit";
    assert_answers(
        &sound,
        &[
            ("{} |- let x = \\y. y in x x unit : Unit", true),
            ("gen({x: forall () a}, a -> b) = forall (b) a -> b", true),
            ("gen({}, a -> a) = forall (b) b -> b", true),
            ("gen({}, a -> a) = forall () a -> a", false),
        ],
    );
    assert_ne!(ask(&sound, leak), Derivability::Derivable);
    assert_answers(&unsound, &[("{x: forall () a} |- let y = x in y : Unit", true)]);
}

#[test]
fn a_pattern_binds_its_names() {
    let spec = paper("patterns");
    assert_answers(
        &spec,
        &[
            ("let <x, y> = 0 in x = let <y, x> = 0 in y", true),
            ("let <x, y> = 0 in x = let <y, x> = 0 in x", false),
            ("let <x, x> = 0 in x = let <x, y> = 0 in x", false),
            ("[1/x](let <x, y> = x in x) = let <x, y> = 1 in x", true),
            ("[y/x](let <x1, y> = 0 in x) = let <x1, y> = 0 in y", false),
            ("{} |- let <x, x> = <0, 0> in x : ?", false),
        ],
    );
    for (program, result) in [
        ("let <x, <y, x1>> = <1, <2, 3>> in <x1, x>", "<3, 1>"),
        ("let x = 1 in let <x, y> = <2, x> in <x, y>", "<2, 1>"),
        ("try succ fail else 0", "0"),
        ("let x = <0, fail> in x", "error"),
    ] {
        assert_eq!(endings(&spec, program), [Ending::Converges { result: result.into() }]);
    }
}

#[test]
fn an_exception_keeps_its_store() {
    let program = "{l: unit}, try (l := true; throw unit) := unit catch !l";
    let result = endings(&paper("exceptions"), program);
    assert!(
        matches!(&result[..], [Ending::Converges { result }] if result.ends_with(", true")),
        "{result:?}"
    );
}

#[test]
fn each_extension_can_be_printed_and_read() {
    let folder = Folder::empty();
    for name in ["effects", "exceptions", "matrices", "patterns", "joins"] {
        for construction in ["partial", "wrong", "traces", "divergence", "total"] {
            let file = path(&format!("tests/papers/{name}.spec"));
            let command = format!(
                "bscheck extend --with {construction} '{}' -o {name}-{construction}.spec",
                file.display()
            );
            assert_eq!(folder.shell(&command).status, 0, "{command}");
        }
    }
    let matrices = spec(&folder.read("matrices-wrong.spec"));
    assert_answers(
        &matrices,
        &[
            ("sum([0]; []; [1, true]) => wrong", true),
            ("sum([0]; [oops, true]) => wrong", false),
            ("sum([0]; [1, 2]) => wrong", false),
        ],
    );
}

#[test]
fn what_is_shown_reads_back_the_same() {
    for (name, own) in specs_under("tests/papers") {
        let shown = own.show();
        assert_eq!(spec(&shown).show(), shown, "{name}");
    }
}

const DECLARED: &str = "name a\nsyntax T ::= a | Nat | T -> T @right 1\nsyntax e ::= zero\nmap G : a -> T\nset F : a\njudgment T ok\n";

#[test]
fn the_specs_own_notation_wins() {
    let own = spec(&format!(
        "{DECLARED}syntax T += T ∪ T @left 2 | T and T @left 3\njudgment a ∈ T\n\n--- r\na ∈ a ∪ Nat and Nat"
    ));
    assert_answers(
        &own,
        &[("a ∈ a ∪ Nat and Nat", true), ("a ∈ {a} ∪ {a1}", true), ("a ∈ a", false)],
    );
}

#[test]
fn mistakes_in_functions() {
    for (text, expected) in [
        ("function f(T) = T", "never defined"),
        (
            "function f(T) = T\n  f(T) = T\n  f(Nat) = Nat",
            "[f(Nat) = Nat] this clause can never apply",
        ),
        ("function f(T) = T\n  f(Nat) = Nat\n  f(T) = f(T)", "[f(T) = f(T)]…never ends"),
        ("function f(T) = T\n  f(T) = f(T -> T)", "never ends"),
        ("function f(T) = T\n  f(Nat) = T", "[T] nothing gives `T` a value"),
        ("function f(T) = T\n  f(T) = T\n\n--- r\nf(zero) ok", "[zero]…sort `T`"),
        ("function f(T) = e\n  f(T) = zero\n\n--- r\nf(Nat) ok", "wrong sort"),
    ] {
        assert_refused(&format!("{DECLARED}{text}"), expected);
    }
}

#[test]
fn mistakes_in_premises() {
    for (premise, expected) in [
        ("lub(T, T) = T", "[lub]…not declared"),
        ("a ∈ ftv(T)", "[ftv]…not declared"),
        ("T <: T", "[<:]…not declared"),
        ("F(a) = T", "map"),
        ("a: T ∈ F", "map"),
        ("G ∪ G = G", "set"),
        ("F ⊎ F = F", "set"),
        ("Nat ∈ F", "sort"),
    ] {
        assert_refused(&format!("{DECLARED}\n{premise}\n--- r\nT ok"), expected);
    }
    let evaluating =
        format!("{DECLARED}judgment T => T' @result T'\n\nT => T' or T' ok\n--- r\nT -> T => T'");
    assert_refused(&evaluating, "evaluation premise");
}
