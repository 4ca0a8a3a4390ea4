//! The search for a proof of a goal in one case: backwards, from assumptions, lemmas and rules.
//!
//! The variables of the case are arbitrary, and those that the search makes are *unknowns*, which it
//! may give values. It never splits the case, but notes which splits would have let it go on.

mod guess;
mod judgments;
mod lists;
mod maps;
mod schedule;
mod side_conditions;
mod unify;

use rustc_hash::FxHashMap;

use super::case::Context;
use super::lemma::{LemmaId, Usable};
use super::room::Room;
use super::term::{Atom, Block, Head, Instance, Predicate, Relation, Term, VarId};
use crate::prove::case::split::Split;

use schedule::Urgency;

/// The proof that a search is part of.
pub trait Host<'t> {
    fn lemmas(&self) -> &[Usable<'t>];
    /// Whether the proof may go on after so many more steps.
    fn spend(&self, steps: i64) -> bool;
    /// Proves one of the goals in another case, which may be split. Returns the lemmas used.
    fn prove_apart(&self, case: Context<'t>, goals: &[Block], room: Room) -> Option<Vec<LemmaId>>;
}

/// What may prove a judgment.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
enum Source {
    Anything,
    Assumption,
    /// An assumption whose derivation is lower than that of one of these premises of the induction.
    Below(u8),
    /// That very premise.
    Premise(u8),
}

#[derive(Debug, Clone)]
struct Task {
    atom: Atom,
    /// How many rules and lemmas may be stacked to prove it.
    depth: u8,
    source: Source,
    /// Whether the goal asks for it directly, and not some rule that is being tried.
    is_direct: bool,
}

/// A split that would have let the search go on.
#[derive(Debug, Clone, PartialEq)]
pub struct Wish {
    pub split: Split,
    pub is_direct: bool,
}

/// Gets what is left to prove, and says whether the whole search has succeeded.
type Next<'k, 'a, 't> = &'k mut dyn FnMut(&mut Search<'a, 't>, Vec<Task>) -> bool;
type Done<'k, 'a, 't> = &'k mut dyn FnMut(&mut Search<'a, 't>) -> bool;

pub struct Search<'a, 't> {
    prover: &'a dyn Host<'t>,
    context: &'a mut Context<'t>,
    room: Room,
    first_unknown: VarId,
    trail: Vec<VarId>,
    /// Equations that unification has put off.
    postponed: Vec<Atom>,
    /// For a goal without unknowns, the lemmas that prove it, or the depth at which none did.
    settled: FxHashMap<(Atom, Source), Result<Vec<LemmaId>, u8>>,
    guesses: u8,
    is_direct: bool,
    steps: u32,
    pub used: Vec<LemmaId>,
    pub wishes: Vec<Wish>,
}

/// How many steps one search may take.
const MOST_STEPS: u32 = 1000;

impl Task {
    fn part(&self, atom: Atom) -> Task {
        Task { atom, source: Source::Anything, ..*self }
    }

    fn premise(&self, atom: Atom) -> Task {
        Task { atom, depth: self.depth - 1, source: Source::Anything, is_direct: false }
    }
}

impl<'a, 't> Search<'a, 't> {
    pub fn new(prover: &'a dyn Host<'t>, context: &'a mut Context<'t>, room: Room) -> Self {
        let first_unknown = VarId(context.variables.len() as u32);
        let (trail, postponed, settled, used, wishes) = Default::default();
        Search {
            prover,
            context,
            room,
            first_unknown,
            trail,
            postponed,
            settled,
            guesses: 0,
            is_direct: true,
            steps: 0,
            used,
            wishes,
        }
    }

    /// Proves one of the blocks, with as few rules as it can. The values of its locals stay in the case.
    pub fn prove_any(&mut self, blocks: &[Block], deepest: u8) -> Option<Instance> {
        let mut found = None;
        for (depth, block) in itertools::iproduct!(0..=deepest, blocks) {
            let is_proved = self.attempt(|search| {
                let instance = found.insert(search.context.instantiate(&block.locals));
                let task = |atom| Task { atom, depth, source: Source::Anything, is_direct: true };
                search.solve(
                    instance.atoms(&block.atoms).into_iter().map(task).collect(),
                    &mut |_| true,
                )
            });
            if is_proved {
                return found;
            }
        }
        None
    }

    /// The values of a lemma's variables for which the case has its premises, and not yet its conclusion.
    pub fn instances_of(
        &mut self,
        usable: Usable<'t>,
        most: usize,
    ) -> Vec<(Vec<Term>, Vec<LemmaId>)> {
        let mut found: Vec<(Vec<Term>, Vec<LemmaId>)> = Vec::new();
        self.attempt(|search| {
            let instance = search.context.instantiate(&usable.lemma.premises.locals);
            let task = Task {
                atom: Relation::Equal.of([]),
                depth: 2,
                source: Source::Anything,
                is_direct: false,
            };
            let mut premises = search.premises_of(&task, usable, &instance);
            if let Some(first) = premises
                .iter_mut()
                .find(|it| matches!(it.atom.relation, Relation::Holds(Predicate::Judgment(_))))
            {
                first.depth = 0;
            }
            search.solve(premises, &mut |search| {
                let values: Vec<Term> = usable
                    .lemma
                    .shared()
                    .iter()
                    .map(|it| search.context.simplify(&instance.term(it)))
                    .collect();
                let case = &*search.context;
                let is_old = |(id, old): &(usize, Vec<Term>)| {
                    *id == usable.id.0
                        && old.iter().zip(&values).all(|(old, own)| case.simplify(old) == *own)
                };
                let is_known = |atom: &Atom| {
                    let atom = case.simplify_atom(atom);
                    atom.relation == Relation::Equal && atom.terms[0] == atom.terms[1]
                        || case.knows(&atom)
                };
                if !values.iter().any(|it| search.has_unknowns(it))
                    && found.iter().all(|it| it.0 != values)
                    && !case.consequences.iter().any(is_old)
                    && !instance.atoms(&usable.lemma.conclusion.atoms).iter().all(is_known)
                {
                    found.push((values, search.used.clone()));
                }
                found.len() >= most
            });
            false
        });
        found
    }

    fn is_unknown(&self, term: &Term) -> bool {
        term.root().is_some_and(|id| id >= self.first_unknown)
    }

    fn has_unknowns(&self, term: &Term) -> bool {
        term.any(&mut |it| self.is_unknown(it))
    }

    /// Whether it has unknowns and cannot be taken apart until they are known.
    fn is_pending(&self, term: &Term) -> bool {
        let is_member = term.head() == Some(&Head::At) && !term.is_positional();
        (is_member || term.head() == Some(&Head::Substitute)) && self.has_unknowns(term)
    }

    /// Whether one side is pending, and the other cannot simply take it for a value.
    fn must_wait(&self, sides: [&Term; 2]) -> bool {
        sides.iter().any(|it| self.is_pending(it))
            && !sides.iter().any(|it| matches!(it, Term::Var(_)) && self.is_unknown(it))
    }

    fn is_closed(&self, atom: &Atom) -> bool {
        !atom.any(&mut |it| self.is_unknown(it))
    }

    fn wish(&mut self, split: Split) {
        let is_direct = self.is_direct;
        match self.wishes.iter_mut().find(|it| it.split == split) {
            Some(known) => known.is_direct |= is_direct,
            None => self.wishes.push(Wish { split, is_direct }),
        }
    }

    /// Undoes what the alternative has done, unless it succeeds.
    fn attempt(&mut self, alternative: impl FnOnce(&mut Self) -> bool) -> bool {
        let (trail, variables, used) =
            (self.trail.len(), self.context.variables.len(), self.used.len());
        let (guesses, is_direct) = (self.guesses, self.is_direct);
        if crate::term::with_stack(|| alternative(self)) {
            return true;
        }
        for id in self.trail.drain(trail..) {
            self.context.set(id, None);
        }
        self.context.truncate(variables);
        self.used.truncate(used);
        self.postponed.clear();
        (self.guesses, self.is_direct) = (guesses, is_direct);
        false
    }

    fn solve(&mut self, mut tasks: Vec<Task>, done: Done<'_, 'a, 't>) -> bool {
        self.steps += 1;
        if self.steps > MOST_STEPS || !self.prover.spend(1) {
            return false;
        }
        for task in tasks.iter_mut().filter(|it| !self.context.is_simple(&it.atom)) {
            task.atom = self.context.simplify_atom(&task.atom);
        }
        let Some((urgency, at)) = tasks.iter().map(|task| self.urgency(&task.atom)).zip(0..).min()
        else {
            return done(self);
        };
        if urgency == Urgency::Constraint {
            return self.discharge(tasks, done);
        }
        let task = tasks.remove(at);
        if (urgency, &task.atom.relation) == (Urgency::Default, &Relation::Equal) {
            self.wish_for_a_position(&tasks);
        }
        if self.is_closed(&task.atom) {
            return self.holds(&task) && self.solve(tasks, done);
        }
        self.expand(&task, &mut |search, mut next| {
            next.extend(tasks.iter().cloned());
            search.solve(next, done)
        })
    }

    /// A goal without unknowns is proved once, since no other depends on how.
    fn holds(&mut self, task: &Task) -> bool {
        let key = (task.atom.clone(), task.source);
        let uses_rules =
            matches!(task.atom.relation, Relation::Holds(_) | Relation::Any(_) | Relation::All(_));
        let depth = if uses_rules { task.depth } else { 0 };
        match self.settled.get(&key) {
            Some(Ok(used)) => {
                self.used.extend(used);
                return true;
            }
            Some(Err(tried)) if *tried >= depth => return false,
            _ => {}
        }
        let first = self.used.len();
        let holds = self.attempt(|search| {
            search.expand(task, &mut |search, next| search.solve(next, &mut |_| true))
        });
        self.settled.insert(key, if holds { Ok(self.used[first..].to_vec()) } else { Err(depth) });
        holds
    }

    /// Goes on with these atoms in place of the task, if the pairs unify.
    fn reduce(
        &mut self,
        task: &Task,
        pairs: &[(&Term, &Term)],
        atoms: Vec<Atom>,
        next: Next<'_, 'a, 't>,
    ) -> bool {
        self.attempt(|search| {
            pairs.iter().all(|(left, right)| search.unify(left, right))
                && search.go_on(task, atoms.into_iter().map(|atom| task.part(atom)).collect(), next)
        })
    }

    fn go_on(&mut self, task: &Task, mut tasks: Vec<Task>, next: Next<'_, 'a, 't>) -> bool {
        tasks.extend(self.postponed.drain(..).map(|atom| task.part(atom)));
        next(self, tasks)
    }

    fn expand(&mut self, task: &Task, next: Next<'_, 'a, 't>) -> bool {
        self.is_direct = task.is_direct;
        let is_closed = self.is_closed(&task.atom);
        if is_closed
            && matches!(task.source, Source::Anything | Source::Assumption)
            && self.context.knows(&task.atom)
        {
            return next(self, Vec::new());
        }
        self.wish_to_choose(&task.atom);
        let holds = match (&task.atom.relation, &task.atom.terms[..]) {
            (Relation::Joins, [whole, parts]) => return self.joins(task, whole, parts, next),
            (Relation::Any(sides), _) => {
                return sides
                    .atoms
                    .iter()
                    .any(|side| self.reduce(task, &[], vec![side.clone()], next));
            }
            (Relation::All(block), _) => {
                return self.attempt(|search| {
                    let atoms = search.context.instantiate(&block.locals).atoms(&block.atoms);
                    search.reduce(task, &[], atoms, next)
                });
            }
            (Relation::Threads, _) => return self.threads(task, next),
            (Relation::Holds(predicate), _) => return self.derive(task, *predicate, next),
            (Relation::Equal, [left, right]) => return self.equate(task, left, right, next),
            (Relation::Has, [map, key, value]) => {
                return self.look_up(task, [map, key, value], next);
            }
            (Relation::SameDomain | Relation::Subset, [left, right]) if !is_closed => {
                return self.guess_map(task, left, right, next);
            }
            (Relation::ForRange(_) | Relation::Within, _) if !is_closed => {
                return self.by_assumption(task, next) || self.guess(task, next);
            }
            _ if !is_closed => return self.guess(task, next),
            (Relation::Fresh, [name, term]) => self.context.is_fresh(name, term),
            (Relation::Differ, [left, right]) => self.differ(left, right),
            (Relation::Distinct, [list])
                if list.children_of(&Head::Each).is_some_and(|it| it[0] == Term::numeral(0)) =>
            {
                true
            }
            (Relation::Distinct, [list]) => {
                let pairs = itertools::Itertools::array_combinations(list.children().iter());
                list.head() == Some(&Head::List) && { pairs }
                    .all(|[left, right]| self.differ(left, right))
            }
            (Relation::Where | Relation::Within, _) => self.computes(&task.atom),
            (Relation::Not(body), _) => self.refutes(body),
            (Relation::ForRange(body), [length]) => {
                self.by_assumption(task, &mut |search, rest| search.solve(rest, &mut |_| true))
                    || self.holds_in_range(length, body)
            }
            _ => self.map_relation_holds(&task.atom),
        };
        holds && next(self, Vec::new())
    }
}
