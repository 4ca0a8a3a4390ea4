//! Remembered results that may depend on what was decided about symbolic numerals.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::Solver;
use crate::arith::Decision;
use crate::budget::Cuts;

struct Entry<V> {
    value: V,
    cuts: Cuts,
    decisions: Box<[Decision]>,
    /// The entry of the same key under other decisions.
    next: Option<u32>,
}

pub struct Memo<K, V> {
    index: FxHashMap<K, u32>,
    entries: Vec<Entry<V>>,
}

/// The state of the solver when a computation that may be remembered began.
pub struct Started {
    cuts: Cuts,
    decisions: usize,
}

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Memo { index: FxHashMap::default(), entries: Vec::new() }
    }
}

impl<K: Hash + Eq + Copy, V: Copy> Memo<K, V> {
    pub fn clear(&mut self) {
        self.index.clear();
        self.entries.clear();
    }

    /// On a hit, the solver is left as the computation would have left it.
    pub fn get(&self, solver: &mut Solver, key: K) -> Option<V> {
        let mut next = self.index.get(&key).copied();
        while let Some(entry) = next.map(|at| &self.entries[at as usize]) {
            if solver.cases.agrees(&mut solver.store, &mut solver.budget, &entry.decisions) {
                solver.budget.cut(entry.cuts);
                return Some(entry.value);
            }
            next = entry.next;
        }
        None
    }

    pub fn start(&self, solver: &mut Solver) -> Started {
        Started { cuts: solver.budget.replace_cuts(Cuts::NONE), decisions: solver.cases.asked() }
    }

    /// Ends a computation, and keeps its result under `key` if it holds wherever it is asked for.
    pub fn finish(&mut self, solver: &mut Solver, started: Started, key: Option<K>, value: V) {
        if let Some(key) = key.filter(|_| !solver.budget.cuts().any(Cuts::TRANSIENT)) {
            let decisions = solver.cases.decisions_since(started.decisions);
            let next = self.index.insert(key, self.entries.len() as u32);
            self.entries.push(Entry { value, cuts: solver.budget.cuts(), decisions, next });
        }
        solver.budget.cut(started.cuts);
    }

    pub fn get_or<'p>(
        &mut self,
        solver: &mut Solver<'p>,
        key: K,
        compute: impl FnOnce(&mut Solver<'p>) -> V,
    ) -> V {
        self.get(solver, key).unwrap_or_else(|| {
            let started = self.start(solver);
            let value = compute(solver);
            self.finish(solver, started, Some(key), value);
            value
        })
    }
}
