//! `--random`: configurations beyond the size bound, drawn by the same rule-directed generator.

use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use super::checker::Checker;
use super::counterexample::SAMPLED;
use super::shrink::{Sample, shrink};
use super::subject::Subject;
use super::tally::{Placed, Tally};
use super::{Check, watchdog};
use crate::enumerate::Generator;
use crate::outcome::{Progress, Sampled};

/// After this many draws the sizes may be one larger.
const DRAWS_PER_SIZE: u64 = 100;
const LARGEST_EXCESS: u64 = 40;

/// A failure of draw number `draw`, not yet shrunk.
struct Hit {
    draw: u64,
    subject: usize,
    given: usize,
    sample: Sample,
    placed: Placed,
}

#[derive(Default)]
struct Haul {
    configurations: u64,
    largest_size: u32,
    hits: Vec<Hit>,
}

impl Check<'_> {
    /// Draws for `duration`, and adds what fails, shrunk, to the findings.
    pub(super) fn sample(&mut self, duration: Duration, deadline: Option<Instant>) -> Sampled {
        self.list_specimens();
        let (start, draws) = (Instant::now(), AtomicU64::new(0));
        let end = watchdog::deadline(start, Some(duration)).into_iter().chain(deadline).min();
        let draw_all = || rayon::broadcast(|_| self.draw(&draws, start, duration));
        let (hauls, _) = watchdog::guarded(self.options, end, &self.prepared.halt, draw_all);
        let sampled = Sampled {
            seed: self.options.seed,
            seconds: start.elapsed().as_secs_f64(),
            configurations: hauls.iter().map(|haul| haul.configurations).sum(),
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

    /// One thread's share. What a draw gives depends on the seed and its number alone.
    fn draw(&self, draws: &AtomicU64, start: Instant, duration: Duration) -> Haul {
        let (mut haul, mut aimed) = (Haul::default(), None);
        let (mut generator, mut pruner) = (Generator::new(false), self.prepared.solver());
        let mut checker = Checker::new(self.prepared, &self.conditions);
        let has_inputs =
            |subject: Subject| subject.space(self.prepared).is_some_and(|it| !it.roots.is_empty());
        let is_open = |(subject, _): &(Subject, Tally)| {
            has_inputs(*subject) && !self.givens_for(*subject).is_empty()
        };
        let subjects: Vec<usize> =
            (0..self.tallies.len()).filter(|&at| is_open(&self.tallies[at])).collect();
        while !self.halted() && !subjects.is_empty() {
            let count = draws.fetch_add(1, Ordering::Relaxed);
            let draw = self
                .options
                .shard
                .map_or(count, |it| count * u64::from(it.count) + u64::from(it.index));
            let mut random = fastrand::Rng::with_seed(
                fastrand::Rng::with_seed(self.options.seed).u64(..) ^ draw,
            );
            // Programs get every other draw, however many lemmas there are.
            let at = subjects[if random.bool() { 0 } else { random.usize(..subjects.len()) }];
            let (subject, so_far) = &self.tallies[at];
            let given = random.usize(..self.givens_for(*subject).len());
            let size = self.bound_for(*subject)
                + 1
                + random.u64(..=(draw / DRAWS_PER_SIZE).min(LARGEST_EXCESS)) as u32;
            if aimed.replace(given) != Some(given) || pruner.is_full(0) {
                pruner.reset();
                self.prepared.aim(&mut generator, &mut pruner, &self.givens.values[given]);
                checker.set_given(&self.givens.values[given]);
            }
            let Some(space) = subject.space(self.prepared) else { break };
            generator.sample(&mut pruner, space, size, &mut random, &mut |candidate| {
                let is_hit =
                    |blame| haul.hits.iter().any(|hit| hit.placed.finding.failure.blame == blame);
                let is_new = |blame| !so_far.findings.contains_key(&blame) && !is_hit(blame);
                let verdict = checker.check(*subject, &candidate, &is_new);
                if verdict.counts && !self.halted() {
                    haul.configurations += 1;
                    haul.largest_size = haul.largest_size.max(size);
                    haul.hits.extend(verdict.findings.into_iter().map(|finding| {
                        let sample = Sample {
                            tokens: candidate.tokens.to_vec(),
                            ascending: candidate.ascending.to_vec(),
                        };
                        let placed = Placed { size, order: vec![SAMPLED, draw], finding };
                        Hit { draw, subject: at, given, sample, placed }
                    }));
                }
            });
            if haul.hits.iter().any(|hit| self.is_final(hit.placed.finding.failure.blame)) {
                self.prepared.halt.store(true, Ordering::Relaxed);
            }
            if count.is_multiple_of(256) {
                let (done, total) =
                    (start.elapsed().as_millis() as u64, duration.as_millis() as u64);
                (self.progress)(Progress { stage: "random".into(), done, total });
            }
        }
        haul
    }
}
