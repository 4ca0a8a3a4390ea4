//! `mutate`: which planted bugs the bounds catch.

use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use rayon::prelude::*;

use super::args::{self, DataFormat};
use super::check::is_library;
use super::output::Output;
use super::terminal::{self, Bar};
use super::{Ending, STACK_BYTES, error};
use crate::check::triage;
use crate::check::watchdog::in_pool;
use crate::mutate::{Mutant, mutants};
use crate::outcome::{Options, Progress, SpecReport, Stop, Verdict};
use crate::report::mutation::{self, Catch, Fate, Trial};
use crate::report::{Checked, Format, render_checked};
use crate::spec::{Severity, Spec};

/// Without `--timeout`, a mutant gets this many times what the spec itself took, and at least
/// `LEAST_TIME`: one that accepts more programs has more to check.
const TIME_FACTOR: f64 = 5.0;
const LEAST_TIME: Duration = Duration::from_secs(5);

pub fn mutate(args: &args::Mutate) -> Ending {
    let mut output = Output::open(args.report.output.as_deref(), std::slice::from_ref(&args.spec))?;
    let spec = crate::syntax::load(&args.spec)?;
    if is_library(&spec) {
        return Err(error(
            "nothing could catch a mutant: the spec has no `soundness` and no lemmas",
        ));
    }
    let interrupt = terminal::interrupt_flag();
    let options = Options { fail_fast: true, interrupt, ..args.search.options() };
    let bar = Bar::new(&args.spec.to_string_lossy());
    let original = crate::engine::check(&spec, &options, &|progress| bar.show(progress));
    drop(bar);
    terminal::report(&original.diagnostics);

    if original.verdict != Verdict::Pass {
        let verdict = original.verdict;
        let format =
            if args.report.format == DataFormat::Json { Format::Json } else { Format::Text };
        let checked = Checked { replay_flags: args.search.depth.flags(), ..Checked::new(original) };
        let shown = render_checked(&[checked], format, output.look);
        output.finish(&shown)?;
        terminal::note("no mutant was tried: the spec itself has to pass first");
        return Ok(verdict);
    }

    let allowance = Duration::from_secs_f64(original.seconds * TIME_FACTOR).max(LEAST_TIME);
    let trials = try_all(&spec, &Options { timeout: args.timeout.or(Some(allowance)), ..options });
    let shown = match args.report.format {
        DataFormat::Text => mutation::text(&original, &trials, output.look),
        DataFormat::Json => mutation::json(&original, &trials),
    };
    output.finish(&shown)?;
    let undecided = trials.iter().any(|trial| trial.outcome == Fate::Undecided);
    Ok(if undecided { Verdict::Inconclusive } else { Verdict::Pass })
}

fn try_all(spec: &Spec, options: &Options) -> Vec<Trial> {
    let bar = Bar::new("mutants");
    let mutants = mutants(spec);
    let total = mutants.len() as u64;
    let started = AtomicU64::new(0);
    // Most mutants are decided in a moment, so each gets one thread. With `--size` none is.
    let is_parallel = options.size.is_none();
    let each =
        Options { jobs: if is_parallel { Some(1) } else { options.jobs }, ..options.clone() };
    let attempt = |mutant: &Mutant| {
        let done = started.fetch_add(1, Ordering::Relaxed);
        bar.show(Progress { stage: mutant.rule.clone(), done, total });
        let report = on_own_thread(|| triage(&mutant.spec, &each));
        let outcome = Fate::from(&report);
        Trial {
            description: mutant.description.clone(),
            rule: mutant.rule.clone(),
            location: spec.sources.locate(mutant.span),
            outcome,
            reason: reason(&report).filter(|_| matches!(outcome, Fate::Undecided | Fate::Invalid)),
            caught_by: catch(report),
        }
    };
    match is_parallel {
        true => in_pool(options, || mutants.par_iter().with_max_len(1).map(attempt).collect()),
        false => mutants.iter().map(attempt).collect(),
    }
}

/// A worker that waits for another pool would start further mutants meanwhile; one that waits for a
/// thread does not.
fn on_own_thread<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    let joined =
        std::thread::scope(|scope| scope.spawn(|| stacker::grow(STACK_BYTES, work)).join());
    joined.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}

fn reason(report: &SpecReport) -> Option<String> {
    let limit = match report.stopped {
        Some(Stop::Timeout) => "out of time",
        Some(Stop::Memory) => "out of memory",
        Some(Stop::Interrupt) => "interrupted",
        Some(Stop::FailFast) | None => {
            let errors =
                report.diagnostics.iter().filter(|found| found.severity == Severity::Error);
            return errors.map(|error| &error.message).chain(&report.doubts).next().cloned();
        }
    };
    Some(format!("{limit} after size {}", report.completed_size))
}

fn catch(report: SpecReport) -> Option<Catch> {
    let mut found = report.counterexamples.into_iter();
    let found = found.find(|found| report.soundness.is_decided_by(found.condition))?;
    Some(Catch {
        condition: found.condition,
        rule: found.rule,
        program: found.program,
        size: found.size,
        directed: found.detail.directed,
    })
}
