//! JUnit XML: a suite for each spec, and a case for each condition and lemma.

use std::time::Duration;

use itertools::Itertools;
use quick_junit::{NonSuccessKind, Report, TestCase, TestCaseStatus, TestSuite};

use super::finding::{Finding, Kind, Level};
use super::summary::{LIBRARY, summary};
use super::{Checked, Look, printable, text};
use crate::outcome::{Status, Verdict};
use crate::spec::Condition;

pub fn report(specs: &[Checked]) -> String {
    let mut report = Report::new("bscheck");
    report.add_test_suites(specs.iter().map(suite));
    report.to_string().expect("writing to a string succeeds")
}

fn suite(checked: &Checked) -> TestSuite {
    let report = &checked.report;
    let name = printable(&report.spec);
    let failures = checked.failures();
    let diagnostics = text::diagnostics(&report.diagnostics, Look::PLAIN);

    let mut cases = Vec::new();
    if report.verdict == Verdict::Error {
        let mut status = red(NonSuccessKind::Error, "spec", &summary(checked, true).join("; "));
        status.set_description(&diagnostics);
        cases.push(TestCase::new("spec", status));
    } else if checked.library {
        cases.push(TestCase::new("spec", skipped(LIBRARY)));
    } else {
        cases.extend(report.claims().map(|claim| case(checked, claim, &failures)));
    }
    let unmet = failures.iter().filter(|finding| finding.kind == Kind::UnmetExpectation);
    cases.extend(unmet.map(|finding| {
        let line = finding.location.map_or(String::new(), |at| format!(" on line {}", at.line));
        TestCase::new(format!("expect{line}"), failure(&[finding]))
    }));
    let is_red = |case: &TestCase| matches!(case.status, TestCaseStatus::NonSuccess { .. });
    if checked.verdict() == Some(Verdict::Inconclusive) && !cases.iter().any(is_red) {
        cases.push(TestCase::new("spec", inconclusive(checked)));
    }

    let mut suite = TestSuite::new(&*name);
    for mut case in cases {
        case.set_classname(&*name);
        suite.add_test_case(case);
    }
    suite.set_time(Duration::try_from_secs_f64(report.seconds).unwrap_or_default());
    suite.set_system_out(text::verdict(checked, Look::FULL));
    if !diagnostics.is_empty() {
        suite.set_system_err(diagnostics);
    }
    suite
}

fn case(
    checked: &Checked,
    (condition, lemma, status): (Condition, Option<&str>, Status),
    failures: &[Finding],
) -> TestCase {
    let own = failures.iter().filter(|finding| finding.kind == Kind::Counterexample(condition));
    let own: Vec<&Finding> = own.filter(|found| lemma.is_none() || found.rule == lemma).collect();
    let is_expected = own.first().is_some_and(|finding| finding.level == Level::Note);
    let outcome = match status {
        Status::Holds => TestCaseStatus::success(),
        Status::Skipped => skipped("not checked"),
        Status::Fails if is_expected => TestCaseStatus::success(),
        _ if !checked.report.soundness.is_decided_by(condition) => {
            skipped("not needed for may-soundness")
        }
        Status::Fails => failure(&own),
        Status::Undecided if checked.verdict() == Some(Verdict::Fail) => skipped("undecided"),
        Status::Undecided => inconclusive(checked),
    };
    let name = lemma.map_or(condition.keyword().into(), |name| format!("lemma {name}"));
    let mut case = TestCase::new(&*printable(&name), outcome);
    if !own.is_empty() && !matches!(case.status, TestCaseStatus::NonSuccess { .. }) {
        case.set_system_out(explanations(&own));
    }
    case
}

fn failure(findings: &[&Finding]) -> TestCaseStatus {
    let kind = findings.first().map_or("counterexample", |finding| finding.kind.id());
    let titles = findings.iter().map(|finding| &finding.title).join("; ");
    let mut status = red(NonSuccessKind::Failure, kind, &titles);
    status.set_description(explanations(findings));
    status
}

fn explanations(findings: &[&Finding]) -> String {
    findings.iter().map(|finding| text::finding(finding, Look::PLAIN)).join("\n")
}

fn inconclusive(checked: &Checked) -> TestCaseStatus {
    red(NonSuccessKind::Error, Kind::Inconclusive.id(), &summary(checked, true).join("; "))
}

fn red(kind: NonSuccessKind, id: &str, message: &str) -> TestCaseStatus {
    let mut status = TestCaseStatus::non_success(kind);
    status.set_type(id).set_message(&*printable(message));
    status
}

fn skipped(message: &str) -> TestCaseStatus {
    let mut status = TestCaseStatus::skipped();
    status.set_message(message);
    status
}
