//! Trace semantics: `c => <t, r>` with a finite trace `t`, or `c => s` with an infinite one.
//!
//! A finite trace only ever has a finite derivation, so those rules form an inductive judgment
//! of their own, `c => r via t`. The coinductive judgment rests on it.

use super::draft::{Draft, with};
use super::special::{Collapsed, RESULT_ROOTS};
use crate::bigstep::names::{Namer, assemble};
use crate::bigstep::semantics::{Loop, Step};
use crate::spec::{
    Arith, Associativity, Fixity, Form, JudgmentId, MetaKind, Pattern, Premise, ProductionId,
    Scope, SortId, Span,
};

/// The finite traces, or the infinite ones.
struct Traces {
    sort: SortId,
    /// `c :: t`
    cons: ProductionId,
    /// `concat(t, s) = s`: a finite trace, and then one of this sort.
    concat: JudgmentId,
}

pub(super) fn add(draft: &mut Draft) {
    let arrow = draft.word(&["::", ":>"]);
    let finite_sort = draft.sort(&["t", "tr"], Vec::new());
    let nil = draft.word(&["nil", "done"]);
    let nil = Pattern::Node(draft.production(finite_sort, nil), Vec::new());
    let finite = Traces::declare(draft, finite_sort, finite_sort, &arrow, "concat");
    let infinite_sort = draft.sort(&["s", "inf"], Vec::new());
    let infinite = Traces::declare(draft, infinite_sort, finite_sort, &arrow, "prepend");
    finite.define_concat(draft, &finite, &nil, "concat");
    infinite.define_concat(draft, &finite, &nil, "prepend");
    add_finite_rules(draft, &finite, &nil);
    let traced = declare_traced(draft, &finite, &infinite);
    add_infinite_rules(draft, &traced, &finite, &infinite, &nil);
}

impl Traces {
    fn declare(draft: &mut Draft, sort: SortId, finite: SortId, arrow: &Form, word: &str) -> Self {
        let semantics = draft.semantics;
        let trace = Form::slot(&draft.spec, sort);
        let form = semantics.form.part(&semantics.configuration_slots).space(arrow).space(&trace);
        let fixity = Fixity { associativity: Associativity::Right, precedence: 0 };
        let cons = draft.marked_production(sort, form, Some(fixity), sort != finite);
        let first = draft.word(&[word]).then("(").join(&Form::slot(&draft.spec, finite));
        let form = first.then(",").space(&trace).then(") =").space(&trace);
        Traces { sort, cons, concat: draft.judgment(form, false) }
    }

    fn cons(&self, configuration: &[Pattern], rest: &Pattern) -> Pattern {
        Pattern::Node(self.cons, with(configuration, rest.clone()))
    }

    fn concat(&self, traces: [&Pattern; 3]) -> Premise {
        Premise::Judgment(self.concat, traces.map(Pattern::clone).into())
    }

    /// The second trace is never looked into, so it may be infinite or not yet known.
    fn define_concat(&self, draft: &mut Draft, finite: &Traces, nil: &Pattern, name: &str) {
        let mut scope = Scope::default();
        let mut namer = draft.namer(&mut scope);
        let [first, last, whole] = [finite.sort, self.sort, self.sort].map(|s| namer.single(s));
        let head = namer.fill(&draft.semantics.slots(&draft.semantics.configuration_slots));
        let shorter = vec![self.concat([&first, &last, &whole])];
        let longer = self.concat([&finite.cons(&head, &first), &last, &self.cons(&head, &whole)]);
        let empty = self.concat([nil, &last, &last]);
        draft.rule(&format!("{name}-nil"), scope.clone(), Vec::new(), empty);
        draft.rule(&format!("{name}-cons"), scope, shorter, longer);
    }

    /// The trace `first` and then `last`; the premise that says so joins `premises`.
    fn joined(
        &self,
        namer: &mut Namer,
        premises: &mut Vec<Premise>,
        first: Option<Pattern>,
        last: Pattern,
    ) -> Pattern {
        let Some(first) = first else { return last };
        let whole = namer.single(self.sort);
        premises.push(self.concat([&first, &last, &whole]));
        whole
    }

