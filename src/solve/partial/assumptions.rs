//! A `not` that a derivation needs and the facts leave open. To assume it is far cheaper than to
//! split on all that its search could look up; a completion is then checked against it.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::facts::Fact;
use crate::solve::program::Body;
use crate::solve::{Cuts, Frame, Solver, Truth};
use crate::spec::id;
use crate::term::{Class, Flags, Term};

id!(AssumptionId);

/// A `not` with values for the cells that it shares with its rule.
#[derive(Clone, Copy)]
pub(in crate::solve) struct Negated<'p> {
    pub body: &'p Body,
    pub needs: &'p [u32],
    /// A tuple.
    pub values: Term,
}

/// By the address of the body, and the values. Each has the classes of its frame.
pub(in crate::solve) type Assumptions<'p> =
    IndexMap<(usize, Term), (Negated<'p>, Vec<Class>), FxBuildHasher>;

impl Negated<'_> {
    fn key(self) -> (usize, Term) {
        (std::ptr::from_ref(self.body).addr(), self.values)
    }
}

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
        let fact = Fact::Assumed(AssumptionId::new(at));
        self.partial = self.partials.changed(self.partial, |partial| partial.add(fact));
    }

    pub(in crate::solve) fn assumes(&self, negated: Negated) -> bool {
        let Some(at) = self.assumptions.get_index_of(&negated.key()) else { return false };
        self.is_partial()
            && self.partials.get(self.partial).facts.contains(&Fact::Assumed(AssumptionId::new(at)))
    }

    /// Whether what the partial value assumes is so in all its completions, or in none.
    pub fn keeps_assumptions(&mut self) -> Truth {
        let facts = self.partials.get(self.partial).facts.clone();
        let mut all = Truth::Yes;
        for fact in facts {
            let Fact::Assumed(id) = fact else { continue };
            let (Negated { body, needs, values }, classes) = self.assumptions[id.index()].clone();
            let refuted = self.truth(|solver| {
                solver.ask(values, |solver| {
                    let frame = solver.frame(&classes);
                    for (at, &cell) in needs.iter().enumerate() {
                        solver.assign(frame.variable(cell), solver.store.child(values, at));
                    }
                    solver.seek(&body.goals, frame)
                })
            });
            match refuted {
                Truth::Yes => return Truth::No { certain: true },
                Truth::No { certain: true } => {}
                Truth::No { certain: false } | Truth::Unknown => {
                    self.cuts |= Cuts::NEGATION;
                    all = Truth::Unknown;
                }
            }
        }
        all
    }
}
