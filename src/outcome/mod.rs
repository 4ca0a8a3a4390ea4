//! What checks, runs and queries find, as plain data with terms already printed.

mod check;
mod code;
mod conclude;
mod derivation;
mod options;
mod proof;
mod rules;
mod run;

pub use check::*;
pub(crate) use code::{code, spans};
pub use derivation::*;
pub use options::*;
pub use proof::*;
pub(crate) use rules::RuleStatus;
pub use run::*;
