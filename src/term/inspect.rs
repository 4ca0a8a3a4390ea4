//! Questions about all the parts of a term. A shared part is looked at once.

use rustc_hash::FxHashSet;

use super::{Class, Head, Store, Term, with_stack};

impl Store {
    /// The numerals in the term, symbolic or not, in order.
    pub fn numerals_in(&self, term: Term) -> Vec<Term> {
        let (mut found, mut seen, mut waiting) = (Vec::new(), FxHashSet::default(), vec![term]);
        while let Some(term) = waiting.pop() {
            match term.is_node() && seen.insert(term) {
                true if self.is_numeral(term) => found.push(term),
                true => waiting.extend(self.children(term).iter().rev()),
                false => {}
            }
        }
        found
    }

    /// Whether the grammar alone shows the term to be of the class. Equations can make one that is not.
    pub fn is_well_sorted(&self, term: Term, class: Class) -> bool {
        let signature = &self.signature;
        let is_of = |child: Term, sort, class| {
            !signature.sort(sort).refined && with_stack(|| self.is_well_sorted(child, class))
        };
        let mut children = self.children(term).iter().copied().enumerate();
        self.admits(class, term)
            && match (self.head(term), signature.info(class).element) {
                (Head::Node(id), _) => children.all(|(at, child)| {
                    let slot = signature.production(id).slots[at];
                    is_of(child, slot.sort, signature.slot_class(slot))
                }),
                (Head::List, Some(sort)) => {
                    children.all(|it| is_of(it.1, sort, signature.class(sort)))
                }
                (Head::Map(sort), _) => {
                    let (_, key, value) = signature.of_sort(sort).maps[0];
                    children.all(|(at, it)| {
                        is_of(it, [key, value][at % 2], signature.class([key, value][at % 2]))
                    })
                }
                _ => true,
            }
    }
}
