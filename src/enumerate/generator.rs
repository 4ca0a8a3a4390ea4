//! A term in the making: its tokens so far, its names, and the holes that are left.

use super::infinite::InfiniteTerms;
use super::pruning::Patience;
use crate::bindings::Frame;
use crate::solve::Solver;
use crate::spec::SortId;
use crate::term::{Class, Head, Name, Origin, Signature, SlotInfo, Term, Terms, Token, UNBOUNDED};

/// The choices that lead to a part of the enumeration, by their positions.
pub type Prefix = Vec<u32>;

/// Terms that the premises have not ruled out.
pub struct Candidate<'a> {
    /// One term for each root.
    pub tokens: &'a [Token],
    /// Pairs of symbols that are keys of one map, the lesser first.
    pub ascending: &'a [(Head, Head)],
    /// Whether the premises are known to hold, for every value of the symbols.
    pub certain: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Place {
    pub slot: SlotInfo,
    /// Whether it is a list element or map value, which counts even if it is an empty map.
    pub at_least_one: bool,
    /// Whether an infinite term may start here; inside one, the whole is already a graph.
    pub starts_cyclic: bool,
    /// The innermost visible binder, as a position in `binders`.
    pub scope: Option<usize>,
    /// The pattern that it is part of, as a position in `patterns`.
    pub pattern: Option<usize>,
}

/// A slot whose names are all binders.
pub(super) struct BindingPattern {
    pub sorts: smallvec::SmallVec<[SortId; 1]>,
    pub names: smallvec::SmallVec<[Name; 2]>,
    /// Its first token.
    pub start: usize,
}

#[derive(Clone, Copy)]
pub(super) enum Work {
    Fill(Term, Place),
    Write(Token),
    /// The value of this entry of the map at that token is complete, and its key could change
    /// places with the one before.
    Rank {
        map: usize,
        entry: usize,
    },
    /// So many elements of the set at that token are complete, and the last must be the greatest.
    Ascend {
        set: usize,
        count: usize,
    },
    /// That set is complete, and the premises may see it.
    Seal {
        set: usize,
        variable: Term,
    },
    /// This one of the `patterns` starts at the next token, or has just ended.
    Open(usize),
    Close(usize),
}

/// Work, with the least and most size of it and of all that comes after.
#[derive(Clone, Copy)]
pub(super) struct Pending {
    pub(super) work: Work,
    pub(super) least: u32,
    pub(super) most: u32,
}

/// Configurations that cannot be a smallest counterexample, and need not be completed.
#[derive(Clone, Copy, Default)]
pub struct Skips {
    /// Large ones that are values whatever their remaining holes hold.
    pub values: bool,
    /// Those whose first root is a map with a key that the second does not mention.
    pub unused_entries: bool,
}

#[derive(Default)]
pub struct Generator {
    /// The names that may occur without being introduced.
    pub known: Vec<Name>,
    /// And those that may in a space that `meets_private_names`.
    pub private: Vec<Name>,
    pub(super) meets_private_names: bool,
    /// The sorts whose names are not chosen: a skolem stands for each.
    pub open_sorts: Vec<SortId>,
    /// Whether the terms are values of the `given` parameter.
    pub(super) of_given: bool,
    /// Whether some terms of the size were left out.
    pub incomplete: bool,
    pub skips: Skips,
    /// Whether that has left something out.
    pub skipped: bool,
    /// It stops once its solver has spent so many steps.
    pub most_steps: Option<u64>,
    pub(super) patience: Patience,
    pub(super) patience_with_holes: Patience,
    /// Of the premises.
    pub(super) frame: Frame,
    pub(super) infinite: InfiniteTerms,
    pub(super) pending: Vec<Pending>,
    pub(super) tokens: Vec<Token>,
    /// Each bound name, and the one outside it.
    pub(super) binders: Vec<(Name, Option<usize>)>,
    pub(super) free: Vec<Name>,
    pub(super) patterns: Vec<BindingPattern>,
    /// For each symbol, the variable that the premises see; `Term::NONE` if they see none.
    pub(super) numerals: Vec<(Term, Class)>,
    pub(super) ascending: Vec<(Head, Head)>,
    pub(super) ties: u32,
    pub(super) roots: Terms,
    pub(super) path: Prefix,
}

impl Generator {
    pub fn new(of_given: bool) -> Self {
        Generator { of_given, meets_private_names: true, ..Generator::default() }
    }

    pub(super) fn origin(&self) -> Origin {
        if self.of_given { Origin::Given } else { Origin::Free }
    }

    pub(super) fn new_name(&self, sort: SortId, skip: u32) -> Name {
        let used = self.free.iter().filter(|name| name.sort() == sort).count() as u32;
        Name::new(sort, self.origin(), used + skip)
    }

    pub(super) fn names_at(&self, place: Place) -> impl Iterator<Item = Name> {
        let bound = std::iter::successors(place.scope, |&at| self.binders[at].1);
        let private = self.private.iter().filter(|_| self.meets_private_names);
        let free = self.known.iter().chain(private).chain(&self.free).copied();
        bound.map(|at| self.binders[at].0).chain(free)
    }

    /// Puts work before all that is pending, in the order given.
    pub(super) fn schedule(&mut self, solver: &Solver, work: &[Work]) {
        for &work in work.iter().rev() {
            let (least, most) = match work {
                Work::Fill(_, place) if place.at_least_one => {
                    element_sizes(&solver.store.signature, place.slot.sort)
                }
                Work::Fill(_, place) => solver.store.signature.slot_sizes(place.slot),
                _ => (0, 0),
            };
            let after = self.pending.last().map_or((0, 0), |next| (next.least, next.most));
            let (least, most) = ((least + after.0).min(UNBOUNDED), (most + after.1).min(UNBOUNDED));
            self.pending.push(Pending { work, least, most });
        }
    }
}

/// The least and most size of a list element or map value.
pub fn element_sizes(signature: &Signature, sort: SortId) -> (u32, u32) {
    let info = signature.sort(sort);
    (info.least_size.max(1), info.most_size.max(1))
}
