//! Placeholder for the engine's entry points, replaced by `check`, `enumerate`, `eval` and `solve`.
#![allow(unused_variables)]

use crate::outcome::{Answer, Options, Progress, Run, SpecReport};
use crate::spec::{Diagnostic, Pattern, Query, Spec};

/// Which value of the `given` parameter a run or query uses.
#[derive(Debug, Clone)]
pub enum Parameter {
    /// The spec's example of this number, from 1.
    Example(usize),
    Value(Pattern),
}

/// `SpecReport::spec` is the root file's path. A broken `require` gives the verdict `Error`.
pub fn check(spec: &Spec, options: &Options, progress: &(dyn Fn(Progress) + Sync)) -> SpecReport {
    unimplemented!()
}

/// The configurations with an index of exactly `size`: their number, and each printed to `emit` if given.
/// `emit` returns false to stop. The flag is false if some search was cut off, so the number may be too low.
pub fn enumerate(
    spec: &Spec,
    size: u32,
    options: &Options,
    parameter: Option<&Parameter>,
    emit: Option<&mut dyn FnMut(&str) -> bool>,
) -> Result<(u64, bool), Vec<Diagnostic>> {
    unimplemented!()
}

/// `configuration` has one concrete pattern for each configuration slot.
pub fn run(
    spec: &Spec,
    configuration: &[Pattern],
    options: &Options,
    parameter: Option<&Parameter>,
    with_steps: bool,
) -> Result<Run, Vec<Diagnostic>> {
    unimplemented!()
}

pub fn query(
    spec: &Spec,
    query: &Query,
    options: &Options,
    parameter: Option<&Parameter>,
) -> Result<Answer, Vec<Diagnostic>> {
    unimplemented!()
}
