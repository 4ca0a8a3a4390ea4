//! Honest answers to "is this derivable?" and "is it derivable for every value of the unknowns?".

use super::{Effort, Flow, Guessing, NEXT, STOP, Solver};
use crate::bindings::Theories;
use crate::budget::{Cuts, Truth};
use crate::term::{Tag, Term, Terms};

const LAST_TRY_STEPS: i64 = 300_000;

/// Values for which a goal does not hold.
#[derive(Debug, Clone, Copy)]
pub struct Refutation {
    /// A tuple.
    pub values: Term,
    pub certain: bool,
}

impl Solver<'_> {
    pub fn truth(&mut self, search: impl FnMut(&mut Self) -> Flow) -> Truth {
        let (found, cuts) = self.noting(|solver| solver.finds(search));
        Truth::new(found, cuts)
    }

    /// Like `truth`, for an answer that would make a counterexample.
    pub fn truth_with_retry(&mut self, mut search: impl FnMut(&mut Self) -> Flow) -> Truth {
        let mut truth = self.truth(&mut search);
        if truth == (Truth::No { certain: false }) {
            truth = self.with_effort(self.effort.greater(), |solver| solver.truth(&mut search));
        }
        if truth != (Truth::No { certain: false }) || !self.program.confines {
            return truth;
        }
        // The last try can only add derivations to a finished search, so its being cut off is no doubt.
        let free = Effort { guessing: Guessing::Free, ..self.effort };
        let steps = self.budget.allow(LAST_TRY_STEPS);
        let (flow, _) = self.watching(|solver| solver.with_effort(free, search));
        self.budget.allow(steps);
        if flow.is_break() { Truth::Yes } else { truth }
    }

    /// A rule may need to know whether two labels differ, and still not care what the other unknowns are.
    fn holds_for_all_names(
        &mut self,
        terms: &[Term],
        goal: &mut dyn FnMut(&mut Self) -> Flow,
    ) -> bool {
        let is_name = |&it: &Term| {
            let info = self.store.signature.info(self.class_of(it));
            let is_other =
                !info.productions.is_empty() || info.element.is_some() || info.has_collections();
            !info.name_sorts.is_empty()
                && !is_other
                && !self.store.signature.admits(self.class_of(it), Tag::NATURAL)
        };
        let (names, others): (Terms, Terms) =
            self.variables_in(terms).into_iter().partition(is_name);
        if names.is_empty() || others.is_empty() || !self.program.has_preorders {
            return false;
        }
        let (flow, cuts) = self.watching(|solver| {
            solver.fill_exactly(&names, names.len() as u32, &mut |solver| {
                solver.generalise(terms, 0);
                if solver.finds(&mut *goal) { NEXT } else { STOP }
            })
        });
        let holds = flow.is_continue() && !cuts.any(Cuts::DOUBT);
        self.budget.cut(if holds { cuts } else { Cuts::NONE });
        holds
    }

    /// Seeks values of the unknowns in `terms` at which `goal` finds no solution.
    ///
    /// One proof with arbitrary values covers them all. Failing that they are tried one by one,
    /// since a goal can hold of every value by cases.
    pub fn refute_for_all(
        &mut self,
        terms: &[Term],
        mut goal: impl FnMut(&mut Self) -> Flow,
    ) -> Option<Refutation> {
        let variables = self.variables_in(terms);
        if !variables.is_empty() {
            let (holds, cuts) = self.watching(|solver| {
                solver.attempt(|solver| {
                    solver.generalise(terms, 0);
                    solver.finds(&mut goal)
                })
            });
            if holds {
                self.budget.cut(cuts);
                return None;
            }
        }
        if self.holds_for_all_names(terms, &mut goal) {
            return None;
        }
        let is_numeral = |variable: &Term| self.is_numeric(*variable);
        let guessed: Terms = variables.into_iter().filter(|it| !is_numeral(it)).collect();
        let largest =
            if guessed.is_empty() { 0 } else { guessed.len() as u32 + self.effort.bound + 1 };
        let mut refutation = None;
        let place = [self.question.context];
        let _ = (0..=largest).try_for_each(|size| {
            self.fill_exactly(&guessed, size, &mut |solver| {
                solver.instantiate(terms, &place, &mut |solver| {
                    let Truth::No { certain } = solver.truth_with_retry(&mut goal) else {
                        return NEXT;
                    };
                    let values = solver.store.tuple(terms);
                    refutation =
                        solver.ground(values).ok().map(|values| Refutation { values, certain });
                    STOP
                })
            })
        });
        if !guessed.is_empty() && refutation.is_none() {
            self.budget.cut(Cuts::GUESS);
        }
        refutation
    }
}
