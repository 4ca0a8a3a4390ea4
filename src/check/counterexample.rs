//! From a finding to the counterexample that a report shows, if the kernel accepts it.

use super::checker::Finding;
use super::conditions::{Blame, Failure};
use super::second_opinion;
use super::tally::Placed;
use crate::bindings::Frame;
use crate::budget::{Cuts, Truth};
use crate::eval::{Evaluator, confirm_by_running};
use crate::explain::{Explainer, Lines, OpenPremise, Rebuilder, Unconfirmed};
use crate::outcome::{Attempt, Consequence, Counterexample, Derivation, Detail, GivenValue, code};
use crate::prepare::{Lemma, Predicate, Prepared, Preservation};
use crate::solve::{STOP, Solver};
use crate::spec::{Condition, Pattern};
use crate::stage::{Judged, Next};
use crate::term::{Printer, Term};

/// The order of a sampled finding starts with this, after all that were enumerated.
pub const SAMPLED: u64 = u32::MAX as u64;
/// And that of one from the directed search with this.
pub const DIRECTED: u64 = SAMPLED + 1;

const STEPS_TO_BE_CERTAIN: i64 = 10_000;

struct Writer<'p> {
    solver: Solver<'p>,
    explainer: Explainer<'p>,
    rebuilder: Rebuilder<'p>,
    detail: Detail,
    /// The first reason not to report it.
    fault: Option<Unconfirmed>,
}

/// A counterexample, and how often explaining it has used each rule.
#[derive(Clone)]
pub struct Explained {
    pub found: Counterexample,
    pub uses: Vec<u64>,
}

/// `plain` is the same spec with no shortcut. The error is a sentence that says why there is none.
pub fn explain<'p>(
    prepared: &'p Prepared<'p>,
    plain: &Prepared,
    placed: Placed,
) -> Result<Explained, String> {
    let mut solver = placed.finding.solver(prepared);
    let fault = second_opinion::check(plain, &prepared.halt, &placed.finding).err();
    let Placed { size, order, finding: Finding { mut failure, program, given, example, .. } } =
        placed;
    failure.certain = failure.certain || is_certain_now(prepared, &mut solver, &failure);
    let spec = prepared.spec;
    let explainer = Explainer::new(Printer::new(spec), true);
    let [sampled, directed] = [SAMPLED, DIRECTED].map(|it| order.first() == Some(&it));
    solver.samples_moves = directed;
    let detail = Detail { sampled, directed, order, ..Detail::default() };
    let mut writer =
        Writer { rebuilder: Rebuilder::new(&solver), solver, explainer, detail, fault };
    writer.detail.given = spec.given.as_ref().map(|declared| {
        let Writer { solver, explainer, .. } = &mut writer;
        let value = explainer.printer.term(&mut solver.store, given);
        GivenValue { name: declared.name.clone(), value, size: solver.store.size(given), example }
    });
    writer.detail.guess_bound = (!failure.certain).then(|| writer.solver.effort.greater().bound);
    let (rule, premise) = match failure.blame {
        Blame::Lemma(at) => (Some(&spec.lemmas[at]), None),
        Blame::Condition { rule, premise, .. } => (rule.map(|rule| &spec[rule]), premise),
    };
    let (program, configuration, index) = match (failure.blame, &prepared.predicate) {
        (Blame::Lemma(at), _) => {
            let conclusion = writer.lemma(&prepared.lemmas[at], &failure);
            (conclusion.clone(), conclusion, None)
        }
        (_, Some(predicate)) => writer.condition(predicate, &failure, program),
        (_, None) => Default::default(),
    };
    let span = rule.map(|rule| rule.span).or(spec.soundness.as_ref().map(|it| it.span));
    let found = Counterexample {
        condition: failure.blame.condition(),
        rule: rule.map(|rule| rule.name.clone()),
        premise,
        program,
        size,
        configuration,
        index,
        certain: failure.certain,
        detail: Detail {
            location: span.and_then(|span| spec.sources.locate(span)),
            ..writer.detail
        },
    };
    match writer.fault {
        None => {
            let mut uses = writer.solver.coverage.uses().to_vec();
            // A rule that gets stuck is never completed.
            failure.rule.iter().for_each(|rule| uses[rule.index()] += 1);
            Ok(Explained { found, uses })
        }
        // A halted search finds nothing, and that is nobody's fault.
        Some(_) if writer.solver.halted() => Err(Unconfirmed::halted().sentence(&claim(&found))),
        Some(fault) => Err(fault.sentence(&claim(&found))),
    }
}

