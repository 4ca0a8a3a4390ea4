//! Free names, and substitution that avoids capture.

use itertools::Itertools;
use smallvec::SmallVec;

use super::store::OTHER_NAMES;
use super::{Flags, Head, Name, Origin, SHALLOW, Store, Tag, Term, Terms, with_stack};
use crate::spec::{Binding, SortId};

/// Names with what replaces each.
type Replacements = SmallVec<[(Term, Term); 4]>;

impl Store {
    pub fn as_name(&self, term: Term) -> Option<Name> {
        match self.head_of(term)? {
            Head::Name(name) => Some(name),
            _ => None,
        }
    }

    /// The names that a slot of `term` binds.
    pub fn binders(&self, term: Term, slot: usize) -> Terms {
        self.binders_in(self.scopes(term), slot, self.child(term, slot))
    }

    /// The same, if the slot held `content`: one name, a list of them, or those of a pattern in order.
    pub fn binders_in(&self, bindings: &[Binding], slot: usize, content: Term) -> Terms {
        let sorts = bindings.iter().filter(|it| it.binder == slot).filter_map(|it| it.names);
        match self.head_of(content) {
            _ if sorts.clone().next().is_some() => {
                self.free_names_of(content, |own| sorts.clone().contains(&own))
            }
            Some(Head::List) => self.copy_children(content),
            _ => Terms::from_slice(&[content]),
        }
    }

    pub fn free_names_of(&self, term: Term, has_sort: impl Fn(SortId) -> bool) -> Terms {
        let mut names = Vec::new();
        self.free_names(term, &mut names);
        names
            .into_iter()
            .filter(|&it| self.as_name(it).is_some_and(|it| has_sort(it.sort())))
            .collect()
    }

    pub fn scopes(&self, term: Term) -> &[Binding] {
        match self.head(term) {
            Head::Node(id) => &self.signature.production(id).bindings,
            _ => &[],
        }
    }

    /// Whether the slot holds binders and nothing else. A pattern does not: it is a scope of its own names.
    pub fn is_binder_slot(&self, term: Term, at: usize) -> bool {
        self.scopes(term).iter().any(|binding| binding.binder == at && binding.names.is_none())
    }

    pub fn is_pattern_slot(&self, term: Term, at: usize) -> bool {
        self.scopes(term).iter().any(|binding| binding.binder == at && binding.names.is_some())
    }

    /// The names that `term` binds in its child `at`.
    pub fn bound_in(&self, term: Term, at: usize) -> Terms {
        let scoped = self.scopes(term).iter().filter(|binding| binding.covers(at));
        scoped
            .flat_map(|binding| self.bound_by(binding, self.child(term, binding.binder)))
            .collect()
    }

    fn bound_by(&self, binding: &Binding, content: Term) -> Terms {
        self.binders_in(std::slice::from_ref(binding), binding.binder, content)
    }

    pub(super) fn names_under_binders(&self, bindings: &[Binding], children: &[Term]) -> u64 {
        let mut free = 0;
        for (at, &child) in children.iter().enumerate() {
            let mut names = self.name_bits(child);
            for binding in bindings {
                let binder = children[binding.binder];
                match binding.names {
                    None if binding.binder == at => names = 0,
                    None if binding.scope == at => names &= !self.name_bits(binder) | OTHER_NAMES,
                    Some(_) if binding.covers(at) => {
                        let bound = self.bound_by(binding, binder);
                        names &= !bound.iter().fold(0, |bits, &it| bits | self.name_bits(it))
                            | OTHER_NAMES;
                    }
                    _ => {}
                }
            }
            free |= names;
        }
        free
    }

    pub fn occurs_free(&self, name: Term, term: Term) -> bool {
        let common = self.name_bits(name) & self.name_bits(term);
        if common != OTHER_NAMES {
            return common != 0;
        }
        let mut free = Vec::new();
        self.free_names(term, &mut free);
        free.contains(&name)
    }

    /// Adds the free names of `term` that `found` lacks, in order.
    pub fn free_names(&self, term: Term, found: &mut Vec<Term>) {
        self.free_names_outside(term, &mut Vec::new(), found);
    }

