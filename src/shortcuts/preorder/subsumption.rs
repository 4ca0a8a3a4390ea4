//! Rules that move one argument of a judgment along a preorder, and indexes that they keep.

use itertools::Itertools;

use super::{Analysed, Preorder, Side, general_arguments, is_of};
use crate::analysis::rules_of;
use crate::shortcuts::only_use;
use crate::spec::{JudgmentId, Line, MetaId, Pattern, Premise, Rule, RuleId, Soundness, Visit};

#[derive(Clone)]
pub struct Subsumption {
    pub rule: RuleId,
    pub slot: usize,
    pub order: JudgmentId,
    /// The side on which the premise's argument stands.
    pub from: Side,
    /// For each argument of the preorder, the argument of the conclusion that it is. At `from`, `slot`.
    pub arguments: Vec<usize>,
}

impl Subsumption {
    pub fn of(rules: Analysed, orders: &[Preorder], id: JudgmentId) -> Option<Subsumption> {
        let spec = rules.spec;
        let is_plain = spec.evaluation() != Some(id)
            && !spec[id].is_function
            && orders.iter().all(|it| it.judgment != id);
        let mut own = (0..).map(RuleId).zip(&spec.rules).filter(|it| is_plain && is_of(it.1, id));
        own.find_map(|(at, rule)| {
            let (first, second) = rule.premises.iter().collect_tuple()?;
            let read = |own, step| Self::read(rules, orders, (at, rule), [own, step]);
            read(first, second).or_else(|| read(second, first))
        })
    }

    fn read(
        rules: Analysed,
        orders: &[Preorder],
        (at, rule): (RuleId, &Rule),
        lines: [&Line; 2],
    ) -> Option<Subsumption> {
        let [Premise::Judgment(id, _), Premise::Judgment(order, _)] = lines.map(|it| &it.premise)
        else {
            return None;
        };
        let order = orders.iter().find(|it| it.judgment == *order && is_of(rule, *id))?;
        let arguments = |line: &Line| general_arguments(rules, rule, &line.premise);
        let (head, own, step) =
            (arguments(&rule.conclusion)?, arguments(lines[0])?, arguments(lines[1])?);
        let slot = (0..head.len()).filter(|&at| head[at] != own[at]).exactly_one().ok()?;
        let from = Side::BOTH.into_iter().find(|&side| step[order.slot(side)] == own[slot])?;
        let is_subsumption = step[order.slot(from.other())] == head[slot]
            && head.iter().chain([&own[slot]]).all_unique()
            && step.iter().all_unique()
            && rules.signature.class(rules.spec[*id].form.slots[slot].sort) == order.class
            && !rules.modes.inputs(*id).contains(&slot);
        let position = |meta: &MetaId| match *meta == own[slot] {
            true => Some(slot),
            false => head.iter().position(|it| it == meta),
        };
        let arguments = step.iter().map(position).collect::<Option<_>>()?;
        is_subsumption.then_some(Subsumption {
            rule: at,
            slot,
            order: order.judgment,
            from,
            arguments,
        })
    }
}

/// An index of which a result has all that subsumption leads to, if it has one.
pub struct ClosedIndex {
    /// Among the `index` metavariables.
    pub position: usize,
    pub order: JudgmentId,
    pub from: Side,
    /// The arguments of the preorder: concrete terms for its context, and `None` for its sides.
    pub contexts: Vec<Option<Pattern>>,
}

pub fn closed_index(rules: Analysed, soundness: &Soundness) -> Option<ClosedIndex> {
    let orders = Preorder::all(rules);
    soundness.index.iter().enumerate().find_map(|(position, &index)| {
        let sort = soundness.scope[index].kind.sort()?;
        let (line, (mut id, mut slot)) = only_use(&soundness.result, index)?;
        let mut premise = &soundness.result[line].premise;
        // A judgment for configurations often has one rule, which hands the type on.
        for _ in rules.spec.judgment_ids() {
            let Premise::Judgment(_, arguments) = premise else { return None };
            if let Some(own) = Subsumption::of(rules, &orders, id).filter(|it| it.slot == slot) {
                let order = orders.iter().find(|it| it.judgment == own.order)?;
                let contexts =
                    own.arguments.iter().map(|&at| (at != slot).then(|| arguments[at].clone()));
                let contexts = contexts.collect_vec();
                let is_closed = soundness.slots.occurrences(index) == 0
                    && !rules.signature.sort(sort).refined
                    && rules.signature.class(sort) == order.class
                    && contexts.iter().flatten().all(|it| it.metas().is_empty());
                return is_closed.then_some(ClosedIndex {
                    position,
                    order: own.order,
                    from: own.from,
                    contexts,
                });
            }
            let (rule, head) = rules_of(rules.spec, id).exactly_one().ok()?;
            let Pattern::Meta(meta) = head[slot] else { return None };
            let (line, place) = only_use(&rule.premises, meta)?;
            let is_link = head.occurrences(meta) == 1
                && super::covers(
                    rules.signature,
                    rule,
                    &head[slot],
                    &rules.spec[id].form.slots[slot],
                );
            is_link.then_some(())?;
            (premise, (id, slot)) = (&rule.premises[line].premise, place);
        }
        None
    })
}
