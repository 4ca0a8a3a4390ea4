//! Terms under the current bindings. This is where `bindings`, `equations` and `arith` meet.

use super::{Effort, Mode, STOP, Solver};
use crate::bindings::{Bindings, Constraint, Frame, Theories};
use crate::budget::{Budget, Cuts};
use crate::equations::EqualityClasses;
use crate::spec::{Comparison, SortId};
use crate::term::{Class, Flags, Store, Term, Terms};
use crate::{bindings, equations};

impl Solver<'_> {
    #[inline]
    pub fn frame(&mut self, classes: &[Class]) -> Frame {
        self.bindings.frame(classes)
    }

    #[inline]
    pub fn follow(&self, term: Term) -> Term {
        self.bindings.follow(term)
    }

    pub fn class_of(&self, variable: Term) -> Class {
        self.bindings.class_of(variable)
    }

    /// Whether the variable can only be a numeral.
    pub fn is_numeric(&self, variable: Term) -> bool {
        self.store.signature.is_numeral(self.class_of(variable))
    }

    /// A variable that stays within `sort`, even where that takes more than its root to tell.
    pub fn variable_of_sort(&mut self, sort: SortId) -> Term {
        let variable = self.bindings.variable(self.store.signature.class(sort));
        if self.store.signature.sort(sort).refined {
            self.post(Constraint::Is { sort, negated: false }, variable, variable);
        }
        variable
    }

    #[inline]
    pub fn build(&mut self, pattern: Term, frame: Frame) -> Term {
        self.bindings.build(&mut self.store, pattern, frame)
    }

    #[inline(always)]
    pub fn build_all(&mut self, patterns: &[Term], frame: Frame) -> Terms {
        self.bindings.build_all(&mut self.store, patterns, frame)
    }

    pub fn variables_in(&self, terms: &[Term]) -> Terms {
        self.bindings.variables_in(&self.store, terms)
    }

    pub fn unify(&mut self, left: Term, right: Term) -> bool {
        bindings::unify(self, left, right)
    }

    #[inline(always)]
    pub fn matches(&mut self, pattern: Term, term: Term, frame: Frame) -> bool {
        bindings::matches(self, pattern, term, frame)
    }

    #[inline]
    pub fn normalise(&mut self, term: Term) -> Term {
        equations::normalise(self, term)
    }

    pub fn copy_in(&mut self, copy: Term) -> Term {
        self.bindings.copy_in(&mut self.store, copy)
    }

    /// Fills in bound variables, and makes the others parameters, adding them to `variables`.
    pub fn copy_out(&mut self, term: Term, variables: &mut Terms) -> Term {
        let copy = self.extract(term, Some(variables));
        self.normalise(copy)
    }

    /// Fills in bound variables.
    #[inline]
    pub fn resolve(&mut self, term: Term) -> Term {
        let term = self.follow(term);
        if !term.is_node() || !self.store.has(term, Flags::VARIABLE) {
            return term;
        }
        self.extract(term, None)
    }

    fn extract(&mut self, term: Term, variables: Option<&mut Terms>) -> Term {
        self.bindings.extract(&mut self.store, term, variables).unwrap_or_else(|| {
            self.budget.allow(0);
            self.budget.cut(Cuts::EXHAUSTED);
            self.store.tuple(&[])
        })
    }
}

impl Theories for Solver<'_> {
    fn store(&self) -> &Store {
        &self.store
    }

    fn bindings(&self) -> &Bindings {
        &self.bindings
    }

    fn parts(&mut self) -> (&mut Store, &mut Bindings) {
        (&mut self.store, &mut self.bindings)
    }

    fn spend(&mut self) -> bool {
        self.budget.spend(1)
    }

    fn post(&mut self, constraint: Constraint, first: Term, second: Term) {
        self.post_numbered(constraint.number(), first, second);
    }

    fn compares(&mut self, comparison: Comparison, left: Term, right: Term) -> bool {
        let formula = self.store.comparison(comparison, left, right);
        self.decide(formula)
    }

    #[inline]
    fn ground(&mut self, term: Term) -> Result<Term, Term> {
        let mut term = self.resolve(term);
        if !self.store.has(term, Flags::VARIABLE) {
            return Ok(self.normalise(term));
        }
        while term.is_node() {
            let mut children = self.store.children(term).iter().copied();
            term = children.find(|&it| self.store.has(it, Flags::VARIABLE)).unwrap_or(Term::NONE);
        }
        Err(term)
    }

    fn forms(&mut self, term: Term) -> Result<Terms, Term> {
        if self.classes.is_testing_sort() {
            return Ok(Terms::from_slice(&[term]));
        }
        let term = self.ground(term)?;
        Ok(equations::class_of(self, term).variants.iter().copied().collect())
    }

    fn same(&mut self, left: Term, right: Term) -> bool {
        left == right
            || (self.store.flags(left) | self.store.flags(right)).any(Flags::LOOSE)
                && self.ask(left, |solver| {
                    // Unfolding would park what is left to compare, and that would pass for a yes.
                    let exact = Effort { mode: Mode::Exact, ..solver.effort };
                    bindings::unify_at(solver, left, right, 0)
                        && solver.with_effort(exact, |it| it.wake(&mut |_| STOP).is_break())
                })
    }
}

impl<'p> equations::Context<'p> for Solver<'p> {
    fn split(&mut self) -> (&mut Store, &mut EqualityClasses<'p>, &mut Budget<'p>) {
        (&mut self.store, &mut self.classes, &mut self.budget)
    }

    fn are_equal_numerals(&mut self, left: Term, right: Term) -> bool {
        self.compares(Comparison::Equal, left, right)
    }

    fn is_of_sort(&mut self, term: Term, sort: SortId) -> bool {
        self.attempt(|solver| {
            let term = solver.copy_in(term);
            solver.is_surely_of(term, sort)
        })
    }
}