    fn free_names_outside(&self, term: Term, bound: &mut Vec<Term>, found: &mut Vec<Term>) {
        if self.name_bits(term) == 0 {
            return;
        }
        // A large term may be a small graph, whose shared parts have nothing new the second time.
        let bits = |names: &[Term]| names.iter().fold(0, |bits, &it| bits | self.name_bits(it));
        if self.weight(term) > SHALLOW
            && self.name_bits(term) & (OTHER_NAMES | !(bits(bound) | bits(found))) == 0
        {
            return;
        }
        if self.as_name(term).is_some() && !bound.contains(&term) && !found.contains(&term) {
            found.push(term);
        }
        for at in (0..self.arity(term)).filter(|&at| !self.is_binder_slot(term, at)) {
            let outer = bound.len();
            bound.extend(self.bound_in(term, at));
            with_stack(|| self.free_names_outside(self.child(term, at), bound, found));
            bound.truncate(outer);
        }
    }

    /// The first name of that sort and origin that is not `taken`.
    pub fn unused_name(
        &mut self,
        sort: SortId,
        origin: Origin,
        mut taken: impl FnMut(&Store, Term) -> bool,
    ) -> Term {
        let mut number = 0;
        loop {
            let name = self.name(Name::new(sort, origin, number));
            if !taken(self, name) {
                return name;
            }
            number += 1;
        }
    }

    /// Replaces free names, all at once; of two equal ones the later wins. A name that labels a node gives way only to a name.
    pub fn substitute(&mut self, term: Term, replacements: &[(Term, Term)]) -> Term {
        let names = replacements.iter().fold(0, |bits, &(name, _)| bits | self.name_bits(name));
        self.substitute_in(term, replacements, names, false)
    }

    fn substitute_in(&mut self, term: Term, by: &[(Term, Term)], names: u64, label: bool) -> Term {
        if self.name_bits(term) & names == 0 {
            return term;
        }
        let head = self.head(term);
        if let Head::Name(_) = head {
            let fits = |new: Term| !label || !new.is_node() || self.tag(new) == self.tag(term);
            return by
                .iter()
                .rfind(|&&(old, new)| old == term && fits(new))
                .map_or(term, |by| by.1);
        }
        if !self.scopes(term).is_empty() {
            return with_stack(|| self.substitute_under_binders(term, by, names));
        }
        let mut children = self.copy_children(term);
        for (at, child) in children.iter_mut().enumerate() {
            let label = match head {
                Head::Node(_) => self.holds_only_names(term, at),
                Head::Map(sort) => {
                    let values = self.signature.of_sort(sort).maps[0].2;
                    at % 2 == 0 || self.is_set(*child) && self.has_only_names(values)
                }
                _ => label,
            };
            *child = with_stack(|| self.substitute_in(*child, by, names, label));
        }
        self.remake(head, &children)
    }

    fn holds_only_names(&self, term: Term, at: usize) -> bool {
        let Head::Node(id) = self.head(term) else { return false };
        self.has_only_names(self.signature.production(id).slots[at].sort)
    }

    /// Or only sets of names.
    fn has_only_names(&self, sort: SortId) -> bool {
        let is_flat = |sort: SortId| {
            let (class, info) = (self.signature.class(sort), self.signature.of_sort(sort));
            info.productions.is_empty()
                && info.maps.is_empty()
                && !self.signature.admits(class, Tag::NATURAL)
        };
        is_flat(sort) && self.signature.of_sort(sort).sets.iter().all(|&it| is_flat(it))
    }

    fn substitute_under_binders(&mut self, term: Term, by: &[(Term, Term)], names: u64) -> Term {
        let term = self.rename_binders(term, |store, binder| {
            by.iter().any(|&(_, new)| store.occurs_free(binder, new))
        });
        let mut children = self.copy_children(term);
        for (at, child) in children.iter_mut().enumerate() {
            if !self.is_binder_slot(term, at) {
                let bound = self.bound_in(term, at);
                let visible: Replacements =
                    by.iter().copied().filter(|(old, _)| !bound.contains(old)).collect();
                let label = self.holds_only_names(term, at);
                *child = self.substitute_in(*child, &visible, names, label);
            }
        }
        self.make(self.head(term), &children)
    }

    /// For each binder slot of the root, its names.
    pub fn binders_by_slot(&self, term: Term) -> Vec<(usize, Terms)> {
        let slots = self.scopes(term).iter().map(|binding| binding.binder).dedup();
        slots.map(|slot| (slot, self.binders(term, slot))).collect()
    }

