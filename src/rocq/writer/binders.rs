//! Binders and substitution.
//!
//! A binder has no name in Rocq. Where a rule writes `\x. e`, its variable `e` is the nameless body, and
//! the term that the rule calls `e` is that body opened with `x`. So `e[v/x]` needs no `x` at all, and
//! a rule that uses `x` otherwise says that it is fresh. Any other body is closed over its names.

use itertools::Itertools;

use super::Writer;
use super::places::{Bound, bound_in, items_of};
use crate::rocq::model::Action;
use crate::rocq::refusal::{Translated, refuse};
use crate::rocq::sorts::Type;
use crate::rocq::text::apply;
use crate::spec::{Entry, Item, MetaId, Pattern, ProductionId, SortId, Visit};

/// Whether two lists of binders are the same but for the counters of their ranges.
fn are_same(left: &[Item<Pattern>], right: &[Item<Pattern>]) -> bool {
    let plain = |item: &Item<Pattern>| match item {
        Item::Range { counter, from, to, element: Pattern::Element(id, subscript) }
            if *subscript == crate::spec::Arith::meta(*counter) =>
        {
            let element = Pattern::Meta(*id);
            Item::Range { counter: MetaId::default(), from: from.clone(), to: to.clone(), element }
        }
        other => other.clone(),
    };
    left.iter().map(plain).eq(right.iter().map(plain))
}

