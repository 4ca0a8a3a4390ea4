//! How to run a check.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::spec::Condition;

/// The settings of one check. A bound left at `None` is the spec's own, or else the default.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Options {
    pub size: Option<u32>,
    pub index: Option<u32>,
    pub fuel: Option<u32>,
    pub given: Option<u32>,
    /// The most parts that a synthesised value of the `given` parameter may have.
    pub parts: Option<u32>,
    pub tables: TableSearch,
    /// The size bound of lemmas.
    pub lemma_size: Option<u32>,
    pub timeout: Option<Duration>,
    /// Resident memory, in bytes.
    pub memory: Option<u64>,
    /// Threads; `None` is one for each core.
    pub jobs: Option<usize>,
    /// The conditions to check; empty means all.
    pub only: Vec<Condition>,
    pub soundness: Flavour,
    pub fail_fast: bool,
    /// How long to sample beyond the size bound.
    pub random: Option<Duration>,
    /// The size that sampling aims at; `None` is ever larger ones.
    pub random_size: Option<u32>,
    pub seed: u64,
    pub shard: Option<Shard>,
    /// Turns every shortcut off. The failures are the same, and the search is slower.
    pub plain: bool,
    /// Enumerates and matches binders as they are spelled, instead of renaming them apart.
    pub literal_names: bool,
    /// Set from another thread to end the check with a report of the sizes completed.
    pub interrupt: Arc<AtomicBool>,
}

/// How the values of the `given` parameter are searched. Each way finds the same failures.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum TableSearch {
    /// On demand if there are many, and programs are likely to read little of each.
    #[default]
    Auto,
    /// On demand, if the spec allows it.
    Demand,
    /// Every value is listed, and every program checked under each.
    Every,
}

/// Which conditions decide the verdict.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Flavour {
    /// All four, and the lemmas.
    #[default]
    Must,
    /// Local preservation, may-progress and the lemmas.
    May,
}

/// Part `index` of `count`, from 1.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Shard {
    pub index: u32,
    pub count: u32,
}

/// How far a running check has come.
#[derive(Debug, Clone)]
pub struct Progress {
    /// Such as `size 9` or `lemma substitution`.
    pub stage: String,
    pub done: u64,
    pub total: u64,
}
