//! How sorts contain and overlap one another.

use fixedbitset::FixedBitSet;
use num_bigint::Sign;
use rustc_hash::FxHashMap;

use crate::spec::{Combination, Item, Pattern, ProductionId, Scope, SortId, SortKind, Spec};
use crate::syntax::limits::deeper;

/// The outermost layer of a term.
#[derive(Debug, Clone, Copy)]
pub enum Head {
    Production(ProductionId),
    /// Of a name or map sort.
    Leaf(SortId),
    Set,
    Natural,
    Negative,
}

pub struct Lattice<'s> {
    pub(super) spec: &'s Spec,
    /// The sorts whose union a sort is: itself, its inclusions and its one-metavariable shapes.
    members: Vec<FixedBitSet>,
    /// The same, but a `within` sort is read as its parent. This is what the parser follows.
    widened: Vec<FixedBitSet>,
    heads: Vec<FixedBitSet>,
    widened_heads: Vec<FixedBitSet>,
    supersorts: Vec<FixedBitSet>,
}

/// For each node of a graph, all that it reaches, itself included.
pub fn closure(count: usize, edges: impl Fn(usize) -> Vec<usize>) -> Vec<FixedBitSet> {
    let edges: Vec<Vec<usize>> = (0..count).map(edges).collect();
    let reach = |start| {
        let mut seen = FixedBitSet::with_capacity(count);
        let mut pending = vec![start];
        while let Some(node) = pending.pop() {
            if !seen.put(node) {
                pending.extend(&edges[node]);
            }
        }
        seen
    };
    (0..count).map(reach).collect()
}

/// The sorts that a sort includes or has as a shape by themselves.
pub fn direct_members(kind: &SortKind) -> Vec<usize> {
    match kind {
        SortKind::Syntax { includes, .. } => includes.iter().map(|sort| sort.index()).collect(),
        SortKind::Subset { shapes, scope, .. } => {
            let lone = |shape: &Pattern| match shape {
                Pattern::Meta(id) => scope[*id].kind.sort().map(SortId::index),
                _ => None,
            };
            shapes.iter().filter_map(lone).collect()
        }
        _ => Vec::new(),
    }
}

/// The sorts whose notation a sort borrows.
pub fn direct_widening(kind: &SortKind) -> Vec<usize> {
    match kind {
        SortKind::Subset { parent, .. } => vec![parent.index()],
        _ => direct_members(kind),
    }
}

impl<'s> Lattice<'s> {
    pub fn new(spec: &'s Spec) -> Self {
        let count = spec.sorts.len();
        let mut lattice = Lattice {
            spec,
            members: closure(count, |sort| direct_members(&spec.sorts[sort].kind)),
            widened: closure(count, |sort| direct_widening(&spec.sorts[sort].kind)),
            heads: Vec::new(),
            widened_heads: Vec::new(),
            supersorts: Vec::new(),
        };
        let own: Vec<FixedBitSet> = lattice.sorts().map(|sort| lattice.own_heads(sort)).collect();
        let gather = |sorts: &FixedBitSet| {
            sorts.ones().fold(FixedBitSet::new(), |all, sort| &all | &own[sort])
        };
        lattice.widened_heads = lattice.widened.iter().map(gather).collect();
        lattice.heads = lattice.members.iter().map(gather).collect();
        lattice.order_sorts();
        lattice
    }

    pub fn sorts(&self) -> impl Iterator<Item = SortId> + use<> {
        (0..self.spec.sorts.len()).map(SortId::new)
    }

    fn bit(&self, head: Head) -> usize {
        match head {
            Head::Natural => 0,
            Head::Negative => 1,
            Head::Set => 2,
            Head::Leaf(sort) => 3 + sort.index(),
            Head::Production(id) => 3 + self.spec.sorts.len() + id.index(),
        }
    }

    fn own_heads(&self, sort: SortId) -> FixedBitSet {
        let heads = match &self.spec[sort].kind {
            SortKind::Name { .. } | SortKind::Map { .. } => vec![Head::Leaf(sort)],
            SortKind::Set { .. } => vec![Head::Set],
            SortKind::Nat => vec![Head::Natural],
            SortKind::Int => vec![Head::Natural, Head::Negative],
            SortKind::Syntax { productions, .. } => {
                productions.iter().map(|&id| Head::Production(id)).collect()
            }
            SortKind::Subset { shapes, .. } => shapes.iter().filter_map(head).collect(),
        };
        heads.into_iter().map(|head| self.bit(head)).collect()
    }

