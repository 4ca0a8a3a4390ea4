//! From a partial value to the narrower ones that cover it, and at last to a whole one.

use std::ops::ControlFlow;

use itertools::Itertools;

use super::PartialId;
use super::database::Database;
use super::entries::{Adds, slot_count};
use super::facts::{Fact, Gap, Partial};
use super::holes::{Reach, hole};
use super::reads::{Access, Reads};
use crate::budget::GapId;
use crate::term::{Flags, Head, Name, Store, Term, Terms};

impl Database<'_> {
    /// The same facts, and a program's own names for further ones to use.
    pub fn with_names(&mut self, id: PartialId, names: &[Name]) -> PartialId {
        self.partials.changed(id, |partial| {
            for name in names {
                while partial.names.count(name.sort()) <= name.number {
                    partial.names.introduce(name.sort());
                }
            }
        })
    }

    /// For each constant that could be a key, the question whether it is one.
    pub(super) fn gaps_at_constants(&mut self, store: &mut Store) -> Vec<GapId> {
        let layout = self.layout();
        let (keys, entry) =
            (store.signature.class(layout.key), hole(store.signature.class(layout.value)));
        let constants = layout.constants.iter().filter(|&&it| store.admits(keys, it));
        constants
            .map(|&key| self.partials.intern_gap(Gap { key, entry, reads: Reads::KEY }))
            .collect()
    }

    /// Values that cover it, and in each of which the gap is narrower: the closed one first.
    pub fn split(&mut self, store: &mut Store, id: PartialId, gap: GapId) -> Vec<PartialId> {
        [vec![self.closing(id, gap)], self.extensions(store, id, gap)].concat()
    }

    /// The completions in which the gap's look-up has no further solution.
    pub(super) fn closing(&mut self, id: PartialId, gap: GapId) -> PartialId {
        self.partials.changed(id, |partial| partial.add(Fact::NoMore(gap)))
    }

    /// Values in which the gap's look-up has a further solution, with holes for what it leaves open.
    pub(super) fn extensions(
        &mut self,
        store: &mut Store,
        id: PartialId,
        gap: GapId,
    ) -> Vec<PartialId> {
        let mut larger = Vec::new();
        self.find(
            store,
            (id, self.partials.gap(gap)),
            Adds::Outlines,
            &mut |partials, now, is_new, _| {
                larger.extend(is_new.then(|| partials.intern(now.clone())));
                ControlFlow::Continue(())
            },
        );
        larger.into_iter().unique().collect()
    }

    /// One value for each root of the first hole; `None` if it has no hole.
    pub(super) fn fill_hole(&mut self, store: &mut Store, id: PartialId) -> Option<Vec<PartialId>> {
        let own = self.partials.get(id);
        let has_hole = |fact: &Fact| matches!(*fact, Fact::Part { value, .. } if store.has(value, Flags::PARAMETER));
        let (at, own) = (own.facts.iter().position(has_hole)?, own.clone());
        let Fact::Part { key, slot, value } = own.facts[at] else { return None };
        let entry = own.entries().find(|entry| entry.0 == key)?;
        let mut filled = Vec::new();
        for filling in
            self.filler(store).fill_one(value, &own.names, own.room(), Reach::Everywhere)?
        {
            let size = own.size + filling.extra_size;
            let parts = store.slot_parts(filling.term) - store.slot_parts(value);
            let Some(spare_parts) = own.spare_parts.checked_sub(parts) else { continue };
            let mut larger = Partial { names: filling.names, size, spare_parts, ..own.clone() };
            larger.facts.remove(at);
            larger.add(Fact::Part { key, slot, value: filling.term });
            let repeats = larger.facts.len() < own.facts.len();
            if !repeats && !self.partials.contradicts(store, (&own, &larger), entry) {
                filled.push(self.partials.intern(larger));
            }
        }
        Some(filled)
    }

    /// The completion with no further entry or element, or else a slot that still needs a value.
    pub(super) fn least_completion(
        &mut self,
        store: &mut Store,
        id: PartialId,
    ) -> Result<Term, GapId> {
        let (own, layout, mut entries) = (self.partials.get(id).clone(), self.layout(), Vec::new());
        for (key, shape) in own.entries() {
            let mut slots = Terms::new();
            for at in 0..slot_count(&store.signature, shape) {
                let mut parts: Terms = own.parts(key, at).collect();
                if shape.is_some_and(|id| layout.is_set(id, at)) {
                    parts.sort_by(|&left, &right| store.compare(left, right));
                    slots.push(store.make(Head::List, &parts));
                } else if let [value] = parts[..] {
                    slots.push(value);
                } else {
                    let any_name = hole(store.signature.class(layout.value));
                    let entry = shape.map_or(any_name, |id| self.filler(store).open_node(id));
                    let reads = Reads::KEY.with(at, Access::Whole);
                    return Err(self.partials.intern_gap(Gap { key, entry, reads }));
                }
            }
            entries.push((
                key,
                shape.map_or_else(|| slots[0], |id| store.make(Head::Node(id), &slots)),
            ));
        }
        Ok(store.map(layout.sort, &mut entries))
    }
}
