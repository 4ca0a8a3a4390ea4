//! The ways in which a pattern can denote a given term, one layer at a time.

use std::rc::Rc;

use bscheck::spec::{Combination, Entry, Item, Pattern, ProductionId};
use itertools::Itertools;

use super::assignment::{Assignment, Counters, Lack};
use super::search::{Task, Ways, only_if};
use super::term::{Entries, Term, binders_over, is_binder, pattern_sort};

impl<'a> Assignment<'a> {
    pub fn matches(&self, pattern: &'a Pattern, term: &Term, at: &Counters) -> Ways<'a> {
        if let Some(variable) = self.variable(pattern, at)? {
            return Ok(vec![vec![Task::Set(variable, term.clone())]]);
        }
        let again = || Task::Match(pattern, term.clone(), at.clone());
        match pattern {
            Pattern::Wildcard(sort) => only_if(self.world.belongs(term, *sort)),
            Pattern::AnyList(_) => only_if(true),
            Pattern::Node(expected, patterns) => {
                let mut ways = Vec::new();
                for form in self.world.forms(term).iter() {
                    match form {
                        Term::Node(production, children) if production == expected => ways.extend(
                            self.matches_node(*expected, patterns, children, at, again())?,
                        ),
                        _ => {}
                    }
                }
                Ok(ways)
            }
            Pattern::List(items) => {
                let elements = term.elements();
                self.with_length(items, elements.len(), at, again(), |patterns| {
                    let pairs = patterns.into_iter().zip(elements);
                    Ok(vec![
                        pairs.map(|((it, at), term)| Task::Match(it, term.clone(), at)).collect(),
                    ])
                })
            }
            Pattern::Map(sort, items) => {
                let Term::Map(own, entries) = term else { return only_if(false) };
                self.with_length(items, entries.len(), at, again(), |patterns| {
                    let tasks = |order: Vec<(&Term, &Term)>| {
                        let pairs = patterns.iter().zip(order);
                        let both = pairs.map(|((entry, at), (key, value))| {
                            [(&entry.key, key), (&entry.value, value)]
                                .map(|(it, term)| Task::Match(it, term.clone(), at.clone()))
                        });
                        both.flatten().collect()
                    };
                    let orders = entries.iter().permutations(entries.len());
                    Ok(orders
                        .take_while(|_| own == sort && self.world.spend(1))
                        .map(tasks)
                        .collect())
                })
            }
            Pattern::Set(items)
                if matches!(self.build(pattern, at), Err(Lack::Unknown(_) | Lack::Wildcard)) =>
            {
                self.matches_set(items, &term.members(), at, again())
            }
            Pattern::Combine(Combination::Disjoint, left, right) => {
                let Term::Map(sort, entries) = term else { return only_if(false) };
                let way = |keys: Vec<&Term>| {
                    let sides: (Entries, Entries) =
                        (**entries).clone().into_iter().partition(|it| keys.contains(&&it.0));
                    [(left, sides.0), (right, sides.1)]
                        .map(|(it, side)| {
                            Task::Match(it, Term::Map(*sort, Rc::new(side)), at.clone())
                        })
                        .into()
                };
                Ok(entries.keys().powerset().take_while(|_| self.world.spend(1)).map(way).collect())
            }
            Pattern::Update(base, items) if matches!(**base, Pattern::Meta(_)) => {
                self.matches_update(base, items, term, at, again())
            }
            _ => only_if(self.world.same(&self.build(pattern, at)?, term)),
        }
    }

    /// Each item is some element, and each element some item. With a range, just one.
    fn matches_set(
        &self,
        items: &'a [Item<Pattern>],
        elements: &[Term],
        at: &Counters,
        again: Task<'a>,
    ) -> Ways<'a> {
        let length = if items.iter().any(Item::is_range) { elements.len() } else { items.len() };
        self.with_length(items, length, at, again, |patterns| {
            let choices = itertools::repeat_n(elements, length).multi_cartesian_product();
            let covers = |chosen: &Vec<&Term>| elements.iter().all(|it| chosen.contains(&it));
            let way = |chosen: Vec<&Term>| {
                patterns
                    .iter()
                    .zip(chosen)
                    .map(|((it, at), term)| Task::Match(it, term.clone(), at.clone()))
                    .collect()
            };
            Ok(choices.take_while(|_| self.world.spend(1)).filter(covers).map(way).collect())
        })
    }

