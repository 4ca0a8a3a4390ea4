//! `e[v/x]`: forwards and, in a conclusion, backwards.

use itertools::Itertools;

use super::known;
use crate::bindings::{Constraint, Frame, Theories};
use crate::budget::Cuts;
use crate::program::{Guess, Rewrite};
use crate::solve::run::Step;
use crate::solve::{Flow, Guessing, Mode, NEXT, Solver, Then};
use crate::term::{Flags, Head, Origin, Term, Terms, with_stack};

/// Child positions from the root down.
type Route = Vec<usize>;

impl<'p> Solver<'p> {
    /// Unless `forced`, it waits while a binder could capture an unknown part of a replacement.
    pub(in crate::solve) fn substitute(
        &mut self,
        rewrite: &Rewrite,
        frame: Frame,
        forced: bool,
    ) -> Step {
        let base = self.build(rewrite.base, frame);
        if base.is_variable() && rewrite.inverse {
            let result = self.build(rewrite.result, frame);
            return match self.ground(result) {
                Err(unknown) if self.effort.mode == Mode::Exact || result.is_variable() => {
                    Step::Waits([unknown, base])
                }
                _ => Step::Branches,
            };
        }
        let base = match self.ground(base) {
            Ok(base) => base,
            Err(_) if self.spares_unknowns(base, rewrite, frame) => self.resolve(base),
            Err(unknown) => return Step::waits_for(unknown),
        };
        let mut pairs = known!(self.keyed_pairs(&rewrite.entries, frame));
        if pairs.is_empty() {
            return Step::holds_if(self.matches(rewrite.result, base, frame));
        }
        for (name, replacement) in &mut pairs {
            *replacement = match self.ground(*replacement) {
                Err(unknown)
                    if self.store.signature.has_sets && self.store.is_in_a_set(*name, base) =>
                {
                    return Step::waits_for(unknown);
                }
                Err(unknown) if !forced && self.store.has(base, Flags::BINDER) => {
                    return Step::waits_for(unknown);
                }
                _ => self.resolve(*replacement),
            };
        }
        let opaque = |term| self.store.has(term, Flags::SKOLEM);
        if opaque(base) && !pairs.iter().all(|pair| self.is_unseen(pair.0))
            || pairs.iter().any(|pair| opaque(pair.0))
        {
            return Step::Fails;
        }
        if forced && self.may_spare() && self.question.guess != Guess::Elimination {
            self.keep_binders_out(base, &pairs);
        }
        let result = self.store.substitute(base, &pairs);
        Step::holds_if(self.matches(rewrite.result, result, frame))
    }

    /// Settles the goal that waits at `at`, or one of the unknowns that it waits for.
    pub(in crate::solve) fn force_substitution(
        &mut self,
        at: usize,
        rewrite: &Rewrite,
        seen: &[Term],
        then: Then<'_, 'p>,
    ) -> Flow {
        let frame = self.agenda[at].frame;
        let unknown = match self.substitute(rewrite, frame, true) {
            Step::Holds => {
                self.agenda.retire(at);
                return then(self);
            }
            Step::Waits([unknown, _]) => unknown,
            Step::Fails | Step::Branches => return NEXT,
        };
        let base = self.build(rewrite.base, frame);
        let (pairs, base) = (self.keyed_pairs(&rewrite.entries, frame), self.resolve(base));
        let spares =
            |pairs: &[(Term, Term)]| self.may_spare() && self.needs_no_renaming(base, pairs);
        // A rule that loops would keep an answer for each way to split the unknown, and go on from all.
        let is_forward = !rewrite.inverse && self.question.guess != Guess::Elimination;
        let Some(pairs) = pairs.ok().filter(|pairs| is_forward && spares(pairs)) else {
            return self.guess(unknown, then);
        };
        let names: Terms = pairs.iter().map(|pair| pair.0).collect();
        let Some(unknown) = self.unspared(base, &names) else { return self.guess(unknown, then) };
        let (set, result) = (self.store.set(&names), self.build(rewrite.result, frame));
        let keep_apart = |solver: &mut Self, then: Then<'_, 'p>| {
            solver.attempt(|solver| {
                solver.post(Constraint::Apart, set, unknown);
                solver.wake(then)
            })
        };
        // Whatever the substitution would make of an unknown that nothing else sees, that could be at once.
        let others: Terms = pairs.iter().map(|pair| pair.1).chain([result]).collect();
        let is_free = !seen.contains(&unknown)
            && !self.variables_in(&others).contains(&unknown)
            && !self.unknowns_of_waiting(|other, _| other != at).contains(&unknown)
            && self.is_whole_sort_for(unknown, &pairs);
        if is_free {
            return keep_apart(self, then);
        } else if !self.program.generalises || self.has_bound(unknown).is_some() {
            return self.guess(unknown, then);
        }
        names.iter().try_for_each(|&name| self.try_equal(unknown, name, then))?;
        keep_apart(self, then)?;
        self.specialising(|solver| solver.each_root(unknown, then))
    }

