//! The report for a terminal.

use annotate_snippets::{AnnotationKind, Group, Renderer, Snippet};
use anstyle::{AnsiColor, Style};
use itertools::Itertools;
use unicode_width::UnicodeWidthStr;

use super::explain::{Block, attempt_prose};
use super::finding::{Finding, Kind, Level};
use super::fold::fold;
use super::page::Page;
use super::summary::{coverage, summary};
use super::{Checked, Look, count, overall, printable, tally, tree};
use crate::outcome::{Attempt, Counterexample, SpecReport, Verdict, spans};
use crate::spec::{Condition, Diagnostic, Severity};

const BOLD: Style = Style::new().bold();
/// How far figures stand in from the prose.
const INSET: usize = 4;

pub fn report(specs: &[Checked], look: Look) -> String {
    let parts = specs.iter().map(|checked| spec(checked, look));
    parts.chain(total(specs, look)).join("\n")
}

/// One spec's failures and its summary. Its diagnostics belong on standard error.
fn spec(checked: &Checked, look: Look) -> String {
    failures(checked, look, |_| true).into_iter().chain([verdict(checked, look)]).join("\n")
}

/// Those that are wanted, by their counterexample if they have one.
pub fn failures(
    checked: &Checked,
    look: Look,
    is_wanted: impl Fn(Option<&Counterexample>) -> bool,
) -> Vec<String> {
    let mut failures = checked.failures();
    for at in (0..failures.len()).rev() {
        let (earlier, [failure, ..]) = failures.split_at_mut(at) else { continue };
        shorten(failure, earlier);
    }
    let wanted = failures.iter().filter(|it| is_wanted(it.counterexample));
    wanted.map(|failure| finding(failure, look)).collect()
}

/// Leaves out what a reader from the top has no need of.
fn shorten(failure: &mut Finding, earlier: &[Finding]) {
    // An expected failure gets no more room than it takes to see it again.
    if failure.level == Level::Note {
        return failure.body.retain(|block| matches!(block, Block::Replay(_)));
    }
    // A program that is stuck usually breaks may-progress too, for the reason just given.
    let replay = failure.body.last();
    let twin =
        earlier.iter().find(|other| other.level != Level::Note && other.body.last() == replay);
    if let (Kind::Counterexample(Condition::MayProgress), Some(twin)) = (failure.kind, twin) {
        failure.body.retain(|block| matches!(block, Block::Replay(_)));
        let is_smallest = |it: &Block| matches!(it, Block::Prose(it) if it.starts_with("smallest"));
        let smallest = if twin.body.first().is_some_and(is_smallest) { "smallest " } else { "" };
        let same = format!("{smallest}counterexample: the same program as for {}", twin.kind.id());
        failure.body.insert(0, Block::Prose(same));
    }
}

pub(super) fn finding(finding: &Finding, look: Look) -> String {
    let mut page = Page::new(look);
    page.rendered(&renderer(look).render(&[snippet(finding)]));
    for block in &finding.body {
        write_block(&mut page, 2, block);
    }
    page.finish()
}

/// A finding without its place, for the formats that carry that apart.
pub(super) fn message(finding: &Finding) -> String {
    let body = blocks(&finding.body, Look::PLAIN);
    format!("{}\n{body}", printable_lines(&finding.title)).trim_end().into()
}

/// The verdict and the summary.
pub fn verdict(checked: &Checked, look: Look) -> String {
    let mut page = Page::new(look);
    let required = checked.report.proof.as_ref().filter(|proof| proof.required);
    if let Some(proof) = required.filter(|proof| look.verbose && !proof.found_lemmas.is_empty()) {
        page.line(0, "these lemmas were found, proved and used:");
        for lemma in &proof.found_lemmas {
            write_block(&mut page, 0, &Block::Code(lemma.lines().map(String::from).collect()));
        }
    }
    let verdict = (verdict_style(checked.verdict()), checked.label());
    page.styled(0, &[(BOLD, &checked.report.spec), (Style::new(), ": "), verdict]);
    for line in summary(checked, look.verbose) {
        page.line(2, &plain(&line));
    }
    for (label, rules) in
        coverage(&checked.report).into_iter().filter(|_| look.verbose && required.is_none())
    {
        write_wrapped(&mut page, label, &rules);
    }
    page.finish()
}

/// The closing line, if there are several specs.
pub fn total(specs: &[Checked], look: Look) -> Option<String> {
    if specs.len() < 2 {
        return None;
    }
    let mut page = Page::new(look);
    page.styled(0, &[(verdict_style(Some(overall(specs))), &tally(specs))]);
    for checked in specs.iter().filter(|spec| spec.verdict().is_some_and(|v| v != Verdict::Pass)) {
        page.line(2, &format!("{}: {}", checked.report.spec, checked.label()));
    }
    Some(page.finish())
}

/// Those of a check. Unless the look is verbose, all unused rules share one line.
pub fn diagnostics_of(report: &SpecReport, look: Look) -> String {
    if look.verbose {
        return diagnostics(&report.diagnostics, look);
    }
    let (others, unused) = report.brief_diagnostics();
    let line = |it: Diagnostic| {
        renderer(look).short_message(true).render(&[snippet(&Finding::from(&it))]) + "\n"
    };
    diagnostics(&others, look) + &unused.map(line).unwrap_or_default()
}

