//! The sorts of sets. A set has no sort of its own, but is of each that has its elements.

use super::lattice::{Head, Lattice, head};
use crate::spec::{Combination, Item, MetaKind, Pattern, Scope, SortId, SortKind};
use crate::syntax::limits::deeper;

impl Lattice<'_> {
    /// Those of the set sorts that are part of this one.
    pub(super) fn element_sorts(&self, sort: SortId) -> impl Iterator<Item = SortId> {
        self.kinds(sort).filter_map(|kind| match kind {
            SortKind::Set { element } => Some(*element),
            _ => None,
        })
    }

    /// Of the sets that the sort has, if it has some.
    pub fn element_sort(&self, sort: SortId) -> Option<SortId> {
        self.element_sorts(sort).next()
    }

    pub fn is_set(&self, pattern: &Pattern, scope: &Scope) -> bool {
        match (pattern, head(pattern)) {
            (_, Some(head)) => matches!(head, Head::Set),
            (Pattern::Meta(id), _) if scope[*id].kind == MetaKind::Set => true,
            (Pattern::Substitute(base, _) | Pattern::Combine(_, base, _), _) => {
                self.is_set(base, scope)
            }
            _ => self.declared_elements(pattern, scope).is_some(),
        }
    }

    fn declared_elements(&self, set: &Pattern, scope: &Scope) -> Option<SortId> {
        let sort = self.sort_of(set, scope)?;
        self.widened(sort).find_map(|it| match self.spec[it].kind {
            SortKind::Set { element } if self.is_subsort(sort, it) => Some(element),
            _ => None,
        })
    }

    /// The least sort that has all the elements of a set or list. `None` if it has none, or they have no such sort.
    pub fn elements_of(&self, set: &Pattern, scope: &Scope) -> Option<SortId> {
        let holders =
            self.sorts().filter(|&sort| self.has_only(set, scope, sort)).collect::<Vec<_>>();
        let least = holders.iter().copied().reduce(|least, it| {
            if self.is_subsort(least, it) || !self.is_subsort(it, least) { least } else { it }
        });
        least.filter(|_| holders.len() < self.spec.sorts.len() || !self.is_open(set, scope))
    }

    /// Whether it says nothing about its elements.
    fn is_open(&self, set: &Pattern, scope: &Scope) -> bool {
        match set {
            Pattern::Set(items) | Pattern::List(items) => items.is_empty(),
            Pattern::Meta(id) => scope[*id].kind == MetaKind::Set,
            Pattern::Combine(_, left, _) | Pattern::Substitute(left, _) => {
                self.is_open(left, scope)
            }
            _ => false,
        }
    }

    /// Whether every element of a set or list is of the sort.
    pub fn has_only(&self, set: &Pattern, scope: &Scope, sort: SortId) -> bool {
        let has_only = |set: &Pattern| deeper(|| self.has_only(set, scope, sort));
        let fits = |element: &Pattern| match element {
            Pattern::Wildcard(own) => self.is_subsort(*own, sort),
            _ => deeper(|| self.fits(element, scope, sort)),
        };
        let within = |own: Option<SortId>| own.is_some_and(|own| self.is_subsort(own, sort));
        match set {
            Pattern::Set(items) | Pattern::List(items) => items.iter().map(Item::element).all(fits),
            Pattern::Domain(map) => within(self.map_of(map, scope).map(|it| it.0)),
            Pattern::FreeNames(id, _) => self.is_subsort(self.spec[*id].sort, sort),
            Pattern::Combine(Combination::Union, left, right) => has_only(left) && has_only(right),
            Pattern::Combine(Combination::Intersection, left, right) => {
                has_only(left) || has_only(right)
            }
            Pattern::Combine(_, base, _) | Pattern::Substitute(base, _) => has_only(base),
            Pattern::Meta(id) if scope[*id].kind == MetaKind::Set => true,
            _ => within(self.declared_elements(set, scope)),
        }
    }

    /// Whether the elements of one set are of the sort of the other's.
    pub fn have_alike_elements(&self, left: &Pattern, right: &Pattern, scope: &Scope) -> bool {
        let is_written = |set: &Pattern| head(set).is_some();
        match [left, right].map(|it| self.elements_of(it, scope)) {
            [Some(one), Some(other)] if is_written(left) || is_written(right) => {
                self.overlap(one, other)
            }
            [Some(one), Some(other)] => self.is_subsort(one, other) || self.is_subsort(other, one),
            _ => true,
        }
    }
}
