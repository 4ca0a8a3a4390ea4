//! The side conditions that a rule keeps when some of its premises are left out.

use num_traits::Signed;

use super::novelty::{Mentions, Unknown};
use super::semantics::Semantics;
use super::shape::{fits, sort_of};
use crate::spec::{
    Arith, Combination, Comparison, Entry, Formula, Item, MetaId, Operator, Pattern, Premise,
    Scope, SortKind, Spec, Visit,
};

/// What must hold for the terms to denote anything: look-ups and calls succeed, and map keys differ.
pub fn definedness(spec: &Spec, terms: &[Pattern]) -> Vec<Premise> {
    terms.iter().flat_map(|term| term_conditions(spec, term)).collect()
}

fn term_conditions(spec: &Spec, term: &Pattern) -> Vec<Premise> {
    let of_term = |term: &Pattern| term_conditions(spec, term);
    let of_entry = |entry: &Entry| [of_term(&entry.key), of_term(&entry.value)].concat();
    match term {
        Pattern::Node(_, children) => definedness(spec, children),
        Pattern::List(items) | Pattern::Set(items) => of_items(items, of_term),
        Pattern::Call(id, arguments) => {
            let result = spec[*id].call_sort().map(Pattern::Wildcard);
            vec![Premise::Judgment(*id, arguments.iter().cloned().chain(result).collect())]
        }
        Pattern::Combine(Combination::Disjoint, left, right) => {
            let [left, right] = [left, right].map(|it| Box::new(Pattern::Domain(it.clone())));
            let common = Pattern::Combine(Combination::Intersection, left, right);
            vec![Premise::Equal(common, Pattern::Set(Vec::new()))]
        }
        Pattern::Combine(_, left, right) => [of_term(left), of_term(right)].concat(),
        Pattern::Domain(inner) | Pattern::FreeNames(_, inner) => of_term(inner),
        Pattern::Lookup(map, key) => {
            vec![Premise::InDomain { key: (**key).clone(), map: (**map).clone() }]
        }
        Pattern::Substitute(base, entries) | Pattern::Update(base, entries) => {
            [of_term(base), of_items(entries, of_entry)].concat()
        }
        Pattern::Map(_, entries) => {
            let mut conditions = of_items(entries, of_entry);
            if !matches!(entries[..], [] | [Item::One(_)]) {
                let keys = entries.iter().cloned().map(|item| match item {
                    Item::One(entry) => Item::One(entry.key),
                    Item::Range { counter, from, to, element } => {
                        Item::Range { counter, from, to, element: element.key }
                    }
                });
                conditions.push(Premise::Distinct(Pattern::List(keys.collect())));
            }
            conditions
        }
        _ => Vec::new(),
    }
}

fn of_items<T>(items: &[Item<T>], of_element: impl Fn(&T) -> Vec<Premise>) -> Vec<Premise> {
    let mut conditions = Vec::new();
    for item in items {
        conditions.extend(of_element(item.element()).into_iter().map(|body| match item {
            Item::One(_) => body,
            Item::Range { counter, from, to, .. } => {
                let (from, to) = (from.clone(), to.clone());
                Premise::ForRange { counter: *counter, from, to, body: Box::new(body) }
            }
        }));
    }
    conditions
}

/// Removes the side conditions that can always be met by choosing a metavariable that nothing
/// else mentions, such as `where n' = n + 1`. `kept` is the rest of the rule.
pub fn simplify(
    semantics: &Semantics,
    scope: &Scope,
    kept: &[Pattern],
    blocks: [&mut Vec<Premise>; 2],
) {
    let implied = definedness(semantics.spec, kept);
    loop {
        let all = [&blocks[0][..], &blocks[1][..]].concat();
        let simpler = (0..all.len()).rev().find_map(|at| {
            let others = [&all[..at], &all[at + 1..]].concat();
            let repeated = all[..at].contains(&all[at]) || implied.contains(&all[at]);
            if repeated && semantics.step(&all[at]).is_none() {
                return Some((at, Vec::new()));
            }
            let elsewhere = Mentions::new(scope, &others, kept);
            Some((at, Chooser { spec: semantics.spec, scope, elsewhere }.residue(&all[at])?))
        });
        let Some((at, residue)) = simpler else { return };
        let (block, at) = at.checked_sub(blocks[0].len()).map_or((0, at), |at| (1, at));
        blocks[block].splice(at..=at, residue);
    }
}

