//! Puts the notes of all documents in their files, and tells the editor what has changed.

use std::collections::BTreeMap;

use itertools::Itertools;
use lsp_types::notification::PublishDiagnostics;
use lsp_types::{
    Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity, Location, NumberOrString,
    PublishDiagnosticsParams, Range, Uri,
};

use super::client::Client;
use super::notes::{self, Note};
use super::uri;
use super::workspace::{Document, Workspace};
use crate::spec::Span;
use crate::syntax::identity;
use crate::syntax::survey::{EntryKind, ROOT};

/// By the text of the URI.
type Files = BTreeMap<String, PublishDiagnosticsParams>;

#[derive(Default)]
pub struct Publisher {
    shown: Files,
}

impl Publisher {
    pub fn publish(&mut self, workspace: &Workspace, client: &mut Client) {
        let mut files = Files::new();
        let open = workspace.documents.iter().map(|it| &it.uri);
        for uri in open.chain(self.shown.values().map(|it| &it.uri)) {
            file(&mut files, workspace, uri);
        }
        for document in workspace.documents.iter().sorted_by_key(|it| it.uri.as_str()) {
            for (uri, diagnostic) in placed(workspace, document) {
                let diagnostics = file(&mut files, workspace, &uri);
                if !diagnostics.contains(&diagnostic) {
                    diagnostics.push(diagnostic);
                }
            }
        }
        for (key, file) in files.into_iter().filter(|(_, it)| !awaits_load(workspace, &it.uri)) {
            if self.shown.get(&key) != Some(&file) {
                client.notify::<PublishDiagnostics>(file.clone());
            }
            match file.version.is_none() && file.diagnostics.is_empty() {
                true => self.shown.remove(&key),
                false => self.shown.insert(key, file),
            };
        }
    }
}

fn file<'f>(files: &'f mut Files, workspace: &Workspace, uri: &Uri) -> &'f mut Vec<Diagnostic> {
    let version = workspace.get(uri).map(|it| it.version);
    let blank = || PublishDiagnosticsParams::new(uri.clone(), Vec::new(), version);
    &mut files.entry(uri.as_str().to_owned()).or_insert_with(blank).diagnostics
}

/// What is shown stays meanwhile, so that a mistake does not blink at each key.
fn awaits_load(workspace: &Workspace, uri: &Uri) -> bool {
    match workspace.get(uri) {
        Some(document) => !document.is_loaded(),
        None => {
            let mut loading = workspace.documents.iter().filter(|it| !it.is_loaded());
            loading.any(|it| it.view.depends_on(&identity(&uri::to_path(uri))))
        }
    }
}

/// Each note at its place, and the errors in imported files once more at their `import`.
fn placed(workspace: &Workspace, document: &Document) -> Vec<(Uri, Diagnostic)> {
    let (view, mut placed, mut imported) =
        (&document.view, Vec::new(), BTreeMap::<_, Vec<_>>::new());
    for note in notes::of(document) {
        let span = note.location.and_then(|it| view.span(it)).unwrap_or_else(|| heading(document));
        let Some(location) = workspace.locate(document, span) else { continue };
        let mut diagnostic = diagnostic(&note, location.range);
        if let Some(import) = view.survey.import_of(span.file) {
            if note.is_from_check {
                diagnostic.message += &format!("\nin the check of {}", view.name(ROOT));
            }
            if note.severity == DiagnosticSeverity::ERROR {
                let error =
                    ImportedError { name: view.name(span.file), location: location.clone(), note };
                imported.entry((import.span.start, import.span.end)).or_default().push(error);
            }
        }
        placed.push((location.uri, diagnostic));
    }
    for ((start, end), errors) in imported {
        let range = view.range(Span { file: ROOT, start, end });
        placed.push((document.uri.clone(), at_import(&errors, range)));
    }
    placed
}

/// Where to say what is about the whole spec: at its own `soundness`, or else at its first declaration.
fn heading(document: &Document) -> Span {
    let entries = document.view.survey.entries.iter().filter(|it| it.span.file == ROOT);
    entries
        .find_or_first(|it| it.kind == EntryKind::Soundness)
        .map_or(Span::default(), |it| it.name_span)
}

struct ImportedError<'a> {
    name: String,
    location: Location,
    note: Note<'a>,
}

fn at_import(errors: &[ImportedError], range: Range) -> Diagnostic {
    let gist = |it: &ImportedError| it.note.message.lines().next().unwrap_or_default().to_owned();
    let mut lines = errors
        .iter()
        .map(|it| format!("{}:{}: {}", it.name, it.location.range.start.line + 1, gist(it)));
    let related = errors.iter().map(|it| DiagnosticRelatedInformation {
        location: it.location.clone(),
        message: gist(it),
    });
    Diagnostic {
        message: lines.join("\n"),
        related_information: Some(related.collect()),
        ..diagnostic(&errors[0].note, range)
    }
}

fn diagnostic(note: &Note, range: Range) -> Diagnostic {
    Diagnostic {
        range,
        severity: Some(note.severity),
        code: note.code.map(|it| NumberOrString::String(it.into())),
        source: Some("bscheck".into()),
        message: note.message.clone(),
        ..Diagnostic::default()
    }
}
