//! `bscheck query`: the solutions of one judgment, or how near its rules came.

use crate::bindings::Frame;
use crate::budget::{Cuts, STEP_LIMIT};
use crate::explain::{Explainer, Lines, Rebuilder, Unconfirmed};
use crate::outcome::{Answer, Derivability, Derivation, Limit, Solution, Withheld};
use crate::program::Block;
use crate::solve::{Effort, Guessing, NEXT, STOP, Solver};
use crate::spec::{Line, MetaId, Pattern, Scope};
use crate::term::{Printer, Term, Terms};

const MOST_SOLUTIONS: usize = 20;
/// How many cases of the numerals that rules pick are searched.
const MOST_CASES: usize = 100;
/// For the first try, and for each height of the iterative deepening.
const FIRST_STEPS: i64 = 300_000;
const TALLEST: u8 = 12;

/// `lines` is the one line of the query, and `block` its goals.
pub fn answer<'p>(
    solver: &mut Solver<'p>,
    scope: &'p Scope,
    lines: &'p [Line],
    block: &'p Block,
) -> Answer {
    let spec = solver.program.spec;
    let lines = Lines { scope, lines, goals: &block.goals };
    let (found, cuts) = search(solver, lines, block);
    let query = spec.show_premise(scope, &lines.lines[0].premise);
    let (mut solutions, mut withheld) = (Vec::new(), Withheld::default());
    let mut rebuilder = Rebuilder::new(solver);
    for &(values, effort) in found.iter().take(MOST_SOLUTIONS) {
        let effort = if effort.height.is_some() { effort } else { solver.effort };
        match solver.with_effort(effort, |it| confirm(it, &mut rebuilder, lines, block, values)) {
            Ok(solution) => solutions.push(solution),
            Err((judgment, why)) => why.record(&crate::outcome::code(&judgment), &mut withheld),
        }
    }
    let verdict = match solutions.is_empty() {
        _ if withheld.internal_error.is_some() => Derivability::CutOff,
        false => Derivability::Derivable,
        true if cuts.any(Cuts::INCOMPLETE) || !found.is_empty() => Derivability::CutOff,
        true => Derivability::NotDerivable,
    };
    let has_unknowns = !unknowns(scope, Frame::default()).is_empty();
    let truncated = found.len() > solutions.len() || has_unknowns && cuts.any(Cuts::INCOMPLETE);
    let limit = (verdict == Derivability::CutOff && found.is_empty()).then(|| match () {
        () if solver.halted() => Limit::Stopped,
        () if cuts.any(Cuts::FUEL) => Limit::Fuel,
        () if cuts.any(Cuts::DOUBT) => Limit::Search,
        () => Limit::Index,
    });
    let mut answer =
        Answer { query, verdict, solutions, truncated, attempts: vec![], limit, withheld };
    if found.is_empty() && !solver.halted() {
        solver.refresh();
        if cuts.any(Cuts::EXHAUSTED) {
            solver.budget.allow(FIRST_STEPS);
        }
        let refusal = solver.ask(Term::NONE, |solver| {
            let frame = solver.frame(&block.classes);
            Explainer::new(Printer::new(spec), false).refusal(solver, lines, frame)
        });
        answer.attempts = refusal.unwrap_or_default().1;
    }
    answer
}

fn questions(scope: &Scope) -> impl Iterator<Item = MetaId> {
    (0..scope.metas.len()).map(MetaId::new).filter(|&id| scope[id].name == "?")
}

fn unknowns(scope: &Scope, frame: Frame) -> Terms {
    questions(scope).map(|id| frame.variable(id.0)).collect()
}

/// The values of the unknowns, as tuples, each with the effort that found it.
type Found = Vec<(Term, Effort)>;

/// The tabled search lists all answers of a subgoal before it reads one. Where that takes long or
/// meets a bound, short derivations are sought from the goal, by iterative deepening.
fn search<'p>(solver: &mut Solver<'p>, lines: Lines<'p>, block: &'p Block) -> (Found, Cuts) {
    let (mut found, loops) = (Found::new(), solver.program.confines);
    let cuts = solve(solver, (lines, block), FIRST_STEPS, &mut found);
    let is_unfinished = cuts.any(Cuts::EXHAUSTED);
    let is_enough = |found: &Found| {
        found.len() > if questions(lines.scope).next().is_some() { MOST_SOLUTIONS } else { 0 }
    };
    if is_enough(&found) || !is_unfinished && (!found.is_empty() || !cuts.any(Cuts::GUESS)) {
        return (found, cuts);
    }
    for height in 1..=TALLEST {
        let effort = solver.effort.shallow(height);
        let own =
            solver.with_effort(effort, |it| solve(it, (lines, block), FIRST_STEPS, &mut found));
        if is_enough(&found) || own.any(Cuts::EXHAUSTED) {
            break;
        }
    }
    if !is_unfinished || is_enough(&found) || loops && !found.is_empty() {
        return (found, cuts);
    }
    let cuts = solve(solver, (lines, block), STEP_LIMIT, &mut found);
    (found, cuts)
}

