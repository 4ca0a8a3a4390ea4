//! What a rule's conclusion does with its binders.
//!
//! It *opens* those that it is given, as the `x` of `G |- \x. e : T`, and those under which a premise
//! recurses. Such a name is not free in what the rule is given. It *makes* any other, as the `a` of
//! `G |- e : forall a. s`, which can be any name at all.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::modes::Modes;
use super::patterns::as_meta;
use crate::spec::{Binding, Item, MetaId, Pattern, Rule, Scope, SortId, Spec, Visit};
use crate::term::{Class, Signature, with_stack};

/// The metavariables for the names that a binding of a node binds.
pub fn names_in(scope: &Scope, binding: &Binding, children: &[Pattern]) -> Vec<MetaId> {
    match (&children[binding.binder], binding.names) {
        (pattern, Some(sort)) => {
            pattern.metas().into_iter().filter(|&it| scope[it].kind.sort() == Some(sort)).collect()
        }
        (Pattern::List(items), None) => {
            items.iter().map(Item::element).filter_map(as_meta).collect()
        }
        (binder, None) => Vec::from_iter(as_meta(binder)),
    }
}

pub fn binders_in(spec: &Spec, scope: &Scope, pattern: &Pattern) -> Vec<MetaId> {
    let mut found = Vec::new();
    pattern.visit(&mut |inner| {
        if let Pattern::Node(id, children) = inner {
            found.extend(spec[*id].bindings.iter().flat_map(|it| names_in(scope, it, children)));
        }
    });
    found
}

/// Whether what the conclusion gives back can mention a name that a pattern in it binds.
pub fn gives_pattern_names(
    (spec, signature): (&Spec, &Signature),
    modes: &Modes,
    rule: &Rule,
) -> bool {
    let Some((id, head)) = rule.head() else { return false };
    let given = modes.given_slots(spec, id);
    let can_give = |names: SortId| {
        let mut outputs =
            spec[id].form.slots.iter().enumerate().filter(|it| !given.contains(&it.0));
        outputs.any(|it| signature.can_mention(signature.class(it.1.sort), signature.class(names)))
    };
    head.contains_pattern(|it| matches!(it, Pattern::Node(id, _) if spec[*id].bindings.iter().filter_map(|it| it.names).any(can_give)))
}

pub fn opened_binders(spec: &Spec, modes: &Modes, rule: &Rule) -> Vec<MetaId> {
    let Some((id, head)) = rule.head() else { return Vec::new() };
    let given = modes.given_slots(spec, id);
    let is_recursed_under =
        |name: &MetaId| modes.recursive_uses(rule).iter().any(|it| it.1.occurrences(*name) > 0);
    // In `x := \x. e` the name is free as well, and so the rule's own choice.
    let is_only_bound = |name: &MetaId| {
        let is_it = |id: MetaId| id == *name;
        !given.iter().any(|&at| stands_outside((spec, &rule.scope), &head[at], *name, &is_it))
    };
    let opened = head.iter().enumerate().flat_map(|(at, argument)| {
        let is_given = given.contains(&at);
        let binders = binders_in(spec, &rule.scope, argument).into_iter();
        binders.filter(move |name| is_given || is_recursed_under(name))
    });
    opened.filter(is_only_bound).unique().collect()
}

pub fn made_binders(spec: &Spec, modes: &Modes, rule: &Rule) -> Vec<MetaId> {
    let Some((_, head)) = rule.head() else { return Vec::new() };
    let opened = opened_binders(spec, modes, rule);
    let binders = head.iter().flat_map(|argument| binders_in(spec, &rule.scope, argument));
    binders.filter(|name| !opened.contains(name)).unique().collect()
}

/// Whether a name that the rule opens or picks can be free in what its conclusion gives back.
pub fn may_escape(
    (spec, signature): (&Spec, &Signature),
    modes: &Modes,
    rule: &Rule,
    name: MetaId,
) -> bool {
    let Some((id, head)) = rule.head() else { return true };
    let class = |id: MetaId| rule.scope[id].kind.sort().map(|sort| signature.class(sort));
    let names = class(name).unwrap_or(Class::ANY);
    let can_hold_it = |id: MetaId| class(id).is_some_and(|it| signature.can_mention(it, names));
    let given = modes.given_slots(spec, id);
    let mut outputs = (0..head.len()).filter(|at| !given.contains(at));
    outputs.any(|at| stands_outside((spec, &rule.scope), &head[at], name, &can_hold_it))
}

/// The binders that this part of a premise takes apart, and that the rule then lets stand free: the
/// `X` of `U = mu X. T`, if the conclusion has a bare `T`.
pub fn freed_binders(spec: &Spec, rule: &Rule, part: &Pattern) -> Vec<MetaId> {
    let is_freed = |&name: &MetaId| {
        let mut under = Vec::new();
        part.visit(&mut |it| under.extend(shielded_by(spec, it, name)));
        let (mut all, mut shielded) = (0, 0);
        for line in rule.lines() {
            all += line.premise.metas().iter().filter(|it| under.contains(it)).count();
            line.premise.visit(&mut |it| {
                shielded +=
                    shielded_by(spec, it, name).iter().filter(|it| under.contains(it)).count();
            });
        }
        shielded < all
    };
    binders_in(spec, &rule.scope, part).into_iter().filter(is_freed).collect()
}

