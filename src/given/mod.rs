//! The value of the `given` parameter, whole or known only in part.
//!
//! A *partial* value is a set of facts, such as "`C` has an entry" and "its superclass is `D`", and
//! stands for all its completions within the bounds. A search reads it with some outlook. A *sure*
//! one finds what holds in every completion, and names a *gap* if some completion could give it more.
//! An *extending* one adds the facts that a derivation needs: it is abduction.
//!
//! Facts are private to this module. Outside, a partial value is an id that a [`Database`] can look
//! into and split, and that a [`Completer`] can complete.

mod completion;
mod database;
mod entries;
mod facts;
mod holes;
mod layout;
mod reads;
mod requirements;
mod supports;
#[cfg(test)]
mod tests;

pub use database::{Database, Outlook};
pub use entries::Solution;
pub use facts::{AssumptionId, Gap, PartialId};

pub use layout::{Layout, layout_of, public_and_private_names};
pub use reads::{Access, ListUse, Reads, list_use};
pub use requirements::{Completer, Requirements, blank_value};
pub use supports::Supports;
