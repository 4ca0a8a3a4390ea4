//! The predicate's answers about the configurations that evaluation reaches, remembered.

use crate::budget::Truth;
use crate::prepare::{Predicate, Preservation};
use crate::solve::{Memo, Solver};
use crate::stage::Judged;
use crate::term::Term;

pub struct Indexes<'p> {
    pub predicate: &'p Predicate<'p>,
    /// The program being checked: it seldom recurs, so nothing is kept about it.
    pub program: Term,
    has_index: Memo<Term, Truth>,
    preservation: Memo<(Term, Term), Preservation>,
}

impl<'p> Indexes<'p> {
    pub fn new(predicate: &'p Predicate<'p>) -> Self {
        Indexes {
            predicate,
            program: Term::NONE,
            has_index: Memo::default(),
            preservation: Memo::default(),
        }
    }

    pub fn clear(&mut self) {
        self.has_index.clear();
        self.preservation.clear();
    }

    pub fn has_index(&mut self, solver: &mut Solver<'p>, configuration: Term) -> Truth {
        self.has_index
            .get_or(solver, configuration, |it| self.predicate.keeps_index(it, configuration))
    }

    pub fn preservation(&mut self, solver: &mut Solver<'p>, judged: Judged) -> Preservation {
        let Judged { configuration, result } = judged;
        let compute =
            |solver: &mut Solver<'p>| self.predicate.preservation(solver, configuration, result);
        if configuration == self.program || configuration == result && self.predicate.symmetric {
            return compute(solver);
        }
        self.preservation.get_or(solver, (configuration, result), compute)
    }
}
