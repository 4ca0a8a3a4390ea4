//! Why a judgment has no derivation: how far each rule gets.

use std::cmp::Reverse;

use super::trace::{Fact, failed_premise};
use super::{Explainer, Lines};
use crate::bindings::Frame;
use crate::budget::Cuts;
use crate::outcome::Attempt;
use crate::program::Clause;
use crate::solve::{STOP, Solver};

const MOST_ATTEMPTS: usize = 6;
const MOST_NESTED: usize = 3;
const DEEPEST: usize = 6;
const STEPS_PER_RULE: i64 = 5_000;

impl<'p> Explainer<'p> {
    /// The judgment premise at which lines without a solution stop, and the attempts at it.
    pub fn refusal(
        &mut self,
        solver: &mut Solver<'p>,
        lines: Lines<'p>,
        frame: Frame,
    ) -> Option<(String, Vec<Attempt>)> {
        let (_, fact) = failed_premise(solver, (lines.goals, frame), true, &mut |_| STOP)?;
        Some((self.print(solver, fact), self.attempts(solver, fact, MOST_ATTEMPTS)))
    }

    fn attempts(&mut self, solver: &mut Solver<'p>, fact: Fact, most: usize) -> Vec<Attempt> {
        if self.ancestors.contains(&fact) || self.ancestors.len() >= DEEPEST {
            return Vec::new();
        }
        self.ancestors.push(fact);
        let relation = &solver.program[fact.relation];
        let mut ranked: Vec<_> = solver.ask(fact.arguments, |solver| {
            let arguments = solver.copy_in(fact.arguments);
            let arguments = solver.store.copy_children(arguments);
            let clauses = solver
                .bucket(relation, &arguments)
                .iter()
                .map(|&at| &relation.clauses[at as usize]);
            let attempt = |clause: &'p Clause| {
                // A rule that would apply to any subject says least about this one.
                let specific =
                    clause.structural || relation.evaluation || relation.inputs.is_empty();
                // One rule that uses up the steps must not make the next look as if it did not match.
                if solver.budget.steps() < STEPS_PER_RULE {
                    solver.refresh();
                    solver.budget.allow(STEPS_PER_RULE);
                }
                let ((progress, attempt), cuts) = solver.watching(|solver| {
                    solver.attempt(|solver| match solver.enter(clause, &arguments) {
                        Some(frame) => self.furthest(solver, clause, frame, specific),
                        None => (0, Self::mismatch(solver, clause)),
                    })
                });
                if progress == 0 && cuts.any(Cuts::EXHAUSTED) {
                    return None;
                }
                // An earlier clause has the call, so this one is no attempt at it.
                let rule = &solver.program.spec[clause.rule];
                let yields = (rule.written_premises().len() + 1..=rule.premises.len())
                    .contains(&attempt.premise);
                let attempt = Attempt {
                    premise: attempt.premise.min(rule.written_premises().len() + 1),
                    ..attempt
                };
                (!yields && (specific || progress > 0)).then_some((
                    (!specific && progress > 0, progress == 0, Reverse(progress)),
                    attempt,
                ))
            };
            clauses.filter_map(attempt).collect()
        });
        self.ancestors.pop();
        ranked.sort_by_key(|&(rank, _)| rank);
        ranked.into_iter().map(|(_, attempt)| attempt).take(most).collect()
    }

    fn mismatch(solver: &Solver, clause: &Clause) -> Attempt {
        let (spec, rule) = (solver.program.spec, &solver.program.spec[clause.rule]);
        let needs = spec.show_premise(&rule.scope, &rule.conclusion.premise);
        Attempt { rule: rule.name.clone(), premise: 0, needs, because: Vec::new() }
    }

    /// Runs ever more of the rule's lines, until they have no solution.
    fn furthest(
        &mut self,
        solver: &mut Solver<'p>,
        clause: &'p Clause,
        frame: Frame,
        deep: bool,
    ) -> (usize, Attempt) {
        let rule = &solver.program.spec[clause.rule];
        let mut attempt = Self::mismatch(solver, clause);
        for (progress, &(line, end)) in clause.lines.iter().enumerate() {
            let next = clause.lines.get(progress + 1).map(|&(line, _)| line);
            let (mut solved, mut needs) = (false, None);
            let goals = (&clause.body.goals[..end], frame);
            let failed = failed_premise(solver, goals, next.is_none(), &mut |solver| {
                let premise = next
                    .map(|line| &rule.premises.get(line - 1).unwrap_or(&rule.conclusion).premise);
                needs = premise.map(|premise| self.premise(solver, &rule.scope, premise, frame));
                solved = true;
                STOP
            });
            if !solved {
                if let Some((_, fact)) = failed.filter(|failed| failed.0 == line) {
                    attempt.needs = self.print(solver, fact);
                    attempt.because =
                        if deep { self.attempts(solver, fact, MOST_NESTED) } else { Vec::new() };
                }
                return (progress, attempt);
            }
            if let Some((line, needs)) = next.zip(needs) {
                (attempt.premise, attempt.needs) = (line, needs);
            }
        }
        (clause.lines.len(), attempt)
    }
}
