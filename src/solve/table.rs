//! Tables of answers. They save work that recurs, and they end loops: a call that meets itself
//! reads the answers so far, and the outermost call of a loop repeats until none is added.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::arith::Decision;
use super::growth::{Region, Sizes, is_instance, regions};
use super::program::{Guess, Reading, RelationId};
use super::{Cuts, Effort, Flow, Frame, Guessing, NEXT, STOP, Solver, Then, WEIGHT_LIMIT};
use crate::spec::id;
use crate::term::{Class, Flags, Store, Term, Terms};

id!(TableId);

const DEPTH_LIMIT: usize = 1500;
/// After this many calls that went too deep, the rest of the question is not worth trying.
const MOST_DEPTH_CUTS: u32 = 16;
const TABLE_COST: i64 = 20;

type Classes = SmallVec<[Class; 8]>;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Key {
    relation: RelationId,
    arguments: Term,
    effort: Effort,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    /// Being filled, at this depth.
    Active(usize),
    /// Filled in this round of the loop whose outermost call is at this depth.
    Provisional(usize),
    /// Filled in an earlier round.
    Stale,
    Complete,
    /// Not to be found again.
    Dropped,
}

struct Answer {
    /// A tuple: the value of each parameter of the key, then constraints that must still hold.
    term: Term,
    classes: Classes,
    /// Of the values.
    sizes: Sizes,
    /// Whether a later answer is more general.
    subsumed: bool,
    /// Whether every derivation of it that is known has guessed.
    guessed: bool,
}

/// An answer on which the current derivation rests.
pub(super) struct Source {
    pub table: TableId,
    pub answer: usize,
    pub unfinished: bool,
    pub guessed: bool,
    pub has_unknowns: bool,
}

struct Table {
    relation: RelationId,
    answers: Vec<Answer>,
    /// Found when a loop first needs them.
    regions: Vec<Region>,
    state: State,
    cuts: Cuts,
    /// Whether it has the answer of which all others are instances.
    closed: bool,
    /// Whether someone has read to its end in this round.
    drained: bool,
    /// The clauses, by position, whose answers no later round can change.
    settled: u64,
    /// For each clause that has read only this table, how many answers there were when it last began.
    begun_at: Vec<u32>,
    /// What it assumed about symbolic numerals.
    decisions: Box<[Decision]>,
    /// Another table of this key, under other decisions.
    next: Option<TableId>,
}

#[derive(Default)]
pub(super) struct Tables {
    index: FxHashMap<Key, TableId>,
    all: Vec<Table>,
    /// Each answer, and whether it was only guessed.
    known: FxHashMap<(TableId, Term), bool>,
    depth: usize,
    evaluations: u32,
    /// The least depth of an unfinished table that the current one has read.
    lowest: Option<usize>,
    /// Whether an answer has come too late for some reader.
    changed: bool,
    provisional: Vec<TableId>,
    unfinished_reads: u64,
    /// Those of them that were not a table reading itself.
    foreign_reads: u64,
    /// Answers of complete tables are listed only if some rule guesses.
    pub consumed: Vec<Source>,
    pub depth_cuts: u32,
}

impl Tables {
    pub fn clear(&mut self) {
        if !self.all.is_empty() {
            self.index.clear();
            self.all.clear();
            self.known.clear();
            // Clearing costs as much as the capacity, and one large question must not tax the rest.
            self.index.shrink_to(1 << 10);
            self.known.shrink_to(1 << 10);
        }
    }

    pub fn load(&self) -> usize {
        2 * self.all.len() + self.known.len()
    }

    pub fn find_regions(&mut self, id: TableId, store: &mut Store, key: Term) {
        let found = &mut self.all[id.index()].regions;
        if found.is_empty() {
            regions(store, key, found);
        }
    }

    pub fn relation(&self, id: TableId) -> RelationId {
        self.all[id.index()].relation
    }

    pub fn regions(&self, id: TableId) -> &[Region] {
        &self.all[id.index()].regions
    }

    pub fn sizes(&self, id: TableId, answer: usize) -> &[u32] {
        &self.all[id.index()].answers[answer].sizes
    }

    fn depend_on(&mut self, depth: usize) {
        self.lowest = Some(self.lowest.map_or(depth, |lowest| lowest.min(depth)));
        self.unfinished_reads += 1;
        self.foreign_reads += 1;
    }
}

impl<'p> Solver<'p> {
    fn at(&mut self, id: TableId) -> &mut Table {
        &mut self.tables.all[id.index()]
    }

    /// The table for a call, filled as far as it can be now.
    pub(super) fn table(
        &mut self,
        relation: RelationId,
        arguments: Term,
        classes: &[Class],
    ) -> Option<TableId> {
        let key = Key { relation, arguments, effort: self.effort };
        let first = self.tables.index.get(&key).copied();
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
            answers: Vec::new(),
            regions: Vec::new(),
            state: State::Stale,
            cuts: Cuts::NONE,
            closed: false,
            drained: false,
            settled: 0,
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
        if evaluation && (self.tables.evaluations >= self.fuel || too_large) {
            self.cut_for_depth(Cuts::FUEL);
        } else if self.tables.depth - self.tables.evaluations as usize >= DEPTH_LIMIT || too_large {
            self.cut_for_depth(Cuts::EXHAUSTED);
        } else {
            return self.spend(TABLE_COST);
        }
        false
    }

