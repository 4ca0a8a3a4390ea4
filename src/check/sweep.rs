//! Checks everything of one size, in parallel.
//!
//! The work is cut into parts and dealt to lanes, in a way that depends on the spec alone. Each
//! lane starts with no subgoals, so no count, cut or counterexample depends on the threads.

use std::sync::atomic::{AtomicU64, Ordering};

use rayon::prelude::*;

use super::checker::Checker;
use super::conditions::Blame;
use super::open_parts;
use super::subject::Subject;
use super::tally::{Placed, Tally};
use crate::budget::Cuts;
use crate::enumerate::{Generator, LAZY_SIZE, Prefix, Settles, Skips, Space, Unfinished};
use crate::outcome::Shard;
use crate::prepare::{GivenTerm, Predicate, Prepared};
use crate::shortcuts::Shortcut;
use crate::solve::{NEXT, STOP, Solver};
use crate::spec::Condition;

const PARTS_PER_LANE: usize = 128;
const FEWEST_LANES: usize = 8;
const MOST_LANES: usize = 1024;

pub struct Sweep<'a> {
    pub prepared: &'a Prepared<'a>,
    pub conditions: &'a [Condition],
    pub subject: Subject,
    pub size: u32,
    pub shard: Option<Shard>,
    /// Whether it only looks for smaller counterexamples than some that are known.
    pub is_glance: bool,
    /// Whether a failure has not been found at a smaller size.
    pub is_new: &'a (dyn Fn(Blame) -> bool + Sync),
    /// Whether a failure ends the check.
    pub is_final: &'a (dyn Fn(Blame) -> bool + Sync),
    /// Gets how many parts are done, and how many there are.
    pub progress: &'a (dyn Fn(u64, u64) + Sync),
}

struct Part<'a> {
    given: &'a GivenTerm,
    prefix: Prefix,
}

#[derive(Default)]
struct Shared {
    done: AtomicU64,
    /// Counted from the end, so that 0 is none: the first part with a failure that ends the check.
    final_part: AtomicU64,
}

impl<'s> Sweep<'s> {
    pub fn run(&self, givens: &[GivenTerm]) -> Tally {
        let Some(space) = self.subject.space(self.prepared) else { return Tally::default() };
        let (parts, splitter) = self.parts(space, givens);
        let lanes = (parts.len() / PARTS_PER_LANE).clamp(FEWEST_LANES, MOST_LANES).min(parts.len());
        let own: Vec<usize> = (0..lanes).filter(|&lane| self.owns(lane)).collect();
        // Neighbouring parts have most subterms in common, so a lane takes a run of them.
        let range = |lane: usize| lane * parts.len() / lanes..(lane + 1) * parts.len() / lanes;
        let total = own.iter().map(|&lane| range(lane).len() as u64).sum();
        let shared = Shared::default();
        // Bridging hands the lanes out in order, so the earliest parts are checked first.
        let tallies = own.into_iter().par_bridge().map(|lane| {
            self.lane(space, range(lane).map(|at| (at as u64, &parts[at])), &shared, total)
        });
        tallies.reduce(Tally::default, Tally::merge).merge(Tally {
            incomplete: splitter.incomplete,
            lazy: splitter.skipped,
            ..Tally::default()
        })
    }

    /// Turning by the size spreads the small sizes, which have one lane, over the shards.
    pub fn owns(&self, lane: usize) -> bool {
        self.shard.is_none_or(|it| (lane as u32 + self.size) % it.count + 1 == it.index)
    }

