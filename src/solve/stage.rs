//! The rules of the big-step judgment, run up to their next evaluation premise.
//!
//! Given a configuration and the premises evaluated so far, a *move* is what some instance of a
//! rule does next. Later premises need not be derivable, but every side condition must be
//! satisfiable. This is the paper's equality of rules up to an index.

use super::program::Part;
use super::{Cuts, Flow, Frame, NEXT, STOP, Solver, Then};
use crate::spec::RuleId;
use crate::term::{Term, Terms};

const WITNESS_STEPS: i64 = 20_000;

/// A derivable evaluation premise.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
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

#[derive(Default)]
pub(super) struct Stage {
    history: Vec<Judged>,
    /// How many evaluation premises the rule has passed.
    position: usize,
    next: Option<Next>,
    /// Whether the next move is fixed, so that one instance is as good as all.
    fixed: bool,
    rule: RuleId,
    moves: Vec<Move>,
}

impl Stage {
    /// For running one rule to its end on these premises.
    pub fn after(history: Vec<Judged>) -> Self {
        Stage { history, ..Stage::default() }
    }

    pub fn result(&self) -> Option<Term> {
        if let Some(Next::Result(result)) = self.next { Some(result) } else { None }
    }

    pub fn is_past_current(&self) -> bool {
        self.position > self.history.len()
    }
}

impl<'p> Solver<'p> {
    /// Adds to `moves` those of the rules that `eligible` accepts. `place` is the way from the
    /// program to this configuration.
    pub fn moves(
        &mut self,
        configuration: Term,
        history: &[Judged],
        place: &[Term],
        eligible: impl Fn(RuleId) -> bool,
        moves: &mut Vec<Move>,
    ) {
        let relation = &self.program.staged;
        let slots = self.store.unpack(configuration);
        self.stage.history.clear();
        self.stage.history.extend_from_slice(history);
        self.stage.moves.clear();
        let context = self.context_of(configuration, history);
        for &at in self.bucket(relation, &slots) {
            let clause = &relation.clauses[at as usize];
            if eligible(clause.rule) {
                (self.stage.position, self.stage.next) = (0, None);
                (self.stage.rule, self.stage.fixed) = (clause.rule, false);
                let _ = self.ask(context, |solver| {
                    solver.apply(clause, &slots, &mut |solver| solver.finish_move(place))
                });
            }
        }
        moves.append(&mut self.stage.moves);
    }

    /// Only the names in it matter, so a term is built only where the results bring some.
    fn context_of(&mut self, configuration: Term, history: &[Judged]) -> Term {
        let results = history.iter().map(|judged| judged.result);
        if results.clone().all(|result| self.store.name_bits(result) == 0) {
            return configuration;
        }
        self.store.tuple(&results.chain([configuration]).collect::<Terms>())
    }

    fn finish_move(&mut self, place: &[Term]) -> Flow {
        let Some(next @ (Next::Premise(term) | Next::Result(term))) = self.stage.next else {
            return NEXT;
        };
        let record: Then<'_, 'p> = &mut |solver| {
            let Ok(term) = solver.ground(term) else { return NEXT };
            let next =
                if let Next::Premise(_) = next { Next::Premise(term) } else { Next::Result(term) };
            solver.record_move(next, true);
            if solver.stage.fixed { STOP } else { NEXT }
        };
        if self.stage.fixed {
            return self.settle(&[], record);
        }
        let history = self.stage.history.iter().flat_map(|it| [it.configuration, it.result]);
        let place: Vec<Term> = place.iter().copied().chain(history).collect();
        self.instantiate(&[term], &place, record)
    }

    fn has_move(&self, next: Next) -> bool {
        self.stage.moves.iter().any(|known| known.rule == self.stage.rule && known.next == next)
    }

    fn record_move(&mut self, next: Next, certain: bool) {
        if !self.has_move(next) {
            self.stage.moves.push(Move { rule: self.stage.rule, next, certain });
            self.uses[self.stage.rule.index()] += u64::from(matches!(next, Next::Result(_)));
        }
    }

    /// Runs `rest` with the move set. If the move is ground, the first instance ends the search.
    fn propose(&mut self, term: Term, kind: fn(Term) -> Next, rest: Then<'_, 'p>) -> Flow {
        let Ok(term) = self.ground(term) else {
            (self.stage.next, self.stage.fixed) = (Some(kind(term)), false);
            return rest(self);
        };
        let next = kind(term);
        if self.has_move(next) {
            return NEXT;
        }
        (self.stage.next, self.stage.fixed) = (Some(next), true);
        // With results still to come this is a search for any witness, which those results will settle.
        let is_provisional = matches!(next, Next::Premise(_)) && self.steps > WITNESS_STEPS;
        let reserve = if is_provisional { self.steps - WITNESS_STEPS } else { 0 };
        self.steps -= reserve;
        let (flow, cuts) = self.watching(rest);
        self.steps += reserve;
        if flow.is_break() {
            self.cuts |= cuts.affecting_answers_found();
        } else if is_provisional && cuts.any(Cuts::GUESS | Cuts::EXHAUSTED | Cuts::NEGATION) {
            self.record_move(next, false);
            self.cuts |= cuts.about_parameter();
        } else {
            self.cuts |= cuts;
        }
        NEXT
    }

    /// Runs the goals of a part that is not known yet, unless they cannot fail.
    fn run_unknown(&mut self, part: &'p Part, frame: Frame, then: Then<'_, 'p>) -> Flow {
        self.run(if part.total { &[] } else { &part.goals }, frame, then)
    }

    pub(super) fn evaluation_premise(
        &mut self,
        configuration: &'p Part,
        result: &'p Part,
        frame: Frame,
        then: Then<'_, 'p>,
    ) -> Flow {
        let position = self.stage.position;
        let pass: Then<'_, 'p> = &mut |solver| {
            solver.stage.position = position + 1;
            let flow = then(solver);
            solver.stage.position = position;
            flow
        };
        if let Some(&judged) = self.stage.history.get(position) {
            return self.run(&configuration.goals, frame, &mut |solver| {
                solver.surround(frame, &[]);
                let repeats = solver.matches(configuration.term, judged.configuration, frame)
                    && solver.matches(result.term, judged.result, frame);
                if repeats { solver.run(&result.goals, frame, pass) } else { NEXT }
            });
        }
        let skip_result: Then<'_, 'p> = &mut |solver| solver.run_unknown(result, frame, pass);
        if self.stage.is_past_current() {
            return self.run_unknown(configuration, frame, skip_result);
        }
        self.run(&configuration.goals, frame, &mut |solver| {
            let term = solver.build(configuration.term, frame);
            solver.propose(term, Next::Premise, skip_result)
        })
    }

    pub(super) fn conclude(&mut self, result: &'p Part, frame: Frame, then: Then<'_, 'p>) -> Flow {
        match self.stage.position.cmp(&self.stage.history.len()) {
            std::cmp::Ordering::Less => NEXT,
            std::cmp::Ordering::Greater => self.run_unknown(result, frame, then),
            std::cmp::Ordering::Equal => self.run(&result.goals, frame, &mut |solver| {
                let term = solver.build(result.term, frame);
                solver.propose(term, Next::Result, then)
            }),
        }
    }
}
