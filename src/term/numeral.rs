//! Exact arithmetic on terms: what is known is computed, and the rest stays symbolic.

use num_bigint::BigInt;
use num_traits::{Euclid, ToPrimitive, Zero};
use rustc_hash::FxHashMap;

use super::{Flags, Head, SHALLOW, Store, Tag, Term, Terms, with_stack};
use crate::spec::{Comparison, Operator};

/// Products beyond this many bits stay unevaluated, and are cut off by their weight. That of any
/// two numerals in a spec is below it.
const MOST_BITS: u64 = 1 << 17;

impl Store {
    pub fn numeral(&mut self, value: &BigInt) -> Term {
        if let Some(small) = value.to_i32() {
            return self.small(small);
        }
        let next = self.bigs.len() as u32;
        let at = *self.big_index.entry(value.clone()).or_insert(next);
        if at == next {
            self.bigs.push(value.clone());
        }
        self.leaf(Head::Big(at))
    }

    pub fn value(&self, term: Term) -> Option<BigInt> {
        match self.head_of(term)? {
            Head::Small(value) => Some(value.into()),
            Head::Big(at) => Some(self.bigs[at as usize].clone()),
            _ => None,
        }
    }

    #[inline]
    pub fn small_value(&self, term: Term) -> Option<i32> {
        match self.head_of(term)? {
            Head::Small(value) => Some(value),
            _ => None,
        }
    }

    /// Whether the node is a numeral, symbolic or not.
    pub fn is_numeral(&self, term: Term) -> bool {
        matches!(self.tag(term), Tag::NATURAL | Tag::INTEGER)
    }

    pub fn truth(&mut self, value: bool) -> Term {
        self.leaf(Head::Truth(value))
    }

    pub fn truth_value(&self, formula: Term) -> Option<bool> {
        match self.head_of(formula)? {
            Head::Truth(value) => Some(value),
            _ => None,
        }
    }

    fn is_natural(&self, term: Term) -> bool {
        match term.is_node() {
            true => self.tag(term) == Tag::NATURAL,
            false => term.is_parameter() && term.class() == super::Class::NATURAL,
        }
    }

    pub(super) fn never_negative(&self, operator: Operator, operands: &[Term]) -> bool {
        let (left, right) = (self.is_natural(operands[0]), self.is_natural(operands[1]));
        match operator {
            Operator::Subtract => false,
            Operator::Modulo => true,
            Operator::Max => left || right,
            Operator::Add | Operator::Multiply | Operator::Divide | Operator::Min => left && right,
        }
    }

    /// Dividing by zero gives 0 here; every `where` has first required that it does not happen.
    pub fn calculate(&mut self, operator: Operator, left: Term, right: Term) -> Term {
        if let (Operator::Add, Some(left), Some(right)) =
            (operator, self.small_value(left), self.small_value(right))
            && let Some(sum) = left.checked_add(right)
        {
            return self.small(sum);
        }
        match (operator, self.value(left), self.value(right)) {
            (Operator::Multiply, Some(a), Some(b)) if a.bits() + b.bits() > MOST_BITS => {}
            (_, Some(left), Some(right)) => return self.numeral(&operator.apply(&left, &right)),
            (Operator::Add, Some(_), None) => return self.calculate(operator, right, left),
            (Operator::Subtract, None, Some(constant)) => {
                let negated = self.numeral(&-constant);
                return self.calculate(Operator::Add, left, negated);
            }
            (Operator::Add, None, Some(constant)) if constant.is_zero() => return left,
            (Operator::Add, None, Some(_)) => {
                if let Some((base, offset)) = self.as_offset(left) {
                    let offset = self.calculate(Operator::Add, offset, right);
                    return self.calculate(Operator::Add, base, offset);
                }
            }
            _ => {}
        }
        self.make(Head::Operator(operator), &[left, right])
    }

    /// The two sides of `x + CONSTANT`.
    pub fn as_offset(&self, term: Term) -> Option<(Term, Term)> {
        let is_sum = self.head_of(term)? == Head::Operator(Operator::Add);
        (is_sum && self.value(self.child(term, 1)).is_some())
            .then(|| (self.child(term, 0), self.child(term, 1)))
    }

