//! Making a choice: its tokens, its holes, and the term that the premises see.

use smallvec::SmallVec;

use super::choice::Choice;
use super::generator::{BindingPattern, Generator, Place, Work};
use super::patterns::sorts_of;
use crate::solve::Solver;
use crate::spec::{Binding, ProductionId, SortId, SortKind};
use crate::term::{Class, Head, Name, Origin, SlotInfo, Term, Terms, Token};

impl Generator {
    /// Writes the choice and schedules its holes. Returns what the premises see of it, and its size.
    pub(super) fn take(
        &mut self,
        solver: &mut Solver,
        (variable, place): (Term, Place),
        choice: &Choice,
    ) -> (Option<Term>, u32) {
        let atom = u32::from(!place.slot.label);
        let element = |sort| Place {
            slot: SlotInfo { sort, list: false, label: false },
            at_least_one: true,
            ..place
        };
        match *choice {
            Choice::Production(id, ref lengths) => self.take_production(solver, place, id, lengths),
            Choice::Name(name) => (Some(self.write(solver, Head::Name(name), &[])), atom),
            Choice::NewName(sort) => {
                let name = self.new_name(sort, 0);
                self.free.push(name);
                (Some(self.write(solver, Head::Name(name), &[])), atom)
            }
            Choice::OpenName(class) => {
                self.tokens.push(Token { head: Head::Skolem { index: 0, class }, arity: 0 });
                (Some(solver.bindings.variable(class)), atom)
            }
            Choice::Numeral { natural } => {
                let class = if natural { Class::NATURAL } else { Class::INTEGER };
                let variable = solver.bindings.variable(class);
                let head = self.symbol(variable, class);
                self.tokens.push(Token { head, arity: 0 });
                (Some(variable), atom)
            }
            Choice::List(length) => {
                let holes: SmallVec<[Work; 4]> =
                    (0..length).map(|_| hole(solver, element(place.slot.sort))).collect();
                self.schedule(solver, &holes);
                (Some(self.write(solver, Head::List, &variables(&holes).collect::<Terms>())), 0)
            }
            Choice::Map(sort, ref keys) => {
                let values =
                    self.take_entries(solver, sort, element(value_sort(solver, sort)), keys);
                let keys = keys.iter().map(|&key| solver.store.leaf(key));
                let mut entries: Vec<(Term, Term)> = keys.zip(values).collect();
                (
                    Some(solver.store.map(sort, &mut entries)),
                    u32::from(entries.is_empty() && place.at_least_one),
                )
            }
            Choice::Set(sort, length) => {
                let (set, mut work) = (self.tokens.len(), Vec::new());
                self.tokens.push(Token { head: Head::Set, arity: length });
                for count in 1..=length as usize {
                    work.extend([hole(solver, element(sort)), Work::Ascend { set, count }]);
                }
                work.push(Work::Seal { set, variable });
                self.schedule(solver, &work);
                (None, u32::from(length == 0 && place.at_least_one))
            }
            Choice::NumeralMap { sort, length, natural } => {
                let class = if natural { Class::NATURAL } else { Class::INTEGER };
                let keys: Vec<Head> = (0..length).map(|_| self.symbol(Term::NONE, class)).collect();
                self.ascending.extend(keys.windows(2).map(|pair| (pair[0], pair[1])));
                self.take_entries(solver, sort, element(value_sort(solver, sort)), &keys);
                (None, 0)
            }
            Choice::Infinite(size, at) => {
                (self.take_infinite(solver, place.slot.sort, size, at), size)
            }
        }
    }

    fn write(&mut self, solver: &mut Solver, head: Head, children: &[Term]) -> Term {
        self.tokens.push(Token { head, arity: children.len() as u32 });
        solver.store.make(head, children)
    }

    /// The symbols of a table and of its programs are numbered apart.
    pub(super) fn symbol(&mut self, variable: Term, class: Class) -> Head {
        let index = self.numerals.len() as u32 + (u32::from(self.of_given) << 16);
        self.numerals.push((variable, class));
        Head::Symbol { index, natural: class == Class::NATURAL }
    }

