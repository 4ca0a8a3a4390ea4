//! The search for counterexamples of any size: `refute` suggests programs, and the checker judges.
//!
//! The work is counted in steps and dealt in rounds to a fixed number of seeded lanes, so what is
//! found depends neither on the threads nor, without `--timeout`, on the clock.

mod deepen;
mod small;
mod spell;

use std::collections::BTreeMap;
use std::hash::BuildHasher;
use std::time::Instant;

use itertools::Itertools;
use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::checker::{Checker, Finding};
use super::conditions::Blame;
use super::obligations::is_unit_test;
use super::shrink::{Sample, shrink};
use super::subject::Subject;
use super::tally::Placed;
use super::{Check, Purpose, counterexample};
use crate::budget::Cuts;
use crate::enumerate::Candidate;
use crate::outcome::{Consequence, Counterexample, Obligation, Options, Progress, Proof, Standing};
use crate::prepare::{GivenTerm, Prepared};
use crate::refute::{Aim, Generator, Theory};
use crate::spec::{Condition, Premise, RuleId, SortKind, Spec};
use crate::term::{Head, Token};
use deepen::Front;
pub(super) use spell::spell;

const LANES: u64 = 8;
/// The steps of one lane in the first round. They double up to `LONGEST_ROUND`.
const FIRST_ROUND: u64 = 10_000;
const LONGEST_ROUND: u64 = 320_000;
/// The steps of the whole search, for each rule of the spec up to `MOST_RULES`.
const STEPS_PER_RULE: u64 = 1_000_000;
const MOST_RULES: usize = 24;
/// It is this much shorter where the conditions lack only lemmas that the spec states.
const SHORTER_IF_CONDITIONAL: u64 = 4;
/// A step of the generator takes about as long as this many of the checker.
const DRAWING_COST: u64 = 2;
/// The steps and the fuel for one program. A bug that shows only beyond them is as likely to show in
/// another. Symbolic numerals can grow with each round of a loop.
const USUAL: (i64, u32) = (20_000, 24);
const SYMBOLIC: (i64, u32) = (2_000, 6);
/// In one lane, since the time of Z3 is not counted in steps.
const MOST_SYMBOLIC: usize = 8;
const STEPS_TO_SHRINK: u64 = 3_000_000;
/// How many nodes a draw is asked for at most. It often writes more.
const LARGEST: u64 = 12;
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

/// The positions of the programs that a checker could not judge.
#[derive(Default)]
struct LeftOver {
    /// They ran out of steps.
    costly: Vec<usize>,
    /// They have no index within its bound, but may have one beyond.
    limited: Vec<usize>,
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
    /// Whether a program with symbolic numerals has run out of fuel.
    has_looped: bool,
}

struct Search<'a> {
    check: &'a Check<'a>,
    /// The same spec with a higher index bound.
    raised: Prepared<'a>,
    theory: Theory<'a>,
    examples: &'a [GivenTerm],
    aims: Vec<Aim>,
    fronts: Vec<Front>,
    /// Whether a numeral can be replaced by a symbol, and that can matter.
    has_symbols: bool,
    so_far: Haul,
    rejections: BTreeMap<Blame, u32>,
    found: BTreeMap<Blame, Counterexample>,
}

