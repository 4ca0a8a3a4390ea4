//! A deliberately naive checker that shares nothing with the engine but the parsed `Spec`.
//! Terms are ground, whatever is unknown is tried over a finite universe, and the four conditions
//! are transcribed from their definitions.
//!
//! It covers inductive rules over inclusions, `within` sorts, numerals, maps, one sort of names
//! and at most one binder over each slot. Lists are only generated, not matched. A binder in a rule
//! is opened with a new name. It panics on anything else.

mod conditions;
mod matching;
mod proof;
mod term;
mod universe;

pub use conditions::{Blame, Outcome, check};
pub use universe::Universe;
