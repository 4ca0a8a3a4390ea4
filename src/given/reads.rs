//! How much of an entry of the `given` parameter a look-up reads.
//!
//! A list that every rule reads as "some element" or "each element" is a set: neither its order nor
//! a repeated element can matter, and it can be made one element at a time.

use itertools::Itertools;

use crate::analysis::{range_length, reached};
use crate::spec::{Arith, Item, MetaId, Pattern, Premise, Rule, SortId, Spec, Visit};
use crate::term::Signature;

/// What a look-up does with one slot of an entry.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Access {
    Unread,
    /// It picks an element of a set.
    Some,
    /// It goes through a set.
    Each,
    Whole,
}

/// An `Access` for each slot, two bits each.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Reads(u64);

impl Reads {
    pub const MOST_SLOTS: usize = 32;
    pub const KEY: Reads = Reads(0);
    pub const WHOLE: Reads = Reads(u64::MAX);

    pub fn with(self, slot: usize, access: Access) -> Reads {
        Reads(self.0 & !(3 << (2 * slot)) | (access as u64) << (2 * slot))
    }

    pub fn at(self, slot: usize) -> Access {
        [Access::Unread, Access::Some, Access::Each, Access::Whole]
            [(self.0 >> (2 * slot)) as usize & 3]
    }
}

/// What a rule does with a list `X_1, ..., X_n` that it has looked up.
pub enum ListUse {
    /// It picks the element at `index`, and the others do not show.
    Some {
        length: MetaId,
        index: MetaId,
        families: Vec<MetaId>,
    },
    Each,
    Whole,
}

impl ListUse {
    pub fn access(&self) -> Access {
        match self {
            ListUse::Some { .. } => Access::Some,
            ListUse::Each => Access::Each,
            ListUse::Whole => Access::Whole,
        }
    }
}

/// `list` is a slot of the value in `lookup`, with elements of sort `sort`.
pub fn list_use(
    (spec, signature): (&Spec, &Signature),
    rule: &Rule,
    lookup: &Premise,
    (list, sort): (&Pattern, SortId),
) -> ListUse {
    let Pattern::List(items) = list else { return ListUse::Whole };
    let [Item::Range { counter, from, to, element }] = &items[..] else { return ListUse::Whole };
    let Some(length) = range_length(from, to) else { return ListUse::Whole };
    let families: Vec<MetaId> = element.metas().into_iter().filter(|id| id != counter).collect();
    let own: Vec<MetaId> = families.iter().copied().chain([length]).collect();
    let mentions = |premise: &Premise| premise.metas().iter().filter(|id| own.contains(id)).count();
    let is_plain = rule.premises.iter().any(|line| std::ptr::eq(&line.premise, lookup))
        && !element.is_computed()
        && families.iter().all_unique()
        && subscripted(element, &families, *counter) == Some(families.len())
        && mentions(lookup) == own.len();
    let lines = rule.lines().map(|line| &line.premise);
    let others: Vec<&Premise> = lines.filter(|&it| !std::ptr::eq(it, lookup)).collect();
    let is_loop = |premise: &Premise| match premise {
        Premise::ForRange { counter, from, to, body } => {
            let evaluates = matches!(body.innermost(), Premise::Judgment(id, _) if spec.evaluation() == Some(*id));
            range_length(from, to) == Some(length)
                && !evaluates
                && !matches!(body.innermost(), Premise::Fresh(_))
                && !counts_with(body, *counter)
                && subscripted(&**body, &families, *counter) == Some(mentions(body))
        }
        // Leaving out a repeated element can only help it to hold.
        Premise::Distinct(Pattern::List(items)) => {
            matches!(&items[..], [Item::Range { counter, from, to, element }]
                if range_length(from, to) == Some(length)
                    && subscripted(element, &families, *counter) == Some(mentions(premise) - 1))
                && is_only_required(spec, rule)
        }
        _ => false,
    };
    let picks = others.iter().filter_map(|premise| match premise {
        Premise::InRange { index, from, to } if range_length(from, to) == Some(length) => {
            Some((*premise, *index))
        }
        _ => None,
    });
    match picks.at_most_one() {
        Ok(None) if is_plain && others.iter().all(|it| mentions(it) == 0 || is_loop(it)) => {
            ListUse::Each
        }
        Ok(Some((pick, index))) if is_plain && always_matches(signature, rule, element, sort) => {
            let mut rest = others.iter().filter(|&&it| !std::ptr::eq(it, pick));
            let is_alone = lookup.occurrences(index) == 0
                && index != length
                && rest.all(|&it| {
                    subscripted(it, &families, index) == Some(mentions(it))
                        && !counts_with(it, index)
                });
            if is_alone { ListUse::Some { length, index, families } } else { ListUse::Whole }
        }
        _ => ListUse::Whole,
    }
}

/// Whether the premise has a loop of its own over `index`.
fn counts_with(premise: &Premise, index: MetaId) -> bool {
    premise.nested().any(|it| it.bound() == Some(index))
}

/// Whether the rule serves the `require` lines alone, and never under a `not`.
fn is_only_required(spec: &Spec, rule: &Rule) -> bool {
    let others = spec.rules.iter().flat_map(Rule::uses).map(|it| it.1);
    let others = others
        .chain(spec.requirements().flat_map(|it| it.premise.uses()))
        .filter(|it| it.is_negated);
    let others = reached(spec, spec.claims().flat_map(|it| it.premise.uses()).chain(others), true);
    spec.rules.iter().any(|own| std::ptr::eq(own, rule))
        && rule.head().is_some_and(|head| !others.contains(&head.0))
}

/// How many members of the families have just `index` for a subscript, if it stands nowhere else.
fn subscripted(part: &impl Visit, families: &[MetaId], index: MetaId) -> Option<usize> {
    let mut count = 0;
    part.visit(&mut |pattern| {
        count += usize::from(matches!(pattern, Pattern::Element(id, subscript)
            if families.contains(id) && *subscript == Arith::meta(index)));
    });
    (part.occurrences(index) == count).then_some(count)
}

/// Whether the pattern asks nothing of the elements that are not picked.
fn always_matches(signature: &Signature, rule: &Rule, pattern: &Pattern, sort: SortId) -> bool {
    let class = signature.class(sort);
    let covers = |own: SortId| {
        !signature.sort(own).refined && signature.includes(signature.class(own), class)
    };
    match pattern {
        Pattern::Element(id, _) => rule.scope[*id].kind.sort().is_some_and(covers),
        Pattern::Wildcard(own) => covers(*own),
        Pattern::AnyList(_) => true,
        Pattern::Node(id, children) => {
            let (info, production) = (signature.info(class), signature.production(*id));
            info.productions == [*id]
                && info.name_sorts.is_empty()
                && (children.iter().zip(&production.slots))
                    .all(|(child, slot)| always_matches(signature, rule, child, slot.sort))
        }
        _ => false,
    }
}
