//! The loop that runs goals, suspends those that lack an input, and wakes them again.

use super::agenda::{Task, Watch};
use super::{Flow, Mode, NEXT, Solver, Then};
use crate::bindings::Frame;
use crate::program::Goal;
use crate::term::{Term, with_stack};

pub(super) enum Step {
    Holds,
    Fails,
    Waits(Watch),
    /// It has premises of its own, or may have several solutions.
    Branches,
}

impl Step {
    pub fn holds_if(condition: bool) -> Step {
        if condition { Step::Holds } else { Step::Fails }
    }

    pub fn waits_for(variable: Term) -> Step {
        Step::Waits([variable, Term::NONE])
    }
}

impl<'p> Solver<'p> {
    /// Calls `then` at each solution of the goals; some may still be waiting there.
    pub fn run(&mut self, mut goals: &'p [Goal], frame: Frame, then: Then<'_, 'p>) -> Flow {
        loop {
            if self.bindings.may_wake() {
                return self.wake(&mut |solver| solver.run(goals, frame, then));
            }
            let Some((goal, rest)) = goals.split_first() else { return then(self) };
            let task = Task { goal, frame };
            match self.step(task) {
                Step::Holds => {}
                Step::Fails => return NEXT,
                Step::Waits(watch) => self.suspend(task, watch),
                Step::Branches => {
                    return self.branch(task, &mut |solver| solver.run(rest, frame, then));
                }
            }
            goals = rest;
        }
    }

    /// Runs each suspension that has become ready.
    pub fn wake(&mut self, then: Then<'_, 'p>) -> Flow {
        loop {
            self.bindings.set_may_wake(false);
            let Some(at) =
                self.agenda.ready(&self.bindings, self.question.agenda, !self.is_unfolding())
            else {
                return then(self);
            };
            let task = self.agenda.retire(at);
            match self.step(task) {
                Step::Holds => {}
                Step::Fails => return NEXT,
                Step::Waits(watch) => self.suspend(task, watch),
                Step::Branches => return self.branch(task, &mut |solver| solver.wake(then)),
            }
        }
    }

    fn suspend(&mut self, task: Task<'p>, watch: Watch) {
        self.agenda.suspend(&mut self.bindings, task, Some(watch));
    }

    /// Goes on without the task, which runs again when something in `watch` is bound.
    pub(super) fn wait(&mut self, task: Task<'p>, watch: Watch, then: Then<'_, 'p>) -> Flow {
        self.suspend(task, watch);
        then(self)
    }

    pub(super) fn park(&mut self, task: Task<'p>, then: Then<'_, 'p>) -> Flow {
        self.agenda.suspend(&mut self.bindings, task, None);
        then(self)
    }

    pub(super) fn is_unfolding(&self) -> bool {
        self.effort.mode == Mode::Unfolding
    }

    /// Adds the constraint of that number, to be run before the next goal.
    pub(super) fn post_numbered(&mut self, constraint: usize, first: Term, second: Term) {
        let (goal, frame) =
            (&self.program.constraints[constraint], self.bindings.frame_of(&[first, second]));
        let ready = self.store.small(0);
        self.suspend(Task { goal, frame }, [ready, Term::NONE]);
        self.bindings.set_may_wake(true);
    }

    /// The positions of the goals of this question that still wait.
    pub(super) fn waiting(&self) -> impl Iterator<Item = usize> {
        self.agenda.waiting(self.question.agenda)
    }

    pub fn has_parked(&self) -> bool {
        self.agenda.has_parked(self.question.agenda)
    }

    /// What the first waiting goal waits for, arithmetic aside.
    pub fn awaited(&self) -> Option<Term> {
        let mut waiting = self.waiting().map(|at| self.agenda[at]);
        waiting.find(|it| !matches!(it.goal, Goal::Where(_))).map(|it| it.watch[0])
    }

    pub fn has_waiting(&self) -> bool {
        self.waiting().next().is_some()
    }

    #[inline]
    fn step(&mut self, task @ Task { goal, frame }: Task<'p>) -> Step {
        match goal {
            _ if self.sees_a_hole(task) => Step::Fails,
            Goal::Call(_) | Goal::Related(_) | Goal::Evaluate { .. } | Goal::Conclude(_) => {
                Step::Branches
            }
            Goal::Demand(_) if !self.given.is_partial() => Step::Holds,
            Goal::Used(rule) => {
                self.coverage.note(*rule, self.effort.mode);
                Step::Holds
            }
            _ => self.step_built_in(goal, frame),
        }
    }

