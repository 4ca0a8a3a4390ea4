//! The search for counterexamples of any size: `refute` and `breed` suggest programs, and the checker judges.
//!
//! The work is counted in steps and dealt in rounds to a fixed number of seeded lanes, so what is
//! found depends neither on the threads nor, without `--timeout`, on the clock.

mod breeding;
mod confirm;
mod drawing;
mod small;
mod spell;

use std::collections::BTreeMap;
use std::sync::OnceLock;
use std::time::Instant;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::checker::{Checker, Finding};
use super::conditions::Blame;
use super::obligations::is_unit_test;
use super::subject::Subject;
use super::tally::Tally;
use super::{Check, Purpose};
use crate::budget::Cuts;
use crate::enumerate::Candidate;
use crate::outcome::{Counterexample, Obligation, Options, Progress, Proof, Standing};
use crate::prepare::{GivenTerm, Prepared};
use crate::refute::{Aim, Theory};
use crate::spec::{Condition, Premise, RuleId, SortKind, Spec};
use crate::term::Token;
use breeding::Herd;
pub(super) use spell::spell;

const LANES: u64 = 8;
/// The steps of one lane in the first round. They double up to `LONGEST_ROUND`.
const FIRST_ROUND: u64 = 10_000;
const LONGEST_ROUND: u64 = 320_000;
/// The same of the search before the prover, and all its steps.
const FIRST_LOOK: (u64, u64) = (1000, 250_000);
/// Where evaluation rules steer the draws, breeding gets this many times fewer steps, on top of the others.
const STEERED: u64 = 2;
/// The steps of the whole search, for each rule of the spec up to `MOST_RULES`.
const STEPS_PER_RULE: u64 = 1_000_000;
const MOST_RULES: usize = 24;
/// It is this much shorter where the conditions lack only lemmas that the spec states.
const SHORTER_IF_CONDITIONAL: u64 = 4;
/// The steps and the fuel for one program. A bug that shows only beyond them is as likely to show in
/// another.
const USUAL: (i64, u32) = (20_000, 24);
/// By how much the index bound is raised for a program that has no index without that.
const RAISE: u32 = 2;
/// After this many failures that could not be confirmed, a rule is blamed no more.
const MOST_REJECTIONS: u32 = 3;

/// A program, or the inputs of a lemma.
#[derive(Clone)]
struct Drawn {
    subject: Subject,
    example: usize,
    tokens: Vec<Token>,
    is_suspect: bool,
}

/// A failure that is not yet shrunk or confirmed.
struct Hit {
    drawn: Drawn,
    is_raised: bool,
    size: u32,
    finding: Finding,
}

/// What some lanes have done.
#[derive(Default)]
struct Haul {
    steps: u64,
    /// The digests of the programs that were checked.
    seen: FxHashSet<u64>,
    /// How many of them have an index.
    counted: u64,
    /// For each aim, the steps spent on it and how many new programs that gave.
    yields: Vec<(u64, u64)>,
    hits: BTreeMap<Blame, Hit>,
    /// Only its uses of rules.
    used: Tally,
}

struct Search<'a> {
    check: &'a Check<'a>,
    /// The same spec with a higher index bound.
    raised: OnceLock<Prepared<'a>>,
    theory: Theory<'a>,
    examples: &'a [GivenTerm],
    aims: Vec<Aim>,
    herds: Vec<Herd<'a>>,
    /// Whether a numeral can be replaced by a symbol, and that can matter.
    has_symbols: bool,
    so_far: Haul,
    rejections: BTreeMap<Blame, u32>,
    found: BTreeMap<Blame, Counterexample>,
}

