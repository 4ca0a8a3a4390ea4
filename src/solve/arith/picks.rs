//! Questions about *some* value of the numerals that rules pick, where a case speaks of all.

use super::Path;
use crate::arith::connected_symbols;
use crate::solve::{Cuts, Solver};
use crate::term::{Class, Flags, Head, Store, Term, Terms};

/// Turns picked numerals into the parameters of one formula.
#[derive(Default)]
struct Abstraction {
    /// The identity of each pick, with the position of the numeral in it.
    numerals: Vec<(Term, u32)>,
    /// What the picks must meet.
    conditions: Vec<Term>,
}

impl Solver<'_> {
    /// Whether `test` holds for some values of the numerals that rules pick during it. Those in
    /// `subject` are not picked again. A case that is cut off counts as one in which it holds.
    pub fn holds_for_some_pick(
        &mut self,
        subject: Term,
        mut test: impl FnMut(&mut Self) -> bool,
    ) -> bool {
        let outer = connected_symbols(&self.store, subject);
        let own = Path { assumed: self.path.assumed.clone(), ..Path::default() };
        let saved = std::mem::replace(&mut self.path, own);
        let is_about_outer = |store: &Store, formula: Term| {
            connected_symbols(store, formula).iter().all(|symbol| outer.contains(symbol))
        };
        self.path.assumed.retain(|it| is_about_outer(&self.store, it.formula));
        let (given, mut somewhere) = (self.path.assumed.len(), self.store.truth(false));
        for case in 1.. {
            if test(self) {
                let here = self.case_as_formula(given, &outer);
                somewhere = self.store.combine(Head::Or, &[here, somewhere]);
            }
            if self.store.truth_value(somewhere) == Some(true) || !self.next_case() {
                break;
            }
            if case >= self.most_cases() {
                self.cuts |= Cuts::FUEL;
                somewhere = self.store.truth(true);
                break;
            }
        }
        self.path = saved;
        self.decide(somewhere)
    }

    /// That some picks lead to the current case, beyond its first `given` assumptions.
    fn case_as_formula(&mut self, given: usize, outer: &[Term]) -> Term {
        let mut abstraction = Abstraction::default();
        let mut parts = Terms::new();
        for at in given..self.path.assumed.len() {
            let formula = self.stated(self.path.assumed[at]);
            match abstraction.of(&mut self.store, formula, outer) {
                Some(part) => parts.push(part),
                None => self.cuts |= Cuts::ARITHMETIC,
            }
        }
        parts.extend(abstraction.conditions);
        let formula = self.store.conjunction(&parts);
        match self.store.has(formula, Flags::PARAMETER) {
            true => self.store.make(Head::Exists, &[formula]),
            false => formula,
        }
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
                let children: Option<Terms> = children
                    .map(|it| crate::term::with_stack(|| self.of(store, it, outer)))
                    .collect();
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
