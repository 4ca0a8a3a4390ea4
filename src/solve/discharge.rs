//! What happens to goals that still wait when nothing else is left to run.
//!
//! A test on the variables that the caller sees stays with the answer. Anything else is
//! satisfied here, by a complete enumeration if there is one and otherwise by a bounded guess.

use super::agenda::Suspension;

use super::{Flow, Mode, NEXT, STOP, Solver, Then};
use crate::bindings::{Constraint, Frame, Theories};
use crate::budget::Cuts;
use crate::program::{Call, Combined, FreeNames, Goal, SetLiteral};
use crate::shortcuts::Shortcut;
use crate::term::{Class, Term, Terms, with_stack};

/// Goals are forced in this order.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Urgency {
    Enumeration,
    /// Two binders that are to meet: their scopes are unknown only until they have.
    Binders,
    Call,
    /// A call whose input would have to be guessed.
    BlindCall,
    /// The ranges and substitutions that wait may depend on its result.
    Collection,
    /// A computation whose unknown has a bound in a preorder.
    Bounded,
    Computation,
    /// The goals above come first, for they may leave its unknown free to take its bound.
    Related,
    /// A computation whose unknown may yet get such a bound.
    Unbounded,
    Test,
    /// A call that generalises a type of which another waiting goal may tell more.
    EarlyGeneralisation,
    /// What it waits for is the result of another waiting goal.
    Dependent,
    /// It has a range beyond the limit, which matters only if all else holds.
    TooLong,
}

impl<'p> Solver<'p> {
    /// Calls `then` at each solution of the waiting goals, but for constraints on `visible`.
    #[inline]
    pub fn discharge(&mut self, visible: &[Term], then: Then<'_, 'p>) -> Flow {
        if !self.has_waiting() {
            return then(self);
        }
        if !self.variables_in(visible).is_empty() {
            return self.discharge_waiting(visible, then);
        }
        // The caller could not tell one solution from another.
        let mut flow = NEXT;
        let _ = self.discharge_waiting(visible, &mut |solver| {
            flow = then(solver);
            STOP
        });
        flow
    }

    /// Stops at the first solution of the goals in which none is left waiting.
    pub fn seek(&mut self, goals: &'p [Goal], frame: Frame) -> Flow {
        self.run(goals, frame, &mut |solver| solver.discharge(&[], &mut |_| STOP))
    }

    fn discharge_waiting(&mut self, visible: &[Term], then: Then<'_, 'p>) -> Flow {
        // An unknown that no caller sees is no hole, so this loses nothing in any mode.
        if self.program.has_preorders && self.take_a_bound(visible) {
            return with_stack(|| self.wake(&mut |solver| solver.discharge(visible, then)));
        }
        if self.effort.mode != Mode::Exact {
            self.budget.cut(Cuts::HOLE);
            return then(self);
        }
        let seen = self.variables_in(visible);
        let waiting: Vec<usize> = self.waiting().collect();
        let results: Terms = waiting.iter().filter_map(|&at| self.result_of(at)).collect();
        let urgencies =
            waiting.iter().filter_map(|&at| Some((self.urgency(at, &seen, &results)?, at)));
        match urgencies.min() {
            Some((_, at)) if self.budget.spend(1) => with_stack(|| {
                self.force(at, &seen, &mut |solver| {
                    solver.wake(&mut |solver| solver.discharge(visible, then))
                })
            }),
            Some(_) => NEXT,
            None if self.arithmetic_is_satisfiable(&seen) => then(self),
            None => NEXT,
        }
    }

    pub(super) fn result_of(&self, at: usize) -> Option<Term> {
        let Suspension { goal, frame, .. } = self.agenda[at];
        let result = match goal {
            Goal::Update(rewrite) | Goal::Substitute(rewrite) if !rewrite.inverse => rewrite.result,
            Goal::Lookup { value: result, .. }
            | Goal::Map { map: result, .. }
            | Goal::List { list: result, .. }
            | Goal::Element { element: result, .. }
            | Goal::Domain { set: result, .. }
            | Goal::Set(SetLiteral { set: result, .. })
            | Goal::FreeNames(FreeNames { result, .. })
            | Goal::Combine(Combined { result, .. }) => *result,
            Goal::Call(call)
                if call.is_term
                    || self.program[call.relation].is_function
                    || self.program[call.relation].generalises.is_some() =>
            {
                *call.arguments.last()?
            }
            _ => return None,
        };
        result.is_parameter().then(|| self.follow(frame.variable(result.position())))
    }

