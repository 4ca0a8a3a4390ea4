//! The four conditions, as their definitions state them.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use bscheck::spec::{
    Condition, JudgmentId, Line, Pattern, Premise, Rule, SortId, Soundness, Spec, Visit,
};
use itertools::Itertools;

use super::matching::Assignment;
use super::proof::Prover;
use super::term::Term;
use super::universe::Universe;

/// The condition, the rule and the premise.
pub type Blame = (Condition, Option<String>, Option<usize>);

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Outcome {
    /// Programs with an index, up to their names and numerals.
    pub configurations: u64,
    /// The size of the smallest program that shows each failure.
    pub failures: BTreeMap<Blame, u32>,
}

/// The terms of a configuration, a result or an index.
type Slots = Vec<Term>;

/// A configuration with one of its results.
type Judged = (Slots, Slots);

/// What follows some premises in an instance of a rule.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Next {
    Premise(Slots),
    Result(Slots),
}

struct Reference<'a> {
    spec: &'a Spec,
    soundness: &'a Soundness,
    evaluation: JudgmentId,
    prover: Prover<'a>,
    /// Configurations still to look at.
    reached: Vec<Slots>,
    failed: Vec<Blame>,
}

/// Checks the programs up to `size`, trying unknown terms up to the `guess_size` of their sort; `None` if that is
/// too much work, as when evaluation grows without end.
pub fn check(
    universe: &Universe,
    size: u32,
    guess_size: &dyn Fn(SortId) -> u32,
) -> Option<Outcome> {
    let spec = universe.spec;
    let mut reference = Reference {
        spec,
        soundness: spec.soundness.as_ref().unwrap(),
        evaluation: spec.evaluation().unwrap(),
        prover: Prover::new(universe.clone(), guess_size),
        reached: Vec::new(),
        failed: Vec::new(),
    };
    let (mut outcome, mut seen) = (Outcome::default(), HashSet::new());
    for size in 0..=size {
        let programs = universe.configurations(size).into_iter();
        reference.reached = programs.filter(|it| !reference.indexes(it).is_empty()).collect();
        let shapes = reference.reached.iter().map(|program| universe.shape(program));
        outcome.configurations += shapes.unique().count() as u64;
        while let Some(configuration) = reference.reached.pop() {
            if seen.insert(configuration.clone()) {
                reference.examine(&configuration);
            }
        }
        for blame in reference.failed.drain(..) {
            outcome.failures.entry(blame).or_insert(size);
        }
    }
    (!reference.prover.gave_up()).then_some(outcome)
}

impl<'a> Reference<'a> {
    fn examine(&mut self, configuration: &Slots) {
        let before = self.failed.len();
        if self.continuations(configuration, &[]).is_empty() {
            self.failed.push((Condition::ExistsProgress, None, None));
        }
        if !self.walk(configuration, &[], true) {
            self.failed.push((Condition::MayProgress, None, None));
        }
        if self.indexes(configuration).is_empty() {
            self.failed.truncate(before);
        }
    }

    /// Looks at every instance that starts with the derivable `premises`, which have `kept` their
    /// indexes or not. Says whether one of them is a witness of may-progress.
    fn walk(&mut self, configuration: &Slots, premises: &[Judged], kept: bool) -> bool {
        let mut may_progress = false;
        let position = Some(premises.len() + 1);
        for (next, rules) in self.continuations(configuration, premises) {
            let blame = |condition, premise| {
                rules.iter().map(move |rule| (condition, Some(rule.to_string()), premise))
            };
            match next {
                Next::Result(result) => {
                    may_progress = true;
                    if kept && !self.keeps_indexes(configuration, &result) {
                        self.failed.extend(blame(Condition::LocalPreservation, None));
                    }
                }
                Next::Premise(inner) => {
                    let has_index = !self.indexes(&inner).is_empty();
                    if kept && !has_index {
                        self.failed.extend(blame(Condition::LocalPreservation, position));
                    }
                    let results = self.results(&inner);
                    may_progress |= results.is_empty();
                    for result in results {
                        let kept = kept && has_index && self.keeps_indexes(&inner, &result);
                        let longer = [premises, &[(inner.clone(), result)]].concat();
                        if self.continuations(configuration, &longer).is_empty() {
                            self.failed.extend(blame(Condition::ForallProgress, position));
                        }
                        may_progress |= self.walk(configuration, &longer, kept);
                    }
                    self.reached.push(inner);
                }
            }
        }
        may_progress
    }

