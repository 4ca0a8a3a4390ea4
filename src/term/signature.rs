//! The grammar in the form that the search needs: sorts as sets of node tags, and their sizes.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use crate::spec::{Binding, Pattern, ProductionId, SortId, SortKind, Spec, Visit};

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
    const BUILT_IN: u32 = 4;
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
}

impl Signature {
    pub fn new(spec: &Spec) -> Signature {
        let productions = spec.productions.iter().map(|production| ProductionInfo {
            slots: production.form.slots.iter().map(|slot| SlotInfo::new(spec, slot)).collect(),
            bindings: production.bindings.clone(),
            cyclic: production.cyclic,
            in_cyclic_sort: false,
            in_equation: false,
            least_size: UNBOUNDED,
            most_size: UNBOUNDED,
        });
        let mut signature = Signature {
            productions: productions.collect(),
            sorts: spec.sorts.iter().map(|_| SortInfo::default()).collect(),
            classes: Vec::new(),
            by_tags: FxHashMap::default(),
            admitted: Vec::new(),
            stride: 0,
            equational: FixedBitSet::new(),
            has_cyclic: spec.productions.iter().any(|production| production.cyclic),
            has_equations: !spec.equations.is_empty(),
        };
        signature.classify(spec);
        signature.stride = signature.tag_count();
        let rows =
            signature.classes.iter().map(|class| (0..signature.stride).map(|tag| class.tags[tag]));
        signature.admitted = rows.flatten().collect();
        signature.mark(spec);
        signature.measure();
        signature
    }

    pub fn production(&self, id: ProductionId) -> &ProductionInfo {
        &self.productions[id.index()]
    }

    pub fn sort(&self, id: SortId) -> &SortInfo {
        &self.sorts[id.index()]
    }

