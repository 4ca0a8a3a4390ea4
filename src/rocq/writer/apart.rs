//! The premises `apart`, which keep the names of a rule's binders fresh.

use indexmap::IndexMap;
use itertools::Itertools;

use super::Writer;
use super::places::{Binder, Bound, Place, metas_of};
use crate::analysis::opened_binders;
use crate::rocq::model::Sought;
use crate::rocq::refusal::Translated;
use crate::rocq::sorts::Type;
use crate::rocq::text::{apply, concatenation};
use crate::spec::{Item, MetaId, Pattern, Premise, Rule, SortId, Visit};

impl Writer<'_> {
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

    /// The free names of a nameless body, or of all those in a range.
    fn names_in_body(
        &mut self,
        binder: &Binder,
        kind: SortId,
        items: &[Item<Pattern>],
    ) -> Translated<Option<String>> {
        let free = |own: &mut Self, bound: &Bound, items: &[Item<Pattern>]| {
            let Some((body, sort)) = own.body_of(&binder.body, bound)? else { return Ok(None) };
            let names = own.model.names(Type::one(sort), Sought::Only(kind), &body);
            let (kind, count) = (own.model.kind(kind), own.length(items)?);
            Ok(names.map(|it| apply("unbind", [&kind, &kind, &count, &it])))
        };
        let Some((counter, from, to)) = &binder.range else {
            return free(self, &binder.bound, items);
        };
        let one = items.iter().map(|it| Item::One(it.element().clone())).collect_vec();
        let (each, names) =
            self.looping((*counter, from, to), |it| free(it, &vec![(kind, one.clone())], &one))?;
        Ok(names.map(|it| apply("in_elements", ["(fun a => a)".into(), each.span(&it)])))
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
            places.iter().flat_map(|&it| it.binder.bound.iter().map(move |bound| (it, bound)))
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
                    .chain(&place.binder.body.metas())
                    .all(|&it| place.within.occurrences(it) == 1);
                if !is_given && is_alone && place.line < rule.premises.len() {
                    covered = self.names_in_slots(line, &[place.slot], *kind)?;
                }
                others.extend(covered.iter().cloned().chain(self.reserved(*kind)));
                others.extend(done.iter().filter(|it| it.0 == *kind).map(|it| it.2.clone()));
                covered.extend(is_given.then(String::new));
                done.push((*kind, metas, list.clone()));
            }
            if covered.is_empty() {
                others.extend(self.names_in_body(&place.binder, *kind, items)?);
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
                is_unmet(metas) && is_once && (is_given || is_unmet(&place.binder.body.metas()))
            }
        }
    }
}
