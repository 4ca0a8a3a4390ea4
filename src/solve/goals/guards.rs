//! Premises that only test: disequality, sorts, and `not`.
//!
//! A skolem could be any term, so a test that would have to look inside one fails.

use itertools::Itertools;

use super::known;
use crate::solve::cells::Change;
use crate::solve::partial::Negated;
use crate::solve::program::{Body, Constraint};
use crate::solve::run::Step;
use crate::solve::{Cuts, Effort, Frame, Guessing, Mode, Outlook, STOP, Solver};
use crate::spec::{Comparison, Item, Pattern, Scope, SortId, SortKind};
use crate::term::{Class, Flags, Head, Term, with_stack};

#[derive(Clone, Copy, PartialEq)]
enum Membership {
    Yes,
    No,
    DependsOn(Term),
    Opaque,
}

impl Membership {
    fn from(known: bool) -> Self {
        if known { Membership::Yes } else { Membership::No }
    }

    /// Kleene's `and` (where `decisive` is `No`) or `or` (where it is `Yes`).
    fn combine(decisive: Membership, parts: impl Iterator<Item = Membership>) -> Membership {
        let neutral = Membership::from(decisive == Membership::No);
        let mut result = neutral;
        for part in parts {
            if part == decisive {
                return part;
            }
            if result == neutral {
                result = part;
            }
        }
        result
    }
}

impl<'p> Solver<'p> {
    pub(in crate::solve) fn not_equal(&mut self, left: Term, right: Term, frame: Frame) -> Step {
        let (left, right) = (self.build(left, frame), self.build(right, frame));
        let is_numeral = |term: Term| match term.is_node() {
            true => self.store.is_numeral(term),
            false => self.store.signature.is_numeral(self.class_of(term)),
        };
        if is_numeral(left) && is_numeral(right) {
            let formula = self.store.comparison(Comparison::NotEqual, left, right);
            self.post(Constraint::Where.number(), formula, formula);
            return Step::Holds;
        }
        let (left, right) = (self.resolve(left), self.resolve(right));
        let flags = self.store.flags(left) | self.store.flags(right);
        if flags.any(Flags::SKOLEM) {
            return Step::holds_if(self.is_partial() && self.differ_outside_skolems(left, right));
        }
        if !flags.any(Flags::VARIABLE) {
            return Step::holds_if(self.certainly_differ(left, right));
        }
        let mark = self.mark();
        let unifies = self.unify(left, right);
        let unknowns = match self.trail.get(mark.trail as usize) {
            Some(&Change::Bound(cell)) if cell < mark.cells => {
                let value = self.cells[cell as usize].value;
                let is_old = value.is_variable() && value.cell() < mark.cells;
                Some([Term::variable(cell), if is_old { value } else { Term::NONE }])
            }
            _ => None,
        };
        let deferred = self.suspended.len() > mark.suspended as usize;
        self.undo(mark);
        match unknowns {
            _ if !unifies => Step::Holds,
            Some(watch) => Step::Waits(watch),
            None if deferred => Step::waits_for(self.variables_in(&[left, right])[0]),
            None => Step::Fails,
        }
    }

    /// For plain syntax, as the parts of a partial parameter are.
    fn differ_outside_skolems(&self, left: Term, right: Term) -> bool {
        let root = |term| {
            let is_plain = |head: &Head| matches!(head, Head::Node(_) | Head::List | Head::Name(_));
            Some((self.store.head_of(term).filter(is_plain)?, self.store.arity(term)))
        };
        let Some((own, other)) = root(left).zip(root(right)) else { return false };
        let mut pairs = self.store.children(left).iter().zip(self.store.children(right));
        own != other
            || self.store.bindings(left).is_empty()
                && with_stack(|| pairs.any(|(&a, &b)| self.differ_outside_skolems(a, b)))
    }

