//! Typing rules that keep the program and change only its index, as those of intersections do.
//!
//! Suppose that a result which has the indexes of such a rule's premises has that of its conclusion.
//! Then, by induction on the typing, the conditions need only be proved where another rule comes last.

use std::sync::atomic::AtomicBool;

use itertools::Itertools;

use super::predicate::Sides;
use crate::prove::case::{Absurd, Context, Origin};
use crate::prove::prover::Prover;
use crate::prove::room::Room;
use crate::prove::term::{Atom, Block, Predicate, Relation};
use crate::prove::theory::{Clause, Role, Theory};
use crate::spec::Judgment;

pub struct Keeping<'t> {
    /// The line of the predicate that types the program.
    typing: Atom,
    rules: Vec<&'t Clause>,
}

impl<'t> Keeping<'t> {
    /// `None` if there is no such rule that inversion would not pass by itself.
    pub fn find(
        theory: &'t Theory<'t>,
        evaluation: &Judgment,
        sides: &Sides,
        halt: &AtomicBool,
    ) -> Option<Self> {
        sides.configuration_lines().iter().find_map(|typing| {
            let Relation::Holds(predicate) = typing.relation else { return None };
            let mut keeping = Keeping { typing: typing.clone(), rules: Vec::new() };
            let clauses =
                theory.clauses(predicate).iter().filter(|_| theory.is_inductive(predicate));
            keeping.rules = clauses
                .filter(|it| keeping.is_harmless(theory, evaluation, sides, it, halt))
                .collect();
            keeping.rules.iter().any(|it| it.role == Role::Plain).then_some(keeping)
        })
    }

    fn is_harmless(
        &self,
        theory: &Theory,
        evaluation: &Judgment,
        sides: &Sides,
        clause: &Clause,
        halt: &AtomicBool,
    ) -> bool {
        let parts = self.typing.terms.iter().map(|it| sides.private_index(it)).collect_vec();
        let keeps = |atom: &&Atom| {
            atom.relation == self.typing.relation
                && (0..parts.len())
                    .all(|at| parts[at].is_some() || atom.terms[at] == clause.head[at])
        };
        let premises = clause.body.atoms.iter().filter(keeps).collect_vec();
        let (Ok(mut case), false) = (Context::start(theory), premises.is_empty()) else {
            return false;
        };
        let (arguments, index) = (case.any_arguments(evaluation), sides.any_index(&mut case));
        let (goal, instance) =
            (sides.result(&arguments, &index), case.instantiate(&clause.body.locals));
        let mut assume = || -> Result<bool, Absurd> {
            let typing =
                self.assume_typed(&mut case, &sides.configuration(&arguments, Some(&index)))?;
            let equal = instance
                .terms(&clause.head)
                .into_iter()
                .zip(typing.terms)
                .map(|(own, term)| Relation::Equal.of([own, term]));
            case.assume_all(
                equal.chain(instance.atoms(&clause.body.atoms)).collect(),
                Origin::default(),
            )?;
            for premise in instance.atoms(premises.iter().copied()) {
                let mut own = index.clone();
                for (part, term) in parts.iter().zip(premise.terms) {
                    let Some((at, class)) = *part else { continue };
                    if !case.fits(&case.simplify(&term), class) {
                        return Ok(false);
                    }
                    own[at] = term;
                }
                case.assume_block(&sides.result(&arguments, &own), Origin::default())?;
            }
            Ok(true)
        };
        assume() == Ok(true)
            && Prover::new(Vec::new(), halt).prove(case, &[goal], Room::WHOLE).is_ok()
    }

    /// Returns the typing among the assumptions.
    fn assume_typed(&self, case: &mut Context, configuration: &Block) -> Result<Atom, Absurd> {
        let instance = case.instantiate(&configuration.locals);
        case.assume_all(instance.atoms(&configuration.atoms), Origin::default())?;
        Ok(self.typing.map_terms(&mut |it| case.simplify(&instance.term(it))))
    }

    /// The cases in which the configuration is typed, and by one of the other rules.
    pub fn cases(&self, mut case: Context<'t>, configuration: &Block) -> Vec<Context<'t>> {
        let Ok(typing) = self.assume_typed(&mut case, configuration) else { return Vec::new() };
        let at = case.facts.iter().position(|it| case.simplify_atom(&it.atom) == typing);
        let (Some(at), Relation::Holds(predicate @ Predicate::Judgment(_))) = (at, typing.relation)
        else {
            return vec![case];
        };
        let others = case.candidates(predicate, &typing.terms).into_iter();
        let others = others.filter(|it| !self.rules.iter().any(|own| std::ptr::eq(*own, *it)));
        let invert = |clause| {
            let mut case = case.clone();
            case.invert(at, clause, true).ok().map(|()| case)
        };
        others.filter_map(invert).collect()
    }
}
