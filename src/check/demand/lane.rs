//! Checks programs under partial values of the parameter, and splits a value that leaves an answer open.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::requirements::Requirements;
use super::witnesses::{Witness, Witnesses};
use super::{FIRST_ORDER, Skeleton};
use crate::check::checker::{Checker, Probe};
use crate::check::conditions::Blame;
use crate::check::sweep::Sweep;
use crate::check::tally::{Placed, Tally};
use crate::enumerate::Candidate;
use crate::prepare::GivenTerm;
use crate::solve::{Cuts, Flow, GapId, NEXT, PartialId, STOP};
use crate::term::{Origin, Term};

/// How many cases and partial values are gathered before they are checked and dropped.
const MOST_GATHERED: usize = 400_000;
const MOST_TABLES: usize = 400_000;

/// A program that is to be checked under some partial value.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Case {
    /// A configuration that the program reaches, if the case is there for one of its indexes.
    reached: Option<Term>,
    inputs: Term,
    skeleton: usize,
    /// A witness that the value has still to be shown to give.
    expected: Option<Term>,
}

/// The cases of one partial value that differ only in what they expect.
struct Trial<'a> {
    partial: PartialId,
    cases: &'a [Case],
    probe: Probe,
}

pub struct Lane<'a> {
    sweep: &'a Sweep<'a>,
    number: usize,
    skeletons: &'a [Skeleton],
    witnesses: Witnesses<'a>,
    requirements: Requirements<'a>,
    checker: Checker<'a>,
    /// Checks under a completion what has failed under a partial value.
    confirmer: Checker<'a>,
    /// Fewer facts first, so that all the ways to one value meet before it is checked.
    agenda: BTreeMap<(usize, PartialId), Vec<Case>>,
    gathered: usize,
    blank: Option<PartialId>,
    tally: Tally,
}

impl<'a> Lane<'a> {
    pub fn new(sweep: &'a Sweep<'a>, number: usize, skeletons: &'a [Skeleton]) -> Self {
        Lane {
            sweep,
            number,
            skeletons,
            witnesses: Witnesses { prepared: sweep.prepared, subject: sweep.subject },
            requirements: Requirements::new(sweep.prepared),
            checker: sweep.checker(),
            confirmer: sweep.checker(),
            agenda: BTreeMap::new(),
            gathered: 0,
            blank: None,
            tally: Tally::default(),
        }
    }

    pub fn add(&mut self, skeleton: usize) -> Flow {
        let solver = &mut self.checker.solver;
        if solver.table_load() > MOST_TABLES {
            solver.forget_tables();
        }
        let blank = *self.blank.get_or_insert_with(|| self.requirements.blank(solver));
        let found = self.witnesses.of_skeleton(solver, &self.skeletons[skeleton], blank);
        for Witness { inputs, values, partial } in self.or_give_up(found) {
            self.schedule(
                partial,
                [Case { reached: None, inputs, skeleton, expected: Some(values) }],
            );
        }
        if self.gathered + self.checker.solver.partials.count() > MOST_GATHERED {
            self.check_all();
        }
        if self.has_ended() { STOP } else { NEXT }
    }

    pub fn finish(mut self) -> Tally {
        self.check_all();
        self.tally.cuts |= self.requirements.cuts;
        self.tally.add_uses(&self.checker.solver.uses);
        self.tally
    }

    fn has_ended(&self) -> bool {
        self.checker.solver.halted()
            || self.tally.cuts.any(Cuts::WHOLE)
            || self.tally.has_run_away()
    }

    fn or_give_up(&mut self, found: Option<Vec<Witness>>) -> Vec<Witness> {
        let solver = &mut self.checker.solver;
        let (partial, overgrown) = (solver.partial, std::mem::take(&mut solver.overgrown));
        let is_lossy =
            overgrown.into_iter().unique().any(|it| self.requirements.can_be_met(solver, it));
        solver.partial = partial;
        if found.is_none() || is_lossy {
            self.tally.cuts |= Cuts::WHOLE;
        }
        found.unwrap_or_default()
    }

    fn schedule(&mut self, partial: PartialId, cases: impl IntoIterator<Item = Case>) {
        let facts = self.checker.solver.partials.fact_count(partial);
        self.agenda.entry((facts, partial)).or_default().extend(cases);
        self.gathered += 1;
    }

    fn check_all(&mut self) {
        while let Some(((_, partial), cases)) =
            self.agenda.pop_first().filter(|_| !self.has_ended())
        {
            let refined = self.requirements.refine(&mut self.checker.solver, partial);
            match *refined {
                [only] if only == partial => self.check_under(partial, cases),
                _ => refined.iter().for_each(|&it| self.schedule(it, cases.iter().copied())),
            }
        }
        self.agenda.clear();
        (self.gathered, self.blank) = (0, None);
        self.requirements.clear();
        self.checker.solver.reset();
    }

