//! Where a word or symbol is declared.

use itertools::Itertools;
use lsp_types::{GotoDefinitionResponse, TextDocumentPositionParams};

use super::workspace::{Document, Workspace};
use crate::spec::{Form, Piece, Span};
use crate::syntax::survey::{Entry, EntryKind, Mark, ROOT, Role, Survey};

pub fn find(
    workspace: &Workspace,
    at: &TextDocumentPositionParams,
) -> Option<GotoDefinitionResponse> {
    let document = workspace.get(&at.text_document.uri)?;
    let spans = targets(document, document.view.mark_at(at.position)?);
    let places = spans.into_iter().filter_map(|it| workspace.locate(document, it)).collect_vec();
    (!places.is_empty()).then_some(GotoDefinitionResponse::Array(places))
}

fn targets(document: &Document, mark: Mark) -> Vec<Span> {
    let survey = &document.view.survey;
    match mark.role {
        Role::Metavariable(sort) => vec![survey.grammar[sort].span],
        Role::Constant(sort) => vec![constant(survey, mark).unwrap_or(survey.grammar[sort].span)],
        Role::Terminal | Role::QuotedTerminal => forms(survey, mark),
        Role::RuleName | Role::Dropped | Role::Blamed => {
            rule(document, mark).map(|it| it.name_span).into_iter().collect()
        }
        Role::Path => {
            let own = survey.imports.iter().filter(|it| it.span.start == mark.span.start);
            own.map(|it| Span { file: it.file, start: 0, end: 0 }).collect()
        }
        Role::Keyword | Role::Comment | Role::Numeral => Vec::new(),
    }
}

/// The `name` line that lists it, which may be a `+=`.
fn constant(survey: &Survey, mark: Mark) -> Option<Span> {
    let Role::Constant(sort) = mark.role else { return None };
    let lists = |entry: &&Entry| {
        let mut words =
            survey.text(entry.span).split(|c: char| c.is_whitespace() || ",=".contains(c));
        entry.kind == EntryKind::Sort(sort) && words.contains(&survey.text(mark.span))
    };
    survey.entries.iter().find(lists).map(|it| it.name_span)
}

/// The rule, lemma or function that a name stands for.
pub fn rule(document: &Document, mark: Mark) -> Option<&Entry> {
    let survey = &document.view.survey;
    let name = survey.text(mark.span);
    let is_meant = |entry: &&Entry| match (mark.role, entry.kind) {
        (Role::RuleName, _) => entry.name_span == mark.span,
        (Role::Dropped, EntryKind::Rule | EntryKind::Lemma | EntryKind::Function) => {
            entry.name == name && entry.span.file != ROOT
        }
        (Role::Blamed, EntryKind::Rule | EntryKind::Lemma) => entry.name == name,
        _ => false,
    };
    // The last of a name has replaced the others. One that `propagate` stands for is where its origin is.
    survey.entries.iter().rfind(is_meant).or_else(|| {
        let propagated = document.spec()?.rules.iter().find(|it| it.name == name)?;
        survey.entries.iter().find(|it| it.name_span == propagated.span)
    })
}

/// The judgments, functions and productions that a terminal may belong to, by the other terminals of its line.
pub fn forms(survey: &Survey, mark: Mark) -> Vec<Span> {
    let (grammar, terminal) = (&survey.grammar, survey.text(mark.span));
    let judgments = grammar.judgments.iter().map(|it| (&it.form, it.span));
    let all = judgments.chain(grammar.productions.iter().map(|it| (&it.form, it.span)));
    let surrounds = |it: Span| it.file == ROOT && (it.start..it.end).contains(&mark.span.start);
    if let Some((_, own)) = all.clone().find(|it| surrounds(it.1)) {
        return vec![own];
    }
    let spelled = all.map(|(form, span)| (terminals(form), span));
    let candidates = spelled.filter(|it| it.0.contains(&terminal)).collect_vec();
    let line = terminals_of_line(survey, mark);
    let fitting = candidates.iter().filter(|it| is_subsequence(&it.0, &line)).collect_vec();
    if fitting.is_empty() {
        let free = grammar.free_names.iter().filter(|it| it.word == terminal).map(|it| it.span);
        return candidates.iter().map(|it| it.1).chain(free).collect();
    }
    let is_outdone = |own: &[&str]| {
        fitting.iter().any(|other| other.0.len() > own.len() && is_subsequence(own, &other.0))
    };
    fitting.iter().filter(|it| !is_outdone(&it.0)).map(|it| it.1).collect()
}

fn terminals(form: &Form) -> Vec<&str> {
    form.pieces.iter().filter_map(Piece::terminal).collect()
}

fn terminals_of_line(survey: &Survey, mark: Mark) -> Vec<&str> {
    let (text, at) = (&survey.sources.files[ROOT.index()].text, mark.span.start as usize);
    let start = text[..at].rfind('\n').unwrap_or(0);
    let end = text[at..].find('\n').map_or(text.len(), |length| at + length);
    let is_own =
        |it: &&Mark| it.role == Role::Terminal && (start..end).contains(&(it.span.start as usize));
    survey.marks.iter().filter(is_own).map(|it| survey.text(it.span)).collect()
}

fn is_subsequence(part: &[&str], whole: &[&str]) -> bool {
    let mut rest = whole.iter();
    part.iter().all(|wanted| rest.any(|it| it == wanted))
}
