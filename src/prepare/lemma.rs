//! Lemmas: which of their metavariables are enumerated, and which the premises solve for.

use crate::analysis::{Modes, positive_use};
use crate::bindings::Frame;
use crate::budget::Cuts;
use crate::compile::Compiler;
use crate::enumerate::Space;
use crate::explain::Lines;
use crate::program::Goal;
use crate::solve::{Flow, NEXT, Refutation, STOP, Solver};
use crate::spec::{Arith, Combination, MetaId, MetaKind, Pattern, Premise, Rule, Spec, Visit};
use crate::term::{Name, SlotInfo, Term, Terms};

pub struct Lemma<'s> {
    pub rule: &'s Rule,
    /// The inputs of the premises, and the premises.
    pub space: Space,
    /// The roots of `space`, as the lemma writes them.
    pub inputs: Vec<Pattern>,
    conclusion: Vec<Goal>,
    /// The metavariables that the conclusion shares with the premises.
    universal: Vec<MetaId>,
    /// Whether it names a constant that only an `example` gives a meaning.
    pub about_examples: bool,
}

/// Collects the patterns to enumerate, premise by premise.
struct Inputs<'a> {
    spec: &'a Spec,
    rule: &'a Rule,
    known: Vec<MetaId>,
    roots: Vec<(Pattern, SlotInfo)>,
}

impl<'s> Lemma<'s> {
    pub fn new(compiler: &mut Compiler<'s>, rule: &'s Rule, mentioned: &[Name]) -> Self {
        let spec = compiler.spec;
        let is_given = |id: &MetaId| rule.scope[*id].is_given();
        let known = (0..rule.scope.metas.len()).map(MetaId::new).filter(is_given).collect();
        let mut inputs = Inputs { spec, rule, known, roots: Vec::new() };
        rule.premises.iter().for_each(|line| inputs.premise(&compiler.modes, &line.premise));
        let mut about_examples = false;
        for line in rule.lines() {
            line.premise.visit(&mut |pattern| {
                if let Pattern::Name(sort, spelling) = pattern {
                    about_examples |= !mentioned.contains(&compiler.store.spelled(*sort, spelling));
                }
            });
        }
        let (mut lowering, mut goals, mut conclusion) =
            (compiler.rule_lowering(rule), Vec::new(), Vec::new());
        let roots =
            inputs.roots.iter().map(|(it, slot)| (lowering.slot(slot.sort, it, &mut goals), *slot));
        let roots = roots.collect();
        lowering.lines(&rule.premises, &mut goals);
        lowering.on_line(1, &rule.conclusion.premise, &mut conclusion);
        let shared = rule.conclusion.premise.metas();
        let universal = rule.premises.iter().flat_map(|line| line.premise.metas());
        let universal =
            itertools::Itertools::unique(universal.filter(|id| shared.contains(id))).collect();
        Lemma {
            rule,
            space: Space { roots, block: lowering.finish(goals), meets_private_names: true },
            inputs: inputs.roots.into_iter().map(|root| root.0).collect(),
            conclusion,
            universal,
            about_examples,
        }
    }

    /// Whether the premises have a solution with these inputs, and one that breaks the conclusion.
    pub fn test<'p>(
        &'p self,
        solver: &mut Solver<'p>,
        inputs: &[Term],
    ) -> (bool, Option<Refutation>) {
        let (mut applies, mut refutation, mut refuting) = (false, None, Cuts::NONE);
        let context = solver.store.tuple(inputs);
        let mut test = |solver: &mut Solver<'p>, frame: Frame, universal: &[Term]| {
            applies = true;
            let concludes = |solver: &mut Solver<'p>| {
                solver.ask(context, |it| it.seek(&self.conclusion, frame))
            };
            let (found, cuts) =
                solver.watching(|solver| solver.refute_for_all(universal, concludes));
            (refutation, refuting) = (found, refuting | cuts);
            if refutation.is_some() { STOP } else { NEXT }
        };
        let (_, listed) = solver.watching(|solver| self.each_solution(solver, inputs, &mut test));
        solver.budget.cut(refuting | listed.unlisted());
        (applies, refutation)
    }

    /// Calls `then` at each solution of the premises, with the cells that a refutation gives values.
    pub fn each_solution<'p>(
        &'p self,
        solver: &mut Solver<'p>,
        inputs: &[Term],
        then: &mut dyn FnMut(&mut Solver<'p>, Frame, &[Term]) -> Flow,
    ) -> Flow {
        let context = solver.store.tuple(inputs);
        solver.ask(context, |solver| {
            let Some(frame) = self.space.enter(solver, inputs) else { return NEXT };
            solver.run(&self.space.block.goals, frame, &mut |solver| {
                let universal = self.universal(solver, frame);
                solver.discharge(&universal, &mut |solver| {
                    let universal = self.universal(solver, frame);
                    then(solver, frame, &universal)
                })
            })
        })
    }

    fn universal(&self, solver: &Solver, frame: Frame) -> Terms {
        solver.bindings.cells_in_use(self.universal.iter().map(|id| frame.variable(id.0)))
    }

    pub fn premise_lines(&self) -> Lines<'_> {
        Lines {
            scope: &self.rule.scope,
            lines: &self.rule.premises,
            goals: &self.space.block.goals,
        }
    }

    pub fn conclusion_lines(&self) -> Lines<'_> {
        Lines {
            scope: &self.rule.scope,
            lines: std::slice::from_ref(&self.rule.conclusion),
            goals: &self.conclusion,
        }
    }
}

