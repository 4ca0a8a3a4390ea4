//! What all parts of one check share: the spec, the bounds, and the work that is left.

use std::cell::{Cell, RefCell};

use bscheck::spec::{Item, Pattern, Scope, SortId, SortKind, Spec};
use itertools::Itertools;

use super::equations::Classes;
use super::term::{Name, Names, Origin, Term};
use super::universe::Universe;

pub struct World<'a> {
    pub spec: &'a Spec,
    pub universe: Universe<'a>,
    /// Whether binders keep their spelling.
    pub literal: bool,
    pub classes: Classes,
    spellings: RefCell<Vec<String>>,
    budget: u64,
    work: Cell<u64>,
    approximate: Cell<bool>,
}

impl<'a> World<'a> {
    pub fn new(universe: Universe<'a>, literal: bool, slack: usize, budget: u64) -> Self {
        World {
            spec: universe.spec,
            universe,
            literal,
            classes: Classes::new(slack),
            spellings: RefCell::default(),
            budget,
            work: Cell::new(0),
            approximate: Cell::new(false),
        }
    }

    /// Says whether to go on. Once it has said no, answers mean nothing.
    pub fn spend(&self, work: usize) -> bool {
        self.work.set(self.work.get().saturating_add(work as u64));
        self.work.get() <= self.budget
    }

    pub fn give_up(&self) {
        self.work.set(u64::MAX);
    }

    pub fn work(&self) -> u64 {
        self.work.get()
    }

    /// Notes that a bound left something untried.
    pub fn approximate(&self) {
        self.approximate.set(true);
    }

    pub fn is_approximate(&self) -> bool {
        self.approximate.get()
    }

    pub fn spelled(&self, sort: SortId, spelling: &str) -> Name {
        let mut all = self.spellings.borrow_mut();
        if !all.iter().any(|it| it == spelling) {
            all.push(spelling.to_owned());
        }
        let number = all.iter().position(|it| it == spelling).unwrap() as u32;
        Name { origin: Origin::Fixed, number, sort }
    }

    pub fn constants(&self) -> Names {
        let of_sort = |sort: SortId| match &self.spec[sort].kind {
            SortKind::Name { constants } => {
                constants.iter().map(|it| self.spelled(sort, it)).collect()
            }
            _ => Vec::new(),
        };
        Names((0..self.spec.sorts.len()).map(SortId::new).flat_map(of_sort).collect())
    }

    pub fn rename(&self, term: &Term, renaming: &[(Name, Name)]) -> Term {
        match renaming.iter().all(|(from, to)| from == to) {
            true => self.normal(term.clone()),
            false => self.normal(term.rename(self.spec, renaming)),
        }
    }

    pub fn renamed(&self, terms: &[Term], renaming: &[(Name, Name)]) -> Vec<Term> {
        terms.iter().map(|term| self.rename(term, renaming)).collect()
    }

    /// Equality of normal forms, whatever the spelling of their binders.
    pub fn same(&self, left: &Term, right: &Term) -> bool {
        let unspelled = |term: &Term| self.normal(term.without_spellings(self.spec));
        left == right || self.literal && unspelled(left) == unspelled(right)
    }

    /// Whether some term that is equal to it is of the sort.
    pub fn belongs(&self, term: &Term, sort: SortId) -> bool {
        self.is_written_in(term, sort)
            || !self.spec.equations.is_empty()
                && self.forms(term).iter().any(|form| self.is_written_in(form, sort))
    }

    pub fn is_written_in(&self, term: &Term, sort: SortId) -> bool {
        match (&self.spec[sort].kind, term) {
            (SortKind::Name { .. }, Term::Name(name)) => name.sort == sort,
            (SortKind::Name { .. }, Term::Bound(own, _) | Term::Binder(own, _)) => *own == sort,
            (SortKind::Nat, Term::Numeral(value)) => *value >= 0,
            (SortKind::Int, Term::Numeral(_)) => true,
            (SortKind::Map { .. }, Term::Map(own, _)) => *own == sort,
            (SortKind::Set { element }, Term::Set(own)) => {
                own.iter().all(|it| self.belongs(it, *element))
            }
            (SortKind::Syntax { productions, includes }, _) => {
                matches!(term, Term::Node(production, _) if productions.contains(production))
                    || includes.iter().any(|&included| self.is_written_in(term, included))
            }
            (SortKind::Subset { shapes, scope, .. }, _) => {
                shapes.iter().any(|shape| self.has_shape(term, shape, scope))
            }
            _ => false,
        }
    }

    fn has_shape(&self, term: &Term, shape: &Pattern, scope: &Scope) -> bool {
        let fits = |term: &Term, shape: &Pattern| match shape {
            Pattern::Meta(id) | Pattern::Element(id, _) => {
                self.belongs(term, scope[*id].kind.sort().unwrap())
            }
            _ => self.forms(term).iter().any(|form| self.has_shape(form, shape, scope)),
        };
        let fits = |term: &Term, shape: &Pattern| match term {
            Term::Pattern(_, body) => fits(body, shape),
            _ => fits(term, shape),
        };
        match (shape, term) {
            (Pattern::Meta(id), _) => self.is_written_in(term, scope[*id].kind.sort().unwrap()),
            (Pattern::Node(expected, shapes), Term::Node(production, children)) => {
                expected == production && children.iter().zip(shapes).all(|(a, b)| fits(a, b))
            }
            (Pattern::Node(..), _) => false,
            (Pattern::Numeral(value), _) => *term == Term::Numeral(value.try_into().unwrap()),
            (Pattern::Name(sort, spelling), _) => {
                *term == Term::Name(self.spelled(*sort, spelling))
            }
            (Pattern::List(items), _) => has_items(term.elements(), items, &fits),
            (Pattern::Map(_, items), Term::Map(_, entries)) => {
                entries.iter().permutations(entries.len()).any(|order| {
                    has_items(&order, items, &|(key, value), shape| {
                        fits(key, &shape.key) && fits(value, &shape.value)
                    })
                })
            }
            _ => panic!("{shape:?} is outside the fragment"),
        }
    }
}

fn has_items<T, S>(elements: &[T], items: &[Item<S>], fits: &dyn Fn(&T, &S) -> bool) -> bool {
    let Some((item, others)) = items.split_first() else { return elements.is_empty() };
    let lengths = if matches!(item, Item::One(_)) { 1..=1 } else { 0..=elements.len() };
    lengths.filter_map(|length| elements.split_at_checked(length)).any(|(own, rest)| {
        own.iter().all(|it| fits(it, item.element())) && has_items(rest, others, fits)
    })
}
