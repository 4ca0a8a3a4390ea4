//! All terms of one size that may meet some premises, each once up to renaming.
//!
//! A term grows from left to right, and the premises are solved as it grows: rules that the
//! part so far determines are applied for good, and the rest are tested optimistically. So a
//! subterm with no type is never extended, and nothing of a finished term needs to be kept.

mod building;
mod choice;
mod generator;
mod infinite;

pub use generator::{Candidate, Generator, Prefix, Skips};

use crate::solve::program::Block;
use crate::solve::{Frame, Solver};
use crate::spec::{Pattern, Spec, Visit};
use crate::term::{Name, SlotInfo, Store, Term};

/// Some terms to enumerate, and the premises that they must meet.
pub struct Space {
    /// Each a pattern over the block's frame.
    pub roots: Vec<(Term, SlotInfo)>,
    pub block: Block,
}

impl Space {
    /// A frame for the premises in which the roots have these values.
    pub fn enter(&self, solver: &mut Solver, values: &[Term]) -> Option<Frame> {
        let frame = solver.frame(&self.block.classes);
        let mut roots = self.roots.iter().zip(values);
        roots
            .all(|(root, &value)| solver.matches_around(root.0, value, frame, values))
            .then_some(frame)
    }
}

/// The constants that the rules and the predicate mention; to them the others are names like any.
pub fn mentioned_constants(spec: &Spec, store: &mut Store) -> Vec<Name> {
    let rules = spec.rules.iter().flat_map(|rule| rule.premises.iter().chain([&rule.conclusion]));
    let requirements = spec.given.iter().flat_map(|given| &given.requirements);
    let predicate = spec.soundness.iter().flat_map(|it| it.configuration.iter().chain(&it.result));
    let mut names = Vec::new();
    let mut see = |pattern: &Pattern| {
        if let Pattern::Name(sort, spelling) = pattern {
            names.push(store.spelled(*sort, spelling));
        }
    };
    rules.chain(requirements).chain(predicate).for_each(|line| line.premise.visit(&mut see));
    spec.equations
        .iter()
        .flat_map(|it| [&it.left, &it.right])
        .for_each(|side| side.visit(&mut see));
    for sort in &spec.sorts {
        if let crate::spec::SortKind::Subset { shapes, .. } = &sort.kind {
            shapes.visit(&mut see);
        }
    }
    names.sort();
    names.dedup();
    names
}
