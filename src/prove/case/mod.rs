//! One case of a proof: its variables, what they are known to be, and what is known of them.

pub mod arithmetic;
mod assume;
mod invert;
mod lists;
pub mod locality;
pub mod names;
mod permutations;
mod saturate;
pub mod split;

use super::term::GIVEN;
use super::term::{Atom, Head, Instance, Relation, SlotId, Term, VarId, Variable, append};
use super::theory::Theory;
use crate::spec::{Judgment, Slot};
use crate::term::{Class, Tag};

/// The case is impossible.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Absurd;

pub type Consistent = Result<(), Absurd>;

/// Where an assumption comes from.
#[derive(Debug, Clone, Copy, Default)]
pub struct Origin {
    /// The premises of the induction that it is, a bit for each.
    pub is: u8,
    /// Those whose derivations are higher than one of its own.
    pub below: u8,
    /// How many steps away it is from what the obligation assumes.
    pub age: u8,
}

#[derive(Debug, Clone)]
pub struct Fact {
    pub atom: Atom,
    pub origin: Origin,
    /// Whether it has been taken apart, or is not to be.
    pub is_spent: bool,
    /// The keys or positions at which a `for` has been used.
    pub used_at: Vec<Term>,
}

#[derive(Clone)]
pub struct Context<'t> {
    pub theory: &'t Theory<'t>,
    pub variables: Vec<Variable>,
    values: Vec<Option<Term>>,
    pub facts: Vec<Fact>,
    /// A name, and a term in which it is not free. `Here` on either side is every position.
    pub apart: Vec<(Term, Term)>,
    /// What some terms equal that are no variables, and have no constructor either.
    pub rewrites: Vec<(Term, Term)>,
    /// Whether something has been learnt that may simplify the facts.
    pub is_stale: bool,
    /// The lemmas that have been applied forwards, and to what.
    pub consequences: Vec<(usize, Vec<Term>)>,
}

impl Origin {
    pub fn next(self) -> Origin {
        Origin { age: self.age.saturating_add(1), is: 0, ..self }
    }
}

impl<'t> Context<'t> {
    /// It knows the parameter, but not its requirements.
    pub fn blank(theory: &'t Theory<'t>) -> Self {
        let (variables, values, facts, apart, rewrites, consequences) = Default::default();
        let mut context = Context {
            theory,
            variables,
            values,
            facts,
            apart,
            rewrites,
            is_stale: false,
            consequences,
        };
        if let Some(given) = &theory.grammar.spec.given {
            let parameter =
                context.variable(theory.grammar.signature.class(given.sort), &given.name);
            debug_assert_eq!(parameter, GIVEN);
        }
        context
    }

    /// The case that knows only the requirements.
    pub fn start(theory: &'t Theory<'t>) -> Result<Self, Absurd> {
        let mut context = Context::blank(theory);
        context.assume_block(&theory.requirements, Origin::default()).map(|()| context)
    }

    pub fn declare(&mut self, variable: Variable) -> Term {
        self.variables.push(variable);
        self.values.push(None);
        Term::Var(VarId(self.variables.len() as u32 - 1))
    }

    pub fn variable(&mut self, class: Class, name: &str) -> Term {
        self.declare(Variable { class, is_family: false, name: name.into() })
    }

    pub fn any_of(&mut self, class: Class) -> Term {
        self.variable(class, self.theory.grammar.root_of(class))
    }

    /// Each member of a new family.
    pub fn any_member(&mut self, class: Class) -> Term {
        let family =
            Variable { class, is_family: true, name: self.theory.grammar.root_of(class).into() };
        Head::At.of([self.declare(family), Term::Here])
    }

    /// A variable for each slot of the judgment.
    pub fn any_arguments(&mut self, judgment: &Judgment) -> Vec<Term> {
        let signature = &self.theory.grammar.signature;
        let class = |slot: &Slot| {
            if slot.list.is_some() {
                signature.list_class(slot.sort)
            } else {
                signature.class(slot.sort)
            }
        };
        judgment.form.slots.iter().map(|slot| self.variable(class(slot), &slot.spelling)).collect()
    }

