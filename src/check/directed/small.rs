//! The smallest programs once more, at the raised index bound. A fault in a rule that guesses may need
//! a large type and hardly any program: `ref 1 : Ref Nat & Ref Pos`.

use super::{Drawn, Haul, Search, USUAL};
use crate::check::subject::Subject;
use crate::enumerate::Generator;
use crate::solve::{NEXT, STOP};

const LARGEST: u32 = 4;
const STEPS: u64 = 1_000_000;

impl Search<'_> {
    pub(super) fn try_small_programs(&mut self) {
        let is_due = self.found.is_empty()
            && self.check.prepared.program.guesses
            && !self.check.conditions.is_empty();
        let Some(raised) = is_due.then(|| self.prepared(true)) else { return };
        let Some(space) = Subject::Programs.space(raised) else { return };
        let (mut generator, mut pruner) = (Generator::new(false), raised.solver());
        let (mut haul, mut checker) = (Haul::default(), self.checker(true, 0));
        raised.aim(&mut generator, &mut pruner, &self.examples[0]);
        checker.ration(STEPS as i64 / 10, USUAL.1);
        let _ = (0..=LARGEST.min(raised.bounds.size)).try_for_each(|size| {
            generator.each(&mut pruner, space, size, &[], &mut |candidate| {
                let (subject, tokens) = (Subject::Programs, candidate.tokens.to_vec());
                let drawn = Drawn { subject, example: 0, tokens, is_suspect: true };
                self.judge(&mut checker, &drawn, true, &mut haul);
                if haul.hits.is_empty() && checker.spent() < STEPS { NEXT } else { STOP }
            })
        });
        drop((checker, pruner));
        self.so_far.hits = haul.hits;
        self.confirm_hits();
    }
}
