//! The one place that speaks to Z3. Each thread starts its solver on first use.

use z3::ast::{Ast, Bool, Int, exists_const};
use z3::{Params, SatResult, Solver, Tactic};

use super::problem::{Claim, Number, Problem};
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

pub fn is_satisfiable(problem: &Problem) -> Option<bool> {
    let check = |solver: &Solver| {
        solver.push();
        solver.assert(naturals(problem, 0..problem.natural.len()));
        problem.claims.iter().for_each(|it| solver.assert(claim(problem, it)));
        let result = solver.check();
        solver.pop(1);
        match result {
            SatResult::Sat => Some(true),
            SatResult::Unsat => Some(false),
            SatResult::Unknown => None,
        }
    };
    // Instantiation alone can loop on linear quantifiers that elimination removes at once.
    let eliminating = || check(&limited(Tactic::new("qe").and_then(&Tactic::new("smt")).solver()));
    let quantified = problem.claims.iter().any(Claim::is_quantified);
    quantified.then(eliminating).flatten().or_else(|| INCREMENTAL.with(check))
}

fn unknown(at: usize) -> Int {
    Int::new_const(at as u32)
}

fn naturals(problem: &Problem, unknowns: impl Iterator<Item = usize>) -> Bool {
    let natural = unknowns.filter(|&at| problem.natural[at]);
    Bool::and(&natural.map(|at| unknown(at).ge(Int::from_i64(0))).collect::<Vec<Bool>>())
}

fn number(term: &Number) -> Int {
    let (operator, left, right) = match term {
        Number::Constant(value) => {
            return value.to_string().parse().expect("Z3 reads every decimal numeral");
        }
        Number::Unknown(at) => return unknown(*at),
        Number::Binary(operator, left, right) => {
            with_stack(|| (operator, number(left), number(right)))
        }
    };
    match operator {
        Operator::Add => left + right,
        Operator::Subtract => left - right,
        Operator::Multiply => left * right,
        Operator::Divide => left.div(&right),
        Operator::Modulo => left.modulo(&right),
        Operator::Min => left.le(&right).ite(&left, &right),
        Operator::Max => left.ge(&right).ite(&left, &right),
    }
}

fn claim(problem: &Problem, formula: &Claim) -> Bool {
    let each =
        |claims: &[Claim]| -> Vec<Bool> { claims.iter().map(|it| claim(problem, it)).collect() };
    match formula {
        Claim::Compare(how, left, right) => {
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
        Claim::All(claims) => Bool::and(&each(claims)),
        Claim::Any(claims) => Bool::or(&each(claims)),
        Claim::Not(inner) => claim(problem, inner).not(),
        Claim::Exists(bound, inner) => {
            let unknowns: Vec<Int> = bound.iter().map(|&at| unknown(at)).collect();
            let unknowns: Vec<&dyn Ast> = unknowns.iter().map(|it| it as &dyn Ast).collect();
            let body =
                Bool::and(&[naturals(problem, bound.iter().copied()), claim(problem, inner)]);
            exists_const(&unknowns, &[], &body)
        }
    }
}
