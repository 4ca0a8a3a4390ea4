//! Calls the engine on specs and terms given as text.

use std::time::Duration;

use bscheck::outcome::{Counterexample, Derivability, Ending, Options, Run, SpecReport, Status};
use bscheck::spec::{Condition, Spec};
use bscheck::{engine, syntax};

use crate::reference::Blame;

pub const CONDITIONS: [Condition; 4] = [
    Condition::LocalPreservation,
    Condition::ExistsProgress,
    Condition::ForallProgress,
    Condition::MayProgress,
];

/// The four conditions on one thread. The time limit only turns a hang into a failure.
pub fn options() -> Options {
    let mut options = Options::default();
    options.only = CONDITIONS.to_vec();
    options.jobs = Some(1);
    options.timeout = Some(Duration::from_secs(300));
    options
}

pub fn up_to(size: u32) -> Options {
    let mut options = options();
    options.size = Some(size);
    options
}

pub fn check(spec: &Spec, options: &Options) -> SpecReport {
    engine::check(spec, options, &|_| {})
}

/// A letter for each condition: it holds, fails or is undecided.
pub fn verdicts(report: &SpecReport) -> String {
    let letter = |condition| match report.conditions.get(condition) {
        Some(Status::Holds) => 'h',
        Some(Status::Fails) => 'f',
        Some(Status::Undecided) => 'u',
        Some(Status::Skipped) | None => panic!("{condition:?} was not checked: {report:#?}"),
    };
    CONDITIONS.iter().map(letter).collect()
}

pub fn blame(found: &Counterexample) -> Blame {
    (found.condition, found.rule.clone(), found.premise)
}

pub fn run(spec: &Spec, configuration: &str) -> Run {
    let slots = syntax::parse_configuration(spec, configuration).unwrap();
    engine::run(spec, &slots, &options(), None, false).unwrap()
}

pub fn endings(spec: &Spec, configuration: &str) -> Vec<Ending> {
    run(spec, configuration).computations.into_iter().map(|it| it.ending).collect()
}

pub fn ask(spec: &Spec, query: &str) -> Derivability {
    let query = syntax::parse_query(spec, query).unwrap();
    engine::query(spec, &query, &options(), None).unwrap().verdict
}
