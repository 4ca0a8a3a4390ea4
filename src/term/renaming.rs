//! Terms up to renaming of their bound names and of the free names that were made up.
//!
//! A term is written out with its names numbered as they first occur. Only a map leaves a
//! choice: which of its new keys comes first. The least text over those choices is canonical.
//! Keys are first ranked by what renaming cannot change, so that only ties are permuted.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use itertools::Itertools;
use rustc_hash::FxBuildHasher;

use super::{Head, Name, Origin, Store, Term, with_stack};

/// How many orders of keys are tried before two terms count as different.
const MOST_ORDERS: usize = 5040;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Word {
    Head(Head, usize),
    Bound(usize),
    Opaque(Term),
}

#[derive(Clone, Copy)]
enum Task {
    Write(Term),
    Bind(Term),
    Unbind(usize),
}

/// Which differences do not count.
#[derive(Clone, Copy, PartialEq)]
enum Reading {
    /// Those between the made-up names of evaluation.
    Evaluation,
    /// Those between free names of this origin, and between symbols, which all differ anyway.
    Enumeration(Origin),
}

#[derive(Clone)]
struct Writer<'a> {
    store: &'a Store,
    reading: Reading,
    /// Whether it writes nothing if some keys do not already stand in the order of their ranks.
    is_strict: bool,
    tasks: Vec<Task>,
    bound: Vec<Term>,
    numbered: Vec<Term>,
    text: Vec<Word>,
}

impl Store {
    pub fn equal_up_to_renaming(&self, left: Term, right: Term) -> bool {
        let least = |term| Writer::new(self, term, Reading::Evaluation).least(&mut { MOST_ORDERS });
        left == right || self.shape(left) == self.shape(right) && least(left) == least(right)
    }

    /// A hash that renaming the free names of `origin` does not change.
    pub fn digest(&self, term: Term, origin: Origin) -> u64 {
        let text =
            Writer::new(self, term, Reading::Enumeration(origin)).least(&mut { MOST_ORDERS });
        BuildHasherDefault::<DefaultHasher>::default().hash_one(text)
    }

    /// Whether `term` is the one to keep among those that permuting map keys of `origin` gives.
    /// With a set of several elements, that might keep none, and so all are kept.
    pub fn is_canonical(&self, term: Term, origin: Origin) -> bool {
        if self.signature.has_sets && self.has_large_set(term) {
            return true;
        }
        let writer = Writer::new(self, term, Reading::Enumeration(origin));
        let own = Writer { is_strict: true, ..writer.clone() }.least(&mut 1);
        !own.is_empty() && own == writer.least(&mut { usize::MAX })
    }
}

impl<'a> Writer<'a> {
    fn new(store: &'a Store, term: Term, reading: Reading) -> Self {
        let tasks = vec![Task::Write(term)];
        Writer {
            store,
            reading,
            is_strict: false,
            tasks,
            bound: Vec::new(),
            numbered: Vec::new(),
            text: Vec::new(),
        }
    }

    /// The least text over the first `orders` choices, of which the first keeps the keys in order.
    fn least(mut self, orders: &mut usize) -> Vec<Word> {
        while let Some(task) = self.tasks.pop() {
            match task {
                Task::Bind(name) => self.bound.push(name),
                Task::Unbind(count) => self.bound.truncate(self.bound.len() - count),
                Task::Write(term) => match self.store.head(term) {
                    Head::Map(_) if self.new_keys(term).len() > 1 => {
                        return with_stack(|| self.least_over_orders(term, orders));
                    }
                    Head::Map(_) => self.write_map(term),
                    Head::Set => self.write_set(term),
                    _ => self.write(term),
                },
            }
        }
        *orders = orders.saturating_sub(1);
        self.text
    }

    fn least_over_orders(self, map: Term, orders: &mut usize) -> Vec<Word> {
        let mut keys = self.ranked_keys(map);
        if self.is_strict && !keys.is_sorted_by_key(|&(_, rank)| rank) {
            *orders = 0;
            return Vec::new();
        }
        keys.sort_by_key(|&(_, rank)| rank);
        let ties = keys.chunk_by(|left, right| left.1 == right.1);
        let choices = ties.map(|tie| tie.iter().map(|key| key.0).permutations(tie.len()));
        let mut least: Option<Vec<Word>> = None;
        for order in choices.multi_cartesian_product() {
            let mut writer = self.clone();
            writer.numbered.extend(order.into_iter().flatten());
            writer.write_map(map);
            let text = writer.least(orders);
            least = least.into_iter().chain([text]).min();
            if *orders == 0 {
                break;
            }
        }
        least.unwrap_or_default()
    }

    fn renamable(&self, term: Term) -> Option<Name> {
        self.store.as_name(term).filter(|name| {
            let made_up = match self.reading {
                Reading::Evaluation => name.origin >= Origin::Free,
                Reading::Enumeration(origin) => name.origin == origin,
            };
            made_up && !self.bound.contains(&term)
        })
    }

