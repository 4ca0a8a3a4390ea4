//! The Rocq text that is the same for every spec. It comes first in a file, so that no name of a
//! spec can change what it means.

/// What definitions and statements need.
pub const DEFINITIONS: [&str; 3] = [
    include_str!("library/data.v"),
    include_str!("library/binders.v"),
    include_str!("library/conditions.v"),
];

/// What only proofs need.
pub const PROOFS: [&str; 10] = [
    include_str!("library/data_facts.v"),
    include_str!("library/condition_facts.v"),
    include_str!("library/binder_facts.v"),
    include_str!("library/assume.v"),
    include_str!("library/derive.v"),
    include_str!("library/transport.v"),
    include_str!("library/cases.v"),
    include_str!("library/any_name.v"),
    include_str!("library/ground.v"),
    include_str!("library/cycles.v"),
];

/// Stands between the laws of a spec's substitution and the proofs that use them.
pub const SEAL: &str = include_str!("library/seal.v");

pub fn all_parts() -> Vec<&'static str> {
    [&DEFINITIONS[..], &PROOFS[..]].concat()
}
