//! The declarations and rules of a spec, each with a name and a place.

use itertools::Itertools;

use crate::spec::{SortId, Span};
use crate::syntax::declare::Document;
use crate::syntax::declare::functions::{header_of, name_of};
use crate::syntax::input::characters::word_length;
use crate::syntax::input::layout::{Declaration, Keyword, RuleBlock};
use crate::syntax::notation::words::Vocabulary;
use crate::syntax::problem::excerpt;

#[derive(Debug, Clone)]
pub struct Entry {
    pub kind: EntryKind,
    /// Never empty.
    pub name: String,
    /// A declaration's keyword, or a rule's conclusion.
    pub detail: String,
    /// The part of `span` that names it.
    pub name_span: Span,
    pub span: Span,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum EntryKind {
    /// Its declaration, or a `+=`.
    Sort(SortId),
    Judgment,
    Function,
    Rule,
    Lemma,
    Equation,
    Import,
    Given,
    Soundness,
}

pub fn of(document: &Document, vocabulary: &Vocabulary) -> Vec<Entry> {
    let files = document.layouts.iter().flat_map(|layout| {
        let declared = layout.declarations.iter().filter_map(|&it| declaration(it, vocabulary));
        declared.chain(layout.rules.iter().map(rule)).sorted_by_key(|it| it.span.start)
    });
    files.collect()
}

fn rule(block: &RuleBlock) -> Entry {
    let start = block.premises.first().unwrap_or(&block.name).span().start;
    Entry {
        kind: if block.lemma { EntryKind::Lemma } else { EntryKind::Rule },
        name: block.name.text.to_owned(),
        detail: excerpt(block.conclusion.text),
        name_span: block.name.span(),
        span: Span { start, ..block.conclusion.span() },
    }
}

fn declaration(declaration: Declaration, vocabulary: &Vocabulary) -> Option<Entry> {
    let Declaration { keyword, head, body } = declaration;
    let (word, line) = (body.slice(0..word_length(body.text)), header_of(declaration));
    let (kind, named) = match keyword {
        Keyword::Name
        | Keyword::Nat
        | Keyword::Int
        | Keyword::Syntax
        | Keyword::Map
        | Keyword::Set => (EntryKind::Sort(*vocabulary.roots.get(word.text)?), word),
        Keyword::Judgment => {
            let marks = ["@result", "@coinductive"].iter().filter_map(|it| line.text.find(it));
            (EntryKind::Judgment, line.slice(0..marks.min().unwrap_or(line.text.len())).trim())
        }
        Keyword::Function => (EntryKind::Function, line),
        Keyword::Free => (EntryKind::Function, word),
        Keyword::Equation => (EntryKind::Equation, line),
        Keyword::Import => (EntryKind::Import, line),
        Keyword::Given | Keyword::Example => (EntryKind::Given, word),
        Keyword::Soundness => (EntryKind::Soundness, head),
        Keyword::Propagate | Keyword::Drop | Keyword::Bound | Keyword::Expect => return None,
    };
    let function = (keyword == Keyword::Function).then(|| name_of(declaration, vocabulary));
    let name = function.flatten().map_or_else(|| excerpt(named.text), String::from);
    let end = if body.is_empty() { head } else { body }.span().end;
    let (name_span, span) = (named.span(), Span { end, ..head.span() });
    (!name.is_empty()).then(|| Entry { kind, name, detail: head.text.to_owned(), name_span, span })
}
