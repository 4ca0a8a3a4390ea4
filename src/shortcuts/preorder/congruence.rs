//! Steps that relate two terms of one form part by part, as the rule for arrows does. They tell
//! which way a term moves when a part of it does.

use itertools::Itertools;

use super::{Analysed, Preorder, Side, covers};
use crate::analysis::as_meta;
use crate::spec::{Arith, Item, MetaId, Pattern, Premise, ProductionId, Rule, Slot, Visit};

pub enum Variance {
    /// The part is the same on both sides.
    Fixed,
    /// A premise relates the two parts, the other way round if it `flips`.
    Related {
        flips: bool,
        contexts: Vec<Context>,
    },
    Node(ProductionId, Vec<Variance>),
    /// Of a list, element by element.
    Each(Box<Variance>),
}

/// How a premise makes one argument from the conclusion.
pub enum Context {
    /// The argument in the same slot.
    Own,
    /// That child of the related terms.
    Child(usize),
    Node(ProductionId, Vec<Context>),
    /// A map, a key and a value.
    Update(Box<[Context; 3]>),
}

struct Reading<'a> {
    rules: Analysed<'a>,
    order: &'a Preorder,
    rule: &'a Rule,
    head: &'a [Pattern],
    /// How many premises the parts so far account for, and their metavariables.
    premises: usize,
    metas: Vec<MetaId>,
}

impl Variance {
    /// `None` unless the rule applies to all terms of its form, and has no other premise.
    pub(super) fn of(rules: Analysed, order: &Preorder, rule: &Rule) -> Option<Variance> {
        let (id, head) = rule.head()?;
        let mut reading = Reading { rules, order, rule, head, premises: 0, metas: Vec::new() };
        let slots = &rules.spec[id].form.slots;
        for at in (0..head.len()).filter(|&at| order.is_context(at)) {
            reading.general(&head[at], &slots[at])?;
        }
        let [left, right] = Side::BOTH.map(|side| &head[order.slot(side)]);
        matches!(left, Pattern::Node(..)).then_some(())?;
        let variance = reading.pair(left, right, &slots[order.slot(Side::Left)], None)?;
        (reading.premises == rule.premises.len() && reading.metas.iter().all_unique())
            .then_some(variance)
    }
}

impl Reading<'_> {
    fn general(&mut self, pattern: &Pattern, slot: &Slot) -> Option<()> {
        self.metas.push(as_meta(pattern)?);
        covers(self.rules.signature, self.rule, pattern, slot).then_some(())
    }

    /// `length` is that of the range in which they stand.
    fn pair(
        &mut self,
        left: &Pattern,
        right: &Pattern,
        slot: &Slot,
        length: Option<&Arith>,
    ) -> Option<Variance> {
        match (left, right) {
            (Pattern::Node(id, lefts), Pattern::Node(other, rights)) if id == other => {
                let slots = &self.rules.spec[*id].form.slots;
                let parts = itertools::izip!(lefts, rights, slots);
                let parts = parts.map(|(left, right, slot)| self.pair(left, right, slot, length));
                Some(Variance::Node(*id, parts.collect::<Option<_>>()?))
            }
            (Pattern::List(lefts), Pattern::List(rights)) if length.is_none() => {
                let ((left, to), (right, other)) = (whole_range(lefts)?, whole_range(rights)?);
                (to == other).then_some(())?;
                self.metas.extend(to.metas());
                Some(Variance::Each(Box::new(self.pair(left, right, slot, Some(to))?)))
            }
            _ if matches!(left, Pattern::Meta(_)) == length.is_some() => None,
            _ if as_meta(left) == as_meta(right) => {
                self.general(left, slot).map(|()| Variance::Fixed)
            }
            _ => {
                self.general(left, slot).and(self.general(right, slot))?;
                self.premises += 1;
                let parts = [left, right].map(as_meta);
                self.rule.premises.iter().find_map(|it| self.related(&it.premise, parts, length))
            }
        }
    }

    fn related(
        &self,
        premise: &Premise,
        parts: [Option<MetaId>; 2],
        length: Option<&Arith>,
    ) -> Option<Variance> {
        let (premise, counter) = match premise {
            Premise::ForRange { counter, from, to, body } if is_one(from) && length == Some(to) => {
                (&**body, Some(*counter))
            }
            _ => (premise, None),
        };
        let Premise::Judgment(id, arguments) = premise else { return None };
        let sides = Side::BOTH.map(|side| arguments.get(self.order.slot(side)));
        let sides = sides.map(|it| it.filter(|it| is_at(it, counter)).and_then(as_meta));
        let flips = sides == [parts[1], parts[0]];
        (*id == self.order.judgment && (flips || sides == parts)).then_some(())?;
        let context = |(at, argument)| match self.order.is_context(at) {
            true => self.context(argument, at),
            false => Some(Context::Own),
        };
        let contexts = arguments.iter().enumerate().map(context).collect::<Option<_>>()?;
        Some(Variance::Related { flips, contexts })
    }

    fn context(&self, pattern: &Pattern, slot: usize) -> Option<Context> {
        let child = |side| match &self.head[self.order.slot(side)] {
            Pattern::Node(_, children) => children.iter().position(|it| it == pattern),
            _ => None,
        };
        Some(match pattern {
            Pattern::Meta(_) if *pattern == self.head[slot] => Context::Own,
            Pattern::Meta(_) => Context::Child(child(Side::Left).or(child(Side::Right))?),
            Pattern::Node(id, parts) => {
                let parts = parts.iter().map(|it| self.context(it, slot));
                Context::Node(*id, parts.collect::<Option<_>>()?)
            }
            Pattern::Update(map, entries) => {
                let [Item::One(entry)] = &entries[..] else { return None };
                let [map, key, value] =
                    [&**map, &entry.key, &entry.value].map(|it| self.context(it, slot));
                Context::Update(Box::new([map?, key?, value?]))
            }
            _ => return None,
        })
    }
}

fn is_one(number: &Arith) -> bool {
    *number == Arith::Constant(1.into())
}

/// Whether any subscript in the pattern is just the counter.
fn is_at(pattern: &Pattern, counter: Option<MetaId>) -> bool {
    !pattern.contains_pattern(
        |it| matches!(it, Pattern::Element(_, at) if Some(at) != counter.map(Arith::meta).as_ref()),
    )
}

/// The element and the `n` of a list that is one range over `1..n`.
fn whole_range(items: &[Item<Pattern>]) -> Option<(&Pattern, &Arith)> {
    let [Item::Range { counter, from, to, element }] = items else { return None };
    (is_one(from) && matches!(to, Arith::Term(_)) && is_at(element, Some(*counter)))
        .then_some((element, to))
}
