//! The specimens that are worth changing: for each trait, one of the smallest that have it.
//!
//! This is MAP-Elites (Mouret and Clune), with the short runs of rules that a check has used as traits.

use std::hash::BuildHasher;
use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::spec::RuleId;
use crate::term::Token;

/// Terms that were checked, and how that went.
pub struct Specimen<'a> {
    pub tokens: &'a [Token],
    /// Whether they have an index, or meet the premises of the lemma.
    pub counts: bool,
    /// The rules that the check has used, in order.
    pub trail: &'a [RuleId],
}

#[derive(Clone)]
struct Niche {
    holder: Arc<[Token]>,
    counts: bool,
    /// How many specimens have had the trait.
    visits: u32,
}

#[derive(Clone, Default)]
pub struct Population {
    niches: IndexMap<u64, Niche, FxBuildHasher>,
}

const MOST_NICHES: usize = 20_000;
const LONGEST_RUN: usize = 2;
const MOST_RIVALS: usize = 4;
/// Now and then a holder gives way to a specimen with this many tokens more. The very smallest are too alike.
const DRIFT: usize = 2;

impl Population {
    /// How many traits it has seen.
    pub fn variety(&self) -> usize {
        self.niches.len()
    }

    pub fn offer(&mut self, Specimen { tokens, counts, trail }: Specimen) {
        let longest = if counts { LONGEST_RUN } else { 1 };
        let runs = (1..=longest).flat_map(|length| trail.windows(length));
        let mut traits: Vec<u64> = runs.map(|run| FxBuildHasher.hash_one((run, counts))).collect();
        traits.sort_unstable();
        let mut shared: Option<Arc<[Token]>> = None;
        let mut holder = || shared.get_or_insert_with(|| tokens.into()).clone();
        for same in traits.chunk_by(|left, right| left == right) {
            // To use a run twice is another trait than to use it once.
            let key = same[0].wrapping_add(u64::from(same.len() > 1));
            if let Some(niche) = self.niches.get_mut(&key) {
                niche.visits += 1;
                if tokens.len() <= niche.holder.len() + DRIFT * usize::from(niche.visits % 4 == 0) {
                    niche.holder = holder();
                }
            } else if self.niches.len() < MOST_NICHES {
                self.niches.insert(key, Niche { holder: holder(), counts, visits: 1 });
            }
        }
    }

    /// Mostly one that counts and has a rare trait.
    pub fn pick(&self, random: &mut fastrand::Rng) -> Option<&Arc<[Token]>> {
        let rivals = random.usize(1..=MOST_RIVALS);
        let rivals = (0..rivals).filter_map(|_| random.choice(0..self.niches.len()));
        let best = rivals.map(|at| &self.niches[at]).min_by_key(|it| (!it.counts, it.visits));
        best.map(|it| &it.holder)
    }

    /// Takes in what has become of some copies of it.
    pub fn merge(&mut self, copies: Vec<Population>) {
        let before: Vec<u32> = self.niches.values().map(|it| it.visits).collect();
        for (at, (key, niche)) in
            copies.into_iter().flat_map(|it| it.niches.into_iter().enumerate())
        {
            let visits = niche.visits - before.get(at).unwrap_or(&0);
            if let Some(own) = self.niches.get_mut(&key) {
                own.visits += visits;
                if visits > 0 && niche.holder.len() <= own.holder.len() + DRIFT {
                    own.holder = niche.holder;
                }
            } else if self.niches.len() < MOST_NICHES {
                self.niches.insert(key, niche);
            }
        }
    }
}
