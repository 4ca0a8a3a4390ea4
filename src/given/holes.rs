//! Terms with holes, and the ways to fill those. A hole is a parameter; only its class matters.

use std::rc::Rc;
use std::sync::atomic::{AtomicBool, Ordering};

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::layout::Layout;
use crate::spec::{ProductionId, SortId};
use crate::term::{Class, Flags, Head, Name, Origin, Store, Term, Terms, with_stack};

/// For each sort, how many names have been introduced. They are numbered as they come.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Names(SmallVec<[u16; 8]>);

#[derive(Clone)]
pub struct Filling {
    pub term: Term,
    pub(super) names: Names,
    /// How much larger the term has become.
    pub(super) extra_size: u32,
}

/// How much a term may grow, and how many parts it may then have.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Room {
    pub size: u32,
    pub parts: u32,
}

/// By the pattern, the names so far and the room.
pub(super) type Fillings = FxHashMap<(Term, Names, Room), Rc<[Filling]>>;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Reach {
    /// Code is left alone: types and look-ups seldom depend on it.
    AroundCode,
    Everywhere,
}

pub(super) struct Filler<'a> {
    pub store: &'a mut Store,
    pub layout: &'a Layout,
    pub halt: &'a AtomicBool,
}

impl Names {
    pub fn count(&self, sort: SortId) -> u32 {
        self.0.get(sort.index()).map_or(0, |&count| count.into())
    }

    pub fn introduce(&mut self, sort: SortId) -> Name {
        let number = self.count(sort);
        self.0.resize(self.0.len().max(sort.index() + 1), 0);
        self.0[sort.index()] += 1;
        Name::new(sort, Origin::Given, number)
    }

    pub fn includes(&self, other: &Names) -> bool {
        self.0.len() >= other.0.len()
            && self.0.iter().zip(&other.0).all(|(own, other)| own >= other)
    }
}

pub(super) fn hole(class: Class) -> Term {
    Term::parameter(0, class)
}

/// Whether every term that `term` stands for matches `pattern`.
pub(super) fn covers(store: &Store, pattern: Term, term: Term) -> bool {
    match (pattern.is_node(), term.is_node()) {
        _ if pattern == term => true,
        (false, true) => store.admits(pattern.class(), term),
        (false, false) => store.signature.includes(pattern.class(), term.class()),
        (true, false) => false,
        (true, true) => store.has(pattern, Flags::PARAMETER) && agree(store, pattern, term, covers),
    }
}

/// Whether some term may match both.
pub(super) fn overlaps(store: &Store, left: Term, right: Term) -> bool {
    match (left.is_node(), right.is_node()) {
        (true, true) => left == right || agree(store, left, right, overlaps),
        (false, true) => covers(store, left, right),
        (true, false) => covers(store, right, left),
        (false, false) => true,
    }
}

fn agree(store: &Store, left: Term, right: Term, test: fn(&Store, Term, Term) -> bool) -> bool {
    let mut pairs = store.children(left).iter().zip(store.children(right));
    (store.head(left), store.arity(left)) == (store.head(right), store.arity(right))
        && pairs.all(|(&left, &right)| test(store, left, right))
}

