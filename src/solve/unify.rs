//! Unification: sorted, over regular trees, and up to renaming of bound names.

use super::binders::Alignment;
use super::program::Constraint;
use super::{Frame, Solver};
use crate::spec::Comparison;
use crate::term::{Class, Flags, Head, SHALLOW, Tag, Term, with_stack, with_stack_if};

/// Below this depth pairs are not remembered: most unifications end sooner than a cycle shows.
const REMEMBER_DEPTH: u32 = 4;

impl Solver<'_> {
    /// On failure some bindings may remain, for the caller to undo.
    #[inline(never)]
    pub fn unify(&mut self, left: Term, right: Term) -> bool {
        self.assumed_equal.clear();
        self.unify_at(left, right, 0)
    }

    /// Unifies a pattern with a term, building only the parts that meet a variable.
    #[inline(always)]
    pub fn matches(&mut self, pattern: Term, term: Term, frame: Frame) -> bool {
        if pattern.is_parameter() {
            let (variable, term) = (frame.variable(pattern.position()), self.follow(term));
            let cell = *self.cell(variable);
            // Most are a rule's metavariable at its first occurrence, which nothing else can mention yet.
            let is_new = cell.value == Term::NONE && !cell.exposed;
            let fits = is_new
                && match term.is_node() {
                    true => self.store.signature.admits(cell.class, self.store.tag(term)),
                    false => term < variable && self.class_of(term) == cell.class,
                };
            if fits {
                self.assign(variable, term);
            }
            return fits || self.unify(variable, term);
        }
        self.matches_node(pattern, self.follow(term), frame)
    }

    fn matches_node(&mut self, pattern: Term, mut term: Term, frame: Frame) -> bool {
        let head = self.store.head(pattern);
        let plain = matches!(head, Head::Node(_) | Head::List | Head::Tuple)
            && self.store.has(pattern, Flags::PARAMETER)
            && term.is_node()
            && !self.store.has(term, Flags::REC | Flags::EQUATIONAL)
            && !self.store.has(pattern, Flags::EQUATIONAL);
        if plain
            && (head, self.store.arity(pattern)) != (self.store.head(term), self.store.arity(term))
        {
            return false;
        }
        if !plain || !self.can_take_binders(pattern, term, frame) {
            let built = self.build(pattern, frame);
            return self.unify(built, term);
        }
        if !self.store.bindings(term).is_empty() {
            term = self.open(term);
        }
        with_stack_if(self.store.weight(pattern) > SHALLOW, || {
            (0..self.store.arity(pattern)).all(|at| {
                self.matches(self.store.child(pattern, at), self.store.child(term, at), frame)
            })
        })
    }

    #[inline]
    fn unify_at(&mut self, left: Term, right: Term, depth: u32) -> bool {
        let (left, right) = (self.follow(left), self.follow(right));
        match (left.is_variable(), right.is_variable()) {
            _ if left == right => true,
            (true, true) => self.join(left, right),
            (true, false) => self.bind(left, right),
            (false, true) => self.bind(right, left),
            (false, false) => self.unify_nodes(left, right, depth),
        }
    }

    fn join(&mut self, left: Term, right: Term) -> bool {
        let (older, younger) = (left.min(right), left.max(right));
        let Some(class) = self.store.signature.meet(self.class_of(older), self.class_of(younger))
        else {
            return false;
        };
        let kept = [older, younger].into_iter().find(|&it| self.class_of(it) == class);
        let kept = kept.unwrap_or_else(|| self.variable(class));
        for variable in [older, younger].into_iter().filter(|&variable| variable != kept) {
            self.cells[kept.cell() as usize].exposed |= self.cell(variable).exposed;
            self.assign(variable, kept);
        }
        true
    }

    #[inline]
    fn bind(&mut self, variable: Term, node: Term) -> bool {
        let cell = *self.cell(variable);
        let fits = self.store.signature.admits(cell.class, self.store.tag(node))
            || self.fits_after_all(cell.class, node);
        if !fits && self.is_equational(node) {
            return self.bind_equal_term(variable, node);
        }
        if !fits || cell.exposed && self.occurs(variable, node) {
            return false;
        }
        self.assign(variable, node);
        true
    }

    /// Binds the variable to a term of its class that the equations make of the node.
    fn bind_equal_term(&mut self, variable: Term, node: Term) -> bool {
        let Ok(forms) = self.forms(node) else {
            self.post(Constraint::Modulo.number(), variable, node);
            return true;
        };
        let class = self.class_of(variable);
        let form =
            forms.into_iter().find(|&it| self.store.signature.admits(class, self.store.tag(it)));
        form.inspect(|&form| self.assign(variable, form)).is_some()
    }

    /// Whether a node is in a class that its tag does not show it to be in.
    pub(super) fn fits_after_all(&mut self, class: Class, node: Term) -> bool {
        if let Head::Skolem { class: own, .. } = self.store.head(node) {
            return self.store.signature.includes(class, own);
        }
        self.store.tag(node) == Tag::INTEGER
            && self.store.signature.admits(class, Tag::NATURAL)
            && {
                let zero = self.store.small(0);
                self.compares(Comparison::AtLeast, node, zero)
            }
    }

    /// Whether binding would close a cycle that passes through no `@cyclic` production.
    fn occurs(&mut self, variable: Term, term: Term) -> bool {
        let term = self.follow(term);
        if !term.is_node() || !self.store.has(term, Flags::VARIABLE) {
            return term == variable;
        }
        if matches!(self.store.head(term), Head::Node(id) if self.store.signature.production(id).cyclic)
        {
            return false;
        }
        !self.spend(1)
            || with_stack(|| {
                (0..self.store.arity(term))
                    .any(|at| self.occurs(variable, self.store.child(term, at)))
            })
    }

    fn unify_nodes(&mut self, mut left: Term, mut right: Term, depth: u32) -> bool {
        let flags = self.store.flags(left) | self.store.flags(right);
        if !flags.any(Flags::LOOSE) {
            return false;
        }
        if self.store.signature.has_cyclic && depth >= REMEMBER_DEPTH {
            if self.assumed_equal.contains(&(left, right)) {
                return true;
            }
            self.assumed_equal.push((left, right));
        }
        if flags.any(Flags::REC) {
            (left, right) = (self.store.unfold(left), self.store.unfold(right));
        }
        if flags.any(Flags::EQUATIONAL) && (self.is_equational(left) || self.is_equational(right)) {
            self.post(Constraint::Modulo.number(), left, right);
            return true;
        }
        self.unify_roots(left, right, depth)
    }

    pub(super) fn is_equational(&self, node: Term) -> bool {
        self.store.signature.is_equational(self.store.tag(node))
    }

    /// Unifies two nodes without applying an equation at their roots.
    pub(super) fn unify_roots(&mut self, mut left: Term, mut right: Term, depth: u32) -> bool {
        if self.store.is_numeral(left) && self.store.is_numeral(right) {
            return self.compares(Comparison::Equal, left, right);
        }
        let (head, arity) = (self.store.head(left), self.store.arity(left));
        if (head, arity) != (self.store.head(right), self.store.arity(right)) {
            return false;
        }
        if let Head::Map(_) = head {
            return self.unify_maps(left, right, depth);
        }
        if !self.store.bindings(left).is_empty() {
            match self.align_binders(left, right) {
                Alignment::Aligned(new_left, new_right) => (left, right) = (new_left, new_right),
                Alignment::Impossible => return false,
                Alignment::UnknownNames(_) => {
                    self.post(Constraint::Modulo.number(), left, right);
                    return self.unify_outside_binders(left, right);
                }
                Alignment::UnknownScope(_) => {
                    self.post(Constraint::Renamed.number(), left, right);
                    return self.unify_outside_binders(left, right);
                }
            }
        }
        with_stack_if(depth > SHALLOW, || {
            (0..arity).all(|at| {
                self.unify_at(self.store.child(left, at), self.store.child(right, at), depth + 1)
            })
        })
    }

    fn unify_maps(&mut self, left: Term, right: Term, depth: u32) -> bool {
        (0..self.store.arity(left)).step_by(2).all(|at| {
            let key = self.store.child(left, at);
            let other = match self.store.child(right, at) == key {
                true => Some(self.store.child(right, at + 1)),
                false => self.value_at(right, key),
            };
            let own = self.store.child(left, at + 1);
            other.is_some_and(|other| with_stack(|| self.unify_at(own, other, depth + 1)))
        })
    }

    /// Whether two ground terms in normal form are equal.
    pub(super) fn same(&mut self, left: Term, right: Term) -> bool {
        left == right
            || (self.store.flags(left) | self.store.flags(right)).any(Flags::LOOSE)
                && self.ask(left, |solver| {
                    let found = |solver: &mut Self| solver.wake(&mut |_| super::STOP).is_break();
                    solver.unify_at(left, right, 0) && found(solver)
                })
    }
}

impl Solver<'_> {
    /// Like `matches`, from outside a rule: a binder that it opens avoids the names in `around`.
    pub fn matches_around(
        &mut self,
        pattern: Term,
        term: Term,
        frame: Frame,
        around: &[Term],
    ) -> bool {
        self.surround(frame, around);
        self.matches(pattern, term, frame)
    }
}
