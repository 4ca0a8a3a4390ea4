//! Finds the one rule that can apply to a call, where the root of its subject leaves several.

use super::run::Step;
use super::{Mode, Solver};
use crate::program::{Clause, Goal, Reading, Relation};
use crate::shortcuts::Shortcut;
use crate::term::{Flags, Head, SHALLOW, Term};

impl<'p> Solver<'p> {
    /// The bucket, or just that one of its clauses if the others fail at once.
    pub(super) fn narrowed(
        &mut self,
        relation: &'p Relation,
        bucket: &'p [u32],
        arguments: &[Term],
    ) -> &'p [u32] {
        let is_plain = !relation.guesses
            && relation.subsumption.is_none()
            && relation.reading == Reading::Inductive
            && !self.program.generalises
            && !self.given.is_partial();
        let is_due = bucket.len() > 1 && self.effort.mode == Mode::Exact && is_plain;
        if !is_due || !self.takes(Shortcut::OnlyRule) {
            return bucket;
        }
        let mut only: &[u32] = &[];
        for own in bucket {
            let clause = &relation.clauses[*own as usize];
            if self.clashes_with(clause, arguments) || self.fails_its_tests(clause, arguments) {
                continue;
            }
            if !only.is_empty() || !clause.structural {
                return bucket;
            }
            only = std::slice::from_ref(own);
        }
        only
    }

    /// Whether the conclusion has another constructor or numeral than the arguments, somewhere.
    fn clashes_with(&self, clause: &Clause, arguments: &[Term]) -> bool {
        clause.head.iter().zip(arguments).any(|(&pattern, &term)| self.clash(pattern, term))
    }

    fn clash(&self, pattern: Term, term: Term) -> bool {
        let (store, term) = (&self.store, self.follow(term));
        let is_loose =
            (store.flags(pattern) | store.flags(term)).any(Flags::REC | Flags::EQUATIONAL);
        if is_loose || !pattern.is_node() || !term.is_node() || store.weight(pattern) > SHALLOW {
            return false;
        }
        match (store.head(pattern), store.head(term)) {
            (Head::Small(left), Head::Small(right)) => left != right,
            (Head::Node(left), Head::Node(right)) => {
                let mut pairs = store.children(pattern).iter().zip(store.children(term));
                left != right || pairs.any(|(&pattern, &term)| self.clash(pattern, term))
            }
            _ => false,
        }
    }

    /// Whether one of the `where` and `!=` premises that it starts with is false.
    fn fails_its_tests(&mut self, clause: &'p Clause, arguments: &[Term]) -> bool {
        let is_test = |goal: &&Goal| matches!(goal, Goal::Where(_) | Goal::NotEqual(..));
        let mut tests = clause.body.goals.iter().take_while(is_test).peekable();
        tests.peek().is_some()
            && self.attempt(|solver| {
                solver.enter(clause, arguments).is_none_or(|frame| {
                    tests.any(|goal| matches!(solver.step_built_in(goal, frame), Step::Fails))
                })
            })
    }
}
