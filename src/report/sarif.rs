//! SARIF 2.1.0, for code scanning.

use std::collections::HashMap;
use std::path::Path;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Value, json};

use super::explain::Block;
use super::finding::{Finding, Kind};
use super::place::repository_path;
use super::summary::summary;
use super::{Checked, json, overall, text};
use crate::outcome::Verdict;
use crate::spec::Condition;

const ESCAPED_IN_PATHS: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');

pub fn report(specs: &[Checked]) -> String {
    let others = [Kind::UnmetExpectation, Kind::Spec, Kind::Inconclusive];
    let kinds = Condition::ALL.into_iter().map(Kind::Counterexample).chain(others);
    let rules = kinds.map(|kind| {
        let (meaning, advice) = description(kind);
        json!({
            "id": kind.id(),
            "name": kind.id(),
            "shortDescription": {"text": claim(kind)},
            "fullDescription": {"text": meaning},
            "help": {"text": format!("{meaning} {advice}")},

        })
    });
    let mut seen = HashMap::new();
    let mut results = Vec::new();
    for checked in specs {
        for finding in checked.findings() {
            let identity = identity(checked, &finding);
            let number = *seen.entry(identity).and_modify(|it| *it += 1).or_insert(1);
            results.push(result(checked, &finding, format!("{identity:016x}:{number}")));
        }
    }
    json::pretty(&json!({
        "$schema": "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json",
        "version": "2.1.0",
        "runs": [{
            "tool": {"driver": {
                "name": "bscheck",
                "version": env!("CARGO_PKG_VERSION"),
                "rules": rules.collect::<Value>(),
            }},
            "invocations": [{"executionSuccessful": overall(specs) != Verdict::Error}],
            "columnKind": "unicodeCodePoints",
            "results": results,
            "properties": {"specs": specs.iter().map(covered).collect::<Value>()},
        }],
    }))
}

fn claim(kind: Kind) -> &'static str {
    match kind {
        Kind::Counterexample(Condition::LocalPreservation) => "Each rule preserves types",
        Kind::Counterexample(Condition::ExistsProgress) => {
            "Some rule applies to each well-typed configuration"
        }
        Kind::Counterexample(Condition::ForallProgress) => {
            "Some rule accepts each result of a premise"
        }
        Kind::Counterexample(Condition::MayProgress) => {
            "Each well-typed configuration has an evaluation that is not stuck"
        }
        Kind::Counterexample(Condition::Lemma) => "Each lemma holds",
        Kind::UnmetExpectation => "Each expected failure occurs",
        Kind::Spec => "The spec is well formed and all its rules are used",
        Kind::Inconclusive => "The check reaches a verdict",
    }
}

/// What a result of this kind means, and what to do about it.
fn description(kind: Kind) -> (&'static str, &'static str) {
    const REPLAY: &str = "The message ends in a command that shows it again.";
    match kind {
        Kind::Counterexample(Condition::LocalPreservation) => (
            "An evaluation rule takes a well-typed configuration to a premise without a type, or to a result of another type.",
            "Compare the rule with the typing derivation in the message: one of the two lacks a premise, or has a wrong one.",
        ),
        Kind::Counterexample(Condition::ExistsProgress) => (
            "A configuration is well typed, and no evaluation rule has it as its conclusion.",
            "Add an evaluation rule for it, or make the typing rules refuse it.",
        ),
        Kind::Counterexample(Condition::ForallProgress) => (
            "A premise of an evaluation rule can give a result with which no rule goes on, so a well-typed program gets stuck.",
            "Add a rule that accepts this result, or make the typing rules exclude it.",
        ),
        Kind::Counterexample(Condition::MayProgress) => {
            ("Every way to evaluate some well-typed configuration gets stuck.", REPLAY)
        }
        Kind::Counterexample(Condition::Lemma) => (
            "The premises of a lemma have an instance at which its conclusion does not hold.",
            REPLAY,
        ),
        Kind::UnmetExpectation => (
            "An `expect` line names a failure that the check did not find.",
            "Remove the line if the spec has been mended, and raise the bounds if not.",
        ),
        Kind::Spec => (
            "The spec cannot be read, or has something that is likely a mistake, such as a rule that no check uses.",
            "The message says what was found at this place.",
        ),
        Kind::Inconclusive => (
            "No counterexample was found, but something is undecided or nothing was checked.",
            "The message names the limit that was met, or the goal that is open.",
        ),
    }
}

/// Tells alerts apart across runs: it survives edits of the spec, and a smaller counterexample. The hash is
/// FNV-1a, since those of the standard library may change with a release.
fn identity(checked: &Checked, finding: &Finding) -> u64 {
    let premise = finding.counterexample.map(|it| format!("{:?}", it.premise));
    let (spec, about) =
        (repository_path(&checked.report.spec), premise.as_ref().unwrap_or(&finding.title));
    let parts = [&spec, finding.kind.id(), finding.rule.unwrap_or_default(), about];
    let mix = |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    parts.join("\0").bytes().fold(0xcbf2_9ce4_8422_2325, mix)
}

/// In a message, `{0}` is a placeholder and `[text](target)` a link.
fn escaped(message: &str) -> String {
    let mut text = String::new();
    for letter in message.chars() {
        match letter {
            '{' | '}' => text.push(letter),
            // The backslashes before a bracket would otherwise escape each other, or its own.
            '[' | ']' => text += &"\\".repeat(1 + text.len() - text.trim_end_matches('\\').len()),
            _ => {}
        }
        text.push(letter);
    }
    text
}

fn result(checked: &Checked, finding: &Finding, fingerprint: String) -> Value {
    let file = finding.location.map_or(&checked.report.spec, |location| &location.file);
    let region = match finding.location {
        Some(at) => json!({
            "startLine": at.line,
            "startColumn": at.column,
            "endLine": at.line,
            "endColumn": at.column.saturating_add(at.length),
            "snippet": {"text": at.text},
        }),
        None => json!({"startLine": 1, "startColumn": 1, "endLine": 1, "endColumn": 1}),
    };
    let mut properties = json!({"spec": checked.report.spec});
    if let Some(Block::Replay(command)) = finding.body.last() {
        properties["replay"] = json!(command);
    }
    json!({
        "ruleId": finding.kind.id(),
        "level": finding.level.name(),
        "message": {"text": escaped(&text::message(finding))},
        "partialFingerprints": {"primaryLocationLineHash": fingerprint},
        "locations": [{
            "physicalLocation": {"artifactLocation": {"uri": uri(file)}, "region": region},
        }],
        "properties": properties,
    })
}

fn uri(file: &str) -> String {
    let path = repository_path(file);
    let encoded = utf8_percent_encode(&path, ESCAPED_IN_PATHS).to_string();
    match Path::new(&path).is_absolute() {
        true => format!("file:///{}", encoded.trim_start_matches('/')),
        false => encoded,
    }
}

fn covered(checked: &Checked) -> Value {
    let report = &checked.report;
    let uses = report.coverage.iter().map(|rule| json!({"rule": rule.rule, "uses": rule.uses}));
    json!({
        "spec": report.spec,
        "verdict": checked.label(),
        "bounds": report.bounds,
        "summary": summary(checked, true),
        "coverage": uses.collect::<Value>(),
    })
}
