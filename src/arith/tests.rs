//! Z3, and the search for least values, against brute force.

use fastrand::Rng;
use itertools::Itertools;
use num_bigint::BigInt;

use super::problem::{Answer, Assertion, Number, Problem};
use super::smt;
use crate::spec::Comparison::{self, *};
use crate::spec::Operator::{self, *};

/// Every unknown of a random problem is confined to `-REACH..=REACH`.
const REACH: i32 = 5;

fn constant(value: impl Into<BigInt>) -> Number {
    Number::Constant(value.into())
}

fn binary(operator: Operator, left: Number, right: Number) -> Number {
    Number::Binary(operator, Box::new(left), Box::new(right))
}

fn compare(at: usize, how: Comparison, other: Number) -> Assertion {
    Assertion::Compare(how, Number::Unknown(at), other)
}

fn not(assertion: Assertion) -> Assertion {
    Assertion::Not(Box::new(assertion))
}

fn confined(at: usize) -> Assertion {
    Assertion::All(vec![
        compare(at, AtLeast, constant(-REACH)),
        compare(at, AtMost, constant(REACH)),
    ])
}

fn random_number(random: &mut Rng, unknowns: &[usize], depth: u32) -> Number {
    if depth == 0 {
        return Number::Unknown(*random.choice(unknowns).unwrap());
    }
    let operators = [Add, Subtract, Multiply, Divide, Divide, Modulo, Modulo, Min, Max];
    let operator = random.choice(operators).unwrap();
    let right = match random.u8(..8) {
        0 if operator != Multiply => Number::Unknown(1),
        1 => binary(Subtract, constant(random.i32(0..3)), constant(3)),
        2 | 3 if matches!(operator, Add | Subtract) => random_number(random, unknowns, 0),
        _ => constant(random.i32(-4..5)),
    };
    binary(operator, random_number(random, unknowns, depth - 1), right)
}

fn random_comparison(random: &mut Rng, unknowns: &[usize]) -> Assertion {
    let how = random.choice([Equal, Equal, Equal, NotEqual, Less, AtLeast]).unwrap();
    let [left, right] = [0..2, 1..3].map(|depths| {
        let depth = random.u32(depths);
        random_number(random, unknowns, depth)
    });
    Assertion::Compare(how, left, right)
}

/// Unknown 0 is free, 1 is a constant that Z3 must propagate, and 2 and 3 are each bound.
fn random_problem(random: &mut Rng) -> Problem {
    let mut assertions = vec![confined(0), compare(1, Equal, constant(random.i32(-3..3)))];
    for bound in [2, 3] {
        let mut body = vec![confined(bound)];
        body.extend((0..random.u8(1..3)).map(|_| random_comparison(random, &[0, bound, bound])));
        let exists = Assertion::Exists(vec![bound], Box::new(Assertion::All(body)));
        assertions.push(if random.bool() { exists } else { not(exists) });
    }
    Problem { natural: vec![random.bool(), false, random.bool(), random.bool()], assertions }
}

fn range(problem: &Problem, at: usize) -> std::ops::RangeInclusive<i32> {
    (if problem.natural[at] { 0 } else { -REACH })..=REACH
}

fn value(number: &Number, values: &[i32]) -> i32 {
    let (operator, left, right) = match number {
        Number::Constant(value) => return value.try_into().unwrap(),
        Number::Unknown(at) => return values[*at],
        Number::Binary(operator, left, right) => {
            (operator, value(left, values), value(right, values))
        }
    };
    match operator {
        Add => left + right,
        Subtract => left - right,
        Multiply => left * right,
        Divide => left.checked_div_euclid(right).unwrap_or(0),
        Modulo => left.checked_rem_euclid(right).unwrap_or(0),
        Min => left.min(right),
        Max => left.max(right),
    }
}

