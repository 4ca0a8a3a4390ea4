//! ∃-progress: some rule has an instance that concludes the configuration.

use super::{Blame, Failure};
use crate::eval::{Evaluation, Halt};
use crate::spec::Condition;

pub fn check(evaluation: &Evaluation, failures: &mut Vec<Failure>) {
    let start = &evaluation.stages[0];
    if let Some(Halt::Stuck { certain }) = start.halt {
        let blame =
            Blame::Condition { condition: Condition::ExistsProgress, rule: None, premise: None };
        failures.push(Failure::at(evaluation, start, blame, certain));
    }
}
