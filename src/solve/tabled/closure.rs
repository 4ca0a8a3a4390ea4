//! Rules such as subsumption and `and-intro` do the same to any subject: what they add to a subgoal
//! depends only on the answers that it has. So that is worked out once for each set of answers.

use std::ops::Range;

use super::{Key, Solving, Tabling};
use crate::budget::Cuts;
use crate::shortcuts::Shortcut;
use crate::solve::{Flow, NEXT, Solver};
use crate::term::{Head, Term, Terms};

impl<'p> Solver<'p> {
    /// Runs the generic clauses, which are at these positions of the bucket.
    pub(super) fn close(&mut self, solving: Solving<'_, 'p>, positions: Range<usize>) -> Flow {
        let Some(key) = self.closure_key(solving) else {
            return self.apply_clauses(solving, positions);
        };
        let Tabling { graph, answers, closures, .. } = &mut self.tabling;
        let (id, before) = (solving.id, answers.of(solving.id).len());
        if graph.data_mut(id).closed_at == Some(before) {
            return NEXT;
        }
        let was_drained = graph.set_drained(id, false);
        if let Some((closure, cuts)) = closures.get(&key) {
            answers.adopt(id, closure);
            self.budget.cut(*cuts);
        } else {
            let outer = (graph.reads().foreign, self.cases.asked());
            graph.data_mut(id).read_sibling = false;
            let (flow, cuts) = self.noting(|solver| solver.repeat_clauses(solving, positions));
            flow?;
            let Tabling { graph, answers, closures, .. } = &mut self.tabling;
            let is_alone = (graph.reads().foreign, self.cases.asked()) == outer;
            if !is_alone || graph.data_mut(id).read_sibling || cuts.any(Cuts::TRANSIENT) {
                graph.note_late(answers.of(id).len() > before);
                return NEXT;
            }
            closures.insert(key, (answers.of(id).into(), cuts));
        }
        let (graph, after) = (&mut self.tabling.graph, self.tabling.answers.of(id).len());
        graph.note_late(was_drained && after > before);
        // Whatever is added later in this round must be closed in the next.
        graph.data_mut(id).closed_at = Some(after);
        graph.read_itself(id);
        NEXT
    }

    fn repeat_clauses(&mut self, solving: Solving<'_, 'p>, positions: Range<usize>) -> Flow {
        loop {
            let (id, Tabling { graph, answers, .. }) = (solving.id, &mut self.tabling);
            let (before, outer) = (answers.of(id).len(), graph.set_late(false));
            graph.set_drained(id, false);
            let flow = self.apply_clauses(solving, positions.clone());
            let Tabling { graph, answers, .. } = &mut self.tabling;
            let (is_late, has_grown) = (graph.set_late(outer), answers.of(id).len() > before);
            if flow.is_break() || !is_late || !has_grown || graph.data_mut(id).read_sibling {
                graph.note_late(is_late);
                return flow;
            }
        }
    }

    /// `None` unless the call leaves all its outputs open, so that the clauses read this very subgoal.
    fn closure_key(&mut self, Solving { id, key, relation, .. }: Solving) -> Option<(Key, Term)> {
        let applies = !key.effort.outlook.extends() && self.takes(Shortcut::SharedClosures);
        let subject = relation.indexed.filter(|_| applies)?;
        let mut arguments = self.store.copy_children(key.arguments);
        let is_open = |at: usize| relation.inputs.contains(&at) || arguments[at].is_parameter();
        (arguments[subject].is_node() && (subject + 1..arguments.len()).all(is_open))
            .then_some(())?;
        arguments[subject] = self.store.small(self.store.tag(arguments[subject]).0 as i32);
        let guessed = self.store.truth(true);
        let answers = self.tabling.answers.of(id).iter();
        let answers: Terms = answers
            .flat_map(|it| std::iter::once(it.term).chain(it.guessed.then_some(guessed)))
            .collect();
        let arguments = self.store.tuple(&arguments);
        Some((Key { arguments, ..key }, self.store.make(Head::List, &answers)))
    }
}
