//! SARIF 2.1.0, for code scanning.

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
    let rules =
        kinds.map(|kind| json!({"id": kind.id(), "shortDescription": {"text": claim(kind)}}));
    let results = specs.iter().flat_map(|checked| {
        checked.findings().into_iter().map(move |finding| result(checked, &finding))
    });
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
            "results": results.collect::<Value>(),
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

fn result(checked: &Checked, finding: &Finding) -> Value {
    let file = finding.location.map_or(&checked.report.spec, |location| &location.file);
    let region = match finding.location {
        Some(at) => json!({
            "startLine": at.line,
            "startColumn": at.column,
            "endColumn": at.column.saturating_add(at.length),
            "snippet": {"text": at.text},
        }),
        None => json!({"startLine": 1}),
    };
    let mut properties = json!({"spec": checked.report.spec});
    if let Some(Block::Replay(command)) = finding.body.last() {
        properties["replay"] = json!(command);
    }
    // In a SARIF message, `{0}` is a placeholder and `[text](target)` a link.
    let message = text::message(finding).replace('{', "{{").replace('}', "}}").replace("](", "] (");
    json!({
        "ruleId": finding.kind.id(),
        "level": finding.level.name(),
        "message": {"text": message},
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
        "summary": summary(checked),
        "coverage": uses.collect::<Value>(),
    })
}
