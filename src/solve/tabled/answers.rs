//! Adding an answer to a subgoal, and reading its answers back.

use super::{Source, Tabling};
use crate::bindings::Frame;
use crate::budget::Cuts;
use crate::program::Guess;
use crate::shortcuts::Shortcut;
use crate::solve::{Flow, NEXT, STOP, Solver, Then};
use crate::subgoals::{Answer, Sizes, SubgoalId};
use crate::term::{Class, Flags, Permutation, Term, Terms};

impl<'p> Solver<'p> {
    pub(super) fn record(&mut self, id: SubgoalId, visible: &[Term], classes: &[Class]) -> Flow {
        let mut variables = Terms::new();
        let mut parts: Terms =
            visible.iter().map(|&it| self.copy_out(it, &mut variables)).collect();
        let sizes: Sizes = parts.iter().map(|&part| self.store.size(part)).collect();
        if self.answer_exceeds_bound(id, &sizes) {
            return NEXT;
        }
        for constraint in self.residual_constraints(&variables.clone()) {
            parts.push(self.copy_out(constraint, &mut variables));
        }
        let entry = (id, self.store.tuple(&parts));
        let guessed = self.program.confines && self.has_guessed();
        let (Tabling { graph, answers, .. }, budget) = (&mut self.tabling, &mut self.budget);
        let (key, partial) = (graph.key(id), self.given.partial());
        let relation = &self.program[key.relation];
        let may_overlap =
            self.program.confines || relation.runs_backwards && !relation.inputs.is_empty();
        let is_new = match self.effort.outlook.extends() {
            true => budget.spend(1) && answers.admit_support(&self.given, entry),
            false => {
                answers.admit(budget, entry, guessed)
                    && (!may_overlap || answers.admit_general(&self.store, budget, entry, guessed))
            }
        };
        if !is_new {
            return NEXT;
        }
        let general = (0..).zip(classes).map(|(at, &class)| Term::parameter(at, class));
        let is_most_general = partial == key.partial && parts.iter().copied().eq(general);
        let (term, classes) = (entry.1, self.bindings.classes_of(&variables));
        answers.push(id, Answer { term, classes, sizes, subsumed: false, guessed, partial });
        graph.note_answer(id, is_most_general);
        if is_most_general { STOP } else { NEXT }
    }

    /// Whether a rule that guesses its subject is on its way to an answer that the subgoal has: it
    /// comes last, and most of what it finds the others have found.
    fn repeats_answer(&mut self) -> bool {
        let applies = self.question.guess == Guess::Subject && self.takes(Shortcut::KnownAnswers);
        let Some((id, frame)) = self.question.subgoal.filter(|_| applies) else {
            return false;
        };
        let mut variables = Terms::new();
        let values: Terms = frame.variables().map(|it| self.copy_out(it, &mut variables)).collect();
        let answer = self.store.tuple(&values);
        self.tabling.answers.knows(id, answer)
    }

    /// `followed` holds the call's arguments, unless it is the last premise of its rule.
    pub(in crate::solve) fn each_answer(
        &mut self,
        id: SubgoalId,
        variables: &[Term],
        followed: Option<&[Term]>,
        then: Then<'_, 'p>,
    ) -> Flow {
        let unfinished = !self.tabling.graph.is_finished(id);
        let mut at = if unfinished && followed.is_none() { self.first_new_answer(id) } else { 0 };
        let room = self.room_for(variables);
        while at < self.tabling.answers.of(id).len() && self.budget.spend(1) {
            if self.tabling.answers.of(id)[at]
                .sizes
                .iter()
                .zip(&room)
                .any(|(size, room)| size > room)
            {
                self.budget.cut(Cuts::GUESS);
                at += 1;
                continue;
            }
            let mut take = |solver: &mut Self, answer: Term| {
                if solver.take_answer((id, at), answer, variables).is_none() {
                    return NEXT;
                }
                if !unfinished && !solver.program.confines {
                    return then(solver);
                }
                let Answer { guessed, ref classes, .. } = solver.tabling.answers.of(id)[at];
                let source = Source {
                    subgoal: id,
                    answer: at,
                    unfinished,
                    // A goal without unknowns hands nothing that it guessed to its caller.
                    guessed: guessed && !variables.is_empty(),
                    has_unknowns: !classes.is_empty(),
                };
                solver.tabling.sources.push(source);
                let is_pointless = followed
                    .is_some_and(|call| solver.will_exceed_bound(call) || solver.repeats_answer());
                let flow = if is_pointless { NEXT } else { then(solver) };
                solver.tabling.sources.pop();
                flow
            };
            let (answer, key) =
                (self.tabling.answers.of(id)[at].term, self.tabling.graph.key(id).arguments);
            if self.store.has(answer, Flags::ARBITRARY_NAME) {
                for renamed in self.with_other_names(answer, key) {
                    self.attempt(|solver| take(solver, renamed))?;
                }
            } else {
                self.attempt(|solver| take(solver, answer))?;
            }
            at += 1;
        }
        self.tabling.graph.set_drained(id, true);
        NEXT
    }

