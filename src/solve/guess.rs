//! Guessing the value of a variable that nothing determines, smallest first, up to the index bound.

use itertools::Itertools;

use super::{Flow, Guessing, NEXT, Solver, Then};
use crate::bindings::Theories;
use crate::budget::Cuts;
use crate::program::{Goal, MapOperand};

use crate::spec::ProductionId;
use crate::term::{Class, Head, Origin, SlotInfo, Store, Tag, Term, Terms, UNBOUNDED, with_stack};

/// A variable to fill, and whether a name or numeral there counts towards the size.
#[derive(Clone, Copy)]
struct Unknown {
    variable: Term,
    label: bool,
}

impl<'p> Solver<'p> {
    /// Binds `variable` to each candidate. A list or map gets only its length or its keys, and
    /// numerals inside a term stay unknown.
    pub fn guess(&mut self, variable: Term, then: Then<'_, 'p>) -> Flow {
        let is_bounded = self.program.has_preorders && !self.effort.defers;
        let by_bounds = is_bounded.then(|| self.guess_by_bounds(self.follow(variable), then));
        by_bounds.flatten().unwrap_or_else(|| self.guess_unbounded(variable, then))
    }

    pub(super) fn guess_unbounded(&mut self, variable: Term, then: Then<'_, 'p>) -> Flow {
        let variable = self.follow(variable);
        if !variable.is_variable() || self.class_of(variable) == Class::ANY {
            self.budget.cut(Cuts::EXHAUSTED);
            return NEXT;
        }
        let (class, bound) = (self.class_of(variable), self.effort.bound);
        let signature = self.store.signature.clone();
        let info = signature.info(class);
        if class == Class::FAMILY {
            self.bindings.member(variable, 0, Class::ANY);
            return self.wake(then);
        } else if signature.is_numeral(class) {
            let mut values = self.small_numerals();
            values.extend(&self.program.numerals);
            values.extend(self.store.numerals_in(self.question.context));
            for value in values.into_iter().unique() {
                self.try_equal(variable, value, then)?;
            }
        } else if let Some(sort) = info.element {
            for length in 0..=bound {
                self.attempt(|solver| {
                    let elements: Terms =
                        (0..length).map(|_| solver.variable_of_sort(sort)).collect();
                    let list = solver.store.make(Head::List, &elements);
                    solver.try_equal(variable, list, then)
                })?;
            }
        } else if !info.sets.is_empty()
            && info.productions.is_empty()
            && info.maps.is_empty()
            && info.name_sorts.is_empty()
        {
            self.guess_set(variable, then)?;
        } else if !info.maps.is_empty() && info.productions.is_empty() {
            self.guess_keys(variable, then)?;
        } else {
            let least =
                info.productions.first().map_or(1, |&id| signature.production(id).least_size);
            // What a guess has left open is part of a term that must itself stay within the bound.
            let is_part = self.effort.guessing == Guessing::Confined && self.has_guessed();
            let largest = bound
                .saturating_sub(if is_part { 2 } else { 0 })
                .max(if least < UNBOUNDED { least } else { 1 });
            if !info.sets.is_empty() {
                self.guess_set(variable, then)?;
                self.budget.cut(Cuts::GUESS);
            }
            (1..=largest).try_for_each(|size| self.fill_exactly(&[variable], size, then))?;
            if info.productions.iter().all(|&id| signature.production(id).most_size <= largest) {
                return NEXT;
            }
        }
        self.budget.cut(Cuts::GUESS);
        NEXT
    }

    /// Like `guess`, for a length or a subscript: only the small ones are worth trying.
    pub(super) fn guess_index(&mut self, variable: Term, then: Then<'_, 'p>) -> Flow {
        let variable = self.follow(variable);
        if !variable.is_variable() || !self.is_numeric(variable) {
            return self.guess(variable, then);
        }
        self.small_numerals().into_iter().try_for_each(|it| self.try_equal(variable, it, then))?;
        self.budget.cut(Cuts::GUESS);
        NEXT
    }

