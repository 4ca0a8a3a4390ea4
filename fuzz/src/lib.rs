//! The front end alone, so that fuzzing needs neither Z3 nor the crate's private modules.
#![allow(dead_code, unused_imports)]

#[path = "../../src/bigstep/mod.rs"]
pub mod bigstep;
#[path = "../../src/expand/mod.rs"]
pub mod expand;
#[path = "../../src/spec/mod.rs"]
pub mod spec;
#[path = "../../src/syntax/mod.rs"]
pub mod syntax;

/// Every refusal has a place.
pub fn assert_placed(errors: &[spec::Diagnostic]) {
    assert!(
        !errors.is_empty() && errors.iter().all(|error| error.location.is_some()),
        "{errors:?}"
    );
}
