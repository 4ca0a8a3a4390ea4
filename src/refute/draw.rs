//! One draw: its first goals, and the terms that it ends with.

use itertools::Itertools;

use super::clause::{Ask, Clause, RelationId};
use super::generator::{Generator, Goal, Room, Trace};
use super::heap::{Head, Term, Terms, View};
use crate::spec::{Entry, Item, Pattern, RuleId};
use crate::term::{Class, with_stack};

/// A draw that takes more steps than this is given up: starting again is cheaper than mending it.
const STEPS_PER_DRAW: u64 = 250;
const STEPS_PER_NODE: u64 = 30;

/// What to draw.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Aim {
    /// Any configuration that has an index.
    Typed,
    /// One that this evaluation rule concludes.
    Shaped(RuleId),
    /// One for which its first evaluation premises, as many as the number says, are derivable too.
    Running(RuleId, usize),
    /// Inputs that meet the premises of this one of `Spec::lemmas`.
    Lemma(usize),
    /// The same with only those premises that write the inputs. The others may be long computations.
    Inputs(usize),
}

impl Aim {
    pub fn lemma(self) -> Option<usize> {
        if let Aim::Lemma(at) | Aim::Inputs(at) = self { Some(at) } else { None }
    }
}

impl<'t> Generator<'t> {
    /// Concrete terms, one for each slot or input, with roughly `size` nodes that the aim does not
    /// dictate. `example` is a position among those of `given`, if the spec has that.
    pub fn draw(&mut self, aim: Aim, example: usize, size: u8) -> Option<Vec<Pattern>> {
        self.heap.undo(self.start);
        self.heap.refuel();
        self.agenda.clear();
        self.saved.clear();
        self.steps += 1;
        (self.taste, self.fresh_names) = (self.random.u64(..), 0);
        self.last_step = self.steps + STEPS_PER_DRAW + STEPS_PER_NODE * u64::from(size);
        if self.theory.spec.given.is_some() {
            self.given = (*self.examples.get(example)?)?;
        }
        // A rule that no syntax asks for is seldom picked by itself, and is often the one at fault.
        let (rules, idle) = (self.theory.spec.rules.len(), &self.theory.idle_rules);
        self.favourite = match self.random.bool() && !idle.is_empty() {
            _ if self.wanted.is_some() => self.wanted.take(),
            true => self.random.choice(idle).copied(),
            false => (rules > 0).then(|| RuleId::new(self.random.usize(..rules))),
        };
        let (room, mut trace) = (Room::new(size.into()), Trace::default());
        match aim {
            Aim::Lemma(at) => trace.claim = Some(self.enter_lemma(at, room)?),
            Aim::Inputs(at) => {
                let clause = self.any_of(&self.theory.lemma_inputs[at])?;
                trace.claim = self.enter(clause, 0, room).map(|_| Vec::new());
            }
            Aim::Typed => trace.index = self.enter_program(room)?,
            Aim::Shaped(rule) => {
                trace.index = self.enter_program(room)?;
                self.steer(rule, 0, room, &mut trace)?;
            }
            Aim::Running(rule, premises) => {
                let (dead_code, room) = match self.repeats_names() {
                    true => (self.random.i16(3..=8), Room::new(room.nodes.min(4))),
                    false => (self.random.i16(0..=room.nodes), room),
                };
                trace.index = self.enter_program(Room::new(dead_code))?;
                self.steer(rule, premises, room, &mut trace)?;
            }
        }
        self.solve().then_some(())?;
        self.heap.refuel();
        let terms = self.heap.children(self.roots).iter().map(|&root| self.pattern(root));
        let terms = terms.collect::<Option<Vec<_>>>()?;
        self.trace = Some(trace);
        Some(terms)
    }

    /// Makes the next draw likely to use the rule.
    pub fn favour(&mut self, rule: RuleId) {
        self.wanted = Some(rule);
    }

    /// Whether what was drawn last may well fail.
    pub fn suspects(&mut self) -> bool {
        self.trace.take().is_none_or(|trace| self.is_suspect(trace))
    }

    /// Returns the index.
    fn enter_program(&mut self, room: Room) -> Option<Terms> {
        let clause = self.any_of(&self.theory.programs)?;
        self.enter(clause, self.theory.spec.soundness.as_ref()?.index.len(), room)
    }

