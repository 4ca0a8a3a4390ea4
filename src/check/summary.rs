//! From tallies to the report.

use std::hash::Hasher;

use super::conditions::Blame;
use super::givens::Givens;
use super::subject::Subject;
use super::tally::Tally;
use super::{Check, counterexample};
use crate::outcome::{Options, RuleUse, SpecReport, Status};
use crate::prepare::Prepared;
use crate::solve::Cuts;
use crate::solve::compile::{any_use, positive_use, reached};
use crate::spec::{Condition, Spec};

/// A report in which nothing has been checked.
pub fn blank(prepared: &Prepared, options: &Options) -> SpecReport {
    let spec = prepared.spec;
    let conditions = Condition::ALL.into_iter().filter(|&condition| condition != Condition::Lemma);
    SpecReport {
        spec: spec.sources.files.first().map(|file| file.path.clone()).unwrap_or_default(),
        bounds: prepared.bounds,
        conditions: conditions.map(|condition| (condition, Status::Skipped)).collect(),
        lemmas: spec.lemmas.iter().map(|lemma| (lemma.name.clone(), Status::Skipped)).collect(),
        soundness: options.soundness,
        shard: options.shard,
        fingerprint: fingerprint(spec),
        diagnostics: spec.warnings.clone(),
        ..SpecReport::default()
    }
}

/// The version is part of it, because another may deal the work to shards differently.
fn fingerprint(spec: &Spec) -> String {
    let mut hasher = std::hash::DefaultHasher::new();
    hasher.write(env!("CARGO_PKG_VERSION").as_bytes());
    spec.sources.files.iter().for_each(|file| hasher.write(file.text.as_bytes()));
    format!("{:016x}", hasher.finish())
}

fn doubts(tally: &Tally) -> impl Iterator<Item = &'static str> {
    let left_out = "some terms cannot be enumerated: maps with compound keys, or infinite terms with lists, maps, binders or new names";
    tally.cuts.doubts().chain(tally.incomplete.then_some(left_out))
}

impl Check<'_> {
    pub(super) fn summarise(&mut self, report: &mut SpecReport) {
        let spec = self.prepared.spec;
        let is_first_shard = self.options.shard.is_none_or(|shard| shard.index == 1);
        let mut all = Tally::default();
        all.add_uses(if is_first_shard { &self.givens.setup.uses } else { &[] });
        report.doubts.extend(doubts(&self.givens.setup).map(String::from));
        if self.givens.values.is_empty() && !self.givens.on_demand && self.finished {
            report.doubts.push(
                "the `given` parameter has no value: write an `example`, or raise `bound given`"
                    .into(),
            );
        }
        let open = !self.finished || !report.doubts.is_empty();
        for (subject, tally) in std::mem::take(&mut self.tallies) {
            let status = |fails: bool| match fails {
                true => Status::Fails,
                false if open || doubts(&tally).next().is_some() => Status::Undecided,
                false => Status::Holds,
            };
            if let Subject::Lemma(at) = subject {
                let name = &spec.lemmas[at].name;
                report
                    .lemmas
                    .insert(name.clone(), status(tally.findings.contains_key(&Blame::Lemma(at))));
                report.lemma_instances.insert(name.clone(), tally.counted);
                report
                    .doubts
                    .extend(doubts(&tally).map(|doubt| format!("in lemma `{name}`, {doubt}")));
            } else {
                for &condition in &self.conditions {
                    let fails = tally.findings.keys().any(|blame| blame.condition() == condition);
                    report.conditions.insert(condition, status(fails));
                }
                report.configurations = tally.counted;
                report.doubts.extend(doubts(&tally).map(String::from));
            }
            all = all.merge(tally);
        }
        report.completed_size = self.completed_size;
        report.lazy = all.lazy;
        report.cut_off = all.cut_off;
        report.guessed = (all.cuts | self.givens.setup.cuts).any(Cuts::GUESS);
        let Givens { values, examples, on_demand, .. } = &self.givens;
        let listed = if *on_demand { *examples } else { values.len() };
        report.tables = if spec.given.is_some() && is_first_shard { listed as u64 } else { 0 };
        report.on_demand = *on_demand;
        report.table_digests = all.tables.digests.into_iter().collect();
        report.coverage = coverage(spec, &all.uses);
        let explained =
            all.findings.into_values().map(|placed| counterexample::explain(self.prepared, placed));
        report.counterexamples = explained.collect();
        report.counterexamples.sort_by(|left, right| left.sort_key().cmp(&right.sort_key()));
        report.doubts.sort();
        report.doubts.dedup();
        match self.options.shard {
            Some(_) => report.decide(),
            None => report.conclude(),
        }
    }
}

fn coverage(spec: &Spec, uses: &[u64]) -> Vec<RuleUse> {
    let [positive, any] = [positive_use, any_use]
        .map(|used| reached(spec, spec.claims().chain(spec.requirements()), used));
    let rules = spec.rules.iter().enumerate().map(|(at, rule)| RuleUse {
        rule: rule.name.clone(),
        evaluation: rule.head().map(|head| head.0) == spec.evaluation(),
        only_negated: rule
            .head()
            .is_some_and(|(id, _)| any.contains(&id) && !positive.contains(&id)),
        uses: uses.get(at).copied().unwrap_or(0),
        location: spec.sources.locate(rule.span),
    });
    rules.collect()
}
