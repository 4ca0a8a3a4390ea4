//! Finding the table of a call, and filling it round by round.

use std::ops::Range;

use super::{Filling, Key, State, TABLE_COST, Table, TableId};
use crate::solve::program::{Reading, RelationId};
use crate::solve::{Cuts, Flow, Guessing, NEXT, Solver, Then, WEIGHT_LIMIT};
use crate::term::{Class, Term, Terms};

const DEPTH_LIMIT: usize = 1500;
/// After this many calls that went too deep, the rest of the question is not worth trying.
const MOST_DEPTH_CUTS: u32 = 16;

impl<'p> Solver<'p> {
    /// The table for a call, filled as far as it can be now.
    pub(in crate::solve) fn table(
        &mut self,
        relation: RelationId,
        arguments: Term,
        classes: &[Class],
    ) -> Option<TableId> {
        let key = Key { relation, arguments, effort: self.effort, partial: self.partial };
        let first = self.tables.index.get(&key).copied();
        if let Some((own, _)) = self.activation.table {
            let is_sibling =
                self.at(own).relation == relation && self.activation.context != arguments;
            self.at(own).read_sibling |= is_sibling;
        }
        let mut candidate = first;
        while let Some(id) = candidate {
            let state = self.at(id).state;
            match state {
                State::Complete if self.still_assumes(id) => {
                    self.cuts |= self.tables.all[id.index()].cuts;
                    return Some(id);
                }
                State::Active(depth) | State::Provisional(depth) => {
                    self.tables.depend_on(depth);
                    self.tables.foreign_reads -=
                        u64::from(self.activation.table.is_some_and(|own| own.0 == id));
                    return Some(id);
                }
                State::Stale => return Some(self.fill(id, key, classes)),
                State::Complete | State::Dropped => candidate = self.at(id).next,
            }
        }
        if !self.may_descend(key) {
            return None;
        }
        let id = TableId::new(self.tables.all.len());
        let next = first.and_then(|id| match self.at(id).state {
            State::Dropped => self.at(id).next,
            _ => Some(id),
        });
        self.tables.all.push(Table {
            relation,
            key: arguments,
            partial: key.partial,
            answers: Vec::new(),
            regions: Vec::new(),
            state: State::Stale,
            cuts: Cuts::NONE,
            closed: false,
            drained: false,
            settled: 0,
            read_sibling: false,
            closed_at: None,
            begun_at: Vec::new(),
            decisions: Box::default(),
            next,
        });
        self.tables.index.insert(key, id);
        Some(self.fill(id, key, classes))
    }

    fn still_assumes(&mut self, id: TableId) -> bool {
        (0..self.at(id).decisions.len()).all(|at| {
            let decision = self.at(id).decisions[at];
            self.decide(decision.formula) == decision.holds
        })
    }

    fn may_descend(&mut self, key: Key) -> bool {
        let evaluation = self.program.relations[key.relation.index()].evaluation;
        let too_large = self.store.weight(key.arguments) > 4 * WEIGHT_LIMIT;
        if evaluation && (!self.has_fuel_at(self.tables.evaluations) || too_large) {
            self.cut_for_depth(Cuts::FUEL);
        } else if self.tables.depth - self.tables.evaluations as usize >= DEPTH_LIMIT || too_large {
            self.cut_for_depth(Cuts::EXHAUSTED);
        } else {
            return self.spend(TABLE_COST);
        }
        false
    }

    pub(in crate::solve) fn cut_for_depth(&mut self, cut: Cuts) {
        self.cuts |= cut;
        self.tables.depth_cuts += 1;
        if self.tables.depth_cuts > MOST_DEPTH_CUTS {
            self.steps = 0;
        }
    }

    fn fill(&mut self, id: TableId, key: Key, classes: &[Class]) -> TableId {
        let evaluation = u32::from(self.program.relations[key.relation.index()].evaluation);
        let (depth, members) = (self.tables.depth, self.tables.provisional.len());
        let (outer_lowest, outer_changed) = (self.tables.lowest, self.tables.changed);
        let first_decision = self.path.log.len();
        self.at(id).state = State::Active(depth);
        self.tables.depth += 1;
        self.tables.evaluations += evaluation;
        let ((), cuts) = self.watching(|solver| solver.repeat_rounds(id, key, classes, members));
        self.tables.depth -= 1;
        self.tables.evaluations -= evaluation;
        match self.tables.lowest.filter(|&lowest| lowest < depth) {
            Some(lowest) => {
                self.at(id).state = State::Provisional(lowest);
                for at in members..self.tables.provisional.len() {
                    let member = self.at(self.tables.provisional[at]);
                    if member.state != State::Stale {
                        member.state = State::Provisional(lowest);
                    }
                }
                self.tables.provisional.push(id);
                self.tables.lowest = outer_lowest;
                self.tables.depend_on(lowest);
                self.tables.changed |= outer_changed;
                self.cuts |= cuts;
            }
            None => {
                self.complete(id, members, cuts, first_decision);
                (self.tables.lowest, self.tables.changed) = (outer_lowest, outer_changed);
            }
        }
        id
    }

