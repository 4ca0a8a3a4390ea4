//! May-progress: some instance has all its premises derivable, or has a first underivable premise
//! whose configuration converges to nothing.

use super::{Blame, Failure};
use crate::eval::{Evaluation, Evaluator, Halt, Reached, Stage};
use crate::solve::Solver;
use crate::spec::Condition;

pub fn check(
    solver: &mut Solver,
    evaluator: &Evaluator,
    evaluation: &Evaluation,
    failures: &mut Vec<Failure>,
) {
    if !is_stuck_every_way(evaluator, evaluation) {
        return;
    }
    // The case at hand is one choice of the numerals that rules pick, and any other will do.
    let goes_on = |solver: &mut Solver| {
        let mut evaluator = Evaluator::default();
        let again = evaluator.evaluate(solver, evaluation.configuration);
        !is_stuck_every_way(&evaluator, &again)
    };
    if evaluation.picks_numerals && solver.holds_for_some_pick(evaluation.configuration, goes_on) {
        return;
    }
    if let Some((stage, _)) = stuck_stages(evaluation).next() {
        let blame =
            Blame::Condition { condition: Condition::MayProgress, rule: None, premise: None };
        let certain = stuck_stages(evaluation).all(|(_, certain)| certain);
        failures.push(Failure::at(evaluation, stage, blame, certain));
    }
}

fn is_stuck_every_way(evaluator: &Evaluator, evaluation: &Evaluation) -> bool {
    let may_not_converge = |reached| match reached {
        Reached::Evaluated(id) => evaluator[id].results.is_empty(),
        Reached::Repeats { converges } => !converges,
        Reached::OutOfFuel => true,
    };
    let goes_on = |stage: &Stage| stage.moves.iter().filter_map(|it| it.1).any(may_not_converge);
    // What was cut off might do either.
    evaluation.results.is_empty() && !evaluation.cut_off && !evaluation.stages.iter().any(goes_on)
}

fn stuck_stages(evaluation: &Evaluation) -> impl Iterator<Item = (&Stage, bool)> {
    evaluation.stages.iter().filter_map(|stage| match stage.halt? {
        Halt::Stuck { certain } => Some((stage, certain)),
        Halt::Covered | Halt::CutOff => None,
    })
}