impl Filler<'_> {
    pub fn is_halted(&self) -> bool {
        self.halt.load(Ordering::Relaxed)
    }

    /// Whether the parameter could contain the term: a program's own names are not its to use.
    fn is_native(&self, term: Term) -> bool {
        match self.store.head_of(term) {
            None => true,
            Some(Head::Name(name)) => {
                name.origin == Origin::Given || self.layout.constants.contains(&term)
            }
            Some(Head::Node(_) | Head::List) => {
                self.store.children(term).iter().all(|&it| with_stack(|| self.is_native(it)))
            }
            Some(_) => false,
        }
    }

    /// The names of the class: the constants, those introduced, and a new one of each sort.
    pub fn names(&mut self, class: Class, names: &Names) -> Vec<Filling> {
        let signature = self.store.signature.clone();
        let constants = self.layout.constants.iter().copied();
        let mut old: Vec<Term> =
            constants.filter(|&it| signature.admits(class, self.store.tag(it))).collect();
        for &sort in &signature.info(class).name_sorts {
            let introduced = (0..names.count(sort)).map(|at| Name::new(sort, Origin::Given, at));
            old.extend(introduced.map(|name| self.store.name(name)));
        }
        let old = old.into_iter().map(|term| Filling { term, names: names.clone(), extra_size: 0 });
        old.chain(self.new_names(class, names)).collect()
    }

    fn new_names(&mut self, class: Class, names: &Names) -> Vec<Filling> {
        let signature = self.store.signature.clone();
        let new = signature.info(class).name_sorts.iter().map(|&sort| {
            let mut names = names.clone();
            Filling { term: self.store.name(names.introduce(sort)), names, extra_size: 0 }
        });
        new.collect()
    }

    pub fn unfilled(&self, pattern: Term, names: &Names) -> Option<Filling> {
        self.is_native(pattern).then(|| Filling {
            term: pattern,
            names: names.clone(),
            extra_size: 0,
        })
    }

    /// Every way to fill the holes around the code, the smallest first.
    pub fn fillings(&mut self, pattern: Term, names: &Names, room: Room) -> Vec<Filling> {
        let mut waiting = Vec::from_iter(self.unfilled(pattern, names));
        let mut done = Vec::new();
        while let Some(own) = waiting.pop().filter(|_| !self.is_halted()) {
            if self.store.slot_parts(own.term) > room.parts {
                continue;
            }
            match self.fill_one(own.term, &own.names, room.size - own.extra_size, Reach::AroundCode)
            {
                None => done.push(own),
                Some(steps) => waiting.extend(
                    steps
                        .into_iter()
                        .rev()
                        .map(|it| Filling { extra_size: own.extra_size + it.extra_size, ..it }),
                ),
            }
        }
        done.sort_by_key(|filling| filling.extra_size);
        done
    }

    /// The ways to fill the root of the first hole; `None` if there is no hole within reach.
    pub fn fill_one(
        &mut self,
        term: Term,
        names: &Names,
        room: u32,
        reach: Reach,
    ) -> Option<Vec<Filling>> {
        self.fill_within(term, false, (names, room, reach))
    }

    fn fill_within(
        &mut self,
        term: Term,
        binds: bool,
        (names, room, reach): (&Names, u32, Reach),
    ) -> Option<Vec<Filling>> {
        if term.is_parameter() {
            let is_left = reach == Reach::AroundCode && self.store.signature.is_code(term.class());
            return (!is_left).then(|| self.roots(term, binds, names, room));
        }
        if !self.store.has(term, Flags::PARAMETER) {
            return None;
        }
        let (head, mut children) = (self.store.head(term), self.store.copy_children(term));
        (0..children.len()).find_map(|at| {
            let binds = binds || self.store.is_binder_slot(term, at);
            let mut inner =
                with_stack(|| self.fill_within(children[at], binds, (names, room, reach)))?;
            for filling in &mut inner {
                children[at] = filling.term;
                filling.term = self.store.make(head, &children);
            }
            Some(inner)
        })
    }

    /// A node with a hole in each slot.
    pub fn open_node(&mut self, id: ProductionId) -> Term {
        let signature = &self.store.signature;
        let slots = signature.production(id).slots.iter();
        let holes: Terms = slots.map(|&slot| hole(signature.slot_class(slot))).collect();
        self.store.make(Head::Node(id), &holes)
    }

    /// Any term of the class, with its root if there is no choice: rules can then take it apart.
    fn outline(&mut self, class: Class) -> Term {
        let info = self.store.signature.info(class);
        match info.productions[..] {
            [only] if info.name_sorts.is_empty() => self.open_node(only),
            _ => hole(class),
        }
    }

    /// A binder takes a new name, since any other gives the same term.
    fn roots(&mut self, open: Term, binds: bool, names: &Names, room: u32) -> Vec<Filling> {
        let (signature, class) = (self.store.signature.clone(), open.class());
        let mut roots = if binds { self.new_names(class, names) } else { self.names(class, names) };
        let mut nodes = Vec::new();
        if let Some(sort) = signature.info(class).element {
            let element = self.outline(signature.class(sort));
            let lengths = 0..=(room / self.store.least_size(element)) as usize;
            nodes.extend(lengths.map(|length| self.store.make(Head::List, &vec![element; length])));
        }
        nodes.extend(signature.info(class).productions.iter().map(|&id| self.open_node(id)));
        for term in nodes {
            let extra_size = self.store.least_size(term) - self.store.least_size(open);
            roots.extend((extra_size <= room).then(|| Filling {
                term,
                names: names.clone(),
                extra_size,
            }));
        }
        roots
    }
}
