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

use itertools::Itertools;

use crate::bindings::Frame;
use crate::kernel::Variable;
use crate::solve::{Flow, Solver, Then};
use crate::spec::{MetaId, MetaKind, Pattern, Premise, Scope, Visit};
use crate::term::{Printer, Term};
use trace::Fact;

#[derive(Default)]
pub struct OpenPremise {
    /// An unknown is `?`, unless it is a key or occurs twice: then it has a name.
    pub shown: String,
    /// As `query` accepts it.
    pub query: String,
}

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

    /// A premise with the values that the frame has, whose other metavariables are unknowns.
    pub fn open_premise(
        &mut self,
        solver: &mut Solver<'p>,
        scope: &Scope,
        premise: &Premise,
        frame: Frame,
    ) -> OpenPremise {
        let bound: Vec<MetaId> = premise.nested().filter_map(Premise::bound).collect();
        let mut keys = Vec::new();
        premise.visit(&mut |pattern| {
            if let Pattern::Map(_, entries) | Pattern::Update(_, entries) = pattern {
                keys.extend(entries.iter().flat_map(|it| it.element().key.metas()));
            }
        });
        let (mut shown, mut query) = (scope.clone(), scope.clone());
        for id in premise.metas().into_iter().unique().filter(|id| !bound.contains(id)) {
            let MetaKind::Single(sort) = scope[id].kind else { continue };
            let is_unknown = !solver.follow(frame.variable(id.0)).is_node();
            let is_key = keys.contains(&id);
            query.metas[id.index()].name = if is_key { "_" } else { "?" }.into();
            shown.metas[id.index()].name =
                match is_unknown && (is_key || premise.occurrences(id) > 1) {
                    true => self.printer.new_metavariable(&solver.store, sort),
                    false => "?".into(),
                };
        }
        let [shown, query] = [shown, query].map(|it| self.premise(solver, &it, premise, frame));
        OpenPremise { shown, query }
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
