//! The four conditions, each at one configuration that has an index.

pub mod exists_progress;
pub mod forall_progress;
pub mod local_preservation;
pub mod may_progress;

use smallvec::SmallVec;

use crate::eval::{Evaluation, Stage};
use crate::spec::{Condition, RuleId, RuleKind, Spec};
use crate::stage::{Judged, Next};
use crate::term::Term;

/// What is refuted. A report has one counterexample for each.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Blame {
    Condition { condition: Condition, rule: Option<RuleId>, premise: Option<usize> },
    Lemma(usize),
}

/// A failed condition or lemma, with the terms that show it.
#[derive(Debug, Clone)]
pub struct Failure {
    pub blame: Blame,
    /// For a lemma, a tuple of its inputs.
    pub configuration: Term,
    /// A rule that has an instance with these premises.
    pub rule: Option<RuleId>,
    /// The derivable premises of the rule instance.
    pub history: SmallVec<[Judged; 3]>,
    /// The premise or result that lacks an index.
    pub next: Option<Next>,
    /// A tuple; for a lemma, the values of its universal metavariables.
    pub index: Option<Term>,
    pub certain: bool,
}

impl Blame {
    pub fn condition(self) -> Condition {
        match self {
            Blame::Condition { condition, .. } => condition,
            Blame::Lemma(_) => Condition::Lemma,
        }
    }
}

/// A rule that `propagate` stands for is not blamed beside a written one that does the same.
fn repeats_written(spec: &Spec, rule: RuleId, mut alike: impl Iterator<Item = RuleId>) -> bool {
    spec[rule].kind == RuleKind::Propagated && alike.any(|it| spec[it].kind != RuleKind::Propagated)
}

impl Failure {
    fn at(evaluation: &Evaluation, stage: &Stage, blame: Blame, certain: bool) -> Failure {
        Failure {
            blame,
            configuration: evaluation.configuration,
            rule: match blame {
                Blame::Condition { rule: Some(rule), .. } => Some(rule),
                _ => stage.rules.first().copied(),
            },
            history: stage.history.clone(),
            next: None,
            index: None,
            certain: certain && stage.certain,
        }
    }

    pub fn terms_mut(&mut self) -> impl Iterator<Item = &mut Term> {
        let history =
            self.history.iter_mut().flat_map(|it| [&mut it.configuration, &mut it.result]);
        let next = self.next.iter_mut().map(|(Next::Premise(term) | Next::Result(term))| term);
        history.chain(next).chain(&mut self.index).chain([&mut self.configuration])
    }
}
