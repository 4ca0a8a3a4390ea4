//! Finite maps. A map's keys are always ground; its values need not be.

use smallvec::SmallVec;

use super::known;
use super::lists::Sequence;
use crate::bindings::{Constraint, Frame, Theories, fits_after_all, value_at};
use crate::budget::Cuts;
use crate::program::{Body, Entries, MapOperand, Rewrite};
use crate::shortcuts::MapOrder;
use crate::solve::agenda::Task;
use crate::solve::run::Step;
use crate::solve::{Flow, NEXT, Solver, Then};
use crate::spec::SortId;
use crate::term::{Class, Flags, Head, Term, Terms};

pub(super) type Pairs = SmallVec<[(Term, Term); 8]>;

impl<'p> Solver<'p> {
    pub(super) fn is_map(&self, term: Term) -> bool {
        matches!(self.store.head_of(term), Some(Head::Map(_)))
    }

    fn operand(&mut self, map: MapOperand, frame: Frame) -> Term {
        match map {
            MapOperand::Term(map) => self.build(map, frame),
            MapOperand::Given(_) if self.given.whole().is_node() => self.given.whole(),
            MapOperand::Given(_) => self.with_holes_open(self.given.whole()),
        }
    }

    fn is_partial_operand(&self, map: MapOperand) -> bool {
        matches!(map, MapOperand::Given(_)) && self.given.is_partial()
    }

    /// A part of the `given` parameter, with a variable for each hole that synthesis has left.
    pub(in crate::solve) fn with_holes_open(&mut self, part: Term) -> Term {
        if !self.store.has(part, Flags::PARAMETER) {
            return part;
        }
        self.budget.cut(Cuts::HOLE);
        self.copy_in(part)
    }

    pub(super) fn position_of(
        &mut self,
        pairs: impl Iterator<Item = Term> + Clone,
        key: Term,
    ) -> Option<usize> {
        (pairs.clone().position(|own| own == key))
            .or_else(|| { pairs }.position(|it| self.same(it, key)))
    }

    pub(in crate::solve) fn lookup(
        &mut self,
        map: MapOperand,
        key: Term,
        value: Term,
        frame: Frame,
    ) -> Step {
        if self.is_partial_operand(map) {
            return Step::Branches;
        }
        let (map, key) = (self.operand(map, frame), self.build(key, frame));
        if !self.is_map(map) {
            return if map.is_variable() { Step::waits_for(map) } else { Step::Fails };
        }
        match self.ground(key) {
            Ok(key) => Step::holds_if(value_at(self, map, key).is_some_and(|found| {
                let found = self.with_holes_open(found);
                self.matches(value, found, frame)
            })),
            Err(variable) if self.is_unfolding() => Step::waits_for(variable),
            Err(_) => Step::Branches,
        }
    }

    /// A look-up whose key is unknown, or whose map is partial.
    pub(in crate::solve) fn each_entry(
        &mut self,
        map: MapOperand,
        key: Term,
        value: Term,
        frame: Frame,
        then: Then<'_, 'p>,
    ) -> Flow {
        if let (MapOperand::Given(reads), true) = (map, self.given.is_partial()) {
            let entry = (self.build(key, frame), self.build(value, frame));
            return self.consult(entry, reads, frame, then);
        }
        let map = self.operand(map, frame);
        self.store.entries(map).into_iter().try_for_each(|entry| {
            self.attempt(|solver| {
                solver.bindings.surround(frame, &[]);
                let found = solver.with_holes_open(entry.1);
                let fits =
                    solver.matches(key, entry.0, frame) && solver.matches(value, found, frame);
                if fits { then(solver) } else { NEXT }
            })
        })
    }

    pub(in crate::solve) fn not_in_domain(
        &mut self,
        map: MapOperand,
        key: Term,
        frame: Frame,
    ) -> Step {
        let key = self.build(key, frame);
        if self.is_partial_operand(map) {
            let key = known!(self.ground(key));
            let is_absent = self.partial_keys(key).is_some_and(|keys| keys.is_empty());
            return Step::holds_if(is_absent && !self.store.has(key, Flags::SKOLEM));
        }
        let map = self.operand(map, frame);
        if map.is_variable() {
            return Step::waits_for(map);
        }
        if key.is_variable() && self.is_numeric(key) && self.is_map(map) {
            for (own, _) in self.store.entries(map) {
                self.post(Constraint::NotEqual, key, own);
            }
            return Step::Holds;
        }
        let key = known!(self.ground(key));
        let opaque = !self.is_map(map) || self.store.has(key, Flags::SKOLEM);
        Step::holds_if(!opaque && value_at(self, map, key).is_none())
    }

