//! Whether a rule can tell in which order `{l_1: e_1, ..., l_n: e_n}` has matched a map, or
//! `{a_1, ..., a_n}` a set.
//!
//! It cannot if it treats all positions alike: reordering every family then turns one instance into
//! another with the same conclusion, and one order is enough.

use super::{Analysed, Shortcut};
use crate::analysis::{as_meta, positive_use, range_length};
use crate::spec::{Arith, Item, MetaId, Part, Pattern, Premise, Rewrite, Visit};

/// The uses of the positions `1..length` in a rule.
struct Positions {
    length: MetaId,
    keys: MetaId,
    /// The variables that range over them.
    counters: Vec<MetaId>,
    /// How many mentions of those and of the length treat all positions alike.
    alike: usize,
    /// The families that those subscript.
    families: Vec<MetaId>,
}

/// How far a rule can tell in which order it takes the entries of a map.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum MapOrder {
    Hidden,
    /// It evaluates each entry by itself, so the order shows only if one of them does not converge.
    OfEvaluation,
    Shows,
}

/// `premises` are all lines of the rule, which is `staged` if it runs one evaluation premise at a time.
pub fn map_order<T>(
    rules: Analysed,
    premises: &[&Premise],
    staged: bool,
    items: &[Item<T>],
    key: fn(&T) -> &Pattern,
) -> MapOrder {
    let [Item::Range { from, to, element, .. }] = items else { return MapOrder::Shows };
    let (Some(length), Some(keys)) = (range_length(from, to), as_meta(key(element))) else {
        return MapOrder::Shows;
    };
    let mut positions =
        Positions { length, keys, counters: Vec::new(), alike: 0, families: Vec::new() };
    premises.iter().for_each(|premise| positions.find_counters(premise));
    premises.iter().for_each(|premise| positions.find_families(premise));
    let is_position = |id: &&MetaId| **id == length || positions.counters.contains(id);
    let mentions: usize =
        premises.iter().map(|it| it.metas().iter().filter(is_position).count()).sum();
    let evaluates = |premise: &&Premise| {
        positive_use(premise).is_some_and(|used| staged && rules.spec.evaluation() == Some(used.0))
                && premise.nested().any(|it| matches!(it, Premise::ForRange { counter, .. } if positions.counters.contains(counter)))
    };
    if !rules.settings.takes(Shortcut::OneMapOrder)
        || mentions != positions.alike
        || premises.iter().any(|it| positions.singles_out(it))
    {
        MapOrder::Shows
    } else if premises.iter().any(evaluates) {
        MapOrder::OfEvaluation
    } else {
        MapOrder::Hidden
    }
}

impl Positions {
    fn count(&mut self, counter: MetaId, from: &Arith, to: &Arith) {
        if range_length(from, to) == Some(self.length) {
            self.counters.push(counter);
            self.alike += 1;
        }
    }

    /// Finds the loops, and the ranges whose order is lost: in `distinct`, and under the same keys.
    fn find_counters(&mut self, premise: &Premise) {
        premise.clone().rewrite(&mut |part| match part {
            Part::Premise(Premise::ForRange { counter, from, to, .. }) => {
                self.count(*counter, from, to)
            }
            Part::Premise(Premise::InRange { index, from, to }) => {
                self.alike += usize::from(range_length(from, to) == Some(self.length));
                self.count(*index, from, to);
            }
            Part::Premise(Premise::Distinct(Pattern::List(items))) => {
                for item in items {
                    if let Item::Range { counter, from, to, .. } = item {
                        self.count(*counter, from, to);
                    }
                }
            }
            Part::Pattern(
                Pattern::Map(_, items) | Pattern::Update(_, items) | Pattern::Substitute(_, items),
            ) => {
                for item in items {
                    if let Item::Range { counter, from, to, element } = item
                        && as_meta(&element.key) == Some(self.keys)
                    {
                        self.count(*counter, from, to);
                    }
                }
            }
            Part::Pattern(Pattern::Set(items)) => {
                for item in items {
                    if let Item::Range { counter, from, to, element } = item
                        && as_meta(element) == Some(self.keys)
                    {
                        self.count(*counter, from, to);
                    }
                }
            }
            _ => {}
        });
    }

    fn is_counter(&self, subscript: &Arith) -> bool {
        self.counters.iter().any(|&counter| *subscript == Arith::meta(counter))
    }

    fn find_families(&mut self, premise: &Premise) {
        premise.visit(&mut |pattern| {
            if let Pattern::Element(family, subscript) = pattern
                && self.is_counter(subscript)
            {
                self.families.push(*family);
                self.alike += 1;
            }
        });
    }

    /// Whether it names a member of the families by any other subscript, as `e_1` does.
    fn singles_out(&self, premise: &Premise) -> bool {
        let mut found = false;
        premise.visit(&mut |pattern| {
            found |= matches!(pattern, Pattern::Element(family, subscript)
                if self.families.contains(family) && !self.is_counter(subscript));
        });
        found
    }
}
