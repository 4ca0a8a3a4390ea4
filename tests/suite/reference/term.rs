//! Ground terms. Bound names are de Bruijn indexes, so equality is up to their renaming.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use bscheck::spec::{ProductionId, SortId, Spec};
use itertools::Itertools;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Origin {
    /// A constant, or a name of the `given` parameter.
    Fixed,
    /// One that can be renamed.
    Free,
    /// A binder's, while its scope is enumerated.
    Local,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Name {
    pub origin: Origin,
    pub number: u32,
    pub sort: SortId,
}

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Term {
    Name(Name),
    Bound(SortId, u32),
    /// What stands in a binder's slot. Only with literal names does it keep its spelling.
    Binder(SortId, Option<Name>),
    Numeral(i128),
    Node(ProductionId, Rc<[Term]>),
    List(Rc<[Term]>),
    Map(SortId, Rc<Entries>),
    Set(Rc<BTreeSet<Term>>),
    /// What stands in the slot of a pattern: its binders, and the pattern in their scope.
    Pattern(Rc<[Term]>, Rc<Term>),
}

pub type Entries = BTreeMap<Term, Term>;

/// The names that have been met, in that order.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct Names(pub Vec<Name>);

impl Names {
    pub fn meet(&mut self, term: &Term) {
        term.each_leaf(&mut |leaf| match leaf {
            Term::Name(name) | Term::Binder(_, Some(name)) if !self.0.contains(name) => {
                self.0.push(*name);
            }
            _ => {}
        });
    }

    pub fn with<'t>(&self, terms: impl IntoIterator<Item = &'t Term>) -> Names {
        let mut all = self.clone();
        terms.into_iter().for_each(|term| all.meet(term));
        all
    }

    pub fn free(&self) -> impl Iterator<Item = Name> {
        self.0.iter().copied().filter(|name| name.origin == Origin::Free)
    }

    pub fn unused(&self, sort: SortId) -> Name {
        let number = self.free().map(|name| name.number + 1).max().unwrap_or(0);
        Name { origin: Origin::Free, number, sort }
    }

    /// Every name of the sort, up to renaming those that have not been met.
    pub fn choices(&self, sort: SortId) -> Vec<Name> {
        self.0.iter().copied().filter(|name| name.sort == sort).chain([self.unused(sort)]).collect()
    }
}

/// What the binder slots of a node hold for one of its slots, outermost first.
pub fn binders_over<'t>(
    spec: &Spec,
    production: ProductionId,
    children: &'t [Term],
    slot: usize,
) -> Vec<&'t Term> {
    let bindings = &spec[production].bindings;
    let binds = |binder| {
        let mut own = bindings.iter().filter(|it| it.binder == binder);
        own.any(|it| it.scope == slot || it.names.is_some() && binder == slot)
    };
    (0..children.len()).filter(|&at| binds(at)).flat_map(|at| children[at].elements()).collect()
}

pub fn is_binder(spec: &Spec, production: ProductionId, slot: usize) -> bool {
    spec[production].bindings.iter().any(|it| it.binder == slot)
}

/// The sort of the names that the slot binds, if it is a pattern.
pub fn pattern_sort(spec: &Spec, production: ProductionId, slot: usize) -> Option<SortId> {
    spec[production].bindings.iter().find(|it| it.binder == slot)?.names
}

impl Term {
    /// The node whose binder slots hold these names.
    pub fn node(spec: &Spec, production: ProductionId, children: &[Term], literal: bool) -> Term {
        let with_names = |(slot, child): (usize, &Term)| match pattern_sort(spec, production, slot)
        {
            Some(sort) if !matches!(child, Term::Pattern(..)) => child.as_pattern(sort),
            _ => child.clone(),
        };
        let children = &children.iter().enumerate().map(with_names).collect_vec();
        let binder = |name: &Term| Term::Binder(name.name().sort, literal.then(|| name.name()));
        let child = |(slot, child): (usize, &Term)| {
            let child = &match child {
                Term::Pattern(names, body) => {
                    Term::Pattern(names.iter().map(binder).collect(), body.clone())
                }
                _ if is_binder(spec, production, slot) => {
                    return child.map_leaves(spec, 0, &|leaf, _| binder(leaf));
                }
                _ => child.clone(),
            };
            let names = binders_over(spec, production, children, slot);
            if names.is_empty() {
                return child.clone();
            }
            child.map_leaves(spec, 0, &|leaf, depth| match names
                .iter()
                .rev()
                .position(|&name| name == leaf)
            {
                Some(distance) => Term::Bound(leaf.name().sort, depth + distance as u32),
                None => leaf.clone(),
            })
        };
        Term::Node(production, children.iter().enumerate().map(child).collect())
    }

    /// With the names of the sort that are free in it, as they come.
    pub fn as_pattern(&self, sort: SortId) -> Term {
        Term::Pattern(self.free_names(sort).into(), Rc::new(self.clone()))
    }

    pub fn free_names(&self, sort: SortId) -> Vec<Term> {
        let mut names = Vec::new();
        self.each_leaf(&mut |leaf| {
            names.extend(matches!(leaf, Term::Name(it) if it.sort == sort).then(|| leaf.clone()));
        });
        names.into_iter().unique().collect()
    }

