//! `bscheck enumerate`: the configurations of one size that have an index.

use std::time::Instant;

use super::checker::Checker;
use super::subject::Subject;
use super::sweep::Sweep;
use super::watchdog;
use crate::budget::{Cuts, Truth};
use crate::enumerate::{Candidate, Generator};
use crate::outcome::Options;
use crate::prepare::{GivenTerm, Parameter, Predicate, Prepared};
use crate::solve::{NEXT, STOP, Solver};
use crate::spec::{Diagnostic, Spec};
use crate::term::Printer;

/// Counts them and, if there is `emit`, prints each to it until it returns false. The flag is
/// false if some search was cut off, so that the number may be too low.
pub fn enumerate(
    spec: &Spec,
    size: u32,
    options: &Options,
    parameter: Option<&Parameter>,
    emit: Option<&mut dyn FnMut(&str) -> bool>,
) -> Result<(u64, bool), Vec<Diagnostic>> {
    let prepared = Prepared::new(spec, options, None, parameter);
    let Some(predicate) = &prepared.predicate else {
        let error = Diagnostic::error("the spec has no `soundness` block", None);
        return Err(vec![
            error.with_hint("its `configuration` lines say which configurations to enumerate"),
        ]);
    };
    let given = prepared.chosen_example(&mut prepared.solver())?;
    let deadline = watchdog::deadline(Instant::now(), options.timeout);
    let ((count, complete), stop) =
        watchdog::guarded(options, deadline, &prepared.halt, || match emit {
            Some(emit) => list(&prepared, predicate, &given, size, emit),
            None => {
                let sweep = Sweep {
                    prepared: &prepared,
                    conditions: &[],
                    subject: Subject::Programs,
                    size,
                    shard: None,
                    is_glance: false,
                    is_new: &|_| false,
                    is_final: &|_| false,
                    progress: &|_, _| {},
                };
                let tally = watchdog::in_pool(options, || sweep.run(std::slice::from_ref(&given)));
                (tally.counted, !tally.incomplete && !tally.cuts.any(Cuts::DOUBT))
            }
        });
    Ok((count, complete && stop.is_none()))
}

fn list<'p>(
    prepared: &'p Prepared<'p>,
    predicate: &'p Predicate<'p>,
    given: &GivenTerm,
    size: u32,
    emit: &mut dyn FnMut(&str) -> bool,
) -> (u64, bool) {
    let (mut generator, mut pruner) = (Generator::new(false), prepared.solver());
    let (mut checker, mut count, mut cuts) = (Checker::new(prepared, &[]), 0, Cuts::NONE);
    prepared.aim(&mut generator, &mut pruner, given);
    checker.set_given(given);
    let _ = generator.each(&mut pruner, &predicate.configurations, size, &[], &mut |candidate| {
        let verdict = checker.check(Subject::Programs, &candidate, &|_| false);
        cuts |= verdict.cuts;
        count += u64::from(verdict.counts);
        let shown =
            verdict.counts.then(|| show(&mut checker.solver, predicate, &candidate)).flatten();
        if shown.is_none_or(|shown| emit(&shown)) { NEXT } else { STOP }
    });
    (count, !generator.incomplete && !cuts.any(Cuts::DOUBT))
}

/// The candidate, with the least numerals at which it has an index.
fn show<'p>(
    solver: &mut Solver<'p>,
    predicate: &'p Predicate<'p>,
    candidate: &Candidate,
) -> Option<String> {
    let slots = solver.store.assemble(candidate.tokens);
    let program = solver.store.pack(&slots);
    solver.first_case(candidate.ascending);
    solver.refresh();
    while !candidate.certain && predicate.has_index(solver, program) != Truth::Yes {
        solver.next_case().then_some(())?;
    }
    let program = solver.concretise(program);
    Some(Printer::new(solver.program.spec).configuration(&mut solver.store, program))
}
