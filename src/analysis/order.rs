//! The order in which a rule's premises run. Goals wait for what they lack, so the order matters
//! only to speed, to the numbering of evaluation premises, and to what `fresh` has seen.

use rustc_hash::FxHashSet;

use super::modes::positive_use;
use super::patterns::as_meta;
use crate::spec::{Line, MetaId, Premise, Spec, Visit};

type Metas = FxHashSet<MetaId>;

/// The metavariables of an evaluation premise's configuration, and those of its result.
fn evaluation_metas(spec: &Spec, premise: &Premise) -> Option<(Metas, Metas)> {
    let (id, arguments) = positive_use(premise).filter(|used| Some(used.0) == spec.evaluation())?;
    let of = |slots: &[usize]| slots.iter().flat_map(|&at| arguments[at].metas()).collect();
    Some((of(&spec[id].configuration_slots()), of(&spec[id].result_slots)))
}

/// Positions in `lines`. `conclusion` is given for a rule of the big-step judgment.
pub fn premise_order(spec: &Spec, lines: &[Line], conclusion: Option<&Premise>) -> Vec<usize> {
    let mut order: Vec<usize> = (0..lines.len()).collect();
    order.sort_by_key(|&at| !matches!(lines[at].premise, Premise::SameDomain(..)));
    if let Some((known, _)) = conclusion.and_then(|premise| evaluation_metas(spec, premise)) {
        hoist_side_conditions(spec, lines, &known, &mut order);
        place_fresh(spec, lines, &known, &mut order);
    }
    order
}

/// A side condition written late runs as soon as the results that it speaks of are there: it may
/// be what fixes the next configuration, or the length of a `for`.
fn hoist_side_conditions(spec: &Spec, lines: &[Line], known: &Metas, order: &mut Vec<usize>) {
    let evaluations: Vec<(usize, Metas)> = (order.iter())
        .filter_map(|&at| Some((at, evaluation_metas(spec, &lines[at].premise)?.1)))
        .collect();
    let stage_of = |id: &MetaId| match known.contains(id) {
        true => None,
        false => evaluations.iter().position(|(_, result)| result.contains(id)),
    };
    let mut introduced: Vec<(MetaId, usize)> = Vec::new();
    let mut keyed = Vec::new();
    for &at in order.iter() {
        if let Some(stage) = evaluations.iter().position(|evaluation| evaluation.0 == at) {
            keyed.push((2 * stage + 1, at));
            continue;
        }
        let metas = lines[at].premise.metas();
        let after = |id: &MetaId| match stage_of(id) {
            Some(stage) => 2 * stage + 2,
            None => introduced.iter().find(|(seen, _)| seen == id).map_or(0, |&(_, key)| key),
        };
        let written = 2 * evaluations.iter().filter(|evaluation| evaluation.0 < at).count();
        let key = metas.iter().map(after).max().unwrap_or(0).min(written);
        introduced.extend(metas.into_iter().filter(|id| !known.contains(id)).map(|id| (id, key)));
        keyed.push((key, at));
    }
    keyed.sort_by_key(|&(key, _)| key);
    *order = keyed.into_iter().map(|(_, at)| at).collect();
}

/// A name is picked as late as possible, so that it differs from all that earlier premises made.
fn place_fresh(spec: &Spec, lines: &[Line], known: &Metas, order: &mut Vec<usize>) {
    let mut evaluated = known.clone();
    let evaluations = || lines.iter().filter_map(|line| evaluation_metas(spec, &line.premise));
    evaluations().for_each(|(_, result)| evaluated.extend(result));
    for (at, line) in lines.iter().enumerate() {
        let Some(name) = fresh_name(&line.premise) else { continue };
        let mut derived = Metas::from_iter([name]);
        for side in lines.iter().cycle().take(lines.len().pow(2)).map(|line| &line.premise) {
            let metas = side.metas();
            if evaluation_metas(spec, side).is_none() && metas.iter().any(|id| derived.contains(id))
            {
                derived.extend(metas.into_iter().filter(|id| !evaluated.contains(id)));
            }
        }
        order.retain(|&other| other != at);
        let needs_it = |&other: &usize| {
            evaluation_metas(spec, &lines[other].premise)
                .is_some_and(|(configuration, _)| !configuration.is_disjoint(&derived))
        };
        order.insert(order.iter().position(needs_it).unwrap_or(order.len()), at);
    }
}

fn fresh_name(premise: &Premise) -> Option<MetaId> {
    match premise {
        Premise::Fresh(name) => as_meta(name),
        Premise::ForRange { body, .. } => fresh_name(body),
        _ => None,
    }
}
