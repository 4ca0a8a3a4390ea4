//! Working out a signature from the grammar.

use fixedbitset::FixedBitSet;
use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::{Class, ClassInfo, ProductionInfo, Signature, SlotInfo, SortInfo, Tag, UNBOUNDED};
use crate::spec::{Pattern, ProductionId, SortId, SortKind, Spec, Visit};

impl Signature {
    pub fn new(spec: &Spec, literal_names: bool) -> Signature {
        let productions = spec.productions.iter().map(|production| ProductionInfo {
            slots: production.form.slots.iter().map(|slot| SlotInfo::new(spec, slot)).collect(),
            // In the order of the slots, since the later of two equal binders wins.
            bindings: production.bindings.iter().copied().sorted_by_key(|it| it.binder).collect(),
            cyclic: production.cyclic,
            in_cyclic_sort: false,
            in_equation: false,
            is_code: false,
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
            has_sets: spec.has_set_sorts(),
            literal_names,
        };
        signature.classify(spec);
        signature.stride = signature.tag_count();
        let rows =
            signature.classes.iter().map(|class| (0..signature.stride).map(|tag| class.tags[tag]));
        signature.admitted = rows.flatten().collect();
        signature.mark(spec);
        signature.mark_labels(spec);
        signature.mark_mentions();
        signature.measure();
        signature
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
                SortKind::Set { element } => info.sets.push(element),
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
        let roots = spec.sort_ids().map(|id| {
            let mut tags = Vec::new();
            self.root_tags(spec, id, &mut tags, &mut Vec::new());
            self.tag_set(tags)
        });
        let roots = roots.collect_vec();
        let sets = spec.sort_ids().filter_map(|id| match spec[id].kind {
            SortKind::Set { element } => {
                Some((self.sort_tag(id).0 as usize, &roots[element.index()]))
            }
            _ => None,
        });
        let sets = sets.collect_vec();
        for id in spec.sort_ids() {
            // A set sort has the tags of the narrower ones too, so that two classes meet in those.
            let mut tags = roots[id.index()].clone();
            for (_, wider) in sets.iter().filter(|it| roots[id.index()].contains(it.0)) {
                tags.extend(sets.iter().filter(|it| it.1.is_subset(wider)).map(|it| it.0));
            }
            self.sorts[id.index()].class = self.intern(spec, tags).0;
            self.sorts[id.index()].refined = is_refined(spec, id, &mut Vec::new());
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
        for id in spec.sort_ids() {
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
            SortKind::Set { .. } => tags.extend([Tag::SET, self.sort_tag(id)]),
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
                let class =
                    self.class(binding.names.unwrap_or(production.form.slots[binding.binder].sort));
                for sort in self.info(class).name_sorts.clone() {
                    self.sorts[sort.index()].bindable = true;
                }
            }
        }
        for id in spec.sort_ids() {
            let productions = self.info(self.class(id)).productions.clone();
            if productions.iter().any(|&id| spec[id].cyclic) {
                self.sorts[id.index()].cyclic = true;
                productions
                    .iter()
                    .for_each(|id| self.productions[id.index()].in_cyclic_sort = true);
            }
        }
        for slot in spec.evaluation().iter().flat_map(|&id| &spec[id].form.slots) {
            for id in self.info(self.class(slot.sort)).productions.clone() {
                self.productions[id.index()].is_code = true;
            }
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

    /// Records which name sorts label the productions that configurations are made of.
    fn mark_labels(&mut self, spec: &Spec) {
        let mut reached: Vec<SortId> = spec
            .evaluation()
            .iter()
            .flat_map(|&id| &spec[id].form.slots)
            .map(|slot| slot.sort)
            .collect();
        let mut next = 0;
        while let Some(&sort) = reached.get(next) {
            next += 1;
            let info = self.info(self.class(sort));
            let mut inner: Vec<SortId> = info.maps.iter().flat_map(|map| [map.1, map.2]).collect();
            inner.extend(&info.sets);
            for id in info.productions.clone() {
                for (at, slot) in self.production(id).slots.clone().into_iter().enumerate() {
                    let binds = spec[id].bindings.iter().any(|binding| binding.binder == at);
                    let keys = self.info(self.class(slot.sort)).maps.iter().map(|map| map.1);
                    let labels = keys.chain((slot.label && !binds).then_some(slot.sort));
                    for label in labels
                        .flat_map(|it| self.info(self.class(it)).name_sorts.clone())
                        .collect::<Vec<_>>()
                    {
                        self.sorts[label.index()].labels_programs = true;
                    }
                    inner.push(slot.sort);
                }
            }
            for sort in inner {
                reached.extend((!reached.contains(&sort)).then_some(sort));
            }
        }
    }

    fn mark_mentions(&mut self) {
        let inside = |info: &ClassInfo| -> Vec<Class> {
            let slots = info.productions.iter().flat_map(|&id| &self.production(id).slots);
            let entries = info.maps.iter().flat_map(|map| [map.1, map.2]);
            let sorts = slots
                .map(|slot| slot.sort)
                .chain(entries)
                .chain(info.element)
                .chain(info.sets.iter().copied());
            sorts.map(|sort| self.class(sort)).unique().collect()
        };
        let inside: Vec<Vec<Class>> = self.classes.iter().map(inside).collect();
        for at in 0..self.classes.len() {
            let mut reached = indexmap::IndexSet::from([Class(at as u16)]);
            for next in 0.. {
                let Some(class) = reached.get_index(next) else { break };
                reached.extend(&inside[class.0 as usize]);
            }
            let sorts = reached.into_iter().flat_map(|class| &self.info(class).name_sorts);
            self.classes[at].mentions = sorts.copied().unique().collect();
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
        if info.has_collections() {
            options.push((0, UNBOUNDED));
        }
        let least = options.iter().map(|sizes| sizes.0).min().unwrap_or(UNBOUNDED);
        (least, options.iter().map(|sizes| sizes.1).max().unwrap_or(UNBOUNDED))
    }
}

/// Whether a `within` sort is among those that make up the sort, or the elements of its sets.
fn is_refined(spec: &Spec, id: SortId, seen: &mut Vec<SortId>) -> bool {
    if seen.contains(&id) {
        return false;
    }
    seen.push(id);
    match &spec[id].kind {
        SortKind::Subset { .. } => true,
        SortKind::Syntax { includes, .. } => includes.iter().any(|&it| is_refined(spec, it, seen)),
        SortKind::Set { element } => is_refined(spec, *element, seen),
        _ => false,
    }
}
