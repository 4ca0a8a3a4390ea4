//! Derivability: apply every rule to every goal until nothing new follows.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::rc::Rc;

use bscheck::spec::{
    Arith, Comparison, Formula, JudgmentId, Line, MetaId, Operator, Pattern, Premise, SortId, Spec,
    Visit,
};
use itertools::Itertools;

use super::matching::{Assignment, computes};
use super::term::Term;
use super::universe::Universe;

const DEEPEST: u32 = 40;
const MOST_STEPS: u64 = 200_000;

/// A judgment with some of its slots filled.
type Goal = (JudgmentId, Vec<Option<Term>>);
type Answers = BTreeSet<Vec<Term>>;

pub struct Prover<'a> {
    spec: &'a Spec,
    universe: Universe<'a>,
    guess_size: &'a dyn Fn(SortId) -> u32,
    guesses: HashMap<(SortId, u32), Rc<[Term]>>,
    answers: HashMap<Goal, Answers>,
    finished: HashSet<Goal>,
    round: Round,
    depth: u32,
    steps: u64,
}

#[derive(Default)]
struct Round {
    visited: HashSet<Goal>,
    reused: bool,
    grew: bool,
}

impl<'a> Prover<'a> {
    pub fn new(universe: Universe<'a>, guess_size: &'a dyn Fn(SortId) -> u32) -> Self {
        Prover {
            spec: universe.spec,
            universe,
            guess_size,
            guesses: HashMap::new(),
            answers: HashMap::new(),
            finished: HashSet::new(),
            round: Round::default(),
            depth: 0,
            steps: 0,
        }
    }

    /// Once it has, its answers mean nothing.
    pub fn gave_up(&self) -> bool {
        self.steps > MOST_STEPS
    }

    /// Repeats `work` until the answers that it used are complete.
    pub fn saturate<T>(&mut self, work: impl Fn(&mut Self) -> T) -> T {
        let mut outer = std::mem::take(&mut self.round);
        loop {
            let result = work(self);
            let round = std::mem::take(&mut self.round);
            outer.grew |= round.grew;
            if !(round.grew && round.reused) {
                self.finished.extend(round.visited);
                self.round = outer;
                return result;
            }
        }
    }

    pub fn derive(&mut self, goal: &Goal) -> Answers {
        if self.depth > DEEPEST {
            self.steps += MOST_STEPS;
        }
        if !self.gave_up() && !self.finished.contains(goal) {
            if self.round.visited.insert(goal.clone()) {
                self.depth += 1;
                let found = self.apply_rules(goal);
                self.depth -= 1;
                let known = self.answers.entry(goal.clone()).or_default();
                self.round.grew |= !found.is_subset(known);
                known.extend(found);
            } else {
                self.round.reused = true;
            }
        }
        self.answers.get(goal).cloned().unwrap_or_default()
    }

    fn apply_rules(&mut self, (judgment, slots): &Goal) -> Answers {
        let mut found = Answers::new();
        for rule in &self.spec.rules {
            let Some((_, head)) = rule.head().filter(|head| head.0 == *judgment) else { continue };
            let known = head.iter().zip(slots).filter_map(|(it, slot)| Some((it, slot.as_ref()?)));
            let mut start = Assignment::new(self.spec, &rule.scope);
            slots.iter().flatten().for_each(|slot| start.meet(slot));
            let Some(start) = start.matching(known.filter(|(it, _)| !computes(it))) else {
                continue;
            };
            for assignment in self.lines(&rule.premises, &head.metas(), start) {
                found.extend(self.instances(head, &assignment));
            }
        }
        found.retain(|all| all.iter().zip(slots).all(|(it, slot)| slot.iter().all(|s| s == it)));
        found
    }

