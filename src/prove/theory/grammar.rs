//! What the prover asks of the grammar, beyond the signature.

use rustc_hash::FxHashSet;

use crate::prove::term::{Head, Term};
use crate::spec::{ProductionId, SortId, SortKind, Spec};
use crate::term::{Class, Signature, Tag};

pub struct Grammar<'s> {
    pub spec: &'s Spec,
    pub signature: Signature,
    /// A sort, and a sort of names that can label a part of its terms, as in `x := e`.
    labels: FxHashSet<(SortId, SortId)>,
}

impl<'s> Grammar<'s> {
    pub fn new(spec: &'s Spec) -> Self {
        let mut grammar =
            Grammar { spec, signature: Signature::new(spec, false), labels: FxHashSet::default() };
        let sorts = || (0..spec.sorts.len()).map(SortId::new);
        let names: Vec<SortId> =
            sorts().filter(|&id| matches!(spec[id].kind, SortKind::Name { .. })).collect();
        loop {
            let pairs = itertools::iproduct!(sorts(), names.iter().copied());
            let is_labelled = |&(sort, names): &(SortId, SortId)| {
                grammar.has_labels(grammar.signature.class(sort), grammar.signature.class(names))
            };
            let labels: FxHashSet<_> = pairs.filter(is_labelled).collect();
            if labels == grammar.labels {
                return grammar;
            }
            grammar.labels = labels;
        }
    }

    /// Whether the class has names and nothing else.
    pub fn is_names(&self, class: Class) -> bool {
        let info = self.signature.info(class);
        !info.name_sorts.is_empty()
            && info.productions.is_empty()
            && info.maps.is_empty()
            && !self.has_numerals(class)
    }

    pub fn has_numerals(&self, class: Class) -> bool {
        [Tag::NATURAL, Tag::INTEGER].into_iter().any(|tag| self.signature.admits(class, tag))
    }

    pub fn overlap(&self, left: Class, right: Class) -> bool {
        self.signature.meet(left, right).is_some()
    }

    pub fn is_label(&self, id: ProductionId, slot: usize) -> bool {
        let production = self.signature.production(id);
        self.is_names(self.signature.class(production.slots[slot].sort))
            && production.bindings.iter().all(|it| it.binder != slot)
    }

    /// Whether one of the `names` can stand in a term of the class where only a name could replace it.
    pub fn has_labels(&self, class: Class, names: Class) -> bool {
        let (signature, info) = (&self.signature, self.signature.info(class));
        let is_inside = |sort| {
            signature.info(names).name_sorts.iter().any(|&it| self.labels.contains(&(sort, it)))
        };
        let can_be = |sort| self.overlap(signature.class(sort), names);
        let in_production = |&id: &ProductionId| {
            let mut slots = signature.production(id).slots.iter().enumerate();
            slots.any(|(at, slot)| {
                is_inside(slot.sort) || self.is_label(id, at) && can_be(slot.sort)
            })
        };
        info.productions.iter().any(in_production)
            || info
                .maps
                .iter()
                .any(|&(_, key, value)| can_be(key) || is_inside(key) || is_inside(value))
            || info.element.is_some_and(|sort| can_be(sort) || is_inside(sort))
    }

    pub fn value_sort(&self, map: SortId) -> SortId {
        self.signature.of_sort(map).maps[0].2
    }

    /// The constants that are among the `names`.
    pub fn constants(&self, names: Class) -> impl Iterator<Item = Term> {
        self.signature.info(names).name_sorts.iter().flat_map(|&sort| {
            let SortKind::Name { constants } = &self.spec[sort].kind else { return Vec::new() };
            constants.iter().map(|it| Head::Constant(sort, it[..].into()).of([])).collect()
        })
    }

    /// The root of the sort that says most about the class.
    pub fn root_of(&self, class: Class) -> &'s str {
        let class = self.signature.info(class).element.map_or(class, |it| self.signature.class(it));
        let sorts = || (0..self.spec.sorts.len()).map(SortId::new);
        let exact = |&it: &SortId| self.signature.class(it) == class;
        let sort =
            (sorts().filter(|&it| !self.signature.sort(it).refined).find(exact)).or_else(|| {
                sorts().find(|&it| self.signature.includes(self.signature.class(it), class))
            });
        sort.map_or("n", |sort| self.spec[sort].name())
    }
}
