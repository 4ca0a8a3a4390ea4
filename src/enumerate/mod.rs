//! All terms of one size that may meet some premises, each once up to renaming.
//!
//! A term grows from left to right, and the premises are solved as it grows: rules that the
//! part so far determines are applied for good, and the rest are tested optimistically. So a
//! subterm with no type is never extended, and nothing of a finished term needs to be kept.

mod building;
mod choice;
mod generator;
mod infinite;
mod patterns;
mod pruning;
mod walk;

pub use generator::{Candidate, Generator, Prefix, Skips};
pub use walk::{LAZY_SIZE, Settles, Unfinished};

use crate::bindings::Frame;
use crate::program::Block;
use crate::solve::Solver;
use crate::term::{SlotInfo, Term};

/// Some terms to enumerate, and the premises that they must meet.
pub struct Space {
    /// Each a pattern over the block's frame.
    pub roots: Vec<(Term, SlotInfo)>,
    pub block: Block,
    /// Whether the terms may share a name with the code in the `given` parameter. They need not if
    /// the rules look up in an environment only the names of the code that it was made for.
    pub meets_private_names: bool,
}

impl Space {
    /// A frame for the premises in which the roots have these values.
    pub fn enter(&self, solver: &mut Solver, values: &[Term]) -> Option<Frame> {
        let frame = solver.frame(&self.block.classes);
        let mut roots = self.roots.iter().zip(values);
        let fits = roots.all(|(root, &value)| {
            solver.bindings.surround(frame, values);
            solver.matches(root.0, value, frame)
        });
        fits.then_some(frame)
    }
}
