//! The solutions of a look-up in a partial value: those that it has, and those that more facts give.

use std::ops::ControlFlow;
use std::rc::Rc;

use smallvec::SmallVec;

use super::facts::{Fact, Gap, Partial, Partials, Shape};
use super::holes::{Filler, Filling, Room, covers, hole, overlaps};
use super::reads::Access;
use crate::term::{Head, Signature, SlotInfo, Store, Term, Terms};

/// One entry that a look-up finds.
pub struct Solution {
    pub key: Term,
    pub shape: Shape,
    /// For each slot its value, or the one element picked; `Term::NONE` where it is not read as either.
    pub parts: Terms,
}

/// Gets the value under which there is a solution, and whether that has new facts.
pub(super) type Found<'a> =
    &'a mut dyn FnMut(&mut Partials, &Partial, bool, &Solution) -> ControlFlow<()>;

pub(super) struct Finder<'a> {
    pub filler: Filler<'a>,
    pub partials: &'a mut Partials,
    pub gap: Gap,
    pub adds: Adds,
}

/// Which facts a look-up may add.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Adds {
    Nothing,
    /// Parts with a hole wherever the look-up has one.
    Outlines,
    /// Parts with holes only in their code.
    Parts,
}

impl Gap {
    fn allows(self, store: &Store, shape: Shape) -> bool {
        match (store.head_of(self.entry), shape) {
            (Some(Head::Node(own)), _) => Some(own) == shape,
            (Some(_), _) => shape.is_none(),
            (None, Some(id)) => store.signature.info(self.entry.class()).productions.contains(&id),
            (None, None) => !store.signature.info(self.entry.class()).name_sorts.is_empty(),
        }
    }

    /// What it asks of a slot or, if it picks from a set, of the element. `None` if nothing.
    fn pattern(self, store: &Store, shape: Shape, at: usize) -> Option<Term> {
        let Some(id) = shape else {
            return (self.reads.at(0) == Access::Whole).then_some(self.entry);
        };
        let (signature, slot) = (&store.signature, store.signature.production(id).slots[at]);
        let asked = match self.entry.is_node() {
            true => store.child(self.entry, at),
            false => hole(signature.slot_class(slot)),
        };
        match self.reads.at(at) {
            Access::Unread | Access::Each => None,
            Access::Whole => Some(asked),
            Access::Some if asked.is_node() && store.arity(asked) == 1 => {
                Some(store.child(asked, 0))
            }
            Access::Some => Some(hole(signature.class(slot.sort))),
        }
    }

    /// How many solutions it surely has at this entry.
    fn solutions(self, store: &Store, partial: &Partial, (key, shape): (Term, Shape)) -> usize {
        let is_there = partial.entries().any(|entry| entry.0 == key);
        let counts = (0..slot_count(&store.signature, shape)).filter_map(|at| {
            let pattern = self.pattern(store, shape, at)?;
            Some(partial.parts(key, at).filter(|&part| covers(store, pattern, part)).count())
        });
        if is_there && covers(store, self.key, key) && self.allows(store, shape) {
            counts.product()
        } else {
            0
        }
    }
}

pub(super) fn slot_count(signature: &Signature, shape: Shape) -> usize {
    shape.map_or(1, |id| signature.production(id).slots.len())
}

impl Partials {
    /// Whether `after`, which differs from `before` at one entry, gives a closed look-up a new solution.
    pub(super) fn contradicts(
        &self,
        store: &Store,
        (before, after): (&Partial, &Partial),
        entry: (Term, Shape),
    ) -> bool {
        let mut closed = after.closed().map(|id| self.gap(id));
        closed.any(|gap| {
            covers(store, gap.key, entry.0)
                && gap.solutions(store, after, entry) > gap.solutions(store, before, entry)
        })
    }
}

