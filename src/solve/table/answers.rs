//! Adding an answer to a table, and reading its answers back.

use super::{Answer, Source, State, TABLE_COST, TableId};
use crate::solve::growth::{Sizes, is_instance};
use crate::solve::program::Guess;
use crate::solve::{Cuts, Flow, Frame, NEXT, STOP, Solver, Then};
use crate::term::{Class, Flags, Term, Terms};

impl<'p> Solver<'p> {
    pub(super) fn record(&mut self, id: TableId, visible: &[Term], classes: &[Class]) -> Flow {
        let mut variables = Terms::new();
        let mut parts: Terms = visible.iter().map(|&it| self.freeze(it, &mut variables)).collect();
        let sizes: Sizes = parts.iter().map(|&part| self.store.size(part)).collect();
        if self.outgrows_loop(id, &sizes) {
            return NEXT;
        }
        for constraint in self.residual_constraints(&variables.clone()) {
            parts.push(self.freeze(constraint, &mut variables));
        }
        let entry = (id, self.store.tuple(&parts));
        let guessed = self.program.confines && self.has_guessed();
        let is_new = match self.effort.outlook.extends() {
            true => self.spend(1) && self.admit_support(entry),
            false => self.admit(entry, guessed),
        };
        if !is_new {
            return NEXT;
        }
        let (term, inside, partial) = (entry.1, self.classes_of(&variables), self.partial);
        let answer = Answer { term, classes: inside, sizes, subsumed: false, guessed, partial };
        let general = (0..).zip(classes).map(|(at, &class)| Term::parameter(at, class));
        let table = &mut self.tables.all[id.index()];
        table.closed = partial == table.partial && parts.iter().copied().eq(general);
        table.answers.push(answer);
        self.tables.changed |= table.drained;
        if table.closed { STOP } else { NEXT }
    }

    fn admit(&mut self, entry @ (id, term): (TableId, Term), guessed: bool) -> bool {
        if self.tables.known.get(&entry).is_some_and(|&before| guessed >= before)
            || !self.spend(TABLE_COST)
        {
            return false;
        }
        self.tables.known.insert(entry, guessed);
        let relation = &self.program.relations[self.at(id).relation.index()];
        let may_overlap =
            self.program.confines || relation.runs_backwards && !relation.inputs.is_empty();
        !may_overlap || self.admit_if_general(id, term, guessed)
    }

    /// Whether the answer needs these facts: with fewer, it would stand for more values of the parameter.
    fn admit_support(&mut self, entry: (TableId, Term)) -> bool {
        let answers = &mut self.tables.all[entry.0.index()].answers;
        let new = (self.partial, answers.len() as u32);
        let supports = self.tables.supports.entry(entry).or_default();
        supports.admit(&self.partials, new, |at| answers[at as usize].subsumed = true)
    }

    /// Whether a rule that guesses its subject is on its way to an answer that the table has: it
    /// comes last, and most of what it finds the others have found.
    fn is_old_news(&mut self) -> bool {
        let Some((id, frame)) = self
            .activation
            .table
            .filter(|_| self.activation.guess == Guess::Subject && self.takes_shortcuts())
        else {
            return false;
        };
        let mut variables = Terms::new();
        let values: Terms = frame.variables().map(|it| self.freeze(it, &mut variables)).collect();
        let answer = self.store.tuple(&values);
        self.tables.known.contains_key(&(id, answer))
    }

    /// Whether no answer so far covers this one; those that it covers are struck out.
    fn admit_if_general(&mut self, id: TableId, term: Term, guessed: bool) -> bool {
        let (store, answers) = (&self.store, &mut self.tables.all[id.index()].answers);
        let covers = |general, instance| is_instance(store, instance, general, &mut Terms::new());
        self.steps -= answers.len() as i64 / 8;
        let mut rivals = answers.iter().filter(|known| !known.subsumed && known.guessed <= guessed);
        if rivals.any(|known| covers(known.term, term)) {
            return false;
        }
        for known in answers.iter_mut().filter(|known| !known.subsumed && known.guessed >= guessed)
        {
            known.subsumed = covers(term, known.term);
        }
        true
    }

