//! Substitution in open terms, forwards and backwards.
//!
//! `(e1 e2)[v/x]` is `e1' e2'` with a goal for each part. While a body is unknown its goal waits, and
//! a rule that is then picked for the result says what the body must be: `x`, or the same node.

use super::clause::Ask;
use super::generator::{Generator, Goal, Room};
use super::heap::{Head, Likeness, Term, Terms, View};
use crate::term::{Class, with_stack};

impl Generator<'_> {
    /// `entries` has each name and its replacement. Goals for the open parts go at `at`.
    pub(super) fn substitute(&mut self, body: Term, entries: &[Term], at: usize) -> Option<Term> {
        let (signature, children) = (&self.theory.signature, self.heap.copy_children(body));
        self.heap.visit().then_some(())?;
        let head = match self.heap.view(body) {
            View::Unknown(class) if self.may_mention(class, entries) => {
                let result = self.heap.unknown(Class::ANY);
                let arguments: Terms = [result, body].iter().chain(entries).copied().collect();
                self.insert(at, Ask::Substitute, &arguments, Room::new(0));
                // A name or a term of a `within` sort may become something else.
                let is_kept = !signature.info(class).productions.is_empty();
                return (!is_kept || self.heap.restrict(result, class)).then_some(result);
            }
            View::Known(Head::Name(..)) => {
                let entry =
                    entries.chunks(2).find(|it| self.heap.likeness(it[0], body) == Likeness::Same);
                return Some(entry.map_or(body, |entry| entry[1]));
            }
            View::Known(head) if !children.is_empty() => head,
            _ => return Some(body),
        };
        let mut changed = Terms::new();
        for (position, &child) in children.iter().enumerate() {
            let mut own = Terms::from_slice(entries);
            if let Head::Node(id) = head {
                let production = signature.production(id);
                let bindings = || production.bindings.iter();
                if production.slots[position].label || bindings().any(|it| it.binder == position) {
                    own.clear();
                }
                for binding in bindings().filter(|it| it.scope == position) {
                    let free =
                        own.chunks(2).filter(|it| !self.binds(children[binding.binder], it[0]));
                    own = free.flatten().copied().collect();
                }
            }
            let is_key = matches!(head, Head::Map(_)) && position % 2 == 0;
            let is_kept = own.is_empty() || is_key;
            changed.push(if is_kept {
                child
            } else {
                with_stack(|| self.substitute(child, &own, at))?
            });
        }
        Some(if changed == children { body } else { self.heap.node(head, &changed) })
    }

    fn binds(&self, binder: Term, name: Term) -> bool {
        self.heap.likeness(binder, name) == Likeness::Same
            || self.heap.visit()
                && self.heap.children(binder).iter().any(|&part| self.binds(part, name))
    }

    fn may_mention(&self, class: Class, entries: &[Term]) -> bool {
        let signature = &self.theory.signature;
        let class = signature.info(class).element.map_or(class, |sort| signature.class(sort));
        entries.iter().step_by(2).any(|&name| match self.heap.view(name) {
            View::Known(Head::Name(sort, _)) => signature.can_mention(class, signature.class(sort)),
            _ => true,
        })
    }

    /// Gives the unknown body its root: one of the names, or that of the result, or any.
    pub(super) fn unsubstitute(&mut self, goal: Goal, at: usize) -> bool {
        let arguments = self.heap.copy_children(goal.arguments);
        let (result, body) = (arguments[0], arguments[1]);
        self.agenda.insert(at, goal);
        let as_name = |it: &mut Self| it.pick_name(body, &arguments[2..]);
        let as_node = |it: &mut Self| match it.heap.view(result) {
            View::Known(head) => it.open_node(body, head, result),
            View::Unknown(_) => it.invent(body, 0),
        };
        match self.random.u8(..3) * u8::from(!self.repeats_names()) {
            0 => self.attempt(as_name) || self.attempt(as_node),
            _ => self.attempt(as_node) || self.attempt(as_name),
        }
    }

    fn pick_name(&mut self, body: Term, entries: &[Term]) -> bool {
        let name = self.random.choice(entries.chunks(2));
        name.is_some_and(|entry| self.heap.unify(body, entry[0]))
    }

    /// Makes `body` a node like `model`, with its labels and keys, and open elsewhere.
    fn open_node(&mut self, body: Term, head: Head, model: Term) -> bool {
        let signature = &self.theory.signature;
        let View::Unknown(class) = self.heap.view(body) else { return false };
        let mut children = self.heap.copy_children(model);
        for (at, child) in children.iter_mut().enumerate() {
            *child = match (head, signature.info(class).element) {
                (Head::Node(id), _) => self.unknown_in(signature.production(id).slots[at]),
                (Head::List, Some(element)) => self.unknown_of(element),
                _ => *child,
            };
        }
        let node = self.heap.node(head, &children);
        self.heap.unify(body, node)
    }

    /// If the subject of a goal is the result of a waiting substitution, it may be a replacement. A
    /// rule picked at random would seldom give just that.
    pub(super) fn try_replaced_name(&mut self, subject: Term, goal: Goal, at: usize) -> bool {
        let substitutions = self.agenda.iter().filter(|it| it.ask == Ask::Substitute);
        let mut waiting = substitutions.map(|it| self.heap.children(it.arguments));
        let found = waiting.find(|it| self.heap.follow(it[0]) == self.heap.follow(subject));
        let Some(arguments) = found.map(Terms::from_slice) else { return false };
        let is_open = !self.heap.is_known(arguments[1]);
        let chance = if goal.room.nodes <= 0 { 0.6 } else { 0.15 };
        is_open
            && self.random.f32() < chance
            && self.attempt(|it| {
                it.agenda.insert(at, goal);
                it.pick_name(arguments[1], &arguments[2..])
            })
    }
}
