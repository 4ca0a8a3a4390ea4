//! What can be read off the rules without running them: the specs declare none of it.

mod binders;
mod generalisation;
mod modes;
mod order;
mod patterns;

pub use binders::{
    avoided_by, binders_in, freed_binders, gives_pattern_names, is_only_replaced, made_binders,
    may_escape, names_in, opened_binders,
};
pub use generalisation::{generalises, instantiates, introduced_binder};
pub use modes::{Modes, Use, is_program, positive_use, reached, reached_from, rules_of, uses};
pub use order::premise_order;
pub use patterns::{as_lookup, as_meta, is_part_of, is_wildcard, range_length};
