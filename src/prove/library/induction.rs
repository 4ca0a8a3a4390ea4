//! The proof of a lemma by rule induction.

use std::sync::atomic::AtomicBool;

use crate::prove::case::{Context, Origin};
use crate::prove::lemma::{Lemma, LemmaId, Usable};
use crate::prove::prover::{Prover, STEPS, Stuck};
use crate::prove::room::Room;
use crate::prove::term::{Atom, Block};
use crate::prove::theory::Theory;

impl Lemma {
    /// Proves it by induction on these premises, or with none, directly. Returns the lemmas used.
    pub fn prove<'t>(
        &self,
        theory: &'t Theory<'t>,
        on: &[usize],
        lemmas: Vec<Usable<'t>>,
        halt: &'t AtomicBool,
    ) -> Result<Vec<LemmaId>, (Stuck<'t>, Block)> {
        let Ok(mut start) = Context::start(theory) else { return Ok(Vec::new()) };
        let instance = start.instantiate(&self.premises.locals);
        let atoms = instance.atoms(&self.premises.atoms);
        let goal = Block {
            locals: self.conclusion.locals.clone(),
            atoms: instance.atoms(&self.conclusion.atoms),
        };
        let others =
            atoms.iter().enumerate().filter(|it| !on.contains(&it.0)).map(|it| it.1.clone());
        let mut cases = Vec::from_iter(
            start.assume_all(others.collect(), Origin::default()).ok().map(|()| start),
        );
        for (number, &at) in on.iter().enumerate() {
            cases = cases
                .into_iter()
                .flat_map(|case| case.induction(&atoms[at], 1 << number))
                .collect();
        }
        let prover = Prover::new(lemmas, halt);
        let mut used = Vec::new();
        for case in cases {
            prover.refresh_to(if on.is_empty() { STEPS / 4 } else { STEPS / 2 });
            let proof = prover.prove(case, std::slice::from_ref(&goal), Room::WHOLE);
            used.extend(proof.map_err(|stuck| (stuck, goal.clone()))?.used);
        }
        Ok(used)
    }
}

impl Context<'_> {
    /// A case for each rule that can conclude the atom, in which its premises are smaller.
    fn induction(mut self, atom: &Atom, is: u8) -> Vec<Self> {
        if self.assume(atom, Origin { is, ..Origin::default() }).is_err() {
            return Vec::new();
        }
        let atom = self.simplify_atom(atom);
        match self.facts.iter().position(|fact| fact.atom == atom) {
            Some(at) => self.cases_by_rule(at, true),
            None => vec![self],
        }
    }
}
