//! Gives a changed term the names that an enumerated one would have.
//!
//! Binders are numbered by their depth, and free names as they occur, so renamings have one spelling. A
//! variable that has lost its binder, or never had one, takes a name that is at hand.

use itertools::Itertools;
use smallvec::SmallVec;

use super::sites::Layout;
use crate::spec::{Binding, SortId};
use crate::term::{Head, Name, Origin, Signature, Token};

/// Stands for any name of the sort that is at hand.
pub fn some_name(sort: SortId) -> Name {
    Name::new(sort, Origin::Fresh, u32::MAX)
}

/// Stands for one that occurs nowhere else.
pub fn new_name(sort: SortId) -> Name {
    Name::new(sort, Origin::Unseen, 0)
}

pub struct Naming<'a> {
    signature: &'a Signature,
    constants: &'a [Name],
    random: &'a mut fastrand::Rng,
    old: &'a Layout,
    new: Vec<Token>,
    /// Whether the token is a binder, and so has its name.
    is_named: Vec<bool>,
    /// The old and new name of each binder around the current token.
    scope: Vec<(Name, Name)>,
    depth: u32,
    /// The same of the free names so far.
    free: Vec<(Name, Name)>,
}

impl<'a> Naming<'a> {
    /// `None` if a map then repeats a key.
    pub fn run(
        signature: &'a Signature,
        constants: &'a [Name],
        random: &'a mut fastrand::Rng,
        old: &'a Layout,
    ) -> Option<Vec<Token>> {
        let (new, is_named) = (old.tokens.clone(), vec![false; old.tokens.len()]);
        let (scope, depth, free) = Default::default();
        let mut naming =
            Naming { signature, constants, random, old, new, is_named, scope, depth, free };
        let mut root = 0;
        while root < old.tokens.len() {
            naming.term(root)?;
            root = old.sites[root].end;
        }
        Some(naming.new)
    }

    fn term(&mut self, at: usize) -> Option<()> {
        let old = self.old;
        match old.tokens[at].head {
            Head::Name(_) if self.is_named[at] => {}
            Head::Name(name) => self.new[at].head = Head::Name(self.occurrence(name)),
            Head::Node(id) if self.signature.renamed_binders(id).next().is_some() => {
                return self.under_binders(at, &self.signature.production(id).bindings);
            }
            head => {
                old.children(at).try_for_each(|child| self.term(child))?;
                let mut keys = old.children(at).step_by(2).map(|key| &self.new[old.span(key)]);
                return (!matches!(head, Head::Map(_)) || keys.all_unique()).then_some(());
            }
        }
        Some(())
    }

    fn under_binders(&mut self, at: usize, bindings: &[Binding]) -> Option<()> {
        let (old, outer) = (self.old, (self.scope.len(), self.depth));
        let children: SmallVec<[usize; 6]> = old.children(at).collect();
        let binders = |binding: &Binding| {
            let sort = binding.names;
            old.span(children[binding.binder]).filter_map(move |at| match old.tokens[at].head {
                Head::Name(name) if sort.is_none_or(|it| it == name.sort()) => Some((at, name)),
                _ => None,
            })
        };
        for (at, name) in bindings.iter().flat_map(binders) {
            if !std::mem::replace(&mut self.is_named[at], true) {
                self.new[at].head = Head::Name(Name::new(name.sort(), Origin::Fresh, self.depth));
                self.depth += 1;
            }
        }
        for (position, &child) in children.iter().enumerate() {
            for (at, name) in bindings.iter().filter(|it| it.covers(position)).flat_map(binders) {
                let Head::Name(new) = self.new[at].head else { continue };
                self.scope.push((name, new));
            }
            self.term(child)?;
            self.scope.truncate(outer.0);
        }
        self.depth = outer.1;
        Some(())
    }

    fn occurrence(&mut self, name: Name) -> Name {
        let sort = name.sort();
        let is_open = name == some_name(sort) || name == new_name(sort);
        let mut known = self.free.iter().chain(&self.scope).rev().filter(|_| !is_open);
        match (known.find(|it| it.0 == name), name.origin) {
            (Some(&(_, new)), _) => new,
            (None, Origin::Spelled) => name,
            (None, Origin::Fresh) => self.at_hand(sort),
            (None, _) => self.free_name(name),
        }
    }

    /// Mostly a binder in scope, if there is one.
    fn at_hand(&mut self, sort: SortId) -> Name {
        let is_own = |name: &Name| name.sort() == sort;
        let bound: SmallVec<[Name; 8]> = self.scope.iter().map(|it| it.1).filter(is_own).collect();
        if !bound.is_empty() && self.random.u8(..8) > 0 {
            return bound[self.random.usize(..bound.len())];
        }
        let written = self.old.tokens.iter().filter_map(|token| match token.head {
            Head::Name(name) if name.origin == Origin::Free => Some(name),
            _ => None,
        });
        let others = written.chain(self.constants.iter().copied()).filter(is_own);
        let others: SmallVec<[Name; 16]> = others.collect();
        match self.random.choice(others).filter(|_| self.random.u8(..16) > 0) {
            Some(name) => self.occurrence(name),
            None => self.free_name(new_name(sort)),
        }
    }

    fn free_name(&mut self, old: Name) -> Name {
        let alike = self.free.iter().filter(|it| it.1.sort() == old.sort());
        let new = Name::new(old.sort(), Origin::Free, alike.count() as u32);
        self.free.push((old, new));
        new
    }
}