/// The check asked about symbolic numerals. With their values, the "no" may be definite.
fn is_certain_now<'p>(
    prepared: &'p Prepared<'p>,
    solver: &mut Solver<'p>,
    failure: &Failure,
) -> bool {
    let (Some(predicate), Some(Next::Result(result)), Some(index)) =
        (&prepared.predicate, failure.next, failure.index)
    else {
        return false;
    };
    let (judged, index) = (
        Judged { configuration: failure.configuration, result },
        solver.store.copy_children(index),
    );
    solver.budget.allow(STEPS_TO_BE_CERTAIN);
    let truth = solver.truth(|solver| predicate.seek_result(solver, judged, &index));
    solver.refresh();
    truth == Truth::No { certain: true }
}

/// How a doubt speaks of it.
pub fn claim(found: &Counterexample) -> String {
    let refuted = match &found.rule {
        Some(name) if found.condition == Condition::Lemma => format!("lemma `{name}`"),
        _ => found.condition.keyword().to_owned(),
    };
    format!("the counterexample {} to {refuted}", code(&found.configuration))
}

impl<'p> Writer<'p> {
    fn judgment(&mut self, configuration: Term, result: Option<Term>) -> String {
        self.explainer.printer.evaluation(&mut self.solver.store, configuration, result)
    }

    fn configuration(&mut self, configuration: Term) -> String {
        self.explainer.printer.configuration(&mut self.solver.store, configuration)
    }

    /// Returns the program, the configuration and the index as text.
    fn condition(
        &mut self,
        predicate: &'p Predicate<'p>,
        failure: &Failure,
        program: Term,
    ) -> (String, String, Option<String>) {
        let shown = (self.judgment(program, None), self.judgment(failure.configuration, None));
        let index =
            failure.index.or_else(|| predicate.some_index(&mut self.solver, failure.configuration));
        let index = index.map(|tuple| self.solver.store.copy_children(tuple)).unwrap_or_default();
        let values: Vec<String> = index
            .iter()
            .map(|&it| self.explainer.printer.term(&mut self.solver.store, it))
            .collect();
        let names = predicate.soundness.index.iter().map(|&id| &predicate.soundness.scope[id].name);
        let bindings: Vec<String> =
            names.zip(&values).map(|(name, value)| format!("{name} = {value}")).collect();
        self.detail.index_binding = (!values.is_empty()).then(|| bindings.join(", "));
        self.detail.instance = self.instance(failure);
        if self.fault.is_none() {
            let typed = self.typing(predicate, failure.configuration, &index);
            self.fault = typed.and_then(|()| self.confirm_premises(failure)).err();
        }
        if self.fault.is_none() {
            (self.detail.problem, self.detail.attempts) = self.problem(predicate, failure, &index);
            self.detail.consequence = Some(self.consequence(predicate, program, failure));
        }
        (shown.0, shown.1, (!values.is_empty()).then(|| values.join(", ")))
    }

