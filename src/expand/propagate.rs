//! The rules that `propagate error` stands for: one for each evaluation premise that may not accept it.

use std::collections::HashSet;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::rival::{Applies, Rival};
use crate::bigstep::names::{Namer, assemble, unused_name};
use crate::bigstep::semantics::{Loop, Obstacle, Semantics, Step, name_wildcards};
use crate::bigstep::shape::{Shape, overlap};
use crate::bigstep::stage::Stage;
use crate::spec::{
    Arith, Canonical, Comparison, Formula, MetaId, Part, Pattern, Premise, Propagation, Rewrite,
    Rule, RuleKind, Spec, Visit,
};

type History = Vec<(Option<Loop>, Step)>;

pub fn add_rules(spec: &mut Spec) -> Result<(), Obstacle> {
    let Some(evaluation) = spec.evaluation().filter(|_| !spec.propagations.is_empty()) else {
        return Ok(());
    };
    let semantics = Semantics::of(spec, evaluation)?;
    let stages = semantics.stages();
    let rivals = stages.iter().map(|it| it.with_the_result(&semantics)).collect_vec();
    let (mut added, mut seen) = (Vec::new(), HashSet::new());
    for (propagation, own) in spec.propagations.iter().cartesian_product(0..stages.len()) {
        let Some(mut rule) = passing_rule(&semantics, propagation, &stages[own], own, &rivals)?
        else {
            continue;
        };
        if seen.insert(Canonical::new(
            rule.lines().map(|it| it.premise.clone()).collect(),
            &rule.scope,
        )) {
            rule.name = unused_name(&rule.name, spec.rules.iter().chain(&added));
            added.push(rule);
        }
    }
    let after = semantics.rules.last().map_or(0, |rule| rule.position + 1);
    spec.rules.splice(after..after, added);
    Ok(())
}

/// `None` if the rules as written accept every such result there.
fn passing_rule(
    semantics: &Semantics,
    propagation: &Propagation,
    stage: &Stage,
    own: usize,
    rivals: &[Stage],
) -> Result<Option<Rule>, Obstacle> {
    let (spec, mut stage) = (semantics.spec, without_later_conditions(semantics, stage));
    let mut namer = Namer { spec, scope: &mut stage.scope };
    let (mut result, mut named) = (propagation.result.clone(), FxHashMap::default());
    result.rename(|id| *named.entry(id).or_insert_with(|| namer.like(&propagation.scope[id])));
    let slots = semantics.slots(&semantics.result_slots);
    name_wildcards(&mut namer, &mut result, &slots, &None, &mut stage.after);
    let shapes = result.iter().map(|it| Shape::around(spec, &stage.scope, it)).collect_vec();
    let mut gaps = semantics.result_gaps(rivals, own).into_iter();
    if !gaps.any(|gap| overlap(spec, &gap.shapes, &shapes)) {
        return Ok(None);
    }
    for rival in rivals {
        match accepts(semantics, &mut stage, &result, rival)? {
            Applies::Always => return Ok(None),
            Applies::If(condition) => stage.after.push(condition.negated()),
            Applies::Never => {}
        }
    }
    let judge = |configuration: &[Pattern]| {
        semantics.judge(&Step { configuration: configuration.to_vec(), result: result.clone() })
    };
    let mut lines = stage.premises([judge(stage.focus())]);
    lines.push(judge(&stage.configuration));
    let scope = stage.scope.used_by(&mut lines, |id| id);
    let conclusion = lines.remove(lines.len() - 1);
    let rule = assemble(&format!("prop-{}", stage.label), scope, lines, conclusion);
    Ok(Some(Rule { kind: RuleKind::Propagated, span: spec.rules[stage.position].span, ..rule }))
}

/// The stage, less the side conditions about results that never come.
fn without_later_conditions(semantics: &Semantics, stage: &Stage) -> Stage {
    let earlier =
        stage.history(semantics).into_iter().flat_map(|(_, step)| step.terms()).collect_vec();
    let known = [&stage.configuration[..], stage.focus()].concat().metas();
    let is_earlier = |id: &MetaId| earlier.occurrences(*id) > 0;
    let rule = semantics.rules.iter().find(|rule| rule.position == stage.position);
    let steps = rule.into_iter().flat_map(|it| &it.premises).filter_map(|it| semantics.step(it));
    let mut lacking = steps.flat_map(|(_, step)| step.result.metas()).collect_vec();
    lacking.retain(|id| !known.contains(id) && !is_earlier(id));
    let (mut stage, mut had) = (stage.clone(), [known, earlier.metas()].concat());
    for block in [&mut stage.before, &mut stage.after] {
        block.retain(|premise| {
            let metas = premise.metas();
            let is_kept =
                semantics.step(premise).is_some() || !metas.iter().any(|id| lacking.contains(id));
            let new = metas.into_iter().filter(|id| !had.contains(id)).collect_vec();
            if is_kept { &mut had } else { &mut lacking }.extend(new);
            is_kept
        });
    }
    // A loop's results come one by one, and a condition on them all must wait for the last.
    if let Some(family) = stage.expected().metas().into_iter().find(|id| {
        stage.scope[*id].kind.is_family()
            && is_earlier(id)
            && stage.configuration.occurrences(*id) == 0
    }) {
        stage.after.retain(|premise| premise.occurrences(family) == 0);
    }
    stage.whatever_the_result(semantics)
}

