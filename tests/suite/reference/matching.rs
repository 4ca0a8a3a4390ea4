//! Patterns against ground terms.

use std::collections::BTreeMap;
use std::rc::Rc;

use bscheck::spec::{Entry, Item, MetaId, Pattern, Scope, Spec, Visit};

use super::term::Term;
use super::universe::belongs;

/// Values for some metavariables of one rule.
#[derive(Clone)]
pub struct Assignment<'a> {
    spec: &'a Spec,
    pub scope: &'a Scope,
    pub values: Vec<Option<Term>>,
    /// No name from this one on has been met.
    pub unused_name: u32,
}

/// Whether a pattern can only be built, not taken apart.
pub fn computes(pattern: &Pattern) -> bool {
    let mut found = false;
    pattern.visit(&mut |it| {
        found |= matches!(it, Pattern::Substitute(..) | Pattern::Lookup(..) | Pattern::Update(..));
    });
    found
}

impl<'a> Assignment<'a> {
    pub fn new(spec: &'a Spec, scope: &'a Scope) -> Self {
        Assignment { spec, scope, values: vec![None; scope.metas.len()], unused_name: 0 }
    }

    pub fn lacks(&self, id: MetaId) -> bool {
        self.values[id.index()].is_none()
    }

    pub fn meet(&mut self, term: &Term) {
        self.unused_name = self.unused_name.max(term.unused_name());
    }

    pub fn with(&self, id: MetaId, value: &Term) -> Option<Self> {
        self.matching([(&Pattern::Meta(id), value)])
    }

    pub fn matching<'t>(
        &self,
        pairs: impl IntoIterator<Item = (&'t Pattern, &'t Term)> + Clone,
    ) -> Option<Self> {
        let mut extended = self.clone();
        pairs.clone().into_iter().for_each(|(_, term)| extended.meet(term));
        pairs.into_iter().all(|(pattern, term)| extended.bind(pattern, term)).then_some(extended)
    }

    fn bind(&mut self, pattern: &Pattern, term: &Term) -> bool {
        match (pattern, term) {
            (Pattern::Meta(id), _) if self.lacks(*id) => {
                self.values[id.index()] = Some(term.clone());
                belongs(self.spec, term, self.scope[*id].kind.sort().unwrap())
            }
            (Pattern::Wildcard(sort), _) => belongs(self.spec, term, *sort),
            (Pattern::Node(expected, patterns), Term::Node(production, children))
                if expected == production =>
            {
                let mut children = children.to_vec();
                for binding in &self.spec[*production].bindings {
                    let name = self.build(&patterns[binding.binder]).unwrap_or_else(|| {
                        self.unused_name += 1;
                        Term::Name(self.unused_name - 1)
                    });
                    let body = children[binding.scope].open(self.spec, &name);
                    if body.close(self.spec, &name) != children[binding.scope] {
                        return false;
                    }
                    (children[binding.binder], children[binding.scope]) = (name, body);
                }
                patterns.iter().zip(&children).all(|(pattern, child)| self.bind(pattern, child))
            }
            (Pattern::Node(..), _) => false,
            _ => self.build(pattern).as_ref() == Some(term),
        }
    }

    /// `None` where a metavariable has no value, or the pattern denotes nothing.
    pub fn build(&self, pattern: &Pattern) -> Option<Term> {
        Some(match pattern {
            Pattern::Meta(id) => self.values[id.index()].clone()?,
            Pattern::Wildcard(_) => return None,
            Pattern::Numeral(value) => Term::Numeral(value.try_into().unwrap()),
            Pattern::Node(production, patterns) => {
                let mut children = self.build_all(patterns)?;
                for binding in &self.spec[*production].bindings {
                    let name = std::mem::replace(&mut children[binding.binder], Term::Binder(1));
                    children[binding.scope] = children[binding.scope].close(self.spec, &name);
                }
                Term::Node(*production, children.into())
            }
            Pattern::Map(sort, entries) => Term::Map(*sort, Rc::new(self.entries(entries)?)),
            Pattern::Substitute(body, entries) => {
                self.build(body)?.substitute(self.spec, &self.entries(entries)?)
            }
            Pattern::Lookup(map, key) => self.build(map)?.entries().get(&self.build(key)?)?.clone(),
            Pattern::Update(map, entries) => {
                let Term::Map(sort, mut all) = self.build(map)? else { unreachable!() };
                Rc::make_mut(&mut all).extend(self.entries(entries)?);
                Term::Map(sort, all)
            }
            _ => panic!("{pattern:?} is outside the fragment"),
        })
    }

    pub fn build_all(&self, patterns: &[Pattern]) -> Option<Vec<Term>> {
        patterns.iter().map(|pattern| self.build(pattern)).collect()
    }

    fn entries(&self, items: &[Item<Entry>]) -> Option<BTreeMap<Term, Term>> {
        let entry = |item: &Item<Entry>| {
            let Item::One(entry) = item else { panic!("ranges are outside the fragment") };
            Some((self.build(&entry.key)?, self.build(&entry.value)?))
        };
        let entries: BTreeMap<_, _> = items.iter().map(entry).collect::<Option<_>>()?;
        (entries.len() == items.len()).then_some(entries)
    }
}