    fn typing(
        &mut self,
        predicate: &'p Predicate<'p>,
        configuration: Term,
        index: &[Term],
    ) -> Result<(), Unconfirmed> {
        let Writer { solver, explainer, rebuilder, detail, .. } = self;
        let (spec, soundness) = (solver.program.spec, predicate.soundness);
        let slots = spec[spec.evaluation().unwrap_or_default()].configuration_slots().into_iter();
        let slots =
            slots.map(|at| soundness.slots[at].clone()).zip(solver.store.unpack(configuration));
        let indexes =
            soundness.index.iter().map(|&id| Pattern::Meta(id)).zip(index.iter().copied());
        let about: Vec<(Pattern, Term)> = slots.chain(indexes).collect();
        let typing = solver.ask(configuration, |solver| {
            let lines = predicate.configuration_lines(solver, configuration, index);
            let lines = lines.ok_or(Unconfirmed::Wrong("the lines do not speak of it".into()))?;
            let confirmed = rebuilder.confirm(solver, lines, &about, None)?;
            Ok::<_, Unconfirmed>(explainer.derivations(solver, rebuilder, &confirmed))
        });
        detail.typing = typing.map_err(|why| why.within("its typing"))?;
        Ok(())
    }

    /// Each evaluation premise, and the rule instance if it is complete.
    fn confirm_premises(&mut self, failure: &Failure) -> Result<(), Unconfirmed> {
        let Writer { solver, rebuilder, .. } = self;
        for (number, &premise) in (1..).zip(&failure.history) {
            // Running finds it as the check did. The search reaches what a run has no budget for.
            if !confirm_by_running(solver, rebuilder, premise) {
                let confirmed = rebuilder.confirm_evaluation(solver, premise);
                confirmed.map_err(|why| why.within(&format!("its evaluation premise {number}")))?;
            }
        }
        if let (Some(rule), Some(Next::Result(result))) = (failure.rule, failure.next) {
            let judged = Judged { configuration: failure.configuration, result };
            let step = rebuilder.rebuild_use(solver, (rule, judged), &failure.history);
            let confirmed = step.and_then(|step| rebuilder.confirm_step(solver, step));
            confirmed.map_err(|why| why.within("its rule instance"))?;
        }
        Ok(())
    }

    fn instance(&mut self, failure: &Failure) -> Option<Derivation> {
        let mut premises: Vec<String> = failure
            .history
            .iter()
            .map(|it| self.judgment(it.configuration, Some(it.result)))
            .collect();
        let result = match failure.next {
            Some(Next::Result(result)) => Some(result),
            Some(Next::Premise(configuration)) => {
                premises.push(self.judgment(configuration, None));
                None
            }
            None => None,
        };
        failure.rule.map(|rule| Derivation {
            conclusion: self.judgment(failure.configuration, result),
            rule: Some(self.solver.program.spec[rule].name.clone()),
            premises: premises.into_iter().map(Derivation::leaf).collect(),
        })
    }

    fn problem(
        &mut self,
        predicate: &'p Predicate<'p>,
        failure: &Failure,
        index: &[Term],
    ) -> (String, Vec<Attempt>) {
        let (own, count) =
            (code(&self.configuration(failure.configuration)), failure.history.len());
        match (failure.next, failure.history.last()) {
            (Some(Next::Result(result)), _) => {
                let shown = code(&self.explainer.printer.joined(&mut self.solver.store, result));
                let judged = Judged { configuration: failure.configuration, result };
                let lines = |solver: &mut Solver<'p>| predicate.result_lines(solver, judged, index);
                self.lacks(format!("its result {shown} does not"), result, lines)
            }
            (Some(Next::Premise(premise)), _) => {
                let shown = code(&self.configuration(premise));
                let lines =
                    |solver: &mut Solver<'p>| predicate.configuration_lines(solver, premise, &[]);
                self.lacks(
                    format!("premise {} evaluates {shown}, which has no type", count + 1),
                    premise,
                    lines,
                )
            }
            (None, None) => (format!("no rule has an instance that concludes {own}"), Vec::new()),
            (None, Some(last)) => {
                let premise = code(&self.judgment(last.configuration, Some(last.result)));
                let refusal = format!("no rule for {own} accepts {premise} as premise {count}");
                match failure.blame.condition() {
                    Condition::MayProgress => {
                        (format!("every way to evaluate it is stuck: {refusal}"), Vec::new())
                    }
                    _ => (refusal, Vec::new()),
                }
            }
        }
    }

