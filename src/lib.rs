//! Finds soundness bugs in big-step semantics and their type systems.
//!
//! [`load`] a spec, [`check`] it, and read the result or [`render`] it:
//!
//! ```
//! use bscheck::{Condition, Format, Options, Report, Status, Verdict};
//!
//! let spec = bscheck::load("tests/cases/swap.spec").expect("a well-formed spec");
//! let mut options = Options::default();
//! options.size = Some(4);
//! let result = bscheck::check(&spec, &options);
//!
//! assert_eq!(result.verdict, Verdict::Fail);
//! assert_eq!(result.conditions[&Condition::LocalPreservation], Status::Fails);
//! assert_eq!(result.counterexamples[0].rule.as_deref(), Some("swap"));
//!
//! let text = bscheck::render(&Report::new(vec![result]), Format::Text);
//! assert!(text.contains("swap <true, unit>"));
//! ```
//!
//! What these pages show is the whole API. The hidden modules serve the binary, the tests and the
//! benchmarks, and may change in any release.

// The layers, from the bottom up. A module imports from its own layer and those before it, and
// never in a circle; a test checks that.

// Specs and results, as data and as text.
mod bigstep;
mod expand;
#[doc(hidden)]
pub mod extend;
#[doc(hidden)]
pub mod mutate;
#[doc(hidden)]
pub mod outcome;
mod report;
#[doc(hidden)]
pub mod spec;
#[doc(hidden)]
pub mod syntax;

// Terms, and what is known of the rules without a search.
mod analysis;
#[cfg(test)]
mod fixture;
mod kernel;
mod shortcuts;
mod term;

// The parts of a search. Each owns its state, and none knows the solver.
mod arith;
mod bindings;
mod budget;
mod equations;
mod given;
mod subgoals;

// Proof search.
mod compile;
mod program;
mod solve;

// What a search is used for.
mod breed;
mod enumerate;
mod eval;
mod explain;
mod prepare;
#[doc(hidden)]
pub mod prove;
mod refute;
mod stage;

// The commands.
mod check;
#[doc(hidden)]
pub mod cli;
#[doc(hidden)]
pub mod engine;
mod lsp;
mod query;
#[doc(hidden)]
pub mod rocq;

use std::path::Path;

#[doc(inline)]
pub use outcome::{
    Attempt, Bounds, Consequence, Counterexample, Derivation, Detail, Flavour, GivenValue,
    Obligation, Options, Proof, Report, RuleUse, Sampled, Shard, SpecReport, Standing, Status,
    Stop, TableSearch, Verdict,
};
pub use report::{Format, render};
#[doc(inline)]
pub use spec::{Condition, Diagnostic, Location, Severity};

/// A well-formed specification, with all that it imports.
#[derive(Debug, Clone)]
pub struct Spec(spec::Spec);

/// Reads a spec file.
///
/// # Errors
/// Every mistake that was found, each with its place.
pub fn load(path: impl AsRef<Path>) -> Result<Spec, Vec<Diagnostic>> {
    syntax::load(path.as_ref()).map(Spec)
}

/// Checks the conditions and lemmas, on as many threads as the options say: rule by rule, unless the
/// options give a size, and then within the bounds.
pub fn check(spec: &Spec, options: &Options) -> SpecReport {
    engine::check(&spec.0, options, &|_| {})
}
