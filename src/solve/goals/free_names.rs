//! `ftv(t)`, and `ftv(t) ∖ ftv(u)` as one goal.
//!
//! In the second, an unknown that stands in both adds nothing to the result. One that stands in `u`
//! alone matters only to the names of `t`, and can be kept apart from them without being guessed.
//! So a `let` is given its most general type however large the types in its context turn out.

use crate::bindings::{Constraint, Frame, Theories};
use crate::program::FreeNames;
use crate::solve::run::Step;
use crate::solve::{Flow, NEXT, Solver, Then};
use crate::spec::SortId;
use crate::term::{Flags, Head, Origin, Term, Terms, with_stack};

/// The variables and skolems of a term that could have a name of some sort in them.
#[derive(Default)]
struct Unknowns {
    all: Terms,
    /// Those that stand somewhere under no binder of that sort.
    exposed: Terms,
    /// Those that may be such binders themselves.
    binders: Terms,
}

/// What the result still depends on.
enum Lack {
    Nothing(Terms),
    Unknown(Term),
    /// These unknowns, which the term alone has.
    Own(Terms),
    /// Whether these names of the term are in those unknowns of the other.
    Overlap(Terms, Terms),
}

impl<'p> Solver<'p> {
    fn add_unknowns(
        &self,
        term: Term,
        sort: SortId,
        [is_exposed, is_binder]: [bool; 2],
        found: &mut Unknowns,
    ) {
        let (store, signature) = (&self.store, &self.store.signature);
        let class = match store.head_of(term) {
            _ if !store.has(term, Flags::VARIABLE | Flags::SKOLEM) => return,
            None => self.class_of(term),
            Some(Head::Skolem { class, .. }) => class,
            Some(_) => {
                let may_bind = |slot: usize| {
                    let mut unknowns = Unknowns::default();
                    self.add_unknowns(store.child(term, slot), sort, [false; 2], &mut unknowns);
                    !unknowns.all.is_empty()
                        || !store.free_names_of(store.child(term, slot), |it| it == sort).is_empty()
                };
                let bindings =
                    || store.scopes(term).iter().filter(|it| it.names.is_none_or(|it| it == sort));
                for (at, &child) in store.children(term).iter().enumerate() {
                    let is_exposed = is_exposed
                        && !bindings()
                            .any(|it| (it.scope == at || it.binder == at) && may_bind(it.binder));
                    let is_binder = is_binder || bindings().any(|it| it.binder == at);
                    with_stack(|| self.add_unknowns(child, sort, [is_exposed, is_binder], found));
                }
                return;
            }
        };
        if signature.can_mention(class, signature.class(sort)) {
            found.all.extend((!found.all.contains(&term)).then_some(term));
            found.exposed.extend(is_exposed.then_some(term));
            found.binders.extend(is_binder.then_some(term));
        }
    }

    fn lack(&mut self, goal: &FreeNames, frame: Frame) -> Lack {
        let [(mut names, own), (taken, mut other)] = [goal.term, goal.except].map(|pattern| {
            let (term, mut unknowns) = (self.build(pattern, frame), Unknowns::default());
            let term = self.ground(term).unwrap_or_else(|_| self.resolve(term));
            self.add_unknowns(term, goal.sort, [true, false], &mut unknowns);
            (self.store.free_names_of(term, |it| it == goal.sort), unknowns)
        });
        let alone: Terms =
            own.all.iter().copied().filter(|it| !other.exposed.contains(it)).collect();
        if let Some(&unknown) = alone.first().or(own.binders.first()) {
            let generalises = !self.store.is_set(goal.except)
                && alone.iter().all(|it| it.is_variable() && !other.all.contains(it));
            return if generalises && own.binders.is_empty() {
                Lack::Own(alone)
            } else {
                Lack::Unknown(unknown)
            };
        }
        if let Some(&binder) = other.binders.first().filter(|_| !names.is_empty()) {
            return Lack::Unknown(binder);
        }
        names.retain(|name| !taken.contains(name));
        other.all.retain(|unknown| names.iter().any(|&name| self.can_mention(*unknown, name)));
        if names.is_empty() || other.all.is_empty() {
            Lack::Nothing(names)
        } else {
            Lack::Overlap(names, other.all)
        }
    }

    pub(in crate::solve) fn free_names(&mut self, goal: &FreeNames, frame: Frame) -> Step {
        match self.lack(goal, frame) {
            Lack::Nothing(names) => self.is_set_of(goal.result, &names, frame),
            Lack::Unknown(unknown) if unknown.is_variable() => Step::waits_for(unknown),
            Lack::Own(unknowns) | Lack::Overlap(_, unknowns)
                if unknowns.iter().all(|it| it.is_variable()) =>
            {
                Step::waits_for(unknowns[0])
            }
            Lack::Unknown(_) | Lack::Own(_) | Lack::Overlap(..) => Step::Fails,
        }
    }

    /// Settles the goal, which waits at `at`: first with the names in none of the unknowns, and then
    /// with some in the first, in the second, and so on.
    pub(in crate::solve) fn force_free_names(
        &mut self,
        at: usize,
        goal: &FreeNames,
        then: Then<'_, 'p>,
    ) -> Flow {
        let frame = self.agenda[at].frame;
        let (names, unknowns) = match self.lack(goal, frame) {
            Lack::Overlap(names, unknowns) if unknowns.iter().all(|it| it.is_variable()) => {
                (names, unknowns)
            }
            Lack::Unknown(unknown) if unknown.is_variable() => return self.guess(unknown, then),
            Lack::Own(unknowns) => return self.name_unknowns(&unknowns, goal.sort, then),
            Lack::Nothing(names) => (names, Terms::new()),
            Lack::Unknown(_) | Lack::Overlap(..) => return NEXT,
        };
        let set = self.store.set(&names);
        self.attempt(|solver| {
            solver.agenda.retire(at);
            unknowns.iter().for_each(|&it| solver.post(Constraint::Apart, set, it));
            let result = solver.build(goal.result, frame);
            solver.try_equal(result, set, then)
        })?;
        let is_made_up = |&it: &Term| {
            self.store
                .as_name(it)
                .is_some_and(|it| matches!(it.origin, Origin::Guessed | Origin::Unseen))
        };
        if !unknowns.is_empty() && names.iter().all(is_made_up) {
            return self.specialising(|solver| solver.each_overlap(&names, &unknowns, then));
        }
        self.each_overlap(&names, &unknowns, then)
    }

    fn each_overlap(&mut self, names: &[Term], unknowns: &[Term], then: Then<'_, 'p>) -> Flow {
        let set = self.store.set(names);
        (0..unknowns.len()).try_for_each(|first| {
            self.attempt(|solver| {
                unknowns[..first].iter().for_each(|&it| solver.post(Constraint::Apart, set, it));
                solver.guess(unknowns[first], &mut |solver| {
                    let value = solver.resolve(unknowns[first]);
                    let may_have = solver.store.has(value, Flags::VARIABLE)
                        || names.iter().any(|&it| solver.store.occurs_free(it, value));
                    if may_have { then(solver) } else { NEXT }
                })
            })
        })
    }
}
