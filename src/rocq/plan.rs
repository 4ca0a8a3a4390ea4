//! Which of the prover's proofs the file repeats. It assumes the rest, and says why.

use itertools::Itertools;

use super::graph::{groups, reach};
use super::model::Model;
use super::rules::Clause;
use super::structural::Structural;
use super::text::words;
use crate::analysis::reached_from;
use crate::prove::{Attempt, Established, Standing, Support, Target, Trace};
use crate::spec::{Condition, JudgmentId};

/// Whether the file has a proof, or else why not.
pub type Fate = Result<(), String>;

pub struct Plan<'m> {
    model: &'m Model<'m>,
    attempt: &'m Attempt,
    /// The structural lemmas, or why no proof is repeated.
    pub structural: Result<String, String>,
    /// Whether Rocq rejected one of them.
    is_rejected: bool,
}

const OPEN: &str = "`bscheck prove` does not prove it";

impl<'m> Plan<'m> {
    pub fn new(model: &'m Model<'m>, clauses: &[Clause], attempt: &'m Attempt) -> Self {
        let spec = model.spec;
        let lines = spec.claims().chain(spec.given.iter().flat_map(|it| &it.requirements));
        let asked = lines.flat_map(|it| it.premise.uses()).map(|it| it.judgment);
        let reached = reached_from(spec, asked.chain(spec.evaluation()), true);
        let outline = &attempt.outline;
        let stated = outline.lemmas.iter().filter(|it| matches!(it.lemma, Support::Stated(_)));
        let used =
            outline.traces.iter().flat_map(|it| &it.uses).chain(stated.flat_map(|it| &it.uses));
        let inversions = inversions(model, clauses, &reached);
        let structural = inversions.clone().and_then(|_| {
            let (used, twinned) = (used.copied().collect_vec(), model.twinned(clauses, &reached));
            match twinned.is_empty() {
                true => Structural::write(model, outline, clauses, (&used, &reached)),
                false => model.twins(clauses, &twinned),
            }
            .map_err(|it| format!("proofs that need {} are not repeated in Rocq", it.what()))
        });
        // Without the structural lemmas, the proofs that do not use them still go through.
        let is_rejected =
            structural.iter().flat_map(|it| words(it)).any(|it| model.is_rejected(it));
        let structural = structural
            .map(|own| inversions.unwrap_or_default() + if is_rejected { "" } else { &own });
        Plan { model, attempt, structural, is_rejected }
    }

    pub fn established(&self, lemma: Support) -> Option<&'m Established> {
        self.attempt.outline.lemmas.iter().find(|it| it.lemma == lemma)
    }

    /// All that these rest on, each after what it needs.
    pub fn closure(&self, uses: &[Support]) -> Vec<Support> {
        let next = |it: Support| self.established(it).map(|it| it.uses.clone()).unwrap_or_default();
        let all = uses.iter().flat_map(|&it| reach(it, next)).collect_vec();
        groups(&all, next).concat().into_iter().fold(Vec::new(), |mut found, it| {
            found.extend((!found.contains(&it)).then_some(it));
            found
        })
    }

    pub fn fate_of_lemmas(&self, uses: &[Support]) -> Fate {
        self.structural.as_ref().map_err(Clone::clone)?;
        self.closure(uses).into_iter().try_for_each(|lemma| match lemma {
            Support::Generalised => {
                Err("a goal with an induction of its own is not repeated in Rocq".into())
            }
            Support::Transitivity => Ok(()),
            _ if self.established(lemma).is_none() => {
                Err("it rests on a lemma that is not proved".into())
            }
            Support::Weakening { .. }
            | Support::Substitution { .. }
            | Support::TypeSubstitution(_)
                if self.is_rejected =>
            {
                Err("Rocq did not accept the proof of weakening or substitution".into())
            }
            _ => self.model.support_name(lemma).map_or(Ok(()), |it| self.model.fate_in_rocq(&it)),
        })
    }

    /// Of the obligations that `is_meant` picks, with the lemmas that they use.
    pub fn obligation(
        &self,
        is_meant: impl Fn(&Target, &Trace) -> bool,
    ) -> Result<Vec<Support>, String> {
        let each = self.attempt.obligations.iter().zip(&self.attempt.outline.traces);
        let mut uses = Vec::new();
        for (obligation, trace) in each.filter(|it| is_meant(&it.0.target, it.1)) {
            match &obligation.standing {
                Standing::Proved => {}
                // The file's obligations for ∀-progress assume that results are typed.
                Standing::RestsOn(others)
                    if others.iter().all(|it| it == Condition::LocalPreservation.keyword()) => {}
                Standing::RestsOn(others) => {
                    return Err(format!("it rests on {}", others.join(", ")));
                }
                Standing::Open(_) => return Err(OPEN.into()),
            }
            uses.extend(&trace.uses);
        }
        self.fate_of_lemmas(&uses).map(|()| uses)
    }

    pub fn stated(&self, at: usize) -> Fate {
        self.established(Support::Stated(at)).ok_or(OPEN)?;
        self.fate_of_lemmas(&[Support::Stated(at)])
    }

    /// The lemmas that the file's proofs of obligations use.
    pub fn used_by_conditions(&self) -> Vec<Support> {
        let each = self.attempt.obligations.iter().zip(&self.attempt.outline.traces);
        let own = each.filter(|it| {
            it.0.target.condition() != Condition::Lemma && self.fate_of_lemmas(&it.1.uses).is_ok()
        });
        self.closure(&own.flat_map(|it| it.1.uses.clone()).collect_vec())
    }
}

/// The lemmas that let the tactics invert these judgments, or what the tactics do not follow.
pub fn inversions(
    model: &Model,
    clauses: &[Clause],
    reached: &[JudgmentId],
) -> Result<String, String> {
    let spec = model.spec;
    let not_repeated =
        |what: String| Err(format!("proofs that need {what} are not repeated in Rocq"));
    for &id in reached.iter().filter(|&&it| Some(it) != spec.evaluation()) {
        if model.is_coinductive(id) {
            return not_repeated("a coinductive judgment".into());
        }
        if let Some(rule) = model.circular_rule(id).filter(|_| !model.is_order(id)) {
            return not_repeated(format!("a rule that takes no term apart, as `{}`,", rule.name));
        }
    }
    match model.inversions(clauses) {
        Ok(text) if words(&text).any(|it| model.is_rejected(it)) => {
            Err("Rocq did not accept the proof of inversion past subsumption".into())
        }
        Ok(text) => Ok(text),
        Err(refusal) => not_repeated(refusal.what().into()),
    }
}
