//! What a problem says of given values, computed natively.

use num_bigint::BigInt;
use num_traits::Signed;

use super::problem::{Assertion, Number, Problem};
use crate::term::with_stack;

/// Whether some values of the bound unknowns make a quantifier's body true, if that is known.
type Search<'a> = &'a dyn Fn(&[usize], &Assertion) -> Option<bool>;
type Known<'a> = &'a dyn Fn(usize) -> Option<BigInt>;

impl Problem {
    /// Whether the values are known to be a solution. Once they are filled in, the body of a
    /// quantifier is a problem of its own, so no elimination is trusted.
    pub fn is_solved_by(&self, values: &[BigInt]) -> bool {
        let search = |bound: &[usize], body: &Assertion| {
            let open = [bound.to_vec(), body.bound_unknowns()].concat();
            let body = body.with_values(&|at| (!open.contains(&at)).then(|| values[at].clone()));
            Problem { natural: self.natural.clone(), assertions: vec![body] }.is_satisfiable()
        };
        self.natural.iter().zip(values).all(|(&natural, value)| !natural || !value.is_negative())
            && self
                .assertions
                .iter()
                .all(|assertion| assertion.value(values, &search) == Some(true))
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

    /// With the `known` unknowns filled in, and all that is then constant computed.
    pub fn with_values(&self, known: Known) -> Number {
        match self {
            Number::Constant(_) => self.clone(),
            Number::Unknown(at) => known(*at).map_or(Number::Unknown(*at), Number::Constant),
            Number::Binary(operator, left, right) => {
                match with_stack(|| (left.with_values(known), right.with_values(known))) {
                    (Number::Constant(left), Number::Constant(right)) => {
                        Number::Constant(operator.apply(&left, &right))
                    }
                    (left, right) => Number::Binary(*operator, Box::new(left), Box::new(right)),
                }
            }
        }
    }
}

impl Assertion {
    /// A quantifier for which `values` hold no witness is left to `search`.
    pub fn value(&self, values: &[BigInt], search: Search) -> Option<bool> {
        let decided_by = |decisive: bool, assertions: &[Assertion]| {
            let mut all = Some(!decisive);
            for assertion in assertions {
                match assertion.value(values, search) {
                    Some(value) if value == decisive => return Some(decisive),
                    Some(_) => {}
                    None => all = None,
                }
            }
            all
        };
        match self {
            Assertion::Compare(how, left, right) => {
                Some(how.holds(left.value(values).cmp(&right.value(values))))
            }
            Assertion::All(assertions) => decided_by(false, assertions),
            Assertion::Any(assertions) => decided_by(true, assertions),
            Assertion::Not(inner) => inner.value(values, search).map(|value| !value),
            Assertion::Exists(bound, inner) => match inner.value(values, search) {
                Some(true) => Some(true),
                _ => search(bound, inner),
            },
        }
    }

    fn with_values(&self, known: Known) -> Assertion {
        let each =
            |assertions: &[Assertion]| assertions.iter().map(|it| it.with_values(known)).collect();
        match self {
            Assertion::Compare(how, left, right) => {
                Assertion::Compare(*how, left.with_values(known), right.with_values(known))
            }
            Assertion::All(assertions) => Assertion::All(each(assertions)),
            Assertion::Any(assertions) => Assertion::Any(each(assertions)),
            Assertion::Not(inner) => Assertion::Not(Box::new(inner.with_values(known))),
            Assertion::Exists(bound, inner) => {
                Assertion::Exists(bound.clone(), Box::new(inner.with_values(known)))
            }
        }
    }
}
