//! The judgements that need a whole run: no single shard can make them.

use itertools::Itertools;

use super::{Counterexample, SpecReport, Status};
use crate::spec::{Condition, Diagnostic};

impl SpecReport {
    /// Counts the tables, refuses vacuous passes, warns of unused rules, and derives the verdict.
    pub(crate) fn conclude(&mut self) {
        let digests = std::mem::take(&mut self.table_digests).into_iter().unique();
        self.tables = self.tables.saturating_add(digests.count() as u64);
        self.doubt_vacuous_claims();
        if self.stopped.is_none() {
            self.warn_of_unused_rules();
        }
        self.decide();
    }

    fn doubt_vacuous_claims(&mut self) {
        if self.configurations == 0 {
            for status in self.conditions.values_mut().filter(|status| **status == Status::Holds) {
                *status = Status::Undecided;
                self.doubts.push("no configuration has an index within the bounds".into());
            }
        }
        for (name, status) in &mut self.lemmas {
            let instances = self.lemma_instances.get(name).copied().unwrap_or(0);
            if *status == Status::Holds && instances == 0 {
                *status = Status::Undecided;
                let doubt =
                    format!("nothing meets the premises of lemma `{name}` within the bounds");
                self.doubts.push(doubt);
            }
        }
        self.doubts.sort();
        self.doubts.dedup();
    }

    fn warn_of_unused_rules(&mut self) {
        for unused in self.coverage.iter().filter(|rule| rule.uses == 0 && !rule.only_negated) {
            let message = format!("rule `{}` was never used within the bounds", unused.rule);
            let warning = Diagnostic::warning(message, unused.location.clone())
                .with_hint("the check says nothing about it: raise `--size`, or look for a premise that nothing meets");
            if !self.diagnostics.contains(&warning) {
                self.diagnostics.push(warning);
            }
        }
    }
}

impl Counterexample {
    /// What it refutes. A report has one counterexample for each.
    pub(crate) fn blame(&self) -> (Condition, Option<&str>, Option<usize>) {
        (self.condition, self.rule.as_deref(), self.premise)
    }

    /// Reports list counterexamples in this order, and keep the least of those with the same blame.
    pub(crate) fn sort_key(&self) -> impl Ord + '_ {
        (self.size, self.detail.order.as_slice(), self.blame())
    }
}
