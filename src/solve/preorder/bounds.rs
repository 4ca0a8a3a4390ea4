//! Unknowns that goals of a preorder still wait for when nothing else can run.
//!
//! With `Nat <: X` and `A -> X <: T`, nothing is lost by making `X` its bound `Nat`: any other value
//! lies above that, and the second goal survives the move down. Where that cannot be shown, as when a
//! substitution waits for `X`, it takes each value that a walk from its bound reaches.

use super::Related;
use super::monotone::Move;
use crate::bindings::Mark;
use crate::budget::Cuts;
use crate::program::{Entries, Goal, RelationId, Rewrite};
use crate::shortcuts::preorder::Side;
use crate::solve::agenda::Task;
use crate::solve::{Flow, NEXT, Solver, Then};
use crate::term::{Flags, Term, Terms};

/// An unknown of which the caller needs only the values furthest towards one side.
#[derive(Clone, Copy)]
pub struct Least {
    pub relation: RelationId,
    /// A tuple of arguments, with the unknown on both sides.
    pub arguments: Term,
    pub towards: Side,
}

/// The goals of preorders that wait, with their positions on the agenda.
type Waiting<'p> = smallvec::SmallVec<[(usize, Related<'p>); 8]>;

impl<'p> Solver<'p> {
    pub(super) fn waiting_related(&mut self) -> Waiting<'p> {
        let positions: smallvec::SmallVec<[usize; 16]> = self.waiting().collect();
        let related = |at: usize| {
            let task = Task { goal: self.agenda[at].goal, frame: self.agenda[at].frame };
            Some((at, self.as_related(task)?))
        };
        positions.into_iter().filter_map(related).collect()
    }

    /// The unknowns that the other waiting goals can see.
    fn unknowns_of_others(&mut self) -> Terms {
        self.unknowns_of_waiting(|_, goal| !matches!(goal, Goal::Related(_)))
    }

    pub(in crate::solve) fn unknowns_of_waiting(
        &mut self,
        counts: impl Fn(usize, &Goal) -> bool,
    ) -> Terms {
        let mut terms = Terms::new();
        for at in self.waiting().collect::<Vec<usize>>() {
            let (goal, frame) = (self.agenda[at].goal, self.agenda[at].frame);
            match goal {
                _ if !counts(at, goal) => {}
                Goal::Where(_) => {}
                Goal::Call(call) => terms.extend(self.build_all(&call.arguments, frame)),
                Goal::Substitute(Rewrite {
                    base, entries: Entries::Fixed(pairs), result, ..
                }) => {
                    let own = pairs.iter().flat_map(|it| [it.0, it.1]).chain([*base, *result]);
                    terms.extend(self.build_all(&own.collect::<Terms>(), frame));
                }
                _ => terms.extend(self.bindings.contents(frame.variables())),
            }
        }
        self.variables_in(&terms)
    }

    /// Says that the current question needs only those values of an unknown.
    pub fn wants_least(&mut self, least: Least) {
        self.question.least = Some(least);
    }

    /// Makes one unknown its bound, if that loses nothing that the caller could see.
    pub(in crate::solve) fn take_a_bound(&mut self, visible: &[Term]) -> bool {
        let mut visible = Terms::from_slice(visible);
        let least = self.question.least.and_then(|least| {
            let (order, arguments) =
                (self.program[least.relation].preorder.as_ref()?, self.resolve(least.arguments));
            let goal =
                Related { order, arguments: self.store.copy_children(arguments), detours: 0 };
            let at = visible.iter().position(|&it| self.resolve(it) == goal.side(least.towards))?;
            visible.remove(at);
            Some((self.without_inert(goal), least.towards))
        });
        self.take_a_bound_where(&visible, least, |_| true)
    }

    /// The same among the unknowns that were made since the mark, by a rule with these arguments.
    pub(super) fn take_a_newer_bound(&mut self, mark: Mark, arguments: &[Term]) -> bool {
        let older = self.bindings.bound_since(mark).filter(|&it| mark.has(it));
        let visible: Terms = older.chain(arguments.iter().copied()).collect();
        self.take_a_bound_where(&visible, None, |unknown| !mark.has(unknown))
    }

    fn take_a_bound_where(
        &mut self,
        visible: &[Term],
        least: Option<(Related<'p>, Side)>,
        may_take: impl Fn(Term) -> bool,
    ) -> bool {
        let (goals, mut fixed) = (self.waiting_related(), None);
        if !self.budget.spend(goals.len() as i64) {
            return false;
        }
        for (own, bound) in &goals {
            for towards in Side::BOTH {
                let (unknown, value) = (bound.side(towards.other()), bound.side(towards));
                let is_free = unknown.is_variable()
                    && may_take(unknown)
                    && self.class_of(unknown) == bound.order.class
                    && !(fixed
                        .get_or_insert_with(|| {
                            [self.variables_in(visible), self.unknowns_of_others()]
                        })
                        .iter())
                    .any(|it| it.contains(&unknown))
                    && !bound.contexts().chain([value]).any(|it| self.mentions(it, unknown));
                if !is_free {
                    continue;
                }
                let change = Move { unknown, bound, towards };
                let mut others = goals.iter().filter(|it| it.1.arguments != bound.arguments);
                if others.all(|it| self.survives(&it.1, change))
                    && least.as_ref().is_none_or(|(goal, side)| {
                        self.moves(goal, goal.side(*side), *side, change)
                    })
                {
                    self.agenda.retire(*own);
                    self.coverage.note(bound.order.reflexivity, self.effort.mode);
                    return self.unify(unknown, value);
                }
            }
        }
        false
    }

    /// Whether the waiting goals survive any move of the unknown on side `from` of `goal` away from there.
    pub(super) fn is_closed_onwards(&mut self, goal: &Related<'p>, from: Side) -> bool {
        let bound = &self.without_inert(goal.clone());
        let change = Move { unknown: goal.side(from), bound, towards: from.other() };
        self.class_of(change.unknown) == goal.order.class
            && !self.unknowns_of_others().contains(&change.unknown)
            && self.waiting_related().iter().all(|it| self.survives(&it.1, change))
    }

    /// Whether a goal that waits may stay with an answer, whose unknowns are `seen`.
    pub(in crate::solve) fn may_stay_related(&mut self, at: usize, seen: &[Term]) -> bool {
        let arguments = self.follow(self.agenda[at].frame.variable(0));
        self.effort.defers
            || self.question.subgoal.is_some()
                && self.variables_in(&[arguments]).iter().all(|it| seen.contains(it))
    }

    /// Whether a goal of a preorder has the unknown on one side and a known root on the other; or
    /// `None`, if none mentions it.
    pub(in crate::solve) fn has_bound(&mut self, unknown: Term) -> Option<bool> {
        let mut goals = self.waiting_related();
        goals.retain(|it| it.1.arguments.iter().any(|&it| self.mentions(it, unknown)));
        let bounds = |goal: &Related| {
            Side::BOTH
                .into_iter()
                .any(|it| goal.side(it) == unknown && goal.side(it.other()).is_node())
        };
        (!goals.is_empty()).then(|| goals.iter().any(|it| bounds(&it.1)))
    }

    /// Settles one of the goals that cannot stay.
    pub(in crate::solve) fn force_related(&mut self, seen: &[Term], then: Then<'_, 'p>) -> Flow {
        let mut goals = self.waiting_related();
        let all = goals.clone();
        goals.retain(|it| !self.may_stay_related(it.0, seen));
        if let Some(unknown) =
            goals.iter().find_map(|it| self.unknowns_in_context(&it.1).first().copied())
        {
            return self.guess(unknown, then);
        }
        let is_hidden =
            |solver: &Self, it: Term| solver.question.subgoal.is_none() || !seen.contains(&it);
        let results: Terms = self.waiting().filter_map(|at| self.result_of(at)).collect();
        for only_hidden in [true, false] {
            let choice = self.best_bound(&goals, &|solver, it| {
                !only_hidden || is_hidden(solver, it) && !results.contains(&it)
            });
            if let Some((at, goal, from)) = choice {
                return self.each_beyond(at, goal, from, then);
            }
        }
        let Some((_, goal)) = goals.first() else { return then(self) };
        let [left, right] = Side::BOTH.map(|side| goal.side(side));
        // Goals among unknowns that nothing else sees all hold if those are one.
        let fixed = [seen, &self.unknowns_of_others()].concat();
        let is_free = |it: Term| {
            it.is_variable() && self.class_of(it) == goal.order.class && !fixed.contains(&it)
        };
        if all.iter().all(|it| Side::BOTH.into_iter().all(|side| is_free(it.1.side(side)))) {
            return self.try_equal(left, right, then);
        }
        let unknown = [left, right].into_iter().chain(goal.contexts()).find(|it| it.is_variable());
        unknown.map_or(NEXT, |it| self.guess_unbounded(it, then))
    }

    /// Like `guess`, if goals of a preorder wait for the unknown and one of them has a known side.
    pub(in crate::solve) fn guess_by_bounds(
        &mut self,
        unknown: Term,
        then: Then<'_, 'p>,
    ) -> Option<Flow> {
        let goals = self.waiting_related();
        // An unknown that bounds it, and has a bound itself, comes first.
        let mut linked = Terms::from_slice(&[unknown]);
        loop {
            if let Some((at, goal, from)) = self.best_bound(&goals, &|_, it| linked.contains(&it)) {
                let is_direct = goal.side(from.other()) == unknown;
                return Some(self.each_beyond(at, goal, from, &mut |solver| {
                    match solver.follow(unknown).is_variable() && !is_direct {
                        true => solver.guess(unknown, then),
                        false => then(solver),
                    }
                }));
            }
            let sides = goals.iter().map(|it| Side::BOTH.map(|side| it.1.side(side)));
            let mut next = sides.filter(|it| it.iter().any(|side| linked.contains(side))).flatten();
            let next = next.find(|it| it.is_variable() && !linked.contains(it))?;
            linked.push(next);
        }
    }

    /// The goal, and its known side, from which a walk is likeliest to end soon.
    fn best_bound<'a>(
        &mut self,
        goals: &'a Waiting<'p>,
        is_sought: &dyn Fn(&Self, Term) -> bool,
    ) -> Option<(usize, &'a Related<'p>, Side)> {
        let mut choices = Vec::new();
        for ((at, goal), from) in itertools::iproduct!(goals, Side::BOTH) {
            let (known, unknown) = (goal.side(from), goal.side(from.other()));
            if known.is_node() && unknown.is_variable() && is_sought(self, unknown) {
                choices.push((*at, goal, from));
            }
        }
        let is_alone = choices.len() == 1;
        choices.into_iter().min_by_key(|&(_, goal, from)| {
            let is_ground = !self.store.has(goal.side(from), Flags::VARIABLE);
            let guesses = !is_alone && goal.order.has_ranges && self.guesses_longer(goal, from);
            (!self.unknowns_in_context(goal).is_empty(), !is_ground, guesses, from == Side::Right)
        })
    }

    /// Gives the unknown side of the goal at `at` each value that a walk from the other reaches.
    fn each_beyond(
        &mut self,
        at: usize,
        goal: &Related<'p>,
        from: Side,
        then: Then<'_, 'p>,
    ) -> Flow {
        let (known, unknown) = (goal.side(from), goal.side(from.other()));
        // From a bound with unknowns this could go on for ever, as it does for `X -> Y <: X`.
        let may_loop = self.store.has(known, Flags::VARIABLE);
        let (walks, most) = (self.question.open_walks, self.effort.bound);
        self.attempt(|solver| {
            solver.agenda.retire(at);
            if may_loop && walks >= most {
                solver.budget.cut(Cuts::GUESS);
                return solver.try_equal(unknown, known, then);
            }
            let mut is_first = true;
            let flow = solver.walk(goal, from, &mut |solver, reached| {
                solver.question.open_walks = walks + u32::from(may_loop && !is_first);
                is_first = false;
                solver.try_equal(unknown, reached, then)
            });
            solver.question.open_walks = walks;
            flow
        })
    }
}
