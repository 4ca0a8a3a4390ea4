//! Tabling. A *subgoal* is a call, up to renaming of its variables, with the answers found for it.
//!
//! Remembering them saves work that recurs, and ends loops. With `a <: c` from `a <: b` and `b <: c`,
//! the call `Nat <: ?` meets itself. It then reads the answers so far, and the outermost call of the
//! loop, its *leader*, runs all the rules again in *rounds* until no answer has come too late.
//!
//! Nothing here knows a rule: `solve/tabled` runs those.

mod answers;
mod graph;
mod regions;
#[cfg(test)]
mod tests;

pub use answers::{Answer, Answers, SUBGOAL_STEPS};
pub use graph::{Found, SearchGraph, SubgoalId};
pub use regions::{Region, Sizes, find_regions};
