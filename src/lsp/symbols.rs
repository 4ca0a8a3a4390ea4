//! The outline of a document.

use lsp_types::{DocumentSymbol, DocumentSymbolResponse, Location, SymbolInformation, SymbolKind};

use super::workspace::Document;
use crate::syntax::survey::{Entry, EntryKind, ROOT};

#[expect(deprecated, reason = "the field `deprecated` has no default")]
pub fn outline(document: &Document, nested: bool) -> DocumentSymbolResponse {
    let view = &document.view;
    let entries = view.survey.entries.iter().filter(|it| it.span.file == ROOT);
    let detailed = |entry: &Entry| DocumentSymbol {
        name: entry.name.clone(),
        detail: Some(entry.detail.clone()).filter(|it| *it != entry.name),
        kind: kind(entry.kind),
        tags: None,
        deprecated: None,
        range: view.range(entry.span),
        selection_range: view.range(entry.name_span),
        children: None,
    };
    let flat = |entry: &Entry| SymbolInformation {
        name: entry.name.clone(),
        kind: kind(entry.kind),
        tags: None,
        deprecated: None,
        location: Location::new(document.uri.clone(), view.range(entry.span)),
        container_name: None,
    };
    match nested {
        true => DocumentSymbolResponse::Nested(entries.map(detailed).collect()),
        false => DocumentSymbolResponse::Flat(entries.map(flat).collect()),
    }
}

fn kind(kind: EntryKind) -> SymbolKind {
    match kind {
        EntryKind::Sort(_) => SymbolKind::ENUM,
        EntryKind::Judgment => SymbolKind::INTERFACE,
        EntryKind::Function => SymbolKind::FUNCTION,
        EntryKind::Rule => SymbolKind::METHOD,
        EntryKind::Lemma | EntryKind::Soundness => SymbolKind::PROPERTY,
        EntryKind::Equation => SymbolKind::OPERATOR,
        EntryKind::Import => SymbolKind::MODULE,
        EntryKind::Given => SymbolKind::CONSTANT,
    }
}
