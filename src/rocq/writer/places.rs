//! Finds the binders of a rule, and decides which metavariables stand for nameless bodies.

use itertools::Itertools;

use super::Writer;
use crate::analysis::opened_binders;
use crate::rocq::refusal::{Translated, refuse};
use crate::rocq::sorts::{Field, Shape};
use crate::spec::{Arith, Item, MetaId, Pattern, Premise, Rule, SortId, Visit};

/// For each sort of names that are bound in a slot, their patterns.
pub type Bound = Vec<(SortId, Vec<Item<Pattern>>)>;

/// Some names, and the slot that they are bound in.
pub struct Binder {
    /// Inside a range, those of all its members.
    pub bound: Bound,
    pub body: Pattern,
    /// The counter and the ends of the range that it stands in.
    pub range: Option<(MetaId, Arith, Arith)>,
}

/// Where a binder stands in a rule.
pub struct Place {
    /// The line of the rule, from 0; that of the conclusion is the number of premises.
    pub line: usize,
    /// The argument of a judgment, or the side of an equation, that it stands in.
    pub(super) within: Pattern,
    pub(super) slot: usize,
    pub(super) binder: Binder,
}

pub fn items_of(binder: &Pattern) -> Vec<Item<Pattern>> {
    match binder {
        Pattern::List(items) => items.clone(),
        one => vec![Item::One(one.clone())],
    }
}

pub fn bound_in(field: &Field, children: &[Pattern]) -> Bound {
    let items = |slots: &[usize]| slots.iter().flat_map(|&it| items_of(&children[it])).collect();
    field.under.iter().map(|(kind, slots)| (*kind, items(slots))).collect()
}

/// The metavariables of some binders, if each is one.
pub fn metas_of(items: &[Item<Pattern>]) -> Option<Vec<MetaId>> {
    items.iter().map(|it| crate::analysis::as_meta(it.element())).collect()
}

/// The family, if the pattern is its member at the counter.
fn family_at(pattern: &Pattern, counter: MetaId) -> Option<MetaId> {
    match pattern {
        Pattern::Element(id, subscript) if *subscript == Arith::meta(counter) => Some(*id),
        _ => None,
    }
}

impl Binder {
    /// The same in each member of a range, if it binds one name `x_i` there.
    fn in_range(self, counter: MetaId, from: &Arith, to: &Arith) -> Option<Binder> {
        let [(kind, items)] = &self.bound[..] else { return None };
        let [Item::One(name)] = &items[..] else { return None };
        family_at(name, counter).filter(|_| self.range.is_none())?;
        let (from, to) = (from.clone(), to.clone());
        let range = Some((counter, from.clone(), to.clone()));
        let names = Item::Range { counter, from, to, element: name.clone() };
        Some(Binder { bound: vec![(*kind, vec![names])], body: self.body, range })
    }

    fn metas(&self) -> Option<Vec<MetaId>> {
        let each: Option<Vec<_>> = self.bound.iter().map(|it| metas_of(&it.1)).collect();
        Some(each?.concat())
    }
}

/// Whether the rule has a member such as `e_0` or `e_{n+1}`, which may lie outside the binders.
fn has_computed_member(rule: &Rule, family: MetaId) -> bool {
    let mut found = false;
    for line in rule.lines() {
        line.premise.visit(&mut |it| {
            found |= matches!(it, Pattern::Element(id, at) if *id == family && !matches!(at, Arith::Term(_)));
        });
    }
    found
}

impl Writer<'_> {
    fn binders_in(&self, pattern: &Pattern, found: &mut Vec<Binder>) {
        match pattern {
            Pattern::Node(id, children) => {
                let slots = self.model.spec[*id].form.slots.iter().map(|it| it.sort).collect();
                for field in self.model.sorts.fields(&Shape::Node(*id, slots)) {
                    if !field.under.is_empty() {
                        let (bound, body) =
                            (bound_in(&field, children), children[field.slot].clone());
                        found.push(Binder { bound, body, range: None });
                    }
                    self.binders_in(&children[field.slot], found);
                }
            }
            Pattern::List(items) => {
                for item in items {
                    let mut own = Vec::new();
                    self.binders_in(item.element(), &mut own);
                    found.extend(own.into_iter().filter_map(|it| match item {
                        Item::One(_) => Some(it),
                        Item::Range { counter, from, to, .. } => it.in_range(*counter, from, to),
                    }));
                }
            }
            Pattern::Substitute(base, items) | Pattern::Update(base, items) => {
                self.binders_in(base, found);
                let single = items.iter().filter(|it| !it.is_range());
                single.for_each(|it| self.binders_in(&it.element().value, found));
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
                self.binders_in(within, &mut found);
                let place = |binder| Place { line, within: within.clone(), slot, binder };
                places.extend(found.into_iter().map(place));
            }
        }
        let opened =
            if is_lemma { Vec::new() } else { opened_binders(spec, &self.model.modes, rule) };
        // Other names in a range need not differ, so their bodies are closed over them.
        places.retain(|Place { binder, .. }| {
            binder.range.is_none()
                || binder.metas().is_some_and(|it| it.iter().all(|it| opened.contains(it)))
        });
        let seen = places.iter().filter_map(|it| it.binder.metas()).flatten().collect_vec();
        if !self.model.sorts.is_literal && opened.iter().any(|it| !seen.contains(it)) {
            return refuse(
                "a binder inside a map or two ranges, or of other than one name `x_i` inside a range",
            );
        }
        for Place { line, binder, .. } in &places {
            if let Some((counter, ..)) = binder.range
                && let Some(family) = family_at(&binder.body, counter)
                && !has_computed_member(rule, family)
                && !self.scope[family].kind.sort().is_some_and(|it| self.model.sorts.is_name(it))
            {
                self.bodies.entry(family).or_insert_with(|| binder.bound.clone());
            }
            let (Pattern::Meta(body), Some(names)) =
                (&binder.body, binder.metas().filter(|_| binder.range.is_none()))
            else {
                continue;
            };
            let is_one =
                matches!(&binder.bound[..], [(_, items)] if matches!(items[..], [Item::One(_)]));
            let differ = names.iter().all_unique()
                && (*line < last || names.iter().all(|it| opened.contains(it)));
            // The names of a lemma's conclusion may depend on its premises, and so not the reverse.
            let is_later = is_lemma
                && *line == last
                && rule.premises.iter().any(|it| it.premise.occurrences(*body) > 0);
            let is_name =
                self.scope[*body].kind.sort().is_some_and(|it| self.model.sorts.is_name(it));
            if (is_one || differ) && !is_later && !is_name && !self.scope[*body].is_given() {
                self.bodies.entry(*body).or_insert_with(|| binder.bound.clone());
            }
        }
        Ok(places)
    }
}
