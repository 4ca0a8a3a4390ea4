//! The open documents, and how far each has been loaded and checked.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use lsp_types::{Location, TextDocumentContentChangeEvent, TextDocumentItem, Uri};

use super::view::View;
use super::{positions, uri};
use crate::outcome::SpecReport;
use crate::spec::{Diagnostic, Span, Spec};
use crate::syntax::survey::ROOT;
use crate::syntax::{Overlay, identity};

/// Tells the result of one load or check from those that an edit has overtaken.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct JobId(pub u64);

pub enum Load {
    Wanted,
    Running(JobId),
    WellFormed(Arc<Spec>),
    Mistaken(Vec<Diagnostic>),
}

pub enum Check {
    NotAsked,
    Wanted,
    Running(RunningCheck),
    Done(Box<SpecReport>),
}

/// Dropping it cancels the check.
pub struct RunningCheck {
    pub job: JobId,
    pub interrupt: Arc<AtomicBool>,
    pub so_far: Option<Box<SpecReport>>,
}

impl Drop for RunningCheck {
    fn drop(&mut self) {
        self.interrupt.store(true, Ordering::Relaxed);
    }
}

pub struct Document {
    pub uri: Uri,
    pub path: PathBuf,
    pub version: i32,
    pub text: Arc<str>,
    pub view: View,
    pub load: Load,
    pub check: Check,
}

#[derive(Default)]
pub struct Workspace {
    /// The one that was last opened, edited or saved comes first.
    pub documents: Vec<Document>,
    /// Whether a document has changed through an import, which its editor cannot know.
    pub has_indirect_change: bool,
}

impl Document {
    pub fn identity(&self) -> &Path {
        &self.view.file(ROOT).identity
    }

    pub fn is_loaded(&self) -> bool {
        matches!(self.load, Load::WellFormed(_) | Load::Mistaken(_))
    }

    pub fn spec(&self) -> Option<&Spec> {
        if let Load::WellFormed(spec) = &self.load { Some(spec) } else { None }
    }

    /// Whether it is well formed, and has nothing to check.
    pub fn is_library(&self) -> bool {
        self.spec().is_some_and(|spec| spec.soundness.is_none() && spec.lemmas.is_empty())
    }

    /// Of the finished check, or of the running one so far.
    pub fn report(&self) -> Option<&SpecReport> {
        match &self.check {
            Check::Running(running) => running.so_far.as_deref(),
            Check::Done(report) => Some(report),
            Check::NotAsked | Check::Wanted => None,
        }
    }

    /// Returns whether it reads differently now. If not, as when an import is merely opened, the results stay.
    fn read_again(&mut self, overlay: &Overlay) -> bool {
        let view = View::new(&self.path, &self.text, overlay);
        let has_changed = !view.has_same_texts(&self.view);
        self.view = view;
        if has_changed {
            (self.load, self.check) = (Load::Wanted, Check::NotAsked);
        }
        has_changed
    }
}

impl Workspace {
    pub fn get(&self, uri: &Uri) -> Option<&Document> {
        self.documents.iter().find(|it| it.uri == *uri)
    }

    pub fn overlay(&self) -> Overlay {
        self.documents.iter().rev().map(|it| (it.identity().to_owned(), it.text.clone())).collect()
    }

    pub fn open(&mut self, TextDocumentItem { uri, version, text, .. }: TextDocumentItem) {
        self.documents.retain(|it| it.uri != uri);
        let (path, text) = (uri::to_path(&uri), text.into());
        let view = View::new(&path, &text, &self.overlay());
        let (load, check) = (Load::Wanted, Check::NotAsked);
        self.documents
            .insert(0, Document { uri: uri.clone(), path, version, text, view, load, check });
        self.file_changed(&uri);
    }

    pub fn edit(&mut self, uri: &Uri, version: i32, changes: Vec<TextDocumentContentChangeEvent>) {
        let Some(document) = self.bring_forward(uri) else { return };
        document.text = changes.into_iter().fold(document.text.clone(), positions::edited);
        document.version = version;
        self.file_changed(uri);
    }

    /// Asks for a check of the document, and of those that import it.
    pub fn save(&mut self, uri: &Uri) {
        let Some(saved) = self.bring_forward(uri).map(|it| it.identity().to_owned()) else {
            return;
        };
        self.file_changed(uri);
        for document in self.documents.iter_mut().filter(|it| it.view.depends_on(&saved)) {
            document.check = Check::Wanted;
        }
    }

    pub fn close(&mut self, uri: &Uri) {
        self.documents.retain(|it| it.uri != *uri);
        self.file_changed(uri);
    }

    /// Reads again all that depends on a file.
    pub fn file_changed(&mut self, uri: &Uri) {
        let (changed, overlay) = (identity(&uri::to_path(uri)), self.overlay());
        for document in &mut self.documents {
            if document.uri == *uri {
                document.read_again(&overlay);
            } else if document.view.depends_on(&changed) {
                self.has_indirect_change |= document.read_again(&overlay);
            }
        }
    }

    fn bring_forward(&mut self, uri: &Uri) -> Option<&mut Document> {
        let at = self.documents.iter().position(|it| it.uri == *uri)?;
        self.documents[..=at].rotate_right(1);
        self.documents.first_mut()
    }

    /// A place in a document or its imports. An open file goes by the editor's own name for it.
    pub fn locate(&self, document: &Document, span: Span) -> Option<Location> {
        let file = document.view.file(span.file);
        let mut open = [document].into_iter().chain(&self.documents);
        let own = open.find(|it| it.identity() == file.identity).map(|it| it.uri.clone());
        Some(Location::new(own.or_else(|| uri::from_path(&file.path))?, document.view.range(span)))
    }
}
