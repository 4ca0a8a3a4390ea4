//! Checks everything of one size under all values of the `given` parameter, without listing those.
//!
//! Programs are enumerated with their labels left open. Typing one chooses the labels, and the
//! fewest facts about the parameter that give it each index (`witnesses`). It is then checked under
//! those facts, which are split wherever an answer depends on what they leave open (`lane`). So
//! one check stands for all completions, and one of those is made for the report.

mod lane;
mod requirements;
mod witnesses;

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use rayon::prelude::*;

use super::sweep::Sweep;
use super::tally::Tally;
use crate::budget::Cuts;
use crate::enumerate::{Generator, Space};
use crate::solve::NEXT;
use crate::term::{Class, Head, Term, Token};
use lane::Lane;

/// A finding's order starts with this plus the size of its value: after the examples, the smallest first.
pub const FIRST_ORDER: u64 = 1 << 31;
/// Few, since skeletons in one lane share the work on the facts that they have in common.
const LANES: usize = 32;

/// A program, or the inputs of a lemma, with a skolem for each label.
struct Skeleton {
    tokens: Box<[Token]>,
    ascending: Box<[(Head, Head)]>,
}

impl Sweep<'_> {
    /// The tally is void if its cuts have `WHOLE`.
    pub fn run_on_demand(&self) -> Tally {
        let Some(space) = self.subject.space(self.prepared) else { return Tally::default() };
        let (skeletons, generated) = self.skeletons(space);
        let runs = skeletons.chunks(skeletons.len().div_ceil(LANES).max(1)).enumerate();
        let own: Vec<_> = runs.filter(|&(lane, _)| self.owns(lane)).collect();
        let total = own.iter().map(|(_, run)| run.len() as u64).sum();
        let (done, is_void) = (AtomicU64::new(0), AtomicBool::new(false));
        let tallies = own.into_iter().par_bridge().map(|(number, run)| {
            let mut lane = Lane::new(self, number, run);
            for at in (0..run.len()).take_while(|_| !is_void.load(Ordering::Relaxed)) {
                let flow = lane.add(at);
                (self.progress)(done.fetch_add(1, Ordering::Relaxed) + 1, total);
                if flow.is_break() {
                    break;
                }
            }
            let tally = lane.finish();
            is_void.fetch_or(tally.cuts.any(Cuts::WHOLE), Ordering::Relaxed);
            tally
        });
        tallies.reduce(Tally::default, Tally::merge).merge(generated)
    }

    /// Those that some value of the parameter might give an index.
    fn skeletons(&self, space: &Space) -> (Vec<Skeleton>, Tally) {
        let (mut generator, mut skeletons) = (Generator::new(false), Vec::new());
        let (mut pruner, unknown) = (self.prepared.solver(), Term::parameter(0, Class::ANY));
        pruner.set_given(unknown);
        self.prepared.aim_at_any(&mut generator);
        generator.skips = self.skips(true);
        for prefix in generator.prefixes(&mut pruner, space, self.size, self.split_depth()) {
            if pruner.is_full(0) {
                pruner.reset();
                pruner.set_given(unknown);
            }
            let _ = generator.each(&mut pruner, space, self.size, &prefix, &mut |candidate| {
                let (tokens, ascending) = (candidate.tokens.into(), candidate.ascending.into());
                skeletons.push(Skeleton { tokens, ascending });
                NEXT
            });
        }
        let (incomplete, lazy) = (generator.incomplete, generator.skipped);
        (skeletons, Tally { incomplete, lazy, ..Tally::default() })
    }
}