    pub(super) fn cut_for_depth(&mut self, cut: Cuts) {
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
        if let Some(limit) = DEBUG.with(|d| *d)
            && self.at(id).answers.len() >= limit
        {
            let j = self.program.relations[key.relation.index()].judgment;
            let a = self.store.copy_children(key.arguments);
            let t = crate::term::Printer::new(self.program.spec).judgment(&mut self.store, j, &a);
            eprintln!("TABLE {} {:?} {}", self.at(id).answers.len(), key.effort, t);
        } //DEBUG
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
        let record: Then<'_, 'p> = &mut |solver| {
            solver.settle(&visible, &mut |solver| solver.record(id, &visible, classes))
        };
        if relation.reading != Reading::Inductive {
            let _ = self.derive_coinductively(key.relation, &arguments, record);
            return;
        }
        for (position, &at) in self.bucket(relation, &arguments).iter().enumerate() {
            let (clause, bit) =
                (&relation.clauses[at as usize], 1u64.unbounded_shl(position as u32));
            if clause.guesses() && self.effort.guessing == Guessing::Never {
                self.cuts |= Cuts::GUESS;
            } else if self.at(id).settled & bit == 0 {
                self.activation.guess = clause.guess;
                self.activation.old_answers =
                    self.at(id).begun_at.get(position).copied().unwrap_or(0);
                let (reads, foreign) = (self.tables.unfinished_reads, self.tables.foreign_reads);
                let answers = self.at(id).answers.len() as u32;
                if self.attempt(|solver| solver.apply(clause, &arguments, record)).is_break() {
                    return;
                }
                if reads == self.tables.unfinished_reads {
                    self.at(id).settled |= bit;
                } else if foreign == self.tables.foreign_reads {
                    let begun_at = &mut self.at(id).begun_at;
                    begun_at.resize(begun_at.len().max(position + 1), 0);
                    begun_at[position] = answers;
                }
            }
        }
    }

    fn record(&mut self, id: TableId, visible: &[Term], classes: &[Class]) -> Flow {
        let mut variables = Terms::new();
        let mut parts: Terms = visible.iter().map(|&it| self.freeze(it, &mut variables)).collect();
        let sizes: Sizes = parts.iter().map(|&part| self.store.size(part)).collect();
        if self.outgrows_loop(id, &sizes) {
            return NEXT;
        }
        for constraint in self.residual_constraints() {
            parts.push(self.freeze(constraint, &mut variables));
        }
        let entry = (id, self.store.tuple(&parts));
        let guessed = self.program.guesses && self.has_guessed();
        if self.tables.known.get(&entry).is_some_and(|&before| guessed >= before)
            || !self.spend(TABLE_COST)
        {
            return NEXT;
        }
        self.tables.known.insert(entry, guessed);
        if self.program.guesses && !self.admit_if_general(id, entry.1, guessed) {
            return NEXT;
        }
        let classes_inside = self.classes_of(&variables);
        let answer =
            Answer { term: entry.1, classes: classes_inside, sizes, subsumed: false, guessed };
        let general = (0..).zip(classes).map(|(at, &class)| Term::parameter(at, class));
        let table = &mut self.tables.all[id.index()];
        table.closed = parts.iter().copied().eq(general);
        table.answers.push(answer);
        self.tables.changed |= table.drained;
        if table.closed { STOP } else { NEXT }
    }

    /// Whether a rule that guesses its subject is on its way to an answer that the table has: it
    /// comes last, and most of what it finds the others have found.
    fn is_old_news(&mut self) -> bool {
        let Some((id, frame)) = self.activation.table.filter(|_| self.activation.guess == Guess::Subject) else {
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
    pub(super) fn each_answer(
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
            self.attempt(|solver| {
                if solver.take_answer(id, at, variables).is_none() {
                    return NEXT;
                }
                if !unfinished && !solver.program.guesses {
                    return then(solver);
                }
                let Answer { guessed, ref classes, .. } = solver.tables.all[id.index()].answers[at];
                let source = Source {
                    table: id,
                    answer: at,
                    unfinished,
                    guessed,
                    has_unknowns: !classes.is_empty(),
                };
                solver.tables.consumed.push(source);
                let outgrown = followed.is_some_and(|call| solver.has_outgrown(call) || solver.is_old_news());
                let flow = if outgrown { NEXT } else { then(solver) };
                solver.tables.consumed.pop();
                flow
            })?;
            at += 1;
        }
        self.at(id).drained = true;
        NEXT
    }

    /// Where the last premise of a rule starts to read its own table: answers that were all there
    /// when the rule last ran have been combined already.
    fn first_new_answer(&self, id: TableId) -> usize {
        let old = self.activation.old_answers as usize;
        let is_old =
            |source: &Source| !source.unfinished || source.table == id && source.answer < old;
        let is_own = self.activation.table.is_some_and(|own| own.0 == id);
        if is_own
            && !self.has_waiting()
            && self.sources().iter().all(is_old)
            && self.activation.guess != Guess::None
        {
            old
        } else {
            0
        }
    }

    fn take_answer(&mut self, id: TableId, at: usize, variables: &[Term]) -> Option<()> {
        let table = &self.tables.all[id.index()];
        let answer = Some(&table.answers[at]).filter(|it| !it.subsumed)?.term;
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
thread_local! { static DEBUG: Option<usize> = std::env::var("DBG").ok().map(|v| v.parse().unwrap()); } //DEBUG
