//! A deliberately naive checker that shares nothing with the engine but the parsed `Spec`.
//! Terms are ground, whatever is unknown is tried over a finite universe, and the four conditions
//! are transcribed from their definitions.
//!
//! It panics on cyclic terms, and on an equation whose sides have different metavariables. It knows
//! no mutual recursion through a judgment that is coinductive or has corules.
//!
//! A new kind of term goes into `term`, `universe`, `assignment` and `matching`, and a new kind of
//! premise into `premises`.

mod assignment;
mod block;
mod conditions;
mod equations;
mod lemmas;
mod matching;
mod premises;
mod proof;
mod search;
mod term;
mod universe;
mod world;

use std::collections::{BTreeMap, BTreeSet};

use bscheck::spec::{Condition, Given, SortId};
use itertools::Itertools;

use assignment::Assignment;
use block::Block;
use conditions::Predicate;
use lemmas::Lemma;
use proof::Prover;
use term::{Names, Term};
pub use universe::Universe;
use world::World;

/// The condition, the rule or lemma, and the premise.
pub type Blame = (Condition, Option<String>, Option<usize>);

pub struct Bounds<'a> {
    pub size: u32,
    pub lemma_size: u32,
    /// The largest value of the `given` parameter that is tried besides the examples.
    pub given_size: u32,
    /// The largest term of each sort that is tried for an unknown.
    pub guess_size: &'a dyn Fn(SortId) -> u32,
    /// How much larger than a term its equal forms may be.
    pub equation_slack: usize,
    pub literal_names: bool,
    /// The steps after which to give up.
    pub budget: u64,
}

#[derive(Debug, Default)]
pub struct Outcome {
    /// Programs with an index, up to their names and numerals.
    pub configurations: u64,
    /// The size of the smallest program, or inputs of a lemma, that shows each failure.
    pub failures: BTreeMap<Blame, u32>,
    /// Those whose premises something meets.
    pub applicable_lemmas: BTreeSet<String>,
    /// Whether larger guesses might give another outcome.
    pub approximate: bool,
    /// Whether a binder that a rule opened was free in an answer, as in a closure `<E, x, e>`.
    pub binder_escaped: bool,
    pub work: u64,
}

impl Outcome {
    fn fails(&mut self, blame: Blame, size: u32) {
        add_failure(&mut self.failures, blame, size);
    }
}

/// A rule that `propagate` adds counts as the one that it was made from, which may be blamed in its place.
fn add_failure(all: &mut BTreeMap<Blame, u32>, mut blame: Blame, size: u32) {
    if let Some(name) = blame.1.as_deref().and_then(|it| it.strip_prefix("prop-")) {
        let parts = name.split('-').filter(|it| it.parse::<u32>().is_err());
        blame.1 = Some({ parts }.join("-"));
    }
    let smallest = all.entry(blame).or_insert(size);
    *smallest = size.min(*smallest);
}

/// Those of the engine, in the form of `Outcome::failures`.
pub fn failures(report: &bscheck::outcome::SpecReport) -> BTreeMap<Blame, u32> {
    let mut all = BTreeMap::new();
    for found in &report.counterexamples {
        add_failure(&mut all, (found.condition, found.rule.clone(), found.premise), found.size);
    }
    all
}

/// `None` if that is too much work, as when evaluation grows without end.
pub fn check(universe: &Universe, bounds: &Bounds) -> Option<Outcome> {
    let (spec, literal) = (universe.spec, bounds.literal_names);
    let world = World::new(universe.clone(), literal, bounds.equation_slack, bounds.budget);
    let rules = spec.rules.iter().map(|it| (it, Block::of_rule(spec, it, literal))).collect_vec();
    let predicate = spec.soundness.as_ref().map(|it| Predicate::new(spec, it, literal));
    let lemmas = spec.lemmas.iter().map(|it| Lemma::new(spec, it, literal)).collect_vec();
    let requirements = spec.given.as_ref().map(|given| {
        let premises = given.requirements.iter().map(|line| &line.premise).collect();
        (given, Block::new(spec, &given.scope, premises, &[], Vec::new(), literal))
    });
    let parameters = match &requirements {
        Some((given, block)) => parameters(&world, given, block, bounds.given_size),
        None => vec![None],
    };
    let mut outcome = Outcome::default();
    for parameter in parameters {
        let mut prover = Prover::new(&world, &rules, parameter, bounds.guess_size);
        if let Some((_, block)) = &requirements
            && !prover.is_possible(prover.start(block, prover.fixed.clone()))
        {
            continue;
        }
        if let Some(predicate) = &predicate {
            conditions::check(&mut prover, predicate, bounds.size, &mut outcome);
        }
        lemmas.iter().for_each(|it| it.check(&mut prover, bounds.lemma_size, &mut outcome));
        outcome.binder_escaped |= prover.binder_escaped;
    }
    world.spend(0).then(|| Outcome {
        approximate: world.is_approximate(),
        work: world.work(),
        ..outcome
    })
}

/// The examples, and every value up to `largest` with its names fixed.
fn parameters(world: &World, given: &Given, block: &Block, largest: u32) -> Vec<Option<Term>> {
    let nothing = Assignment::new(world, block, Names::default());
    let examples = given.examples.iter().map(|it| nothing.build(&it.value, &Vec::new()).unwrap());
    let sizes = (0..=largest).filter(|_| largest > 0);
    let values =
        sizes.flat_map(|size| world.inputs(&[(given.sort, false)], size, &world.constants()));
    let with_fixed_names = |value: Vec<Term>| {
        let names = Names::default().with(&value);
        let renaming = names.free().map(|it| (it, world.spelled(it.sort, &it.number.to_string())));
        world.renamed(&value, &renaming.collect_vec()).remove(0)
    };
    examples.chain(values.map(with_fixed_names)).map(Some).collect()
}