    /// Terms that the equations could not be shown to join may yet be equal.
    fn certainly_differ(&mut self, left: Term, right: Term) -> bool {
        let (same, cuts) = self.watching(|solver| solver.same(left, right));
        self.cuts |= cuts;
        !same && !cuts.any(Cuts::SATURATION)
    }

    pub(in crate::solve) fn distinct(&mut self, list: Term, frame: Frame) -> Step {
        let list = self.build(list, frame);
        match self.store.head_of(list) {
            None => return Step::waits_for(list),
            Some(Head::List) => {}
            Some(_) => return Step::Fails,
        }
        for [left, right] in self.store.copy_children(list).into_iter().array_combinations() {
            let (left, right) = (self.follow(left), self.follow(right));
            if left == right {
                return Step::Fails;
            }
            if self.store.as_name(left).and(self.store.as_name(right)).is_none() {
                self.post(Constraint::NotEqual.number(), left, right);
            }
        }
        Step::Holds
    }

    pub(in crate::solve) fn sort_test(
        &mut self,
        term: Term,
        sort: SortId,
        negated: bool,
        frame: Frame,
    ) -> Step {
        let term = self.build(term, frame);
        match self.membership(term, sort, &mut Vec::new()) {
            Membership::DependsOn(variable) => Step::waits_for(variable),
            Membership::Opaque => Step::Fails,
            known => Step::holds_if((known == Membership::Yes) != negated),
        }
    }

    fn membership(
        &mut self,
        term: Term,
        id: SortId,
        assumed: &mut Vec<(Term, SortId)>,
    ) -> Membership {
        let term = self.follow(term);
        let signature = &self.store.signature;
        let (class, refined) = (signature.class(id), signature.sort(id).refined);
        let unknown = match self.store.head_of(term) {
            None => Some((self.class_of(term), Membership::DependsOn(term))),
            Some(Head::Skolem { class, .. }) => Some((class, Membership::Opaque)),
            Some(_) => None,
        };
        if let Some((own, open)) = unknown {
            return match signature.meet(class, own) {
                None => Membership::No,
                Some(_) if !refined && signature.includes(class, own) => Membership::Yes,
                Some(_) => open,
            };
        }
        if !signature.admits(class, self.store.tag(term)) && !self.fits_after_all(class, term) {
            return Membership::No;
        }
        if !refined || assumed.contains(&(term, id)) {
            return Membership::Yes;
        }
        assumed.push((term, id));
        let term = self.store.unfold(term);
        let membership = with_stack(|| match &self.program.spec[id].kind {
            SortKind::Syntax { productions, includes } => match self.store.head(term) {
                Head::Node(own) if productions.contains(&own) => Membership::Yes,
                _ => Membership::combine(
                    Membership::Yes,
                    includes.iter().map(|&included| self.membership(term, included, assumed)),
                ),
            },
            SortKind::Subset { shapes, scope, .. } => Membership::combine(
                Membership::Yes,
                shapes.iter().map(|shape| self.fits(term, shape, scope, assumed)),
            ),
            _ => Membership::Yes,
        });
        assumed.pop();
        membership
    }