impl Writer<'_> {
    pub(super) fn name_list(
        &mut self,
        kind: SortId,
        items: &[Item<Pattern>],
    ) -> Translated<String> {
        self.list(items, |writer, it| writer.term(it, kind))
    }

    fn substituted(&self, of: Type, by: &str, term: &str) -> Translated<String> {
        self.model.act(Action::Substitute, of, by, term)
    }

    /// If a metavariable or a member of a family stands for a body: its binders, and its sort.
    fn binders_of(&self, body: &Pattern) -> Option<(Bound, SortId)> {
        let id = crate::analysis::as_meta(body)?;
        let mut bound = self.bodies.get(&id)?.clone();
        if let Pattern::Element(_, subscript) = body {
            for item in bound.iter_mut().flat_map(|it| &mut it.1) {
                let names = crate::analysis::as_meta(item.element())?;
                *item = Item::One(Pattern::Element(names, subscript.clone()));
            }
        }
        Some((bound, self.scope[id].kind.sort()?))
    }

    /// The Rocq variable of a metavariable, or its value at a subscript.
    fn nameless(&mut self, pattern: &Pattern) -> Translated<String> {
        match pattern {
            Pattern::Meta(id) => Ok(self.mention(*id)),
            Pattern::Element(id, subscript) => {
                Ok(apply(&self.mention(*id), [self.natural(subscript)?]))
            }
            _ => refuse("a term where only a metavariable can stand"),
        }
    }

    /// The term that a metavariable or a member of a family stands for, at its own sort.
    pub(super) fn metavariable(&mut self, pattern: &Pattern) -> Translated<String> {
        let mut term = self.nameless(pattern)?;
        if let Some((bound, sort)) = self.binders_of(pattern) {
            for (kind, items) in
                bound.iter().rev().filter(|it| self.model.sorts.mentions(sort, it.0))
            {
                let by = apply("open", [self.model.kind(*kind), self.name_list(*kind, items)?]);
                term = self.substituted(Type::one(sort), &by, &term)?;
            }
        }
        if let Pattern::Element(id, _) = pattern {
            self.members.push((*id, term.clone(), self.loops.clone()));
        }
        Ok(term)
    }

    /// The nameless body and its sort, if the pattern stands for that of just these binders.
    pub(super) fn body_of(
        &mut self,
        body: &Pattern,
        bound: &Bound,
    ) -> Translated<Option<(String, SortId)>> {
        let is_same = |own: &Bound| {
            own.len() == bound.len()
                && own.iter().zip(bound).all(|(own, it)| own.0 == it.0 && are_same(&own.1, &it.1))
        };
        match self.binders_of(body).filter(|it| is_same(&it.0)) {
            Some((_, sort)) => Ok(Some((self.nameless(body)?, sort))),
            None => Ok(None),
        }
    }

    pub(super) fn name(&self, sort: SortId, spelling: &str) -> String {
        let mut passed = 0;
        for (_, names) in self.concrete.iter().rev().filter(|it| it.0 == sort) {
            if let Some(at) = names.iter().rposition(|it| it == spelling) {
                return (passed + at).to_string();
            }
            passed += names.len();
        }
        let number = self.model.number_of(sort, spelling);
        let constant = self.model.constants(sort).get(number).filter(|_| passed == 0).cloned();
        constant.unwrap_or_else(|| (passed + number).to_string())
    }

    pub(super) fn node(
        &mut self,
        production: ProductionId,
        children: &[Pattern],
        sort: SortId,
    ) -> Translated<String> {
        let Some((constructor, _)) = self.model.sorts.node(sort, production) else {
            return refuse("this term");
        };
        let fields = self.model.sorts.fields(&constructor.shape);
        let parts = fields.iter().map(|field| match (field.holds, &children[field.slot]) {
            (None, Pattern::AnyList(_)) => {
                let count = self.new_variable("count", "nat".into());
                self.made.push(count.clone());
                Ok(count.name)
            }
            (None, binders) => self.length(&items_of(binders)),
            (Some(of), child) => self.scoped(child, of, &bound_in(field, children)),
        });
        Ok(apply(&constructor.name, parts.collect::<Translated<Vec<_>>>()?))
    }

    pub(super) fn length(&mut self, items: &[Item<Pattern>]) -> Translated<String> {
        let single = items.iter().filter(|it| !it.is_range()).count();
        let mut terms =
            Vec::from_iter((single > 0 || items.is_empty()).then(|| single.to_string()));
        for item in items {
            if let Item::Range { from, to, .. } = item {
                terms.push(self.count(from, to)?);
            }
        }
        Ok(if terms.len() == 1 { terms.concat() } else { format!("({})", terms.join(" + ")) })
    }

    /// A slot in which these names are bound.
    fn scoped(&mut self, body: &Pattern, of: Type, bound: &Bound) -> Translated<String> {
        if bound.is_empty() || matches!(body, Pattern::Wildcard(_) | Pattern::AnyList(_)) {
            return self.typed(body, of);
        }
        if let Some((body, own)) = self.body_of(body, bound)? {
            return self.model.include(of.sort, own, &body);
        }
        let spelled = |(kind, items): &(SortId, Vec<Item<Pattern>>)| {
            let names = items.iter().map(|it| match it {
                Item::One(Pattern::Name(_, spelling)) => Some(spelling.clone()),
                _ => None,
            });
            Some((*kind, names.collect::<Option<Vec<_>>>()?))
        };
        let is_concrete = body.metas().is_empty() && !body.is_computed() && !body.has_wildcard();
        if let Some(names) =
            bound.iter().map(spelled).collect::<Option<Vec<_>>>().filter(|_| is_concrete)
        {
            if self.model.kinds.rigid.contains(&of.sort) {
                self.substituted(of, "", "")?;
            }
            self.concrete.extend(names);
            let written = self.typed(body, of);
            self.concrete.truncate(self.concrete.len() - bound.len());
            return written;
        }
        let mut term = self.typed(body, of)?;
        for (kind, items) in bound {
            if items.iter().any(|it| matches!(it.element(), Pattern::AnyList(_))) {
                return refuse("`_` for a list of binders");
            }
            let by = apply("close", [self.model.kind(*kind), self.name_list(*kind, items)?]);
            term = self.substituted(of, &by, &term)?;
        }
        Ok(term)
    }

    pub(super) fn substitution(
        &mut self,
        body: &Pattern,
        items: &[Item<Entry>],
        sort: SortId,
    ) -> Translated<String> {
        let (model, scope) = (self.model, self.scope);
        let kind_of = |it: &Item<Entry>| model.sorts.own_sort(scope, &it.element().key);
        let mut by_kind = Vec::new();
        for kind in items.iter().map(kind_of).unique() {
            let Some(kind) = kind.filter(|&it| model.sorts.is_name(it)) else {
                return refuse("a substitution for other than names");
            };
            let own = items.iter().filter(|it| kind_of(it) == Some(kind)).cloned().collect_vec();
            let values =
                self.list(&own, |writer, it| writer.term(&it.value, model.kinds.image(kind)))?;
            let keys = own.into_iter().map(|it| match it {
                Item::One(entry) => Item::One(entry.key),
                Item::Range { counter, from, to, element } => {
                    Item::Range { counter, from, to, element: element.key }
                }
            });
            by_kind.push(((kind, keys.collect_vec()), values));
        }
        if let [(bound, values)] = &by_kind[..]
            && let Some((body, own)) = self.body_of(body, &vec![bound.clone()])?
        {
            let by = apply("instantiate", [&model.kind(bound.0), values]);
            let term = model.include(sort, own, &body)?;
            return self.substituted(Type::one(sort), &by, &term);
        }
        let mut by = "unchanged".to_owned();
        for ((kind, keys), values) in by_kind {
            by = apply("override", [by, model.kind(kind), self.name_list(kind, &keys)?, values]);
        }
        let term = self.term(body, sort)?;
        self.substituted(Type::one(sort), &by, &term)
    }
}
