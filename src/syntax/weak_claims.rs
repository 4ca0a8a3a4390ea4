//! Warns of a `soundness` block or a lemma that claims less than it seems to, because a
//! metavariable in it is existential.

use itertools::Itertools;

use super::problem::{Problem, Problems};
use crate::spec::{Line, MetaId, Premise, Rule, Scope, SortKind, Soundness, Spec, Visit};

pub fn check(spec: &Spec, problems: &mut Problems) {
    if let (Some(soundness), Some(id)) = (&spec.soundness, spec.evaluation()) {
        let results = spec[id]
            .result_slots
            .iter()
            .filter_map(|&at| soundness.slots[at].metas().first().copied());
        let results = results.collect_vec();
        result_in_configuration(soundness, &results, problems);
        unrelated_namesakes(soundness, &results, problems);
    }
    spec.lemmas.iter().for_each(|lemma| existential_lemma(spec, lemma, problems));
}

/// The metavariables for which the lines may pick any term: not a loop's, nor one under `not`.
fn picked(scope: &Scope, lines: &[Line]) -> Vec<MetaId> {
    let of_line = |line: &Line| {
        let mut metas = line.premise.metas();
        for premise in line.premise.nested() {
            match premise {
                Premise::Not(inner) => metas.retain(|&id| inner.occurrences(id) == 0),
                _ => metas.retain(|&id| premise.bound() != Some(id)),
            }
        }
        metas
    };
    let is_term = |&id: &MetaId| scope[id].kind.sort().is_some() && !scope[id].is_given();
    lines.iter().flat_map(of_line).filter(is_term).unique().collect()
}

fn first_with(lines: &[Line], id: MetaId) -> Option<&Line> {
    lines.iter().find(|line| line.premise.occurrences(id) > 0)
}

fn result_in_configuration(soundness: &Soundness, results: &[MetaId], problems: &mut Problems) {
    for &id in results {
        if let Some(line) = first_with(&soundness.configuration, id) {
            let name = &soundness.scope[id].name;
            let message = format!(
                "`{name}` is a slot of the result, which a `configuration` line cannot see"
            );
            problems.warn(Problem::new(line.span, message).hint(
                "here it is existential; spell it differently, and make it an `index` if the `result` lines need it",
            ));
        }
    }
}

fn unrelated_namesakes(soundness: &Soundness, results: &[MetaId], problems: &mut Problems) {
    let Soundness { scope, configuration, result, .. } = soundness;
    let (before, tied) = (picked(scope, configuration), tied_to_configuration(soundness, results));
    for id in picked(scope, result) {
        if before.contains(&id)
            && !tied.contains(&id)
            && !results.contains(&id)
            && let Some(line) = first_with(result, id)
        {
            let name = &scope[id].name;
            let message = format!(
                "`{name}` is no index, so this `{name}` is unrelated to that of the `configuration` lines"
            );
            let remedy = match soundness.index.is_empty() {
                true => format!("write `index {name}`"),
                false => "add it to the `index` line".to_owned(),
            };
            problems.warn(Problem::new(line.span, message).hint(format!(
                "if a result must keep it, {remedy}; if any will do, spell the two differently"
            )));
        }
    }
}

/// The indexes, the slots of the configuration, and what a `result` line relates to those without
/// speaking of the result, as `S subset S'` does `S'`.
fn tied_to_configuration(soundness: &Soundness, results: &[MetaId]) -> Vec<MetaId> {
    let mut tied = [soundness.index.clone(), soundness.slots.metas()].concat();
    tied.retain(|id| !results.contains(id));
    let mut links = soundness.result.iter().map(|line| line.premise.metas()).collect_vec();
    links.retain(|metas| !metas.iter().any(|id| results.contains(id)));
    while let Some(at) = links.iter().position(|metas| metas.iter().any(|id| tied.contains(id))) {
        tied.extend(links.swap_remove(at));
    }
    tied
}

fn existential_lemma(spec: &Spec, lemma: &Rule, problems: &mut Problems) {
    let Rule { scope, premises, conclusion, name, .. } = lemma;
    let is_universal = |id: MetaId| !scope[id].is_given() && first_with(premises, id).is_some();
    if conclusion.premise.metas().into_iter().any(is_universal) {
        return;
    }
    // A unit test has to spell its names as metavariables.
    let is_name = |id: MetaId| {
        scope[id].kind.sort().is_some_and(|sort| matches!(spec[sort].kind, SortKind::Name { .. }))
    };
    let mut existential = picked(scope, std::slice::from_ref(conclusion));
    existential.retain(|&id| !is_name(id));
    let Some(&first) = existential.first() else { return };
    let listed = existential.iter().map(|&id| format!("`{}`", scope[id].name)).join(", ");
    let message =
        format!("lemma `{name}` claims its conclusion only for some {listed}, not for all");
    let own = &scope[first].name;
    let root = scope[first].kind.sort().map_or(own, |sort| &spec[sort].roots[0]);
    problems.warn(Problem::new(scope[first].span, message).hint(format!(
        "only the metavariables of premises are universal: add one such as `{own} is {root}`, or write `_` if some term will do"
    )));
}
