//! The grammar in the form that the search needs: sorts as sets of node tags, and their sizes.

mod analysis;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use crate::spec::{Binding, ProductionId, SortId, SortKind, Spec};

/// What decides a node's sorts: its production, its name or map sort, or a built-in kind.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Tag(pub u32);

/// The tags that a variable may take: a sort, a list of one, or an intersection of sorts.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Class(pub u16);

/// The largest size of a sort whose terms grow without end.
pub const UNBOUNDED: u32 = 1 << 20;

impl Tag {
    pub const NATURAL: Tag = Tag(0);
    /// A numeral that is, or may be, negative.
    pub const INTEGER: Tag = Tag(1);
    pub const LIST: Tag = Tag(2);
    pub const OTHER: Tag = Tag(3);
    pub const SET: Tag = Tag(4);
    const BUILT_IN: u32 = 5;
}

impl Class {
    pub const ANY: Class = Class(0);
    pub const NATURAL: Class = Class(1);
    pub const INTEGER: Class = Class(2);
    /// Of the cell through which a family's members are reached.
    pub const FAMILY: Class = Class(3);
}

#[derive(Debug)]
pub struct ProductionInfo {
    pub slots: Vec<SlotInfo>,
    pub bindings: Vec<Binding>,
    pub cyclic: bool,
    /// Whether its sort has infinite terms.
    pub in_cyclic_sort: bool,
    /// Whether an equation mentions it anywhere.
    pub in_equation: bool,
    /// Whether it can be the root of a program or a result.
    pub is_code: bool,
    pub least_size: u32,
    pub most_size: u32,
}

#[derive(Debug, Clone, Copy)]
pub struct SlotInfo {
    pub sort: SortId,
    pub list: bool,
    /// A name or numeral that labels its node and adds nothing to the size.
    pub label: bool,
}

#[derive(Debug, Default)]
pub struct SortInfo {
    class: u16,
    list_class: u16,
    /// Whether membership depends on more than the root's tag.
    pub refined: bool,
    pub bindable: bool,
    /// Whether its names can be programs, as variables can and class names cannot.
    pub is_variable: bool,
    /// Whether a configuration can have one as a label that is no binder, as in `x := e`.
    labels_programs: bool,
    pub cyclic: bool,
    pub least_size: u32,
    pub most_size: u32,
}

#[derive(Debug, Default)]
pub struct ClassInfo {
    tags: FixedBitSet,
    /// For a class of lists.
    pub element: Option<SortId>,
    /// Smallest first.
    pub productions: Vec<ProductionId>,
    pub name_sorts: Vec<SortId>,
    /// Each map sort, with its key and value sorts.
    pub maps: Vec<(SortId, SortId, SortId)>,
    /// The element sort of each set sort.
    pub sets: Vec<SortId>,
    /// The sorts of the names that can occur anywhere in its terms.
    mentions: Vec<SortId>,
}

#[derive(Debug)]
pub struct Signature {
    productions: Vec<ProductionInfo>,
    sorts: Vec<SortInfo>,
    classes: Vec<ClassInfo>,
    by_tags: FxHashMap<FixedBitSet, Class>,
    /// The tags of each class again, in rows of `stride`: every binding of a variable looks here.
    admitted: Vec<bool>,
    stride: usize,
    /// The tags with which a side of an equation starts.
    equational: FixedBitSet,
    pub has_cyclic: bool,
    pub has_equations: bool,
    pub has_sets: bool,
    /// Whether binders keep their spelling, instead of being renamed apart.
    pub literal_names: bool,
}

impl Signature {
    pub fn production(&self, id: ProductionId) -> &ProductionInfo {
        &self.productions[id.index()]
    }

    /// The slots whose names do not matter, so that one choice of them stands for all.
    pub fn renamed_binders(&self, id: ProductionId) -> impl Iterator<Item = usize> + Clone {
        let bindings = self.production(id).bindings.iter().filter(|_| !self.literal_names);
        itertools::Itertools::dedup(bindings.map(|binding| binding.binder))
    }

    /// The sorts of the names that a slot binds, if it is a pattern.
    pub fn pattern_sorts(
        &self,
        id: ProductionId,
        slot: usize,
    ) -> impl Iterator<Item = SortId> + Clone {
        let own = self.production(id).bindings.iter().filter(move |it| it.binder == slot);
        own.filter_map(|it| it.names)
    }

    /// The most names that one node has as labels, and so at no cost in size.
    pub fn most_labels(&self) -> u32 {
        let labels = |it: &ProductionInfo| it.slots.iter().filter(|slot| slot.label).count() as u32;
        self.productions.iter().map(labels).max().unwrap_or(0)
    }

    pub fn sort(&self, id: SortId) -> &SortInfo {
        &self.sorts[id.index()]
    }

    pub fn info(&self, class: Class) -> &ClassInfo {
        &self.classes[class.0 as usize]
    }

