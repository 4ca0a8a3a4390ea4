//! Arithmetic problems apart from any store, so that those of one shape are solved once.

use std::cell::RefCell;

use num_bigint::BigInt;
use rustc_hash::FxHashMap;

use crate::spec::{Comparison, Operator};
use crate::term::{Class, Flags, Head, Store, Term, Terms, with_stack};

/// How many small assignments are tried before Z3 is asked.
const MOST_TRIALS: usize = 256;
const MOST_REMEMBERED: usize = 100_000;
/// The search for a least value gives up beyond this many bits.
const MOST_BITS: u32 = 4096;

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Number {
    Constant(BigInt),
    Unknown(usize),
    Binary(Operator, Box<Number>, Box<Number>),
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Claim {
    Compare(Comparison, Number, Number),
    All(Vec<Claim>),
    Any(Vec<Claim>),
    Not(Box<Claim>),
    Exists(Vec<usize>, Box<Claim>),
}

#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct Problem {
    /// For each unknown, whether it is a natural number.
    pub natural: Vec<bool>,
    pub claims: Vec<Claim>,
}

#[derive(Clone, Copy, PartialEq)]
enum Unknown {
    Symbol(Term),
    /// A parameter of that `Exists`.
    Bound(Term, u32),
    /// A parameter of the choice with this identity and constraint.
    Chosen([Term; 2], u32),
}

#[derive(Clone, Copy)]
enum Binder {
    None,
    Exists(Term),
    Choice([Term; 2]),
}

struct Translation<'a> {
    store: &'a Store,
    problem: Problem,
    unknowns: Vec<Unknown>,
    /// The term of each unknown that has one.
    terms: Vec<Option<Term>>,
    choices: Vec<[Term; 2]>,
}

thread_local! {
    static ANSWERS: RefCell<FxHashMap<Problem, Option<bool>>> = RefCell::default();
}

/// The symbols in a formula; a choice stands for all its numerals, and brings those that bound it.
pub fn connected_symbols(store: &Store, formula: Term) -> Terms {
    let (mut found, mut waiting) = (Terms::new(), vec![formula]);
    while let Some(term) = waiting.pop() {
        match store.head_of(term).filter(|_| store.has(term, Flags::SYMBOL)) {
            Some(Head::Symbol { .. }) if !found.contains(&term) => found.push(term),
            Some(Head::Chosen { .. }) if !found.contains(&store.child(term, 0)) => {
                found.push(store.child(term, 0));
                waiting.push(store.child(term, 1));
            }
            Some(Head::Symbol { .. } | Head::Chosen { .. }) | None => {}
            Some(_) => waiting.extend(store.children(term)),
        }
    }
    found
}

impl Problem {
    /// The problem of the formulas, with an unknown also for each symbol in `terms`, and the
    /// symbol of each unknown.
    pub fn new(store: &Store, formulas: &[Term], terms: &[Term]) -> (Problem, Vec<Option<Term>>) {
        let (problem, unknowns, choices) = Default::default();
        let mut translation = Translation { store, problem, unknowns, terms: Vec::new(), choices };
        terms.iter().for_each(|&term| translation.mention(term));
        for &formula in formulas {
            let claim = translation.claim(formula, Binder::None);
            translation.problem.claims.push(claim);
        }
        (translation.problem, translation.terms)
    }

    /// `None` where Z3 does not know.
    pub fn is_satisfiable(&self) -> Option<bool> {
        if let Some(answer) = super::difference::is_satisfiable(self) {
            return Some(answer);
        }
        if self.has_small_solution() {
            return Some(true);
        }
        if let Some(answer) = ANSWERS.with_borrow(|answers| answers.get(self).copied()) {
            return answer;
        }
        let answer = super::smt::is_satisfiable(self);
        ANSWERS.with_borrow_mut(|answers| {
            if answers.len() >= MOST_REMEMBERED {
                answers.clear();
            }
            answers.insert(self.clone(), answer);
        });
        answer
    }

    fn has_small_solution(&self) -> bool {
        let trials = 4usize.saturating_pow(self.natural.len() as u32).min(MOST_TRIALS);
        (0..trials).any(|trial| {
            let digit = |at: usize| trial.checked_shr(2 * at as u32).unwrap_or(0) % 4;
            let values: Vec<BigInt> = (0..self.natural.len()).map(|at| digit(at).into()).collect();
            self.claims.iter().all(|claim| claim.value(&values) == Some(true))
        })
    }

    /// Each unknown in turn as near to zero as it can be. Bisection, unlike Z3's own models,
    /// gives the same values on every thread and version.
    pub fn least_solution(mut self, is_halted: &dyn Fn() -> bool) -> Option<Vec<BigInt>> {
        let mut values = Vec::new();
        for at in 0..self.natural.len() {
            let is = |how, value: BigInt| {
                Claim::Compare(how, Number::Unknown(at), Number::Constant(value))
            };
            let allows = |claim: Claim| {
                (!is_halted()).then_some(())?;
                let claims = self.claims.iter().cloned().chain([claim]).collect();
                Problem { natural: self.natural.clone(), claims }.is_satisfiable()
            };
            let within = |limit: &BigInt| {
                allows(Claim::All(vec![
                    is(Comparison::AtMost, limit.clone()),
                    is(Comparison::AtLeast, -limit),
                ]))
            };
            let (mut low, mut high) = (BigInt::ZERO, BigInt::ZERO);
            while !within(&high)? {
                (high.bits() < MOST_BITS.into()).then_some(())?;
                (low, high) = (&high + 1, &high * 16 + 1);
            }
            while low < high {
                let middle: BigInt = (&low + &high) / 2;
                if within(&middle)? { high = middle } else { low = middle + 1 }
            }
            let value = if allows(is(Comparison::Equal, high.clone()))? { high } else { -high };
            self.claims.push(is(Comparison::Equal, value.clone()));
            values.push(value);
        }
        Some(values)
    }
}

