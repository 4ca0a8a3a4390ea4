//! Symbolic numerals. A question about them always gets yes or no: where both are possible the
//! search takes yes, and the whole check runs again later under no. So the rest of the search,
//! negation included, never sees a formula as an answer.

mod conditions;

mod picks;

use itertools::Itertools;
use num_bigint::BigInt;
use rustc_hash::FxHashMap;

use super::{Cuts, Solver};
use crate::arith::{Problem, connected_symbols};
use crate::spec::Comparison;
use crate::term::{Flags, Head, Store, Term, Terms};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Decision {
    pub formula: Term,
    pub holds: bool,
}

/// The case of the symbolic numerals that is being checked, and those still to check.
#[derive(Default)]
pub(super) struct Path {
    assumed: Vec<Decision>,
    /// Every formula asked about in this case.
    known: FxHashMap<Term, bool>,
    /// The same in the order asked, with repeats, so that a result can tell what it rests on.
    pub log: Vec<Decision>,
    others: Vec<Vec<Decision>>,
    /// For a tuple of formulas, whether they can hold together.
    satisfiable: FxHashMap<Term, Option<bool>>,
    symbols: FxHashMap<Term, Terms>,
    /// How many of the questions were asked before evaluation began.
    free_questions: usize,
}

impl Path {
    pub fn decisions_since(&mut self, start: usize) -> Box<[Decision]> {
        if start == self.log.len() {
            return Box::default();
        }
        let distinct: Vec<Decision> = self.log.drain(start..).unique().collect();
        self.log.extend(distinct);
        self.log[start..].into()
    }
}

/// Values for symbolic numerals.
pub struct Model(FxHashMap<Term, BigInt>);

impl Model {
    pub fn apply(&self, store: &mut Store, term: Term) -> Term {
        store.rewrite_shared_leaves(term, Flags::SYMBOL, &mut |store, symbol| {
            store.numeral(self.0.get(&symbol).unwrap_or(&BigInt::ZERO))
        })
    }
}

const CASES_PER_FUEL: u32 = 10;
/// What each question about a symbolic numeral costs, for each may double the cases to check.
const FUEL_PER_QUESTION: u32 = 8;

