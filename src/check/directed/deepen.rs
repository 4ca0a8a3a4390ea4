//! The other half of the search: all terms, smallest first, for as many steps as the draws have had.
//!
//! A random derivation seldom makes two parts of a program agree where no rule asks it to. Enumeration
//! does, and reaches well beyond the default bound in a small language.

use std::collections::VecDeque;

use itertools::Itertools;
use rayon::prelude::*;

use super::{Drawn, Haul, LANES, Search, USUAL};
use crate::budget::Cuts;
use crate::check::Check;
use crate::check::subject::Subject;
use crate::enumerate::{Generator, Prefix};
use crate::refute::Aim;
use crate::solve::{NEXT, STOP};

const LARGEST: u32 = 40;
/// A size is cut into parts by all but this much of it.
const SIZE_OF_A_PART: u32 = 5;

/// How far the terms of one subject have been tried.
pub struct Front {
    subject: Subject,
    size: u32,
    /// What is left of that size.
    parts: VecDeque<Prefix>,
    /// What a part has cost of late.
    steps_per_part: u64,
    /// How many steps it has had beyond its share.
    debt: u64,
}

impl Check<'_> {
    /// A spec that states a bound has said how far it is to be enumerated. With a big-step judgment,
    /// the draws follow its rules, and a listed program can cost far more than its steps.
    pub(super) fn fronts(&self, aims: &[Aim]) -> Vec<Front> {
        let subjects = aims.iter().map(|it| it.lemma()).unique();
        let (bounds, evaluation) = (self.prepared.spec.bounds, self.prepared.spec.evaluation());
        let is_free = |lemma: &Option<usize>| {
            evaluation.is_none()
                && bounds.size.is_none()
                && (lemma.is_none() || bounds.lemma.or(self.options.lemma_size).is_none())
        };
        let front = |lemma: Option<usize>| Front {
            subject: lemma.map_or(Subject::Programs, Subject::Lemma),
            size: 0,
            parts: VecDeque::new(),
            steps_per_part: 1,
            debt: 0,
        };
        subjects.filter(is_free).map(front).collect()
    }
}

impl Search<'_> {
    pub(super) fn deepen(&mut self, steps: u64) {
        let mut fronts = std::mem::take(&mut self.fronts);
        let share = steps / fronts.len().max(1) as u64;
        for front in &mut fronts {
            while front.debt < share
                && front.size < LARGEST
                && self.so_far.hits.is_empty()
                && !self.check.halted()
            {
                let steps = self.advance(front, share - front.debt, 4 * share).max(1);
                front.debt += steps;
            }
            front.debt = front.debt.saturating_sub(share);
        }
        fronts.retain(|it| it.size < LARGEST);
        self.fronts = fronts;
    }

    /// Tries some parts, or cuts up the next size. Returns the steps, which are meant to be `wanted`.
    fn advance(&mut self, front: &mut Front, wanted: u64, most: u64) -> u64 {
        if front.parts.is_empty() {
            front.size += 1;
            let (mut generator, mut pruner) = self.generator(16 * most);
            let space = front.subject.space(self.check.prepared).into_iter();
            let depth = front.size.saturating_sub(SIZE_OF_A_PART).min(8);
            front.parts = space
                .flat_map(|it| generator.prefixes(&mut pruner, it, front.size, depth))
                .collect();
            return pruner.budget.spent();
        }
        let count = (wanted / front.steps_per_part).clamp(LANES, 64 * LANES) as usize;
        let parts = front.parts.drain(..count.min(front.parts.len())).collect_vec();
        let lanes = parts.par_chunks(parts.len().div_ceil(LANES as usize));
        let hauls: Vec<Haul> = lanes.map(|own| self.try_parts(front, own, most)).collect();
        let steps: u64 = hauls.iter().map(|it| it.steps).sum();
        front.steps_per_part = (steps / parts.len() as u64).max(1);
        // Loops over symbolic numerals keep Z3 busy, whose time is not counted in steps.
        if hauls.iter().any(|it| it.has_looped) {
            front.size = LARGEST;
        }
        hauls.into_iter().for_each(|haul| self.so_far.add(haul));
        steps
    }

    fn generator(&self, most: u64) -> (Generator, crate::solve::Solver<'_>) {
        let (prepared, mut generator) = (self.check.prepared, Generator::new(false));
        let mut pruner = prepared.solver();
        prepared.aim(&mut generator, &mut pruner, &self.examples[0]);
        generator.most_steps = Some(most);
        (generator, pruner)
    }

    fn try_parts(&self, front: &Front, parts: &[Prefix], most: u64) -> Haul {
        let (mut haul, mut checker) = (Haul::default(), self.checker(false, 0));
        let (mut generator, mut pruner) = self.generator(most);
        let Some(space) = front.subject.space(self.check.prepared) else { return haul };
        checker.ration(USUAL.0, USUAL.1 / 2);
        checker.covered_below = front.size;
        let _ = parts.iter().try_for_each(|part| {
            generator.each(&mut pruner, space, front.size, part, &mut |candidate| {
                if candidate.ascending.is_empty() {
                    let (subject, tokens) = (front.subject, candidate.tokens.to_vec());
                    let drawn = Drawn { subject, example: 0, tokens, is_suspect: true };
                    let (_, cuts) = self.judge(&mut checker, &drawn, false, &mut haul);
                    haul.has_looped |= self.has_symbols && cuts.any(Cuts::FUEL | Cuts::ARITHMETIC);
                }
                if haul.hits.is_empty() && !haul.has_looped && checker.spent() < most {
                    NEXT
                } else {
                    STOP
                }
            })
        });
        Haul { steps: checker.spent() + pruner.budget.spent(), ..haul }
    }
}
