//! Under which values of the `given` parameter a check runs: listed ones, or those made on demand.

use super::Check;
use super::subject::Subject;
use super::sweep::Sweep;
use super::tally::Tally;
use crate::budget::Cuts;
use crate::outcome::{Progress, TableSearch};
use crate::prepare::GivenTerm;
use crate::spec::Diagnostic;
use crate::term::Origin;

/// Up to this many values, checking every program under each is the faster way.
const MOST_LISTED: usize = 64;
/// Demand tries every length of a list that fits the bound, so the bound must be one that can be met.
const LARGEST_ON_DEMAND: u32 = 100;

/// The examples, then synthesised values.
#[derive(Default)]
pub struct Givens {
    pub values: Vec<GivenTerm>,
    pub examples: usize,
    /// Whether they are all that there are within the bound.
    is_complete: bool,
    pub on_demand: bool,
    /// What the search for them used and met.
    pub setup: Tally,
}

impl Givens {
    /// A lemma speaks of the examples alone if it names their constants.
    fn listed(&self, about_examples: bool) -> &[GivenTerm] {
        if about_examples { &self.values[..self.examples] } else { &self.values }
    }
}

/// Demand gains by the entries and elements that a program leaves unread, and costs more for each that it reads.
fn demand_pays(has_sets: bool, listed: &[GivenTerm]) -> bool {
    let has_several = listed.iter().filter(|value| value.entries() > 1).count();
    listed.len() > MOST_LISTED && (has_sets || 2 * has_several > listed.len())
}

impl Check<'_> {
    pub(super) fn find_givens(&mut self) -> Result<(), Vec<Diagnostic>> {
        let mut solver = self.prepared.solver();
        self.givens.values = self.prepared.examples(&mut solver)?;
        self.givens.examples = self.givens.values.len();
        self.givens.setup.add_uses(solver.coverage.uses());
        let layout = self.prepared.program.layout.as_ref();
        let layout = layout.filter(|_| self.prepared.bounds.given <= LARGEST_ON_DEMAND);
        self.givens.on_demand = match (layout, self.options.tables) {
            (Some(layout), TableSearch::Auto) if self.prepared.bounds.parts.is_none() => {
                self.list_givens(|listed| demand_pays(!layout.sets.is_empty(), listed))
            }
            // Listing would make the values with too many parts too, only to drop them.
            (Some(_), TableSearch::Auto | TableSearch::Demand) => self.prepared.bounds.given > 0,
            _ => self.list_givens(|_| false),
        };
        Ok(())
    }

    /// Lists size after size, and says whether it has come to `enough`.
    fn list_givens(&mut self, enough: impl Fn(&[GivenTerm]) -> bool) -> bool {
        self.givens.values.truncate(self.givens.examples);
        for size in self.prepared.given_sizes() {
            if self.halted() {
                return false;
            }
            let report = |done, total| {
                (self.progress)(Progress { stage: format!("given {size}"), done, total })
            };
            for part in self.prepared.synthesise(size, &report) {
                self.givens.values.extend(part.values);
                self.givens.setup.cuts |= part.cuts;
                self.givens.setup.incomplete |= part.incomplete;
                self.givens.setup.add_uses(&part.uses);
            }
            if enough(&self.givens.values[self.givens.examples..]) {
                return true;
            }
        }
        self.givens.is_complete = true;
        false
    }

    fn is_about_examples(&self, subject: Subject) -> bool {
        matches!(subject, Subject::Lemma(at) if self.prepared.lemmas[at].about_examples)
    }

    pub(super) fn givens_for(&self, subject: Subject) -> &[GivenTerm] {
        self.givens.listed(self.is_about_examples(subject))
    }

    /// Checks one size of the subject of `tallies[at]` under all values.
    pub(super) fn sweep_givens(&mut self, at: usize, size: u32) -> Tally {
        let subject = self.tallies[at].0;
        if !self.givens.on_demand || self.is_about_examples(subject) {
            return self.with_sweep(at, size, |sweep| sweep.run(self.givens_for(subject)));
        }
        let examples = self.with_sweep(at, size, |sweep| sweep.run(self.givens.listed(true)));
        if examples.findings.keys().any(|&blame| self.is_final(blame)) {
            return examples;
        }
        let tally = self.with_sweep(at, size, |sweep| sweep.run_on_demand());
        let is_void = tally.cuts.any(Cuts::WHOLE) && !self.halted();
        examples.merge(if is_void { self.sweep_every_given(at, size) } else { tally })
    }

    /// For rules that need the whole parameter after all. Other shards may not have come upon that
    /// need, so this one leaves them nothing.
    fn sweep_every_given(&mut self, at: usize, size: u32) -> Tally {
        if !self.givens.is_complete {
            self.list_givens(|_| false);
        }
        let mut tally = self.with_sweep(at, size, |sweep| {
            Sweep { shard: None, ..sweep }.run(&self.givens.values[self.givens.examples..])
        });
        // Whatever fails under an example at this size comes first.
        tally.findings.values_mut().for_each(|it| it.order.insert(0, super::demand::FIRST_ORDER));
        let mut solver = self.prepared.solver();
        for given in &self.givens.values[self.givens.examples..] {
            solver.reset();
            let value = given.install(&mut solver);
            tally.tables.insert(solver.store.digest(value, Origin::Given), || given.clone());
        }
        tally
    }

    /// Gives sampling some of the values that demand has made.
    pub(super) fn list_specimens(&mut self) {
        let tallies = self.tallies.iter().filter(|_| !self.givens.is_complete);
        let specimens = tallies.flat_map(|(_, tally)| tally.tables.specimens.values().cloned());
        self.givens.values.extend(specimens);
    }
}
