//! The four conditions, as their definitions state them.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use bscheck::spec::{Condition, JudgmentId, Line, Pattern, Premise, Soundness, Spec, Visit};
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::assignment::{Counters, Lack};
use super::block::Block;
use super::proof::Prover;
use super::search::{Instance, Task};
use super::term::{Names, Term};
use super::{Blame, Outcome};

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

type Continuations<'a> = BTreeMap<Next, BTreeSet<&'a str>>;

/// The two sides of the `soundness` block.
pub struct Predicate<'a> {
    soundness: &'a Soundness,
    configuration: Block<'a>,
    result: Block<'a>,
}

impl<'a> Predicate<'a> {
    pub fn new(spec: &Spec, soundness: &'a Soundness, literal: bool) -> Self {
        let side = |lines: &'a [Line]| {
            let premises = lines.iter().map(|line| &line.premise).collect();
            let outside = [soundness.slots.metas(), soundness.index.clone()].concat();
            Block::new(spec, &soundness.scope, premises, &soundness.slots, outside, literal)
        };
        Predicate {
            soundness,
            configuration: side(&soundness.configuration),
            result: side(&soundness.result),
        }
    }
}

struct Checker<'a, 'p> {
    prover: &'p mut Prover<'a>,
    predicate: &'a Predicate<'a>,
    evaluation: JudgmentId,
    has_index: FxHashMap<Slots, bool>,
    keeps_indexes: FxHashMap<Judged, bool>,
    /// Configurations still to look at.
    reached: Vec<Slots>,
    failed: Vec<Blame>,
}

/// Checks the programs up to `size`.
pub fn check<'a>(
    prover: &mut Prover<'a>,
    predicate: &'a Predicate<'a>,
    size: u32,
    outcome: &mut Outcome,
) {
    let (world, fixed) = (prover.world, prover.fixed.clone());
    let mut checker = Checker {
        prover,
        predicate,
        evaluation: world.spec.evaluation().unwrap(),
        has_index: FxHashMap::default(),
        keeps_indexes: FxHashMap::default(),
        reached: Vec::new(),
        failed: Vec::new(),
    };
    let mut seen = FxHashSet::default();
    for size in 0..=size {
        let programs = world.configurations(size, &fixed).into_iter();
        checker.reached = programs.filter(|it| checker.has_index(it)).collect();
        let shapes = checker.reached.iter().map(|program| world.shape(program));
        outcome.configurations += shapes.unique().count() as u64;
        while let Some(configuration) = checker.reached.pop().filter(|_| world.spend(1)) {
            let configuration = world.least_renaming(&configuration);
            if seen.insert(configuration.clone()) {
                checker.examine(&configuration);
            }
        }
        checker.failed.drain(..).for_each(|blame| outcome.fails(blame, size));
    }
}