/// If the root of the pattern binds or replaces the name: that, and what it does so in.
fn shielded_by(spec: &Spec, pattern: &Pattern, name: MetaId) -> Vec<MetaId> {
    let scopes: Vec<&Pattern> = match pattern {
        Pattern::Node(id, children) => {
            let own =
                spec[*id].bindings.iter().filter(|it| as_meta(&children[it.binder]) == Some(name));
            own.map(|it| &children[it.scope]).collect()
        }
        Pattern::Substitute(base, items)
            if items.iter().any(|it| as_meta(&it.element().key) == Some(name)) =>
        {
            vec![base]
        }
        _ => Vec::new(),
    };
    scopes
        .first()
        .map(|_| name)
        .into_iter()
        .chain(scopes.iter().flat_map(|it| it.metas()))
        .collect()
}

/// Whether a metavariable that `is_sought` stands somewhere that `name` does not bind.
fn stands_outside(
    (spec, scope): (&Spec, &Scope),
    pattern: &Pattern,
    name: MetaId,
    is_sought: &dyn Fn(MetaId) -> bool,
) -> bool {
    let stands = |inner: &Pattern| stands_outside((spec, scope), inner, name, is_sought);
    match pattern {
        Pattern::Node(id, children) => children.iter().enumerate().any(|(at, child)| {
            let is_shielded = spec[*id].bindings.iter().any(|it| {
                it.binder == at || it.scope == at && names_in(scope, it, children).contains(&name)
            });
            !is_shielded && with_stack(|| stands(child))
        }),
        Pattern::List(items) => items.iter().map(Item::element).any(stands),
        Pattern::Map(_, items) => {
            items.iter().map(Item::element).any(|entry| stands(&entry.key) || stands(&entry.value))
        }
        _ => pattern.metas().into_iter().any(is_sought),
    }
}

/// The metavariables in which a `name` that something else has chosen must not occur: all but
/// the bodies that bind it and what is made from it.
pub fn avoided_by(spec: &Spec, modes: &Modes, rule: &Rule, name: MetaId) -> Vec<MetaId> {
    let mut exempt = FxHashSet::from_iter([name]);
    for line in rule.lines() {
        line.premise.visit(&mut |pattern| match pattern {
            Pattern::Node(id, children) => {
                let bindings = spec[*id].bindings.iter();
                for binding in bindings.filter(|it| children[it.binder].metas().contains(&name)) {
                    exempt.extend(children[binding.scope].metas());
                }
            }
            Pattern::Substitute(body, entries)
                if entries.iter().any(|item| as_meta(&item.element().key) == Some(name)) =>
            {
                exempt.extend(body.metas());
            }
            _ => {}
        });
    }
    let mut seen = FxHashSet::default();
    if let Some((id, head)) = rule.head() {
        seen.extend(modes.given_slots(spec, id).into_iter().flat_map(|at| head[at].metas()));
    }
    for metas in rule.premises.iter().map(|line| line.premise.metas()) {
        if metas.iter().any(|id| exempt.contains(id)) {
            exempt.extend(metas.iter().filter(|id| !seen.contains(id)));
        }
        seen.extend(metas);
    }
    seen.extend(rule.conclusion.premise.metas());
    let mut avoided: Vec<MetaId> = seen.difference(&exempt).copied().collect();
    avoided.sort();
    avoided
}

/// Whether the rule says nothing of a binder and its scope but `forall a. s` and `s[T/a]`. Then every
/// name gives the same instance, unless a substitution can leave one in place as a label.
pub fn is_only_replaced(spec: &Spec, rule: &Rule, name: MetaId) -> bool {
    let count = |id: MetaId| rule.lines().map(|it| it.premise.occurrences(id)).sum::<usize>();
    let is_label = |it: &crate::spec::Production| {
        let mut slots = it.form.slots.iter().enumerate();
        slots.any(|(at, slot)| {
            Some(slot.sort) == rule.scope[name].kind.sort()
                && it.bindings.iter().all(|it| it.binder != at)
        })
    };
    let is_bound_in = |scope: &Pattern| {
        rule.conclusion.premise.contains_pattern(|it| {
            let Pattern::Node(id, children) = it else { return false };
            matches!(spec[*id].bindings[..], [only]
                if children[only.binder] == Pattern::Meta(name) && children[only.scope] == *scope)
        })
    };
    let replaces = |it: &Pattern| {
        matches!(it, Pattern::Substitute(base, items)
            if matches!(**base, Pattern::Meta(scope) if count(scope) == 2 && is_bound_in(base))
                && matches!(&items[..], [only] if only.element().key == Pattern::Meta(name)))
    };
    count(name) == 2
        && rule.lines().any(|it| it.premise.contains_pattern(replaces))
        && !spec.productions.iter().any(is_label)
}
