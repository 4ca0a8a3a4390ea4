//! `x fresh`. The name that is picked depends on the rule instance alone, so that running the rule
//! again for its next premise picks the same.

use itertools::Itertools;

use crate::bindings::{Constraint, Frame, Theories};
use crate::budget::Cuts;
use crate::program::Fresh;
use crate::solve::run::Step;
use crate::solve::{Flow, Mode, NEXT, Solver, Then};
use crate::spec::SortId;
use crate::term::{Flags, Origin, Term, with_stack};

impl<'p> Solver<'p> {
    pub(in crate::solve) fn name_sort(&self, variable: Term) -> Option<SortId> {
        self.store.signature.info(self.class_of(variable)).name_sorts.first().copied()
    }

    /// The free names in the terms, and in the members of those that are families.
    pub(in crate::solve) fn names_around(
        &mut self,
        terms: impl Iterator<Item = Term>,
    ) -> Vec<Term> {
        let mut names = Vec::new();
        for value in self.bindings.contents(terms) {
            let value = self.resolve(value);
            self.store.free_names(value, &mut names);
        }
        names
    }

    /// The names that the current question knows: the free ones, and the binders of what is unknown.
    pub(in crate::solve) fn names_in_use(&mut self) -> Vec<Term> {
        let mut names = Vec::new();
        let cells = self.bindings.values_since(self.question.bindings);
        let values: Vec<Term> =
            cells.chain([self.question.context]).filter(|it| it.is_node()).unique().collect();
        for value in values {
            let value = self.resolve(value);
            self.store.free_names(value, &mut names);
            self.binders_of_unknowns(value, &mut names);
        }
        names
    }

    pub(in crate::solve) fn binders_of_unknowns(&self, term: Term, names: &mut Vec<Term>) {
        let is_open = |term| self.store.has(term, Flags::VARIABLE | Flags::PARAMETER);
        if !is_open(term) || !self.store.has(term, Flags::BINDER) {
            return;
        }
        for (at, &child) in self.store.children(term).iter().enumerate().filter(|it| is_open(*it.1))
        {
            for name in self.store.bound_in(term, at) {
                names.extend((name.is_node() && !names.contains(&name)).then_some(name));
            }
            with_stack(|| self.binders_of_unknowns(child, names));
        }
    }

    fn names_to_avoid(&mut self, fresh: &Fresh, frame: Frame) -> Vec<Term> {
        let mut names = self.names_around(fresh.avoid.iter().map(|&cell| frame.variable(cell)));
        names.extend(self.given.known_names());
        names
    }

    /// Whether only a completion of the parameter can tell if the name is among the `known_names`.
    pub(super) fn may_be_in_partial(&self, name: Term) -> bool {
        self.given.is_partial()
            && self.store.as_name(name).is_some_and(|it| it.origin == Origin::Given)
    }

    pub(in crate::solve) fn fresh(&mut self, fresh: &Fresh, frame: Frame) -> Step {
        let name = self.build(fresh.name, frame);
        match (name.is_node(), self.effort.mode) {
            (true, Mode::Exact) if self.may_be_in_partial(name) => {
                self.budget.cut(Cuts::WHOLE);
                Step::Fails
            }
            (true, Mode::Exact) => Step::holds_if(
                self.store.as_name(name).is_some()
                    && !self.names_to_avoid(fresh, frame).contains(&name),
            ),
            (false, Mode::Exact | Mode::Optimistic) => Step::Branches,
            // A hole may yet be filled with any name.
            _ => {
                self.budget.cut(Cuts::HOLE);
                Step::Waits([Term::NONE; 2])
            }
        }
    }

    /// Tries each name that only the known outputs or the callers have, and then a new one.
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
        let mut taken = self.names_around(frame.variables());
        if fresh.escapes {
            let mut others = self.names_in_use();
            others.retain(|name| !taken.contains(name));
            candidates.extend(&others);
            taken.extend(others);
        }
        if !candidates.is_empty() {
            let inputs = self.build_all(&fresh.inputs, frame);
            let old =
                [self.names_around(inputs.into_iter()), self.names_to_avoid(fresh, frame)].concat();
            candidates.retain(|candidate| !old.contains(candidate));
            if candidates.iter().any(|&candidate| self.may_be_in_partial(candidate)) {
                self.budget.cut(Cuts::WHOLE);
            }
        }
        candidates.push(self.store.unused_name(sort, Origin::Picked, |_, it| taken.contains(&it)));
        // What is still unknown in the inputs must not come to mention a name that a caller can see.
        let inputs = self.build_all(if fresh.escapes { &fresh.inputs } else { &[] }, frame);
        for unknown in self.variables_in(&inputs) {
            if self.store.signature.can_mention(self.class_of(unknown), self.class_of(name)) {
                self.post(Constraint::Apart, name, unknown);
            }
        }
        candidates.into_iter().try_for_each(|candidate| self.try_equal(name, candidate, then))
    }
}
