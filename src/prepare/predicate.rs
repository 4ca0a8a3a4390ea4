//! The indexed predicate: which configurations and results have which indexes.

use crate::bindings::Frame;
use crate::budget::{Cuts, Truth};
use crate::compile::{Compiler, Lowering, call_of};
use crate::enumerate::Space;
use crate::explain::Lines;
use crate::program::RelationId;
use crate::shortcuts::preorder::closed_index;
use crate::shortcuts::{Shortcut, has_separable_environment, is_symmetric, strongest_lines};
use crate::solve::{Flow, Least, NEXT, Refutation, STOP, Solver, Then};
use crate::spec::{Line, MetaId, Pattern, Soundness, Visit};
use crate::stage::Judged;
use crate::term::{Flags, SlotInfo, Term, Terms};

pub struct Predicate<'s> {
    pub soundness: &'s Soundness,
    pub configurations: Space,
    /// The same with only those indexes that imply the rest, if there are such.
    strongest: Option<Space>,
    /// With fewer still, for a partial parameter, under which each further index takes further facts.
    principal: Option<Space>,
    /// Its roots are the slots of the result, and then those of the configuration that are `recalled`.
    results: Space,
    /// The positions in a configuration of the slots that the `result` lines mention.
    recalled: Vec<usize>,
    index: Vec<Term>,
    /// An index that results keep along a preorder, so that its least values stand for all.
    least: Option<Least>,

    /// Whether results have their indexes by the very premises that configurations do.
    pub symmetric: bool,
    /// Whether configurations start with an environment whose unused entries cannot matter.
    pub separable: bool,
}

/// Whether a result has every index of a configuration.
#[derive(Debug, Clone, Copy)]
pub enum Preservation {
    Holds,
    /// With an index that it lacks.
    Fails(Refutation),
}

impl<'s> Predicate<'s> {
    pub fn new(compiler: &mut Compiler<'s>, soundness: &'s Soundness) -> Self {
        let spec = compiler.spec;
        let judgment = &spec[spec.evaluation().unwrap_or_default()];
        let (inputs, outputs) = (judgment.configuration_slots(), &judgment.result_slots);
        let metas = |at: &usize| soundness.slots[*at].metas();
        let own: Vec<MetaId> = outputs.iter().flat_map(metas).collect();
        let is_recalled = |id: &MetaId| {
            !own.contains(id) && soundness.result.iter().any(|it| it.premise.occurrences(*id) > 0)
        };
        let recalled: Vec<usize> =
            (0..inputs.len()).filter(|&at| metas(&inputs[at]).iter().any(is_recalled)).collect();
        let result_slots = outputs.iter().copied().chain(recalled.iter().map(|&at| inputs[at]));
        let sides = [
            (&soundness.configuration, inputs.clone()),
            (&soundness.result, result_slots.collect()),
        ];
        let takes = |shortcut| compiler.settings.takes(shortcut);
        let symmetric =
            takes(Shortcut::Values) && recalled.is_empty() && is_symmetric(spec, soundness);
        let strongest = strongest_lines(soundness).filter(|_| takes(Shortcut::LargestIndex));
        let mut lines = strongest.clone().unwrap_or_else(|| soundness.configuration.clone());
        let redirect = compiler.principal_index(soundness, &mut lines);
        let separable =
            recalled.is_empty() && has_separable_environment(compiler.analysed(), soundness);
        let mut compile = |(lines, slots): (&Vec<Line>, Vec<usize>)| {
            let mut lowering =
                compiler.lowering(&soundness.scope, lines.iter().map(|it| &it.premise).collect());
            let ports = slots.iter().flat_map(|&at| soundness.slots[at].metas());
            lowering.share(ports.chain(soundness.index.iter().copied()).map(|id| id.0));
            let mut goals = Vec::new();
            let roots = slots.into_iter().map(|at| {
                let slot = &judgment.form.slots[at];
                (
                    lowering.slot(slot.sort, &soundness.slots[at], &mut goals),
                    SlotInfo::new(spec, slot),
                )
            });
            let roots = roots.collect();
            lowering.lines(lines, &mut goals);
            Space { roots, block: lowering.finish(goals), meets_private_names: !separable }
        };
        let [configurations, results] = sides.map(&mut compile);
        let strongest = strongest.map(|it| compile((&it, judgment.configuration_slots())));
        let principal = redirect.and_then(|(position, relation)| {
            let mut space = compile((&lines, judgment.configuration_slots()));
            call_of(&mut space.block.goals, position)?.relation = relation;
            Some(space)
        });
        let index: Vec<Term> = soundness.index.iter().map(|&id| Lowering::cell(id)).collect();
        let least = closed_index(compiler.analysed(), soundness).and_then(|closed| {
            let own = Some(index[closed.position]);
            let term =
                |it: &Option<Pattern>| it.as_ref().map_or(own, |it| compiler.store.concrete(it));
            let arguments: Terms = closed.contexts.iter().map(term).collect::<Option<_>>()?;
            let (relation, arguments) =
                (RelationId(closed.order.0), compiler.store.tuple(&arguments));
            Some(Least { relation, arguments, towards: closed.from })
        });
        Predicate {
            soundness,
            configurations,
            strongest,
            principal,
            results,
            recalled,
            index,
            least,
            symmetric,
            separable,
        }
    }

