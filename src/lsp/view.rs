//! The survey of one spec, with the way between its places and the editor's.

use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use lsp_types::{Position, Range};

use super::positions::Lines;
use crate::spec::{FileId, Location, SourceFile, Span};
use crate::syntax::survey::{Mark, ROOT, Survey};
use crate::syntax::{Alignment, Overlay, identity};

pub struct View {
    pub survey: Survey,
    files: Vec<File>,
}

pub struct File {
    /// Through the same links as the importer, and without `..`.
    pub path: PathBuf,
    pub identity: PathBuf,
    lines: Lines,
    alignment: Alignment,
}

impl View {
    pub fn new(path: &Path, text: &Arc<str>, overlay: &Overlay) -> Self {
        let mut survey = Survey::of(path, text, overlay);
        let written = std::mem::take(&mut survey.written);
        let files =
            survey.sources.files.iter().zip(written).enumerate().map(|(at, (source, written))| {
                let is_root = at == ROOT.index();
                let path = if is_root { path } else { Path::new(&source.path) };
                let identity = identity(path);
                // A buffer's byte-order mark takes a column, and that of a file on disk does not.
                let buffer = if is_root { Some(text) } else { overlay.get(&identity) };
                let written = buffer.cloned().unwrap_or_else(|| written.into());
                let alignment = Alignment::new(&written, &source.text);
                File {
                    path: tidy(path, &identity),
                    identity,
                    lines: Lines::new(written),
                    alignment,
                }
            });
        View { files: files.collect(), survey }
    }

    pub fn file(&self, file: FileId) -> &File {
        &self.files[file.index()]
    }

    /// Whether the file is part of the spec, or would be if it could be read.
    pub fn depends_on(&self, identity: &Path) -> bool {
        let mut all = self.files.iter().map(|it| &it.identity).chain(&self.survey.missing);
        all.any(|it| it == identity)
    }

    pub fn has_same_texts(&self, other: &View) -> bool {
        let is_same = |(own, other): (&SourceFile, &SourceFile)| {
            own.path == other.path && own.text == other.text
        };
        let (own, other) = (&self.survey.sources.files, &other.survey.sources.files);
        own.len() == other.len() && own.iter().zip(other).all(is_same)
    }

    pub fn range(&self, span: Span) -> Range {
        let File { lines, alignment, .. } = self.file(span.file);
        let position = |offset: u32| lines.position(alignment.written(offset as usize));
        Range::new(position(span.start), position(span.end))
    }

    pub fn mark_at(&self, position: Position) -> Option<Mark> {
        let File { lines, alignment, .. } = self.file(ROOT);
        self.survey.mark_at(alignment.normalised(lines.offset(position)) as u32)
    }

    /// `None` if the place is in none of the files.
    pub fn span(&self, location: &Location) -> Option<Span> {
        let files = &self.survey.sources.files;
        let file = files.iter().position(|it| it.path == location.file)?;
        let text = &files[file].text;
        let earlier = text.split_inclusive('\n').take(location.line.saturating_sub(1) as usize);
        let advance = |from: usize, characters: u32| {
            from + text[from..].chars().take(characters as usize).map(char::len_utf8).sum::<usize>()
        };
        let start = advance(earlier.map(str::len).sum(), location.column.saturating_sub(1));
        let end = advance(start, location.length);
        Some(Span { file: FileId::new(file), start: start as u32, end: end as u32 })
    }

    /// Without its folder.
    pub fn name(&self, file: FileId) -> String {
        self.file(file).path.file_name().unwrap_or_default().to_string_lossy().into_owned()
    }
}

fn tidy(path: &Path, real: &Path) -> PathBuf {
    let mut short = PathBuf::new();
    for component in path.components() {
        match component {
            Component::ParentDir => _ = short.pop(),
            _ => short.push(component),
        }
    }
    if short.is_absolute() && identity(&short) == real { short } else { real.to_owned() }
}
