//! Patterns that bind. Their names are made with the node, as those of other binders are, and the
//! pattern must then have just those, first met in that order. It may repeat them.

use itertools::Itertools;
use smallvec::SmallVec;

use super::generator::{Generator, Place};
use crate::solve::Solver;
use crate::spec::{ProductionId, SortId};
use crate::term::{Head, Name, Origin, Signature};

/// The sorts of the names that a slot binds, if it is a pattern.
pub(super) fn sorts_of(
    signature: &Signature,
    id: ProductionId,
    slot: usize,
) -> SmallVec<[SortId; 1]> {
    signature.pattern_sorts(id, slot).unique().collect()
}

impl Generator {
    /// The names that may stand here, if the place is in a pattern that binds their sort.
    pub(super) fn pattern_names(
        &self,
        place: Place,
        sort: SortId,
    ) -> Option<impl Iterator<Item = Name>> {
        let pattern =
            &self.patterns[place.pattern.filter(|&at| self.patterns[at].sorts.contains(&sort))?];
        let written = &self.tokens[pattern.start..];
        let own = pattern.names.iter().copied().filter(move |it| it.sort() == sort);
        let met = own
            .clone()
            .take_while(|&name| written.iter().any(|it| it.head == Head::Name(name)))
            .count();
        // Its own binders come later, and so have higher numbers.
        let last = pattern.names.last().map(|it| it.number);
        let inner = self.names_at(place).filter(move |it| {
            it.sort() == sort
                && it.origin == Origin::Fresh
                && last.is_none_or(|last| it.number > last)
        });
        Some(own.take(met + 1).chain(inner))
    }

    pub(super) fn has_its_names(&self, solver: &mut Solver, at: usize) -> bool {
        let pattern = &self.patterns[at];
        let term = solver.store.assemble(&self.tokens[pattern.start..])[0];
        pattern.sorts.iter().all(|&sort| {
            let found = solver.store.free_names_of(term, |it| it == sort);
            let wanted = pattern.names.iter().copied().filter(|it| it.sort() == sort);
            found.into_iter().filter_map(|it| solver.store.as_name(it)).eq(wanted)
        })
    }
}