impl<'a> Checker<'a, '_> {
    fn examine(&mut self, configuration: &Slots) {
        let before = self.failed.len();
        let first = self.continuations(configuration, &[]);
        if first.is_empty() {
            self.failed.push((Condition::ExistsProgress, None, None));
        }
        if !self.walk(configuration, &[], first, true) {
            self.failed.push((Condition::MayProgress, None, None));
        }
        if !self.has_index(configuration) {
            self.failed.truncate(before);
        }
    }

    /// Looks at every instance that starts with the derivable `premises`, which have `kept` their
    /// indexes or not. Says whether one of them is a witness of may-progress.
    fn walk(
        &mut self,
        configuration: &Slots,
        premises: &[Judged],
        continuations: Continuations,
        kept: bool,
    ) -> bool {
        let mut may_progress = false;
        let position = Some(premises.len() + 1);
        for (next, rules) in continuations {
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
                    let has_index = self.has_index(&inner);
                    if kept && !has_index {
                        self.failed.extend(blame(Condition::LocalPreservation, position));
                    }
                    let results =
                        self.results(&inner, &self.names(configuration, premises).with(&inner));
                    may_progress |= results.is_empty();
                    for result in results {
                        let kept = kept && has_index && self.keeps_indexes(&inner, &result);
                        let longer = [premises, &[(inner.clone(), result)]].concat();
                        let further = self.continuations(configuration, &longer);
                        if further.is_empty() {
                            self.failed.extend(blame(Condition::ForallProgress, position));
                        }
                        may_progress |= self.walk(configuration, &longer, further, kept);
                    }
                    self.reached.push(inner);
                }
            }
        }
        may_progress
    }

    fn names(&self, configuration: &Slots, premises: &[Judged]) -> Names {
        let judged = premises.iter().flat_map(|(inner, result)| inner.iter().chain(result));
        self.prover.fixed.with(configuration.iter().chain(judged))
    }

    /// How the instances that conclude `configuration` and start with `premises` go on, each way
    /// with the rules that take it.
    fn continuations(&mut self, configuration: &Slots, premises: &[Judged]) -> Continuations<'a> {
        let (mut all, names) = (Continuations::new(), self.names(configuration, premises));
        let given: Rc<[Term]> = configuration[..].into();
        for (rule, block) in self.prover.rules {
            let Some((concluded, result)) = self.as_evaluation(&rule.conclusion.premise) else {
                continue;
            };
            if concluded.iter().zip(configuration).any(|(it, term)| self.prover.clashes(it, term)) {
                continue;
            }
            let is_evaluation =
                |premise: &'a Premise| self.as_evaluation(premise.innermost()).is_some();
            let mut start = self.prover.start(block, names.clone());
            start.values.given = given.clone();
            start.tasks.retain(|task| !matches!(task, Task::Meet(it, _) if is_evaluation(it)));
            let evaluations = block.premises.iter().filter(|it| is_evaluation(it));
            let evaluations = evaluations.map(|&it| (it, Vec::new())).collect_vec();
            let start = start.and(matching(&concluded, configuration, &Vec::new())).unwrap();
            for next in self.follow(start, &evaluations, premises, &result) {
                all.entry(next).or_default().insert(&rule.name);
            }
        }
        all
    }

    /// Matches a rule's `evaluations` with the `premises`, and finds what comes after those.
    fn follow(
        &mut self,
        start: Instance<'a>,
        evaluations: &[(&'a Premise, Counters)],
        premises: &[Judged],
        result: &[&'a Pattern],
    ) -> Vec<Next> {
        let Some(((evaluation, at), later)) = evaluations.split_first() else {
            let results = premises.is_empty().then(|| self.prover.values(start, result));
            return results.into_iter().flatten().map(Next::Result).collect();
        };
        if let Premise::ForRange { body, .. } | Premise::ForDomain { body, .. } = evaluation {
            let mut all = Vec::new();
            for (instance, _) in self.prover.advance(start) {
                match orders(&instance, evaluation, at) {
                    Ok(orders) => {
                        for turns in orders {
                            let turns = turns.into_iter().map(|at| (&**body, at));
                            let unrolled = turns.chain(later.to_vec()).collect_vec();
                            all.extend(self.follow(instance.clone(), &unrolled, premises, result));
                        }
                    }
                    Err(lack) => {
                        for guessed in self.prover.guess(&instance, lack, None) {
                            all.extend(self.follow(guessed, evaluations, premises, result));
                        }
                    }
                }
            }
            return all;
        }
        let (from, to) = self.as_evaluation(evaluation).unwrap();
        if let Some(((inner, value), others)) = premises.split_first() {
            let tasks = matching(&from, inner, at).chain(matching(&to, value, at));
            return self.follow(start.and(tasks).unwrap(), later, others, result);
        }
        // The rest of the instance need not be derivable, but it must be there.
        let rest = evaluations.iter().filter_map(|(premise, at)| match premise {
            Premise::Judgment(_, slots) => {
                Some(slots.iter().map(|it| Task::Denote(it, at.clone())))
            }
            _ => None,
        });
        let rest = rest.flatten().chain(result.iter().map(|it| Task::Denote(it, Vec::new())));
        let mut start = start;
        start.tasks.extend(rest);
        let found = self.prover.complete(start, (&from, at), false);
        found.into_iter().map(|it| Next::Premise(it.0)).collect()
    }

    fn as_evaluation(&self, premise: &'a Premise) -> Option<(Vec<&'a Pattern>, Vec<&'a Pattern>)> {
        match premise {
            Premise::Judgment(id, slots) if *id == self.evaluation => Some(self.split(slots)),
            _ => None,
        }
    }

    /// The configuration's slots and the result's.
    fn split<'t, T>(&self, slots: &'t [T]) -> (Vec<&'t T>, Vec<&'t T>) {
        let results = &self.prover.world.spec[self.evaluation].result_slots;
        let pick = |is_result: bool| {
            let picked = slots.iter().enumerate().filter(|it| results.contains(&it.0) == is_result);
            picked.map(|it| it.1).collect()
        };
        (pick(false), pick(true))
    }

    fn results(&mut self, configuration: &Slots, known: &Names) -> Vec<Slots> {
        let judgment = &self.prover.world.spec[self.evaluation];
        let mut slots = vec![None; judgment.form.slots.len()];
        for (at, term) in judgment.configuration_slots().into_iter().zip(configuration) {
            slots[at] = Some(term.clone());
        }
        self.prover.ask(self.evaluation, &slots, false, known)
    }

    /// One side of the predicate, about a configuration and perhaps its result.
    fn side(&self, block: &'a Block<'a>, configuration: &Slots, result: &[Term]) -> Instance<'a> {
        let (from, to) = self.split(&self.predicate.soundness.slots);
        let start = self.prover.start(block, self.prover.fixed.with(configuration).with(result));
        let none = Vec::new();
        start
            .and(matching(&from, configuration, &none).chain(matching(&to, result, &none)))
            .unwrap()
    }

    fn has_index(&mut self, configuration: &Slots) -> bool {
        if !self.has_index.contains_key(configuration) {
            let typing = self.side(&self.predicate.configuration, configuration, &[]);
            self.has_index.insert(configuration.clone(), self.prover.is_possible(typing));
        }
        self.has_index[configuration]
    }

    fn keeps_indexes(&mut self, configuration: &Slots, result: &Slots) -> bool {
        let judged = (configuration.clone(), result.clone());
        if let Some(&kept) = self.keeps_indexes.get(&judged) {
            return kept;
        }
        let index = &self.predicate.soundness.index;
        let patterns = index.iter().copied().map(Pattern::Meta).collect_vec();
        let mut typing = self.side(&self.predicate.configuration, configuration, &[]);
        // An index may mention the names that the result has brought in.
        typing.values.names = typing.values.names.with(result);
        let kept =
            self.prover.values(typing, &patterns.iter().collect_vec()).into_iter().all(|values| {
                let tasks =
                    index.iter().zip(values).map(|(&id, value)| Task::Set((id, None), value));
                let typing = self.side(&self.predicate.result, configuration, result).and(tasks);
                typing.is_some_and(|it| self.prover.is_possible(it))
            });
        self.keeps_indexes.insert(judged, kept);
        kept
    }
}

/// The turns of a loop: upwards over a range, and in every order over the keys of a map.
fn orders(instance: &Instance, each: &Premise, at: &Counters) -> Result<Vec<Vec<Counters>>, Lack> {
    match each {
        Premise::ForRange { counter, from, to, .. } => {
            Ok(vec![instance.values.turns(*counter, from, to, at)?])
        }
        Premise::ForDomain { key, map, .. } => {
            let keys = instance.values.domain(map, at)?;
            let turns = keys.iter().map(|it| [&at[..], &[(*key, it.clone())]].concat());
            Ok(turns.permutations(keys.len()).collect())
        }
        _ => unreachable!("it is no loop"),
    }
}

fn matching<'a>(
    patterns: &[&'a Pattern],
    terms: &[Term],
    at: &Counters,
) -> impl Iterator<Item = Task<'a>> {
    patterns.iter().zip(terms).map(|(it, term)| Task::Match(it, term.clone(), at.clone()))
}
