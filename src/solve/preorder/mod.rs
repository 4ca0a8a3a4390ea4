//! Goals of a [preorder](crate::shortcuts::preorder), such as `S <: T`.
//!
//! While a side is unknown the goal waits, so a term is typed with unknowns and constraints on them.
//! With both roots known it is a subgoal, answered by a `walk` from one side to the other. What still
//! waits at the end is settled in `bounds`.

mod bounds;
mod monotone;
mod walk;

pub use bounds::Least;
pub(super) use walk::Successors;

use super::agenda::Task;
use super::{Effort, Flow, NEXT, Solver, Then};
use crate::bindings::{Constraint, Theories};
use crate::program::{Clause, Goal, RelationId};
use crate::shortcuts::preorder::{Entries, Preorder, Side, Subsumption};
use crate::term::{Head, Term, Terms};

/// A goal of a preorder.
#[derive(Clone)]
struct Related<'p> {
    order: &'p Preorder,
    arguments: Terms,
    /// How many its derivation may take: see `Effort::detours`.
    detours: u32,
}

impl Related<'_> {
    fn relation(&self) -> RelationId {
        RelationId(self.order.judgment.0)
    }

    fn side(&self, side: Side) -> Term {
        self.arguments[self.order.slot(side)]
    }

    fn with(&self, side: Side, term: Term) -> Self {
        let mut changed = self.clone();
        changed.arguments[self.order.slot(side)] = term;
        changed
    }

    fn contexts(&self) -> impl Iterator<Item = Term> {
        let slots = self.arguments.iter().enumerate();
        slots.filter(|it| self.order.is_context(it.0)).map(|it| *it.1)
    }

    fn shares_context(&self, other: &Self) -> bool {
        std::ptr::eq(self.order, other.order) && self.contexts().eq(other.contexts())
    }
}

impl<'p> Solver<'p> {
    /// Applies a rule at an unknown type, and then subsumption from there.
    pub(super) fn apply_and_subsume(
        &mut self,
        (clause, subsumption): (&'p Clause, &'p Subsumption),
        arguments: &[Term],
        then: Then<'_, 'p>,
    ) -> Flow {
        let (relation, slot) = (RelationId(subsumption.order.0), subsumption.slot);
        let Some(order) = &self.program[relation].preorder else { return NEXT };
        let (mark, mut own) = (self.bindings.mark(), Terms::from_slice(arguments));
        own[slot] = self.bindings.variable(order.class);
        // No head has this last argument, but a binder that the rule opens keeps clear of its names.
        own.push(arguments[slot]);
        let Some(frame) = self.enter(clause, &own) else { return NEXT };
        let mut step: Terms = subsumption.arguments.iter().map(|&at| arguments[at]).collect();
        step[order.slot(subsumption.from)] = own[slot];
        self.coverage.note(subsumption.rule, self.effort.mode);
        self.run(&clause.body.goals, frame, &mut |solver| {
            solver.post_related(relation, &step);
            // The rule's own unknowns are settled now, so that the step starts from a known type.
            while !solver.is_unfolding() && solver.take_a_newer_bound(mark, arguments) {}
            solver.wake(then)
        })
    }

    pub(super) fn relate(
        &mut self,
        relation: RelationId,
        arguments: &[Term],
        then: Then<'_, 'p>,
    ) -> Flow {
        self.post_related(relation, arguments);
        self.wake(then)
    }

    /// The same with one detour less.
    pub fn relate_frugally(
        &mut self,
        relation: RelationId,
        arguments: &[Term],
        then: Then<'_, 'p>,
    ) -> Flow {
        let effort = Effort { detours: self.effort.detours.saturating_sub(1), ..self.effort };
        self.with_effort(effort, |solver| solver.post_related(relation, arguments));
        self.wake(then)
    }

