//! Arithmetic problems apart from any store, so that those of one shape are solved once.

use num_bigint::BigInt;
use rustc_hash::FxHashSet;

use crate::spec::{Comparison, Operator};
use crate::term::{Class, Flags, Head, Store, Term, Terms, with_stack};

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Number {
    Constant(BigInt),
    Unknown(usize),
    Binary(Operator, Box<Number>, Box<Number>),
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Assertion {
    Compare(Comparison, Number, Number),
    All(Vec<Assertion>),
    Any(Vec<Assertion>),
    Not(Box<Assertion>),
    Exists(Vec<usize>, Box<Assertion>),
}

#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct Problem {
    /// For each unknown, whether it is a natural number.
    pub natural: Vec<bool>,
    pub assertions: Vec<Assertion>,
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
            let assertion = translation.assertion(formula, Binder::None);
            translation.problem.assertions.push(assertion);
        }
        (translation.problem, translation.terms)
    }
}

impl Number {
    pub(super) fn is_constant(&self) -> bool {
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

impl Assertion {
    pub(super) fn each_number(&self, see: &mut dyn FnMut(&Number)) {
        match self {
            Assertion::Compare(_, left, right) => {
                [left, right].iter().for_each(|side| side.each(see))
            }
            Assertion::All(assertions) | Assertion::Any(assertions) => {
                assertions.iter().for_each(|assertion| assertion.each_number(see))
            }
            Assertion::Not(inner) | Assertion::Exists(_, inner) => inner.each_number(see),
        }
    }

    /// The unknowns that its quantifiers bind.
    pub fn bound_unknowns(&self) -> Vec<usize> {
        match self {
            Assertion::Compare(..) => Vec::new(),
            Assertion::All(assertions) | Assertion::Any(assertions) => {
                assertions.iter().flat_map(Assertion::bound_unknowns).collect()
            }
            Assertion::Not(inner) => inner.bound_unknowns(),
            Assertion::Exists(bound, inner) => [bound.clone(), inner.bound_unknowns()].concat(),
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
                    let assertion = self.assertion(choice[1], Binder::Choice(choice));
                    self.problem.assertions.push(assertion);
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

    fn assertion(&mut self, formula: Term, binder: Binder) -> Assertion {
        let store = self.store;
        let mut parts = |binder| -> Vec<Assertion> {
            store
                .children(formula)
                .iter()
                .map(|&it| with_stack(|| self.assertion(it, binder)))
                .collect()
        };
        match store.head(formula) {
            Head::Or | Head::Truth(false) => Assertion::Any(parts(binder)),
            Head::Not => Assertion::Not(Box::new(Assertion::All(parts(binder)))),
            Head::Exists => {
                let body = Assertion::All(parts(Binder::Exists(formula)));
                let own = |at: &usize| matches!(self.unknowns[*at], Unknown::Bound(of, _) if of == formula);
                Assertion::Exists((0..self.unknowns.len()).filter(own).collect(), Box::new(body))
            }
            Head::Compare(how) => {
                let left = self.number(store.child(formula, 0), binder);
                Assertion::Compare(how, left, self.number(store.child(formula, 1), binder))
            }
            _ => Assertion::All(parts(binder)),
        }
    }
}