    pub fn set(elements: impl IntoIterator<Item = Term>) -> Term {
        Term::Set(Rc::new(elements.into_iter().collect()))
    }

    /// Of a set or a list.
    pub fn members(&self) -> Vec<Term> {
        match self {
            Term::Set(elements) => elements.iter().cloned().collect(),
            _ => self.elements().to_vec(),
        }
    }

    /// The scope of some binders, with `names` for what they bind.
    pub fn open(&self, spec: &Spec, names: &[&Term]) -> Term {
        self.map_leaves(spec, 0, &|leaf, depth| match leaf {
            Term::Bound(_, index) if *index >= depth => {
                names[names.len() - 1 - (index - depth) as usize].clone()
            }
            _ => leaf.clone(),
        })
    }

    /// Replaces each leaf. `change` is also told how many names are bound around the leaf.
    fn map_leaves(&self, spec: &Spec, depth: u32, change: &dyn Fn(&Term, u32) -> Term) -> Term {
        let same_depth = |term: &Term| term.map_leaves(spec, depth, change);
        match self {
            Term::Node(_, children) if children.is_empty() => self.clone(),
            Term::Node(production, children) => {
                let child = |(slot, child): (usize, &Term)| {
                    let bound = binders_over(spec, *production, children, slot).len() as u32;
                    child.map_leaves(spec, depth + bound, change)
                };
                Term::Node(*production, children.iter().enumerate().map(child).collect())
            }
            Term::List(elements) => Term::List(elements.iter().map(same_depth).collect()),
            Term::Map(sort, entries) => {
                let entry = |(key, value)| (same_depth(key), same_depth(value));
                Term::Map(*sort, Rc::new(entries.iter().map(entry).collect()))
            }
            Term::Set(elements) => Term::set(elements.iter().map(same_depth)),
            Term::Pattern(names, body) => {
                Term::Pattern(names.iter().map(same_depth).collect(), Rc::new(same_depth(body)))
            }
            leaf => change(leaf, depth),
        }
    }

    pub fn each_leaf(&self, see: &mut impl FnMut(&Term)) {
        match self {
            Term::Node(_, children) | Term::List(children) => {
                children.iter().for_each(|child| child.each_leaf(see));
            }
            Term::Map(_, entries) => {
                for (key, value) in entries.iter() {
                    key.each_leaf(see);
                    value.each_leaf(see);
                }
            }
            Term::Set(elements) => elements.iter().for_each(|element| element.each_leaf(see)),
            Term::Pattern(names, body) => {
                names.iter().chain([&**body]).for_each(|it| it.each_leaf(see))
            }
            leaf => see(leaf),
        }
    }

    pub fn substitute(&self, spec: &Spec, by: &Entries) -> Term {
        self.map_leaves(spec, 0, &|leaf, _| by.get(leaf).unwrap_or(leaf).clone())
    }

    /// Of free names and spellings alike.
    pub fn rename(&self, spec: &Spec, renaming: &[(Name, Name)]) -> Term {
        let renamed = |name: Name| renaming.iter().find(|it| it.0 == name).map_or(name, |it| it.1);
        self.map_leaves(spec, 0, &|leaf, _| match leaf {
            Term::Name(name) => Term::Name(renamed(*name)),
            Term::Binder(sort, spelling) => Term::Binder(*sort, spelling.map(renamed)),
            _ => leaf.clone(),
        })
    }

    pub fn without_spellings(&self, spec: &Spec) -> Term {
        self.map_leaves(spec, 0, &|leaf, _| match leaf {
            Term::Binder(sort, _) => Term::Binder(*sort, None),
            _ => leaf.clone(),
        })
    }

    pub fn without_numerals(&self, spec: &Spec) -> Term {
        self.map_leaves(spec, 0, &|leaf, _| match leaf {
            Term::Numeral(_) => Term::Numeral(0),
            _ => leaf.clone(),
        })
    }

    pub fn has_free(&self, name: &Term) -> bool {
        let mut found = false;
        self.each_leaf(&mut |leaf| found |= leaf == name);
        found
    }

    /// How many nodes and leaves it has.
    pub fn weight(&self) -> usize {
        match self {
            Term::Node(_, children) => 1 + children.iter().map(Term::weight).sum::<usize>(),
            Term::List(elements) => elements.iter().map(Term::weight).sum(),
            Term::Map(_, entries) => entries.values().map(Term::weight).sum(),
            Term::Set(elements) => elements.iter().map(Term::weight).sum(),
            Term::Pattern(_, body) => body.weight(),
            _ => 1,
        }
    }

    /// Those of a list, or the binders of a pattern; anything else is its own only element.
    pub fn elements(&self) -> &[Term] {
        match self {
            Term::List(elements) | Term::Pattern(elements, _) => elements,
            _ => std::slice::from_ref(self),
        }
    }

    pub fn entries(&self) -> &Entries {
        let Term::Map(_, entries) = self else { panic!("{self:?} is no map") };
        entries
    }

    pub fn name(&self) -> Name {
        let Term::Name(name) = self else { panic!("{self:?} is no name") };
        *name
    }
}
