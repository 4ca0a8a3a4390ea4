//! What unification needs to be told, and what it may put off.

use super::Bindings;
use crate::spec::{Comparison, SortId};
use crate::term::{Class, Store, Term, Terms};

/// A goal on two terms that the search itself may post.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Constraint {
    Where,
    NotEqual,
    Modulo,
    Renamed,
    Apart,
    Is {
        sort: SortId,
        negated: bool,
    },
    /// The preorder of that number holds of the tuple.
    Related(usize),
}

impl Constraint {
    pub fn number(self) -> usize {
        match self {
            Constraint::Where => 0,
            Constraint::NotEqual => 1,
            Constraint::Modulo => 2,
            Constraint::Apart => 3,
            Constraint::Renamed => 4,
            Constraint::Is { sort, negated } => 5 + 3 * sort.index() + usize::from(negated),
            Constraint::Related(relation) => 7 + 3 * relation,
        }
    }
}

/// The owner of some bindings. Unification knows sorts, cycles, maps and binders, and asks its
/// host about numerals and equations.
pub trait Theories {
    fn store(&self) -> &Store;
    fn bindings(&self) -> &Bindings;
    fn parts(&mut self) -> (&mut Store, &mut Bindings);
    /// Spends a step, and says whether there was one.
    fn spend(&mut self) -> bool;
    /// Adds a constraint, to be solved before the next goal.
    fn post(&mut self, constraint: Constraint, first: Term, second: Term);
    /// Compares two ground numerals, which may be symbolic.
    fn compares(&mut self, comparison: Comparison, left: Term, right: Term) -> bool;
    /// The term in normal form, or its first variable that is still unbound.
    fn ground(&mut self, term: Term) -> Result<Term, Term>;
    /// One term for each root that a term equal to this one can have, or else an unknown in it.
    fn forms(&mut self, term: Term) -> Result<Terms, Term>;
    /// Whether two ground terms in normal form are equal.
    fn same(&mut self, left: Term, right: Term) -> bool;

    fn store_mut(&mut self) -> &mut Store {
        self.parts().0
    }

    fn bindings_mut(&mut self) -> &mut Bindings {
        self.parts().1
    }

    fn class_of(&self, variable: Term) -> Class {
        self.bindings().class_of(variable)
    }

    #[inline]
    fn follow(&self, term: Term) -> Term {
        self.bindings().follow(term)
    }
}