    fn small_numerals(&mut self) -> Vec<Term> {
        let values = (0..=self.effort.bound as i32).flat_map(|value| [value, -value]).dedup();
        values.map(|value| self.store.small(value)).collect()
    }

    /// The names worth trying: so many `new` ones of each sort, and those that are about.
    pub(super) fn candidate_names(&mut self, class: Class, new: u32) -> Vec<Term> {
        if self.store.signature.info(class).name_sorts.is_empty() {
            return Vec::new();
        }
        if self.given.leaves_names_open(&self.store, class) {
            self.budget.cut(Cuts::WHOLE);
        }
        let mut known = self.names_in_use();
        known.extend(self.guessed_names.iter().chain(self.given.known_names()));
        let mut names = Vec::new();
        for sort in self.store.signature.info(class).name_sorts.clone() {
            for _ in 0..new {
                let is_taken = |_: &Store, name| known.contains(&name) || names.contains(&name);
                names.push(self.store.unused_name(sort, Origin::Guessed, is_taken));
            }
        }
        known.retain(|&name| self.store.admits(class, name));
        names.into_iter().chain(known).unique().collect()
    }

    /// Such names, the productions without slots, the first numerals, and one that stands for any.
    fn candidate_keys(&mut self, class: Class, new: u32) -> Vec<Term> {
        let (mut keys, signature) =
            (self.candidate_names(class, new), self.store.signature.clone());
        let atoms = signature
            .info(class)
            .productions
            .iter()
            .filter(|&&id| signature.production(id).slots.is_empty());
        keys.extend(atoms.map(|&id| self.store.leaf(Head::Node(id))));
        let numerals = (0..=new as i32).filter(|_| signature.admits(class, Tag::NATURAL));
        keys.extend(numerals.map(|value| self.store.small(value)));
        if signature.admits(class, Tag::NATURAL) {
            let place =
                [self.store.small(self.bindings.cell_count() as i32), self.store.truth(true)];
            let natural = !signature.admits(class, Tag::INTEGER);
            keys.push(self.store.make(Head::Chosen { index: 0, natural }, &place));
            self.budget.cut(Cuts::CHOICE);
        }
        keys
    }

    /// The sets of at most `most` keys for a map, but for those that differ only in their new names.
    fn key_sets(
        &mut self,
        class: Class,
        most: u32,
        without: &[Term],
    ) -> impl Iterator<Item = Vec<Term>> + use<> {
        let (old, mut keys) = (self.candidate_names(class, 0), self.candidate_keys(class, most));
        keys.retain(|key| !without.contains(key));
        let is_new = |key: &&Term| self.store.as_name(**key).is_some() && !old.contains(key);
        let successions: Vec<(Term, Term)> = (keys.iter().filter(is_new).copied().tuple_windows())
            .filter(|&(first, second)| self.store.tag(first) == self.store.tag(second))
            .collect();
        let sets = keys.into_iter().powerset().take_while(move |set| set.len() as u32 <= most);
        sets.filter(move |set| {
            successions.iter().all(|it| set.contains(&it.0) || !set.contains(&it.1))
        })
    }

    /// Gives a map the keys that waiting goals look up in it, and then others as well.
    fn guess_keys(&mut self, variable: Term, then: Then<'_, 'p>) -> Flow {
        let mut needed = Terms::new();
        for at in self.waiting().collect::<Vec<usize>>() {
            let (goal, frame) = (self.agenda[at].goal, self.agenda[at].frame);
            match *goal {
                Goal::Lookup { map: MapOperand::Term(map), key, .. }
                    if self.build(map, frame) == variable =>
                {
                    let key = self.build(key, frame);
                    match self.ground(key) {
                        Ok(key) => needed.push(key),
                        Err(unknown) => return self.guess(unknown, then),
                    }
                }
                Goal::Domain { map, set } if self.build(map, frame) == variable => {
                    let set = self.build(set, frame);
                    needed.extend(self.needed_in(set));
                }
                Goal::Subset(part, whole) if self.build(whole, frame) == variable => {
                    let part = self.build(part, frame);
                    if let Some(Head::Map(_)) = self.store.head_of(part) {
                        needed.extend(self.store.entries(part).iter().map(|entry| entry.0));
                    }
                }
                _ => {}
            }
        }
        let needed: Terms = needed.into_iter().unique().collect();
        let key_sort = self.store.signature.info(self.class_of(variable)).maps[0].1;
        for extra in self.key_sets(self.store.signature.class(key_sort), self.effort.bound, &needed)
        {
            self.with_guessed(&[&needed[..], &extra].concat(), |solver, keys| {
                solver
                    .map_over(variable, keys)
                    .map_or(NEXT, |map| solver.try_equal(variable, map, then))
            })?;
        }
        NEXT
    }

