//! What there is to say about a document. Editors show a note's first line beside the text, so that has the gist.

use itertools::Itertools;
use lsp_types::DiagnosticSeverity;

use super::workspace::{Check, Document, Load};
use crate::outcome::{Counterexample, Obligation, SpecReport, Standing, Stop, Verdict, code};
use crate::spec::{Condition, Diagnostic, Location, Severity};

pub struct Note<'a> {
    pub severity: DiagnosticSeverity,
    /// The condition that fails, `open` or `inconclusive`.
    pub code: Option<&'static str>,
    pub message: String,
    /// `None` if it is about the whole spec.
    pub location: Option<&'a Location>,
    /// Whether a check found it. Another spec that imports the same rule may fare differently.
    pub is_from_check: bool,
}

pub fn of(document: &Document) -> Vec<Note<'_>> {
    let loaded = match &document.load {
        Load::WellFormed(spec) => &spec.warnings,
        Load::Mistaken(errors) => errors,
        Load::Wanted | Load::Running(_) => return Vec::new(),
    };
    let mut notes = loaded.iter().map(mistake).collect_vec();
    let Some(report) = document.report() else { return notes };
    notes.extend(report.counterexamples.iter().map(counterexample));
    // Until the check ends, an open goal may yet be refuted.
    if !matches!(document.check, Check::Done(_)) {
        return notes;
    }
    // No rule of a library is meant to be used, but its examples must meet its requirements.
    let counts = |it: &&Diagnostic| it.severity == Severity::Error || !document.is_library();
    let added = report.diagnostics.iter().filter(counts).filter(|it| !loaded.contains(it));
    notes.extend(added.map(|it| Note { is_from_check: true, ..mistake(it) }));
    let obligations = report.proof.iter().flat_map(|proof| &proof.obligations);
    notes.extend(obligations.filter_map(open_goal));
    if report.verdict == Verdict::Inconclusive && !document.is_library() {
        notes.push(inconclusive(report));
    }
    notes
}

fn mistake(diagnostic: &Diagnostic) -> Note<'_> {
    let hint = diagnostic.hint.iter().map(|hint| format!("help: {hint}"));
    Note {
        severity: match diagnostic.severity {
            Severity::Error => DiagnosticSeverity::ERROR,
            Severity::Warning => DiagnosticSeverity::WARNING,
        },
        code: None,
        message: [diagnostic.message.clone()].into_iter().chain(hint).join("\n"),
        location: diagnostic.location.as_ref(),
        is_from_check: false,
    }
}

fn finding<'a>(
    severity: DiagnosticSeverity,
    code: &'static str,
    lines: &[String],
    location: Option<&'a Location>,
) -> Note<'a> {
    Note { severity, code: Some(code), message: lines.join("\n"), location, is_from_check: true }
}

/// Such as "∀-progress at premise 2 of `app`".
fn claim(condition: Condition, rule: Option<&str>, premise: Option<usize>) -> String {
    let name = condition.name();
    match (condition, rule, premise) {
        (_, None, _) => name.into(),
        (Condition::Lemma, Some(lemma), _) => format!("lemma `{lemma}`"),
        (_, Some(rule), Some(premise)) => format!("{name} at premise {premise} of `{rule}`"),
        (_, Some(rule), None) => format!("{name} at the result of `{rule}`"),
    }
}

fn counterexample(found: &Counterexample) -> Note<'_> {
    let Counterexample { condition, program, configuration, detail, .. } = found;
    let claim = claim(*condition, found.rule.as_deref(), found.premise);
    let mut lines = vec![format!("{} refutes {claim}", code(program))];
    if *condition != Condition::Lemma && program != configuration {
        lines.push(format!("evaluating it reaches {}", code(configuration)));
    }
    if *condition == Condition::Lemma {
        lines.extend(
            detail.typing.iter().map(|it| format!("the premise {} holds", code(&it.conclusion))),
        );
    }
    lines.extend(
        found.index.iter().map(|it| format!("the configuration has the type {}", code(it))),
    );
    lines.extend((!detail.problem.is_empty()).then(|| detail.problem.clone()));
    lines.extend(detail.given.iter().map(|given| match given.example {
        Some(number) => format!("with the spec's example {number}"),
        None => format!("with {}", code(&format!("example {} = {}", given.name, given.value))),
    }));
    if !found.certain {
        lines.push("not certain: a search was limited by `bound index`".into());
    }
    finding(DiagnosticSeverity::ERROR, condition.keyword(), &lines, detail.location.as_ref())
}

fn open_goal(own: &Obligation) -> Option<Note<'_>> {
    if own.standing != Standing::Open {
        return None;
    }
    let claim = claim(own.condition, own.rule.as_deref(), own.premise);
    let form = own.form.as_ref().map(|form| format!(" for {}", code(form))).unwrap_or_default();
    let mut lines = vec![format!("not proved: {claim}{form}")];
    let lemma = own.suggestion.iter().flat_map(|it| it.lines()).map(String::from).collect_vec();
    let parts = [
        ("from", &own.assumptions),
        ("it is left to show", &own.goals),
        ("this lemma would close it:", &lemma),
    ];
    for (lead, text) in parts.into_iter().filter(|(_, text)| !text.is_empty()) {
        lines.push(lead.into());
        lines.extend(text.iter().map(|line| format!("    {line}")));
    }
    lines.extend(own.reason.clone());
    Some(finding(DiagnosticSeverity::INFORMATION, "open", &lines, own.location.as_ref()))
}

fn inconclusive(report: &SpecReport) -> Note<'static> {
    let mut lines = vec![match report.stopped {
        Some(stop) => format!("the check is inconclusive: it was stopped {}", stop.cause()),
        None => "the check is inconclusive".into(),
    }];
    lines.extend(report.doubts.iter().cloned());
    let option = match report.stopped {
        Some(Stop::Timeout) => Some("timeout"),
        Some(Stop::Memory) => Some("memory"),
        _ => None,
    };
    lines.extend(
        option.map(|it| format!("help: lower the spec's bounds, or raise the server's `{it}`")),
    );
    finding(DiagnosticSeverity::WARNING, "inconclusive", &lines, None)
}
