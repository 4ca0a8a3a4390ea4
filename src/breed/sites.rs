//! Where each subterm of some tokens starts and ends, and what may stand there.

use std::ops::Range;

use crate::spec::SortId;
use crate::term::{Head, Signature, SlotInfo, Tag, Token};

/// The subterm that starts at one token.
#[derive(Clone, Copy)]
pub struct Site {
    pub end: usize,
    pub slot: SlotInfo,
    /// Whether it is a binder, whose spelling does not matter.
    pub is_binder: bool,
}

/// Terms in prefix order, with a site for each token.
pub struct Layout {
    pub tokens: Vec<Token>,
    pub sites: Vec<Site>,
}

/// Keeps the recursions over a layout shallow.
pub const MOST_TOKENS: usize = 160;

pub fn element_of(sort: SortId) -> SlotInfo {
    SlotInfo { sort, list: false, label: false }
}

/// The slot of a child. `None` if terms with such a head are not bred.
pub fn child_slot(signature: &Signature, head: Head, own: SlotInfo, at: usize) -> Option<SlotInfo> {
    match head {
        Head::Node(id) => signature.production(id).slots.get(at).copied(),
        Head::List => Some(element_of(own.sort)),
        Head::Set => signature.widest_sets(signature.class(own.sort)).next().map(element_of),
        Head::Map(sort) => {
            let (_, key, value) = signature.of_sort(sort).maps[0];
            Some(match at % 2 {
                0 => SlotInfo { label: true, ..element_of(key) },
                _ => element_of(value),
            })
        }
        _ => None,
    }
}

impl Layout {
    /// `None` for too many tokens, and for infinite terms or symbolic or huge numerals.
    pub fn new(signature: &Signature, tokens: Vec<Token>, roots: &[SlotInfo]) -> Option<Layout> {
        (tokens.len() <= MOST_TOKENS).then_some(())?;
        let mut layout = Layout { sites: Vec::with_capacity(tokens.len()), tokens };
        roots.iter().try_for_each(|&slot| layout.add(signature, slot, false))?;
        Some(layout)
    }

    fn add(&mut self, signature: &Signature, slot: SlotInfo, is_binder: bool) -> Option<()> {
        let at = self.sites.len();
        let Token { head, arity } = *self.tokens.get(at)?;
        tag(signature, head)?;
        self.sites.push(Site { end: at, slot, is_binder: is_binder && !slot.list });
        for child in 0..arity as usize {
            let binds = match head {
                Head::Node(id) => {
                    signature.renamed_binders(id).any(|it| it == child)
                        && signature.pattern_sorts(id, child).next().is_none()
                }
                _ => is_binder,
            };
            self.add(signature, child_slot(signature, head, slot, child)?, binds)?;
        }
        self.sites[at].end = self.sites.len();
        Some(())
    }

    pub fn span(&self, at: usize) -> Range<usize> {
        at..self.sites[at].end
    }

    pub fn term(&self, at: usize) -> &[Token] {
        &self.tokens[self.span(at)]
    }

    /// Where each child starts.
    pub fn children(&self, at: usize) -> impl Iterator<Item = usize> + Clone {
        let end = self.sites[at].end;
        let inside = move |start: usize| (start < end).then_some(start);
        std::iter::successors(inside(at + 1), move |&child| inside(self.sites[child].end))
    }

    /// Whether the subterm can stand in the slot, as far as its root tells.
    pub fn fits(&self, signature: &Signature, at: usize, slot: SlotInfo) -> bool {
        let (own, class) = (self.sites[at].slot, signature.class(slot.sort));
        match self.tokens[at].head {
            _ if own.list != slot.list => false,
            Head::List | Head::Set => signature.includes(class, signature.class(own.sort)),
            head => tag(signature, head).is_some_and(|tag| signature.admits(class, tag)),
        }
    }
}

fn tag(signature: &Signature, head: Head) -> Option<Tag> {
    Some(match head {
        Head::Node(id) => signature.production_tag(id),
        Head::Name(name) => signature.sort_tag(name.sort()),
        Head::Map(sort) => signature.sort_tag(sort),
        Head::Small(0..) => Tag::NATURAL,
        Head::Small(_) => Tag::INTEGER,
        Head::List => Tag::LIST,
        Head::Set => Tag::SET,
        _ => return None,
    })
}