    pub(super) fn step_built_in(&mut self, goal: &'p Goal, frame: Frame) -> Step {
        self.bindings.surround(frame, &[]);
        match goal {
            Goal::Unify(left, right) => {
                let (pattern, other) = if left.is_node() { (left, right) } else { (right, left) };
                let other = self.build(*other, frame);
                Step::holds_if(self.matches(*pattern, other, frame))
            }
            Goal::Given(value) => {
                let given = self.with_holes_open(self.given.whole());
                Step::holds_if(self.matches(*value, given, frame))
            }
            Goal::Snapshot { relation, arguments, into } => {
                self.snapshot(*relation, arguments, frame.variable(*into), frame)
            }
            Goal::NotEqual(left, right) => self.not_equal(*left, *right, frame),
            Goal::Renamed(left, right) => self.unify_renamed(*left, *right, frame),
            Goal::Apart(names, term) => self.apart(*names, *term, frame),
            Goal::Binder(choice) => self.take_binder(choice, frame),
            Goal::Distinct(list) => self.distinct(*list, frame),
            Goal::Is { term, sort, negated } => self.sort_test(*term, *sort, *negated, frame),
            Goal::Where(formula) => self.side_condition(*formula, frame),
            Goal::Element { family, index, class, element } => {
                self.element(*family, *index, *class, *element, frame)
            }
            Goal::Lookup { map, key, value } => self.lookup(*map, *key, *value, frame),
            Goal::NotInDomain { map, key } => self.not_in_domain(*map, *key, frame),
            Goal::SameDomain(left, right) => self.same_domain(*left, *right, frame),
            Goal::Subset(left, right) => self.subset(*left, *right, frame),
            Goal::Update(rewrite) => self.update(rewrite, frame),
            Goal::Substitute(rewrite) => self.substitute(rewrite, frame, false),
            Goal::Fresh(fresh) => self.fresh(fresh, frame),
            Goal::Set(literal) => self.set_literal(literal, frame),
            Goal::Domain { map, set } => self.domain(*map, *set, frame),
            Goal::FreeNames(names) => self.free_names(names, frame),
            Goal::Combine(combined) => self.combine(combined, frame),
            Goal::Member { element, among, negated } => {
                self.member(*element, *among, *negated, frame)
            }
            Goal::Included(part, whole) => self.included(*part, *whole, frame),
            Goal::Not { body, needs, owner } => {
                self.negation((body, needs), owner.as_deref(), frame)
            }
            _ => Step::Branches,
        }
    }

    pub(super) fn branch(&mut self, task: Task<'p>, then: Then<'_, 'p>) -> Flow {
        with_stack(|| match task.goal {
            Goal::Call(call) => self.call(task, call, then),
            Goal::Related(_) => self.run_related(task, then),
            Goal::Evaluate { .. } | Goal::Conclude(_) => {
                self.stager.clone().map_or(NEXT, |stager| stager.run(self, task, then))
            }
            Goal::Demand(goals) => self.run(goals, task.frame, then),
            Goal::List { list, items } => self.list(task, *list, items, then),
            Goal::ForRange { range, evaluates } => self.for_range(task, range, *evaluates, then),
            Goal::ForDomain { key, map, body, evaluates } => {
                self.for_domain(task, (*key, *map), body, *evaluates, then)
            }
            Goal::Map { sort, map, entries, order } => {
                self.map(task, (*sort, *map), entries, *order, then)
            }
            Goal::ForEach { key, among, body, evaluates } => {
                self.for_each(task, (*key, *among), body, *evaluates, then)
            }
            Goal::Local(body) => {
                let frame = self.bindings.inner_frame(task.frame, &body.locals);
                self.run(&body.goals, frame, then)
            }
            _ if self.is_unfolding() => self.park(task, then),
            Goal::InRange { index, from, to } => self.in_range(task, *index, (*from, *to), then),
            Goal::Lookup { map, key, value } => {
                self.each_entry(*map, *key, *value, task.frame, then)
            }
            Goal::Or(sides) => sides
                .iter()
                .try_for_each(|goals| self.attempt(|it| it.run(goals, task.frame, then))),
            Goal::Set(literal) => self.match_set(task, literal, then),
            Goal::Member { element, among, .. } => {
                self.each_member(*element, *among, task.frame, then)
            }
            Goal::Combine(combined) => self.each_split(combined, task.frame, then),
            Goal::Modulo(left, right) => self.modulo(task, *left, *right, then),
            Goal::Binder(choice) => self.each_binder(choice, task.frame, then),
            Goal::Fresh(fresh) => self.each_fresh(fresh, task.frame, then),
            Goal::Update(rewrite) => self.undo_update(rewrite, task.frame, then),
            Goal::Substitute(rewrite) => self.undo_substitution(rewrite, task.frame, then),
            _ => unreachable!("only the goals above have alternatives"),
        })
    }

    /// Goes on if the two unify, and undoes that.
    pub fn try_equal(&mut self, left: Term, right: Term, then: Then<'_, 'p>) -> Flow {
        self.attempt(|solver| {
            if solver.budget.spend(1) && solver.unify(left, right) {
                solver.wake(then)
            } else {
                NEXT
            }
        })
    }
}
