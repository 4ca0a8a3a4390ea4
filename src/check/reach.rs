//! How far each subject is enumerated, once the prover and the directed search have had their turn.

use super::obligations::is_unit_test;
use super::subject::Subject;
use super::tally::Tally;
use super::{Check, Purpose};
use crate::outcome::{Obligation, Proof, Standing};
use crate::spec::Condition;

/// In rule uses, so that the sizes do not depend on the machine: a moment, and a few seconds.
const GLANCE: u64 = 200_000;
const LOOK: u64 = 4_000_000;
/// Growth from next to nothing says little about the next size.
const STEEPEST_GROWTH: u64 = 40;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Reach {
    Bound,
    /// While the next size is expected to leave the work within this.
    Cheap(u64),
    Nothing,
}

impl Tally {
    pub fn work(&self) -> u64 {
        self.counted + self.uses.iter().sum::<u64>()
    }
}

impl Reach {
    /// `earlier` is the work before the last size. A check that has met no instance goes on.
    pub fn goes_on(self, so_far: &Tally, earlier: u64) -> bool {
        let Reach::Cheap(most) = self else { return self == Reach::Bound };
        let work = so_far.work();
        let expected = work.saturating_mul(work) / earlier.max(work / STEEPEST_GROWTH).max(1);
        so_far.counted == 0 || expected <= most
    }
}

impl Check<'_> {
    pub(super) fn reach(&self, subject: Subject) -> Reach {
        let Some(proof) = self.proof.as_ref().filter(|_| self.options.shard.is_none()) else {
            return Reach::Bound;
        };
        let spec = self.prepared.spec;
        let (claims, is_stated) = match subject {
            Subject::Programs => {
                (self.conditions.iter().map(|&it| (it, None)).collect(), spec.bounds.size)
            }
            Subject::Lemma(at) if is_unit_test(&spec.lemmas[at]) => return Reach::Bound,
            Subject::Lemma(at) => (
                vec![(Condition::Lemma, Some(spec.lemmas[at].name.as_str()))],
                self.options.lemma_size.or(spec.bounds.lemma).or(spec.bounds.size),
            ),
        };
        let is_proved = claims.iter().all(|&(condition, lemma)| proof.proves(condition, lemma));
        let is_open =
            claims.iter().any(|&(condition, lemma)| self.is_open(proof, condition, lemma));
        let is_decided = self.final_size().is_some();
        match self.purpose {
            Purpose::Prove | Purpose::Triage if is_proved => Reach::Nothing,
            Purpose::Triage if is_decided => Reach::Cheap(GLANCE / 20),
            Purpose::Prove if is_open && proof.pending.is_empty() => {
                Reach::Cheap(if is_stated.is_some() { 3 * LOOK } else { LOOK })
            }
            Purpose::Prove => Reach::Cheap(GLANCE),
            _ if is_stated.is_some() => Reach::Bound,
            _ if is_proved || is_decided => Reach::Cheap(GLANCE),
            _ if is_open => Reach::Bound,
            _ => Reach::Cheap(LOOK),
        }
    }

    /// Under `--fail-fast`, the size of a counterexample that only a smaller one can replace.
    pub(super) fn final_size(&self) -> Option<u32> {
        let found = self.proof.iter().flat_map(|proof| &proof.pending);
        let finals = found.filter(|it| self.options.soundness.is_decided_by(it.condition));
        finals.map(|it| it.size).min().filter(|_| self.options.fail_fast)
    }

    /// Whether an enumeration can still tell something about the condition or lemma.
    fn is_open(&self, proof: &Proof, condition: Condition, lemma: Option<&str>) -> bool {
        let is_about = |other: Condition, rule: Option<&str>| {
            other == condition && (lemma.is_none() || rule == lemma)
        };
        let found = || proof.pending.iter().filter(|it| is_about(it.condition, it.rule.as_deref()));
        let mut expected = self.prepared.spec.expectations.iter();
        let awaits_a_failure = expected.any(|line| {
            is_about(line.condition, line.rule.as_deref().or(lemma))
                && !found().any(|it| line.rule.is_none() || it.rule == line.rule)
        });
        let mut own = proof.obligations.iter().filter(|it| it.is_part_of(condition, lemma));
        awaits_a_failure
            || found().next().is_none() && own.any(|it| self.is_worth_searching(proof, it))
    }

    /// What rests on conditions alone fails only where one of those does, and they are searched for
    /// themselves. But a failure of progress may or may not be one of may-progress.
    pub(super) fn is_worth_searching(&self, proof: &Proof, obligation: &Obligation) -> bool {
        let is_searched = |name: &String| {
            let mut asked = self.conditions.iter();
            let condition = asked.find(|it| [it.keyword(), it.name()].contains(&name.as_str()));
            condition.is_some_and(|&condition| {
                condition == Condition::LocalPreservation
                    || proof.pending.iter().all(|found| found.condition != condition)
            })
        };
        match obligation.standing {
            Standing::Open => true,
            Standing::Conditional => !obligation.rests_on.iter().all(is_searched),
            Standing::Proved | Standing::Refuted => false,
        }
    }
}
