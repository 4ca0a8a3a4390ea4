//! The reports of a check: one after each size for whoever may have to abandon it, and the last.

use std::time::Instant;

use super::subject::Subject;
use super::{Check, Interim, counterexample, watchdog};
use crate::analysis::positive_use;
use crate::explain::Unconfirmed;
use crate::outcome::{Consequence, SpecReport, Status, Stop};
use crate::spec::{Condition, Diagnostic, Rule, Spec};

pub struct Reporter<'a> {
    blank: SpecReport,
    listener: Option<Interim<'a>>,
    latest: SpecReport,
    /// How many failures `latest` has tried to explain, if it could not explain them all.
    unexplained: Option<usize>,
}

impl<'a> Reporter<'a> {
    pub fn new(blank: &SpecReport, listener: Option<Interim<'a>>) -> Self {
        let blank = SpecReport { stopped: Some(Stop::Timeout), ..blank.clone() };
        Reporter { blank, listener, latest: SpecReport::default(), unexplained: None }
    }

    pub fn update(&mut self, check: &mut Check) {
        let Some(listener) = self.listener else { return };
        let found = check.tallies.iter().map(|(_, tally)| tally.findings.len()).sum();
        // A failure that could not be explained would be tried again, so the counts may lag.
        if self.unexplained != Some(found) {
            let (mut report, tallies) = (self.blank.clone(), check.tallies.clone());
            check.report(&mut report);
            check.tallies = tallies;
            if check.halted() {
                return;
            }
            (self.latest, self.unexplained) =
                (report, (check.explained.len() < found).then_some(found));
        }
        self.latest.completed_size = check.completed_size;
        listener(&self.latest);
    }

    /// Failures are explained even once a limit is reached, but only for a short while.
    pub fn finish(self, check: &mut Check, deadline: Option<Instant>, report: &mut SpecReport) {
        let (options, halt) = (check.options, &check.prepared.halt);
        let ((), stop) = watchdog::graced(options, deadline, halt, || check.report(report));
        if stop.is_some() {
            self.restore_confirmed(report);
        }
        let Some(stop) = stop.filter(|_| !report.counterexamples.is_empty()) else { return };
        for found in &mut report.counterexamples {
            let mut earlier = self.latest.counterexamples.iter();
            if let Some(whole) = earlier.find(|it| it.blame() == found.blame()) {
                found.clone_from(whole);
            } else {
                // A halted search finds nothing, which must not be shown as a fact.
                found.drop_trees();
                found.detail.consequence.take_if(|it| *it == Consequence::ConditionOnly);
            }
        }
        let message = format!("explaining the counterexamples was stopped {}", stop.cause());
        let warning = Diagnostic::warning(message, None);
        report.diagnostics.push(warning.with_hint("some may be shown without their derivations"));
    }

    /// A counterexample that the kernel accepted after an earlier size needs no second check.
    fn restore_confirmed(&self, report: &mut SpecReport) {
        for earlier in &self.latest.counterexamples {
            if report.counterexamples.iter().any(|found| found.blame() == earlier.blame()) {
                continue;
            }
            match (earlier.condition, &earlier.rule) {
                (Condition::Lemma, Some(name)) => report.lemmas.insert(name.clone(), Status::Fails),
                (condition, _) => report.conditions.insert(condition, Status::Fails),
            };
            let doubt = Unconfirmed::halted().sentence(&counterexample::claim(earlier));
            report.doubts.retain(|it| *it != doubt);
            report.counterexamples.push(earlier.clone());
        }
        report.counterexamples.sort_by(|left, right| left.sort_key().cmp(&right.sort_key()));
        report.decide();
    }
}

impl Check<'_> {
    /// Uses up the tallies.
    fn report(&mut self, report: &mut SpecReport) {
        let spec = self.prepared.spec;
        for (subject, tally) in &self.tallies {
            match *subject {
                Subject::Lemma(at) => {
                    report.lemma_settled.insert(spec.lemmas[at].name.clone(), tally.settled);
                }
                Subject::Programs => {
                    let rules =
                        spec.rules.iter().zip(0..).filter(|it| evaluates_premises(spec, it.0));
                    let uses = rules.map(|(_, at)| tally.uses.get(at).map_or(0, |&it: &u64| it));
                    report.followed = uses.reduce(u64::saturating_add);
                    report.settled = Some(tally.settled);
                }
            }
        }
        self.summarise(report);
    }
}

fn evaluates_premises(spec: &Spec, rule: &Rule) -> bool {
    let evaluates =
        |premise| positive_use(premise).is_some_and(|it| Some(it.0) == spec.evaluation());
    !rule.corule
        && evaluates(&rule.conclusion.premise)
        && rule.premises.iter().any(|line| evaluates(&line.premise))
}
