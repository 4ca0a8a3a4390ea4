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
    /// How many steps that build a term a walk along a preorder may take, only to leave that term again.
    pub detours: u32,
    /// Whether all goals of preorders are left as constraints, as they are within one step of a walk.
    pub defers: bool,
    /// How deep subgoals may nest. Rules then run from the goal just as written, and no loop is left.
    pub height: Option<u8>,
    /// The largest value for an unknown of a subgoal's context that its caller has room for, in an
    /// answer that has guessed.
    pub room: Option<u8>,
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
    pub fn new(bound: u32) -> Effort {
        let (mode, guessing, outlook) = (Mode::Exact, Guessing::Confined, Outlook::Sure);
        Effort {
            mode,
            bound,
            guessing,
            outlook,
            detours: bound / 3,
            defers: false,
            height: None,
            room: None,
        }
    }

    /// For a search that finds every derivation of that height, however large its terms.
    pub fn shallow(self, height: u8) -> Effort {
        let detours = self.detours.max(u32::from(height) / 2);
        Effort { guessing: Guessing::Free, height: Some(height), detours, ..self }
    }

    /// For the second try that every counterexample gets if it rests on a bounded guess.
    pub fn greater(self) -> Effort {
        Effort { bound: self.bound.saturating_add(RETRY_MARGIN), detours: self.detours + 1, ..self }
    }
}
