//! The result of `bscheck mutate`.

use serde::Serialize;

use super::page::Page;
use super::summary::bounds;
use super::{Look, count, json};
use crate::outcome::{Bounds, SpecReport, Verdict};
use crate::spec::{Condition, Location};

#[derive(Debug, Serialize)]
pub struct Trial {
    pub description: String,
    pub rule: String,
    pub location: Option<Location>,
    pub outcome: Fate,
    pub caught_by: Option<Catch>,
    /// Why it is undecided or invalid.
    pub reason: Option<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Fate {
    Caught,
    /// Sound at all sizes.
    Proved,
    Survived,
    Undecided,
    /// The mutant is not a valid spec: its example breaks a `require`, say.
    Invalid,
}

#[derive(Debug, Serialize)]
pub struct Catch {
    pub condition: Condition,
    pub rule: Option<String>,
    pub program: String,
    pub size: u32,
    /// Whether the directed search found it, so that there may be a smaller one.
    pub directed: bool,
}

impl From<&SpecReport> for Fate {
    fn from(report: &SpecReport) -> Self {
        match report.verdict {
            Verdict::Fail => Fate::Caught,
            Verdict::Pass if report.is_all_proved() => Fate::Proved,
            Verdict::Pass => Fate::Survived,
            Verdict::Inconclusive => Fate::Undecided,
            Verdict::Error => Fate::Invalid,
        }
    }
}

fn with_fate(trials: &[Trial], fate: Fate) -> Vec<&Trial> {
    trials.iter().filter(|trial| trial.outcome == fate).collect()
}

pub fn json(original: &SpecReport, trials: &[Trial]) -> String {
    #[derive(Serialize)]
    struct Document<'a> {
        spec: &'a str,
        bounds: Bounds,
        plain: bool,
        literal_names: bool,
        caught: usize,
        proved: usize,
        survived: usize,
        undecided: usize,
        invalid: usize,
        mutants: &'a [Trial],
    }
    let [caught, proved, survived, undecided, invalid] = totals(trials);
    let (spec, bounds) = (original.spec.as_str(), original.bounds);
    json::document(&Document {
        spec,
        bounds,
        plain: original.plain,
        literal_names: original.literal_names,
        caught,
        proved,
        survived,
        undecided,
        invalid,
        mutants: trials,
    })
}

fn totals(trials: &[Trial]) -> [usize; 5] {
    [Fate::Caught, Fate::Proved, Fate::Survived, Fate::Undecided, Fate::Invalid]
        .map(|fate| with_fate(trials, fate).len())
}

pub fn text(original: &SpecReport, trials: &[Trial], look: Look) -> String {
    let mut page = Page::new(look);
    let survivors = with_fate(trials, Fate::Survived);
    if !survivors.is_empty() {
        list(&mut page, "survived, with no counterexample within the bounds:", &survivors);
        page.line(
            0,
            "A survivor is either sound as well, as when a typing rule is dropped, or has a bug",
        );
        page.line(
            0,
            "that lies beyond the bounds. If one looks unsound, raise `--size` until it is caught.",
        );
        page.gap();
    }
    let undecided = with_fate(trials, Fate::Undecided);
    if !undecided.is_empty() {
        list(&mut page, "undecided:", &undecided);
    }
    let [caught, proved, survived, undecided, invalid] = totals(trials);
    let mutants = count(trials.len() as u64, "mutant");
    let proved = original.proof.as_ref().map(|_| format!(" {proved} proved sound,"));
    let proved = proved.unwrap_or_default();
    let fates = format!(
        "{caught} caught,{proved} {survived} survived, {undecided} undecided, {invalid} invalid"
    );
    page.line(0, &format!("{}: {mutants}: {fates}", original.spec));
    page.line(2, &bounds(original, true));
    let catches = trials.iter().filter_map(|trial| Some((trial, trial.caught_by.as_ref()?)));
    if let Some((trial, catch)) = catches.max_by_key(|(_, catch)| catch.size) {
        let (size, condition) = (catch.size, catch.condition.name());
        page.line(
            2,
            &format!("deepest catch: size {size} ({condition}), for: {}", trial.description),
        );
    }
    page.finish()
}

fn list(page: &mut Page, heading: &str, trials: &[&Trial]) {
    page.styled(0, &[(anstyle::Style::new().bold(), heading)]);
    for trial in trials {
        let place = trial.location.as_ref().map(|at| format!("{}:{}: ", at.file, at.line));
        let reason = trial.reason.as_ref().map(|reason| format!(" ({reason})"));
        let (place, reason) = (place.unwrap_or_default(), reason.unwrap_or_default());
        page.line(2, &format!("{place}{}{reason}", trial.description));
    }
    page.gap();
}
