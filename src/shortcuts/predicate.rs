//! What the form of the `soundness` lines lets a check leave out.

use itertools::Itertools;

use crate::spec::{Line, MetaId, Pattern, Premise, Rewrite, Soundness, Spec, Visit};

/// An index that both sides only ask to be a `subset` of something is hardest to keep where it is
/// largest, and a set that they only ask to have things, where it is smallest. Returns the
/// `configuration` lines with each such index at that end, if there is one.
pub fn strongest_lines(soundness: &Soundness) -> Option<Vec<Line>> {
    let mut strongest = None;
    for &id in &soundness.index {
        let is_it = |own: &Pattern, other: &Pattern| {
            *own == Pattern::Meta(id) && other.occurrences(id) == 0
        };
        let mentions = |line: &&Line| line.premise.occurrences(id) > 0;
        let is_bounded = |line: &Line| matches!(&line.premise, Premise::Subset(part, whole) | Premise::Included(part, whole) if is_it(part, whole));
        let own = soundness.configuration.iter().positions(|line| mentions(&line)).exactly_one();
        let Some(at) = own.ok().filter(|_| soundness.slots.occurrences(id) == 0) else { continue };
        let (own, mut results) =
            (&soundness.configuration[at], soundness.result.iter().filter(mentions));
        let (Premise::Subset(part, whole) | Premise::Included(part, whole)) = &own.premise else {
            continue;
        };
        let is_extreme = match &own.premise {
            Premise::Included(..) if is_it(whole, part) => {
                results.all(|it| survives_growth(&it.premise, id))
            }
            _ => is_bounded(own) && results.all(is_bounded),
        };
        if is_extreme {
            let lines = strongest.get_or_insert_with(|| soundness.configuration.clone());
            lines[at].premise = Premise::Equal(part.clone(), whole.clone());
        }
    }
    strongest
}

/// Whether a premise that holds of a set holds of every larger one.
fn survives_growth(premise: &Premise, set: MetaId) -> bool {
    let lacks = |pattern: &Pattern| pattern.occurrences(set) == 0;
    match premise {
        _ if premise.occurrences(set) == 0 => true,
        Premise::Included(part, whole) | Premise::Member { element: part, among: whole } => {
            lacks(part) && *whole == Pattern::Meta(set)
        }
        Premise::Exists { among, body, .. } => {
            (lacks(among) || *among == Pattern::Meta(set)) && survives_growth(body, set)
        }
        Premise::And(left, right) | Premise::Or(left, right) => {
            survives_growth(left, set) && survives_growth(right, set)
        }
        _ => false,
    }
}

/// Whether the two sides are the same premises, but for the spelling of their metavariables. A
/// configuration that is its own result then keeps its indexes.
pub fn is_symmetric(spec: &Spec, soundness: &Soundness) -> bool {
    let judgment = &spec[spec.evaluation().unwrap_or_default()];
    let outline = |lines: &[Line], slots: &[usize]| {
        let ports = slots.iter().flat_map(|&at| soundness.slots[at].metas());
        let mut seen: Vec<MetaId> = ports.chain(soundness.index.iter().copied()).collect();
        let ports = seen.len();
        let mut premises: Vec<Premise> = lines.iter().map(|line| line.premise.clone()).collect();
        premises.rename(|id| {
            seen.extend((!seen.contains(&id)).then_some(id));
            MetaId::new(seen.iter().take_while(|&&other| other != id).count())
        });
        // The ports hold the same term on both sides, so their sorts do not matter.
        let others = seen[ports..].iter().map(|&id| &soundness.scope[id]);
        (premises, ports, others.map(|meta| (meta.kind, meta.is_given())).collect::<Vec<_>>())
    };
    outline(&soundness.configuration, &judgment.configuration_slots())
        == outline(&soundness.result, &judgment.result_slots)
}
