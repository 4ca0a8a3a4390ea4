//! Whether a term is of a sort.

use num_traits::Signed;
use rustc_hash::FxHashMap;

use super::logic::{Truth, all, any};
use super::term::{Head, Term};
use super::{Terms, deeper};
use crate::spec::{Entry, Item, Pattern, Scope, SortId, SortKind};

#[derive(Default)]
pub struct Memberships {
    known: FxHashMap<(Term, SortId), Truth>,
    asked: Vec<(Term, SortId)>,
    /// How often a question has come up inside itself. An answer that rests on that is not kept.
    repeats: u64,
}

impl Terms<'_> {
    /// Or only sets of names.
    pub(super) fn has_only_names(&self, sort: SortId) -> bool {
        self.is_flat(sort, true)
    }

    fn is_flat(&self, sort: SortId, may_be_set: bool) -> bool {
        match &self.spec[sort].kind {
            SortKind::Name { .. } => true,
            SortKind::Set { element } => may_be_set && self.is_flat(*element, false),
            SortKind::Syntax { productions, includes } => {
                productions.is_empty() && includes.iter().all(|&it| self.is_flat(it, may_be_set))
            }
            _ => false,
        }
    }

    /// Whether some term of the sort may have this head.
    pub(super) fn may_start(&self, head: &Head, sort: SortId) -> bool {
        match (&self.spec[sort].kind, head) {
            (_, Head::Any | Head::AnyOf | Head::AnyMapWith) => true,
            (_, Head::Arbitrary(_, sorts)) if sorts.contains(&sort) => true,
            (SortKind::Name { .. }, Head::Name(own, _)) => *own == sort,
            (SortKind::Map { .. }, Head::Map(own)) => *own == sort,
            (SortKind::Set { .. }, Head::Set) => true,
            (SortKind::Nat, Head::Numeral(value)) => !value.is_negative(),
            (SortKind::Int, Head::Numeral(_)) => true,
            (SortKind::Syntax { productions, includes }, _) => {
                matches!(head, Head::Node(id) if productions.contains(id))
                    || includes.iter().any(|&it| self.may_start(head, it))
            }
            (SortKind::Subset { parent, .. }, _) => self.may_start(head, *parent),
            _ => false,
        }
    }

    pub(super) fn is_of(&mut self, term: Term, sort: SortId) -> Truth {
        if let Some(&known) = self.memberships.known.get(&(term, sort)) {
            return known;
        }
        let unfolded = self.unfold(term);
        // An infinite tree may go round; an equation such as `T = T + T` proves nothing by that.
        if self.memberships.asked.contains(&(term, sort)) {
            self.memberships.repeats += 1;
            return Ok(unfolded != term);
        }
        let repeats = self.memberships.repeats;
        self.memberships.asked.push((term, sort));
        let is_of = deeper(|| self.in_some_form(unfolded, |terms, it| terms.is_form_of(it, sort)));
        self.memberships.asked.pop();
        if repeats == self.memberships.repeats && !self.equations.busy {
            self.memberships.known.insert((term, sort), is_of);
        }
        is_of
    }

    fn is_form_of(&mut self, term: Term, sort: SortId) -> Truth {
        let head = &self.node(term).head;
        match (&self.spec[sort].kind, head) {
            (_, Head::Arbitrary(_, sorts)) if sorts.contains(&sort) => Ok(true),
            (_, Head::AnyOf) => any(&self.node(term).children, |&it| self.is_of(it, sort)),
            (SortKind::Syntax { productions, .. }, Head::Node(id)) if productions.contains(id) => {
                Ok(true)
            }
            (_, Head::Any) => Ok(true),
            (SortKind::Syntax { includes, .. }, _) => {
                any(includes, |&it| self.is_form_of(term, it))
            }
            (SortKind::Subset { shapes, scope, .. }, _) => {
                any(shapes, |shape| self.fits(term, shape, scope))
            }
            (SortKind::Set { element }, Head::Set) => {
                all(&self.node(term).children, |&it| self.is_of(it, *element))
            }
            _ => Ok(self.may_start(head, sort)),
        }
    }

    /// Each metavariable of a shape stands for any term of its sort.
    fn fits(&mut self, term: Term, shape: &Pattern, scope: &Scope) -> Truth {
        let literal = match shape {
            Pattern::Meta(id) | Pattern::Element(id, _) => {
                return scope[*id].kind.sort().map_or(Ok(true), |sort| self.is_of(term, sort));
            }
            Pattern::Wildcard(sort) => return self.is_of(term, *sort),
            Pattern::AnyList(_) => return Ok(true),
            Pattern::Name(sort, spelling) => self.leaf(Head::Name(*sort, spelling.clone())),
            Pattern::Set(_) => self.leaf(Head::Set),
            Pattern::Numeral(value) => self.leaf(Head::Numeral(value.clone())),
            _ => {
                let term = self.unfold(term);
                return deeper(|| {
                    self.in_some_form(term, |it, form| it.has_shape(form, shape, scope))
                });
            }
        };
        self.equal(term, literal)
    }

    fn has_shape(&mut self, term: Term, shape: &Pattern, scope: &Scope) -> Truth {
        let node = self.node(term);
        match (shape, &node.head) {
            (_, Head::Any) => Ok(true),
            (Pattern::Node(id, parts), Head::Node(own)) if id == own => {
                all(node.children.iter().zip(parts), |(&it, part)| self.fits(it, part, scope))
            }
            (Pattern::List(items), Head::List) => self.list_fits(&node.children, items, scope),
            (Pattern::Map(_, items), Head::Map(_)) => {
                self.map_fits(&self.entries(term), items.iter().collect(), scope)
            }
            _ => Ok(false),
        }
    }

    fn list_fits(&mut self, elements: &[Term], items: &[Item<Pattern>], scope: &Scope) -> Truth {
        let Some((item, rest)) = items.split_first() else { return Ok(elements.is_empty()) };
        let lengths = if let Item::One(_) = item { 1..=1 } else { 0..=elements.len() };
        any(lengths.filter_map(|length| elements.split_at_checked(length)), |(own, others)| {
            Ok(deeper(|| self.list_fits(others, rest, scope))?
                && all(own, |&it| self.fits(it, item.element(), scope))?)
        })
    }

    /// Each single item takes one entry, and the ranges take the others.
    fn map_fits(
        &mut self,
        entries: &[(Term, Term)],
        mut items: Vec<&Item<Entry>>,
        scope: &Scope,
    ) -> Truth {
        let fits = |terms: &mut Self, (key, value): (Term, Term), item: &Item<Entry>| {
            let shape = item.element();
            Ok(terms.fits(key, &shape.key, scope)? && terms.fits(value, &shape.value, scope)?)
        };
        let Some(single) = items.iter().position(|item| matches!(item, Item::One(_))) else {
            return all(entries, |&entry| any(&items, |item| fits(self, entry, item)));
        };
        let single = items.remove(single);
        any(0..entries.len(), |at| {
            let others = [&entries[..at], &entries[at + 1..]].concat();
            Ok(fits(self, entries[at], single)? && self.map_fits(&others, items.clone(), scope)?)
        })
    }
}
