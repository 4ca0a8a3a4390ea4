//! How far a check has got with each rule and lemma.

use std::fmt;

use super::{SpecReport, Standing, Status};
use crate::spec::Condition;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum RuleStatus {
    Proved,
    Checked { size: u32 },
    Open,
    Refuted,
}

impl fmt::Display for RuleStatus {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            RuleStatus::Proved => write!(out, "proved"),
            RuleStatus::Checked { size } => write!(out, "checked to size {size}"),
            RuleStatus::Open => write!(out, "open"),
            RuleStatus::Refuted => write!(out, "refuted"),
        }
    }
}

impl SpecReport {
    /// `None` if nothing was asked of it. Only evaluation rules and lemmas have obligations of their own,
    /// so any other rule is proved once everything is.
    pub(crate) fn status_of_rule(&self, name: &str) -> Option<RuleStatus> {
        let is_named = |rule: &Option<String>| rule.as_deref() == Some(name);
        if self.counterexamples.iter().any(|found| is_named(&found.rule)) {
            return Some(RuleStatus::Refuted);
        }
        if let Some(status) = self.lemmas.get(name) {
            return Some(match status {
                Status::Holds if self.is_proved(Condition::Lemma, Some(name)) => RuleStatus::Proved,
                Status::Holds => RuleStatus::Checked { size: self.bounds.lemma },
                Status::Undecided => RuleStatus::Open,
                Status::Fails => RuleStatus::Refuted,
                Status::Skipped => return None,
            });
        }
        let uses = self.coverage.iter().filter(|it| it.rule == name).map(|it| it.uses).max()?;
        self.claims().find(|claim| claim.2 != Status::Skipped)?;
        let obligations = self.proof.iter().flat_map(|proof| &proof.obligations);
        let mut own = obligations.filter(|it| is_named(&it.rule)).peekable();
        let is_proved = own.peek().is_some() && own.all(|it| it.standing == Standing::Proved);
        let is_enumerated = self.proof.as_ref().is_none_or(|proof| !proof.required)
            && self.doubts.is_empty()
            && uses > 0;
        Some(match self.checked_size() {
            _ if is_proved || self.is_all_proved() => RuleStatus::Proved,
            size @ 1.. if is_enumerated => RuleStatus::Checked { size },
            _ => RuleStatus::Open,
        })
    }

    /// How far the conditions were enumerated, or the lemmas if no condition is asked for.
    pub(crate) fn checked_size(&self) -> u32 {
        if !self.asks_conditions() {
            self.checked_lemma_size()
        } else if self.stopped.is_some() || self.proof.is_some() {
            self.completed_size.min(self.bounds.size)
        } else {
            self.bounds.size
        }
    }

    pub(crate) fn checked_lemma_size(&self) -> u32 {
        let completed = self.completed_lemma_size.unwrap_or(self.completed_size);
        self.stopped.map_or(u32::MAX, |_| completed).min(self.bounds.lemma)
    }

    pub(crate) fn asks_conditions(&self) -> bool {
        self.conditions.values().any(|&status| status != Status::Skipped)
    }
}
