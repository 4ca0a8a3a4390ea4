//! Values for unknowns that no rule determines: small, and with names that often coincide.

use super::calls::Choices;
use super::clause::Ask;
use super::generator::{Generator, Room};
use super::heap::{Head, Term, Terms, View};
use crate::spec::SortId;
use crate::term::{Class, SlotInfo, Tag};

/// How many names of each sort are shared by all that is not a binder.
const COMMON_NAMES: u32 = 3;

#[derive(Clone, Copy)]
enum Root {
    Node(crate::spec::ProductionId),
    Name(SortId),
    Numeral,
    Map,
    Set(SortId),
}

impl Generator<'_> {
    /// An unknown of the sort, with a goal that keeps it there if its class does not.
    pub(super) fn unknown_of(&mut self, sort: SortId) -> Term {
        let unknown = self.heap.unknown(self.theory.signature.class(sort));
        if let Some(relation) = self.theory.membership(sort) {
            self.insert(self.agenda.len(), Ask::Call(relation), &[unknown], Room::new(0));
        }
        unknown
    }

    pub(super) fn unknown_in(&mut self, slot: SlotInfo) -> Term {
        match slot.list {
            true => self.heap.unknown(self.theory.signature.list_class(slot.sort)),
            false => self.unknown_of(slot.sort),
        }
    }

    /// Gives an unknown a root. `boldness` is 0 for a mere filling, and 1 where a goal looks at it.
    pub(super) fn invent(&mut self, unknown: Term, boldness: u8) -> bool {
        let View::Unknown(class) = self.heap.view(unknown) else { return true };
        let (signature, info) = (&self.theory.signature, self.theory.signature.info(class));
        if let Some(element) = info.element {
            let length = self.random.u8(..=2 + boldness).saturating_sub(1);
            let elements: Terms = (0..length).map(|_| self.unknown_of(element)).collect();
            return self.bind(unknown, Head::List, &elements);
        }
        let weight = |size: u32| 0.2f32.powi(size.clamp(1, 9) as i32 - 1);
        let nodes = info
            .productions
            .iter()
            .map(|&id| (weight(signature.production(id).least_size), Root::Node(id)));
        // A name where a term can stand is likely to be unbound.
        let names = info.name_sorts.iter().map(|&sort| (0.2, Root::Name(sort)));
        let mut roots: Choices<Root> = nodes.chain(names).collect();
        roots.extend(signature.admits(class, Tag::NATURAL).then_some((1.0, Root::Numeral)));
        roots.extend(info.maps.first().map(|_| (1.0, Root::Map)));
        roots.extend(info.sets.first().map(|&element| (1.0, Root::Set(element))));
        match self.take_weighted(&mut roots) {
            Some(Root::Node(id)) => {
                let production = signature.production(id);
                let children: Terms =
                    production.slots.iter().map(|&slot| self.unknown_in(slot)).collect();
                production
                    .bindings
                    .iter()
                    .all(|it| it.names.is_some() || self.name_binder(children[it.binder]))
                    && self.bind(unknown, Head::Node(id), &children)
            }
            Some(Root::Name(sort)) => {
                let name = self.common_name(sort);
                self.bind(unknown, name, &[])
            }
            Some(Root::Numeral) => {
                let value = self.any_numeral(signature.admits(class, Tag::INTEGER));
                self.bind(unknown, Head::Numeral(value), &[])
            }
            Some(Root::Set(element)) => {
                let elements: Terms =
                    (0..self.random.u8(..3)).map(|_| self.unknown_of(element)).collect();
                self.bind(unknown, Head::Set, &elements)
            }
            Some(Root::Map) if boldness == 0 => self.give_keys(unknown, &[]),
            Some(Root::Map) => self.invent_map(unknown, None),
            None => false,
        }
    }

    fn bind(&mut self, unknown: Term, head: Head, children: &[Term]) -> bool {
        let node = self.heap.node(head, children);
        self.heap.unify(unknown, node)
    }

    /// A map of up to three entries, or of at least one if a key is looked up in it.
    pub(super) fn invent_map(&mut self, map: Term, wanted: Option<Term>) -> bool {
        let count = [0, 0, 0, 1, 1, 1, 2, 2, 2, 3][self.random.usize(..10)];
        let mut keys = self.invent_keys(map, count.max(wanted.is_some().into()));
        if let Some(key) = wanted.filter(|&key| self.heap.is_known(key)) {
            let view = self.heap.view(key);
            keys.retain(|other| self.heap.view(*other) != view);
            keys.truncate(count.saturating_sub(1) as usize);
            keys.push(key);
        }
        self.give_keys(map, &keys)
    }

    /// Distinct keys for an unknown map. They are the same for all maps, so that domains often agree.
    pub(super) fn invent_keys(&mut self, map: Term, count: u32) -> Terms {
        let (signature, constants) = (&self.theory.signature, &self.theory.constants);
        let View::Unknown(class) = self.heap.view(map) else { return Terms::new() };
        let Some(&(_, sort, _)) = signature.info(class).maps.first() else { return Terms::new() };
        let (class, info) = (signature.class(sort), signature.info(signature.class(sort)));
        let plain =
            info.productions.iter().filter(|&&id| signature.production(id).slots.is_empty());
        let mut heads: Vec<Head> = plain.map(|&id| Head::Node(id)).collect();
        for number in 0..count {
            let common = constants.len() as u32 + number;
            heads.extend(info.name_sorts.first().map(|&sort| Head::Name(sort, common)));
            heads.extend(
                signature.admits(class, Tag::NATURAL).then_some(Head::Numeral(number.into())),
            );
        }
        heads.into_iter().take(count as usize).map(|head| self.heap.node(head, &[])).collect()
    }

    fn common_name(&mut self, sort: SortId) -> Head {
        let constants = &self.theory.constants;
        let own = (0..).zip(constants).filter(|(_, constant)| constant.0 == sort);
        let own: Vec<u32> = own.map(|(number, _)| number).collect();
        let constant = self.random.choice(own).filter(|_| self.random.u8(..4) > 0);
        let common = self.random.u32(..COMMON_NAMES).min(self.random.u32(..=COMMON_NAMES));
        Head::Name(sort, constant.unwrap_or(constants.len() as u32 + common))
    }

    fn name_sort(&self, class: Class) -> Option<SortId> {
        self.theory.signature.info(class).name_sorts.first().copied()
    }

    /// Binders all differ, unless names are literal: then they often repeat.
    pub(super) fn name_binder(&mut self, binder: Term) -> bool {
        match self.heap.view(binder) {
            View::Known(_) => {
                self.heap.copy_children(binder).iter().all(|&it| self.name_binder(it))
            }
            View::Unknown(class) => match self.name_sort(class) {
                None => self.invent(binder, 1) && self.name_binder(binder),
                Some(sort) if self.theory.signature.literal_names && self.taste & 4 == 0 => {
                    let common = self.theory.constants.len() as u32 + self.random.u32(..3) / 2;
                    self.bind(binder, Head::Name(sort, common), &[])
                }
                Some(_) => self.name_afresh(binder),
            },
        }
    }

    pub(super) fn name_afresh(&mut self, name: Term) -> bool {
        let View::Unknown(class) = self.heap.view(name) else { return false };
        let number = self.theory.constants.len() as u32 + COMMON_NAMES + self.fresh_names;
        self.fresh_names += 1;
        self.name_sort(class).is_some_and(|sort| self.bind(name, Head::Name(sort, number), &[]))
    }
}