    fn post_related(&mut self, relation: RelationId, arguments: &[Term]) {
        let (arguments, detours) =
            (self.store.tuple(arguments), self.store.small(self.effort.detours as i32));
        self.post(Constraint::Related(relation.index()), arguments, detours);
    }

    /// Runs a `Goal::Related`.
    pub(super) fn run_related(&mut self, task: Task<'p>, then: Then<'_, 'p>) -> Flow {
        let Some(goal) = self.as_related(task) else { return NEXT };
        let sides @ [left, right] = Side::BOTH.map(|side| goal.side(side));
        if left == right {
            self.coverage.note(goal.order.reflexivity, self.effort.mode);
            return then(self);
        }
        let inputs = self.program[goal.relation()].inputs.iter().map(|&at| goal.arguments[at]);
        let in_context = self.unknowns_in_context(&goal);
        let mut unknowns =
            sides.into_iter().chain(inputs).chain(in_context).filter(|it| it.is_variable());
        if let Some(first) = unknowns.next() {
            return self.wait(task, [first, unknowns.next().unwrap_or(Term::NONE)], then);
        }
        if !goal.order.may_relate(self.store.tag(left), self.store.tag(right)) {
            NEXT
        } else if self.effort.defers {
            self.wait(task, [Term::NONE; 2], then)
        } else if self.is_unfolding() {
            self.park(task, then)
        } else {
            let effort = Effort { detours: goal.detours, ..self.effort };
            self.call_tabled((goal.relation(), effort), &goal.arguments, false, &mut |it| {
                it.wake(then)
            })
        }
    }

    /// Those that its goals wait for. A builder would make up ever more of them, to have them fit.
    fn unknowns_in_context(&self, goal: &Related) -> Terms {
        let builds = goal.order.has_builders();
        self.variables_in(&goal.contexts().filter(|_| builds).collect::<Terms>())
    }

    /// With what is known of its arguments filled in, and without the entries that cannot matter.
    fn as_related(&mut self, task: Task<'p>) -> Option<Related<'p>> {
        let Goal::Related(relation) = *task.goal else { return None };
        let order = self.program[relation].preorder.as_ref()?;
        let mut arguments = self.store.copy_children(self.follow(task.frame.variable(0)));
        arguments.iter_mut().for_each(|it| *it = self.resolve(*it));
        let detours = self.store.small_value(self.follow(task.frame.variable(1)))? as u32;
        Some(self.without_inert(Related { order, arguments, detours }))
    }

    fn without_inert(&mut self, mut goal: Related<'p>) -> Related<'p> {
        for inert in &goal.order.inert {
            goal.arguments[inert.slot] = self.dropping(&inert.entries, goal.arguments[inert.slot]);
        }
        goal
    }

    fn dropping(&mut self, entries: &Entries, context: Term) -> Term {
        match (entries, self.store.head_of(context)) {
            (&Entries::Nodes(id, rest), Some(Head::Node(own))) if own == id => {
                self.dropping(entries, self.store.child(context, rest))
            }
            (&Entries::Nodes(id, rest), Some(head @ Head::Node(own))) => {
                let spec = self.program.spec;
                let sort = spec[id].form.slots[rest].sort;
                let mut children = self.store.copy_children(context);
                let slots = spec[own].form.slots.iter().zip(&mut children);
                for (_, child) in slots.filter(|it| it.0.sort == sort && it.0.list.is_none()) {
                    *child = self.dropping(entries, *child);
                }
                self.store.make(head, &children)
            }
            (Entries::KeysOutside(classes), Some(head @ Head::Map(_))) => {
                let store = &self.store;
                let is_read = |key: Term| {
                    store.as_name(key).is_none() || classes.iter().any(|&it| store.admits(it, key))
                };
                let kept = store.children(context).chunks(2).filter(|entry| is_read(entry[0]));
                let kept: Terms = kept.flatten().copied().collect();
                self.store.make(head, &kept)
            }
            _ => context,
        }
    }
}
