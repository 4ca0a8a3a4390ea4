//! Premises that only test: disequality and `not`.
//!
//! A skolem could be any term, so a test that would have to look inside one fails.

use itertools::Itertools;

use super::known;
use crate::bindings::{Constraint, Frame, Theories};
use crate::budget::Cuts;
use crate::given::Outlook;
use crate::program::Body;
use crate::solve::run::Step;
use crate::solve::{Effort, Guessing, Mode, Negated, STOP, Solver};
use crate::spec::Comparison;
use crate::term::{Class, Flags, Head, Term, with_stack};

impl<'p> Solver<'p> {
    pub(in crate::solve) fn not_equal(&mut self, left: Term, right: Term, frame: Frame) -> Step {
        let (left, right) = (self.build(left, frame), self.build(right, frame));
        let is_numeral = |term: Term| match term.is_node() {
            true => self.store.is_numeral(term),
            false => self.is_numeric(term),
        };
        if is_numeral(left) && is_numeral(right) {
            let formula = self.store.comparison(Comparison::NotEqual, left, right);
            self.post(Constraint::Where, formula, formula);
            return Step::Holds;
        }
        let (left, right) = (self.resolve(left), self.resolve(right));
        let flags = self.store.flags(left) | self.store.flags(right);
        if flags.any(Flags::SKOLEM) {
            return Step::holds_if(
                self.given.is_partial() && self.differ_outside_skolems(left, right),
            );
        }
        if !flags.any(Flags::VARIABLE) {
            return Step::holds_if(self.certainly_differ(left, right));
        }
        let (unifies, unknowns, deferred) = self.attempt(|solver| {
            let (mark, agenda) = (solver.bindings.mark(), solver.agenda.mark());
            let (unifies, bindings) = (solver.unify(left, right), &solver.bindings);
            let first = bindings.bound_since(mark).next().filter(|&it| mark.has(it));
            let partner = |it| Some(bindings.value(it)).filter(|&value| mark.has(value));
            let unknowns = first.map(|it| [it, partner(it).unwrap_or(Term::NONE)]);
            (unifies, unknowns, solver.agenda.waiting(agenda).next().is_some())
        });
        match unknowns {
            _ if !unifies => Step::Holds,
            Some(watch) => Step::Waits(watch),
            None if deferred => Step::waits_for(self.variables_in(&[left, right])[0]),
            None => Step::Fails,
        }
    }

    /// For plain syntax, as the parts of a partial parameter are.
    fn differ_outside_skolems(&self, left: Term, right: Term) -> bool {
        let root = |term| {
            let is_plain = |head: &Head| matches!(head, Head::Node(_) | Head::List | Head::Name(_));
            Some((self.store.head_of(term).filter(is_plain)?, self.store.arity(term)))
        };
        let Some((own, other)) = root(left).zip(root(right)) else { return false };
        let mut pairs = self.store.children(left).iter().zip(self.store.children(right));
        own != other
            || self.store.scopes(left).is_empty()
                && with_stack(|| pairs.any(|(&a, &b)| self.differ_outside_skolems(a, b)))
    }

    /// Terms that the equations could not be shown to join may yet be equal.
    fn certainly_differ(&mut self, left: Term, right: Term) -> bool {
        let (same, cuts) = self.noting(|solver| solver.same(left, right));
        !same && !cuts.any(Cuts::SATURATION)
    }

    pub(in crate::solve) fn distinct(&mut self, list: Term, frame: Frame) -> Step {
        let list = self.build(list, frame);
        match self.store.head_of(list) {
            None => return Step::waits_for(list),
            Some(Head::List) => {}
            Some(_) => return Step::Fails,
        }
        for [left, right] in self.store.copy_children(list).into_iter().array_combinations() {
            let (left, right) = (self.follow(left), self.follow(right));
            if left == right {
                return Step::Fails;
            }
            let is_plain = |it| self.store.as_name(it).is_some() && !self.store.is_equational(it);
            if !is_plain(left) || !is_plain(right) {
                self.post(Constraint::NotEqual, left, right);
            }
        }
        Step::Holds
    }

    pub(in crate::solve) fn negation(
        &mut self,
        (body, needs): (&'p Body, &'p [u32]),
        owner: Option<&str>,
        frame: Frame,
    ) -> Step {
        let mut context = Vec::new();
        for cell in needs.iter().map(|&cell| frame.variable(cell)) {
            if self.class_of(cell) != Class::FAMILY {
                context.push(known!(self.ground(cell)));
            }
        }
        let families = needs.iter().map(|&cell| frame.variable(cell));
        for member in
            self.bindings.contents(families.filter(|&it| self.class_of(it) == Class::FAMILY))
        {
            context.extend(self.ground(member));
        }
        let context = self.store.tuple(&context);
        if self.store.has(context, Flags::SKOLEM) {
            return Step::Fails;
        }
        let (negated, outlook) = (Negated { body, needs, values: context }, self.effort.outlook);
        if outlook == Outlook::Sure && self.assumes(negated) {
            return Step::Holds;
        }
        let exact = self.effort.mode == Mode::Exact;
        let mode = if exact { Mode::Exact } else { Mode::Optimistic };
        let guessing = self.effort.guessing.max(Guessing::Confined);
        let effort = Effort {
            mode,
            guessing,
            outlook: Outlook::Sure,
            defers: false,
            height: None,
            ..self.effort
        };
        let refute = |solver: &mut Self| solver.ask(context, |it| it.refute(body, frame));
        let outer = self.tabling.begin_negation();
        let (solution, mut cuts) =
            self.with_tracer(None, |it| it.watching(|it| it.with_effort(effort, refute)));
        // Only the `if` of a function's clause can lead back to a call that waits for it.
        if self.tabling.end_negation(outer) {
            cuts |= Cuts::EXHAUSTED;
        }
        self.budget.cut(cuts.affecting_answers_found());
        match solution {
            Some(Some(unknown)) => Step::waits_for(unknown),
            Some(None) if !cuts.any(Cuts::HOLE) => Step::Fails,
            None if !cuts.any(Cuts::INCOMPLETE) => Step::Holds,
            _ if outlook == Outlook::Assuming => {
                self.assume(negated, frame);
                Step::Holds
            }
            _ if outlook != Outlook::Sure => Step::Holds,
            None if cuts.any(Cuts::OPEN) => {
                self.budget.cut(cuts.negated_gap());
                Step::Fails
            }
            _ if !exact => Step::Waits([Term::NONE; 2]),
            _ => {
                self.budget.cut(cuts);
                if !cuts.any(Cuts::FUEL) {
                    self.budget.cut(Cuts::NEGATION);
                    self.coverage.cut_negations.extend(owner.map(String::from));
                }
                Step::Fails
            }
        }
    }

    /// The first solution of the body, if any, and the outer variable that it had to bind, if any.
    fn refute(&mut self, body: &'p Body, outer: Frame) -> Option<Option<Term>> {
        let mark = self.bindings.mark();
        let frame = self.bindings.inner_frame(outer, &body.locals);
        let mut solution = None;
        let _ = self.run(&body.goals, frame, &mut |solver| {
            solver.discharge(&[], &mut |solver| {
                solution = Some(solver.bindings.outer_binding(mark));
                STOP
            })
        });
        solution
    }
}
