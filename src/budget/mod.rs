//! What a search may still spend, and what it has left out for want of it.
//!
//! A *cut* is not Prolog's: it is a note that a limit has pruned the search. Whatever remembers an
//! answer remembers its cuts too, and so "cut off" is never read as "no".

mod cuts;

pub use cuts::{Cuts, GapId, Truth};

use std::sync::atomic::{AtomicBool, Ordering};

/// How many steps one question may take before it is cut off.
pub const STEP_LIMIT: i64 = 20_000_000;

/// The largest tree, in nodes, that is evaluated or asked about.
pub const WEIGHT_LIMIT: u32 = 4000;

/// After this many calls that went too deep, the rest of the question is not worth trying.
const MOST_DEPTH_CUTS: u32 = 16;

const CASES_PER_FUEL: u32 = 10;

pub struct Budget<'h> {
    steps: i64,
    spent: u64,
    fuel: u32,
    halt: &'h AtomicBool,
    cuts: Cuts,
    depth_cuts: u32,
    /// Whether a question about symbolic numerals costs steps. Elsewhere only fuel limits those.
    pub charges_arithmetic: bool,
}

impl<'h> Budget<'h> {
    /// Nothing can be spent once `halt` is set.
    pub fn new(fuel: u32, halt: &'h AtomicBool) -> Self {
        Budget {
            steps: STEP_LIMIT,
            spent: 0,
            fuel,
            halt,
            cuts: Cuts::NONE,
            depth_cuts: 0,
            charges_arithmetic: false,
        }
    }

    /// A full budget under the same limits.
    pub fn renewed(&self) -> Self {
        let Budget { spent, charges_arithmetic, .. } = *self;
        Budget { spent, charges_arithmetic, ..Budget::new(self.fuel, self.halt) }
    }

    /// The steps of this budget, and of those that it has renewed.
    pub fn spent(&self) -> u64 {
        self.spent
    }

    /// How deep evaluation may go.
    pub fn fuel(&self) -> u32 {
        self.fuel
    }

    /// How many cases of its numerals a program may have.
    pub fn most_cases(&self) -> u32 {
        self.fuel.saturating_mul(CASES_PER_FUEL).max(1)
    }

    pub fn halt(&self) -> &'h AtomicBool {
        self.halt
    }

    pub fn halted(&self) -> bool {
        self.halt.load(Ordering::Relaxed)
    }

    pub fn steps(&self) -> i64 {
        self.steps
    }

    /// Leaves just this many steps, and returns how many there were.
    pub fn allow(&mut self, steps: i64) -> i64 {
        std::mem::replace(&mut self.steps, steps)
    }

    /// Says whether the search may go on, and notes the cut if not.
    #[inline]
    pub fn spend(&mut self, steps: i64) -> bool {
        self.steps -= steps;
        self.spent += steps as u64;
        let may_go_on = self.steps > 0 && !self.halted();
        if !may_go_on {
            self.cuts |= Cuts::EXHAUSTED;
        }
        may_go_on
    }

    #[inline]
    pub fn cut(&mut self, cuts: Cuts) {
        self.cuts |= cuts;
    }

    pub fn cut_for_depth(&mut self, cuts: Cuts) {
        self.cuts |= cuts;
        self.depth_cuts += 1;
        if self.depth_cuts > MOST_DEPTH_CUTS {
            self.steps = 0;
        }
    }

    /// Why the answers so far may be incomplete.
    pub fn cuts(&self) -> Cuts {
        self.cuts
    }

    pub fn replace_cuts(&mut self, cuts: Cuts) -> Cuts {
        std::mem::replace(&mut self.cuts, cuts)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn running_out_is_a_doubt_and_not_a_no() {
        let halt = AtomicBool::new(false);
        let mut budget = Budget::new(10, &halt);
        budget.allow(5);
        assert!(budget.spend(4));
        assert_eq!(Truth::new(false, budget.cuts()), Truth::No { certain: true });
        assert!(!budget.spend(1));
        assert_eq!(Truth::new(false, budget.cuts()), Truth::Unknown);
        assert_eq!(Truth::new(false, Cuts::GUESS), Truth::No { certain: false });
        assert!(budget.renewed().spend(1));
        halt.store(true, Ordering::Relaxed);
        assert!(!budget.renewed().spend(1));
    }

    #[test]
    fn a_question_that_keeps_going_too_deep_is_given_up() {
        let halt = AtomicBool::new(false);
        let mut budget = Budget::new(10, &halt);
        (0..MOST_DEPTH_CUTS).for_each(|_| budget.cut_for_depth(Cuts::FUEL));
        assert!(budget.spend(1));
        budget.cut_for_depth(Cuts::FUEL);
        assert!(!budget.spend(1));
    }

    #[test]
    fn of_two_gaps_the_one_under_a_negation_is_kept() {
        let (plain, negated) = (Cuts::open_at(GapId(1)), Cuts::open_at(GapId(2)).negated_gap());
        assert_eq!([(plain | negated).gap(), (negated | plain).gap()], [Some(GapId(2)); 2]);
        assert_eq!((plain | Cuts::FUEL).without_gap(), Cuts::FUEL);
    }
}
