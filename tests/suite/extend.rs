//! The rules that the constructions write, and what can be done with them.

use bscheck::engine;
use bscheck::extend::{Construction, extend};
use bscheck::outcome::{Answer, Derivability, Ending, Options, Verdict};
use bscheck::spec::Spec;
use bscheck::syntax::{parse_configuration, parse_query};

use crate::corpus::{load, read, specs_under};
use crate::extend_calculi::{CLASHING, STORE};

const OMEGA: &str = r"(\x. x x) (\x. x x)";

fn extended(file: &str, construction: Construction) -> Spec {
    extend(&load(file), construction).unwrap()
}

/// The rules whose names begin with `prefix`, each on one line.
fn rules(spec: &Spec, prefix: &str) -> Vec<String> {
    let named = spec.rules.iter().filter(|rule| rule.name.starts_with(prefix));
    let inline = named.map(|rule| {
        let lines = rule.premises.iter().chain([&rule.conclusion]);
        let shown: Vec<_> =
            lines.map(|line| spec.show_premise(&rule.scope, &line.premise)).collect();
        format!("{}: {}", rule.name, shown.join(" / "))
    });
    inline.collect()
}

fn ask(spec: &Spec, query: &str) -> Answer {
    let query = parse_query(spec, &query.replace('Ω', OMEGA)).unwrap();
    engine::query(spec, &query, &Options::default(), None).unwrap()
}

fn derives(spec: &Spec, query: &str) -> bool {
    let verdict = ask(spec, query).verdict;
    assert_ne!(verdict, Derivability::CutOff, "{query}");
    verdict == Derivability::Derivable
}

#[test]
fn the_wrong_rules_of_the_lambda_calculus_are_the_papers() {
    let spec = extended("specs/lambda.spec", Construction::Wrong);
    assert_eq!(
        rules(&spec, "wrong"),
        [
            "wrong-configuration: x => wrong",
            "wrong-app-1: e1 => n / e1 e2 => wrong",
            r"wrong-succ: e => \x. e' / succ e => wrong",
        ]
    );
    assert_eq!(
        rules(&spec, "prop-app"),
        [
            "prop-app-1: e1 => wrong / e1 e2 => wrong",
            r"prop-app-2: e1 => \x. e / e2 => wrong / e1 e2 => wrong",
            r"prop-app-3: e1 => \x. e / e2 => v2 / e[v2/x] => wrong / e1 e2 => wrong",
        ]
    );
    assert_eq!(rules(&spec, "prop-succ"), ["prop-succ: e => wrong / succ e => wrong"]);
}

#[test]
fn values_that_are_a_subset_have_complement_patterns_too() {
    let spec = read(
        "nat n\nsyntax e ::= n | <e, e> | fst e @right 8\nsyntax v within e ::= n | <v, v>\n\
         judgment e => v @result v\n\n--- val\nv => v\n\n\
         e1 => v1\ne2 => v2\n--- pair\n<e1, e2> => <v1, v2>\n\n\
         e => <v1, v2>\n--- fst\nfst e => v1\n",
    );
    let spec = extend(&spec, Construction::Wrong).unwrap();
    assert_eq!(rules(&spec, "wrong"), ["wrong-fst: e => n / fst e => wrong"]);
}

#[test]
fn partial_rules_end_in_any_result() {
    let spec = extended("specs/lambda.spec", Construction::Partial);
    assert_eq!(rules(&spec, "start"), ["start: e => unknown"]);
    assert_eq!(rules(&spec, "partial-succ"), ["partial-succ: e => r / succ e => unknown"]);
}

#[test]
fn a_loop_can_fail_at_any_iteration() {
    let spec = extend(&read(STORE), Construction::Wrong).unwrap();
    assert_eq!(
        rules(&spec, "prop-all"),
        ["prop-all: j in 1..n / for i in 1..j-1: <M_i, e_i> => <M_{i+1}, v_i> \
          / <M_j, e_j> => wrong / <M_1, all[e_1, ..., e_n]> => wrong"]
    );
    assert_eq!(rules(&spec, "wrong-all"), [""; 0], "every result is accepted");
    assert_eq!(rules(&spec, "wrong-if").len(), 2, "a location and a tuple, for both rules at once");
}

#[test]
fn special_results_avoid_the_users_words() {
    let spec = extend(&read(CLASHING), Construction::Wrong).unwrap();
    assert!(derives(&spec, "half 3 => stuck"));
    assert!(!derives(&spec, "half 3 => wrong"));
    assert!(derives(&spec, "half wrong => wrong"));
}

