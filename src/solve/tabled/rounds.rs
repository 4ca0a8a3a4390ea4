//! Finding the subgoal of a call, and running its rules round by round.

use std::ops::Range;

use super::{Key, Solving};
use crate::budget::{Cuts, WEIGHT_LIMIT};
use crate::program::{Guess, Reading, RelationId};
use crate::shortcuts::Shortcut;
use crate::solve::{Effort, Flow, Guessing, NEXT, Solver, Then};
use crate::subgoals::{Found, SUBGOAL_STEPS, SubgoalId};
use crate::term::{Class, Term, Terms};

const DEPTH_LIMIT: usize = 1500;
/// Of the subgoals that a search was in when it gave up, this one from the outside is named. Those
/// further in tend to be large and made up.
const STALL_DEPTH: usize = 2;

impl<'p> Solver<'p> {
    /// The subgoal of a call, solved as far as it can be now.
    pub(in crate::solve) fn subgoal(
        &mut self,
        relation: RelationId,
        arguments: Term,
        classes: &[Class],
    ) -> Option<SubgoalId> {
        let key = Key { relation, arguments, effort: self.effort, partial: self.given.partial() };
        let (graph, reader) = (&mut self.tabling.graph, self.question.subgoal.map(|it| it.0));
        if let Some(own) = reader {
            graph.data_mut(own).read_sibling |=
                graph.key(own).relation == relation && self.question.context != arguments;
        }
        let agrees = |earlier: &[_]| self.cases.agrees(&mut self.store, &mut self.budget, earlier);
        let id = match graph.find(key, reader, agrees) {
            Found::Complete(id, cuts) => {
                self.budget.cut(cuts);
                return Some(id);
            }
            Found::Unfinished(id) => return Some(id),
            Found::Stale(id) => id,
            Found::Nothing => self.may_descend(key).then(|| self.tabling.graph.add(key))?,
        };
        self.run_rounds(id, key, classes);
        Some(id)
    }

    fn may_descend(&mut self, key: Key) -> bool {
        let evaluation = self.program[key.relation].evaluation;
        let too_large = self.store.weight(key.arguments) > 4 * WEIGHT_LIMIT;
        if evaluation && (!self.has_fuel_at(self.tabling.evaluations) || too_large) {
            self.budget.cut_for_depth(Cuts::FUEL);
        } else if self.tabling.graph.depth() - self.tabling.evaluations as usize >= DEPTH_LIMIT
            || too_large
        {
            self.budget.cut_for_depth(Cuts::EXHAUSTED);
        } else {
            return self.budget.spend(SUBGOAL_STEPS);
        }
        false
    }

    fn run_rounds(&mut self, id: SubgoalId, key: Key, classes: &[Class]) {
        let evaluation = u32::from(self.program[key.relation].evaluation);
        let (entered, asked) = (self.tabling.graph.enter(id), self.cases.asked());
        self.tabling.evaluations += evaluation;
        let tracer = self.tracer.take();
        let ((), cuts) = self.watching(|solver| {
            loop {
                if solver.tabling.graph.begin_round(&entered) {
                    solver.ask(key.arguments, |solver| solver.apply_rules(id, key, classes));
                }
                if !solver.tabling.graph.needs_round(&entered) || !solver.budget.spend(1) {
                    break;
                }
            }
        });
        self.tracer = tracer;
        if cuts.any(Cuts::EXHAUSTED)
            && evaluation == 0
            && self.tabling.graph.depth() <= self.tabling.evaluations as usize + STALL_DEPTH
        {
            self.stalled_at.get_or_insert((key.relation, key.arguments));
        }
        self.tabling.evaluations -= evaluation;
        let cuts = self.tabling.graph.leave(entered, cuts, || self.cases.decisions_since(asked));
        self.budget.cut(cuts);
    }

    fn apply_rules(&mut self, id: SubgoalId, key: Key, classes: &[Class]) {
        let relation = &self.program[key.relation];
        let frame = self.frame(classes);
        self.question.subgoal = Some((id, frame));
        let arguments = self.build_all(&self.store.copy_children(key.arguments), frame);
        let visible: Terms = frame.variables().collect();
        if relation.reading != Reading::Inductive {
            let _ = self.derive_coinductively(key.relation, &arguments, &mut |solver| {
                solver.discharge(&visible, &mut |solver| solver.record(id, &visible, classes))
            });
            return;
        }
        if let Some(order) = &relation.preorder {
            let _ = self.derive_related(order, &arguments, &mut |solver| {
                solver.discharge(&visible, &mut |solver| solver.record(id, &visible, classes))
            });
            return;
        }
        let bucket = self.own_bucket(relation, &arguments);
        let (arguments, visible) = (&arguments[..], &visible[..]);
        let solving = Solving { id, key, relation, bucket, arguments, visible, classes };
        if let Some(height) = self.effort.height {
            let Some(height) = height.checked_sub(1) else { return self.budget.cut(Cuts::GUESS) };
            let effort = Effort { height: Some(height), ..self.effort };
            let _ = self.with_effort(effort, |it| it.apply_clauses(solving, 0..bucket.len()));
            return;
        }
        let is_generic = |position: &usize| relation.clauses[bucket[*position] as usize].generic;
        let first = (0..bucket.len()).find(is_generic).unwrap_or(bucket.len());
        let end = first + (first..bucket.len()).take_while(is_generic).count();
        let _ = self.apply_clauses(solving, 0..first).is_break()
            || first < end && self.close(solving, first..end).is_break()
            || self.apply_clauses(solving, end..bucket.len()).is_break();
    }

    /// Runs the clauses at these positions of the bucket.
    pub(super) fn apply_clauses(
        &mut self,
        solving: Solving<'_, 'p>,
        positions: Range<usize>,
    ) -> Flow {
        let Solving { id, relation, bucket, arguments, visible, classes, .. } = solving;
        let record: Then<'_, 'p> = &mut |solver| {
            solver.discharge(visible, &mut |solver| solver.record(id, visible, classes))
        };
        for position in positions {
            let clause = &relation.clauses[bucket[position] as usize];
            let bit = 1u64.unbounded_shl(position as u32);
            let notes = self.tabling.graph.data_mut(id);
            let (is_finished, old) =
                (notes.finished_clauses & bit != 0, notes.begun_at.get(position).copied());
            if let Some(binder) = clause.introduces {
                (self.question.guess, self.question.old_answers) = (Guess::Generalisation, 0);
                self.attempt(|it| it.generalise_by((relation, clause, binder), arguments, record))?;
            }
            if clause.guesses() && self.effort.guessing == Guessing::Never {
                self.budget.cut(Cuts::GUESS);
            } else if !is_finished || !self.takes(Shortcut::SemiNaiveRounds) {
                (self.question.guess, self.question.old_answers) = (clause.guess, old.unwrap_or(0));
                let (before, answers) =
                    (self.tabling.graph.reads(), self.tabling.answers.of(id).len() as u32);
                self.attempt(|solver| solver.apply_own(relation, clause, arguments, record))?;
                let graph = &mut self.tabling.graph;
                if before.all == graph.reads().all {
                    graph.data_mut(id).finished_clauses |= bit;
                } else if before.foreign == graph.reads().foreign {
                    let begun_at = &mut graph.data_mut(id).begun_at;
                    begun_at.resize(begun_at.len().max(position + 1), 0);
                    begun_at[position] = answers;
                }
            }
        }
        NEXT
    }
}