    pub fn comparison(&mut self, comparison: Comparison, left: Term, right: Term) -> Term {
        let known = match (self.value(left), self.value(right)) {
            (Some(left), Some(right)) => Some(comparison.holds(left.cmp(&right))),
            _ if left == right => Some(comparison.holds(std::cmp::Ordering::Equal)),
            (_, Some(zero)) if zero.is_zero() && self.is_natural(left) => match comparison {
                Comparison::AtLeast => Some(true),
                Comparison::Less => Some(false),
                _ => None,
            },
            _ => None,
        };
        match known {
            Some(value) => self.truth(value),
            None => self.make(Head::Compare(comparison), &[left, right]),
        }
    }

    pub fn conjunction(&mut self, formulas: &[Term]) -> Term {
        let truth = self.truth(true);
        formulas.iter().fold(truth, |all, &next| self.combine(Head::And, &[all, next]))
    }

    /// Like `make`, but computing where the head is arithmetic or logical.
    pub fn combine(&mut self, head: Head, children: &[Term]) -> Term {
        match (head, children) {
            (Head::Operator(operator), &[left, right]) => self.calculate(operator, left, right),
            (Head::Compare(comparison), &[left, right]) => self.comparison(comparison, left, right),
            (Head::Not, &[inner]) => match self.truth_value(inner) {
                Some(value) => self.truth(!value),
                None => self.make(head, children),
            },
            (Head::And | Head::Or, &[left, right]) => {
                let neutral = head == Head::And;
                match (self.truth_value(left), self.truth_value(right)) {
                    (Some(value), _) => [left, right][usize::from(value == neutral)],
                    (_, Some(value)) => [right, left][usize::from(value == neutral)],
                    _ => self.make(head, children),
                }
            }
            _ => self.remake(head, children),
        }
    }

    /// Replaces each occurrence of the leaves that have `flags` and computes what then can be.
    pub fn rewrite_leaves(
        &mut self,
        term: Term,
        flags: Flags,
        change: &mut dyn FnMut(&mut Store, Term) -> Term,
    ) -> Term {
        self.rewrite(term, flags, change, &mut None)
    }

    /// The same where `change` depends on the leaf alone, so that a shared part is rewritten once.
    pub fn rewrite_shared_leaves(
        &mut self,
        term: Term,
        flags: Flags,
        change: &mut dyn FnMut(&mut Store, Term) -> Term,
    ) -> Term {
        let mut done = (self.weight(term) > SHALLOW).then(FxHashMap::default);
        self.rewrite(term, flags, change, &mut done)
    }

    fn rewrite(
        &mut self,
        term: Term,
        flags: Flags,
        change: &mut dyn FnMut(&mut Store, Term) -> Term,
        done: &mut Option<FxHashMap<Term, Term>>,
    ) -> Term {
        if !self.has(term, flags) {
            return term;
        }
        let head = match self.head_of(term) {
            None | Some(Head::Symbol { .. } | Head::Chosen { .. }) => return change(self, term),
            Some(head) => head,
        };
        if let Some(&rewritten) = done.as_ref().and_then(|done| done.get(&term)) {
            return rewritten;
        }
        let children = self.copy_children(term).into_iter();
        let children: Terms =
            with_stack(|| children.map(|child| self.rewrite(child, flags, change, done)).collect());
        let rewritten = self.combine(head, &children);
        if let Some(done) = done {
            done.insert(term, rewritten);
        }
        rewritten
    }
}

impl Operator {
    pub(crate) fn apply(self, left: &BigInt, right: &BigInt) -> BigInt {
        match self {
            Operator::Add => left + right,
            Operator::Subtract => left - right,
            Operator::Multiply => left * right,
            Operator::Divide | Operator::Modulo if right.is_zero() => BigInt::ZERO,
            Operator::Divide => left.div_euclid(right),
            Operator::Modulo => left.rem_euclid(right),
            Operator::Min => left.min(right).clone(),
            Operator::Max => left.max(right).clone(),
        }
    }
}

impl Comparison {
    pub(crate) fn holds(self, order: std::cmp::Ordering) -> bool {
        match self {
            Comparison::Equal => order.is_eq(),
            Comparison::NotEqual => order.is_ne(),
            Comparison::Less => order.is_lt(),
            Comparison::AtMost => order.is_le(),
            Comparison::Greater => order.is_gt(),
            Comparison::AtLeast => order.is_ge(),
        }
    }
}