    /// Binds the variables to terms whose sizes add up to `size`.
    pub fn fill_exactly(&mut self, variables: &[Term], size: u32, then: Then<'_, 'p>) -> Flow {
        let unknowns = variables.iter().rev().map(|&variable| Unknown { variable, label: false });
        self.fill_unknowns(unknowns.collect(), size, &mut |solver| solver.wake(then))
    }

    fn fill_unknowns(&mut self, mut unknowns: Vec<Unknown>, size: u32, then: Then<'_, 'p>) -> Flow {
        let Some(Unknown { variable, label }) = unknowns.pop() else {
            return if size == 0 { then(self) } else { NEXT };
        };
        let class = self.class_of(variable);
        let signature = self.store.signature.clone();
        let info = signature.info(class);
        let mut choose = |solver: &mut Self, value: Term, inner: &[Unknown], cost: u32| {
            if cost > size || !solver.budget.spend(1) {
                return NEXT;
            }
            solver.attempt(|solver| {
                solver.bindings.assign(variable, value);
                let unknowns = unknowns.iter().chain(inner.iter().rev()).copied().collect();
                with_stack(|| solver.fill_unknowns(unknowns, size - cost, then))
            })
        };
        if let Some(sort) = info.element {
            return (0..=size).try_for_each(|length| {
                self.attempt(|solver| {
                    let elements: Terms =
                        (0..length).map(|_| solver.variable_of_sort(sort)).collect();
                    let inner = elements.iter().map(|&variable| Unknown { variable, label: false });
                    let list = solver.store.make(Head::List, &elements);
                    choose(solver, list, &inner.collect::<Vec<Unknown>>(), 0)
                })
            });
        }
        for &(sort, key_sort, value_sort) in &info.maps {
            self.budget.cut(Cuts::GUESS);
            for keys in self.key_sets(signature.class(key_sort), size, &[]) {
                self.with_guessed(&keys, |solver, keys| {
                    let mut entries: Vec<_> = keys
                        .iter()
                        .map(|&key| (key, solver.variable_of_sort(value_sort)))
                        .collect();
                    let inner: Vec<Unknown> =
                        entries.iter().map(|it| Unknown { variable: it.1, label: false }).collect();
                    let map = solver.store.map(sort, &mut entries);
                    choose(solver, map, &inner, 0)
                })?;
            }
        }
        for element in signature.widest_sets(class) {
            self.budget.cut(Cuts::GUESS);
            self.each_small_set(element, size, &mut Terms::new(), &mut |solver, elements| {
                let set = solver.store.set(elements);
                let cost = solver.store.size(set);
                choose(solver, set, &[], cost)
            })?;
        }
        if signature.admits(class, Tag::NATURAL) {
            self.attempt(|solver| {
                let negatives = signature.admits(class, Tag::INTEGER);
                let numeral = solver.bindings.variable(if negatives {
                    Class::INTEGER
                } else {
                    Class::NATURAL
                });
                choose(solver, numeral, &[], u32::from(!label))
            })?;
        }
        for &id in &info.productions {
            self.attempt(|solver| {
                let slots = signature.production(id).slots.iter();
                let inner: Vec<Unknown> = slots.map(|&slot| solver.unknown(slot)).collect();
                let children: Terms = inner.iter().map(|unknown| unknown.variable).collect();
                let node = solver.store.make(Head::Node(id), &children);
                choose(solver, node, &inner, 1)
            })?;
        }
        if info.name_sorts.is_empty() {
            return NEXT;
        }
        self.candidate_names(class, 1).into_iter().try_for_each(|name| {
            self.with_guessed(&[name], |solver, _| choose(solver, name, &[], u32::from(!label)))
        })
    }

