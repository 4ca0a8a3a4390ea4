//! The reasons for which "no more answers" may not be the truth.

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Cuts(u8);

impl Cuts {
    pub const NONE: Cuts = Cuts(0);
    /// A guess was larger than the index bound.
    pub const GUESS: Cuts = Cuts(1);
    /// Evaluation ran out of fuel.
    pub const FUEL: Cuts = Cuts(2);
    /// The search took too many steps or went too deep.
    pub const EXHAUSTED: Cuts = Cuts(4);
    /// The search under a `not` was cut off.
    pub const NEGATION: Cuts = Cuts(8);
    /// Z3 gave no answer.
    pub const ARITHMETIC: Cuts = Cuts(16);
    /// Equality saturation hit its limit.
    pub const SATURATION: Cuts = Cuts(32);
    /// An optimistic answer rests on a hole.
    pub const HOLE: Cuts = Cuts(64);
    /// A rule picked a numeral, which belongs to this one place in the evaluation.
    pub const CHOICE: Cuts = Cuts(128);

    /// Those that leave a question open, rather than answered within the bounds.
    pub const DOUBT: Cuts = Cuts(4 | 8 | 16 | 32);
    /// Those that may have hidden an answer.
    pub const INCOMPLETE: Cuts = Cuts(1 | 2 | 4 | 8 | 16 | 32);
    /// Those that depend on where the question was asked, so that its answer is not kept.
    pub const TRANSIENT: Cuts = Cuts(2 | 4 | 128);

    #[inline]
    pub fn any(self, of: Cuts) -> bool {
        self.0 & of.0 != 0
    }

    /// Those that still matter once the answer that was sought is found.
    pub fn affecting_answers_found(self) -> Cuts {
        Cuts(self.0 & (Cuts::ARITHMETIC.0 | Cuts::HOLE.0 | Cuts::CHOICE.0))
    }

    pub fn without(self, other: Cuts) -> Cuts {
        Cuts(self.0 & !other.0)
    }

    pub fn doubts(self) -> impl Iterator<Item = &'static str> {
        let reasons = [
            (Cuts::EXHAUSTED, "a proof search was cut off: some rule loops or grows without end"),
            (Cuts::NEGATION, "a search under `not` was cut off, so the premise is unknown"),
            (Cuts::ARITHMETIC, "Z3 could not decide a side condition"),
            (Cuts::SATURATION, "the equations gave more equal terms than the limit allows"),
        ];
        reasons.into_iter().filter(move |(cut, _)| self.any(*cut)).map(|(_, reason)| reason)
    }
}

impl std::ops::BitOr for Cuts {
    type Output = Cuts;

    fn bitor(self, other: Cuts) -> Cuts {
        Cuts(self.0 | other.0)
    }
}

impl std::ops::BitOrAssign for Cuts {
    fn bitor_assign(&mut self, other: Cuts) {
        self.0 |= other.0;
    }
}