    /// Returns the goals of the conclusion, which are left out of the draw.
    fn enter_lemma(&mut self, at: usize, room: Room) -> Option<Vec<Goal>> {
        let clause = self.any_of(&self.theory.lemmas[at])?;
        self.enter(clause, 0, room)?;
        Some(self.agenda.drain(clause.last_line.clone()).collect())
    }

    /// The head is the roots, and then `others` more terms, which are returned.
    fn enter(&mut self, clause: &'t Clause, others: usize, room: Room) -> Option<Terms> {
        let terms: Terms = clause.head.iter().map(|_| self.heap.unknown(Class::ANY)).collect();
        let (roots, others) = terms.split_at(terms.len() - others);
        self.roots = self.heap.node(Head::Tuple, roots);
        self.apply(clause, &clause.goals, &terms, 0, |_, _| room).then(|| others.into())
    }

    /// The arguments of the big-step judgment, with an unknown result.
    pub(super) fn evaluation_of_roots(&mut self) -> Option<Terms> {
        let judgment = &self.theory.spec[self.theory.spec.evaluation()?];
        let mut roots = self.heap.copy_children(self.roots).into_iter();
        let argument = |at| match judgment.result_slots.contains(&at) {
            true => Some(self.heap.unknown(Class::ANY)),
            false => roots.next(),
        };
        (0..judgment.form.slots.len()).map(argument).collect()
    }

    /// Puts the first premises of an evaluation rule before all other goals.
    fn steer(
        &mut self,
        rule: RuleId,
        premises: usize,
        room: Room,
        trace: &mut Trace,
    ) -> Option<()> {
        let evaluation = RelationId(self.theory.spec.evaluation()?.0);
        let variants =
            self.theory.relation(evaluation).rules.iter().find(|it| it.rule == Some(rule))?;
        let arguments = self.evaluation_of_roots()?;
        let fitting =
            variants.clauses.iter().filter(|it| self.count_matches(it, &arguments).is_some());
        let mut choices = fitting.map(|it| (self.likelihood(it), it)).collect();
        let clause = self.take_weighted(&mut choices)?;
        let calls = clause.goals.iter().positions(|goal| goal.0 == Ask::Call(evaluation));
        let calls = calls.take(premises.saturating_add(1)).collect_vec();
        let next = calls.get(premises).copied();
        let goals = &clause.goals[..next.map_or(clause.goals.len(), |at| at + 1)];
        let share = |generator: &mut Self, _| Room::new(generator.random.i16(0..=room.nodes / 2));
        self.apply(clause, goals, &arguments, 0, share).then_some(())?;
        trace.premises = calls.iter().map(|&at| self.agenda[at].arguments).collect();
        match next {
            Some(at) => _ = self.agenda.remove(at),
            None => trace.conclusion = Some(arguments),
        }
        Some(())
    }

    fn any_of(&mut self, clauses: &'t [Clause]) -> Option<&'t Clause> {
        let mut choices = clauses.iter().map(|it| (self.likelihood(it), it)).collect();
        self.take_weighted(&mut choices)
    }

    fn pattern(&self, term: Term) -> Option<Pattern> {
        let View::Known(head) = self.heap.view(term) else { return None };
        self.heap.visit().then_some(())?;
        let children = self.heap.children(term).iter().map(|&it| with_stack(|| self.pattern(it)));
        let children = children.collect::<Option<Vec<_>>>()?;
        Some(match head {
            Head::Node(id) => Pattern::Node(id, children),
            Head::List => Pattern::List(children.into_iter().map(Item::One).collect()),
            Head::Set => Pattern::Set(children.into_iter().map(Item::One).collect()),
            Head::Map(sort) => {
                let entry = |(key, value)| Item::One(Entry { key, value });
                Pattern::Map(sort, children.into_iter().tuples().map(entry).collect())
            }
            Head::Name(sort, number) => match self.theory.constants.get_index(number as usize) {
                Some((_, spelling)) => Pattern::Name(sort, spelling.clone()),
                None => Pattern::Name(sort, format!("{}{number}", self.theory.spec[sort].name())),
            },
            Head::Numeral(value) => Pattern::Numeral(value.into()),
            _ => return None,
        })
    }
}
