//! Walks along the steps of a preorder, from a term on one side.
//!
//! A *state* is a term with constraints. From `A -> B`, the rule for arrows leads to `X -> Y` with
//! `X <: A` and `B <: Y`. From there it leads to the same state again, once the unknowns in the
//! middle are taken out, so the walk ends although the supertypes have no end.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::Related;
use crate::budget::Cuts;
use crate::program::{Clause, Goal};
use crate::shortcuts::preorder::{Preorder, Side};
use crate::solve::{Effort, Flow, Memo, Mode, NEXT, STOP, Solver, Then};
use crate::spec::RuleId;
use crate::term::{Flags, Head, Term, Terms};

/// A tuple, copied out: the goal's unknowns; its arguments with the term reached on both sides, and after
/// them the names that no binder may take; and the constraints.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct State(Term);

#[derive(Clone, Copy)]
struct Successor {
    state: State,
    size: u32,
    /// Whether the term is an unknown that further steps could lead away from.
    is_open: bool,
    middle: Middle,
}

/// Where the constraints still mention an unknown part of the term before, which the step has hidden.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Middle {
    Nowhere,
    OnASide,
    /// As after two steps under a binder whose bound moves. Each further one would add another.
    InAContext,
}

/// Where each step leads from each state.
#[derive(Default)]
pub struct Successors {
    known: Memo<(State, Side, RuleId, Effort), (u32, u32)>,
    lists: Vec<Successor>,
}

impl Successors {
    pub fn clear(&mut self) {
        self.known.clear();
        self.lists.clear();
    }
}

#[derive(Clone, Copy)]
struct Visit {
    at: Successor,
    /// The largest term on the way here, and how often that record was broken.
    largest: u32,
    growths: u32,
    /// How many of the steps were builders.
    detours: u32,
}

/// Gets the term that was reached, with its constraints posted.
type Reached<'k, 'p> = &'k mut dyn FnMut(&mut Solver<'p>, Term) -> Flow;

impl<'p> Solver<'p> {
    /// The rules of a subgoal. `then` runs at each way to relate its sides.
    pub(in crate::solve) fn derive_related(
        &mut self,
        order: &'p Preorder,
        arguments: &[Term],
        then: Then<'_, 'p>,
    ) -> Flow {
        let goal = Related {
            order,
            arguments: Terms::from_slice(arguments),
            detours: self.effort.detours,
        };
        let from = self.better_start(&goal);
        let target = goal.side(from.other());
        // The known side tells a step the lengths that a walk has to try in turn.
        let aims = order.has_ranges && self.variables_in(arguments).is_empty();
        let builders = order.builders(from);
        for clause in self.steps(&goal).filter(|it| builders.contains(&it.rule)) {
            self.attempt(|solver| {
                let middle = solver.bindings.variable(order.class);
                solver.apply(clause, &goal.with(from, middle).arguments, &mut |solver| {
                    solver.relate(goal.relation(), &goal.with(from.other(), middle).arguments, then)
                })
            })?;
        }
        self.walk(&goal, from, &mut |solver, reached| {
            solver.try_equal(reached, target, then)?;
            let last = goal.with(from, reached);
            let mut steps = solver.steps(&goal).filter(|_| aims && reached.is_node());
            steps.try_for_each(|it| solver.attempt(|own| own.apply(it, &last.arguments, then)))
        })
    }

    fn steps(&self, goal: &Related<'p>) -> impl Iterator<Item = &'p Clause> + use<'p> {
        let order = goal.order;
        self.program[goal.relation()].clauses.iter().filter(move |it| order.is_step(it.rule))
    }

