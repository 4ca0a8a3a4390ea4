//! Every term of a sort and size, from the grammar alone.

use std::collections::BTreeSet;
use std::rc::Rc;

use bscheck::spec::{ProductionId, Slot, SortId, SortKind, Spec};
use itertools::Itertools;

use super::term::{Name, Names, Origin, Term, binders_over, is_binder, pattern_sort};
use super::world::World;

#[derive(Clone)]
pub struct Universe<'a> {
    pub spec: &'a Spec,
    /// How many free names a program may have.
    pub names: u32,
    pub numerals: &'a [i128],
}

/// The sort of a slot, and whether it holds a list.
pub type Hole = (SortId, bool);

pub fn hole(slot: &Slot) -> Hole {
    (slot.sort, slot.list.is_some())
}

impl Universe<'_> {
    /// One of each class, up to renaming, of the configurations of exactly this size.
    pub fn configurations(&self, size: u32) -> BTreeSet<Vec<Term>> {
        let world = World::new(self.clone(), false, 0, u64::MAX);
        world.configurations(size, &world.constants())
    }
}

impl World<'_> {
    pub fn configurations(&self, size: u32, fixed: &Names) -> BTreeSet<Vec<Term>> {
        let judgment = &self.spec[self.spec.evaluation().unwrap()];
        let slots = judgment.configuration_slots().into_iter();
        self.inputs(&slots.map(|at| hole(&judgment.form.slots[at])).collect_vec(), size, fixed)
    }

    /// One of each class, up to renaming, of the ways to fill the holes with exactly this size.
    pub fn inputs(&self, holes: &[Hole], size: u32, fixed: &Names) -> BTreeSet<Vec<Term>> {
        let filled = self.sequences(&[], holes.len(), size, &|before, size| {
            self.filling(holes[before.len()], size, &fixed.with(before))
        });
        let has_few_names =
            |terms: &&Vec<Term>| fixed.with(*terms).free().count() <= self.universe.names as usize;
        filled.iter().filter(has_few_names).map(|terms| self.least_renaming(terms)).collect()
    }

    /// What the engine counts as one: a configuration up to its names and numerals.
    pub fn shape(&self, slots: &[Term]) -> Vec<Term> {
        self.least_renaming(&slots.iter().map(|it| it.without_numerals(self.spec)).collect_vec())
    }

    pub fn least_renaming(&self, slots: &[Term]) -> Vec<Term> {
        let names = Names::default().with(slots).free().collect_vec();
        let renamed = |order: Vec<&Name>| {
            let numbered = order.into_iter().zip(0..);
            let renaming = numbered.map(|(&name, number)| (name, Name { number, ..name }));
            self.spend(1);
            self.renamed(slots, &renaming.collect_vec())
        };
        names.iter().permutations(names.len()).map(renamed).min().unwrap()
    }

    /// The terms of exactly this size. A name that is not `known` is the next unused one.
    pub fn terms(&self, sort: SortId, size: u32, known: &Names) -> Vec<Term> {
        let numerals = self.universe.numerals.iter().copied().inspect(|_| self.approximate());
        match &self.spec[sort].kind {
            SortKind::Name { .. } | SortKind::Nat | SortKind::Int if size > 0 => Vec::new(),
            SortKind::Name { .. } => known.choices(sort).into_iter().map(Term::Name).collect(),
            SortKind::Nat => numerals.filter(|&it| it >= 0).map(Term::Numeral).collect(),
            SortKind::Int => numerals.map(Term::Numeral).collect(),
            SortKind::Syntax { .. } if size == 0 => Vec::new(),
            SortKind::Syntax { productions, includes } => {
                let nodes = productions.iter().flat_map(|&it| self.nodes(it, size - 1, known));
                let included = includes.iter().flat_map(|&it| self.element(it, size, known));
                nodes.chain(included).unique().collect()
            }
            SortKind::Subset { parent, .. } => {
                let all = self.terms(*parent, size, known).into_iter();
                all.filter(|term| self.belongs(term, sort)).collect()
            }
            SortKind::Set { element } => {
                let lists = self.filling((*element, true), size, known).into_iter();
                lists
                    .filter(|it| it.elements().iter().all_unique())
                    .map(|it| Term::set(it.members()))
                    .unique()
                    .collect()
            }
            SortKind::Map { key, value } => {
                // Keys and values alternate, and the keys ascend.
                let next = |before: &[Term], size| match before.len() % 2 {
                    0 if size > 0 => Vec::new(),
                    0 => {
                        let mut keys = self.terms(*key, 0, &known.with(before));
                        keys.retain(|key| before.iter().step_by(2).all(|earlier| earlier < key));
                        keys
                    }
                    _ => self.element(*value, size, &known.with(before)),
                };
                let all = (0..=size as usize).flat_map(|n| self.sequences(&[], 2 * n, size, &next));
                all.map(|it| Term::Map(sort, Rc::new(it.into_iter().tuples().collect()))).collect()
            }
        }
    }

    /// Terms where each counts at least 1.
    fn element(&self, sort: SortId, size: u32, known: &Names) -> Vec<Term> {
        match size {
            0 => Vec::new(),
            1 => [self.terms(sort, 0, known), self.terms(sort, 1, known)].concat(),
            _ => self.terms(sort, size, known),
        }
    }

    fn filling(&self, (sort, is_list): Hole, size: u32, known: &Names) -> Vec<Term> {
        if !is_list {
            return self.terms(sort, size, known);
        }
        let next = |before: &[Term], size| self.element(sort, size, &known.with(before));
        let all = (0..=size as usize).flat_map(|length| self.sequences(&[], length, size, &next));
        all.map(|elements| Term::List(elements.into())).collect()
    }

    /// Each way to go on from `before` with `more` terms whose sizes add up to `size`.
    fn sequences(
        &self,
        before: &[Term],
        more: usize,
        size: u32,
        next: &dyn Fn(&[Term], u32) -> Vec<Term>,
    ) -> Vec<Vec<Term>> {
        if more == 0 || !self.spend(1) {
            return Vec::from_iter((more == 0 && size == 0).then(|| before.to_vec()));
        }
        let mut all = Vec::new();
        for own in if more == 1 { size } else { 0 }..=size {
            for term in next(before, own) {
                all.extend(self.sequences(&[before, &[term]].concat(), more - 1, size - own, next));
            }
        }
        all
    }

    fn nodes(&self, production: ProductionId, size: u32, known: &Names) -> Vec<Term> {
        let (spec, slots) = (self.spec, &self.spec[production].form.slots);
        let binders_lead = spec[production].bindings.iter().all(|it| it.binder < it.scope);
        assert!(!spec[production].cyclic && binders_lead, "outside the fragment");
        let next = |before: &[Term], size| {
            let (at, met) = (before.len(), known.with(before));
            if is_binder(spec, production, at)
                && pattern_sort(spec, production, at).is_none()
                && !self.literal
            {
                let first =
                    met.0.iter().filter(|it| it.origin == Origin::Local).map(|it| it.number);
                let (first, sort) = (first.max().map_or(0, |it| it + 1), slots[at].sort);
                let local = |number| Term::Name(Name { origin: Origin::Local, number, sort });
                return match slots[at].list {
                    Some(_) => vec![Term::List((first..first + size).map(local).collect())],
                    None => Vec::from_iter((size == 0).then(|| local(first))),
                };
            }
            let in_scope = known.with(binders_over(spec, production, before, at));
            let mut visible = met;
            visible.0.retain(|name| name.origin != Origin::Local || in_scope.0.contains(name));
            self.filling(hole(&slots[at]), size, &visible)
        };
        let all = self.sequences(&[], slots.len(), size, &next);
        all.iter().map(|children| Term::node(spec, production, children, self.literal)).collect()
    }
}
