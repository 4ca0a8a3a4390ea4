//! One self-contained page. It has no scripts: the trees fold with `<details>`.

use maud::{DOCTYPE, Markup, PreEscaped, html};

use super::explain::{Block, attempt_prose};
use super::figures::figures;
use super::finding::Finding;
use super::summary::summary;
use super::{Checked, printable, tally};
use crate::outcome::{Attempt, Derivation, RuleStatus, RuleUse, spans};
use crate::spec::{Rule, Spec};

/// How many levels of a tree are unfolded at first.
const OPEN_LEVELS: usize = 3;

pub fn report(specs: &[Checked]) -> String {
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                meta http-equiv="Content-Security-Policy"
                    content="default-src 'none'; style-src 'unsafe-inline'";
                title { "bscheck: " (tally(specs)) }
                style { (PreEscaped(include_str!("html.css"))) }
            }
            body {
                @if specs.len() > 1 { (contents(specs)) }
                @for (at, checked) in specs.iter().enumerate() {
                    section id={ "spec-" (at) } { (spec(checked)) }
                }
            }
        }
    };
    page.into_string() + "\n"
}

fn contents(specs: &[Checked]) -> Markup {
    html! {
        h1 { (tally(specs)) }
        nav { ul {
            @for (at, checked) in specs.iter().enumerate() {
                li { (badge(checked)) " " a href={ "#spec-" (at) } { (printable(&checked.report.spec)) } }
            }
        } }
    }
}

fn badge(checked: &Checked) -> Markup {
    html! { span class={ "badge " (checked.label()) } { (checked.label()) } }
}

fn spec(checked: &Checked) -> Markup {
    let report = &checked.report;
    let diagnostics = report.diagnostics.iter().map(Finding::from);
    html! {
        h1 { (badge(checked)) " " (printable(&report.spec)) }
        ul.summary { @for line in summary(checked, true) { li { (prose(&line)) } } }
        @for found in checked.failures().into_iter().chain(diagnostics) { (finding(&found)) }
        @if let Some(source) = &checked.source { (rules(source, checked)) }
        @if !report.coverage.is_empty() { (coverage(&report.coverage)) }
    }
}

fn finding(finding: &Finding) -> Markup {
    html! {
        article class=(finding.level.name()) {
            h2 { span.kind { (finding.kind.id()) } " " (prose(&finding.title)) }
            @if let Some(at) = finding.location {
                p.place { (printable(&at.file)) ":" (at.line) ":" (at.column) " " code { (printable(&at.text)) } }
            }
            @for part in &finding.body { (block(part)) }
        }
    }
}

fn block(block: &Block) -> Markup {
    html! {
        @match block {
            Block::Prose(text) => p { (prose(text)) },
            Block::Heading(text) => p { strong { (prose(text)) } },
            Block::Instance(root) | Block::Tree(root) | Block::Typing(root) => div.figure { (tree(root, 0)) },
            Block::Attempts(list) => (attempts(list)),
            Block::Code(lines) => pre { @for line in lines { (printable(line)) "\n" } },
            Block::Replay(command) => p { "replay: " code.replay { (command) } },
        }
    }
}

fn prose(text: &str) -> Markup {
    html! {
        @for (is_term, span) in spans(text) {
            @if is_term { code { (printable(span)) } } @else { (printable(span)) }
        }
    }
}

fn attempts(list: &[Attempt]) -> Markup {
    html! {
        ul {
            @for attempt in list {
                li {
                    (prose(&attempt_prose(attempt)))
                    @if !attempt.because.is_empty() { (attempts(&attempt.because)) }
                }
            }
        }
    }
}

fn tree(node: &Derivation, depth: usize) -> Markup {
    let conclusion = html! { code { (printable(&node.conclusion)) } };
    if node.rule.is_none() && node.premises.is_empty() {
        return conclusion;
    }
    html! {
        div.node {
            @if node.premises.is_empty() {
                div.conclusion { (conclusion) }
            } @else {
                details.conclusion open[depth < OPEN_LEVELS] {
                    summary title="Fold or unfold" { (conclusion) }
                }
                div.premises { @for premise in &node.premises { (tree(premise, depth + 1)) } }
            }
            span.rule { (printable(node.rule.as_deref().unwrap_or_default())) }
        }
    }
}

fn rules(source: &Spec, checked: &Checked) -> Markup {
    let report = &checked.report;
    let is_blamed = |rule: &Rule| {
        report.counterexamples.iter().any(|found| found.rule.as_ref() == Some(&rule.name))
    };
    let is_unused = |rule: &Rule| {
        report.unused_rules().any(|it| it.rule == rule.name)
            && report.status_of_rule(&rule.name) != Some(RuleStatus::Proved)
    };
    let declarations = Spec { rules: Vec::new(), lemmas: Vec::new(), ..source.clone() }.show();
    html! {
        h2 { "Rules" }
        details {
            summary { "Syntax and other declarations" }
            pre { @for line in declarations.lines() { (printable(line)) "\n" } }
        }
        @for figure in figures(source) {
            h3 { @if let Some(form) = &figure.judgment { code { (printable(form)) } } @else { "Lemmas" } }
            div.rules {
                @for (rule, step) in &figure.rules {
                    div.card.blamed[is_blamed(rule)].unused[is_unused(rule)] {
                        div.figure.corule[rule.corule] {
                            @if figure.is_function { code { (printable(&source.show_rule(rule))) } }
                            @else { (tree(step, 0)) }
                        }
                        (status(report.status_of_rule(&rule.name)))
                    }
                }
            }
        }
    }
}

fn status(status: Option<RuleStatus>) -> Markup {
    let tone = |status| match status {
        RuleStatus::Proved => "pass",
        RuleStatus::Checked { .. } => "checked",
        RuleStatus::Open => "inconclusive",
        RuleStatus::Refuted => "fail",
    };
    html! { @if let Some(status) = status { span class={ "badge status " (tone(status)) } { (status) } } }
}

fn coverage(rules: &[RuleUse]) -> Markup {
    // Counts differ by orders of magnitude, so the bars are logarithmic.
    let length = |uses: u64| format!("{:.2}", (uses as f64).ln_1p());
    let most = length(rules.iter().map(|rule| rule.uses).max().unwrap_or(0).max(1));
    html! {
        h2 { "Coverage" }
        table {
            tr { th { "rule" } th { "kind" } th.number { "uses" } th { "on a log scale" } }
            @for rule in rules {
                tr {
                    td { code { (printable(&rule.rule)) } }
                    td { @if rule.evaluation { "evaluation" } @else { "other" } }
                    td.number { (rule.uses) }
                    td {
                        @if rule.uses == 0 { strong { "never used" } }
                        @else { meter value=(length(rule.uses)) max=(most) {} }
                    }
                }
            }
        }
    }
}
