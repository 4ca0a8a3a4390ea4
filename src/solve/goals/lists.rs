//! Index ranges: families of metavariables, lists such as `e_1, ..., e_n`, `in` and `for`.

use smallvec::SmallVec;

use crate::solve::program::{Body, Constraint, Goal, ListItem, Range};
use crate::solve::run::{Step, Task};
use crate::solve::{Cuts, Flow, Frame, NEXT, Solver, Then};
use crate::spec::{Comparison, Operator};
use crate::term::{Class, Flags, Head, Term, Terms};

/// A symbolic numeral that is used as an index is split into this many cases.
const MOST_CASES: i32 = 32;
const LONGEST_RANGE: i32 = 10_000;

/// Goals to run one after another, each list in its own frame.
pub(super) type Sequence<'p> = SmallVec<[(&'p [Goal], Frame); 6]>;

/// Why an index has no value.
enum Missing {
    Waits(Term),
    Impossible,
}

impl<'p> Solver<'p> {
    fn index(&mut self, pattern: Term, frame: Frame) -> Result<i32, Missing> {
        let term = self.build(pattern, frame);
        let term = self.ground(term).map_err(Missing::Waits)?;
        if let Some(value) = self.store.small_value(term).filter(|it| it.abs() <= LONGEST_RANGE) {
            return Ok(value);
        }
        let is_symbolic = self.store.has(term, Flags::SYMBOL);
        let mut cases = (0..MOST_CASES).chain([-1]).filter(|_| is_symbolic);
        let value = cases.find(|&case| {
            let case = self.store.small(case);
            self.compares(Comparison::Equal, term, case)
        });
        value.ok_or_else(|| {
            self.cuts |= Cuts::GUESS;
            Missing::Impossible
        })
    }

    fn ends(&mut self, range: &Range, frame: Frame) -> Result<(i32, i32), Missing> {
        Ok((self.index(range.from, frame)?, self.index(range.to, frame)?))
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
                let member = self.member(frame.variable(family.position()), index as u32, class);
                Step::holds_if(self.matches(element, member, frame))
            }
            Err(Missing::Waits(variable)) => Step::waits_for(variable),
            Ok(_) | Err(Missing::Impossible) => Step::Fails,
        }
    }

    /// The frame of one turn of a loop.
    pub(super) fn turn(&mut self, body: &Body, counter: u32, value: Term, outer: Frame) -> Frame {
        let frame = self.inner_frame(outer, body);
        self.assign(frame.variable(counter), value);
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
            [(goals, frame), rest @ ..] => crate::term::with_stack(|| {
                self.run(goals, *frame, &mut |solver| solver.run_each(rest, then))
            }),
        }
    }

    pub(in crate::solve) fn for_range(
        &mut self,
        task: Task<'p>,
        range: &'p Range,
        evaluates: bool,
        then: Then<'_, 'p>,
    ) -> Flow {
        match self.ends(range, task.frame) {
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
            Err(Missing::Waits(variable)) if evaluates && !self.stage.is_past_current() => {
                self.label(variable, &mut |solver| solver.branch(task, then))
            }
            Err(Missing::Waits(variable)) => self.wait(task, [variable, Term::NONE], then),
            Err(Missing::Impossible) => NEXT,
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
        match self.index(from, task.frame).and_then(|from| Ok((from, self.index(to, task.frame)?)))
        {
            Ok((from, to)) => (from..=to).try_for_each(|value| {
                let value = self.store.small(value);
                self.try_equal(index, value, then)
            }),
            Err(Missing::Waits(variable)) => self.wait(task, [variable, index], then),
            Err(Missing::Impossible) => NEXT,
        }
    }

    fn require(&mut self, comparison: Comparison, left: Term, right: Term) {
        let formula = self.store.comparison(comparison, left, right);
        self.post(Constraint::Where.number(), formula, formula);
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
                ListItem::Range(range, _) => match self.ends(range, task.frame) {
                    Ok((from, to)) if to + 1 >= from => length += to + 1 - from,
                    Err(Missing::Waits(variable)) => unknown.push((range, variable)),
                    Ok(_) | Err(Missing::Impossible) => return NEXT,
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
        self.wake(&mut |solver| match solver.follow(missing).is_variable() {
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
                    let Ok((from, to)) = self.ends(range, frame) else { return NEXT };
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
            solver.surround(frame, &[]);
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
