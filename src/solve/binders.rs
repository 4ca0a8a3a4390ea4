//! Binders in unification: giving a rule names for those that it opens, and making two meet.

use itertools::Itertools;

use super::program::{BinderChoice, Constraint};
use super::run::Step;
use super::{Flow, Frame, Solver, Then};
use crate::term::{Flags, Head, Origin, Term, Terms, with_stack};

pub(super) enum Alignment {
    Aligned(Term, Term),
    Impossible,
    /// Both have unknown names, which may have to differ.
    UnknownNames([Term; 2]),
    /// A name would have to be renamed in a part that is unknown.
    UnknownScope([Term; 2]),
}

type BinderNames = Vec<(usize, Terms)>;

impl<'p> Solver<'p> {
    /// Whether the pattern's binders can simply be the term's. If those are unknown too, they could
    /// differ, which matters unless the pattern leaves the body open.
    pub(super) fn can_take_binders(&self, pattern: Term, term: Term, frame: Frame) -> bool {
        let unbound = |at: usize| {
            let child = Some(self.store.child(pattern, at)).filter(|child| child.is_parameter())?;
            Some(self.follow(frame.variable(child.position()))).filter(|it| it.is_variable())
        };
        let bindings = self.store.bindings(pattern);
        let each_can = bindings.iter().all(|binding| {
            let is_known = self.follow(self.store.child(term, binding.binder)).is_node();
            unbound(binding.binder).is_some()
                && (is_known || unbound(binding.scope).is_some_and(|body| !self.cell(body).exposed))
        });
        each_can
            && (bindings.len() < 2
                || bindings.iter().map(|it| it.binder).dedup().map(unbound).all_unique())
    }

    /// The term with binder names that a rule may take for its own: they differ, and none is free
    /// in it or around it.
    pub(super) fn open(&mut self, term: Term) -> Term {
        let (frame, arguments) = &self.surroundings;
        // The goal that set them may have been undone since.
        let is_live =
            |term: &Term| !term.is_variable() || (term.cell() as usize) < self.cells.len();
        let around = || {
            let terms = frame.variables().chain(arguments.iter().copied()).chain([term]);
            terms.filter(is_live).map(|it| self.follow(it))
        };
        let mut taken = around().fold(0, |bits, value| bits | self.store.name_bits(value));
        let mut slots = self.store.bindings(term).iter().map(|binding| binding.binder).dedup();
        let are_apart = slots.all(|slot| {
            self.store.binders(self.follow(self.store.child(term, slot))).into_iter().all(|name| {
                let bit = self.store.name_bits(self.follow(name));
                taken ^= bit;
                taken & bit == bit
            })
        });
        if are_apart || self.program.settings.literal_names {
            return term;
        }
        let around: Vec<Term> = around().filter(|value| value.is_node()).collect();
        match self.ground(term) {
            Ok(term) => self.store.rename_apart(term, |store, name| {
                around.iter().any(|&value| store.occurs_free(name, value))
            }),
            Err(_) => term,
        }
    }

    /// Renames the binders of one of two nodes of a production, so that their children can meet.
    pub(super) fn align_binders(&mut self, left: Term, right: Term) -> Alignment {
        let (left_names, right_names) = match (self.binder_names(left), self.binder_names(right)) {
            (Some(left_names), Some(right_names)) => (left_names, right_names),
            (Some(_), None) => return self.align_with_unknown(left, right),
            (None, Some(_)) => return self.align_with_unknown(right, left),
            (None, None)
                if self.is_open_beside(left, right) || self.is_open_beside(right, left) =>
            {
                return Alignment::Aligned(left, right);
            }
            (None, None) => {
                let pairs = self.store.bindings(left).iter().map(|binding| {
                    [left, right].map(|side| self.follow(self.store.child(side, binding.binder)))
                });
                let differ = |[left, right]: &[Term; 2]| {
                    left != right && left.is_variable() && right.is_variable()
                };
                return { pairs }
                    .find(differ)
                    .map_or(Alignment::Aligned(left, right), Alignment::UnknownNames);
            }
        };
        if left_names == right_names {
            return Alignment::Aligned(left, right);
        }
        match (self.ground(left), self.ground(right)) {
            (_, Ok(right)) => self.align_to(right, &left_names, left),
            (Ok(left), _) => self.align_to(left, &right_names, right),
            (Err(first), Err(second)) => Alignment::UnknownScope([first, second]),
        }
    }

    /// Whether the node's scopes are unknowns of its own, so that it can take the other's binders.
    fn is_open_beside(&self, node: Term, other: Term) -> bool {
        let shared = self.variables_in(&[other]);
        let slots = self.store.bindings(node).iter().flat_map(|it| [it.binder, it.scope]).unique();
        let mut parts = slots.map(|at| self.follow(self.store.child(node, at)));
        parts.clone().all_unique() && parts.all(|it| it.is_variable() && !shared.contains(&it))
    }

