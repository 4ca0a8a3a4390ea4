//! Binders and substitution.
//!
//! A binder has no name in Rocq. Where a rule writes `\x. e`, its variable `e` is the nameless body, and
//! the term that the rule calls `e` is that body opened with `x`. So `e[v/x]` needs no `x` at all, and
//! a rule that uses `x` otherwise says that it is fresh. Any other body is closed over its names.

use indexmap::IndexMap;
use itertools::Itertools;

use super::Writer;
use crate::analysis::opened_binders;
use crate::rocq::model::{Action, Sought};
use crate::rocq::refusal::{Translated, refuse};
use crate::rocq::sorts::{Field, Shape, Type};
use crate::rocq::text::{apply, concatenation};
use crate::spec::{Entry, Item, MetaId, Pattern, Premise, ProductionId, Rule, SortId, Visit};

/// For each sort of names that are bound in a slot, their patterns.
pub type Bound = Vec<(SortId, Vec<Item<Pattern>>)>;

/// One slot that some names are bound in, where it stands in a rule.
pub struct Place {
    /// The line of the rule, from 0; that of the conclusion is the number of premises.
    pub line: usize,
    /// The argument of a judgment, or the side of an equation, that it stands in.
    within: Pattern,
    slot: usize,
    bound: Bound,
    body: Pattern,
}

fn items_of(binder: &Pattern) -> Vec<Item<Pattern>> {
    match binder {
        Pattern::List(items) => items.clone(),
        one => vec![Item::One(one.clone())],
    }
}

fn bound_in(field: &Field, children: &[Pattern]) -> Bound {
    let items = |slots: &[usize]| slots.iter().flat_map(|&it| items_of(&children[it])).collect();
    field.under.iter().map(|(kind, slots)| (*kind, items(slots))).collect()
}