impl Inputs<'_> {
    fn premise(&mut self, modes: &Modes, premise: &Premise) {
        let is_known = |pattern: &Pattern| pattern.metas().iter().all(|id| self.known.contains(id));
        match (premise, positive_use(premise)) {
            (Premise::Judgment(id, arguments), _) => {
                for at in modes.given_slots(self.spec, *id) {
                    self.pattern(
                        &arguments[at],
                        SlotInfo::new(self.spec, &self.spec[*id].form.slots[at]),
                    );
                }
            }
            (Premise::ForEach { key, among, body } | Premise::Exists { key, among, body }, _) => {
                self.metas(among.metas());
                let known = self.known.len();
                self.known.push(*key);
                self.premise(modes, body);
                self.known.remove(known);
                return;
            }
            (Premise::And(left, right), _) => {
                [left, right].into_iter().for_each(|it| self.premise(modes, it))
            }
            (Premise::Or(..), _) => {
                let bound: Vec<MetaId> = premise.nested().filter_map(Premise::bound).collect();
                let negated: Vec<&Premise> =
                    premise.nested().filter(|it| matches!(it, Premise::Not(_))).collect();
                let is_local = |id: MetaId| {
                    let all: usize = self.rule.lines().map(|it| it.premise.occurrences(id)).sum();
                    bound.contains(&id) || negated.iter().any(|it| it.occurrences(id) == all)
                };
                let own = premise.metas().into_iter().filter(|&id| !is_local(id)).collect();
                return self.metas(own);
            }
            (_, Some((id, arguments))) => {
                for at in modes.given_slots(self.spec, id) {
                    self.metas(arguments[at].metas());
                }
            }
            (Premise::Equal(left, right), _) if is_one_way(left) || is_one_way(right) => {
                [left, right]
                    .into_iter()
                    .filter(|it| is_one_way(it))
                    .for_each(|it| self.metas(it.metas()));
            }
            (Premise::Equal(left, right), _) if is_known(left) || is_known(right) => {}
            (Premise::Equal(left, _), _) => self.metas(left.metas()),
            (Premise::Not(inner), _) => {
                let others = self.rule.lines().map(|it| &it.premise);
                let outside: Vec<MetaId> =
                    others.filter(|&it| it != premise).flat_map(Visit::metas).collect();
                return self
                    .metas(inner.metas().into_iter().filter(|id| outside.contains(id)).collect());
            }
            (Premise::InRange { .. } | Premise::ForRange { .. }, _) => {}
            _ => self.metas(premise.metas()),
        }
        self.known.extend(premise.metas());
    }

    fn pattern(&mut self, pattern: &Pattern, slot: SlotInfo) {
        let metas = pattern.metas();
        let has_range = |items: &[crate::spec::Item<Pattern>]| {
            items.iter().any(|it| matches!(it, crate::spec::Item::Range { .. }))
        };
        match pattern {
            _ if metas.iter().all(|id| self.known.contains(id)) => {}
            Pattern::Node(id, children) if self.spec[*id].bindings.is_empty() => {
                for (child, slot) in children.iter().zip(&self.spec[*id].form.slots) {
                    self.pattern(child, SlotInfo::new(self.spec, slot));
                }
            }
            // The receiver of `e_0.m(e_1, ..., e_n)`: the rest of its family is still to come.
            Pattern::Element(id, Arith::Constant(_)) => {
                let sort = self.rule.scope[*id].kind.sort().unwrap_or(slot.sort);
                self.roots.push((pattern.clone(), SlotInfo::of(self.spec, sort, false)));
            }
            Pattern::List(items) if !has_range(items) => {
                items.iter().for_each(|item| {
                    self.pattern(item.element(), SlotInfo { list: false, ..slot })
                });
            }
            Pattern::Node(..) | Pattern::List(_) | Pattern::Map(..) | Pattern::Set(_)
                if !pattern.is_computed() =>
            {
                self.roots.push((pattern.clone(), slot));
                self.known.extend(metas);
            }
            _ => self.metas(metas),
        }
    }

    fn metas(&mut self, metas: Vec<MetaId>) {
        for id in metas {
            if let MetaKind::Single(sort) = self.rule.scope[id].kind
                && !self.known.contains(&id)
            {
                self.roots.push((Pattern::Meta(id), SlotInfo::of(self.spec, sort, false)));
                self.known.push(id);
            }
        }
    }
}

/// Whether its metavariables could only be guessed from its value.
fn is_one_way(pattern: &Pattern) -> bool {
    pattern.contains_pattern(|it| match it {
        Pattern::Combine(combination, ..) => {
            !matches!(combination, Combination::Disjoint | Combination::Override)
        }
        _ => matches!(it, Pattern::Call(..) | Pattern::Domain(_) | Pattern::FreeNames(..)),
    })
}