impl Check<'_> {
    /// Adds to the proof the counterexamples that a search for its open obligations finds.
    pub(super) fn search(&self, proof: &mut Proof, examples: &[GivenTerm]) {
        let (spec, mut aims) = (self.prepared.spec, self.aims(proof));
        if aims.is_empty() || examples.is_empty() {
            return;
        }
        let theory = self.theory();
        // A program that no evaluation has steered may loop, which takes the checker long.
        let lemmas = aims
            .iter()
            .filter_map(|it| it.lemma().filter(|_| spec.evaluation().is_none()))
            .collect_vec();
        aims.extend(
            lemmas.into_iter().filter(|&at| theory.has_later_premises(at)).map(Aim::Inputs),
        );
        let index = Some(self.prepared.bounds.index.saturating_add(RAISE));
        let mut search = Search {
            check: self,
            raised: Prepared::new(spec, &Options { index, ..self.options.clone() }, None, None),
            theory,
            fronts: self.fronts(&aims),
            examples,
            has_symbols: has_symbols(spec),
            so_far: Haul { yields: vec![(0, 0); aims.len()], ..Haul::default() },
            aims,
            rejections: BTreeMap::new(),
            found: BTreeMap::new(),
        };
        let is_open =
            |it: &Obligation| it.standing == Standing::Open && it.condition != Condition::Lemma;
        let is_conditional = !self.conditions.is_empty() && !proof.obligations.iter().any(is_open);
        let whole = STEPS_PER_RULE * spec.rules.len().min(MOST_RULES) as u64;
        proof.hurried =
            !search.run(if is_conditional { whole / SHORTER_IF_CONDITIONAL } else { whole });
        search.try_small_programs();
        proof.searched = search.so_far.counted;
        proof.pending = search.found.into_values().collect();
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
    /// Returns `false` if it has stopped early, to leave a check most of its `--timeout`.
    fn run(&mut self, whole: u64) -> bool {
        let share = self
            .check
            .options
            .timeout
            .filter(|_| self.check.purpose == Purpose::Check)
            .map(|it| it / 3);
        let start = Instant::now();
        let (mut total, mut steps) = (whole, FIRST_ROUND);
        for round in 0.. {
            let lane = |lane| self.lane(round * LANES + lane, steps, round);
            let hauls: Vec<Haul> = (0..LANES).into_par_iter().map(lane).collect();
            if self.check.halted() {
                break;
            }
            let known = self.so_far.seen.len();
            hauls.into_iter().for_each(|haul| self.so_far.add(haul));
            let is_dry = self.so_far.seen.len() - known <= known / 100 && round > 2;
            if self.so_far.hits.is_empty() && self.found.is_empty() {
                self.deepen(LANES * steps);
            }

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
            if done >= total || is_dry && (self.fronts.is_empty() || !self.found.is_empty()) {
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
        if is_raised { &self.raised } else { self.check.prepared }
    }

    fn checker(&self, is_raised: bool, example: usize) -> Checker<'_> {
        let mut checker = Checker::new(self.prepared(is_raised), &self.check.conditions);
        checker.set_given(&self.examples[example]);
        checker.solver.samples_moves = true;
        checker
    }

    /// Half of the steps go to drawing. Then the suspects are checked, smallest first, and some of
    /// the others: the generator looks at one index, one computation and one value of each numeral.
    fn lane(&self, number: u64, steps: u64, round: u64) -> Haul {
        let example = number as usize % self.examples.len();
        let mut haul = Haul { yields: vec![(0, 0); self.aims.len()], ..Haul::default() };
        let drawn = self.draw(number, example, steps / 2, round, &mut haul);
        let (mut suspects, others): (Vec<_>, Vec<_>) = drawn.iter().partition(|it| it.is_suspect);
        suspects.sort_by_key(|it| it.tokens.len());
        let mut check = |is_raised, (ration, fuel), programs: &[&Drawn], allowed: u64| {
            let mut left_over = LeftOver::default();
            if programs.is_empty() {
                return left_over;
            }
            let mut checker = self.checker(is_raised, example);
            checker.ration(ration, fuel);
            for (at, drawn) in programs.iter().enumerate() {
                if checker.spent() >= allowed || self.check.halted() {
                    break;
                }
                match self.judge(&mut checker, drawn, is_raised, &mut haul) {
                    (_, cuts) if cuts.any(Cuts::EXHAUSTED) => left_over.costly.push(at),
                    (false, cuts) if cuts.any(Cuts::GUESS) => left_over.limited.push(at),

                    _ => {}
                }
            }
            haul.steps += checker.spent();
            left_over
        };
        let left_over = check(false, USUAL, &suspects, steps / 2);
        let again = |positions: &[usize]| positions.iter().map(|&at| suspects[at]).collect_vec();
        check(true, USUAL, &again(&left_over.limited), steps / 8);
        check(false, (steps as i64 / 2, USUAL.1), &again(&left_over.costly), steps / 8);
        check(false, USUAL, &others, steps / 8);
        let general = drawn.iter().filter(|_| self.has_symbols).filter_map(Drawn::for_all_numerals);
        let general = general.take(MOST_SYMBOLIC).collect_vec();
        check(false, SYMBOLIC, &general.iter().collect_vec(), steps / 64);
        haul
    }

    /// Programs that no earlier round has drawn.
    fn draw(
        &self,
        seed: u64,
        example: usize,
        steps: u64,
        round: u64,
        haul: &mut Haul,
    ) -> Vec<Drawn> {
        let mut random = fastrand::Rng::with_seed(seed);
        let (mut generator, mut drawn) = (Generator::new(&self.theory, random.u64(..)), Vec::new());
        while haul.steps < steps && !self.check.halted() {
            let at = self.pick_aim(&mut random, haul);
            let subject = self.aims[at].lemma().map_or(Subject::Programs, Subject::Lemma);
            let size = random.u8(..=(4 + 2 * round).min(LARGEST) as u8);
            let terms = generator.draw(self.aims[at], example, size);
            if let Some(tokens) =
                terms.and_then(|it| spell(&self.check.prepared.program.store, &it))
            {
                let digest = FxBuildHasher.hash_one((&tokens, example, self.aims[at].lemma()));
                // One program can have many indexes and computations, so each draw is looked at.
                let is_suspect = generator.suspects();
                let digest = digest ^ u64::from(is_suspect);
                if !self.so_far.seen.contains(&digest) && haul.seen.insert(digest) {
                    drawn.push(Drawn { subject, example, tokens, is_suspect });
                    haul.yields[at].1 += 1;
                }
            }
            let now = DRAWING_COST * generator.steps();
            haul.yields[at].0 += now - std::mem::replace(&mut haul.steps, now);
        }
        drawn
    }

    /// Mostly one that has had little of the work. Every third turn goes to one that is hard to meet.
    fn pick_aim(&self, random: &mut fastrand::Rng, haul: &Haul) -> usize {
        let is_for_the_rare = random.u8(..3) == 0;
        let score = |&at: &usize| match is_for_the_rare {
            true => self.so_far.yields[at].1 + haul.yields[at].1,
            false => haul.yields[at].0,
        };
        (0..3).map(|_| random.usize(..self.aims.len())).min_by_key(score).unwrap_or(0)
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
            let slots =
                drawn.subject.space(self.check.prepared).into_iter().flat_map(|it| &it.roots);
            let roots = store.assemble(&drawn.tokens).into_iter().zip(slots);
            let size = roots.map(|(root, slot)| store.slot_size(slot.1, root)).sum();
            haul.add_hit(Hit { drawn: drawn.clone(), is_raised, size, finding });
        }
        (verdict.counts, verdict.cuts)
    }

    fn confirm_hits(&mut self) {
        let mut hits = std::mem::take(&mut self.so_far.hits).into_iter().collect_vec();
        hits.sort_by_key(|(_, hit)| hit.rank());
        for (blame, hit) in hits {
            let (confirmed, steps) = self.confirm(hit);
            self.so_far.steps += steps;
            let Some(found) = confirmed else {
                *self.rejections.entry(blame).or_default() += 1;
                continue;
            };
            self.found.insert(blame, found);
            if self.check.is_final(blame) {
                return;
            }
        }
    }

    /// Shrinks it and gives it to the kernel. Also returns the steps of that.
    fn confirm(&self, hit: Hit) -> (Option<Counterexample>, u64) {
        let Hit { drawn: Drawn { subject, example, tokens, .. }, is_raised, size, finding } = hit;
        let blame = finding.failure.blame;
        let mut checker = self.checker(is_raised, example);
        checker.ration(STEPS_TO_SHRINK as i64 / 16, USUAL.1);
        let sample = Sample { tokens, ascending: Vec::new() };
        let placed = Placed { size, order: vec![counterexample::DIRECTED], finding };
        let (sample, placed) =
            shrink(self.check.prepared, &mut checker, subject, sample, placed, STEPS_TO_SHRINK);
        // With all its steps and fuel, and at the spec's own index bound if that will do.
        let in_full = |is_raised| {
            let mut checker = self.checker(is_raised, example);
            let mut verdict = checker.check(subject, &candidate(&sample.tokens), &|it| it == blame);
            Some((is_raised, verdict.findings.pop()?))
        };
        let Some((is_raised, finding)) =
            in_full(false).or_else(|| in_full(is_raised.then_some(true)?))
        else {
            return (None, checker.spent());
        };
        let (prepared, placed) = (self.prepared(is_raised), Placed { finding, ..placed });
        let options = Options {
            plain: true,
            index: Some(prepared.bounds.index),
            ..self.check.options.clone()
        };
        let plain = Prepared::new(prepared.spec, &options, None, None);
        let found = counterexample::explain(prepared, &plain, placed).ok().map(|mut found| {
            found.detail.raised_index = is_raised.then_some(prepared.bounds.index);
            found
        });
        (found.filter(|it| self.is_beyond_doubt(it) && !self.check.halted()), checker.spent())
    }

    /// A large program may need large guesses, so that no bounded guess gives it a type says little.
    /// That counts only within the bounds, where a check says so too, or if the program is stuck.
    fn is_beyond_doubt(&self, found: &Counterexample) -> bool {
        found.certain
            || found.has_size_within(self.check.prepared.bounds)
            || found.detail.consequence == Some(Consequence::GoesWrong)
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

impl Drawn {
    /// With a symbol for each natural numeral, if it has one.
    fn for_all_numerals(&self) -> Option<Drawn> {
        let (mut general, mut indexes) = (self.clone(), 0..);
        for token in general.tokens.iter_mut().filter(|it| matches!(it.head, Head::Small(0..))) {
            token.head = Head::Symbol { index: indexes.next()?, natural: true };
        }
        (indexes.start > 0).then_some(general)
    }
}

fn candidate(tokens: &[Token]) -> Candidate<'_> {
    Candidate { tokens, ascending: &[], certain: false }
}
