//! Ground terms. Bound names are de Bruijn indexes, so equality is up to their renaming.

use std::collections::BTreeMap;
use std::rc::Rc;

use bscheck::spec::{ProductionId, SortId, Spec};

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Term {
    Name(u32),
    Bound(u32),
    /// What stands in a binder's slot: how many names it binds.
    Binder(u32),
    Numeral(i128),
    Node(ProductionId, Rc<[Term]>),
    List(Vec<Term>),
    Map(SortId, Rc<BTreeMap<Term, Term>>),
}

impl Term {
    /// Replaces each leaf. `change` is also told how many names are bound around the leaf.
    fn map_leaves(&self, spec: &Spec, depth: u32, change: &dyn Fn(&Term, u32) -> Term) -> Term {
        let same_depth = |term: &Term| term.map_leaves(spec, depth, change);
        match self {
            Term::Node(production, children) => {
                let bindings = &spec[*production].bindings;
                let child = |(slot, child): (usize, &Term)| match bindings
                    .iter()
                    .find(|it| it.scope == slot)
                    .map(|it| &children[it.binder])
                {
                    Some(Term::Binder(count)) => child.map_leaves(spec, depth + count, change),
                    _ => same_depth(child),
                };
                Term::Node(*production, children.iter().enumerate().map(child).collect())
            }
            Term::List(elements) => Term::List(elements.iter().map(same_depth).collect()),
            Term::Map(sort, entries) => {
                let entry = |(key, value)| (same_depth(key), same_depth(value));
                Term::Map(*sort, Rc::new(entries.iter().map(entry).collect()))
            }
            leaf => change(leaf, depth),
        }
    }

    /// The body of a binder, with `name` for what it binds.
    pub fn open(&self, spec: &Spec, name: &Term) -> Term {
        self.map_leaves(spec, 0, &|leaf, depth| {
            if *leaf == Term::Bound(depth) { name.clone() } else { leaf.clone() }
        })
    }

    pub fn close(&self, spec: &Spec, name: &Term) -> Term {
        self.map_leaves(spec, 0, &|leaf, depth| {
            if leaf == name { Term::Bound(depth) } else { leaf.clone() }
        })
    }

    pub fn substitute(&self, spec: &Spec, by: &BTreeMap<Term, Term>) -> Term {
        self.map_leaves(spec, 0, &|leaf, _| by.get(leaf).unwrap_or(leaf).clone())
    }

    pub fn without_numerals(&self, spec: &Spec) -> Term {
        self.map_leaves(spec, 0, &|leaf, _| match leaf {
            Term::Numeral(_) => Term::Numeral(0),
            other => other.clone(),
        })
    }

    /// The least number above those of all its free names.
    pub fn unused_name(&self) -> u32 {
        let most = |terms: &mut dyn Iterator<Item = &Term>| terms.map(Term::unused_name).max();
        match self {
            Term::Name(name) => Some(name + 1),
            Term::Node(_, children) => most(&mut children.iter()),
            Term::List(elements) => most(&mut elements.iter()),
            Term::Map(_, entries) => most(&mut entries.keys().chain(entries.values())),
            Term::Bound(_) | Term::Binder(_) | Term::Numeral(_) => None,
        }
        .unwrap_or(0)
    }

    pub fn entries(&self) -> &BTreeMap<Term, Term> {
        let Term::Map(_, entries) = self else { panic!("{self:?} is no map") };
        entries
    }
}
