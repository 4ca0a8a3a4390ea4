//! What the form of the `soundness` lines lets a check leave out.

use itertools::Itertools;

use crate::spec::{Line, Pattern, Premise, Soundness, Spec, Visit};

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

/// The lines as text, with each metavariable named by its role.
pub fn outline(spec: &Spec, soundness: &Soundness, lines: &[Line], slots: &[usize]) -> Vec<String> {
    let ports = slots.iter().flat_map(|&at| soundness.slots[at].metas());
    let ports: Vec<_> = ports.chain(soundness.index.iter().copied()).collect();
    let others =
        lines.iter().flat_map(|line| line.premise.metas()).filter(|id| !ports.contains(id));
    let mut scope = soundness.scope.clone();
    for (number, id) in others.unique().enumerate() {
        let meta = &mut scope.metas[id.index()];
        let is_given = spec.is_given(meta);
        meta.name = format!("other {number} {:?} {is_given}", meta.kind);
    }
    for (number, id) in ports.iter().enumerate() {
        scope.metas[id.index()].name = format!("port {number}");
    }
    lines
        .iter()
        .map(|line| spec.show_premise(&scope, &line.premise))
        .chain([ports.len().to_string()])
        .collect()
}
