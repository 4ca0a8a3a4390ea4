//! Changes the parts of patterns and premises in place.

use super::{Arith, Entry, Formula, Item, Line, MetaId, Pattern, Premise, Scope};

/// What a rewrite is offered, inner parts first.
pub(crate) enum Part<'a> {
    Pattern(&'a mut Pattern),
    Arith(&'a mut Arith),
    Formula(&'a mut Formula),
    Premise(&'a mut Premise),
    /// Every mention of a metavariable, a counter's declaration included.
    Meta(&'a mut MetaId),
    /// The counter of a range or loop, and its last value.
    Counter(MetaId, &'a Arith),
}

pub(crate) trait Rewrite {
    fn rewrite(&mut self, change: &mut dyn FnMut(Part));

    fn rename(&mut self, mut renamed: impl FnMut(MetaId) -> MetaId) {
        self.rewrite(&mut |part| {
            if let Part::Meta(id) = part {
                *id = renamed(*id);
            }
        });
    }
}

/// Premises with their metavariables numbered in order of appearance, so that two rules that
/// differ only in spelling are equal.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) struct Canonical {
    premises: Vec<Premise>,
    /// The kind of each metavariable, and whether it is the `given` parameter.
    kinds: Vec<(Option<super::SortId>, bool)>,
}

impl Canonical {
    pub fn new(mut premises: Vec<Premise>, scope: &Scope) -> Self {
        let mut seen = Vec::new();
        premises.rename(|id| {
            MetaId::new(seen.iter().position(|other| *other == id).unwrap_or_else(|| {
                seen.push(id);
                seen.len() - 1
            }))
        });
        let kind = |&id: &MetaId| (scope[id].kind.sort(), scope[id].is_given());
        Canonical { premises, kinds: seen.iter().map(kind).collect() }
    }
}

impl<T: Rewrite> Rewrite for Vec<T> {
    fn rewrite(&mut self, change: &mut dyn FnMut(Part)) {
        self.iter_mut().for_each(|item| item.rewrite(change));
    }
}

fn both(left: &mut impl Rewrite, right: &mut impl Rewrite, change: &mut dyn FnMut(Part)) {
    left.rewrite(change);
    right.rewrite(change);
}

fn range(counter: &mut MetaId, from: &mut Arith, to: &mut Arith, change: &mut dyn FnMut(Part)) {
    change(Part::Meta(counter));
    both(from, to, change);
    change(Part::Counter(*counter, to));
}

impl Rewrite for Pattern {
    fn rewrite(&mut self, change: &mut dyn FnMut(Part)) {
        match self {
            Pattern::Meta(id) => change(Part::Meta(id)),
            Pattern::Element(id, subscript) => {
                change(Part::Meta(id));
                subscript.rewrite(change);
            }
            Pattern::Node(_, children) | Pattern::Call(_, children) => children.rewrite(change),
            Pattern::List(items) | Pattern::Set(items) => items.rewrite(change),
            Pattern::Map(_, entries) => entries.rewrite(change),
            Pattern::Substitute(base, entries) | Pattern::Update(base, entries) => {
                both(&mut **base, entries, change);
            }
            Pattern::Lookup(left, right) | Pattern::Combine(_, left, right) => {
                both(&mut **left, &mut **right, change)
            }
            Pattern::Rec(body) | Pattern::Domain(body) | Pattern::FreeNames(_, body) => {
                body.rewrite(change)
            }
            Pattern::Wildcard(_) | Pattern::AnyList(_) => {}
            Pattern::Name(..) | Pattern::Numeral(_) | Pattern::Back(_) => {}
        }
        change(Part::Pattern(self));
    }
}

impl Rewrite for Entry {
    fn rewrite(&mut self, change: &mut dyn FnMut(Part)) {
        both(&mut self.key, &mut self.value, change);
    }
}

impl<T: Rewrite> Rewrite for Item<T> {
    fn rewrite(&mut self, change: &mut dyn FnMut(Part)) {
        match self {
            Item::One(element) => element.rewrite(change),
            Item::Range { counter, from, to, element } => {
                range(counter, from, to, change);
                element.rewrite(change);
            }
        }
    }
}

impl Rewrite for Arith {
    fn rewrite(&mut self, change: &mut dyn FnMut(Part)) {
        match self {
            Arith::Constant(_) => {}
            Arith::Term(term) => term.rewrite(change),
            Arith::Binary(_, left, right) | Arith::Pair(left, right) => {
                both(&mut **left, &mut **right, change)
            }
        }
        change(Part::Arith(self));
    }
}

impl Rewrite for Formula {
    fn rewrite(&mut self, change: &mut dyn FnMut(Part)) {
        match self {
            Formula::Compare(_, left, right) => both(left, right, change),
            Formula::And(left, right) | Formula::Or(left, right) => {
                both(&mut **left, &mut **right, change);
            }
            Formula::Not(inner) => inner.rewrite(change),
        }
        change(Part::Formula(self));
    }
}

impl Rewrite for Premise {
    fn rewrite(&mut self, change: &mut dyn FnMut(Part)) {
        use Premise::*;
        match self {
            Judgment(_, arguments) => arguments.rewrite(change),
            Equal(a, b) | NotEqual(a, b) | SameDomain(a, b) | Subset(a, b) | Included(a, b) => {
                both(a, b, change)
            }
            InDomain { key, map } | NotInDomain { key, map } => both(key, map, change),
            Member { element, among } | NotMember { element, among } => {
                both(element, among, change)
            }
            Distinct(term) | Is(term, _) | IsNot(term, _) | Fresh(term) => term.rewrite(change),
            InRange { index, from, to } => {
                change(Part::Meta(index));
                both(from, to, change);
            }
            ForRange { counter, from, to, body } => {
                range(counter, from, to, change);
                body.rewrite(change);
            }
            ForDomain { key, map: among, body }
            | ForEach { key, among, body }
            | Exists { key, among, body } => {
                change(Part::Meta(key));
                both(among, &mut **body, change);
            }
            Not(inner) => inner.rewrite(change),
            And(left, right) | Or(left, right) => both(&mut **left, &mut **right, change),
            Where(formula) => formula.rewrite(change),
        }
        change(Part::Premise(self));
    }
}

impl Rewrite for Line {
    fn rewrite(&mut self, change: &mut dyn FnMut(Part)) {
        self.premise.rewrite(change);
    }
}

impl Scope {
    /// The metavariables that `body` uses, in the order of `rank`. It is renumbered to match.
    pub(crate) fn used_by<K: Ord>(
        &self,
        body: &mut impl Rewrite,
        rank: impl Fn(MetaId) -> K,
    ) -> Scope {
        let mut used = Vec::new();
        body.rename(|id| {
            used.push(id);
            id
        });
        used.sort_by_key(|&id| (rank(id), id));
        used.dedup();
        let mut renamed = vec![MetaId::default(); self.metas.len()];
        used.iter().enumerate().for_each(|(at, id)| renamed[id.index()] = MetaId::new(at));
        body.rename(|id| renamed[id.index()]);
        Scope {
            metas: used.iter().map(|&id| self[id].clone()).collect(),
            style: self.style.clone(),
        }
    }
}