    fn repeat_rounds(&mut self, id: TableId, key: Key, classes: &[Class], members: usize) {
        loop {
            (self.tables.lowest, self.tables.changed) = (None, false);
            self.at(id).drained = false;
            if !self.at(id).closed {
                self.ask(key.arguments, |solver| solver.apply_rules(id, key, classes));
            }
            let leads = self.tables.lowest == Some(self.tables.depth - 1);
            if !leads || !self.tables.changed || self.at(id).closed || !self.spend(1) {
                return;
            }
            for at in members..self.tables.provisional.len() {
                self.at(self.tables.provisional[at]).state = State::Stale;
            }
        }
    }

    /// Ends a loop. If its leader stopped early, the other tables in it may lack answers.
    fn complete(&mut self, id: TableId, members: usize, cuts: Cuts, first_decision: usize) {
        let decisions = self.path.decisions_since(first_decision);
        let closed = self.at(id).closed;
        let own_cuts = if closed { cuts.affecting_answers_found() } else { cuts };
        for member in self.tables.provisional.split_off(members).into_iter().chain([id]) {
            let table = self.at(member);
            let finished = member == id || !closed && table.state != State::Stale;
            let reusable = finished && !own_cuts.any(Cuts::TRANSIENT);
            table.state = if reusable { State::Complete } else { State::Dropped };
            table.cuts = if table.closed { cuts.affecting_answers_found() } else { cuts };
            table.decisions = decisions.clone();
        }
        self.cuts |= own_cuts;
    }

    fn apply_rules(&mut self, id: TableId, key: Key, classes: &[Class]) {
        let relation = &self.program.relations[key.relation.index()];
        let frame = self.frame(classes);
        self.activation.table = Some((id, frame));
        let arguments = self.build_all(&self.store.copy_children(key.arguments), frame);
        let visible: Terms = frame.variables().collect();
        if relation.reading != Reading::Inductive {
            let _ = self.derive_coinductively(key.relation, &arguments, &mut |solver| {
                solver.settle(&visible, &mut |solver| solver.record(id, &visible, classes))
            });
            return;
        }
        let bucket = self.bucket(relation, &arguments);
        let filling = Filling {
            id,
            key,
            relation,
            bucket,
            arguments: &arguments,
            visible: &visible,
            classes,
        };
        let is_generic = |position: &usize| relation.clauses[bucket[*position] as usize].generic;
        let first = (0..bucket.len()).find(is_generic).unwrap_or(bucket.len());
        let end = first + (first..bucket.len()).take_while(is_generic).count();
        let _ = self.apply_clauses(filling, 0..first).is_break()
            || first < end && self.close(filling, first..end).is_break()
            || self.apply_clauses(filling, end..bucket.len()).is_break();
    }

    /// Runs the clauses at these positions of the bucket.
    pub(super) fn apply_clauses(
        &mut self,
        filling: Filling<'_, 'p>,
        positions: Range<usize>,
    ) -> Flow {
        let Filling { id, relation, bucket, arguments, visible, classes, .. } = filling;
        let record: Then<'_, 'p> =
            &mut |solver| solver.settle(visible, &mut |solver| solver.record(id, visible, classes));
        for position in positions {
            let clause = &relation.clauses[bucket[position] as usize];
            let bit = 1u64.unbounded_shl(position as u32);
            if clause.guesses() && self.effort.guessing == Guessing::Never {
                self.cuts |= Cuts::GUESS;
            } else if self.at(id).settled & bit == 0 || !self.takes_shortcuts() {
                self.activation.guess = clause.guess;
                self.activation.old_answers =
                    self.at(id).begun_at.get(position).copied().unwrap_or(0);
                let (reads, foreign) = (self.tables.unfinished_reads, self.tables.foreign_reads);
                let answers = self.at(id).answers.len() as u32;
                self.attempt(|solver| solver.apply(clause, arguments, record))?;
                if reads == self.tables.unfinished_reads {
                    self.at(id).settled |= bit;
                } else if foreign == self.tables.foreign_reads {
                    let begun_at = &mut self.at(id).begun_at;
                    begun_at.resize(begun_at.len().max(position + 1), 0);
                    begun_at[position] = answers;
                }
            }
        }
        NEXT
    }
}
