//! The ways in which one hole can be filled within a size budget.

use itertools::Itertools;
use smallvec::SmallVec;

use super::generator::{Generator, Place, element_sizes};
use super::patterns::sorts_of;
use crate::solve::Solver;
use crate::spec::{ProductionId, SortId};
use crate::term::{Class, Head, Name, Signature, Tag, Token, UNBOUNDED};

pub type Lengths = SmallVec<[u32; 2]>;

#[derive(Debug, Clone)]
pub enum Choice {
    /// With the number of names in each list of binders and, sort by sort, in each pattern, for those names are made with the node.
    Production(ProductionId, Lengths),
    Name(Name),
    NewName(SortId),
    /// Any name of the class.
    OpenName(Class),
    Numeral {
        natural: bool,
    },
    List(u32),
    Map(SortId, Vec<Head>),
    /// With the sort and the number of its elements.
    Set(SortId, u32),
    /// A map with this many symbolic numerals for keys.
    NumeralMap {
        sort: SortId,
        length: u32,
        natural: bool,
    },
    /// An infinite term: its size, and its position among those of that size.
    Infinite(u32, usize),
}

impl Choice {
    /// Whether the term that it starts could have one of these roots.
    pub fn has_one_of(&self, roots: &[Token]) -> bool {
        roots.iter().any(|root| match *self {
            Choice::Production(id, _) => root.head == Head::Node(id),
            Choice::Name(name) => root.head == Head::Name(name),
            Choice::OpenName(_) => matches!(root.head, Head::Name(_)),
            Choice::List(length) => root.arity == length,
            Choice::Infinite(..) => true,
            Choice::Set(..) => root.head == Head::Set,
            Choice::NewName(_)
            | Choice::Numeral { .. }
            | Choice::Map(..)
            | Choice::NumeralMap { .. } => false,
        })
    }
}

pub type Choices = SmallVec<[Choice; 8]>;

/// The sizes that a hole's term may have if the other holes are to use up the rest.
#[derive(Clone, Copy)]
pub struct Room {
    pub least: u32,
    pub most: u32,
}

impl Room {
    fn fits(self, least: u32, most: u32) -> bool {
        least <= self.most && most >= self.least
    }
}

impl Generator {
    pub(super) fn choices(&mut self, solver: &mut Solver, place: Place, room: Room) -> Choices {
        let signature = &*solver.program.store.signature;
        let (sort, mut choices) = (place.slot.sort, Choices::new());
        if place.slot.list {
            choices.extend(lengths(signature, sort, room).map(Choice::List));
            return choices;
        }
        let class = signature.class(sort);
        let (info, atom) = (signature.info(class), u32::from(!place.slot.label));
        if room.fits(atom, atom) {
            self.push_names(signature, place, &mut choices);
            let natural = !signature.admits(class, Tag::INTEGER);
            if !natural || signature.admits(class, Tag::NATURAL) {
                choices.push(Choice::Numeral { natural });
            }
        }
        for &id in &info.productions {
            let production = signature.production(id);
            if room.fits(production.least_size, production.most_size) {
                push_production(signature, id, room.most - production.least_size, &mut choices);
            }
        }
        for &map in &info.maps {
            self.push_maps(signature, place, map, room, &mut choices);
        }
        for element in signature.widest_sets(class) {
            let empty = u32::from(place.at_least_one);
            let lengths = lengths(signature, element, room).filter(|&length| length > 0);
            choices.extend(lengths.map(|length| Choice::Set(element, length)));
            let is_first = choices.iter().all(|it| !matches!(it, Choice::Set(_, 0)));
            choices
                .extend((is_first && room.fits(empty, empty)).then_some(Choice::Set(element, 0)));
        }
        if place.starts_cyclic && signature.sort(sort).cyclic {
            for size in room.least.max(1)..=room.most {
                let count = self.infinite.of_size(solver, sort, size).len();
                choices.extend((0..count).map(|at| Choice::Infinite(size, at)));
            }
            self.incomplete |= self.infinite.incomplete;
        }
        choices
    }

