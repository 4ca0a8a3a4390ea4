//! Prints a derivation that the kernel has accepted.

use rustc_hash::FxHashSet;

use super::rebuild::{Confirmed, Instance, Rebuilder};
use super::{Explainer, instance};
use crate::analysis::positive_use;
use crate::kernel::{StepId, Variable};
use crate::outcome::Derivation;
use crate::solve::Solver;
use crate::spec::{Line, Scope};
use crate::term::with_stack;

/// A shared step is written out wherever it is used. Beyond this many, premises go without their proofs.
const MOST_SHOWN: u32 = 20_000;

struct Tree<'a, 'p> {
    explainer: &'a mut Explainer<'p>,
    solver: &'a mut Solver<'p>,
    rebuilder: &'a Rebuilder<'p>,
    ancestors: FxHashSet<StepId>,
    shown: u32,
}

impl<'p> Explainer<'p> {
    /// A derivation for each premise of the lines.
    pub fn derivations(
        &mut self,
        solver: &mut Solver<'p>,
        rebuilder: &Rebuilder<'p>,
        Confirmed { lines, instance }: &Confirmed<'p>,
    ) -> Vec<Derivation> {
        let ancestors = FxHashSet::default();
        let mut tree = Tree { explainer: self, solver, rebuilder, ancestors, shown: 0 };
        tree.premises(lines.scope, lines.lines, instance)
    }
}

impl Tree<'_, '_> {
    /// The `lines` that are written, and then the calls of the conclusion.
    fn premises(&mut self, scope: &Scope, lines: &[Line], instance: &Instance) -> Vec<Derivation> {
        let mut premises = Vec::new();
        for (number, line) in (1..).zip(lines.iter().map(Some).chain([None])) {
            if let Some(line) = line.filter(|line| positive_use(&line.premise).is_none()) {
                let value = |_: &mut Solver, variable: Variable| {
                    instance.ground.values.iter().find(|it| it.0 == variable).map(|it| it.1)
                };
                let printer = &mut self.explainer.printer;
                let filled =
                    instance::Instance::new(self.solver, printer, &value).premise(&line.premise);
                let text = self.solver.program.spec.show_premise(scope, &filled);
                premises.push(Derivation::leaf(text));
            }
            let facts = instance.ground.facts.iter().zip(&instance.premises);
            for (_, &id) in
                facts.filter(|(fact, _)| fact.0 == number || line.is_none() && fact.0 > number)
            {
                premises.push(with_stack(|| self.step(id)));
            }
        }
        premises
    }

    fn step(&mut self, id: StepId) -> Derivation {
        let (step, program) = (&self.rebuilder.steps[&id], self.solver.program);
        let relation = &program[step.fact.relation];
        let takes_nothing_apart = relation.inputs.is_empty() || relation.is_function;
        self.shown += 1;
        if self.explainer.brief && !self.ancestors.is_empty() && takes_nothing_apart
            || self.shown > MOST_SHOWN
            || self.solver.halted()
            || self.ancestors.len() > 2 * self.solver.budget.fuel() as usize
            || !self.ancestors.insert(id)
        {
            return Derivation::leaf(self.explainer.print(self.solver, step.fact));
        }
        let rule = &program.spec[step.rule];
        let premises = self.premises(&rule.scope, rule.written_premises(), &step.instance);
        self.ancestors.remove(&id);
        let conclusion = self.explainer.print(self.solver, step.fact);
        Derivation { conclusion, rule: Some(rule.name.clone()), premises }
    }
}