struct Chooser<'a> {
    spec: &'a Spec,
    scope: &'a Scope,
    elsewhere: Mentions,
}

impl Chooser<'_> {
    /// What is left of a condition once its free metavariable is chosen; `None` if it has none.
    fn residue(&self, condition: &Premise) -> Option<Vec<Premise>> {
        match condition {
            Premise::Fresh(name) => self.is_free(name, &[]).then(Vec::new),
            Premise::InDomain { key, map } => {
                self.is_free(map, &key.metas()).then(|| term_conditions(self.spec, key))
            }
            Premise::NotInDomain { key, map } => {
                let free = self.is_name(key) && self.is_free(key, &map.metas());
                free.then(|| term_conditions(self.spec, map))
            }
            Premise::Distinct(Pattern::List(items)) => {
                let [Item::Range { counter, element, .. }] = &items[..] else { return None };
                let Pattern::Element(id, subscript) = element else { return None };
                let free = self.is_name(element) && self.is_free(&Pattern::Meta(*id), &[]);
                (free && *subscript == Arith::meta(*counter)).then(Vec::new)
            }
            Premise::Equal(a, b) => [(a, b), (b, a)].into_iter().find_map(|(chosen, value)| {
                let sort = sort_of(self.spec, self.scope, chosen)?;
                // A free map can be given any entry.
                let (chosen, rest) = match chosen {
                    Pattern::Lookup(map, key) => (&**map, vec![value.clone(), (**key).clone()]),
                    _ => (chosen, vec![value.clone()]),
                };
                let free = self.is_free(chosen, &rest.metas());
                (free && fits(self.spec, self.scope, value, sort))
                    .then(|| definedness(self.spec, &rest))
            }),
            Premise::Where(Formula::Compare(Comparison::Equal, a, b)) => {
                [(a, b), (b, a)].into_iter().find_map(|(chosen, value)| {
                    let Arith::Term(chosen) = chosen else { return None };
                    let total = self.is_total(value, !self.is_integer(chosen));
                    (total && self.is_free(chosen, &value.metas())).then(Vec::new)
                })
            }
            _ => None,
        }
    }

    fn is_free(&self, term: &Pattern, beside: &[MetaId]) -> bool {
        Unknown::of(term).is_some_and(|unknown| {
            !beside.contains(&unknown.id) && self.elsewhere.leave_free(&[unknown])
        })
    }

    fn kind(&self, term: &Pattern) -> Option<&SortKind> {
        sort_of(self.spec, self.scope, term).map(|sort| &self.spec[sort].kind)
    }

    fn is_name(&self, term: &Pattern) -> bool {
        matches!(self.kind(term), Some(SortKind::Name { .. }))
    }

    fn is_integer(&self, term: &Pattern) -> bool {
        matches!(self.kind(term), Some(SortKind::Int))
    }

    /// Whether `arith` always has a value, and one that is not negative if `natural`.
    fn is_total(&self, arith: &Arith, natural: bool) -> bool {
        match arith {
            Arith::Constant(value) => !(natural && value.is_negative()),
            Arith::Term(term) => Unknown::of(term).is_some() && !(natural && self.is_integer(term)),
            Arith::Binary(Operator::Divide | Operator::Modulo, ..) | Arith::Pair(..) => false,
            Arith::Binary(Operator::Subtract, ..) if natural => false,
            Arith::Binary(_, a, b) => self.is_total(a, natural) && self.is_total(b, natural),
        }
    }
}
