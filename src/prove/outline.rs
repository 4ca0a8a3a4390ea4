//! How the proofs go, as far as a certificate needs it: which lemmas, and by which induction.

use crate::spec::{JudgmentId, ProductionId, RuleId};

/// A lemma, by what it says.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Support {
    /// A position in `Spec::lemmas`.
    Stated(usize),
    Weakening {
        judgment: JudgmentId,
        map: usize,
    },
    /// Of the keys of the slot `map`, by terms that have its values in the slot `kind`.
    Substitution {
        judgment: JudgmentId,
        map: usize,
        kind: usize,
    },
    TypeSubstitution(JudgmentId),
    Determinism(JudgmentId),
    Transitivity,
    /// A goal that was given an induction of its own.
    #[default]
    Generalised,
}

/// A lemma that is proved.
#[derive(Debug, Clone)]
pub struct Established {
    pub lemma: Support,
    pub uses: Vec<Support>,
    /// Which of its judgment premises the induction was on, from 0; the first, if on two.
    pub induction: Option<usize>,
}

/// What the proof of one obligation was about and used.
#[derive(Debug, Clone, Default)]
pub struct Trace {
    pub uses: Vec<Support>,
    /// For ∃-progress, the production of the programs, if they have one.
    pub root: Option<ProductionId>,
}

/// A rule that inversion passes.
#[derive(Debug, Clone, Copy)]
pub struct Passed {
    pub rule: RuleId,
    /// The argument that subsumption loosens; `None` for a rule of transitivity.
    pub loosens: Option<usize>,
}

#[derive(Debug, Clone, Default)]
pub struct Outline {
    pub passed: Vec<Passed>,
    pub lemmas: Vec<Established>,
    /// One for each obligation.
    pub traces: Vec<Trace>,
}