    /// The greatest fixed point, since shapes mention their own sort.
    fn order_sorts(&mut self) {
        let above = |sort: &FixedBitSet| {
            (0..self.heads.len()).filter(|&other| sort.is_subset(&self.heads[other])).collect()
        };
        self.supersorts = self.heads.iter().map(above).collect();
        loop {
            let pairs = self.sorts().flat_map(|sort| {
                self.supersorts[sort.index()].ones().map(move |other| (sort, SortId::new(other)))
            });
            let refuted: Vec<_> =
                pairs.filter(|&(sort, other)| !self.unfolds_within(sort, other)).collect();
            if refuted.is_empty() {
                return;
            }
            for (sort, other) in refuted {
                self.supersorts[sort.index()].remove(other.index());
            }
        }
    }

    fn unfolds_within(&self, sort: SortId, other: SortId) -> bool {
        if self.members[other.index()].contains(sort.index()) {
            return true;
        }
        match &self.spec[sort].kind {
            SortKind::Syntax { productions, includes } => {
                includes.iter().all(|&included| self.is_subsort(included, other))
                    && productions.iter().all(|&id| self.holds_every(other, id))
            }
            SortKind::Subset { parent, shapes, scope } => {
                self.is_subsort(*parent, other)
                    || shapes.iter().all(|shape| self.fits(shape, scope, other))
            }
            SortKind::Nat => {
                self.kinds(other).any(|kind| matches!(kind, SortKind::Nat | SortKind::Int))
            }
            SortKind::Int => self.kinds(other).any(|kind| matches!(kind, SortKind::Int)),
            SortKind::Set { element } => {
                self.element_sorts(other).any(|it| self.is_subsort(*element, it))
            }
            SortKind::Name { .. } | SortKind::Map { .. } => false,
        }
    }

    /// Whether every term that the production builds is of the sort.
    fn holds_every(&self, sort: SortId, production: ProductionId) -> bool {
        let slots = &self.spec[production].form.slots;
        self.kinds(sort).any(|kind| match kind {
            SortKind::Syntax { productions, .. } => productions.contains(&production),
            SortKind::Subset { shapes, scope, .. } => shapes.iter().any(|shape| {
                let Pattern::Node(id, children) = shape else { return false };
                *id == production
                    && children
                        .iter()
                        .zip(slots)
                        .all(|(child, slot)| self.covers(child, scope, slot.sort))
            }),
            _ => false,
        })
    }

    fn covers(&self, shape: &Pattern, scope: &Scope, sort: SortId) -> bool {
        match shape {
            Pattern::Meta(id) | Pattern::Element(id, _) => {
                scope[*id].kind.sort().is_some_and(|own| self.is_subsort(sort, own))
            }
            Pattern::List(items) => {
                matches!(&items[..], [Item::Range { element, .. }] if self.covers(element, scope, sort))
            }
            _ => false,
        }
    }

