//! Premises as propositions.

use itertools::Itertools;

use super::{Hoisted, Writer};
use crate::rocq::refusal::{Translated, refuse};
use crate::rocq::sorts::Type;
use crate::rocq::text::{Variable, conjunction, words};
use crate::spec::{Arith, Comparison, Formula, Item, MetaId, Pattern, Premise, SortId, Visit};

fn is_list(pattern: &Pattern) -> bool {
    matches!(pattern, Pattern::List(_) | Pattern::AnyList(_))
}

fn elements(pattern: &Pattern) -> Vec<&Pattern> {
    if let Pattern::List(items) = pattern {
        items.iter().map(Item::element).collect()
    } else {
        vec![pattern]
    }
}

fn negation(proposition: &str) -> String {
    format!("~ ({proposition})")
}

impl Writer<'_> {
    /// Propositions that hold together just if the premise does, what they hoist first.
    pub fn premise(&mut self, premise: &Premise) -> Translated<Vec<String>> {
        let own = self.parts(premise)?;
        Ok(self.take_hoisted().into_iter().chain(own).collect())
    }

    fn parts(&mut self, premise: &Premise) -> Translated<Vec<String>> {
        match premise {
            Premise::And(left, right) => Ok([self.premise(left)?, self.premise(right)?].concat()),
            Premise::ForRange { counter, from, to, body } => {
                Ok(self.looping((*counter, from, to), |it| it.parts(body))?.1)
            }
            Premise::ForDomain { key, map, body } => {
                let (map, keys, values) = self.any_map(map)?;
                let values = self
                    .new_variable(self.model.spec[values].name(), self.model.sorts.type_of(values));
                self.for_entries(*key, (map, keys, values), body)
            }
            Premise::ForEach { key, among, body } if !is_list(among) => {
                let Some(keys) = self.element_sort(among).or(self.scope[*key].kind.sort()) else {
                    return refuse("this set");
                };
                let (set, unit) = (self.set(among, keys)?, self.new_variable("u", "unit".into()));
                self.for_entries(*key, (set, keys, unit), body)
            }
            _ => {
                let proposition = self.atom(premise)?;
                Ok(vec![self.in_loops(proposition)])
            }
        }
    }

    /// One proposition, in which all that the premise hoists is existential.
    pub fn closed(&mut self, premise: &Premise) -> Translated<String> {
        let (parts, variables, _) = self.apart(|it| it.premise(premise))?;
        Ok(conjunction(&variables, &parts))
    }

    /// A look-up has one value, so the body can assume it. Induction then sees through the `for`.
    fn for_entries(
        &mut self,
        key: MetaId,
        (map, keys, value): (String, SortId, Variable),
        body: &Premise,
    ) -> Translated<Vec<String>> {
        if self.scope[key].kind.sort() != Some(keys) {
            return refuse("a `for` whose metavariable is of a wider sort than the keys");
        }
        let name = self.names[key.index()].clone();
        let (parts, variables, hoisted) = self.binding(key, |it| it.apart(|it| it.parts(body)))?;
        let at_key = self.model.key(keys, name.clone());
        let start = format!("forall {name} {0}, lookup {map} {at_key} = Some {0} ->", value.name);
        let is_at_key = |it: &Hoisted| {
            it.lookup
                .as_ref()
                .is_some_and(|[map, at, _]| *at == at_key && words(map).all(|it| it != name))
        };
        let is_nested = |it: &Hoisted| {
            it.lookup
                .iter()
                .any(|it| words(&it[0]).any(|word| variables.iter().any(|it| it.name == word)))
        };
        let each: Vec<String> = if hoisted.len() == variables.len()
            && hoisted.iter().all(|it| is_at_key(it) && !is_nested(it))
        {
            let (own, others): (Vec<_>, Vec<_>) =
                hoisted.into_iter().filter_map(|it| it.lookup).partition(|it| it[0] == map);
            let assumed = others
                .iter()
                .map(|[map, at, it]| format!(" forall {it}, lookup {map} {at} = Some {it} ->"))
                .join("");
            let shared = |part: String| {
                own.iter().fold(part, |part, it| {
                    crate::rocq::text::replace_word(&part, &it[2], &value.name)
                })
            };
            let defined = others.iter().map(|it| format!("sub_dom {map} {}", it[0])).unique();
            defined
                .chain(parts.into_iter().map(|it| format!("({start}{assumed} {})", shared(it))))
                .collect()
        } else {
            let all = hoisted.into_iter().map(|it| it.premise).chain(parts).collect_vec();
            vec![format!("({start} {})", conjunction(&variables, &all))]
        };
        Ok(each.into_iter().map(|it| self.in_loops(it)).collect())
    }

    /// The negation of what `write` gives. Its wildcards match anything, and its look-ups must succeed.
    fn denied(
        &mut self,
        write: impl FnOnce(&mut Self) -> Translated<String>,
        premise: &Premise,
    ) -> Translated<String> {
        if !premise.has_wildcard() {
            let outer = std::mem::replace(&mut self.is_denied, true);
            let written = write(self);
            self.is_denied = outer;
            return Ok(negation(&written?));
        }
        let (own, variables, hoisted) = self.apart(write)?;
        if !hoisted.is_empty() {
            return refuse("`_` together with a look-up or call in a negative premise");
        }
        Ok(negation(&conjunction(&variables, &[own])))
    }

    fn atom(&mut self, premise: &Premise) -> Translated<String> {
        Ok(match premise {
            Premise::Judgment(id, arguments) => [self.model.judgment(*id).into()]
                .into_iter()
                .chain(self.arguments(*id, arguments)?)
                .join(" "),
            Premise::Equal(left, right) => self.equation(left, right)?,
            Premise::NotEqual(left, right) => {
                self.denied(|it| it.compared(left, right), premise)?
            }
            Premise::Distinct(Pattern::List(items)) if items.is_empty() => "True".into(),
            Premise::Distinct(list) => {
                let sort = self.comparable(&elements(list), true)?;
                format!("NoDup {}", self.typed(list, Type { sort, is_list: true })?)
            }
            Premise::Is(term, sort) => self.is(term, *sort)?,
            Premise::IsNot(term, sort) => self.denied(|it| it.is(term, *sort), premise)?,
            Premise::InDomain { key, map } => self.in_domain(key, map)?,
            Premise::NotInDomain { key, map } => {
                self.denied(|it| it.in_domain(key, map), premise)?
            }
            Premise::Member { element, among } => self.member(element, among)?,
            Premise::NotMember { element, among } => {
                self.denied(|it| it.member(element, among), premise)?
            }
            Premise::SameDomain(left, right) => format!("same_dom {}", self.key_sets(left, right)?),
            Premise::Included(left, right) => format!("sub_dom {}", self.key_sets(left, right)?),
            Premise::Subset(left, right) => {
                let sort = self.comparable(&[left, right], false)?;
                format!("submap {} {}", self.term(left, sort)?, self.term(right, sort)?)
            }
            Premise::InRange { index, from, to } => {
                let at_most =
                    |left, right| Box::new(Formula::Compare(Comparison::AtMost, left, right));
                let index = Arith::meta(*index);
                self.formula(&Formula::And(
                    at_most(from.clone(), index.clone()),
                    at_most(index, to.clone()),
                ))?
            }
            Premise::Where(formula) => self.formula(formula)?,
            Premise::Or(left, right) => {
                format!("({} \\/ {})", self.closed(left)?, self.closed(right)?)
            }
            Premise::Not(body) => self.not(body)?,
            Premise::ForEach { key, among, body } | Premise::Exists { key, among, body } => {
                let variable = self.variable(*key);
                let (within, body) = self.binding(*key, |it| {
                    Ok((it.member(&Pattern::Meta(*key), among)?, it.closed(body)?))
                })?;
                match premise {
                    Premise::Exists { .. } => conjunction(&[variable], &[within, body]),
                    _ => format!("(forall {}, {within} -> {body})", variable.name),
                }
            }
            Premise::Fresh(_) => return refuse("`fresh` other than as a premise of a rule"),
            Premise::And(..) | Premise::ForRange { .. } | Premise::ForDomain { .. } => {
                self.closed(premise)?
            }
        })
    }

    /// Metavariables that occur nowhere else are existential inside it.
    fn not(&mut self, body: &Premise) -> Translated<String> {
        let (parts, made, _) = self.apart(|it| it.premise(body))?;
        let is_own = |id: &MetaId| {
            self.used.contains(id) && self.occurrences.get(id) == Some(&body.occurrences(*id))
        };
        let own = body
            .metas()
            .into_iter()
            .unique()
            .filter(|it| is_own(it) && !self.bound.contains(it))
            .collect_vec();
        self.used.retain(|it| !own.contains(it));
        let variables = own.into_iter().map(|it| self.variable(it)).chain(made).collect_vec();
        Ok(negation(&conjunction(&variables, &parts)))
    }

    /// A sort in which to compare some terms.
    fn comparable(&self, patterns: &[&Pattern], must_differ: bool) -> Translated<SortId> {
        let sorts = &self.model.sorts;
        let Some(sort) = sorts.common(self.scope, patterns) else {
            return refuse("a comparison of terms that no one sort includes");
        };
        if must_differ
            && self.model.spec.sort_ids().any(|it| sorts.is_cyclic(it) && sorts.mentions(sort, it))
        {
            return refuse("a premise that infinite terms differ");
        }
        Ok(sort)
    }

    fn equation(&mut self, left: &Pattern, right: &Pattern) -> Translated<String> {
        for (one, other) in [(left, right), (right, left)] {
            if let (Pattern::Lookup(map, key), Some(values)) =
                (one, self.model.sorts.own_sort(self.scope, one))
                && self.model.sorts.fits(self.scope, other, values)
            {
                let (map, keys, _) = self.any_map(map)?;
                return Ok(format!(
                    "lookup {map} {} = Some {}",
                    self.key(key, keys)?,
                    self.term(other, values)?
                ));
            }
        }
        self.sides(left, right, false)
    }

    fn compared(&mut self, left: &Pattern, right: &Pattern) -> Translated<String> {
        self.sides(left, right, !left.has_wildcard() && !right.has_wildcard())
    }

    fn sides(&mut self, left: &Pattern, right: &Pattern, must_differ: bool) -> Translated<String> {
        let is_set = |it: &Pattern| {
            let own = self.model.sorts.own_sort(self.scope, it);
            self.element_sort(it).filter(|_| own.is_none_or(|it| self.map_sorts(it).is_none()))
        };
        if let Some(element) = is_set(left).or(is_set(right)) {
            return Ok(format!("{} = {}", self.set(left, element)?, self.set(right, element)?));
        }
        let sort = self.comparable(&[elements(left), elements(right)].concat(), must_differ)?;
        let of = Type { sort, is_list: is_list(left) || is_list(right) };
        Ok(format!("{} = {}", self.typed(left, of)?, self.typed(right, of)?))
    }

    fn is(&mut self, term: &Pattern, sort: SortId) -> Translated<String> {
        let (model, scope) = (self.model, self.scope);
        let holds_both =
            |&it: &SortId| model.sorts.includes(it, sort) && model.sorts.fits(scope, term, it);
        let Some(wide) = model.sorts.least(model.spec.sort_ids().filter(holds_both)) else {
            return refuse("a test for a sort, where no one sort includes it and the term");
        };
        let own = self.new_variable(model.spec[sort].name(), model.sorts.type_of(sort));
        let equation =
            format!("{} = {}", self.term(term, wide)?, model.include(wide, sort, &own.name)?);
        Ok(conjunction(&[own], &[equation]))
    }

    fn in_domain(&mut self, key: &Pattern, map: &Pattern) -> Translated<String> {
        let (map, keys, _) = self.any_map(map)?;
        Ok(format!("in_dom {} {map}", self.key(key, keys)?))
    }

    fn member(&mut self, element: &Pattern, among: &Pattern) -> Translated<String> {
        if is_list(among) {
            let sort = self.comparable(&[vec![element], elements(among)].concat(), true)?;
            return Ok(format!(
                "In {} {}",
                self.term(element, sort)?,
                self.typed(among, Type { sort, is_list: true })?
            ));
        }
        let Some(sort) =
            self.element_sort(among).or(self.model.sorts.own_sort(self.scope, element))
        else {
            return refuse("this set");
        };
        Ok(format!("in_dom {} {}", self.term(element, sort)?, self.set(among, sort)?))
    }

    /// Two maps or sets, of which only the keys matter.
    fn key_sets(&mut self, left: &Pattern, right: &Pattern) -> Translated<String> {
        let sorts =
            [left, right].into_iter().filter_map(|it| self.element_sort(it)).dedup().collect_vec();
        let [element] = sorts[..] else {
            return refuse("a comparison of sets of different or unknown sorts");
        };
        let both = [left, right].map(|pattern| {
            let own = self.model.sorts.own_sort(self.scope, pattern);
            match pattern {
                Pattern::Domain(map) => Ok(self.any_map(map)?.0),
                _ if own.is_some_and(|it| self.map_sorts(it).is_some()) => {
                    Ok(self.any_map(pattern)?.0)
                }
                _ => self.set(pattern, element),
            }
        });
        Ok(both.into_iter().collect::<Translated<Vec<_>>>()?.join(" "))
    }
}
