//! Index ranges: families of metavariables, lists such as `e_1, ..., e_n`, `in` and `for`.

use smallvec::SmallVec;

use crate::bindings::{Constraint, Frame, Theories};
use crate::budget::Cuts;
use crate::program::{Body, Goal, ListItem, Range};
use crate::solve::agenda::Task;
use crate::solve::run::Step;
use crate::solve::{Flow, NEXT, Solver, Then};
use crate::spec::{Comparison, Operator};
use crate::term::{Class, Flags, Head, Term, Terms, with_stack};

/// A symbolic numeral that is used as an index is split into this many cases.
const MOST_CASES: i32 = 32;
const LONGEST_RANGE: i32 = 10_000;
const FAR_BELOW: i32 = -LONGEST_RANGE - 2;

/// Goals to run one after another, each list in its own frame.
pub(super) type Sequence<'p> = SmallVec<[(&'p [Goal], Frame); 6]>;

/// Why an index has no value.
enum Missing {
    Waits(Term),
    /// It is beyond the limits. The goal waits for ever, and leaves the check undecided if all else holds.
    TooLong,
    Impossible,
}

impl Missing {
    fn watch(self) -> Option<Term> {
        match self {
            Missing::Waits(variable) => Some(variable),
            Missing::TooLong => Some(Term::NONE),
            Missing::Impossible => None,
        }
    }
}

impl<'p> Solver<'p> {
    /// The value of a subscript, or of an end of a range. It is `FAR_BELOW` for all the negative ones that are not tried.
    fn index(&mut self, pattern: Term, frame: Frame) -> Result<i32, Missing> {
        let term = self.build(pattern, frame);
        let term = self.ground(term).map_err(Missing::Waits)?;
        if let Some(value) = self.store.small_value(term).filter(|it| it.abs() <= LONGEST_RANGE) {
            return Ok(value);
        }
        if !self.store.is_numeral(term) {
            return Err(Missing::Impossible);
        }
        let is_symbolic = self.store.has(term, Flags::SYMBOL);
        let mut is = |comparison, value| {
            let value = self.store.small(value);
            self.compares(comparison, term, value)
        };
        let mut cases = (0..MOST_CASES).chain([-1]).filter(|_| is_symbolic);
        let value = cases.find(|&case| is(Comparison::Equal, case));
        value.or_else(|| is(Comparison::Less, 0).then_some(FAR_BELOW)).ok_or(Missing::TooLong)
    }

    fn ends(&mut self, (from, to): (Term, Term), frame: Frame) -> Result<(i32, i32), Missing> {
        match self.index(from, frame)? {
            FAR_BELOW => Err(Missing::TooLong),
            from => Ok((from, self.index(to, frame)?)),
        }
    }

    pub(in crate::solve) fn element(
        &mut self,
        family: Term,
        index: Term,
        class: Class,
        element: Term,
        frame: Frame,
    ) -> Step {
        match self.index(index, frame) {
            Ok(index @ 0..) => {
                let member =
                    self.bindings.member(frame.variable(family.position()), index as u32, class);
                Step::holds_if(self.matches(element, member, frame))
            }
            Ok(_) => Step::Fails,
            Err(missing) => missing.watch().map_or(Step::Fails, Step::waits_for),
        }
    }

    /// The frame of one turn of a loop.
    pub(super) fn turn(&mut self, body: &Body, counter: u32, value: Term, outer: Frame) -> Frame {
        let frame = self.bindings.inner_frame(outer, &body.locals);
        self.bindings.assign(frame.variable(counter), value);
        frame
    }

