//! What the form of the `soundness` lines lets a check leave out.

use itertools::Itertools;

use crate::spec::{Line, MetaId, Pattern, Premise, Rewrite, Soundness, Spec, Visit};

/// An index that both sides only ask to be a `subset` of something is hardest to keep where it is
/// largest. Returns the `configuration` lines with each such index at its largest, if there is one.
pub fn strongest_lines(soundness: &Soundness) -> Option<Vec<Line>> {
    let mut strongest = None;
    for &id in &soundness.index {
        let mentions = |line: &&Line| line.premise.occurrences(id) > 0;
        let is_bounded = |line: &Line| {
            matches!(&line.premise, Premise::Subset(part, whole)
                if *part == Pattern::Meta(id) && whole.occurrences(id) == 0)
        };
        let own = soundness.configuration.iter().positions(|line| mentions(&line)).exactly_one();
        if let Ok(at) = own
            && is_bounded(&soundness.configuration[at])
            && soundness.result.iter().filter(mentions).all(is_bounded)
            && soundness.slots.occurrences(id) == 0
            && let Premise::Subset(part, whole) = soundness.configuration[at].premise.clone()
        {
            let lines = strongest.get_or_insert_with(|| soundness.configuration.clone());
            lines[at].premise = Premise::Equal(part, whole);
        }
    }
    strongest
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
