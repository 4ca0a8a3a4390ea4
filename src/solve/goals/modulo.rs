//! Unification that was put off: modulo the equations, or under two unknown binders.

use crate::bindings::{Frame, Theories, unify_literally, unknown_binder};
use crate::budget::Cuts;
use crate::equations;
use crate::solve::agenda::Task;
use crate::solve::effort::Mode;
use crate::solve::{Flow, NEXT, Solver, Then};
use crate::term::{Flags, Term, Terms};

impl<'p> Solver<'p> {
    /// Equality that unification put off.
    pub(in crate::solve) fn modulo(
        &mut self,
        task: Task<'p>,
        left: Term,
        right: Term,
        then: Then<'_, 'p>,
    ) -> Flow {
        let (left, right) = (self.build(left, task.frame), self.build(right, task.frame));
        self.bindings.surround(Default::default(), &[]);
        // Binding a variable is put off where only an equal term could be of its class.
        if left.is_variable() {
            return match self.ground(right) {
                Ok(right) => self.try_equal(left, right, then),
                Err(unknown) => self.wait(task, [unknown, left], then),
            };
        }
        if !self.store.is_equational(left) && !self.store.is_equational(right) {
            // Once put off, the names are not taken from each other: they may have to differ.
            return match unknown_binder(self, left).or_else(|| unknown_binder(self, right)) {
                Some(unknown) => self.wait(task, [unknown, Term::NONE], then),
                None => self.try_equal(left, right, then),
            };
        }
        let mut variables = Terms::new();
        let (left, right) =
            (self.copy_out(left, &mut variables), self.copy_out(right, &mut variables));
        if left == right {
            return then(self);
        }
        let frame = self.bindings.frame_of(&variables);
        let is_infinite = (self.store.flags(left) | self.store.flags(right)).any(Flags::REC);
        let pair = is_infinite.then(|| [left, right].map(|side| self.build(side, frame)));
        if pair.is_some_and(|[left, right]| {
            [[left, right], [right, left]].iter().any(|it| self.assumed_equal.contains(it))
        }) {
            return then(self);
        }
        if !left.is_node() || !right.is_node() {
            let (left, right) = (self.build(left, frame), self.build(right, frame));
            return self.try_equal(left, right, then);
        }
        // The class that is searched should be the one that says more about the other side.
        let rank = |term| {
            (
                !self.store.has(term, Flags::PARAMETER),
                !self.store.is_equational(term),
                self.store.weight(term),
            )
        };
        let (pattern, other) =
            if rank(left) <= rank(right) { (left, right) } else { (right, left) };
        let (flags, equations) =
            (self.store.flags(pattern) | self.store.flags(other), &self.program.equations);
        let is_partial = self.store.has(other, Flags::PARAMETER) && !equations.shallow;
        let is_whole = equations::class_of(self, other).is_whole;
        if is_partial || !is_whole {
            self.budget.cut(Cuts::GUESS);
        }
        if !flags.any(Flags::PARAMETER | Flags::AMBIGUOUS) {
            return NEXT;
        }
        let outer = self.assumed_equal.len();
        self.assumed_equal.extend(pair);
        let flow = self.each_variant(pattern, other, is_partial, frame, then);
        self.assumed_equal.truncate(outer);
        flow?;
        let sides = [pattern, other].map(|side| self.build(side, frame));
        match (is_partial, is_whole) {
            (true, _) => self.equate_by_guessing(sides[1], sides, then),
            (false, false) => self.equate_by_guessing(sides[0], sides, then),
            (false, true) => NEXT,
        }
    }

    /// Where the variants may not be all, tries each small value of the unknowns in `open`.
    fn equate_by_guessing(
        &mut self,
        open: Term,
        [left, right]: [Term; 2],
        then: Then<'_, 'p>,
    ) -> Flow {
        let mut unknowns = self.variables_in(&[open]);
        unknowns.retain(|it| !self.is_numeric(*it));
        if unknowns.is_empty() {
            return NEXT;
        }
        if self.effort.mode != Mode::Exact {
            self.budget.cut(Cuts::HOLE);
            return then(self);
        }
        (0..unknowns.len() as u32 + self.effort.bound).try_for_each(|size| {
            self.fill_exactly(&unknowns, size, &mut |solver| solver.try_equal(left, right, then))
        })
    }

    /// Unifies the root of `pattern` with the root of each term that equals `other`. Where both have
    /// unknowns this cannot be complete, and only the smallest such terms are tried.
    fn each_variant(
        &mut self,
        pattern: Term,
        other: Term,
        only_smallest: bool,
        frame: Frame,
        then: Then<'_, 'p>,
    ) -> Flow {
        let pattern = self.build(pattern, frame);
        let (pattern, other) = (self.store.unfold(pattern), self.store.unfold(other));
        let members = equations::class_of(self, other);
        let store = &self.store;
        let is_alike = |&variant: &Term| {
            variant.is_node()
                && (store.tag(variant) == store.tag(pattern) || store.is_numeral(variant))
        };
        let mut variants: Terms = members.variants.iter().copied().filter(is_alike).collect();
        if let Some(least) =
            variants.iter().map(|&it| store.weight(it)).min().filter(|_| only_smallest)
        {
            variants.retain(|variant| store.weight(*variant) == least);
        }
        variants.into_iter().try_for_each(|variant| {
            self.attempt(|solver| {
                let variant = solver.build(variant, frame);

                let unifies = solver.budget.spend(1) && unify_literally(solver, pattern, variant);
                if unifies { then(solver) } else { NEXT }
            })
        })
    }
}