    /// The side from which a walk is likelier to end by itself.
    fn better_start(&mut self, goal: &Related<'p>) -> Side {
        let builds = |side| !goal.order.builders(side).is_empty();
        let target = goal.side(Side::Right);
        let is_better = match (builds(Side::Left), builds(Side::Right)) {
            (true, false) => true,
            (false, false) => {
                goal.order.has_ranges
                    && self.guesses_longer(goal, Side::Left)
                    && !self.has_unknown_list(target)
                    && !self.guesses_longer(goal, Side::Right)
            }
            (_, true) => false,
        };
        if is_better { Side::Right } else { Side::Left }
    }

    fn has_unknown_list(&self, term: Term) -> bool {
        let mut unknowns = self.variables_in(&[term]).into_iter();
        unknowns.any(|it| self.store.signature.info(self.class_of(it)).element.is_some())
    }

    /// Whether a first step from that side makes up more elements, as width subtyping does downwards.
    pub(super) fn guesses_longer(&mut self, goal: &Related<'p>, from: Side) -> bool {
        let (start, _) = self.first_state(goal, from);
        let width = self.widest_list(goal.side(from));
        // A step that keeps or shortens the list may have very many results: it is asked about one element.
        let is_ranged = |it: &&Clause| it.head[goal.order.slot(from.other())].is_node();
        let (grows, _) = self.watching(|solver| {
            solver.steps(goal).filter(is_ranged).any(|clause| {
                let mut first = Vec::new();
                solver.take_step((goal, from), start.state, clause, &mut |_, next| {
                    first.push(next);
                    if first.len() > width as usize + 2 { STOP } else { NEXT }
                });
                first
                    .iter()
                    .any(|it| it.size > start.size && solver.widest_list(it.state.0) > width)
            })
        });
        grows
    }

    /// The state in which a walk starts, and the unknown that each of its first parts stands for.
    fn first_state(&mut self, goal: &Related<'p>, from: Side) -> (Successor, Terms) {
        let mut arguments = goal.with(from.other(), goal.side(from)).arguments;
        arguments.extend(self.names_of_the_far_side(goal.side(from.other()), &arguments));
        let arguments = self.store.tuple(&arguments);
        let unknowns = self.variables_in(&[arguments]);
        let own = self.store.tuple(&unknowns);
        let state = self.store.tuple(&[own, arguments]);
        let state = State(self.copy_out(state, &mut Terms::new()));
        let start = self.resolve(goal.side(from));
        (
            Successor {
                state,
                size: self.store.size(start),
                is_open: false,
                middle: Middle::Nowhere,
            },
            unknowns,
        )
    }

    /// Those that the target has, or may come to have, and that a binder on the near side could capture.
    fn names_of_the_far_side(&mut self, target: Term, near: &[Term]) -> Vec<Term> {
        let near: Terms = near.iter().map(|&it| self.resolve(it)).collect();
        if !near.iter().any(|&it| it.is_node() && self.store.has(it, Flags::BINDER)) {
            return Vec::new();
        }
        let mut names = self.names_around([target].into_iter());
        if !self.variables_in(&[target]).is_empty() {
            self.store.free_names(self.question.context, &mut names);
        }
        names.retain(|&name| {
            near.iter().all(|&it| !it.is_node() || !self.store.occurs_free(name, it))
        });
        names
    }

