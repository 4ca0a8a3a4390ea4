//! Completes an instance of a block: do whatever can be done, and guess when nothing can.

use std::collections::BTreeSet;

use bscheck::spec::{Arith, Formula, JudgmentId, MetaId, Pattern, Premise, SortKind, Visit};
use itertools::Itertools;

use super::assignment::{Assignment, Call, Counters, Lack, Variable};
use super::proof::Prover;
use super::term::Term;

#[derive(Clone)]
pub enum Task<'a> {
    Set(Variable, Term),
    /// Gives a call its result.
    Return(Call, Term),
    /// Gives a map its keys.
    Outline(MetaId, Vec<Term>),
    Match(&'a Pattern, Term, Counters),
    /// The pattern must have a value.
    Denote(&'a Pattern, Counters),
    Meet(&'a Premise, Counters),
}

/// The ways to do a task, each a list of further tasks; or why it cannot be done yet.
pub type Ways<'a> = Result<Vec<Vec<Task<'a>>>, Lack>;

pub fn only_if<'a>(condition: bool) -> Ways<'a> {
    Ok(Vec::from_iter(condition.then(Vec::new)))
}

#[derive(Clone)]
pub struct Instance<'a> {
    pub values: Assignment<'a>,
    pub tasks: Vec<Task<'a>>,
    /// The judgment whose corules count as rules.
    pub with_corules: Option<JudgmentId>,
}

impl Task<'_> {
    /// Tasks of a lower rank are done first.
    fn rank(&self) -> u8 {
        match self {
            Task::Meet(Premise::Not(_), _) => 2,
            Task::Meet(Premise::Judgment(..), _) => 1,
            _ => 0,
        }
    }
}

impl<'a> Instance<'a> {
    /// Does the task at `at` in this way.
    fn replace(mut self, at: usize, way: Vec<Task<'a>>) -> Option<Self> {
        self.tasks.remove(at);
        self.add(at, way)
    }

    fn add(mut self, mut at: usize, tasks: Vec<Task<'a>>) -> Option<Self> {
        for task in tasks {
            match task {
                Task::Set(variable, value) => self.values.set(variable, value).then_some(())?,
                Task::Return(call, result) => {
                    self.values.names.meet(&result);
                    self.values.results.push((call, result));
                }
                Task::Outline(map, keys) => self.values.set_domain(map, keys),
                _ => {
                    self.tasks.insert(at, task);
                    at += 1;
                }
            }
        }
        Some(self)
    }

    /// With these tasks first.
    pub fn and(self, tasks: impl IntoIterator<Item = Task<'a>>) -> Option<Self> {
        self.add(0, tasks.into_iter().collect())
    }
}

