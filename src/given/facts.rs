//! Partial values as sets of facts, each kept once.

use std::hash::BuildHasher;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::holes::{Fillings, Names};
use super::reads::Reads;
use crate::budget::GapId;
use crate::spec::{ProductionId, id};
use crate::term::Term;

id!(PartialId);
id!(
/// A `not` that a derivation has taken to hold. What it says is known to the search alone.
AssumptionId
);

impl PartialId {
    /// For a solver whose parameter is whole, or that has none.
    pub const NONE: PartialId = PartialId(u32::MAX);
}

/// A look-up, with a hole for each part that it leaves open.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Gap {
    pub key: Term,
    pub entry: Term,
    pub reads: Reads,
}

/// The production of an entry; `None` for one that is a name, which is then its only slot.
pub type Shape = Option<ProductionId>;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Fact {
    Entry {
        key: Term,
        shape: Shape,
    },
    /// The value of a slot, or one element if the slot is a set. It may have holes.
    Part {
        key: Term,
        slot: u32,
        value: Term,
    },
    Assumed(AssumptionId),
    /// The look-up has no solutions but those that it had when this was added.
    NoMore(GapId),
}

#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Partial {
    /// Ascending.
    pub facts: SmallVec<[Fact; 12]>,
    /// Those that the facts and the program have introduced.
    pub names: Names,
    /// The least size of a completion, and the most that is allowed.
    pub size: u32,
    pub limit: u32,
    /// How many more parts it may have.
    pub spare_parts: u32,
}

#[derive(Default)]
pub(super) struct Partials {
    all: IndexSet<Partial, FxBuildHasher>,
    /// For each, a bit for each fact: most tests of inclusion end here.
    summaries: Vec<u64>,
    gaps: IndexSet<Gap, FxBuildHasher>,

    pub(super) fillings: Fillings,
}

impl Partial {
    pub fn add(&mut self, fact: Fact) {
        if let Err(at) = self.facts.binary_search(&fact) {
            self.facts.insert(at, fact);
        }
    }

    pub fn room(&self) -> u32 {
        self.limit - self.size
    }

    pub fn entries(&self) -> impl Iterator<Item = (Term, Shape)> {
        self.facts.iter().map_while(|fact| match *fact {
            Fact::Entry { key, shape } => Some((key, shape)),
            _ => None,
        })
    }

    pub fn parts(&self, of: Term, at: usize) -> impl Iterator<Item = Term> {
        self.facts.iter().filter_map(move |fact| match *fact {
            Fact::Part { key, slot, value } if key == of && slot as usize == at => Some(value),
            _ => None,
        })
    }

    pub fn closed(&self) -> impl Iterator<Item = GapId> {
        self.facts.iter().rev().map_while(|fact| match *fact {
            Fact::NoMore(gap) => Some(gap),
            _ => None,
        })
    }
}

impl Partials {
    pub(super) fn get(&self, id: PartialId) -> &Partial {
        &self.all[id.index()]
    }

    pub(super) fn intern(&mut self, partial: Partial) -> PartialId {
        let (at, is_new) = self.all.insert_full(partial);
        if is_new {
            let bits = self.all[at].facts.iter().map(|it| 1 << (FxBuildHasher.hash_one(it) % 64));
            self.summaries.push(bits.fold(0, |all, bit: u64| all | bit));
        }
        PartialId::new(at)
    }

    pub(super) fn changed(
        &mut self,
        id: PartialId,
        change: impl FnOnce(&mut Partial),
    ) -> PartialId {
        let mut partial = self.get(id).clone();
        change(&mut partial);
        self.intern(partial)
    }

    pub(super) fn gap(&self, id: GapId) -> Gap {
        self.gaps[id.index()]
    }

    pub(super) fn intern_gap(&mut self, gap: Gap) -> GapId {
        GapId::new(self.gaps.insert_full(gap).0)
    }

    pub fn count(&self) -> usize {
        self.all.len()
    }

    /// Whether `larger` says all that `smaller` does.
    pub(super) fn includes(&self, larger: PartialId, smaller: PartialId) -> bool {
        if self.summaries[smaller.index()] & !self.summaries[larger.index()] != 0 {
            return false;
        }
        let (larger, smaller) = (self.get(larger), self.get(smaller));
        let mut rest = larger.facts.iter();
        smaller.facts.iter().all(|fact| rest.any(|other| other == fact))
            && larger.names.includes(&smaller.names)
    }
}
