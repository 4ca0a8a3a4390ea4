//! What a word is: the sort of a metavariable, the status of a rule, the form of a terminal.

use itertools::Itertools;
use lsp_types::{Hover, HoverContents, MarkupContent, MarkupKind, TextDocumentPositionParams};

use super::definition;
use super::workspace::{Check, Document, Load, Workspace};
use crate::outcome::RuleStatus;
use crate::spec::SortId;
use crate::syntax::survey::{Entry, EntryKind, Mark, ROOT, Role, Survey};

struct Description {
    paragraphs: Vec<String>,
    /// Spec text.
    code: Option<String>,
}

pub fn describe(
    workspace: &Workspace,
    at: &TextDocumentPositionParams,
    markdown: bool,
) -> Option<Hover> {
    let document = workspace.get(&at.text_document.uri)?;
    let (survey, mark) = (&document.view.survey, document.view.mark_at(at.position)?);
    let Description { paragraphs, code } = match mark.role {
        Role::Metavariable(own) => sorted(survey, mark, "metavariable", own),
        Role::Constant(own) => sorted(survey, mark, "constant", own),
        Role::Terminal => forms(survey, mark)?,
        Role::RuleName | Role::Dropped | Role::Blamed => rule(workspace, document, mark)?,
        _ => return None,
    };
    let (kind, code) = match markdown {
        true => (MarkupKind::Markdown, code.map(|code| format!("```\n{code}\n```"))),
        false => (MarkupKind::PlainText, code),
    };
    let value = paragraphs.into_iter().chain(code).join("\n\n");
    let range = Some(document.view.range(mark.span));
    Some(Hover { contents: HoverContents::Markup(MarkupContent { kind, value }), range })
}

fn sorted(survey: &Survey, mark: Mark, noun: &str, sort: SortId) -> Description {
    let (word, name) = (survey.text(mark.span), survey.grammar[sort].name());
    let declarations = survey.entries.iter().filter(|it| it.kind == EntryKind::Sort(sort));
    Description {
        paragraphs: vec![format!("`{word}`: a {noun} of sort `{name}`")],
        code: Some(declarations.map(|it| survey.text(it.span)).join("\n")),
    }
}

fn forms(survey: &Survey, mark: Mark) -> Option<Description> {
    let grammar = &survey.grammar;
    let declaration = |span| {
        let judgment = grammar.judgments.iter().find(|it| it.span == span);
        let production = grammar.productions.iter().find(|it| it.span == span);
        let lead = match (judgment, production) {
            (Some(it), _) => if it.is_function { "function" } else { "judgment" }.to_owned(),
            (_, Some(it)) => format!("syntax {} ::=", grammar[it.sort].name()),
            (None, None) => "free".into(),
        };
        format!("{lead} {}", survey.text(span))
    };
    let code = definition::forms(survey, mark).into_iter().map(declaration).join("\n");
    (!code.is_empty()).then_some(Description { paragraphs: Vec::new(), code: Some(code) })
}

fn rule(workspace: &Workspace, document: &Document, mark: Mark) -> Option<Description> {
    let (survey, entry) = (&document.view.survey, definition::rule(document, mark)?);
    let name = survey.text(mark.span);
    let noun = match entry.kind {
        EntryKind::Lemma => "lemma",
        EntryKind::Function => "function",
        _ => "rule",
    };
    let own = match mark.role {
        Role::Dropped => "dropped".into(),
        _ => status(document, name),
    };
    let mut paragraphs = vec![format!("{noun} `{name}`: {own}")];
    if mark.role == Role::RuleName {
        let others = workspace.documents.iter().filter(|it| has_checked(it, document, entry));
        paragraphs
            .extend(others.map(|it| format!("in `{}`: {}", it.view.name(ROOT), status(it, name))));
    }
    let code = (mark.role != Role::RuleName).then(|| written(survey, entry).to_owned());
    Some(Description { paragraphs, code })
}

/// From the start of the line, since a rule without premises begins at its name.
fn written<'s>(survey: &'s Survey, entry: &Entry) -> &'s str {
    let text = &survey.sources.files[entry.span.file.index()].text[..entry.span.end as usize];
    &text[text[..entry.span.start as usize].rfind('\n').map_or(0, |at| at + 1)..]
}

/// Whether another document imports this very rule, and has a report on it.
fn has_checked(importer: &Document, owner: &Document, entry: &Entry) -> bool {
    let rules = importer.spec().into_iter().flat_map(|it| it.rules.iter().chain(&it.lemmas));
    let mut files = rules.filter(|it| it.name == entry.name).map(|it| it.span.file);
    importer.uri != owner.uri
        && importer.report().is_some()
        && !importer.is_library()
        && files.any(|file| importer.view.file(file).identity == owner.identity())
}

fn status(document: &Document, name: &str) -> String {
    let status = document.report().and_then(|report| report.status_of_rule(name));
    match (&document.check, status) {
        _ if document.is_library() => "not checked here, as this file has no `soundness`".into(),
        _ if matches!(document.load, Load::Mistaken(_)) => {
            "not checked yet, as the spec has mistakes".into()
        }
        (Check::Done(_), Some(status)) | (_, Some(status @ RuleStatus::Refuted)) => {
            status.to_string()
        }
        (Check::Done(_), None) => "not checked".into(),
        (Check::Wanted | Check::Running(_), _) => "being checked".into(),
        (Check::NotAsked, _) => "not checked yet; saving checks it".into(),
    }
}
