//! Declarative subtyping and generalisation, against rules that guess nothing and against `--plain`.

use bscheck::engine;
use bscheck::outcome::{Derivability, Options};
use bscheck::spec::Spec;
use bscheck::{Standing, Verdict, syntax};
use itertools::Itertools;

use crate::cli_support::Folder;
use crate::corpus::{load, path, read, specs_under};
use crate::harness::{ask, check, options, up_to, verdicts};

fn ask_plainly(spec: &Spec, query: &str) -> Derivability {
    let mut options = options();
    options.plain = true;
    engine::query(spec, &syntax::parse_query(spec, query).unwrap(), &options, None).unwrap().verdict
}

/// Each pair of types is related by both specs or by neither, and both answers occur.
fn assert_orders_agree(name: &str, context: &str, types: &[&str]) {
    let [declarative, twin] =
        ["specs", "benches/twins"].map(|it| load(&format!("{it}/{name}.spec")));
    let answers = types.iter().cartesian_product(types).map(|(lower, upper)| {
        let query = format!("{context}{lower} <: {upper}");
        let holds = ask(&twin, &query) == Derivability::Derivable;
        assert_eq!(ask(&declarative, &query) == Derivability::Derivable, holds, "{query}");
        holds
    });
    assert!(answers.filter(|&it| it).count() > 2 * types.len());
}

#[test]
fn bounded_quantifiers_are_ordered_as_the_algorithm_says() {
    let types = [
        "Top",
        "X",
        "Y",
        "X -> Y",
        "Y -> X",
        "Top -> X",
        "(X -> X) -> Top",
        "forall X1<:Top. X1 -> X1",
        "forall X1<:X. X1",
        "forall Y1<:X. X",
        "forall X<:Top. Top -> X",
        "forall Y1<:Top. X -> Top",
        "forall X1<:Top. Y1 -> Top",
        "forall Y1<:Top. Top -> Top",
    ];
    assert_orders_agree("fsub", "(empty, X<:Top -> Top), Y<:X |- ", &types);
}

#[test]
fn records_and_variants_are_ordered_as_the_algorithm_says() {
    let types = [
        "Top",
        "{}",
        "{l: Unit}",
        "{k: Top}",
        "{l: Top, k: Unit}",
        "{k: Unit, l1: {}, l: Unit}",
        "{l: {k: Unit, l: Top}}",
        "{l: {l: Top}}",
        "{l: Unit} -> {k: Unit}",
        "{k: Top, l: Unit} -> {}",
        "<l: Unit>",
        "<k: Unit, l: Top>",
        "<l: Top, l1: Unit, k: Top>",
    ];
    assert_orders_agree("records", "", &types);
}

#[test]
fn declarative_rules_type_the_programs_that_the_algorithms_do() {
    for (declarative, twin, size) in [
        ("specs/fsub.spec", "benches/twins/fsub.spec", 7),
        ("tests/field/gen.spec", "specs/damas-milner.spec", 5),
    ] {
        let [own, other] = [declarative, twin].map(|it| check(&load(it), &up_to(size)));
        assert_eq!((verdicts(&own), own.configurations), ("hhhh".into(), other.configurations));
    }
}

#[test]
fn other_textbook_systems_pass_and_their_faults_are_found() {
    for (name, spec) in specs_under("tests/textbook") {
        let Some(expected) = spec.expectations.first() else {
            assert_eq!(verdicts(&check(&spec, &up_to(5))), "hhhh", "{name}");
            continue;
        };
        let mut options = options();
        (options.only, options.fail_fast) = (vec![expected.condition], true);
        assert_eq!(check(&spec, &options).verdict, Verdict::Fail, "{name}");
    }
}

#[test]
fn a_short_derivation_is_found_whatever_the_bound() {
    for (file, query) in [
        ("specs/fsub.spec", r"empty |- (\x:Top. x) (/\X<:Top. \y:X. y) : Top"),
        ("specs/unsound/dot-null.spec", r"{} |- (\x:{Top .. Bot}. succ x) null : Nat"),
        ("tests/textbook/bounded.spec", "{} |- Top -> Top <: ?"),
        ("tests/textbook/lattice.spec", "nil |- 1 <+> yes : (Bool + Int) & Any"),
        ("tests/field/gen-context.spec", r"{} |- let x = \y. let x1 = y in x1 in x : Unit -> a"),
    ] {
        let (spec, mut options) = (load(file), options());
        options.index = Some(1);
        let answer =
            engine::query(&spec, &syntax::parse_query(&spec, query).unwrap(), &options, None);
        assert_eq!(answer.unwrap().verdict, Derivability::Derivable, "{query}");
    }
}