/// Whether an instance of `other` has the stage's earlier premises, and accepts this result.
fn accepts(
    semantics: &Semantics,
    stage: &mut Stage,
    result: &[Pattern],
    other: &Stage,
) -> Result<Applies, Obstacle> {
    let mut rival = Rival::new(semantics.spec, &stage.scope, &other.scope);
    rival.equate_all(&stage.configuration, &rival.imported(&other.configuration));
    let imported = Stage { before: rival.imported(&other.before), ..other.clone() };
    let aligned = align(&mut rival, stage.history(semantics), imported.history(semantics));
    rival.equate_all(stage.focus(), &rival.imported(&other.focus().to_vec()));
    rival.equate_all(result, &rival.imported(&other.expected().to_vec()));
    // A name that the premises show was made fresh by the rule that asks.
    for condition in other.side_conditions(semantics) {
        if !matches!(condition.innermost(), Premise::Fresh(_)) {
            rival.require(rival.imported(&condition));
        }
    }
    match (aligned, rival.finish(&mut stage.scope)) {
        (Alignment::Impossible, _) | (_, Applies::Never) => Ok(Applies::Never),
        (Alignment::Done, applies) => Ok(applies),
        (Alignment::Unknown, _) => Err(Obstacle {
            what: "a rule that may accept the result, and has other loops than one that does not",
            span: semantics.spec.rules[other.position].span,
            hint: "give the two rules the same `for`s, or write the rule that passes the result on",
        }),
    }
}

enum Alignment {
    Done,
    Impossible,
    Unknown,
}

/// Equates two sequences of evaluation premises.
fn align(rival: &mut Rival, mut own: History, mut theirs: History) -> Alignment {
    let loops = |history: &History| history.iter().map(|it| it.0.is_some()).collect_vec();
    let counts = [&own, &theirs].map(|it| loops(it).into_iter().filter(|&it| it).count());
    let has_room = match counts {
        _ if loops(&own) == loops(&theirs) => true,
        [0, 0] => false,
        _ if own.iter().chain(&theirs).flat_map(|it| &it.0).any(|it| it.inner.is_some()) => {
            return Alignment::Unknown;
        }
        [1, 0] => unroll(rival, &mut own, theirs.len()),
        [0, 1] => unroll(rival, &mut theirs, own.len()),
        _ => return Alignment::Unknown,
    };
    if !has_room {
        return Alignment::Impossible;
    }
    for ((each, step), (other, rival_step)) in own.into_iter().zip(theirs) {
        let mut terms = rival_step.terms();
        let Some((own_loop, other)) = each.clone().zip(other) else {
            rival.equate_all(&step.terms(), &terms);
            continue;
        };
        match (&own_loop.inner, other.inner) {
            (None, None) => {}
            (Some(own), Some(mut inner)) => {
                inner.rename(other.counter, own_loop.counter);
                for (theirs, own) in [(inner.from, &own.from), (inner.to, &own.to)] {
                    rival.require(Loop::around(
                        &own_loop.without_inner(),
                        is_equal(theirs, own.clone()),
                    ));
                }
                terms.rename(|id| if id == inner.counter { own.counter } else { id });
            }
            _ => return Alignment::Unknown,
        }
        rival.require(is_equal(other.from, own_loop.from));
        rival.require(is_equal(other.to, own_loop.to));
        terms.rename(|id| if id == other.counter { own_loop.counter } else { id });
        for (own, theirs) in step.terms().into_iter().zip(terms) {
            rival.require(Loop::around(&each, Premise::Equal(own, theirs)));
        }
    }
    Alignment::Done
}

/// Writes out the one loop of `history`, so that it has `length` premises.
fn unroll(rival: &mut Rival, history: &mut History, length: usize) -> bool {
    let Some(turns) = (length + 1).checked_sub(history.len()) else { return false };
    let Some(at) = history.iter().position(|it| it.0.is_some()) else { return false };
    let (Some(each), step) = history.remove(at) else { return false };
    rival.require(is_equal(each.to, each.from.clone().plus(turns as i64 - 1)));
    let turn = |number: usize| {
        let (mut step, value) = (step.clone(), each.from.clone().plus(number as i64));
        for terms in [&mut step.configuration, &mut step.result] {
            terms.rewrite(&mut |part| match part {
                Part::Arith(arith) if *arith == Arith::meta(each.counter) => *arith = value.clone(),
                _ => {}
            });
        }
        (None, step)
    };
    history.splice(at..at, (0..turns).map(turn));
    true
}

fn is_equal(left: Arith, right: Arith) -> Premise {
    Premise::Where(Formula::Compare(Comparison::Equal, left, right))
}
