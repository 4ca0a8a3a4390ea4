//! What checks, runs and queries find, as plain data with terms already printed.

mod check;
mod conclude;
mod derivation;
mod options;
mod proof;
mod run;

pub use check::*;
pub use derivation::*;
pub use options::*;
pub use proof::*;
pub use run::*;