    pub fn checker(&self) -> Checker<'s> {
        let mut checker = Checker::new(self.prepared, self.conditions);
        checker.solver.samples_moves = self.is_glance;
        checker.covered_below =
            if checker.solver.takes(Shortcut::ReachedPrograms) { self.size } else { 0 };
        checker
    }

    /// A value meets every condition if results have their indexes just as configurations do. Unused
    /// entries are left out only under synthesised values, where there are too many to count.
    pub fn skips(&self, is_synthesised: bool) -> Skips {
        let checks_programs = self.subject == Subject::Programs && !self.conditions.is_empty();
        self.prepared.predicate.as_ref().filter(|_| checks_programs).map_or(
            Skips::default(),
            |predicate| Skips {
                values: predicate.symmetric,
                unused_entries: predicate.separable && is_synthesised,
            },
        )
    }

    /// The predicate, if unfinished programs may be settled by it.
    fn settling(&self) -> Option<&'s Predicate<'s>> {
        let program = &self.prepared.program;
        let is_apt = self.subject == Subject::Programs
            && !self.conditions.is_empty()
            && self.size > LAZY_SIZE
            && program.settings.takes(Shortcut::OpenParts)
            && self.prepared.spec.given.is_none()
            && !program.store.signature.has_equations
            && !(program.confines || program.generalises || program.has_preorders);
        self.prepared.predicate.as_ref().filter(|_| is_apt)
    }

    /// How much of a program's size is fixed in each part.
    pub fn split_depth(&self) -> u32 {
        if self.size <= 3 { 0 } else { self.size.saturating_sub(6).clamp(3, 8) }
    }

    fn parts<'a>(&self, space: &Space, givens: &'a [GivenTerm]) -> (Vec<Part<'a>>, Generator) {
        let depth = self.split_depth();
        let (mut parts, mut generator) = (Vec::new(), Generator::new(false));
        for given in givens {
            let prefixes = if depth == 0 || given.is_synthesised() {
                vec![Prefix::new()]
            } else {
                let mut solver = self.prepared.solver();
                self.prepared.aim(&mut generator, &mut solver, given);
                generator.skips = self.skips(false);
                generator.prefixes(&mut solver, space, self.size, depth)
            };
            parts.extend(prefixes.into_iter().map(|prefix| Part { given, prefix }));
        }
        (parts, generator)
    }

    fn lane<'a>(
        &self,
        space: &'s Space,
        parts: impl Iterator<Item = (u64, &'a Part<'a>)>,
        shared: &Shared,
        total: u64,
    ) -> Tally {
        let (mut tally, mut given) = (Tally::default(), None);
        let (mut generator, mut pruner) = (Generator::new(false), self.prepared.solver());
        let mut checker = self.checker();
        let settles = self.settling().map(|predicate| {
            move |solver: &mut Solver<'s>, term: Unfinished| {
                open_parts::settles(predicate, solver, term)
            }
        });
        let settles = settles.as_ref().map(|it| it as Settles);
        for (number, part) in parts {
            if u64::MAX - number < shared.final_part.load(Ordering::Relaxed) {
                break;
            }
            let is_full = pruner.is_full(0);
            if is_full {
                pruner.reset();
            }
            let is_other = given.replace(part.given).is_none_or(|it| !std::ptr::eq(it, part.given));
            if is_other {
                checker.set_given(part.given);
            }
            if is_other || is_full {
                self.prepared.aim(&mut generator, &mut pruner, part.given);
                generator.skips = self.skips(part.given.is_synthesised());
            }
            let mut position = 0;
            let flow = generator.each_unless(
                &mut pruner,
                (space, self.size, &part.prefix),
                settles,
                &mut |candidate| {
                    let is_new =
                        |blame| (self.is_new)(blame) && !tally.findings.contains_key(&blame);
                    let verdict = checker.check(self.subject, &candidate, &is_new);
                    if tally.stall.is_none()
                        && (checker.solver.halted() || !verdict.cuts.any(Cuts::FUEL))
                    {
                        tally.stall = verdict.stall.map(|it| ((self.size, number, position), it));
                    }
                    if checker.solver.halted() {
                        return STOP;
                    }
                    position += 1;
                    tally.add_outcome(verdict.counts, verdict.cuts);
                    let is_final =
                        verdict.findings.iter().any(|it| (self.is_final)(it.failure.blame));
                    for finding in verdict.findings {
                        tally.add_finding(Placed {
                            size: self.size,
                            order: vec![number, position],
                            finding,
                        });
                    }
                    if is_final {
                        shared.final_part.fetch_max(u64::MAX - number, Ordering::Relaxed);
                    }
                    if is_final || tally.has_run_away() { STOP } else { NEXT }
                },
            );
            (self.progress)(shared.done.fetch_add(1, Ordering::Relaxed) + 1, total);
            if flow.is_break() {
                break;
            }
        }
        (tally.incomplete, tally.lazy) = (generator.incomplete, generator.skipped);
        tally.add_coverage(&checker.solver.coverage);
        tally.add_uses(pruner.coverage.uses());
        tally
    }
}
