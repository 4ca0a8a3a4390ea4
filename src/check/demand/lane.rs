//! Checks programs under partial values of the parameter, and splits a value that leaves an answer open.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::witnesses::{Witness, Witnesses};
use super::{FIRST_ORDER, Skeleton};
use crate::budget::{Cuts, GapId};
use crate::check::checker::Checker;
use crate::check::conditions::Blame;
use crate::check::sweep::Sweep;
use crate::check::tally::{Placed, Tally};
use crate::enumerate::Candidate;
use crate::given::{Completer, PartialId, blank_value};
use crate::prepare::GivenTerm;
use crate::solve::{Flow, NEXT, STOP};
use crate::term::{Head, Origin, Term};

/// How many cases and partial values are gathered before they are checked and dropped.
const MOST_GATHERED: usize = 400_000;
const MOST_SUBGOALS: usize = 400_000;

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

/// A partial value, and one of its smallest well-formed completions.
#[derive(Clone, Copy)]
struct Value {
    partial: PartialId,
    whole: Term,
}

pub struct Lane<'a> {
    sweep: &'a Sweep<'a>,
    number: usize,
    skeletons: &'a [Skeleton],
    witnesses: Witnesses<'a>,
    completer: Completer,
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
            completer: Completer::default(),
            checker: sweep.checker(),
            confirmer: sweep.checker(),
            agenda: BTreeMap::new(),
            gathered: 0,
            blank: None,
            tally: Tally::default(),
        }
    }

    pub fn add(&mut self, skeleton: usize) -> Flow {
        let (checker, bounds) = (&mut self.checker, self.sweep.prepared.bounds);
        if checker.solver.subgoal_load() > MOST_SUBGOALS {
            checker.solver.set_partial(checker.solver.given.partial());
        }
        let blank =
            *self.blank.get_or_insert_with(|| blank_value(checker, bounds.given, bounds.parts));
        let found =
            self.witnesses.of_skeleton(&mut checker.solver, &self.skeletons[skeleton], blank);
        for Witness { inputs, values, partial } in self.or_give_up(found) {
            self.schedule(
                partial,
                [Case { reached: None, inputs, skeleton, expected: Some(values) }],
            );
        }
        if self.gathered + self.checker.solver.given.load() > MOST_GATHERED {
            self.check_all();
        }
        if self.has_ended() { STOP } else { NEXT }
    }

    pub fn finish(mut self) -> Tally {
        self.check_all();
        self.tally.cuts |= self.completer.cuts();
        self.tally.add_coverage(&self.checker.solver.coverage);
        self.tally
    }

    fn has_ended(&self) -> bool {
        self.checker.solver.halted()
            || (self.tally.cuts | self.completer.cuts()).any(Cuts::WHOLE)
            || self.tally.has_run_away()
    }

    fn or_give_up(&mut self, found: Option<Vec<Witness>>) -> Vec<Witness> {
        let Lane { checker, completer, .. } = self;
        let (partial, truncated) =
            (checker.solver.given.partial(), checker.solver.given.take_truncated());
        let is_lossy = truncated.into_iter().unique().any(|id| {
            completer
                .refine(checker, id)
                .iter()
                .any(|&it| completer.complete(checker, it).is_some())
        });
        checker.solver.given.set_partial(partial);
        if found.is_none() || is_lossy {
            self.tally.cuts |= Cuts::WHOLE;
        }
        found.unwrap_or_default()
    }

    fn schedule(&mut self, partial: PartialId, cases: impl IntoIterator<Item = Case>) {
        let facts = self.checker.solver.given.fact_count(partial);
        self.agenda.entry((facts, partial)).or_default().extend(cases);
        self.gathered += 1;
    }

    fn check_all(&mut self) {
        while let Some(((_, partial), cases)) =
            self.agenda.pop_first().filter(|_| !self.has_ended())
        {
            let refined = self.completer.refine(&mut self.checker, partial);
            match *refined {
                [only] if only == partial => self.check_under(partial, cases),
                _ => refined.iter().for_each(|&it| self.schedule(it, cases.iter().copied())),
            }
        }
        self.agenda.clear();
        (self.gathered, self.blank) = (0, None);
        self.completer.clear();
        self.checker.solver.reset();
    }

    fn check_under(&mut self, partial: PartialId, mut cases: Vec<Case>) {
        // Under a table that breaks the requirements, rules may search for ever.
        let Some(whole) = self.completer.complete(&mut self.checker, partial) else {
            return;
        };
        // Programs come first: the checker tells only once of each configuration that they reach.
        cases.sort();
        cases.dedup();
        self.checker.set_partial(partial);
        let (mut open, counted) = (BTreeMap::<GapId, Vec<Case>>::new(), self.tally.counted);
        for cases in cases.chunk_by(|a, b| (a.reached, a.inputs) == (b.reached, b.inputs)) {
            let case = Case { expected: None, ..cases[0] };
            let about = (case.reached.unwrap_or(case.inputs), self.ascending(case));
            let expected: Vec<Term> = cases.iter().filter_map(|case| case.expected).collect();
            if let Some(gap) = self.witnesses.missing(&mut self.checker.solver, about, &expected) {
                open.entry(gap).or_default().extend(cases);
            } else if let Err(gap) = self.check_case(case, Value { partial, whole }) {
                open.entry(gap).or_default().push(case);
            }
        }
        let solver = &mut self.checker.solver;
        if self.tally.counted > counted {
            let digest = solver.store.digest(whole, Origin::Given);
            self.tally.tables.insert(digest, || GivenTerm::synthesised(&solver.store, whole));
        }
        for (gap, cases) in open {
            let solver = &mut self.checker.solver;
            for narrower in solver.given.split(&mut solver.store, partial, gap) {
                self.schedule(narrower, cases.iter().copied());
            }
        }
    }

    fn ascending(&self, case: Case) -> &'a [(Head, Head)] {
        &self.skeletons[case.skeleton].ascending
    }

    /// Checks the program for all completions at once, or names a gap on which that depends.
    fn check_case(&mut self, case: Case, value: Value) -> Result<(), GapId> {
        let probe = self.checker.probe(self.sweep.subject, case.inputs, self.ascending(case));
        if probe.cuts.any(Cuts::OPEN) || !self.confirm(case, &probe.blames, value.whole) {
            // An index that only some completions give may shift the blame to a premise.
            probe.cuts.gap().map_or(Ok(()), Err)?;
            self.tally.cuts |= Cuts::WHOLE;
        }
        let is_program = case.reached.is_none();
        self.tally.add_outcome(probe.counts && is_program, probe.cuts.without_gap());
        for &configuration in probe.unlisted.iter().filter(|_| is_program) {
            self.seek_indexes(case, configuration, value.partial);
        }
        Ok(())
    }

    /// Schedules a case for each index that a reached configuration has only under more facts.
    fn seek_indexes(&mut self, case: Case, configuration: Term, partial: PartialId) {
        let (ascending, solver) = (self.ascending(case), &mut self.checker.solver);
        let slots = solver.store.unpack(configuration);
        let reached = solver.store.tuple(&slots);
        let found = self.witnesses.of(solver, reached, partial, ascending);
        let (old, new): (Vec<_>, Vec<_>) =
            self.or_give_up(found).into_iter().partition(|it| it.partial == partial);
        let expected: Vec<Term> = old.iter().map(|witness| witness.values).collect();
        let missing =
            self.witnesses.missing(&mut self.checker.solver, (reached, ascending), &expected);
        for Witness { values, partial, .. } in
            old.into_iter().filter(|_| missing.is_some()).chain(new)
        {
            self.schedule(
                partial,
                [Case { reached: Some(reached), expected: Some(values), ..case }],
            );
        }
    }

    /// Records the failures under the completion `whole`. False if one does not occur there.
    fn confirm(&mut self, case: Case, blames: &[Blame], whole: Term) -> bool {
        let (ascending, store) = (self.ascending(case), &mut self.checker.solver.store);
        let order = FIRST_ORDER + u64::from(store.size(whole));
        let is_best = |tally: &Tally, blame: Blame| {
            (self.sweep.is_new)(blame)
                && tally.findings.get(&blame).is_none_or(|it| order < it.order[0])
        };
        let is_recorded = |tally: &Tally| !blames.iter().any(|&blame| is_best(tally, blame));
        if is_recorded(&self.tally) {
            return true;
        }
        let mut tokens = Vec::new();
        store.children(case.inputs).iter().for_each(|&input| store.tokens(input, &mut tokens));
        self.confirmer.set_given(&GivenTerm::synthesised(store, whole));
        let candidate = Candidate { tokens: &tokens, ascending, certain: false };
        let verdict =
            self.confirmer.check(self.sweep.subject, &candidate, &|it| is_best(&self.tally, it));
        for finding in verdict.findings {
            let order = vec![order, self.number as u64, self.tally.counted];
            self.tally.add_finding(Placed { size: self.sweep.size, order, finding });
        }
        is_recorded(&self.tally)
    }
}
