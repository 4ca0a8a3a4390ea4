//! Walks over the patterns inside patterns and premises.

use super::{Arith, Entry, Formula, Item, MetaId, Pattern, Premise};

/// Something that contains patterns.
pub trait Visit {
    /// Calls `see` on every pattern inside, outermost first, left to right. The index of
    /// `i in 1..n` is seen as a `Meta`; a counter is seen only where it is used.
    fn visit(&self, see: &mut dyn FnMut(&Pattern));

    /// Every occurrence of a metavariable, in order.
    fn metas(&self) -> Vec<MetaId> {
        let mut found = Vec::new();
        self.visit(&mut |pattern| {
            if let Pattern::Meta(id) | Pattern::Element(id, _) = pattern {
                found.push(*id);
            }
        });
        found
    }

    fn occurrences(&self, id: MetaId) -> usize {
        self.metas().into_iter().filter(|&other| other == id).count()
    }

    /// Whether a substitution, update or look-up stands anywhere inside.
    fn is_computed(&self) -> bool {
        let mut computed = false;
        self.visit(&mut |inner| {
            computed |= matches!(
                inner,
                Pattern::Substitute(..) | Pattern::Update(..) | Pattern::Lookup(..)
            );
        });
        computed
    }
}

impl Visit for Pattern {
    fn visit(&self, see: &mut dyn FnMut(&Pattern)) {
        see(self);
        match self {
            Pattern::Element(_, subscript) => subscript.visit(see),
            Pattern::Node(_, children) => children.visit(see),
            Pattern::List(items) => items.visit(see),
            Pattern::Map(_, entries) => entries.visit(see),
            Pattern::Substitute(base, entries) | Pattern::Update(base, entries) => {
                base.visit(see);
                entries.visit(see);
            }
            Pattern::Lookup(map, key) => {
                map.visit(see);
                key.visit(see);
            }
            Pattern::Rec(body) => body.visit(see),
            Pattern::Meta(_)
            | Pattern::Wildcard(_)
            | Pattern::AnyList(_)
            | Pattern::Name(..)
            | Pattern::Numeral(_)
            | Pattern::Back(_) => {}
        }
    }
}

impl<T: Visit> Visit for [T] {
    fn visit(&self, see: &mut dyn FnMut(&Pattern)) {
        self.iter().for_each(|item| item.visit(see));
    }
}

impl Visit for Entry {
    fn visit(&self, see: &mut dyn FnMut(&Pattern)) {
        self.key.visit(see);
        self.value.visit(see);
    }
}

impl<T: Visit> Visit for Item<T> {
    fn visit(&self, see: &mut dyn FnMut(&Pattern)) {
        self.element().visit(see);
        if let Item::Range { from, to, .. } = self {
            from.visit(see);
            to.visit(see);
        }
    }
}

impl Visit for Arith {
    fn visit(&self, see: &mut dyn FnMut(&Pattern)) {
        match self {
            Arith::Constant(_) => {}
            Arith::Term(term) => term.visit(see),
            Arith::Binary(_, left, right) => {
                left.visit(see);
                right.visit(see);
            }
        }
    }
}

impl Visit for Formula {
    fn visit(&self, see: &mut dyn FnMut(&Pattern)) {
        match self {
            Formula::Compare(_, left, right) => {
                left.visit(see);
                right.visit(see);
            }
            Formula::And(left, right) | Formula::Or(left, right) => {
                left.visit(see);
                right.visit(see);
            }
            Formula::Not(inner) => inner.visit(see),
        }
    }
}

impl Visit for Premise {
    fn visit(&self, see: &mut dyn FnMut(&Pattern)) {
        match self {
            Premise::Judgment(_, arguments) => arguments.visit(see),
            Premise::Equal(left, right)
            | Premise::NotEqual(left, right)
            | Premise::SameDomain(left, right)
            | Premise::Subset(left, right)
            | Premise::InDomain { key: left, map: right }
            | Premise::NotInDomain { key: left, map: right } => {
                left.visit(see);
                right.visit(see);
            }
            Premise::Distinct(term)
            | Premise::Is(term, _)
            | Premise::IsNot(term, _)
            | Premise::Fresh(term) => term.visit(see),
            Premise::InRange { index, from, to } => {
                see(&Pattern::Meta(*index));
                from.visit(see);
                to.visit(see);
            }
            Premise::ForRange { from, to, body, .. } => {
                from.visit(see);
                to.visit(see);
                body.visit(see);
            }
            Premise::ForDomain { map, body, .. } => {
                map.visit(see);
                body.visit(see);
            }
            Premise::Not(inner) => inner.visit(see),
            Premise::Where(formula) => formula.visit(see),
        }
    }
}
