//! Inversion: a judgment that holds was concluded by one of its rules.

use super::assume::Choices;
use super::{Absurd, Consistent, Context, Fact, Origin};
use crate::prove::term::{
    Atom, Block, Head, Instance, Predicate, Relation, SlotId, Term, Variable,
};
use crate::prove::theory::binders::{Binder, Freedom, distinctness};
use crate::prove::theory::{Clause, Role, for_range};

impl<'t> Context<'t> {
    /// The clauses that could have concluded this.
    pub fn candidates(&self, predicate: Predicate, terms: &[Term]) -> Vec<&'t Clause> {
        self.theory
            .clauses(predicate)
            .iter()
            .filter(|it| self.may_conclude(it, terms, None))
            .collect()
    }

    /// The clauses that an inversion has to consider.
    pub fn inversions(&self, predicate: Predicate, terms: &[Term]) -> Vec<&'t Clause> {
        let loosened = match self.theory.skipped(predicate).map(|it| it.role) {
            Some(Role::Subsumption(at)) => Some(at),
            _ => None,
        };
        self.theory
            .clauses(predicate)
            .iter()
            .filter(|it| it.role == Role::Plain && self.may_conclude(it, terms, loosened))
            .collect()
    }

    fn may_conclude(&self, clause: &Clause, terms: &[Term], except: Option<usize>) -> bool {
        let pairs = || {
            clause
                .head
                .iter()
                .zip(terms)
                .enumerate()
                .filter(|it| Some(it.0) != except)
                .map(|it| it.1)
        };
        pairs().all(|(it, term)| {
            self.may_match(it, &clause.body.locals, term)
                && pairs().all(|other| other.0 != it || !self.clash(term, other.1))
        })
    }

    pub fn may_match(&self, pattern: &Term, locals: &[(SlotId, Variable)], term: &Term) -> bool {
        match (pattern, term.head()) {
            (Term::Slot(slot), _) => locals
                .iter()
                .find(|it| it.0 == *slot)
                .is_none_or(|it| self.may_fit(term, it.1.class)),
            (Term::App(head @ Head::Node(id), patterns), Some(other @ Head::Node(_))) => {
                let mut pairs = patterns.iter().zip(term.children()).enumerate();
                head == other
                    && pairs.all(|(at, (it, term))| {
                        self.is_under_binders(*id, at) || self.may_match(it, locals, term)
                    })
            }
            _ => !self.clash(pattern, term),
        }
    }

    /// Whether a rule concludes this from the same judgment about the same subject, as subsumption
    /// does. Inversion then leads nowhere.
    pub fn is_circular(&self, predicate: Predicate, clause: &Clause) -> bool {
        let at = self.theory.subject(predicate).unwrap_or(0);
        let mut premises =
            clause.body.atoms.iter().filter(|it| it.relation == Relation::Holds(predicate));
        let is_any = |term: &Term| matches!(term, Term::Slot(_) | Term::App(Head::Substitute, _));
        clause.head.get(at).is_some_and(|subject| {
            is_any(subject)
                && premises.any(|it| it.terms[at] == *subject || subject.head().is_some())
        })
    }

    /// Assumes that the fact at this position was concluded by the clause: for an induction, by its
    /// last step, and otherwise as one of `inversions`.
    pub fn invert(&mut self, at: usize, clause: &Clause, is_induction: bool) -> Consistent {
        self.facts[at].is_spent = true;
        let mut fact = self.facts[at].clone();
        let Relation::Holds(predicate) = fact.atom.relation else { return Ok(()) };
        let skipped = self.theory.skipped(predicate).filter(|_| !is_induction);
        let descends = self.theory.is_inductive(predicate)
            && skipped.is_none_or(|it| it.role != Role::Redundant);
        let below = fact.origin.below | if is_induction { fact.origin.is } else { 0 };
        let origin = Origin { below: if descends { below } else { 0 }, ..fact.origin.next() };
        let mut guarded = None;
        if let Some(subsumption @ Clause { role: Role::Subsumption(slot), body, .. }) = skipped {
            let instance = self.instantiate(&body.locals);
            for (own, term) in instance.terms(&subsumption.head).iter().zip(&fact.atom.terms) {
                self.identify(own, term, &mut Choices::default())?;
            }
            let premises = instance.atoms(&body.atoms);
            self.assume(&premises[1], Origin { age: fact.origin.age, ..Origin::default() })?;
            let ends = [premises[0].terms[*slot].clone(), fact.atom.terms[*slot].clone()];
            guarded = (premises.len() > 2).then(|| (premises[2..].to_vec(), ends));
            fact.atom = self.simplify_atom(&premises[0]);
        }
        let old = if clause.binders.is_empty() { Vec::new() } else { self.free_variables() };
        let instance = self.instantiate(&clause.body.locals);
        let open = clause.binders.iter().map(|it| (instance.term(&it.name), it.freedom)).collect();
        let mut choices = Choices { open, taken: Vec::new(), conclusion: fact.atom.terms.clone() };
        for (own, term) in instance.terms(&clause.head).iter().zip(&fact.atom.terms) {
            self.identify(own, term, &mut choices)?;
        }
        for atom in instance.atoms(&clause.body.atoms) {
            match (&atom.relation, &atom.terms[..]) {
                (Relation::Equal, [left, right]) => self.identify(left, right, &mut choices)?,
                (Relation::Has, [map, key, value]) => {
                    // A known entry may have binders, whose names this instance can take.
                    let place = [map, key].map(|it| self.simplify(it));
                    let known = self
                        .known(Relation::Has)
                        .find(|it| it[..2] == place)
                        .map(|it| it[2].clone());
                    known.map_or(Ok(()), |known| self.identify(value, &known, &mut choices))?;
                    self.assume(&atom, origin)?;
                }
                _ => self.assume(&atom, origin)?,
            }
        }
        // A binder that has taken a name stands for the same instance, but is not known to be apart.
        let is_open =
            |binder: &&Binder| choices.open.iter().any(|it| it.0 == instance.term(&binder.name));
        let open: Vec<Binder> = clause.binders.iter().filter(is_open).cloned().collect();
        self.assume_apart(&open, &instance)?;
        for binder in &open {
            let own = clause.body.locals.iter().map(|(slot, it)| match it.is_family {
                true => Head::At.of([Term::Slot(*slot), Term::Here]),
                false => Term::Slot(*slot),
            });
            let own =
                own.filter(|_| binder.freedom == Freedom::Abstract).map(|it| instance.term(&it));
            let others: Vec<Term> = old.iter().cloned().chain(own).collect();
            self.choose_new(binder, &instance, &others)?;
        }
        match guarded {
            Some((guards, ends)) if self.clone().assume_all(guards.clone(), origin).is_err() => {
                self.assume(&Relation::Equal.of(ends), origin)
            }
            _ => Ok(()),
        }
    }

    /// From "each element of this range is of that sort", the shape that they all have.
    pub fn invert_members(&mut self) -> Result<bool, Absurd> {
        let test = |(at, fact): (usize, &Fact)| match (&fact.atom.relation, fact.is_spent) {
            (Relation::ForRange(body), false) => match &body.at(&Term::Here).atoms[..] {
                [Atom { relation: Relation::Holds(Predicate::Sort(sort)), terms }]
                    if body.locals.len() == 1 =>
                {
                    Some((at, *sort, terms[0].clone()))
                }
                _ => None,
            },
            _ => None,
        };
        let Some((at, sort, element)) = self.facts.iter().enumerate().find_map(test) else {
            return Ok(false);
        };
        self.facts[at].is_spent = true;
        let (length, origin) = (self.facts[at].atom.terms[0].clone(), self.facts[at].origin.next());
        let (theory, shapes) =
            (self.theory, self.candidates(Predicate::Sort(sort), std::slice::from_ref(&element)));
        let mut members = |variable: &Variable| {
            Head::At
                .of([self.declare(Variable { is_family: true, ..variable.clone() }), Term::Here])
        };
        let is_one_node = matches!(shapes[..], [only] if only.head[0].head().is_some() && only.body.locals.iter().all(|it| !it.1.is_family) && only.head[0].children().iter().all(|it| it.head().is_none()));
        if element.whole_family().is_some() && !is_one_node {
            let grammar = &theory.grammar;
            let narrow = members(&Variable {
                class: grammar.signature.class(sort),
                is_family: true,
                name: grammar.spec[sort].name().into(),
            });
            if !self.fits(&element, grammar.signature.class(sort)) {
                self.identify_elements(&element, &narrow);
            }
        } else if let [shape] = shapes[..]
            && shape.body.locals.iter().all(|it| !it.1.is_family)
        {
            let mut instance = Instance::default();
            shape
                .body
                .locals
                .iter()
                .for_each(|(slot, variable)| instance.set(*slot, members(variable)));
            self.identify_elements(&element, &instance.term(&shape.head[0]));
            let tests = instance
                .atoms(&shape.body.atoms)
                .into_iter()
                .filter(|it| matches!(it.relation, Relation::Holds(_)));
            self.assume_all(
                tests.map(|it| for_range(length.clone(), &Term::Here, &Block::of([it]))).collect(),
                origin,
            )?;
        }
        Ok(true)
    }

    pub fn assume_apart(&mut self, binders: &[Binder], instance: &Instance) -> Consistent {
        let mut atoms = instance.atoms(binders.iter().flat_map(|it| &it.apart));
        if !self.theory.literal_names {
            atoms.extend(instance.atoms(&distinctness(binders)));
        }
        self.assume_all(atoms, Origin::default())
    }

    /// Takes the binder to be a name that is free in none of the `others`, if the rule leaves the choice.
    pub fn choose_new(
        &mut self,
        binder: &Binder,
        instance: &Instance,
        others: &[Term],
    ) -> Result<(), Absurd> {
        let (name, scopes) = (instance.term(&binder.name), instance.terms(&binder.scopes));
        if binder.freedom == Freedom::Fixed
            || self.simplify(&name) != name
            || self.theory.literal_names
        {
            return Ok(());
        }
        for other in others.iter().filter(|it| **it != name && !scopes.contains(it)) {
            let other = self.simplify(other);
            self.separate(&name, &other)?;
        }
        Ok(())
    }
}
