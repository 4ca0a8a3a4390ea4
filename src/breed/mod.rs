//! New programs from old ones, by small random changes.
//!
//! A random derivation seldom makes two distant parts of a program agree, as a fault in shifting de Bruijn
//! indexes needs. A program that nearly does is one change away. So a [`Population`] keeps the smallest
//! program for each short run of rules that a check has used, and a [`Mutator`] changes those.
//!
//! Only the grammar is known here. What comes out is a suggestion, and the checker has the last word.

mod invent;
mod mutator;
mod naming;
mod population;
mod sites;
#[cfg(test)]
mod tests;

pub use population::{Population, Specimen};

use crate::term::{Name, Signature, SlotInfo};

/// What the terms of one population are made of.
pub struct Genome<'a> {
    pub signature: &'a Signature,
    /// A slot for each term of a specimen.
    pub roots: Vec<SlotInfo>,
    pub constants: &'a [Name],
    pub numerals: Vec<i32>,
}

pub struct Mutator<'a> {
    genome: &'a Genome<'a>,
    random: fastrand::Rng,
}
