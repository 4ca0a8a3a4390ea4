//! Symbolic numerals. A question about them always gets yes or no: where both are possible the
//! search takes yes, and the whole check runs again later under no. So the rest of the search,
//! negation included, never sees a formula as an answer.

use itertools::Itertools;
use num_bigint::BigInt;
use rustc_hash::FxHashMap;

use crate::arith::{Problem, connected_symbols};
use crate::budget::{Budget, Cuts};
use crate::spec::Comparison;
use crate::term::{Flags, Head, Store, Term, Terms};

/// What solving costs for each node of a problem, where it is charged.
const STEPS_PER_NODE: i64 = 16;

/// The answer that one case gives to a question.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Decision {
    formula: Term,
    holds: bool,
}

/// The case of the symbolic numerals that is being checked, and those still to check.
#[derive(Default)]
pub struct Cases {
    assumed: Vec<Decision>,
    /// Every formula asked about in this case.
    known: FxHashMap<Term, bool>,
    /// The same in the order asked, with repeats, so that a result can tell what it rests on.
    log: Vec<Decision>,
    others: Vec<Vec<Decision>>,
    /// For a tuple of formulas, whether they can hold together.
    satisfiable: FxHashMap<Term, Option<bool>>,
    symbols: FxHashMap<Term, Terms>,
    /// How many of the questions were asked before evaluation began.
    free_questions: usize,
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

impl Decision {
    pub fn stated(self, store: &mut Store) -> Term {
        if self.holds { self.formula } else { store.make(Head::Not, &[self.formula]) }
    }
}

impl Cases {
    /// Starts on the first case of a program, in which these pairs of symbols ascend.
    pub fn first_case(&mut self, store: &mut Store, ascending: &[(Head, Head)]) {
        self.others.clear();
        self.assumed.clear();
        for &(less, greater) in ascending {
            let (less, greater) = (store.leaf(less), store.leaf(greater));
            let formula = store.comparison(Comparison::Less, less, greater);
            self.assumed.push(Decision { formula, holds: true });
        }
        self.forget_case();
    }

    /// Moves on to a case that an earlier one left, if there is any.
    pub fn next_case(&mut self) -> bool {
        let Some(assumed) = self.others.pop() else { return false };
        self.assumed = assumed;
        self.forget_case();
        true
    }

    fn forget_case(&mut self) {
        self.free_questions = 0;
        if !self.known.is_empty() {
            self.known.clear();
            self.log.clear();
        }
    }

    /// Only the questions about numerals that are asked from here on cost fuel.
    pub fn begin_evaluation(&mut self) {
        self.free_questions = self.known.len();
    }

    /// How many different questions were asked since evaluation began.
    pub fn questions(&self) -> u32 {
        (self.known.len() - self.free_questions) as u32
    }

    /// A place in the log of questions, for `decisions_since`.
    pub fn asked(&self) -> usize {
        self.log.len()
    }

    /// What a result that was begun at `start` rests on.
    pub fn decisions_since(&mut self, start: usize) -> Box<[Decision]> {
        if start == self.log.len() {
            return Box::default();
        }
        let distinct: Vec<Decision> = self.log.drain(start..).unique().collect();
        self.log.extend(distinct);
        self.log[start..].into()
    }

    /// Whether the current case answers as an earlier one did.
    pub fn agrees(&mut self, store: &mut Store, budget: &mut Budget, earlier: &[Decision]) -> bool {
        earlier.iter().all(|it| self.decide(store, budget, it.formula) == it.holds)
    }

    /// Cases that start from what this one assumes about the `symbols` alone.
    pub fn restricted_to(&self, store: &Store, symbols: &[Term]) -> Cases {
        let is_kept = |it: &&Decision| {
            connected_symbols(store, it.formula).iter().all(|it| symbols.contains(it))
        };
        Cases {
            assumed: self.assumed.iter().filter(is_kept).copied().collect(),
            ..Cases::default()
        }
    }

    /// What the current case assumes, the oldest first.
    pub fn assumptions(&self) -> &[Decision] {
        &self.assumed
    }

    /// Whether a formula without variables holds in the current case.
    pub fn decide(&mut self, store: &mut Store, budget: &mut Budget, formula: Term) -> bool {
        if let Some(value) = store.truth_value(formula) {
            return value;
        }
        let holds = self.known.get(&formula).copied().unwrap_or_else(|| {
            let holds = self.split_on(store, budget, formula);
            self.known.insert(formula, holds);
            holds
        });
        self.log.push(Decision { formula, holds });
        holds
    }

