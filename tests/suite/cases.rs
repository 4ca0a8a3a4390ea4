//! The verdicts of tests/cases/expected.tsv, and the replay of every counterexample.

use bscheck::engine::{self, Parameter};
use bscheck::outcome::{Consequence, Counterexample, Derivability, Ending};
use bscheck::spec::{Condition, Spec};
use bscheck::syntax;
use itertools::Itertools;

use crate::corpus::{load, path};
use crate::harness::{CONDITIONS, check, options, verdicts};

fn allows(expected: &str, found: Option<impl ToString>) -> bool {
    expected == "-" || found.is_some_and(|it| expected.split('|').contains(&&*it.to_string()))
}

#[test]
fn each_case_has_its_verdicts_and_its_smallest_counterexample() {
    let table = std::fs::read_to_string(path("tests/cases/expected.tsv")).unwrap();
    let rows = table.lines().filter(|line| !line.starts_with('#')).collect_vec();
    assert!(!rows.is_empty());
    for row in rows {
        let [name, expected, rule, premise, size, bound] = row.split('\t').collect_array().unwrap();
        let (spec, mut options) = (load(name), options());
        (options.size, options.given) = (bound.parse().ok(), Some(0));
        let report = check(&spec, &options);
        let found = verdicts(&report);
        let agrees = expected.chars().zip_eq(found.chars()).all(|(a, b)| a == '-' || a == b);
        assert!(agrees, "{row}: {found} {:?}", report.doubts);
        if let Some(first) = expected.find('f') {
            let failures =
                report.counterexamples.iter().filter(|it| it.condition == CONDITIONS[first]);
            let failures = failures.min_set_by_key(|it| it.size);
            let is_described = |it: &&Counterexample| {
                allows(rule, it.rule.as_ref())
                    && allows(premise, it.premise)
                    && allows(size, Some(it.size))
            };
            assert!(failures.iter().any(is_described), "{row}: {failures:#?}");
        }
        report.counterexamples.iter().for_each(|found| assert_replays(&spec, found));
    }
}

#[test]
fn the_counterexamples_of_the_unsound_specs_replay() {
    let quick = [
        "exceptions-handler-type",
        "exceptions-no-propagation",
        "fj-missing-method",
        "fj-imperative-fld-up",
        "fj-lambda-any-field",
        "fj-unchecked-body",
        "fj-union-substitution",
        "references-covariant",
        "references-stale-store",
        "while-division",
        "while-unchecked-assignment",
    ];
    for name in quick {
        let (spec, mut options) = (load(&format!("specs/unsound/{name}.spec")), options());
        options.only = spec.expectations.iter().map(|it| it.condition).collect();
        let report = check(&spec, &options);
        for expected in &spec.expectations {
            let found = report.counterexamples.iter().any(|it| it.condition == expected.condition);
            assert!(found, "{name}: {:?} does not fail", expected.condition);
        }
        report.counterexamples.iter().for_each(|found| assert_replays(&spec, found));
    }
}

fn parameter(spec: &Spec, found: &Counterexample) -> Option<Parameter> {
    let (given, sort) = (found.detail.given.as_ref()?, spec.given.as_ref()?.sort);
    Some(Parameter::Value(syntax::parse_term(spec, sort, &given.value).unwrap()))
}

/// What the report prints reads back, and does what the report says.
pub fn assert_replays(spec: &Spec, found: &Counterexample) {
    let (options, parameter) = (options(), parameter(spec, found));
    let ask = |text: &str| {
        let query = syntax::parse_query(spec, text).unwrap_or_else(|it| panic!("{text}: {it:#?}"));
        engine::query(spec, &query, &options, parameter.as_ref()).unwrap().verdict
    };
    let run = |text: &str| {
        let slots = syntax::parse_configuration(spec, text).unwrap();
        engine::run(spec, &slots, &options, parameter.as_ref(), false).unwrap().computations
    };
    assert!(!found.detail.typing.is_empty() || found.condition == Condition::Lemma, "{found:#?}");
    // A side condition such as `{} subset {}` does not say its sort.
    for typing in found.detail.typing.iter().filter(|it| it.rule.is_some()) {
        assert_eq!(ask(&typing.conclusion), Derivability::Derivable, "{}", typing.conclusion);
    }
    if found.condition == Condition::Lemma {
        assert_ne!(ask(&found.program), Derivability::Derivable, "{}", found.program);
        return;
    }
    let is_stuck = |ending: &Ending| matches!(ending, Ending::Stuck { .. });
    let goes_wrong = run(&found.program).iter().any(|it| is_stuck(&it.ending));
    let claimed = found.detail.consequence == Some(Consequence::GoesWrong);
    assert_eq!(goes_wrong, claimed, "{}", found.program);

    let computations = run(&found.configuration);
    let sticks_here = |at_premise: Option<usize>| {
        computations.iter().any(|it| {
            matches!(&it.ending, Ending::Stuck { at, premise, .. }
                if *at == it.trace[0] && *premise == at_premise)
        })
    };
    let shown = match found.condition {
        Condition::ExistsProgress | Condition::ForallProgress => sticks_here(found.premise),
        Condition::MayProgress => computations.iter().all(|it| is_stuck(&it.ending)),
        _ => {
            let instance = found.detail.instance.as_ref().unwrap();
            match found.premise {
                None => ask(&instance.conclusion) == Derivability::Derivable,
                Some(premise) => computations.iter().any(|it| it.trace.len() > premise),
            }
        }
    };
    assert!(shown, "{:?} at {}: {computations:#?}", found.condition, found.configuration);
}