    /// An unknown that goes under a binder must not turn out to have its name.
    fn keep_binders_out(&mut self, term: Term, pairs: &[(Term, Term)]) {
        for at in 0..if self.store.has(term, Flags::BINDER) { self.store.arity(term) } else { 0 } {
            let child = self.store.child(term, at);
            let inside = pairs.iter().filter(|pair| self.store.occurs_free(pair.0, child));
            let unknowns = self.variables_in(&inside.map(|pair| pair.1).collect::<Terms>());
            for (name, unknown) in
                self.store.bound_in(term, at).into_iter().cartesian_product(unknowns)
            {
                self.post(Constraint::Apart, name, unknown);
            }
            with_stack(|| self.keep_binders_out(child, pairs));
        }
    }

    fn may_spare(&self) -> bool {
        self.program.generalises || self.program.has_preorders
    }

    /// Whether the unknown admits each replacement, and these are known and lack the names.
    fn is_whole_sort_for(&mut self, unknown: Term, pairs: &[(Term, Term)]) -> bool {
        pairs.iter().all(|pair| {
            self.ground(pair.1).is_ok_and(|value| {
                self.store.admits(self.class_of(unknown), value)
                    && !pairs.iter().any(|other| self.store.occurs_free(other.0, value))
            })
        })
    }

    /// Whether all binders of the term are known, and none could capture a name of a replacement.
    fn needs_no_renaming(&self, term: Term, pairs: &[(Term, Term)]) -> bool {
        let is_harmless = |name: Term| {
            name.is_node()
                && !pairs
                    .iter()
                    .any(|pair| pair.0 == name || self.store.occurs_free(name, self.follow(pair.1)))
        };
        !self.store.has(term, Flags::BINDER)
            || self.store.children(term).iter().enumerate().all(|(at, &child)| {
                !(self.store.is_binder_slot(term, at) && self.store.has(child, Flags::VARIABLE))
                    && self.store.bound_in(term, at).into_iter().all(is_harmless)
                    && with_stack(|| self.needs_no_renaming(child, pairs))
            })
    }

    /// An unknown of the term that no constraint keeps apart from all the names.
    fn unspared(&mut self, term: Term, names: &[Term]) -> Option<Term> {
        let waiting =
            self.waiting().collect_vec().into_iter().filter_map(|at| self.as_constraint(at));
        let apart = waiting.filter(|it| it.0 == Constraint::Apart).map(|it| it.1).collect_vec();
        self.variables_in(&[term]).into_iter().find(|&unknown| {
            names.iter().any(|&it| !apart.contains(&[it, unknown]) && self.can_mention(unknown, it))
        })
    }

    /// Whether the substitution can leave the unknowns of `base` as they are: it has no entries, or a
    /// constraint keeps each of its names out of each, and no binder has to be renamed around them.
    fn spares_unknowns(&mut self, base: Term, rewrite: &Rewrite, frame: Frame) -> bool {
        let Ok(pairs) = self.keyed_pairs(&rewrite.entries, frame) else { return false };
        if pairs.is_empty() || !self.program.computes && !self.may_spare() {
            return pairs.is_empty();
        }
        let (base, names) = (self.resolve(base), pairs.iter().map(|it| it.0).collect::<Terms>());
        let keeps_binders = !self.store.has(base, Flags::BINDER)
            || self.may_spare() && self.needs_no_renaming(base, &pairs);
        keeps_binders && self.unspared(base, &names).is_none()
    }

    /// Finds each way to read the known result as `e[e'/x]` with `x` in `e`. That `e` is a guess,
    /// so the index bound limits its size, and how many such readings may be nested.
    pub(in crate::solve) fn undo_substitution(
        &mut self,
        rewrite: &Rewrite,
        frame: Frame,
        then: Then<'_, 'p>,
    ) -> Flow {
        self.budget.cut(Cuts::GUESS);
        let Ok(pairs) = self.pairs(&rewrite.entries, frame) else { return NEXT };
        let (base, result) = (self.build(rewrite.base, frame), self.build(rewrite.result, frame));
        let result = self.resolve(result);
        let around = self.names_around(frame.variables());
        let abstracted = |&&name: &&Term| {
            self.store.as_name(name).is_some_and(|it| it.origin == Origin::Abstracted)
        };
        let nested = around.iter().filter(abstracted).count() as u32;
        if nested >= (self.effort.bound / 3).max(1) || self.store.has(result, Flags::SKOLEM) {
            return NEXT;
        }
        let most =
            if self.effort.guessing == Guessing::Free { u32::MAX } else { self.effort.bound };
        self.abstract_each(result, &pairs, around, most, &mut |solver, body| {
            solver.try_equal(base, body, then)
        })
    }

