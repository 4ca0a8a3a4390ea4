//! What a problem says of given values, computed natively.

use num_bigint::BigInt;
use num_traits::Signed;

use super::problem::{Claim, Number, Problem};
use crate::term::with_stack;

/// Whether some values of the bound unknowns make a quantifier's body true, if that is known.
type Search<'a> = &'a dyn Fn(&[usize], &Claim) -> Option<bool>;
type Known<'a> = &'a dyn Fn(usize) -> Option<BigInt>;

impl Problem {
    /// Whether the values are known to be a solution. Once they are filled in, the body of a
    /// quantifier is a problem of its own, so no elimination is trusted.
    pub fn is_solved_by(&self, values: &[BigInt]) -> bool {
        let search = |bound: &[usize], body: &Claim| {
            let open = [bound.to_vec(), body.bound_unknowns()].concat();
            let body = body.with_values(&|at| (!open.contains(&at)).then(|| values[at].clone()));
            Problem { natural: self.natural.clone(), claims: vec![body] }.is_satisfiable()
        };
        self.natural.iter().zip(values).all(|(&natural, value)| !natural || !value.is_negative())
            && self.claims.iter().all(|claim| claim.value(values, &search) == Some(true))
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

impl Claim {
    /// A quantifier for which `values` hold no witness is left to `search`.
    pub fn value(&self, values: &[BigInt], search: Search) -> Option<bool> {
        let settled_by = |decisive: bool, claims: &[Claim]| {
            let mut all = Some(!decisive);
            for claim in claims {
                match claim.value(values, search) {
                    Some(value) if value == decisive => return Some(decisive),
                    Some(_) => {}
                    None => all = None,
                }
            }
            all
        };
        match self {
            Claim::Compare(how, left, right) => {
                Some(how.holds(left.value(values).cmp(&right.value(values))))
            }
            Claim::All(claims) => settled_by(false, claims),
            Claim::Any(claims) => settled_by(true, claims),
            Claim::Not(inner) => inner.value(values, search).map(|value| !value),
            Claim::Exists(bound, inner) => match inner.value(values, search) {
                Some(true) => Some(true),
                _ => search(bound, inner),
            },
        }
    }

    fn with_values(&self, known: Known) -> Claim {
        let each = |claims: &[Claim]| claims.iter().map(|it| it.with_values(known)).collect();
        match self {
            Claim::Compare(how, left, right) => {
                Claim::Compare(*how, left.with_values(known), right.with_values(known))
            }
            Claim::All(claims) => Claim::All(each(claims)),
            Claim::Any(claims) => Claim::Any(each(claims)),
            Claim::Not(inner) => Claim::Not(Box::new(inner.with_values(known))),
            Claim::Exists(bound, inner) => {
                Claim::Exists(bound.clone(), Box::new(inner.with_values(known)))
            }
        }
    }
}