    /// `None` for a goal that need not be forced.
    fn urgency(&mut self, at: usize, seen: &[Term], results: &[Term]) -> Option<Urgency> {
        let Suspension { goal, frame, watch, .. } = self.agenda[at];
        if let Goal::Related(_) = goal {
            let is_dependent = watch.iter().any(|it| results.contains(it));
            let urgency = if is_dependent { Urgency::Dependent } else { Urgency::Related };
            return (!self.may_stay_related(at, seen)).then_some(urgency);
        }
        if let Goal::Call(call) = goal
            && let Some(lack) = self.ungeneralised(call, frame)
        {
            let is_early = self.is_awaited_from_a_call(at, &lack.own)
                || lack.in_context.iter().any(|it| results.contains(it));
            return Some(if is_early { Urgency::EarlyGeneralisation } else { Urgency::Collection });
        }
        if let Some((constraint, terms)) = self.as_constraint(at)
            && (matches!(constraint, Constraint::Where | Constraint::Apart)
                || self.variables_in(&terms).iter().all(|variable| seen.contains(variable)))
        {
            return None;
        }
        Some(match goal {
            _ if watch[0] == Term::NONE => Urgency::TooLong,
            // The range has no other length, so it lists the set.
            Goal::Set(literal) if self.build(literal.set, frame).is_node() => Urgency::Collection,
            _ if results.contains(&watch[0]) => Urgency::Dependent,
            Goal::Included(_, whole) if self.build(*whole, frame).is_node() => Urgency::Enumeration,
            Goal::Combine(combined) if self.is_bounded_by_result(combined, frame) => {
                Urgency::Enumeration
            }
            Goal::FreeNames(_) | Goal::Combine(_) | Goal::Domain { .. } => Urgency::Collection,
            Goal::Subset(_, whole) if self.build(*whole, frame).is_node() => Urgency::Enumeration,
            Goal::Modulo(..)
                if self.store.signature.info(self.class_of(watch[0])).productions.is_empty() =>
            {
                Urgency::Binders
            }
            Goal::Call(call) if self.can_run_early(call, frame) => Urgency::Call,
            Goal::Call(_) => Urgency::BlindCall,
            Goal::Not { .. }
            | Goal::NotEqual(..)
            | Goal::Is { .. }
            | Goal::NotInDomain { .. }
            | Goal::Member { negated: true, .. } => Urgency::Test,
            _ if !self.program.has_preorders => Urgency::Computation,
            _ => match self.has_bound(watch[0]) {
                Some(true) => Urgency::Bounded,
                Some(false) => Urgency::Unbounded,
                None => Urgency::Computation,
            },
        })
    }

    fn force(&mut self, at: usize, seen: &[Term], then: Then<'_, 'p>) -> Flow {
        let Suspension { goal, frame, watch, .. } = self.agenda[at];
        if let Goal::Call(call) = goal
            && let Some(lack) = self.ungeneralised(call, frame)
        {
            return match lack.in_context.first() {
                Some(&unknown) => self.guess(unknown, then),
                None => self.name_unknowns(&lack.own, lack.sort, then),
            };
        }
        match goal {
            Goal::Related(_) => self.force_related(seen, then),
            _ if watch[0] == Term::NONE => {
                self.budget.cut(Cuts::LENGTH);
                NEXT
            }
            Goal::Subset(_, whole) if self.build(*whole, frame).is_node() => {
                let whole = self.build(*whole, frame);
                self.each_submap(watch[0], whole, then)
            }
            Goal::Included(_, whole) if self.build(*whole, frame).is_node() => {
                let whole = self.build(*whole, frame);
                let elements = self.store.copy_children(whole);
                self.each_set_between(watch[0], &[], &elements, then)
            }
            Goal::Combine(combined) if self.is_bounded_by_result(combined, frame) => {
                self.each_operand(combined, frame, then)
            }
            Goal::Set(literal) if self.build(literal.set, frame).is_node() => {
                let task = self.agenda.retire(at);
                self.match_set(task, literal, then)
            }
            Goal::FreeNames(names) => self.force_free_names(at, names, then),
            Goal::Call(call) if self.can_run_early(call, frame) => {
                let (task, arguments) =
                    (self.agenda.retire(at), self.build_all(&call.arguments, frame));
                let mark = self.agenda.mark();
                if !self.takes(Shortcut::FirstSolution) || !self.is_isolated(&arguments, seen) {
                    return self.call_with(task, call, &arguments, then);
                }
                // Nothing else depends on which solution it has, so the first is enough.
                let mut flow = NEXT;
                let _ = self.call_with(task, call, &arguments, &mut |solver| {
                    let is_unconditional = solver.agenda.waiting(mark).next().is_none();
                    flow = then(solver);
                    if is_unconditional { STOP } else { flow }
                });
                flow
            }
            Goal::Substitute(rewrite) => {
                let (base, result) =
                    (self.build(rewrite.base, frame), self.build(rewrite.result, frame));
                if base.is_variable() && self.ground(result).is_ok() {
                    self.agenda.retire(at);
                    // The reading in which the name does not occur.
                    self.try_equal(base, result, then)?;
                    return self.undo_substitution(rewrite, frame, then);
                }
                self.force_substitution(at, rewrite, seen, then)
            }
            Goal::List { .. }
            | Goal::ForRange { .. }
            | Goal::InRange { .. }
            | Goal::Element { .. } => self.guess_index(watch[0], then),
            _ => self.guess(watch[0], then),
        }
    }

