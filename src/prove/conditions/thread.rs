//! A `for` that threads a store, as `<M_i, e_i> => <M_{i+1}, v_i>`, needs an invariant.
//!
//! It is this: under the store at hand, every `e_j` has the index that it had at the start, and so
//! has every `v_j` so far. If the predicate lets a store typing grow, one of those serves for all.

use super::predicate::{World, moved};
use super::run::{Run, and};
use super::{Evaluation, Outcome};
use crate::prove::case::{Absurd, Consistent, Context, Origin};
use crate::prove::term::{Atom, Block, Head, Relation, Term};
use crate::prove::theory::for_range;
use crate::term::Class;

pub(super) struct Invariant<'a, 't> {
    run: &'a Run<'a, 't>,
    premise: &'a Evaluation,
    threads: &'a [Thread],
    /// With `Here` for the position.
    index: Vec<Term>,
    /// With its map at the start.
    world: Option<(World, Term)>,
}

/// Where the loop has got to: a term for each thread, and the map of the world.
struct Moment {
    states: Vec<Term>,
    map: Option<Term>,
}

impl<'a, 't> Invariant<'a, 't> {
    /// At the start, each configuration of the premise has been shown to have the index, in this world.
    pub fn new(
        run: &'a Run<'a, 't>,
        premise: &'a Evaluation,
        threads: &'a [Thread],
        index: &[Term],
        map: Option<Term>,
    ) -> Self {
        let world = run.sides.world(run.conditions.theory).zip(map);
        Invariant { run, premise, threads, index: index.to_vec(), world }
    }

    fn any_moment(&self, case: &mut Context) -> Moment {
        let states = self.threads.iter().map(|it| case.any_of(it.class(case))).collect();
        Moment { states, map: self.world.as_ref().map(|it| case.any_of(it.0.class)) }
    }

    fn world<'m>(&'m self, now: &'m Moment) -> Option<(&'m World, &'m Term)> {
        self.world.as_ref().map(|it| &it.0).zip(now.map.as_ref())
    }

    fn index_at(&self, position: &Term) -> Vec<Term> {
        self.index.iter().map(|it| it.at(position)).collect()
    }

    fn has_grown(&self, now: &Moment) -> Block {
        let start = self.world.as_ref().filter(|it| it.0.index.is_some()).map(|it| it.1.clone());
        Block::of(Vec::from_iter(
            start.zip(now.map.clone()).map(|it| Relation::Subset.of(<[Term; 2]>::from(it))),
        ))
    }

    fn types_configuration(&self, now: &Moment, position: &Term) -> Block {
        let arguments = Thread::arguments(self.threads, self.premise, [&now.states; 2], position);
        self.run.sides.configuration_in(&arguments, Some(&self.index_at(position)), self.world(now))
    }

    fn types_result(&self, now: &Moment, position: &Term) -> Block {
        let arguments = Thread::arguments(self.threads, self.premise, [&now.states; 2], position);
        self.run.sides.result_in(&arguments, &self.index_at(position), self.world(now))
    }

    /// Whether one step keeps it.
    pub fn is_kept(&self, case: &Context<'t>, length: &Term) -> Outcome {
        let mut case = case.clone();
        let [now, next] = [(); 2].map(|()| self.any_moment(&mut case));
        let Ok(step) = case.pick_position(length) else { return Ok(Vec::new()) };
        let arguments =
            Thread::arguments(self.threads, self.premise, [&now.states, &next.states], &step);
        let index = moved(&self.index_at(&step), self.world(&now));
        let result = self.run.sides.result_in(&arguments, &index, self.world(&next));
        let known = [self.has_grown(&now), self.types_configuration(&now, &step), result];
        if known.iter().try_for_each(|it| case.assume_block(it, Origin::default())).is_err() {
            return Ok(Vec::new());
        }
        let mut outcome = Ok(Vec::new());
        let mut show = |cases: Vec<Context<'t>>, goal: Block| {
            self.run.prover.refresh();
            and(&mut outcome, || self.run.outcome(cases, goal));
        };
        show(vec![case.clone()], self.has_grown(&next));
        show(vec![case.clone()], self.types_result(&next, &step));
        for part in [Self::types_configuration, Self::types_result] {
            let mut case = case.clone();
            if let Ok(other) = case.pick_position(length)
                && case.assume_block(&part(self, &now, &other), Origin::default()).is_ok()
            {
                show(vec![case], part(self, &next, &other));
            }
        }
        outcome
    }

    /// Assumes that the loop has had at least one step, and has ended in these states.
    pub fn assume_end(&self, case: &mut Context, length: &Term, states: &[Term]) -> Consistent {
        let end = Moment { states: states.to_vec(), ..self.any_moment(case) };
        let results = for_range(length.clone(), &Term::Here, &self.types_result(&end, &Term::Here));
        case.pick_position(length)?;
        case.assume(&results, Origin::default())
    }

    /// The cases after the loop: it had no step, or some.
    pub fn ends(&self, case: Context<'t>, length: &Term) -> Vec<Context<'t>> {
        let (mut empty, mut passed) = (case.clone(), case);
        let same = self.threads.iter().map(|it| [it.last.clone(), it.first.clone()]);
        let same =
            same.chain([[length.clone(), Term::numeral(0)]]).map(|it| Relation::Equal.of(it));
        let lasts: Vec<Term> = self.threads.iter().map(|it| it.last.clone()).collect();
        let ends: [Result<Context, Absurd>; 2] = [
            empty.assume_all(same.collect(), Origin::default()).map(|()| empty),
            self.assume_end(&mut passed, length, &lasts).map(|()| passed),
        ];
        ends.into_iter().flatten().collect()
    }
}

/// See `Relation::Threads`. `before` and `after` have `Here` for the position.
pub(super) struct Thread {
    pub first: Term,
    pub before: Term,
    pub after: Term,
    pub last: Term,
}

impl Thread {
    pub fn of(atom: &Atom) -> Option<Thread> {
        let (Relation::Threads, [first, before, after, last]) = (&atom.relation, &atom.terms[..])
        else {
            return None;
        };
        let [before, after] = [before, after].map(|it| it.children()[1].clone());
        Some(Thread { first: first.clone(), before, after, last: last.clone() })
    }

    pub fn atom(&self, length: &Term) -> Atom {
        let [before, after] =
            [&self.before, &self.after].map(|it| Head::Each.of([length.clone(), it.clone()]));
        Relation::Threads.of([self.first.clone(), before, after, self.last.clone()])
    }

    pub fn passes_through(&self, term: &Term) -> bool {
        term.mentions(&self.before) || term.mentions(&self.after)
    }

    fn class(&self, case: &Context) -> Class {
        case.class_of(&self.before).unwrap_or(Class::ANY)
    }

    pub fn with_same_start(&self, case: &mut Context) -> Thread {
        let class = self.class(case);
        let (before, after) = (case.any_member(class), case.any_member(class));
        Thread { first: self.first.clone(), before, after, last: case.any_of(class) }
    }

    /// Those of the premise at a position, with these states before and after it.
    pub fn arguments(
        threads: &[Thread],
        premise: &Evaluation,
        [before, after]: [&Vec<Term>; 2],
        position: &Term,
    ) -> Vec<Term> {
        let filled = |argument: &Term| {
            let states = itertools::izip!(threads, before, after);
            states.fold(argument.clone(), |term, (it, before, after)| {
                term.replace(&it.before, before).replace(&it.after, after)
            })
        };
        premise.arguments.iter().map(|it| filled(it).at(position)).collect()
    }
}
