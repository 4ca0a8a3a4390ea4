//! The kernel's own ground terms: free names, substitution, and the unfolding of infinite trees.

use std::collections::BTreeSet;
use std::rc::Rc;

use itertools::Itertools;
use num_bigint::BigInt;
use rustc_hash::FxHashMap;

use super::{Terms, deeper};
use crate::spec::{Binding, ProductionId, SortId, SortKind};

/// A position in `Terms`. Identical trees have one position, so sharing is never lost.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Term(u32);

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Head {
    Node(ProductionId),
    List,
    /// Keys and values alternate, in any order.
    Map(SortId),
    /// In any order, and perhaps with repeats.
    Set,
    Name(SortId, String),
    Numeral(BigInt),
    Rec,
    Back(u32),
    /// An atom of which nothing is known but these sorts.
    Arbitrary(u32, Vec<SortId>),
    /// What `_` denotes. It equals anything, and no judgment may hold it.
    Any,
    /// `G(_)`: equals any of its children.
    AnyOf,
    /// `_[x := T]`: equals any map with these entries.
    AnyMapWith,
}

pub struct Node {
    pub head: Head,
    pub children: Vec<Term>,
    /// Its free names and arbitrary atoms.
    pub(super) free: BTreeSet<Term>,
    pub(super) has_wildcard: bool,
}

/// Names with what replaces each. Of two equal names the later wins.
type Replacements = Vec<(Term, Term)>;

