//! Goals without unknowns that are no judgments: arithmetic, difference, negation and ranges.

use super::{Search, Source, Task};
use crate::prove::case::arithmetic::formula_of;
use crate::prove::case::split::Split;
use crate::prove::case::{Absurd, Context};
use crate::prove::term::{Atom, Block, Head, Relation, Term};
use crate::spec::Comparison;

impl<'t> Search<'_, 't> {
    pub(super) fn computes(&mut self, atom: &Atom) -> bool {
        let Some(formula) = formula_of(atom) else { return false };
        let holds =
            self.prover.spend(20) && self.context.implies(vec![formula.clone()], &|_| false);
        if !holds && !self.context.implies(vec![Head::Not.of([formula.clone()])], &|_| false) {
            self.wish(Split::Truth(Relation::Where.of([formula])));
        }
        holds
    }

    pub(super) fn differ(&mut self, left: &Term, right: &Term) -> bool {
        if self.context.is_numeral(left) && self.context.is_numeral(right) {
            return self.computes(&Atom::compare(
                Comparison::NotEqual,
                left.clone(),
                right.clone(),
            ));
        }
        let equal = Relation::Equal.of([left.clone(), right.clone()]);
        let differ = self.context.differ(left, right)
            || left != right && self.is_absurd(&Block::of([equal.clone()]));
        if !differ && left != right {
            self.wish_to_compare(left, right);
            self.wish(Split::Truth(equal));
        }
        differ
    }

    pub(super) fn refutes(&mut self, body: &Block) -> bool {
        let is_absurd = self.is_absurd(body);
        if let ([], [atom], false) = (&body.locals[..], &body.atoms[..], is_absurd)
            && !self.holds(&Task {
                atom: atom.clone(),
                depth: 1,
                source: Source::Anything,
                is_direct: self.is_direct,
            })
        {
            self.wish(Split::Truth(atom.clone()));
        }
        is_absurd
    }

    pub(super) fn is_absurd(&mut self, body: &Block) -> bool {
        self.proves_in_new_case(|case| {
            case.assume_block(body, Default::default()).map(|()| Vec::new())
        })
    }

    pub(super) fn holds_in_range(&mut self, length: &Term, body: &Block) -> bool {
        self.proves_in_new_case(|case| {
            let position = case.declare(body.locals[0].1.clone());
            case.assume(
                &Relation::Within.of([position.clone(), length.clone()]),
                Default::default(),
            )?;
            Ok(vec![body.at(&position)])
        })
    }

    /// `prepare` adds assumptions to a copy of the case, and returns the goals of which one is to follow.
    pub(super) fn proves_in_new_case(
        &mut self,
        prepare: impl FnOnce(&mut Context<'t>) -> Result<Vec<Block>, Absurd>,
    ) -> bool {
        let Some(room) = self.room.nested().filter(|_| self.prover.spend(30)) else { return false };
        let mut case = self.context.clone();
        let Ok(goals) = prepare(&mut case) else { return true };
        self.prover.prove_apart(case, &goals, room).map(|used| self.used.extend(used)).is_some()
    }
}