    pub(in crate::solve) fn same_domain(&mut self, left: Term, right: Term, frame: Frame) -> Step {
        let (left, right) = (self.build(left, frame), self.build(right, frame));
        let (known, other) = if left.is_node() { (left, right) } else { (right, left) };
        if known.is_variable() {
            return Step::Waits([left, right]);
        }
        if !self.is_map(known) {
            return Step::Fails;
        }
        let keys = self.store.entries(known).into_iter().map(|entry| entry.0);
        if other.is_node() {
            let alike = self.is_map(other) && self.store.arity(known) == self.store.arity(other);
            return Step::holds_if(
                alike && { keys }.all(|key| value_at(self, other, key).is_some()),
            );
        }
        let keys: Terms = keys.collect();
        Step::holds_if(self.map_over(other, &keys).is_some_and(|map| self.unify(other, map)))
    }

    /// A map that `variable` could be, with these keys and unknown values.
    pub(in crate::solve) fn map_over(&mut self, variable: Term, keys: &[Term]) -> Option<Term> {
        let &(sort, key_sort, value_sort) =
            self.store.signature.info(self.class_of(variable)).maps.first()?;
        let key_class = self.store.signature.class(key_sort);
        let mut entries = Pairs::new();
        for &key in keys {
            let fits = self.store.admits(key_class, key);
            (fits || fits_after_all(self, key_class, key)).then_some(())?;
            entries.push((key, self.variable_of_sort(value_sort)));
        }
        Some(self.store.map(sort, &mut entries))
    }

    pub(in crate::solve) fn subset(&mut self, left: Term, right: Term, frame: Frame) -> Step {
        let (left, right) = (self.build(left, frame), self.build(right, frame));
        if left == right || self.is_map(left) && self.store.arity(left) == 0 {
            return Step::Holds;
        }
        match (left.is_variable(), right.is_variable()) {
            (false, false) if self.is_map(left) && self.is_map(right) => {
                Step::holds_if(self.store.entries(left).into_iter().all(|(key, value)| {
                    value_at(self, right, key).is_some_and(|other| self.unify(value, other))
                }))
            }
            (false, false) => Step::Fails,
            (true, false) => Step::waits_for(left),
            (false, true) => Step::waits_for(right),
            (true, true) => Step::Waits([right, left]),
        }
    }

    /// Binds `variable` to each part of the map, the empty one first.
    pub(in crate::solve) fn each_submap(
        &mut self,
        variable: Term,
        map: Term,
        then: Then<'_, 'p>,
    ) -> Flow {
        let Some(Head::Map(sort)) = self.store.head_of(map) else { return NEXT };
        for mut part in itertools::Itertools::powerset(self.store.entries(map).into_iter()) {
            let part = self.store.map(sort, &mut part);
            self.try_equal(variable, part, then)?;
            if !self.budget.spend(1) {
                break;
            }
        }
        NEXT
    }

    pub(in crate::solve) fn for_domain(
        &mut self,
        task: Task<'p>,
        (key, map): (u32, MapOperand),
        body: &'p Body,
        evaluates: bool,
        then: Then<'_, 'p>,
    ) -> Flow {
        // A key outside the counter's sort, such as an interface for `C`, gives no premise.
        let class = self.class_of(task.frame.variable(key));
        let keys: Terms = if self.is_partial_operand(map) {
            let any = self.bindings.variable(class);
            let Some(keys) = self.partial_keys(any) else { return NEXT };
            keys
        } else {
            let map = self.operand(map, task.frame);
            if !self.is_map(map) {
                return if map.is_variable() {
                    self.wait(task, [map, Term::NONE], then)
                } else {
                    NEXT
                };
            }
            self.store.entries(map).into_iter().map(|entry| entry.0).collect()
        };
        self.for_keys(&keys, (key, body), evaluates, task.frame, then)
    }

