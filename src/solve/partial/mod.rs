//! A value of the `given` parameter that is known only in part, and stands for all its completions.
//!
//! It is a set of facts, and a search reads it with some outlook. A *sure* search finds
//! what holds in every completion, and names a *gap* if some completion could give it more. An
//! *extending* one adds the facts that a derivation needs, as far as the size bound allows.

mod assumptions;
mod completion;
mod entries;
mod facts;
mod goals;
mod holes;
mod supports;

pub(super) use assumptions::{Assumptions, Negated};
pub use facts::{Gap, GapId, PartialId, Partials};
pub use supports::Supports;

use rustc_hash::FxHashSet;

use crate::spec::{ProductionId, SortId};
use crate::term::{Signature, Term};

/// The parts of a parameter that can be made entry by entry.
pub struct Layout {
    pub sort: SortId,
    pub key: SortId,
    pub value: SortId,
    /// The list slots of entries in which order and repetition cannot matter.
    pub sets: FxHashSet<(ProductionId, usize)>,
    /// The name sorts that the parameter and the programs have in common.
    pub shared: Vec<SortId>,
    /// Those that it has only in and beside its code.
    pub private: Vec<SortId>,
    /// The names that it may use without introducing them.
    pub constants: Vec<Term>,
}

/// How a search reads a partial value.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Outlook {
    Sure,
    /// It adds no facts, but takes a `not` to hold unless the facts refute it.
    Hopeful,
    /// The same, and it adds facts with holes in them: enough to tell that there is no derivation.
    Sketching,
    /// The same, with holes only in code.
    Extending,
    /// It adds facts, and among them each `not` that it takes to hold.
    Assuming,
}

impl Outlook {
    /// If it adds facts, the outlook whose derivations leave it nothing to add.
    pub fn without_extension(self) -> Option<Outlook> {
        match self {
            Outlook::Sketching | Outlook::Extending => Some(Outlook::Hopeful),
            Outlook::Assuming => Some(Outlook::Sure),
            Outlook::Sure | Outlook::Hopeful => None,
        }
    }

    pub fn extends(self) -> bool {
        self.without_extension().is_some()
    }
}

/// What a look-up does with one slot of an entry.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Access {
    Unread,
    /// It picks an element of a set.
    Some,
    /// It goes through a set.
    Each,
    Whole,
}

/// An `Access` for each slot, two bits each.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Reads(u64);

impl Reads {
    pub const MOST_SLOTS: usize = 32;
    pub const KEY: Reads = Reads(0);
    pub const WHOLE: Reads = Reads(u64::MAX);

    pub fn with(self, slot: usize, access: Access) -> Reads {
        Reads(self.0 & !(3 << (2 * slot)) | (access as u64) << (2 * slot))
    }

    pub fn at(self, slot: usize) -> Access {
        [Access::Unread, Access::Some, Access::Each, Access::Whole]
            [(self.0 >> (2 * slot)) as usize & 3]
    }
}

impl Layout {
    pub fn is_set(&self, production: ProductionId, slot: usize) -> bool {
        self.sets.contains(&(production, slot))
    }

    /// The sorts of the names that a program can leave to its typing to choose.
    pub fn labels(&self, signature: &Signature) -> Vec<SortId> {
        let is_label =
            |id: &SortId| !signature.sort(*id).bindable && !signature.sort(*id).is_variable;
        self.shared.iter().copied().filter(is_label).collect()
    }
}
