//! The nodes, and the facts about each that are computed once.

use std::cmp::Ordering;
use std::hash::Hasher;
use std::sync::Arc;

use hashbrown::HashTable;
use num_bigint::BigInt;
use rustc_hash::{FxHashMap, FxHasher};

use super::{Class, Head, Name, Origin, Signature, SlotInfo, Tag, Term, Terms, with_stack};
use crate::spec::{SortId, SortKind, Spec};

/// What occurs somewhere in a term.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Flags(u8);

impl Flags {
    pub const NONE: Flags = Flags(0);
    pub const VARIABLE: Flags = Flags(1);
    pub const PARAMETER: Flags = Flags(2);
    pub const SYMBOL: Flags = Flags(4);
    pub const BINDER: Flags = Flags(8);
    pub const REC: Flags = Flags(16);
    pub const EQUATIONAL: Flags = Flags(32);
    pub const SKOLEM: Flags = Flags(64);
    /// A name that was picked or guessed, where another would have done as well.
    pub const ARBITRARY_NAME: Flags = Flags(128);
    /// Terms with none of these are equal only if their ids are.
    pub const LOOSE: Flags = Flags(1 | 4 | 8 | 16 | 32);
    /// Ground terms in normal form with none of these are equal only if their ids are.
    pub const AMBIGUOUS: Flags = Flags(4 | 8 | 16);

    #[inline]
    pub fn any(self, of: Flags) -> bool {
        self.0 & of.0 != 0
    }
}

impl std::ops::BitOr for Flags {
    type Output = Flags;

    fn bitor(self, other: Flags) -> Flags {
        Flags(self.0 | other.0)
    }
}

/// The bit that all names beyond the first 63 share; it is never cleared.
pub(super) const OTHER_NAMES: u64 = 1 << 63;
const SMALL_NUMERALS: i32 = 64;

#[derive(Debug, Clone, Copy)]
struct Node {
    head: Head,
    code: u64,
    /// One bit for each free name.
    names: u64,
    start: u32,
    arity: u32,
    weight: u32,
    /// Meaningless if the term is infinite.
    size: u32,
    shape: u32,
    tag: Tag,
    flags: Flags,
}

#[derive(Debug, Clone)]
pub struct Store {
    pub signature: Arc<Signature>,
    nodes: Vec<Node>,
    children: Vec<Term>,
    /// Each node with its hash, so that growing the index reads no node.
    index: HashTable<(Term, u32)>,
    pub(super) bigs: Vec<BigInt>,
    pub(super) big_index: FxHashMap<BigInt, u32>,
    spellings: Vec<(SortId, String)>,
    names_seen: u32,
}

impl Store {
    pub fn new(signature: Arc<Signature>) -> Store {
        let mut store = Store {
            signature,
            nodes: Vec::new(),
            children: Vec::new(),
            index: HashTable::new(),
            bigs: Vec::new(),
            big_index: FxHashMap::default(),
            spellings: Vec::new(),
            names_seen: 0,
        };
        for value in 0..SMALL_NUMERALS {
            store.leaf(Head::Small(value));
        }
        store
    }

    /// Forgets all but `base`, of which this store is a clone, and keeps the memory.
    pub fn reset(&mut self, base: &Store) {
        self.nodes.truncate(base.nodes.len());
        self.children.truncate(base.children.len());
        self.index.clear();
        for &entry in &base.index {
            self.index.insert_unique(spread(entry.1), entry, |entry| spread(entry.1));
        }
        self.bigs.clone_from(&base.bigs);
        self.big_index.clone_from(&base.big_index);
        self.spellings.truncate(base.spellings.len());
        self.names_seen = base.names_seen;
    }

    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    #[inline]
    pub fn make(&mut self, head: Head, children: &[Term]) -> Term {
        let mut hasher = FxHasher::default();
        let code = head.code();
        hasher.write_u64(code);
        children.iter().for_each(|child| hasher.write_u32(child.0));
        let hash = hasher.finish() as u32;
        let same = |&(term, known): &(Term, u32)| {
            known == hash && self.node(term).code == code && self.children(term).iter().eq(children)
        };
        if let Some(&(term, _)) = self.index.find(spread(hash), same) {
            return term;
        }
        self.insert(head, children, hash)
    }

