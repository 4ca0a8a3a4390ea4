//! Free names, and substitution that avoids capture.

use smallvec::SmallVec;

use super::store::OTHER_NAMES;
use super::{Head, Name, Origin, Store, Tag, Term, Terms, with_stack};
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

    /// What a binder slot holds: one name or a list of them.
    pub fn binders(&self, slot: Term) -> Terms {
        match self.head_of(slot) {
            Some(Head::List) => self.copy_children(slot),
            _ => Terms::from_slice(&[slot]),
        }
    }

    pub fn bindings(&self, term: Term) -> &[Binding] {
        match self.head(term) {
            Head::Node(id) => &self.signature.production(id).bindings,
            _ => &[],
        }
    }

    pub fn is_binder_slot(&self, term: Term, at: usize) -> bool {
        self.bindings(term).iter().any(|binding| binding.binder == at)
    }

    /// The names that `term` binds in its child `at`.
    pub fn bound_in(&self, term: Term, at: usize) -> Terms {
        let scoped = self.bindings(term).iter().filter(|binding| binding.scope == at);
        scoped.flat_map(|binding| self.binders(self.child(term, binding.binder))).collect()
    }

    pub(super) fn names_under_binders(&self, bindings: &[Binding], children: &[Term]) -> u64 {
        let mut free = 0;
        for (at, &child) in children.iter().enumerate() {
            let mut names = self.name_bits(child);
            for binding in bindings {
                if binding.binder == at {
                    names = 0;
                } else if binding.scope == at {
                    names &= !self.name_bits(children[binding.binder]) | OTHER_NAMES;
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

    /// Replaces free names, all at once. A name that labels a node gives way only to a name.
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
            return by.iter().find(|&&(old, new)| old == term && fits(new)).map_or(term, |by| by.1);
        }
        if !self.bindings(term).is_empty() {
            return with_stack(|| self.substitute_under_binders(term, by, names));
        }
        let mut children = self.copy_children(term);
        for (at, child) in children.iter_mut().enumerate() {
            let label = match head {
                Head::Node(_) => self.holds_only_names(term, at),
                Head::Map(_) => at % 2 == 0,
                _ => label,
            };
            *child = with_stack(|| self.substitute_in(*child, by, names, label));
        }
        self.remake(head, &children)
    }

    fn holds_only_names(&self, term: Term, at: usize) -> bool {
        let Head::Node(id) = self.head(term) else { return false };
        let class = self.signature.class(self.signature.production(id).slots[at].sort);
        let info = self.signature.info(class);
        let numerals = self.signature.admits(class, Tag::NATURAL);
        info.productions.is_empty() && info.maps.is_empty() && !numerals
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

    /// The same term, with each binder of its root that `clashes` renamed to one that does not.
    pub fn rename_binders(&mut self, term: Term, clashes: impl Fn(&Store, Term) -> bool) -> Term {
        let mut result = term;
        for index in 0..self.bindings(term).len() {
            let slot = self.bindings(term)[index].binder;
            let mut binders = self.binders(self.child(result, slot));
            if !binders.iter().any(|&binder| clashes(self, binder)) {
                continue;
            }
            for at in 0..binders.len() {
                let Some(old) = self.as_name(binders[at]) else { continue };
                if clashes(self, binders[at]) {
                    binders[at] = self.unused_name(old.sort(), Origin::Fresh, |store, name| {
                        let mut children = store.children(result).iter();
                        clashes(store, name)
                            || binders.contains(&name)
                            || children.any(|&child| store.occurs_free(name, child))
                    });
                }
            }
            result = self.rebind(result, &[(slot, binders)]);
        }
        result
    }

    /// The same term with other names in some binder slots of its root; none may be free in it.
    pub fn rebind(&mut self, term: Term, slots: &[(usize, Terms)]) -> Term {
        let mut children = self.copy_children(term);
        for (at, child) in children.iter_mut().enumerate() {
            let mut renaming = Replacements::new();
            for (slot, new) in slots {
                if self.bindings(term).contains(&Binding { binder: *slot, scope: at }) {
                    let old = self.binders(self.child(term, *slot));
                    // Of two equal binders the later one wins.
                    old.into_iter().zip(new).for_each(|(old, &new)| renaming.insert(0, (old, new)));
                }
            }
            *child = match slots.iter().find(|(slot, _)| *slot == at) {
                Some((_, new)) if self.head(*child) == Head::List => self.make(Head::List, new),
                Some((_, new)) => new[0],
                None => self.substitute(*child, &renaming),
            };
        }
        self.make(self.head(term), &children)
    }
}