    fn take_production(
        &mut self,
        solver: &mut Solver,
        place: Place,
        id: ProductionId,
        lengths: &[u32],
    ) -> (Option<Term>, u32) {
        let production = solver.program.store.signature.production(id);
        // A bound name is numbered by its depth, so that equal subterms are the same term.
        let mut level = place.scope.map_or(0, |at| self.binders[at].0.number + 1);
        let mut lengths = lengths.iter();
        let mut bound = SmallVec::<[(usize, SmallVec<[Name; 2]>); 1]>::new();
        for binder in solver.store.signature.renamed_binders(id) {
            if bound.iter().all(|(slot, _)| *slot != binder) {
                let (slot, mut names) = (production.slots[binder], SmallVec::new());
                let sorts = sorts_of(&solver.store.signature, id, binder);
                let is_counted = slot.list || !sorts.is_empty();
                for &sort in
                    if sorts.is_empty() { std::slice::from_ref(&slot.sort) } else { &sorts }
                {
                    let count = if is_counted { lengths.next().copied().unwrap_or(0) } else { 1 };
                    names.extend(
                        (level..level + count).map(|it| Name::new(sort, Origin::Fresh, it)),
                    );
                    level += count;
                }
                bound.push((binder, names));
            }
        }
        let (mut work, mut children, mut cost) = (SmallVec::<[Work; 4]>::new(), Terms::new(), 1);
        for (at, &slot) in production.slots.iter().enumerate() {
            let (own, sorts) =
                (bound.iter().find(|it| it.0 == at), sorts_of(&solver.store.signature, id, at));
            if let Some((_, names)) = own.filter(|_| sorts.is_empty()) {
                let leaves = names.iter().map(|&name| Token { head: Head::Name(name), arity: 0 });
                let list =
                    slot.list.then_some(Token { head: Head::List, arity: names.len() as u32 });
                let tokens: SmallVec<[Token; 3]> = list.into_iter().chain(leaves).collect();
                work.extend(tokens.iter().copied().map(Work::Write));
                children.push(solver.store.assemble(&tokens)[0]);
                cost += list.map_or(0, |list| list.arity);
                continue;
            }
            let mut scope = place.scope;
            for (binder, names) in &bound {
                for &name in names {
                    let is_its = |it: &Binding| {
                        it.binder == *binder && it.names.is_none_or(|it| it == name.sort())
                    };
                    if production.bindings.iter().any(|it| it.covers(at) && is_its(it)) {
                        self.binders.push((name, scope.replace(self.binders.len())));
                    }
                }
            }
            let opened = own.map(|(_, names)| {
                self.patterns.push(BindingPattern { sorts, names: names.clone(), start: 0 });
                self.patterns.len() - 1
            });
            let (starts_cyclic, pattern) = (!production.in_cyclic_sort, opened.or(place.pattern));
            let fill =
                hole(solver, Place { slot, at_least_one: false, starts_cyclic, scope, pattern });
            children.extend(variables(&[fill]));
            work.extend(
                opened.map(Work::Open).into_iter().chain([fill]).chain(opened.map(Work::Close)),
            );
        }
        self.schedule(solver, &work);
        (Some(self.write(solver, Head::Node(id), &children)), cost)
    }

    /// Returns the variable of each value.
    fn take_entries(
        &mut self,
        solver: &mut Solver,
        sort: SortId,
        value: Place,
        keys: &[Head],
    ) -> Terms {
        let (map, mut work, mut previous) = (self.tokens.len(), Vec::new(), None);
        self.tokens.push(Token { head: Head::Map(sort), arity: 2 * keys.len() as u32 });
        for (entry, &head) in keys.iter().enumerate() {
            work.extend([Work::Write(Token { head, arity: 0 }), hole(solver, value)]);
            let new = match head {
                Head::Name(name) if name == self.new_name(name.sort(), 0) => Some(name),
                _ => None,
            };
            if new.is_some() && new.map(Name::sort) == previous {
                work.push(Work::Rank { map, entry });
            }
            previous = new.map(Name::sort);
            self.free.extend(new);
        }
        self.schedule(solver, &work);
        variables(&work).collect()
    }

    fn take_infinite(
        &mut self,
        solver: &mut Solver,
        sort: SortId,
        size: u32,
        at: usize,
    ) -> Option<Term> {
        let (start, mut renumbered) = (self.tokens.len(), Vec::new());
        for mut token in self.infinite.of_size(solver, sort, size)[at].clone() {
            if let Head::Symbol { index, natural } = token.head {
                while renumbered.len() <= index as usize {
                    renumbered.push(self.symbol(Term::NONE, Class::ANY));
                }
                if let Head::Symbol { index, .. } = renumbered[index as usize] {
                    token.head = Head::Symbol { index, natural };
                }
            }
            self.tokens.push(token);
        }
        renumbered.is_empty().then(|| solver.store.assemble(&self.tokens[start..])[0])
    }
}

pub(super) fn hole(solver: &mut Solver, place: Place) -> Work {
    let variable = match place.slot.list {
        true => solver.bindings.variable(solver.store.signature.list_class(place.slot.sort)),
        false => solver.variable_of_sort(place.slot.sort),
    };
    Work::Fill(variable, place)
}

pub(super) fn variables(work: &[Work]) -> impl Iterator<Item = Term> {
    work.iter()
        .filter_map(|work| if let Work::Fill(variable, _) = work { Some(*variable) } else { None })
}

fn value_sort(solver: &Solver, map: SortId) -> SortId {
    match solver.program.spec[map].kind {
        SortKind::Map { value, .. } => value,
        _ => map,
    }
}