impl Check<'_> {
    /// Adds to the proof the counterexamples that a search for its open obligations finds. Returns how
    /// often it has used each rule.
    pub(super) fn search(&self, proof: &mut Proof, examples: &[GivenTerm]) -> Vec<u64> {
        let Some(mut search) = Search::new(self, self.aims(proof), examples) else {
            return Vec::new();
        };
        let is_open =
            |it: &Obligation| it.standing == Standing::Open && it.condition != Condition::Lemma;
        let is_conditional = !self.conditions.is_empty() && !proof.obligations.iter().any(is_open);
        let whole = STEPS_PER_RULE * self.prepared.spec.rules.len().min(MOST_RULES) as u64;
        let whole = if is_conditional { whole / SHORTER_IF_CONDITIONAL } else { whole };
        proof.hurried = !search.run(FIRST_ROUND, whole);
        search.try_small_programs();
        proof.searched = search.so_far.counted;
        proof.pending = search.found.into_values().collect();
        search.so_far.used.uses
    }

    /// A moment's search with no prover to aim it, which is all that most mistakes take. Gives a proof of
    /// nothing, if it has found a counterexample that ends the check.
    pub(super) fn first_look(&self, examples: &[GivenTerm]) -> Option<(Proof, Vec<u64>)> {
        let spec = self.prepared.spec;
        let evaluates = |rule: &RuleId| spec[*rule].head().map(|it| it.0) == spec.evaluation();
        let aims = self.tallies.iter().flat_map(|(subject, _)| match *subject {
            Subject::Lemma(at) if is_unit_test(&spec.lemmas[at]) => Vec::new(),
            Subject::Lemma(at) => vec![Aim::Lemma(at)],
            Subject::Programs => {
                let rules = (0..spec.rules.len()).map(RuleId::new).filter(evaluates);
                let aims = rules.flat_map(|it| [Aim::Shaped(it), Aim::Running(it, usize::MAX)]);
                aims.chain([Aim::Typed]).collect()
            }
        });
        // Z3 takes longer to start than all of this.
        let mut search =
            Search { has_symbols: false, ..Search::new(self, aims.collect(), examples)? };
        search.run(FIRST_LOOK.0, FIRST_LOOK.1);
        let (searched, pending) = (search.so_far.counted, search.found);
        pending.keys().find(|&&blame| self.is_final(blame))?;
        let pending = pending.into_values().collect();
        Some((Proof { searched, pending, ..Proof::default() }, search.so_far.used.uses))
    }

    pub(super) fn theory(&self) -> Theory<'_> {
        let inputs = self.prepared.lemmas.iter().map(|it| &it.inputs[..]).collect_vec();
        Theory::new(self.prepared.spec, self.options.literal_names, &inputs)
    }

    fn aims(&self, proof: &Proof) -> Vec<Aim> {
        let (spec, mut aims) = (self.prepared.spec, Vec::new());
        for own in proof.obligations.iter().filter(|it| self.is_worth_searching(proof, it)) {
            let is_named = |rule: &crate::spec::Rule| Some(&rule.name) == own.rule.as_ref();
            if own.condition == Condition::Lemma {
                let lemma = spec.lemmas.iter().position(|it| is_named(it) && !is_unit_test(it));
                aims.extend(lemma.map(Aim::Lemma));
            } else if let Some(rule) = spec.rules.iter().position(is_named).map(RuleId::new) {
                // A premise fails once those before it are derived, and the result once all are.
                let derived = own.premise.filter(|_| !own.iterates).map_or(usize::MAX, |it| it - 1);
                aims.extend([Aim::Shaped(rule), Aim::Running(rule, derived)]);
            } else {
                aims.push(Aim::Typed);
            }
        }
        aims.retain(|aim| !matches!(aim, Aim::Running(_, 0)));
        aims.into_iter().unique().collect()
    }
}

fn has_symbols(spec: &Spec) -> bool {
    let lines = spec.rules.iter().flat_map(|rule| &rule.premises).chain(spec.claims());
    let is_named = |key: &crate::spec::SortId| matches!(spec[*key].kind, SortKind::Name { .. });
    lines.into_iter().any(|line| line.premise.nested().any(|it| matches!(it, Premise::Where(_))))
        && spec
            .sorts
            .iter()
            .all(|it| !matches!(&it.kind, SortKind::Map { key, .. } if !is_named(key)))
}

impl<'a> Search<'a> {
    /// `None` if there is nothing to search for.
    fn new(check: &'a Check<'a>, mut aims: Vec<Aim>, examples: &'a [GivenTerm]) -> Option<Self> {
        aims.first().and(examples.first())?;
        let (spec, theory) = (check.prepared.spec, check.theory());
        // A program that no evaluation has steered may loop, which takes the checker long.
        let lemmas =
            aims.iter().filter_map(|it| it.lemma().filter(|_| spec.evaluation().is_none()));
        let inputs = lemmas.filter(|&at| theory.has_later_premises(at)).map(Aim::Inputs);
        aims.extend(inputs.collect_vec());
        Some(Search {
            check,
            raised: OnceLock::new(),
            theory,
            herds: check.herds(&aims, examples.len()),
            examples,
            has_symbols: has_symbols(spec),
            so_far: Haul { yields: vec![(0, 0); aims.len()], ..Haul::default() },
            aims,
            rejections: BTreeMap::new(),
            found: BTreeMap::new(),
        })
    }

