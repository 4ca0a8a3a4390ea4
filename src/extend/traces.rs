//! Trace semantics: `c => <t, r>` with a finite trace `t`, or `c => s` with an infinite one.
//!
//! A finite trace only ever has a finite derivation, so those rules form an inductive judgment
//! of their own, `c => r via t`. The coinductive judgment rests on it.

use super::draft::{Draft, assemble, with};
use super::semantics::{Loop, Step};
use super::special::{Collapsed, RESULT_ROOTS};
use crate::spec::{
    Arith, Associativity, Fixity, Form, Item, JudgmentId, MetaKind, Pattern, Premise, ProductionId,
    Scope, SortId, Span, Visit,
};

/// The finite traces, or the infinite ones.
struct Traces {
    sort: SortId,
    /// `c :: t`
    cons: ProductionId,
    /// `concat(t, ...; s) = s`: some finite traces, and then one of this sort.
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
    add_infinite_rules(draft, &traced, &finite, &infinite);
}

impl Traces {
    fn declare(draft: &mut Draft, sort: SortId, finite: SortId, arrow: &Form, word: &str) -> Self {
        let semantics = draft.semantics;
        let trace = Form::slot(&draft.spec, sort);
        let form = semantics.form.part(&semantics.configuration_slots).space(arrow).space(&trace);
        let fixity = Fixity { associativity: Associativity::Right, precedence: 0 };
        let cons = draft.marked_production(sort, form, Some(fixity), sort != finite);
        let prefixes = draft.word(&[word]).then("(").join(&Form::list(&draft.spec, finite));
        let form = prefixes.then(";").space(&trace).then(") =").space(&trace);
        Traces { sort, cons, concat: draft.judgment(form, false) }
    }

    fn cons(&self, configuration: &[Pattern], rest: &Pattern) -> Pattern {
        Pattern::Node(self.cons, with(configuration, rest.clone()))
    }

    /// The last trace is never looked into, so it may be infinite or not yet known.
    fn define_concat(&self, draft: &mut Draft, finite: &Traces, nil: &Pattern, name: &str) {
        let mut scope = Scope::default();
        let mut namer = draft.namer(&mut scope);
        let others = namer.range(finite.sort);
        let first = Pattern::Element(others.metas()[0], Arith::Constant(0.into()));
        let [last, whole] = [self.sort; 2].map(|sort| namer.single(sort));
        let head = namer.fill(&draft.semantics.slots(&draft.semantics.configuration_slots));
        let concat = |prefixes: Vec<Item<Pattern>>, whole: &Pattern| {
            Premise::Judgment(
                self.concat,
                vec![Pattern::List(prefixes), last.clone(), whole.clone()],
            )
        };
        let starting = |first: &Pattern| vec![Item::One(first.clone()), others.clone()];
        let longer = concat(starting(&finite.cons(&head, &first)), &self.cons(&head, &whole));
        let rules = [
            ("last", None, concat(Vec::new(), &last)),
            ("next", Some(concat(vec![others.clone()], &whole)), concat(starting(nil), &whole)),
            ("step", Some(concat(starting(&first), &whole)), longer),
        ];
        for (case, premise, conclusion) in rules {
            draft.rule(
                &format!("{name}-{case}"),
                scope.clone(),
                Vec::from_iter(premise),
                conclusion,
            );
        }
    }

    /// The trace of `prefixes` and then `last`; the premise that says so joins `premises`.
    fn joined(
        &self,
        draft: &Draft,
        scope: &mut Scope,
        premises: &mut Vec<Premise>,
        (prefixes, last): (Vec<Item<Pattern>>, Pattern),
    ) -> Pattern {
        if prefixes.is_empty() {
            return last;
        }
        let whole = draft.namer(scope).single(self.sort);
        let arguments = vec![Pattern::List(prefixes), last, whole.clone()];
        premises.push(Premise::Judgment(self.concat, arguments));
        whole
    }
}

/// `c => r via t`
fn via(draft: &Draft, step: &Step, trace: Pattern) -> Premise {
    Premise::Judgment(draft.semantics.evaluation, with(&draft.semantics.arguments(step), trace))
}

/// Gives each evaluation premise a finite trace, and returns those in order.
fn trace_premises(
    draft: &Draft,
    scope: &mut Scope,
    premises: &mut [Premise],
    sort: SortId,
) -> Vec<Item<Pattern>> {
    let (mut traces, mut primes) = (Vec::new(), String::new());
    for premise in premises {
        let Some((each, step)) = draft.semantics.step(premise) else { continue };
        // `t2` is the same as `t_2`, so each loop's family has primes of its own.
        let (root, number) = (draft.spec[sort].name(), traces.len() + 1);
        let mut add = |name, kind| scope.add(name, kind, Span::default());
        let trace = match &each {
            Some(each) => {
                primes.push('\'');
                let family = add(format!("{root}{primes}"), MetaKind::Family(sort));
                Pattern::Element(family, Arith::meta(each.counter))
            }
            None => Pattern::Meta(add(format!("{root}{number}"), MetaKind::Single(sort))),
        };
        *premise = Loop::around(&each, via(draft, &step, trace.clone()));
        traces.push(Loop::collect(&each, trace));
    }
    traces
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
        let mut prefixes = trace_premises(draft, &mut scope, &mut premises, finite.sort);
        let last = prefixes.pop_if(|last| matches!(last, Item::One(_)));
        let last = last.map_or(nil.clone(), |last| last.element().clone());
        let rest = finite.joined(draft, &mut scope, &mut premises, (prefixes, last));
        let trace = finite.cons(&rule.conclusion.configuration, &rest);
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

fn add_infinite_rules(draft: &mut Draft, traced: &Collapsed, finite: &Traces, infinite: &Traces) {
    for stage in draft.semantics.stages() {
        let mut stage = stage.whatever_the_result(draft.semantics);
        let prefixes = trace_premises(draft, &mut stage.scope, &mut stage.before, finite.sort);
        let last = draft.namer(&mut stage.scope).single(infinite.sort);
        let diverging = traced.judge(stage.focus(), &last);
        let rest = infinite.joined(draft, &mut stage.scope, &mut stage.before, (prefixes, last));
        let conclusion =
            traced.judge(&stage.configuration, &infinite.cons(&stage.configuration, &rest));
        let premises = stage.premises([diverging]);
        draft.rule(&format!("div-{}", stage.label), stage.scope, premises, conclusion);
    }
}
