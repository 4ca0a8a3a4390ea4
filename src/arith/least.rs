//! The solution nearest to zero. Unlike Z3's own models, it is the same on every thread and version.

use num_bigint::BigInt;
use num_traits::Signed;

use super::problem::{Answer, Assertion, Number, Problem};
use crate::spec::Comparison;

/// Bisection asks once for each bit, and Z3 reads a numeral in quadratic time. So a value of `b`
/// bits gets `EFFORT / b²` questions, which decides any of up to 4096 bits.
const EFFORT: u64 = 1 << 36;
/// Those that come before the bisection.
const FIRST_QUESTIONS: u64 = 8;

struct Descent<'a> {
    problem: Problem,
    /// The best solution so far.
    values: Vec<BigInt>,
    is_halted: &'a dyn Fn() -> bool,
}

impl Problem {
    /// Each unknown in turn as near to zero as it can be. Where that cannot be decided, it is
    /// still a solution: a counterexample is not lost for the sake of smaller numerals.
    pub fn least_solution(self, is_halted: &dyn Fn() -> bool) -> Option<Vec<BigInt>> {
        let Answer::Solution(values) = (!is_halted()).then(|| self.solve())? else { return None };
        let bound: Vec<usize> =
            self.assertions.iter().flat_map(Assertion::bound_unknowns).collect();
        let mut descent = Descent { problem: self, values, is_halted };
        for at in (0..descent.values.len()).filter(|at| !bound.contains(at)) {
            descent.lower(at);
            descent.problem.assertions.push(is(at, Comparison::Equal, descent.values[at].clone()));
        }
        Some(descent.values)
    }
}

fn is(at: usize, how: Comparison, value: BigInt) -> Assertion {
    Assertion::Compare(how, Number::Unknown(at), Number::Constant(value))
}

impl Descent<'_> {
    /// Whether some solution also meets `assertion`. If so, it becomes the best.
    fn allows(&mut self, assertion: Assertion) -> Option<bool> {
        (!(self.is_halted)()).then_some(())?;
        self.problem.assertions.push(assertion);
        let answer = self.problem.solve();
        self.problem.assertions.pop();
        let allows = answer.is_solution();
        if let Answer::Solution(values) = answer {
            self.values = values;
        }
        allows
    }

    fn lower(&mut self, at: usize) {
        // No solution is nearer to zero than `low`.
        let mut low = BigInt::ZERO;
        for question in 0u64.. {
            let high = self.values[at].abs();
            if low >= high || question > FIRST_QUESTIONS + EFFORT / high.bits().pow(2) {
                break;
            }
            // Most values are small, and a large one is mostly at the bound that forces it.
            let limit: BigInt = match question {
                0..FIRST_QUESTIONS if question % 2 == 0 => (&low * 16u8).min(high - 1),
                0..FIRST_QUESTIONS => high - 1,
                _ => (&low + high) / 2,
            };
            let within = [(Comparison::AtMost, limit.clone()), (Comparison::AtLeast, -&limit)];
            match self.allows(Assertion::All(within.map(|(how, end)| is(at, how, end)).into())) {
                Some(true) => {}
                Some(false) => low = limit + 1,
                None => break,
            }
        }
        if self.values[at].is_negative() {
            self.allows(is(at, Comparison::Equal, self.values[at].abs()));
        }
    }
}
