//! Symbolic numerals: the cases of a check, and the integer problems that decide which are possible.

mod cases;
mod decide;
mod difference;
mod evaluate;
mod least;
mod picks;
mod problem;
mod smt;
#[cfg(test)]
mod tests;

pub use cases::{Cases, Decision, Model};
pub use picks::some_pick_gives;
#[allow(unused_imports)]
pub use problem::{Answer, Assertion, Number, Problem, connected_symbols};
