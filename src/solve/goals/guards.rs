//! Premises that only test: disequality and `not`.
//!
//! A skolem could be any term, so a test that would have to look inside one fails.

use itertools::Itertools;

use super::known;
use crate::solve::cells::Change;
use crate::solve::partial::Negated;
use crate::solve::program::{Body, Constraint};
use crate::solve::run::Step;
use crate::solve::{Cuts, Effort, Frame, Guessing, Mode, Outlook, STOP, Solver};
use crate::spec::Comparison;
use crate::term::{Class, Flags, Head, Term, with_stack};

impl<'p> Solver<'p> {
    pub(in crate::solve) fn not_equal(&mut self, left: Term, right: Term, frame: Frame) -> Step {
        let (left, right) = (self.build(left, frame), self.build(right, frame));
        let is_numeral = |term: Term| match term.is_node() {
            true => self.store.is_numeral(term),
            false => self.store.signature.is_numeral(self.class_of(term)),
        };
        if is_numeral(left) && is_numeral(right) {
            let formula = self.store.comparison(Comparison::NotEqual, left, right);
            self.post(Constraint::Where.number(), formula, formula);
            return Step::Holds;
        }
        let (left, right) = (self.resolve(left), self.resolve(right));
        let flags = self.store.flags(left) | self.store.flags(right);
        if flags.any(Flags::SKOLEM) {
            return Step::holds_if(self.is_partial() && self.differ_outside_skolems(left, right));
        }
        if !flags.any(Flags::VARIABLE) {
            return Step::holds_if(self.certainly_differ(left, right));
        }
        let mark = self.mark();
        let unifies = self.unify(left, right);
        let unknowns = match self.trail.get(mark.trail as usize) {
            Some(&Change::Bound(cell)) if cell < mark.cells => {
                let value = self.cells[cell as usize].value;
                let is_old = value.is_variable() && value.cell() < mark.cells;
                Some([Term::variable(cell), if is_old { value } else { Term::NONE }])
            }
            _ => None,
        };
        let deferred = self.suspended.len() > mark.suspended as usize;
        self.undo(mark);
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
            || self.store.bindings(left).is_empty()
                && with_stack(|| pairs.any(|(&a, &b)| self.differ_outside_skolems(a, b)))
    }

    /// Terms that the equations could not be shown to join may yet be equal.
    fn certainly_differ(&mut self, left: Term, right: Term) -> bool {
        let (same, cuts) = self.watching(|solver| solver.same(left, right));
        self.cuts |= cuts;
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
            let is_plain = |it| self.store.as_name(it).is_some() && !self.is_equational(it);
            if !is_plain(left) || !is_plain(right) {
                self.post(Constraint::NotEqual.number(), left, right);
            }
        }
        Step::Holds
    }

    pub(in crate::solve) fn negation(
        &mut self,
        body: &'p Body,
        needs: &'p [u32],
        frame: Frame,
    ) -> Step {
        let mut context = Vec::new();
        for cell in needs.iter().map(|&cell| frame.variable(cell)) {
            if self.class_of(cell) != Class::FAMILY {
                context.push(known!(self.ground(cell)));
            }
        }
        let families = needs.iter().map(|&cell| frame.variable(cell));
        for member in self.contents(families.filter(|&it| self.class_of(it) == Class::FAMILY)) {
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
        let effort = Effort { mode, guessing, outlook: Outlook::Sure, ..self.effort };
        let premises_seen = self.premises_seen.take();
        let (solution, cuts) = self.watching(|solver| {
            solver.with_effort(effort, |solver| solver.ask(context, |it| it.refute(body, frame)))
        });
        self.premises_seen = premises_seen;
        self.cuts |= cuts.affecting_answers_found();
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
                self.cuts |= cuts.negated_gap();
                Step::Fails
            }
            _ if !exact => Step::Waits([Term::NONE; 2]),
            _ => {
                self.cuts |= cuts;
                if !cuts.any(Cuts::FUEL) {
                    self.cuts |= Cuts::NEGATION;
                }
                Step::Fails
            }
        }
    }

    /// The first solution of the body, if any, and the outer variable that it had to bind, if any.
    fn refute(&mut self, body: &'p Body, outer: Frame) -> Option<Option<Term>> {
        let mark = self.mark();
        let frame = self.inner_frame(outer, body);
        let mut solution = None;
        let _ = self.run(&body.goals, frame, &mut |solver| {
            solver.settle(&[], &mut |solver| {
                solution = Some(solver.outer_binding(mark));
                STOP
            })
        });
        solution
    }
}
