//! The judgements that need a whole run: no single shard can make them.

use itertools::Itertools;

use super::{Bounds, Counterexample, RuleUse, SpecReport, Status};
use crate::spec::{Condition, Diagnostic};

/// How many unused rules get a warning of their own.
const MOST_NAMED: usize = 50;
const UNUSED: &str =
    "the check says nothing about it: raise `--size`, or look for a premise that nothing meets";
const MORE_UNUSED: &str = "with `--verbose`, the summary lists every rule with its uses";

impl SpecReport {
    /// Counts the tables, refuses vacuous passes, adds the proof, warns of unused rules, and decides.
    pub(crate) fn conclude(&mut self) {
        let digests = std::mem::take(&mut self.table_digests).into_iter().unique();
        self.tables = self.tables.saturating_add(digests.count() as u64);
        let proof = self.proof.as_ref();
        let (is_required, is_abridged) =
            proof.map_or((false, false), |it| (it.required, it.abridged));
        if !is_required {
            self.doubt_vacuous_claims();
        }
        self.join_proof();
        if self.stopped.is_none() && !is_required && !is_abridged && !self.is_all_proved() {
            self.warn_of_unused_rules();
        }
        self.decide();
    }

    fn doubt_vacuous_claims(&mut self) {
        if let Some(doubt) = self.vacuity() {
            for status in self.conditions.values_mut().filter(|status| **status == Status::Holds) {
                *status = Status::Undecided;
                self.doubts.push(doubt.into());
            }
        }
        for (name, status) in self.lemmas.iter_mut().filter(|it| *it.1 == Status::Holds) {
            let doubt =
                if self.proof.as_ref().is_some_and(|it| it.proves(Condition::Lemma, Some(name))) {
                    continue;
                } else if self.lemma_instances.get(name).is_none_or(|&count| count == 0) {
                    format!("nothing meets the premises of lemma `{name}` within the bounds")
                } else if self.lemma_settled.get(name) == Some(&0) {
                    format!("every instance of lemma `{name}` ran out of fuel: raise `--fuel`")
                } else {
                    continue;
                };
            *status = Status::Undecided;
            self.doubts.push(doubt);
        }
        self.doubts.sort();
        self.doubts.dedup();
    }

    /// Why the absence of a counterexample says nothing about the conditions.
    fn vacuity(&self) -> Option<&'static str> {
        // An older report counts programs and lemma instances together.
        let settled = self.settled.unwrap_or(self.configurations.saturating_sub(self.cut_off));
        // The program itself takes one unit.
        let reaches_no_premise = self.followed == Some(0) || self.bounds.fuel <= 1;
        if self.configurations == 0 {
            Some("no configuration has an index within the bounds")
        } else if settled == 0 {
            Some("every program ran out of fuel: raise `--fuel`")
        } else if settled < self.configurations && reaches_no_premise {
            Some(
                "programs ran out of fuel, and none got through a rule with evaluation premises: raise `--fuel`",
            )
        } else {
            None
        }
    }

    pub(crate) fn unused_rules(&self) -> impl Iterator<Item = &RuleUse> {
        self.coverage.iter().filter(|rule| rule.uses == 0 && !rule.only_negated)
    }

    /// The diagnostics other than those of unused rules, and one warning in place of those.
    pub(crate) fn brief_diagnostics(&self) -> (Vec<Diagnostic>, Option<Diagnostic>) {
        let is_of_unused =
            |it: &Diagnostic| matches!(it.hint.as_deref(), Some(UNUSED | MORE_UNUSED));
        let (unused, others): (Vec<_>, _) =
            self.diagnostics.iter().cloned().partition(is_of_unused);
        let rest = self.unused_rules().skip(1).map(|it| &it.rule).collect_vec();
        let likewise = match rest[..] {
            [] => String::new(),
            [only] => format!(", nor was `{only}`"),
            _ => format!(", nor were {} more that `--verbose` lists", rest.len()),
        };
        let first = unused.into_iter().next();
        (others, first.map(|it| Diagnostic { message: it.message + &likewise, ..it }))
    }

    fn warn_of_unused_rules(&mut self) {
        let mut unused = self.unused_rules();
        let named = unused.by_ref().take(MOST_NAMED).map(|unused| {
            let message = format!("rule `{}` was never used within the bounds", unused.rule);
            Diagnostic::warning(message, unused.location.clone()).with_hint(UNUSED)
        });
        let mut warnings = named.collect_vec();
        if let Some((next, more)) = unused.next().zip(Some(1 + unused.count())) {
            let message = format!("unused rules from here on: {more} more");
            let warning = Diagnostic::warning(message, next.location.clone());
            warnings.push(warning.with_hint(MORE_UNUSED));
        }
        warnings.retain(|warning| !self.diagnostics.contains(warning));
        self.diagnostics.extend(warnings);
    }
}

impl Counterexample {
    /// What it refutes. A report has one counterexample for each.
    pub(crate) fn blame(&self) -> (Condition, Option<&str>, Option<usize>) {
        (self.condition, self.rule.as_deref(), self.premise)
    }

    /// Whether an enumeration to these bounds would come upon it.
    pub(crate) fn is_within(&self, bounds: Bounds) -> bool {
        self.has_size_within(bounds) && self.detail.raised_index.is_none()
    }

    pub(crate) fn has_size_within(&self, bounds: Bounds) -> bool {
        self.size <= if self.condition == Condition::Lemma { bounds.lemma } else { bounds.size }
    }

    /// Leaves what fails and where, without the derivations that show it.
    pub(crate) fn drop_trees(&mut self) {
        self.detail.typing.clear();
        self.detail.attempts.clear();
    }

    /// Reports list counterexamples in this order, and keep the least of those with the same blame.
    pub(crate) fn sort_key(&self) -> impl Ord + '_ {
        (self.size, self.detail.order.as_slice(), self.blame())
    }
}
