//! The limits of one proof. They can leave a goal open, and never prove one.

/// How much further a proof may go.
#[derive(Debug, Clone, Copy)]
pub struct Room {
    /// Splits that the assumptions or the goal call for.
    pub splits: u8,
    /// Splits that only some rule has asked for.
    pub ventures: u8,
    /// Rounds of lemmas applied forwards.
    pub rounds: u8,
    /// Cases of their own for quantifiers and negations, one inside another.
    pub nesting: u8,
    /// Rules and lemmas, one on another.
    pub depth: u8,
}

impl Room {
    pub const WHOLE: Room = Room { splits: 10, ventures: 2, rounds: 4, nesting: 3, depth: 4 };

    pub fn nested(self) -> Option<Room> {
        Some(Room {
            splits: 5,
            ventures: 0,
            rounds: 1,
            nesting: self.nesting.checked_sub(1)?,
            depth: 3,
        })
    }
}
