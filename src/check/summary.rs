//! From tallies to the report.

use std::cell::LazyCell;
use std::hash::Hasher;

use super::conditions::Blame;
use super::counterexample::Explained;
use super::givens::Givens;
use super::obligations::is_unit_test;
use super::subject::Subject;
use super::tally::{Placed, Tally};
use super::{Check, counterexample};
use crate::analysis::reached;
use crate::budget::Cuts;
use crate::outcome::{Options, RuleUse, SpecReport, Status};
use crate::prepare::Prepared;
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

fn doubts(tally: &Tally) -> impl Iterator<Item = String> {
    let left_out = "some terms cannot be enumerated: maps with compound keys, or infinite terms with lists, maps, binders or new names";
    let with_places = |doubt: &str| match doubt {
        Cuts::ABOUT_NEGATION if !tally.cut_negations.is_empty() => {
            tally.cut_negations.iter().map(|rule| format!("{doubt}, in `{rule}`")).collect()
        }
        _ => vec![doubt.to_owned()],
    };
    tally.cuts.doubts().chain(tally.incomplete.then_some(left_out)).flat_map(with_places)
}

impl Check<'_> {
    pub(super) fn summarise(&mut self, report: &mut SpecReport) {
        let spec = self.prepared.spec;
        let is_first_shard = self.options.shard.is_none_or(|shard| shard.index == 1);
        let mut all = Tally::default();
        all.add_uses(if is_first_shard { &self.givens.setup.uses } else { &[] });
        report.doubts.extend(doubts(&self.givens.setup));
        let is_abridged = self.proof.as_ref().is_some_and(|proof| proof.abridged);
        if self.givens.values.is_empty() && !self.givens.on_demand && self.finished && !is_abridged
        {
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
                report.doubts.extend(doubts(&tally));
            }
            report.doubts.extend(tally.stall.iter().map(|it| it.1.clone()));
            all = all.merge(tally);
        }
        report.completed_size = self.completed_size;
        let has_lemmas = report.stopped.is_some() && !report.lemmas.is_empty();
        report.completed_lemma_size = has_lemmas.then_some(self.completed_lemma_size);
        report.lazy = all.lazy;
        report.cut_off = all.cut_off;
        report.guessed = (all.cuts | self.givens.setup.cuts).any(Cuts::GUESS);
        let Givens { values, examples, on_demand, .. } = &self.givens;
        let listed = if *on_demand { *examples } else { values.len() };
        report.tables = if spec.given.is_some() && is_first_shard { listed as u64 } else { 0 };
        report.on_demand = *on_demand;
        report.table_digests = all.tables.digests.into_iter().collect();
        self.explain(all.findings.into_values().collect(), report);
        // What an unfinished size has used is not counted, and the search at any size counts apart.
        let explained = self.explained.values().filter(|_| !self.finished).map(|it| &it.uses);
        for uses in explained.chain([&self.searched_uses]) {
            all.uses.resize(spec.rules.len(), 0);
            all.uses.iter_mut().zip(uses).for_each(|(own, &other)| *own = (*own).max(other.min(1)));
        }
        report.coverage = coverage(spec, &all.uses);
        report.counterexamples.sort_by(|left, right| left.sort_key().cmp(&right.sort_key()));
        report.doubts.sort();
        report.doubts.dedup();
        report.proof.clone_from(&self.proof);
        self.accept_unit_tests(report);
        match self.options.shard {
            Some(_) => report.decide(),
            None => report.conclude(),
        }
    }

    /// A lemma with one instance is proved by checking it. With `given` it has one for each value.
    fn accept_unit_tests(&self, report: &mut SpecReport) {
        let (spec, Some(proof)) = (self.prepared.spec, &mut report.proof) else { return };
        for lemma in self.prepared.lemmas.iter().filter(|it| is_unit_test(it.rule)) {
            let name = &lemma.rule.name;
            let holds = report.lemmas.get(name) == Some(&Status::Holds)
                && report.lemma_settled.get(name) == report.lemma_instances.get(name)
                && report.lemma_instances.get(name).is_some_and(|&count| count > 0);
            if !holds || proof.proves(Condition::Lemma, Some(name)) {
                continue;
            }
            proof.accept_lemma(name, spec.given.as_ref().map(|given| given.name.as_str()));
        }
    }

    /// A finding that the kernel does not accept is a doubt, and refutes nothing.
    fn explain(&mut self, findings: Vec<Placed>, report: &mut SpecReport) {
        let options = Options { plain: true, ..self.options.clone() };
        let plain = LazyCell::new(|| Prepared::new(self.prepared.spec, &options, None, None));
        let mut refuted = Vec::new();
        for placed in findings {
            let blame = placed.finding.failure.blame;
            let status = match blame {
                Blame::Lemma(at) => report.lemmas.get_mut(&self.prepared.spec.lemmas[at].name),
                Blame::Condition { condition, .. } => report.conditions.get_mut(&condition),
            };
            let Some(status) = status else { continue };
            let is_same = |it: &&Explained| {
                (it.found.size, &it.found.detail.order) == (placed.size, &placed.order)
            };
            let earlier = self.explained.get(&blame).filter(is_same).cloned();
            match earlier.map_or_else(|| counterexample::explain(self.prepared, &plain, placed), Ok)
            {
                Ok(explained) => {
                    *status = Status::Fails;
                    refuted.push(explained.found.condition);
                    report.counterexamples.push(explained.found.clone());
                    // A halted search may have left some of it out.
                    if !self.halted() {
                        self.explained.insert(blame, explained);
                    }
                }
                Err(doubt) => {
                    let condition = blame.condition();
                    if condition == Condition::Lemma || !refuted.contains(&condition) {
                        *status = Status::Undecided;
                    }
                    report.doubts.push(doubt);
                }
            }
        }
    }
}

