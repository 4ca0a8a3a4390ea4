//! Results as text, JSON, SARIF, JUnit, GitHub annotations, HTML and LaTeX.

mod checked;
mod expect;
mod explain;
mod finding;
pub(crate) mod json;
mod page;
mod replay;
mod summary;
pub(crate) mod text;
mod tree;

pub(crate) use checked::{Checked, overall};
pub(crate) use expect::Test;
pub(crate) use explain::{explain_answer, explain_run};
pub(crate) use page::{Look, printable};
pub(crate) use summary::{count, tally};

use crate::outcome::Report;

/// The ways to print the result of a check.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Format {
    /// For people
    #[default]
    Text,
    /// For scripts, and for `bscheck merge`
    Json,
}

/// Prints a report, without colour.
pub fn render(report: &Report, format: Format) -> String {
    let specs: Vec<Checked> = report.specs.iter().cloned().map(Checked::new).collect();
    render_checked(&specs, format, Look::PLAIN)
}

pub(crate) fn render_checked(specs: &[Checked], format: Format, look: Look) -> String {
    match format {
        Format::Text => text::report(specs, look),
        Format::Json => json::report(specs),
    }
}
