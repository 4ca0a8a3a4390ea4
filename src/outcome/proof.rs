//! What the rule-by-rule part of a check found: proofs, open goals, and counterexamples of any size.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::{Counterexample, Flavour, SpecReport, Status, Stop, code};
use crate::spec::{Condition, Location};

/// The obligations of a spec, and how each ended.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Proof {
    /// The conditions that hold at all sizes, and for all values of `given`.
    pub conditions: BTreeSet<Condition>,
    /// And the lemmas that do.
    pub lemmas: BTreeSet<String>,
    pub obligations: Vec<Obligation>,
    /// The lemmas that the prover found, proved and used, as they would be written in the spec.
    pub found_lemmas: Vec<String>,
    /// How many programs and lemma instances the directed search checked.
    pub searched: u64,
    /// Whether that search was ended by its share of the time limit.
    pub hurried: bool,
    /// Whether the enumeration ended before a bound, with nothing left for it to decide.
    pub abridged: bool,
    /// Whether only what is proved holds, as under `bscheck prove`.
    pub required: bool,
    /// What the directed search found. It waits here until the whole enumeration is known.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) pending: Vec<Counterexample>,
}

/// One rule's share of a condition, or a lemma.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Obligation {
    pub condition: Condition,
    /// The evaluation rule or the lemma; `None` for ∃- and may-progress.
    pub rule: Option<String>,
    /// The evaluation premise, from 1, a `for` counting as one; `None` for the result.
    pub premise: Option<usize>,
    /// Whether the rule has evaluation premises under `for`, which a counterexample numbers singly.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) iterates: bool,
    /// For ∃-progress, the form of the programs.
    pub form: Option<String>,
    pub standing: Standing,
    /// The lemmas and conditions without which it is not proved.
    pub rests_on: Vec<String>,
    pub assumptions: Vec<String>,
    /// What is left to show from the assumptions.
    pub goals: Vec<String>,
    /// A sentence without its full stop.
    pub reason: Option<String>,
    /// A lemma that would close it, ready to paste.
    pub suggestion: Option<String>,
    pub location: Option<Location>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Standing {
    Proved,
    Refuted,
    /// Proved but for something that is not.
    Conditional,
    Open,
}

impl Flavour {
    /// Whether the condition bears on the verdict.
    pub(crate) fn is_decided_by(self, condition: Condition) -> bool {
        self == Flavour::Must
            || !matches!(condition, Condition::ExistsProgress | Condition::ForallProgress)
    }
}

impl Obligation {
    pub(crate) fn open(condition: Condition, rule: Option<String>, premise: Option<usize>) -> Self {
        Obligation {
            condition,
            rule,
            premise,
            iterates: false,
            form: None,
            standing: Standing::Open,
            rests_on: Vec::new(),
            assumptions: Vec::new(),
            goals: Vec::new(),
            reason: None,
            suggestion: None,
            location: None,
        }
    }

    /// Whether it is part of the condition or, for `Condition::Lemma`, of the lemma.
    pub(crate) fn is_part_of(&self, condition: Condition, lemma: Option<&str>) -> bool {
        self.condition == condition
            && (condition != Condition::Lemma || self.rule.as_deref() == lemma)
    }

    pub(crate) fn may_be_refuted_by(&self, found: &Counterexample) -> bool {
        let is_in_loop = self.iterates && self.premise.is_some() && found.premise.is_some();
        (self.condition, &self.rule) == (found.condition, &found.rule)
            && (self.premise == found.premise || is_in_loop)
    }

    /// Leaves no goal.
    fn end(&mut self, standing: Standing) {
        let blank = Obligation::open(self.condition, self.rule.take(), self.premise);
        let (form, location) = (self.form.take(), self.location.take());
        *self = Obligation { standing, form, location, iterates: self.iterates, ..blank };
    }
}

impl Proof {
    /// Whether every obligation of the condition or lemma is proved.
    pub(crate) fn proves(&self, condition: Condition, lemma: Option<&str>) -> bool {
        let mut own = self.obligations.iter().filter(|it| it.is_part_of(condition, lemma));
        let first = own.next();
        first.is_some() && first.into_iter().chain(own).all(|it| it.standing == Standing::Proved)
    }

    /// For a lemma without premises that has been checked, under some values of `given` if the spec
    /// has one. What rests on it is then still not proved for the others.
    pub(crate) fn accept_lemma(&mut self, name: &str, given: Option<&str>) {
        for own in &mut self.obligations {
            own.rests_on.retain(|it| it != name || given.is_some());
            if own.is_part_of(Condition::Lemma, Some(name)) {
                own.end(Standing::Proved);
                own.reason =
                    given.map(|it| format!("only for the values of `{it}` that were checked"));
            } else if own.standing == Standing::Conditional && own.rests_on.is_empty() {
                own.end(Standing::Proved);
            }
        }
    }

