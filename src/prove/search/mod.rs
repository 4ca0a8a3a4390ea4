//! The search for a proof of a goal in one case: backwards, from assumptions, lemmas and rules.
//!
//! The variables of the case are arbitrary, and those that the search makes are *unknowns*, which it
//! may give values. It never splits the case, but notes which splits would have let it go on.

mod guess;
mod maps;
mod schedule;
mod unify;

use rustc_hash::FxHashMap;

use super::cases::{Prover, Room};
use super::context::Context;
use super::lemma::{Lemma, LemmaId, Usable};
use super::split::Split;
use super::term::{Atom, Block, Head, Instance, Predicate, Relation, Term, VarId};
use crate::spec::Comparison;
use schedule::Urgency;

/// What may prove a judgment.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
enum Source {
    Anything,
    Assumption,
    /// An assumption whose derivation is lower than the one that the induction is on.
    Smaller,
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
    prover: &'a Prover<'t>,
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
const MOST_STEPS: u32 = 4000;

impl Task {
    fn part(&self, atom: Atom) -> Task {
        Task { atom, source: Source::Anything, ..*self }
    }

    fn premise(&self, atom: Atom) -> Task {
        Task { atom, depth: self.depth - 1, source: Source::Anything, is_direct: false }
    }
}

impl<'a, 't> Search<'a, 't> {
    pub fn new(prover: &'a Prover<'t>, context: &'a mut Context<'t>, room: Room) -> Self {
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

    /// The values of a lemma's variables for which the case has its premises.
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
                if !values.iter().any(|it| search.has_unknowns(it))
                    && found.iter().all(|it| it.0 != values)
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
        tasks.iter_mut().for_each(|task| task.atom = self.context.simplify_atom(&task.atom));
        let Some((urgency, at)) = tasks.iter().map(|task| self.urgency(&task.atom)).zip(0..).min()
        else {
            return done(self);
        };
        if urgency == Urgency::Constraint {
            return self.discharge(tasks, done);
        }
        let task = tasks.remove(at);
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
        let depth = if matches!(task.atom.relation, Relation::Holds(_)) { task.depth } else { 0 };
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
        if is_closed && task.source != Source::Smaller && self.context.knows(&task.atom) {
            return next(self, Vec::new());
        }
        let holds = match (&task.atom.relation, &task.atom.terms[..]) {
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

    fn computes(&mut self, atom: &Atom) -> bool {
        let Some(formula) = super::arithmetic::formula_of(atom) else { return false };
        let holds =
            self.prover.spend(20) && self.context.implies(vec![formula.clone()], &|_| false);
        if !holds && !self.context.implies(vec![Head::Not.of([formula.clone()])], &|_| false) {
            self.wish(Split::Truth(Relation::Where.of([formula])));
        }
        holds
    }

    fn differ(&mut self, left: &Term, right: &Term) -> bool {
        if self.context.is_numeral(left) && self.context.is_numeral(right) {
            return self.computes(&Atom::compare(
                Comparison::NotEqual,
                left.clone(),
                right.clone(),
            ));
        }
        let equal = Relation::Equal.of([left.clone(), right.clone()]);
        let differ = self.context.differ(left, right)
            || left != right && self.is_absurd(&Block::of([equal.clone()]));
        if !differ && left != right {
            self.wish_to_compare(left, right);
            self.wish(Split::Truth(equal));
        }
        differ
    }

    fn refutes(&mut self, body: &Block) -> bool {
        let is_absurd = self.is_absurd(body);
        if let ([], [atom], false) = (&body.locals[..], &body.atoms[..], is_absurd)
            && !self.holds(&Task {
                atom: atom.clone(),
                depth: 1,
                source: Source::Anything,
                is_direct: self.is_direct,
            })
        {
            self.wish(Split::Truth(atom.clone()));
        }
        is_absurd
    }

    fn is_absurd(&mut self, body: &Block) -> bool {
        self.proves_in_new_case(|case| {
            case.assume_block(body, Default::default()).map(|()| Vec::new())
        })
    }

    fn holds_in_range(&mut self, length: &Term, body: &Block) -> bool {
        self.proves_in_new_case(|case| {
            let position = case.declare(body.locals[0].1.clone());
            case.assume(
                &Relation::Within.of([position.clone(), length.clone()]),
                Default::default(),
            )?;
            Ok(vec![body.at(&position)])
        })
    }

    /// `prepare` adds assumptions to a copy of the case, and returns the goals of which one is to follow.
    fn proves_in_new_case(
        &mut self,
        prepare: impl FnOnce(&mut Context<'t>) -> Result<Vec<Block>, super::context::Absurd>,
    ) -> bool {
        let Some(room) = self.room.nested().filter(|_| self.prover.spend(30)) else { return false };
        let mut case = self.context.clone();
        let Ok(goals) = prepare(&mut case) else { return true };
        self.prover.prove(case, &goals, room).map(|proof| self.used.extend(proof.used)).is_ok()
    }

    fn by_assumption(&mut self, task: &Task, next: Next<'_, 'a, 't>) -> bool {
        // The latest assumptions are about the latest store, which is the one that goals ask about.
        (0..self.context.facts.len()).rev().any(|at| {
            let fact = &self.context.facts[at];
            let is_alike = match (&fact.atom.relation, &task.atom.relation) {
                (Relation::ForRange(_), Relation::ForRange(_)) => true,
                (own, asked) => own == asked,
            };
            if !is_alike || task.source == Source::Smaller && !fact.origin.is_smaller {
                return false;
            }
            let fact = fact.atom.clone();
            self.attempt(|search| {
                let wishes = std::mem::take(&mut search.wishes);
                let unifies = search.unify_atoms(&task.atom, &fact);
                search.wishes = wishes;
                unifies && search.go_on(task, Vec::new(), next)
            })
        })
    }

    fn derive(&mut self, task: &Task, predicate: Predicate, next: Next<'_, 'a, 't>) -> bool {
        let (terms, signature) = (&task.atom.terms, &self.context.theory.grammar.signature);
        if let Predicate::Sort(sort) = predicate
            && !signature.sort(sort).refined
        {
            return self.attempt(|search| {
                let any = search.context.any_of(signature.class(sort));
                search.reduce(task, &[(&any, &terms[0])], Vec::new(), next)
            });
        }
        if self.by_assumption(task, next) {
            return true;
        }
        if task.source != Source::Anything || task.depth == 0 {
            return false;
        }
        self.is_direct = false;
        let prover = self.prover;
        prover.lemmas.iter().any(|&usable| self.by_lemma(task, usable, next))
            || self
                .context
                .candidates(predicate, terms)
                .into_iter()
                .filter(|it| it.gap.is_none())
                .any(|clause| {
                    self.attempt(|search| {
                        let instance = search.context.instantiate(&clause.body.locals);
                        instance
                            .terms(&clause.head)
                            .iter()
                            .zip(terms)
                            .all(|(own, term)| search.unify(own, term))
                            && {
                                let naming = if search.context.theory.literal_names {
                                    Vec::new()
                                } else {
                                    clause.naming_conditions()
                                };
                                let premises =
                                    instance.atoms(clause.body.atoms.iter().chain(&naming));
                                search.go_on(
                                    task,
                                    premises.into_iter().map(|it| task.premise(it)).collect(),
                                    next,
                                )
                            }
                    })
                })
    }

    fn by_lemma(&mut self, task: &Task, usable: Usable<'t>, next: Next<'_, 'a, 't>) -> bool {
        let Some(conclusion) =
            usable.lemma.backward_conclusion().filter(|it| it.relation == task.atom.relation)
        else {
            return false;
        };
        let Relation::Holds(predicate) = conclusion.relation else { return false };
        let subject = self.context.theory.subject(predicate);
        self.attempt(|search| {
            let instance = search.context.instantiate(&usable.lemma.premises.locals);
            let own = instance.terms(&conclusion.terms);
            // A lemma about substitution is for goals that have one, and the goal says which.
            let substitution = subject.and_then(|at| {
                Some((own[at].children_of(&Head::Substitute)?, &task.atom.terms[at]))
            });
            let has_subject = substitution.is_none_or(|(own, asked)| {
                match asked.children_of(&Head::Substitute) {
                    Some(asked) => own.iter().zip(asked).all(|(a, b)| search.unify(a, b)),
                    // The substitution may have been idle.
                    None => !usable.smaller.is_empty() && asked.root().is_some(),
                }
            });
            has_subject
                && own.iter().zip(&task.atom.terms).all(|(own, term)| search.unify(own, term))
                && {
                    let premises = search.premises_of(task, usable, &instance);
                    search.go_on(task, premises, next)
                }
        })
    }

    fn premises_of(&mut self, task: &Task, usable: Usable, instance: &Instance) -> Vec<Task> {
        let Lemma { premises, assumed, .. } = usable.lemma;
        self.used.push(usable.id);
        let tasks = instance.atoms(&premises.atoms).into_iter().enumerate().map(|(at, atom)| {
            let source = match () {
                _ if usable.smaller.contains(&at) => Source::Smaller,
                _ if *assumed == Some(at) => Source::Assumption,
                _ => Source::Anything,
            };
            Task { source, ..task.premise(atom) }
        });
        let mut tasks: Vec<Task> = tasks.collect();
        tasks.sort_by_key(|task| task.source == Source::Anything);
        tasks
    }
}
