//! What a check covered, in sentences.

use itertools::Itertools;

use super::expect::Outcome;
use super::{Checked, count, proof};
use crate::outcome::{Flavour, Proof, SpecReport, Standing, Status, Verdict};
use crate::spec::{Condition, Severity};

pub const LIBRARY: &str =
    "a library of definitions: it has no `soundness` and no lemmas, so there is nothing to check";

const STATUSES: [Status; 4] = [Status::Fails, Status::Undecided, Status::Holds, Status::Skipped];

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
    let is_proof = report.proof.as_ref().is_some_and(|proof| proof.required);
    if report.conditions.values().any(|&status| status != Status::Skipped) {
        let claim = |(&condition, &status): (&Condition, _)| {
            (condition.name().into(), status, report.is_proved(condition, None))
        };
        let claims = report.conditions.iter().map(claim).collect();
        let is_short = report.stopped.is_some() || report.proof.is_some();
        let size = if is_short { report.completed_size } else { report.bounds.size };
        let statuses = statuses(size.min(report.bounds.size), claims);
        let configurations = count(report.configurations, "configuration");
        lines.push(match is_proof {
            true => format!("{statuses} ({:.1} s)", report.seconds),
            false => format!("{statuses} ({configurations}, {:.1} s)", report.seconds),
        });
    }
    if !report.lemmas.is_empty() {
        let claims = report.lemmas.iter().map(|(name, &status)| {
            let is_proved = report.is_proved(Condition::Lemma, Some(name));
            let instances = report.lemma_instances.get(name);
            let shown = match instances.filter(|_| status == Status::Holds && !is_proved) {
                Some(&instances) => format!("{name} ({})", count(instances, "instance")),
                None => name.clone(),
            };
            (shown, status, is_proved)
        });
        let size = report.stopped.map_or(u32::MAX, |_| report.completed_size);
        let statuses = statuses(size.min(report.bounds.lemma), claims.collect());
        lines.push(format!("lemmas: {statuses}"));
    }
    lines.extend(report.proof.iter().flat_map(|proof| rule_by_rule(report, proof)));
    if !is_proof {
        lines.push(bounds(report));
    }
    lines.extend(caveats(report, is_proof));
    if let Some(test) = checked.test.as_ref().filter(|test| !test.expectations.is_empty()) {
        let met = test.expectations.iter().filter(|line| line.outcome == Outcome::Met).count();
        lines.push(format!("expected failures: {met} of {} found", test.expectations.len()));
    }
    lines
}

/// `a fails · b is proved · c, d hold up to size 7`. The flag of a claim is set if it is proved.
fn statuses(size: u32, claims: Vec<(String, Status, bool)>) -> String {
    let clause = |(status, is_proved)| {
        let names = claims.iter().filter(|claim| (claim.1, claim.2) == (status, is_proved));
        let names: Vec<&String> = names.map(|claim| &claim.0).collect();
        let (s, is) = if names.len() == 1 { ("s", "is") } else { ("", "are") };
        let verb = match status {
            Status::Fails => format!("fail{s}"),
            Status::Holds if is_proved => format!("{is} proved for all sizes"),
            Status::Holds => format!("hold{s} up to size {size}"),
            Status::Undecided => format!("{is} undecided"),
            Status::Skipped => format!("{is} skipped"),
        };
        (!names.is_empty()).then(|| format!("{} {verb}", names.iter().join(", ")))
    };
    let kinds = STATUSES.into_iter().cartesian_product([true, false]);
    kinds.filter_map(clause).join(" · ")
}

fn rule_by_rule(report: &SpecReport, proof: &Proof) -> Vec<String> {
    let mut lines = Vec::new();
    if !proof.obligations.is_empty() {
        let has_open = proof.obligations.iter().any(|it| it.standing == Standing::Open);
        let hint =
            if has_open && !proof.required { " (`bscheck prove` shows the goals)" } else { "" };
        lines.push(proof::tally(proof) + hint);
    }
    lines.extend(proof::provisos(proof));
    if proof.required {
        lines.extend(proof::conditional(proof));
    }
    if proof.searched > 0 {
        lines.push(format!(
            "searched at any size, not exhaustively: {}{}",
            count(proof.searched, "program"),
            if proof.hurried { ", in the third of the time that it gets" } else { "" }
        ));
    }
    if proof.abridged && !proof.required && report.stopped.is_none() {
        lines.push(
            "enumerated in part: the rest is proved or refuted; `--size` enumerates regardless"
                .into(),
        );
    }
    lines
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

fn caveats(report: &SpecReport, is_proof: bool) -> Vec<String> {
    let mut lines = Vec::new();
    if let Some(stop) = report.stopped {
        let cause = stop.cause();
        let (completed, size) = (report.completed_size, report.bounds.size);
        let sizes = format!(": completed size {completed} of {size}");
        lines.push(format!("stopped {cause}{}", if is_proof { "" } else { &sizes }));
    }
    if report.cut_off > 0 && !is_proof {
        let programs = count(report.cut_off, "program");
        lines.push(format!("cut off: {programs} ran out of fuel; `--fuel` goes further"));
    }
    if report.lazy && !is_proof {
        lines.push("not counted: configurations that pass, or fail as a smaller one does, whatever else is in them".into());
    }
    lines.extend(report.doubts.iter().map(|doubt| format!("doubt: {doubt}")));
    if let Some(sampled) = &report.sampled {
        lines.push(format!(
            "sampled, not exhaustive: {} up to size {}, of {} drawn (seed {}, {:.1} s)",
            count(sampled.configurations, "more configuration"),
            sampled.largest_size,
            sampled.drawn.max(sampled.configurations),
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
