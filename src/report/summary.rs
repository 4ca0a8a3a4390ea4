//! What a check covered, in sentences.

use itertools::Itertools;

use super::expect::Outcome;
use super::{Checked, count, proof};
use crate::outcome::{Flavour, Proof, SpecReport, Standing, Status, Verdict};
use crate::spec::{Condition, Severity};

pub const LIBRARY: &str =
    "a library of definitions: it has no `soundness` and no lemmas, so there is nothing to check";

const ROOM_FOR_NAMES: usize = 40;

const STATUSES: [Status; 4] = [Status::Fails, Status::Undecided, Status::Holds, Status::Skipped];

/// `3 specs: 2 pass, 1 fail`.
pub fn tally(specs: &[Checked]) -> String {
    let counts = specs.iter().map(Checked::label).counts();
    let parts = ["pass", "fail", "inconclusive", "error", "library"]
        .into_iter()
        .filter_map(|label| Some(format!("{} {label}", counts.get(label)?)));
    format!("{}: {}", count(specs.len() as u64, "spec"), parts.format(", "))
}

/// The lines that follow a spec's verdict, with counts if `verbose`. Rule coverage is apart.
pub fn summary(checked: &Checked, verbose: bool) -> Vec<String> {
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
    if report.asks_conditions() {
        let claim = |(&condition, &status): (&Condition, _)| {
            (condition.name().into(), status, report.is_proved(condition, None))
        };
        let claims = report.conditions.iter().map(claim).collect();
        let statuses = statuses(report.checked_size(), claims, usize::MAX);
        let configurations = count(report.configurations, "configuration");
        lines.push(match (verbose, is_proof) {
            (false, _) => statuses,
            (true, true) => format!("{statuses} ({:.1} s)", report.seconds),
            (true, false) => format!("{statuses} ({configurations}, {:.1} s)", report.seconds),
        });
    }
    if !report.lemmas.is_empty() {
        let claims = report.lemmas.iter().map(|(name, &status)| {
            let is_proved = report.is_proved(Condition::Lemma, Some(name));
            let instances = report.lemma_instances.get(name).filter(|_| verbose);
            let shown = match instances.filter(|_| status == Status::Holds && !is_proved) {
                Some(&instances) => format!("{name} ({})", count(instances, "instance")),
                None => name.clone(),
            };
            (shown, status, is_proved)
        });
        let room = if verbose { usize::MAX } else { ROOM_FOR_NAMES };
        let statuses = statuses(report.checked_lemma_size(), claims.collect(), room);
        lines.push(format!("lemmas: {statuses}"));
    }
    if let Some(proof) = &report.proof {
        lines.extend(if verbose { rule_by_rule(report, proof) } else { what_is_left(proof) });
    }
    if !is_proof && (verbose || !report.is_all_proved()) {
        lines.push(bounds(report, verbose));
    }
    lines.extend(caveats(report, is_proof, verbose));
    if let Some(test) = checked.test.as_ref().filter(|test| !test.expectations.is_empty()) {
        let met = test.expectations.iter().filter(|line| line.outcome == Outcome::Met).count();
        lines.push(format!("expected failures: {met} of {} found", test.expectations.len()));
    }
    lines
}

/// `a fails · b is proved · c, d hold up to size 7`. The flag of a claim is set if it is proved. Claims that
/// need no attention are only counted if their names take more than `room`.
fn statuses(size: u32, claims: Vec<(String, Status, bool)>, room: usize) -> String {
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
        let listed = names.iter().join(", ");
        let is_counted = listed.len() > room && matches!(status, Status::Holds | Status::Skipped);
        let subject = if is_counted { names.len().to_string() } else { listed };
        (!names.is_empty()).then(|| format!("{subject} {verb}"))
    };
    let kinds = STATUSES.into_iter().cartesian_product([true, false]);
    kinds.filter_map(clause).join(" · ")
}

/// What a proof leaves open, or covers only in part.
fn what_is_left(proof: &Proof) -> Vec<String> {
    let open = proof.obligations.iter().filter(|it| it.standing == Standing::Open).count();
    let mut remarks = proof::brief_provisos(proof);
    if open > 0 && !proof.required {
        let (all, are) = (proof.obligations.len(), if open == 1 { "is" } else { "are" });
        remarks.push(format!(
            "{open} of {all} obligations {are} open (`bscheck prove` shows the goals)"
        ));
    }
    remarks.extend(proof.hurried.then(|| "the search at any size ran out of time".into()));
    let mut lines = Vec::from_iter((!remarks.is_empty()).then(|| remarks.join(" · ")));
    if proof.required {
        lines.push(proof::tally(proof));
        lines.extend(proof::conditional(proof));
    }
    if proof.required && !proof.found_lemmas.is_empty() {
        let lemmas = count(proof.found_lemmas.len() as u64, "lemma");
        lines.push(format!("{lemmas} found, proved and used (`--verbose` shows what they say)"));
    }
    lines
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

pub fn bounds(report: &SpecReport, verbose: bool) -> String {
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
        line += &format!(", given {}{parts}", bounds.given);
        line.extend(verbose.then(|| format!(" ({}{how})", count(report.tables, "table"))));
    }
    if report.plain {
        line += "; plain search";
    }
    if report.literal_names {
        line += "; literal names";
    }
    line
}

/// `: completed size 6 of 9`.
fn progress(report: &SpecReport) -> String {
    let of_lemmas = format!("{} of {}", report.checked_lemma_size(), report.bounds.lemma);
    let of_programs =
        format!(": completed size {} of {}", report.completed_size, report.bounds.size);
    let has_lemmas = report.lemmas.values().any(|&status| status != Status::Skipped);
    match (report.asks_conditions(), has_lemmas) {
        (false, true) => format!(": completed size {of_lemmas}"),
        (true, true) if report.checked_lemma_size() < report.bounds.lemma => {
            format!("{of_programs}, and {of_lemmas} for lemmas")
        }
        _ => of_programs,
    }
}

fn caveats(report: &SpecReport, is_proof: bool, verbose: bool) -> Vec<String> {
    let mut lines = Vec::new();
    if let Some(stop) = report.stopped {
        let sizes = if is_proof { String::new() } else { progress(report) };
        lines.push(format!("stopped {}{sizes}", stop.cause()));
    }
    if report.cut_off > 0 && !is_proof && (verbose || !report.is_all_proved()) {
        let programs = count(report.cut_off, "program");
        lines.push(format!("cut off: {programs} ran out of fuel; `--fuel` goes further"));
    }
    if report.lazy && !is_proof && verbose {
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
