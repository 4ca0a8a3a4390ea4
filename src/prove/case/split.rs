//! The ways to split a case into narrower ones that cover it.

use super::saturate::OLDEST;
use super::{Consistent, Context, Origin};
use crate::prove::term::{Atom, Head, Predicate, Relation, Term, VarId, Variable};
use crate::spec::{ProductionId, SortId};
use crate::term::Class;

#[derive(Debug, Clone, PartialEq)]
pub enum Split {
    /// On the rule that concluded the fact at this position, or on the side of its `or`.
    Rules(usize),
    /// On whether a key is that of the latest entry of a map: `[map, key]`.
    Entry([Term; 2]),
    /// On whether a map has a key.
    Key([Term; 2]),
    /// On whether the atom holds.
    Truth(Atom),
    /// On the root of a variable.
    Form(VarId),
    /// On whether a range is empty.
    Empty(Term),
    /// On the segment that holds a position of the list that this fact joins.
    Segment(usize, Term),
    /// Into one case, in which a list of several segments is one range.
    Name(Term),
}

impl<'t> Context<'t> {
    /// The cases that are not plainly impossible.
    pub fn split(&self, split: &Split) -> Vec<Context<'t>> {
        let origin = Origin::default();
        let either = |first: &dyn Fn(&mut Self) -> Consistent, second: Atom| {
            self.case(first).into_iter().chain(self.case(|it| it.assume(&second, origin))).collect()
        };
        match split {
            Split::Rules(at) => self.cases_by_rule(*at, false),
            Split::Truth(atom) => either(&|it| it.assume(atom, origin), atom.clone().negation()),
            Split::Key([map, key]) => either(
                &|it| it.assume_key(map, key, origin),
                Relation::Lacks.of([map.clone(), key.clone()]),
            ),
            Split::Entry([map, key]) => match map.entry().map(|it| (it.key, it.length)) {
                Some((own, None)) => {
                    self.split(&Split::Truth(Relation::Equal.of([own.clone(), key.clone()])))
                }
                Some((own, Some(length)))
                    if own.whole_family().is_some() && self.is_name(key) && self.is_name(own) =>
                {
                    let is_among = |case: &mut Self| {
                        let position = case.variable(Class::NATURAL, "j");
                        let atoms = [
                            Relation::Within.of([position.clone(), length.clone()]),
                            Relation::Equal.of([key.clone(), own.at(&position)]),
                        ];
                        case.assume_all(atoms.into(), origin)
                    };
                    either(&is_among, Relation::Fresh.of([own.clone(), key.clone()]))
                }
                _ => vec![self.clone()],
            },
            Split::Form(id) => self.forms(*id).into_iter().map(|it| it.1).collect(),
            Split::Empty(list) => either(
                &|it| it.assume_first(list),
                Relation::Equal.of([list.clone(), Head::List.of([])]),
            ),
            Split::Segment(fact, position) => (0..self.facts[*fact].atom.terms[1].children().len())
                .filter_map(|segment| {
                    self.case(|it| it.assume_in_segment(*fact, position, segment))
                })
                .collect(),
            Split::Name(list) => Vec::from_iter(self.case(|it| it.name_list(list).map(drop))),
        }
    }

    fn case(&self, assume: impl FnOnce(&mut Self) -> Consistent) -> Option<Self> {
        let mut case = self.clone();
        assume(&mut case).ok().map(|()| case)
    }

    pub fn cases_by_rule(&self, at: usize, is_induction: bool) -> Vec<Context<'t>> {
        let Atom { relation: Relation::Holds(predicate), terms } = &self.facts[at].atom else {
            return self.cases_by_side(at);
        };
        let clauses = if is_induction {
            self.candidates(*predicate, terms)
        } else {
            self.inversions(*predicate, terms)
        };
        clauses
            .into_iter()
            .filter_map(|clause| self.case(|it| it.invert(at, clause, is_induction)))
            .collect()
    }

    fn cases_by_side(&self, at: usize) -> Vec<Context<'t>> {
        let Relation::Any(sides) = &self.facts[at].atom.relation else { return vec![self.clone()] };
        let assume = |case: &mut Self, side: &Atom| {
            case.facts[at].is_spent = true;
            case.assume(side, Origin { is: 0, ..self.facts[at].origin })
        };
        sides.atoms.iter().filter_map(|side| self.case(|it| assume(it, side))).collect()
    }

    pub fn open_or(&self) -> Option<Split> {
        self.facts
            .iter()
            .position(|it| !it.is_spent && matches!(it.atom.relation, Relation::Any(_)))
            .map(Split::Rules)
    }

    /// Each root that the variable can have, and the case in which it has.
    pub fn forms(&self, id: VarId) -> Vec<(Term, Context<'t>)> {
        let (grammar, class) = (&self.theory.grammar, self.variables[id.0 as usize].class);
        let (signature, info) = (&grammar.signature, grammar.signature.info(class));
        let sorts = info.name_sorts.iter().copied().chain(info.maps.iter().map(|it| it.0));
        let numerals =
            signature.meet(class, Class::INTEGER).filter(|_| grammar.has_numerals(class));
        let with = |make: &dyn Fn(&mut Self) -> Result<Term, super::Absurd>| {
            let mut case = self.clone();
            let form = make(&mut case).ok()?;
            case.assume(&Relation::Equal.of([Term::Var(id), form.clone()]), Origin::default())
                .ok()
                .map(|()| (form, case))
        };
        let atoms = sorts
            .map(|sort| signature.class(sort))
            .chain(numerals)
            .map(|class| with(&|it| Ok(it.any_of(class))));
        let mut productions = info.productions.clone();
        productions.sort();
        let nodes = productions.into_iter().map(|production| with(&|it| it.any_node(production)));
        let list = info.element.map(|sort| with(&|it| Ok(it.any_list(sort))));
        atoms.chain(nodes).chain(list).flatten().collect()
    }

    fn any_list(&mut self, sort: SortId) -> Term {
        let grammar = &self.theory.grammar;
        let family = Variable {
            class: grammar.signature.class(sort),
            is_family: true,
            name: grammar.spec[sort].name().into(),
        };
        Head::Each.of([
            self.variable(Class::NATURAL, "k"),
            Head::At.of([self.declare(family), Term::Here]),
        ])
    }

    /// Its binders are new names: every term of the production can be written so.
    fn any_node(&mut self, id: ProductionId) -> Result<Term, super::Absurd> {
        let (grammar, mut old) = (&self.theory.grammar, self.free_variables());
        let production = grammar.signature.production(id);
        let mut children = Vec::new();
        for (slot, form) in production.slots.iter().zip(&grammar.spec[id].form.slots) {
            if slot.list {
                children.push(self.any_list(slot.sort));
                continue;
            }
            let child = self.variable(grammar.signature.class(slot.sort), &form.spelling);
            self.assume(
                &Relation::Holds(Predicate::Sort(slot.sort)).of([child.clone()]),
                Origin::default(),
            )?;
            children.push(child);
        }
        for binder in itertools::Itertools::dedup(production.bindings.iter().map(|it| it.binder)) {
            let name = super::names::names_in(&children[binder]).clone();
            let is_outside = |at: &usize| {
                production
                    .bindings
                    .iter()
                    .all(|it| it.binder != *at && (it.binder, it.scope) != (binder, *at))
            };
            let outside = (0..children.len()).filter(is_outside).map(|at| children[at].clone());
            let constants = self.class_of(&name).into_iter().flat_map(|it| grammar.constants(it));
            for other in old.iter().cloned().chain(outside).chain(constants).collect::<Vec<Term>>()
            {
                // The variable that is being split will be this very node.
                self.separate(&name, &other)?;
            }
            if name.is_positional() {
                self.assume(&Relation::Distinct.of([children[binder].clone()]), Origin::default())?;
            }
            old.push(name);
        }
        Ok(Term::App(Head::Node(id), children.into()))
    }

    /// A look-up in an updated map that could go either way.
    pub fn open_entry(&self) -> Option<Split> {
        self.facts.iter().filter(|fact| !fact.is_spent).find_map(|fact| {
            match (&fact.atom.relation, &fact.atom.terms[..]) {
                (Relation::Has, [map, key, _]) => {
                    let entry = map.entry()?;
                    let is_news = entry.length.is_none()
                        || entry.key.root() != key.root() && self.is_name(key);
                    is_news.then(|| Split::Entry([map.clone(), key.clone()]))
                }
                _ => None,
            }
        })
    }

    /// A judgment that only says that one of a few things holds.
    pub fn open_alternative(&self) -> Option<Split> {
        let is_alternative = |fact: &super::Fact| match fact.atom.relation {
            Relation::Holds(predicate @ Predicate::Judgment(id)) => {
                !fact.is_spent
                    && fact.origin.age <= OLDEST
                    && !self.theory.modes.mutually_recursive(id, id)
                    && self.inversions(predicate, &fact.atom.terms).len() <= 2
            }
            _ => false,
        };
        self.facts.iter().position(is_alternative).map(Split::Rules)
    }

    pub fn open_segment(&self) -> Option<Split> {
        self.unplaced_position().map(|(fact, position)| Split::Segment(fact, position))
    }

    /// A variable that differs from something, and is one of a few constants.
    pub fn open_constant(&self) -> Option<Split> {
        let grammar = &self.theory.grammar;
        let is_enumerated = |class: Class| {
            let info = grammar.signature.info(class);
            let has_others = !info.name_sorts.is_empty()
                || !info.maps.is_empty()
                || info.element.is_some()
                || grammar.has_numerals(class);
            !has_others && info.productions.iter().all(|&id| grammar.spec[id].form.slots.is_empty())
        };
        self.known(Relation::Differ).flatten().find_map(|term| match term {
            Term::Var(id) if self.class_of(term).is_some_and(is_enumerated) => {
                Some(Split::Form(*id))
            }
            _ => None,
        })
    }

    /// Of the facts that can be inverted and whose subject passes the test, the one with the fewest cases.
    pub fn invertible(&self, oldest: u8, is_wanted: impl Fn(&Term) -> bool) -> Option<Split> {
        let facts = self
            .facts
            .iter()
            .enumerate()
            .filter(|(_, fact)| !fact.is_spent && fact.origin.age <= oldest.min(OLDEST));
        let counts = facts.filter_map(|(at, fact)| {
            let Atom { relation: Relation::Holds(predicate), terms } = &fact.atom else {
                return None;
            };
            let subjects = self.theory.subject(*predicate).map_or(&terms[..], |at| &terms[at..=at]);
            // `S <: T` says little unless the root of one side is known, and that of the other too or wanted.
            let is_telling = match (self.theory.is_preorder(*predicate), &terms[..]) {
                (true, [.., lower, upper]) => [(lower, upper), (upper, lower)]
                    .into_iter()
                    .any(|(own, other)| is_wanted(own) && self.tag_of(other).is_some()),
                _ => subjects.iter().any(&is_wanted),
            };
            is_telling.then_some(())?;
            let clauses = self.inversions(*predicate, terms);
            clauses
                .iter()
                .all(|it| !self.is_circular(*predicate, it))
                .then_some((clauses.len(), at))
        });
        counts.min().map(|(_, at)| Split::Rules(at))
    }

    /// The best way to learn the root of a variable, if it could have several.
    pub fn split_for_form(&self, id: VarId) -> Option<Split> {
        let (grammar, class) = (&self.theory.grammar, self.variables[id.0 as usize].class);
        let info = grammar.signature.info(class);
        let atoms =
            info.name_sorts.len() + info.maps.len() + usize::from(grammar.has_numerals(class));
        let is_news = !info.productions.is_empty() || info.element.is_some() || atoms > 1;
        self.invertible(OLDEST, |it| *it == Term::Var(id)).or(is_news.then_some(Split::Form(id)))
    }
}