    /// `most` is the largest size of the body that is left in the end.
    fn abstract_each(
        &mut self,
        term: Term,
        pairs: &[(Term, Term)],
        mut around: Vec<Term>,
        most: u32,
        then: &mut dyn FnMut(&mut Self, Term) -> Flow,
    ) -> Flow {
        let Some((&(name, part), rest)) = pairs.split_first() else { return then(self, term) };
        let mut name = self.follow(name);
        if name.is_variable() {
            let Some(sort) = self.name_sort(name) else { return NEXT };
            let picked =
                self.store.unused_name(sort, Origin::Abstracted, |_, it| around.contains(&it));
            self.bindings.assign(name, picked);
            around.push(picked);
            name = picked;
        }
        let mut places = Vec::new();
        self.places_for(name, term, &mut Route::new(), &mut Terms::new(), &mut places);
        for (at, (first, found)) in places.iter().enumerate() {
            let others: Vec<&(Route, Term)> = (places[at + 1..].iter())
                .filter(|(route, other)| {
                    !route.starts_with(first) && self.may_equal(*found, *other)
                })
                .collect();
            for chosen in others.into_iter().powerset() {
                let nests = |[left, right]: [&&(Route, Term); 2]| right.0.starts_with(&left.0);
                if !self.budget.spend(1) {
                    return NEXT;
                }
                let replaced = chosen.iter().map(|place| place.1).chain([*found]);
                let removed: u32 =
                    replaced.map(|part| self.store.size(part).saturating_sub(1)).sum();
                let too_large =
                    rest.is_empty() && self.store.size(term).saturating_sub(removed) > most;
                if too_large || chosen.iter().array_combinations().any(nests) {
                    continue;
                }
                self.attempt(|solver| {
                    let mut body = solver.replace_at(term, first, name);
                    let mut fits = solver.unify(part, *found);
                    for (route, other) in chosen {
                        fits = fits && solver.unify(*found, *other);
                        body = solver.replace_at(body, route, name);
                    }
                    if fits {
                        solver.abstract_each(body, rest, around.clone(), most, then)
                    } else {
                        NEXT
                    }
                })?;
            }
        }
        NEXT
    }

    /// Numerals are not compared yet: that splits the case, and is left to those that need it.
    fn may_equal(&self, left: Term, right: Term) -> bool {
        let open = Flags::VARIABLE | Flags::SYMBOL | Flags::EQUATIONAL | Flags::REC;
        if !left.is_node() || !right.is_node() {
            return true;
        }
        match (self.store.flags(left) | self.store.flags(right)).any(open) {
            true => {
                let numerals = self.store.is_numeral(left) && self.store.is_numeral(right);
                numerals || self.store.tag(left) == self.store.tag(right)
            }
            false => self.store.shape(left) == self.store.shape(right),
        }
    }

    /// The subterms, outermost first, that `name` could stand for without freeing a bound name.
    fn places_for(
        &self,
        name: Term,
        term: Term,
        route: &mut Route,
        bound: &mut Terms,
        places: &mut Vec<(Route, Term)>,
    ) {
        let head = self.store.head_of(term);
        if head == Some(Head::Set) {
            return;
        }
        let is_container = matches!(head, Some(Head::List | Head::Map(_) | Head::Tuple));
        if !is_container && !bound.iter().any(|&it| self.store.occurs_free(it, term)) {
            places.push((route.clone(), term));
        }
        if !is_container && !matches!(head, Some(Head::Node(_))) {
            return;
        }
        for at in 0..self.store.arity(term) {
            let (signature, found) = (&self.store.signature, places.len());
            let holds_terms = match head {
                Some(Head::Node(id)) => {
                    let slot = signature.production(id).slots[at];
                    !slot.label
                        && signature.admits(signature.class(slot.sort), self.store.tag(name))
                }
                Some(Head::Map(_)) => at % 2 == 1,
                _ => true,
            };
            if self.store.is_binder_slot(term, at) || self.store.is_pattern_slot(term, at) {
                continue;
            }
            let outer = bound.len();
            bound.extend(self.store.bound_in(term, at));
            route.push(at);
            with_stack(|| self.places_for(name, self.store.child(term, at), route, bound, places));
            if !holds_terms {
                let is_list = self.store.head_of(self.store.child(term, at)) == Some(Head::List);
                let own_depth = route.len() + usize::from(is_list);
                let inner: Vec<_> =
                    places.drain(found..).filter(|it| it.0.len() > own_depth).collect();
                places.extend(inner);
            }
            route.pop();
            bound.truncate(outer);
        }
    }

    fn replace_at(&mut self, term: Term, route: &[usize], by: Term) -> Term {
        let Some((&at, deeper)) = route.split_first() else { return by };
        let mut children = self.store.copy_children(term);
        children[at] = with_stack(|| self.replace_at(children[at], deeper, by));
        self.store.make(self.store.head(term), &children)
    }
}
