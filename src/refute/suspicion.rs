//! A quick guess at whether the configuration that was just drawn breaks a condition.
//!
//! The draw has left an index, and perhaps premises and a result. So a few ground goals tell: do the
//! premises have an index, is there a result, and has it this index? That costs about as much as the
//! draw, where the checker, which tries every index at every configuration reached, costs far more.

use super::clause::{Ask, Clause, RelationId};
use super::generator::{Generator, Goal, Room, Trace};
use super::heap::{Term, Terms};
use crate::term::Class;

/// For each try at one goal.
const STEPS: u64 = 400;
const TRIES: usize = 2;

impl Generator<'_> {
    /// Whether some goal that soundness promises was not met. It may just have been hard to find.
    pub(super) fn is_suspect(&mut self, trace: Trace) -> bool {
        self.is_checking = true;
        let is_in_order = match &trace.claim {
            Some(goals) => self.meets_the_claim(goals),
            None => self.meets_the_conditions(trace),
        }
        .is_some();
        self.is_checking = false;
        !is_in_order
    }

    /// A conclusion that gives no goal, as a `not` does, is left to the checker.
    fn meets_the_claim(&mut self, goals: &[Goal]) -> Option<()> {
        goals.first()?;
        self.finds(|it| {
            it.agenda.extend(goals.iter().map(|&goal| Goal { room: Room::new(1), ..goal }));
            true
        })
    }

    fn meets_the_conditions(&mut self, trace: Trace) -> Option<()> {
        let (theory, id) = (self.theory, self.theory.spec.evaluation()?);
        let inputs = theory.spec[id].configuration_slots();
        // An unknown in the index would become whatever the result needs.
        for &term in trace.index.iter().chain(&trace.premises) {
            self.fill(term)?;
        }
        for premise in trace.premises {
            let mut arguments: Terms =
                inputs.iter().map(|&at| self.heap.children(premise)[at]).collect();
            arguments.extend(trace.index.iter().map(|_| self.heap.unknown(Class::ANY)));
            self.meets(&theory.programs, &arguments)?;
        }
        let mut arguments = match trace.conclusion {
            Some(arguments) => arguments,
            None => {
                let arguments = self.evaluation_of_roots()?;
                let ask = Ask::Call(RelationId(id.0));
                self.finds(|it| {
                    it.insert(0, ask, &arguments, Room::new(1));
                    true
                })?;
                arguments
            }
        };
        arguments.extend(trace.index);
        self.meets(&theory.results, &arguments)
    }

    fn fill(&mut self, term: Term) -> Option<()> {
        let roots = std::mem::replace(&mut self.roots, term);
        let filled = self.finds(|_| true);
        self.roots = roots;
        filled
    }

    fn meets(&mut self, clauses: &[Clause], arguments: &[Term]) -> Option<()> {
        let fitting = clauses.iter().filter(|it| self.count_matches(it, arguments).is_some());
        let fitting: Vec<&Clause> = fitting.collect();
        self.finds(|it| {
            let clause = it.random.choice(&fitting);
            clause.is_some_and(|own| it.apply(own, &own.goals, arguments, 0, |_, _| Room::new(1)))
        })
    }

    fn finds(&mut self, start: impl Fn(&mut Self) -> bool) -> Option<()> {
        let is_found = (0..TRIES).any(|_| {
            self.last_step = self.steps + STEPS;
            self.attempt(&start)
        });
        is_found.then_some(())
    }
}