/// Each is followed by an empty line. A run of warnings with one hint takes a line each.
pub fn diagnostics(diagnostics: &[Diagnostic], look: Look) -> String {
    let alike = |a: &Diagnostic, b: &Diagnostic| {
        [a.severity, b.severity] == [Severity::Warning; 2] && a.hint.is_some() && a.hint == b.hint
    };
    let mut text = String::new();
    for run in diagnostics.chunk_by(alike) {
        let hint = run[0].hint.as_deref().map(printable_lines);
        let mut groups = run.iter().map(|diagnostic| snippet(&Finding::from(diagnostic)));
        if run.len() == 1 {
            let help = hint.map(|hint| annotate_snippets::Level::HELP.message(hint));
            text += &renderer(look).render(groups.next().map(|one| one.elements(help)).as_slice());
        } else {
            let brief = renderer(look).short_message(true);
            text.extend(groups.map(|group| brief.render(&[group]) + "\n"));
            text.extend(hint.map(|hint| format!("help: {hint}")));
        }
        text += "\n\n";
    }
    text
}

pub fn blocks(blocks: &[Block], look: Look) -> String {
    let mut page = Page::new(look);
    for block in blocks {
        write_block(&mut page, 0, block);
    }
    page.finish()
}

fn renderer(look: Look) -> Renderer {
    if look.colour { Renderer::styled() } else { Renderer::plain() }.term_width(look.width)
}

/// Each term between single backquotes, whatever it has in it.
fn plain(sentence: &str) -> String {
    let quoted =
        |(is_term, span): (bool, &str)| if is_term { format!("`{span}`") } else { span.into() };
    spans(sentence).into_iter().map(quoted).collect()
}

fn printable_lines(text: &str) -> String {
    text.lines().map(printable).join("\n")
}

fn snippet<'a>(finding: &Finding<'a>) -> Group<'a> {
    let level = match finding.level {
        Level::Error => annotate_snippets::Level::ERROR,
        Level::Warning => annotate_snippets::Level::WARNING,
        Level::Note => annotate_snippets::Level::NOTE,
    };
    let mut title = level.primary_title(printable_lines(&finding.title));
    if finding.kind != Kind::Spec {
        title = title.id(finding.kind.id());
    }
    let group = Group::with_title(title);
    let Some(location) = finding.location else { return group };
    let line = printable(&location.text);
    let offset = |column| line.char_indices().nth(column).map_or(line.len(), |(at, _)| at);
    let start = location.column.saturating_sub(1) as usize;
    let span = offset(start)..offset(start + location.length as usize);
    let source = Snippet::source(line).line_start(location.line as usize);
    let source = source.path(printable(&location.file));
    group.element(source.annotation(AnnotationKind::Primary.span(span)))
}

fn verdict_style(verdict: Option<Verdict>) -> Style {
    let colour = match verdict {
        Some(Verdict::Pass) => AnsiColor::Green,
        Some(Verdict::Fail | Verdict::Error) => AnsiColor::Red,
        Some(Verdict::Inconclusive) => AnsiColor::Yellow,
        None => AnsiColor::Cyan,
    };
    colour.on_default().bold()
}

fn write_block(page: &mut Page, indent: usize, block: &Block) {
    let room = page.look.width.saturating_sub(indent + INSET);
    let figure = match block {
        Block::Prose(prose) => return page.line(indent, &plain(prose)),
        Block::Heading(prose) => {
            page.gap();
            return page.styled(indent, &[(BOLD, &plain(prose))]);
        }
        Block::Attempts(attempts) => return write_attempts(page, indent + INSET, attempts),
        Block::Replay(command) => return page.line(indent, &format!("replay: {command}")),
        Block::Instance(derivation) => tree::instance(derivation, room),
        Block::Typing(whole) if !page.look.verbose => match fold(whole) {
            Some((folded, hidden)) => {
                let note = format!(
                    "(⋮ stands for {}, which `--verbose` shows)",
                    count(hidden as u64, "step")
                );
                [tree::tree(&folded, room), vec![note]].concat()
            }
            None => tree::tree(whole, room),
        },
        Block::Tree(derivation) | Block::Typing(derivation) => tree::tree(derivation, room),
        Block::Code(lines) => lines.clone(),
    };
    page.gap();
    for line in figure {
        page.line(indent + INSET, line.trim_end());
    }
    page.gap();
}

fn write_attempts(page: &mut Page, indent: usize, attempts: &[Attempt]) {
    for attempt in attempts {
        page.line(indent, &plain(&attempt_prose(attempt)));
        write_attempts(page, indent + 2, &attempt.because);
    }
}

/// A label and a list, broken between items.
fn write_wrapped(page: &mut Page, label: String, items: &[String]) {
    let mut line = label;
    for (at, item) in items.iter().enumerate() {
        if line.width() + item.width() + 4 > page.look.width {
            page.line(2, &line);
            line = " ".into();
        }
        line += &format!(" {item}{}", if at + 1 < items.len() { "," } else { "" });
    }
    page.line(2, &line);
}
