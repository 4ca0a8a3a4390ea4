//! Sets, the operators on sets and maps, and membership.

use super::Lowering;
use crate::program::{Combined, FreeNames, Goal, SetLiteral};
use crate::shortcuts::map_order;
use crate::spec::{Combination, FreeNamesId, Item, Pattern, Visit};
use crate::term::{Class, Term, Terms};

impl Lowering<'_> {
    pub(super) fn set(&mut self, items: &[Item<Pattern>], goals: &mut Vec<Goal>) -> Term {
        if items.is_empty() {
            return self.store.set(&[]);
        }
        let is_new = |item: &Item<Pattern>| {
            item.element().metas().iter().all(|it| !self.mentioned[it.index()])
        };
        let lists = !self.is_output && items.iter().any(|it| it.is_range() && is_new(it));
        let order = map_order(self.analysed(), &self.premises, self.staged, items, |it| it);
        let (elements, set) =
            (self.list(items, Class::ANY, goals, Self::pattern), self.temporary(Class::ANY));
        goals.push(Goal::Set(SetLiteral { set, elements, lists, order }));
        set
    }

    pub(super) fn free_names(
        &mut self,
        id: FreeNamesId,
        term: &Pattern,
        except: &[&Pattern],
        goals: &mut Vec<Goal>,
    ) -> Term {
        let term = self.pattern(term, goals);
        let except: Terms = except.iter().map(|it| self.pattern(it, goals)).collect();
        let except =
            if except.is_empty() { self.store.set(&[]) } else { self.store.tuple(&except) };
        let result = self.temporary(Class::ANY);
        goals.push(Goal::FreeNames(FreeNames { sort: self.spec[id].sort, term, except, result }));
        result
    }

    pub(super) fn combine(
        &mut self,
        whole: &Pattern,
        combination: Combination,
        operands: [&Pattern; 2],
        goals: &mut Vec<Goal>,
    ) -> Term {
        // As one goal, `ftv(T) ∖ ftv(G)` need not know what the two have in common.
        if let Some((id, term, except)) = as_generalisation(whole) {
            return self.free_names(id, term, &except, goals);
        }
        let (operands, result) =
            (operands.map(|it| self.pattern(it, goals)), self.of_sort_of(whole));
        goals.push(Goal::Combine(Combined { combination, operands, result }));
        result
    }

    pub(super) fn membership(
        &mut self,
        element: &Pattern,
        among: &Pattern,
        negated: bool,
        goals: &mut Vec<Goal>,
    ) -> Goal {
        match among {
            // This can stay as a constraint on what is still unknown.
            Pattern::FreeNames(id, term)
                if negated
                    && self.spec.sort_of(self.scope, element) == Some(self.spec[*id].sort) =>
            {
                Goal::Apart(self.pattern(element, goals), self.pattern(term, goals))
            }
            _ => Goal::Member {
                element: self.pattern(element, goals),
                among: self.pattern(among, goals),
                negated,
            },
        }
    }
}

/// `ftv(t)` less the free names of some other terms: `t`, and those.
fn as_generalisation(pattern: &Pattern) -> Option<(FreeNamesId, &Pattern, Vec<&Pattern>)> {
    match pattern {
        Pattern::FreeNames(id, term) => Some((*id, term, Vec::new())),
        Pattern::Combine(Combination::Difference, left, right) => {
            let ((id, term, mut except), mut parts) = (as_generalisation(left)?, vec![&**right]);
            while let Some(part) = parts.pop() {
                match part {
                    Pattern::FreeNames(own, other) if *own == id => except.push(other),
                    Pattern::Combine(Combination::Union, left, right) => {
                        parts.extend([&**right, left])
                    }
                    _ => return None,
                }
            }
            Some((id, term, except))
        }
        _ => None,
    }
}
