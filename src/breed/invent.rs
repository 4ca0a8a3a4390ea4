//! Small random terms of the grammar, with parts borrowed from other terms.

use itertools::Itertools;
use smallvec::SmallVec;

use super::Mutator;
use super::naming::{new_name, some_name};
use super::sites::{Layout, MOST_TOKENS, child_slot, element_of};
use crate::spec::ProductionId;
use crate::term::{Head, SlotInfo, Tag, Token};

pub fn leaf(head: Head) -> Token {
    Token { head, arity: 0 }
}

impl Mutator<'_> {
    /// Writes a term for the slot, with about `room` nodes beyond the least.
    pub(super) fn write(
        &mut self,
        slot: SlotInfo,
        room: u32,
        stock: &[&Layout],
        out: &mut Vec<Token>,
    ) -> Option<()> {
        (out.len() < MOST_TOKENS).then_some(())?;
        if !slot.label
            && self.random.u8(..4) == 0
            && let Some(term) = self.borrow(slot, stock)
        {
            out.extend_from_slice(term);
            return Some(());
        }
        let head = if slot.list { Head::List } else { self.any_head(slot, room)? };
        let arity = match head {
            Head::Node(id) => self.genome.signature.production(id).slots.len() as u32,
            Head::List | Head::Set => self.random.u32(..=1 + room.min(1)),
            Head::Map(_) => 2 * self.random.u32(..=room.min(1)),
            _ => 0,
        };
        out.push(Token { head, arity });
        (0..arity as usize).try_for_each(|at| {
            let room = self.random.u32(..room.max(1));
            self.write_child((head, slot), at, room, stock, out)
        })
    }

    pub(super) fn write_child(
        &mut self,
        (head, own): (Head, SlotInfo),
        at: usize,
        room: u32,
        stock: &[&Layout],
        out: &mut Vec<Token>,
    ) -> Option<()> {
        let start = out.len();
        self.write(child_slot(self.genome.signature, head, own, at)?, room, stock, out)?;
        if let (Head::Map(_), Head::Name(key)) = (head, out[start].head)
            && at.is_multiple_of(2)
            && self.random.u8(..4) > 0
        {
            out[start].head = Head::Name(new_name(key.sort()));
        }
        Some(())
    }

    /// A subterm of the stock that fits. Small ones are likelier, since there are more of them.
    pub(super) fn borrow<'l>(
        &mut self,
        slot: SlotInfo,
        stock: &[&'l Layout],
    ) -> Option<&'l [Token]> {
        let layout = *self.random.choice(stock)?;
        let fits = |&at: &usize| layout.fits(self.genome.signature, at, slot);
        let fitting: SmallVec<[usize; 32]> = (0..layout.tokens.len()).filter(fits).collect();
        Some(layout.term(self.random.choice(fitting)?))
    }

    fn any_head(&mut self, slot: SlotInfo, room: u32) -> Option<Head> {
        let signature = self.genome.signature;
        let (class, least) = (signature.class(slot.sort), signature.sort(slot.sort).least_size);
        let info = signature.info(class);
        let is_small =
            |id: &&ProductionId| signature.production(**id).least_size <= least.max(1) + room;
        let mut heads: SmallVec<[Head; 32]> =
            info.productions.iter().filter(is_small).map(|&id| Head::Node(id)).collect();
        // One variable does the work of many constants.
        let copies = 1 + heads.len() / 3;
        for &sort in &info.name_sorts {
            heads.extend(std::iter::repeat_n(Head::Name(some_name(sort)), copies));
        }
        if signature.admits(class, Tag::NATURAL) {
            heads.push(Head::Small(self.any_numeral(signature.admits(class, Tag::INTEGER))));
        }
        heads.extend(info.maps.iter().map(|it| Head::Map(it.0)));
        heads.extend(info.sets.first().map(|_| Head::Set));
        self.random.choice(heads)
    }

    fn any_numeral(&mut self, may_be_negative: bool) -> i32 {
        let value = match self.random.u8(..16) {
            0..=8 => 0,
            9..=12 => 1,
            13 => 2,
            _ => self.random.choice(&self.genome.numerals).copied().unwrap_or(3),
        };
        if may_be_negative { value } else { value.saturating_abs() }
    }

    /// A node for the slot that has the subterm at `inner` as a child, or as an element of one.
    pub(super) fn write_around(
        &mut self,
        slot: SlotInfo,
        (layout, inner): (&Layout, usize),
        stock: &[&Layout],
        out: &mut Vec<Token>,
    ) -> Option<()> {
        let signature = self.genome.signature;
        let ids = signature.of_sort(slot.sort).productions.iter().filter(|_| !slot.list);
        let holes = ids.flat_map(|&id| {
            let takes =
                |it: &SlotInfo| !it.label && layout.fits(signature, inner, element_of(it.sort));
            signature.production(id).slots.iter().positions(takes).map(move |at| (id, at))
        });
        let (id, hole) = self.random.choice(holes.collect::<SmallVec<[_; 32]>>())?;
        let slots = &signature.production(id).slots;
        out.push(Token { head: Head::Node(id), arity: slots.len() as u32 });
        for (at, &own) in slots.iter().enumerate() {
            if at == hole {
                out.extend(own.list.then_some(Token { head: Head::List, arity: 1 }));
                out.extend_from_slice(layout.term(inner));
            } else {
                let room = self.random.u32(..5).saturating_sub(2);
                self.write(own, room, stock, out)?;
            }
        }
        Some(())
    }

    /// A node for the slot that keeps what it can of the children of the subterm at `like`.
    pub(super) fn write_sibling(
        &mut self,
        (layout, like): (&Layout, usize),
        out: &mut Vec<Token>,
    ) -> Option<()> {
        let (signature, slot) = (self.genome.signature, layout.sites[like].slot);
        let id = *self.random.choice(&signature.of_sort(slot.sort).productions)?;
        let slots = &signature.production(id).slots;
        let mut children: SmallVec<[usize; 6]> = layout.children(like).collect();
        (!slot.list).then_some(())?;
        out.push(Token { head: Head::Node(id), arity: slots.len() as u32 });
        for &own in slots {
            match children.iter().position(|&child| layout.fits(signature, child, own)) {
                Some(at) => out.extend_from_slice(layout.term(children.remove(at))),
                None => self.write(own, 0, &[layout], out)?,
            }
        }
        Some(())
    }
}