    pub fn instantiate(&mut self, locals: &[(SlotId, Variable)]) -> Instance {
        let mut instance = Instance::default();
        for (slot, variable) in locals {
            instance.set(*slot, self.declare(variable.clone()));
        }
        instance
    }

    /// Forgets the variables from this one on.
    pub fn truncate(&mut self, first: usize) {
        self.variables.truncate(first);
        self.values.truncate(first);
    }

    pub fn set(&mut self, id: VarId, value: Option<Term>) {
        self.values[id.0 as usize] = value;
    }

    pub fn is_free(&self, id: VarId) -> bool {
        self.values[id.0 as usize].is_none()
    }

    /// Each variable that has no value; for a family, each member.
    pub fn free_variables(&self) -> Vec<Term> {
        let ids = (0..self.variables.len() as u32).map(VarId).filter(|&id| self.is_free(id));
        let term = |id: VarId| match self.variables[id.0 as usize].is_family {
            true => Head::At.of([Term::Var(id), Term::Here]),
            false => Term::Var(id),
        };
        ids.map(term).collect()
    }

    /// The term with the values of its variables, and with substitutions carried out where they can be.
    pub fn simplify(&self, term: &Term) -> Term {
        let simple = match term {
            Term::Var(id) => {
                return self.values[id.0 as usize]
                    .as_ref()
                    .map_or(term.clone(), |it| self.simplify(it));
            }
            Term::App(Head::At, parts) => {
                match term.root().and_then(|id| self.values[id.0 as usize].as_ref()) {
                    Some(member) => return self.simplify(&member.at(&parts[1])),
                    None => Head::At.of([parts[0].clone(), self.simplify(&parts[1])]),
                }
            }
            Term::App(Head::Substitute, parts) => {
                self.substitute(&self.simplify(&parts[0]), &self.simplify(&parts[1]))
            }
            Term::App(Head::Append, parts) => {
                let is_empty = |it: &Term| {
                    it.head() == Some(&Head::Each) && it.children()[0] == Term::numeral(0)
                };
                return append(&Vec::from_iter(
                    parts.iter().map(|it| self.simplify(it)).filter(|it| !is_empty(it)),
                ));
            }
            Term::App(Head::Choose, parts) => {
                let [own, other, same, apart] = [0, 1, 2, 3].map(|at| self.simplify(&parts[at]));
                return match own == other {
                    true => same,
                    false if self.differ(&own, &other) => apart,
                    false => Head::Choose.of([own, other, same, apart]),
                };
            }
            _ => {
                return crate::term::with_stack(|| {
                    term.map_children(|_, child| self.simplify(child))
                });
            }
        };
        self.rewrites.iter().find(|it| it.0 == simple).map_or(simple, |it| self.simplify(&it.1))
    }

    /// Whether `simplify` would surely leave it as it is.
    pub fn is_simple(&self, atom: &Atom) -> bool {
        !atom.any(&mut |term| match term {
            Term::Var(id) => !self.is_free(*id),
            Term::App(Head::At, _) => self.rewrites.iter().any(|it| it.0 == *term),
            _ => matches!(term.head(), Some(Head::Substitute | Head::Choose)),
        })
    }

    pub fn simplify_atom(&self, atom: &Atom) -> Atom {
        if self.is_simple(atom) {
            atom.clone()
        } else {
            atom.map_terms(&mut |term| self.simplify(term))
        }
    }

    /// The terms of each fact of this relation.
    pub fn known(&self, relation: Relation) -> impl Iterator<Item = &[Term]> {
        self.facts
            .iter()
            .filter(move |fact| fact.atom.relation == relation)
            .map(|fact| &fact.atom.terms[..])
    }

    pub fn knows(&self, atom: &Atom) -> bool {
        self.facts.iter().any(|fact| fact.atom == *atom)
    }

    /// Of a variable, a member of a family, or a constant.
    pub fn class_of(&self, term: &Term) -> Option<Class> {
        match term.head() {
            Some(Head::Constant(sort, _)) => Some(self.theory.grammar.signature.class(*sort)),
            _ => term.root().map(|id| self.variables[id.0 as usize].class),
        }
    }

    pub fn is_name(&self, term: &Term) -> bool {
        self.class_of(term).is_some_and(|class| self.theory.grammar.is_names(class))
    }

