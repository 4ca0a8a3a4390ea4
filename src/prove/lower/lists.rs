//! From lists, maps and substitutions, which may hold ranges, to terms.

use super::families::{is_zero, length_of};
use super::{Lowered, Lowering, SUBSCRIPT};
use crate::bigstep::linear;
use crate::prove::term::{Head, Relation, Term, append, update};
use crate::spec::{Arith, Entry, Item, MetaId, Pattern};

impl Lowering<'_> {
    /// Runs `work` while the counter stands for this position in `1..length`.
    pub(super) fn at_position<T>(
        &mut self,
        place: (MetaId, Term, MetaId),
        work: impl FnOnce(&mut Self) -> Lowered<T>,
    ) -> Lowered<T> {
        if place.1 == Term::Here && self.range().is_some() {
            return Err(SUBSCRIPT);
        }
        self.positions.push(place);
        let done = work(self)?;
        self.positions.pop();
        Ok(done)
    }

    /// The `n` of `1..n` or `0..n`.
    pub(super) fn end(&mut self, from: &Arith, to: &Arith) -> Lowered<(MetaId, Term)> {
        let one = Arith::Constant(1.into());
        self.length(if is_zero(from) { &one } else { from }, to)
    }

    /// Each element, with the length if it stands for a range.
    fn items<T, U>(
        &mut self,
        items: &[Item<T>],
        lower: impl Fn(&mut Self, &T) -> Lowered<U>,
    ) -> Lowered<Vec<(U, Option<Term>)>> {
        let mut lowered = Vec::new();
        for item in items {
            let element = |this: &mut Self| lower(this, item.element());
            let Item::Range { counter, from, to, .. } = item else {
                lowered.push((element(self)?, None));
                continue;
            };
            let (id, length) = self.end(from, to)?;
            if is_zero(from) {
                lowered.push((self.at_position((*counter, Term::numeral(0), id), element)?, None));
            }
            lowered.push((self.at_position((*counter, Term::Here, id), element)?, Some(length)));
        }
        Ok(lowered)
    }

    pub(super) fn list(&mut self, items: &[Item<Pattern>]) -> Lowered<Term> {
        if let Some(list) = self.with_one_replaced(items) {
            return list;
        }
        let segment = |(element, length)| match length {
            Some(length) => Head::Each.of([length, element]),
            None => Head::List.of([element]),
        };
        Ok(append(&Vec::from_iter(self.items(items, Self::pattern)?.into_iter().map(segment))))
    }

    /// `v_1, ..., v_{i-1}, v, v_{i+1}, ..., v_n`, where the rule has `i in 1..n`.
    fn with_one_replaced(&mut self, items: &[Item<Pattern>]) -> Option<Lowered<Term>> {
        let [
            Item::Range { counter: early, from: first, to: before, element: front },
            Item::One(new),
            Item::Range { counter: late, from: after, to: last, element: back },
        ] = items
        else {
            return None;
        };
        let ((pick, -1), (same, 1)) = (linear(before)?, linear(after)?) else { return None };
        let (_, position, id) = self.positions.iter().rfind(|it| Some(it.0) == pick)?.clone();
        let is_cut =
            pick == same && length_of(first, last) == Some(id) && position != Term::numeral(0);
        is_cut.then(|| {
            let front = self.at_position((*early, Term::Here, id), |it| it.pattern(front))?;
            let back = self.at_position((*late, Term::Here, id), |it| it.pattern(back))?;
            (front == back).then_some(()).ok_or(SUBSCRIPT)?;
            let element = Head::Choose.of([Term::Here, position, self.pattern(new)?, front]);
            Ok(Head::Each.of([self.length(first, last)?.1, element]))
        })
    }

    pub(super) fn chain(&mut self, base: Term, items: &[Item<Entry>]) -> Lowered<Term> {
        let pair =
            |this: &mut Self, it: &Entry| Ok((this.pattern(&it.key)?, this.pattern(&it.value)?));
        let entries = self.items(items, pair)?.into_iter();
        Ok(entries.fold(base, |base, ((key, value), length)| update(base, key, value, length)))
    }

    pub(super) fn require_distinct_keys(&mut self, map: &Term) -> Lowered<()> {
        if self.range().is_some() && map.entry().is_some() {
            return Err(SUBSCRIPT);
        }
        for entry in map.entries() {
            if let Some(length) = entry.length {
                self.push(
                    Relation::Distinct.of([Head::Each.of([length.clone(), entry.key.clone()])]),
                );
            }
            for earlier in entry.base.entries() {
                let differ = Relation::Differ.of([entry.key.clone(), earlier.key.clone()]);
                let atom = match (entry.length, earlier.length) {
                    (None, None) => differ,
                    (Some(length), None) | (None, Some(length)) => {
                        self.for_each(length.clone(), differ)
                    }
                    (Some(_), Some(_)) => return Err(SUBSCRIPT),
                };
                self.push(atom);
            }
        }
        Ok(())
    }
}
