//! `e is v`: whether a term is of a sort, where its root alone does not tell.

use crate::bindings::{Frame, Theories, fits_after_all};
use crate::solve::Solver;
use crate::solve::run::Step;
use crate::spec::{Entry, Item, Pattern, Scope, SortId, SortKind};
use crate::term::{Flags, Head, SlotInfo, Term, with_stack};

/// The questions that the current one is part of.
type Assumed = Vec<(Term, SortId)>;

#[derive(Clone, Copy, PartialEq)]
enum Membership {
    Yes,
    No,
    DependsOn(Term),
    Opaque,
}

impl Membership {
    fn from(known: bool) -> Self {
        if known { Membership::Yes } else { Membership::No }
    }

    fn and(self, other: impl FnOnce() -> Self) -> Self {
        Self::combine(Membership::No, std::iter::once(self).chain(std::iter::once_with(other)))
    }

    fn or(self, other: impl FnOnce() -> Self) -> Self {
        Self::combine(Membership::Yes, std::iter::once(self).chain(std::iter::once_with(other)))
    }

    /// Kleene's `and` (where `decisive` is `No`) or `or` (where it is `Yes`).
    fn combine(decisive: Membership, parts: impl Iterator<Item = Membership>) -> Membership {
        let neutral = Membership::from(decisive == Membership::No);
        let mut result = neutral;
        for part in parts {
            if part == decisive {
                return part;
            }
            if result == neutral {
                result = part;
            }
        }
        result
    }
}