    /// The entries whose keys are not yet numbered.
    fn new_keys(&self, map: Term) -> Vec<(Term, Term)> {
        let is_new = |key: Term| !self.numbered.contains(&key) && self.renamable(key).is_some();
        self.store.entries(map).into_iter().filter(|entry| is_new(entry.0)).collect()
    }

    /// Those keys, each with its sort, the shape of its value, and its colour. Colours are refined
    /// by those of the keys that a value mentions, and of the entries that mention a key.
    fn ranked_keys(&self, map: Term) -> Vec<(Term, (u32, u32, u64))> {
        let entries = self.new_keys(map);
        let mut colours: Vec<(Term, u64)> = entries.iter().map(|&(key, _)| (key, 0)).collect();
        let mut count = 1;
        loop {
            let own: Vec<u64> = entries.iter().map(|it| self.coloured(it.1, &colours)).collect();
            for (at, (key, colour)) in colours.iter_mut().enumerate() {
                let users =
                    entries.iter().zip(&own).filter(|it| self.store.occurs_free(*key, it.0.1));
                let users = users.fold(0, |sum: u64, it| sum.wrapping_add(*it.1));
                *colour = FxBuildHasher.hash_one((*colour, own[at], users));
            }
            let before = std::mem::replace(
                &mut count,
                colours.iter().map(|it| it.1).sorted().dedup().count(),
            );
            if count <= before || count == entries.len() {
                break;
            }
        }
        let ranked = entries.iter().zip(colours).filter_map(|(&(key, value), (_, colour))| {
            Some((key, (self.renamable(key)?.sort().0, self.store.shape(value), colour)))
        });
        ranked.collect()
    }

    /// A hash of the term in which a key counts as its colour.
    fn coloured(&self, term: Term, colours: &[(Term, u64)]) -> u64 {
        let store = self.store;
        let inside = match colours.iter().find(|it| it.0 == term) {
            Some(&(_, colour)) => colour | 1,
            None if !colours.iter().any(|it| store.occurs_free(it.0, term)) => 0,
            // A sum, since the entries of a map have no order.
            None => store.children(term).iter().fold(0, |sum: u64, &it| {
                sum.wrapping_add(with_stack(|| self.coloured(it, colours)))
            }),
        };
        FxBuildHasher.hash_one((store.shape(term), inside))
    }

    fn word(&mut self, term: Term) -> Word {
        if let Some(level) = self.bound.iter().rposition(|&name| name == term) {
            return Word::Bound(level);
        }
        if let Some(name) = self.renamable(term) {
            if !self.numbered.contains(&term) {
                self.numbered.push(term);
            }
            let number = self.numbered.iter().position(|&name| name == term).unwrap_or(0);
            return Word::Head(Head::Name(Name::new(name.sort(), Origin::Free, number as u32)), 0);
        }
        match self.store.head(term) {
            Head::Symbol { natural, .. } if self.reading != Reading::Evaluation => {
                Word::Head(Head::Symbol { index: 0, natural }, 0)
            }
            Head::Chosen { .. } => Word::Opaque(term),
            head => Word::Head(head, self.store.arity(term)),
        }
    }

    fn write_map(&mut self, map: Term) {
        self.text.push(Word::Head(self.store.head(map), self.store.arity(map)));
        let entries = self.store.entries(map).into_iter();
        let mut entries: Vec<_> = entries.map(|entry| (self.word(entry.0), entry)).collect();
        entries.sort_by_key(|&(word, _)| word);
        for (_, (key, value)) in entries.into_iter().rev() {
            self.tasks.extend([Task::Write(value), Task::Write(key)]);
        }
    }

    /// The order of new names is not tried, so two equal sets may have different texts.
    fn write_set(&mut self, set: Term) {
        self.text.push(Word::Head(Head::Set, self.store.arity(set)));
        let elements = self.store.children(set).iter().map(|&it| (self.word(it), it));
        let elements = elements.sorted_by_key(|&(word, _)| word).rev();
        self.tasks.extend(elements.map(|it| Task::Write(it.1)));
    }

    fn write(&mut self, term: Term) {
        let word = self.word(term);
        self.text.push(word);
        if let Word::Opaque(_) = word {
            return;
        }
        if self.store.signature.literal_names {
            return self
                .tasks
                .extend(self.store.children(term).iter().rev().map(|&it| Task::Write(it)));
        }
        for (at, &child) in self.store.children(term).iter().enumerate().rev() {
            if self.store.is_binder_slot(term, at) {
                self.text.push(Word::Head(Head::List, self.store.binders(term, at).len()));
                continue;
            }
            let bound = self.store.bound_in(term, at);
            self.tasks.extend([Task::Unbind(bound.len()), Task::Write(child)]);
            self.tasks.extend(bound.into_iter().rev().map(Task::Bind));
        }
    }
}

impl Store {
    /// Whether renaming could change the term's free names.
    pub fn has_made_up_names(&self, term: Term) -> bool {
        let mut names = Vec::new();
        self.free_names(term, &mut names);
        names
            .into_iter()
            .filter_map(|name| self.as_name(name))
            .any(|name| name.origin >= Origin::Free)
    }
}
