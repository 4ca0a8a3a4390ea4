//! How many parts a value of the `given` parameter has: a measure that, unlike its size, ignores
//! how long the signatures in it are.

use super::{Flags, Head, Store, Term, with_stack};

impl Store {
    /// The least size of a term that this one stands for, if each parameter is a hole of its class.
    pub fn least_size(&self, term: Term) -> u32 {
        let signature = &self.signature;
        let sizes = || self.children(term).iter().map(|&it| with_stack(|| self.least_size(it)));
        match self.head_of(term) {
            Some(Head::Node(id)) if self.has(term, Flags::PARAMETER) => {
                let slots = sizes().zip(&signature.production(id).slots);
                1 + slots.filter(|(_, slot)| !slot.label).map(|(size, _)| size).sum::<u32>()
            }
            Some(Head::List) if self.has(term, Flags::PARAMETER) => sizes().sum(),
            Some(_) => self.tree_size(term),
            None => match signature.info(term.class()) {
                info if info.element.is_some() => 0,
                info if !info.name_sorts.is_empty() => 1,
                info => {
                    info.productions.first().map_or(1, |&it| signature.production(it).least_size)
                }
            },
        }
    }

    /// Each entry is a part, and so are those of its slots. A value that is no map is one entry.
    pub fn parts(&self, value: Term) -> u32 {
        let of_entry = |entry: Term| match self.head(entry) {
            Head::Node(_) => {
                1 + self.children(entry).iter().map(|&it| self.slot_parts(it)).sum::<u32>()
            }
            _ => 1,
        };
        match self.head(value) {
            Head::Map(_) => self.entries(value).into_iter().map(|entry| of_entry(entry.1)).sum(),
            _ => of_entry(value),
        }
    }

    /// Each element if the slot is a list, and those of the code in it.
    pub fn slot_parts(&self, slot: Term) -> u32 {
        let elements = if self.head_of(slot) == Some(Head::List) { self.arity(slot) } else { 0 };
        elements as u32 + self.code_parts(slot)
    }

    /// The size of each piece of code in the term, less one.
    pub fn code_parts(&self, term: Term) -> u32 {
        match self.head_of(term) {
            Some(Head::Node(id)) if self.signature.production(id).is_code => {
                self.least_size(term) - 1
            }
            Some(_) => {
                self.children(term).iter().map(|&it| with_stack(|| self.code_parts(it))).sum()
            }
            None => 0,
        }
    }
}
