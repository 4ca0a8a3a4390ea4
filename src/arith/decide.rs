//! Solves a problem by the cheapest means that will do, and remembers the answers of Z3.

use std::cell::RefCell;

use num_bigint::BigInt;
use num_traits::Signed;
use rustc_hash::FxHashMap;

use super::problem::{Answer, Assertion, Number, Problem};
use super::{difference, smt};
use crate::spec::Operator;

/// How many small assignments are tried before Z3 is asked.
const MOST_TRIALS: usize = 256;

/// Z3 overruns its timeout on a non-linear problem with a constant of more bits than this.
const MOST_NON_LINEAR_BITS: u64 = 1024;

const MOST_REMEMBERED: usize = 100_000;

thread_local! {
    static ANSWERS: RefCell<FxHashMap<Problem, Answer>> = RefCell::default();
}

impl Problem {
    /// `None` where Z3 does not know.
    pub fn is_satisfiable(&self) -> Option<bool> {
        self.solve().is_solution()
    }

    pub fn solve(&self) -> Answer {
        if let Some(answer) = difference::solve(self) {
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
        self.assertions.iter().for_each(|assertion| assertion.each_number(&mut see));
        let is_asked = is_linear || largest.bits() <= MOST_NON_LINEAR_BITS;
        match if is_asked { smt::solve(self) } else { Answer::Unknown } {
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
            let holds =
                |assertion: &Assertion| assertion.value(&values, &|_, _| None) == Some(true);
            self.assertions.iter().all(holds).then_some(values)
        })
    }
}
