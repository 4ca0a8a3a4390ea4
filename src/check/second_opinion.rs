//! What a counterexample says is missing, asked again: ground, and with no shortcut.
//!
//! A search that is cut off here finds nothing, and so leaves the counterexample standing.

use std::sync::atomic::AtomicBool;

use super::checker::Finding;
use super::conditions::{Blame, Failure};
use crate::budget::{Cuts, Truth};
use crate::eval::Evaluator;
use crate::explain::{SECOND_OPINION_STEPS, Unconfirmed};
use crate::prepare::{Predicate, Prepared};
use crate::solve::Solver;
use crate::spec::Condition;
use crate::stage::{Judged, Next, add_moves};
use crate::term::Term;

/// The conclusion of a lemma is not asked here: the kernel hands it back as a denial.
pub fn check(plain: &Prepared, halt: &AtomicBool, finding: &Finding) -> Result<(), Unconfirmed> {
    let (Blame::Condition { .. }, Some(predicate)) = (finding.failure.blame, &plain.predicate)
    else {
        return Ok(());
    };
    let mut solver = Solver::new(&plain.program, plain.bounds.index, plain.bounds.fuel, halt);
    let (mut failure, mut given) = (finding.failure.clone(), finding.given);
    for term in failure.terms_mut().chain([&mut given]).filter(|term| term.is_node()) {
        let imported = solver.store.import(&finding.store, *term);
        *term = solver.normalise(imported);
    }
    solver.set_given(given);
    solver.budget.allow(SECOND_OPINION_STEPS);
    match missing_is_found(&mut solver, predicate, &failure) {
        Some(found) if !solver.budget.cuts().any(Cuts::ARITHMETIC) => {
            Err(Unconfirmed::Wrong(format!("with no shortcut, {found}")))
        }
        _ => Ok(()),
    }
}

fn missing_is_found<'p>(
    solver: &mut Solver<'p>,
    predicate: &'p Predicate<'p>,
    failure: &Failure,
) -> Option<&'static str> {
    let configuration = failure.configuration;
    match failure.next {
        Some(Next::Premise(premise)) => (predicate.has_index(solver, premise) == Truth::Yes)
            .then_some("its next premise has an index"),
        Some(Next::Result(result)) => {
            let index = failure.index.map(|it| solver.store.copy_children(it)).unwrap_or_default();
            let judged = Judged { configuration, result };
            let search = |solver: &mut Solver<'p>| predicate.seek_result(solver, judged, &index);
            (solver.truth(search) == Truth::Yes).then_some("its result has the index")
        }
        None if goes_on(solver, configuration, &failure.history) => Some("some rule goes on"),
        None if failure.blame.condition() == Condition::MayProgress => {
            let evaluation = Evaluator::default().evaluate(solver, configuration);
            (!evaluation.results.is_empty()).then_some("it has a result")
        }
        None => None,
    }
}

fn goes_on(solver: &mut Solver, configuration: Term, history: &[Judged]) -> bool {
    let mut moves = Vec::new();
    add_moves(solver, configuration, history, &[configuration], |_| true, &mut moves);
    moves.iter().any(|own| own.certain)
}
