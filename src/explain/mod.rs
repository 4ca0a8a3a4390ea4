//! Derivations, and the reasons why there is none. The search keeps no proofs, so one is rebuilt
//! when it is wanted, checked by the kernel, and only then printed.

mod attempts;
mod bridge;
mod instance;
mod rebuild;
mod show;
mod trace;
mod unconfirmed;

pub use bridge::SECOND_OPINION_STEPS;
pub use rebuild::Rebuilder;
pub use trace::Lines;
pub use unconfirmed::Unconfirmed;

use crate::bindings::Frame;
use crate::kernel::Variable;
use crate::solve::{Flow, Solver, Then};
use crate::spec::{MetaId, MetaKind, Premise, Scope};
use crate::term::{Printer, Term};
use trace::Fact;

pub struct Explainer<'p> {
    pub printer: Printer<'p>,
    /// Whether judgments that take no term apart, such as subtyping, are printed without their proofs.
    brief: bool,
    /// The judgments whose attempts are being listed.
    ancestors: Vec<Fact>,
    skolems: u32,
}

impl<'p> Explainer<'p> {
    pub fn new(printer: Printer<'p>, brief: bool) -> Self {
        Explainer { printer, brief, ancestors: Vec::new(), skolems: 1 << 10 }
    }

    /// Fixes the unknowns of `terms`: as arbitrary values where nothing constrains them.
    pub fn fix_unknowns(
        &mut self,
        solver: &mut Solver<'p>,
        terms: &[Term],
        then: Then<'_, 'p>,
    ) -> Flow {
        let first = self.skolems;
        self.skolems += solver.variables_in(terms).len() as u32;
        solver.attempt(|solver| match solver.has_waiting() {
            true => solver.instantiate(terms, &[], then),
            false => {
                solver.generalise(terms, first);
                then(solver)
            }
        })
    }

    fn print(&mut self, solver: &mut Solver<'p>, fact: Fact) -> String {
        let judgment = solver.program[fact.relation].judgment;
        let arguments = solver.store.copy_children(fact.arguments);
        self.printer.judgment(&mut solver.store, judgment, &arguments)
    }

    /// Like `premise`, with `?` for what is still unknown, so that it can be asked as a query.
    pub fn open_premise(
        &mut self,
        solver: &mut Solver<'p>,
        scope: &Scope,
        premise: &Premise,
        frame: Frame,
    ) -> String {
        let mut scope = scope.clone();
        let bound: Vec<MetaId> = premise.nested().filter_map(Premise::bound).collect();
        for (at, meta) in scope.metas.iter_mut().enumerate() {
            if let MetaKind::Single(_) = meta.kind
                && !bound.contains(&MetaId::new(at))
            {
                meta.name = "?".into();
            }
        }
        self.premise(solver, &scope, premise, frame)
    }

    /// A premise as written, with the values that the frame has for its metavariables.
    pub fn premise(
        &mut self,
        solver: &mut Solver<'p>,
        scope: &Scope,
        premise: &Premise,
        frame: Frame,
    ) -> String {
        let value = |solver: &mut Solver, Variable { meta, subscript }| {
            let own = frame.variable(meta.0);
            let cell =
                subscript.map_or(Some(own), |at| solver.bindings.members(own).nth(at as usize))?;
            solver.follow(cell).is_node().then(|| solver.concretise(cell))
        };
        let premise = instance::Instance::new(solver, &mut self.printer, &value).premise(premise);
        solver.program.spec.show_premise(scope, &premise)
    }
}
