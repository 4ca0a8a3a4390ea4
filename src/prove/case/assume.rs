//! Adding an assumption to a case. All that is recorded follows from it; some of it may be lost.

use super::names::names_in;
use super::{Absurd, Consistent, Context, Fact, Origin};
use crate::prove::term::{Atom, Block, Head, Predicate, Relation, Term, align, substitute};
use crate::prove::theory::binders::Freedom;
use crate::spec::{Comparison, ProductionId};
use crate::term::Class;

/// The binders of a rule instance that may still take the names that an assumption has.
#[derive(Default)]
pub struct Choices {
    pub open: Vec<(Term, Freedom)>,
    /// The names that have been taken so.
    pub taken: Vec<Term>,
    /// What a `Local` binder must not be free in.
    pub conclusion: Vec<Term>,
}

impl Context<'_> {
    pub fn assume_all(&mut self, atoms: Vec<Atom>, origin: Origin) -> Consistent {
        atoms.iter().try_for_each(|atom| self.assume(atom, origin))
    }

    pub fn assume_block(&mut self, block: &Block, origin: Origin) -> Consistent {
        let atoms = self.instantiate(&block.locals).atoms(&block.atoms);
        self.assume_all(atoms, origin)
    }

    pub fn assume(&mut self, atom: &Atom, origin: Origin) -> Consistent {
        self.assume_fact(Fact { atom: atom.clone(), origin, is_spent: false, used_at: Vec::new() })
    }

    pub fn assume_fact(&mut self, fact: Fact) -> Consistent {
        let mut fact = Fact { atom: self.simplify_atom(&fact.atom), ..fact };
        let origin = fact.origin;
        match (&fact.atom.relation, &fact.atom.terms[..]) {
            (Relation::Equal, [left, right]) => {
                return self.identify(left, right, &mut Choices::default());
            }
            (Relation::Fresh, [name, term]) => return self.separate(name, term),
            (Relation::All(block), _) => return self.assume_block(block, origin),
            (Relation::Differ, [left, right]) if left == right => return Err(Absurd),
            (Relation::Differ, [left, right]) if self.clash(left, right) => return Ok(()),
            (Relation::Differ, [left, right]) if self.is_name(left) && self.is_name(right) => {
                return self.separate(left, right);
            }
            (Relation::Differ, [left, right])
                if self.is_numeral(left) && self.is_numeral(right) =>
            {
                self.assume(
                    &Atom::compare(Comparison::NotEqual, left.clone(), right.clone()),
                    origin,
                )?;
            }
            (Relation::Distinct, [list]) if list.head() == Some(&Head::List) => {
                let pairs =
                    itertools::Itertools::array_combinations(list.children().iter().cloned());
                return self.assume_all(
                    pairs.map(|pair: [Term; 2]| Relation::Differ.of(pair)).collect(),
                    origin,
                );
            }
            (Relation::Holds(Predicate::Sort(sort)), [term]) => {
                let signature = &self.theory.grammar.signature;
                let is_exact = !signature.sort(*sort).refined;
                if !self.fits(term, signature.class(*sort)) {
                    let any = self.any_of(signature.class(*sort));
                    self.identify(&any, term, &mut Choices::default())?;
                }
                if is_exact {
                    return Ok(());
                }
            }
            (Relation::Has, [map, key, value]) if !fact.is_spent => {
                fact.is_spent = self.take_entry_apart(map, key, value, origin)?
            }
            (Relation::Not(body), _) => match self.is_plainly_of_sort(body) {
                Some(true) => return Err(Absurd),
                Some(false) => return Ok(()),
                None => {}
            },
            (Relation::Joins, [whole, parts])
                if parts.head() != Some(&Head::Append) || !align(whole, parts).1.is_empty() =>
            {
                return self.identify(whole, parts, &mut Choices::default());
            }
            (Relation::Joins, [whole, parts]) => {
                self.compare_joins(whole, parts)?;
                if !std::mem::replace(&mut fact.is_spent, true) {
                    self.place_segments(whole, parts)?;
                }
            }
            (Relation::Lacks, [map, key]) => {
                if let Some([base, own, _]) = map.children_of(&Head::Update) {
                    let parts = [
                        Relation::Differ.of([key.clone(), own.clone()]),
                        Relation::Lacks.of([base.clone(), key.clone()]),
                    ];
                    self.assume_all(parts.into(), origin)?;
                }
            }
            _ => {}
        }
        self.record(fact);
        Ok(())
    }

    /// For a block that says `e is v`, where the root of the term decides that.
    fn is_plainly_of_sort(&self, block: &Block) -> Option<bool> {
        let ([], [Atom { relation: Relation::Holds(Predicate::Sort(sort)), terms }]) =
            (&block.locals[..], &block.atoms[..])
        else {
            return None;
        };
        let signature = &self.theory.grammar.signature;
        match self.may_fit(&terms[0], signature.class(*sort)) {
            true => (!signature.sort(*sort).refined
                && self.fits(&terms[0], signature.class(*sort)))
            .then_some(true),
            false => Some(false),
        }
    }

    fn record(&mut self, fact: Fact) {
        let Some(known) = self.facts.iter_mut().find(|known| known.atom == fact.atom) else {
            self.is_stale |= fact.atom.relation.locates_keys();
            return self.facts.push(fact);
        };
        known.is_spent |= fact.is_spent;
        known.origin.is |= fact.origin.is;
        known.origin.below |= fact.origin.below;
        known.origin.age = known.origin.age.min(fact.origin.age);
        known.used_at.extend(fact.used_at);
    }

    /// Whether it could be told where in the map the key is.
    fn take_entry_apart(
        &mut self,
        map: &Term,
        key: &Term,
        value: &Term,
        origin: Origin,
    ) -> Result<bool, Absurd> {
        let consequence = match (map.entry(), map.head()) {
            (_, Some(Head::Empty(_))) => return Err(Absurd),
            (Some(entry), _) => match self.value_of(entry, key) {
                Some(own) => Relation::Equal.of([own, value.clone()]),
                None if self.differ(entry.key, key) => {
                    Relation::Has.of([entry.base.clone(), key.clone(), value.clone()])
                }
                None => return Ok(false),
            },
            _ => return Ok(false),
        };
        self.assume(&consequence, origin).map(|()| true)
    }

    /// Assumes that the two terms are equal.
    pub fn identify(&mut self, left: &Term, right: &Term, choices: &mut Choices) -> Consistent {
        let (left, right) = (self.simplify(left), self.simplify(right));
        if left == right {
            return Ok(());
        }
        if self.clash(&left, &right) {
            return Err(Absurd);
        }
        match (&left, &right) {
            (Term::Var(own), Term::Var(other)) => {
                self.join(*own, *other);
                Ok(())
            }
            (Term::Var(id), term) | (term, Term::Var(id)) => {
                // With cyclic sorts a term can equal a part of itself, so that is no contradiction.
                if !term.mentions(&Term::Var(*id)) {
                    self.narrow_member(term, self.variables[id.0 as usize].class, *id);
                }
                Ok(())
            }
            (Term::App(Head::Node(id), own), Term::App(Head::Node(_), other)) => {
                crate::term::with_stack(|| self.identify_nodes(*id, own, other, choices))
            }
            _ if left.is_list() && right.is_list() => self.identify_lists(&left, &right, choices),
            _ => {
                self.note_equal(left, right);
                Ok(())
            }
        }
    }

    pub(super) fn bind(&mut self, id: crate::prove::term::VarId, value: Term) {
        self.set(id, Some(value));
        self.is_stale = true;
    }

    /// Gives the variable its value. If that is a member of a family, it is the member that gets the
    /// variable for a value, where the variable's class says more.
    fn narrow_member(&mut self, term: &Term, class: Class, id: crate::prove::term::VarId) {
        match self.class_of(term).filter(|_| !self.fits(term, class)) {
            Some(own) => {
                let both =
                    self.any_of(self.theory.grammar.signature.meet(own, class).unwrap_or(class));
                self.bind(id, both.clone());
                self.note_equal(term.clone(), both);
            }
            None => self.bind(id, term.clone()),
        }
    }

    fn join(&mut self, left: crate::prove::term::VarId, right: crate::prove::term::VarId) {
        let ids = [left.min(right), left.max(right)];
        let [own, other] = ids.map(|id| self.variables[id.0 as usize].class);
        let class = self.theory.grammar.signature.meet(own, other).unwrap_or(own);
        let kept = ids.into_iter().find(|id| self.variables[id.0 as usize].class == class);
        let kept = kept.map(Term::Var).unwrap_or_else(|| self.any_of(class));
        ids.into_iter()
            .filter(|&id| Term::Var(id) != kept)
            .for_each(|id| self.bind(id, kept.clone()));
    }

    /// For two terms of which one has no constructor, or which are maps.
    fn note_equal(&mut self, left: Term, right: Term) {
        let is_opaque = |term: &Term| matches!(term.head(), Some(Head::At | Head::Substitute));
        let (from, to) =
            if is_opaque(&left) && !right.mentions(&left) { (left, right) } else { (right, left) };
        if is_opaque(&from) && !to.mentions(&from) {
            self.rewrites.push((from, to));
            self.is_stale = true;
        } else if self.map_sort(&from).is_some() {
            for pair in [[from.clone(), to.clone()], [to, from]] {
                self.record(Fact {
                    atom: Relation::Subset.of(pair),
                    origin: Origin::default(),
                    is_spent: false,
                    used_at: Vec::new(),
                });
            }
        }
    }

    fn identify_nodes(
        &mut self,
        id: ProductionId,
        own: &[Term],
        other: &[Term],
        choices: &mut Choices,
    ) -> Consistent {
        let bindings = &self.theory.grammar.signature.production(id).bindings;
        for binder in bindings.iter().map(|it| it.binder) {
            if let (Some(left), Some(right)) =
                (own[binder].children_of(&Head::Each), other[binder].children_of(&Head::Each))
            {
                self.identify(&left[0], &right[0], choices)?;
            }
            let [left, right] = [own, other].map(|it| self.simplify(&it[binder]));
            let _ = left == right
                || self.take_name(&left, &right, choices)
                || self.take_name(&right, &left, choices);
        }
        for at in (0..own.len()).filter(|&at| bindings.iter().all(|it| it.binder != at)) {
            let binders = bindings.iter().filter(|it| it.scope == at);
            let pairs: Vec<[Term; 2]> = binders
                .map(|it| [own, other].map(|side| self.simplify(&side[it.binder])))
                .collect();
            match &pairs[..] {
                _ if pairs.iter().all(|[left, right]| left == right) => {
                    self.identify(&own[at], &other[at], choices)?
                }
                [names] if names.iter().all(|it| self.is_name(it)) => {
                    self.identify_renamed(names, [&own[at], &other[at]], choices)?
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// Lets the binder of a rule instance be the one that the assumption has, if the rule allows that.
    fn take_name(&mut self, binder: &Term, other: &Term, choices: &mut Choices) -> bool {
        let (name, wanted) = (names_in(binder), names_in(other));
        let Some(at) = choices.open.iter().position(|it| it.0 == *name) else { return false };
        let is_apart = |term: &Term| self.is_fresh(wanted, &self.simplify(term));
        let is_list = name.is_positional();
        let allows = self.class_of(name) == self.class_of(wanted)
            && (!is_list
                || wanted.whole_family().is_some()
                    && self.knows(&Relation::Distinct.of([other.clone()])))
            && choices.open.iter().all(|it| it.0 != *wanted)
            && choices.taken.iter().all(is_apart)
            && match choices.open[at].1 {
                Freedom::Abstract => true,
                Freedom::Local => {
                    let special = self
                        .class_of(name)
                        .into_iter()
                        .flat_map(|it| self.theory.grammar.constants(it));
                    let given =
                        self.theory.grammar.spec.given.as_ref().map(|_| crate::prove::term::GIVEN);
                    choices.conclusion.iter().all(is_apart)
                        && special.chain(given).all(|it| is_apart(&it))
                }
                Freedom::Fixed => false,
            };
        let Some(id) = name.root().filter(|_| allows || self.theory.literal_names) else {
            return false;
        };
        choices.open.remove(at);
        choices.taken.push(wanted.clone());
        self.bind(id, wanted.clone());
        true
    }

    /// From `\x. a = \y. b`: `a` is `b[x/y]`, and neither name is free on the other side.
    fn identify_renamed(
        &mut self,
        names: &[Term; 2],
        scopes: [&Term; 2],
        choices: &mut Choices,
    ) -> Consistent {
        let scopes = scopes.map(|it| self.simplify(it));
        if self.class_of(&names[0]) != self.class_of(&names[1]) {
            return Ok(());
        }
        let rank = |term: &Term| if let Term::Var(id) = term { Some(*id) } else { None };
        let (own, other) = if rank(&scopes[0]) >= rank(&scopes[1]) { (0, 1) } else { (1, 0) };
        self.separate(&names[own], &Head::Bind.of([names[other].clone(), scopes[other].clone()]))?;
        let renamed = substitute(scopes[other].clone(), names[other].clone(), names[own].clone());
        self.identify(&scopes[own], &renamed, choices)
    }
}