    pub(super) fn kinds(&self, sort: SortId) -> impl Iterator<Item = &'s SortKind> {
        self.members[sort.index()].ones().map(|member| &self.spec.sorts[member].kind)
    }

    pub fn is_subsort(&self, sort: SortId, other: SortId) -> bool {
        self.supersorts[sort.index()].contains(other.index())
    }

    /// The sorts whose notation a slot of this sort is parsed in.
    pub fn widened(&self, sort: SortId) -> impl Iterator<Item = SortId> {
        self.widened[sort.index()].ones().map(SortId::new)
    }

    /// Whether the parser lets a term of `sort` into `slot`. `fits` has the last word.
    pub fn may_stand_in(&self, sort: SortId, slot: SortId) -> bool {
        let (own, offered) = (&self.heads[sort.index()], &self.widened_heads[slot.index()]);
        // Shapes are parsed before any `within` sort has heads.
        if own.is_clear() {
            !self.widened_heads[sort.index()].is_disjoint(offered)
        } else {
            own.is_subset(offered)
        }
    }

    /// Whether the parser may let in terms that are not of the sort.
    pub fn is_restricted(&self, sort: SortId) -> bool {
        self.kinds(sort).any(|kind| matches!(kind, SortKind::Subset { .. } | SortKind::Set { .. }))
    }

    pub fn has_head(&self, sort: SortId, head: Head) -> bool {
        self.heads[sort.index()].contains(self.bit(head))
    }

    pub fn parses_head(&self, sort: SortId, head: Head) -> bool {
        self.widened_heads[sort.index()].contains(self.bit(head))
    }

    pub fn overlap(&self, sort: SortId, other: SortId) -> bool {
        !self.heads[sort.index()].is_disjoint(&self.heads[other.index()])
    }

    pub fn is_numeral(&self, sort: SortId) -> bool {
        self.heads[sort.index()].maximum().is_some_and(|last| last <= self.bit(Head::Negative))
    }

    /// Whether some instance of the pattern may be of the sort.
    pub fn may_be(&self, pattern: &Pattern, scope: &Scope, sort: SortId) -> bool {
        match head(pattern) {
            Some(head) => self.has_head(sort, head),
            None => self.sort_of(pattern, scope).is_none_or(|own| self.overlap(own, sort)),
        }
    }

    /// Whether the two patterns may have an instance in common, by their sorts alone.
    pub fn comparable(&self, left: &Pattern, right: &Pattern, scope: &Scope) -> bool {
        if self.is_set(left, scope) && self.is_set(right, scope) {
            return self.have_alike_elements(left, right, scope);
        }
        self.sorts().any(|sort| self.may_be(left, scope, sort) && self.may_be(right, scope, sort))
            && match (head(left), head(right)) {
                (Some(_), Some(_)) => true,
                (Some(_), None) => {
                    self.sort_of(right, scope).is_none_or(|sort| self.may_be(left, scope, sort))
                }
                (None, _) => {
                    self.sort_of(left, scope).is_none_or(|sort| self.may_be(right, scope, sort))
                }
            }
    }

    /// A sort that holds the pattern.
    pub fn sort_of(&self, pattern: &Pattern, scope: &Scope) -> Option<SortId> {
        match pattern {
            Pattern::Meta(id) | Pattern::Element(id, _) => scope[*id].kind.sort(),
            Pattern::Wildcard(sort) | Pattern::Map(sort, _) | Pattern::Name(sort, _) => Some(*sort),
            Pattern::Node(id, _) => Some(self.spec[*id].sort),
            Pattern::Numeral(_) => self
                .sorts()
                .find(|&sort| self.is_numeral(sort) && self.may_be(pattern, scope, sort)),
            Pattern::Substitute(base, _) => {
                // Replacing a name may leave the name's sort, for the one that includes it.
                let sort = self.sort_of(base, scope)?;
                let is_name = matches!(self.spec[sort].kind, SortKind::Name { .. });
                let includer = || {
                    self.sorts().find(|&other| {
                        direct_members(&self.spec[other].kind).contains(&sort.index())
                    })
                };
                is_name.then(includer).flatten().or(Some(sort))
            }
            Pattern::Update(base, _) | Pattern::Rec(base) => self.sort_of(base, scope),
            Pattern::Lookup(map, _) => Some(self.map_of(map, scope)?.1),
            Pattern::Call(id, _) => self.spec[*id].call_sort(),
            Pattern::Combine(_, left, _) if !matches!(head(pattern), Some(Head::Set)) => {
                self.sort_of(left, scope)
            }
            Pattern::Set(_)
            | Pattern::Domain(_)
            | Pattern::FreeNames(..)
            | Pattern::Combine(..) => {
                let is_set = |&sort: &SortId| matches!(self.spec[sort].kind, SortKind::Set { .. });
                self.sorts().filter(is_set).find(|&sort| self.fits(pattern, scope, sort))
            }
            Pattern::AnyList(_) | Pattern::List(_) | Pattern::Back(_) => None,
        }
    }

    /// The key and value sorts of a map-sorted pattern.
    pub fn map_of(&self, pattern: &Pattern, scope: &Scope) -> Option<(SortId, SortId)> {
        let sort = self.sort_of(pattern, scope)?;
        self.widened(sort).find_map(|map| match self.spec[map].kind {
            SortKind::Map { key, value } if self.is_subsort(sort, map) => Some((key, value)),
            _ => None,
        })
    }

    /// Whether every instance of the pattern is of the sort; `_` takes the sort that it needs.
    pub fn fits(&self, pattern: &Pattern, scope: &Scope, sort: SortId) -> bool {
        Fitting { lattice: self, scope, known: FxHashMap::default() }.fits(pattern, sort)
    }
}

