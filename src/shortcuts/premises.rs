//! What the form of a rule's premises lets the search put off or share.

use super::Analysed;
use crate::analysis::{Modes, Use, as_meta};
use crate::spec::{MetaId, Pattern, Premise, Rule, SortId, Spec, Visit};
use crate::term::Signature;

/// An argument of premise `at` that only goes into the context of a later premise, as the `T_i` of
/// `for i in 1..n: T'_i <: T_i` do. Choosing each first would multiply the choices of all entries,
/// used or not, so the later premise chooses and this one checks. Its sort must have no compound
/// terms, or the later premise would have to guess.
pub fn lazy_argument(
    signature: &Signature,
    rule: &Rule,
    at: usize,
    arguments: &[Pattern],
) -> Option<usize> {
    let (earlier, later) = (rule.premises.get(..at)?, rule.premises.get(at + 1..)?);
    let as_context_value = |premise: &Premise, id: MetaId| {
        let Premise::Judgment(_, arguments) = premise else { return 0 };
        let entries = arguments.iter().flat_map(|argument| match argument {
            Pattern::Map(_, entries) | Pattern::Update(_, entries) => &entries[..],
            _ => &[],
        });
        entries.filter(|entry| as_meta(&entry.element().value) == Some(id)).count()
    };
    rule.head()?;
    arguments.iter().position(|argument| {
        let Some(id) = as_meta(argument) else { return false };
        let is_flat =
            rule.scope[id].kind.sort().is_some_and(|it| signature.sort(it).most_size == 1);
        is_flat
            && earlier
                .iter()
                .chain([&rule.conclusion])
                .all(|line| line.premise.occurrences(id) == 0)
            && later.iter().any(|line| line.premise.occurrences(id) > 0)
            && later
                .iter()
                .all(|line| line.premise.occurrences(id) == as_context_value(&line.premise, id))
    })
}

/// Whether no rule lets a later part of a program say what to ask of an earlier one, as `e as T`
/// does. An unfinished program then asks of its finished parts just what the whole will.
pub fn reads_programs_in_order(spec: &Spec, modes: &Modes, signature: &Signature) -> bool {
    let is_code = |sort: SortId| signature.is_code(signature.class(sort));
    spec.rules.iter().filter_map(|rule| Some((rule, rule.head()?))).all(|(rule, (id, head))| {
        let is_typing =
            |&at: &usize| spec.evaluation() != Some(id) && is_code(spec[id].form.slots[at].sort);
        let Some(at) = modes.subject(id).filter(is_typing).filter(|&at| !head[at].is_computed())
        else {
            return true;
        };
        let mut parts = head[at].metas();
        parts.retain(|&id| rule.scope[id].kind.sort().is_some());
        let last_of = |metas: Vec<MetaId>| {
            metas.iter().filter_map(|id| parts.iter().position(|it| it == id)).max()
        };
        // The rest of the conclusion is matched before any premise runs.
        let others = head.iter().enumerate().filter(|it| it.0 != at);
        let mut groups: Vec<Vec<MetaId>> = vec![others.flat_map(|it| it.1.metas()).collect()];
        rule.premises.iter().all(|line| {
            // A part can reach a premise only through other metavariables that earlier lines share with it.
            let mut linked = line.premise.metas();
            let links: Vec<MetaId> =
                linked.iter().copied().filter(|id| !parts.contains(id)).collect();
            linked.extend(
                groups.extract_if(.., |it| it.iter().any(|id| links.contains(id))).flatten(),
            );
            let latest = last_of(linked.clone());
            groups.push(linked);
            let is_in_order = |used: crate::spec::Use| {
                let subject = modes.subject(used.judgment).and_then(|at| used.arguments.get(at));
                let mut code = subject.map(Visit::metas).unwrap_or_default();
                code.retain(|&id| rule.scope[id].kind.sort().is_some_and(is_code));
                last_of(code).is_none_or(|own| Some(own) == latest)
            };
            line.premise.uses().into_iter().all(is_in_order)
        })
    })
}

/// Whether the rule does the same for all subjects with one root, and recurses on just that subject.
pub fn is_generic(
    Analysed { signature, modes, .. }: Analysed,
    rule: &Rule,
    (id, head): Use,
) -> bool {
    let Some(at) = modes.subject(id) else { return false };
    let Pattern::Meta(subject) = head[at] else { return false };
    let is_plain = |sort| !signature.sort(sort).refined;
    let ignores_its_inside = |premise: &Premise| match premise {
        Premise::Judgment(callee, arguments) if *callee == id => {
            arguments[at] == head[at] && premise.occurrences(subject) == 1
        }
        Premise::Is(term, sort) | Premise::IsNot(term, sort) if *term == head[at] => {
            is_plain(*sort)
        }
        Premise::Fresh(_) => false,
        _ => premise.occurrences(subject) == 0,
    };
    let mut premises = rule.premises.iter().map(|line| &line.premise);
    rule.scope[subject].kind.sort().is_some_and(is_plain)
        && rule.conclusion.premise.occurrences(subject) == 1
        && !modes.recursive_uses(rule).is_empty()
        && modes
            .recursive_uses(rule)
            .iter()
            .all(|used| used.0 == id && used.1.get(at) == Some(&head[at]))
        && premises.all(ignores_its_inside)
}
