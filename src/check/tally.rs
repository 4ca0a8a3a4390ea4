//! What a part of a check has counted and found. Tallies merge in any order to the same.

use std::collections::{BTreeMap, BTreeSet};

use super::checker::Finding;
use super::conditions::Blame;
use crate::budget::Cuts;
use crate::prepare::GivenTerm;
use crate::solve::Coverage;

/// A lane whose searches run away this often stops: the check is undecided either way.
const MOST_RUNAWAYS: u32 = 3;
const MOST_SPECIMENS: usize = 1024;

/// A finding, and its place in the enumeration.
#[derive(Clone)]
pub struct Placed {
    pub size: u32,
    pub order: Vec<u64>,
    pub finding: Finding,
}

#[derive(Clone, Default)]
pub struct Tally {
    pub counted: u64,
    /// Those of them that did not run out of fuel.
    pub settled: u64,
    pub cut_off: u64,
    pub runaways: u32,
    /// The first program that stalled, by its size and its place in the enumeration.
    pub stall: Option<((u32, u64, u64), String)>,

    pub cuts: Cuts,
    /// Whether the generator left some terms out.
    pub incomplete: bool,
    /// Whether it skipped some that cannot be a smallest counterexample.
    pub lazy: bool,
    pub uses: Vec<u64>,
    pub cut_negations: BTreeSet<String>,
    pub findings: BTreeMap<Blame, Placed>,
    pub tables: Tables,
}

/// The values of the parameter that were made on demand, up to renaming.
#[derive(Clone, Default)]
pub struct Tables {
    pub digests: BTreeSet<u64>,
    /// Those with the least digests, for sampling.
    pub specimens: BTreeMap<u64, GivenTerm>,
}

impl Tables {
    pub fn insert(&mut self, digest: u64, value: impl FnOnce() -> GivenTerm) {
        if self.digests.insert(digest) {
            self.keep(digest, value());
        }
    }

    fn keep(&mut self, digest: u64, value: GivenTerm) {
        self.specimens.entry(digest).or_insert(value);
        if self.specimens.len() > MOST_SPECIMENS {
            self.specimens.pop_last();
        }
    }
}

impl Tally {
    /// For one program or lemma instance, which `counts` if it has an index or meets the premises.
    pub fn add_outcome(&mut self, counts: bool, cuts: Cuts) {
        self.counted += u64::from(counts);
        self.settled += u64::from(counts && !cuts.any(Cuts::FUEL));
        self.cut_off += u64::from(cuts.any(Cuts::FUEL));
        // Once evaluation has run out of fuel, the steps that it burnt are no further news.
        let ran_away = cuts.any(Cuts::EXHAUSTED) && !cuts.any(Cuts::FUEL);
        self.cuts |= if ran_away { cuts } else { cuts.without(Cuts::EXHAUSTED) };
        self.runaways += u32::from(ran_away);
    }

    pub fn has_run_away(&self) -> bool {
        self.runaways > MOST_RUNAWAYS
    }

    pub fn add_coverage(&mut self, coverage: &Coverage) {
        self.add_uses(coverage.uses());
        self.cut_negations.extend(coverage.cut_negations.iter().cloned());
    }

    pub fn add_uses(&mut self, uses: &[u64]) {
        self.uses.resize(self.uses.len().max(uses.len()), 0);
        self.uses.iter_mut().zip(uses).for_each(|(sum, uses)| *sum += uses);
    }

    pub fn add_finding(&mut self, placed: Placed) {
        let blame = placed.finding.failure.blame;
        let is_less = |known: &Placed| (placed.size, &placed.order) < (known.size, &known.order);
        if self.findings.get(&blame).is_none_or(is_less) {
            self.findings.insert(blame, placed);
        }
    }

    pub fn merge(mut self, other: Tally) -> Tally {
        self.counted += other.counted;
        self.settled += other.settled;
        self.cut_off += other.cut_off;
        self.cuts |= other.cuts;
        self.stall = self.stall.into_iter().chain(other.stall).min();
        self.incomplete |= other.incomplete;
        self.lazy |= other.lazy;
        self.add_uses(&other.uses);
        self.cut_negations.extend(other.cut_negations);
        other.findings.into_values().for_each(|placed| self.add_finding(placed));
        self.tables.digests.extend(other.tables.digests);
        other.tables.specimens.into_iter().for_each(|(digest, it)| self.tables.keep(digest, it));
        self
    }
}
