//! Unknowns that nothing has determined: new names and suitable numerals, or else a few guesses.

use super::{Done, Next, Search, Task};
use crate::prove::case::arithmetic::formula_of;
use crate::prove::term::{Atom, Head, Relation, Term};

const MOST_GUESSES: u8 = 3;
/// How many of the latest variables of the case are tried for an unknown.
const MOST_VARIABLES: usize = 4;

impl<'a, 't> Search<'a, 't> {
    /// For the last goals, which only constrain their unknowns.
    pub(super) fn discharge(&mut self, mut tasks: Vec<Task>, done: Done<'_, 'a, 't>) -> bool {
        let formula = |task: &Task| match (&task.atom.relation, &task.atom.terms[..]) {
            (Relation::Differ, [left, right])
                if self.context.is_numeral(left) && self.context.is_numeral(right) =>
            {
                formula_of(&Atom::compare(
                    crate::spec::Comparison::NotEqual,
                    left.clone(),
                    right.clone(),
                ))
            }
            _ => formula_of(&task.atom),
        };
        // Every sort has terms, so a family that has only to be of one can be found.
        let mentions = |family| {
            tasks.iter().filter(|task| task.atom.any(&mut |it| *it == Term::Var(family))).count()
        };
        let is_met = |atom: &Atom| {
            self.holds_of_new_names(atom)
                || atom.test_of_members().is_some_and(|it| mentions(it.0) == 1)
        };
        let formulas: Vec<Term> = tasks.iter().filter_map(formula).collect();
        let Some(at) = tasks.iter().position(|task| formula(task).is_none() && !is_met(&task.atom))
        else {
            let formulas = self.context.without_definitions(formulas, &|it| self.is_unknown(it));
            let (open, closed): (Vec<Term>, Vec<Term>) =
                formulas.into_iter().partition(|it| self.has_unknowns(it));
            return closed.into_iter().all(|it| self.computes(&Relation::Where.of([it])))
                && (open.is_empty()
                    || self.prover.spend(20)
                        && self.context.implies(open, &|it| self.is_unknown(it)))
                && done(self);
        };
        let task = tasks.remove(at);
        self.guess(&task, &mut |search, mut next| {
            next.extend(tasks.iter().cloned());
            search.solve(next, done)
        })
    }

    /// Whether it holds if each unknown name is a new one, and no other unknown has an old name in it.
    fn holds_of_new_names(&self, atom: &Atom) -> bool {
        let context = &*self.context;
        // Two members of a family at symbolic positions may be one.
        let is_new = |term: &Term| {
            self.is_unknown(term) && (matches!(term, Term::Var(_)) || term.whole_family().is_some())
        };
        let is_fresh = |name: &Term, term: &Term| context.is_fresh_if(name, term, &is_new);
        match (&atom.relation, &atom.terms[..]) {
            (Relation::Fresh, [name, term]) | (Relation::Lacks, [term, name]) => {
                is_fresh(name, term)
            }
            (Relation::Differ, [left, right]) => {
                context.clash(left, right) || context.is_name(right) && is_fresh(left, right)
            }
            (Relation::Distinct, [list]) => match (list.head(), list.children()) {
                (Some(Head::Each), [_, name]) => {
                    name.is_positional() && is_new(name) && context.is_name(name)
                }
                (Some(Head::List), names) => itertools::Itertools::array_combinations(names.iter())
                    .all(|[left, right]| context.is_name(right) && is_fresh(left, right)),
                _ => false,
            },
            _ => false,
        }
    }

    /// Tries some simple values for the first unknown of the task, and takes the task up again.
    pub(super) fn guess(&mut self, task: &Task, next: Next<'_, 'a, 't>) -> bool {
        let mut first = None;
        task.atom.any(&mut |term| {
            first = Some(term.clone()).filter(|it| self.is_unknown(it));
            first.is_some()
        });
        let (Some(unknown @ Term::Var(_)), true) = (first, self.guesses < MOST_GUESSES) else {
            return false;
        };
        let (context, grammar) = (&*self.context, &self.context.theory.grammar);
        let Some(class) = context.class_of(&unknown) else { return false };
        let info = grammar.signature.info(class);
        let old = context.free_variables().into_iter().rev().filter(|it| {
            matches!(it, Term::Var(_)) && !self.is_unknown(it) && context.fits(it, class)
        });
        let constants = info
            .productions
            .iter()
            .filter(|&&id| grammar.spec[id].form.slots.is_empty())
            .map(|&id| Head::Node(id).of([]));
        let maps = info.maps.iter().map(|it| Head::Empty(Some(it.0)).of([]));
        let others =
            [Term::numeral(0), Head::List.of([])].into_iter().filter(|it| context.fits(it, class));
        let values: Vec<Term> =
            maps.chain(others).chain(constants).chain(old.take(MOST_VARIABLES)).collect();
        values.iter().any(|value| {
            self.attempt(|search| {
                search.guesses += 1;
                search.unify(&unknown, value) && next(search, vec![task.clone()])
            })
        })
    }
}