    /// `configuration` lines that give some of the indexes: a result that has those has all.
    fn strongest(&self, solver: &Solver) -> &Space {
        let principal = self.principal.as_ref().filter(|_| solver.given.is_partial());
        principal.or(self.strongest.as_ref()).unwrap_or(&self.configurations)
    }

    /// A frame for one side's premises, with the index set if one is given.
    fn enter(
        &self,
        solver: &mut Solver,
        side: &Space,
        packed: Term,
        index: &[Term],
    ) -> Option<Frame> {
        let frame = side.enter(solver, &solver.store.unpack(packed))?;
        self.index
            .iter()
            .zip(index)
            .all(|(&own, &value)| solver.matches(own, value, frame))
            .then_some(frame)
    }

    /// The index in a frame of `configurations`.
    pub fn index_in(&self, solver: &mut Solver, frame: Frame) -> Terms {
        solver.build_all(&self.index, frame)
    }

    /// What the `result` lines speak of.
    fn result_roots(&self, solver: &mut Solver, judged: Judged) -> Term {
        if self.recalled.is_empty() {
            return judged.result;
        }
        let (mut roots, inputs) =
            (solver.store.unpack(judged.result), solver.store.unpack(judged.configuration));
        roots.extend(self.recalled.iter().map(|&at| inputs[at]));
        solver.store.tuple(&roots)
    }

    /// Calls `then` with indexes of the configuration, which may have unknowns. A result that has
    /// those has all.
    pub fn each_strongest_index<'p>(
        &'p self,
        solver: &mut Solver<'p>,
        configuration: Term,
        then: &mut dyn FnMut(&mut Solver<'p>, &[Term]) -> Flow,
    ) -> Flow {
        self.each_index(solver, self.strongest(solver), [configuration; 2], then)
    }

    /// A name that the premises pick may be any of those in `context`.
    fn each_index<'p>(
        &'p self,
        solver: &mut Solver<'p>,
        side: &'p Space,
        [configuration, context]: [Term; 2],
        then: &mut dyn FnMut(&mut Solver<'p>, &[Term]) -> Flow,
    ) -> Flow {
        solver.ask(context, |solver| {
            let Some(frame) = self.enter(solver, side, configuration, &[]) else {
                return NEXT;
            };
            let index = solver.build_all(&self.index, frame);
            if let Some(least) = self.least {
                let arguments = solver.build(least.arguments, frame);
                solver.wants_least(Least { arguments, ..least });
            }
            let found: Then<'_, 'p> = &mut |solver| then(solver, &index);
            solver.run(&side.block.goals, frame, &mut |solver| solver.discharge(&index, found))
        })
    }