    /// Returns whether the counterexample contradicts a proof.
    fn refute(&mut self, found: &Counterexample) -> bool {
        let is_wholly_proved = self.proves(found.condition, found.rule.as_deref());
        let (proved, mut others): (Vec<_>, Vec<_>) = (self.obligations.iter_mut())
            .filter(|it| it.may_be_refuted_by(found))
            .partition(|it| it.standing == Standing::Proved);
        // Where a guess was limited, a rule can be blamed for a fault inside its premises.
        let contradicts =
            is_wholly_proved || found.certain && others.is_empty() && !proved.is_empty();
        if others.is_empty() {
            others = proved;
        }
        if others.iter().any(|it| it.standing == Standing::Refuted) {
            return contradicts;
        }
        if let [only] = &mut others[..] {
            only.end(Standing::Refuted);
        } else {
            // It does not say which of several forms or premises is at fault.
            let blank = Obligation::open(found.condition, found.rule.clone(), found.premise);
            let location = found.detail.location.clone();
            self.obligations.push(Obligation { standing: Standing::Refuted, location, ..blank });
        }
        contradicts
    }
}

impl SpecReport {
    /// Whether the condition or lemma holds at all sizes.
    pub(crate) fn is_proved(&self, condition: Condition, lemma: Option<&str>) -> bool {
        self.proof.as_ref().is_some_and(|proof| match lemma {
            Some(name) => proof.lemmas.contains(name),
            None => proof.conditions.contains(&condition),
        })
    }

    /// Whether all that bears on the verdict holds at all sizes.
    pub(crate) fn is_all_proved(&self) -> bool {
        let mut asked = self.claims().filter(|&(condition, _, status)| {
            status != Status::Skipped && self.soundness.is_decided_by(condition)
        });
        self.proof.is_some() && asked.all(|(condition, lemma, _)| self.is_proved(condition, lemma))
    }

    /// Each condition, then each lemma with its name.
    pub(crate) fn claims(&self) -> impl Iterator<Item = (Condition, Option<&str>, Status)> {
        let conditions = self.conditions.iter().map(|(&it, &status)| (it, None, status));
        let lemmas = self.lemmas.iter();
        conditions.chain(lemmas.map(|(name, &status)| (Condition::Lemma, Some(&**name), status)))
    }

    /// Adds what was proved and refuted rule by rule to what the enumeration found.
    pub(super) fn join_proof(&mut self) {
        let Some(mut proof) = self.proof.take() else { return };
        self.adopt(std::mem::take(&mut proof.pending), proof.required);
        for found in &self.counterexamples {
            if proof.refute(found) {
                let (at, condition) = (code(&found.configuration), found.condition.keyword());
                self.doubts
                    .push(format!("internal error: {condition} was proved, yet it fails at {at}"));
            }
        }
        // Conditions about nothing are true, but that is still a mistake in the spec.
        let is_complete = self.stopped.is_none() && !proof.abridged && !proof.required;
        let is_vacuous = is_complete && self.configurations == 0;
        let has_internal_error = self.doubts.iter().any(|it| it.starts_with("internal error"));
        let join = |status: &mut Status, is_proved: bool| {
            let is_asked = matches!(*status, Status::Holds | Status::Undecided);
            let holds = is_asked && is_proved && !has_internal_error;
            if holds {
                *status = Status::Holds;
            } else if is_asked && proof.required {
                *status = Status::Undecided;
            }
            holds
        };
        let (mut conditions, mut lemmas) = (BTreeSet::new(), BTreeSet::new());
        for (&condition, status) in &mut self.conditions {
            if join(status, proof.proves(condition, None) && !is_vacuous) {
                conditions.insert(condition);
            }
        }
        for (name, status) in &mut self.lemmas {
            if join(status, proof.proves(Condition::Lemma, Some(name))) {
                lemmas.insert(name.clone());
            }
        }
        if self.claims().all(|claim| matches!(claim.2, Status::Holds | Status::Skipped)) {
            self.doubts.clear();
        }
        self.proof = Some(Proof { conditions, lemmas, ..proof });
    }

    /// A spec that fails within its bounds has those failures and no others, unless `keeps_all`.
    fn adopt(&mut self, mut directed: Vec<Counterexample>, keeps_all: bool) {
        let (bounds, flavour) = (self.bounds, self.soundness);
        let is_within = |found: &Counterexample| found.is_within(bounds);
        let decides = |found: &Counterexample| flavour.is_decided_by(found.condition);
        if self.stopped == Some(Stop::FailFast) && self.counterexamples.iter().any(decides) {
            return;
        }
        let mut all = self.counterexamples.iter().chain(&directed);
        if !keeps_all && all.any(|found| is_within(found) && decides(found)) {
            directed.retain(is_within);
        }
        for found in directed {
            if self.counterexamples.iter().any(|known| known.blame() == found.blame()) {
                continue;
            }
            match (found.condition, &found.rule) {
                (Condition::Lemma, Some(name)) => self.lemmas.insert(name.clone(), Status::Fails),
                (condition, _) => self.conditions.insert(condition, Status::Fails),
            };
            self.counterexamples.push(found);
        }
        self.counterexamples.sort_by(|left, right| left.sort_key().cmp(&right.sort_key()));
    }
}
