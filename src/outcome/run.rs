//! The results of `run` and `query`.

use serde::Serialize;

use super::{Attempt, Derivation};

/// Every computation of one configuration.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize)]
pub struct Run {
    pub configuration: String,
    pub computations: Vec<Computation>,
    /// Whether there are more computations than were listed.
    pub truncated: bool,
    #[serde(flatten)]
    pub withheld: Withheld,
}

/// What the search found and the kernel did not accept, each as a sentence without its full stop.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize)]
pub struct Withheld {
    /// The kernel rejected it: bscheck itself is at fault.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub internal_error: Option<String>,
    /// It could be neither confirmed nor rejected.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unconfirmed: Option<String>,
}

impl Withheld {
    pub fn sentences(&self) -> impl Iterator<Item = &String> {
        self.internal_error.iter().chain(&self.unconfirmed)
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
pub struct Computation {
    #[serde(flatten)]
    pub ending: Ending,
    /// The last partial evaluation tree; a whole derivation if it converges.
    pub tree: Derivation,
    pub transitions: usize,
    /// The configurations visited, in order. A diverging one stops before the first repetition.
    pub trace: Vec<String>,
    /// If asked for, the first tree and the one after each transition.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub steps: Vec<Transition>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[serde(tag = "outcome", rename_all = "kebab-case")]
pub enum Ending {
    Converges {
        result: String,
    },
    Stuck {
        /// The innermost unfinished configuration.
        at: String,
        /// The premise whose result no rule accepts; `None` if no rule concludes `at`.
        premise: Option<usize>,
        /// A sentence without its full stop, terms in backquotes.
        reason: String,
    },
    Diverges {
        /// `trace[repeats_from..]` repeats for ever.
        repeats_from: usize,
    },
    OutOfFuel,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
pub struct Transition {
    /// `tr-1` to `tr-4` for the node that moved; `None` for the first tree.
    pub by: Option<String>,
    /// How many times `tr-5` carries the move to the root.
    pub depth: usize,
    pub tree: Derivation,
}

/// The answer to a query.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize)]
pub struct Answer {
    pub query: String,
    pub verdict: Derivability,
    pub solutions: Vec<Solution>,
    /// Whether there may be solutions beyond those listed.
    pub truncated: bool,
    /// Without a solution: the rules that got furthest, furthest first.
    pub attempts: Vec<Attempt>,
    /// What cut the search off, if it found nothing.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub limit: Option<Limit>,

    #[serde(flatten)]
    pub withheld: Withheld,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Derivability {
    Derivable,
    NotDerivable,
    #[default]
    CutOff,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
pub struct Solution {
    /// The query with its unknowns filled in; a metavariable left in it stands for any term.
    pub judgment: String,
    /// The value of each `?`, in order.
    pub values: Vec<String>,
    pub derivation: Derivation,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Limit {
    Index,
    Fuel,
    /// One that no flag raises.
    Search,
    /// The clock, the memory limit or an interrupt.
    Stopped,
}
