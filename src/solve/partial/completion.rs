//! From a partial value to the narrower ones that cover it, and at last to a whole one.

use itertools::Itertools;

use super::entries::{Adds, slot_count};
use super::facts::{Fact, Partial};
use super::holes::{Reach, hole};
use super::{Access, Gap, GapId, PartialId, Reads};
use crate::solve::{NEXT, Solver};
use crate::term::{Flags, Head, Name, Term, Terms};

impl Solver<'_> {
    /// The value of which nothing is known.
    pub fn blank_partial(&mut self, limit: u32, parts: Option<u32>) -> PartialId {
        let spare_parts = parts.unwrap_or(u32::MAX);
        self.partials.intern(Partial { limit, spare_parts, ..Partial::default() })
    }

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
    pub fn gaps_at_constants(&mut self) -> Vec<GapId> {
        let (layout, store) = (self.layout(), &self.store);
        let (keys, entry) =
            (store.signature.class(layout.key), hole(store.signature.class(layout.value)));
        let constants =
            layout.constants.iter().filter(|&&it| store.signature.admits(keys, store.tag(it)));
        constants
            .map(|&key| self.partials.intern_gap(Gap { key, entry, reads: Reads::KEY }))
            .collect()
    }

    /// Values that cover it, and in each of which the gap is narrower: the closed one first.
    pub fn split(&mut self, id: PartialId, gap: GapId) -> Vec<PartialId> {
        [vec![self.closing(id, gap)], self.extensions(id, gap)].concat()
    }

    /// The completions in which the gap's look-up has no further solution.
    pub fn closing(&mut self, id: PartialId, gap: GapId) -> PartialId {
        self.partials.changed(id, |partial| partial.add(Fact::NoMore(gap)))
    }

    /// Values in which the gap's look-up has a further solution, with holes for what it leaves open.
    pub fn extensions(&mut self, id: PartialId, gap: GapId) -> Vec<PartialId> {
        let mut larger = Vec::new();
        let _ = self.find(
            id,
            self.partials.gap(gap),
            Adds::Outlines,
            &mut |partials, now, is_new, _| {
                larger.extend(is_new.then(|| partials.intern(now.clone())));
                NEXT
            },
        );
        larger.into_iter().unique().collect()
    }

    /// One value for each root of the first hole; `None` if it has no hole.
    pub fn fill_hole(&mut self, id: PartialId) -> Option<Vec<PartialId>> {
        let own = self.partials.get(id);
        let has_hole = |fact: &Fact| matches!(*fact, Fact::Part { value, .. } if self.store.has(value, Flags::PARAMETER));
        let (at, own) = (own.facts.iter().position(has_hole)?, own.clone());
        let Fact::Part { key, slot, value } = own.facts[at] else { return None };
        let entry = own.entries().find(|entry| entry.0 == key)?;
        let mut filled = Vec::new();
        for filling in self.filler().fill_one(value, &own.names, own.room(), Reach::Everywhere)? {
            let size = own.size + filling.growth;
            let parts = self.store.slot_parts(filling.term) - self.store.slot_parts(value);
            let Some(spare_parts) = own.spare_parts.checked_sub(parts) else { continue };
            let mut larger = Partial { names: filling.names, size, spare_parts, ..own.clone() };
            larger.facts.remove(at);
            larger.add(Fact::Part { key, slot, value: filling.term });
            let repeats = larger.facts.len() < own.facts.len();
            if !repeats && !self.partials.contradicts(&self.store, (&own, &larger), entry) {
                filled.push(self.partials.intern(larger));
            }
        }
        Some(filled)
    }

    /// The completion with no further entry or element, or else a slot that still needs a value.
    pub fn least_completion(&mut self, id: PartialId) -> Result<Term, GapId> {
        let (own, layout, mut entries) = (self.partials.get(id).clone(), self.layout(), Vec::new());
        for (key, shape) in own.entries() {
            let mut slots = Terms::new();
            for at in 0..slot_count(&self.store.signature, shape) {
                let mut parts: Terms = own.parts(key, at).collect();
                if shape.is_some_and(|id| layout.is_set(id, at)) {
                    parts.sort_by(|&left, &right| self.store.compare(left, right));
                    slots.push(self.store.make(Head::List, &parts));
                } else if let [value] = parts[..] {
                    slots.push(value);
                } else {
                    let any_name = hole(self.store.signature.class(layout.value));
                    let entry = shape.map_or(any_name, |id| self.filler().open_node(id));
                    let reads = Reads::KEY.with(at, Access::Whole);
                    return Err(self.partials.intern_gap(Gap { key, entry, reads }));
                }
            }
            entries.push((
                key,
                shape.map_or_else(|| slots[0], |id| self.store.make(Head::Node(id), &slots)),
            ));
        }
        Ok(self.store.map(layout.sort, &mut entries))
    }
}
