//! What an editor needs to know of a spec. No rule is parsed, so it is quick, and survives mistakes.

mod entries;
mod lexer;
mod marks;

use std::path::{Path, PathBuf};

pub use entries::{Entry, EntryKind};
pub use lexer::{Mark, Role};

use super::declare::{self, Document};
use super::input::files::Files;
use super::input::overlay::Overlay;
use super::notation::words::Vocabulary;
use super::problem::Problems;
use crate::spec::{FileId, Sources, Span, Spec};

/// The file that was asked about.
pub const ROOT: FileId = FileId(0);

#[derive(Default)]
pub struct Survey {
    pub sources: Sources,
    /// The text of each file before it was normalised.
    pub written: Vec<String>,
    /// The identities of the imports that could not be read.
    pub missing: Vec<PathBuf>,
    /// The sorts, productions and judgment forms that are well formed.
    pub grammar: Spec,
    /// Of all files, each after those that it imports.
    pub entries: Vec<Entry>,
    /// Of the root, in order, and without overlaps.
    pub marks: Vec<Mark>,
    /// Of the root.
    pub imports: Vec<Import>,
}

pub struct Import {
    /// The name with its quotes.
    pub span: Span,
    pub file: FileId,
    /// What that file imports, directly or not.
    pub indirect: Vec<FileId>,
}

impl Survey {
    pub fn of(path: &Path, text: &str, overlay: &Overlay) -> Survey {
        // Each stage has its own list of problems, since a full one ends the reading.
        let files = Files::gather(path, text.as_bytes(), overlay, &mut Problems::default());
        let document = Document::new(&files, &mut Problems::default());
        let (sorts, bodies) = declare::sorts::salvage(&document);
        let mut grammar = Spec { sorts, ..Spec::default() };
        declare::free_names::declare(&mut grammar, &document, &mut Problems::default());
        let grammar =
            declare::forms::declare(&grammar, &document, &bodies, &mut Problems::default());
        let vocabulary = Vocabulary::new(&grammar);
        let entries = entries::of(&document, &vocabulary);
        let marks = marks::of_root(&document, &bodies, &vocabulary);
        let all = (0..files.sources.files.len()).map(FileId::new);
        let own_links = files.links.iter().filter(|(span, _)| span.file == ROOT);
        let imports = own_links.map(|&(span, file)| {
            let indirect = all.clone().filter(|&other| files.imports(file, other)).collect();
            Import { span, file, indirect }
        });
        let imports = imports.collect();
        let Files { sources, written, missing, .. } = files;
        Survey { sources, written, missing, grammar, entries, marks, imports }
    }

    pub fn text(&self, span: Span) -> &str {
        &self.sources.files[span.file.index()].text[span.start as usize..span.end as usize]
    }

    /// The mark that holds an offset of the root, or else ends at it.
    pub fn mark_at(&self, offset: u32) -> Option<Mark> {
        let begun = &self.marks[..self.marks.partition_point(|it| it.span.start <= offset)];
        begun.last().copied().filter(|it| offset <= it.span.end)
    }

    /// The first `import` of the root through which a file is read.
    pub fn import_of(&self, file: FileId) -> Option<&Import> {
        let direct = self.imports.iter().find(|it| it.file == file);
        direct.or_else(|| self.imports.iter().find(|it| it.indirect.contains(&file)))
    }
}
