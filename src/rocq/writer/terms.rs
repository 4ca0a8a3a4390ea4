//! Patterns as Rocq terms, each at the sort of the place where it stands.

use itertools::Itertools;

use super::arithmetic::numeral;
use super::{Hoisted, Writer};
use crate::rocq::model::Sought;
use crate::rocq::refusal::{Translated, refuse};
use crate::rocq::sorts::Type;
use crate::rocq::text::{apply, concatenation};
use crate::spec::{Combination, Entry, Item, JudgmentId, Pattern, SortId, SortKind};

impl Writer<'_> {
    pub fn typed(&mut self, pattern: &Pattern, of: Type) -> Translated<String> {
        match pattern {
            Pattern::List(items) if items.is_empty() => {
                Ok(format!("(@nil {})", self.model.sorts.type_of(of.sort)))
            }
            Pattern::List(items) => self.list(items, |writer, it| writer.term(it, of.sort)),
            Pattern::AnyList(_) => Ok(self.unknown(of)),
            _ => self.term(pattern, of.sort),
        }
    }

    pub fn arguments(&mut self, id: JudgmentId, patterns: &[Pattern]) -> Translated<Vec<String>> {
        let each =
            patterns.iter().zip(self.model.slots(id)).map(|(pattern, of)| self.typed(pattern, of));
        // Here the type of an empty map is known.
        each.map_ok(|it| if it.starts_with("(@empty ") { "empty".into() } else { it }).collect()
    }

    pub(super) fn list<T>(
        &mut self,
        items: &[Item<T>],
        write: impl Fn(&mut Self, &T) -> Translated<String>,
    ) -> Translated<String> {
        let mut stretches = Vec::new();
        for run in items.chunk_by(|left, right| !left.is_range() && !right.is_range()) {
            stretches.push(match run {
                [Item::Range { counter, from, to, element }] => {
                    self.require_ascending(from, to)?;
                    let (own, element) =
                        self.looping((*counter, from, to), |it| write(it, element))?;
                    own.span(&element)
                }
                _ => {
                    let elements: Vec<String> =
                        run.iter().map(|it| write(self, it.element())).try_collect()?;
                    format!("[{}]", elements.join("; "))
                }
            });
        }
        Ok(concatenation(stretches))
    }

    pub fn term(&mut self, pattern: &Pattern, sort: SortId) -> Translated<String> {
        let (model, sorts) = (self.model, &self.model.sorts);
        let own = sorts.own_sort(self.scope, pattern);
        let misfit = || {
            let shown = model.spec.show_pattern(self.scope, pattern);
            refuse(format!("`{shown}` as a term of the sort `{}`", model.spec[sort].name()))
        };
        let (own, written) = match (pattern, own) {
            (Pattern::Wildcard(own), _) => {
                let own = if sorts.includes(sort, *own) { *own } else { sort };
                (own, self.unknown(Type::one(own)))
            }
            (Pattern::Node(production, children), _) if sorts.node(sort, *production).is_some() => {
                return self.node(*production, children, sort);
            }
            (Pattern::Name(own, spelling), _) => (*own, self.name(*own, spelling)),
            (Pattern::Numeral(value), _) => {
                let Some(own) = sorts.numerals(sort) else { return misfit() };
                (own, numeral(value, matches!(model.spec[own].kind, SortKind::Int)))
            }
            (Pattern::Substitute(body, items), _) => return self.substitution(body, items, sort),
            (Pattern::Lookup(map, key), _) => return self.lookup(map, key, sort),
            (Pattern::Call(id, given), Some(gives)) => {
                let given = self.arguments(*id, given)?;
                let (result, term) = self.result(gives, sort)?;
                self.hoist(apply(model.judgment(*id), given.iter().chain([&result])));
                return Ok(term);
            }
            (Pattern::Rec(body), _) => {
                let name = self.taken.take("cycle");
                self.cycles.push(name.clone());
                let body = self.term(body, sort);
                self.cycles.pop();
                return Ok(format!("(cofix {name} : {} := {})", sorts.type_of(sort), body?));
            }
            (Pattern::Back(depth), _) => {
                return self
                    .cycles
                    .iter()
                    .rev()
                    .nth(*depth as usize)
                    .cloned()
                    .map_or_else(misfit, Ok);
            }
            (Pattern::Meta(_) | Pattern::Element(..), _) => {
                let Some(own) = own.or(sorts.numerals(sort)).or(sorts.sets(sort)) else {
                    return misfit();
                };
                let is_index = sorts.own_sort(self.scope, pattern).is_none();
                let written = self.metavariable(pattern)?;
                match model.spec[own].kind {
                    SortKind::Int if is_index => (own, apply("Z.of_nat", [written])),
                    _ => (own, written),
                }
            }
            (_, Some(own)) if self.map_sorts(own).is_some() => (own, self.map(pattern, own)?),
            _ => match sorts.sets(sort).map(|it| (it, &model.spec[it].kind)) {
                Some((own, SortKind::Set { element })) => (own, self.set(pattern, *element)?),
                _ => return misfit(),
            },
        };
        if sorts.includes(sort, own) || !sorts.includes(own, sort) || self.is_denied {
            return model.include(sort, own, &written);
        }
        // The rule applies only where the term is of the narrower sort.
        let narrow = self.unknown(Type::one(sort));
        self.hoist(format!("{written} = {}", model.include(own, sort, &narrow)?));
        Ok(narrow)
    }

    /// A variable for what a look-up or call gives: as a term of that sort, and of the one wanted.
    fn result(&mut self, gives: SortId, wanted: SortId) -> Translated<(String, String)> {
        let sorts = &self.model.sorts;
        let own = if sorts.includes(wanted, gives) { gives } else { wanted };
        let variable = self.unknown(Type::one(own));
        Ok((
            self.model.include(gives, own, &variable)?,
            self.model.include(wanted, own, &variable)?,
        ))
    }

    pub(super) fn map_sorts(&self, id: SortId) -> Option<(SortId, SortId)> {
        if let SortKind::Map { key, value } = self.model.spec[id].kind {
            Some((key, value))
        } else {
            None
        }
    }

    /// A map, with the sorts of its keys and values.
    pub(super) fn any_map(&mut self, pattern: &Pattern) -> Translated<(String, SortId, SortId)> {
        let own = self.model.sorts.own_sort(self.scope, pattern);
        let Some((own, (key, value))) = own.and_then(|it| Some((it, self.map_sorts(it)?))) else {
            return refuse("a map whose sort is not known");
        };
        Ok((self.term(pattern, own)?, key, value))
    }

    pub(super) fn key(&mut self, pattern: &Pattern, sort: SortId) -> Translated<String> {
        Ok(self.model.key(sort, self.term(pattern, sort)?))
    }

    fn lookup(&mut self, map: &Pattern, key: &Pattern, sort: SortId) -> Translated<String> {
        let (map, keys, values) = self.any_map(map)?;
        let key = self.key(key, keys)?;
        let (value, term) = self.result(values, sort)?;
        let premise = self.in_loops(format!("lookup {map} {key} = Some {value}"));
        let is_plain = self.loops.is_empty() && self.model.sorts.includes(sort, values);
        self.hoisted.push(Hoisted { premise, lookup: is_plain.then_some([map, key, value]) });
        Ok(term)
    }

    fn map(&mut self, pattern: &Pattern, sort: SortId) -> Translated<String> {
        let Some((keys, values)) = self.map_sorts(sort) else { return refuse("a map of no sort") };
        match pattern {
            Pattern::Map(_, items) => {
                let is_concrete = |it: &Item<Entry>| {
                    matches!(
                        it,
                        Item::One(Entry { key: Pattern::Name(..) | Pattern::Numeral(_), .. })
                    )
                };
                let differ = items.iter().all(is_concrete)
                    && items.iter().map(|it| &it.element().key).all_unique();
                if !differ && !matches!(items[..], [Item::One(_)]) {
                    let keys = self.list(items, |writer, it| writer.key(&it.key, keys))?;
                    self.hoist(format!("NoDup {keys}"));
                }
                self.updates(
                    format!("(@empty {})", self.model.sorts.type_of(values)),
                    items,
                    (keys, values),
                )
            }
            Pattern::Update(base, items) => {
                let base = self.term(base, sort)?;
                self.updates(base, items, (keys, values))
            }
            Pattern::Combine(Combination::Difference, base, less) => {
                Ok(apply("without", [self.term(base, sort)?, self.set(less, keys)?]))
            }
            Pattern::Combine(
                how @ (Combination::Disjoint | Combination::Override),
                left,
                right,
            ) => {
                let both = [self.term(left, sort)?, self.term(right, sort)?];
                if *how == Combination::Disjoint {
                    self.hoist(apply("disjoint", &both));
                }
                Ok(apply("join", both))
            }
            _ => refuse("this operator on maps"),
        }
    }

    fn updates(
        &mut self,
        base: String,
        items: &[Item<Entry>],
        (keys, values): (SortId, SortId),
    ) -> Translated<String> {
        let entry = |writer: &mut Self, it: &Entry| {
            Ok([writer.key(&it.key, keys)?, writer.term(&it.value, values)?])
        };
        items.iter().try_fold(base, |map, item| match item {
            Item::One(one) => Ok(apply("update", [map].into_iter().chain(entry(self, one)?))),
            Item::Range { .. } => {
                let pair = |writer: &mut Self, it: &Entry| {
                    Ok(format!("({})", entry(writer, it)?.join(", ")))
                };
                Ok(apply("update_all", [map, self.list(std::slice::from_ref(item), pair)?]))
            }
        })
    }

    /// The sort of the elements of a set, or of the keys of a map.
    pub(super) fn element_sort(&self, pattern: &Pattern) -> Option<SortId> {
        let (spec, sorts) = (self.model.spec, &self.model.sorts);
        match pattern {
            Pattern::Domain(map) => self.element_sort(map),
            Pattern::FreeNames(id, _) => Some(spec[*id].sort),
            Pattern::Set(items) => {
                items.iter().find_map(|it| sorts.own_sort(self.scope, it.element()))
            }
            Pattern::Combine(_, left, right) => {
                self.element_sort(left).or_else(|| self.element_sort(right))
            }
            _ => match spec[sorts.own_sort(self.scope, pattern)?].kind {
                SortKind::Set { element } | SortKind::Map { key: element, .. } => Some(element),
                _ => None,
            },
        }
    }

    pub(super) fn set(&mut self, pattern: &Pattern, element: SortId) -> Translated<String> {
        let sorts = &self.model.sorts;
        if !sorts.is_name(element) && !matches!(self.model.spec[element].kind, SortKind::Nat) {
            return refuse("a set of other than names or natural numbers");
        }
        if self.element_sort(pattern).is_some_and(|it| !sorts.includes(element, it)) {
            return refuse("an operator on sets of different sorts");
        }
        Ok(match pattern {
            Pattern::Set(items) => {
                apply("set_of", [self.list(items, |writer, it| writer.term(it, element))?])
            }
            Pattern::Domain(map) => apply("dom", [self.any_map(map)?.0]),
            Pattern::FreeNames(_, term) => {
                let (is_list, parts) = match &**term {
                    Pattern::List(items) => (true, items.iter().map(Item::element).collect()),
                    term => (false, vec![term]),
                };
                let Some(sort) = sorts.common(self.scope, &parts).filter(|_| !sorts.is_literal)
                else {
                    return refuse("the free names of this term");
                };
                let written = self.typed(term, Type { sort, is_list })?;
                let names =
                    self.model.names(Type { sort, is_list }, Sought::Only(element), &written);
                apply("set_of", [names.unwrap_or("[]".into())])
            }
            Pattern::Combine(how, left, right) => {
                let function = match how {
                    Combination::Intersection => "restrict",
                    Combination::Difference => "without",
                    _ => "join",
                };
                let both = [self.set(left, element)?, self.set(right, element)?];
                if *how == Combination::Disjoint {
                    self.hoist(apply("disjoint", &both));
                }
                apply(function, both)
            }
            Pattern::Meta(_) => self.metavariable(pattern)?,
            _ => match sorts.own_sort(self.scope, pattern) {
                Some(own) if sorts.sets(own) == Some(own) => self.term(pattern, own)?,
                _ => return refuse("this term as a set"),
            },
        })
    }
}