    /// `other` has some binders that are unknown. It may repeat one, or have others that are known.
    fn align_with_unknown(&mut self, known: Term, other: Term) -> Alignment {
        let known = self.open(known);
        let Some(own) = self.binder_names(known) else { return Alignment::Impossible };
        let mut asked = BinderNames::new();
        for (slot, _) in &own {
            let binders = self.store.binders(self.follow(self.store.child(other, *slot)));
            asked.push((*slot, binders.into_iter().map(|it| self.follow(it)).collect()));
        }
        let fixed: Terms =
            asked.iter().flat_map(|it| it.1.clone()).filter(|it| it.is_node()).collect();
        let (mut wanted, mut chosen) = (own.clone(), Vec::<(Term, Terms)>::new());
        for ((_, names), (_, asked)) in wanted.iter_mut().zip(&asked) {
            let is_whole_list = |it: &Term| {
                it.is_variable() && self.store.signature.info(self.class_of(*it)).element.is_some()
            };
            let width = if asked.iter().any(is_whole_list) { names.len() } else { 1 };
            if names.len() != width * asked.len() {
                return Alignment::Impossible;
            }
            for (names, &asked) in names.chunks_mut(width.max(1)).zip(asked) {
                match chosen.iter().find(|it| it.0 == asked) {
                    Some((_, earlier)) if earlier.len() != width => return Alignment::Impossible,
                    Some((_, earlier)) => names.copy_from_slice(earlier),
                    None if asked.is_node() => names[0] = asked,
                    None => {
                        for name in names.iter_mut().filter(|name| fixed.contains(name)) {
                            let Some(old) = self.store.as_name(*name) else { continue };
                            *name =
                                self.store.unused_name(old.sort(), Origin::Fresh, |store, it| {
                                    let is_used = own.iter().any(|slot| slot.1.contains(&it))
                                        || chosen.iter().any(|earlier| earlier.1.contains(&it));
                                    is_used || fixed.contains(&it) || store.occurs_free(it, known)
                                });
                        }
                        chosen.push((asked, Terms::from_slice(names)));
                    }
                }
            }
        }
        if wanted == own {
            return Alignment::Aligned(known, other);
        }
        match self.ground(known) {
            Ok(known) => self.align_to(known, &wanted, other),
            Err(unknown) => Alignment::UnknownScope([unknown, Term::NONE]),
        }
    }

    /// For each binder slot its names, if all are known.
    fn binder_names(&mut self, term: Term) -> Option<BinderNames> {
        let slots: Vec<usize> =
            self.store.bindings(term).iter().map(|it| it.binder).dedup().collect();
        let mut names = |slot: usize| {
            let binders = self.ground(self.store.child(term, slot)).ok()?;
            Some((slot, self.store.binders(binders)))
        };
        slots.into_iter().map(&mut names).collect()
    }

    fn align_to(&mut self, ground: Term, names: &[(usize, Terms)], other: Term) -> Alignment {
        let own = self.store.binders_by_slot(ground);
        let is_possible = own.iter().map(|it| it.1.len()).eq(names.iter().map(|it| it.1.len()))
            && !self.store.has(ground, Flags::SKOLEM)
            && self.store.can_rebind(ground, names);
        match is_possible {
            true => Alignment::Aligned(self.store.rebind(ground, names), other),
            false => Alignment::Impossible,
        }
    }

    /// Unifies two nodes with binders, once enough of them is known to rename one.
    pub(super) fn unify_renamed(&mut self, left: Term, right: Term, frame: Frame) -> Step {
        let (left, right) = (self.build(left, frame), self.build(right, frame));
        match self.align_binders(left, right) {
            Alignment::Aligned(left, right) => Step::holds_if(self.unify_roots(left, right, 0)),
            Alignment::Impossible => Step::Fails,
            Alignment::UnknownNames(watch) | Alignment::UnknownScope(watch) => Step::Waits(watch),
        }
    }

    /// The children that no renaming of the binders can change need not wait for one.
    pub(super) fn unify_outside_binders(&mut self, left: Term, right: Term) -> bool {
        (0..self.store.arity(left)).all(|at| {
            self.store.bindings(left).iter().any(|it| it.binder == at || it.scope == at)
                || self.unify(self.store.child(left, at), self.store.child(right, at))
        })
    }

    /// Holds if none of the `names` is free in the term. What is unknown gets a constraint of its own.
    pub(super) fn apart(&mut self, names: Term, term: Term, frame: Frame) -> Step {
        let (names, term) = (self.build(names, frame), self.build(term, frame));
        let (names, term) = (self.resolve(names), self.resolve(term));
        if self.store.head_of(names) == Some(Head::List) {
            for name in self.store.copy_children(names) {
                self.post(Constraint::Apart.number(), name, term);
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
    fn can_mention(&self, unknown: Term, name: Term) -> bool {
        let class = match self.store.head_of(unknown) {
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
                self.post(Constraint::Apart.number(), name, term);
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
    pub(super) fn take_binder(&mut self, choice: &BinderChoice, frame: Frame) -> Step {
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
        names.retain(|&it| it != own && self.store.tag(it) == self.store.tag(own));
        names
    }

    pub(super) fn each_binder(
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
