//! Proof trees, and the reasons why there is none.

use serde::{Deserialize, Serialize};

/// A proof tree, or a partial evaluation tree whose unfinished nodes have `?` for a result.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Derivation {
    pub conclusion: String,
    /// `None` draws no bar: a side condition, a premise shown without its proof, or the place
    /// where an infinite derivation repeats.
    pub rule: Option<String>,
    pub premises: Vec<Derivation>,
}

impl Derivation {
    pub(crate) fn leaf(conclusion: String) -> Self {
        Derivation { conclusion, rule: None, premises: Vec::new() }
    }
}

/// How far one rule got towards a judgment that has no derivation.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Attempt {
    pub rule: String,
    /// The line of the rule at which it stopped, from 1; 0 for its conclusion.
    pub premise: usize,
    /// That line, with the values known by then.
    pub needs: String,
    /// Where that line is a judgment, the attempts at it.
    pub because: Vec<Attempt>,
}
