//! The ways in which each kind of premise can be met.

use std::rc::Rc;

use bscheck::spec::{Arith, Comparison, Formula, Item, Pattern, Premise, Visit};
use itertools::Itertools;

use super::assignment::{Assignment, Counters, Lack};
use super::block::meta;
use super::proof::Prover;
use super::search::{Instance, Task, Ways, only_if};
use super::term::Term;

impl<'a> Prover<'a> {
    pub fn meets(
        &mut self,
        instance: &Instance<'a>,
        premise: &'a Premise,
        at: &Counters,
    ) -> Ways<'a> {
        let (world, values) = (self.world, &instance.values);
        let build = |pattern| values.build(pattern, at);
        let matching = |pattern, term| vec![Task::Match(pattern, term, at.clone())];
        match premise {
            Premise::Judgment(judgment, arguments) => {
                let mut slots = Vec::new();
                for (slot, argument) in arguments.iter().enumerate() {
                    slots.push(match build(argument) {
                        Ok(term) => Some(term),
                        Err(Lack::Nothing) => return only_if(false),
                        Err(lack) if self.is_given(*judgment, slot) => return Err(lack),
                        Err(_) => None,
                    });
                }
                let with_corules = instance.with_corules == Some(*judgment);
                let answers = self.ask(*judgment, &slots, with_corules, &values.names);
                let way = |answer: Vec<Term>| {
                    let open = arguments.iter().zip(&slots).filter(|it| it.1.is_none());
                    open.zip(answer)
                        .map(|((it, _), term)| Task::Match(it, term, at.clone()))
                        .collect()
                };
                Ok(answers.into_iter().map(way).collect())
            }
            Premise::Equal(left, right) => match (build(left), build(right)) {
                (Ok(term), _) => Ok(vec![matching(right, term)]),
                (_, Ok(term)) => Ok(vec![matching(left, term)]),
                (Err(Lack::Nothing), _) | (_, Err(Lack::Nothing)) => only_if(false),
                (Err(Lack::Wildcard), Err(lack)) => Err(lack),
                (_, Err(lack)) if right.is_computed() => Err(lack),
                (Err(lack), _) => Err(lack),
            },
            Premise::NotEqual(left, right) => only_if(!world.same(&build(left)?, &build(right)?)),
            Premise::Distinct(list) => {
                let list = build(list)?;
                let pairs = list.elements().iter().combinations(2);
                only_if(pairs.into_iter().all(|pair| !world.same(pair[0], pair[1])))
            }
            Premise::Is(term, sort) => only_if(world.belongs(&build(term)?, *sort)),
            Premise::IsNot(term, sort) => only_if(!world.belongs(&build(term)?, *sort)),
            Premise::InDomain { key, map } => {
                only_if(values.domain(map, at)?.contains(&build(key)?))
            }
            Premise::NotInDomain { key, map } => {
                only_if(!values.domain(map, at)?.contains(&build(key)?))
            }
            Premise::SameDomain(left, right) => {
                match ((left, values.domain(left, at)), (right, values.domain(right, at))) {
                    ((_, Ok(keys)), (Pattern::Meta(map), Err(_)))
                    | ((Pattern::Meta(map), Err(_)), (_, Ok(keys))) => {
                        Ok(vec![vec![Task::Outline(*map, keys)]])
                    }
                    ((_, left), (_, right)) => only_if(left? == right?),
                }
            }
            Premise::Subset(part, whole) => {
                let Term::Map(sort, entries) = build(whole)? else { unreachable!() };
                let parts = entries.iter().map(|(key, it)| (key.clone(), it.clone())).powerset();
                let way =
                    |it: Vec<_>| matching(part, Term::Map(sort, Rc::new(it.into_iter().collect())));
                Ok(parts.take_while(|_| world.spend(1)).map(way).collect())
            }
            // Any name will do here: the assignment keeps it apart from the rest.
            Premise::Fresh(name) => only_if(build(name).map(|_| true)?),
            Premise::InRange { index, from, to } => {
                let turns = values.turns(*index, from, to, at)?.into_iter();
                let way =
                    |mut turn: Counters| vec![Task::Set((*index, None), turn.pop().unwrap().1)];
                Ok(turns.map(way).collect())
            }
            Premise::ForRange { counter, from, to, body } => {
                let turns = values.turns(*counter, from, to, at)?.into_iter();
                Ok(vec![turns.map(|at| Task::Meet(body, at)).collect()])
            }
            Premise::ForDomain { key, map, body } => {
                let turn = |it| Task::Meet(body, [&at[..], &[(*key, it)]].concat());
                Ok(vec![values.domain(map, at)?.into_iter().map(turn).collect()])
            }
            Premise::Member { element, among } => {
                Ok(build(among)?.members().into_iter().map(|it| matching(element, it)).collect())
            }
            Premise::NotMember { element, among } => {
                only_if(!build(among)?.members().contains(&build(element)?))
            }
            Premise::Included(part, whole) => {
                let parts = build(whole)?.members().into_iter().powerset();
                Ok(parts
                    .take_while(|_| world.spend(1))
                    .map(|it| matching(part, Term::set(it)))
                    .collect())
            }
            Premise::ForEach { key, among, body } | Premise::Exists { key, among, body } => {
                let turn = |it| Task::Meet(body, [&at[..], &[(*key, it)]].concat());
                let turns = build(among)?.members().into_iter().map(turn);
                Ok(match premise {
                    Premise::ForEach { .. } => vec![turns.collect()],
                    _ => turns.map(|it| vec![it]).collect(),
                })
            }
            Premise::And(left, right) => {
                Ok(vec![[left, right].map(|it| Task::Meet(it, at.clone())).into()])
            }
            Premise::Or(left, right) => {
                Ok([left, right].map(|it| vec![Task::Meet(it, at.clone())]).into())
            }
            Premise::Not(negated) => {
                values.knows_what_is_shared(negated, at)?;
                let tasks = vec![Task::Meet(negated, at.clone())];
                only_if(!self.is_possible(Instance {
                    values: values.clone(),
                    tasks,
                    with_corules: None,
                }))
            }
            Premise::Where(formula) => match values.definition(formula, at) {
                Some(task) => Ok(vec![vec![task, Task::Meet(premise, at.clone())]]),
                None => only_if(values.holds(formula, at)?),
            },
        }
    }
}

