//! What the `require` lines say about a partial value of the parameter.

use std::rc::Rc;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::prepare::Prepared;
use crate::solve::{
    Cuts, Effort, Mode, NEXT, Outlook, PartialId, STOP, Solver, Supports, Then, Truth,
};
use crate::term::{Term, with_stack};

pub struct Requirements<'p> {
    prepared: &'p Prepared<'p>,
    refined: FxHashMap<PartialId, Rc<[PartialId]>>,
    /// What the searches for completions have met.
    pub cuts: Cuts,
}

impl<'p> Requirements<'p> {
    pub fn new(prepared: &'p Prepared<'p>) -> Self {
        Requirements { prepared, refined: FxHashMap::default(), cuts: Cuts::NONE }
    }

    pub fn clear(&mut self) {
        self.refined.clear();
    }

    /// Values that cover its well-formed completions. They have no holes, and have the facts
    /// that their entries need to meet the requirements.
    pub fn refine(&mut self, solver: &mut Solver<'p>, id: PartialId) -> Rc<[PartialId]> {
        if let Some(known) = self.refined.get(&id) {
            return known.clone();
        }
        let is_hopeful = self.search(solver, id, Outlook::Hopeful, &mut |_| STOP);
        let effort = Effort { mode: Mode::Optimistic, ..solver.effort };
        let (kept, cuts) =
            solver.watching(|solver| solver.with_effort(effort, Solver::keeps_assumptions));
        let narrower = match solver.fill_hole(id) {
            _ if matches!(kept, Truth::No { .. }) && !cuts.any(Cuts::HOLE) => Vec::new(),
            Some(filled)
                if is_hopeful || self.search(solver, id, Outlook::Sketching, &mut |_| STOP) =>
            {
                filled
            }
            Some(_) => Vec::new(),
            None if is_hopeful => vec![id],
            None => self.supports(solver, id),
        };
        let mut refined = Vec::new();
        for own in narrower {
            match own == id {
                true => refined.push(id),
                false => refined.extend(with_stack(|| self.refine(solver, own)).iter()),
            }
        }
        let refined: Rc<[PartialId]> = refined.into_iter().unique().collect();
        self.refined.insert(id, refined.clone());
        refined
    }

    fn supports(&self, solver: &mut Solver<'p>, id: PartialId) -> Vec<PartialId> {
        let mut supports = Supports::default();
        let is_cut_off = self.search(solver, id, Outlook::Extending, &mut |solver| {
            supports.admit(&solver.partials, (solver.partial, ()), |()| {});
            NEXT
        });
        if is_cut_off { vec![id] } else { supports.iter().collect() }
    }

    /// Whether `then` stopped the search, or it may have missed a solution.
    fn search(
        &self,
        solver: &mut Solver<'p>,
        id: PartialId,
        outlook: Outlook,
        then: Then<'_, 'p>,
    ) -> bool {
        let effort = Effort { mode: Mode::Optimistic, outlook, ..solver.effort };
        solver.forget_tables();
        solver.refresh();
        solver.partial = id;
        let flow =
            solver.with_effort(effort, |solver| self.prepared.run_requirements(solver, then));
        let is_cut_off =
            !std::mem::take(&mut solver.overgrown).is_empty() || solver.cuts.any(Cuts::INCOMPLETE);
        !solver.halted() && (flow.is_break() || is_cut_off)
    }

    /// Whether some completion meets them.
    pub fn can_be_met(&mut self, solver: &mut Solver<'p>, id: PartialId) -> bool {
        self.refine(solver, id).iter().any(|&it| self.complete(solver, it).is_some())
    }

    /// The value of which nothing is known but which constants, such as `Object`, cannot be keys.
    pub fn blank(&mut self, solver: &mut Solver<'p>) -> PartialId {
        let mut blank =
            solver.blank_partial(self.prepared.bounds.given, self.prepared.bounds.parts);
        for gap in solver.gaps_at_constants() {
            let mut entries = solver.extensions(blank, gap).into_iter();
            let may_hold = |id| {
                [Outlook::Hopeful, Outlook::Sketching]
                    .into_iter()
                    .any(|it| self.search(solver, id, it, &mut |_| STOP))
            };
            if entries.len() > 0 && !entries.any(may_hold) {
                blank = solver.closing(blank, gap);
            }
        }
        blank
    }

    /// One of the smallest completions that meet the requirements.
    pub fn complete(&mut self, solver: &mut Solver<'p>, id: PartialId) -> Option<Term> {
        (solver.partials.size(id)..=self.prepared.bounds.given).find_map(|limit| {
            let limited = solver.partials.limited(id, limit);
            self.complete_within(solver, limited, &mut FxHashSet::default())
        })
    }

    /// The value must have no holes.
    fn complete_within(
        &mut self,
        solver: &mut Solver<'p>,
        id: PartialId,
        tried: &mut FxHashSet<PartialId>,
    ) -> Option<Term> {
        if !tried.insert(id) || solver.halted() {
            return None;
        }
        solver.forget_tables();
        solver.refresh();
        solver.partial = id;
        let truth = match self.prepared.meets_requirements(solver) {
            Truth::Yes => solver.keeps_assumptions(),
            other => other,
        };
        let narrower = match (truth, solver.cuts.gap()) {
            (Truth::Yes, _) => match solver.least_completion(id) {
                Ok(whole) => return Some(whole),
                Err(gap) => solver.extensions(id, gap),
            },
            (Truth::No { certain: true }, _) => return None,
            _ if solver.cuts.any(Cuts::WHOLE) => {
                self.cuts |= Cuts::WHOLE;
                return None;
            }
            (_, Some(gap)) if *self.refine(solver, id) == [id] => solver.split(id, gap),
            (_, Some(_)) => self.refine(solver, id).to_vec(),
            (_, None) => {
                self.cuts |= solver.cuts;
                return None;
            }
        };
        narrower.into_iter().find_map(|own| {
            let refined = self.refine(solver, own);
            refined.iter().find_map(|&it| with_stack(|| self.complete_within(solver, it, tried)))
        })
    }
}
