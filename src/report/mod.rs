//! Results as text, JSON, SARIF, JUnit, GitHub annotations, HTML and LaTeX.

mod checked;
mod expect;
mod explain;
mod figures;
mod finding;
mod fold;
mod github;
mod html;
pub(crate) mod json;
mod junit;
pub(crate) mod latex;
pub(crate) mod mutation;
mod page;
mod place;
mod proof;
mod replay;
mod sarif;
mod summary;
pub(crate) mod text;
mod tree;

pub(crate) use checked::{Checked, overall};
pub(crate) use expect::Test;
pub(crate) use explain::{explain_answer, explain_run};
pub(crate) use page::{Look, printable};
pub(crate) use replay::quote;
pub(crate) use summary::tally;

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
    /// SARIF 2.1.0, for code scanning
    Sarif,
    /// JUnit XML, for the test view of a CI service
    Junit,
    /// Annotations for GitHub Actions
    Github,
    /// One self-contained page with the rules, the coverage and folding proof trees
    Html,
    /// A LaTeX document that uses mathpartir
    Latex,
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
        Format::Sarif => sarif::report(specs),
        Format::Junit => junit::report(specs),
        Format::Github => github::report(specs, look.verbose),
        Format::Html => html::report(specs),
        Format::Latex => latex::report(specs),
    }
}

/// `1 rule`, `2 rules`.
pub fn count(number: u64, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
