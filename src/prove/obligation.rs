//! What there is to prove, and how each attempt ends.

use super::lower::Unfollowed;
use super::outline::Outline;
use crate::spec::{Condition, RuleId};

/// One rule's share of a condition, or a lemma. Premises are numbered from 1, a `for` as one.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Target {
    /// Local preservation: the configuration of this evaluation premise has an index.
    Premise { rule: RuleId, premise: usize },
    /// Local preservation: the rule's result has the indexes of its configuration.
    Result { rule: RuleId },
    /// ∀-progress: some rule accepts each result of this premise.
    Accepts { rule: RuleId, premise: usize },
    /// ∃-progress: some rule applies to each configuration whose program has this form, as printed.
    Applies { form: String },
    /// It follows from ∃- and ∀-progress.
    MayProgress,
    /// A position in `Spec::lemmas`.
    Lemma(usize),
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Standing {
    /// For all sizes, and all values of `given`.
    Proved,
    /// Proved but for something that is not: a lemma of the spec, or another condition, by name.
    RestsOn(Vec<String>),
    Open(OpenGoal),
}

/// Where a proof stopped, in the user's notation.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct OpenGoal {
    pub assumptions: Vec<String>,
    /// Empty if the proof was not attempted.
    pub goals: Vec<String>,
    /// A sentence without its full stop, if the prover does not follow something in the spec.
    pub reason: Option<String>,
    /// A lemma that would close it, ready to paste.
    pub suggestion: Option<String>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Obligation {
    pub target: Target,
    pub standing: Standing,
}

/// All that the prover has to say about a spec.
#[derive(Debug, Clone, Default)]
pub struct Attempt {
    pub obligations: Vec<Obligation>,
    /// The lemmas that it found, proved and used, each as it would be written in the spec.
    pub found_lemmas: Vec<String>,
    pub outline: Outline,
}

impl Target {
    pub fn condition(&self) -> Condition {
        match self {
            Target::Premise { .. } | Target::Result { .. } => Condition::LocalPreservation,
            Target::Accepts { .. } => Condition::ForallProgress,
            Target::Applies { .. } => Condition::ExistsProgress,
            Target::MayProgress => Condition::MayProgress,
            Target::Lemma(_) => Condition::Lemma,
        }
    }
}

impl OpenGoal {
    pub(super) fn unfollowed(Unfollowed(form): Unfollowed) -> OpenGoal {
        OpenGoal {
            reason: Some(format!("the prover does not follow {form}")),
            ..OpenGoal::default()
        }
    }
}

impl Standing {
    /// The same, if it rests on these as well.
    pub(super) fn resting_on(self, others: &[String]) -> Standing {
        match self {
            Standing::Proved if others.is_empty() => Standing::Proved,
            Standing::Proved => Standing::RestsOn(others.to_vec()),
            Standing::RestsOn(own) => Standing::RestsOn(
                itertools::Itertools::unique(own.into_iter().chain(others.iter().cloned()))
                    .collect(),
            ),
            open @ Standing::Open(_) => open,
        }
    }
}