    /// The element sorts of the class's sets, but for those that another includes.
    pub fn widest_sets(&self, class: Class) -> impl Iterator<Item = SortId> {
        let sets = &self.info(class).sets;
        let includes = |outer: SortId, inner: SortId| {
            outer == inner
                || !self.sort(outer).refined && self.includes(self.class(outer), self.class(inner))
        };
        let is_widest = move |&(at, &own): &(usize, &SortId)| {
            let mut others = sets.iter().enumerate();
            !others.any(|(to, &other)| includes(other, own) && (to < at || !includes(own, other)))
        };
        sets.iter().enumerate().filter(is_widest).map(|it| *it.1)
    }

    pub fn of_sort(&self, id: SortId) -> &ClassInfo {
        self.info(self.class(id))
    }

    /// Whether a term of the class can be a program or a result.
    pub fn is_code(&self, class: Class) -> bool {
        self.info(class).productions.iter().any(|&id| self.production(id).is_code)
    }

    pub fn class(&self, sort: SortId) -> Class {
        Class(self.sort(sort).class)
    }

    pub fn list_class(&self, sort: SortId) -> Class {
        Class(self.sort(sort).list_class)
    }

    pub fn slot_class(&self, slot: SlotInfo) -> Class {
        if slot.list { self.list_class(slot.sort) } else { self.class(slot.sort) }
    }

    pub fn production_tag(&self, id: ProductionId) -> Tag {
        Tag(Tag::BUILT_IN + id.0)
    }

    /// Of the names or maps of this sort.
    pub fn sort_tag(&self, id: SortId) -> Tag {
        Tag(Tag::BUILT_IN + self.productions.len() as u32 + id.0)
    }

    pub fn tag_count(&self) -> usize {
        Tag::BUILT_IN as usize + self.productions.len() + self.sorts.len()
    }

    #[inline]
    pub fn admits(&self, class: Class, tag: Tag) -> bool {
        self.admitted[class.0 as usize * self.stride + tag.0 as usize]
    }

    #[inline]
    pub fn is_equational(&self, tag: Tag) -> bool {
        self.equational.contains(tag.0 as usize)
    }

    /// Whether the keys of this map sort are variables, each mention of which adds to a program's size.
    pub fn keys_have_size(&self, map: SortId) -> bool {
        let keys = self.info(self.class(self.info(self.class(map)).maps[0].1));
        let counts = |&id: &SortId| self.sort(id).is_variable && !self.sort(id).labels_programs;
        keys.productions.is_empty()
            && !keys.name_sorts.is_empty()
            && keys.name_sorts.iter().all(counts)
    }

    /// Whether a name of the class `names` can occur somewhere in a term of the class.
    pub fn can_mention(&self, class: Class, names: Class) -> bool {
        self.info(names).name_sorts.iter().any(|sort| self.info(class).mentions.contains(sort))
    }

    pub fn share_a_sort(&self, left: ProductionId, right: ProductionId) -> bool {
        self.sorts.iter().any(|sort| {
            [left, right].iter().all(|&id| self.admits(Class(sort.class), self.production_tag(id)))
        })
    }

    /// Whether the class has numerals and nothing else.
    pub fn is_numeral(&self, class: Class) -> bool {
        class == Class::NATURAL || class == Class::INTEGER
    }

    pub fn includes(&self, outer: Class, inner: Class) -> bool {
        outer == inner || self.info(inner).tags.is_subset(&self.info(outer).tags)
    }

    pub fn meet(&self, left: Class, right: Class) -> Option<Class> {
        if left == right || right == Class::ANY {
            Some(left)
        } else if self.includes(left, right) {
            Some(right)
        } else if self.includes(right, left) {
            Some(left)
        } else {
            self.by_tags.get(&(&self.info(left).tags & &self.info(right).tags)).copied()
        }
    }

    /// The least and the most that a slot adds to the size of its node.
    pub fn slot_sizes(&self, slot: SlotInfo) -> (u32, u32) {
        match slot {
            SlotInfo { list: true, .. } => (0, UNBOUNDED),
            SlotInfo { label: true, .. } => (0, 0),
            _ => (self.sort(slot.sort).least_size, self.sort(slot.sort).most_size),
        }
    }
}

impl SlotInfo {
    pub fn new(spec: &Spec, slot: &crate::spec::Slot) -> SlotInfo {
        SlotInfo::of(spec, slot.sort, slot.list.is_some())
    }

    pub fn of(spec: &Spec, sort: SortId, list: bool) -> SlotInfo {
        let atomic =
            matches!(spec[sort].kind, SortKind::Name { .. } | SortKind::Nat | SortKind::Int);
        SlotInfo { sort, list, label: atomic && !list }
    }
}

impl ClassInfo {
    /// Whether it has maps or sets.
    pub fn has_collections(&self) -> bool {
        !self.maps.is_empty() || !self.sets.is_empty()
    }
}
