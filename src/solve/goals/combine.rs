//! The operators on sets and maps: forwards, and from a known result backwards.

use super::maps::Pairs;
use crate::bindings::{Frame, has_element};
use crate::program::Combined;
use crate::solve::run::Step;
use crate::solve::{Flow, NEXT, Solver, Then};
use crate::spec::Combination;
use crate::term::{Head, Term, Terms, with_stack};

impl<'p> Solver<'p> {
    fn operands(&mut self, combined: &Combined, frame: Frame) -> [Term; 3] {
        let [left, right] = combined.operands;
        [left, right, combined.result].map(|it| self.build(it, frame))
    }

    fn is_empty(&self, term: Term) -> bool {
        (self.store.is_set(term) || self.is_map(term)) && self.store.arity(term) == 0
    }

    pub(in crate::solve) fn combine(&mut self, combined: &Combined, frame: Frame) -> Step {
        use Combination::*;
        let (combination, [left, right, result]) =
            (combined.combination, self.operands(combined, frame));
        // These hold whatever the other operand is, so it need not be guessed.
        let plain = match combination {
            Union | Intersection if left == right => Some(left),
            Union | Disjoint | Override if self.is_empty(left) => Some(right),
            Union | Disjoint | Override | Difference if self.is_empty(right) => Some(left),
            Intersection | Difference if self.is_empty(left) => Some(left),
            Intersection if self.is_empty(right) => Some(right),
            Union | Disjoint | Override if self.is_empty(result) => {
                return Step::holds_if(self.unify(left, result) && self.unify(right, result));
            }
            _ => None,
        };
        if let Some(value) = plain {
            return Step::holds_if(self.unify(result, value));
        }
        let joins_maps = matches!(combination, Disjoint | Override);
        match [left, right].into_iter().find(|it| it.is_variable()) {
            Some(unknown) if joins_maps && result.is_variable() => Step::Waits([unknown, result]),
            Some(_) if joins_maps => Step::Branches,
            Some(unknown) => {
                let mut others =
                    [right, result].into_iter().filter(|&it| it.is_variable() && it != unknown);
                Step::Waits([unknown, others.next().unwrap_or(Term::NONE)])
            }
            None => Step::holds_if(
                self.combined(combination, left, right).is_some_and(|it| self.unify(result, it)),
            ),
        }
    }

    /// `None` if an operand is a skolem, or the keys of a disjoint union meet.
    fn combined(&mut self, combination: Combination, left: Term, right: Term) -> Option<Term> {
        match (self.store.head(left), self.store.head(right)) {
            (Head::Set, Head::Set) => {
                let mut elements = self.store.copy_children(left);
                match combination {
                    Combination::Union => elements.extend_from_slice(self.store.children(right)),
                    _ => elements.retain(|it| {
                        has_element(self, right, *it) == (combination == Combination::Intersection)
                    }),
                }
                Some(self.store.set(&elements))
            }
            (Head::Map(sort), Head::Set) => {
                let mut entries = self.store.entries(left);
                entries.retain(|entry| !has_element(self, right, entry.0));
                Some(self.store.map(sort, &mut entries))
            }
            (Head::Map(sort), Head::Map(_)) => {
                let mut entries = self.store.entries(left);
                for (key, value) in self.store.entries(right) {
                    match self.position_of(entries.iter().map(|entry| entry.0), key) {
                        Some(_) if combination == Combination::Disjoint => return None,
                        Some(at) => entries[at].1 = value,
                        None => entries.push((key, value)),
                    }
                }
                Some(self.store.map(sort, &mut entries))
            }
            _ => None,
        }
    }

    /// Each pair of maps that join to the known result.
    pub(in crate::solve) fn each_split(
        &mut self,
        combined: &Combined,
        frame: Frame,
        then: Then<'_, 'p>,
    ) -> Flow {
        let terms @ [.., result] = self.operands(combined, frame);
        if !self.is_map(result) {
            return NEXT;
        }
        self.deal(
            combined.combination,
            terms,
            &self.store.entries(result),
            Default::default(),
            then,
        )
    }

    /// Gives each entry to one side or, where the right one overrides, also its key to the left.
    fn deal(
        &mut self,
        combination: Combination,
        terms: [Term; 3],
        entries: &[(Term, Term)],
        mut sides: [Pairs; 2],
        then: Then<'_, 'p>,
    ) -> Flow {
        let Head::Map(sort) = self.store.head(terms[2]) else { return NEXT };
        let Some((&(key, value), rest)) = entries.split_first() else {
            let [left, right] = sides.each_mut().map(|side| self.store.map(sort, side));
            let (own, wanted) = (self.store.tuple(&[left, right]), self.store.tuple(&terms[..2]));
            return self.try_equal(wanted, own, then);
        };
        let has_key = [terms[0], terms[1]].map(|side| {
            let keys: Option<Terms> =
                self.is_map(side).then(|| self.store.entries(side).iter().map(|it| it.0).collect());
            keys.map(|keys| self.position_of(keys.iter().copied(), key).is_some())
        });
        let overrides = (combination == Combination::Override).then_some([true, true]);
        let mut ways = [[true, false], [false, true]].into_iter().chain(overrides);
        ways.try_for_each(|way| {
            if (0..2).any(|side| has_key[side].is_some_and(|has| has != way[side]))
                || !self.budget.spend(1)
            {
                return NEXT;
            }
            self.attempt(|solver| {
                let (values, mut sides) =
                    (solver.store.signature.of_sort(sort).maps[0].2, sides.clone());
                if way[0] {
                    sides[0]
                        .push((key, if way[1] { solver.variable_of_sort(values) } else { value }));
                }
                sides[1].extend(way[1].then_some((key, value)));
                with_stack(|| solver.deal(combination, terms, rest, sides, then))
            })
        })
    }

    /// Whether the known result leaves the awaited operand only so many values.
    pub(in crate::solve) fn is_bounded_by_result(
        &mut self,
        combined: &Combined,
        frame: Frame,
    ) -> bool {
        let [_, right, result] = self.operands(combined, frame);
        match combined.combination {
            Combination::Union => self.store.is_set(result),
            Combination::Difference => {
                self.store.is_set(right) && (self.store.is_set(result) || self.is_map(result))
            }
            _ => false,
        }
    }

    /// Tries each of those values.
    pub(in crate::solve) fn each_operand(
        &mut self,
        combined: &Combined,
        frame: Frame,
        then: Then<'_, 'p>,
    ) -> Flow {
        let [left, right, result] = self.operands(combined, frame);
        if combined.combination == Combination::Union {
            let elements = self.elements(result);
            return self.each_set_between(
                if left.is_variable() { left } else { right },
                &[],
                &elements,
                then,
            );
        }
        let removed = self.elements(right);
        let Head::Map(_) = self.store.head(result) else {
            return self.each_set_between(left, &self.store.copy_children(result), &removed, then);
        };
        let kept: Terms = self.store.entries(result).iter().map(|entry| entry.0).collect();
        itertools::Itertools::powerset(removed.into_iter()).try_for_each(|extra| {
            self.attempt(|solver| {
                let keys = solver.without_repeats(&[&kept[..], &extra].concat());
                solver.map_over(left, &keys).map_or(NEXT, |map| solver.try_equal(left, map, then))
            })
        })
    }
}
