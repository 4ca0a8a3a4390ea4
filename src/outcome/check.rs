//! The result of a check. Serialised, it is the JSON report.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{Attempt, Derivation, Flavour, Proof, Shard};
use crate::spec::{Condition, Diagnostic, Location};

/// The results for any number of specs.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Report {
    pub schema: u32,
    pub specs: Vec<SpecReport>,
}

/// The result for one spec.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct SpecReport {
    pub spec: String,
    pub verdict: Verdict,
    pub bounds: Bounds,
    /// Enumerated configurations that have an index.
    pub configurations: u64,
    pub seconds: f64,
    /// The four conditions; lemmas are apart.
    pub conditions: BTreeMap<Condition, Status>,
    pub lemmas: BTreeMap<String, Status>,
    /// One for each condition, rule and premise, smallest first.
    pub counterexamples: Vec<Counterexample>,
    pub soundness: Flavour,
    /// Whether every shortcut was off.
    pub plain: bool,
    /// Whether binders were taken as they are spelled.
    pub literal_names: bool,
    /// The size up to which every configuration was checked.
    pub completed_size: u32,
    /// The same of the lemmas, if it was stopped; `None` in older reports.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub completed_lemma_size: Option<u32>,
    /// Why the check ended before its bounds.
    pub stopped: Option<Stop>,
    /// Programs of which some computation ran out of fuel.
    pub cut_off: u64,
    /// How many of the `configurations` did not run out of fuel; `None` in older reports.
    pub settled: Option<u64>,
    /// How often their evaluation completed a rule that has evaluation premises; `None` if the
    /// spec has no such rule, and in older reports.
    pub followed: Option<u64>,
    /// Whether `bounds.index` limited some search.
    pub guessed: bool,
    /// Whether some configurations were settled without being completed; they are not counted.
    pub lazy: bool,
    /// Why something is undecided, one sentence each, sorted.
    pub doubts: Vec<String>,
    /// Values of the `given` parameter that were checked, examples included.
    pub tables: u64,
    /// Whether they were made on demand, so that each stands for all that its programs cannot tell from it.
    pub on_demand: bool,
    /// In a shard, those values in place of their count: other shards make some of them too.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) table_digests: Vec<u64>,
    /// For each lemma, how many instances met its premises.
    pub lemma_instances: BTreeMap<String, u64>,
    /// And how many of those did not run out of fuel.
    pub lemma_settled: BTreeMap<String, u64>,
    /// Every rule, in the spec's order.
    pub coverage: Vec<RuleUse>,
    /// What `--random` added; none of it is in the counts above.
    pub sampled: Option<Sampled>,
    /// What was proved and refuted rule by rule; `None` if the options give a size.
    pub proof: Option<Proof>,
    pub shard: Option<Shard>,
    /// A digest of the spec's files, so that shards of different specs are not merged.
    pub fingerprint: String,
    /// The errors if the verdict is `error`, and warnings.
    pub diagnostics: Vec<Diagnostic>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Verdict {
    Pass,
    Fail,
    #[default]
    Inconclusive,
    Error,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Status {
    Holds,
    Fails,
    Undecided,
    Skipped,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Bounds {
    pub size: u32,
    pub index: u32,
    pub fuel: u32,
    pub given: u32,
    /// The size bound of lemmas.
    #[serde(default)]
    pub lemma: u32,
    /// The most parts that a synthesised value of the `given` parameter has, if that is limited.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub parts: Option<u32>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Stop {
    FailFast,
    Timeout,
    Memory,
    Interrupt,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RuleUse {
    pub rule: String,
    /// Whether it is a rule of the big-step judgment.
    pub evaluation: bool,
    /// Whether it is asked for only under `not`, where never applying is its job.
    #[serde(default)]
    pub only_negated: bool,
    /// How many times the search completed it.
    pub uses: u64,
    pub location: Option<Location>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Sampled {
    pub seed: u64,
    pub seconds: f64,
    pub configurations: u64,
    pub largest_size: u32,
    /// Those that were given a quick test. The `configurations` among them were checked in full.
    #[serde(default)]
    pub drawn: u64,
    #[serde(default)]
    pub mean_size: f64,
    #[serde(default)]
    pub unused_rules: Vec<String>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Counterexample {
    pub condition: Condition,
    /// The rule to blame, or the lemma; `None` for ∃- and may-progress.
    pub rule: Option<String>,
    /// The evaluation premise, from 1; `None` for the result.
    pub premise: Option<usize>,
    /// The enumerated configuration, as `run` accepts it. For a lemma, the conclusion that
    /// fails, as `query` accepts it.
    pub program: String,
    pub size: u32,
    /// Where the condition fails: the program, or a configuration that it reaches.
    pub configuration: String,
    /// The index's values, joined by `, `.
    pub index: Option<String>,
    /// False where the failure rests on a search that `guess_bound` limited.
    pub certain: bool,
    #[serde(flatten)]
    pub detail: Detail,
}

/// What explains a counterexample.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Detail {
    /// The name of the rule or lemma; without one, the `soundness` line.
    pub location: Option<Location>,
    /// Such as `T = Even`.
    pub index_binding: Option<String>,
    /// The rule instance up to the premise that fails, or the lemma's instance.
    pub instance: Option<Derivation>,
    /// Why the configuration has the index: one for each `configuration` line. For a lemma,
    /// one for each premise.
    pub typing: Vec<Derivation>,
    /// What goes wrong, as a sentence without its full stop, terms in backquotes.
    pub problem: String,
    /// The rules that came nearest to deriving what `problem` says is missing.
    pub attempts: Vec<Attempt>,
    pub consequence: Option<Consequence>,
    /// The largest guess that was tried, where `certain` is false.
    pub guess_bound: Option<u32>,
    /// The value of the `given` parameter, as `example NAME = ...` and `--example` accept it.
    pub given: Option<GivenValue>,
    /// Whether `--random` found it.
    pub sampled: bool,
    /// Whether the directed search found it, so that it is not known to be the smallest.
    pub directed: bool,
    /// The index bound that it takes to see it, if that is above `bounds.index`.
    pub raised_index: Option<u32>,
    /// Its place in the enumeration. Of two counterexamples, the one with less `(size, order)` is reported.
    pub order: Vec<u64>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct GivenValue {
    pub name: String,
    pub value: String,
    pub size: u32,
    /// Which of the spec's examples it is, from 1; `None` if it was synthesised.
    pub example: Option<usize>,
}

/// The conditions are sufficient, not necessary: this is what the program itself does.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Consequence {
    /// Some computation is stuck.
    GoesWrong,
    /// Some result lacks an index of the program.
    LeavesIndex,
    /// Neither, as far as the fuel reaches.
    ConditionOnly,
}

impl Report {
    /// Wraps the results of single specs.
    pub fn new(specs: Vec<SpecReport>) -> Self {
        Report { schema: 1, specs }
    }
}

impl Stop {
    /// As in "stopped by the time limit".
    pub(crate) fn cause(self) -> &'static str {
        match self {
            Stop::FailFast => "at the first counterexample",
            Stop::Timeout => "by the time limit",
            Stop::Memory => "by the memory limit",
            Stop::Interrupt => "by an interrupt",
        }
    }
}

impl SpecReport {
    /// Whether a limit ended the work before the spec was read and compiled.
    pub(crate) fn never_began(&self) -> bool {
        self.stopped.is_some() && self.conditions.is_empty()
    }

    /// Derives the verdict from the statuses.
    pub(crate) fn decide(&mut self) {
        let deciding = self.claims().filter(|claim| self.soundness.is_decided_by(claim.0));
        let statuses: Vec<Status> = deciding.map(|claim| claim.2).collect();
        self.verdict = if statuses.contains(&Status::Fails) {
            Verdict::Fail
        } else if statuses.contains(&Status::Undecided) || !statuses.contains(&Status::Holds) {
            Verdict::Inconclusive
        } else {
            Verdict::Pass
        };
    }
}
