//! One half of the search: programs that are [drawn from derivations](crate::refute).

use std::hash::BuildHasher;

use itertools::Itertools;
use rayon::prelude::*;
use rustc_hash::FxBuildHasher;

use super::{Drawn, Haul, LANES, Search, USUAL, spell};
use crate::budget::Cuts;
use crate::check::subject::Subject;
use crate::refute::Generator;
use crate::term::Head;

/// A step of the generator takes about as long as this many of the checker.
const DRAWING_COST: u64 = 2;
/// The steps and the fuel for a program with symbolic numerals, which can grow with each round of a loop.
const SYMBOLIC: (i64, u32) = (2_000, 6);
/// In one lane, since Z3 can take far longer than its steps say.
const MOST_SYMBOLIC: usize = 8;
/// How many nodes a draw is asked for at most. It often writes more.
const LARGEST: u64 = 12;

/// The positions of the programs that a checker could not judge.
#[derive(Default)]
struct LeftOver {
    /// They ran out of steps.
    costly: Vec<usize>,
    /// They have no index within its bound, but may have one beyond.
    limited: Vec<usize>,
}

impl Search<'_> {
    /// Draws and checks for so many steps in each lane. Returns what was drawn.
    pub(super) fn draw_round(&mut self, round: u64, steps: u64) -> Vec<Drawn> {
        let lane = |lane| self.lane(round * LANES + lane, steps, round);
        let (hauls, drawn): (Vec<Haul>, Vec<_>) = (0..LANES).into_par_iter().map(lane).unzip();
        hauls.into_iter().for_each(|haul| self.so_far.add(haul));
        drawn.into_iter().flatten().collect()
    }

    /// Half of the steps go to drawing. Then the suspects are checked, smallest first, and some of
    /// the others: the generator looks at one index, one computation and one value of each numeral.
    fn lane(&self, number: u64, steps: u64, round: u64) -> (Haul, Vec<Drawn>) {
        let example = number as usize % self.examples.len();
        let mut haul = Haul { yields: vec![(0, 0); self.aims.len()], ..Haul::default() };
        let drawn = self.draw(number, example, steps / 2, round, &mut haul);
        let (mut suspects, others): (Vec<_>, Vec<_>) = drawn.iter().partition(|it| it.is_suspect);
        suspects.sort_by_key(|it| it.tokens.len());
        let mut check = |is_raised, (ration, fuel), programs: &[&Drawn], allowed: u64| {
            let mut left_over = LeftOver::default();
            if programs.is_empty() {
                return left_over;
            }
            let mut checker = self.checker(is_raised, example);
            checker.ration(ration, fuel);
            for (at, drawn) in programs.iter().enumerate() {
                if checker.spent() >= allowed || self.check.halted() {
                    break;
                }
                match self.judge(&mut checker, drawn, is_raised, &mut haul) {
                    (_, cuts) if cuts.any(Cuts::EXHAUSTED) => left_over.costly.push(at),
                    (false, cuts) if cuts.any(Cuts::GUESS) => left_over.limited.push(at),
                    _ => {}
                }
            }
            haul.steps += checker.spent();
            haul.used.add_uses(checker.solver.coverage.uses());
            left_over
        };
        let left_over = check(false, USUAL, &suspects, steps / 2);
        let again = |positions: &[usize]| positions.iter().map(|&at| suspects[at]).collect_vec();
        check(true, USUAL, &again(&left_over.limited), steps / 8);
        check(false, (steps as i64 / 2, USUAL.1), &again(&left_over.costly), steps / 8);
        check(false, USUAL, &others, steps / 8);
        let general = drawn.iter().filter(|_| self.has_symbols).filter_map(Drawn::for_all_numerals);
        let general = general.take(MOST_SYMBOLIC).collect_vec();
        check(false, SYMBOLIC, &general.iter().collect_vec(), steps / 64);
        (haul, drawn)
    }

    /// Programs that no earlier round has drawn.
    fn draw(
        &self,
        seed: u64,
        example: usize,
        steps: u64,
        round: u64,
        haul: &mut Haul,
    ) -> Vec<Drawn> {
        let mut random = fastrand::Rng::with_seed(seed);
        let (mut generator, mut drawn) = (Generator::new(&self.theory, random.u64(..)), Vec::new());
        while haul.steps < steps && !self.check.halted() {
            let at = self.pick_aim(&mut random, haul);
            let subject = Subject::of(self.aims[at]);
            let size = random.u8(..=(4 + 2 * round).min(LARGEST) as u8);
            let terms = generator.draw(self.aims[at], example, size);
            if let Some(tokens) =
                terms.and_then(|it| spell(&self.check.prepared.program.store, &it))
            {
                let digest = FxBuildHasher.hash_one((&tokens, example, self.aims[at].lemma()));
                // One program can have many indexes and computations, so each draw is looked at.
                let is_suspect = generator.suspects();
                let digest = digest ^ u64::from(is_suspect);
                if !self.so_far.seen.contains(&digest) && haul.seen.insert(digest) {
                    drawn.push(Drawn { subject, example, tokens, is_suspect });
                    haul.yields[at].1 += 1;
                }
            }
            let now = DRAWING_COST * generator.steps();
            haul.yields[at].0 += now - std::mem::replace(&mut haul.steps, now);
        }
        drawn
    }

    /// Mostly one that has had little of the work. Every third turn goes to one that is hard to meet.
    fn pick_aim(&self, random: &mut fastrand::Rng, haul: &Haul) -> usize {
        let is_for_the_rare = random.u8(..3) == 0;
        let score = |&at: &usize| match is_for_the_rare {
            true => self.so_far.yields[at].1 + haul.yields[at].1,
            false => haul.yields[at].0,
        };
        (0..3).map(|_| random.usize(..self.aims.len())).min_by_key(score).unwrap_or(0)
    }
}

impl Drawn {
    /// With a symbol for each natural numeral, if it has one.
    fn for_all_numerals(&self) -> Option<Drawn> {
        let (mut general, mut indexes) = (self.clone(), 0..);
        for token in general.tokens.iter_mut().filter(|it| matches!(it.head, Head::Small(0..))) {
            token.head = Head::Symbol { index: indexes.next()?, natural: true };
        }
        (indexes.start > 0).then_some(general)
    }
}
