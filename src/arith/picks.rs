//! Questions about *some* value of the numerals that rules pick, where a case speaks of all.

use super::cases::Decision;
use crate::arith::connected_symbols;
use crate::budget::{Budget, Cuts};
use crate::term::{Class, Flags, Head, Store, Term, Terms, with_stack};

/// Turns picked numerals into the parameters of one formula.
#[derive(Default)]
struct Abstraction {
    /// The identity of each pick, with the position of the numeral in it.
    numerals: Vec<(Term, u32)>,
    /// What the picks must meet.
    conditions: Vec<Term>,
}

/// That some picks lead to a case with these assumptions. The `outer` symbols are not picked again.
pub fn some_pick_gives(
    store: &mut Store,
    budget: &mut Budget,
    assumptions: &[Decision],
    outer: &[Term],
) -> Term {
    let (mut abstraction, mut parts) = (Abstraction::default(), Terms::new());
    for assumption in assumptions {
        let formula = assumption.stated(store);
        match abstraction.of(store, formula, outer) {
            Some(part) => parts.push(part),
            None => budget.cut(Cuts::ARITHMETIC),
        }
    }
    parts.extend(abstraction.conditions);
    let formula = store.conjunction(&parts);
    if store.has(formula, Flags::PARAMETER) {
        store.make(Head::Exists, &[formula])
    } else {
        formula
    }
}

impl Abstraction {
    /// `None` if a pick stands under a quantifier, whose parameters are its own.
    fn of(&mut self, store: &mut Store, term: Term, outer: &[Term]) -> Option<Term> {
        if !store.has(term, Flags::SYMBOL) {
            return Some(term);
        }
        match store.head(term) {
            Head::Chosen { index, natural } if !outer.contains(&store.child(term, 0)) => {
                let (identity, condition) = (store.child(term, 0), store.child(term, 1));
                let is_new = self.numerals.iter().all(|known| known.0 != identity);
                let own = self.parameter(
                    identity,
                    index,
                    if natural { Class::NATURAL } else { Class::INTEGER },
                );
                if is_new {
                    let condition =
                        store.rewrite_leaves(condition, Flags::PARAMETER, &mut |_, it| {
                            self.parameter(identity, it.position(), it.class())
                        });
                    let condition = self.of(store, condition, outer)?;
                    self.conditions.push(condition);
                }
                Some(own)
            }
            Head::Chosen { .. } | Head::Symbol { .. } => Some(term),
            Head::Exists => {
                connected_symbols(store, term).iter().all(|it| outer.contains(it)).then_some(term)
            }
            head => {
                let children = store.copy_children(term).into_iter();
                let children: Option<Terms> =
                    children.map(|it| with_stack(|| self.of(store, it, outer))).collect();
                Some(store.combine(head, &children?))
            }
        }
    }

    fn parameter(&mut self, identity: Term, index: u32, class: Class) -> Term {
        let at = self.numerals.iter().position(|&known| known == (identity, index)).unwrap_or_else(
            || {
                self.numerals.push((identity, index));
                self.numerals.len() - 1
            },
        );
        Term::parameter(at as u32, class)
    }
}
