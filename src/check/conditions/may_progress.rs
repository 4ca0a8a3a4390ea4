//! May-progress: some instance has all its premises derivable, or has a first underivable premise
//! whose configuration converges to nothing.

use super::{Blame, Failure};
use crate::eval::{Evaluation, Evaluator, Halt, Reached, Stage};
use crate::spec::Condition;

pub fn check(evaluator: &Evaluator, evaluation: &Evaluation, failures: &mut Vec<Failure>) {
    if !evaluation.results.is_empty() {
        return;
    }
    let may_not_converge = |reached| match reached {
        Reached::Evaluated(id) => evaluator[id].results.is_empty(),
        Reached::Repeats { converges } => !converges,
        Reached::OutOfFuel => true,
    };
    let goes_on = |stage: &Stage| stage.moves.iter().filter_map(|it| it.1).any(may_not_converge);
    // What was cut off might do either.
    if evaluation.cut_off || evaluation.stages.iter().any(goes_on) {
        return;
    }
    let stuck = evaluation.stages.iter().filter_map(|stage| match stage.halt? {
        Halt::Stuck { certain } => Some((stage, certain)),
        Halt::Covered | Halt::CutOff => None,
    });
    if let Some((stage, _)) = stuck.clone().next() {
        let blame =
            Blame::Condition { condition: Condition::MayProgress, rule: None, premise: None };
        failures.push(Failure::at(evaluation, stage, blame, { stuck }.all(|(_, certain)| certain)));
    }
}