impl<'a> Assignment<'a> {
    fn knows_what_is_shared(&self, negated: &Premise, at: &Counters) -> Result<(), Lack> {
        let mut known = Ok(());
        negated.visit(&mut |pattern| {
            let is_shared = |id| self.block.occurs_outside(id, negated);
            let is_shared_row = matches!(pattern, Pattern::List(_))
                && pattern
                    .metas()
                    .into_iter()
                    .all(|id| is_shared(id) || self.block.scope[id].kind.sort().is_none());
            if known.is_ok() && (is_shared_row || meta(pattern).is_some_and(is_shared)) {
                known = match self.build(pattern, at) {
                    // The counter of a range inside.
                    Err(Lack::Unknown((id, _))) if !is_shared(id) => Ok(()),
                    Err(Lack::Wildcard | Lack::Result(_)) => Ok(()),
                    built => built.map(drop),
                };
            }
        });
        known
    }

    /// What a conjunct such as `n = n1 + n2` says of an unknown.
    fn definition(&self, formula: &Formula, at: &Counters) -> Option<Task<'a>> {
        let defines = |unknown: &Arith, value: &Arith| {
            let Arith::Term(pattern) = unknown else { return None };
            let variable = self.variable(pattern, at).ok()?.filter(|it| self.get(it).is_err())?;
            Some(Task::Set(variable, Term::Numeral(self.number(value, at).ok()?)))
        };
        match formula {
            Formula::And(left, right) => self.definition(left, at).or(self.definition(right, at)),
            Formula::Compare(Comparison::Equal, left, right) => {
                defines(left, right).or(defines(right, left))
            }
            _ => None,
        }
    }

    /// Only a look-up, a call, or a map that repeats a key, can fail to.
    pub fn denotes(&self, pattern: &'a Pattern, at: &Counters) -> Ways<'a> {
        let parts = match pattern {
            Pattern::Lookup(..) | Pattern::Map(..) | Pattern::Call(..) | Pattern::Combine(..) => {
                return only_if(self.build(pattern, at).map(|_| true)?);
            }
            Pattern::Node(_, children) => children.iter().map(|it| (it, at.clone())).collect(),
            Pattern::List(items) if items.iter().map(Item::element).any(Visit::is_computed) => {
                self.expand(items, at)?
            }
            Pattern::Substitute(base, items) | Pattern::Update(base, items) => {
                let entries = self.expand(items, at)?.into_iter();
                entries.map(|(it, at)| (&it.value, at)).chain([(&**base, at.clone())]).collect()
            }
            _ => Vec::new(),
        };
        Ok(vec![parts.into_iter().map(|(part, at)| Task::Denote(part, at)).collect()])
    }
}