impl<'a> Prover<'a> {
    fn ways(&mut self, instance: &Instance<'a>, task: &Task<'a>) -> Ways<'a> {
        let ways = match task {
            Task::Match(pattern, term, at) => instance.values.matches(pattern, term, at),
            Task::Denote(pattern, at) => instance.values.denotes(pattern, at),
            Task::Meet(premise, at) => self.meets(instance, premise, at),
            Task::Set(..) | Task::Return(..) | Task::Outline(..) => {
                unreachable!("these are done at once")
            }
        };
        match ways {
            Err(Lack::Nothing) => only_if(false),
            Err(Lack::Result(call)) => Ok(self
                .returns(instance, call)
                .into_iter()
                .map(|it| vec![it, task.clone()])
                .collect()),
            ways => ways,
        }
    }

    fn returns(&mut self, instance: &Instance<'a>, call: Call) -> Vec<Task<'a>> {
        let slots = call.1.iter().cloned().map(Some).chain([None]).collect_vec();
        let results = self.ask(call.0, &slots, false, &instance.values.names).into_iter().flatten();
        results.map(|result| Task::Return(call.clone(), result)).collect()
    }

    /// Does all that needs no guess. An instance with tasks left comes with what one of them lacks.
    pub fn advance(&mut self, start: Instance<'a>) -> Vec<(Instance<'a>, Option<(usize, Lack)>)> {
        let (mut open, mut stuck) = (vec![start], Vec::new());
        'instances: while let Some(instance) = open.pop().filter(|_| self.world.spend(1)) {
            let mut lacks = [None, None, None];
            for rank in 0..3 {
                for (at, task) in instance.tasks.iter().enumerate().filter(|it| it.1.rank() == rank)
                {
                    match self.ways(&instance, task) {
                        Ok(ways) => {
                            let copies = itertools::repeat_n(instance, ways.len());
                            open.extend(
                                copies.zip(ways).filter_map(|(it, way)| it.replace(at, way)),
                            );
                            continue 'instances;
                        }
                        Err(lack) => drop(lacks[rank as usize].get_or_insert((at, lack))),
                    }
                }
            }
            // What a judgment waits for comes first, since its answers may settle the rest.
            let [test, judgment, negation] = lacks;
            stuck.push((instance, judgment.or(test).or(negation)));
        }
        stuck
    }

    /// The complete instances, each with what `wanted` denotes in it. Unless `all`, one for each value.
    pub fn complete(
        &mut self,
        start: Instance<'a>,
        (wanted, at): (&[&Pattern], &Counters),
        all: bool,
    ) -> Vec<(Vec<Term>, Instance<'a>)> {
        let (mut open, mut found, mut seen) = (vec![start], Vec::new(), BTreeSet::new());
        let build = |it: &Instance| it.values.build_all(wanted.iter().copied(), at);
        while let Some(instance) = open.pop() {
            if !all && !seen.is_empty() && build(&instance).is_ok_and(|it| seen.contains(&it)) {
                continue;
            }
            for (instance, waiting) in self.advance(instance) {
                match (waiting, build(&instance)) {
                    (_, Err(Lack::Nothing)) => {}
                    (_, Ok(values)) if !all && seen.contains(&values) => {}
                    (Some((at, lack)), _) => {
                        open.extend(self.guess(&instance, lack, Some(&instance.tasks[at])));
                    }
                    (None, Err(lack)) => open.extend(self.guess(&instance, lack, None)),
                    (None, Ok(values)) => {
                        seen.insert(values.clone());
                        found.push((values, instance));
                    }
                }
            }
        }
        found
    }

    pub fn values(&mut self, start: Instance<'a>, wanted: &[&Pattern]) -> BTreeSet<Vec<Term>> {
        self.complete(start, (wanted, &Vec::new()), false).into_iter().map(|it| it.0).collect()
    }

    pub fn is_possible(&mut self, start: Instance<'a>) -> bool {
        !self.values(start, &[]).is_empty()
    }

    /// Tries each small value for what is lacking, which `task` waits for.
    pub fn guess(
        &mut self,
        instance: &Instance<'a>,
        lack: Lack,
        task: Option<&Task<'a>>,
    ) -> Vec<Instance<'a>> {
        let (world, values) = (self.world, &instance.values);
        let variable = match lack {
            Lack::Unknown(variable) => variable,
            Lack::Result(call) => {
                let results = self.returns(instance, call).into_iter();
                return results.filter_map(|it| instance.clone().and([it])).collect();
            }
            Lack::Nothing => return Vec::new(),
            Lack::Wildcard => {
                world.give_up();
                return Vec::new();
            }
        };
        let sort = values.sort(&variable);
        let candidates = match sort.map(|sort| (sort, &world.spec[sort].kind)) {
            None | Some((_, SortKind::Nat | SortKind::Int)) => {
                world.approximate();
                self.numerals_for(values, task).into_iter().map(Term::Numeral).collect()
            }
            Some((sort, _)) => self.small_terms(sort, &values.names),
        };
        if !world.spend(candidates.len()) {
            return Vec::new();
        }
        let set = |term: &Term| instance.clone().and([Task::Set(variable.clone(), term.clone())]);
        candidates.iter().rev().filter_map(set).collect()
    }

    /// The universe's numerals, and for a `where` what one operation makes of those in it.
    fn numerals_for(&self, values: &Assignment, task: Option<&Task>) -> BTreeSet<i128> {
        let mut all = BTreeSet::from_iter(self.world.universe.numerals.iter().copied());
        let Some(Task::Meet(Premise::Where(formula), at)) = task else { return all };
        let mut known = [vec![0, 1], constants(formula)].concat();
        formula.visit(&mut |pattern| {
            if let Ok(Term::Numeral(value)) = values.build(pattern, at) {
                known.push(value);
            }
        });
        for (&a, &b) in known.iter().cartesian_product(&known) {
            let results = [a.checked_add(b), a.checked_sub(b), a.checked_mul(b), a.checked_div(b)];
            all.extend(results.into_iter().flatten());
        }
        all
    }
}

fn constants(formula: &Formula) -> Vec<i128> {
    fn of(arith: &Arith) -> Vec<i128> {
        match arith {
            Arith::Constant(constant) => Vec::from_iter(constant.try_into().ok()),
            Arith::Term(_) | Arith::Pair(..) => Vec::new(),
            Arith::Binary(_, left, right) => [of(left), of(right)].concat(),
        }
    }
    match formula {
        Formula::Compare(_, left, right) => [of(left), of(right)].concat(),
        Formula::And(left, right) | Formula::Or(left, right) => {
            [constants(left), constants(right)].concat()
        }
        Formula::Not(inner) => constants(inner),
    }
}
