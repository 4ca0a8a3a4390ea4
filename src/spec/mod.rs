//! The checked model of a specification, and its printing in the user's notation.

mod grammar;
mod paths;
mod pattern;
mod print;
mod rewrite;
mod rule;
mod sorts;
mod source;
mod uses;
mod visit;

pub use grammar::*;
pub(crate) use paths::tidied;
pub use pattern::*;
pub(crate) use rewrite::{Canonical, Part, Rewrite};
pub use rule::*;
pub use source::*;
pub use uses::Use;
pub use visit::Visit;

/// A whole specification, its imports merged and its `drop`s applied.
#[derive(Debug, Clone, Default)]
pub struct Spec {
    pub sources: Sources,
    pub sorts: Vec<Sort>,
    pub productions: Vec<Production>,
    pub judgments: Vec<Judgment>,
    pub free_names: Vec<FreeNames>,
    /// Rules and corules, imported ones first, each file's in the order written.
    pub rules: Vec<Rule>,
    pub lemmas: Vec<Rule>,
    pub equations: Vec<Equation>,
    /// The rules that these stand for are among the `rules`.
    pub propagations: Vec<Propagation>,
    pub given: Option<Given>,
    pub soundness: Option<Soundness>,
    pub bounds: DeclaredBounds,
    /// The `expect` lines of the root file alone.
    pub expectations: Vec<Expectation>,
    pub warnings: Vec<Diagnostic>,
}

/// The `bound` lines, the importing file's having won.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct DeclaredBounds {
    pub size: Option<u32>,
    pub index: Option<u32>,
    pub fuel: Option<u32>,
    pub given: Option<u32>,
    pub lemma: Option<u32>,
    pub parts: Option<u32>,
}

/// What a check can refute.
#[derive(
    Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize, serde::Deserialize,
)]
#[serde(rename_all = "kebab-case")]
pub enum Condition {
    LocalPreservation,
    ExistsProgress,
    ForallProgress,
    MayProgress,
    Lemma,
}

impl Condition {
    pub const ALL: [Condition; 5] = [
        Condition::LocalPreservation,
        Condition::ExistsProgress,
        Condition::ForallProgress,
        Condition::MayProgress,
        Condition::Lemma,
    ];

    /// The spelling in prose.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Condition::LocalPreservation => "local preservation",
            Condition::ExistsProgress => "∃-progress",
            Condition::ForallProgress => "∀-progress",
            Condition::MayProgress => "may-progress",
            Condition::Lemma => "lemma",
        }
    }

    /// The spelling in specs, flags and JSON.
    pub fn keyword(self) -> &'static str {
        match self {
            Condition::LocalPreservation => "local-preservation",
            Condition::ExistsProgress => "exists-progress",
            Condition::ForallProgress => "forall-progress",
            Condition::MayProgress => "may-progress",
            Condition::Lemma => "lemma",
        }
    }
}

/// `expect CONDITION fails [at RULE]`; for a lemma, `expect lemma fails at NAME`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Expectation {
    pub condition: Condition,
    pub rule: Option<String>,
    pub span: Span,
}

/// Declares an index into one flat vector.
macro_rules! id {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub u32);

        impl $name {
            pub fn new(index: usize) -> Self {
                Self(index as u32)
            }

            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}
pub(crate) use id;

macro_rules! indexed_by {
    ($id:ty, $field:ident, $item:ty) => {
        impl std::ops::Index<$id> for Spec {
            type Output = $item;

            fn index(&self, id: $id) -> &$item {
                &self.$field[id.index()]
            }
        }
    };
}
indexed_by!(SortId, sorts, Sort);
indexed_by!(ProductionId, productions, Production);
indexed_by!(JudgmentId, judgments, Judgment);
indexed_by!(RuleId, rules, Rule);
indexed_by!(FreeNamesId, free_names, FreeNames);

impl Spec {
    pub fn sort_ids(&self) -> impl Iterator<Item = SortId> + Clone + use<> {
        (0..self.sorts.len()).map(SortId::new)
    }

    pub fn judgment_ids(&self) -> impl Iterator<Item = JudgmentId> + Clone + use<> {
        (0..self.judgments.len()).map(JudgmentId::new)
    }

    pub fn requirements(&self) -> impl Iterator<Item = &Line> {
        self.given.iter().flat_map(|given| &given.requirements)
    }

    /// The lines of the predicate and of the lemmas.
    pub fn claims(&self) -> impl Iterator<Item = &Line> {
        let predicate = self.soundness.iter().flat_map(|it| it.lines());
        predicate
            .chain(self.lemmas.iter().flat_map(|it| it.premises.iter().chain([&it.conclusion])))
    }

    /// The big-step judgment: the one marked `@result`.
    pub fn evaluation(&self) -> Option<JudgmentId> {
        let marked = |judgment: &Judgment| !judgment.result_slots.is_empty();
        self.judgments.iter().position(marked).map(JudgmentId::new)
    }
}
