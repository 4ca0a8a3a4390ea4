//! What a check covered, in sentences.

use itertools::Itertools;

use super::Checked;
use super::expect::Outcome;
use crate::outcome::{Flavour, SpecReport, Status, Verdict};
use crate::spec::{Condition, Severity};

pub const LIBRARY: &str =
    "a library of definitions: it has no `soundness` and no lemmas, so there is nothing to check";

const STATUSES: [Status; 4] = [Status::Fails, Status::Undecided, Status::Holds, Status::Skipped];

/// `1 rule`, `2 rules`.
pub fn count(number: u64, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

pub fn condition_name(condition: Condition) -> &'static str {
    match condition {
        Condition::LocalPreservation => "local preservation",
        Condition::ExistsProgress => "∃-progress",
        Condition::ForallProgress => "∀-progress",
        Condition::MayProgress => "may-progress",
        Condition::Lemma => "lemma",
    }
}

/// `3 specs: 2 pass, 1 fail`.
pub fn tally(specs: &[Checked]) -> String {
    let counts = specs.iter().map(Checked::label).counts();
    let parts = ["pass", "fail", "inconclusive", "error", "library"]
        .into_iter()
        .filter_map(|label| Some(format!("{} {label}", counts.get(label)?)));
    format!("{}: {}", count(specs.len() as u64, "spec"), parts.format(", "))
}

/// The lines that follow a spec's verdict. Rule coverage is apart.
pub fn summary(checked: &Checked) -> Vec<String> {
    let report = &checked.report;
    if report.verdict == Verdict::Error {
        let errors = report.diagnostics.iter().filter(|found| found.severity == Severity::Error);
        return vec![format!("not checked, because of {}", count(errors.count() as u64, "error"))];
    }
    if checked.library {
        return vec![LIBRARY.into()];
    }
    if let Some(stop) = report.stopped.filter(|_| report.never_began()) {
        return vec![format!("stopped {} before the search began", stop.cause())];
    }
    let mut lines = Vec::new();
    if report.conditions.values().any(|&status| status != Status::Skipped) {
        let names =
            report.conditions.iter().map(|(&c, &status)| (condition_name(c).into(), status));
        let configurations = count(report.configurations, "configuration");
        let statuses = statuses(report, report.bounds.size, names.collect());
        lines.push(format!("{statuses} ({configurations}, {:.1} s)", report.seconds));
    }
    if !report.lemmas.is_empty() {
        let names = report.lemmas.iter().map(|(name, &status)| {
            match report.lemma_instances.get(name).filter(|_| status == Status::Holds) {
                Some(&instances) => (format!("{name} ({})", count(instances, "instance")), status),
                None => (name.clone(), status),
            }
        });
        lines.push(format!("lemmas: {}", statuses(report, report.bounds.lemma, names.collect())));
    }
    lines.push(bounds(report));
    lines.extend(caveats(report));
    if let Some(test) = checked.test.as_ref().filter(|test| !test.expectations.is_empty()) {
        let met = test.expectations.iter().filter(|line| line.outcome == Outcome::Met).count();
        lines.push(format!("expected failures: {met} of {} found", test.expectations.len()));
    }
    lines
}

/// `a fails · b, c hold up to size 7`.
fn statuses(report: &SpecReport, bound: u32, claims: Vec<(String, Status)>) -> String {
    let size = if report.stopped.is_some() { report.completed_size.min(bound) } else { bound };
    let clause = |status| {
        let names = claims.iter().filter(|claim| claim.1 == status).map(|claim| &claim.0);
        let names: Vec<&String> = names.collect();
        let (s, is) = if names.len() == 1 { ("s", "is") } else { ("", "are") };
        let verb = match status {
            Status::Fails => format!("fail{s}"),
            Status::Holds => format!("hold{s} up to size {size}"),
            Status::Undecided => format!("{is} undecided"),
            Status::Skipped => format!("{is} skipped"),
        };
        (!names.is_empty()).then(|| format!("{} {verb}", names.iter().join(", ")))
    };
    STATUSES.into_iter().filter_map(clause).join(" · ")
}

pub fn bounds(report: &SpecReport) -> String {
    let bounds = report.bounds;
    let mut line = format!("bounds: size {}, index {}", bounds.size, bounds.index);
    if report.guessed {
        line += " (which limited some guesses)";
    }
    line += &format!(", fuel {}", bounds.fuel);
    if !report.lemmas.is_empty() {
        line += &format!(", lemma size {}", bounds.lemma);
    }
    if bounds.given > 0 || report.tables > 0 {
        let how = if report.on_demand { ", made on demand" } else { "" };
        let parts =
            bounds.parts.map_or(String::new(), |it| format!(" in {}", count(it.into(), "part")));
        line +=
            &format!(", given {}{parts} ({}{how})", bounds.given, count(report.tables, "table"));
    }
    if report.plain {
        line += "; plain search";
    }
    if report.literal_names {
        line += "; literal names";
    }
    line
}

fn caveats(report: &SpecReport) -> Vec<String> {
    let mut lines = Vec::new();
    if let Some(stop) = report.stopped {
        let cause = stop.cause();
        let (completed, size) = (report.completed_size, report.bounds.size);
        lines.push(format!("stopped {cause}: completed size {completed} of {size}"));
    }
    if report.cut_off > 0 {
        let programs = count(report.cut_off, "program");
        lines.push(format!("cut off: {programs} ran out of fuel; `--fuel` goes further"));
    }
    if report.lazy {
        lines.push("not counted: configurations that pass, or fail as a smaller one does, whatever else is in them".into());
    }
    lines.extend(report.doubts.iter().map(|doubt| format!("doubt: {doubt}")));
    if let Some(sampled) = &report.sampled {
        lines.push(format!(
            "sampled, not exhaustive: {} up to size {} (seed {}, {:.1} s)",
            count(sampled.configurations, "more configuration"),
            sampled.largest_size,
            sampled.seed,
            sampled.seconds
        ));
    }
    if report.soundness == Flavour::May {
        lines.push("may-soundness: ∃- and ∀-progress do not decide the verdict".into());
    }
    if let Some(shard) = report.shard {
        let (index, count) = (shard.index, shard.count);
        lines.push(format!("shard {index}/{count} only: `bscheck merge` gives the whole verdict"));
    }
    lines
}

/// For evaluation rules and then the others, a label and each rule with its uses.
pub fn coverage(report: &SpecReport) -> Vec<(String, Vec<String>)> {
    let group = |(evaluation, label): (bool, &str)| {
        let rules: Vec<_> =
            report.coverage.iter().filter(|rule| rule.evaluation == evaluation).collect();
        let used = rules.iter().filter(|rule| rule.uses > 0).count();
        let uses = rules.iter().map(|rule| format!("{} ×{}", rule.rule, rule.uses)).collect();
        (!rules.is_empty()).then(|| (format!("{label} used ({used} of {}):", rules.len()), uses))
    };
    [(true, "evaluation rules"), (false, "other rules")].into_iter().filter_map(group).collect()
}