    /// Calls `then` with the items written out, if they are `length` many. Where an end of a range
    /// is unknown, each value of it is a way to try `again`.
    fn with_length<T>(
        &self,
        items: &'a [Item<T>],
        length: usize,
        at: &Counters,
        again: Task<'a>,
        then: impl FnOnce(Vec<(&'a T, Counters)>) -> Ways<'a>,
    ) -> Ways<'a> {
        match self.expand(items, at) {
            Ok(all) if all.len() == length => then(all),
            Ok(_) => only_if(false),
            Err(Lack::Unknown(end)) => {
                let way = |it| vec![Task::Set(end.clone(), Term::Numeral(it)), again.clone()];
                Ok((0..=length as i128 + 1).map(way).collect())
            }
            Err(lack) => Err(lack),
        }
    }

    fn matches_node(
        &self,
        production: ProductionId,
        patterns: &'a [Pattern],
        children: &[Term],
        at: &Counters,
        again: Task<'a>,
    ) -> Ways<'a> {
        let (world, spec) = (self.world, self.world.spec);
        let (mut named, mut taken) = (children.to_vec(), self.names.with(children));
        for slot in (0..children.len()).filter(|&slot| is_binder(spec, production, slot)) {
            let binders = children[slot].elements();
            if let (Term::Pattern(_, body), Some(sort)) =
                (&children[slot], pattern_sort(spec, production, slot))
            {
                let name = |binder: &Term| {
                    let spelled =
                        if let Term::Binder(_, spelling) = binder { *spelling } else { None };
                    let name = Term::Name(spelled.unwrap_or(taken.unused(sort)));
                    taken.meet(&name);
                    name
                };
                let names = self
                    .build(&patterns[slot], at)
                    .map_or_else(|_| binders.iter().map(name).collect(), |it| it.free_names(sort));
                if names.len() != binders.len() {
                    return only_if(false);
                }
                named[slot] = Term::Pattern(names.into(), body.clone());
                continue;
            }
            let names = match &patterns[slot] {
                Pattern::List(items) => match self.expand(items, at) {
                    Ok(names) if names.len() == binders.len() => names,
                    _ => {
                        return self
                            .with_length(items, binders.len(), at, again, |_| only_if(false));
                    }
                },
                name => vec![(name, at.clone())],
            };
            for ((name, at), binder) in names.iter().zip(binders) {
                let Err(Lack::Unknown(variable)) = self.build(name, at) else { continue };
                let would_capture = |name: &Term| {
                    let mut scopes =
                        spec[production].bindings.iter().filter(|it| it.binder == slot);
                    scopes.any(|it| children[it.scope].has_free(name))
                };
                let choices = match *binder {
                    Term::Binder(_, Some(it)) if !would_capture(&Term::Name(it)) => vec![it],
                    Term::Binder(sort, Some(_)) => vec![self.names.unused(sort)],
                    Term::Binder(sort, None) => self.names.choices(sort),
                    _ => unreachable!("a binder slot holds binders"),
                };
                let way = |it| vec![Task::Set(variable.clone(), Term::Name(it)), again.clone()];
                return Ok(choices.into_iter().map(way).collect());
            }
            named[slot] = self.build(&patterns[slot], at)?;
        }
        let mut opened = named.clone();
        if !spec[production].bindings.is_empty() {
            for (slot, child) in opened.iter_mut().enumerate() {
                *child =
                    world.normal(child.open(spec, &binders_over(spec, production, &named, slot)));
            }
            let closed = world.normal(Term::node(spec, production, &opened, world.literal));
            if !world.same(&closed, &world.normal(Term::Node(production, children.into()))) {
                return only_if(false);
            }
        }
        let bare = |child| {
            if let Term::Pattern(_, body) = child { Rc::unwrap_or_clone(body) } else { child }
        };
        let pairs = patterns.iter().zip(opened.into_iter().map(bare));
        Ok(vec![pairs.map(|(pattern, child)| Task::Match(pattern, child, at.clone())).collect()])
    }

    /// `G[x := T]`: each key that is set was in `G`, with any value, or was not.
    fn matches_update(
        &self,
        base: &'a Pattern,
        items: &'a [Item<Entry>],
        term: &Term,
        at: &Counters,
        again: Task<'a>,
    ) -> Ways<'a> {
        let (Pattern::Meta(map), entries) = (base, term.entries()) else { unreachable!() };
        let (mut set, mut tasks) = (Vec::new(), Vec::new());
        for (entry, at) in self.expand(items, at)?.into_iter().rev() {
            let key = match self.build(&entry.key, &at) {
                Err(Lack::Unknown(_)) if self.variable(&entry.key, &at)?.is_some() => {
                    let key = |key: &Term| Task::Match(&entry.key, key.clone(), at.clone());
                    return Ok(entries.keys().map(|it| vec![key(it), again.clone()]).collect());
                }
                key => key?,
            };
            let value = entries.get(&key).ok_or(Lack::Nothing)?;
            if !set.contains(&key) {
                tasks.push(Task::Match(&entry.value, value.clone(), at));
                set.push(key);
            }
        }
        let kept = entries.iter().filter(|(key, _)| !set.contains(key)).collect_vec();
        let Ok(domain) = self.domain(base, at) else {
            let way = |overwritten: Vec<&Term>| {
                let keys =
                    kept.iter().map(|it| it.0).chain(overwritten).cloned().sorted().collect();
                vec![Task::Outline(*map, keys), again.clone()]
            };
            return Ok(set.iter().powerset().map(way).collect());
        };
        if !domain.iter().filter(|key| !set.contains(key)).eq(kept.iter().map(|it| it.0)) {
            return only_if(false);
        }
        for (key, value) in kept {
            match self.build(base, at) {
                Ok(known) if self.world.same(&known.entries()[key], value) => {}
                Ok(_) => return only_if(false),
                Err(_) => tasks.push(Task::Set((*map, Some(key.clone())), value.clone())),
            }
        }
        Ok(vec![tasks])
    }
}
