//! Every term of a sort and size, from the grammar alone.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use bscheck::spec::{
    Binding, Pattern, Production, ProductionId, Scope, Slot, SortId, SortKind, Spec,
};
use itertools::Itertools;

use super::term::Term;

#[derive(Clone)]
pub struct Universe<'a> {
    pub spec: &'a Spec,
    /// How many free names a term may draw on.
    pub names: u32,
    pub numerals: &'a [i128],
}

/// Each way to split `size` between a first part and the rest.
fn join<T: Clone>(
    size: u32,
    first: impl Fn(u32) -> Vec<T>,
    rest: impl Fn(u32) -> Vec<Vec<T>>,
) -> Vec<Vec<T>> {
    let mut joined = Vec::new();
    for own in 0..=size {
        let firsts = first(own);
        let rests = if firsts.is_empty() { Vec::new() } else { rest(size - own) };
        let pairs = firsts.iter().cartesian_product(&rests);
        joined.extend(pairs.map(|(first, rest)| [std::slice::from_ref(first), rest].concat()));
    }
    joined
}

impl Universe<'_> {
    /// One of each class, up to renaming, of the configurations of exactly this size.
    pub fn configurations(&self, size: u32) -> BTreeSet<Vec<Term>> {
        let judgment = &self.spec[self.spec.evaluation().unwrap()];
        let slots = judgment.configuration_slots().into_iter();
        let slots = slots.map(|slot| (&judgment.form.slots[slot], 0)).collect_vec();
        self.slots(&slots, size).iter().map(|slots| self.least_renaming(slots)).collect()
    }

    /// What the engine counts as one: a configuration up to its names and numerals.
    pub fn shape(&self, slots: &[Term]) -> Vec<Term> {
        self.least_renaming(&slots.iter().map(|it| it.without_numerals(self.spec)).collect_vec())
    }

    fn least_renaming(&self, slots: &[Term]) -> Vec<Term> {
        let used = slots.iter().map(Term::unused_name).max().unwrap_or(0);
        let names = (0..used).map(Term::Name);
        let renamed = |order: Vec<Term>| {
            let renaming = names.clone().zip(order).collect();
            slots.iter().map(|slot| slot.substitute(self.spec, &renaming)).collect()
        };
        names.clone().permutations(used as usize).map(renamed).min().unwrap()
    }

    /// The terms of exactly this size, under `depth` bound names.
    pub fn terms(&self, sort: SortId, size: u32, depth: u32) -> Vec<Term> {
        let numerals = self.numerals.iter().copied();
        match &self.spec[sort].kind {
            SortKind::Name { .. } | SortKind::Nat | SortKind::Int if size > 0 => Vec::new(),
            SortKind::Name { constants } => {
                assert!(constants.is_empty(), "constants are outside the fragment");
                (0..self.names).map(Term::Name).chain((0..depth).map(Term::Bound)).collect()
            }
            SortKind::Nat => numerals.filter(|&it| it >= 0).map(Term::Numeral).collect(),
            SortKind::Int => numerals.map(Term::Numeral).collect(),
            SortKind::Syntax { .. } if size == 0 => Vec::new(),
            SortKind::Syntax { productions, includes } => {
                let nodes = productions.iter().flat_map(|&it| self.nodes(it, size - 1, depth));
                let included = includes.iter().flat_map(|&it| self.element(it, size, depth));
                nodes.chain(included).unique().collect()
            }
            SortKind::Subset { parent, .. } => {
                let all = self.terms(*parent, size, depth).into_iter();
                all.filter(|term| belongs(self.spec, term, sort)).collect()
            }
            SortKind::Map { key, value } => {
                let mut maps = Vec::new();
                for values in self.lists(*value, size, depth) {
                    for keys in self.terms(*key, 0, depth).into_iter().combinations(values.len()) {
                        let entries: BTreeMap<_, _> =
                            keys.into_iter().zip(values.clone()).collect();
                        maps.push(Term::Map(sort, Rc::new(entries)));
                    }
                }
                maps
            }
        }
    }

    /// Terms where each counts at least 1.
    fn element(&self, sort: SortId, size: u32, depth: u32) -> Vec<Term> {
        match size {
            0 => Vec::new(),
            1 => [self.terms(sort, 0, depth), self.terms(sort, 1, depth)].concat(),
            _ => self.terms(sort, size, depth),
        }
    }

    fn lists(&self, sort: SortId, size: u32, depth: u32) -> Vec<Vec<Term>> {
        if size == 0 {
            return vec![Vec::new()];
        }
        join(size, |own| self.element(sort, own, depth), |rest| self.lists(sort, rest, depth))
    }

    /// Each slot comes with its depth.
    fn slots(&self, slots: &[(&Slot, u32)], size: u32) -> Vec<Vec<Term>> {
        let Some((&(slot, depth), others)) = slots.split_first() else {
            return if size == 0 { vec![Vec::new()] } else { Vec::new() };
        };
        let first = |own| match slot.list {
            Some(_) => self.lists(slot.sort, own, depth).into_iter().map(Term::List).collect(),
            None => self.terms(slot.sort, own, depth),
        };
        join(size, first, |rest| self.slots(others, rest))
    }

    fn nodes(&self, production: ProductionId, size: u32, depth: u32) -> Vec<Term> {
        let Production { form, bindings, cyclic, .. } = &self.spec[production];
        assert!(!cyclic && bindings.iter().map(|it| it.scope).all_unique(), "outside the fragment");
        let is_list = |binding: &Binding| form.slots[binding.binder].list.is_some();
        let counts = bindings.iter().map(|it| if is_list(it) { 0..=size } else { 1..=1 });
        let mut nodes = Vec::new();
        for counts in counts.multi_cartesian_product() {
            let bound = bindings.iter().zip(counts).sorted_by_key(|it| it.0.binder).collect_vec();
            let cost = bound.iter().filter(|it| is_list(it.0)).map(|it| it.1).sum();
            let Some(rest) = size.checked_sub(cost) else { continue };
            let mut slots = form.slots.iter().map(|slot| (slot, depth)).collect_vec();
            bound.iter().for_each(|(binding, count)| slots[binding.scope].1 += count);
            for (binding, _) in bound.iter().rev() {
                slots.remove(binding.binder);
            }
            for mut children in self.slots(&slots, rest) {
                for (binding, count) in &bound {
                    children.insert(binding.binder, Term::Binder(*count));
                }
                nodes.push(Term::Node(production, children.into()));
            }
        }
        nodes
    }
}

