//! Integer arithmetic: problems, and the procedures that solve them.

mod decide;
mod difference;
mod evaluate;
mod least;
mod problem;
mod smt;
#[cfg(test)]
mod tests;

#[allow(unused_imports)]
pub use problem::{Answer, Assertion, Number};
pub use problem::{Problem, connected_symbols};
