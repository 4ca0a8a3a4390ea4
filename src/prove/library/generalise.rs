//! Makes a lemma of a case that is stuck on a recursive judgment about variables, such as the typing
//! of an environment entry by entry. Inversion never ends there, but an induction may.

use itertools::Itertools;

use crate::prove::case::Context;
use crate::prove::lemma::Lemma;
use crate::prove::term::GIVEN;
use crate::prove::term::{Atom, Block, Head, Predicate, Relation, SlotId, Term, VarId};

const MOST_INDUCTIONS: usize = 2;

fn variables<'a>(atoms: impl IntoIterator<Item = &'a Atom>) -> Vec<VarId> {
    let mut found = Vec::new();
    for atom in atoms {
        atom.any(&mut |term| {
            found.extend(term.root().filter(|it| !found.contains(it)));
            false
        });
    }
    found
}

impl Context<'_> {
    /// Lemmas whose premises the case has and whose conclusion is the goal, each for an induction
    /// on its first premise.
    pub fn generalisations(&self, goal: &Block) -> Vec<Lemma> {
        let evaluation = self
            .theory
            .grammar
            .spec
            .evaluation()
            .map(|id| Relation::Holds(Predicate::Judgment(id)));
        let facts = self.facts.iter().filter(|it| !it.is_spent && it.atom.block().is_none());
        let facts = facts
            .map(|it| &it.atom)
            .filter(|it| Some(&it.relation) != evaluation.as_ref())
            .collect_vec();
        let is_major = |atom: &Atom| match atom.relation {
            Relation::Holds(predicate) => {
                let mut premises =
                    self.theory.clauses(predicate).iter().flat_map(|it| &it.body.atoms);
                self.theory.is_inductive(predicate)
                    && atom.terms.iter().all(|it| matches!(it, Term::Var(_)))
                    && premises.any(|it| it.relation == atom.relation)
            }
            _ => false,
        };
        let goal = Block {
            locals: goal.locals.clone(),
            atoms: goal.atoms.iter().map(|it| self.simplify_atom(it)).collect(),
        };
        let majors = facts.iter().filter(|it| is_major(it)).sorted_by_key(|it| it.terms.len());
        majors
            .filter_map(|major| self.generalisation(major, &facts, &goal))
            .take(MOST_INDUCTIONS)
            .collect()
    }

    fn generalisation(&self, major: &Atom, facts: &[&Atom], goal: &Block) -> Option<Lemma> {
        let near = variables(goal.atoms.iter().chain([major]));
        let is_near =
            |atom: &&Atom| *atom != major && variables([*atom]).iter().any(|it| near.contains(it));
        let premises =
            [major].into_iter().chain(facts.iter().copied().filter(is_near)).collect_vec();
        let is_given =
            |id: &VarId| self.theory.grammar.spec.given.is_some() && Term::Var(*id) == GIVEN;
        let own = variables(premises.iter().copied().chain(&goal.atoms))
            .into_iter()
            .filter(|it| !is_given(it))
            .collect_vec();
        let has_range = premises
            .iter()
            .copied()
            .chain(&goal.atoms)
            .any(|atom| atom.any(&mut |it| matches!(it.head(), Some(Head::At | Head::Each))));
        let slots = || own.iter().zip((goal.last_slot() + 1..).map(SlotId));
        let general = |atom: &Atom| {
            atom.map_terms(&mut |term| {
                slots().fold(term.clone(), |term, (id, slot)| {
                    term.replace(&Term::Var(*id), &Term::Slot(slot))
                })
            })
        };
        (!has_range).then(|| Lemma {
            premises: Block {
                locals: slots()
                    .map(|(id, slot)| (slot, self.variables[id.0 as usize].clone()))
                    .collect(),
                atoms: premises.iter().map(|it| general(it)).collect(),
            },
            conclusion: Block {
                locals: goal.locals.clone(),
                atoms: goal.atoms.iter().map(general).collect(),
            },
            ..Lemma::default()
        })
    }
}