    /// Runs the body for each of some terms that have no order.
    pub(super) fn for_keys(
        &mut self,
        keys: &[Term],
        (key, body): (u32, &'p Body),
        evaluates: bool,
        frame: Frame,
        then: Then<'_, 'p>,
    ) -> Flow {
        let (class, mut sequence) = (self.class_of(frame.variable(key)), Sequence::new());
        for &own in keys {
            if self.store.admits(class, own) || fits_after_all(self, class, own) {
                sequence.push((&body.goals, self.turn(body, key, own, frame)));
            }
        }
        match evaluates && sequence.len() > 1 {
            true if self.every_order => return self.run_in_every_order(&mut sequence, then),
            true => self.budget.cut(Cuts::ORDER),
            false => {}
        }
        self.run_each(&sequence, then)
    }

    fn run_in_every_order(&mut self, turns: &mut Sequence<'p>, then: Then<'_, 'p>) -> Flow {
        if turns.len() < 2 || self.is_past_current_stage() {
            return self.run_each(turns, then);
        }
        (0..turns.len()).try_for_each(|at| {
            let (goals, frame) = turns.remove(at);
            let flow = self.attempt(|solver| {
                solver.run(goals, frame, &mut |solver| solver.run_in_every_order(turns, then))
            });
            turns.insert(at, (goals, frame));
            flow
        })
    }

    /// The pairs, or the list that is still unknown.
    pub(super) fn pairs(&mut self, entries: &Entries, frame: Frame) -> Result<Pairs, Term> {
        match entries {
            Entries::Fixed(pairs) => Ok(pairs
                .iter()
                .map(|it| (self.build(it.0, frame), self.build(it.1, frame)))
                .collect()),
            Entries::Listed(list) => {
                let list = self.build(*list, frame);
                if list.is_variable() {
                    return Err(list);
                }
                let pairs = self.store.children(list).iter().map(|&pair| self.follow(pair));
                Ok(pairs
                    .map(|pair| (self.store.child(pair, 0), self.store.child(pair, 1)))
                    .collect())
            }
        }
    }

    /// The pairs, once their keys are ground.
    pub(super) fn keyed_pairs(&mut self, entries: &Entries, frame: Frame) -> Result<Pairs, Term> {
        let pairs = self.pairs(entries, frame)?.into_iter();
        pairs.map(|(key, value)| Ok((self.ground(key)?, self.follow(value)))).collect()
    }

    pub(in crate::solve) fn map(
        &mut self,
        task: Task<'p>,
        (sort, pattern): (SortId, Term),
        entries: &'p Entries,
        order: MapOrder,
        then: Then<'_, 'p>,
    ) -> Flow {
        let map = self.build(pattern, task.frame);
        let missing = match self.keyed_pairs(entries, task.frame) {
            Ok(mut pairs) => {
                let repeats = (0..pairs.len()).any(|at| {
                    let (key, earlier) = (pairs[at].0, pairs[..at].iter().map(|pair| pair.0));
                    self.store.has(key, Flags::SKOLEM) || self.position_of(earlier, key).is_some()
                });
                if repeats {
                    return NEXT;
                }
                let built = self.store.map(sort, &mut pairs);
                return if self.unify(map, built) { then(self) } else { NEXT };
            }
            Err(missing) => missing,
        };
        if !self.is_map(map) {
            return if map.is_variable() { self.wait(task, [missing, map], then) } else { NEXT };
        }
        let ordered =
            order == MapOrder::Shows || order == MapOrder::OfEvaluation && self.every_order;
        if order == MapOrder::OfEvaluation && !ordered && self.store.arity(map) > 2 {
            self.budget.cut(Cuts::ORDER);
        }
        if ordered && self.is_unfolding() {
            return self.park(task, then);
        }
        let mut own = self.store.entries(map);
        let pairs = match self.pairs(entries, task.frame) {
            Ok(pairs) => pairs,
            Err(list) => {
                let pairs: Pairs = own
                    .iter()
                    .map(|_| {
                        (self.bindings.variable(Class::ANY), self.bindings.variable(Class::ANY))
                    })
                    .collect();
                let tuples: Terms =
                    pairs.iter().map(|it| self.store.tuple(&[it.0, it.1])).collect();
                let tuples = self.store.make(Head::List, &tuples);
                self.bindings.assign(list, tuples);
                return self.wake(&mut |solver| solver.branch(task, then));
            }
        };
        if pairs.len() != own.len() {
            return NEXT;
        }
        let (keyed, open): (Pairs, Pairs) =
            pairs.into_iter().partition(|it| self.follow(it.0).is_node());
        self.assign_entries(&[keyed, open].concat(), &mut own, ordered, then)
    }

    /// Matches each pair with one of the entries that are left.
    pub(super) fn assign_entries(
        &mut self,
        pairs: &[(Term, Term)],
        left: &mut Pairs,
        ordered: bool,
        then: Then<'_, 'p>,
    ) -> Flow {
        let Some((&(key, value), rest)) = pairs.split_first() else { return then(self) };
        let choices = if ordered || self.follow(key).is_node() { left.len() } else { 1 };
        (0..choices).try_for_each(|at| {
            let entry = left.remove(at);
            let flow = self.attempt(|solver| {
                let fits = solver.budget.spend(1)
                    && solver.unify(key, entry.0)
                    && solver.unify(value, entry.1);
                if fits { solver.assign_entries(rest, left, ordered, then) } else { NEXT }
            });
            left.insert(at, entry);
            flow
        })
    }

    pub(in crate::solve) fn update(&mut self, rewrite: &Rewrite, frame: Frame) -> Step {
        let base = self.build(rewrite.base, frame);
        let pairs = match self.keyed_pairs(&rewrite.entries, frame) {
            Ok(pairs) if base.is_node() => pairs,
            pairs => {
                let result = self.build(rewrite.result, frame);
                let missing = if base.is_variable() { base } else { pairs.err().unwrap_or(base) };
                return match self.pairs(&rewrite.entries, frame) {
                    _ if result.is_variable() => Step::Waits([missing, result]),
                    Ok(_) => Step::Branches,
                    Err(list) => Step::waits_for(list),
                };
            }
        };
        let Head::Map(sort) = self.store.head(base) else { return Step::Fails };
        let mut entries = self.store.entries(base);
        for (key, value) in pairs {
            if self.store.has(key, Flags::SKOLEM) {
                return Step::Fails;
            }
            match self.position_of(entries.iter().map(|entry| entry.0), key) {
                Some(at) => entries[at].1 = value,
                None => entries.push((key, value)),
            }
        }
        let updated = self.store.map(sort, &mut entries);
        Step::holds_if(self.matches(rewrite.result, updated, frame))
    }

    /// Finds the maps of which the known result is an update.
    pub(in crate::solve) fn undo_update(
        &mut self,
        rewrite: &Rewrite,
        frame: Frame,
        then: Then<'_, 'p>,
    ) -> Flow {
        let (base, result) = (self.build(rewrite.base, frame), self.build(rewrite.result, frame));
        match self.pairs(&rewrite.entries, frame) {
            Ok(pairs) if self.is_map(result) => self.remove_last(base, result, &pairs, then),
            _ => NEXT,
        }
    }

    fn remove_last(
        &mut self,
        base: Term,
        map: Term,
        pairs: &[(Term, Term)],
        then: Then<'_, 'p>,
    ) -> Flow {
        let (Some((&(key, value), earlier)), Head::Map(sort)) =
            (pairs.split_last(), self.store.head(map))
        else {
            return self.try_equal(base, map, then);
        };
        let entries = self.store.entries(map);
        let choices = (0..entries.len()).flat_map(|at| [(at, false), (at, true)]);
        { choices }.try_for_each(|(at, overwritten)| {
            self.attempt(|solver| {
                if !solver.budget.spend(1)
                    || !solver.unify(key, entries[at].0)
                    || !solver.unify(value, entries[at].1)
                {
                    return NEXT;
                }
                let mut before = entries.clone();
                let (key, _) = before.remove(at);
                if overwritten {
                    let signature = &solver.store.signature;
                    let (_, _, values) = signature.of_sort(sort).maps[0];
                    before.push((key, solver.variable_of_sort(values)));
                }
                let before = solver.store.map(sort, &mut before);
                solver.remove_last(base, before, earlier, then)
            })
        })
    }
}
