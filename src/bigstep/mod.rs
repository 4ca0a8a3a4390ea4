//! Big-step rules cut off at their premises, and the terms that each takes there: what is needed to
//! write new rules from old ones.

mod conditions;
pub mod cover;
pub mod names;
pub mod novelty;
pub mod semantics;
pub mod shape;
pub mod stage;

pub use novelty::linear;
