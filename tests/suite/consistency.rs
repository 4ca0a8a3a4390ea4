//! Different ways to the same answer agree: threads and random samples.

use std::time::Duration;

use bscheck::outcome::Verdict;
use itertools::Itertools;

use crate::cases::assert_replays;
use crate::corpus::load;
use crate::harness::{check, options, up_to, verdicts};

#[test]
fn reports_do_not_depend_on_the_number_of_threads() {
    let names = [
        "tests/cases/lambda-may.spec",
        "tests/cases/lambda-wrong-argument.spec",
        "specs/unsound/while-division.spec",
        "tests/cases/fj-lambda-downcast.spec",
        "specs/unsound/references-stale-store.spec",
        "specs/unsound/fj-unchecked-body.spec",
        "specs/unsound/fj-missing-method.spec",
    ];
    for (name, fail_fast) in names.into_iter().cartesian_product([false, true]) {
        let spec = load(name);
        let [one, two, five] = [1, 2, 5].map(|jobs| {
            let mut options = options();
            (options.jobs, options.fail_fast) = (Some(jobs), fail_fast);
            let mut report = check(&spec, &options);
            report.seconds = 0.0;
            report
        });
        assert_eq!(one.verdict, Verdict::Fail, "{name}");
        assert_eq!(one, two, "{name}");
        assert_eq!(one, five, "{name}");
    }
}

#[test]
fn sampling_finds_a_fault_beyond_the_bound_and_shrinks_it() {
    let spec = load("tests/cases/lambda-wrong-argument.spec");
    let mut options = up_to(4);
    assert_eq!(verdicts(&check(&spec, &options)), "hhhh");
    (options.random, options.fail_fast) = (Some(Duration::from_secs(200)), true);
    for seed in 0..4 {
        options.seed = seed;
        let report = check(&spec, &options);
        let [found] = &report.counterexamples[..] else { panic!("{report:#?}") };
        assert!(found.detail.sampled && (5..=7).contains(&found.size), "{found:#?}");
        assert_replays(&spec, found);
    }
}

#[test]
fn sampling_keeps_its_time_when_the_enumeration_is_stopped() {
    let mut options = up_to(30);
    (options.timeout, options.random) =
        (Some(Duration::from_secs(6)), Some(Duration::from_secs(9)));
    let report = check(&load("specs/lambda.spec"), &options);
    assert_eq!(report.stopped, Some(bscheck::Stop::Timeout));
    assert!(report.sampled.is_some());
}