    /// Gives each evaluation premise a finite trace, and appends the premises that join those.
    /// Returns the whole; `None` without evaluation premises.
    fn trace_premises(
        &self,
        draft: &Draft,
        scope: &mut Scope,
        premises: &mut Vec<Premise>,
        nil: &Pattern,
    ) -> Option<Pattern> {
        let steps = premises.iter().map(|premise| draft.semantics.step(premise)).enumerate();
        let steps: Vec<_> = steps.filter_map(|(at, step)| Some((at, step?))).collect();
        // These come first: `t1` is the same as `t_1`, so a family must then take primes.
        let root = draft.spec[self.sort].name();
        let numbered: Vec<_> = (1..=steps.len())
            .map(|k| scope.add(format!("{root}{k}"), MetaKind::Single(self.sort), Span::default()))
            .collect();
        let (mut namer, mut so_far) = (draft.namer(scope), None);
        for ((at, (each, step)), own) in steps.into_iter().zip(numbered) {
            let Some(outer) = each.clone() else {
                premises[at] = via(draft, &step, Pattern::Meta(own));
                so_far = Some(self.joined(&mut namer, premises, so_far, Pattern::Meta(own)));
                continue;
            };
            let trace = Loop::member(&each, &mut namer, self.sort);
            premises[at] = Loop::around(&each, via(draft, &step, trace.clone()));
            let sums = namer.family(self.sort);
            let before = |iteration: Arith| Pattern::Element(sums, iteration);
            let i = Arith::meta(outer.counter);
            let (first, last) = (before(i.clone()), before(i.clone().plus(1)));
            premises.push(Premise::Equal(
                before(outer.from.clone()),
                so_far.unwrap_or_else(|| nil.clone()),
            ));
            match &outer.inner {
                None => premises.push(Loop::around(&each, self.concat([&first, &trace, &last]))),
                Some(inner) => {
                    let (sums, j) = (namer.family(self.sort), Arith::meta(inner.counter));
                    let within = |j: Arith| {
                        Pattern::Element(sums, Arith::Pair(Box::new(i.clone()), Box::new(j)))
                    };
                    let row = |premise| Loop::around(&outer.without_inner(), premise);
                    premises.extend([
                        row(Premise::Equal(within(inner.from.clone()), first)),
                        Loop::around(
                            &each,
                            self.concat([&within(j.clone()), &trace, &within(j.plus(1))]),
                        ),
                        row(Premise::Equal(last, within(inner.to.clone().plus(1)))),
                    ]);
                }
            }
            so_far = Some(before(outer.to.plus(1)));
        }
        so_far
    }
}

/// `c => r via t`
fn via(draft: &Draft, step: &Step, trace: Pattern) -> Premise {
    Premise::Judgment(draft.semantics.evaluation, with(&draft.semantics.arguments(step), trace))
}

fn add_finite_rules(draft: &mut Draft, finite: &Traces, nil: &Pattern) {
    let semantics = draft.semantics;
    let trace = Form::slot(&draft.spec, finite.sort);
    let form = semantics.form.clone().space(&draft.word(&["via", "along"])).space(&trace);
    let judgment = &mut draft.spec.judgments[semantics.evaluation.index()];
    judgment.result_slots.push(semantics.form.slots.len());
    judgment.form = form;

    for rule in &semantics.rules {
        let (mut scope, mut premises) = (rule.scope.clone(), rule.premises.clone());
        let rest = finite.trace_premises(draft, &mut scope, &mut premises, nil);
        let trace = finite.cons(&rule.conclusion.configuration, rest.as_ref().unwrap_or(nil));
        let conclusion = via(draft, &rule.conclusion, trace);
        draft.spec.rules[rule.position] = assemble(&rule.name, scope, premises, conclusion);
    }
}

/// Declares the coinductive judgment, with the rule that takes in the finite traces.
fn declare_traced(draft: &mut Draft, finite: &Traces, infinite: &Traces) -> Collapsed {
    let semantics = draft.semantics;
    let sort = draft.sort(RESULT_ROOTS, vec![infinite.sort]);
    let result_slots = semantics.slots(&semantics.result_slots);
    let trace = Form::slot(&draft.spec, finite.sort);
    let pair = draft.production(sort, Form::tuple(trace.slots.iter().chain(&result_slots)));
    let form = Collapsed::form(draft, sort);
    let traced = Collapsed::new(semantics, draft.judgment(form, true));

    let mut scope = Scope::default();
    let mut namer = draft.namer(&mut scope);
    let step = semantics.split(&namer.fill(&semantics.form.slots));
    let trace = namer.single(finite.sort);
    let result = Pattern::Node(pair, [std::slice::from_ref(&trace), &step.result].concat());
    let premise = via(draft, &step, trace);
    draft.rule("finite", scope, vec![premise], traced.judge(&step.configuration, &result));
    traced
}

fn add_infinite_rules(
    draft: &mut Draft,
    traced: &Collapsed,
    finite: &Traces,
    infinite: &Traces,
    nil: &Pattern,
) {
    for stage in draft.semantics.stages() {
        let mut stage = stage.whatever_the_result(draft.semantics);
        let first = finite.trace_premises(draft, &mut stage.scope, &mut stage.before, nil);
        let last = draft.namer(&mut stage.scope).single(infinite.sort);
        let diverging = traced.judge(stage.focus(), &last);
        let rest =
            infinite.joined(&mut draft.namer(&mut stage.scope), &mut stage.before, first, last);
        let conclusion =
            traced.judge(&stage.configuration, &infinite.cons(&stage.configuration, &rest));
        let premises = stage.premises([diverging]);
        draft.rule(&format!("div-{}", stage.label), stage.scope, premises, conclusion);
    }
}
