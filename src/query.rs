//! `bscheck query`: the solutions of one judgment, or how near its rules came.

use crate::outcome::{Answer, Derivability, Derivation, Solution};
use crate::solve::program::Block;
use crate::solve::{Cuts, Explainer, Frame, Guessing, Lines, NEXT, STOP, Solver};
use crate::spec::{Line, Scope};
use crate::term::{Printer, Term, Terms};

const MOST_SOLUTIONS: usize = 20;
/// How many cases of the numerals that rules pick are searched.
const MOST_CASES: usize = 100;

/// `lines` is the one line of the query, and `block` its goals.
pub fn answer<'p>(
    solver: &mut Solver<'p>,
    scope: &'p Scope,
    lines: &'p [Line],
    block: &'p Block,
) -> Answer {
    let spec = solver.program.spec;
    let lines = Lines { scope, lines, goals: &block.goals };
    let (found, cuts) = solve(solver, lines, block);
    let verdict = match found.is_empty() {
        false => Derivability::Derivable,
        true if cuts.any(Cuts::INCOMPLETE) => Derivability::CutOff,
        true => Derivability::NotDerivable,
    };
    let has_unknowns = !unknowns(scope, Frame::default()).is_empty();
    let mut answer = Answer {
        query: spec.show_premise(scope, &lines.lines[0].premise),
        verdict,
        truncated: found.len() > MOST_SOLUTIONS || has_unknowns && cuts.any(Cuts::INCOMPLETE),
        solutions: found
            .iter()
            .take(MOST_SOLUTIONS)
            .map(|&it| show(solver, lines, block, it))
            .collect(),
        attempts: Vec::new(),
    };
    if found.is_empty() {
        solver.refresh();
        let refusal = solver.ask(Term::NONE, |solver| {
            let frame = solver.frame(&block.classes);
            Explainer::new(Printer::new(spec), false).refusal(solver, lines, frame)
        });
        answer.attempts = refusal.unwrap_or_default().1;
    }
    answer
}

fn unknowns(scope: &Scope, frame: Frame) -> Terms {
    let positions = (0..).zip(&scope.metas).filter(|(_, meta)| meta.name == "?");
    positions.map(|(position, _)| frame.variable(position)).collect()
}

/// The values of the unknowns, as tuples; those that need no guess come first.
fn solve<'p>(solver: &mut Solver<'p>, lines: Lines<'p>, block: &'p Block) -> (Vec<Term>, Cuts) {
    let (mut found, mut cuts) = (Vec::new(), Cuts::NONE);
    let mut explainer = Explainer::new(Printer::new(solver.program.spec), false);
    for effort in solver.efforts_up_to(Guessing::Free) {
        if effort.guessing == Guessing::Free && !found.is_empty() {
            break;
        }
        cuts = Cuts::NONE;
        solver.first_case(&[]);
        for _ in 0..MOST_CASES {
            solver.refresh();
            let flow = solver.with_effort(effort, |solver| {
                solver.ask(Term::NONE, |solver| {
                    let frame = solver.frame(&block.classes);
                    let unknowns = unknowns(lines.scope, frame);
                    let record = &mut |solver: &mut Solver<'p>| {
                        let values = solver.store.tuple(&unknowns);
                        let values = solver.concretise(values);
                        found.extend((!found.contains(&values)).then_some(values));
                        if unknowns.is_empty() || found.len() > MOST_SOLUTIONS {
                            STOP
                        } else {
                            NEXT
                        }
                    };
                    solver.run(lines.goals, frame, &mut |solver| {
                        solver.settle(&unknowns, &mut |solver| {
                            explainer.fix_unknowns(solver, &unknowns, record)
                        })
                    })
                })
            });
            cuts |= solver.cuts;
            if flow.is_break() {
                return (found, cuts);
            }
            if !solver.next_case() {
                break;
            }
        }
    }
    (found, cuts)
}

fn show<'p>(solver: &mut Solver<'p>, lines: Lines<'p>, block: &'p Block, values: Term) -> Solution {
    let mut explainer = Explainer::new(Printer::new(solver.program.spec), false);
    solver.first_case(&[]);
    solver.refresh();
    solver.ask(values, |solver| {
        let frame = solver.frame(&block.classes);
        let values = solver.store.copy_children(values);
        for (unknown, &value) in unknowns(lines.scope, frame).into_iter().zip(&values) {
            solver.assign(unknown, value);
        }
        let values =
            values.iter().map(|&value| explainer.printer.term(&mut solver.store, value)).collect();
        let judgment = explainer.premise(solver, lines.scope, &lines.lines[0].premise, frame);
        let mut derivations = explainer.lines(solver, lines, frame);
        let derivation = match derivations.len() {
            1 => derivations.remove(0),
            _ => Derivation { premises: derivations, ..Derivation::leaf(judgment.clone()) },
        };
        Solution { judgment, values, derivation }
    })
}