pub fn belongs(spec: &Spec, term: &Term, sort: SortId) -> bool {
    match (&spec[sort].kind, term) {
        (SortKind::Name { .. }, Term::Name(_) | Term::Bound(_) | Term::Binder(_)) => true,
        (SortKind::Nat, Term::Numeral(value)) => *value >= 0,
        (SortKind::Int, Term::Numeral(_)) => true,
        (SortKind::Map { .. }, Term::Map(own, _)) => *own == sort,
        (SortKind::Syntax { productions, includes }, _) => {
            matches!(term, Term::Node(production, _) if productions.contains(production))
                || includes.iter().any(|&included| belongs(spec, term, included))
        }
        (SortKind::Subset { shapes, scope, .. }, _) => {
            shapes.iter().any(|shape| has_shape(spec, term, shape, scope))
        }
        _ => false,
    }
}

fn has_shape(spec: &Spec, term: &Term, shape: &Pattern, scope: &Scope) -> bool {
    match (shape, term) {
        (Pattern::Meta(id), _) => belongs(spec, term, scope[*id].kind.sort().unwrap()),
        (Pattern::Node(expected, shapes), Term::Node(production, children)) => {
            let mut pairs = children.iter().zip(shapes);
            expected == production && pairs.all(|(it, shape)| has_shape(spec, it, shape, scope))
        }
        (Pattern::Node(..), _) => false,
        _ => panic!("{shape:?} is outside the fragment"),
    }
}