    fn check_under(&mut self, partial: PartialId, mut cases: Vec<Case>) {
        // Programs come first: the checker tells only once of each configuration that they reach.
        cases.sort();
        cases.dedup();
        self.checker.set_partial(partial);
        let (mut open, mut settled) = (BTreeMap::<GapId, Vec<Case>>::new(), Vec::new());
        for cases in cases.chunk_by(|a, b| (a.reached, a.inputs) == (b.reached, b.inputs)) {
            let Case { reached, inputs, skeleton, .. } = cases[0];
            let ascending = &self.skeletons[skeleton].ascending;
            let expected: Vec<Term> = cases.iter().filter_map(|case| case.expected).collect();
            let about = (reached.unwrap_or(inputs), &ascending[..]);
            if !expected.is_empty()
                && let Some(gap) =
                    self.witnesses.missing(&mut self.checker.solver, about, &expected)
            {
                open.entry(gap).or_default().extend(cases);
                continue;
            }
            let probe = self.checker.probe(self.sweep.subject, inputs, ascending);
            match probe.cuts.gap().filter(|_| probe.cuts.any(Cuts::OPEN)) {
                Some(gap) => open.entry(gap).or_default().push(Case { expected: None, ..cases[0] }),
                None if probe.counts || probe.cuts.any(Cuts::DOUBT) => {
                    settled.push(Trial { partial, cases, probe })
                }
                None => self.tally.cuts |= probe.cuts.without_gap(),
            }
        }
        self.settle(&settled, &mut open);
        for (gap, cases) in open {
            for narrower in self.checker.solver.split(partial, gap) {
                self.schedule(narrower, cases.iter().copied());
            }
        }
    }

    /// Takes note of trials under one value, whose outcomes hold for all its completions.
    fn settle(&mut self, trials: &[Trial], open: &mut BTreeMap<GapId, Vec<Case>>) {
        let Some(partial) = trials.first().map(|trial| trial.partial) else { return };
        let further: Vec<_> = trials.iter().flat_map(|trial| self.further_indexes(trial)).collect();
        let Some(whole) = self.requirements.complete(&mut self.checker.solver, partial) else {
            return;
        };
        if self.checker.solver.halted() {
            return;
        }
        let store = &self.checker.solver.store;
        self.tally
            .tables
            .insert(store.digest(whole, Origin::Given), || GivenTerm::synthesised(store, whole));
        for trial @ Trial { cases, probe, .. } in trials {
            let is_program = cases[0].reached.is_none();
            match (self.confirm(trial, whole), probe.cuts.gap()) {
                (true, _) => {
                    self.tally.add_outcome(probe.counts && is_program, probe.cuts.without_gap())
                }
                // An index that only some completions give may shift the blame to a premise.
                (false, Some(gap)) => {
                    open.entry(gap).or_default().push(Case { expected: None, ..cases[0] })
                }
                (false, None) => self.tally.cuts |= Cuts::WHOLE,
            }
        }
        further.into_iter().for_each(|(partial, case)| self.schedule(partial, [case]));
    }

    /// A case for each index that a reached configuration has only under more facts.
    fn further_indexes(&mut self, trial: &Trial) -> Vec<(PartialId, Case)> {
        let (own, mut further) = (trial.cases[0], Vec::new());
        let ascending = &self.skeletons[own.skeleton].ascending[..];
        for &configuration in trial.probe.unlisted.iter().filter(|_| own.reached.is_none()) {
            let solver = &mut self.checker.solver;
            let slots = solver.store.unpack(configuration);
            let reached = solver.store.tuple(&slots);
            let found = self.witnesses.of(solver, reached, trial.partial, ascending);
            let mut found = self.or_give_up(found);
            let is_old = |witness: &Witness| witness.partial == trial.partial;
            let old: Vec<Term> = found.iter().filter(|it| is_old(it)).map(|it| it.values).collect();
            if self
                .witnesses
                .missing(&mut self.checker.solver, (reached, ascending), &old)
                .is_none()
            {
                found.retain(|witness| !is_old(witness));
            }
            further.extend(found.into_iter().map(|witness| {
                (
                    witness.partial,
                    Case { reached: Some(reached), expected: Some(witness.values), ..own },
                )
            }));
        }
        further
    }

    /// Records the trial's failures under the completion `whole`. False if one does not fail there.
    fn confirm(&mut self, trial: &Trial, whole: Term) -> bool {
        let store = &mut self.checker.solver.store;
        let order = FIRST_ORDER + u64::from(store.size(whole));
        let is_best = |tally: &Tally, blame: Blame| {
            (self.sweep.is_new)(blame)
                && tally.findings.get(&blame).is_none_or(|it| order < it.order[0])
        };
        if !trial.probe.blames.iter().any(|&blame| is_best(&self.tally, blame)) {
            return true;
        }
        let (case, mut tokens) = (trial.cases[0], Vec::new());
        store.children(case.inputs).iter().for_each(|&input| store.tokens(input, &mut tokens));
        let ascending = &self.skeletons[case.skeleton].ascending;
        self.confirmer.set_given(&GivenTerm::synthesised(store, whole));
        let candidate = Candidate { tokens: &tokens, ascending, certain: false };
        let verdict =
            self.confirmer.check(self.sweep.subject, &candidate, &|it| is_best(&self.tally, it));
        for finding in verdict.findings {
            let order = vec![order, self.number as u64, self.tally.counted];
            self.tally.add_finding(Placed { size: self.sweep.size, order, finding });
        }
        !trial.probe.blames.iter().any(|&blame| is_best(&self.tally, blame))
    }
}
