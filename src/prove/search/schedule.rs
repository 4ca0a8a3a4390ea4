//! Which goal comes next. Those that can only be guessed at wait for others to fill in their unknowns.

use super::Search;
use crate::prove::term::{Atom, Predicate, Relation};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Urgency {
    Equation,
    /// It has no unknowns, and is quick to decide.
    Test,
    LookUp,
    Judgment,
    /// It has a few solutions.
    Choice,
    /// It has no unknowns, and needs a case of its own.
    Quantified,
    /// A judgment about an unknown subject.
    Blind,
    /// One of its solutions is as good as any.
    Default,
    Guess,
    /// It asks only that unknowns be new names, or suitable numerals.
    Constraint,
}

impl Search<'_, '_> {
    pub(super) fn urgency(&self, atom: &Atom) -> Urgency {
        let is_closed = self.is_closed(atom);
        match (&atom.relation, &atom.terms[..]) {
            (Relation::Equal, [left, right]) if self.must_wait([left, right]) => Urgency::Default,
            (Relation::Equal | Relation::All(_), _) => Urgency::Equation,
            (Relation::Any(_), _) => Urgency::Choice,
            (Relation::ForKeys(_) | Relation::ForRange(_) | Relation::Not(_), _) if is_closed => {
                Urgency::Quantified
            }
            (Relation::Holds(Predicate::Sort(_)), [term]) if self.is_unknown(term) => {
                Urgency::Guess
            }
            (Relation::Holds(predicate), terms) => {
                let subjects =
                    self.context.theory.subject(*predicate).map_or(terms, |at| &terms[at..=at]);
                let is_blind = !is_closed
                    && subjects.iter().all(|it| self.is_unknown(it) || self.is_pending(it));
                if is_blind { Urgency::Blind } else { Urgency::Judgment }
            }
            _ if is_closed => Urgency::Test,
            (Relation::ForRange(_), _)
                if atom.test_of_members().is_some_and(|it| it.0 >= self.first_unknown) =>
            {
                Urgency::Constraint
            }
            (Relation::Joins, _) => Urgency::Choice,
            (Relation::Threads, _) => Urgency::Default,
            (Relation::Has, [map, ..]) if self.is_unknown(map) => Urgency::Guess,
            (Relation::Has, [_, key, _]) if self.has_unknowns(key) => Urgency::Choice,
            (Relation::Has, _) => Urgency::LookUp,
            (Relation::SameDomain, [left, right])
                if self.is_unknown(left) != self.is_unknown(right) =>
            {
                Urgency::Choice
            }
            (Relation::Subset, [part, whole])
                if self.is_unknown(part) && !self.is_unknown(whole) =>
            {
                Urgency::Default
            }
            (Relation::ForRange(_), [length]) if !self.is_unknown(length) => Urgency::Choice,
            (Relation::Within, [_, length])
                if !self.is_unknown(length)
                    && self.context.known(Relation::Within).any(|it| it[1] == *length) =>
            {
                Urgency::Choice
            }
            (
                Relation::Fresh
                | Relation::Differ
                | Relation::Distinct
                | Relation::Lacks
                | Relation::Where
                | Relation::Within,
                _,
            ) => Urgency::Constraint,
            _ => Urgency::Guess,
        }
    }
}
