//! Finite sets. A set has no sort of its own, but is of each that has its elements.

use super::{Class, Head, Store, Tag, Term, Terms, with_stack};

impl Store {
    /// Of ground terms, in any order and with repeats.
    pub fn set(&mut self, elements: &[Term]) -> Term {
        let mut elements = Terms::from_slice(elements);
        elements.sort_by(|&left, &right| self.compare(left, right));
        elements.dedup();
        self.make(Head::Set, &elements)
    }

    pub fn is_set(&self, term: Term) -> bool {
        self.head_of(term) == Some(Head::Set)
    }

    #[inline(never)]
    pub(super) fn admits_elements(&self, class: Class, set: Term) -> bool {
        let (signature, elements) = (&self.signature, self.children(set));
        // A symbolic integer may be natural; that is for whoever computes with it to ask.
        let fits = |class, it: Term| {
            with_stack(|| self.admits(class, it))
                || self.is_numeral(it)
                    && self.value(it).is_none()
                    && signature.admits(class, Tag::NATURAL)
        };
        class == Class::ANY
            || elements.is_empty()
            || signature
                .info(class)
                .sets
                .iter()
                .any(|&sort| elements.iter().all(|&it| fits(signature.class(sort), it)))
    }

    /// Whether some set in the term has more than one element.
    pub fn has_large_set(&self, term: Term) -> bool {
        self.is_set(term) && self.arity(term) > 1
            || term.is_node()
                && self.children(term).iter().any(|&it| with_stack(|| self.has_large_set(it)))
    }

    /// Whether the name stands in some set in the term.
    pub fn is_in_a_set(&self, name: Term, term: Term) -> bool {
        self.occurs_free(name, term)
            && (self.is_set(term)
                || self.children(term).iter().any(|&it| with_stack(|| self.is_in_a_set(name, it))))
    }
}