impl Finder<'_> {
    /// Those that need no new fact come first at each entry.
    pub fn each(&mut self, partial: &Partial, found: Found) -> ControlFlow<()> {
        let (gap, store) = (self.gap, &*self.filler.store);
        let is_closed = |own: Gap| {
            own.reads == gap.reads
                && covers(store, own.key, gap.key)
                && covers(store, own.entry, gap.entry)
        };
        if self.adds != Adds::Nothing && partial.closed().any(|id| is_closed(self.partials.gap(id)))
        {
            self.adds = Adds::Nothing;
        }
        for (key, shape) in partial.entries() {
            if covers(self.filler.store, gap.key, key) && gap.allows(self.filler.store, shape) {
                let mut solution = Solution { key, shape, parts: Terms::new() };
                self.read_slots((partial, partial), &mut solution, found)?;
            }
        }
        if self.adds != Adds::Nothing && partial.room() > 0 && partial.spare_parts > 0 {
            self.new_entries(partial, found)
        } else {
            ControlFlow::Continue(())
        }
    }

    fn new_entries(&mut self, partial: &Partial, found: Found) -> ControlFlow<()> {
        let is_taken = |key: Term| partial.entries().any(|entry| entry.0 == key);
        if is_taken(self.gap.key) {
            return ControlFlow::Continue(());
        }
        let signature = self.filler.store.signature.clone();
        let values = signature.of_sort(self.filler.layout.value);
        let shapes = values.productions.iter().copied().map(Some);
        let shapes = shapes.chain((!values.name_sorts.is_empty()).then_some(None));
        let keys = self.fillings(self.gap.key, partial, 0);
        for shape in shapes {
            let size = shape.map_or(1, |id| signature.production(id).least_size);
            if size > partial.room() || !self.gap.allows(self.filler.store, shape) {
                continue;
            }
            for Filling { term: key, names, .. } in keys.iter().filter(|key| !is_taken(key.term)) {
                let mut larger =
                    Partial { names: names.clone(), size: partial.size + size, ..partial.clone() };
                larger.spare_parts -= 1;
                larger.add(Fact::Entry { key: *key, shape });
                let mut solution = Solution { key: *key, shape, parts: Terms::new() };
                self.read_slots((partial, &larger), &mut solution, found)?;
            }
        }
        ControlFlow::Continue(())
    }

    /// Goes on from the slots that `solution` has. `now` is `start` with the facts that those took.
    fn read_slots(
        &mut self,
        (start, now): (&Partial, &Partial),
        solution: &mut Solution,
        found: Found,
    ) -> ControlFlow<()> {
        let (key, shape, at) = (solution.key, solution.shape, solution.parts.len());
        let store = &*self.filler.store;
        if self.filler.is_halted() {
            return ControlFlow::Break(());
        }
        let is_new = !std::ptr::eq(start, now);
        if is_new && self.partials.contradicts(store, (start, now), (key, shape)) {
            return ControlFlow::Continue(());
        }
        if at == slot_count(&store.signature, shape) {
            return found(self.partials, now, is_new, solution);
        }
        let mut take = |finder: &mut Self, now: &Partial, part: Term| {
            solution.parts.push(part);
            let flow = finder.read_slots((start, now), solution, found);
            solution.parts.pop();
            flow
        };
        let Some(pattern) = self.gap.pattern(store, shape, at) else {
            return take(self, now, Term::NONE);
        };
        let known: SmallVec<[Term; 4]> = now.parts(key, at).collect();
        for &part in &known {
            if overlaps(self.filler.store, pattern, part) {
                take(self, now, part)?;
            }
        }
        if self.adds == Adds::Nothing || !known.is_empty() && self.gap.reads.at(at) == Access::Whole
        {
            return ControlFlow::Continue(());
        }
        let (cost, is_element) =
            (self.cost(shape, at, pattern), self.gap.reads.at(at) == Access::Some);
        if is_element && now.spare_parts == 0 {
            return ControlFlow::Continue(());
        }
        let Some(room) = now.room().checked_sub(cost) else { return ControlFlow::Continue(()) };
        let fillings = match self.adds {
            Adds::Parts => self.fillings(pattern, now, room),
            _ => self.filler.unfilled(pattern, &now.names).into_iter().collect(),
        };
        for filling in fillings.iter().filter(|it| !known.contains(&it.term)) {
            let (names, size) = (filling.names.clone(), now.size + cost + filling.extra_size);
            let parts = u32::from(is_element) + self.filler.store.slot_parts(filling.term);
            let Some(spare_parts) = now.spare_parts.checked_sub(parts) else { continue };
            let mut larger = Partial { names, size, spare_parts, ..now.clone() };
            larger.add(Fact::Part { key, slot: at as u32, value: filling.term });
            take(self, &larger, filling.term)?;
        }
        ControlFlow::Continue(())
    }

    /// What a part with this pattern adds at least to an entry, whose least size is counted already.
    fn cost(&self, shape: Shape, at: usize, pattern: Term) -> u32 {
        let store = &*self.filler.store;
        match shape.map(|id| store.signature.production(id).slots[at]) {
            None | Some(SlotInfo { label: true, .. }) => 0,
            Some(slot) => store.least_size(pattern) - store.signature.slot_sizes(slot).0,
        }
    }

    fn fillings(&mut self, pattern: Term, partial: &Partial, size: u32) -> Rc<[Filling]> {
        let room = Room { size, parts: partial.spare_parts.min(partial.limit) };
        let known = self.partials.fillings.entry((pattern, partial.names.clone(), room));
        known.or_insert_with(|| self.filler.fillings(pattern, &partial.names, room).into()).clone()
    }
}
