//! The changes that make one term of another.

use std::ops::Range;

use smallvec::SmallVec;

use super::invent::leaf;
use super::naming::{Naming, some_name};
use super::sites::Layout;
use super::{Genome, Mutator};
use crate::term::{Head, Token};

#[derive(Clone, Copy)]
enum Change {
    /// To a small new term.
    Replace,
    /// To a subterm of this or another specimen.
    Graft,
    /// To a new node around it.
    Wrap,
    /// To one of its own subterms.
    Hoist,
    /// To another production over the same children.
    Rebrand,
    /// Everywhere at once, which often keeps a program typed.
    ReplaceAll,
}

const CHANGES: [Change; 12] = {
    use Change::*;
    [Replace, Replace, Graft, Graft, Graft, Wrap, Wrap, Wrap, Wrap, Hoist, Rebrand, ReplaceAll]
};
const MOST_CHANGES: usize = 6;

impl<'a> Mutator<'a> {
    pub fn new(genome: &'a Genome<'a>, seed: u64) -> Self {
        Mutator { genome, random: fastrand::Rng::with_seed(seed) }
    }

    /// Small terms that come from the grammar alone.
    pub fn invent(&mut self) -> Option<Vec<Token>> {
        let mut tokens = Vec::new();
        for &slot in &self.genome.roots {
            let room = self.random.u32(..4);
            self.write(slot, room, &[], &mut tokens)?;
        }
        self.adopt(tokens)
    }

    /// Terms that were made elsewhere, under the names that they have here.
    pub fn adopt(&mut self, tokens: Vec<Token>) -> Option<Vec<Token>> {
        self.name(&self.layout(tokens)?)
    }

    /// The parent after a few changes, which may take parts of the donor.
    pub fn vary(&mut self, parent: &[Token], donor: &[Token]) -> Option<Vec<Token>> {
        let (mut layout, donor) = (self.layout(parent.to_vec())?, self.layout(donor.to_vec())?);
        let mut last = 0..0;
        for _ in 0..MOST_CHANGES {
            // A new part seldom fits as it is, so the next change is often inside it.
            let is_local = !last.is_empty() && self.random.bool();
            let at =
                self.random.choice(if is_local { last.clone() } else { 0..layout.tokens.len() })?;
            let Some((tokens, changed)) = self.change(&layout, at, &donor) else { continue };
            (layout, last) = (self.layout(tokens)?, changed);
            if self.random.u8(..3) == 0 {
                break;
            }
        }
        self.name(&layout)
    }

    fn layout(&self, tokens: Vec<Token>) -> Option<Layout> {
        Layout::new(self.genome.signature, tokens, &self.genome.roots)
    }

    fn name(&mut self, layout: &Layout) -> Option<Vec<Token>> {
        Naming::run(self.genome.signature, self.genome.constants, &mut self.random, layout)
    }

    /// All the tokens after one change at a site, and where that is among them.
    fn change(
        &mut self,
        layout: &Layout,
        at: usize,
        donor: &Layout,
    ) -> Option<(Vec<Token>, Range<usize>)> {
        let (site, stock) = (layout.sites[at], [layout, donor]);
        (!site.is_binder).then_some(())?;
        let mut tokens = layout.tokens[..at].to_vec();
        match (layout.tokens[at].head, self.random.choice(CHANGES)?) {
            (Head::List | Head::Set | Head::Map(_), _) if self.random.u8(..4) > 0 => {
                return self.resize(layout, at, &stock);
            }
            (Head::Small(value), _) if site.slot.label && self.random.bool() => {
                let step = if value > 0 && self.random.bool() { -1 } else { 1 };
                tokens.push(leaf(Head::Small(value.checked_add(step)?)));
            }
            (Head::Name(name), _) if site.slot.label && self.random.bool() => {
                tokens.push(leaf(Head::Name(some_name(name.sort()))));
            }
            _ if site.slot.label => self.write(site.slot, 0, &stock, &mut tokens)?,
            (_, Change::Replace) => {
                let room = self.random.u32(..4);
                self.write(site.slot, room, &stock, &mut tokens)?;
            }
            (_, Change::Graft) => tokens.extend_from_slice(self.borrow(site.slot, &stock)?),
            (_, Change::Wrap) => self.write_around(site.slot, (layout, at), &stock, &mut tokens)?,
            (_, Change::Hoist) => {
                let fits = |&inner: &usize| layout.fits(self.genome.signature, inner, site.slot);
                let inside: SmallVec<[usize; 32]> = (at + 1..site.end).filter(fits).collect();
                tokens.extend_from_slice(layout.term(self.random.choice(inside)?));
            }
            (_, Change::Rebrand) => self.write_sibling((layout, at), &mut tokens)?,
            (_, Change::ReplaceAll) => return self.replace_all(layout, at, &stock),
        }
        let changed = at..tokens.len();
        tokens.extend_from_slice(&layout.tokens[site.end..]);
        Some((tokens, changed))
    }

    /// Drops a member of a list, set or map, or adds one, which may be much like another.
    fn resize(
        &mut self,
        layout: &Layout,
        at: usize,
        stock: &[&Layout],
    ) -> Option<(Vec<Token>, Range<usize>)> {
        let (Token { head, arity }, site) = (layout.tokens[at], layout.sites[at]);
        let width = if matches!(head, Head::Map(_)) { 2 } else { 1 };
        let starts: SmallVec<[usize; 8]> =
            layout.children(at).step_by(width).chain([site.end]).collect();
        let member = self.random.usize(..starts.len());
        let mut tokens = layout.tokens[..starts[member]].to_vec();
        let is_dropped = member + 1 < starts.len() && self.random.u8(..3) == 0;
        if is_dropped {
            tokens[at].arity = arity - width as u32;
        } else {
            tokens[at].arity = arity + width as u32;
            for child in 0..width {
                let room = self.random.u32(..3);
                let model = self.random.choice(1..starts.len()).filter(|_| child + 1 == width);
                match model.filter(|_| self.random.bool()) {
                    Some(next) => {
                        let key = if width == 2 { layout.span(starts[next - 1]).len() } else { 0 };
                        tokens.extend_from_slice(
                            &layout.tokens[starts[next - 1] + key..starts[next]],
                        );
                    }
                    None => self.write_child((head, site.slot), child, room, stock, &mut tokens)?,
                }
            }
        }
        let changed = starts[member]..tokens.len();
        tokens.extend_from_slice(&layout.tokens[starts[member + usize::from(is_dropped)]..]);
        Some((tokens, changed))
    }

    fn replace_all(
        &mut self,
        layout: &Layout,
        model: usize,
        stock: &[&Layout],
    ) -> Option<(Vec<Token>, Range<usize>)> {
        let (slot, room, mut new) = (layout.sites[model].slot, self.random.u32(..4), Vec::new());
        self.write(slot, room, stock, &mut new)?;
        let (mut tokens, mut at) = (Vec::new(), 0);
        while at < layout.tokens.len() {
            let site = layout.sites[at];
            let is_alike = (site.slot.sort, site.slot.list, site.slot.label)
                == (slot.sort, slot.list, slot.label);
            if is_alike && !site.is_binder && layout.term(at) == layout.term(model) {
                tokens.extend_from_slice(&new);
                at = site.end;
            } else {
                tokens.push(layout.tokens[at]);
                at += 1;
            }
        }
        Some((tokens, 0..0))
    }
}
