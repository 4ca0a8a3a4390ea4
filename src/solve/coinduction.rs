//! Regular derivations: a goal may be closed by an ancestor that it equals.
//!
//! With corules, every goal must first be an inductive consequence of the rules and corules.

use super::{Flow, NEXT, Solver, Then};
use crate::budget::Cuts;
use crate::program::{Reading, RelationId};
use crate::term::Term;

impl<'p> Solver<'p> {
    pub(super) fn call_coinductive(
        &mut self,
        relation: RelationId,
        arguments: &[Term],
        then: Then<'_, 'p>,
    ) -> Flow {
        // Only a goal without hypotheses has answers that hold wherever it is asked.
        match self.ancestors.len() == self.question.ancestors {
            true => self.call_tabled((relation, self.effort), arguments, true, then),
            false => self.derive_coinductively(relation, arguments, then),
        }
    }

    pub(super) fn derive_coinductively(
        &mut self,
        relation: RelationId,
        arguments: &[Term],
        then: Then<'_, 'p>,
    ) -> Flow {
        let close_or_unfold: Then<'_, 'p> = &mut |solver| {
            solver.wake(&mut |solver| solver.close_or_unfold(relation, arguments, then))
        };
        match self.program[relation].reading {
            Reading::Bounded(inductive) => {
                self.call_tabled((inductive, self.effort), arguments, true, close_or_unfold)
            }
            _ => close_or_unfold(self),
        }
    }

    fn close_or_unfold(&mut self, id: RelationId, arguments: &[Term], then: Then<'_, 'p>) -> Flow {
        let relation = &self.program[id];
        let goal = self.store.tuple(arguments);
        // Corules list the outputs before a goal is unfolded, but may leave parts of them unknown.
        let is_guessing =
            relation.reading == Reading::Coinductive || !self.variables_in(arguments).is_empty();
        let mut repeats = 0;
        for at in self.question.ancestors..self.ancestors.len() {
            let (own, ancestor) = self.ancestors[at];
            if own != id {
                continue;
            }
            let (unifies, binds_nothing) = self.attempt(|solver| {
                let mark = solver.bindings.mark();
                let unifies = solver.unify(goal, ancestor);
                let binds_nothing = solver.bindings.bound_since(mark).next().is_none()
                    && !solver.bindings.may_wake();
                let flow = if unifies { solver.wake(then) } else { NEXT };
                flow.map_continue(|()| (unifies, binds_nothing))
            })?;
            if unifies && binds_nothing {
                return NEXT;
            }
            let mut inputs = relation.inputs.iter();
            let same_inputs = is_guessing
                && !relation.inputs.is_empty()
                && inputs.all(|&at| {
                    let earlier = self.resolve(self.store.child(ancestor, at));
                    earlier == self.resolve(arguments[at])
                });
            repeats += usize::from(unifies || same_inputs);
        }
        // Each unfolding of a goal that repeats an ancestor, but for its unknowns, guesses more of those.
        if repeats >= self.effort.bound.saturating_sub(1).max(2) as usize {
            self.budget.cut(Cuts::GUESS);
            return NEXT;
        }
        if self.ancestors.len() - self.question.ancestors >= self.budget.fuel() as usize {
            // Evaluation may diverge, but any other judgment that is cut off is left open.
            self.budget.cut_for_depth(if relation.evaluation {
                Cuts::FUEL
            } else {
                Cuts::EXHAUSTED
            });
            return NEXT;
        }
        let ancestor = (id, goal);
        self.ancestors.push(ancestor);
        let flow = self.bucket(relation, arguments).iter().try_for_each(|&at| {
            self.attempt(|solver| {
                solver.apply(&relation.clauses[at as usize], arguments, &mut |solver| {
                    solver.ancestors.pop();
                    let flow = then(solver);
                    solver.ancestors.push(ancestor);
                    flow
                })
            })
        });
        self.ancestors.pop();
        flow
    }
}
