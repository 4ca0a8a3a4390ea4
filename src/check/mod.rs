//! A check: the prover and the directed search, every size in turn, random samples, and the report.

mod checker;
mod conditions;
mod counterexample;
mod demand;
mod directed;
mod givens;
mod indexes;
mod listing;
mod obligations;
mod open_parts;
mod reach;
mod reporter;
mod sampling;
mod second_opinion;
mod shrink;
mod subject;
mod summary;
mod sweep;
mod tally;
pub mod watchdog;

use std::collections::BTreeMap;
use std::time::Instant;

pub use listing::enumerate;

use crate::outcome::{Options, Progress, Proof, SpecReport, Stop, Verdict};
use crate::prepare::Prepared;
use crate::spec::{Condition, Diagnostic, Spec};
use conditions::Blame;
use counterexample::Explained;
use givens::Givens;
use reach::Reach;
use reporter::Reporter;
use subject::Subject;
use sweep::Sweep;
use tally::Tally;

/// One check of one spec.
struct Check<'a> {
    prepared: &'a Prepared<'a>,
    options: &'a Options,
    purpose: Purpose,
    progress: &'a (dyn Fn(Progress) + Sync),
    /// `None` if the options give a size, and in all shards but the first.
    proof: Option<Proof>,
    /// Those of the four that are asked for.
    conditions: Vec<Condition>,
    givens: Givens,
    tallies: Vec<(Subject, Tally)>,
    /// How often the search at any size has used each rule.
    searched_uses: Vec<u64>,
    /// What earlier reports have explained.
    explained: BTreeMap<Blame, Explained>,
    completed_size: u32,
    completed_lemma_size: u32,
    /// Whether every size was finished.
    finished: bool,
}

/// What the answer is wanted for, which decides how much is enumerated.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Check,
    /// Only what is proved holds.
    Prove,
    /// The verdict of a check, with as little else as can be.
    Triage,
}

/// Gets the report as it would be if the check were stopped now.
pub type Interim<'a> = &'a (dyn Fn(&SpecReport) + Sync);

/// Checks a spec within its bounds. An example that breaks a `require` gives the verdict `Error`.
pub fn check(spec: &Spec, options: &Options, progress: &(dyn Fn(Progress) + Sync)) -> SpecReport {
    check_from(Instant::now(), Purpose::Check, spec, options, progress, None)
}

/// Proves or refutes each obligation. What is neither is undecided.
pub fn prove(spec: &Spec, options: &Options) -> SpecReport {
    check_from(Instant::now(), Purpose::Prove, spec, options, &|_| {}, None)
}

pub fn triage(spec: &Spec, options: &Options) -> SpecReport {
    check_from(Instant::now(), Purpose::Triage, spec, options, &|_| {}, None)
}