    pub(super) fn run_each(
        &mut self,
        sequence: &[(&'p [Goal], Frame)],
        then: Then<'_, 'p>,
    ) -> Flow {
        match sequence {
            [] => then(self),
            [(goals, frame)] => self.run(goals, *frame, then),
            [(goals, frame), rest @ ..] => {
                with_stack(|| self.run(goals, *frame, &mut |solver| solver.run_each(rest, then)))
            }
        }
    }

    pub(in crate::solve) fn for_range(
        &mut self,
        task: Task<'p>,
        range: &'p Range,
        evaluates: bool,
        then: Then<'_, 'p>,
    ) -> Flow {
        match self.ends((range.from, range.to), task.frame) {
            Ok((from, to)) => {
                let turns = (from..=to).map(|value| {
                    let value = self.store.small(value);
                    (
                        &range.body.goals[..],
                        self.turn(&range.body, range.counter, value, task.frame),
                    )
                });
                let sequence: Sequence = turns.collect();
                self.run_each(&sequence, then)
            }
            // Evaluation premises are numbered as they come, so none may overtake these.
            Err(Missing::Waits(variable)) if evaluates && !self.is_past_current_stage() => {
                self.guess_index(variable, &mut |solver| solver.branch(task, then))
            }
            Err(Missing::TooLong) if evaluates && !self.is_past_current_stage() => {
                self.budget.cut(Cuts::LENGTH);
                NEXT
            }
            Err(missing) => {
                missing.watch().map_or(NEXT, |it| self.wait(task, [it, Term::NONE], then))
            }
        }
    }

    pub(in crate::solve) fn in_range(
        &mut self,
        task: Task<'p>,
        index: Term,
        (from, to): (Term, Term),
        then: Then<'_, 'p>,
    ) -> Flow {
        let index = self.build(index, task.frame);
        if index.is_node() {
            let (from, to) = (self.build(from, task.frame), self.build(to, task.frame));
            self.require(Comparison::AtMost, from, index);
            self.require(Comparison::AtMost, index, to);
            return then(self);
        }
        match self.ends((from, to), task.frame) {
            Ok((from, to)) => (from..=to).try_for_each(|value| {
                let value = self.store.small(value);
                self.try_equal(index, value, then)
            }),
            Err(missing) => missing.watch().map_or(NEXT, |it| self.wait(task, [it, index], then)),
        }
    }

    fn require(&mut self, comparison: Comparison, left: Term, right: Term) {
        let formula = self.store.comparison(comparison, left, right);
        self.post(Constraint::Where, formula, formula);
    }

    pub(in crate::solve) fn list(
        &mut self,
        task: Task<'p>,
        list: Term,
        items: &'p [ListItem],
        then: Then<'_, 'p>,
    ) -> Flow {
        let list = self.build(list, task.frame);
        let (mut length, mut unknown) = (0, SmallVec::<[(&Range, Term); 2]>::new());
        for item in items {
            match item {
                ListItem::One(_) => length += 1,
                ListItem::Range(range, _) => match self.ends((range.from, range.to), task.frame) {
                    Ok((from, to)) if to + 1 >= from => length += to + 1 - from,
                    Ok(_) => return NEXT,
                    Err(missing) => match missing.watch() {
                        Some(variable) => unknown.push((range, variable)),
                        None => return NEXT,
                    },
                },
            }
        }
        let spare = match self.store.head_of(list) {
            Some(Head::List) => Some(self.store.arity(list) as i32 - length),
            Some(_) => return NEXT,
            None => None,
        };
        match (spare, &unknown[..]) {
            (None | Some(0), []) => self.expand(list, items, task.frame, then),
            (Some(_), []) | (Some(..0), _) => NEXT,
            (None, [(_, variable), ..]) => self.wait(task, [*variable, list], then),
            (Some(spare), [(range, variable)]) => {
                self.with_length(task, range, spare, *variable, then)
            }
            (Some(_), _) if self.is_unfolding() => self.park(task, then),
            (Some(spare), [(range, variable), ..]) => (0..=spare).try_for_each(|length| {
                self.attempt(|solver| solver.with_length(task, range, length, *variable, then))
            }),
        }
    }

    /// Runs the list's goal again, once `range` has that length.
    fn with_length(
        &mut self,
        task: Task<'p>,
        range: &Range,
        length: i32,
        missing: Term,
        then: Then<'_, 'p>,
    ) -> Flow {
        let (from, to) = (self.build(range.from, task.frame), self.build(range.to, task.frame));
        let offset = self.store.small(length - 1);
        let last = self.store.calculate(Operator::Add, from, offset);
        if to.is_variable() && self.store.small_value(last).is_some() {
            return if self.unify(to, last) { self.branch(task, then) } else { NEXT };
        }
        self.require(Comparison::Equal, to, last);
        self.wake(&mut |solver| match missing == Term::NONE || solver.follow(missing).is_variable()
        {
            true => solver.wait(task, [solver.follow(missing), Term::NONE], then),
            false => solver.branch(task, then),
        })
    }

    fn expand(
        &mut self,
        list: Term,
        items: &'p [ListItem],
        frame: Frame,
        then: Then<'_, 'p>,
    ) -> Flow {
        let (mut elements, mut sequence) = (SmallVec::<[(Term, Frame); 6]>::new(), Sequence::new());
        for item in items {
            match item {
                ListItem::One(element) => elements.push((*element, frame)),
                ListItem::Range(range, element) => {
                    let Ok((from, to)) = self.ends((range.from, range.to), frame) else {
                        return NEXT;
                    };
                    for value in from..=to {
                        let value = self.store.small(value);
                        let turn = self.turn(&range.body, range.counter, value, frame);
                        elements.push((*element, turn));
                        sequence.push((&range.body.goals, turn));
                    }
                }
            }
        }
        self.run_each(&sequence, &mut |solver| {
            solver.bindings.surround(frame, &[]);
            let list = solver.follow(list);
            let matches = if list.is_node() && solver.store.arity(list) == elements.len() {
                let mut elements = elements.iter().enumerate();
                elements.all(|(at, &(it, frame))| {
                    solver.matches(it, solver.store.child(list, at), frame)
                })
            } else {
                let built: Terms =
                    elements.iter().map(|&(it, frame)| solver.build(it, frame)).collect();
                let built = solver.store.make(Head::List, &built);
                solver.unify(list, built)
            };
            if matches { then(solver) } else { NEXT }
        })
    }
}