    fn push_names(&self, signature: &Signature, place: Place, choices: &mut Choices) {
        let class = signature.class(place.slot.sort);
        let (info, is_open) = (signature.info(class), |sort| self.open_sorts.contains(sort));
        let has_only_names = info.productions.is_empty()
            && !info.has_collections()
            && !signature.admits(class, Tag::NATURAL);
        if has_only_names
            && !signature.sort(place.slot.sort).refined
            && info.name_sorts.iter().all(is_open)
        {
            return choices.push(Choice::OpenName(class));
        }
        for sort in &info.name_sorts {
            if let Some(names) = self.pattern_names(place, *sort) {
                choices.extend(names.map(Choice::Name));
                continue;
            }
            if is_open(sort) {
                choices.push(Choice::OpenName(signature.class(*sort)));
                continue;
            }
            choices.extend(self.names_at(place).filter(|it| it.sort() == *sort).map(Choice::Name));
            choices.push(Choice::NewName(*sort));
        }
    }

    fn push_maps(
        &mut self,
        signature: &Signature,
        place: Place,
        (sort, key_sort, value_sort): (SortId, SortId, SortId),
        room: Room,
        choices: &mut Choices,
    ) {
        let class = signature.class(key_sort);
        let keys = signature.info(class);
        let (atoms, compound): (Vec<_>, Vec<_>) =
            keys.productions.iter().partition(|&&id| signature.production(id).slots.is_empty());
        let names = self.names_at(place).filter(|name| keys.name_sorts.contains(&name.sort()));
        let old: Vec<Head> =
            names.map(Head::Name).chain(atoms.into_iter().copied().map(Head::Node)).collect();
        let numerals = signature.admits(class, Tag::NATURAL);
        let mixed = numerals && !(keys.name_sorts.is_empty() && old.is_empty());
        self.incomplete |= mixed || !compound.is_empty() || keys.has_collections();
        let empty = u32::from(place.at_least_one);
        if room.fits(empty, empty) {
            choices.push(Choice::Map(sort, Vec::new()));
        }
        for length in lengths(signature, value_sort, room).filter(|&length| length > 0) {
            if numerals {
                let natural = !signature.admits(class, Tag::INTEGER);
                choices.push(Choice::NumeralMap { sort, length, natural });
            }
            for new in 0..=length as usize {
                for sorts in keys.name_sorts.iter().combinations_with_replacement(new) {
                    let numbered = sorts.iter().enumerate().map(|(at, &&sort)| {
                        let before = sorts[..at].iter().filter(|&&&other| other == sort).count();
                        Head::Name(self.new_name(sort, before as u32))
                    });
                    let new_keys: Vec<Head> = numbered.collect();
                    for old_keys in old.iter().copied().combinations(length as usize - new) {
                        let keys = old_keys.into_iter().chain(new_keys.iter().copied());
                        choices.push(Choice::Map(sort, keys.sorted().collect()));
                    }
                }
            }
        }
    }
}

/// The lengths at which elements of the sort can fill the room.
fn lengths(signature: &Signature, sort: SortId, room: Room) -> impl Iterator<Item = u32> {
    let (least, most) = element_sizes(signature, sort);
    (0..=room.most / least)
        .filter(move |&length| length.saturating_mul(most).min(UNBOUNDED) >= room.least)
}

fn push_production(signature: &Signature, id: ProductionId, spare: u32, choices: &mut Choices) {
    let production = signature.production(id);
    let (mut counts, mut is_list) = (Vec::new(), Vec::new());
    for slot in signature.renamed_binders(id) {
        let (info, sorts) = (production.slots[slot], sorts_of(signature, id, slot));
        if sorts.is_empty() && info.list {
            counts.push(0..=spare);
            is_list.push(true);
        }
        for _ in sorts {
            let size = signature.slot_sizes(info).0 + spare;
            counts.push(0..=size.max(1) * signature.most_labels().max(1));
            is_list.push(false);
        }
    }
    if counts.is_empty() {
        return choices.push(Choice::Production(id, Lengths::new()));
    }
    let cost = |counts: &Vec<u32>| {
        counts.iter().zip(&is_list).filter(|it| *it.1).map(|it| it.0).sum::<u32>()
    };
    let fitting =
        counts.into_iter().multi_cartesian_product().filter(|counts| cost(counts) <= spare);
    choices.extend(fitting.map(|counts| Choice::Production(id, counts.into())));
}