/// Any of these with a clock that began at `start`, and with a report after each size.
pub fn check_from(
    start: Instant,
    purpose: Purpose,
    spec: &Spec,
    options: &Options,
    progress: &(dyn Fn(Progress) + Sync),
    interim: Option<Interim>,
) -> SpecReport {
    let prepared = Prepared::new(spec, options, None, None);
    let mut report = summary::blank(&prepared, options);
    (report.plain, report.literal_names) = (options.plain, options.literal_names);
    let outcome = watchdog::in_pool(options, || {
        let mut check = Check { purpose, ..Check::new(&prepared, options, progress) };
        let mut reporter = Reporter::new(&report, interim);
        let deadline = watchdog::deadline(start, options.timeout);
        reporter.update(&mut check);
        // Sampling keeps its time, or half of the limit.
        let own = options.timeout.map(|it| it - options.random.unwrap_or_default().min(it / 2));
        let (outcome, stop) =
            watchdog::guarded(options, watchdog::deadline(start, own), &prepared.halt, || {
                check.exhaust(&mut reporter)
            });
        report.stopped = match outcome {
            Err(errors) if stop.is_none() => return Err(errors),
            Ok(Some(stop)) => Some(stop),
            _ => stop.filter(|_| !check.finished),
        };
        if let Some(duration) =
            options.random.filter(|_| matches!(report.stopped, None | Some(Stop::Timeout)))
        {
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
            purpose: Purpose::Check,
            progress,
            proof: None,
            conditions,
            givens: Givens::default(),
            tallies: subjects.map(|subject| (subject, Tally::default())).collect(),
            searched_uses: Vec::new(),
            explained: BTreeMap::new(),
            completed_size: 0,
            completed_lemma_size: 0,
            finished: false,
        }
    }

    fn halted(&self) -> bool {
        self.prepared.halt.load(std::sync::atomic::Ordering::Relaxed)
    }

    /// Whether this failure stops the check, as under `--fail-fast`.
    fn is_final(&self, blame: Blame) -> bool {
        // What the directed search has missed is found late, where going on would take long.
        let is_last_resort =
            self.proof.as_ref().is_some_and(|it| it.required && it.pending.is_empty());
        (self.options.fail_fast || is_last_resort)
            && self.options.soundness.is_decided_by(blame.condition())
    }

    fn bound_for(&self, subject: Subject) -> u32 {
        if subject == Subject::Programs {
            self.prepared.bounds.size
        } else {
            self.prepared.bounds.lemma
        }
    }

    /// Proves what can be proved, and searches for counterexamples to the rest.
    fn go_rule_by_rule(&mut self, reporter: &mut Reporter) -> Result<(), Vec<Diagnostic>> {
        let Check { prepared, options, .. } = *self;
        let is_first_shard = options.shard.is_none_or(|shard| shard.index == 1);
        if options.size.is_some() || !is_first_shard || self.tallies.is_empty() {
            return Ok(());
        }
        let examples = prepared.examples(&mut prepared.solver())?;
        if options.fail_fast
            && self.purpose == Purpose::Check
            && let Some((proof, uses)) = self.first_look(&examples)
        {
            (self.proof, self.searched_uses) = (Some(proof), uses);
            reporter.update(self);
            return Ok(());
        }
        (self.progress)(Progress { stage: "proving".into(), done: 0, total: 1 });
        let attempt = crate::prove::attempt(prepared.spec, options, &prepared.halt);
        let mut proof = obligations::describe(prepared.spec, attempt);
        proof.required = self.purpose == Purpose::Prove;
        self.searched_uses = self.search(&mut proof, &examples);
        self.proof = Some(proof);
        reporter.update(self);
        Ok(())
    }

    /// Checks size after size, until the bound, a halt or a failure under `--fail-fast`.
    fn exhaust(&mut self, reporter: &mut Reporter) -> Result<Option<Stop>, Vec<Diagnostic>> {
        self.go_rule_by_rule(reporter)?;
        let mut reaches: Vec<Reach> = self.tallies.iter().map(|it| self.reach(it.0)).collect();
        let mut earlier_work = vec![0; reaches.len()];
        if reaches.is_empty() || reaches.iter().any(|&reach| reach != Reach::Nothing) {
            self.find_givens()?;
        }
        let largest =
            self.tallies.iter().map(|(subject, _)| self.bound_for(*subject)).max().unwrap_or(0);
        let mut is_short = false;
        for size in 0..=largest.min(self.final_size().unwrap_or(largest)) {
            let mut tallies: Vec<Tally> = Vec::new();
            let mut failed = false;
            for at in 0..self.tallies.len() {
                let (subject, so_far) = &self.tallies[at];
                let is_within = size <= self.bound_for(*subject);
                if is_within && !reaches[at].goes_on(so_far, earlier_work[at]) {
                    reaches[at] = Reach::Nothing;
                    is_short |= *subject == Subject::Programs;
                    self.proof.iter_mut().for_each(|proof| proof.abridged = true);
                }
                earlier_work[at] = so_far.work();
                let skips = failed || self.halted() || !is_within || reaches[at] == Reach::Nothing;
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
            if !is_short {
                self.completed_size = size.min(self.prepared.bounds.size);
            }
            self.completed_lemma_size = size.min(self.prepared.bounds.lemma);
            if size < largest || self.options.random.is_some() {
                reporter.update(self);
            }
        }
        if self.final_size().is_some() {
            return Ok(Some(Stop::FailFast));
        }
        if !is_short {
            self.completed_size = self.prepared.bounds.size;
        }
        self.finished = true;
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
        Tally {
            counted: u64::from(!findings.is_empty()),
            findings,
            stall: tally.stall,
            ..Tally::default()
        }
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
            is_glance: self.reach(*subject) != Reach::Bound
                && self.proof.as_ref().is_some_and(|it| !it.pending.is_empty()),
            is_new: &|blame| !so_far.findings.contains_key(&blame),
            is_final: &|blame| self.is_final(blame),
            progress: &|done, total| {
                (self.progress)(Progress { stage: stage.clone(), done, total })
            },
        };
        run(sweep)
    }
}
