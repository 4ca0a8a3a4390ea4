//! How hard a search tries.

use crate::given::Outlook;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Mode {
    Exact,
    /// For terms with holes: whatever still waits at the end is taken to hold.
    Optimistic,
    /// For generation: only steps without alternatives are taken, and the others are parked.
    Unfolding,
}

/// Subgoals are kept apart by it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Effort {
    pub mode: Mode,
    /// The largest term that may be guessed.
    pub bound: u32,
    pub guessing: Guessing,
    pub outlook: Outlook,
}

/// How far rules that guess are followed.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Guessing {
    Never,
    /// Once a derivation has guessed, every type that it goes on to build is within the bound.
    Confined,
    /// Only the guesses themselves are. This finds more, at a cost that suits single questions.
    Free,
}

/// How much larger the guesses of a second try are.
const RETRY_MARGIN: u32 = 2;

impl Effort {
    /// For the second try that every counterexample gets if it rests on a bounded guess.
    pub fn greater(self) -> Effort {
        Effort { bound: self.bound.saturating_add(RETRY_MARGIN), ..self }
    }
}