#[test]
fn a_countermodel_denies_only_what_the_search_cannot_derive() {
    let spec = load("specs/unsound/union-elim.spec");
    let simple = ["Even", "Odd", "Nat", "(Nat -> Nat)"];
    let pairs = itertools::iproduct!(simple, [r"/\", r"\/"], simple)
        .map(|(a, by, b)| format!("{a} {by} {b}"));
    for kind in pairs.chain(simple.map(String::from)) {
        let query = format!("{{}} |- 1 : {kind}");
        let (answer, plain) = (ask(&spec, &query), ask_plainly(&spec, &query));
        assert_ne!(answer, Derivability::CutOff, "{query}");
        assert_eq!(answer == Derivability::Derivable, plain == Derivability::Derivable, "{query}");
    }
    // Only through a name, which the elimination of a union puts in the numeral's place.
    let rule = "G(x) = Odd\n--- t-odd-name\nG |- x : Even";
    let spec = read(&format!("import \"unsound/union-elim.spec\"\n\n{rule}\n"));
    assert_ne!(ask(&spec, "{} |- 1 : Even"), Derivability::NotDerivable);
}

#[test]
fn the_sum_of_two_choices_is_a_certain_counterexample() {
    let report = check(&load("specs/unsound/union-elim.spec"), &up_to(7));
    let found = report.counterexamples.iter().map(|it| (it.rule.as_deref(), it.certain));
    assert_eq!(found.collect_vec(), [(Some("plus"), true)]);
}

#[test]
fn the_stated_lemmas_prove_the_sound_systems_and_no_fault() {
    let prove = |spec: &Spec| {
        let attempt = bscheck::prove::attempt(spec, &Options::default(), &Default::default());
        attempt.obligations.iter().all(|it| matches!(it.standing, bscheck::prove::Standing::Proved))
    };
    let branches = "case t of [<l_1 = x_1> ==> t_1, ..., <l_n = x_n> ==> t_n]";
    let case = |premises: &str| {
        let scrutinee = "G |- t : <l_1: T_1, ..., l_n: T_n>";
        format!("where n >= 1\n{scrutinee}\n{premises}\n--- t-case\nG |- {branches} : T")
    };
    let (narrow, wide) = ("l_1: T_1, ..., l_n: T_n", "l_1: T_1, ..., l_{n+m}: T_{n+m}");
    let among = "for i in 1..n: l_i : T_i among k_1: S_1, ..., k_n: S_n";
    for (file, rule, changed) in [
        ("records", "t-case", case("for i in 1..n: G[x_i := T_i] |- t_i : T")),
        (
            "records",
            "t-case",
            case("distinct(l_1, ..., l_n)\nfor i in 1..n: G[x_i := T] |- t_i : T"),
        ),
        (
            "records",
            "s-rcd-width",
            format!("where m >= 0\n--- s-rcd-width\n{{{narrow}}} <: {{{wide}}}"),
        ),
        (
            "records",
            "s-var-width",
            format!("where m >= 0\n--- s-var-width\n<{wide}> <: <{narrow}>"),
        ),
        (
            "records",
            "s-var-perm",
            format!("{among}\n--- s-var-perm\n<k_1: S_1, ..., k_n: S_n> <: <{narrow}>"),
        ),
        ("fsub", "t-tapp", "G |- t : forall X<:U. T\n--- t-tapp\nG |- t [S] : T[S/X]".into()),
        ("fsub", "s-tvar", "X<:T in G\n--- s-tvar\nG |- T <: X".into()),
    ] {
        assert!(
            !prove(&read(&format!("import \"{file}.spec\"\ndrop {rule}\n\n{changed}\n"))),
            "{changed}"
        );
    }
    for file in ["specs/fsub.spec", "specs/records.spec"] {
        let report = engine::prove(&load(file), &Options::default());
        assert!(
            report.proof.unwrap().obligations.iter().all(|it| it.standing == Standing::Proved),
            "{file}"
        );
    }
}

#[test]
fn a_stall_names_the_program_and_the_goal() {
    let folder = Folder::empty();
    let endless = "judgment T grows\n\nT -> T grows\n--- grow\nT grows\n\n\
                   G |- e : T\nT grows\n--- t-grown\nG |- succ e : T";
    let lambda = path("specs/lambda.spec");
    folder.write("a.spec", &format!("import {lambda:?}\ndrop lemmas\ndrop t-succ\n\n{endless}\n"));
    let ran = folder.run(&["a.spec", "--size=2"]).exits(3);
    assert!(ran.out.contains("the search stalled on `succ "), "{}", ran.out);
    assert!(ran.out.contains(" grows`"), "{}", ran.out);
}