    fn split_on(&mut self, store: &mut Store, budget: &mut Budget, formula: Term) -> bool {
        if let Some(assumed) = self.assumed.iter().find(|it| it.formula == formula) {
            return assumed.holds;
        }
        let relevant = self.assumptions_about(store, formula);
        let [can_hold, can_fail] = [true, false].map(|holds| {
            let formulas = [&relevant[..], &[Decision { formula, holds }.stated(store)]].concat();
            self.is_satisfiable(store, budget, &formulas)
        });
        if can_hold && can_fail {
            let assumed = &mut self.assumed;
            self.others.push([&assumed[..], &[Decision { formula, holds: false }]].concat());
            assumed.push(Decision { formula, holds: true });
        }
        can_hold
    }

    /// The assumptions that share a symbol with `formula`, directly or through one another.
    fn assumptions_about(&mut self, store: &mut Store, formula: Term) -> Vec<Term> {
        let mut symbols = self.symbols_in(store, formula);
        let mut relevant = vec![false; self.assumed.len()];
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (at, is_relevant) in relevant.iter_mut().enumerate().filter(|(_, it)| !**it) {
                let own = self.symbols_in(store, self.assumed[at].formula);
                if own.iter().any(|symbol| symbols.contains(symbol)) {
                    symbols.extend(own);
                    (*is_relevant, changed) = (true, true);
                }
            }
        }
        let positions = (0..relevant.len()).filter(|&at| relevant[at]);
        positions.map(|at| self.assumed[at].stated(store)).collect()
    }

    fn symbols_in(&mut self, store: &Store, formula: Term) -> Terms {
        let symbols = self.symbols.entry(formula);
        symbols.or_insert_with(|| connected_symbols(store, formula)).clone()
    }

    /// What Z3 cannot decide is explored as possible, and leaves the check undecided.
    fn is_satisfiable(
        &mut self,
        store: &mut Store,
        budget: &mut Budget,
        formulas: &[Term],
    ) -> bool {
        let key = store.tuple(formulas);
        let is_charged = budget.charges_arithmetic && !self.satisfiable.contains_key(&key);
        if budget.halted()
            || is_charged && !budget.spend(STEPS_PER_NODE * i64::from(store.weight(key)))
        {
            budget.cut(Cuts::EXHAUSTED);
            return true;
        }
        let answer = self.satisfiable.entry(key);
        answer
            .or_insert_with(|| Problem::new(store, formulas, &[]).0.is_satisfiable())
            .unwrap_or_else(|| {
                budget.cut(Cuts::ARITHMETIC);
                true
            })
    }

    /// The values nearest to zero that put the symbols of `terms` in the current case.
    pub fn model(&self, store: &mut Store, budget: &Budget, terms: &[Term]) -> Option<Model> {
        let formulas: Vec<Term> = self.assumed.iter().map(|it| it.stated(store)).collect();
        let (problem, symbols) = Problem::new(store, &formulas, terms);
        let values = problem.least_solution(&|| budget.halted())?.into_iter().zip(symbols);
        Some(Model(values.filter_map(|(value, symbol)| Some((symbol?, value))).collect()))
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::AtomicBool;

    use super::*;
    use crate::fixture;

    #[test]
    fn each_possible_case_comes_once_with_its_least_values() {
        let (halt, mut store) = (AtomicBool::new(false), fixture::store(&fixture::spec("nat n")));
        let (mut budget, mut cases) = (Budget::new(10, &halt), Cases::default());
        let n = store.leaf(Head::Symbol { index: 0, natural: true });
        let questions = [5, 3, 0].map(|limit| {
            let limit = store.small(limit);
            store.comparison(Comparison::Less, n, limit)
        });
        let (mut seen, mut earlier) = (Vec::new(), Box::default());
        cases.first_case(&mut store, &[]);
        for _ in 0..10 {
            let answers = questions.map(|it| cases.decide(&mut store, &mut budget, it));
            assert_eq!(cases.agrees(&mut store, &mut budget, &earlier), seen.is_empty());
            earlier = cases.decisions_since(0);
            assert!(cases.agrees(&mut store, &mut budget, &earlier));
            let least = cases.model(&mut store, &budget, &[n]).unwrap().apply(&mut store, n);
            seen.push((answers, store.small_value(least).unwrap()));
            if !cases.next_case() {
                break;
            }
        }
        assert_eq!(seen, [([true, true, false], 0), ([true, false, false], 3), ([false; 3], 5)]);
        assert_eq!(budget.cuts(), Cuts::NONE);
    }
}
