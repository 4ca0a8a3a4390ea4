//! The sort of a pattern, where a declaration gives it outright.

use super::{Combination, Pattern, Scope, SortId, SortKind, Spec};

impl Spec {
    /// `None` for a production, which several sorts may list, and for a set that is no part of another.
    pub fn sort_of(&self, scope: &Scope, pattern: &Pattern) -> Option<SortId> {
        match pattern {
            Pattern::Meta(id) | Pattern::Element(id, _) => scope[*id].kind.sort(),
            Pattern::Wildcard(sort) | Pattern::Map(sort, _) => Some(*sort),
            Pattern::Combine(Combination::Union, ..) => None,
            Pattern::Update(base, _)
            | Pattern::Substitute(base, _)
            | Pattern::Combine(_, base, _) => self.sort_of(scope, base),
            Pattern::Lookup(map, _) => match self[self.sort_of(scope, map)?].kind {
                SortKind::Map { value, .. } => Some(value),
                _ => None,
            },
            Pattern::Call(id, _) => self[*id].call_sort(),
            _ => None,
        }
    }

    pub fn has_set_sorts(&self) -> bool {
        self.sorts.iter().any(|sort| matches!(sort.kind, SortKind::Set { .. }))
    }

    pub fn has_pattern_binders(&self) -> bool {
        self.productions.iter().flat_map(|it| &it.bindings).any(|it| it.names.is_some())
    }
}
