//! `where`, on machine integers. A formula waits for its operands, or gives one by an equation.

use super::clause::calculate;
use super::generator::Generator;
use super::heap::{Head, Term, View};
use crate::spec::Comparison;

fn compare(comparison: Comparison, left: i64, right: i64) -> bool {
    match comparison {
        Comparison::Equal => left == right,
        Comparison::NotEqual => left != right,
        Comparison::Less => left < right,
        Comparison::AtMost => left <= right,
        Comparison::Greater => left > right,
        Comparison::AtLeast => left >= right,
    }
}

impl Generator<'_> {
    /// The unknown and the other side, if the formula is an equation that has one alone on a side.
    fn definition(&self, formula: Term) -> Option<(Term, Term)> {
        let is_equation = self.heap.view(formula) == View::Known(Head::Compare(Comparison::Equal));
        let &[left, right] = self.heap.children(formula) else { return None };
        let mut sides = [(left, right), (right, left)].into_iter();
        sides.find(|side| is_equation && !self.heap.is_known(side.0))
    }

    pub(super) fn is_decidable(&self, formula: Term) -> bool {
        let needed = self.definition(formula).map_or(formula, |(_, value)| value);
        self.heap.first_unknown(needed).is_none()
    }

    /// What an equation defines is better computed than guessed.
    pub(super) fn operand_to_guess(&self, formula: Term, first: Term) -> Term {
        let operand =
            self.definition(formula).and_then(|(_, value)| self.heap.first_unknown(value));
        operand.unwrap_or(first)
    }

    pub(super) fn decide(&mut self, formula: Term) -> bool {
        let Some((unknown, value)) = self.definition(formula) else {
            return self.value(formula) == Some(1);
        };
        self.value(value).is_some_and(|value| {
            let numeral = self.heap.node(Head::Numeral(value), &[]);
            self.heap.unify(unknown, numeral)
        })
    }

    /// Truth is 1.
    fn value(&self, term: Term) -> Option<i64> {
        let View::Known(head) = self.heap.view(term) else { return None };
        let operand = |at: usize| self.value(*self.heap.children(term).get(at)?);
        match head {
            Head::Numeral(value) => Some(value),
            Head::Operator(operator) => calculate(operator, operand(0)?, operand(1)?),
            Head::Compare(comparison) => Some(compare(comparison, operand(0)?, operand(1)?).into()),
            Head::And => Some(operand(0)? & operand(1)?),
            Head::Or => Some(operand(0)? | operand(1)?),
            Head::Not => Some(1 - operand(0)?),
            _ => None,
        }
    }

    /// Mostly 0 or 1, and now and then a neighbour of a numeral that the spec mentions.
    pub(super) fn any_numeral(&mut self, may_be_negative: bool) -> i64 {
        let value = match self.random.u8(..10) {
            0..=3 => 0,
            4..=6 => 1,
            7 => self.random.i64(-2..=3),
            _ => {
                let mentioned = self.random.choice(&self.theory.numerals).copied().unwrap_or(2);
                mentioned.saturating_add(self.random.i64(-1..=1))
            }
        };
        if may_be_negative { value } else { value.saturating_abs() }
    }
}