    /// How the instances that conclude `configuration` and start with `premises` go on, each way
    /// with the rules that take it.
    fn continuations(
        &mut self,
        configuration: &Slots,
        premises: &[Judged],
    ) -> BTreeMap<Next, BTreeSet<&'a str>> {
        let mut all: BTreeMap<Next, BTreeSet<&str>> = BTreeMap::new();
        for rule in &self.spec.rules {
            for next in self.continuations_by(rule, configuration, premises) {
                all.entry(next).or_default().insert(&rule.name);
            }
        }
        all
    }

    fn continuations_by(
        &mut self,
        rule: &'a Rule,
        configuration: &Slots,
        premises: &[Judged],
    ) -> Vec<Next> {
        let Some((concluded, result)) = self.as_evaluation(&rule.conclusion) else {
            return Vec::new();
        };
        let start = Assignment::new(self.spec, &rule.scope);
        let mut instances = Vec::from_iter(start.matching(concluded.iter().zip(configuration)));
        let (outside, mut evaluations) = (rule.conclusion.premise.metas(), Vec::new());
        for (at, line) in rule.premises.iter().enumerate() {
            let Some((from, to)) = self.as_evaluation(line) else {
                let meet = |it: &Assignment<'a>| {
                    self.prover.saturate(|prover| prover.line(&rule.premises, at, &outside, it))
                };
                instances = instances.iter().flat_map(meet).collect();
                continue;
            };
            if let Some((inner, value)) = premises.get(evaluations.len()) {
                let guessed = instances.iter().flat_map(|it| self.prover.guess(&from.metas(), it));
                instances = guessed
                    .filter(|it| it.build_all(&from).as_ref() == Some(inner))
                    .filter_map(|it| it.matching(to.iter().zip(value)))
                    .collect();
            }
            evaluations.push(from);
        }
        let (patterns, next): (_, fn(Slots) -> Next) = match evaluations.get(premises.len()) {
            Some(from) => (from, Next::Premise),
            None if evaluations.len() == premises.len() => (&result, Next::Result),
            None => return Vec::new(),
        };
        instances.iter().flat_map(|it| self.prover.instances(patterns, it)).map(next).collect()
    }

    fn as_evaluation(&self, line: &Line) -> Option<(Vec<Pattern>, Vec<Pattern>)> {
        match &line.premise {
            Premise::Judgment(id, slots) if *id == self.evaluation => Some(self.split(slots)),
            _ => None,
        }
    }

    /// The configuration's slots and the result's.
    fn split<T: Clone>(&self, slots: &[T]) -> (Vec<T>, Vec<T>) {
        let judgment = &self.spec[self.evaluation];
        let pick = |positions: &[usize]| positions.iter().map(|&at| slots[at].clone()).collect();
        (pick(&judgment.configuration_slots()), pick(&judgment.result_slots))
    }

    fn results(&mut self, configuration: &Slots) -> Vec<Slots> {
        let judgment = &self.spec[self.evaluation];
        let mut slots = vec![None; judgment.form.slots.len()];
        for (at, term) in judgment.configuration_slots().into_iter().zip(configuration) {
            slots[at] = Some(term.clone());
        }
        let goal = (self.evaluation, slots);
        let answers = self.prover.saturate(|prover| prover.derive(&goal));
        answers.iter().map(|answer| self.split(answer).1).collect()
    }

    fn index_patterns(&self) -> Vec<Pattern> {
        self.soundness.index.iter().copied().map(Pattern::Meta).collect()
    }

    /// The ways to meet some lines of the predicate, given the values of some of its patterns.
    fn predicate(
        &mut self,
        lines: &[Line],
        patterns: &[Pattern],
        values: &[Term],
    ) -> Vec<Assignment<'a>> {
        let start = Assignment::new(self.spec, &self.soundness.scope);
        let start = start.matching(patterns.iter().zip(values)).unwrap();
        let outside = [patterns.metas(), self.soundness.index.clone()].concat();
        self.prover.saturate(|prover| prover.lines(lines, &outside, start.clone()))
    }

    fn indexes(&mut self, configuration: &Slots) -> BTreeSet<Slots> {
        let (patterns, index) = (self.split(&self.soundness.slots).0, self.index_patterns());
        let ways = self.predicate(&self.soundness.configuration, &patterns, configuration);
        ways.iter().flat_map(|way| self.prover.instances(&index, way)).collect()
    }

    fn keeps_indexes(&mut self, configuration: &Slots, result: &Slots) -> bool {
        let patterns = [self.split(&self.soundness.slots).1, self.index_patterns()].concat();
        self.indexes(configuration).into_iter().all(|index| {
            let values = [result.clone(), index].concat();
            !self.predicate(&self.soundness.result, &patterns, &values).is_empty()
        })
    }
}