    /// The answer with each choice of the names that it has picked, among those that the caller knows.
    fn with_other_names(&mut self, answer: Term, key: Term) -> Vec<Term> {
        let (mut new, mut bound) = (self.store.new_names(answer, key), Vec::new());
        // An unknown under a binder may be that very name, or be kept apart from it.
        if !new.is_empty() {
            [key, answer].into_iter().for_each(|it| self.binders_of_unknowns(it, &mut bound));
            new.retain(|name| !bound.contains(name));
        }
        let taken = if new.is_empty() { Vec::new() } else { self.names_in_use() };
        let is_open =
            |it: &Term| !self.store.occurs_free(*it, key) && !self.given.known_names().contains(it);
        let may_meet: Vec<Term> = taken.iter().copied().filter(is_open).collect();
        let renamings = self.renamings(&new, &may_meet, &taken);
        renamings.iter().map(|renaming| self.store.substitute(answer, renaming)).collect()
    }

    /// See `Store::renamings`. Their number grows factorially, and beyond a limit the search is cut off.
    pub fn renamings(
        &mut self,
        new: &[Term],
        may_meet: &[Term],
        taken: &[Term],
    ) -> Vec<Permutation> {
        const MOST_RENAMINGS: usize = 5000;
        let most = MOST_RENAMINGS.min(self.budget.steps().max(1) as usize);
        let Some(renamings) = self.store.renamings(new, may_meet, taken, most) else {
            self.budget.spend(most as i64);
            self.budget.cut(Cuts::EXHAUSTED);
            return self.store.renamings(new, &[], taken, 1).unwrap_or_default();
        };
        self.budget.spend(renamings.len() as i64);
        renamings
    }

    /// Where the last premise of a rule starts to read its own subgoal: answers that were all there
    /// when the rule last ran have been combined already.
    fn first_new_answer(&self, id: SubgoalId) -> usize {
        let old = self.question.old_answers as usize;
        let is_old =
            |source: &Source| !source.unfinished || source.subgoal == id && source.answer < old;
        let is_own = self.question.subgoal.is_some_and(|own| own.0 == id);
        if is_own
            && self.takes(Shortcut::SemiNaiveRounds)
            && !self.has_waiting()
            && self.sources().iter().all(is_old)
            && self.question.guess != Guess::None
        {
            old
        } else {
            0
        }
    }

    fn take_answer(
        &mut self,
        (id, at): (SubgoalId, usize),
        answer: Term,
        variables: &[Term],
    ) -> Option<()> {
        let stored = Some(&self.tabling.answers.of(id)[at]).filter(|it| !it.subsumed)?;
        self.given.set_partial(stored.partial);
        let frame = match self.store.has(answer, Flags::PARAMETER) {
            true => self.bindings.frame(&stored.classes),
            false => Frame::default(),
        };
        self.bindings.surround(Frame::default(), &[]);
        for (part, &variable) in variables.iter().enumerate() {
            self.matches(self.store.child(answer, part), variable, frame).then_some(())?;
        }
        for part in variables.len()..self.store.arity(answer) {
            let constraint = self.build(self.store.child(answer, part), frame);
            self.post_residual(constraint);
        }
        Some(())
    }
}