    fn lacks(
        &mut self,
        sentence: String,
        context: Term,
        lines: impl FnOnce(&mut Solver<'p>) -> Option<(Lines<'p>, Frame)>,
    ) -> (String, Vec<Attempt>) {
        let Writer { solver, explainer, .. } = self;
        let refusal = solver.ask(context, |solver| {
            let (lines, frame) = lines(solver)?;
            explainer.refusal(solver, lines, frame)
        });
        match refusal {
            Some((judgment, attempts)) => {
                (format!("{sentence}: {} has no derivation", code(&judgment)), attempts)
            }
            None => (sentence, Vec::new()),
        }
    }

    fn consequence(
        &mut self,
        predicate: &'p Predicate<'p>,
        program: Term,
        failure: &Failure,
    ) -> Consequence {
        let solver = &mut self.solver;
        let is_own_result =
            failure.configuration == program && matches!(failure.next, Some(Next::Result(_)));
        let mut consequence =
            if is_own_result { Consequence::LeavesIndex } else { Consequence::ConditionOnly };
        let goes_wrong = solver.in_some_case(|solver| {
            let evaluation = Evaluator::default().evaluate(solver, program);
            let leaves = |&result: &Term| {
                matches!(predicate.preservation(solver, program, result), Preservation::Fails(_))
            };
            if consequence == Consequence::ConditionOnly && evaluation.results.iter().any(leaves) {
                consequence = Consequence::LeavesIndex;
            }
            evaluation.stuck
        });
        if goes_wrong { Consequence::GoesWrong } else { consequence }
    }

    /// Returns the conclusion that fails.
    fn lemma(&mut self, lemma: &'p Lemma<'p>, failure: &Failure) -> String {
        let Writer { solver, explainer, rebuilder, detail, fault } = self;
        *fault = Some(Unconfirmed::Wrong("it does not meet the premises".into()));
        let inputs = solver.store.copy_children(failure.configuration);
        let (rule, mut conclusion) = (lemma.rule, OpenPremise::default());
        let _ = lemma.each_solution(solver, &inputs, &mut |solver, frame, universal| {
            let universal = solver.store.tuple(universal);
            solver.try_equal(universal, failure.index.unwrap_or(universal), &mut |solver| {
                solver.ask(failure.configuration, |solver| {
                    conclusion = explainer.open_premise(
                        solver,
                        &rule.scope,
                        &rule.conclusion.premise,
                        frame,
                    );
                    let (lines, denied) =
                        ((lemma.premise_lines(), frame), &rule.conclusion.premise);
                    let confirmed = rebuilder.confirm(solver, lines, &[], Some(denied));
                    let typing = confirmed.map(|it| explainer.derivations(solver, rebuilder, &it));
                    *fault = typing.map(|typing| detail.typing = typing).err();
                    detail.attempts = explainer
                        .refusal(solver, lemma.conclusion_lines(), frame)
                        .unwrap_or_default()
                        .1;
                });
                STOP
            })
        });
        if conclusion.query.is_empty() {
            let written = solver.program.spec.show_premise(&rule.scope, &rule.conclusion.premise);
            conclusion = OpenPremise { shown: written.clone(), query: written };
            if solver.budget.cuts().any(Cuts::DOUBT | Cuts::FUEL) {
                *fault =
                    Some(Unconfirmed::Undecided("the search for its premises was cut off".into()));
            }
        }
        let premises =
            detail.typing.iter().map(|it| Derivation::leaf(it.conclusion.clone())).collect();
        detail.instance = Some(Derivation {
            conclusion: conclusion.shown.clone(),
            rule: Some(rule.name.clone()),
            premises,
        });
        detail.problem = format!("{} does not hold", code(&conclusion.shown));
        conclusion.query
    }
}
