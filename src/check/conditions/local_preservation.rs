//! Local preservation: as long as the premises are derivable and keep their indexes, the next
//! premise's configuration has an index, and the conclusion's result has those of the conclusion.

use super::{Blame, Failure, repeats_written};
use crate::budget::Truth;
use crate::check::indexes::Indexes;
use crate::eval::Evaluation;
use crate::prepare::Preservation;
use crate::solve::Solver;
use crate::spec::Condition;
use crate::stage::{Judged, Next};

pub fn check<'p>(
    solver: &mut Solver<'p>,
    indexes: &mut Indexes<'p>,
    evaluation: &Evaluation,
    failures: &mut Vec<Failure>,
) {
    for stage in &evaluation.stages {
        for (own, _) in &stage.moves {
            let alike = stage.moves.iter().filter(|it| it.0.next == own.next).map(|it| it.0.rule);
            if repeats_written(solver.program.spec, own.rule, alike) {
                continue;
            }
            let (premise, index, certain) = match own.next {
                Next::Premise(configuration) => match indexes.has_index(solver, configuration) {
                    Truth::No { certain } => (Some(stage.history.len() + 1), None, certain),
                    Truth::Yes | Truth::Unknown => continue,
                },
                Next::Result(result) => {
                    let conclusion = Judged { configuration: evaluation.configuration, result };
                    let Preservation::Fails(lacked) = indexes.preservation(solver, conclusion)
                    else {
                        continue;
                    };
                    (None, Some(lacked.values), lacked.certain)
                }
            };
            // Otherwise the fault is at an earlier premise, or in a rule inside its derivation.
            let keeps_indexes = |&premise: &Judged| {
                indexes.has_index(solver, premise.configuration) == Truth::Yes
                    && matches!(indexes.preservation(solver, premise), Preservation::Holds)
            };
            if !stage.history.iter().all(keeps_indexes) {
                continue;
            }
            let blame = Blame::Condition {
                condition: Condition::LocalPreservation,
                rule: Some(own.rule),
                premise,
            };
            let (next, certain) = (Some(own.next), certain && own.certain);
            failures.push(Failure {
                next,
                index,
                certain,
                ..Failure::at(evaluation, stage, blame, true)
            });
        }
    }
}