impl Number {
    fn value(&self, values: &[BigInt]) -> BigInt {
        match self {
            Number::Constant(value) => value.clone(),
            Number::Unknown(at) => values[*at].clone(),
            Number::Binary(operator, left, right) => {
                with_stack(|| operator.apply(&left.value(values), &right.value(values)))
            }
        }
    }
}

impl Claim {
    /// `None` where the values tried for a quantifier's unknowns do not settle it.
    fn value(&self, values: &[BigInt]) -> Option<bool> {
        let each = |claims: &[Claim]| -> Option<Vec<bool>> {
            claims.iter().map(|claim| claim.value(values)).collect()
        };
        match self {
            Claim::Compare(how, left, right) => {
                Some(how.holds(left.value(values).cmp(&right.value(values))))
            }
            Claim::All(claims) => Some(!each(claims)?.contains(&false)),
            Claim::Any(claims) => Some(each(claims)?.contains(&true)),
            Claim::Not(inner) => inner.value(values).map(|value| !value),
            Claim::Exists(_, inner) => inner.value(values).filter(|&witnessed| witnessed),
        }
    }

    pub fn is_quantified(&self) -> bool {
        match self {
            Claim::Compare(..) => false,
            Claim::All(claims) | Claim::Any(claims) => claims.iter().any(Claim::is_quantified),
            Claim::Not(inner) => inner.is_quantified(),
            Claim::Exists(..) => true,
        }
    }
}

impl Translation<'_> {
    fn mention(&mut self, term: Term) {
        match self.store.head_of(term).filter(|_| self.store.has(term, Flags::SYMBOL)) {
            Some(Head::Symbol { .. } | Head::Chosen { .. }) => {
                drop(self.number(term, Binder::None))
            }
            Some(_) => {
                self.store.children(term).iter().for_each(|&it| with_stack(|| self.mention(it)))
            }
            None => {}
        }
    }

    fn unknown(&mut self, unknown: Unknown, natural: bool, term: Option<Term>) -> Number {
        let at = self.unknowns.iter().position(|&known| known == unknown).unwrap_or_else(|| {
            self.unknowns.push(unknown);
            self.terms.push(None);
            self.problem.natural.push(natural);
            self.unknowns.len() - 1
        });
        self.terms[at] = self.terms[at].or(term);
        Number::Unknown(at)
    }

    fn number(&mut self, term: Term, binder: Binder) -> Number {
        let store = self.store;
        match (store.head_of(term), binder) {
            (None, Binder::Exists(formula)) => self.unknown(
                Unknown::Bound(formula, term.position()),
                term.class() != Class::INTEGER,
                None,
            ),
            (None, Binder::Choice(choice)) => self.unknown(
                Unknown::Chosen(choice, term.position()),
                term.class() != Class::INTEGER,
                None,
            ),
            (Some(Head::Symbol { natural, .. }), _) => {
                self.unknown(Unknown::Symbol(term), natural, Some(term))
            }
            (Some(Head::Chosen { index, natural }), _) => {
                let choice = [store.child(term, 0), store.child(term, 1)];
                if !self.choices.contains(&choice) {
                    self.choices.push(choice);
                    let claim = self.claim(choice[1], Binder::Choice(choice));
                    self.problem.claims.push(claim);
                }
                self.unknown(Unknown::Chosen(choice, index), natural, Some(term))
            }
            (Some(Head::Operator(operator)), _) => {
                let mut operand =
                    |at| Box::new(with_stack(|| self.number(store.child(term, at), binder)));
                Number::Binary(operator, operand(0), operand(1))
            }
            _ => Number::Constant(store.value(term).unwrap_or_default()),
        }
    }

    fn claim(&mut self, formula: Term, binder: Binder) -> Claim {
        let store = self.store;
        let mut parts = |binder| -> Vec<Claim> {
            store
                .children(formula)
                .iter()
                .map(|&it| with_stack(|| self.claim(it, binder)))
                .collect()
        };
        match store.head(formula) {
            Head::Or | Head::Truth(false) => Claim::Any(parts(binder)),
            Head::Not => Claim::Not(Box::new(Claim::All(parts(binder)))),
            Head::Exists => {
                let body = Claim::All(parts(Binder::Exists(formula)));
                let own = |at: &usize| matches!(self.unknowns[*at], Unknown::Bound(of, _) if of == formula);
                Claim::Exists((0..self.unknowns.len()).filter(own).collect(), Box::new(body))
            }
            Head::Compare(how) => {
                let left = self.number(store.child(formula, 0), binder);
                Claim::Compare(how, left, self.number(store.child(formula, 1), binder))
            }
            _ => Claim::All(parts(binder)),
        }
    }
}
