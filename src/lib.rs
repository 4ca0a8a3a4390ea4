//! Finds soundness bugs in big-step semantics and their type systems.

pub mod cli;

pub mod engine;

pub mod outcome;

pub mod report;

pub mod spec;

pub mod syntax;

pub mod extend;

mod check;
mod enumerate;
mod eval;
pub mod mutate;
mod prepare;
mod query;
mod solve;
mod term;
