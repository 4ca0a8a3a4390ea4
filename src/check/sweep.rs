//! Checks everything of one size, in parallel.
//!
//! The work is cut into parts and dealt to lanes, in a way that depends on the spec alone. Each
//! lane starts with empty tables, so no count, cut or counterexample depends on the threads.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU64, Ordering};

use rayon::prelude::*;

use super::checker::{Checker, Finding, Subject};
use super::conditions::Blame;
use crate::enumerate::{Generator, Prefix, Skips, Space};
use crate::outcome::Shard;
use crate::prepare::{GivenTerm, Prepared};
use crate::solve::{Cuts, NEXT, STOP};
use crate::spec::Condition;

const PARTS_PER_LANE: usize = 128;
const FEWEST_LANES: usize = 8;
const MOST_LANES: usize = 1024;
/// A lane whose searches run away this often stops: the check is undecided either way.
const MOST_RUNAWAYS: u32 = 3;

/// A finding, and its place in the enumeration.
pub struct Placed {
    pub size: u32,
    pub order: Vec<u64>,
    pub finding: Finding,
}

#[derive(Default)]
pub struct Tally {
    pub counted: u64,
    pub cut_off: u64,
    pub cuts: Cuts,
    /// Whether the generator left some terms out.
    pub incomplete: bool,
    /// Whether it skipped some that cannot be a smallest counterexample.
    pub lazy: bool,
    pub uses: Vec<u64>,
    pub findings: BTreeMap<Blame, Placed>,
}

pub struct Sweep<'a> {
    pub prepared: &'a Prepared<'a>,
    pub conditions: &'a [Condition],
    pub subject: Subject,
    pub size: u32,
    pub givens: &'a [GivenTerm],
    pub shard: Option<Shard>,
    /// Whether a failure has not been found at a smaller size.
    pub is_new: &'a (dyn Fn(Blame) -> bool + Sync),
    /// Whether a failure ends the check.
    pub is_final: &'a (dyn Fn(Blame) -> bool + Sync),
    /// Gets how many parts are done, and how many there are.
    pub progress: &'a (dyn Fn(u64, u64) + Sync),
}

struct Part {
    given: usize,
    prefix: Prefix,
}

#[derive(Default)]
struct Shared {
    done: AtomicU64,
    /// Counted from the end, so that 0 is none: the first part with a failure that ends the check.
    final_part: AtomicU64,
}

impl Tally {
    pub fn add_uses(&mut self, uses: &[u64]) {
        self.uses.resize(self.uses.len().max(uses.len()), 0);
        self.uses.iter_mut().zip(uses).for_each(|(sum, uses)| *sum += uses);
    }

    pub fn add_finding(&mut self, placed: Placed) {
        let blame = placed.finding.failure.blame;
        let is_less = |known: &Placed| (placed.size, &placed.order) < (known.size, &known.order);
        if self.findings.get(&blame).is_none_or(is_less) {
            self.findings.insert(blame, placed);
        }
    }

    pub fn merge(mut self, other: Tally) -> Tally {
        self.counted += other.counted;
        self.cut_off += other.cut_off;
        self.cuts |= other.cuts;
        self.incomplete |= other.incomplete;
        self.lazy |= other.lazy;
        self.add_uses(&other.uses);
        other.findings.into_values().for_each(|placed| self.add_finding(placed));
        self
    }
}

impl Sweep<'_> {
    pub fn run(&self) -> Tally {
        let Some(space) = self.subject.space(self.prepared) else { return Tally::default() };
        let (parts, splitter) = self.parts(space);
        let lanes = (parts.len() / PARTS_PER_LANE).clamp(FEWEST_LANES, MOST_LANES).min(parts.len());
        // Turning by the size spreads the small sizes, which have one lane, over the shards.
        let is_mine = |lane: &usize| {
            self.shard.is_none_or(|it| (*lane as u32 + self.size) % it.count + 1 == it.index)
        };
        let own: Vec<usize> = (0..lanes).filter(is_mine).collect();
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

    /// A value meets every condition if results have their indexes just as configurations do. Unused
    /// entries are left out only under synthesised values, where there are too many to count.
    fn skips(&self, given: &GivenTerm) -> Skips {
        let checks_programs = self.subject == Subject::Programs && !self.conditions.is_empty();
        self.prepared.predicate.as_ref().filter(|_| checks_programs).map_or(
            Skips::default(),
            |predicate| Skips {
                values: predicate.symmetric,
                unused_entries: predicate.separable && given.is_synthesised(),
            },
        )
    }

    fn parts(&self, space: &Space) -> (Vec<Part>, Generator) {
        let depth = if self.size <= 3 { 0 } else { self.size.saturating_sub(6).clamp(3, 8) };
        let (mut parts, mut generator) = (Vec::new(), Generator::new(false));
        for (given, value) in self.givens.iter().enumerate() {
            let prefixes = if depth == 0 || value.is_synthesised() {
                vec![Prefix::new()]
            } else {
                let mut solver = self.prepared.solver();
                self.prepared.aim(&mut generator, &mut solver, value);
                generator.skips = self.skips(value);
                generator.prefixes(&mut solver, space, self.size, depth)
            };
            parts.extend(prefixes.into_iter().map(|prefix| Part { given, prefix }));
        }
        (parts, generator)
    }

    fn lane<'a>(
        &self,
        space: &Space,
        parts: impl Iterator<Item = (u64, &'a Part)>,
        shared: &Shared,
        total: u64,
    ) -> Tally {
        let (mut tally, mut given, mut runaways) = (Tally::default(), None, 0);
        let (mut generator, mut pruner) = (Generator::new(false), self.prepared.solver());
        let mut checker = Checker::new(self.prepared, self.conditions);
        checker.covered_below = self.size;
        for (number, part) in parts {
            if u64::MAX - number < shared.final_part.load(Ordering::Relaxed) {
                break;
            }
            let is_full = pruner.is_full(0);
            if is_full {
                pruner.reset();
            }
            if given != Some(part.given) {
                checker.set_given(&self.givens[part.given]);
            }
            if given.replace(part.given) != Some(part.given) || is_full {
                self.prepared.aim(&mut generator, &mut pruner, &self.givens[part.given]);
                generator.skips = self.skips(&self.givens[part.given]);
            }
            let mut position = 0;
            let flow =
                generator.each(&mut pruner, space, self.size, &part.prefix, &mut |candidate| {
                    let is_new =
                        |blame| (self.is_new)(blame) && !tally.findings.contains_key(&blame);
                    let verdict = checker.check(self.subject, &candidate, &is_new);
                    if checker.solver.halted() {
                        return STOP;
                    }
                    position += 1;
                    tally.counted += u64::from(verdict.counts);
                    tally.cut_off += u64::from(verdict.cuts.any(Cuts::FUEL));
                    // Once evaluation has run out of fuel, the steps that it burnt are no further news.
                    let ran_away =
                        verdict.cuts.any(Cuts::EXHAUSTED) && !verdict.cuts.any(Cuts::FUEL);
                    tally.cuts |=
                        if ran_away { verdict.cuts } else { verdict.cuts.without(Cuts::EXHAUSTED) };
                    runaways += u32::from(ran_away);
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
                    if is_final || runaways > MOST_RUNAWAYS { STOP } else { NEXT }
                });
            (self.progress)(shared.done.fetch_add(1, Ordering::Relaxed) + 1, total);
            if flow.is_break() {
                break;
            }
        }
        (tally.incomplete, tally.lazy) = (generator.incomplete, generator.skipped);
        tally.add_uses(&checker.solver.uses);
        tally.add_uses(&pruner.uses);
        tally
    }
}