    #[inline(never)]
    fn insert(&mut self, head: Head, children: &[Term], hash: u32) -> Term {
        let term = Term(self.nodes.len() as u32);
        let node = self.describe(head, children);
        self.nodes.push(node);
        self.children.extend_from_slice(children);
        self.index.insert_unique(spread(hash), (term, hash), |entry| spread(entry.1));
        term
    }

    fn describe(&mut self, head: Head, children: &[Term]) -> Node {
        let mut node = Node {
            head,
            code: head.code(),
            names: 0,
            start: self.children.len() as u32,
            arity: children.len() as u32,
            weight: 1,
            size: self.size_over(head, children.iter().map(|&child| self.tree_size(child))),
            shape: self.blind_hash(head),
            tag: self.tag_of(head, children),
            flags: Flags::NONE,
        };
        for &child in children {
            node.flags = node.flags | self.flags(child);
            if child.is_node() {
                let child = self.node(child);
                node.names |= child.names;
                node.weight = node.weight.saturating_add(child.weight);
                node.shape = node.shape.wrapping_add(child.shape);
            }
        }
        match head {
            Head::Node(id) => {
                let production = self.signature.production(id);
                if !production.bindings.is_empty() {
                    node.flags = node.flags | Flags::BINDER;
                    node.names = self.names_under_binders(&production.bindings, children);
                }
            }
            Head::Name(name) => {
                if let Origin::Guessed | Origin::Unseen | Origin::Picked = name.origin {
                    node.flags = Flags::ARBITRARY_NAME;
                }
                node.names = 1 << self.names_seen.min(63);
                self.names_seen += 1;
            }
            Head::Symbol { .. } => node.flags = Flags::SYMBOL,
            // Their parameters are their own, so no frame may fill them in.
            Head::Chosen { .. } => (node.flags, node.names, node.weight) = (Flags::SYMBOL, 0, 1),
            Head::Exists => node.flags = Flags(node.flags.0 & Flags::SYMBOL.0),
            // A product too large to compute is cut off by its weight.
            Head::Operator(_) if node.flags == Flags::NONE => node.weight = u32::MAX,
            Head::Rec => node.flags = node.flags | Flags::REC,
            Head::Back(_) => node.flags = Flags::REC,
            Head::Skolem { .. } => node.flags = Flags::SKOLEM,
            _ => {}
        }
        if self.signature.is_equational(node.tag) {
            node.flags = node.flags | Flags::EQUATIONAL;
        }
        node
    }

    fn tag_of(&self, head: Head, children: &[Term]) -> Tag {
        let numeral = |natural| if natural { Tag::NATURAL } else { Tag::INTEGER };
        match head {
            Head::Node(id) => self.signature.production_tag(id),
            Head::Name(name) => self.signature.sort_tag(name.sort()),
            Head::Map(sort) => self.signature.sort_tag(sort),
            Head::Small(value) => numeral(value >= 0),
            Head::Big(at) => numeral(self.bigs[at as usize] >= BigInt::ZERO),
            Head::Symbol { natural, .. } | Head::Chosen { natural, .. } => numeral(natural),
            Head::Operator(operator) => numeral(self.never_negative(operator, children)),
            Head::List => Tag::LIST,
            Head::Set => Tag::SET,
            Head::Rec if children[0].is_node() => self.tag(children[0]),
            _ => Tag::OTHER,
        }
    }

