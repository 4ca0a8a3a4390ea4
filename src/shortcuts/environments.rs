//! Environments whose unused entries cannot matter.
//!
//! Take a configuration `<E, e>` with an entry whose name is not in `e`. If evaluation only ever
//! looks up names of `e`, and the predicate types each entry by itself, then the configuration has
//! the indexes and the computations of the smaller one without that entry, and fails only if that does.

use itertools::Itertools;

use super::contexts::{prunable, respects};
use super::{Analysed, Shortcut};
use crate::analysis::{range_length, rules_of};
use crate::spec::{Arith, Item, MetaId, Pattern, Premise, Rule, SortKind, Soundness, Visit};

/// Whether configurations are such an environment, followed by a program.
pub fn has_separable_environment(rules: Analysed, soundness: &Soundness) -> bool {
    let Analysed { spec, modes, settings, .. } = rules;
    let Some(id) = spec.evaluation() else { return false };
    let [environment, program] = spec[id].configuration_slots()[..] else { return false };
    let is_map = matches!(spec[spec[id].form.slots[environment].sort].kind, SortKind::Map { .. });
    let is_only_read = |(rule, head): (&Rule, &[Pattern])| {
        respects(modes, &[(id, environment)], rule, &head[environment], &head[program])
    };
    is_map
        && settings.takes(Shortcut::EnvironmentEntries)
        && spec.equations.is_empty()
        && modes.subject(id) == Some(program)
        && rules_of(spec, id).all(is_only_read)
        && types_entries_apart(
            rules,
            soundness,
            [environment, program].map(|at| &soundness.slots[at]),
        )
}

fn occurrences(premise: &Premise, metas: &[MetaId]) -> usize {
    premise.metas().iter().filter(|id| metas.contains(id)).count()
}

/// Whether the predicate hands the environment to one judgment, which has one suitable rule.
fn types_entries_apart(rules: Analysed, soundness: &Soundness, slots: [&Pattern; 2]) -> bool {
    let (environment, premises) =
        (slots[0].metas(), soundness.configuration.iter().map(|it| &it.premise));
    let Ok(premise @ Premise::Judgment(id, arguments)) =
        premises.filter(|premise| occurrences(premise, &environment) > 0).exactly_one()
    else {
        return false;
    };
    let [Some(map), Some(program)] = slots.map(|slot| arguments.iter().position(|it| it == slot))
    else {
        return false;
    };
    occurrences(premise, &environment) == 1
        && !soundness.index.iter().any(|id| environment.contains(id))
        && rules_of(rules.spec, *id)
            .exactly_one()
            .is_ok_and(|(rule, head)| is_pointwise(rules, rule, &head[map], &head[program]))
}

/// A map written `{x_1: a_1, ..., x_n: a_n}`: its two families and `n`.
fn as_whole_range(pattern: &Pattern) -> Option<[MetaId; 3]> {
    let Pattern::Map(_, items) = pattern else { return None };
    let [Item::Range { counter, from, to, element }] = &items[..] else { return None };
    let family = |pattern: &Pattern| match pattern {
        Pattern::Element(id, subscript) if *subscript == Arith::meta(*counter) => Some(*id),
        _ => None,
    };
    Some([family(&element.key)?, family(&element.value)?, range_length(from, to)?])
}

/// Each premise speaks of one entry at a time and of nothing else, or of the entries only as a
/// context in which the program's names are looked up.
fn is_pointwise(rules: Analysed, rule: &Rule, map: &Pattern, program: &Pattern) -> bool {
    let Some([keys, _, length]) = as_whole_range(map) else { return false };
    let (contexts, modes) = (prunable(rules), rules.modes);
    let is_about_entries = |pattern: &Pattern| {
        let mut found = false;
        pattern.visit(&mut |inner| {
            found |= matches!(inner, Pattern::Element(..)) || *inner == Pattern::Meta(length)
        });
        found
    };
    let is_harmless = |premise: &Premise| match premise {
        Premise::ForRange { counter, from, to, body } => {
            let mut is_about_one = range_length(from, to) == Some(length);
            body.visit(&mut |inner| match inner {
                Pattern::Element(_, subscript) => {
                    is_about_one &= *subscript == Arith::meta(*counter)
                }
                Pattern::Meta(id) => is_about_one &= id == counter,
                _ => {}
            });
            // The counter may stand only as a subscript.
            is_about_one && 2 * occurrences(body, &[*counter]) == body.metas().len()
        }
        Premise::Judgment(id, arguments) => arguments.iter().enumerate().all(|(at, argument)| {
            let is_context = contexts.contains(&(*id, at))
                && modes.subject(*id).is_some_and(|subject| arguments[subject] == *program)
                && as_whole_range(argument).is_some_and(|own| own[0] == keys && own[2] == length);
            is_context || !is_about_entries(argument)
        }),
        _ => false,
    };
    let others =
        rule.head().into_iter().flat_map(|head| head.1).filter(|&argument| argument != map);
    !others.into_iter().any(is_about_entries)
        && rule.premises.iter().all(|line| is_harmless(&line.premise))
}
