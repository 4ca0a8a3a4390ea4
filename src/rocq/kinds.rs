//! The sorts of names: which are bound or replaced, by what, and in which sorts that is defined.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use super::graph::reach;
use super::refusal::{Translated, refuse_at};
use super::sorts::{Shape, Sorts};
use crate::spec::{Line, Pattern, Scope, SortId, SortKind, Spec, Visit};

pub struct Kinds {
    /// All sorts of names. A position is the number of that kind in Rocq.
    pub all: Vec<SortId>,
    /// Those that are bound or replaced.
    pub active: BTreeSet<SortId>,
    /// For those that terms replace, the sort of those terms.
    pub homes: BTreeMap<SortId, SortId>,
    /// The sorts that mention an active kind.
    pub affected: BTreeSet<SortId>,
    /// Those among them that a substitution would take out of their sort, or whose keys it would merge.
    pub rigid: BTreeSet<SortId>,
}

fn lines(spec: &Spec) -> impl Iterator<Item = (&Scope, &Line)> {
    let rules = spec.rules.iter().chain(&spec.lemmas);
    let predicate = spec.soundness.iter().flat_map(|it| it.lines().map(|line| (&it.scope, line)));
    let given =
        spec.given.iter().flat_map(|it| it.requirements.iter().map(|line| (&it.scope, line)));
    rules.flat_map(|it| it.lines().map(|line| (&it.scope, line))).chain(predicate).chain(given)
}

impl Kinds {
    pub fn new(sorts: &Sorts) -> Translated<Self> {
        let spec = sorts.spec;
        let all = spec.sort_ids().filter(|&it| sorts.is_name(it)).collect();
        let mut active = BTreeSet::new();
        for production in spec.productions.iter().filter(|_| !sorts.is_literal) {
            active
                .extend(production.bindings.iter().map(|it| production.form.slots[it.binder].sort));
        }
        let mut replacements: BTreeMap<SortId, Vec<_>> = BTreeMap::new();
        for (scope, line) in lines(spec) {
            line.premise.visit(&mut |pattern| {
                let Pattern::Substitute(_, items) = pattern else { return };
                for entry in items.iter().map(|it| it.element()) {
                    if let Some(kind) = sorts.own_sort(scope, &entry.key) {
                        replacements.entry(kind).or_default().push((
                            scope,
                            entry.value.clone(),
                            line.span,
                        ));
                    }
                }
            });
        }
        let mut homes = BTreeMap::new();
        for (kind, by) in replacements {
            if sorts.is_literal {
                return refuse_at(by[0].2, "a substitution under `--literal-names`");
            }
            let holds_all = |&home: &SortId| {
                sorts.includes(home, kind) && by.iter().all(|it| sorts.fits(it.0, &it.1, home))
            };
            let Some(home) = sorts.least(spec.sort_ids().filter(holds_all)) else {
                return refuse_at(by[0].2, "a substitution by terms of a sort that lacks the name");
            };
            active.insert(kind);
            homes.extend((home != kind).then_some((kind, home)));
        }
        let is_affected = |&id: &SortId| active.iter().any(|&kind| sorts.mentions(id, kind));
        let affected = spec.sort_ids().filter(is_affected).collect();
        let mut kinds = Kinds { all, active, homes, affected, rigid: BTreeSet::new() };
        let resists = |id: SortId| {
            reach(id, |it| kinds.inner(sorts, it)).into_iter().any(|it| kinds.resists(sorts, it))
        };
        kinds.rigid = spec.sort_ids().filter(|&it| resists(it)).collect();
        match kinds.homes.values().find(|it| kinds.rigid.contains(it)) {
            Some(&home) => refuse_at(spec[home].span, rigid(spec, home)),
            None => Ok(kinds),
        }
    }

    /// The parts of a sort, but for the names that stand in it as variables.
    fn inner(&self, sorts: &Sorts, id: SortId) -> Vec<SortId> {
        if !sorts.is_term(id) {
            return sorts.parts(id);
        }
        let shapes = sorts.constructors(id).iter().map(|it| &it.shape);
        let others = shapes.filter(|it| self.variable(it).is_none());
        others.flat_map(|it| sorts.fields(it)).filter_map(|it| Some(it.holds?.sort)).collect_vec()
    }

    fn resists(&self, sorts: &Sorts, id: SortId) -> bool {
        match sorts.spec[id].kind {
            SortKind::Name { .. } => self.homes.contains_key(&id),
            SortKind::Map { key, .. } | SortKind::Set { element: key } => {
                self.active.iter().any(|&it| sorts.mentions(key, it))
            }
            _ => sorts
                .leaves(id)
                .filter_map(|it| self.homes.get(&it.1))
                .any(|&it| !sorts.includes(id, it)),
        }
    }

    /// The kind and its home, if the shape is a name that terms replace.
    pub fn variable(&self, shape: &Shape) -> Option<(SortId, SortId)> {
        let Shape::Leaf(kind) = shape else { return None };
        Some((*kind, *self.homes.get(kind)?))
    }

    /// Whether substitution is defined on the sort, and can change its terms.
    pub fn moves(&self, id: SortId) -> bool {
        self.affected.contains(&id) && !self.rigid.contains(&id)
    }

    pub fn image(&self, kind: SortId) -> SortId {
        self.homes.get(&kind).copied().unwrap_or(kind)
    }
}

pub fn rigid(spec: &Spec, id: SortId) -> String {
    format!(
        "renaming or substitution in the sort `{}`, where such a name is a key or stands where its replacement cannot",
        spec[id].name()
    )
}
