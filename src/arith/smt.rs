//! The one place that speaks to Z3. Each thread starts its solver on first use.
//!
//! The process must not `fork` while a solver works: Z3 frees its timers at a fork, in the parent
//! too. `Command` does not fork, unless it gets a bare name together with a new `PATH`.

use num_bigint::{BigInt, Sign};
use num_traits::Signed;
use z3::ast::{Ast, Bool, Int, exists_const};
use z3::{Params, SatResult, Solver, Tactic};

use super::problem::{Answer, Assertion, Number, Problem};
use crate::spec::{Comparison, Operator};
use crate::term::with_stack;

const TIMEOUT_MILLISECONDS: u32 = 1000;

thread_local! {
    static INCREMENTAL: Solver = limited(Solver::new());
}

fn limited(solver: Solver) -> Solver {
    let mut params = Params::new();
    params.set_u32("timeout", TIMEOUT_MILLISECONDS);
    // Z3 would otherwise take over the handler that ends a check with its report.
    params.set_bool("ctrl_c", false);
    solver.set_params(&params);
    solver
}

/// A model that does not check natively is no answer.
pub fn solve(problem: &Problem) -> Answer {
    let by = |solver: &Solver| match ask(solver, problem) {
        Answer::Solution(values) if !problem.is_solved_by(&values) => Answer::Unknown,
        answer => answer,
    };
    // Instantiation alone can loop on linear quantifiers that elimination removes at once.
    if problem.assertions.iter().any(|assertion| has_universal(assertion, true)) {
        let answer = by(&limited(Tactic::new("qe").and_then(&Tactic::new("smt")).solver()));
        if answer != Answer::Unknown {
            return answer;
        }
    }
    INCREMENTAL.with(by)
}

fn ask(solver: &Solver, problem: &Problem) -> Answer {
    solver.push();
    solver.assert(naturals(problem, 0..problem.natural.len()));
    problem.assertions.iter().for_each(|it| solver.assert(assertion(problem, it, true)));
    let values = || {
        let model = solver.get_model()?;
        (0..problem.natural.len()).map(|at| read(&model.eval(&unknown(at), true)?)).collect()
    };
    let answer = match solver.check() {
        SatResult::Sat => Option::map_or(values(), Answer::Unknown, Answer::Solution),
        SatResult::Unsat => Answer::Impossible,
        SatResult::Unknown => Answer::Unknown,
    };
    solver.pop(1);
    answer
}

/// Whether a quantifier stands under a `not`.
fn has_universal(assertion: &Assertion, is_asserted: bool) -> bool {
    match assertion {
        Assertion::Compare(..) => false,
        Assertion::All(assertions) | Assertion::Any(assertions) => {
            assertions.iter().any(|it| has_universal(it, is_asserted))
        }
        Assertion::Not(inner) => has_universal(inner, false),
        Assertion::Exists(_, inner) => !is_asserted || has_universal(inner, true),
    }
}

/// Z3 prints `5`, or `(- 5)`.
fn read(value: &Int) -> Option<BigInt> {
    let printed = || value.to_string().replace(['(', ')', ' ', '\n'], "").parse().ok();
    value.as_i64().map(BigInt::from).or_else(printed)
}

fn constant(value: &BigInt) -> Int {
    value.to_string().parse().expect("Z3 reads every decimal numeral")
}

fn unknown(at: usize) -> Int {
    Int::new_const(at as u32)
}

fn naturals(problem: &Problem, unknowns: impl Iterator<Item = usize>) -> Bool {
    let natural = unknowns.filter(|&at| problem.natural[at]);
    Bool::and(&natural.map(|at| unknown(at).ge(Int::from_i64(0))).collect::<Vec<Bool>>())
}

fn number(term: &Number) -> Int {
    let (operator, left, written) = match term {
        Number::Constant(value) => return constant(value),
        Number::Unknown(at) => return unknown(*at),
        Number::Binary(operator, left, right) => (operator, with_stack(|| number(left)), right),
    };
    let right = with_stack(|| number(written));
    match operator {
        Operator::Add => left + right,
        Operator::Subtract => left - right,
        Operator::Multiply => left * right,
        Operator::Divide => divide(&left, &right, written).0,
        Operator::Modulo => divide(&left, &right, written).1,
        Operator::Min => left.le(&right).ite(&left, &right),
        Operator::Max => left.ge(&right).ite(&left, &right),
    }
}

/// The quotient and the remainder, as `Operator::apply` gives them. Z3 only ever gets a positive
/// divisor: its `qe` tactic is wrong for a negative one, and it leaves division by zero open.
fn divide(dividend: &Int, divisor: &Int, written: &Number) -> (Int, Int) {
    let [zero, one] = [0, 1].map(Int::from_i64);
    if let Number::Constant(value) = written.with_values(&|_| None) {
        let magnitude = constant(&value.abs());
        return match value.sign() {
            Sign::Plus => (dividend.div(&magnitude), dividend.modulo(&magnitude)),
            Sign::Minus => (dividend.div(&magnitude).unary_minus(), dividend.modulo(&magnitude)),
            Sign::NoSign => (zero.clone(), zero),
        };
    }
    let by_sign = |positive: &Int, negative: &Int, otherwise: &Int| {
        divisor.gt(&zero).ite(positive, &divisor.lt(&zero).ite(negative, otherwise))
    };
    let magnitude = by_sign(divisor, &divisor.unary_minus(), &one);
    let quotient = dividend.div(&magnitude);
    (by_sign(&quotient, &quotient.unary_minus(), &zero), dividend.modulo(&magnitude))
}

/// A quantifier that is under no `not` is left out, so that the model holds its witness.
fn assertion(problem: &Problem, formula: &Assertion, is_asserted: bool) -> Bool {
    let each = |assertions: &[Assertion]| -> Vec<Bool> {
        assertions.iter().map(|it| assertion(problem, it, is_asserted)).collect()
    };
    match formula {
        Assertion::Compare(how, left, right) => {
            let (left, right) = (number(left), number(right));
            match how {
                Comparison::Equal => left.eq(&right),
                Comparison::NotEqual => left.eq(&right).not(),
                Comparison::Less => left.lt(&right),
                Comparison::AtMost => left.le(&right),
                Comparison::Greater => left.gt(&right),
                Comparison::AtLeast => left.ge(&right),
            }
        }
        Assertion::All(assertions) => Bool::and(&each(assertions)),
        Assertion::Any(assertions) => Bool::or(&each(assertions)),
        Assertion::Not(inner) => assertion(problem, inner, false).not(),
        Assertion::Exists(_, inner) if is_asserted => assertion(problem, inner, true),
        Assertion::Exists(bound, inner) => {
            let unknowns: Vec<Int> = bound.iter().map(|&at| unknown(at)).collect();
            let unknowns: Vec<&dyn Ast> = unknowns.iter().map(|it| it as &dyn Ast).collect();
            let body = Bool::and(&[
                naturals(problem, bound.iter().copied()),
                assertion(problem, inner, false),
            ]);
            exists_const(&unknowns, &[], &body)
        }
    }
}
