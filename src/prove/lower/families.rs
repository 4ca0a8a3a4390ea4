//! The families that the prover follows: those that are one list, `e_1, ..., e_n`.
//!
//! Every subscript must run over the same `1..n`, so that two equal lists make their families equal.
//! `e_0` is then a metavariable apart. `M_{i+1}` and a list cut in two are not followed.

use rustc_hash::FxHashMap;

use crate::spec::{Arith, MetaId, Pattern};

/// The `n` of `1..n`.
pub fn length_of(from: &Arith, to: &Arith) -> Option<MetaId> {
    meta_of(to).filter(|_| *from == Arith::Constant(1.into()))
}

pub fn meta_of(arith: &Arith) -> Option<MetaId> {
    match arith {
        Arith::Term(term) => match **term {
            Pattern::Meta(id) => Some(id),
            _ => None,
        },
        _ => None,
    }
}

/// The length of each family that a rule has used so far.
#[derive(Default)]
pub struct Lengths(FxHashMap<MetaId, MetaId>);

impl Lengths {
    /// Whether the family has had no other length.
    pub fn agree(&mut self, family: MetaId, length: MetaId) -> bool {
        *self.0.entry(family).or_insert(length) == length
    }
}
