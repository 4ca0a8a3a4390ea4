//! The operators on sets and maps.

use super::patterns::{Denoted, Problem, Valuation};
use super::term::{Head, Term};
use crate::spec::Combination;

const UNKNOWN: Problem = Problem::Undecided("it needs the elements of an unknown set");

impl Valuation<'_, '_> {
    /// Of a set or a list.
    pub fn elements(&self, among: Term) -> Denoted<Vec<Term>> {
        let node = self.terms.node(among);
        match node.head {
            Head::Set | Head::List => Ok(node.children.clone()),
            Head::Any | Head::AnyOf | Head::Arbitrary(..) => Err(UNKNOWN),
            _ => Err(Problem::Undefined),
        }
    }

    pub fn is_empty(&self, term: Term) -> bool {
        let node = self.terms.node(term);
        matches!(node.head, Head::Set | Head::Map(_)) && node.children.is_empty()
    }

    pub fn combined(&mut self, combination: Combination, left: Term, right: Term) -> Denoted<Term> {
        use Combination::*;
        // These hold of an arbitrary operand too.
        match (combination, self.is_empty(left), self.is_empty(right)) {
            (Union | Intersection, ..) if left == right && !self.terms.node(left).has_wildcard => {
                return Ok(left);
            }
            (Union | Disjoint | Override, true, _) | (Intersection, _, true) => return Ok(right),
            (Intersection | Difference, true, _) | (_, _, true) => return Ok(left),
            _ => {}
        }
        let head = self.terms.node(left).head.clone();
        let children = match (combination, &head) {
            (Disjoint | Override, _) => {
                let (old, new) = (self.entries(left)?, self.entries(right)?);
                let (count, joined) = (old.len() + new.len(), self.updated(old, &new)?);
                (combination == Override || joined.len() == 2 * count)
                    .then_some(joined)
                    .ok_or(Problem::Undefined)?
            }
            (Union, _) => [self.elements(left)?, self.elements(right)?].concat(),
            (_, Head::Map(_)) => {
                let kept = self.filtered(self.entries(left)?, |entry| entry.0, right, false)?;
                kept.into_iter().flat_map(|(key, value)| [key, value]).collect()
            }
            _ => {
                self.filtered(self.elements(left)?, |&it| it, right, combination == Intersection)?
            }
        };
        Ok(self.terms.make(head, children))
    }

    /// Those whose key is in the set, or else those whose key is not.
    fn filtered<T>(
        &mut self,
        all: Vec<T>,
        key: fn(&T) -> Term,
        set: Term,
        inside: bool,
    ) -> Denoted<Vec<T>> {
        self.elements(set)?;
        let mut kept = Vec::new();
        for item in all {
            if [key(&item), set].iter().any(|&it| self.terms.node(it).has_wildcard) {
                return Err(UNKNOWN);
            }
            let is_kept = self.terms.has_element(set, key(&item))? == inside;
            kept.extend(is_kept.then_some(item));
        }
        Ok(kept)
    }
}