fn holds(problem: &Problem, assertion: &Assertion, mut values: [i32; 4]) -> bool {
    match assertion {
        Assertion::Compare(how, left, right) => {
            how.holds(value(left, &values).cmp(&value(right, &values)))
        }
        Assertion::All(assertions) => assertions.iter().all(|it| holds(problem, it, values)),
        Assertion::Any(assertions) => assertions.iter().any(|it| holds(problem, it, values)),
        Assertion::Not(inner) => !holds(problem, inner, values),
        Assertion::Exists(bound, inner) => range(problem, bound[0]).any(|witness| {
            values[bound[0]] = witness;
            holds(problem, inner, values)
        }),
    }
}

#[test]
fn quantified_problems_agree_with_brute_force() {
    let problems = std::env::var("BSCHECK_PROBLEMS").map_or(60, |count| count.parse().unwrap());
    let mut answers = Vec::new();
    for seed in 0..problems {
        let problem = random_problem(&mut Rng::with_seed(seed));
        let solves = |&(first, second): &(i32, i32)| {
            problem
                .assertions
                .iter()
                .all(|assertion| holds(&problem, assertion, [first, second, 0, 0]))
        };
        let pairs = range(&problem, 0).cartesian_product(range(&problem, 1));
        let solutions: Vec<i32> = pairs.filter(solves).map(|(first, _)| first).collect();
        let answer = smt::solve(&problem).is_solution();
        assert_ne!(answer, Some(solutions.is_empty()), "seed {seed}: {problem:?}");
        if let Some(values) = problem.least_solution(&|| false) {
            assert!(solutions.contains(&(&values[0]).try_into().unwrap()), "seed {seed}");
        }
        answers.push(answer);
    }
    let counts = answers.into_iter().counts();
    println!("{counts:?}");
    for answer in [true, false] {
        assert!(counts[&Some(answer)] > problems as usize / 6, "{counts:?}");
    }
}

#[test]
fn a_negative_divisor_is_decided_under_either_quantifier() {
    let divisors = [constant(-10), binary(Subtract, constant(0), constant(10))];
    for (divisor, value) in divisors.into_iter().cartesian_product([-1, 6, 9, 10]) {
        for (operator, reached) in [(Modulo, (0..10).contains(&value)), (Divide, value <= 0)] {
            let result = binary(operator, Number::Unknown(1), divisor.clone());
            let exists = Assertion::Exists(vec![1], Box::new(compare(0, Equal, result)));
            for (assertion, expected) in [(exists.clone(), reached), (not(exists), !reached)] {
                let assertions = vec![compare(0, Equal, constant(value)), assertion];
                let problem = Problem { natural: vec![false, true], assertions };
                assert_eq!(smt::solve(&problem).is_solution(), Some(expected), "{problem:?}");
            }
        }
    }
}

#[test]
fn a_wrong_model_does_not_check() {
    let double = binary(Multiply, Number::Unknown(1), constant(2));
    let is_odd = not(Assertion::Exists(vec![1], Box::new(compare(0, Equal, double))));
    let problem = Problem { natural: vec![true, false], assertions: vec![is_odd] };
    let checks = |value: i32| problem.is_solved_by(&[value.into(), 0.into()]);
    assert_eq!([101, 100, -1].map(checks), [true, false, false]);
}

#[test]
fn least_values_are_found_at_any_size() {
    let least = |assertion: Assertion| {
        let problem = Problem { natural: vec![false], assertions: vec![assertion] };
        assert!(matches!(problem.solve(), Answer::Solution(_)));
        problem.least_solution(&|| false).unwrap().remove(0)
    };
    for digits in [1, 30, 10_000] {
        let large = BigInt::from(10).pow(digits);
        let above = compare(0, Greater, constant(large.clone()));
        let below = compare(0, Less, constant(-&large));
        assert_eq!(least(above.clone()), &large + 1);
        assert_eq!(least(below.clone()), -&large - 1);
        assert_eq!(least(Assertion::Any(vec![below, above])), &large + 1);
        let triple = binary(Multiply, Number::Unknown(0), constant(3));
        assert_eq!(
            least(Assertion::Compare(Greater, triple, constant(large.clone()))),
            large / 3 + 1
        );
    }
}
