//! Text to `Spec`.
#![allow(unused_variables)]

use std::path::Path;

use crate::spec::{Diagnostic, Pattern, Query, SortId, Spec};

/// Reads a spec and its imports.
pub fn load(path: &Path) -> Result<Spec, Vec<Diagnostic>> {
    unimplemented!()
}

/// Reads a spec from memory, as if it were the file at `path`.
pub fn load_text(path: &Path, text: &str) -> Result<Spec, Vec<Diagnostic>> {
    unimplemented!()
}

/// One concrete pattern for each configuration slot, from `succ 0` or `<{}, new A()> => ?`.
pub fn parse_configuration(spec: &Spec, text: &str) -> Result<Vec<Pattern>, Vec<Diagnostic>> {
    unimplemented!()
}

pub fn parse_query(spec: &Spec, text: &str) -> Result<Query, Vec<Diagnostic>> {
    unimplemented!()
}

/// A concrete term of the sort.
pub fn parse_term(spec: &Spec, sort: SortId, text: &str) -> Result<Pattern, Vec<Diagnostic>> {
    unimplemented!()
}
