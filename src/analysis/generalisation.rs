//! Judgments that close a type over names in it, as `gen(G, T) = s` does.

use itertools::Itertools;

use super::binders::{binders_in, made_binders};
use super::modes::{Modes, is_program, rules_of};
use super::patterns::is_part_of;
use crate::spec::{JudgmentId, MetaId, MetaKind, Pattern, Premise, Rule, SortId, Spec, Visit};
use crate::term::Signature;

/// The sort of the names and the slot of the type, if a rule makes a binder that its conclusion is
/// not given, for a name that a premise finds in that type.
pub fn generalises(
    spec: &Spec,
    signature: &Signature,
    modes: &Modes,
    id: JudgmentId,
) -> Option<(SortId, usize)> {
    let slots = &spec[id].form.slots;
    let slot = slots.len().checked_sub(2).filter(|_| spec.evaluation() != Some(id))?;
    let class = signature.class(slots[slot].sort);
    let is_program = is_program(spec, signature, slots[slot].sort);
    let is_compound = !signature.info(class).productions.is_empty();
    (is_compound && !is_program && modes.mutually_recursive(id, id)).then_some(())?;
    rules_of(spec, id).find_map(|(rule, head)| {
        let Pattern::Meta(own) = head[slot] else { return None };
        let recursive = modes.recursive_uses(rule).into_iter().flat_map(|used| used.1);
        let mut binders = recursive.chain(head).flat_map(|it| binders_in(spec, &rule.scope, it));
        binders.find_map(|name| {
            let finds_it = |premise: &Premise| {
                let is_own = matches!(premise, Premise::Judgment(callee, _) if *callee == id);
                !is_own && premise.occurrences(name) > 0 && premise.occurrences(own) > 0
            };
            let sort = rule.scope[name].kind.sort()?;
            let is_made = head[..=slot].occurrences(name) == 0
                && signature.includes(class, signature.class(sort))
                && rule.premises.iter().any(|line| finds_it(&line.premise));
            is_made.then_some((sort, slot))
        })
    })
}

/// The `a` of a rule that gives its subject `forall a. T` from `T`, if the subject does not name it.
pub fn introduced_binder(spec: &Spec, modes: &Modes, rule: &Rule) -> Option<MetaId> {
    let (id, head) = rule.head().filter(|head| spec.evaluation() != Some(head.0))?;
    let at = modes.subject(id).filter(|&at| matches!(head[at], Pattern::Meta(_)))?;
    let keeps_subject = |used: &super::Use| used.0 == id && used.1.get(at) == Some(&head[at]);
    modes.recursive_uses(rule).iter().any(keeps_subject).then_some(())?;
    let is_introduced = |&name: &MetaId| {
        matches!(rule.scope[name].kind, MetaKind::Single(_)) && head[..=at].occurrences(name) == 0
    };
    made_binders(spec, modes, rule).into_iter().find(is_introduced)
}

/// Whether the rule goes from `forall a. s` on to `s[T/a]`, where `T` is never a `forall`, and no other
/// rule of its judgment recurses. Each use then takes one quantifier off, so it ends by itself.
pub fn instantiates(spec: &Spec, signature: &Signature, modes: &Modes, rule: &Rule) -> bool {
    let takes_one_off = || {
        let (id, head) = rule.head()?;
        let at = modes.subject(id)?;
        let mut all = rules_of(spec, id).flat_map(|it| modes.recursive_uses(it.0));
        let used = modes.recursive_uses(rule).into_iter().exactly_one().ok()?;
        let (Pattern::Node(root, _), Pattern::Substitute(base, entries)) =
            (&head[at], used.1.get(at)?)
        else {
            return None;
        };
        let is_lower = |value: &Pattern| {
            let sort = super::as_meta(value).and_then(|it| rule.scope[it].kind.sort());
            sort.is_some_and(|it| {
                !signature.admits(signature.class(it), signature.production_tag(*root))
            })
        };
        Some(
            used.0 == id
                && all.nth(1).is_none()
                && is_part_of(base, &head[at])
                && entries.iter().all(|it| is_lower(&it.element().value)),
        )
    };
    takes_one_off() == Some(true)
}
