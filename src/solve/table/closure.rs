//! Rules such as subsumption and `and-intro` do the same to any subject: what they add to a table
//! depends only on the answers that it has. So that is worked out once for each set of answers.

use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Answer, Filling, Key};
use crate::solve::{Cuts, Flow, NEXT, Solver};
use crate::term::{Head, Term, Terms};

/// All the answers of a table after closing, and the cuts on the way.
struct Closure {
    answers: Vec<Answer>,
    cuts: Cuts,
}

/// By the table's key without its subject, and the answers before closing.
#[derive(Default)]
pub(super) struct Closures(FxHashMap<(Key, Term), Rc<Closure>>);

impl<'p> Solver<'p> {
    /// Runs the generic clauses, which are at these positions of the bucket.
    pub(super) fn close(&mut self, filling: Filling<'_, 'p>, positions: Range<usize>) -> Flow {
        let Some(key) = self.closure_key(filling) else {
            return self.apply_clauses(filling, positions);
        };
        let (id, before) = (filling.id, self.at(filling.id).answers.len());
        if self.at(id).closed_at == Some(before) {
            return NEXT;
        }
        let was_drained = self.at(id).drained;
        match self.tables.closures.0.get(&key).cloned() {
            Some(closure) => {
                let added = closure.answers[before..]
                    .iter()
                    .map(|answer| ((id, answer.term), answer.guessed));
                self.tables.known.extend(added);
                self.at(id).answers.clone_from(&closure.answers);
                self.cuts |= closure.cuts;
            }
            None => {
                let outer = (self.tables.changed, self.tables.foreign_reads, self.path.log.len());
                self.at(id).read_sibling = false;
                let (flow, cuts) =
                    self.watching(|solver| solver.repeat_clauses(filling, positions));
                self.cuts |= cuts;
                flow?;
                self.tables.changed |= outer.0;
                let is_alone = !self.at(id).read_sibling && self.tables.foreign_reads == outer.1;
                if !is_alone || self.path.log.len() != outer.2 || cuts.any(Cuts::TRANSIENT) {
                    self.tables.changed |= self.at(id).answers.len() > before;
                    return NEXT;
                }
                let answers = self.at(id).answers.clone();
                self.tables.closures.0.insert(key, Rc::new(Closure { answers, cuts }));
            }
        }
        let after = self.at(id).answers.len();
        self.tables.changed |= was_drained && after > before;
        // Whatever is added later in this round must be closed in the next.
        (self.at(id).closed_at, self.at(id).drained) = (Some(after), true);
        self.tables.depend_on_itself();
        NEXT
    }

    fn repeat_clauses(&mut self, filling: Filling<'_, 'p>, positions: Range<usize>) -> Flow {
        loop {
            let before = self.at(filling.id).answers.len();
            let outer = std::mem::take(&mut self.tables.changed);
            self.at(filling.id).drained = false;
            self.apply_clauses(filling, positions.clone())?;
            let is_late = std::mem::replace(&mut self.tables.changed, outer);
            if !is_late
                || self.at(filling.id).answers.len() == before
                || self.at(filling.id).read_sibling
            {
                self.tables.changed |= is_late;
                return NEXT;
            }
        }
    }

    /// `None` unless the call leaves all its outputs open, so that the clauses read this very table.
    fn closure_key(&mut self, Filling { id, key, relation, .. }: Filling) -> Option<(Key, Term)> {
        let subject =
            relation.indexed.filter(|_| !key.effort.outlook.extends() && self.takes_shortcuts())?;
        let mut arguments = self.store.copy_children(key.arguments);
        let is_open = |at: usize| relation.inputs.contains(&at) || arguments[at].is_parameter();
        (arguments[subject].is_node() && (subject + 1..arguments.len()).all(is_open))
            .then_some(())?;
        arguments[subject] = self.store.small(self.store.tag(arguments[subject]).0 as i32);
        let guessed = self.store.truth(true);
        let answers = self.tables.all[id.index()].answers.iter();
        let answers: Terms = answers
            .flat_map(|it| std::iter::once(it.term).chain(it.guessed.then_some(guessed)))
            .collect();
        Some((
            Key { arguments: self.store.tuple(&arguments), ..key },
            self.store.make(Head::List, &answers),
        ))
    }
}