    pub fn info(&self, class: Class) -> &ClassInfo {
        &self.classes[class.0 as usize]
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

    fn tag_set(&self, tags: impl IntoIterator<Item = Tag>) -> FixedBitSet {
        let mut set = FixedBitSet::with_capacity(self.tag_count());
        set.extend(tags.into_iter().map(|tag| tag.0 as usize));
        set
    }

    fn intern(&mut self, spec: &Spec, tags: FixedBitSet) -> Class {
        if let Some(&class) = self.by_tags.get(&tags) {
            return class;
        }
        let mut info = ClassInfo { tags: tags.clone(), ..ClassInfo::default() };
        info.productions = (0..spec.productions.len())
            .map(ProductionId::new)
            .filter(|&id| tags.contains(self.production_tag(id).0 as usize))
            .collect();
        for (id, sort) in spec.sorts.iter().enumerate() {
            let id = SortId::new(id);
            match sort.kind {
                _ if !tags.contains(self.sort_tag(id).0 as usize) => {}
                SortKind::Name { .. } => info.name_sorts.push(id),
                SortKind::Map { key, value } => info.maps.push((id, key, value)),
                _ => {}
            }
        }
        let class = Class(self.classes.len() as u16);
        self.classes.push(info);
        self.by_tags.insert(tags, class);
        class
    }

    /// Gives each sort its class, and closes the classes under intersection.
    fn classify(&mut self, spec: &Spec) {
        let everything = (0..self.tag_count() as u32).map(Tag).collect();
        let numerals = vec![Tag::NATURAL, Tag::INTEGER];
        for tags in [everything, vec![Tag::NATURAL], numerals, vec![Tag::OTHER]] {
            self.intern(spec, self.tag_set(tags));
        }
        for id in (0..spec.sorts.len()).map(SortId::new) {
            let (mut tags, mut seen) = (Vec::new(), Vec::new());
            self.root_tags(spec, id, &mut tags, &mut seen);
            self.sorts[id.index()].class = self.intern(spec, self.tag_set(tags)).0;
            self.sorts[id.index()].refined =
                seen.iter().any(|&sort| matches!(spec[sort].kind, SortKind::Subset { .. }));
        }
        let mut next = 0;
        while next < self.classes.len() {
            for earlier in 0..next {
                let (left, right) = (&self.classes[next].tags, &self.classes[earlier].tags);
                if !left.is_disjoint(right) {
                    self.intern(spec, left & right);
                }
            }
            next += 1;
        }
        for id in (0..spec.sorts.len()).map(SortId::new) {
            self.sorts[id.index()].list_class = self.classes.len() as u16;
            let tags = self.tag_set([Tag::LIST]);
            self.classes.push(ClassInfo { tags, element: Some(id), ..ClassInfo::default() });
        }
    }

    fn root_tags(&self, spec: &Spec, id: SortId, tags: &mut Vec<Tag>, seen: &mut Vec<SortId>) {
        if seen.contains(&id) {
            return;
        }
        seen.push(id);
        match &spec[id].kind {
            SortKind::Name { .. } | SortKind::Map { .. } => tags.push(self.sort_tag(id)),
            SortKind::Nat => tags.push(Tag::NATURAL),
            SortKind::Int => tags.extend([Tag::NATURAL, Tag::INTEGER]),
            SortKind::Syntax { productions, includes } => {
                tags.extend(productions.iter().map(|&id| self.production_tag(id)));
                includes.iter().for_each(|&id| self.root_tags(spec, id, tags, seen));
            }
            SortKind::Subset { parent, shapes, scope } => {
                for shape in shapes {
                    match shape {
                        Pattern::Node(id, _) => tags.push(self.production_tag(*id)),
                        Pattern::Name(id, _) | Pattern::Map(id, _) => tags.push(self.sort_tag(*id)),
                        Pattern::Numeral(value) if *value < 0.into() => tags.push(Tag::INTEGER),
                        Pattern::Numeral(_) => tags.push(Tag::NATURAL),
                        Pattern::Meta(meta) => {
                            let sort = scope[*meta].kind.sort().unwrap_or(*parent);
                            self.root_tags(spec, sort, tags, seen);
                        }
                        Pattern::Wildcard(sort) => self.root_tags(spec, *sort, tags, seen),
                        _ => self.root_tags(spec, *parent, tags, seen),
                    }
                }
            }
        }
    }

    /// Records which sorts are bound or cyclic, and which productions equations speak of.
    fn mark(&mut self, spec: &Spec) {
        for production in &spec.productions {
            for binding in &production.bindings {
                let class = self.class(production.form.slots[binding.binder].sort);
                for sort in self.info(class).name_sorts.clone() {
                    self.sorts[sort.index()].bindable = true;
                }
            }
        }
        for id in (0..spec.sorts.len()).map(SortId::new) {
            let productions = self.info(self.class(id)).productions.clone();
            if productions.iter().any(|&id| spec[id].cyclic) {
                self.sorts[id.index()].cyclic = true;
                productions
                    .iter()
                    .for_each(|id| self.productions[id.index()].in_cyclic_sort = true);
            }
        }
        for slot in spec.evaluation().iter().flat_map(|&id| &spec[id].form.slots) {
            let info = self.info(self.class(slot.sort));
            for sort in info
                .name_sorts
                .clone()
                .into_iter()
                .filter(|_| !info.productions.is_empty())
                .collect::<Vec<_>>()
            {
                self.sorts[sort.index()].is_variable = true;
            }
        }
        for side in spec.equations.iter().flat_map(|equation| [&equation.left, &equation.right]) {
            let tags = match side {
                Pattern::Node(id, _) => vec![self.production_tag(*id)],
                Pattern::Name(sort, _) => vec![self.sort_tag(*sort)],
                Pattern::Numeral(_) => vec![Tag::NATURAL, Tag::INTEGER],
                _ => Vec::new(),
            };
            self.equational.extend(tags.into_iter().map(|tag| tag.0 as usize));
            side.visit(&mut |pattern| {
                if let Pattern::Node(id, _) = pattern {
                    self.productions[id.index()].in_equation = true;
                }
            });
        }
    }

    /// The least and most sizes, each narrowed from `UNBOUNDED` to a fixed point.
    fn measure(&mut self) {
        for sort in &mut self.sorts {
            (sort.least_size, sort.most_size) = (UNBOUNDED, UNBOUNDED);
        }
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for id in (0..self.sorts.len()).map(SortId::new) {
                let sizes = self.sizes(id);
                let sort = &mut self.sorts[id.index()];
                changed |= sizes != (sort.least_size, sort.most_size);
                (sort.least_size, sort.most_size) = sizes;
            }
        }
        for id in (0..self.productions.len()).map(ProductionId::new) {
            let sizes = self.production_sizes(id);
            let production = &mut self.productions[id.index()];
            (production.least_size, production.most_size) = sizes;
        }
        let productions = &self.productions;
        for class in &mut self.classes {
            class.productions.sort_by_key(|id| productions[id.index()].least_size);
        }
    }

    fn production_sizes(&self, id: ProductionId) -> (u32, u32) {
        self.production(id).slots.iter().fold((1, 1), |(least, most), &slot| {
            let sizes = self.slot_sizes(slot);
            ((least + sizes.0).min(UNBOUNDED), (most + sizes.1).min(UNBOUNDED))
        })
    }

    fn sizes(&self, id: SortId) -> (u32, u32) {
        let class = self.class(id);
        let info = self.info(class);
        let mut options: Vec<(u32, u32)> =
            info.productions.iter().map(|&id| self.production_sizes(id)).collect();
        let numerals = self.admits(class, Tag::NATURAL) || self.admits(class, Tag::INTEGER);
        if numerals || !info.name_sorts.is_empty() || self.sort(id).cyclic {
            options.push((1, 1));
        }
        if !info.maps.is_empty() {
            options.push((0, UNBOUNDED));
        }
        let least = options.iter().map(|sizes| sizes.0).min().unwrap_or(UNBOUNDED);
        (least, options.iter().map(|sizes| sizes.1).max().unwrap_or(UNBOUNDED))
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
