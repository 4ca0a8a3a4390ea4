//! Lemmas, the spec's own and conjectured ones.

use crate::prove::theory::binders::{Naming, distinctness};

use super::case::{Consistent, Context, Origin};
use super::lower::Unfollowed;
use super::outline::Support;
use super::term::{Atom, Block, Head, Instance, Predicate, Relation, Term};
use super::theory::{Theory, premises};

/// A position among all lemmas, of which the spec's own come first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LemmaId(pub usize);

impl LemmaId {
    /// For a lemma that is in no library, while it is being proved.
    pub const PASSING: LemmaId = LemmaId(usize::MAX);
}

#[derive(Debug, Clone, Default)]
pub struct Lemma {
    pub name: String,
    pub support: Support,
    /// Its locals are universal.
    pub premises: Block,
    pub conclusion: Block,
    /// A premise for which only an assumption is tried, since it is no simpler than the conclusion.
    pub assumed: Option<usize>,
    /// Whether it concludes another judgment than its premises have, which no goal may ask for.
    pub is_inversion: bool,
    /// The premises that the induction may be on, each set by itself.
    pub inductions: Vec<Vec<usize>>,
}

/// A lemma that is proved or assumed or, with some premises `smaller`, an induction hypothesis.
#[derive(Clone, Copy)]
pub struct Usable<'t> {
    pub id: LemmaId,
    pub lemma: &'t Lemma,
    pub smaller: &'t [usize],
    /// Which of those stays as it is, while each other is below its own.
    pub kept: Option<usize>,
}

impl<'t> Usable<'t> {
    pub fn new(id: LemmaId, lemma: &'t Lemma) -> Self {
        Usable { id, lemma, smaller: &[], kept: None }
    }

    /// What an induction on these premises may assume. The heights of two are ordered as a multiset.
    pub fn hypotheses(self, on: &'t [usize]) -> impl Iterator<Item = Usable<'t>> {
        let kept = [None, Some(0), Some(1)].into_iter().take([0, 1, 3][on.len()]);
        kept.map(move |kept| Usable { smaller: on, kept, ..self })
    }
}

impl Lemma {
    pub fn stated(theory: &Theory, at: usize) -> Result<Lemma, Unfollowed> {
        let rule = &theory.grammar.spec.lemmas[at];
        let own = premises(&rule.premises);
        let mut lowering =
            theory.lowering(&rule.scope, &[&own[..], &[&rule.conclusion.premise]].concat(), &[]);
        lowering.note_picks(&own);
        own.iter().try_for_each(|premise| lowering.premise(premise))?;
        let naming =
            Naming { grammar: &theory.grammar, modes: &theory.modes, rule, is_lemma: true };
        let binders = naming.binders(&mut lowering);
        let mut premises = lowering.take();
        premises
            .atoms
            .extend(binders.iter().flat_map(|it| it.apart.clone()).chain(distinctness(&binders)));
        lowering.premise(&rule.conclusion.premise)?;
        let is_inductive =
            |atom: &Atom| matches!(atom.relation, Relation::Holds(it) if theory.is_inductive(it));
        let majors: Vec<usize> =
            itertools::Itertools::positions(premises.atoms.iter(), is_inductive).collect();
        let inductions = majors
            .iter()
            .map(|&at| vec![at])
            .chain((majors.len() == 2).then(|| majors.clone()))
            .collect();
        let conclusion = lowering.take();
        let is_as_large = |at: &usize| {
            conclusion.atoms.last().is_some_and(|it| {
                it.relation == premises.atoms[*at].relation
                    && !it.any(&mut |it| it.head() == Some(&Head::Substitute))
            })
        };
        let assumed = majors.iter().copied().find(is_as_large);
        let is_inversion = conclusion.atoms.last().is_some_and(|last| {
            majors.iter().all(|&at| premises.atoms[at].relation != last.relation)
        });
        Ok(Lemma {
            name: rule.name.clone(),
            support: Support::Stated(at),
            premises,
            conclusion,
            assumed,
            is_inversion,
            inductions,
        })
    }

    /// Its conclusion, if that is one judgment with nothing to choose.
    pub fn backward_conclusion(&self) -> Option<&Atom> {
        match (&self.conclusion.locals[..], &self.conclusion.atoms[..]) {
            ([], [atom @ Atom { relation: Relation::Holds(Predicate::Judgment(_)), .. }]) => {
                Some(atom)
            }
            _ => None,
        }
    }

    pub fn is_forward(&self) -> bool {
        self.is_inversion || self.backward_conclusion().is_none()
    }

    /// The universal variables that the conclusion mentions; for a family, each member.
    pub fn shared(&self) -> Vec<Term> {
        let is_mentioned =
            |term: &Term| self.conclusion.atoms.iter().any(|atom| atom.any(&mut |it| it == term));
        let locals = self.premises.locals.iter().filter(|it| is_mentioned(&Term::Slot(it.0)));
        locals
            .map(|(slot, it)| {
                if it.is_family {
                    Head::At.of([Term::Slot(*slot), Term::Here])
                } else {
                    Term::Slot(*slot)
                }
            })
            .collect()
    }
}

impl<'t> Context<'t> {
    /// `values` are those of `Lemma::shared`.
    pub fn assume_conclusion(
        &mut self,
        lemma: &Lemma,
        values: &[Term],
        origin: Origin,
    ) -> Consistent {
        let mut instance: Instance = self.instantiate(&lemma.conclusion.locals);
        for (shared, value) in lemma.shared().iter().zip(values) {
            let Term::Slot(slot) = shared.children().first().unwrap_or(shared) else { continue };
            let variable =
                lemma.premises.locals.iter().find(|it| it.0 == *slot).map(|it| it.1.clone());
            let Some(Term::Var(id)) = variable.map(|it| self.declare(it)) else { continue };
            self.set(id, Some(value.clone()));
            instance.set(*slot, Term::Var(id));
        }
        self.assume_all(instance.atoms(&lemma.conclusion.atoms), origin)
    }
}
