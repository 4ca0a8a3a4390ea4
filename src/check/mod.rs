//! The bounded check: every size in turn, then random samples, then the report.

mod checker;
mod conditions;
mod counterexample;
mod demand;
mod givens;
mod indexes;
mod listing;
mod reporter;
mod sampling;
mod second_opinion;
mod shrink;
mod subject;
mod summary;
mod sweep;
mod tally;
pub mod watchdog;

use std::time::Instant;

pub use listing::enumerate;

use crate::outcome::{Flavour, Options, Progress, SpecReport, Stop, Verdict};
use crate::prepare::Prepared;
use crate::spec::{Condition, Diagnostic, Spec};
use conditions::Blame;
use givens::Givens;
use reporter::Reporter;
use subject::Subject;
use sweep::Sweep;
use tally::Tally;

/// One check of one spec.
struct Check<'a> {
    prepared: &'a Prepared<'a>,
    options: &'a Options,
    progress: &'a (dyn Fn(Progress) + Sync),
    /// Those of the four that are asked for.
    conditions: Vec<Condition>,
    givens: Givens,
    tallies: Vec<(Subject, Tally)>,
    completed_size: u32,
    /// Whether every size was finished.
    finished: bool,
}

/// Gets the report as it would be if the check were stopped now.
pub type Interim<'a> = &'a (dyn Fn(&SpecReport) + Sync);

/// Checks a spec within its bounds. An example that breaks a `require` gives the verdict `Error`.
pub fn check(spec: &Spec, options: &Options, progress: &(dyn Fn(Progress) + Sync)) -> SpecReport {
    check_from(Instant::now(), spec, options, progress, None)
}

/// The same with a clock that began at `start`, and with a report after each size.
pub fn check_from(
    start: Instant,
    spec: &Spec,
    options: &Options,
    progress: &(dyn Fn(Progress) + Sync),
    interim: Option<Interim>,
) -> SpecReport {
    let prepared = Prepared::new(spec, options, None, None);
    let mut report = summary::blank(&prepared, options);
    (report.plain, report.literal_names) = (options.plain, options.literal_names);
    let outcome = watchdog::in_pool(options, || {
        let mut check = Check::new(&prepared, options, progress);
        let mut reporter = Reporter::new(&report, interim);
        let deadline = watchdog::deadline(start, options.timeout);
        reporter.update(&mut check);
        let (outcome, stop) =
            watchdog::guarded(options, deadline, &prepared.halt, || check.exhaust(&mut reporter));
        report.stopped = match outcome {
            Err(errors) if stop.is_none() => return Err(errors),
            Ok(Some(stop)) => Some(stop),
            _ => stop.filter(|_| !check.finished),
        };
        if let Some(duration) = options.random.filter(|_| report.stopped.is_none()) {
            report.sampled = Some(check.sample(duration, deadline));
        }
        reporter.finish(&mut check, deadline, &mut report);
        Ok(())
    });
    if let Err(errors) = outcome {
        report.diagnostics.splice(0..0, errors);
        report.verdict = Verdict::Error;
    }
    report.seconds = start.elapsed().as_secs_f64();
    report
}

impl<'a> Check<'a> {
    fn new(
        prepared: &'a Prepared<'a>,
        options: &'a Options,
        progress: &'a (dyn Fn(Progress) + Sync),
    ) -> Self {
        let is_asked =
            |condition: &Condition| options.only.is_empty() || options.only.contains(condition);
        let is_checked = |it: &Condition| {
            *it != Condition::Lemma && prepared.predicate.is_some() && is_asked(it)
        };
        let conditions: Vec<Condition> = Condition::ALL.into_iter().filter(is_checked).collect();
        let lemmas =
            (0..prepared.lemmas.len()).filter(|_| is_asked(&Condition::Lemma)).map(Subject::Lemma);
        let subjects =
            (!conditions.is_empty()).then_some(Subject::Programs).into_iter().chain(lemmas);
        Check {
            prepared,
            options,
            progress,
            conditions,
            givens: Givens::default(),
            tallies: subjects.map(|subject| (subject, Tally::default())).collect(),
            completed_size: 0,
            finished: false,
        }
    }

    fn halted(&self) -> bool {
        self.prepared.halt.load(std::sync::atomic::Ordering::Relaxed)
    }

    /// Whether this failure stops a check with `--fail-fast`.
    fn is_final(&self, blame: Blame) -> bool {
        let is_must_only =
            matches!(blame.condition(), Condition::ExistsProgress | Condition::ForallProgress);
        self.options.fail_fast && !(self.options.soundness == Flavour::May && is_must_only)
    }

    fn bound_for(&self, subject: Subject) -> u32 {
        if subject == Subject::Programs {
            self.prepared.bounds.size
        } else {
            self.prepared.bounds.lemma
        }
    }

    /// Checks size after size, until the bound, a halt or a failure under `--fail-fast`.
    fn exhaust(&mut self, reporter: &mut Reporter) -> Result<Option<Stop>, Vec<Diagnostic>> {
        self.find_givens()?;
        let largest =
            self.tallies.iter().map(|(subject, _)| self.bound_for(*subject)).max().unwrap_or(0);
        for size in 0..=largest {
            let mut tallies: Vec<Tally> = Vec::new();
            let mut failed = false;
            for at in 0..self.tallies.len() {
                let skips = failed || self.halted() || size > self.bound_for(self.tallies[at].0);
                tallies.push(if skips { Tally::default() } else { self.sweep_givens(at, size) });
                failed |= tallies[at].findings.keys().any(|&blame| self.is_final(blame));
            }
            let halted = self.halted();
            for (at, mut tally) in tallies.into_iter().enumerate() {
                if failed || halted {
                    tally = self.failures_of_unfinished(tally);
                }
                self.tallies[at].1 = std::mem::take(&mut self.tallies[at].1).merge(tally);
            }
            if failed || halted {
                return Ok(failed.then_some(Stop::FailFast));
            }
            self.completed_size = size.min(self.prepared.bounds.size);
            if size < largest || self.options.random.is_some() {
                reporter.update(self);
            }
        }
        (self.completed_size, self.finished) = (self.prepared.bounds.size, true);
        Ok(None)
    }

    /// How far the threads got in an unfinished size is chance, so only its failures are kept:
    /// under `--fail-fast`, the first.
    fn failures_of_unfinished(&self, tally: Tally) -> Tally {
        let mut findings = tally.findings;
        let finals = findings.iter().filter(|(blame, _)| self.is_final(**blame));
        if let Some((&first, _)) = finals.min_by_key(|(_, placed)| &placed.order) {
            findings.retain(|&blame, _| blame == first);
        }
        Tally { counted: u64::from(!findings.is_empty()), findings, ..Tally::default() }
    }

    fn with_sweep(&self, at: usize, size: u32, run: impl FnOnce(Sweep) -> Tally) -> Tally {
        let (subject, so_far) = &self.tallies[at];
        let stage = match subject {
            Subject::Programs => format!("size {size}"),
            Subject::Lemma(at) => {
                format!("lemma {}, size {size}", self.prepared.lemmas[*at].rule.name)
            }
        };
        let sweep = Sweep {
            prepared: self.prepared,
            conditions: &self.conditions,
            subject: *subject,
            size,
            shard: self.options.shard,
            is_new: &|blame| !so_far.findings.contains_key(&blame),
            is_final: &|blame| self.is_final(blame),
            progress: &|done, total| {
                (self.progress)(Progress { stage: stage.clone(), done, total })
            },
        };
        run(sweep)
    }
}
