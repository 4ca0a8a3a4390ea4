//! Unknowns in a type that is about to be generalised.
//!
//! With a new name for each, the type is the most general one: `?A -> ?A` becomes `forall a. a -> a`.
//! Rules with a fault may still accept a program only at another, so a few *specialisations* are
//! tried too, each of which gives one unknown a root or an old name. All guesses for all unknowns
//! would be far too many.

use super::{Flow, NEXT, Solver, Then};
use crate::bindings::Frame;
use crate::budget::Cuts;
use crate::program::{Call, Clause, Goal, Guess, Relation};
use crate::spec::{MetaId, SortId};
use crate::term::{Flags, Origin, Term, Terms};

/// What a call that generalises does not know yet.
pub(super) struct Ungeneralised {
    pub sort: SortId,
    /// Of the type alone.
    pub own: Terms,
    pub in_context: Terms,
}

impl Ungeneralised {
    pub fn first(&self) -> Option<Term> {
        self.in_context.first().or(self.own.first()).copied()
    }
}

impl<'p> Solver<'p> {
    /// `None` unless the call generalises, and must wait for an unknown.
    pub(super) fn ungeneralised(&mut self, call: &Call, frame: Frame) -> Option<Ungeneralised> {
        let (sort, slot) = self.program[call.relation].generalises?;
        let given = self.build_all(&call.arguments[..=slot], frame);
        let (in_context, mut own) =
            (self.variables_in(&given[..slot]), self.variables_in(&given[slot..]));
        own.retain(|it| !in_context.contains(it));
        Some(Ungeneralised { sort, own, in_context }).filter(|it| it.first().is_some())
    }

    /// An unknown in the arguments that a waiting call will bind to a generalised type.
    pub(super) fn awaited_scheme(&mut self, arguments: &[Term]) -> Option<Term> {
        let generalises = |at: &usize| matches!(self.agenda[*at].goal, Goal::Call(call) if self.program[call.relation].generalises.is_some());
        let results: Terms =
            self.waiting().filter(generalises).filter_map(|at| self.result_of(at)).collect();
        self.variables_in(arguments).into_iter().find(|it| results.contains(it))
    }

    /// Whether a waiting call other than the one at `at` may yet bind one of the unknowns.
    pub(super) fn is_awaited_from_a_call(&mut self, at: usize, unknowns: &[Term]) -> bool {
        self.waiting().filter(|&other| other != at).collect::<Vec<usize>>().into_iter().any(|at| {
            let (Goal::Call(call), frame) = (self.agenda[at].goal, self.agenda[at].frame) else {
                return false;
            };
            let first = self.program[call.relation].generalises.map_or(0, |it| it.1 + 1);
            let arguments = self.build_all(&call.arguments[first..], frame);
            self.variables_in(&arguments).iter().any(|it| unknowns.contains(it))
        })
    }

    /// Makes each unknown a new name of the sort, or specialises it.
    pub(super) fn name_unknowns(
        &mut self,
        unknowns: &[Term],
        sort: SortId,
        then: Then<'_, 'p>,
    ) -> Flow {
        let Some((&first, rest)) = unknowns.split_first() else { return then(self) };
        let go_on: Then<'_, 'p> = &mut |solver| solver.name_unknowns(rest, sort, then);
        let first = self.follow(first);
        if !first.is_variable() {
            return go_on(self);
        }
        let class = self.class_of(first);
        let new = self.new_name(sort);
        if !self.store.admits(class, new) {
            return self.guess(first, go_on);
        }
        self.with_guessed(&[new], |solver, _| solver.try_equal(first, new, go_on))?;
        self.specialising(|solver| {
            solver.each_root(first, go_on)?;
            let mut old = solver.candidate_names(class, 0).into_iter();
            old.try_for_each(|name| solver.try_equal(first, name, go_on))
        })
    }

    /// Applies a rule that introduces a binder, so that this binds an unknown of the type: the first that
    /// the context lacks, or else one that it has, which the rule should refuse.
    pub(super) fn generalise_by(
        &mut self,
        (relation, clause, binder): (&Relation, &'p Clause, MetaId),
        arguments: &[Term],
        then: Then<'_, 'p>,
    ) -> Flow {
        let Some(frame) = self.enter(clause, arguments) else { return NEXT };
        let (given, outputs) = arguments.split_at(relation.indexed.map_or(0, |at| at + 1));
        self.run(&clause.body.goals, frame, &mut |solver| {
            // What rests on a guess is within the bound, where the rule's ordinary use finds it.
            solver.question.guess = Guess::Generalisation;
            if solver.has_guessed() {
                return NEXT;
            }
            let binder = solver.follow(frame.variable(binder.0));
            let Some(sort) = binder.is_variable().then(|| solver.name_sort(binder)).flatten()
            else {
                return NEXT;
            };
            let (name, in_context) = (solver.new_name(sort), solver.variables_in(given));
            let mut unknowns = solver.variables_in(outputs);
            unknowns.retain(|it| {
                let class = solver.class_of(*it);
                solver.store.admits(class, name)
                    && !solver.store.signature.info(class).productions.is_empty()
            });
            let (shared, own): (Terms, Terms) =
                unknowns.into_iter().partition(|it| in_context.contains(it));
            own.first().into_iter().chain(&shared).try_for_each(|&unknown| {
                // What a faulty rule allows has no end, so the index bound limits it.
                let is_own = own.contains(&unknown);
                solver.question.guess =
                    if is_own { Guess::Generalisation } else { Guess::Introduction };
                solver.try_equal(binder, name, &mut |solver| solver.try_equal(unknown, name, then))
            })
        })
    }

    /// Gives the unknown each production, with unknown parts.
    pub(super) fn each_root(&mut self, unknown: Term, then: Then<'_, 'p>) -> Flow {
        let productions = &self.program.store.signature.info(self.class_of(unknown)).productions;
        productions.iter().try_for_each(|&id| {
            self.attempt(|solver| {
                let node = solver.open_node(id);
                solver.try_equal(unknown, node, then)
            })
        })
    }

    fn new_name(&mut self, sort: SortId) -> Term {
        let about =
            self.bindings.values_since(self.question.bindings).chain([self.question.context]);
        let has_skolem = { about }.any(|it| it.is_node() && self.store.has(it, Flags::SKOLEM));
        if !has_skolem {
            return self.candidate_names(self.store.signature.class(sort), 1)[0];
        }
        let known = self.candidate_names(self.store.signature.class(sort), 0);
        self.store.unused_name(sort, Origin::Unseen, |_, name| known.contains(&name))
    }

    pub(super) fn is_unseen(&self, name: Term) -> bool {
        self.store.as_name(name).is_some_and(|it| it.origin == Origin::Unseen)
    }

    /// Tries alternatives that count as one specialisation, if the index bound allows another.
    pub(super) fn specialising(&mut self, alternatives: impl FnOnce(&mut Self) -> Flow) -> Flow {
        self.budget.cut(Cuts::GUESS);
        if self.question.specialised >= self.effort.bound.saturating_sub(2).max(1) {
            return NEXT;
        }
        self.question.specialised += 1;
        let flow = alternatives(self);
        self.question.specialised -= 1;
        flow
    }
}
