//! Which sorts a pattern can be written in.

use super::sorts::Sorts;
use crate::spec::{MetaKind, Pattern, Scope, SortId, SortKind};

impl Sorts<'_> {
    /// The sort that the pattern has whatever stands around it.
    pub fn own_sort(&self, scope: &Scope, pattern: &Pattern) -> Option<SortId> {
        match pattern {
            Pattern::Name(sort, _) => Some(*sort),
            _ => self.spec.sort_of(scope, pattern),
        }
    }

    /// The sort itself, or the first that it holds as a leaf, of those that `is_sought` accepts.
    pub fn leaf(&self, id: SortId, is_sought: impl Fn(&SortKind) -> bool) -> Option<SortId> {
        let mut candidates = [id].into_iter().chain(self.leaves(id).map(|it| it.1));
        candidates.find(|&it| is_sought(&self.spec[it].kind))
    }

    pub fn numerals(&self, id: SortId) -> Option<SortId> {
        self.leaf(id, |it| matches!(it, SortKind::Nat | SortKind::Int))
    }

    pub fn sets(&self, id: SortId) -> Option<SortId> {
        self.leaf(id, |it| matches!(it, SortKind::Set { .. }))
    }

    /// Whether all terms that the pattern stands for are of the sort. Of a list, its elements.
    pub fn fits(&self, scope: &Scope, pattern: &Pattern, id: SortId) -> bool {
        match pattern {
            Pattern::Wildcard(own) | Pattern::AnyList(own) => {
                self.includes(id, *own) || self.includes(*own, id)
            }
            Pattern::Node(production, children) => {
                self.node(id, *production).is_some_and(|(_, slots)| {
                    children
                        .iter()
                        .zip(slots)
                        .all(|(child, &slot)| self.fits_slot(scope, child, slot))
                })
            }
            Pattern::List(items) => items.iter().all(|it| self.fits(scope, it.element(), id)),
            Pattern::Numeral(value) => self.numerals(id).is_some_and(|it| {
                matches!(self.spec[it].kind, SortKind::Int) || *value >= 0.into()
            }),
            Pattern::Substitute(body, items) => {
                let is_name = self.own_sort(scope, body).is_some_and(|it| self.is_name(it));
                let by = || items.iter().all(|it| self.fits(scope, &it.element().value, id));
                self.fits(scope, body, id) && (!is_name || by())
            }
            Pattern::Rec(body) => self.fits(scope, body, id),
            Pattern::Back(_) => true,
            Pattern::Meta(meta) | Pattern::Element(meta, _)
                if matches!(scope[*meta].kind, MetaKind::Index | MetaKind::Indexes) =>
            {
                self.numerals(id).is_some()
            }
            _ => match self.own_sort(scope, pattern) {
                Some(own) => self.includes(id, own),
                None => self.sets(id).is_some(),
            },
        }
    }

    /// A look-up or call in a slot fails where its value is not of the slot's sort.
    fn fits_slot(&self, scope: &Scope, pattern: &Pattern, id: SortId) -> bool {
        matches!(pattern, Pattern::Lookup(..) | Pattern::Call(..)) || self.fits(scope, pattern, id)
    }

    /// A least sort that all the patterns fit.
    pub fn common(&self, scope: &Scope, patterns: &[&Pattern]) -> Option<SortId> {
        let is_wild = |it: &&Pattern| matches!(it, Pattern::Wildcard(_));
        let fits = |&id: &SortId| patterns.iter().all(|it| is_wild(it) || self.fits(scope, it, id));
        self.least(self.spec.sort_ids().filter(fits))
    }
}
