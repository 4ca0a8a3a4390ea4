//! `c => wrong` if some computation of `c` gets stuck.
//!
//! Where patterns cannot say that no rule applies, a negated judgment does. Its rules have side
//! conditions but no evaluation premises, so the negation is stratified.

use itertools::Itertools;

use super::draft::{Draft, with};
use super::special::Special;
use crate::bigstep::semantics::{Loop, Step};
use crate::bigstep::shape::Shape;
use crate::bigstep::stage::Stage;
use crate::spec::{
    Arith, Comparison, Form, Formula, Item, JudgmentId, Operator, Pattern, Premise, ProductionId,
    Scope, SortId, Visit,
};

pub(super) const WORDS: &[&str] = &["wrong", "stuck"];

pub(super) fn add(draft: &mut Draft, special: &Special, wrong: &Pattern) {
    add_wrong_configurations(draft, special, wrong);
    add_wrong_results(draft, special, wrong);
    special.propagate(draft, "prop", wrong, |_, _| wrong.clone());
}

fn add_wrong_configurations(draft: &mut Draft, special: &Special, wrong: &Pattern) {
    let semantics = draft.semantics;
    let starts = semantics.rules.iter().map(|rule| semantics.cut(rule, 0));
    let starts = starts.map(|start| start.with_the_result(semantics)).collect_vec();
    let slots = semantics.slots(&semantics.configuration_slots);
    let mut concluded = None;
    for gap in semantics.configuration_gaps(&starts) {
        let mut scope = Scope::default();
        let configuration = Shape::patterns(&gap.shapes, &slots, &mut draft.namer(&mut scope));
        let mut premises = Vec::new();
        if !gap.rivals.is_empty() {
            let concluded = *concluded.get_or_insert_with(|| {
                let form = opening(draft, "concluded").then(")");
                draft.judgment(form, false)
            });
            for start in gap.rivals.iter().map(|&rival| starts[rival].clone()) {
                let (name, conditions) = (format!("concluded-{}", start.label), start.premises([]));
                let conclusion = Premise::Judgment(concluded, start.configuration);
                draft.rule(&name, start.scope, conditions, conclusion);
            }
            premises.push(Premise::Judgment(concluded, configuration.clone()).negated());
        }
        let conclusion = special.extended.judge(&configuration, wrong);
        draft.rule("wrong-configuration", scope, premises, conclusion);
    }
}

fn add_wrong_results(draft: &mut Draft, special: &Special, wrong: &Pattern) {
    let semantics = draft.semantics;
    let stages = semantics.stages().iter().map(|s| s.with_the_result(semantics)).collect_vec();
    let slots = semantics.slots(&semantics.result_slots);
    let mut accepted = None;
    for own in 0..stages.len() {
        let gaps = semantics.result_gaps(&stages, own);
        for (number, gap) in gaps.iter().enumerate() {
            let mut stage = stages[own].whatever_the_result(semantics);
            let result = Shape::patterns(&gap.shapes, &slots, &mut draft.namer(&mut stage.scope));
            let step = Step { configuration: stage.focus().to_vec(), result };
            if !gap.rivals.is_empty() {
                let accepted = &*accepted.get_or_insert_with(|| Accepted::declare(draft));
                gap.rivals.iter().for_each(|&rival| accepted.define(draft, stages[rival].clone()));
                let question = accepted.judge(draft, &mut stage, &step);
                stage.after.push(question.negated());
            }
            stage.before = special.fit(semantics, &stage.before);
            let premises = stage.premises([special.converges(step)]);
            let conclusion = special.extended.judge(&stage.configuration, wrong);
            let case = if gaps.len() > 1 { format!("-{}", number + 1) } else { String::new() };
            draft.rule(&format!("wrong-{}{case}", stage.label), stage.scope, premises, conclusion);
        }
    }
}

/// `word(CONFIGURATION`
fn opening(draft: &Draft, word: &str) -> Form {
    let configuration = draft.semantics.form.part(&draft.semantics.configuration_slots);
    draft.word(&[word]).then("(").join(&configuration)
}

/// `accepted(c; [c1 => r1], [c2 => r2])`: some instance of some rule concludes `c` and begins
/// with these evaluation premises.
struct Accepted {
    judgment: JudgmentId,
    sort: SortId,
    /// `[c => r]`
    quotation: ProductionId,
}

impl Accepted {
    fn declare(draft: &mut Draft) -> Self {
        let sort = draft.sort(&["h", "step"], Vec::new());
        let quoted = Form::empty().then("[").join(draft.semantics.form).then("]");
        let quotation = draft.production(sort, quoted);
        let form = opening(draft, "accepted").then(";").space(&Form::list(&draft.spec, sort));
        Accepted { judgment: draft.judgment(form.then(")"), false), sort, quotation }
    }

    /// The judgment for the stage's earlier premises and `last`. A loop's premises are named by
    /// a family, whose definition joins the stage's side conditions.
    fn judge(&self, draft: &Draft, stage: &mut Stage, last: &Step) -> Premise {
        let quote = |step: &Step| Pattern::Node(self.quotation, draft.semantics.arguments(step));
        let mut steps = Vec::new();
        for (each, step) in stage.history(draft.semantics) {
            let Some(Loop { counter, from, to, inner }) = each.clone() else {
                steps.push(Item::One(quote(&step)));
                continue;
            };
            let mut namer = draft.namer(&mut stage.scope);
            let (family, turn) = (namer.family(self.sort), Arith::meta(counter));
            let mut definitions = Vec::new();
            let (position, from, to) = match inner {
                None => (turn.clone(), from, to),
                // The rows are laid end to end, and a family of indexes says where each begins.
                Some(inner) => {
                    let starts = namer.indexes();
                    let start = |row: Arith| Arith::Term(Box::new(Pattern::Element(starts, row)));
                    let position = |column: Arith| {
                        let sum = Arith::Binary(
                            Operator::Add,
                            Box::new(start(turn.clone())),
                            Box::new(column),
                        );
                        Arith::Binary(
                            Operator::Subtract,
                            Box::new(sum),
                            Box::new(inner.from.clone()),
                        )
                    };
                    let is = |left, right| {
                        Premise::Where(Formula::Compare(Comparison::Equal, left, right))
                    };
                    let (one, rows) =
                        (Arith::Constant(1.into()), each.as_ref().and_then(Loop::without_inner));
                    let next = is(start(turn.clone().plus(1)), position(inner.to.clone().plus(1)));
                    definitions.extend([is(start(from), one.clone()), Loop::around(&rows, next)]);
                    (position(Arith::meta(inner.counter)), one, start(to.plus(1)).plus(-1))
                }
            };
            definitions.push(Loop::around(
                &each,
                Premise::Equal(Pattern::Element(family, position), quote(&step)),
            ));
            stage.after.splice(0..0, definitions);
            steps.push(Item::Range { counter, from, to, element: Pattern::Element(family, turn) });
        }
        steps.push(Item::One(quote(last)));
        Premise::Judgment(self.judgment, with(&stage.configuration, Pattern::List(steps)))
    }

    fn define(&self, draft: &mut Draft, mut stage: Stage) {
        let Some(last) = stage.current.clone() else { return };
        let conclusion = self.judge(draft, &mut stage, &last);
        let mut conditions = stage.side_conditions(draft.semantics);
        // A name that the premises show was made fresh by the rule that asks.
        let shown = conclusion.metas();
        conditions.retain(|condition| {
            !matches!(condition, Premise::Fresh(Pattern::Meta(name)) if shown.contains(name))
        });
        draft.rule(&format!("accepted-{}", stage.label), stage.scope, conditions, conclusion);
    }
}
