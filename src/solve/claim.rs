//! Honest answers to "is this derivable?" and "is it derivable for every value of the unknowns?".

use super::{Cuts, Effort, Flow, Guessing, NEXT, STOP, Solver};
use crate::term::{Term, Terms};

/// How much larger the guesses of a second try are.
const RETRY_MARGIN: u32 = 2;
const LAST_TRY_STEPS: i64 = 300_000;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Truth {
    Yes,
    /// Not `certain` where larger guesses might have found a derivation.
    No {
        certain: bool,
    },
    /// The search was cut off; the solver's cuts say why.
    Unknown,
}

/// Values for which a claim does not hold.
#[derive(Debug, Clone, Copy)]
pub struct Refutation {
    /// A tuple.
    pub values: Term,
    pub certain: bool,
}

impl Effort {
    /// For the second try that every counterexample gets if it rests on a bounded guess.
    pub fn greater(self) -> Effort {
        Effort { bound: self.bound.saturating_add(RETRY_MARGIN), ..self }
    }
}

impl Solver<'_> {
    pub fn truth(&mut self, search: impl FnMut(&mut Self) -> Flow) -> Truth {
        let (found, cuts) = self.watching(|solver| solver.finds(search));
        self.cuts |= cuts;
        match found {
            true => Truth::Yes,
            false if cuts.any(Cuts::DOUBT | Cuts::FUEL) => Truth::Unknown,
            false => Truth::No { certain: !cuts.any(Cuts::GUESS) },
        }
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
        let steps = std::mem::replace(&mut self.steps, LAST_TRY_STEPS);
        let (flow, _) = self.watching(|solver| solver.with_effort(free, search));
        self.steps = steps;
        if flow.is_break() { Truth::Yes } else { truth }
    }

    /// Seeks values of the unknowns in `terms` at which `claim` finds no solution.
    ///
    /// One proof with arbitrary values covers them all. Failing that they are tried one by one,
    /// since a claim can hold of every value by cases.
    pub fn refute_for_all(
        &mut self,
        terms: &[Term],
        mut claim: impl FnMut(&mut Self) -> Flow,
    ) -> Option<Refutation> {
        let variables = self.variables_in(terms);
        if !variables.is_empty() {
            let (holds, cuts) = self.watching(|solver| {
                solver.attempt(|solver| {
                    solver.generalise(terms, 0);
                    solver.finds(&mut claim)
                })
            });
            if holds {
                self.cuts |= cuts;
                return None;
            }
        }
        let is_numeral =
            |variable: &Term| self.store.signature.is_numeral(self.class_of(*variable));
        let guessed: Terms = variables.into_iter().filter(|it| !is_numeral(it)).collect();
        let largest =
            if guessed.is_empty() { 0 } else { guessed.len() as u32 + self.effort.bound + 1 };
        let mut refutation = None;
        let place = [self.activation.context];
        let _ = (0..=largest).try_for_each(|size| {
            self.fill_exactly(&guessed, size, &mut |solver| {
                solver.instantiate(terms, &place, &mut |solver| {
                    let Truth::No { certain } = solver.truth_with_retry(&mut claim) else {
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
            self.cuts |= Cuts::GUESS;
        }
        refutation
    }
}
