//! Forms of patterns that the analyses look for.

use itertools::Itertools;

use crate::spec::{Arith, MetaId, Pattern, Premise, Visit};

pub fn as_meta(pattern: &Pattern) -> Option<MetaId> {
    match pattern {
        Pattern::Meta(id) | Pattern::Element(id, _) => Some(*id),
        _ => None,
    }
}

/// Whether `part` is a metavariable that matching `whole` binds to a proper subterm.
pub fn is_part_of(part: &Pattern, whole: &Pattern) -> bool {
    let compound =
        matches!(whole, Pattern::Node(..) | Pattern::List(_) | Pattern::Map(..) | Pattern::Set(_));
    compound && !whole.is_computed() && as_meta(part).is_some_and(|id| whole.metas().contains(&id))
}

pub fn is_wildcard(pattern: &Pattern) -> bool {
    matches!(pattern, Pattern::Wildcard(_) | Pattern::AnyList(_))
}

/// The two sides of `G(x) = t`: the map, the key, and `t`.
pub fn as_lookup(premise: &Premise) -> Option<(&Pattern, &Pattern, &Pattern)> {
    match premise {
        Premise::Equal(Pattern::Lookup(map, key), value)
        | Premise::Equal(value, Pattern::Lookup(map, key)) => Some((map, key, value)),
        _ => None,
    }
}

/// The `n` of `1..n`.
pub fn range_length(from: &Arith, to: &Arith) -> Option<MetaId> {
    let length = to.metas().into_iter().exactly_one().ok()?;
    (*from == Arith::Constant(1.into()) && *to == Arith::meta(length)).then_some(length)
}
