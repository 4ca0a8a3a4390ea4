//! Asks the `require` lines about a partial value of the parameter.

use crate::budget::{Cuts, Truth};
use crate::check::checker::Checker;
use crate::given::{Database, Outlook, PartialId, Requirements};
use crate::solve::{Effort, Mode, NEXT, STOP, Solver, Then};
use crate::term::Store;

impl<'p> Requirements<'p> for Checker<'p> {
    fn database(&mut self) -> (&mut Database<'p>, &mut Store) {
        (&mut self.solver.given, &mut self.solver.store)
    }

    fn search(
        &mut self,
        id: PartialId,
        outlook: Outlook,
        is_enough: &mut dyn FnMut(&Database) -> bool,
    ) -> bool {
        let Checker { prepared, solver, .. } = self;
        let effort = Effort { mode: Mode::Optimistic, outlook, ..solver.effort };
        solver.set_partial(id);
        solver.refresh();
        let then: Then = &mut |solver| if is_enough(&solver.given) { STOP } else { NEXT };
        let flow = solver.with_effort(effort, |solver| prepared.run_requirements(solver, then));
        let is_cut_off =
            !solver.given.take_truncated().is_empty() || solver.budget.cuts().any(Cuts::INCOMPLETE);
        !solver.halted() && (flow.is_break() || is_cut_off)
    }

    fn breaks_assumptions(&mut self) -> bool {
        let effort = Effort { mode: Mode::Optimistic, ..self.solver.effort };
        let (kept, cuts) =
            self.solver.watching(|it| it.with_effort(effort, Solver::keeps_assumptions));
        matches!(kept, Truth::No { .. }) && !cuts.any(Cuts::HOLE)
    }

    fn decide(&mut self, id: PartialId) -> (Truth, Cuts) {
        let solver = &mut self.solver;
        solver.set_partial(id);
        solver.refresh();
        let truth = self.prepared.meets_requirements(solver);
        (if truth == Truth::Yes { solver.keeps_assumptions() } else { truth }, solver.budget.cuts())
    }
}
