//! Whether a metavariable is free to take any value, because nothing else mentions it.

use num_traits::ToPrimitive;

use crate::spec::{Arith, MetaId, Operator, Part, Pattern, Premise, Rewrite, Scope};

/// A metavariable, one member of a family, or all members from one on.
#[derive(Clone)]
pub struct Unknown {
    pub id: MetaId,
    pub subscript: Option<Arith>,
    pub onward: bool,
}

impl Unknown {
    pub fn of(pattern: &Pattern) -> Option<Unknown> {
        let (id, subscript) = match pattern {
            Pattern::Meta(id) => (*id, None),
            Pattern::Element(id, subscript) => (*id, Some(subscript.clone())),
            _ => return None,
        };
        Some(Unknown { id, subscript, onward: false })
    }
}

/// An index variable, if any, plus a constant.
type Linear = (Option<MetaId>, i64);

pub fn linear(arith: &Arith) -> Option<Linear> {
    match arith {
        Arith::Constant(value) => Some((None, value.to_i32()?.into())),
        Arith::Term(term) => match **term {
            Pattern::Meta(id) => Some((Some(id), 0)),
            _ => None,
        },
        Arith::Pair(..) => None,
        Arith::Binary(operator, left, right) => match (operator, linear(left)?, linear(right)?) {
            (Operator::Add, (base, a), (None, b)) | (Operator::Add, (None, a), (base, b)) => {
                Some((base, a + b))
            }
            (Operator::Subtract, (base, a), (None, b)) => Some((base, a - b)),
            _ => None,
        },
    }
}

/// The metavariables that some premises and terms mention.
#[derive(Default)]
pub struct Mentions {
    ids: Vec<MetaId>,
    members: Vec<(MetaId, Option<Linear>)>,
    /// The last value of each counter.
    last: Vec<(MetaId, Option<Linear>)>,
    /// The least value of each index that has one.
    least: Vec<(MetaId, i64)>,
}

impl Mentions {
    /// The `given` parameter counts as mentioned, since its value is fixed.
    pub fn new(scope: &Scope, premises: &[Premise], terms: &[Pattern]) -> Self {
        let mut mentions = Mentions::default();
        let parameter = scope.metas.iter().position(|meta| meta.is_given());
        mentions.ids.extend(parameter.map(MetaId::new));
        let mut note = |part: Part| match part {
            Part::Meta(id) => mentions.ids.push(*id),
            Part::Pattern(Pattern::Element(id, at)) => mentions.members.push((*id, linear(at))),
            Part::Counter(counter, to) => mentions.last.push((counter, linear(to))),
            _ => {}
        };
        premises.to_vec().rewrite(&mut note);
        terms.to_vec().rewrite(&mut note);
        for premise in premises {
            if let Premise::InRange { index, from, .. } = premise
                && let Some((None, least)) = linear(from)
            {
                mentions.least.push((*index, least));
            }
        }
        mentions
    }

    /// Whether the unknowns differ from each other and from all that is mentioned.
    pub fn leave_free(&self, unknowns: &[Unknown]) -> bool {
        let at = |unknown: &Unknown| unknown.subscript.as_ref().and_then(linear);
        let precedes = |a: &Unknown, b: &Unknown| !a.onward && self.is_below(at(a), at(b));
        unknowns.iter().enumerate().all(|(position, a)| {
            let apart = |b: &Unknown| a.id != b.id || precedes(a, b) || precedes(b, a);
            let mut members = self.members.iter().filter(|(id, _)| *id == a.id);
            unknowns[..position].iter().all(apart)
                && match a.subscript {
                    None => !self.ids.contains(&a.id),
                    Some(_) => members.all(|(_, other)| self.stays_below(*other, at(a))),
                }
        })
    }

    /// As `is_below`, for every value of a counter in `low`.
    fn stays_below(&self, low: Option<Linear>, high: Option<Linear>) -> bool {
        let Some((base, offset)) = low else { return false };
        let mut ends = self.last.iter().filter(|(counter, _)| Some(*counter) == base).peekable();
        match ends.peek() {
            None => self.is_below(low, high),
            Some(_) => ends.all(|(_, end)| self.is_below(end.map(|(b, c)| (b, c + offset)), high)),
        }
    }

    fn is_below(&self, low: Option<Linear>, high: Option<Linear>) -> bool {
        match (low, high) {
            (Some((a, low)), Some((b, high))) if a == b => low < high,
            (Some((None, low)), Some((Some(index), high))) => {
                let least = self.least.iter().find(|(id, _)| *id == index);
                low < high + least.map_or(0, |(_, least)| *least)
            }
            _ => false,
        }
    }
}
