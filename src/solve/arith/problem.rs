//! Arithmetic problems apart from any store, so that those of one shape are solved once.

use std::cell::RefCell;

use num_bigint::BigInt;
use num_traits::Signed;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::spec::{Comparison, Operator};
use crate::term::{Class, Flags, Head, Store, Term, Terms, with_stack};

/// How many small assignments are tried before Z3 is asked.
const MOST_TRIALS: usize = 256;
/// Z3 overruns its timeout on a non-linear problem with a constant of more bits than this.
const MOST_NON_LINEAR_BITS: u64 = 1024;
const MOST_REMEMBERED: usize = 100_000;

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

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Answer {
    /// A value for each unknown.
    Solution(Vec<BigInt>),
    Impossible,
    Unknown,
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
    static ANSWERS: RefCell<FxHashMap<Problem, Answer>> = RefCell::default();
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
        let mut seen = FxHashSet::default();
        terms.iter().for_each(|&term| translation.mention(term, &mut seen));
        for &formula in formulas {
            let claim = translation.claim(formula, Binder::None);
            translation.problem.claims.push(claim);
        }
        (translation.problem, translation.terms)
    }

    /// `None` where Z3 does not know.
    pub fn is_satisfiable(&self) -> Option<bool> {
        self.solve().is_solution()
    }

    pub fn solve(&self) -> Answer {
        if let Some(answer) = super::difference::solve(self) {
            return answer;
        }
        if let Some(values) = self.solution_among([0, 1, 2, 3].map(BigInt::from)) {
            return Answer::Solution(values);
        }
        if let Some(answer) = ANSWERS.with_borrow(|answers| answers.get(self).cloned()) {
            return answer;
        }
        let answer = self.solve_slowly();
        ANSWERS.with_borrow_mut(|answers| {
            if answers.len() >= MOST_REMEMBERED {
                answers.clear();
            }
            answers.insert(self.clone(), answer.clone());
        });
        answer
    }

    fn solve_slowly(&self) -> Answer {
        let (mut largest, mut is_linear) = (BigInt::ZERO, true);
        let mut see = |number: &Number| match number {
            Number::Constant(value) => largest = value.abs().max(std::mem::take(&mut largest)),
            Number::Binary(Operator::Multiply, left, right) => {
                is_linear &= left.is_constant() || right.is_constant()
            }
            Number::Binary(Operator::Divide | Operator::Modulo, _, divisor) => {
                is_linear &= divisor.is_constant()
            }
            _ => {}
        };
        self.claims.iter().for_each(|claim| claim.each_number(&mut see));
        let is_asked = is_linear || largest.bits() <= MOST_NON_LINEAR_BITS;
        match if is_asked { super::smt::solve(self) } else { Answer::Unknown } {
            // A guard such as `n * n < LIMIT` fails just beyond its constant, if not before.
            Answer::Unknown => self
                .solution_among([0.into(), 1.into(), &largest + 1, -largest - 1])
                .map_or(Answer::Unknown, Answer::Solution),
            answer => answer,
        }
    }

    fn solution_among(&self, candidates: [BigInt; 4]) -> Option<Vec<BigInt>> {
        let trials = 4usize.saturating_pow(self.natural.len() as u32).min(MOST_TRIALS);
        (0..trials).find_map(|trial| {
            let value = |(at, &natural): (usize, &bool)| {
                let value = &candidates[trial.checked_shr(2 * at as u32).unwrap_or(0) % 4];
                if natural { value.abs() } else { value.clone() }
            };
            let values: Vec<BigInt> = self.natural.iter().enumerate().map(value).collect();
            let holds = |claim: &Claim| claim.value(&values, &|_, _| None) == Some(true);
            self.claims.iter().all(holds).then_some(values)
        })
    }
}

impl Number {
    fn is_constant(&self) -> bool {
        matches!(self, Number::Constant(_))
    }

    fn each(&self, see: &mut dyn FnMut(&Number)) {
        see(self);
        if let Number::Binary(_, left, right) = self {
            with_stack(|| [left, right].iter().for_each(|operand| operand.each(see)));
        }
    }
}

impl Answer {
    /// `None` if it is unknown.
    pub fn is_solution(&self) -> Option<bool> {
        (*self != Answer::Unknown).then_some(*self != Answer::Impossible)
    }
}

impl Claim {
    fn each_number(&self, see: &mut dyn FnMut(&Number)) {
        match self {
            Claim::Compare(_, left, right) => [left, right].iter().for_each(|side| side.each(see)),
            Claim::All(claims) | Claim::Any(claims) => {
                claims.iter().for_each(|claim| claim.each_number(see))
            }
            Claim::Not(inner) | Claim::Exists(_, inner) => inner.each_number(see),
        }
    }

    /// The unknowns that its quantifiers bind.
    pub fn bound_unknowns(&self) -> Vec<usize> {
        match self {
            Claim::Compare(..) => Vec::new(),
            Claim::All(claims) | Claim::Any(claims) => {
                claims.iter().flat_map(Claim::bound_unknowns).collect()
            }
            Claim::Not(inner) => inner.bound_unknowns(),
            Claim::Exists(bound, inner) => [bound.clone(), inner.bound_unknowns()].concat(),
        }
    }
}

impl Translation<'_> {
    fn mention(&mut self, term: Term, seen: &mut FxHashSet<Term>) {
        match self.store.head_of(term).filter(|_| self.store.has(term, Flags::SYMBOL)) {
            Some(Head::Symbol { .. } | Head::Chosen { .. }) => {
                drop(self.number(term, Binder::None))
            }
            Some(_) if seen.insert(term) => {
                for &child in self.store.children(term) {
                    with_stack(|| self.mention(child, seen));
                }
            }
            _ => {}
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