    /// Tries an alternative in which later guesses know the names among `keys`, to repeat or avoid them.
    pub(super) fn with_guessed(
        &mut self,
        keys: &[Term],
        alternative: impl FnOnce(&mut Self, &[Term]) -> Flow,
    ) -> Flow {
        if keys.iter().array_combinations().any(|[&left, &right]| self.same(left, right)) {
            return NEXT;
        }
        let known = self.guessed_names.len();
        self.guessed_names.extend(keys.iter().filter(|&&key| self.store.as_name(key).is_some()));
        let flow = self.attempt(|solver| alternative(solver, keys));
        self.guessed_names.truncate(known);
        flow
    }

    /// A node of the production, with unknown parts.
    pub(super) fn open_node(&mut self, id: ProductionId) -> Term {
        let slots = self.program.store.signature.production(id).slots.iter();
        let children: Terms = slots.map(|&slot| self.unknown(slot).variable).collect();
        self.store.make(Head::Node(id), &children)
    }

    fn unknown(&mut self, slot: SlotInfo) -> Unknown {
        let variable = match slot.list {
            true => self.bindings.variable(self.store.signature.list_class(slot.sort)),
            false => self.variable_of_sort(slot.sort),
        };
        Unknown { variable, label: slot.label }
    }

    /// Calls `then` with the terms ground: guessed, and with any numeral that the constraints allow.
    /// `place` tells this choice of numerals from others.
    pub fn instantiate(&mut self, terms: &[Term], place: &[Term], then: Then<'_, 'p>) -> Flow {
        if self.only_numerals_are_missing(terms) {
            return self.attempt(|solver| {
                if !solver.arithmetic_is_satisfiable(&solver.variables_in(terms)) {
                    return NEXT;
                }
                solver.choose_numerals(terms, place);
                solver.wake(&mut |solver| solver.instantiate(terms, place, then))
            });
        }
        self.discharge(terms, &mut |solver| {
            let variables = solver.variables_in(terms);
            let is_numeral = |&it: &Term| solver.is_numeric(it);
            match variables.iter().find(|variable| !is_numeral(variable)) {
                _ if variables.is_empty() => then(solver),
                Some(&variable) => {
                    solver.guess(variable, &mut |it| it.instantiate(terms, place, then))
                }
                None => solver.attempt(|solver| {
                    solver.choose_numerals(terms, place);
                    solver.wake(&mut |solver| solver.instantiate(terms, place, then))
                }),
            }
        })
    }

    /// Whether all that waits is arithmetic, and updates of maps at numerals in `terms`, as where a
    /// rule allocates any address. Such a numeral need not be guessed.
    fn only_numerals_are_missing(&self, terms: &[Term]) -> bool {
        let is_picked = |variable: Term| {
            self.is_numeric(variable) && self.variables_in(terms).contains(&variable)
        };
        let mut others = self
            .waiting()
            .map(|at| self.agenda[at])
            .filter(|it| !matches!(it.goal, Goal::Where(_)))
            .peekable();
        others.peek().is_some()
            && others.all(|it| matches!(it.goal, Goal::Update(_)) && is_picked(it.watch[0]))
    }

    /// Makes each unknown in the terms an arbitrary one: a proof about them is about every instance.
    /// The skolems are numbered from `first`.
    pub fn generalise(&mut self, terms: &[Term], first: u32) {
        let variables = self.variables_in(terms);
        if variables.iter().any(|&it| self.is_numeric(it)) {
            self.choose_numerals(terms, &[self.question.context]);
        }
        for (index, variable) in (first..).zip(variables) {
            if self.follow(variable).is_variable() {
                let skolem =
                    self.store.leaf(Head::Skolem { index, class: self.class_of(variable) });
                self.bindings.assign(variable, skolem);
            }
        }
    }
}