    fn seek<'p>(
        &'p self,
        solver: &mut Solver<'p>,
        side: &'p Space,
        packed: Term,
        index: &[Term],
    ) -> Flow {
        solver.ask(packed, |solver| match self.enter(solver, side, packed, index) {
            Some(frame) => solver.seek(&side.block.goals, frame),
            None => NEXT,
        })
    }

    /// Stops if the result has this index.
    pub fn seek_result<'p>(
        &'p self,
        solver: &mut Solver<'p>,
        judged: Judged,
        index: &[Term],
    ) -> Flow {
        let roots = self.result_roots(solver, judged);
        self.seek(solver, &self.results, roots, index)
    }

    pub fn has_index<'p>(&'p self, solver: &mut Solver<'p>, configuration: Term) -> Truth {
        solver.truth(|solver| self.seek(solver, self.strongest(solver), configuration, &[]))
    }

    /// For a configuration that ought to have an index, so that "no" is a counterexample.
    pub fn keeps_index<'p>(&'p self, solver: &mut Solver<'p>, configuration: Term) -> Truth {
        solver.truth_with_retry(|solver| {
            self.seek(solver, self.strongest(solver), configuration, &[])
        })
    }

    /// A search that was cut off shows in the solver's cuts, and refutes nothing.
    pub fn preservation<'p>(
        &'p self,
        solver: &mut Solver<'p>,
        configuration: Term,
        result: Term,
    ) -> Preservation {
        if self.symmetric && configuration == result {
            return Preservation::Holds;
        }
        let judged = Judged { configuration, result };
        let weakest =
            |solver: &mut Solver<'p>| self.lacked_index(solver, &self.configurations, judged);
        let refutation = match &self.strongest {
            _ if solver.given.is_partial() => {
                self.lacked_index(solver, self.strongest(solver), judged)
            }
            // The report is clearer with the least index that the result lacks.
            Some(side) => {
                self.lacked_index(solver, side, judged).map(|it| weakest(solver).unwrap_or(it))
            }
            None => weakest(solver),
        };
        refutation.map_or(Preservation::Holds, Preservation::Fails)
    }

    fn lacked_index<'p>(
        &'p self,
        solver: &mut Solver<'p>,
        side: &'p Space,
        judged: Judged,
    ) -> Option<Refutation> {
        let (configuration, result) = (judged.configuration, self.result_roots(solver, judged));
        let (mut refutation, mut seen) = (None, smallvec::SmallVec::<[Terms; 4]>::new());
        let mut refuting = Cuts::NONE;
        let has_picked = solver.store.has(result, Flags::ARBITRARY_NAME);
        let context =
            if has_picked { solver.store.tuple(&[configuration, result]) } else { configuration };
        let mut test = |solver: &mut Solver<'p>, index: &[Term]| {
            let values: Terms = index.iter().map(|&value| solver.follow(value)).collect();
            if !values.iter().any(|&value| solver.store.has(value, Flags::VARIABLE))
                && seen.len() < 64
            {
                if seen.contains(&values) {
                    return NEXT;
                }
                seen.push(values);
            }
            let has_it = |solver: &mut Solver<'p>| self.seek(solver, &self.results, result, index);
            let (found, cuts) = solver.watching(|solver| solver.refute_for_all(index, has_it));
            (refutation, refuting) = (found, refuting | cuts);
            if refutation.is_some() { STOP } else { NEXT }
        };
        let (_, listed) = solver
            .watching(|solver| self.each_index(solver, side, [configuration, context], &mut test));
        solver.budget.cut(refuting | listed.unlisted());
        refutation
    }

    /// One index of the configuration, as a ground tuple.
    pub fn some_index<'p>(&'p self, solver: &mut Solver<'p>, configuration: Term) -> Option<Term> {
        let mut found = None;
        solver.finds(|solver| {
            self.each_index(
                solver,
                &self.configurations,
                [configuration; 2],
                &mut |solver, index| {
                    solver.instantiate(index, &[], &mut |solver| {
                        let tuple = solver.store.tuple(index);
                        found = Some(solver.concretise(tuple));
                        STOP
                    })
                },
            )
        });
        found
    }

    /// The `configuration` lines, and a frame in which they speak of this one at that index.
    pub fn configuration_lines<'p>(
        &'p self,
        solver: &mut Solver<'p>,
        packed: Term,
        index: &[Term],
    ) -> Option<(Lines<'p>, Frame)> {
        let (scope, lines) = (&self.soundness.scope, &self.soundness.configuration);
        let frame = self.enter(solver, &self.configurations, packed, index)?;
        Some((Lines { scope, lines, goals: &self.configurations.block.goals }, frame))
    }

    pub fn result_lines<'p>(
        &'p self,
        solver: &mut Solver<'p>,
        judged: Judged,
        index: &[Term],
    ) -> Option<(Lines<'p>, Frame)> {
        let (scope, lines) = (&self.soundness.scope, &self.soundness.result);
        let roots = self.result_roots(solver, judged);
        let frame = self.enter(solver, &self.results, roots, index)?;
        Some((Lines { scope, lines, goals: &self.results.block.goals }, frame))
    }
}
