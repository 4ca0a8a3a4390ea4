//! The reasons for which "no more answers" may not be the truth.

use crate::spec::id;

id!(
/// A look-up that a partial value of `given` leaves open.
GapId
);

/// A bit for each reason and, in the upper half, the gap of a partial parameter to split on.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Cuts(u64);

const GAP_SHIFT: u32 = 32;
const REASONS: u64 = (1 << GAP_SHIFT) - 1;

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
    /// A partial parameter will not do: the answer depends on all of it.
    pub const WHOLE: Cuts = Cuts(256);
    /// Some completion of the parameter may give more indexes, or more instances of a lemma.
    pub const UNLISTED: Cuts = Cuts(512);
    /// Some completion of the parameter may give more answers.
    pub const OPEN: Cuts = Cuts(1024);
    /// The same under a `not`, with `OPEN`.
    const OPEN_NEGATION: Cuts = Cuts(2048);
    /// A range was longer than the limit.
    pub const LENGTH: Cuts = Cuts(4096);
    /// Evaluation took the entries of a map in one of several orders.
    pub const ORDER: Cuts = Cuts(8192);
    /// Those that name a gap. Of two gaps, that of the higher bit is kept.
    const GAPS: Cuts = Cuts(512 | 1024 | 2048);

    /// Those that leave a question open, rather than answered within the bounds.
    pub const DOUBT: Cuts = Cuts(4 | 8 | 16 | 32 | 256 | 1024 | 4096);
    /// Those that may have hidden an answer.
    pub const INCOMPLETE: Cuts = Cuts(1 | 2 | Cuts::DOUBT.0);
    /// Those that depend on where the question was asked, so that its answer is not kept.
    pub const TRANSIENT: Cuts = Cuts(2 | 4 | 128);

    pub const ABOUT_NEGATION: &str = "a search under `not` was cut off, so the premise is unknown";

    #[inline]
    pub fn any(self, of: Cuts) -> bool {
        self.0 & of.0 != 0
    }

    /// Those that still matter once the answer that was sought is found.
    pub fn affecting_answers_found(self) -> Cuts {
        Cuts(self.0 & (Cuts::ARITHMETIC.0 | Cuts::HOLE.0 | Cuts::CHOICE.0 | Cuts::ORDER.0))
    }

    pub fn open_at(gap: GapId) -> Cuts {
        Cuts(Cuts::OPEN.0 | u64::from(gap.0) << GAP_SHIFT)
    }

    /// The gap of the weightiest reason that has one.
    pub fn gap(self) -> Option<GapId> {
        self.any(Cuts::GAPS).then_some(GapId((self.0 >> GAP_SHIFT) as u32))
    }

    /// Its gap, as that of a `not` which it leaves unknown.
    pub fn negated_gap(self) -> Cuts {
        Cuts(self.0 & !REASONS | Cuts::OPEN.0 | Cuts::OPEN_NEGATION.0)
    }

    /// Those of a search whose further solutions are found in another way.
    pub fn unlisted(self) -> Cuts {
        match self.any(Cuts::GAPS) {
            true => Cuts(self.without(Cuts::GAPS).0 | Cuts::UNLISTED.0),
            false => self,
        }
    }

    /// Those that come of the parameter's being partial.
    pub fn about_parameter(self) -> Cuts {
        Cuts(self.0 & (!REASONS | Cuts::GAPS.0 | Cuts::WHOLE.0))
    }

    pub fn without_gap(self) -> Cuts {
        Cuts(self.without(Cuts::GAPS).0 & REASONS)
    }

    pub fn without(self, other: Cuts) -> Cuts {
        Cuts(self.0 & !other.0)
    }

    pub fn doubts(self) -> impl Iterator<Item = &'static str> {
        let reasons = [
            (Cuts::EXHAUSTED, "a proof search was cut off: some rule loops or grows without end"),
            (Cuts::NEGATION, Cuts::ABOUT_NEGATION),
            (Cuts::ARITHMETIC, "Z3 could not decide a side condition"),
            (
                Cuts::LENGTH,
                "a range can be longer than the limit: 31 if its length is any numeral, or else 10,000",
            ),
            (Cuts::SATURATION, "the equations gave more equal terms than the limit allows"),
        ];
        reasons.into_iter().filter(move |(cut, _)| self.any(*cut)).map(|(_, reason)| reason)
    }
}

/// The answer to "is there a derivation?".
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Truth {
    Yes,
    /// Not `certain` where larger guesses might have found a derivation.
    No {
        certain: bool,
    },
    /// The search was cut off; the cuts say why.
    Unknown,
}

impl Truth {
    /// Of a search that met these cuts.
    pub fn new(found: bool, cuts: Cuts) -> Truth {
        match found {
            true => Truth::Yes,
            false if cuts.any(Cuts::DOUBT | Cuts::FUEL) => Truth::Unknown,
            false => Truth::No { certain: !cuts.any(Cuts::GUESS) },
        }
    }
}

impl std::ops::BitOr for Cuts {
    type Output = Cuts;

    #[inline]
    fn bitor(self, other: Cuts) -> Cuts {
        let weight = |cuts: Cuts| (cuts.0 & Cuts::GAPS.0).leading_zeros();
        let (kept, rest) = if weight(other) < weight(self) { (other, self) } else { (self, other) };
        Cuts(kept.0 | rest.0 & REASONS)
    }
}

impl std::ops::BitOrAssign for Cuts {
    #[inline]
    fn bitor_assign(&mut self, other: Cuts) {
        *self = *self | other;
    }
}
