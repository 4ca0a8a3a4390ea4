//! The parts of a subgoal whose sizes the index bound limits.

use smallvec::SmallVec;

use crate::term::{Flags, Head, Store, Term, Terms, with_stack};

pub type Sizes = SmallVec<[u32; 4]>;

/// A whole type, or other term, of a subgoal that has unknown parts.
pub struct Region {
    pub size: u32,
    /// Each occurrence of one of the subgoal's parameters.
    pub parameters: SmallVec<[u32; 4]>,
}

impl Region {
    pub fn size_with(&self, sizes: &[u32]) -> u32 {
        let values = self.parameters.iter().map(|&at| sizes[at as usize]);
        values.fold(self.size, u32::saturating_add).saturating_sub(self.parameters.len() as u32)
    }
}

/// The largest subterms that are of the sort of a parameter inside them.
pub fn find_regions(store: &mut Store, term: Term, found: &mut Vec<Region>) {
    if !store.has(term, Flags::PARAMETER) {
        return;
    }
    let mut parameters = Terms::new();
    store.rewrite_leaves(term, Flags::PARAMETER, &mut |_, parameter| {
        parameters.push(parameter);
        parameter
    });
    let is_own_sort = |parameter: &Term| match store.head_of(term) {
        Some(Head::Node(_) | Head::Rec) => store.admits(parameter.class(), term),
        head => head.is_none(),
    };
    if parameters.iter().any(is_own_sort) {
        let parameters = parameters.iter().map(|parameter| parameter.position()).collect();
        return found.push(Region { size: store.size(term), parameters });
    }
    for child in store.copy_children(term) {
        with_stack(|| find_regions(store, child, found));
    }
}