impl Solver<'_> {
    /// Starts on the first case of a program, in which these pairs of symbols ascend.
    pub fn first_case(&mut self, ascending: &[(Head, Head)]) {
        self.path.others.clear();
        self.path.assumed.clear();
        for &(less, greater) in ascending {
            let (less, greater) = (self.store.leaf(less), self.store.leaf(greater));
            let formula = self.store.comparison(Comparison::Less, less, greater);
            self.path.assumed.push(Decision { formula, holds: true });
        }
        self.forget_case();
    }

    /// Moves on to a case that an earlier one left, if there is any.
    pub fn next_case(&mut self) -> bool {
        let Some(assumed) = self.path.others.pop() else { return false };
        self.path.assumed = assumed;
        self.forget_case();
        true
    }

    /// Whether `holds` in one of the first cases of the numerals, of which there may be no end.
    pub fn in_some_case(&mut self, mut holds: impl FnMut(&mut Self) -> bool) -> bool {
        self.first_case(&[]);
        for _ in 0..self.fuel.max(1) {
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
        for _ in 0..self.most_cases() {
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

    pub fn most_cases(&self) -> u32 {
        self.fuel.saturating_mul(CASES_PER_FUEL).max(1)
    }

    fn forget_case(&mut self) {
        self.path.free_questions = 0;
        if !self.path.known.is_empty() {
            self.path.known.clear();
            self.path.log.clear();
        }
    }

    /// Only the questions about numerals that are asked from here on cost fuel.
    pub fn begin_evaluation(&mut self) {
        self.path.free_questions = self.path.known.len();
    }

    /// Whether evaluation may go on at this depth.
    pub fn has_fuel_at(&self, depth: u32) -> bool {
        let questions = (self.path.known.len() - self.path.free_questions) as u32;
        depth.saturating_add(FUEL_PER_QUESTION.saturating_mul(questions)) < self.fuel
    }

    pub(super) fn compares(&mut self, comparison: Comparison, left: Term, right: Term) -> bool {
        let formula = self.store.comparison(comparison, left, right);
        self.decide(formula)
    }

    /// Whether a formula without variables holds in the current case.
    pub(super) fn decide(&mut self, formula: Term) -> bool {
        if let Some(value) = self.store.truth_value(formula) {
            return value;
        }
        let holds = self.path.known.get(&formula).copied().unwrap_or_else(|| {
            let holds = self.split_on(formula);
            self.path.known.insert(formula, holds);
            holds
        });
        self.path.log.push(Decision { formula, holds });
        holds
    }

    fn split_on(&mut self, formula: Term) -> bool {
        if let Some(assumed) = self.path.assumed.iter().find(|it| it.formula == formula) {
            return assumed.holds;
        }
        let relevant = self.assumptions_about(formula);
        let [can_hold, can_fail] = [true, false].map(|holds| {
            let formulas = [&relevant[..], &[self.stated(Decision { formula, holds })]].concat();
            self.is_satisfiable(&formulas)
        });
        if can_hold && can_fail {
            let assumed = &mut self.path.assumed;
            self.path.others.push([&assumed[..], &[Decision { formula, holds: false }]].concat());
            assumed.push(Decision { formula, holds: true });
        }
        can_hold
    }

    fn stated(&mut self, decision: Decision) -> Term {
        match decision.holds {
            true => decision.formula,
            false => self.store.make(Head::Not, &[decision.formula]),
        }
    }

    /// The assumptions that share a symbol with `formula`, directly or through one another.
    fn assumptions_about(&mut self, formula: Term) -> Vec<Term> {
        let mut symbols = self.symbols_in(formula);
        let mut relevant = vec![false; self.path.assumed.len()];
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (at, is_relevant) in relevant.iter_mut().enumerate().filter(|(_, it)| !**it) {
                let own = self.symbols_in(self.path.assumed[at].formula);
                if own.iter().any(|symbol| symbols.contains(symbol)) {
                    symbols.extend(own);
                    (*is_relevant, changed) = (true, true);
                }
            }
        }
        let positions = (0..relevant.len()).filter(|&at| relevant[at]);
        positions.map(|at| self.stated(self.path.assumed[at])).collect()
    }

    fn symbols_in(&mut self, formula: Term) -> Terms {
        let store = &self.store;
        let symbols = self.path.symbols.entry(formula);
        symbols.or_insert_with(|| connected_symbols(store, formula)).clone()
    }

    /// What Z3 cannot decide is explored as possible, and leaves the check undecided.
    fn is_satisfiable(&mut self, formulas: &[Term]) -> bool {
        if self.halted() {
            self.cuts |= Cuts::EXHAUSTED;
            return true;
        }
        let (key, store) = (self.store.tuple(formulas), &self.store);
        let answer = self.path.satisfiable.entry(key);
        answer
            .or_insert_with(|| Problem::new(store, formulas, &[]).0.is_satisfiable())
            .unwrap_or_else(|| {
                self.cuts |= Cuts::ARITHMETIC;
                true
            })
    }

    /// The values nearest to zero that put the symbols of `terms` in the current case.
    pub fn model(&mut self, terms: &[Term]) -> Option<Model> {
        let assumed = self.path.assumed.clone().into_iter();
        let formulas: Vec<Term> = assumed.map(|decision| self.stated(decision)).collect();
        let (problem, symbols) = Problem::new(&self.store, &formulas, terms);
        let values = problem.least_solution(&|| self.halted())?.into_iter().zip(symbols);
        Some(Model(values.filter_map(|(value, symbol)| Some((symbol?, value))).collect()))
    }
}
