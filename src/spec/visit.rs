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

    fn contains_pattern(&self, is_sought: impl Fn(&Pattern) -> bool) -> bool {
        let mut found = false;
        self.visit(&mut |inner| found |= is_sought(inner));
        found
    }

    /// Whether a substitution, look-up, call or operator stands anywhere inside.
    fn is_computed(&self) -> bool {
        use Pattern::*;
        self.contains_pattern(|inner| {
            matches!(inner, Substitute(..) | Update(..) | Lookup(..))
                || matches!(inner, Domain(_) | FreeNames(..) | Combine(..) | Call(..))
        })
    }

    fn has_call(&self) -> bool {
        self.contains_pattern(|inner| matches!(inner, Pattern::Call(..)))
    }

    fn has_wildcard(&self) -> bool {
        self.contains_pattern(|inner| matches!(inner, Pattern::Wildcard(_) | Pattern::AnyList(_)))
    }
}

/// Something with patterns directly inside it.
pub(super) trait Holder {
    fn each_part<'a>(&'a self, see: &mut dyn FnMut(&'a Pattern));
}

impl Holder for Pattern {
    fn each_part<'a>(&'a self, see: &mut dyn FnMut(&'a Pattern)) {
        match self {
            Pattern::Element(_, subscript) => subscript.each_part(see),
            Pattern::Node(_, children) | Pattern::Call(_, children) => {
                children.iter().for_each(see)
            }
            Pattern::List(items) | Pattern::Set(items) => {
                for item in items {
                    see(item.element());
                    ends(item, see);
                }
            }
            Pattern::Map(_, items) => entries(items, see),
            Pattern::Substitute(base, items) | Pattern::Update(base, items) => {
                see(base);
                entries(items, see);
            }
            Pattern::Lookup(left, right) | Pattern::Combine(_, left, right) => {
                see(left);
                see(right);
            }
            Pattern::Rec(body) | Pattern::Domain(body) | Pattern::FreeNames(_, body) => see(body),
            Pattern::Meta(_)
            | Pattern::Wildcard(_)
            | Pattern::AnyList(_)
            | Pattern::Name(..)
            | Pattern::Numeral(_)
            | Pattern::Back(_) => {}
        }
    }
}

fn ends<'a, T>(item: &'a Item<T>, see: &mut dyn FnMut(&'a Pattern)) {
    if let Item::Range { from, to, .. } = item {
        from.each_part(see);
        to.each_part(see);
    }
}

fn entries<'a>(items: &'a [Item<Entry>], see: &mut dyn FnMut(&'a Pattern)) {
    for item in items {
        see(&item.element().key);
        see(&item.element().value);
        ends(item, see);
    }
}

impl Holder for Arith {
    fn each_part<'a>(&'a self, see: &mut dyn FnMut(&'a Pattern)) {
        match self {
            Arith::Constant(_) => {}
            Arith::Term(term) => see(term),
            Arith::Binary(_, left, right) | Arith::Pair(left, right) => {
                left.each_part(see);
                right.each_part(see);
            }
        }
    }
}

impl Holder for Formula {
    fn each_part<'a>(&'a self, see: &mut dyn FnMut(&'a Pattern)) {
        match self {
            Formula::Compare(_, left, right) => {
                left.each_part(see);
                right.each_part(see);
            }
            Formula::And(left, right) | Formula::Or(left, right) => {
                left.each_part(see);
                right.each_part(see);
            }
            Formula::Not(inner) => inner.each_part(see),
        }
    }
}

/// Without the patterns of the premises inside it.
impl Holder for Premise {
    fn each_part<'a>(&'a self, see: &mut dyn FnMut(&'a Pattern)) {
        match self {
            Premise::Judgment(_, arguments) => arguments.iter().for_each(see),
            Premise::Equal(left, right)
            | Premise::NotEqual(left, right)
            | Premise::SameDomain(left, right)
            | Premise::Subset(left, right)
            | Premise::Included(left, right)
            | Premise::InDomain { key: left, map: right }
            | Premise::NotInDomain { key: left, map: right }
            | Premise::Member { element: left, among: right }
            | Premise::NotMember { element: left, among: right } => {
                see(left);
                see(right);
            }
            Premise::Distinct(term)
            | Premise::Is(term, _)
            | Premise::IsNot(term, _)
            | Premise::Fresh(term)
            | Premise::ForDomain { map: term, .. }
            | Premise::ForEach { among: term, .. }
            | Premise::Exists { among: term, .. } => see(term),
            Premise::InRange { from, to, .. } | Premise::ForRange { from, to, .. } => {
                from.each_part(see);
                to.each_part(see);
            }
            Premise::Where(formula) => formula.each_part(see),
            Premise::Not(_) | Premise::And(..) | Premise::Or(..) => {}
        }
    }
}

impl Visit for Pattern {
    fn visit(&self, see: &mut dyn FnMut(&Pattern)) {
        see(self);
        self.each_part(&mut |part| part.visit(see));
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
        self.each_part(&mut |part| part.visit(see));
    }
}

impl Visit for Formula {
    fn visit(&self, see: &mut dyn FnMut(&Pattern)) {
        self.each_part(&mut |part| part.visit(see));
    }
}

impl Visit for Premise {
    fn visit(&self, see: &mut dyn FnMut(&Pattern)) {
        if let Premise::InRange { index, .. } = self {
            see(&Pattern::Meta(*index));
        }
        self.each_part(&mut |part| part.visit(see));
        self.parts().into_iter().for_each(|part| part.visit(see));
    }
}
