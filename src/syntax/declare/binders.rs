//! `@bind x in e` and `@bind x of p in e`.

use itertools::Itertools;

use super::annotations::Annotation;
use super::tokens::{Kind, Token};
use crate::spec::{Binding, Form, Slot, SortId, SortKind, Spec};
use crate::syntax::notation::lattice::closure;
use crate::syntax::notation::words::Vocabulary;
use crate::syntax::problem::{Fallible, Problem, excerpt};

pub fn bindings(
    spec: &Spec,
    vocabulary: &Vocabulary,
    form: &Form,
    Annotation { name, arguments }: Annotation,
) -> Fallible<Vec<Binding>> {
    let (sorts, arguments) = match arguments.iter().position(|token| token.is("of")) {
        Some(at) if at > 0 => {
            let words = arguments[..at].iter().filter(|token| !token.is(","));
            (
                words.map(|token| name_sort(spec, token).map(Some)).try_collect()?,
                &arguments[at + 1..],
            )
        }
        _ => (vec![None], arguments),
    };
    let sides = arguments
        .split(|token| token.text.text == "in")
        .map(|arguments| Annotation { name, arguments }.slots(vocabulary, form));
    let sides = sides.collect::<Fallible<Vec<_>>>()?.into_iter().collect_tuple();
    let Some((binders, scopes)) = sides
        .filter(|(binders, scopes): &(Vec<_>, Vec<_>)| !binders.is_empty() && !scopes.is_empty())
    else {
        return Err(name
            .problem("expected `@bind NAME in SLOT`")
            .hint("for `\\x. e`, write `@bind x in e`; for a pattern, `@bind x of p in e`"));
    };
    for &binder in &binders {
        let Slot { sort, spelling, .. } = &form.slots[binder];
        if sorts == [None] && !matches!(spec[*sort].kind, SortKind::Name { .. }) {
            return Err(name.problem(format!("`{spelling}` is not a name, so it cannot be bound")).hint(format!(
                "a binder is a slot, or a list, of a `name` sort; for the names in it, write `@bind x of {spelling} in ...`"
            )));
        }
        if scopes.contains(&binder) {
            return Err(name
                .problem(format!("`{spelling}` cannot be its own scope"))
                .hint("after `in`, name the slot in which it is bound"));
        }
    }
    let binding = |(binder, scope, names): (usize, usize, Option<SortId>)| Binding {
        binder,
        scope,
        names: names.filter(|&names| names != form.slots[binder].sort),
    };
    Ok(itertools::iproduct!(binders, scopes, sorts).map(binding).collect())
}

fn name_sort(spec: &Spec, token: &Token) -> Fallible<SortId> {
    match token.kind {
        Kind::Slot(sort) if matches!(spec[sort].kind, SortKind::Name { .. }) => Ok(sort),
        _ => Err(token
            .text
            .problem(format!("`{}` is not a `name` sort", excerpt(token.text.text)))
            .hint("before `of` stands the sort of the names that are bound")),
    }
}

/// A pattern must be able to hold its names, and in an order that renaming them does not change.
pub fn check_patterns(spec: &Spec) -> Fallible<()> {
    if !spec.has_pattern_binders() {
        return Ok(());
    }
    let inside = closure(spec.sorts.len(), |sort| {
        let sorts = match &spec.sorts[sort].kind {
            SortKind::Syntax { productions, includes } => {
                let slots = productions.iter().flat_map(|&id| &spec[id].form.slots);
                slots.map(|slot| slot.sort).chain(includes.iter().copied()).collect()
            }
            SortKind::Subset { parent: inner, .. } | SortKind::Set { element: inner } => {
                vec![*inner]
            }
            SortKind::Map { key, value } => vec![*key, *value],
            SortKind::Name { .. } | SortKind::Nat | SortKind::Int => Vec::new(),
        };
        sorts.into_iter().map(SortId::index).collect()
    });
    for production in &spec.productions {
        for binding in &production.bindings {
            let (Some(names), slot) = (binding.names, &production.form.slots[binding.binder])
            else {
                continue;
            };
            let holds = |sort: SortId| inside[sort.index()].contains(names.index());
            let is_unordered = |sort: usize| matches!(spec.sorts[sort].kind, SortKind::Set { element: key } | SortKind::Map { key, .. } if holds(key));
            let (pattern, names) = (&slot.spelling, spec[names].name());
            if !holds(slot.sort) {
                return Err(Problem::new(
                    production.span,
                    format!("`{pattern}` can hold no name of sort `{names}`"),
                )
                .hint("before `of` stands the sort of the names that are bound"));
            }
            if inside[slot.sort.index()].ones().any(is_unordered) {
                let message = format!(
                    "`{pattern}` cannot bind a `{names}` that stands in a set, or as the key of a map"
                );
                return Err(Problem::new(production.span, message).hint("put the names in a list"));
            }
            let hides = |it: &Binding| {
                it.scope == binding.binder
                    && it.names.or(Some(production.form.slots[it.binder].sort)) == binding.names
            };
            if production.bindings.iter().any(hides) {
                let message =
                    format!("`{pattern}` binds each `{names}` in it, so no other binder can");
                return Err(
                    Problem::new(production.span, message).hint("take it out of the other's scope")
                );
            }
        }
    }
    Ok(())
}