/// Those that need no guess come first.
fn solve<'p>(
    solver: &mut Solver<'p>,
    (lines, block): (Lines<'p>, &'p Block),
    steps: i64,
    found: &mut Found,
) -> Cuts {
    let mut cuts = Cuts::NONE;
    let mut explainer = Explainer::new(Printer::new(solver.program.spec), false);
    for effort in solver.efforts_up_to(Guessing::Free) {
        if effort.guessing == Guessing::Free && effort.height.is_none() && !found.is_empty() {
            break;
        }
        cuts = Cuts::NONE;
        solver.first_case(&[]);
        for case in 1..=MOST_CASES {
            solver.refresh();
            solver.budget.allow(steps);
            let flow = solver.with_effort(effort, |solver| {
                solver.ask(Term::NONE, |solver| {
                    let frame = solver.frame(&block.classes);
                    let unknowns = unknowns(lines.scope, frame);
                    let record = &mut |solver: &mut Solver<'p>| {
                        let values = solver.store.tuple(&unknowns);
                        let values = solver.concretise(values);
                        let is_new = found.iter().all(|known| known.0 != values);
                        found.extend(is_new.then_some((values, effort)));
                        if unknowns.is_empty() || found.len() > MOST_SOLUTIONS {
                            STOP
                        } else {
                            NEXT
                        }
                    };
                    solver.run(lines.goals, frame, &mut |solver| {
                        solver.discharge(&unknowns, &mut |solver| {
                            explainer.fix_unknowns(solver, &unknowns, record)
                        })
                    })
                })
            });
            cuts |= solver.budget.cuts();
            if flow.is_break() {
                return cuts;
            }
            if !solver.next_case() {
                break;
            }
            if case == MOST_CASES {
                cuts |= Cuts::EXHAUSTED;
            }
        }
    }
    cuts
}

/// The solution with a derivation that the kernel accepts; or else its judgment, and why there is none.
fn confirm<'p>(
    solver: &mut Solver<'p>,
    rebuilder: &mut Rebuilder<'p>,
    lines: Lines<'p>,
    block: &'p Block,
    values: Term,
) -> Result<Solution, (String, Unconfirmed)> {
    let mut explainer = Explainer::new(Printer::new(solver.program.spec), false);
    solver.first_case(&[]);
    solver.refresh();
    solver.ask(values, |solver| {
        let frame = solver.frame(&block.classes);
        let values = solver.store.copy_children(values);
        let about: Vec<(Pattern, Term)> =
            questions(lines.scope).map(Pattern::Meta).zip(values.iter().copied()).collect();
        for (unknown, &value) in unknowns(lines.scope, frame).into_iter().zip(&values) {
            solver.bindings.assign(unknown, value);
        }
        let values =
            values.iter().map(|&value| explainer.printer.term(&mut solver.store, value)).collect();
        let judgment = explainer.premise(solver, lines.scope, &lines.lines[0].premise, frame);
        let confirmed = rebuilder.confirm(solver, (lines, frame), &about, None);
        let confirmed = confirmed.map_err(|why| (judgment.clone(), why))?;
        let mut derivations = explainer.derivations(solver, rebuilder, &confirmed);
        let derivation = match derivations.len() {
            1 => derivations.remove(0),
            _ => Derivation { premises: derivations, ..Derivation::leaf(judgment.clone()) },
        };
        Ok(Solution { judgment, values, derivation })
    })
}

#[cfg(test)]
mod tests {
    use crate::outcome::{Derivability, Options};
    use crate::prepare::Prepared;
    use crate::spec::Line;
    use crate::syntax::{load_text, parse_query};

    /// The search runs the `searched` rules, and the kernel reads the `written` ones.
    fn ask(searched: &str, written: &str) -> crate::outcome::Answer {
        let [searched, written] = [searched, written].map(|rules| {
            let text = format!("nat n\njudgment n ok\njudgment n bad\n\n{rules}\n");
            load_text("forged.spec".as_ref(), &text).unwrap()
        });
        let query = parse_query(&searched, "1 ok").unwrap();
        let lines = [Line { premise: query.premise.clone(), span: Default::default() }];
        let mut prepared = Prepared::new(&searched, &Options::default(), Some(&query), None);
        prepared.program.spec = &written;
        let block = prepared.query.as_ref().unwrap();
        super::answer(&mut prepared.solver(), &query.scope, &lines, block)
    }

    #[test]
    fn a_solution_that_the_rules_do_not_give_is_an_internal_error() {
        let unless = |n: u32| format!("not n bad\n--- r\nn ok\n\n--- b\n{n} bad");
        let cases = [
            (
                "where n > 0\n--- r\nn ok".to_owned(),
                "where n > 1\n--- r\nn ok".to_owned(),
                "premise 1",
            ),
            (unless(0), unless(1), "holds with no shortcut"),
        ];
        for (searched, written, reason) in cases {
            assert_eq!(ask(&searched, &searched).verdict, Derivability::Derivable);
            let answer = ask(&searched, &written);
            assert_eq!((answer.verdict, answer.solutions.len()), (Derivability::CutOff, 0));
            let error = answer.withheld.internal_error.unwrap();
            assert!(error.starts_with("internal error:") && error.contains(reason), "{error}");
        }
    }
}
