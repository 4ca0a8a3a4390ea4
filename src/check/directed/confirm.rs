//! From a failure that the search has hit to a counterexample that may be reported.

use itertools::Itertools;

use super::{Drawn, Hit, Search, USUAL, candidate};
use crate::check::counterexample::{self, Explained};
use crate::check::shrink::{Sample, shrink};
use crate::check::tally::Placed;
use crate::outcome::{Consequence, Counterexample, Options};
use crate::prepare::Prepared;

const STEPS_TO_SHRINK: u64 = 3_000_000;

impl Search<'_> {
    pub(super) fn confirm_hits(&mut self) {
        let mut hits = std::mem::take(&mut self.so_far.hits).into_iter().collect_vec();
        hits.sort_by_key(|(_, hit)| hit.rank());
        for (blame, hit) in hits {
            let (confirmed, steps) = self.confirm(hit);
            self.so_far.steps += steps;
            let Some(Explained { found, uses }) = confirmed else {
                *self.rejections.entry(blame).or_default() += 1;
                continue;
            };
            self.so_far.used.add_uses(&uses);
            self.found.insert(blame, found);
            if self.check.is_final(blame) {
                return;
            }
        }
    }

    /// Shrinks it and gives it to the kernel. Also returns the steps of that.
    fn confirm(&self, hit: Hit) -> (Option<Explained>, u64) {
        let Hit { drawn: Drawn { subject, example, tokens, .. }, is_raised, size, finding } = hit;
        let blame = finding.failure.blame;
        let mut checker = self.checker(is_raised, example);
        checker.ration(STEPS_TO_SHRINK as i64 / 16, USUAL.1);
        let sample = Sample { tokens, ascending: Vec::new() };
        let placed = Placed { size, order: vec![counterexample::DIRECTED], finding };
        let (sample, placed) =
            shrink(self.check.prepared, &mut checker, subject, sample, placed, STEPS_TO_SHRINK);
        // With all its steps and fuel, and at the spec's own index bound if that will do.
        let in_full = |is_raised| {
            let mut checker = self.checker(is_raised, example);
            let mut verdict = checker.check(subject, &candidate(&sample.tokens), &|it| it == blame);
            Some((is_raised, verdict.findings.pop()?))
        };
        let Some((is_raised, finding)) =
            in_full(false).or_else(|| in_full(is_raised.then_some(true)?))
        else {
            return (None, checker.spent());
        };
        let (prepared, placed) = (self.prepared(is_raised), Placed { finding, ..placed });
        let options = Options {
            plain: true,
            index: Some(prepared.bounds.index),
            ..self.check.options.clone()
        };
        let plain = Prepared::new(prepared.spec, &options, None, None);
        let found = counterexample::explain(prepared, &plain, placed).ok().map(|mut explained| {
            explained.found.detail.raised_index = is_raised.then_some(prepared.bounds.index);
            explained
        });
        (
            found.filter(|it| self.is_beyond_doubt(&it.found) && !self.check.halted()),
            checker.spent(),
        )
    }

    /// A large program may need large guesses, so that no bounded guess gives it a type says little.
    /// That counts only within the bounds, where a check says so too, or if the program is stuck.
    fn is_beyond_doubt(&self, found: &Counterexample) -> bool {
        found.certain
            || found.has_size_within(self.check.prepared.bounds)
            || found.detail.consequence == Some(Consequence::GoesWrong)
    }
}
