//! Workflow commands, which GitHub Actions shows as annotations on the rules.

use super::finding::{Finding, Level};
use super::place::repository_path;
use super::{Checked, Look, printable, tally, text};

pub fn report(specs: &[Checked], verbose: bool) -> String {
    let mut lines = Vec::new();
    for checked in specs {
        lines.extend(checked.findings().iter().map(|finding| annotation(checked, finding)));
        lines.extend(text::verdict(checked, Look { verbose, ..Look::PLAIN }).lines().map(log_line));
    }
    lines.push(log_line(&tally(specs)));
    lines.join("\n") + "\n"
}

fn annotation(checked: &Checked, finding: &Finding) -> String {
    let command = match finding.level {
        Level::Note => "notice",
        level => level.name(),
    };
    let file = finding.location.map_or(&checked.report.spec, |location| &location.file);
    let mut properties = format!("file={}", property(&repository_path(file)));
    if let Some(at) = finding.location {
        let end = at.column.saturating_add(at.length.saturating_sub(1));
        properties += &format!(",line={},col={},endColumn={end}", at.line, at.column);
    }
    let title = property(&format!("{}: {}", finding.kind.id(), checked.report.spec));
    format!("::{command} {properties},title={title}::{}", data(&text::message(finding)))
}

fn data(text: &str) -> String {
    text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A")
}

fn property(text: &str) -> String {
    data(&printable(text)).replace(':', "%3A").replace(',', "%2C")
}

/// The runner obeys `::` at the start of a line, and `##[` anywhere in one that is not a command.
fn log_line(line: &str) -> String {
    format!("bscheck: {}", line.replace("##[", "## ["))
}