impl Terms<'_> {
    pub fn node(&self, term: Term) -> Rc<Node> {
        self.nodes[term.0 as usize].clone()
    }

    pub fn make(&mut self, head: Head, children: Vec<Term>) -> Term {
        let key = (head, children);
        if let Some(&known) = self.positions.get(&key) {
            return known;
        }
        let (term, (head, children)) = (Term(self.nodes.len() as u32), key.clone());
        let has_wildcard = matches!(head, Head::Any | Head::AnyOf | Head::AnyMapWith)
            || children.iter().any(|&child| self.node(child).has_wildcard);
        let mut node = Node { head, children, free: BTreeSet::new(), has_wildcard };
        if let Head::Name(..) | Head::Arbitrary(..) = node.head {
            node.free.insert(term);
        }
        for at in 0..node.children.len() {
            if !self.is_plain_binder(&node, at) {
                let (bound, child) = (self.bound_in(&node, at), self.node(node.children[at]));
                node.free.extend(child.free.iter().filter(|name| !bound.contains(name)));
            }
        }
        self.nodes.push(Rc::new(node));
        self.positions.insert(key, term);
        term
    }

    pub(super) fn leaf(&mut self, head: Head) -> Term {
        self.make(head, Vec::new())
    }

    pub(super) fn entries(&self, map: Term) -> Vec<(Term, Term)> {
        self.node(map).children.chunks_exact(2).map(|entry| (entry[0], entry[1])).collect()
    }

    pub(super) fn is_free(&self, name: Term, term: Term) -> bool {
        self.node(term).free.contains(&name)
    }

    pub(super) fn has_arbitrary(&self, term: Term) -> bool {
        self.node(term).free.iter().any(|&it| matches!(self.node(it).head, Head::Arbitrary(..)))
    }

    /// Ascending, so that the later of two equal binders comes last.
    pub(super) fn binder_slots(&self, node: &Node) -> BTreeSet<usize> {
        let Head::Node(id) = node.head else { return BTreeSet::new() };
        self.spec[id].bindings.iter().map(|binding| binding.binder).collect()
    }

    /// Whether the slot holds nothing but binders, as a pattern does not.
    fn is_plain_binder(&self, node: &Node, at: usize) -> bool {
        self.bindings(node).iter().any(|it| it.binder == at && it.names.is_none())
    }

    fn bindings(&self, node: &Node) -> &[Binding] {
        if let Head::Node(id) = node.head { &self.spec[id].bindings } else { &[] }
    }

    /// What a binder slot binds: one name, a list of them, or those of a pattern as they first occur.
    fn names_in(&self, node: &Node, slot: usize) -> Vec<Term> {
        let content = self.node(node.children[slot]);
        if self.is_plain_binder(node, slot) {
            return if content.head == Head::List {
                content.children.clone()
            } else {
                vec![node.children[slot]]
            };
        }
        let mut names = Vec::new();
        self.names_in_order(node.children[slot], &content.free, &mut names);
        names.retain(|&name| self.binds(node, slot, slot, name));
        names
    }

    fn names_in_order(&self, term: Term, sought: &BTreeSet<Term>, found: &mut Vec<Term>) {
        let (node, free) = (self.node(term), &self.node(term).free & sought);
        found.extend((free.contains(&term) && !found.contains(&term)).then_some(term));
        let children = match node.head {
            Head::Map(_) => self.entries(term).into_iter().sorted().map(|entry| entry.1).collect(),
            _ => node.children.clone(),
        };
        for child in children.into_iter().filter(|_| !free.is_empty()) {
            deeper(|| self.names_in_order(child, &free, found));
        }
    }

    /// Whether a name of the slot `binder` is bound in the slot `scope`.
    fn binds(&self, node: &Node, binder: usize, scope: usize, name: Term) -> bool {
        let is_of = |sort| match &self.node(name).head {
            Head::Name(own, _) => *own == sort,
            Head::Arbitrary(_, sorts) => sorts.contains(&sort),
            _ => false,
        };
        self.bindings(node)
            .iter()
            .any(|it| it.binder == binder && it.covers(scope) && it.names.is_none_or(is_of))
    }

    fn bound_in(&self, node: &Node, at: usize) -> Vec<Term> {
        let of_slot = |slot| {
            self.names_in(node, slot).into_iter().filter(move |&it| self.binds(node, slot, at, it))
        };
        self.binder_slots(node).into_iter().flat_map(of_slot).collect()
    }

    /// The same term with binders that differ from one another and from all that is `taken`, which
    /// must include its free names. The new names depend on `taken` and the binders' sorts alone.
    pub(super) fn renamed_apart(&mut self, term: Term, mut taken: BTreeSet<Term>) -> Term {
        let node = self.node(term);
        let (slots, mut children) = (self.binder_slots(&node), node.children.clone());
        let mut renamings = vec![Replacements::new(); children.len()];
        for &slot in &slots {
            let old = self.names_in(&node, slot);
            let new: Vec<Term> = old.iter().map(|&it| self.name_like(it, &mut taken)).collect();
            for (at, renaming) in renamings.iter_mut().enumerate() {
                let pairs = old.iter().copied().zip(new.iter().copied());
                renaming.extend(pairs.filter(|pair| self.binds(&node, slot, at, pair.0)));
            }
            if self.is_plain_binder(&node, slot) {
                let is_list = self.node(children[slot]).head == Head::List;
                children[slot] = if is_list { self.make(Head::List, new) } else { new[0] };
            }
        }
        for at in (0..children.len()).filter(|&at| !self.is_plain_binder(&node, at)).collect_vec() {
            children[at] = self.substitute(children[at], &renamings[at]);
        }
        self.make(node.head.clone(), children)
    }

    fn name_like(&mut self, old: Term, taken: &mut BTreeSet<Term>) -> Term {
        let sort = match &self.node(old).head {
            Head::Name(sort, _) => Some(*sort),
            Head::Arbitrary(_, sorts) => sorts
                .iter()
                .copied()
                .find(|&it| matches!(self.spec[it].kind, SortKind::Name { .. })),
            _ => None,
        };
        let Some(sort) = sort else { return old };
        let mut names = (0u64..).map(|number| self.leaf(Head::Name(sort, format!("%{number}"))));
        names.find(|&name| taken.insert(name)).unwrap_or(old)
    }

    /// Replaces free names, all at once and without capture.
    pub(super) fn substitute(&mut self, term: Term, by: &[(Term, Term)]) -> Term {
        self.replace(term, by, false, &mut FxHashMap::default())
    }

    /// A name that `labels` a node or an entry gives way only to another name of its sort.
    fn replace(
        &mut self,
        term: Term,
        by: &[(Term, Term)],
        labels: bool,
        done: &mut FxHashMap<(Term, Replacements, bool), Term>,
    ) -> Term {
        let by: Replacements = by.iter().copied().filter(|it| self.is_free(it.0, term)).collect();
        let Some(&(_, last)) = by.last() else { return term };
        let mut node = self.node(term);
        match node.head {
            Head::Name(sort, _) if labels && self.is_of(last, sort) != Ok(true) => return term,
            Head::Name(..) | Head::Arbitrary(..) => return last,
            _ => {}
        }
        if let Some(&known) = done.get(&(term, by.clone(), labels)) {
            return known;
        }
        let slots = self.binder_slots(&node);
        if !slots.is_empty() {
            let mut taken = node.free.clone();
            by.iter().for_each(|it| taken.extend(&self.node(it.1).free));
            let renamed = self.renamed_apart(term, taken);
            node = self.node(renamed);
        }
        let mut children = node.children.clone();
        for (at, child) in children.iter_mut().enumerate() {
            if self.is_plain_binder(&node, at) {
                continue;
            }
            let labels = match node.head {
                Head::Node(id) => self.has_only_names(self.spec[id].form.slots[at].sort),
                Head::Map(sort) => {
                    let holds_names = matches!(self.spec[sort].kind, SortKind::Map { value, .. } if self.has_only_names(value));
                    at % 2 == 0 || holds_names && self.node(*child).head == Head::Set
                }
                _ => labels,
            };
            *child = deeper(|| self.replace(*child, &by, labels, done));
        }
        let result = self.make(node.head.clone(), children);
        done.insert((term, by, labels), result);
        result
    }

    /// The tree of a `rec` term, with its root exposed.
    pub(super) fn unfold(&mut self, mut term: Term) -> Term {
        while self.node(term).head == Head::Rec {
            term = self.tie(self.node(term).children[0], 0, term, &mut FxHashMap::default());
        }
        term
    }

    fn tie(
        &mut self,
        term: Term,
        depth: u32,
        whole: Term,
        done: &mut FxHashMap<(Term, u32), Term>,
    ) -> Term {
        let node = self.node(term);
        if node.head == Head::Back(depth) {
            return whole;
        }
        if let Some(&known) = done.get(&(term, depth)) {
            return known;
        }
        let inner = depth + u32::from(node.head == Head::Rec);
        let children = node.children.iter().map(|&it| deeper(|| self.tie(it, inner, whole, done)));
        let children = children.collect();
        let tied = self.make(node.head.clone(), children);
        done.insert((term, depth), tied);
        tied
    }
}
