//! ∀-progress: whatever a premise's configuration evaluates to, some rule with the same premises
//! so far accepts that result.

use super::{Blame, Failure, repeats_written};
use crate::eval::{Evaluation, Halt};
use crate::spec::{Condition, Spec};

pub fn check(spec: &Spec, evaluation: &Evaluation, failures: &mut Vec<Failure>) {
    for stage in &evaluation.stages {
        let Some(Halt::Stuck { certain }) = stage.halt else { continue };
        for &rule in stage
            .rules
            .iter()
            .filter(|&&it| !repeats_written(spec, it, stage.rules.iter().copied()))
        {
            let (rule, premise) = (Some(rule), Some(stage.history.len()));
            let blame = Blame::Condition { condition: Condition::ForallProgress, rule, premise };
            failures.push(Failure::at(evaluation, stage, blame, certain));
        }
    }
}
