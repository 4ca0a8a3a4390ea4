//! Guessing a set: what waiting goals need in it, and further elements up to the index bound.

use super::{Flow, NEXT, Solver, Then};
use crate::bindings::Theories;
use crate::program::Goal;
use crate::spec::SortId;
use crate::term::{Term, Terms};

impl<'p> Solver<'p> {
    /// The known terms that waiting goals ask to be in an unknown set.
    pub(super) fn needed_in(&mut self, set: Term) -> Terms {
        let mut needed = Terms::new();
        for at in self.waiting().collect::<Vec<usize>>() {
            let (goal, frame) = (self.agenda[at].goal, self.agenda[at].frame);
            match *goal {
                Goal::Member { element, among, negated: false }
                    if self.build(among, frame) == set =>
                {
                    let element = self.build(element, frame);
                    needed.extend(self.ground(element));
                }
                Goal::Included(part, whole) if self.build(whole, frame) == set => {
                    let part = self.build(part, frame);
                    if self.store.is_set(part) {
                        needed.extend_from_slice(self.store.children(part));
                    }
                }
                _ => {}
            }
        }
        self.without_repeats(&needed)
    }

    pub(super) fn guess_set(&mut self, variable: Term, then: Then<'_, 'p>) -> Flow {
        let (needed, signature) = (self.needed_in(variable), self.store.signature.clone());
        let sorts: Vec<SortId> = signature.widest_sets(self.class_of(variable)).collect();
        itertools::iproduct!(0..=self.effort.bound, sorts).try_for_each(|(size, sort)| {
            self.each_small_set(sort, size, &mut Terms::new(), &mut |solver, extra| {
                let own = solver.store.set(extra);
                if solver.store.size(own) < size || extra.iter().any(|it| needed.contains(it)) {
                    return NEXT;
                }
                let set = solver.store.set(&[&needed[..], extra].concat());
                solver.try_equal(variable, set, then)
            })
        })
    }

    /// Calls `then` with `chosen`, and with each ascending way to go on within the size.
    pub(super) fn each_small_set(
        &mut self,
        sort: SortId,
        size: u32,
        chosen: &mut Terms,
        then: &mut dyn FnMut(&mut Self, &[Term]) -> Flow,
    ) -> Flow {
        then(self, chosen)?;
        (1..=size).try_for_each(|own| {
            self.attempt(|solver| {
                let variable = solver.variable_of_sort(sort);
                solver.fill_exactly(&[variable], own, &mut |solver| {
                    solver.with_numerals(variable, &mut |solver| {
                        let Ok(element) = solver.ground(variable) else { return NEXT };
                        if chosen
                            .last()
                            .is_some_and(|&last| solver.store.compare(last, element).is_ge())
                        {
                            return NEXT;
                        }
                        chosen.push(element);
                        let flow = solver.each_small_set(sort, size - own, chosen, then);
                        chosen.pop();
                        flow
                    })
                })
            })
        })
    }

    /// A guess leaves its numerals unknown, and an element cannot have such.
    fn with_numerals(&mut self, term: Term, then: Then<'_, 'p>) -> Flow {
        match self.ground(term) {
            Ok(_) => then(self),
            Err(unknown) => self.guess(unknown, &mut |solver| solver.with_numerals(term, then)),
        }
    }
}
