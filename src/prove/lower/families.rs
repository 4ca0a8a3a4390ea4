//! The families that the prover follows.
//!
//! Every subscript must run over the same `1..n`, so that two equal lists make their families equal.
//! `e_0` is then a metavariable apart. So are the ends of a family that a `for` threads, as `M_i` and
//! `M_{i+1}`, and those two are families of their own: see `Relation::Threads`.

use rustc_hash::FxHashMap;

use super::{Lowered, Lowering, SUBSCRIPT};
use crate::bigstep::linear;
use crate::prove::term::{Head, Relation, Term};
use crate::spec::{Arith, MetaId, Pattern, Premise, Visit};

/// Which variable of a clause stands for a metavariable.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Part {
    /// The metavariable itself or, of a threaded family, the member before each step.
    Whole,
    Zero,
    First,
    After,
    Last,
}

impl Part {
    pub const ALL: [Part; 5] = [Part::Whole, Part::Zero, Part::First, Part::After, Part::Last];

    pub fn has_members(self) -> bool {
        matches!(self, Part::Whole | Part::After)
    }
}

#[derive(Clone, Copy)]
pub struct Thread {
    length: MetaId,
    /// The member before step `i` is at `i + shift`.
    shift: i64,
}

/// The `n` of `1..n`.
pub fn length_of(from: &Arith, to: &Arith) -> Option<MetaId> {
    match (linear(from)?, linear(to)?) {
        ((None, 1), (length, 0)) => length,
        _ => None,
    }
}

pub fn is_zero(arith: &Arith) -> bool {
    linear(arith) == Some((None, 0))
}

/// The families of which a `for` among the premises mentions the next member, or the one before.
pub fn threads(premises: &[&Premise]) -> FxHashMap<MetaId, Thread> {
    let mut found = FxHashMap::default();
    for premise in premises {
        let Premise::ForRange { counter, to, body, .. } = premise else { continue };
        let Some((Some(length), 0)) = linear(to) else { continue };
        body.visit(&mut |pattern| {
            if let Pattern::Element(family, subscript) = pattern
                && let Some((Some(own), step @ (-1 | 1))) = linear(subscript)
                && own == *counter
            {
                found.insert(*family, Thread { length, shift: step.min(0) });
            }
        });
    }
    found
}

impl Lowering<'_> {
    pub(super) fn element(&mut self, family: MetaId, subscript: &Arith) -> Lowered<Term> {
        self.scope[family].kind.sort().ok_or(SUBSCRIPT)?;
        let (mut variable, offset) = linear(subscript).ok_or(SUBSCRIPT)?;
        let place = self.positions.iter().rfind(|it| Some(it.0) == variable).cloned();
        let is_at_zero = place.as_ref().is_some_and(|it| it.1 == Term::numeral(0));
        variable.take_if(|_| is_at_zero);
        let thread = self.threads.get(&family).copied();
        if let Some(thread) = thread {
            self.thread(family, thread)?;
        }
        let step = thread.map(|it| offset - it.shift);
        let Some((_, position, length)) = place.filter(|_| !is_at_zero) else {
            let part = match (variable, step) {
                (None, Some(1)) => Part::First,
                (None, _) if offset == 0 => Part::Zero,
                (Some(length), Some(1)) if self.lengths.get(&family) == Some(&length) => Part::Last,
                _ => return Err(SUBSCRIPT),
            };
            return Ok(self.variable((family, part)));
        };
        let part = match step.unwrap_or(offset) {
            0 => Part::Whole,
            1 if thread.is_some() => Part::After,
            _ => return Err(SUBSCRIPT),
        };
        // An element of a range may mention no other position: the two would be confused.
        if *self.lengths.entry(family).or_insert(length) != length
            || self.range().is_some() && position != Term::Here
        {
            return Err(SUBSCRIPT);
        }
        let is_new = !self.slots.contains_key(&(family, part));
        let term = self.variable((family, part));
        if let Some(sort) = self.scope[family].kind.sort().filter(|_| is_new) {
            self.test_members(self.owner(family), &term, sort, length);
        }
        Ok(Head::At.of([term, position]))
    }

    /// Ties the parts of the family together, when it is first met.
    fn thread(&mut self, family: MetaId, Thread { length, .. }: Thread) -> Lowered<()> {
        let is_refined =
            self.scope[family].kind.sort().is_none_or(|it| self.signature.sort(it).refined);
        if is_refined || self.owner(family) != 0 {
            return Err(SUBSCRIPT);
        }
        if !self.slots.contains_key(&(family, Part::First)) {
            let (_, count) = self.length(&Arith::Constant(1.into()), &Arith::meta(length))?;
            self.lengths.insert(family, length);
            let parts = [Part::First, Part::Whole, Part::After, Part::Last].map(|part| {
                let term = self.variable((family, part));
                match part.has_members() {
                    true => Head::Each.of([count.clone(), Head::At.of([term, Term::Here])]),
                    false => term,
                }
            });
            self.blocks[0].0.atoms.push(Relation::Threads.of(parts));
        }
        Ok(())
    }
}
