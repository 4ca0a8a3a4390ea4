//! Finite sets. A set's elements are always ground, and none is a skolem, which could equal any other.

use super::known;
use super::lists::Sequence;
use super::maps::Pairs;
use crate::bindings::{Constraint, Frame, Theories, has_element, is_included};
use crate::budget::Cuts;
use crate::program::{Body, SetLiteral};
use crate::shortcuts::MapOrder;
use crate::solve::agenda::Task;
use crate::solve::run::Step;
use crate::solve::{Flow, NEXT, Solver, Then};
use crate::term::{Class, Flags, Head, Term, Terms};

impl<'p> Solver<'p> {
    /// The terms, less each that equals an earlier one.
    pub(in crate::solve) fn without_repeats(&mut self, terms: &[Term]) -> Terms {
        let mut kept = Terms::new();
        for &term in terms {
            let is_new = self.position_of(kept.iter().copied(), term).is_none();
            kept.extend(is_new.then_some(term));
        }
        kept
    }

    pub(in crate::solve) fn elements(&mut self, set: Term) -> Terms {
        self.without_repeats(&self.store.copy_children(set))
    }

    pub(super) fn is_set_of(&mut self, pattern: Term, elements: &[Term], frame: Frame) -> Step {
        let set = self.store.set(elements);
        Step::holds_if(!self.store.has(set, Flags::SKOLEM) && self.matches(pattern, set, frame))
    }

    pub(in crate::solve) fn set_literal(&mut self, literal: &SetLiteral, frame: Frame) -> Step {
        let (list, set) = (self.build(literal.elements, frame), self.build(literal.set, frame));
        match self.ground(list) {
            Ok(list) => self.is_set_of(literal.set, &self.store.copy_children(list), frame),
            Err(unknown) if set.is_variable() => Step::Waits([unknown, set]),
            Err(_) if !self.store.is_set(set) => Step::Fails,
            // Until its length is known, the range might repeat an element.
            Err(_) if list.is_variable() && !literal.lists => Step::waits_for(list),
            Err(_) => Step::Branches,
        }
    }

    /// Matches a literal that has unknowns with a known set.
    pub(in crate::solve) fn match_set(
        &mut self,
        task: Task<'p>,
        literal: &SetLiteral,
        then: Then<'_, 'p>,
    ) -> Flow {
        let (list, set) =
            (self.build(literal.elements, task.frame), self.build(literal.set, task.frame));
        let elements = self.elements(set);
        if list.is_variable() {
            let unknowns: Terms =
                elements.iter().map(|_| self.bindings.variable(Class::ANY)).collect();
            let unknowns = self.store.make(Head::List, &unknowns);
            return self
                .try_equal(list, unknowns, &mut |solver| solver.match_set(task, literal, then));
        }
        let patterns = self.store.copy_children(list);
        if !literal.lists || patterns.len() != elements.len() {
            return self.cover(&patterns, &elements, &mut vec![0; elements.len()], then);
        }
        let order = literal.order;
        let ordered =
            order == MapOrder::Shows || order == MapOrder::OfEvaluation && self.every_order;
        if order == MapOrder::OfEvaluation && !ordered && elements.len() > 1 {
            self.budget.cut(Cuts::ORDER);
        }
        let pair = |&it: &Term| (it, it);
        let (known, open): (Pairs, Pairs) =
            patterns.iter().map(pair).partition(|it| self.follow(it.0).is_node());
        self.assign_entries(
            &[known, open].concat(),
            &mut elements.iter().map(pair).collect(),
            ordered,
            then,
        )
    }

    /// Matches each pattern with some element, so that every element is met.
    fn cover(
        &mut self,
        patterns: &[Term],
        elements: &[Term],
        uses: &mut [u32],
        then: Then<'_, 'p>,
    ) -> Flow {
        if uses.iter().filter(|&&it| it == 0).count() > patterns.len() {
            return NEXT;
        }
        let Some((&first, rest)) = patterns.split_first() else { return then(self) };
        (0..elements.len()).try_for_each(|at| {
            uses[at] += 1;
            let flow =
                self.try_equal(first, elements[at], &mut |it| it.cover(rest, elements, uses, then));
            uses[at] -= 1;
            flow
        })
    }

