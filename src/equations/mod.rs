//! Terms modulo the user's equations. The class of a term is saturated once, in an e-graph.

mod classes;
mod egraph;
mod rewrites;
#[cfg(test)]
mod tests;

pub use classes::{Context, EqualityClasses, class_of, normalise};
pub use rewrites::Equations;
