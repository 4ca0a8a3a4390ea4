//! Goals about binders: two that must be renamed to meet, names that stay apart, and the choice of one.

use crate::bindings::{Alignment, Constraint, Frame, Theories, align_binders, unify_literally};
use crate::program::BinderChoice;
use crate::solve::run::Step;
use crate::solve::{Flow, Solver, Then};
use crate::term::{Flags, Head, Term, with_stack};

impl<'p> Solver<'p> {
    /// Unifies two nodes with binders, once enough of them is known to rename one.
    pub(in crate::solve) fn unify_renamed(
        &mut self,
        left: Term,
        right: Term,
        frame: Frame,
    ) -> Step {
        let (left, right) = (self.build(left, frame), self.build(right, frame));
        match align_binders(self, left, right) {
            Alignment::Aligned(left, right) => Step::holds_if(unify_literally(self, left, right)),
            Alignment::Impossible => Step::Fails,
            Alignment::UnknownNames(watch) | Alignment::UnknownScope(watch) => Step::Waits(watch),
        }
    }

    /// Holds if none of the `names` is free in the term. What is unknown gets a constraint of its own.
    pub(in crate::solve) fn apart(&mut self, names: Term, term: Term, frame: Frame) -> Step {
        let (names, term) = (self.build(names, frame), self.build(term, frame));
        let (names, term) = (self.resolve(names), self.resolve(term));
        if let Some(Head::List | Head::Set) = self.store.head_of(names) {
            for name in self.store.copy_children(names) {
                self.post(Constraint::Apart, name, term);
            }
            return Step::Holds;
        }
        match self.store.as_name(names) {
            None if names.is_variable() => Step::waits_for(names),
            None => Step::Fails,
            Some(_) if term.is_variable() && self.can_mention(term, names) => Step::waits_for(term),
            Some(_) => Step::holds_if(
                !self.store.occurs_free(names, term) && self.keep_unknowns_apart(names, term),
            ),
        }
    }

    /// Whether an unknown, or a skolem, could have the name in it.
    pub(super) fn can_mention(&self, unknown: Term, name: Term) -> bool {
        let class = match self.store.head_of(unknown) {
            Some(Head::Skolem { .. }) if self.is_unseen(name) => return false,
            Some(Head::Skolem { class, .. }) => class,
            _ => self.class_of(unknown),
        };
        let signature = &self.store.signature;
        self.store
            .as_name(name)
            .is_some_and(|it| signature.can_mention(class, signature.class(it.sort())))
    }

    fn keep_unknowns_apart(&mut self, name: Term, term: Term) -> bool {
        match self.store.head_of(term) {
            _ if !self.store.has(term, Flags::VARIABLE | Flags::SKOLEM) => true,
            None if self.can_mention(term, name) => {
                self.post(Constraint::Apart, name, term);
                true
            }
            None | Some(Head::Skolem { .. }) => !self.can_mention(term, name),
            Some(_) => (0..self.store.arity(term)).all(|at| {
                self.store.is_binder_slot(term, at)
                    || self.store.bound_in(term, at).contains(&name)
                    || with_stack(|| self.keep_unknowns_apart(name, self.store.child(term, at)))
            }),
        }
    }

    /// Gives a binder the name that the matched term has, if no other is to be tried.
    pub(in crate::solve) fn take_binder(&mut self, choice: &BinderChoice, frame: Frame) -> Step {
        if !self.binder_candidates(choice, frame).is_empty() {
            return Step::Branches;
        }
        let [name, own] = [choice.name, choice.own].map(|it| self.build(it, frame));
        Step::holds_if(name.is_node() || own.is_variable() || self.unify(name, own))
    }

    /// The names, besides its own, that a binder of the conclusion could be.
    fn binder_candidates(&mut self, choice: &BinderChoice, frame: Frame) -> Vec<Term> {
        let [name, own] = [choice.name, choice.own].map(|it| self.build(it, frame));
        if name.is_node() || own.is_variable() || self.is_unfolding() {
            return Vec::new();
        }
        let among = self.build_all(&choice.among, frame);
        let mut names = self.names_around(among.into_iter());
        let is_fixed =
            |it: Term| self.given.known_names().contains(&it) || self.may_be_in_partial(it);
        names.retain(|&it| it != own && self.store.tag(it) == self.store.tag(own));
        names.retain(|&it| !choice.is_opened || !is_fixed(it));
        for term in self.build_all(&choice.apart, frame) {
            let term = self.resolve(term);
            names.retain(|&it| !self.store.occurs_free(it, term));
        }
        names
    }

    pub(in crate::solve) fn each_binder(
        &mut self,
        choice: &BinderChoice,
        frame: Frame,
        then: Then<'_, 'p>,
    ) -> Flow {
        let [name, own] = [choice.name, choice.own].map(|it| self.build(it, frame));
        let others = self.binder_candidates(choice, frame);
        std::iter::once(own).chain(others).try_for_each(|it| self.try_equal(name, it, then))
    }
}