pub(super) fn head(pattern: &Pattern) -> Option<Head> {
    match pattern {
        Pattern::Node(id, _) => Some(Head::Production(*id)),
        Pattern::Map(sort, _) | Pattern::Name(sort, _) => Some(Head::Leaf(*sort)),
        Pattern::Numeral(value) if value.sign() == Sign::Minus => Some(Head::Negative),
        Pattern::Numeral(_) => Some(Head::Natural),
        Pattern::Rec(body) => head(body),
        Pattern::Set(_) | Pattern::Domain(_) | Pattern::FreeNames(..) => Some(Head::Set),
        Pattern::Combine(Combination::Union | Combination::Intersection, ..) => Some(Head::Set),
        Pattern::Combine(_, left, _) => head(left),
        _ => None,
    }
}

struct Fitting<'a> {
    lattice: &'a Lattice<'a>,
    scope: &'a Scope,
    /// Shapes with the same head would otherwise take exponential time.
    known: FxHashMap<(*const Pattern, SortId), bool>,
}

impl Fitting<'_> {
    fn fits(&mut self, pattern: &Pattern, sort: SortId) -> bool {
        let lattice = self.lattice;
        match pattern {
            Pattern::Wildcard(_) | Pattern::Back(_) => return true,
            Pattern::Rec(base) | Pattern::Substitute(base, _) => return self.fits(base, sort),
            _ if matches!(head(pattern), Some(Head::Set)) => {
                return lattice
                    .element_sorts(sort)
                    .any(|it| lattice.has_only(pattern, self.scope, it));
            }
            _ => {}
        }
        let Some(head) = head(pattern) else {
            return lattice
                .sort_of(pattern, self.scope)
                .is_some_and(|own| lattice.is_subsort(own, sort));
        };
        if let Some(&answer) = self.known.get(&(pattern, sort)) {
            return answer;
        }
        let answer = lattice.members[sort.index()].ones().any(|member| {
            match (&lattice.spec.sorts[member].kind, head) {
                (SortKind::Subset { shapes, scope, .. }, _) => shapes.iter().any(|shape| {
                    !matches!(shape, Pattern::Meta(_))
                        && deeper(|| self.matches(pattern, shape, scope))
                }),
                (SortKind::Syntax { productions, .. }, Head::Production(id)) => {
                    productions.contains(&id)
                }
                (SortKind::Syntax { .. }, _) => false,
                _ => lattice.has_head(SortId::new(member), head),
            }
        });
        self.known.insert((pattern, sort), answer);
        answer
    }

    fn matches(&mut self, pattern: &Pattern, shape: &Pattern, scope: &Scope) -> bool {
        match (pattern, shape) {
            (Pattern::Wildcard(_) | Pattern::AnyList(_), _)
            | (_, Pattern::Wildcard(_) | Pattern::AnyList(_)) => true,
            (_, Pattern::Meta(id) | Pattern::Element(id, _)) => {
                scope[*id].kind.sort().is_some_and(|sort| self.fits(pattern, sort))
            }
            (Pattern::Node(id, children), Pattern::Node(wanted, parts)) => {
                id == wanted
                    && children
                        .iter()
                        .zip(parts)
                        .all(|(child, part)| self.matches(child, part, scope))
            }
            (Pattern::List(items), Pattern::List(parts)) => self.list_matches(items, parts, scope),
            _ => pattern == shape,
        }
    }

    /// Runs the shape's items as an automaton, in which a range is a loop.
    fn list_matches(
        &mut self,
        items: &[Item<Pattern>],
        parts: &[Item<Pattern>],
        scope: &Scope,
    ) -> bool {
        let is_range = |item: &Item<Pattern>| matches!(item, Item::Range { .. });
        let skip_ranges = |mut states: Vec<bool>| {
            (0..parts.len()).for_each(|at| states[at + 1] |= states[at] && is_range(&parts[at]));
            states
        };
        let mut states = skip_ranges((0..=parts.len()).map(|at| at == 0).collect());
        for item in items {
            let mut next = vec![false; parts.len() + 1];
            for (at, part) in parts.iter().enumerate().filter(|&(at, _)| states[at]) {
                if (is_range(part) || !is_range(item))
                    && self.matches(item.element(), part.element(), scope)
                {
                    next[at + usize::from(!is_range(part))] = true;
                }
            }
            states = skip_ranges(next);
        }
        states[parts.len()]
    }
}