#[test]
fn omega_diverges_and_nothing_else() {
    let spec = extended("specs/lambda.spec", Construction::Total);
    for (query, expected) in [
        ("Ω => diverges", true),
        ("Ω => wrong", false),
        ("Ω => 0", false),
        ("0 0 => wrong", true),
        ("0 0 => diverges", false),
        ("0 (Ω) => diverges", false),
    ] {
        assert_eq!(derives(&spec, query), expected, "{query}");
    }
}

#[test]
fn omega_has_one_regular_trace() {
    let spec = extended("specs/lambda.spec", Construction::Traces);
    assert!(derives(&spec, r"Ω => rec a. Ω :: (\x. x x) :: (\x. x x) :: a"));
    assert!(!derives(&spec, r"Ω => rec a. Ω :: (\x. x x) :: a"));
    assert_eq!(ask(&spec, "Ω => ?").solutions.len(), 1);
    let finite = ask(&spec, r"(\x. x) 0 => ?").solutions;
    assert_eq!(finite[0].values, [r"<(\x. x) 0 :: (\x. x) :: 0 :: 0 :: nil, 0>"]);
}

#[test]
fn the_order_of_premises_decides_between_wrong_and_divergence() {
    let with = |premises: &str| {
        let rule = format!("{premises}\ne[v2/x] => v\n--- app\ne1 e2 => v\n");
        let spec = read(&format!("import \"lambda.spec\"\ndrop app\n\n{rule}"));
        extend(&spec, Construction::Total).unwrap()
    };
    let late = with("e1 => v1\ne2 => v2\nv1 => \\x. e");
    assert!(derives(&late, "0 (Ω) => diverges") && !derives(&late, "0 (Ω) => wrong"));
    let right_to_left = with("e2 => v2\ne1 => \\x. e");
    assert!(derives(&right_to_left, "(0 0) (Ω) => diverges"));
    assert!(!derives(&right_to_left, "(0 0) (Ω) => wrong"));
}

#[test]
fn an_extension_can_be_run_and_checked() {
    let mut options = Options::default();
    options.size = Some(5);
    let spec = extended("specs/lambda.spec", Construction::Wrong);
    let stuck = parse_configuration(&spec, "succ (0 0)").unwrap();
    let run = engine::run(&spec, &stuck, &options, None, false).unwrap();
    let endings: Vec<_> = run.computations.into_iter().map(|c| c.ending).collect();
    assert_eq!(endings, [Ending::Converges { result: "wrong".into() }]);

    for construction in [Construction::Wrong, Construction::Traces, Construction::Total] {
        for (file, verdict) in [
            ("specs/lambda.spec", Verdict::Pass),
            ("tests/cases/lambda-no-succ.spec", Verdict::Fail),
        ] {
            let report = engine::check(&extended(file, construction), &options, &|_| {});
            assert_eq!(report.verdict, verdict, "{file} with {construction:?}");
        }
    }
}

#[test]
fn every_extension_reads_back_as_itself() {
    for (name, spec) in [specs_under("specs"), specs_under("tests/cases")].concat() {
        let Some(evaluation) = spec.evaluation() else { continue };
        let is_own_corule = |r: &bscheck::spec::Rule| r.corule && r.head().unwrap().0 == evaluation;
        if spec[evaluation].coinductive || spec.rules.iter().any(is_own_corule) {
            continue;
        }
        for construction in [Construction::Total, Construction::Traces] {
            let extended = extend(&spec, construction).unwrap_or_else(|e| panic!("{name}: {e:#?}"));
            assert_eq!(read(&extended.show()).show(), extended.show(), "{name}");
        }
    }
}

#[test]
fn what_cannot_be_extended_is_refused() {
    let message = |spec: &Spec| extend(spec, Construction::Wrong).unwrap_err().remove(0);
    assert!(message(&read("nat n\n")).message.contains("no big-step judgment"));
    let divergent = extended("specs/lambda.spec", Construction::Divergence);
    assert!(message(&divergent).message.contains("inductive"));
    let nested = "nat n\njudgment n => n' @result n'\n\nfor i in 1..n: for j in 1..i: for k in 1..j: 0 => 0\n--- a\nn => 0\n";
    assert_eq!(message(&read(nested)).location.unwrap().line, 4);
}
