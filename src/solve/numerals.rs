//! Searches that are repeated in the cases of the symbolic numerals.

use super::Solver;
use crate::arith::{Model, connected_symbols, some_pick_gives};
use crate::budget::Cuts;
use crate::term::{Flags, Head, Term, Terms};

/// What each question about a symbolic numeral costs, for each may double the cases to check.
const FUEL_PER_QUESTION: u32 = 8;

impl Solver<'_> {
    /// Starts on the first case of a program, in which these pairs of symbols ascend.
    pub fn first_case(&mut self, ascending: &[(Head, Head)]) {
        self.cases.first_case(&mut self.store, ascending);
    }

    pub fn next_case(&mut self) -> bool {
        self.cases.next_case()
    }

    pub(super) fn decide(&mut self, formula: Term) -> bool {
        self.cases.decide(&mut self.store, &mut self.budget, formula)
    }

    pub fn model(&mut self, terms: &[Term]) -> Option<Model> {
        self.cases.model(&mut self.store, &self.budget, terms)
    }

    /// The term copied out, with a value for each symbolic numeral.
    pub fn concretise(&mut self, term: Term) -> Term {
        let term = self.copy_out(term, &mut Terms::new());
        let symbolic = self.store.has(term, Flags::SYMBOL);
        let model = if symbolic { self.model(&[term]) } else { None };
        model.map_or(term, |model| model.apply(&mut self.store, term))
    }

    /// Whether evaluation may go on at this depth.
    pub fn has_fuel_at(&self, depth: u32) -> bool {
        depth.saturating_add(FUEL_PER_QUESTION.saturating_mul(self.cases.questions()))
            < self.budget.fuel()
    }

    /// Whether `holds` in one of the first cases of the numerals, of which there may be no end.
    pub fn in_some_case(&mut self, mut holds: impl FnMut(&mut Self) -> bool) -> bool {
        self.first_case(&[]);
        for _ in 0..self.budget.fuel().max(1) {
            self.refresh();
            if holds(self) {
                return true;
            }
            if !self.next_case() {
                break;
            }
        }
        false
    }

    /// Whether `holds` in every case of the numerals. False too if they are more than the fuel allows.
    pub fn in_every_case(
        &mut self,
        ascending: &[(Head, Head)],
        mut holds: impl FnMut(&mut Self) -> bool,
    ) -> bool {
        self.first_case(ascending);
        for _ in 0..self.budget.most_cases() {
            self.refresh();
            if !holds(self) {
                return false;
            }
            if !self.next_case() {
                return true;
            }
        }
        false
    }

    /// Whether `test` holds for some values of the numerals that rules pick during it. Those in
    /// `subject` are not picked again. A case that is cut off counts as one in which it holds.
    pub fn holds_for_some_pick(
        &mut self,
        subject: Term,
        mut test: impl FnMut(&mut Self) -> bool,
    ) -> bool {
        let outer = connected_symbols(&self.store, subject);
        let own = self.cases.restricted_to(&self.store, &outer);
        let saved = std::mem::replace(&mut self.cases, own);
        let (given, mut somewhere) = (self.cases.assumptions().len(), self.store.truth(false));
        for case in 1.. {
            if test(self) {
                let own = &self.cases.assumptions()[given..];
                let here = some_pick_gives(&mut self.store, &mut self.budget, own, &outer);
                somewhere = self.store.combine(Head::Or, &[here, somewhere]);
            }
            if self.store.truth_value(somewhere) == Some(true) || !self.next_case() {
                break;
            }
            if case >= self.budget.most_cases() {
                self.budget.cut(Cuts::FUEL);
                somewhere = self.store.truth(true);
                break;
            }
        }
        self.cases = saved;
        self.decide(somewhere)
    }
}
