//! The five things that the engine does with a spec.

use std::time::Instant;

use crate::check::watchdog;
pub use crate::check::{check, enumerate, prove};
use crate::outcome::{Answer, Options, Run};
pub use crate::prepare::Parameter;
use crate::prepare::Prepared;
use crate::solve::Solver;
use crate::spec::{Diagnostic, Pattern, Query, Spec};

/// Runs `work` with a solver whose parameter is set, within the options' limits.
fn with_solver<'p, T>(
    prepared: &'p Prepared<'p>,
    options: &Options,
    work: impl FnOnce(&mut Solver<'p>) -> Result<T, Vec<Diagnostic>>,
) -> Result<T, Vec<Diagnostic>> {
    let mut solver = prepared.solver();
    prepared.chosen_example(&mut solver)?.install(&mut solver);
    let deadline = watchdog::deadline(Instant::now(), options.timeout);
    watchdog::guarded(options, deadline, &prepared.halt, || work(&mut solver)).0
}

/// Every computation of a configuration, given as one concrete pattern for each of its slots.
pub fn run(
    spec: &Spec,
    configuration: &[Pattern],
    options: &Options,
    parameter: Option<&Parameter>,
    with_steps: bool,
) -> Result<Run, Vec<Diagnostic>> {
    with_solver(&Prepared::new(spec, options, None, parameter), options, |solver| {
        let slots = solver.store.all_concrete(configuration.iter()).ok_or_else(|| {
            let error = Diagnostic::error("the configuration denotes nothing", None);
            vec![error.with_hint("a map in it repeats a key, or lacks one that is looked up")]
        })?;
        let configuration = solver.store.pack(&slots);
        let configuration = solver.normalise(configuration);
        Ok(crate::eval::computations(solver, configuration, with_steps))
    })
}

pub fn query(
    spec: &Spec,
    query: &Query,
    options: &Options,
    parameter: Option<&Parameter>,
) -> Result<Answer, Vec<Diagnostic>> {
    let prepared = Prepared::new(spec, options, Some(query), parameter);
    let lines = [crate::spec::Line { premise: query.premise.clone(), span: Default::default() }];
    let block = prepared.query.as_ref().expect("the query was compiled with the spec");
    with_solver(&prepared, options, |solver| {
        Ok(crate::query::answer(solver, &query.scope, &lines, block))
    })
}