/// The metavariables of some binders, if each is one.
fn metas_of(items: &[Item<Pattern>]) -> Option<Vec<MetaId>> {
    items.iter().map(|it| crate::analysis::as_meta(it.element())).collect()
}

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
    fn places_in(&self, pattern: &Pattern, found: &mut Vec<(Bound, Pattern)>) {
        match pattern {
            Pattern::Node(id, children) => {
                let slots = self.model.spec[*id].form.slots.iter().map(|it| it.sort).collect();
                for field in self.model.sorts.fields(&Shape::Node(*id, slots)) {
                    if !field.under.is_empty() {
                        found.push((bound_in(&field, children), children[field.slot].clone()));
                    }
                    self.places_in(&children[field.slot], found);
                }
            }
            Pattern::List(items) => {
                items
                    .iter()
                    .filter(|it| !it.is_range())
                    .for_each(|it| self.places_in(it.element(), found));
            }
            Pattern::Substitute(base, items) | Pattern::Update(base, items) => {
                self.places_in(base, found);
                let single = items.iter().filter(|it| !it.is_range());
                single.for_each(|it| self.places_in(&it.element().value, found));
            }
            _ => {}
        }
    }

    /// Finds the binders of a rule, and lets the first of each metavariable body stand for it.
    pub fn plan_binders(&mut self, rule: &Rule) -> Translated<Vec<Place>> {
        let (spec, last) = (self.model.spec, rule.premises.len());
        let is_lemma = spec.lemmas.iter().any(|it| std::ptr::eq(it, rule));
        let mut lines = rule.lines().enumerate().collect_vec();
        lines.rotate_right(usize::from(!is_lemma));
        let mut places = Vec::new();
        for (line, premise) in lines.into_iter().map(|(at, it)| (at, &it.premise)) {
            let arguments = match premise {
                Premise::Judgment(_, arguments) => arguments.iter().collect(),
                Premise::Equal(left, right) => vec![left, right],
                _ => Vec::new(),
            };
            for (slot, within) in arguments.into_iter().enumerate() {
                let mut found = Vec::new();
                self.places_in(within, &mut found);
                let place =
                    |(bound, body)| Place { line, within: within.clone(), slot, bound, body };
                places.extend(found.into_iter().map(place));
            }
        }
        let opened =
            if is_lemma { Vec::new() } else { opened_binders(spec, &self.model.modes, rule) };
        let metas = |place: &Place| {
            place.bound.iter().map(|it| metas_of(&it.1)).collect::<Option<Vec<_>>>()
        };
        let seen = places.iter().filter_map(metas).flatten().flatten().collect_vec();
        if !self.model.sorts.is_literal && opened.iter().any(|it| !seen.contains(it)) {
            return refuse("a binder inside a range or a map");
        }
        for place in &places {
            let (Pattern::Meta(body), Some(names)) =
                (&place.body, metas(place).map(|it| it.concat()))
            else {
                continue;
            };
            let is_one =
                matches!(&place.bound[..], [(_, items)] if matches!(items[..], [Item::One(_)]));
            let differ = names.iter().all_unique()
                && (place.line < last || names.iter().all(|it| opened.contains(it)));
            // The names of a lemma's conclusion may depend on its premises, and so not the reverse.
            let is_later = is_lemma
                && place.line == last
                && rule.premises.iter().any(|it| it.premise.occurrences(*body) > 0);
            let is_name =
                self.scope[*body].kind.sort().is_some_and(|it| self.model.sorts.is_name(it));
            if (is_one || differ) && !is_later && !is_name && !self.scope[*body].is_given() {
                self.bodies.entry(*body).or_insert_with(|| place.bound.clone());
            }
        }
        Ok(places)
    }

    fn name_list(&mut self, kind: SortId, items: &[Item<Pattern>]) -> Translated<String> {
        self.list(items, |writer, it| writer.term(it, kind))
    }

    fn substituted(&self, of: Type, by: &str, term: &str) -> Translated<String> {
        self.model.act(Action::Substitute, of, by, term)
    }

    /// The term that a metavariable stands for.
    pub(super) fn opened(&mut self, id: MetaId) -> Translated<String> {
        let mut term = self.mention(id);
        if let (Some(bound), Some(sort)) =
            (self.bodies.get(&id).cloned(), self.scope[id].kind.sort())
        {
            for (kind, items) in
                bound.iter().rev().filter(|it| self.model.sorts.mentions(sort, it.0))
            {
                let by = apply("open", [self.model.kind(*kind), self.name_list(*kind, items)?]);
                term = self.substituted(Type::one(sort), &by, &term)?;
            }
        }
        Ok(term)
    }

    /// The metavariable and its sort, if it stands for the body of just these binders.
    fn body_of(&self, body: &Pattern, bound: &Bound) -> Option<(MetaId, SortId)> {
        let Pattern::Meta(id) = body else { return None };
        let own = self.bodies.get(id).filter(|it| it.len() == bound.len())?;
        own.iter()
            .zip(bound)
            .all(|(own, it)| own.0 == it.0 && are_same(&own.1, &it.1))
            .then_some(())?;
        Some((*id, self.scope[*id].kind.sort()?))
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

    fn length(&mut self, items: &[Item<Pattern>]) -> Translated<String> {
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
        if let Some((id, own)) = self.body_of(body, bound) {
            return self.model.include(of.sort, own, &self.mention(id));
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
            && let Some((id, own)) = self.body_of(body, &vec![bound.clone()])
        {
            let by = apply("instantiate", [&model.kind(bound.0), values]);
            let term = model.include(sort, own, &self.mention(id))?;
            return self.substituted(Type::one(sort), &by, &term);
        }
        let mut by = "unchanged".to_owned();
        for ((kind, keys), values) in by_kind {
            by = apply("override", [by, model.kind(kind), self.name_list(kind, &keys)?, values]);
        }
        let term = self.term(body, sort)?;
        self.substituted(Type::one(sort), &by, &term)
    }

    /// The free names of some arguments of a judgment.
    fn names_in_slots(
        &mut self,
        premise: &Premise,
        slots: &[usize],
        kind: SortId,
    ) -> Translated<Vec<String>> {
        let Premise::Judgment(id, arguments) = premise else { return Ok(Vec::new()) };
        let mut lists = Vec::new();
        for &at in slots {
            let of = self.model.slots(*id)[at];
            if self.model.sorts.mentions(of.sort, kind) {
                let term = self.typed(&arguments[at], of)?;
                lists.extend(self.model.names(of, Sought::Only(kind), &term));
            }
        }
        Ok(lists)
    }

    fn given_slots(&self, premise: &Premise) -> Vec<usize> {
        let Premise::Judgment(id, _) = premise else { return Vec::new() };
        self.model.modes.given_slots(self.model.spec, *id)
    }

    /// That the names of binders are fresh, for those that the written lines mention.
    pub fn binders_apart(
        &mut self,
        rule: &Rule,
        places: &[&Place],
        is_lemma: bool,
    ) -> Translated<Vec<String>> {
        let mut avoided: IndexMap<String, Vec<String>> = IndexMap::new();
        let mut done: Vec<(SortId, Vec<MetaId>, String)> = Vec::new();
        for (place, (kind, items)) in
            places.iter().flat_map(|&it| it.bound.iter().map(move |bound| (it, bound)))
        {
            let Some(metas) =
                metas_of(items).filter(|it| it.iter().any(|id| self.used.contains(id)))
            else {
                continue;
            };
            let list = self.name_list(*kind, items)?;
            let mut others = Vec::new();
            let mut covered = Vec::new();
            let is_first = !done.iter().any(|it| it.1.iter().any(|id| metas.contains(id)));
            if is_first && self.is_new(rule, place, &metas, is_lemma) {
                let line = &rule.lines().nth(place.line).unwrap_or(&rule.conclusion).premise;
                let given = if is_lemma { line } else { &rule.conclusion.premise };
                // A lemma's conclusion picks its names, and what it is given depends on them.
                let picks = is_lemma && place.line == rule.premises.len();
                let slots = if picks { Vec::new() } else { self.given_slots(given) };
                others = self.names_in_slots(given, &slots, *kind)?;
                let is_given = std::ptr::eq(line, given) && slots.contains(&place.slot);
                let is_alone = metas
                    .iter()
                    .chain(&place.body.metas())
                    .all(|&it| place.within.occurrences(it) == 1);
                if !is_given && is_alone && place.line < rule.premises.len() {
                    covered = self.names_in_slots(line, &[place.slot], *kind)?;
                }
                others.extend(covered.iter().cloned().chain(self.reserved(*kind)));
                others.extend(done.iter().filter(|it| it.0 == *kind).map(|it| it.2.clone()));
                covered.extend(is_given.then(String::new));
                done.push((*kind, metas, list.clone()));
            }
            if let Some((body, sort)) =
                self.body_of(&place.body, &place.bound).filter(|_| covered.is_empty())
            {
                let names =
                    self.model.names(Type::one(sort), Sought::Only(*kind), &self.mention(body));
                let (kind, count) = (self.model.kind(*kind), self.length(items)?);
                others.extend(names.map(|it| apply("unbind", [&kind, &kind, &count, &it])));
            }
            avoided.entry(list).or_default().extend(others);
        }
        let each = avoided.into_iter().filter(|it| !it.1.is_empty());
        Ok(each
            .map(|(list, others)| {
                format!("apart {list} {}", concatenation(others.into_iter().unique().collect()))
            })
            .collect())
    }

    /// The names of a kind that no rule may pick: constants, and those of the `given` parameter.
    pub(super) fn reserved(&self, kind: SortId) -> Vec<String> {
        let (model, constants) = (self.model, self.model.constants(kind));
        let given = model.spec.given.iter();
        let given = given
            .filter_map(|it| model.names(Type::one(it.sort), Sought::Only(kind), &model.given()));
        (!constants.is_empty())
            .then(|| format!("[{}]", constants.join("; ")))
            .into_iter()
            .chain(given)
            .collect()
    }

    /// Whether these binders differ from the names that the rule is given, as docs/conditions.md says.
    fn is_new(&self, rule: &Rule, place: &Place, metas: &[MetaId], is_lemma: bool) -> bool {
        let (spec, last) = (self.model.spec, rule.premises.len());
        let line = &rule.lines().nth(place.line).unwrap_or(&rule.conclusion).premise;
        let inputs = |premise: &Premise| match premise {
            Premise::Judgment(_, arguments) => {
                self.given_slots(premise).iter().flat_map(|&at| arguments[at].metas()).collect()
            }
            _ => Vec::new(),
        };
        let mut earlier =
            rule.premises[..place.line].iter().flat_map(|it| it.premise.metas()).collect_vec();
        if !is_lemma {
            earlier.extend(inputs(&rule.conclusion.premise));
        }
        let is_unmet = |metas: &[MetaId]| metas.iter().all(|it| !earlier.contains(it));
        let is_once =
            metas.iter().all(|it| inputs(line).iter().filter(|own| *own == it).count() <= 1);
        match (place.line == last, rule.head()) {
            (true, _) if is_lemma => {
                is_unmet(metas) && self.given_slots(line).contains(&place.slot)
            }
            (true, head) => {
                let opened = opened_binders(spec, &self.model.modes, rule);
                metas.iter().all(|it| opened.contains(it))
                    || head.map(|it| it.0) == spec.evaluation() && is_unmet(metas)
            }
            (false, _) => {
                let is_given = self.given_slots(line).contains(&place.slot);
                is_unmet(metas) && is_once && (is_given || is_unmet(&place.body.metas()))
            }
        }
    }
}
