//! Goals about lists that are more than one range.

use super::{Next, Search, Task};
use crate::prove::case::names::only_entry;
use crate::prove::case::split::Split;
use crate::prove::term::{Atom, Head, Relation, Term, align};

impl<'a, 't> Search<'a, 't> {
    pub(super) fn unify_lists(&mut self, left: &Term, right: &Term) -> bool {
        match (left.head(), right.head()) {
            (Some(Head::List), Some(Head::List)) | (Some(Head::Each), Some(Head::Each)) => {
                self.unify_children(left, right)
            }
            (Some(Head::Each), Some(Head::List)) => {
                if right.children().is_empty() && matches!(left.children()[0], Term::Var(_)) {
                    self.wish_to_open(left);
                }
                let positions = (1..right.children().len() + 1).map(Term::numeral);
                let members = positions.zip(right.children().iter().cloned()).rev();
                let element = members.fold(None, |rest, (at, own)| match rest {
                    Some(rest) => Some(Head::Choose.of([Term::Here, at, own, rest])),
                    None => Some(own),
                });
                // An element of an outer range would be confused with one of this.
                !right.is_positional()
                    && self.unify(&left.children()[0], &Term::numeral(right.children().len()))
                    && element.is_none_or(|it| self.unify(&left.children()[1], &it))
            }
            (Some(Head::Each), _) if left.is_positional() || right.is_positional() => false,
            (Some(Head::Each), _) if align(left, right).1.is_empty() => {
                self.postponed.push(Relation::Joins.of([left.clone(), right.clone()]));
                true
            }
            (Some(Head::List | Head::Append), Some(Head::Each)) => self.unify_lists(right, left),
            _ => match align(left, right) {
                (_, pairs) if pairs.is_empty() => {
                    left.head() == right.head() && self.unify_children(left, right)
                }
                (rests, pairs) => {
                    pairs.iter().chain([&rests]).all(|[own, other]| self.unify(own, other))
                }
            },
        }
    }

    fn wish_to_open(&mut self, list: &Term) {
        let is_open =
            |it: &[Term]| it[0] == *list && it[1].children()[0].head() == Some(&Head::List);
        if !self.has_unknowns(list)
            && !list.is_positional()
            && !self.context.known(Relation::Joins).any(is_open)
        {
            self.wish(Split::Empty(list.clone()));
        }
    }

    pub(super) fn joins(
        &mut self,
        task: &Task,
        whole: &Term,
        parts: &Term,
        next: Next<'_, 'a, 't>,
    ) -> bool {
        if parts.head() != Some(&Head::Append) {
            return self.reduce(task, &[(whole, parts)], Vec::new(), next);
        } else if self.by_assumption(task, next) {
            return true;
        }
        if !self.has_unknowns(parts)
            && !self.context.known(Relation::Joins).any(|it| it[1] == *parts)
        {
            self.wish(Split::Name(parts.clone()));
        } else if parts.children()[0].head() == Some(&Head::List) {
            self.wish_to_open(whole);
        }
        false
    }

    /// An equation waits for some position of a range, and the case knows none: the first may do.
    pub(super) fn wish_for_a_position(&mut self, tasks: &[Task]) {
        for task in tasks.iter().filter(|it| it.atom.relation == Relation::Within) {
            let [position, length] = &task.atom.terms[..] else { continue };
            if self.is_unknown(position) && !self.has_unknowns(length) {
                self.wish(Split::Truth(Relation::Within.of([Term::numeral(1), length.clone()])));
            }
        }
    }

    /// If nothing says otherwise, what is threaded stays the same throughout.
    pub(super) fn threads(&mut self, task: &Task, next: Next<'_, 'a, 't>) -> bool {
        let [first, before, after, last] = &task.atom.terms[..] else { return false };
        let same = [&before.children()[1], &after.children()[1], last].map(|it| (it, first));
        self.by_assumption(task, next) || self.reduce(task, &same, Vec::new(), next)
    }

    /// An element of a list with one element replaced may be that one, or not. So may a name that a
    /// substitution waits on.
    pub(super) fn wish_to_choose(&mut self, atom: &Atom) {
        let mut found = None;
        let mut is_open = |term: &Term| {
            let positions = term.children_of(&Head::Choose).map(|it| &it[..2]);
            let is_known = |it: &Term| !it.is_positional() && !self.has_unknowns(it);
            let names = term.children_of(&Head::Substitute).and_then(|it| {
                let key = only_entry(&it[1]).filter(|_| self.context.is_name(&it[0]))?.key;
                Some(vec![it[0].clone(), key.clone()])
            });
            found = positions.map(<[Term]>::to_vec).or(names).filter(|it| it.iter().all(is_known));
            found.is_some()
        };
        if atom.terms.iter().any(|term| term.any(&mut is_open))
            && let Some(positions) = found
        {
            self.wish(Split::Truth(Relation::Equal.of(positions)));
        }
    }
}
