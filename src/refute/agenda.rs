//! Which goal is next. Those that need no choice go first, so that a bad choice fails at once.

use super::clause::Ask;
use super::generator::{Generator, Goal, Room};
use super::heap::{Head, Likeness, Term, View};
use super::theory::Role;
use crate::term::with_stack;

const STEPS_PER_FAILURE: u64 = 3;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Urgency {
    /// It takes no choice.
    Now,
    /// It chooses among what is there.
    Soon,
    /// It makes something up.
    InTurn,
    /// It makes up what other goals may yet determine.
    Later,
    /// It is a test, which makes up its operands if nothing else has.
    Last,
}

impl Generator<'_> {
    /// Meets every goal, and leaves no unknown in the roots. On failure the caller undoes it.
    pub(super) fn solve(&mut self) -> bool {
        while self.steps < self.last_step {
            self.steps += 1;
            self.heap.refuel();
            let Some((at, urgency)) = self.most_urgent() else {
                let Some(unknown) = self.heap.first_unknown(self.roots) else { return true };
                if self.invent(unknown, 0) {
                    continue;
                }
                return false;
            };
            let goal = self.agenda.remove(at);
            if urgency != Urgency::Now {
                return self.choose(goal, at);
            }
            if !self.meet(goal, at) {
                return false;
            }
        }
        false
    }

    /// Takes a step, and solves the rest. If that fails, all is as before.
    pub(super) fn attempt(&mut self, step: impl FnOnce(&mut Self) -> bool) -> bool {
        if self.steps >= self.last_step {
            return false;
        }
        self.steps += 1;
        self.heap.refuel();
        let (mark, saved) = (self.heap.mark(), self.saved.len());
        self.saved.extend_from_slice(&self.agenda);
        if step(self) && with_stack(|| self.solve()) {
            return true;
        }
        self.heap.undo(mark);
        // A search that keeps failing has gone wrong long before, where it will not come back to.
        self.last_step =
            self.last_step.saturating_sub(if self.is_checking { 0 } else { STEPS_PER_FAILURE });
        self.agenda.clear();
        self.agenda.extend(self.saved.drain(saved..));
        false
    }

    pub(super) fn insert(&mut self, at: usize, ask: Ask, arguments: &[Term], room: Room) {
        let arguments = self.heap.node(Head::Tuple, arguments);
        self.agenda.insert(at, Goal { ask, arguments, room });
    }

    fn most_urgent(&self) -> Option<(usize, Urgency)> {
        let mut best: Option<(usize, Urgency)> = None;
        for (at, goal) in self.agenda.iter().enumerate() {
            let urgency = self.urgency(goal);
            if urgency == Urgency::Now {
                return Some((at, urgency));
            }
            if best.is_none_or(|(_, other)| urgency < other) {
                best = Some((at, urgency));
            }
        }
        best
    }

    fn urgency(&self, goal: &Goal) -> Urgency {
        let arguments = self.heap.children(goal.arguments);
        let known = |at: usize| self.heap.is_known(arguments[at]);
        let now_or = |is_ready: bool, otherwise| if is_ready { Urgency::Now } else { otherwise };
        match goal.ask {
            Ask::Call(id) => {
                let relation = self.theory.relation(id);
                match relation.role {
                    Role::Evaluation => Urgency::InTurn,
                    Role::Structural if self.has_subject(relation, arguments) => Urgency::Soon,
                    Role::Structural => Urgency::InTurn,
                    Role::Auxiliary if relation.operands.iter().any(|&at| known(at)) => {
                        Urgency::Soon
                    }
                    Role::Auxiliary => Urgency::Later,
                    Role::Sort => now_or(known(0), Urgency::Later),
                }
            }
            Ask::Equal | Ask::Binder | Ask::Fresh => Urgency::Now,
            Ask::Differ => {
                let likeness = self.heap.likeness(arguments[0], arguments[1]);
                now_or(!matches!(likeness, Likeness::DependsOn(_)), Urgency::Last)
            }
            Ask::Lookup if known(0) => Urgency::Soon,
            Ask::Lookup => Urgency::InTurn,
            Ask::Absent => now_or(known(0) && known(1), Urgency::Last),
            Ask::Update => now_or(known(1) && known(2), Urgency::InTurn),
            Ask::Join { .. } => now_or(known(1) && known(2), Urgency::InTurn),
            Ask::SameDomain => now_or(known(0) || known(1), Urgency::InTurn),
            Ask::Subset => now_or(known(0) && known(1), Urgency::Later),
            Ask::EachKey(_) => now_or(known(0), Urgency::InTurn),
            Ask::Substitute if !(2..arguments.len()).step_by(2).all(known) => Urgency::InTurn,
            Ask::Substitute => {
                now_or(known(1), if known(0) { Urgency::Soon } else { Urgency::Last })
            }
            Ask::Where => now_or(self.is_decidable(arguments[0]), Urgency::Last),
            Ask::Outside(_) => now_or(known(0), Urgency::Last),
        }
    }

    /// One step of a goal that takes no choice. What it leaves to do goes in its place, `at`.
    fn meet(&mut self, goal: Goal, at: usize) -> bool {
        match (goal.ask, &self.heap.copy_children(goal.arguments)[..]) {
            (Ask::Call(sort), &[term]) => self.descend(sort, term, at),
            (Ask::Equal, &[left, right]) => self.heap.unify(left, right),
            (Ask::Differ, &[left, right]) => self.heap.likeness(left, right) == Likeness::Apart,
            (Ask::Binder, &[names]) => self.name_binder(names),
            (Ask::Fresh, &[name]) => self.name_afresh(name),
            (Ask::Absent, &[map, key]) => self.heap.position(map, key).is_none(),
            (Ask::Update, &[result, map, key, value]) => self.update(result, map, key, value),
            (Ask::Join { disjoint }, arguments) => self.join(arguments, disjoint),
            (Ask::SameDomain, &[left, right]) => self.same_domain(left, right),
            (Ask::Subset, &[smaller, larger]) => self.subset(smaller, larger),
            (Ask::EachKey(body), [map, shared @ ..]) => self.each_key(body, *map, shared, at),
            (Ask::Substitute, [result, body, entries @ ..]) => {
                self.substitute(*body, entries, at).is_some_and(|it| self.heap.unify(*result, it))
            }
            (Ask::Where, &[formula]) => self.decide(formula),
            (Ask::Outside(class), &[term]) => !self.heap.restrict(term, class),
            _ => false,
        }
    }

    /// Tries the ways to go on with a goal, each to the end.
    fn choose(&mut self, goal: Goal, at: usize) -> bool {
        let arguments = self.heap.copy_children(goal.arguments);
        let known = |at: usize| self.heap.is_known(arguments[at]);
        let lacking = match goal.ask {
            Ask::Call(id) => return self.call(id, goal, at),
            Ask::Join { .. } => return self.split(goal, at),
            Ask::Lookup if known(0) => {
                return self.look_up(arguments[0], arguments[1], arguments[2]);
            }
            Ask::Lookup => {
                return self.retry(goal, at, |it| it.invent_map(arguments[0], Some(arguments[1])));
            }
            Ask::Update if known(0) && !known(1) => return self.undo_update(&arguments),
            Ask::Subset if known(0) || known(1) => {
                return self.complete_subset(arguments[0], arguments[1]);
            }
            Ask::Update => arguments[1..].iter().copied().find(|&it| !self.heap.is_known(it)),
            Ask::Substitute => {
                let mut names = arguments[2..].iter().step_by(2).copied();
                match names.find(|&it| !self.heap.is_known(it)) {
                    Some(name) => return self.retry(goal, at, |it| it.name_binder(name)),
                    None => return self.unsubstitute(goal, at),
                }
            }
            Ask::Differ => match self.heap.likeness(arguments[0], arguments[1]) {
                Likeness::DependsOn(unknown) => {
                    return self.retry(goal, at, |it| it.invent(unknown, 1))
                        || self.attempt(|it| it.name_afresh(unknown));
                }
                Likeness::Same | Likeness::Apart => None,
            },
            Ask::Where => self
                .heap
                .first_unknown(arguments[0])
                .map(|it| self.operand_to_guess(arguments[0], it)),
            _ => {
                arguments.iter().copied().find(|&it| matches!(self.heap.view(it), View::Unknown(_)))
            }
        };
        lacking.is_some_and(|unknown| self.retry(goal, at, |it| it.invent(unknown, 1)))
    }

    /// Asks the goal again after a random step, a few times.
    pub(super) fn retry(
        &mut self,
        goal: Goal,
        at: usize,
        step: impl Fn(&mut Self) -> bool,
    ) -> bool {
        const TRIES: usize = 3;
        self.agenda.insert(at, goal);
        (0..TRIES).any(|_| self.attempt(&step))
    }
}
