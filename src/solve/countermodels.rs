//! Asks a [countermodel](crate::shortcuts::countermodel) before rules that guess are tried on an atom.

use rustc_hash::FxHashMap;

use super::{Mode, Solver};
use crate::program::RelationId;
use crate::shortcuts::Shortcut;
use crate::shortcuts::countermodel::{Laws, Typing};
use crate::spec::Pattern;
use crate::term::{Flags, Head, Printer, Term};

/// For each judgment and atom: the laws, and which types they refute.
#[derive(Default)]
pub struct Countermodels(FxHashMap<(RelationId, Pattern), (Laws, FxHashMap<Pattern, bool>)>);

impl Solver<'_> {
    /// Only for a question's own goals: those within a subgoal are too many.
    pub(super) fn has_countermodel(&mut self, id: RelationId, arguments: &[Term]) -> bool {
        let (spec, relation) = (self.program.spec, &self.program[id]);
        let applies = relation.guesses
            && self.question.subgoal.is_none()
            && self.effort.mode == Mode::Exact
            && self.takes(Shortcut::Countermodels)
            && !self.store.signature.has_equations
            && id.0 == relation.judgment.0;
        let Some(subject) = relation.indexed.filter(|at| applies && at + 2 == arguments.len())
        else {
            return false;
        };
        let [atom, kind] = [subject, subject + 1].map(|at| self.resolve(arguments[at]));
        let is_atom = matches!(self.store.head_of(atom), Some(Head::Node(_) | Head::Small(0..)))
            && self.store.arity(atom) == 0;
        let is_open = Flags::VARIABLE | Flags::SKOLEM | Flags::SYMBOL | Flags::REC;
        if !is_atom || !kind.is_node() || self.store.has(kind, is_open) {
            return false;
        }
        let mut printer = Printer::new(spec);
        let [atom, kind] = [atom, kind].map(|it| printer.pattern(&mut self.store, it));
        let typing = Typing { judgment: relation.judgment, subject, kind: subject + 1 };
        let laws = || (Laws::new(spec, &self.store.signature, typing, &atom), FxHashMap::default());
        let (laws, known) = self.countermodels.0.entry((id, atom.clone())).or_insert_with(laws);
        *known.entry(kind).or_insert_with_key(|kind| laws.refute(spec, kind))
    }
}
