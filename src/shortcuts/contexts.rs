//! Contexts in which only the names that are free in the subject matter.
//!
//! Dropping the other entries from a call lets all its variants share one subgoal. That is sound if
//! every rule only passes the context on, extends it, or looks up a name of its own subject, and
//! if no rule gives back a new name: that must differ from the names in the entries too.

use super::{Analysed, Shortcut};
use crate::analysis::{Modes, as_meta, gives_pattern_names, may_escape, opened_binders, rules_of};
use crate::spec::{Combination, JudgmentId, MetaId, Pattern, Premise, Rule, SortKind, Visit};

/// A judgment, and one of its map arguments.
pub type Context = (JudgmentId, usize);

pub fn prunable(rules: Analysed) -> Vec<Context> {
    let Analysed { spec, modes, settings, .. } = rules;
    if !settings.takes(Shortcut::ContextEntries) {
        return Vec::new();
    }
    let judgments = spec.judgment_ids();
    let maps = |id: JudgmentId| {
        let is_map = move |&at: &usize| {
            matches!(spec[spec[id].form.slots[at].sort].kind, SortKind::Map { .. })
        };
        (0..spec[id].form.slots.len()).filter(is_map).map(move |at| (id, at))
    };
    let has_subject =
        |&id: &JudgmentId| modes.subject(id).is_some() && spec.evaluation() != Some(id);
    let gives_new_name = |rule: &Rule| {
        let picked = rule.premises.iter().filter_map(|line| match line.premise.innermost() {
            Premise::Fresh(name) => as_meta(name),
            _ => None,
        });
        let mut names = picked.chain(opened_binders(spec, modes, rule));
        names.any(|name| may_escape((spec, rules.signature), modes, rule, name))
            || gives_pattern_names((spec, rules.signature), modes, rule)
    };
    let is_eligible =
        |id: &JudgmentId| has_subject(id) && !rules_of(spec, *id).any(|it| gives_new_name(it.0));
    let mut contexts: Vec<Context> = judgments.filter(is_eligible).flat_map(maps).collect();
    loop {
        let is_kept = |&(id, at): &Context| {
            let Some(subject) = modes.subject(id).filter(|&subject| subject != at) else {
                return false;
            };
            rules_of(spec, id)
                .all(|(rule, head)| respects(modes, &contexts, rule, &head[at], &head[subject]))
        };
        let kept: Vec<Context> = contexts.iter().copied().filter(is_kept).collect();
        if kept.len() == contexts.len() {
            return kept;
        }
        contexts = kept;
    }
}

pub fn respects(
    modes: &Modes,
    contexts: &[Context],
    rule: &Rule,
    context: &Pattern,
    subject: &Pattern,
) -> bool {
    let Pattern::Meta(id) = context else { return matches!(context, Pattern::Wildcard(_)) };
    let mut local = subject.metas();
    let premises = || rule.premises.iter().map(|line| line.premise.innermost());
    for premise in premises() {
        match premise {
            Premise::Fresh(name) => local.extend(as_meta(name)),
            Premise::Equal(copy, original) if is_made_of(original, &local) => {
                local.extend(as_meta(copy))
            }
            _ => {}
        }
    }
    // Under a loop over it, the letter is another metavariable.
    let mut keys = rule.premises.iter().flat_map(|line| line.premise.nested());
    if keys.any(|it| {
        !matches!(it, Premise::ForRange { .. })
            && it.bound().is_some_and(|key| local.contains(&key))
    }) {
        return false;
    }
    let harmless_uses = |premise: &Premise| {
        let mut count = 0;
        premise.visit(&mut |pattern| {
            count += usize::from(matches!(pattern, Pattern::Lookup(map, key) if **map == *context && is_made_of(key, &local)));
        });
        match premise {
            Premise::Judgment(callee, arguments) => {
                let is_local =
                    modes.subject(*callee).is_some_and(|at| is_made_of(&arguments[at], &local));
                let passed = (0..arguments.len())
                    .filter(|&at| is_local && contexts.contains(&(*callee, at)));
                count + passed.filter(|&at| base_of(&arguments[at]) == context).count()
            }
            Premise::InDomain { key, map } | Premise::NotInDomain { key, map } => {
                count + usize::from(map == context && is_made_of(key, &local))
            }
            _ => count,
        }
    };
    let uses = |premise: &Premise| premise.occurrences(*id);
    uses(&rule.conclusion.premise) == 1
        && premises().all(|premise| uses(premise) == harmless_uses(premise))
        && rule.premises.iter().all(|line| uses(&line.premise) == uses(line.premise.innermost()))
}

fn base_of(pattern: &Pattern) -> &Pattern {
    match pattern {
        Pattern::Update(base, _) | Pattern::Combine(Combination::Override, base, _) => {
            base_of(base)
        }
        _ => pattern,
    }
}

/// Whether every name in the pattern's value comes from these metavariables.
fn is_made_of(pattern: &Pattern, metas: &[MetaId]) -> bool {
    let mut subscripts = Vec::new();
    let mut made_of = true;
    pattern.visit(&mut |inner| match inner {
        Pattern::Element(id, subscript) => {
            subscripts.extend(subscript.metas());
            made_of &= metas.contains(id);
        }
        Pattern::Meta(id) => made_of &= metas.contains(id) || subscripts.contains(id),
        Pattern::Name(..)
        | Pattern::Wildcard(_)
        | Pattern::AnyList(_)
        | Pattern::Lookup(..)
        | Pattern::Call(..) => made_of = false,
        _ => {}
    });
    made_of
}
