//! The rules of the big-step judgment, run up to their next evaluation premise.
//!
//! Given a configuration and the premises evaluated so far, a *move* is what some instance of a
//! rule does next. Later premises need not be derivable, but every side condition must be
//! satisfiable. This is the paper's equality of rules up to an index.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use smallvec::SmallVec;

use super::program::Part;
use crate::bindings::{Frame, Theories};
use crate::budget::Cuts;
use crate::program::Goal;
use crate::solve::{Flow, Mode, NEXT, STOP, Solver, Stager, Task, Then};
use crate::spec::RuleId;
use crate::term::{Flags, Store, Term, Terms};

const WITNESS_STEPS: i64 = 20_000;
/// See `Solver::samples_moves`. A rule that lacks a premise can have thousands.
const SAMPLED_MOVES: usize = 6;
/// How many known moves a new one is compared with in one step.
const MOVES_PER_STEP: i64 = 16;

/// A derivable evaluation premise.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Judged {
    pub configuration: Term,
    pub result: Term,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Next {
    Premise(Term),
    Result(Term),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Move {
    pub rule: RuleId,
    pub next: Next,
    /// False where no instance was found, but the search for one was cut off.
    pub certain: bool,
}

/// One configuration's rules, as they run on the premises that are evaluated so far.
#[derive(Default)]
pub struct Staged {
    history: SmallVec<[Judged; 3]>,
    /// How many evaluation premises the rule has passed.
    position: Cell<usize>,
    next: Cell<Option<Next>>,
    /// Whether the next move is fixed, so that one instance is as good as all.
    fixed: Cell<bool>,
    rule: Cell<RuleId>,
    moves: RefCell<SmallVec<[Move; 2]>>,
}

/// Adds to `moves` those of the rules that `eligible` accepts. `place` is the way from the
/// program to this configuration.
pub fn add_moves(
    solver: &mut Solver,
    configuration: Term,
    history: &[Judged],
    place: &[Term],
    eligible: impl Fn(RuleId) -> bool,
    moves: &mut Vec<Move>,
) {
    let relation = &solver.program.staged;
    let slots = solver.store.unpack(configuration);
    let (stage, context) =
        (Staged::after(history), context_of(&mut solver.store, configuration, history));
    let clauses = solver.bucket(relation, &slots).iter().map(|&at| &relation.clauses[at as usize]);
    solver.with_stager(stage.clone(), |solver| {
        for clause in clauses.filter(|clause| eligible(clause.rule)) {
            stage.rule.set(clause.rule);
            stage.next.set(None);
            let _ = solver.ask(context, |solver| {
                solver.apply(clause, &slots, &mut |solver| stage.finish_move(solver, place))
            });
        }
    });
    moves.extend(stage.moves.take());
}

/// Only the names in it matter, so a term is built only where the premises bring some. Those that were
/// picked for a premise's configuration count too: the rule must be able to pick them again.
fn context_of(store: &mut Store, configuration: Term, history: &[Judged]) -> Term {
    let results = history.iter().map(|judged| judged.result);
    let picked = history.iter().map(|judged| judged.configuration);
    let others = results.chain(picked.filter(|&it| store.has(it, Flags::ARBITRARY_NAME)));
    if others.clone().all(|term| store.name_bits(term) == 0) {
        return configuration;
    }
    let all: Terms = others.chain([configuration]).collect();
    store.tuple(&all)
}

/// Runs the goals of a part that is not known yet, unless they cannot fail.
fn run_unknown<'p>(
    solver: &mut Solver<'p>,
    part: &'p Part,
    frame: Frame,
    then: Then<'_, 'p>,
) -> Flow {
    solver.run(if part.total { &[] } else { &part.goals }, frame, then)
}

impl Stager for Staged {
    fn run<'p>(&self, solver: &mut Solver<'p>, task: Task<'p>, then: Then<'_, 'p>) -> Flow {
        match task.goal {
            Goal::Evaluate { configuration, result } => {
                self.premise(solver, [configuration, result], task.frame, then)
            }
            Goal::Conclude(result) => self.conclude(solver, result, task.frame, then),
            _ => unreachable!("no other goal is staged"),
        }
    }

    fn is_past_current(&self) -> bool {
        self.position.get() > self.history.len()
    }
}

impl Staged {
    pub fn after(history: &[Judged]) -> Rc<Self> {
        Rc::new(Staged { history: history.into(), ..Staged::default() })
    }

    /// Of the rule that has just run to its end.
    pub fn result(&self) -> Option<Term> {
        if let Some(Next::Result(result)) = self.next.get() { Some(result) } else { None }
    }

