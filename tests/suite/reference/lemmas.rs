//! Lemmas: for all small inputs, each solution of the premises meets the conclusion.

use bscheck::spec::{Condition, MetaId, MetaKind, Pattern, Premise, Rule, Spec, Visit};
use itertools::Itertools;

use super::Outcome;
use super::block::{Block, given_slots};
use super::proof::Prover;
use super::search::Task;
use super::universe::{Hole, hole};

pub struct Lemma<'a> {
    rule: &'a Rule,
    block: Block<'a>,
    /// What is enumerated: the given slots of its judgments, and what no premise could solve for.
    inputs: Vec<(Pattern, Hole)>,
    known: Vec<MetaId>,
}

impl<'a> Lemma<'a> {
    pub fn new(spec: &Spec, rule: &'a Rule, literal: bool) -> Self {
        let premises = rule.premises.iter().map(|line| &line.premise).collect_vec();
        let outside = rule.conclusion.premise.metas();
        let block = Block::new(spec, &rule.scope, premises.clone(), &[], outside, literal);
        let all = (0..rule.scope.metas.len()).map(MetaId::new);
        let known = all.filter(|&id| rule.scope[id].is_given()).collect();
        let mut lemma = Lemma { rule, block, inputs: Vec::new(), known };
        for premise in premises {
            let is_known = |side: &Pattern| side.metas().iter().all(|id| lemma.known.contains(id));
            let mut metas = premise.metas();
            match premise {
                Premise::Judgment(id, arguments) => {
                    for at in given_slots(spec, *id) {
                        lemma.add_input(spec, &arguments[at], hole(&spec[*id].form.slots[at]));
                    }
                }
                Premise::Equal(left, right) if is_known(left) || is_known(right) => {}
                Premise::Equal(left, _) => lemma.add_metas(left.metas()),
                Premise::Not(_) => {
                    metas.retain(|&id| lemma.block.occurs_outside(id, premise));
                    lemma.add_metas(metas.clone());
                }
                Premise::InRange { .. } | Premise::ForRange { .. } => {}
                _ => lemma.add_metas(metas.clone()),
            }
            lemma.known.extend(metas);
        }
        lemma
    }

    /// A production that is written out adds nothing to the size, unless it binds.
    fn add_input(&mut self, spec: &Spec, pattern: &Pattern, place: Hole) {
        match pattern {
            _ if pattern.metas().iter().all(|id| self.known.contains(id)) => {}
            Pattern::Node(id, children) if spec[*id].bindings.is_empty() => {
                for (child, slot) in children.iter().zip(&spec[*id].form.slots) {
                    self.add_input(spec, child, hole(slot));
                }
            }
            Pattern::Node(..) | Pattern::List(_) | Pattern::Map(..) if !pattern.is_computed() => {
                self.inputs.push((pattern.clone(), place));
                self.known.extend(pattern.metas());
            }
            _ => self.add_metas(pattern.metas()),
        }
    }

    fn add_metas(&mut self, metas: Vec<MetaId>) {
        for id in metas {
            if let MetaKind::Single(sort) = self.rule.scope[id].kind
                && !self.known.contains(&id)
            {
                self.inputs.push((Pattern::Meta(id), (sort, false)));
                self.known.push(id);
            }
        }
    }

    pub fn check(&'a self, prover: &mut Prover<'a>, size: u32, outcome: &mut Outcome) {
        let (conclusion, holes) =
            (&self.rule.conclusion.premise, self.inputs.iter().map(|it| it.1));
        let is_universal = |id: &MetaId| {
            matches!(self.rule.scope[*id].kind, MetaKind::Single(_)) && self.known.contains(id)
        };
        let universal = conclusion.metas().into_iter().filter(is_universal).map(Pattern::Meta);
        let (universal, holes) = (universal.collect_vec(), holes.collect_vec());
        for size in 0..=size {
            for values in prover.world.inputs(&holes, size, &prover.fixed) {
                let start = prover.start(&self.block, prover.fixed.with(&values));
                let inputs = self.inputs.iter().zip(values);
                let start =
                    start.and(inputs.map(|(it, value)| Task::Match(&it.0, value, Vec::new())));
                let wanted = (&universal.iter().collect_vec()[..], &Vec::new());
                for (_, solution) in prover.complete(start.unwrap(), wanted, true) {
                    outcome.applicable_lemmas.insert(self.rule.name.clone());
                    if !prover
                        .is_possible(solution.and([Task::Meet(conclusion, Vec::new())]).unwrap())
                    {
                        return outcome
                            .fails((Condition::Lemma, Some(self.rule.name.clone()), None), size);
                    }
                }
            }
        }
    }
}