    /// Reaches each term to which steps lead from that side, nearest first.
    pub(super) fn walk(
        &mut self,
        goal: &Related<'p>,
        from: Side,
        reached: Reached<'_, 'p>,
    ) -> Flow {
        let (start, unknowns) = self.first_state(goal, from);
        let own = self.store.tuple(&unknowns);
        let mut visit = |solver: &mut Self, Visit { at, detours, .. }| {
            solver.attempt(|solver| {
                if !solver.budget.spend(1) {
                    return NEXT;
                }
                let (values, arguments) = solver.enter_state(at.state, goal.detours - detours);
                let term = solver.store.child(arguments, goal.order.slot(from));
                if !solver.unify(own, values) {
                    return NEXT;
                }
                reached(solver, term)
            })
        };
        let (bound, builders) = (self.effort.bound, goal.order.builders(from));
        let first = Visit { at: start, largest: start.size.max(bound), growths: 0, detours: 0 };
        self.coverage.note(goal.order.reflexivity, self.effort.mode);
        visit(self, first)?;
        let (mut visits, mut seen) = (vec![first], FxHashSet::from_iter([start.state]));
        // All that needs fewer detours comes first, so that it is not marked as seen with more.
        let (mut next, mut built) = (0, 0);
        while built < visits.len() && self.budget.spend(1) {
            let builds = next == visits.len();
            let position = if builds { &mut built } else { &mut next };
            let here = visits[std::mem::replace(position, *position + 1)];
            let state =
                self.store.child(self.store.child(here.at.state.0, 1), goal.order.slot(from));
            if here.at.is_open || builds && !builders.is_empty() {
                self.budget.cut(Cuts::GUESS);
            }
            if !state.is_node() || builds && here.detours >= goal.detours {
                continue;
            }
            for clause in self.steps(goal).filter(|it| builders.contains(&it.rule) == builds) {
                if !self.may_start(clause.head[goal.order.slot(from)], state) {
                    continue;
                }
                let (list, cuts) =
                    self.noting(|it| it.successors((goal, from), here.at.state, clause));
                for at in list {
                    let at = self.successors.lists[at];
                    let grows = (at.size > here.largest || at.middle != Middle::Nowhere) && !builds;
                    let growths = here.growths + if cuts.any(Cuts::GUESS) { bound } else { 1 };
                    let own = Visit {
                        at,
                        largest: here.largest.max(at.size),
                        growths: if grows { growths } else { here.growths },
                        detours: here.detours + u32::from(builds),
                    };
                    let is_needless =
                        at.middle > if builds { Middle::Nowhere } else { Middle::OnASide };
                    if is_needless || grows && here.growths >= bound.max(1) {
                        self.budget.cut(Cuts::GUESS);
                    } else if seen.insert(at.state) {
                        self.coverage.note(goal.order.transitivity, self.effort.mode);
                        visits.push(own);
                        visit(self, own)?;
                    }
                }
            }
        }
        NEXT
    }

    fn may_start(&self, pattern: Term, term: Term) -> bool {
        let is_node = |it| matches!(self.store.head_of(it), Some(Head::Node(_)));
        !is_node(pattern) || self.store.head(pattern) == self.store.head(term)
    }

    /// Posts its constraints, and returns its unknowns and its arguments.
    fn enter_state(&mut self, state: State, detours: u32) -> (Term, Term) {
        let parts = self.copy_in(state.0);
        let parts = self.store.copy_children(parts);
        for &constraint in &parts[2..] {
            let [number, first, mut second] = self.store.children(constraint)[..] else { continue };
            let number = self.store.small_value(number).unwrap_or(0) as usize;
            if let Goal::Related(_) = self.program.constraints[number] {
                second = self.store.small(detours as i32);
            }
            self.post_numbered(number, first, second);
        }
        (parts[0], parts[1])
    }