    fn finish_move<'p>(&self, solver: &mut Solver<'p>, place: &[Term]) -> Flow {
        let Some(next @ (Next::Premise(term) | Next::Result(term))) = self.next.get() else {
            return NEXT;
        };
        let record: Then<'_, 'p> = &mut |solver| {
            let Ok(term) = solver.ground(term) else { return NEXT };
            let next =
                if let Next::Premise(_) = next { Next::Premise(term) } else { Next::Result(term) };
            self.record_move(solver, next, true);
            let own = || self.moves.borrow().iter().filter(|it| it.rule == self.rule.get()).count();
            if self.fixed.get() {
                STOP
            } else if solver.samples_moves && own() >= SAMPLED_MOVES {
                solver.budget.cut(Cuts::FUEL);
                STOP
            } else {
                NEXT
            }
        };
        if self.fixed.get() {
            return solver.discharge(&[], record);
        }
        let history = self.history.iter().flat_map(|it| [it.configuration, it.result]);
        let place: Vec<Term> = place.iter().copied().chain(history).collect();
        solver.instantiate(&[term], &place, record)
    }

    fn has_move(&self, next: Next) -> bool {
        self.moves.borrow().iter().any(|known| known.rule == self.rule.get() && known.next == next)
    }

    fn record_move(&self, solver: &mut Solver, next: Next, certain: bool) {
        if !self.has_move(next) {
            self.moves.borrow_mut().push(Move { rule: self.rule.get(), next, certain });
            if let Next::Result(_) = next {
                solver.coverage.note(self.rule.get(), Mode::Exact);
            }
        }
    }

    /// Runs `rest` with the move set. If the move is ground, the first instance ends the search.
    fn propose<'p>(
        &self,
        solver: &mut Solver<'p>,
        term: Term,
        kind: fn(Term) -> Next,
        rest: Then<'_, 'p>,
    ) -> Flow {
        // A premise that picks names can have thousands of answers, which cost nothing to read again.
        if !solver.budget.spend(self.moves.borrow().len() as i64 / MOVES_PER_STEP) {
            return NEXT;
        }
        let ground = solver.ground(term).ok();
        let next = kind(ground.unwrap_or(term));
        if ground.is_some() && self.has_move(next) {
            return NEXT;
        }
        self.next.set(Some(next));
        self.fixed.set(ground.is_some());
        if ground.is_none() {
            return rest(solver);
        }
        // With results still to come this is a search for any witness, which those results will decide.
        let spare = solver.budget.steps() - WITNESS_STEPS;
        let is_provisional = matches!(next, Next::Premise(_)) && spare > 0;
        let reserve = if is_provisional { spare } else { 0 };
        solver.budget.allow(solver.budget.steps() - reserve);
        let (flow, cuts) = solver.watching(rest);
        solver.budget.allow(solver.budget.steps() + reserve);
        if flow.is_break() {
            solver.budget.cut(cuts.affecting_answers_found());
        } else if is_provisional && cuts.any(Cuts::GUESS | Cuts::EXHAUSTED | Cuts::NEGATION) {
            self.record_move(solver, next, false);
            solver.budget.cut(cuts.about_parameter());
        } else {
            solver.budget.cut(cuts);
        }
        NEXT
    }

    fn premise<'p>(
        &self,
        solver: &mut Solver<'p>,
        [configuration, result]: [&'p Part; 2],
        frame: Frame,
        then: Then<'_, 'p>,
    ) -> Flow {
        let position = self.position.get();
        let pass: Then<'_, 'p> = &mut |solver| {
            self.position.set(position + 1);
            let flow = then(solver);
            self.position.set(position);
            flow
        };
        if let Some(&judged) = self.history.get(position) {
            return solver.run(&configuration.goals, frame, &mut |solver| {
                solver.bindings.surround(frame, &[]);
                let repeats = solver.matches(configuration.term, judged.configuration, frame)
                    && solver.matches(result.term, judged.result, frame);
                if repeats { solver.run(&result.goals, frame, pass) } else { NEXT }
            });
        }
        let skip_result: Then<'_, 'p> = &mut |solver| run_unknown(solver, result, frame, pass);
        if self.is_past_current() {
            return run_unknown(solver, configuration, frame, skip_result);
        }
        solver.run(&configuration.goals, frame, &mut |solver| {
            let term = solver.build(configuration.term, frame);
            self.propose(solver, term, Next::Premise, skip_result)
        })
    }

    fn conclude<'p>(
        &self,
        solver: &mut Solver<'p>,
        result: &'p Part,
        frame: Frame,
        then: Then<'_, 'p>,
    ) -> Flow {
        match self.position.get().cmp(&self.history.len()) {
            std::cmp::Ordering::Less => NEXT,
            std::cmp::Ordering::Greater => run_unknown(solver, result, frame, then),
            std::cmp::Ordering::Equal => solver.run(&result.goals, frame, &mut |solver| {
                let term = solver.build(result.term, frame);
                self.propose(solver, term, Next::Result, then)
            }),
        }
    }
}