    /// A hash of the head that renaming cannot change.
    pub fn blind_hash(&self, head: Head) -> u32 {
        let head = match head {
            Head::Name(name)
                if name.origin != Origin::Spelled || self.signature.sort(name.sort()).bindable =>
            {
                Head::Name(Name::new(name.sort(), Origin::Free, 0))
            }
            Head::Symbol { natural, .. } => Head::Symbol { index: 0, natural },
            other => other,
        };
        let hash = head.code().wrapping_mul(0x9e37_79b9_7f4a_7c15);
        ((hash ^ hash >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 32) as u32
    }

    pub fn leaf(&mut self, head: Head) -> Term {
        self.make(head, &[])
    }

    pub fn tuple(&mut self, children: &[Term]) -> Term {
        self.make(Head::Tuple, children)
    }

    /// One term for the slots of a configuration or result.
    pub fn pack(&mut self, slots: &[Term]) -> Term {
        if let [only] = slots { *only } else { self.tuple(slots) }
    }

    pub fn unpack(&self, packed: Term) -> Terms {
        match self.head_of(packed) {
            Some(Head::Tuple) => self.copy_children(packed),
            _ => Terms::from_slice(&[packed]),
        }
    }

    #[inline]
    pub fn small(&mut self, value: i32) -> Term {
        match value {
            0..SMALL_NUMERALS => Term(value as u32),
            _ => self.leaf(Head::Small(value)),
        }
    }

    pub fn name(&mut self, name: Name) -> Term {
        self.leaf(Head::Name(name))
    }

    pub fn spelled(&mut self, sort: SortId, spelling: &str) -> Name {
        let known = self.spellings.iter().position(|(of, text)| *of == sort && text == spelling);
        let number = known.unwrap_or_else(|| {
            self.spellings.push((sort, spelling.to_owned()));
            self.spellings.len() - 1
        });
        Name::new(sort, Origin::Spelled, number as u32)
    }

    /// The constants that the `name` declarations list.
    pub fn declared_constants(&mut self, spec: &Spec) -> Vec<Name> {
        let mut names = Vec::new();
        for id in spec.sort_ids() {
            if let SortKind::Name { constants } = &spec[id].kind {
                names.extend(constants.iter().map(|it| self.spelled(id, it)));
            }
        }
        names
    }

    /// Every name that has a spelling, by its number.
    pub fn spellings(&self) -> &[(SortId, String)] {
        &self.spellings
    }

    /// A map of entries whose keys are ground and differ.
    pub fn map(&mut self, sort: SortId, entries: &mut [(Term, Term)]) -> Term {
        entries.sort_by(|left, right| self.compare(left.0, right.0));
        let children: smallvec::SmallVec<[Term; 16]> =
            entries.iter().flat_map(|&(key, value)| [key, value]).collect();
        self.make(Head::Map(sort), &children)
    }

    pub fn entries(&self, map: Term) -> smallvec::SmallVec<[(Term, Term); 8]> {
        self.children(map).chunks(2).map(|entry| (entry[0], entry[1])).collect()
    }

    /// A node like `like` over other children. A map or set is sorted again.
    pub fn remake(&mut self, like: Head, children: &[Term]) -> Term {
        match like {
            Head::Map(sort) => {
                let mut entries: smallvec::SmallVec<[_; 8]> =
                    children.chunks(2).map(|entry| (entry[0], entry[1])).collect();
                self.map(sort, &mut entries)
            }
            Head::Set => self.set(children),
            _ => self.make(like, children),
        }
    }

    /// `term` with `change` applied to each child.
    pub fn map_children(
        &mut self,
        term: Term,
        mut change: impl FnMut(&mut Store, Term) -> Term,
    ) -> Term {
        let mut children = self.copy_children(term);
        with_stack(|| children.iter_mut().for_each(|child| *child = change(self, *child)));
        self.remake(self.head(term), &children)
    }

    #[inline]
    fn node(&self, term: Term) -> &Node {
        &self.nodes[term.0 as usize]
    }

    #[inline]
    pub fn head(&self, term: Term) -> Head {
        self.node(term).head
    }

    /// `None` for a variable or parameter.
    #[inline]
    pub fn head_of(&self, term: Term) -> Option<Head> {
        term.is_node().then(|| self.head(term))
    }

    #[inline]
    pub fn children(&self, term: Term) -> &[Term] {
        let node = self.node(term);
        &self.children[node.start as usize..][..node.arity as usize]
    }

    #[inline]
    pub fn copy_children(&self, term: Term) -> Terms {
        Terms::from_slice(self.children(term))
    }

    #[inline]
    pub fn child(&self, term: Term, position: usize) -> Term {
        self.children[self.node(term).start as usize + position]
    }

    #[inline]
    pub fn arity(&self, term: Term) -> usize {
        self.node(term).arity as usize
    }

    #[inline]
    pub fn tag(&self, term: Term) -> Tag {
        self.node(term).tag
    }

    /// Whether the node's root is of the class, and those of its elements if it is a set.
    #[inline]
    pub fn admits(&self, class: Class, node: Term) -> bool {
        let tag = self.tag(node);
        self.signature.admits(class, tag) && (tag != Tag::SET || self.admits_elements(class, node))
    }

    /// Whether a side of an equation starts as the node does.
    #[inline]
    pub fn is_equational(&self, node: Term) -> bool {
        self.signature.is_equational(self.tag(node))
    }

    #[inline]
    pub fn flags(&self, term: Term) -> Flags {
        if term.is_node() {
            self.node(term).flags
        } else if term.is_variable() {
            Flags::VARIABLE
        } else {
            Flags::PARAMETER
        }
    }

    #[inline]
    pub fn has(&self, term: Term, flags: Flags) -> bool {
        self.flags(term).any(flags)
    }

    /// The free names, as bits; a variable has none yet.
    #[inline]
    pub fn name_bits(&self, term: Term) -> u64 {
        if term.is_node() { self.node(term).names } else { 0 }
    }

    /// The number of nodes in the tree, which sharing can make far larger than the store.
    pub fn weight(&self, term: Term) -> u32 {
        if term.is_node() { self.node(term).weight } else { 1 }
    }

    /// The sum of the blind hashes of all nodes: equal for terms that are equal up to renaming.
    pub fn shape(&self, term: Term) -> u32 {
        self.node(term).shape
    }

    /// An order that does not depend on when terms were made.
    pub fn compare(&self, left: Term, right: Term) -> Ordering {
        if left == right || !left.is_node() || !right.is_node() {
            return left.cmp(&right);
        }
        if let (Some(left), Some(right)) = (self.value(left), self.value(right)) {
            return left.cmp(&right);
        }
        let heads = (self.head(left), self.arity(left)).cmp(&(self.head(right), self.arity(right)));
        let mut pairs = self.children(left).iter().zip(self.children(right));
        heads.then_with(|| match pairs.find(|(left, right)| left != right) {
            Some((&left, &right)) => with_stack(|| self.compare(left, right)),
            None => Ordering::Equal,
        })
    }

    /// The size that bounds speak of. A variable or parameter counts 1.
    #[inline]
    pub fn size(&mut self, term: Term) -> u32 {
        if self.has(term, Flags::REC) { self.size_with_cycles(term) } else { self.tree_size(term) }
    }

    pub(super) fn tree_size(&self, term: Term) -> u32 {
        if term.is_node() { self.node(term).size } else { 1 }
    }

    /// The size of a node whose children have these sizes.
    pub(super) fn size_over(&self, head: Head, sizes: impl Iterator<Item = u32>) -> u32 {
        match head {
            Head::Node(id) => {
                let slots = self.signature.production(id).slots.iter();
                let counted = sizes.zip(slots).filter(|(_, slot)| !slot.label);
                counted.map(|(size, _)| size).fold(1, u32::saturating_add)
            }
            Head::List | Head::Set => sizes.map(|size| size.max(1)).fold(0, u32::saturating_add),
            Head::Map(_) => {
                sizes.skip(1).step_by(2).map(|size| size.max(1)).fold(0, u32::saturating_add)
            }
            Head::Tuple => sizes.fold(0, u32::saturating_add),
            _ => 1,
        }
    }

    pub fn slot_size(&mut self, slot: SlotInfo, term: Term) -> u32 {
        if slot.label { 0 } else { self.size(term) }
    }
}

/// The index reads both the top and the bottom bits of a hash.
#[inline]
fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}
