//! `--random`: configurations beyond the size bound.
//!
//! Most are [drawn from derivations](crate::refute), steered to the rules that have been used least. The
//! enumerator draws the rest: it is slower, but has synthesised values of `given`, sets and infinite terms.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use itertools::Itertools;

use super::checker::Checker;
use super::counterexample::SAMPLED;
use super::directed::spell;
use super::shrink::{Sample, shrink};
use super::subject::Subject;
use super::tally::{Placed, Tally};
use super::{Check, watchdog};
use crate::enumerate::{Candidate, Generator};
use crate::outcome::{Progress, Sampled};
use crate::refute::{self, Aim, Theory};
use crate::spec::RuleId;

/// What a batch gives depends on the seed and its number alone.
const DRAWS_PER_BATCH: u64 = 256;
/// With each batch the sizes may be one larger, up to this far beyond the bound.
const LARGEST_EXCESS: u64 = 40;
/// The enumerator has this many steps in a batch, or all of its draws if no derivation can be drawn.
const STEPS_TO_ENUMERATE: u64 = 10_000;
/// Beside derivations it stays this near the bound, since the ways to fill a large map are too many to list.
const EXCESS_TO_ENUMERATE: u32 = 6;
/// The steps and the fuel for one program.
const RATION: (i64, u32) = (20_000, 12);
/// Those that look sound are checked in full while drawing them has taken this many times the steps.
const DRAWING_PER_CHECKING: u64 = 4;

/// A failure in batch number `draw`, not yet shrunk.
struct Hit {
    draw: u64,
    subject: usize,
    given: usize,
    sample: Sample,
    placed: Placed,
}

#[derive(Default)]
struct Haul {
    drawn: u64,
    configurations: u64,
    total_size: u64,
    largest_size: u32,
    /// For each rule, how often the checks have used it.
    uses: Vec<u64>,
    hits: Vec<Hit>,
}

/// Draws of one subject under one value of `given`.
struct Batch<'a> {
    number: u64,
    /// Positions in `Check::tallies` and among the values.
    subject: usize,
    given: usize,
    random: fastrand::Rng,
    checker: Checker<'a>,
}