    /// Returns `false` if it has stopped early, to leave a check most of its `--timeout`.
    fn run(&mut self, first_round: u64, whole: u64) -> bool {
        let share = self
            .check
            .options
            .timeout
            .filter(|_| self.check.purpose == Purpose::Check)
            .map(|it| it / 3);
        let start = Instant::now();
        let is_steered = self.check.prepared.spec.evaluation().is_some();
        let whole = if is_steered { whole + whole / STEERED } else { whole };
        let (mut total, mut steps) = (whole, first_round);
        for round in 0.. {
            let known = self.so_far.seen.len() + self.variety();
            let drawn = self.draw_round(round, steps);
            if self.so_far.hits.is_empty() {
                self.breed(round, if is_steered { steps / STEERED } else { steps }, &drawn);
            }
            if self.check.halted() {
                break;
            }
            let is_dry =
                self.so_far.seen.len() + self.variety() - known <= known / 100 && round > 2;
            self.confirm_hits();
            let done = self.so_far.steps;
            if self
                .found
                .values()
                .any(|it| self.check.options.soundness.is_decided_by(it.condition))
            {
                // The verdict is known, so other failures are worth only as much again.
                total = if self.check.options.fail_fast {
                    0
                } else {
                    total.min((2 * done).max(whole / 8))
                };
            }
            if done >= total || is_dry {
                break;
            } else if share.is_some_and(|it| start.elapsed() > it) {
                return false;
            }
            (self.check.progress)(Progress { stage: "searching".into(), done, total });
            steps = (2 * steps).min(LONGEST_ROUND).min((total - done).div_ceil(LANES));
        }
        true
    }

    fn prepared(&self, is_raised: bool) -> &Prepared<'a> {
        let Check { prepared, options, .. } = *self.check;
        let index = Some(prepared.bounds.index.saturating_add(RAISE));
        let raise =
            || Prepared::new(prepared.spec, &Options { index, ..options.clone() }, None, None);
        if is_raised { self.raised.get_or_init(raise) } else { prepared }
    }

    fn checker(&self, is_raised: bool, example: usize) -> Checker<'_> {
        let mut checker = Checker::new(self.prepared(is_raised), &self.check.conditions);
        checker.set_given(&self.examples[example]);
        checker.solver.samples_moves = true;
        checker
    }

    /// Returns whether it has an index, and the cuts.
    fn judge(
        &self,
        checker: &mut Checker,
        drawn: &Drawn,
        is_raised: bool,
        haul: &mut Haul,
    ) -> (bool, Cuts) {
        let is_wanted = |blame| {
            !self.found.contains_key(&blame)
                && self.rejections.get(&blame).is_none_or(|&count| count < MOST_REJECTIONS)
        };
        let verdict = checker.check(drawn.subject, &candidate(&drawn.tokens), &is_wanted);
        haul.counted += u64::from(verdict.counts);
        if verdict.cuts.any(Cuts::EXHAUSTED) {
            checker.forget();
        }
        for finding in verdict.findings {
            let store = &mut checker.solver.store;
            let size = drawn.subject.size_of(self.check.prepared, store, &drawn.tokens);
            haul.add_hit(Hit { drawn: drawn.clone(), is_raised, size, finding });
        }
        (verdict.counts, verdict.cuts)
    }
}

impl Hit {
    /// The least is the best to report.
    fn rank(&self) -> impl Ord + use<> {
        (!self.finding.failure.certain, self.is_raised, self.size)
    }
}

impl Haul {
    fn add(&mut self, other: Haul) {
        self.steps += other.steps;
        self.counted += other.counted;
        self.seen.extend(other.seen);
        self.used.add_uses(&other.used.uses);
        for (sum, more) in self.yields.iter_mut().zip(other.yields) {
            *sum = (sum.0 + more.0, sum.1 + more.1);
        }
        other.hits.into_values().for_each(|hit| self.add_hit(hit));
    }

    fn add_hit(&mut self, hit: Hit) {
        let blame = hit.finding.failure.blame;
        if self.hits.get(&blame).is_none_or(|known| hit.rank() < known.rank()) {
            self.hits.insert(blame, hit);
        }
    }
}

fn candidate(tokens: &[Token]) -> Candidate<'_> {
    Candidate { tokens, ascending: &[], certain: false }
}
