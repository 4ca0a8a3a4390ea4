//! `x fresh`. The name that is picked depends on the rule instance alone, so that running the rule
//! again for its next premise picks the same.

use crate::solve::program::Fresh;
use crate::solve::run::Step;
use crate::solve::{Cuts, Flow, Frame, Mode, NEXT, Solver, Then};
use crate::spec::SortId;
use crate::term::{Origin, Term};

impl<'p> Solver<'p> {
    pub(super) fn name_sort(&self, variable: Term) -> Option<SortId> {
        self.store.signature.info(self.class_of(variable)).name_sorts.first().copied()
    }

    /// The free names in the terms, and in the members of those that are families.
    pub(super) fn names_around(&mut self, terms: impl Iterator<Item = Term>) -> Vec<Term> {
        let mut names = Vec::new();
        for value in self.contents(terms) {
            let value = self.resolve(value);
            self.store.free_names(value, &mut names);
        }
        names
    }

    fn names_to_avoid(&mut self, fresh: &Fresh, frame: Frame) -> Vec<Term> {
        let mut names = self.names_around(fresh.avoid.iter().map(|&cell| frame.variable(cell)));
        names.extend(&self.known_names);
        names
    }

    /// Whether only a completion of the parameter can tell if the name is among the `known_names`.
    fn may_be_in_partial(&self, name: Term) -> bool {
        self.is_partial() && self.store.as_name(name).is_some_and(|it| it.origin == Origin::Given)
    }

    pub(in crate::solve) fn fresh(&mut self, fresh: &Fresh, frame: Frame) -> Step {
        let name = self.build(fresh.name, frame);
        match (name.is_node(), self.effort.mode) {
            (true, Mode::Exact) if self.may_be_in_partial(name) => {
                self.cuts |= Cuts::WHOLE;
                Step::Fails
            }
            (true, Mode::Exact) => Step::holds_if(
                self.store.as_name(name).is_some()
                    && !self.names_to_avoid(fresh, frame).contains(&name),
            ),
            (false, Mode::Exact | Mode::Optimistic) => Step::Branches,
            // A hole may yet be filled with any name.
            _ => {
                self.cuts |= Cuts::HOLE;
                Step::Waits([Term::NONE; 2])
            }
        }
    }

    /// Tries each name that only the known outputs have, and then a new one.
    pub(in crate::solve) fn each_fresh(
        &mut self,
        fresh: &Fresh,
        frame: Frame,
        then: Then<'_, 'p>,
    ) -> Flow {
        let name = self.build(fresh.name, frame);
        let Some(sort) = self.name_sort(name) else { return NEXT };
        let outputs = self.build_all(&fresh.outputs, frame);
        let mut candidates = self.names_around(outputs.into_iter());
        if !candidates.is_empty() {
            let inputs = self.build_all(&fresh.inputs, frame);
            let old =
                [self.names_around(inputs.into_iter()), self.names_to_avoid(fresh, frame)].concat();
            candidates.retain(|candidate| !old.contains(candidate));
            if candidates.iter().any(|&candidate| self.may_be_in_partial(candidate)) {
                self.cuts |= Cuts::WHOLE;
            }
        }
        let taken = self.names_around(frame.variables());
        candidates.push(self.store.unused_name(sort, Origin::Picked, |_, it| taken.contains(&it)));
        candidates.into_iter().try_for_each(|candidate| self.try_equal(name, candidate, then))
    }
}
