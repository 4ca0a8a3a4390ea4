//! The other half of the search: programs that are [bred](crate::breed) from those checked so far.

use std::hash::BuildHasher;

use itertools::Itertools;
use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::{Drawn, Haul, LANES, Search, USUAL};
use crate::breed::{Genome, Mutator, Population, Specimen};
use crate::budget::Cuts;
use crate::check::Check;
use crate::check::checker::Checker;
use crate::check::subject::Subject;
use crate::refute::Aim;
use crate::term::Token;

/// What it costs to make a specimen, in steps.
const STEPS_PER_SPECIMEN: u64 = 12;
/// How many of the drawn programs of a round a lane takes in.
const MOST_SEEDS: usize = 24;
/// A specimen gets a few times the steps of a usual one, and at least these.
const LEAST_RATION: i64 = 4000;

/// The specimens of one subject under one example of `given`.
pub struct Herd<'a> {
    subject: Subject,
    example: usize,
    genome: Genome<'a>,
    population: Population,
}

/// One lane's work on a herd.
struct Breeder<'s, 'a> {
    search: &'s Search<'a>,
    herd: &'s Herd<'a>,
    population: Population,
    checker: Checker<'s>,
    tried: FxHashSet<u64>,
    steps_of_counted: u64,
    haul: Haul,
}

impl<'a> Check<'a> {
    pub(super) fn herds(&self, aims: &[Aim], examples: usize) -> Vec<Herd<'a>> {
        let (prepared, store) = (self.prepared, &self.prepared.program.store);
        let numerals = prepared.program.numerals.iter().filter_map(|&it| store.small_value(it));
        let herd = |(subject, example): (Subject, usize)| {
            let genome = Genome {
                signature: &store.signature,
                roots: subject.slots(prepared).collect(),
                constants: prepared.known_names(false),
                numerals: numerals.clone().collect(),
            };
            Herd { subject, example, genome, population: Population::default() }
        };
        let subjects = aims.iter().map(|&it| Subject::of(it)).unique();
        let herds = subjects.cartesian_product(0..examples).map(herd);
        herds.filter(|it| !it.genome.roots.is_empty()).collect()
    }
}

impl Search<'_> {
    /// One round. Programs have every other lane, however many lemmas there are.
    pub(super) fn breed(&mut self, round: u64, steps: u64, seeds: &[Drawn]) {
        let (programs, lemmas): (Vec<_>, Vec<_>) =
            (0..self.herds.len()).partition(|&at| self.herds[at].subject == Subject::Programs);
        let kinds = [programs, lemmas].into_iter().filter(|it| !it.is_empty()).collect_vec();
        let lane = |number: u64| {
            let kind = kinds.get(number as usize % kinds.len().max(1))?;
            let at = kind[number as usize / kinds.len() % kind.len()];
            let herd = &self.herds[at];
            let own =
                seeds.iter().filter(|it| (it.subject, it.example) == (herd.subject, herd.example));
            let own = own.skip((number % LANES) as usize).step_by(LANES as usize).take(MOST_SEEDS);
            Some((at, Breeder::new(self, herd).run(number, steps, own)))
        };
        let numbers = round * LANES..(round + 1) * LANES;
        let lanes: Vec<_> = numbers.into_par_iter().filter_map(lane).collect();
        let mut copies = vec![Vec::new(); self.herds.len()];
        for (at, (population, haul)) in lanes {
            copies[at].push(population);
            self.so_far.add(haul);
        }
        for (herd, copies) in self.herds.iter_mut().zip(copies) {
            herd.population.merge(copies);
        }
    }

    /// How many traits have been seen.
    pub(super) fn variety(&self) -> usize {
        self.herds.iter().map(|it| it.population.variety()).sum()
    }
}

impl<'s, 'a> Breeder<'s, 'a> {
    fn new(search: &'s Search<'a>, herd: &'s Herd<'a>) -> Self {
        let (population, checker) = (herd.population.clone(), search.checker(false, herd.example));
        let (tried, steps_of_counted, haul) = Default::default();
        Breeder { search, herd, population, checker, tried, steps_of_counted, haul }
    }

    fn run<'d>(
        mut self,
        seed: u64,
        steps: u64,
        mut seeds: impl Iterator<Item = &'d Drawn>,
    ) -> (Population, Haul) {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut mutator = Mutator::new(&self.herd.genome, random.u64(..));
        while self.haul.steps + self.checker.spent() < steps
            && self.haul.hits.is_empty()
            && !self.search.check.halted()
        {
            self.haul.steps += STEPS_PER_SPECIMEN;
            let parents = [(); 2].map(|()| self.population.pick(&mut random));
            let drawn = if random.u8(..8) == 0 { seeds.next() } else { None };
            let child = match (drawn, parents) {
                (Some(drawn), _) => mutator.adopt(drawn.tokens.clone()),
                (_, [Some(parent), Some(donor)]) if random.u8(..32) > 0 => {
                    mutator.vary(parent, donor)
                }
                _ => mutator.invent(),
            };
            if let Some(tokens) = child.filter(|it| self.tried.insert(FxBuildHasher.hash_one(it))) {
                self.try_out(tokens);
            }
        }
        self.haul.steps += self.checker.spent();
        self.haul.used.add_uses(self.checker.solver.coverage.uses());
        (self.population, self.haul)
    }

    fn try_out(&mut self, tokens: Vec<Token>) {
        let Herd { subject, example, ref genome, .. } = *self.herd;
        if !self.checker.is_well_sorted(&tokens, &genome.roots) {
            return;
        }
        let usual = (self.steps_of_counted + LEAST_RATION as u64) / (self.haul.counted + 1);
        self.checker.ration((4 * usual as i64).clamp(LEAST_RATION, USUAL.0), USUAL.1 / 2);
        // What is remembered would be missing from the trail.
        self.checker.forget();
        self.checker.solver.coverage.clear_trail();
        let (drawn, before) =
            (Drawn { subject, example, tokens, is_suspect: true }, self.checker.spent());
        let (counts, cuts) = self.search.judge(&mut self.checker, &drawn, false, &mut self.haul);
        self.steps_of_counted += u64::from(counts) * (self.checker.spent() - before);
        if !cuts.any(Cuts::EXHAUSTED | Cuts::FUEL) {
            let trail = self.checker.solver.coverage.trail();
            self.population.offer(Specimen { tokens: &drawn.tokens, counts, trail });
        }
    }
}
