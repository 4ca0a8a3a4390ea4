//! Regular derivations: a goal may be closed by an ancestor that it equals.
//!
//! With corules, every goal must first be an inductive consequence of the rules and corules.

use super::program::{Reading, RelationId};
use super::{Cuts, Flow, NEXT, Solver, Then};
use crate::term::Term;

#[derive(Clone, Copy)]
pub(super) struct Ancestor {
    relation: RelationId,
    /// A tuple.
    arguments: Term,
}

impl<'p> Solver<'p> {
    pub(super) fn call_coinductive(
        &mut self,
        relation: RelationId,
        arguments: &[Term],
        then: Then<'_, 'p>,
    ) -> Flow {
        // Only a goal without hypotheses has answers that hold wherever it is asked.
        match self.ancestors.len() == self.activation.ancestor_floor {
            true => self.call_tabled(relation, arguments, true, then),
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
        match self.program.relations[relation.index()].reading {
            Reading::Bounded(inductive) => {
                self.call_tabled(inductive, arguments, true, close_or_unfold)
            }
            _ => close_or_unfold(self),
        }
    }

    fn close_or_unfold(&mut self, id: RelationId, arguments: &[Term], then: Then<'_, 'p>) -> Flow {
        let relation = &self.program.relations[id.index()];
        let goal = self.store.tuple(arguments);
        let mut repeats = 0;
        for at in self.activation.ancestor_floor..self.ancestors.len() {
            let ancestor = self.ancestors[at];
            if ancestor.relation != id {
                continue;
            }
            let before = self.mark();
            let unifies = self.unify(goal, ancestor.arguments);
            let binds_nothing = self.mark().trail == before.trail && !self.stirred;
            let flow = if unifies { self.wake(then) } else { NEXT };
            self.undo(before);
            flow?;
            if unifies && binds_nothing {
                return NEXT;
            }
            let mut inputs = relation.inputs.iter();
            let same_inputs = relation.reading == Reading::Coinductive
                && !relation.inputs.is_empty()
                && inputs.all(|&at| {
                    let earlier = self.resolve(self.store.child(ancestor.arguments, at));
                    earlier == self.resolve(arguments[at])
                });
            repeats += usize::from(unifies || same_inputs);
        }
        // Each unfolding of a goal that repeats an ancestor, but for its unknowns, guesses more of those.
        if repeats >= self.effort.bound.saturating_sub(1).max(2) as usize {
            self.cuts |= Cuts::GUESS;
            return NEXT;
        }
        if self.ancestors.len() - self.activation.ancestor_floor >= self.fuel as usize {
            self.cut_for_depth(Cuts::FUEL);
            return NEXT;
        }
        let ancestor = Ancestor { relation: id, arguments: goal };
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
