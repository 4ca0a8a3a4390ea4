//! A result judged against the spec's `expect` lines.

use serde::{Deserialize, Serialize};

use crate::outcome::{Counterexample, SpecReport, Status, Verdict};
use crate::spec::{Condition, Location, Spec};

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Test {
    pub verdict: Verdict,
    pub expectations: Vec<Expected>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Expected {
    pub condition: Condition,
    pub rule: Option<String>,
    pub location: Option<Location>,
    pub outcome: Outcome,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Outcome {
    Met,
    Unmet,
    /// Not found, by a search that did not finish.
    Undecided,
    /// Left out by `--only`, or left to the merge of the shards.
    Skipped,
}

impl Test {
    /// `only` is the list of `--only`.
    pub fn new(spec: &Spec, only: &[Condition], report: &SpecReport) -> Self {
        let asked = |condition| only.is_empty() || only.contains(&condition);
        let expectations = (spec.expectations.iter())
            .filter(|line| asked(line.condition))
            .map(|line| Expected {
                condition: line.condition,
                rule: line.rule.clone(),
                location: spec.sources.locate(line.span),
                outcome: Outcome::Undecided,
            })
            .collect();
        let mut test = Test { verdict: report.verdict, expectations };
        test.judge(report);
        test
    }

    /// Sets each outcome and the verdict.
    pub fn judge(&mut self, report: &SpecReport) {
        for expected in &mut self.expectations {
            expected.outcome = expected.outcome_in(report);
        }
        let any = |outcome| self.expectations.iter().any(|line| line.outcome == outcome);
        let unexpected: Vec<Status> = report
            .claims()
            .filter(|&(condition, _, _)| report.soundness.is_decided_by(condition))
            .filter(|&(condition, lemma, status)| {
                status != Status::Fails || !self.allows(condition, lemma)
            })
            .map(|(_, _, status)| status)
            .collect();
        self.verdict = if report.verdict == Verdict::Error {
            Verdict::Error
        } else if any(Outcome::Unmet) || unexpected.contains(&Status::Fails) {
            Verdict::Fail
        } else if any(Outcome::Undecided)
            || unexpected.contains(&Status::Undecided)
            || !(any(Outcome::Met) || unexpected.contains(&Status::Holds))
        {
            Verdict::Inconclusive
        } else {
            Verdict::Pass
        };
    }

    /// A condition that is expected to fail may fail at any rule; a lemma must be the one named.
    pub fn allows(&self, condition: Condition, lemma: Option<&str>) -> bool {
        self.expectations.iter().any(|line| line.concerns(condition, lemma))
    }
}

impl Expected {
    pub fn concerns(&self, condition: Condition, lemma: Option<&str>) -> bool {
        self.condition == condition && (condition != Condition::Lemma || self.admits_rule(lemma))
    }

    fn admits_rule(&self, rule: Option<&str>) -> bool {
        self.rule.is_none() || self.rule.as_deref() == rule
    }

    fn is_met_by(&self, found: &Counterexample) -> bool {
        found.condition == self.condition && self.admits_rule(found.rule.as_deref())
    }

    fn outcome_in(&self, report: &SpecReport) -> Outcome {
        let undecided = |(condition, lemma, status)| {
            self.concerns(condition, lemma) && status == Status::Undecided
        };
        if report.counterexamples.iter().any(|found| self.is_met_by(found)) {
            Outcome::Met
        } else if report.shard.is_some() {
            Outcome::Skipped
        } else if report.verdict == Verdict::Error
            || report.stopped.is_some()
            || report.claims().any(undecided)
        {
            Outcome::Undecided
        } else {
            Outcome::Unmet
        }
    }
}
