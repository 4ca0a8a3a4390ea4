//! The index bound on what a loop of rules may make up.
//!
//! A derivation that reads an unfinished table could go round for ever, building `T /\ T` from `T`.
//! Its answer is kept only if each type in it is within the bound, or no larger than in the answer
//! that it was made from. What descending rules build is never limited.

use smallvec::SmallVec;

use super::table::TableId;
use super::{Cuts, Solver};
use crate::term::{Flags, Head, Store, Term, Terms, with_stack};

pub(super) type Sizes = SmallVec<[u32; 4]>;

/// A whole type, or other term, of a table's key that has unknown parts.
pub(super) struct Region {
    size: u32,
    /// Each occurrence of one of the key's parameters.
    parameters: SmallVec<[u32; 4]>,
}

impl Region {
    fn size_with(&self, sizes: &[u32]) -> u32 {
        let values = self.parameters.iter().map(|&at| sizes[at as usize]);
        values.fold(self.size, u32::saturating_add).saturating_sub(self.parameters.len() as u32)
    }
}

/// The largest subterms that are of the sort of a parameter inside them.
pub(super) fn regions(store: &mut Store, term: Term, found: &mut Vec<Region>) {
    if !store.has(term, Flags::PARAMETER) {
        return;
    }
    let mut parameters = Terms::new();
    store.rewrite_leaves(term, Flags::PARAMETER, &mut |_, parameter| {
        parameters.push(parameter);
        parameter
    });
    let is_own_sort = |parameter: &Term| match store.head_of(term) {
        Some(Head::Node(_) | Head::Rec) => {
            store.signature.admits(parameter.class(), store.tag(term))
        }
        head => head.is_none(),
    };
    if parameters.iter().any(is_own_sort) {
        let parameters = parameters.iter().map(|parameter| parameter.position()).collect();
        return found.push(Region { size: store.size(term), parameters });
    }
    for child in store.copy_children(term) {
        with_stack(|| regions(store, child, found));
    }
}

impl Solver<'_> {
    fn is_in_loop(&self) -> bool {
        self.tables.consumed.len() > self.activation.consumed_floor
    }

    /// Whether the current derivation's answer, whose values have these sizes, is too large to keep.
    pub(super) fn outgrows_loop(&mut self, id: TableId, sizes: &[u32]) -> bool {
        if !self.is_in_loop() {
            return false;
        }
        self.tables.find_regions(id, &mut self.store, self.activation.context);
        let sources = &self.tables.consumed[self.activation.consumed_floor..];
        let outgrows = self.tables.regions(id).iter().any(|region| {
            let allowed = sources.iter().map(|&(table, answer)| {
                let earlier = self.tables.sizes(table, answer);
                if table == id {
                    region.size_with(earlier)
                } else {
                    earlier.iter().copied().fold(region.size, u32::max)
                }
            });
            region.size_with(sizes) > allowed.fold(self.effort.bound, u32::max)
        });
        if outgrows {
            self.cuts |= Cuts::GUESS;
        }
        outgrows
    }

    /// The same, with premises still to come: they can only make it larger.
    pub(super) fn has_outgrown(&mut self) -> bool {
        let Some((id, frame)) = self.activation.table.filter(|_| self.is_in_loop()) else {
            return false;
        };
        let size = |variable| {
            let value = self.resolve(variable);
            self.store.size(value)
        };
        let sizes: Sizes = frame.variables().map(size).collect();
        self.outgrows_loop(id, &sizes)
    }

    /// The limit for a call that a loop makes with what it has found, as transitivity does.
    pub(super) fn outgrows_question(&mut self, arguments: &[Term]) -> bool {
        if !self.is_in_loop() {
            return false;
        }
        let asked = self.store.copy_children(self.activation.context).into_iter();
        let limit = asked.map(|term| self.store.size(term)).fold(self.effort.bound, u32::max);
        arguments.iter().any(|&argument| {
            let argument = self.resolve(argument);
            let is_map = matches!(self.store.head_of(argument), Some(Head::Map(_)));
            !is_map && self.store.size(argument) > limit
        })
    }
}
