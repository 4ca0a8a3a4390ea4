//! Source files, places in them, and messages about those places.

use serde::{Deserialize, Serialize};

super::id!(FileId);

/// A range of bytes in one decoded source file.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Span {
    pub file: FileId,
    pub start: u32,
    pub end: u32,
}

#[derive(Debug, Clone)]
pub struct SourceFile {
    /// As the user would type it: the argument, or an import joined to its importer's folder.
    pub path: String,
    /// Decoded and normalised, with `\n` line ends.
    pub text: String,
    /// The offset of each line.
    line_starts: Vec<usize>,
}

/// Every file that was read; the root is first.
#[derive(Debug, Clone, Default)]
pub struct Sources {
    pub files: Vec<SourceFile>,
}

/// A place in a spec, complete enough to be shown without the file.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Location {
    pub file: String,
    /// From 1.
    pub line: u32,
    /// In characters, from 1.
    pub column: u32,
    /// How many characters are meant, within this line.
    pub length: u32,
    /// The whole line.
    pub text: String,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Severity {
    Error,
    Warning,
}

/// A mistake in a spec, or a doubt about it.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Diagnostic {
    pub severity: Severity,
    pub message: String,
    pub location: Option<Location>,
    pub hint: Option<String>,
}

impl Diagnostic {
    pub(crate) fn error(message: impl Into<String>, location: Option<Location>) -> Self {
        let message = message.into();
        Diagnostic { severity: Severity::Error, message, location, hint: None }
    }

    pub(crate) fn warning(message: impl Into<String>, location: Option<Location>) -> Self {
        Diagnostic { severity: Severity::Warning, ..Self::error(message, location) }
    }

    pub(crate) fn with_hint(self, hint: impl Into<String>) -> Self {
        Diagnostic { hint: Some(hint.into()), ..self }
    }
}

impl SourceFile {
    pub fn new(path: String, text: String) -> Self {
        let later_starts = text.match_indices('\n').map(|(at, _)| at + 1);
        SourceFile { path, line_starts: [0].into_iter().chain(later_starts).collect(), text }
    }
}

impl Sources {
    /// `None` for a span in no file, as those of generated rules may be.
    pub fn locate(&self, span: Span) -> Option<Location> {
        let file = self.files.get(span.file.index())?;
        let (before, after) = file.text.split_at_checked(span.start as usize)?;
        let line = file.line_starts.partition_point(|&start| start <= before.len());
        let line_start = file.line_starts[line - 1];
        let rest = after.split('\n').next().unwrap_or("");
        let meant = span.end.saturating_sub(span.start) as usize;
        Some(Location {
            file: file.path.clone(),
            line: line as u32,
            column: before[line_start..].chars().count() as u32 + 1,
            length: rest.char_indices().take_while(|&(at, _)| at < meant).count() as u32,
            text: format!("{}{rest}", &before[line_start..]),
        })
    }
}