    pub fn is_numeral(&self, term: &Term) -> bool {
        self.fits(term, Class::INTEGER)
    }

    /// What decides the sorts of a term whose root is known.
    pub fn tag_of(&self, term: &Term) -> Option<Tag> {
        let signature = &self.theory.grammar.signature;
        Some(match term.head()? {
            Head::Node(id) => signature.production_tag(*id),
            Head::Constant(sort, _) | Head::Empty(Some(sort)) => signature.sort_tag(*sort),
            Head::Numeral(value) => {
                if *value < 0.into() {
                    Tag::INTEGER
                } else {
                    Tag::NATURAL
                }
            }
            Head::List | Head::Each | Head::Append => Tag::LIST,
            Head::Update | Head::UpdateEach => signature.sort_tag(self.map_sort(term)?),
            _ => return None,
        })
    }

    pub fn map_sort(&self, map: &Term) -> Option<crate::spec::SortId> {
        match map.head() {
            Some(Head::Empty(sort)) => *sort,
            Some(Head::Update | Head::UpdateEach | Head::Substitute) => {
                self.map_sort(&map.children()[0])
            }
            _ => match self.theory.grammar.signature.info(self.class_of(map)?) {
                info if info.productions.is_empty() && info.maps.len() == 1 => Some(info.maps[0].0),
                _ => None,
            },
        }
    }

    /// The classes of the keys and of the values.
    pub fn entry_classes(&self, map: &Term) -> Option<[Class; 2]> {
        let signature = &self.theory.grammar.signature;
        let (_, key, value) = signature.info(signature.class(self.map_sort(map)?)).maps[0];
        Some([key, value].map(|sort| signature.class(sort)))
    }

    /// Whether the term is surely of the class.
    pub fn fits(&self, term: &Term, class: Class) -> bool {
        let signature = &self.theory.grammar.signature;
        if let Some([_, _, same, apart]) = term.children_of(&Head::Choose) {
            return self.fits(same, class) && self.fits(apart, class);
        }
        if let Some([base, substitution]) = term.children_of(&Head::Substitute) {
            let may_be_key =
                |key: &Term| self.class_of(key).is_none_or(|names| self.may_fit(base, names));
            return self.fits(base, class)
                && substitution
                    .entries()
                    .all(|it| !may_be_key(it.key) || self.fits(it.value, class));
        }
        match self.tag_of(term) {
            Some(tag) => signature.admits(class, tag),
            None => self.class_of(term).is_some_and(|own| signature.includes(class, own)),
        }
    }

    pub fn may_fit(&self, term: &Term, class: Class) -> bool {
        let grammar = &self.theory.grammar;
        match self.tag_of(term) {
            Some(tag) => grammar.signature.admits(class, tag),
            None => self.class_of(term).is_none_or(|own| grammar.overlap(class, own)),
        }
    }

    /// Whether the two surely differ, by their constructors and sorts alone.
    pub fn clash(&self, left: &Term, right: &Term) -> bool {
        let misfits = |one: &Term, other: &Term| {
            one.root().and(self.class_of(one)).is_some_and(|class| !self.may_fit(other, class))
        };
        match (left.head(), right.head()) {
            (Some(own), Some(other)) if own.is_constructor() && other.is_constructor() => {
                let is_renamed =
                    |at: usize| matches!(own, Head::Node(id) if self.is_under_binders(*id, at));
                let mut pairs = left.children().iter().zip(right.children()).enumerate();
                own != other
                    || left.children().len() != right.children().len()
                    || pairs.any(|(at, (left, right))| !is_renamed(at) && self.clash(left, right))
            }
            (Some(Head::Empty(_)), Some(Head::Update))
            | (Some(Head::Update), Some(Head::Empty(_))) => true,
            _ => misfits(left, right) || misfits(right, left),
        }
    }

    /// Whether the slot is a binder or a scope.
    pub fn is_under_binders(&self, id: crate::spec::ProductionId, slot: usize) -> bool {
        self.theory
            .grammar
            .signature
            .production(id)
            .bindings
            .iter()
            .any(|it| it.binder == slot || it.scope == slot)
    }
}