    /// `followed` holds the call's arguments, unless it is the last premise of its rule.
    pub(in crate::solve) fn each_answer(
        &mut self,
        id: TableId,
        variables: &[Term],
        followed: Option<&[Term]>,
        then: Then<'_, 'p>,
    ) -> Flow {
        let unfinished = !matches!(self.at(id).state, State::Complete | State::Dropped);
        let mut at = if unfinished && followed.is_none() { self.first_new_answer(id) } else { 0 };
        let room = self.room_for(variables);
        while at < self.at(id).answers.len() && self.spend(1) {
            if self.tables.sizes(id, at).iter().zip(&room).any(|(size, room)| size > room) {
                self.cuts |= Cuts::GUESS;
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
                let Answer { guessed, ref classes, .. } = solver.tables.all[id.index()].answers[at];
                let source = Source {
                    table: id,
                    answer: at,
                    unfinished,
                    // A goal without unknowns hands nothing that it guessed to its caller.
                    guessed: guessed && !variables.is_empty(),
                    has_unknowns: !classes.is_empty(),
                };
                solver.tables.consumed.push(source);
                let outgrown =
                    followed.is_some_and(|call| solver.has_outgrown(call) || solver.is_old_news());
                let flow = if outgrown { NEXT } else { then(solver) };
                solver.tables.consumed.pop();
                flow
            };
            let (answer, key) = (self.at(id).answers[at].term, self.at(id).key);
            if self.store.has(answer, Flags::ARBITRARY_NAME) {
                for renamed in self.with_other_names(answer, key) {
                    self.attempt(|solver| take(solver, renamed))?;
                }
            } else {
                self.attempt(|solver| take(solver, answer))?;
            }
            at += 1;
        }
        self.at(id).drained = true;
        NEXT
    }

    /// The answer with each choice of the names that it has picked, among those that the caller knows.
    fn with_other_names(&mut self, answer: Term, key: Term) -> Vec<Term> {
        let new = self.store.new_names(answer, key);
        let taken = if new.is_empty() { Vec::new() } else { self.names_in_use() };
        let is_open =
            |it: &Term| !self.store.occurs_free(*it, key) && !self.known_names.contains(it);
        let may_meet: Vec<Term> = taken.iter().copied().filter(is_open).collect();
        let renamings = self.store.renamings(&new, &may_meet, &taken);
        self.spend(renamings.len() as i64);
        renamings.iter().map(|renaming| self.store.substitute(answer, renaming)).collect()
    }

    /// Where the last premise of a rule starts to read its own table: answers that were all there
    /// when the rule last ran have been combined already.
    fn first_new_answer(&self, id: TableId) -> usize {
        let old = self.activation.old_answers as usize;
        let is_old =
            |source: &Source| !source.unfinished || source.table == id && source.answer < old;
        let is_own = self.activation.table.is_some_and(|own| own.0 == id);
        if is_own
            && self.takes_shortcuts()
            && !self.has_waiting()
            && self.sources().iter().all(is_old)
            && self.activation.guess != Guess::None
        {
            old
        } else {
            0
        }
    }

    fn take_answer(
        &mut self,
        (id, at): (TableId, usize),
        answer: Term,
        variables: &[Term],
    ) -> Option<()> {
        let table = &self.tables.all[id.index()];
        (!table.answers[at].subsumed).then_some(())?;
        self.partial = table.answers[at].partial;
        let frame = match self.store.has(answer, Flags::PARAMETER) {
            true => self.frame(&table.answers[at].classes.clone()),
            false => Frame::default(),
        };
        self.surround(Frame::default(), &[]);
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
