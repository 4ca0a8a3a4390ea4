//! Equality: up to renaming, the order of a map, the unfolding of `rec`, and the spec's equations.

use rustc_hash::FxHashMap;

use super::logic::{Truth, all, any, or_else};
use super::term::{Head, Term};
use super::{Terms, deeper};

#[derive(Default)]
pub struct Comparisons {
    known: FxHashMap<(Term, Term), Truth>,
    /// The infinite trees being compared: meeting such a pair again closes a cycle.
    assumed: Vec<(Term, Term)>,
    /// How often that has happened. An answer that rests on it is not kept.
    closed: u64,
}

impl Terms<'_> {
    pub(super) fn equal(&mut self, left: Term, right: Term) -> Truth {
        if left == right {
            return Ok(true);
        }
        if let Some(&known) = self.comparisons.known.get(&(left, right)) {
            return known;
        }
        if self.comparisons.assumed.contains(&(left, right)) {
            self.comparisons.closed += 1;
            return Ok(true);
        }
        let (outer, closed) = (self.comparisons.assumed.len(), self.comparisons.closed);
        let unfolded = (self.unfold(left), self.unfold(right));
        self.comparisons.assumed.extend((unfolded != (left, right)).then_some((left, right)));
        let equal = deeper(|| self.equal_roots(unfolded.0, unfolded.1));
        self.comparisons.assumed.truncate(outer);
        if outer == 0 || closed == self.comparisons.closed {
            self.comparisons.known.insert((left, right), equal);
        }
        equal
    }

    fn equal_roots(&mut self, left: Term, right: Term) -> Truth {
        for (pattern, term) in [(left, right), (right, left)] {
            let node = self.node(pattern);
            match node.head {
                Head::Any => return Ok(true),
                Head::AnyOf => return any(&node.children, |&it| self.equal(it, term)),
                Head::AnyMapWith if matches!(self.node(term).head, Head::Map(_)) => {
                    return self.is_submap(pattern, term);
                }
                _ => {}
            }
        }
        match (self.node(left).has_wildcard, self.node(right).has_wildcard) {
            (false, false) => or_else(self.joinable(left, right), || self.alike(left, right)),
            (true, false) => self.in_some_form(right, |terms, form| terms.alike(left, form)),
            (false, true) => self.in_some_form(left, |terms, form| terms.alike(form, right)),
            (true, true) => self.alike(left, right),
        }
    }

    /// Whether they are equal with no equation applied at the root.
    fn alike(&mut self, left: Term, right: Term) -> Truth {
        let (mut own, mut other) = (self.node(left), self.node(right));
        if (&own.head, &other.head) == (&Head::Set, &Head::Set) {
            return all([(left, right), (right, left)], |(a, b)| self.is_subset(a, b));
        }
        if own.head != other.head || own.children.len() != other.children.len() {
            return Ok(false);
        }
        if let Head::Map(_) = own.head {
            return all([(left, right), (right, left)], |(a, b)| self.is_submap(a, b));
        }
        let mut slots = self.binder_slots(&own);
        slots.retain(|&at| own.children[at] != other.children[at]);
        for (pattern, term) in [(left, right), (right, left)] {
            let children = self.node(pattern).children.clone();
            let is_open = |&&at: &&usize| self.node(children[at]).has_wildcard;
            if let Some(&at) = slots.iter().find(is_open) {
                return self.alike_with_some_binder(pattern, at, term);
            }
        }
        if !slots.is_empty() {
            let renamed = [left, right].map(|it| self.renamed_apart(it, &own.free | &other.free));
            [own, other] = renamed.map(|it| self.node(it));
        }
        all(own.children.iter().zip(&other.children), |(&a, &b)| self.equal(a, b))
    }

    /// For `\_. e`: the wildcard is the other side's binder, or a name that `e` uses in its place.
    fn alike_with_some_binder(&mut self, pattern: Term, at: usize, term: Term) -> Truth {
        let node = self.node(pattern);
        let binders = std::iter::once(self.node(term).children[at]).chain(node.free.clone());
        any(binders, |binder| {
            let mut children = node.children.clone();
            let wildcard = std::mem::replace(&mut children[at], binder);
            let filled = self.make(node.head.clone(), children);
            Ok(self.equal(wildcard, binder)? && self.alike(filled, term)?)
        })
    }

    /// Whether a set or list has the term.
    pub(super) fn has_element(&mut self, among: Term, element: Term) -> Truth {
        any(&self.node(among).children, |&own| self.equal(own, element))
    }

    pub(super) fn is_subset(&mut self, part: Term, whole: Term) -> Truth {
        all(&self.node(part).children, |&element| self.has_element(whole, element))
    }

    pub(super) fn is_submap(&mut self, part: Term, whole: Term) -> Truth {
        let entries = self.entries(whole);
        all(self.entries(part), |own| {
            or_else(Ok(entries.contains(&own)), || {
                any(
                    &entries,
                    |other| Ok(self.equal(own.0, other.0)? && self.equal(own.1, other.1)?),
                )
            })
        })
    }
}
