//! What a report has to say at a place in a spec, in the terms that all formats share.

use itertools::Itertools;

use super::expect::{Expected, Outcome};
use super::explain::{Block, explain_counterexample, headline};
use super::summary::{LIBRARY, summary};
use super::{Checked, count, proof};
use crate::outcome::{Counterexample, Obligation, Proof, Standing, Verdict};
use crate::spec::{Condition, Diagnostic, Location, Severity};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Level {
    Error,
    Warning,
    Note,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Counterexample(Condition),
    UnmetExpectation,
    /// A mistake in the spec, or a warning about it.
    Spec,
    Inconclusive,
}

pub struct Finding<'a> {
    pub kind: Kind,
    pub level: Level,
    /// The rule or lemma that it is about.
    pub rule: Option<&'a str>,
    pub title: String,
    pub location: Option<&'a Location>,
    pub body: Vec<Block<'a>>,
    pub counterexample: Option<&'a Counterexample>,
}

impl Kind {
    pub fn id(self) -> &'static str {
        match self {
            Kind::Counterexample(condition) => condition.keyword(),
            Kind::UnmetExpectation => "expect",
            Kind::Spec => "spec",
            Kind::Inconclusive => "inconclusive",
        }
    }
}

impl Level {
    pub fn name(self) -> &'static str {
        match self {
            Level::Error => "error",
            Level::Warning => "warning",
            Level::Note => "note",
        }
    }
}

impl Checked {
    /// The counterexamples, the unmet expectations and, if a proof is required, the open goals.
    pub(super) fn failures(&self) -> Vec<Finding<'_>> {
        let expectations = self.test.iter().flat_map(|test| &test.expectations);
        let unmet = expectations.filter(|line| line.outcome == Outcome::Unmet);
        let found = self.report.counterexamples.iter().map(|found| self.counterexample(found));
        let open = self.report.proof.iter().filter(|it| it.required).flat_map(open_goals);
        found.chain(unmet.map(unmet_expectation)).chain(open).collect()
    }

    /// Everything, for the formats that have no summary and no standard error.
    pub(super) fn findings(&self) -> Vec<Finding<'_>> {
        let mut findings = self.failures();
        findings.extend(self.report.diagnostics.iter().map(Finding::from));
        if self.verdict() == Some(Verdict::Inconclusive) || self.library {
            findings.push(Finding {
                counterexample: None,
                kind: Kind::Inconclusive,
                level: if self.library { Level::Note } else { Level::Warning },
                rule: None,
                title: if self.library { LIBRARY } else { "the check is inconclusive" }.into(),
                location: None,
                body: if self.library { vec![] } else { summary(self, true) }
                    .into_iter()
                    .map(Block::Prose)
                    .collect(),
            });
        }
        findings
    }

    fn counterexample<'a>(&'a self, found: &'a Counterexample) -> Finding<'a> {
        let rule = found.rule.as_deref();
        let expected = self.test.as_ref().is_some_and(|test| test.allows(found.condition, rule));
        let (level, remark) = if expected {
            (Level::Note, " (expected)")
        } else if self.report.soundness.is_decided_by(found.condition) {
            (Level::Error, "")
        } else {
            (Level::Warning, " (may-soundness allows this)")
        };
        Finding {
            kind: Kind::Counterexample(found.condition),
            level,
            rule,
            title: headline(found) + remark,
            location: found.detail.location.as_ref(),
            body: explain_counterexample(self, found),
            counterexample: Some(found),
        }
    }
}

fn unmet_expectation(line: &Expected) -> Finding<'_> {
    let claim = line.condition.name();
    let title = match (&line.rule, line.condition) {
        (Some(name), Condition::Lemma) => format!("lemma `{name}` was expected to fail"),
        (None, Condition::Lemma) => "a lemma was expected to fail".into(),
        (Some(rule), _) => format!("{claim} was expected to fail at rule `{rule}`"),
        (None, _) => format!("{claim} was expected to fail"),
    };
    let advice = "if the spec has been mended, remove this line; if not, raise the bounds";
    Finding {
        kind: Kind::UnmetExpectation,
        level: Level::Error,
        rule: line.rule.as_deref(),
        title: title + ", but does not within the bounds",
        location: line.location.as_ref(),
        body: vec![Block::Prose(advice.into())],
        counterexample: None,
    }
}

impl<'a> From<&'a Diagnostic> for Finding<'a> {
    fn from(diagnostic: &'a Diagnostic) -> Self {
        let hint = diagnostic.hint.iter().flat_map(|hint| hint.lines());
        Finding {
            kind: Kind::Spec,
            level: match diagnostic.severity {
                Severity::Error => Level::Error,
                Severity::Warning => Level::Warning,
            },
            rule: None,
            title: diagnostic.message.clone(),
            location: diagnostic.location.as_ref(),
            body: hint.map(|line| Block::Prose(line.into())).collect(),
            counterexample: None,
        }
    }
}

/// One for each goal that is left. Obligations that are open for one reason share a finding.
fn open_goals(proof: &Proof) -> Vec<Finding<'_>> {
    let mut groups: Vec<Vec<&Obligation>> = Vec::new();
    for own in proof.obligations.iter().filter(|it| it.standing == Standing::Open) {
        let is_alike = |other: &Obligation| {
            other.goals.is_empty() && (&other.reason, &other.suggestion) == (&own.reason, &None)
        };
        let is_bare = own.goals.is_empty() && own.suggestion.is_none();
        match groups.iter_mut().find(|group| is_bare && is_alike(group[0])) {
            Some(group) => group.push(own),
            None => groups.push(vec![own]),
        }
    }
    groups.iter().map(|group| open_goal(group[0], &group[1..])).collect()
}

fn open_goal<'a>(own: &'a Obligation, alike: &[&Obligation]) -> Finding<'a> {
    let mut body = Vec::new();
    if !own.assumptions.is_empty() {
        body.extend([Block::Prose("from".into()), Block::Code(own.assumptions.clone())]);
    }
    if !own.goals.is_empty() {
        body.extend([Block::Prose("it is left to show".into()), Block::Code(own.goals.clone())]);
    }
    body.extend(own.reason.clone().map(Block::Prose));
    if let Some(lemma) = &own.suggestion {
        let lines = lemma.lines().map(String::from).collect();
        body.extend([Block::Prose("this lemma would close it:".into()), Block::Code(lines)]);
    }
    if !alike.is_empty() {
        let places = alike.iter().map(|it| it.rule.as_deref().unwrap_or(it.condition.name()));
        let others = count(alike.len() as u64, "more obligation");
        body.push(Block::Prose(format!("likewise {others}, of {}", places.unique().format(", "))));
    }
    Finding {
        kind: Kind::Inconclusive,
        level: Level::Warning,
        rule: own.rule.as_deref(),
        title: format!("open: {}", proof::title(own)),
        location: own.location.as_ref(),
        body,
        counterexample: None,
    }
}
