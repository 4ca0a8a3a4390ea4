//! Draws programs and lemma inputs of any size, by building random derivations.
//!
//! The rules run as a logic program on a term that is still open. To draw a program for the rule
//! `while-true`, its premises `e1 => true` and `e2 => unit` are derived with `e1` and `e2` unknown, so
//! each rule that is picked writes a node of the program. The typing goal waits on the same
//! unknowns, refuses a node as soon as it is written, and at the end fills what evaluation left open.
//!
//! What is drawn is only a suggestion: `not`, `or`, sets, equations, infinite terms and capture are ignored, and
//! lists are short. So nothing here can make a verdict wrong, as long as the checker has the last word.

mod agenda;
mod calls;
mod clause;
mod draw;
mod generator;
mod heap;
mod invent;
mod lower;
mod maps;
mod numerals;
mod relations;
mod substitution;
mod suspicion;
#[cfg(test)]
mod tests;
mod theory;

pub use draw::Aim;
pub use generator::Generator;
pub use theory::Theory;
