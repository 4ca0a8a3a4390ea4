//! Equal terms: rewrite both ways, everywhere, until nothing new and small enough comes up.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::rc::Rc;

use bscheck::spec::{Pattern, Scope};
use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::term::Term;
use super::world::World;

pub struct Classes {
    /// How much heavier than a term those are that it is rewritten to.
    slack: usize,
    least: RefCell<FxHashMap<Term, Term>>,
    forms: RefCell<FxHashMap<Term, Rc<[Term]>>>,
}

impl Classes {
    pub fn new(slack: usize) -> Self {
        Classes { slack, least: RefCell::default(), forms: RefCell::default() }
    }
}

impl World<'_> {
    /// The least of the terms that are equal to it.
    pub fn normal(&self, term: Term) -> Term {
        if self.spec.equations.is_empty() {
            return term;
        }
        if let Some(least) = self.classes.least.borrow().get(&term) {
            return least.clone();
        }
        let mut least = self.with_normal_parts(&term);
        if self.is_equated(&least) {
            let class = self.class(&least);
            least = class.iter().min_by_key(|&it| (it.weight(), it)).unwrap().clone();
            least = self.with_normal_parts(&least);
        }
        self.classes.least.borrow_mut().insert(term, least.clone());
        least
    }

    /// Each way to write it as a leaf, or as a production over normal forms.
    pub fn forms(&self, term: &Term) -> Rc<[Term]> {
        if !self.is_equated(term) {
            return [term.clone()].into();
        }
        if let Some(forms) = self.classes.forms.borrow().get(term) {
            return forms.clone();
        }
        let class = self.class(term);
        let forms: Rc<[Term]> =
            class.iter().map(|it| self.with_normal_parts(it)).unique().collect();
        self.classes.forms.borrow_mut().insert(term.clone(), forms.clone());
        forms
    }

    pub fn is_equated(&self, term: &Term) -> bool {
        self.spec.equations.iter().any(|it| self.is_written_in(term, it.sort))
    }

    fn with_normal_parts(&self, term: &Term) -> Term {
        let normal = |term: &Term| self.normal(term.clone());
        match term {
            Term::Node(production, parts) => {
                Term::Node(*production, parts.iter().map(normal).collect())
            }
            Term::List(parts) => Term::List(parts.iter().map(normal).collect()),
            Term::Map(sort, entries) => {
                let entries = entries.iter().map(|(key, value)| (normal(key), normal(value)));
                Term::Map(*sort, Rc::new(entries.collect()))
            }
            leaf => leaf.clone(),
        }
    }

    fn class(&self, term: &Term) -> BTreeSet<Term> {
        let heaviest = term.weight() + self.classes.slack;
        let (mut class, mut waiting) = (BTreeSet::from([term.clone()]), vec![term.clone()]);
        while let Some(member) = waiting.pop().filter(|it| self.spend(it.weight())) {
            for next in self.rewrites(&member) {
                if next.weight() > heaviest {
                    self.approximate();
                } else if class.insert(next.clone()) {
                    waiting.push(next);
                }
            }
        }
        class
    }

    /// What one use of an equation makes of it.
    fn rewrites(&self, term: &Term) -> Vec<Term> {
        let mut all = Vec::new();
        for equation in &self.spec.equations {
            for (from, to) in [(&equation.left, &equation.right), (&equation.right, &equation.left)]
            {
                let mut values = vec![None; equation.scope.metas.len()];
                if self.is_instance(term, from, &equation.scope, &mut values) {
                    all.push(self.instance(to, &values));
                }
            }
        }
        if let Term::Node(production, children) = term {
            for (at, child) in children.iter().enumerate() {
                for changed in self.rewrites(child) {
                    let children = [&children[..at], &[changed], &children[at + 1..]].concat();
                    all.push(Term::Node(*production, children.into()));
                }
            }
        }
        all
    }

    fn is_instance(
        &self,
        term: &Term,
        side: &Pattern,
        scope: &Scope,
        values: &mut [Option<Term>],
    ) -> bool {
        match (side, term) {
            (Pattern::Meta(id), _) => {
                self.is_written_in(term, scope[*id].kind.sort().unwrap())
                    && values[id.index()].get_or_insert_with(|| term.clone()) == term
            }
            (Pattern::Node(expected, sides), Term::Node(production, children)) => {
                let mut pairs = children.iter().zip(sides);
                expected == production
                    && pairs.all(|(child, side)| self.is_instance(child, side, scope, values))
            }
            (Pattern::Node(..), _) => false,
            _ => self.instance(side, values) == *term,
        }
    }

    fn instance(&self, side: &Pattern, values: &[Option<Term>]) -> Term {
        match side {
            Pattern::Meta(id) => {
                values[id.index()].clone().expect("both sides have the same metavariables")
            }
            Pattern::Node(production, sides) => {
                Term::Node(*production, sides.iter().map(|it| self.instance(it, values)).collect())
            }
            Pattern::Name(sort, spelling) => Term::Name(self.spelled(*sort, spelling)),
            Pattern::Numeral(value) => Term::Numeral(value.try_into().unwrap()),
            _ => panic!("{side:?} is outside the fragment"),
        }
    }
}