    fn successors(
        &mut self,
        (goal, from): (&Related<'p>, Side),
        state: State,
        clause: &'p Clause,
    ) -> Range<usize> {
        let key = (state, from, clause.rule, Effort { detours: 0, height: None, ..self.effort });
        let known = std::mem::take(&mut self.successors.known);
        let found = known.get(self, key);
        let started = known.start(self);
        self.successors.known = known;
        let (first, end) = found.unwrap_or_else(|| {
            let mut list = Vec::new();
            self.take_step((goal, from), state, clause, &mut |_, next| {
                list.push(next);
                NEXT
            });
            let lists = &mut self.successors.lists;
            lists.extend(&list);
            ((lists.len() - list.len()) as u32, lists.len() as u32)
        });
        let mut known = std::mem::take(&mut self.successors.known);
        known.finish(self, started, found.is_none().then_some(key), (first, end));
        self.successors.known = known;
        first as usize..end as usize
    }

    fn take_step(
        &mut self,
        (goal, from): (&Related<'p>, Side),
        state: State,
        clause: &'p Clause,
        found: &mut dyn FnMut(&mut Self, Successor) -> Flow,
    ) {
        // A step that makes a list can make one as long as it was given.
        let bound = self.effort.bound.max(self.widest_list(state.0));
        let mode = if self.effort.mode == Mode::Exact { Mode::Exact } else { Mode::Optimistic };
        let effort = Effort { mode, bound, defers: true, detours: 0, height: None, ..self.effort };
        let order = goal.order;
        let mut step = |solver: &mut Self| {
            let (unknowns, arguments) = solver.enter_state(state, 0);
            let next = solver.bindings.variable(order.class);
            let mut arguments = solver.store.copy_children(arguments);
            let avoided: Terms = arguments.drain(goal.arguments.len()..).collect();
            let avoiding = |goal: Related| [&goal.arguments[..], &avoided].concat();
            let here = Related { arguments, ..*goal };
            let before = solver.variables_in(&[here.side(from)]);
            let there =
                solver.store.tuple(&avoiding(here.with(from, next).with(from.other(), next)));
            solver.apply(clause, &avoiding(here.with(from.other(), next)), &mut |solver| {
                solver.discharge(&[unknowns, there], &mut |solver| {
                    let next =
                        solver.state_of(here.with(from, next), from, [unknowns, there], &before);
                    found(solver, next)
                })
            })
        };
        let _ = self.with_tracer(None, |solver| {
            solver.with_effort(effort, |solver| solver.ask(state.0, &mut step))
        });
    }

    fn state_of(
        &mut self,
        here: Related<'p>,
        from: Side,
        visible: [Term; 2],
        before: &[Term],
    ) -> Successor {
        let mut variables = Terms::new();
        let mut parts: Terms =
            visible.iter().map(|&it| self.copy_out(it, &mut variables)).collect();
        let mut hidden = self.variables_in(before);
        hidden.retain(|it| !variables.contains(it));
        let middle = self.middle(&hidden);
        let mut constraints = self.residual_constraints(&variables.clone());
        // In the order of the unknowns that they speak of, and not of the steps that made them.
        constraints.sort_by_cached_key(|&it| {
            let own = self.variables_in(&[it]).into_iter();
            let positions = own.filter_map(|it| variables.iter().position(|&known| known == it));
            (positions.collect::<Vec<usize>>(), self.store.shape(it))
        });
        parts.extend(constraints.into_iter().map(|it| self.copy_out(it, &mut variables)));
        let reached = self.resolve(here.side(from));
        let is_open = reached.is_variable()
            && (self.variables_in(&visible[..1]).contains(&reached)
                || !self.is_closed_onwards(&here.with(from, reached), from));
        Successor {
            state: State(self.store.tuple(&parts)),
            size: self.store.size(reached),
            is_open,
            middle,
        }
    }

    fn middle(&mut self, hidden: &[Term]) -> Middle {
        let goals = self.waiting_related();
        let has_one = |term: Term| hidden.iter().any(|&it| self.mentions(term, it));
        let place = |goal: &Related| match goal.arguments.iter().any(|&it| has_one(it)) {
            true if goal.contexts().any(has_one) => Middle::InAContext,
            true => Middle::OnASide,
            false => Middle::Nowhere,
        };
        goals.iter().map(|it| place(&it.1)).max().unwrap_or(Middle::Nowhere)
    }

    fn widest_list(&self, term: Term) -> u32 {
        let Some(head) = self.store.head_of(term) else { return 0 };
        let own = if head == Head::List { self.store.arity(term) as u32 } else { 0 };
        let children = self.store.children(term).iter();
        crate::term::with_stack(|| children.map(|&it| self.widest_list(it)).fold(own, u32::max))
    }
}