    /// Whether a waiting call can do without what it waits for.
    fn can_run_early(&mut self, call: &Call, frame: Frame) -> bool {
        let relation = &self.program[call.relation];
        let arguments = self.build_all(&call.arguments, frame);
        relation.runs_backwards
            || self.effort.height.is_some() && relation.generalises.is_none()
            || relation.inputs.iter().all(|&at| arguments[at].is_node())
            || relation.other_subjects.iter().any(|&at| arguments[at].is_node())
    }

    /// Whether neither the caller nor a waiting goal can see the unknowns in `terms`.
    fn is_isolated(&mut self, terms: &[Term], seen: &[Term]) -> bool {
        let mut shared = Terms::from_slice(seen);
        for at in self.waiting().collect::<Vec<usize>>() {
            let Suspension { goal: Goal::Call(call), frame, .. } = self.agenda[at] else {
                return false;
            };
            shared.extend(self.build_all(&call.arguments, frame));
        }
        let shared = self.variables_in(&shared);
        !self.variables_in(terms).iter().any(|variable| shared.contains(variable))
    }

    pub(super) fn as_constraint(&mut self, at: usize) -> Option<(Constraint, [Term; 2])> {
        let Suspension { goal, frame, .. } = self.agenda[at];
        let (constraint, terms) = match *goal {
            Goal::Where(formula) => (Constraint::Where, [formula; 2]),
            Goal::NotEqual(left, right) => (Constraint::NotEqual, [left, right]),
            Goal::Apart(names, term) => (Constraint::Apart, [names, term]),
            Goal::Related(id) => {
                (Constraint::Related(id.index()), [0, 1].map(|at| Term::parameter(at, Class::ANY)))
            }
            Goal::Is { term, sort, negated } => (Constraint::Is { sort, negated }, [term; 2]),
            _ => return None,
        };
        Some((constraint, terms.map(|term| self.build(term, frame))))
    }

    /// The constraints that `discharge` has left, each as a term for `post_residual`.
    pub(super) fn residual_constraints(&mut self, seen: &[Term]) -> Terms {
        let mut residuals = Terms::new();
        let is_exact = self.effort.mode == Mode::Exact;
        if !is_exact && !self.program.has_preorders {
            return residuals;
        }
        for at in self.waiting().collect::<Vec<usize>>() {
            if let Some((constraint, [first, second])) = self.as_constraint(at) {
                if !(is_exact
                    || matches!(constraint, Constraint::Related(_))
                        && self.may_stay_related(at, seen))
                {
                    continue;
                }
                // A term or name that nobody sees can always be one that keeps apart.
                let unknowns = self.variables_in(&[if first.is_node() { second } else { first }]);
                if constraint == Constraint::Apart && !unknowns.iter().any(|it| seen.contains(it)) {
                    continue;
                }
                let number = self.store.small(constraint.number() as i32);
                let residual = self.store.tuple(&[number, first, second]);
                let residual = self.resolve(residual);
                if !residuals.contains(&residual) {
                    residuals.push(residual);
                }
            }
        }
        residuals
    }

    pub(super) fn post_residual(&mut self, residual: Term) {
        let number = self.store.small_value(self.store.child(residual, 0)).unwrap_or(0);
        self.post_numbered(
            number as usize,
            self.store.child(residual, 1),
            self.store.child(residual, 2),
        );
    }
}