fn coverage(spec: &Spec, uses: &[u64]) -> Vec<RuleUse> {
    let [positive, any] = [false, true].map(|negated| {
        reached(
            spec,
            spec.claims().chain(spec.requirements()).flat_map(|it| it.premise.uses()),
            negated,
        )
    });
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::outcome::Verdict;

    const UNSOUND: &str = "
syntax e ::= v | flip e
syntax v ::= yes | no | unit
syntax T ::= Bool | Unit
judgment e => v  @result v
judgment |- e : T

--- val
v => v

e => yes
--- flip
flip e => unit

--- t-yes
|- yes : Bool

--- t-unit
|- unit : Unit

|- e : Bool
--- t-flip
|- flip e : Bool

soundness
  index T
  configuration |- e : T
  result |- v : T
";

    /// A check in which the search runs the rules of `UNSOUND`, though one of them is written otherwise.
    fn forged(searched: &str, written: &str) -> SpecReport {
        let [searched, written] = [UNSOUND.to_owned(), UNSOUND.replace(searched, written)]
            .map(|text| crate::syntax::load_text("forged.spec".as_ref(), &text).unwrap());
        let options = Options { size: Some(2), ..Options::default() };
        let mut prepared = Prepared::new(&searched, &options, None, None);
        (prepared.spec, prepared.program.spec) = (&written, &written);
        let (mut report, mut check) =
            (blank(&prepared, &options), Check::new(&prepared, &options, &|_| {}));
        check.exhaust(&mut super::super::Reporter::new(&report, None)).unwrap();
        check.summarise(&mut report);
        report
    }

    #[test]
    fn a_finding_that_the_rules_do_not_give_is_an_internal_error() {
        assert_eq!(forged("Bool", "Bool").verdict, Verdict::Fail);
        for (searched, written, reason) in [
            ("|- yes : Bool", "|- no : Bool", "its typing"),
            ("v => v", "v => no", "its evaluation premise 1"),
            ("flip e => unit", "flip e => no", "its rule instance"),
            ("|- unit : Unit", "|- unit : Bool", "its result has the index"),
        ] {
            let report = forged(searched, written);
            assert_eq!((report.verdict, report.counterexamples.len()), (Verdict::Inconclusive, 0));
            assert_eq!(report.conditions[&Condition::LocalPreservation], Status::Undecided);
            let [doubt] = &report.doubts[..] else { panic!("{:?}", report.doubts) };
            assert!(doubt.starts_with("internal error:") && doubt.contains(reason), "{doubt}");
        }
    }
}