impl Check<'_> {
    /// Draws for `duration`, and adds what fails, shrunk, to the findings.
    pub(super) fn sample(&mut self, duration: Duration, deadline: Option<Instant>) -> Sampled {
        if self.givens.values.is_empty() {
            // The time limit has come before they were listed.
            self.givens.values =
                self.prepared.examples(&mut self.prepared.solver()).unwrap_or_default();
            self.givens.examples = self.givens.values.len();
        }
        self.list_specimens();
        let (start, draws) = (Instant::now(), AtomicU64::new(0));
        let end = watchdog::deadline(start, Some(duration)).into_iter().chain(deadline).min();
        let theory = self.theory();
        let draw_all = || rayon::broadcast(|_| self.draw(&theory, &draws, start, duration));
        let (hauls, _) = watchdog::guarded(self.options, end, &self.prepared.halt, draw_all);
        let sum = |part: fn(&Haul) -> u64| hauls.iter().map(part).sum::<u64>();
        let is_used = |at: usize| hauls.iter().any(|it| it.uses.get(at).is_some_and(|&it| it > 0));
        let rules = self.prepared.spec.rules.iter().enumerate();
        let unused: BTreeSet<_> =
            rules.filter(|it| !is_used(it.0)).map(|it| it.1.name.clone()).collect();
        let sampled = Sampled {
            drawn: sum(|it| it.drawn),
            mean_size: sum(|it| it.total_size) as f64 / sum(|it| it.drawn).max(1) as f64,
            unused_rules: unused.into_iter().collect(),
            seed: self.options.seed,
            seconds: start.elapsed().as_secs_f64(),
            configurations: sum(|it| it.configurations),
            largest_size: hauls.iter().map(|haul| haul.largest_size).max().unwrap_or(0),
        };
        let mut hits: Vec<Hit> = hauls.into_iter().flat_map(|haul| haul.hits).collect();
        hits.sort_by_key(|hit| hit.draw);
        watchdog::graced(self.options, deadline, &self.prepared.halt, || self.add_shrunk(hits));
        sampled
    }

    fn add_shrunk(&mut self, hits: Vec<Hit>) {
        let mut ended = false;
        for Hit { subject, given, sample, placed, .. } in hits {
            let blame = placed.finding.failure.blame;
            if !ended && !self.tallies[subject].1.findings.contains_key(&blame) {
                let mut checker = Checker::new(self.prepared, &self.conditions);
                checker.set_given(&self.givens.values[given]);
                let own = self.tallies[subject].0;
                let (_, placed) =
                    shrink(self.prepared, &mut checker, own, sample, placed, u64::MAX);
                self.tallies[subject].1.add_finding(placed);
                ended = self.is_final(blame);
            }
        }
    }

    /// One thread's share.
    fn draw(
        &self,
        theory: &Theory,
        batches: &AtomicU64,
        start: Instant,
        duration: Duration,
    ) -> Haul {
        let mut haul = Haul { uses: vec![0; self.prepared.spec.rules.len()], ..Haul::default() };
        let has_inputs =
            |subject: Subject| subject.space(self.prepared).is_some_and(|it| !it.roots.is_empty());
        let is_open = |(subject, _): &(Subject, Tally)| {
            has_inputs(*subject) && !self.givens_for(*subject).is_empty()
        };
        let subjects = self.tallies.iter().positions(is_open).collect_vec();
        while !self.halted() && !subjects.is_empty() {
            let (count, shard) = (batches.fetch_add(1, Ordering::Relaxed), self.options.shard);
            let number =
                shard.map_or(count, |it| count * u64::from(it.count) + u64::from(it.index));
            let mut random = fastrand::Rng::with_seed(
                fastrand::Rng::with_seed(self.options.seed).u64(..) ^ number,
            );
            // Programs get every other batch, however many lemmas there are.
            let subject = subjects[if random.bool() { 0 } else { random.usize(..subjects.len()) }];
            let count = self.givens_for(self.tallies[subject].0).len();
            let given = random.usize(
                ..if random.clone().bool() {
                    count
                } else {
                    count.min(self.givens.examples.max(1))
                },
            );
            let mut checker = Checker::new(self.prepared, &self.conditions);
            checker.set_given(&self.givens.values[given]);
            checker.ration(RATION.0, RATION.1);
            let (mut batch, before) =
                (Batch { number, subject, given, random, checker }, haul.drawn);
            self.draw_derivations(theory, &mut batch, &mut haul);
            let steps = (haul.drawn > before).then_some(STEPS_TO_ENUMERATE);
            self.draw_terms(steps, &mut batch, &mut haul);
            haul.uses
                .iter_mut()
                .zip(batch.checker.solver.coverage.uses())
                .for_each(|(sum, it)| *sum += it);
            let (done, total) = (start.elapsed().as_millis() as u64, duration.as_millis() as u64);
            (self.progress)(Progress { stage: "random".into(), done, total });
        }
        haul
    }

    fn least_size(&self, batch: &Batch) -> u32 {
        self.bound_for(self.tallies[batch.subject].0).saturating_add(1)
    }

    fn size_to_draw(&self, batch: &mut Batch) -> u32 {
        let least = self.least_size(batch);
        let excess = batch.random.u64(..=batch.number.min(LARGEST_EXCESS)) as u32;
        self.options.random_size.unwrap_or(least.saturating_add(excess))
    }

    fn draw_derivations(&self, theory: &Theory, batch: &mut Batch, haul: &mut Haul) {
        let spec = self.prepared.spec;
        let mut generator = refute::Generator::new(theory, batch.random.u64(..));
        // A derivation writes more nodes than it is asked for, by a factor that depends on the rules.
        let (mut asked, mut written) = (2, 3);
        for _ in (0..DRAWS_PER_BATCH).take_while(|_| !self.halted() && !spec.rules.is_empty()) {
            let uses = batch.checker.solver.coverage.uses();
            let picks = [(); 3].map(|()| batch.random.usize(..spec.rules.len()));
            let count = |at: usize| uses[at] + haul.uses[at];
            let rule = RuleId::new(picks.into_iter().min_by_key(|&at| count(at)).unwrap_or(0));
            let is_unused = count(rule.index()) == 0;
            let evaluates = spec[rule].head().map(|it| it.0) == spec.evaluation();
            let aim = match self.tallies[batch.subject].0 {
                Subject::Lemma(at) if theory.has_later_premises(at) && batch.random.bool() => {
                    Aim::Inputs(at)
                }
                Subject::Lemma(at) => Aim::Lemma(at),
                Subject::Programs if evaluates && (is_unused || batch.random.u8(..16) == 0) => {
                    Aim::Running(rule, usize::MAX)
                }
                Subject::Programs if evaluates => Aim::Shaped(rule),
                Subject::Programs => Aim::Typed,
            };
            generator.favour(rule);
            let nodes = (u64::from(self.size_to_draw(batch)) * asked / written).max(1);
            let terms = generator.draw(aim, batch.given, nodes.try_into().unwrap_or(u8::MAX));
            let Some(tokens) = terms.and_then(|it| spell(&self.prepared.program.store, &it)) else {
                continue;
            };
            let (subject, store) = (self.tallies[batch.subject].0, &mut batch.checker.solver.store);
            let size = subject.size_of(self.prepared, store, &tokens);
            (asked, written) = (asked + nodes, written + u64::from(size));
            (haul.drawn, haul.total_size) = (haul.drawn + 1, haul.total_size + u64::from(size));
            // The largest would take most of the time.
            let is_usual = u64::from(size) * asked <= 2 * nodes * written;
            if is_unused
                || generator.suspects()
                || is_usual && DRAWING_PER_CHECKING * batch.checker.spent() < generator.steps()
            {
                self.judge(
                    batch,
                    &Candidate { tokens: &tokens, ascending: &[], certain: false },
                    size,
                    haul,
                );
            }
        }
    }

    fn draw_terms(&self, most_steps: Option<u64>, batch: &mut Batch, haul: &mut Haul) {
        let Some(space) = self.tallies[batch.subject].0.space(self.prepared) else { return };
        let (mut generator, mut pruner) = (Generator::new(false), self.prepared.solver());
        self.prepared.aim(&mut generator, &mut pruner, &self.givens.values[batch.given]);
        let before = batch.checker.spent();
        generator.most_steps = most_steps;
        for _ in 0..DRAWS_PER_BATCH {
            if self.halted()
                || most_steps.is_some_and(|most| {
                    pruner.budget.spent() + batch.checker.spent() > before + most
                })
            {
                break;
            }
            let most =
                most_steps.map_or(u32::MAX, |_| self.least_size(batch) + EXCESS_TO_ENUMERATE);
            let (size, mut random) = (self.size_to_draw(batch).min(most), batch.random.fork());
            generator.sample(&mut pruner, space, size, &mut random, &mut |candidate| {
                if self.judge(batch, &candidate, size, haul) {
                    (haul.drawn, haul.total_size) =
                        (haul.drawn + 1, haul.total_size + u64::from(size));
                }
            });
        }
    }

    /// Returns whether it counts.
    fn judge(&self, batch: &mut Batch, candidate: &Candidate, size: u32, haul: &mut Haul) -> bool {
        let (subject, so_far) = &self.tallies[batch.subject];
        let is_hit = |blame| haul.hits.iter().any(|hit| hit.placed.finding.failure.blame == blame);
        let is_new = |blame| !so_far.findings.contains_key(&blame) && !is_hit(blame);
        let verdict = batch.checker.check(*subject, candidate, &is_new);
        if verdict.cuts.any(crate::budget::Cuts::EXHAUSTED) {
            batch.checker.forget();
        }
        if !verdict.counts || self.halted() {
            return false;
        }
        haul.configurations += 1;
        haul.largest_size = haul.largest_size.max(size);
        for finding in verdict.findings {
            if self.is_final(finding.failure.blame) {
                self.prepared.halt.store(true, Ordering::Relaxed);
            }
            let sample = Sample {
                tokens: candidate.tokens.to_vec(),
                ascending: candidate.ascending.to_vec(),
            };
            let (draw, placed) =
                (batch.number, Placed { size, order: vec![SAMPLED, batch.number], finding });
            haul.hits.push(Hit {
                draw,
                subject: batch.subject,
                given: batch.given,
                sample,
                placed,
            });
        }
        true
    }
}