impl Solver<'_> {
    pub(in crate::solve) fn sort_test(
        &mut self,
        term: Term,
        sort: SortId,
        negated: bool,
        frame: Frame,
    ) -> Step {
        let term = self.build(term, frame);
        match self.membership(term, sort, &mut Vec::new()) {
            Membership::DependsOn(variable) => Step::waits_for(variable),
            Membership::Opaque => Step::Fails,
            known => Step::holds_if((known == Membership::Yes) != negated),
        }
    }

    /// Whether some term that equals this one passes the test of its root.
    fn in_some_form(
        &mut self,
        term: Term,
        mut test: impl FnMut(&mut Self, Term) -> Membership,
    ) -> Membership {
        let term = self.follow(term);
        if !term.is_node() || !self.store.is_equational(term) {
            return test(self, term);
        }
        match self.forms(term) {
            Ok(forms) => {
                Membership::combine(Membership::Yes, forms.into_iter().map(|it| test(self, it)))
            }
            Err(_) if test(self, term) == Membership::Yes => Membership::Yes,
            Err(unknown) => Membership::DependsOn(unknown),
        }
    }

    /// Whether the grammar allows a finite ground term in the slot, `within` sorts included.
    pub fn is_allowed_in(&mut self, term: Term, slot: SlotInfo) -> bool {
        let (signature, head) = (&self.program.store.signature, self.store.head(term));
        let plain = |sort| SlotInfo { sort, list: false, label: false };
        let own = |at: usize| match head {
            Head::Node(id) => Some(signature.production(id).slots[at]),
            Head::Map(sort) => {
                let (_, key, value) = signature.of_sort(sort).maps[0];
                Some(plain([key, value][at % 2]))
            }
            Head::Set => signature.widest_sets(signature.class(slot.sort)).next().map(plain),
            _ => slot.list.then_some(plain(slot.sort)),
        };
        let mut children = self.store.copy_children(term).into_iter().enumerate();
        (if slot.list { head == Head::List } else { self.is_surely_of(term, slot.sort) })
            && children.all(|(at, child)| {
                own(at).is_some_and(|slot| with_stack(|| self.is_allowed_in(child, slot)))
            })
    }

    pub(in crate::solve) fn is_surely_of(&mut self, term: Term, sort: SortId) -> bool {
        self.membership(term, sort, &mut Vec::new()) == Membership::Yes
    }

    fn membership(&mut self, term: Term, id: SortId, assumed: &mut Assumed) -> Membership {
        self.in_some_form(term, |solver, form| solver.root_membership(form, id, assumed))
    }

    fn root_membership(&mut self, term: Term, id: SortId, assumed: &mut Assumed) -> Membership {
        let term = self.follow(term);
        let signature = &self.store.signature;
        let (class, refined) = (signature.class(id), signature.sort(id).refined);
        let unknown = match self.store.head_of(term) {
            None => Some((self.class_of(term), Membership::DependsOn(term))),
            Some(Head::Skolem { class, .. }) => Some((class, Membership::Opaque)),
            Some(_) => None,
        };
        if let Some((own, open)) = unknown {
            return match signature.meet(class, own) {
                None => Membership::No,
                Some(_) if !refined && signature.includes(class, own) => Membership::Yes,
                Some(_) => open,
            };
        }
        if !self.store.admits(class, term) && !fits_after_all(self, class, term) {
            return Membership::No;
        }
        if !refined {
            return Membership::Yes;
        }
        // Only an infinite term is of a sort because it is; an equation may lead back here too.
        if assumed.contains(&(term, id)) {
            return Membership::from(self.store.has(term, Flags::REC | Flags::VARIABLE));
        }
        assumed.push((term, id));
        let term = self.store.unfold(term);
        let membership = with_stack(|| match &self.program.spec[id].kind {
            SortKind::Syntax { productions, includes } => match self.store.head(term) {
                Head::Node(own) if productions.contains(&own) => Membership::Yes,
                _ => Membership::combine(
                    Membership::Yes,
                    includes.iter().map(|&included| self.membership(term, included, assumed)),
                ),
            },
            SortKind::Subset { shapes, scope, .. } => Membership::combine(
                Membership::Yes,
                shapes.iter().map(|shape| self.fits(term, shape, scope, assumed)),
            ),
            SortKind::Set { element } => Membership::combine(
                Membership::No,
                self.store
                    .copy_children(term)
                    .into_iter()
                    .map(|it| self.membership(it, *element, assumed)),
            ),
            _ => Membership::Yes,
        });
        assumed.pop();
        membership
    }

    fn fits(
        &mut self,
        term: Term,
        shape: &Pattern,
        scope: &Scope,
        assumed: &mut Assumed,
    ) -> Membership {
        match shape {
            Pattern::Meta(id) | Pattern::Element(id, _) => {
                let sort = scope[*id].kind.sort();
                sort.map_or(Membership::Yes, |sort| self.membership(term, sort, assumed))
            }
            Pattern::Wildcard(sort) => self.membership(term, *sort, assumed),
            Pattern::AnyList(_) => Membership::Yes,
            _ => {
                let term = self.store.unfold(self.follow(term));
                self.in_some_form(term, |solver, form| {
                    solver.root_fits(form, shape, scope, assumed)
                })
            }
        }
    }

    fn root_fits(
        &mut self,
        term: Term,
        shape: &Pattern,
        scope: &Scope,
        assumed: &mut Assumed,
    ) -> Membership {
        let Some(head) = self.store.head_of(term) else { return Membership::DependsOn(term) };
        let children = self.store.copy_children(term);
        match (shape, head) {
            (_, Head::Skolem { .. }) => Membership::Opaque,
            (Pattern::Node(id, parts), _) if head == Head::Node(*id) => Membership::combine(
                Membership::No,
                children
                    .iter()
                    .zip(parts)
                    .map(|(&child, part)| self.fits(child, part, scope, assumed)),
            ),
            (Pattern::List(items), Head::List) => self.list_fits(&children, items, scope, assumed),
            (Pattern::Map(sort, items), _) if head == Head::Map(*sort) => self.entries_fit(
                &self.store.entries(term),
                &items.iter().collect::<Vec<_>>(),
                scope,
                assumed,
            ),
            (Pattern::Node(..) | Pattern::List(_) | Pattern::Map(..), _) => Membership::No,
            // An equation may yet make an open term equal to the constant.
            _ if self.store.signature.has_equations && self.ground(term).is_err() => {
                Membership::DependsOn(self.variables_in(&[term])[0])
            }
            _ => {
                let (literal, term) = (self.store.concrete(shape), self.resolve(term));
                Membership::from(literal.is_some_and(|literal| self.same(literal, term)))
            }
        }
    }

    /// A range takes any number of elements.
    fn list_fits(
        &mut self,
        elements: &[Term],
        items: &[Item<Pattern>],
        scope: &Scope,
        assumed: &mut Assumed,
    ) -> Membership {
        let Some((item, later)) = items.split_first() else {
            return Membership::from(elements.is_empty());
        };
        let is_range = matches!(item, Item::Range { .. });
        let (mut so_far, mut found) = (Membership::Yes, Membership::No);
        for taken in 0..=elements.len().min(if is_range { usize::MAX } else { 1 }) {
            if let Some(&last) = elements[..taken].last() {
                so_far = so_far.and(|| self.fits(last, item.element(), scope, assumed));
            }
            if is_range || taken == 1 {
                found = found.or(|| {
                    so_far.and(|| self.list_fits(&elements[taken..], later, scope, assumed))
                });
            }
        }
        found
    }

    /// Each single item takes one of the entries, and the ranges take the others.
    fn entries_fit(
        &mut self,
        entries: &[(Term, Term)],
        items: &[&Item<Entry>],
        scope: &Scope,
        assumed: &mut Assumed,
    ) -> Membership {
        let Some((&(key, value), others)) = entries.split_first() else {
            return Membership::from(items.iter().all(|item| matches!(item, Item::Range { .. })));
        };
        let choices = items.iter().enumerate().map(|(at, item)| {
            let mut left = items.to_vec();
            if let Item::One(_) = item {
                left.remove(at);
            }
            (self.fits(key, &item.element().key, scope, assumed))
                .and(|| self.fits(value, &item.element().value, scope, assumed))
                .and(|| with_stack(|| self.entries_fit(others, &left, scope, assumed)))
        });
        Membership::combine(Membership::Yes, choices)
    }
}