    pub(in crate::solve) fn domain(&mut self, map: Term, set: Term, frame: Frame) -> Step {
        let (map, keys) = (self.build(map, frame), self.build(set, frame));
        match (map.is_variable(), keys.is_variable()) {
            (true, true) => Step::Waits([map, keys]),
            (true, false) => {
                let keys = self.store.is_set(keys).then(|| self.elements(keys));
                Step::holds_if(
                    keys.and_then(|it| self.map_over(map, &it))
                        .is_some_and(|it| self.unify(map, it)),
                )
            }
            (false, _) if self.is_map(map) => {
                let keys: Terms = self.store.entries(map).iter().map(|entry| entry.0).collect();
                self.is_set_of(set, &keys, frame)
            }
            (false, _) => Step::Fails,
        }
    }

    pub(in crate::solve) fn member(
        &mut self,
        element: Term,
        among: Term,
        negated: bool,
        frame: Frame,
    ) -> Step {
        let (element, among) = (self.build(element, frame), self.build(among, frame));
        match self.store.head_of(among) {
            None => Step::waits_for(among),
            Some(Head::Set | Head::List) if negated => {
                for own in self.store.copy_children(among) {
                    self.post(Constraint::NotEqual, element, own);
                }
                Step::Holds
            }
            Some(Head::Set) if self.store.arity(among) > 1 => match self.ground(element) {
                Ok(element) => Step::holds_if(has_element(self, among, element)),
                Err(_) => Step::Branches,
            },
            Some(Head::Set | Head::List) => match *self.store.children(among) {
                [] => Step::Fails,
                [only] => Step::holds_if(self.unify(element, only)),
                _ => Step::Branches,
            },
            Some(_) => Step::Fails,
        }
    }

    pub(in crate::solve) fn each_member(
        &mut self,
        element: Term,
        among: Term,
        frame: Frame,
        then: Then<'_, 'p>,
    ) -> Flow {
        let (element, among) = (self.build(element, frame), self.build(among, frame));
        self.store
            .copy_children(among)
            .into_iter()
            .try_for_each(|own| self.try_equal(element, own, then))
    }

    pub(in crate::solve) fn is_empty_set(&self, term: Term) -> bool {
        self.store.is_set(term) && self.store.arity(term) == 0
    }

    pub(in crate::solve) fn included(&mut self, part: Term, whole: Term, frame: Frame) -> Step {
        let (part, whole) = (self.build(part, frame), self.build(whole, frame));
        match (part.is_variable(), whole.is_variable()) {
            _ if part == whole || self.is_empty_set(part) => Step::Holds,
            _ if self.is_empty_set(whole) => Step::holds_if(self.unify(part, whole)),
            (false, false) => {
                let (part, whole) = (known!(self.ground(part)), known!(self.ground(whole)));
                Step::holds_if(
                    self.store.is_set(part)
                        && self.store.is_set(whole)
                        && is_included(self, part, whole),
                )
            }
            (true, false) => Step::waits_for(part),
            (false, true) => Step::waits_for(whole),
            (true, true) => Step::Waits([whole, part]),
        }
    }

    /// Binds `variable` to each set that has all of `least` and some of `others`, the smallest first.
    pub(in crate::solve) fn each_set_between(
        &mut self,
        variable: Term,
        least: &[Term],
        others: &[Term],
        then: Then<'_, 'p>,
    ) -> Flow {
        for extra in itertools::Itertools::powerset(others.iter().copied()) {
            let set = self.store.set(&[least, &extra].concat());
            self.try_equal(variable, set, then)?;
            if !self.budget.spend(1) {
                break;
            }
        }
        NEXT
    }

    pub(in crate::solve) fn for_each(
        &mut self,
        task: Task<'p>,
        (key, among): (u32, Term),
        body: &'p Body,
        evaluates: bool,
        then: Then<'_, 'p>,
    ) -> Flow {
        let among = self.build(among, task.frame);
        match self.store.head_of(among) {
            // Evaluation premises are numbered as they come, so none may overtake these.
            None if evaluates && !self.is_past_current_stage() => {
                let unknown = self.awaited().filter(|it| it.is_variable()).unwrap_or(among);
                self.guess_index(unknown, &mut |solver| solver.branch(task, then))
            }
            None => self.wait(task, [among, Term::NONE], then),
            Some(Head::Set) => {
                let elements = self.elements(among);
                self.for_keys(&elements, (key, body), evaluates, task.frame, then)
            }
            Some(Head::List) => {
                let elements = self.store.copy_children(among).into_iter();
                let turns: Sequence = elements
                    .map(|it| (&body.goals[..], self.turn(body, key, it, task.frame)))
                    .collect();
                self.run_each(&turns, then)
            }
            Some(_) => NEXT,
        }
    }
}
