//! A `not` that a derivation needs and the facts leave open. To assume it is far cheaper than to
//! split on all that its search could look up; a completion is then checked against it.

use crate::bindings::Frame;
use crate::budget::{Cuts, Truth};
use crate::given::AssumptionId;
use crate::solve::{Negated, Solver};
use crate::term::{Class, Flags};

impl<'p> Solver<'p> {
    /// Adds it to the partial value, unless it speaks of a family or of symbolic numerals.
    pub(in crate::solve) fn assume(&mut self, negated: Negated<'p>, frame: Frame) {
        let is_family = |&cell: &u32| self.class_of(frame.variable(cell)) == Class::FAMILY;
        if negated.needs.iter().any(is_family) || self.store.has(negated.values, Flags::SYMBOL) {
            return;
        }
        let at = self.assumptions.get_index_of(&negated.key()).unwrap_or_else(|| {
            let classes = frame.variables().map(|cell| self.class_of(cell)).collect();
            self.assumptions.insert_full(negated.key(), (negated, classes)).0
        });
        self.given.assume(AssumptionId::new(at));
    }

    pub(in crate::solve) fn assumes(&self, negated: Negated) -> bool {
        let Some(at) = self.assumptions.get_index_of(&negated.key()) else { return false };
        self.given.is_partial() && self.given.assumptions().any(|it| it.index() == at)
    }

    /// Whether what the partial value assumes is so in all its completions, or in none.
    pub fn keeps_assumptions(&mut self) -> Truth {
        let mut all = Truth::Yes;
        for id in self.given.assumptions().collect::<Vec<_>>() {
            let (Negated { body, needs, values }, classes) = self.assumptions[id.index()].clone();
            let refuted = self.truth(|solver| {
                solver.ask(values, |solver| {
                    let frame = solver.frame(&classes);
                    for (at, &cell) in needs.iter().enumerate() {
                        solver
                            .bindings
                            .assign(frame.variable(cell), solver.store.child(values, at));
                    }
                    solver.seek(&body.goals, frame)
                })
            });
            match refuted {
                Truth::Yes => return Truth::No { certain: true },
                Truth::No { certain: true } => {}
                Truth::No { certain: false } | Truth::Unknown => {
                    self.budget.cut(Cuts::NEGATION);
                    all = Truth::Unknown;
                }
            }
        }
        all
    }
}