    /// The same term, with each binder of its root that `clashes` renamed to one that does not.
    pub fn rename_binders(&mut self, term: Term, clashes: impl Fn(&Store, Term) -> bool) -> Term {
        let is_safe = |binding: &Binding| {
            !self.binders(term, binding.binder).iter().any(|&it| clashes(self, it))
        };
        match self.scopes(term).iter().all(is_safe) {
            true => term,
            false => self.rename_where(term, &clashes, false),
        }
    }

    /// The same, and no two binders of its root are equal.
    pub fn rename_apart(&mut self, term: Term, clashes: impl Fn(&Store, Term) -> bool) -> Term {
        self.rename_where(term, &clashes, true)
    }

    fn rename_where(
        &mut self,
        term: Term,
        clashes: &dyn Fn(&Store, Term) -> bool,
        repeats_clash: bool,
    ) -> Term {
        let mut slots = self.binders_by_slot(term);
        let mut names: Terms = slots.iter().flat_map(|slot| slot.1.clone()).collect();
        for (at, binder) in slots.iter_mut().flat_map(|slot| &mut slot.1).enumerate() {
            let Some(old) = self.as_name(*binder) else { continue };
            if clashes(self, *binder) || repeats_clash && names[at + 1..].contains(binder) {
                *binder = self.unused_name(old.sort(), Origin::Fresh, |store, name| {
                    clashes(store, name) || names.contains(&name) || store.occurs_free(name, term)
                });
                names.push(*binder);
            }
        }
        self.rebind(term, &slots)
    }

    /// The same term, in which no binder has the name of one around it.
    pub fn without_shadowing(&mut self, term: Term) -> Term {
        self.unshadow(term, &mut Vec::new())
    }

    fn unshadow(&mut self, mut term: Term, bound: &mut Vec<Term>) -> Term {
        if !self.has(term, Flags::BINDER) {
            return term;
        }
        term = self.rename_binders(term, |_, name| bound.contains(&name));
        let outer = bound.len();
        bound.extend(self.binders_by_slot(term).into_iter().flat_map(|slot| slot.1));
        term = self.map_children(term, |store, child| store.unshadow(child, bound));
        bound.truncate(outer);
        term
    }

    /// Whether `rebind` with these names gives an equal term: they capture nothing, and hide no
    /// binder that is used.
    pub fn can_rebind(&self, term: Term, slots: &[(usize, Terms)]) -> bool {
        let scopes =
            (0..self.arity(term)).filter(|&at| self.scopes(term).iter().any(|it| it.covers(at)));
        { scopes }.all(|at| {
            let (body, pairs) = (self.child(term, at), self.renamed_in(term, at, slots));
            pairs.iter().enumerate().all(|(at, &(old, new))| {
                let later = &pairs[at + 1..];
                let is_used = self.occurs_free(old, body) && later.iter().all(|it| it.0 != old);
                let captures = self.occurs_free(new, body) && pairs.iter().all(|it| it.0 != new);
                let is_hidden = is_used && later.iter().any(|it| it.1 == new);
                self.tag(old) == self.tag(new) && !captures && !is_hidden
            })
        })
    }

    /// Each name that `term` binds in its child `at`, with the one that `slots` has in its place.
    fn renamed_in(&self, term: Term, at: usize, slots: &[(usize, Terms)]) -> Replacements {
        let binds = |slot: usize, name: Term| {
            let is_its = |sort| self.as_name(name).is_some_and(|it| it.sort() == sort);
            self.scopes(term)
                .iter()
                .any(|it| it.binder == slot && it.covers(at) && it.names.is_none_or(is_its))
        };
        let pairs = slots.iter().flat_map(|(slot, new)| {
            let pairs = self.binders(term, *slot).into_iter().zip(new.iter().copied());
            pairs.filter(|pair| binds(*slot, pair.0))
        });
        pairs.collect()
    }

    /// The term with these names in all the binder slots of its root.
    pub fn rebind(&mut self, term: Term, slots: &[(usize, Terms)]) -> Term {
        let mut children = self.copy_children(term);
        for (at, child) in children.iter_mut().enumerate() {
            let mut renaming = self.renamed_in(term, at, slots);
            if renaming.iter().all(|(old, new)| old == new) {
                renaming.clear();
            }
            *child =
                match slots.iter().find(|(slot, _)| *slot == at && self.is_binder_slot(term, at)) {
                    Some((_, new)) if self.head(*child) == Head::List => self.make(Head::List, new),
                    Some((_, new)) => new[0],
                    None => self.substitute(*child, &renaming),
                };
        }
        self.make(self.head(term), &children)
    }
}
