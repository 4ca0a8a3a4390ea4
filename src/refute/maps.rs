//! Goals about maps. A map that is known has all its keys; its values may still be open.

use super::generator::{Generator, Goal, Room};
use super::heap::{Head, Term, Terms, View};

impl Generator<'_> {
    /// Tries the newest entry first half of the time, so that binders get used.
    pub(super) fn look_up(&mut self, map: Term, key: Term, value: Term) -> bool {
        let entries = self.heap.copy_children(map);
        if let Some(at) = self.heap.position(map, key) {
            return self.heap.unify(entries[at + 1], value) && self.solve();
        }
        let count = entries.len() / 2;
        let skipped = if self.random.bool() || self.repeats_names() {
            0
        } else {
            self.random.usize(..count.max(1))
        };
        (0..count).rev().cycle().skip(skipped).take(count).any(|at| {
            self.attempt(|it| {
                it.heap.unify(entries[2 * at], key) && it.heap.unify(entries[2 * at + 1], value)
            })
        })
    }

    pub(super) fn update(&mut self, result: Term, map: Term, key: Term, value: Term) -> bool {
        let Some(updated) = self.changed(map, key, &[key, value]) else { return false };
        self.heap.unify(result, updated)
    }

    /// The map without the key, and with some entries at its end.
    fn changed(&mut self, map: Term, key: Term, added: &[Term]) -> Option<Term> {
        let View::Known(head) = self.heap.view(map) else { return None };
        let mut entries = self.heap.copy_children(map);
        if let Some(at) = self.heap.position(map, key) {
            entries.drain(at..at + 2);
        }
        entries.extend_from_slice(added);
        Some(self.heap.node(head, &entries))
    }

    /// For an update of which only the result is known: any of its entries may have been added.
    pub(super) fn undo_update(&mut self, arguments: &[Term]) -> bool {
        let &[result, map, key, value] = arguments else { return false };
        self.heap.copy_children(result).chunks(2).rev().any(|entry| {
            self.attempt(|it| {
                it.heap.unify(entry[0], key)
                    && it.heap.unify(entry[1], value)
                    && it.changed(result, key, &[]).is_some_and(|rest| it.heap.unify(map, rest))
            })
        })
    }

    /// Both maps are known.
    pub(super) fn join(&mut self, arguments: &[Term], disjoint: bool) -> bool {
        let &[result, mut joined, added] = arguments else { return false };
        for entry in self.heap.copy_children(added).chunks(2) {
            let clashes = disjoint && self.heap.position(joined, entry[0]).is_some();
            let Some(larger) = self.changed(joined, entry[0], entry).filter(|_| !clashes) else {
                return false;
            };
            joined = larger;
        }
        self.heap.unify(result, joined)
    }

    /// Deals the entries of a known result at random, or else makes up a map that is missing.
    pub(super) fn split(&mut self, goal: Goal, at: usize) -> bool {
        let &[result, left, right] = &self.heap.copy_children(goal.arguments)[..] else {
            return false;
        };
        let View::Known(head) = self.heap.view(result) else {
            let missing = if self.heap.is_known(left) { right } else { left };
            return self.attempt(|it| {
                it.agenda.insert(at, goal);
                it.invent(missing, 0)
            });
        };
        (0..4).any(|_| {
            self.attempt(|it| {
                let mut sides = [Terms::new(), Terms::new()];
                for entry in it.heap.copy_children(result).chunks(2) {
                    sides[it.random.usize(..2)].extend_from_slice(entry);
                }
                let sides = sides.map(|entries| it.heap.node(head, &entries));
                it.heap.unify(left, sides[0]) && it.heap.unify(right, sides[1])
            })
        })
    }

    /// At least one of them is known.
    pub(super) fn same_domain(&mut self, left: Term, right: Term) -> bool {
        let (known, other) = if self.heap.is_known(left) { (left, right) } else { (right, left) };
        let keys: Terms = self.heap.children(known).iter().step_by(2).copied().collect();
        match self.heap.view(other) {
            View::Unknown(_) => self.give_keys(other, &keys),
            View::Known(_) => {
                self.heap.children(other).len() == 2 * keys.len()
                    && keys.iter().all(|&key| self.heap.position(other, key).is_some())
            }
        }
    }

    /// Makes an unknown map one with these keys and open values.
    pub(super) fn give_keys(&mut self, map: Term, keys: &[Term]) -> bool {
        let View::Unknown(class) = self.heap.view(map) else { return false };
        let Some(&(sort, _, value)) = self.theory.signature.info(class).maps.first() else {
            return false;
        };
        let entries: Terms = keys.iter().flat_map(|&key| [key, self.unknown_of(value)]).collect();
        let built = self.heap.node(Head::Map(sort), &entries);
        self.heap.unify(map, built)
    }

    pub(super) fn subset(&mut self, smaller: Term, larger: Term) -> bool {
        self.heap.copy_children(smaller).chunks(2).all(|entry| {
            let found = self.heap.position(larger, entry[0]);
            found.is_some_and(|at| self.heap.unify(entry[1], self.heap.children(larger)[at + 1]))
        })
    }

    /// One of them is known. The other is the same, or a larger one has some entries more.
    pub(super) fn complete_subset(&mut self, smaller: Term, larger: Term) -> bool {
        let extend = |it: &mut Self| {
            let mut keys: Terms = it.heap.children(smaller).iter().step_by(2).copied().collect();
            let more = it.invent_keys(larger, 1);
            keys.extend(more.into_iter().filter(|&key| it.heap.position(smaller, key).is_none()));
            it.give_keys(larger, &keys) && it.subset(smaller, larger)
        };
        !self.heap.is_known(larger) && self.attempt(extend)
            || self.attempt(|it| it.heap.unify(smaller, larger))
    }

    /// The goals go last or in their turn, by the draw: values can then be made to suit the program,
    /// or the program to suit them.
    pub(super) fn each_key(&mut self, body: u32, map: Term, shared: &[Term], at: usize) -> bool {
        let body = &self.theory.bodies[body as usize];
        self.heap.copy_children(map).iter().step_by(2).rev().all(|&key| {
            let at = if self.taste & 3 == 0 { at } else { self.agenda.len() };
            let arguments: Terms = [key].into_iter().chain(shared.iter().copied()).collect();
            self.apply(body, &body.goals, &arguments, at, |it, _| {
                Room::new(it.random.i16(-2..=2).max(0))
            })
        })
    }
}