    fn fits(
        &mut self,
        term: Term,
        shape: &Pattern,
        scope: &Scope,
        assumed: &mut Vec<(Term, SortId)>,
    ) -> Membership {
        let term = self.store.unfold(self.follow(term));
        let parts: Vec<&Pattern> = match (shape, self.store.head_of(term)) {
            (Pattern::Meta(id) | Pattern::Element(id, _), _) => {
                let sort = scope[*id].kind.sort();
                return sort.map_or(Membership::Yes, |sort| self.membership(term, sort, assumed));
            }
            (Pattern::Wildcard(sort), _) => return self.membership(term, *sort, assumed),
            (Pattern::AnyList(_), _) => return Membership::Yes,
            (_, None) => return Membership::DependsOn(term),
            (_, Some(Head::Skolem { .. })) => return Membership::Opaque,
            (Pattern::Node(id, children), Some(head)) if head == Head::Node(*id) => {
                children.iter().collect()
            }
            (Pattern::List(items), Some(Head::List)) => {
                let singles = items.iter().filter(|item| matches!(item, Item::One(_))).count();
                let spare = self.store.arity(term).saturating_sub(singles);
                let count = |item: &Item<Pattern>| if let Item::One(_) = item { 1 } else { spare };
                items
                    .iter()
                    .flat_map(|item| std::iter::repeat_n(item.element(), count(item)))
                    .collect()
            }
            (Pattern::Node(..), _) => return Membership::No,
            _ => {
                let literal = self.store.concrete(shape);
                return Membership::from(literal.is_some_and(|literal| self.same(literal, term)));
            }
        };
        if parts.len() != self.store.arity(term) {
            return Membership::No;
        }
        let children = self.store.copy_children(term).into_iter().zip(parts);
        Membership::combine(
            Membership::No,
            children.map(|(child, part)| self.fits(child, part, scope, assumed)),
        )
    }

    pub(in crate::solve) fn negation(
        &mut self,
        body: &'p Body,
        needs: &'p [u32],
        frame: Frame,
    ) -> Step {
        let mut context = Vec::new();
        for cell in needs.iter().map(|&cell| frame.variable(cell)) {
            if self.class_of(cell) != Class::FAMILY {
                context.push(known!(self.ground(cell)));
            }
        }
        let families = needs.iter().map(|&cell| frame.variable(cell));
        for member in self.contents(families.filter(|&it| self.class_of(it) == Class::FAMILY)) {
            context.extend(self.ground(member));
        }
        let context = self.store.tuple(&context);
        if self.store.has(context, Flags::SKOLEM) {
            return Step::Fails;
        }
        let (negated, outlook) = (Negated { body, needs, values: context }, self.effort.outlook);
        if outlook == Outlook::Sure && self.assumes(negated) {
            return Step::Holds;
        }
        let exact = self.effort.mode == Mode::Exact;
        let mode = if exact { Mode::Exact } else { Mode::Optimistic };
        let guessing = self.effort.guessing.max(Guessing::Confined);
        let effort = Effort { mode, guessing, outlook: Outlook::Sure, ..self.effort };
        let premises_seen = self.premises_seen.take();
        let (solution, cuts) = self.watching(|solver| {
            solver.with_effort(effort, |solver| solver.ask(context, |it| it.refute(body, frame)))
        });
        self.premises_seen = premises_seen;
        self.cuts |= cuts.affecting_answers_found();
        match solution {
            Some(Some(unknown)) => Step::waits_for(unknown),
            Some(None) if !cuts.any(Cuts::HOLE) => Step::Fails,
            None if !cuts.any(Cuts::INCOMPLETE) => Step::Holds,
            _ if outlook == Outlook::Assuming => {
                self.assume(negated, frame);
                Step::Holds
            }
            _ if outlook != Outlook::Sure => Step::Holds,
            None if cuts.any(Cuts::OPEN) => {
                self.cuts |= cuts.negated_gap();
                Step::Fails
            }
            _ if !exact => Step::Waits([Term::NONE; 2]),
            _ => {
                self.cuts |= cuts;
                if !cuts.any(Cuts::FUEL) {
                    self.cuts |= Cuts::NEGATION;
                }
                Step::Fails
            }
        }
    }

    /// The first solution of the body, if any, and the outer variable that it had to bind, if any.
    fn refute(&mut self, body: &'p Body, outer: Frame) -> Option<Option<Term>> {
        let mark = self.mark();
        let frame = self.inner_frame(outer, body);
        let mut solution = None;
        let _ = self.run(&body.goals, frame, &mut |solver| {
            solver.settle(&[], &mut |solver| {
                solution = Some(solver.outer_binding(mark));
                STOP
            })
        });
        solution
    }
}