    /// Every way to meet the lines. `outside` has the metavariables that occur elsewhere.
    pub fn lines(
        &mut self,
        lines: &[Line],
        outside: &[MetaId],
        start: Assignment<'a>,
    ) -> Vec<Assignment<'a>> {
        (0..lines.len()).fold(vec![start], |so_far, at| {
            so_far.iter().flat_map(|it| self.line(lines, at, outside, it)).collect()
        })
    }

    pub fn line(
        &mut self,
        lines: &[Line],
        at: usize,
        outside: &[MetaId],
        start: &Assignment<'a>,
    ) -> Vec<Assignment<'a>> {
        let Premise::Not(negated) = &lines[at].premise else {
            return self.premise(&lines[at].premise, start);
        };
        let others = lines[..at].iter().chain(&lines[at + 1..]);
        let elsewhere =
            others.flat_map(|it| it.premise.metas()).chain(outside.to_vec()).collect_vec();
        let shared = negated.metas().into_iter().filter(|id| elsewhere.contains(id)).collect_vec();
        let mut all = self.guess(&shared, start);
        all.retain(|it| self.saturate(|prover| prover.premise(negated, it)).is_empty());
        all
    }

    fn premise(&mut self, premise: &Premise, start: &Assignment<'a>) -> Vec<Assignment<'a>> {
        self.steps += 1;
        match premise {
            _ if self.gave_up() => Vec::new(),
            Premise::Judgment(judgment, arguments) => self.call(*judgment, arguments, start),
            Premise::Equal(left, right) => {
                let builds_right = !computes(left) && start.build(left).is_none();
                let (built, matched) = if builds_right { (right, left) } else { (left, right) };
                let mut needed = built.metas();
                needed.extend(matched.metas().into_iter().filter(|_| computes(matched)));
                let all = self.guess(&needed, start).into_iter();
                all.filter_map(|it| it.matching([(matched, &it.build(built)?)])).collect()
            }
            Premise::ForDomain { key, map, body } => {
                let shared = premise.metas().into_iter().filter(|id| id != key).collect_vec();
                let mut all = self.guess(&shared, start);
                all.retain(|values| {
                    values.build(map).unwrap().entries().keys().all(|each| {
                        let mut values = values.clone();
                        values.values[key.index()] = Some(each.clone());
                        !self.premise(body, &values).is_empty()
                    })
                });
                all
            }
            Premise::Where(formula) => self.arithmetic(formula, start),
            _ => {
                let mut all = self.guess(&premise.metas(), start);
                all.retain(|it| self.passes(premise, it) == Some(true));
                all
            }
        }
    }

    fn passes(&self, test: &Premise, values: &Assignment) -> Option<bool> {
        let belongs =
            |it, sort| Some(super::universe::belongs(self.spec, &values.build(it)?, sort));
        let has = |map, key| Some(values.build(map)?.entries().contains_key(&values.build(key)?));
        Some(match test {
            Premise::NotEqual(left, right) => values.build(left)? != values.build(right)?,
            Premise::Is(term, sort) => belongs(term, *sort)?,
            Premise::IsNot(term, sort) => !belongs(term, *sort)?,
            Premise::SameDomain(left, right) => {
                values.build(left)?.entries().keys().eq(values.build(right)?.entries().keys())
            }
            Premise::InDomain { key, map } => has(map, key)?,
            Premise::NotInDomain { key, map } => !has(map, key)?,
            _ => panic!("{test:?} is outside the fragment"),
        })
    }

    fn call(
        &mut self,
        judgment: JudgmentId,
        arguments: &[Pattern],
        start: &Assignment<'a>,
    ) -> Vec<Assignment<'a>> {
        let results = &self.spec[judgment].result_slots;
        let is_needed = |slot: usize| {
            computes(&arguments[slot]) || !results.is_empty() && !results.contains(&slot)
        };
        let needed = (0..arguments.len()).filter(|&slot| is_needed(slot));
        let needed = needed.flat_map(|slot| arguments[slot].metas()).collect_vec();
        let mut found = Vec::new();
        for values in self.guess(&needed, start) {
            let slots = arguments.iter().map(|argument| values.build(argument)).collect_vec();
            if (0..slots.len()).any(|slot| slots[slot].is_none() && is_needed(slot)) {
                continue;
            }
            for answer in self.derive(&(judgment, slots)) {
                self.steps += 1;
                found.extend(values.matching(arguments.iter().zip(&answer)));
            }
        }
        found
    }

    /// An unknown is tried at the universe's numerals, and at what one operation makes of those
    /// in the formula.
    fn arithmetic(&mut self, formula: &Formula, start: &Assignment<'a>) -> Vec<Assignment<'a>> {
        let Some(unknown) = formula.metas().into_iter().rfind(|&id| start.lacks(id)) else {
            return Vec::from_iter((holds(formula, start) == Some(true)).then(|| start.clone()));
        };
        let known = formula.metas().into_iter().filter_map(|id| value(&Arith::meta(id), start));
        let known = known.chain([0, 1]).collect_vec();
        let mut tried = BTreeSet::from_iter(self.universe.numerals.iter().copied());
        for (&a, &b) in known.iter().cartesian_product(&known) {
            let results = [a.checked_add(b), a.checked_sub(b), a.checked_mul(b), a.checked_div(b)];
            tried.extend(results.into_iter().flatten());
        }
        self.steps += tried.len() as u64 / 8;
        let all = tried.into_iter().filter_map(|it| start.with(unknown, &Term::Numeral(it)));
        all.flat_map(|it| self.arithmetic(formula, &it)).collect()
    }

    /// Every value of the patterns, whatever their remaining metavariables are.
    pub fn instances(&mut self, patterns: &[Pattern], start: &Assignment<'a>) -> Vec<Vec<Term>> {
        self.guess(&patterns.metas(), start)
            .iter()
            .filter_map(|it| it.build_all(patterns))
            .collect()
    }

    pub fn guess(&mut self, metas: &[MetaId], start: &Assignment<'a>) -> Vec<Assignment<'a>> {
        let Some(&id) = metas.iter().find(|&&id| start.lacks(id)) else {
            return vec![start.clone()];
        };
        let (sort, names) = (start.scope[id].kind.sort().unwrap(), start.unused_name + 1);
        let terms = self.guesses.entry((sort, names)).or_insert_with(|| {
            let universe = Universe { names, ..self.universe };
            (0..=(self.guess_size)(sort)).flat_map(|size| universe.terms(sort, size, 0)).collect()
        });
        let terms = terms.clone();
        self.steps += terms.len() as u64;
        if self.gave_up() {
            return Vec::new();
        }
        let all = terms.iter().filter_map(|term| start.with(id, term));
        all.flat_map(|it| self.guess(metas, &it)).collect()
    }
}

/// `None` where it divides by zero.
fn holds(formula: &Formula, values: &Assignment) -> Option<bool> {
    Some(match formula {
        Formula::And(left, right) => holds(left, values)? & holds(right, values)?,
        Formula::Or(left, right) => holds(left, values)? | holds(right, values)?,
        Formula::Not(inner) => !holds(inner, values)?,
        Formula::Compare(comparison, left, right) => {
            let (left, right) = (value(left, values)?, value(right, values)?);
            match comparison {
                Comparison::Equal => left == right,
                Comparison::NotEqual => left != right,
                Comparison::Less => left < right,
                Comparison::AtMost => left <= right,
                Comparison::Greater => left > right,
                Comparison::AtLeast => left >= right,
            }
        }
    })
}

fn value(arith: &Arith, values: &Assignment) -> Option<i128> {
    match arith {
        Arith::Constant(constant) => constant.try_into().ok(),
        Arith::Term(pattern) => match values.build(pattern)? {
            Term::Numeral(numeral) => Some(numeral),
            other => panic!("{other:?} is no numeral"),
        },
        Arith::Binary(operator, left, right) => {
            let (left, right) = (value(left, values)?, value(right, values)?);
            match operator {
                Operator::Add => Some(left + right),
                Operator::Subtract => Some(left - right),
                Operator::Multiply => Some(left * right),
                Operator::Divide => left.checked_div_euclid(right),
                Operator::Modulo => left.checked_rem_euclid(right),
                Operator::Min => Some(left.min(right)),
                Operator::Max => Some(left.max(right)),
            }
        }
    }
}
