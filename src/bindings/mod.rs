//! Logic variables, the frames that rules keep them in, the trail that undoes them, and unification.

mod align;
mod copy;
#[cfg(test)]
mod tests;
mod theories;
mod unify;

pub use align::{Alignment, align_binders, unknown_binder};
pub use theories::{Constraint, Theories};
pub use unify::{
    fits_after_all, has_element, is_included, matches, unify, unify_at, unify_literally, value_at,
};

use crate::term::{Class, Term, Terms};

#[derive(Debug, Clone, Copy)]
struct Cell {
    value: Term,
    class: Class,
    /// Whether a suspension may be waiting for it.
    watched: bool,
    /// Whether it may occur inside a term; if not, binding it needs no occurs check.
    exposed: bool,
}

/// Consecutive cells: the metavariables and temporaries of one use of a rule.
#[derive(Debug, Clone, Copy, Default)]
pub struct Frame {
    base: u32,
    length: u32,
}

/// A state to which `undo` returns.
#[derive(Debug, Clone, Copy)]
pub struct Mark {
    cells: u32,
    trail: u32,
    may_wake: bool,
}

#[derive(Default)]
pub struct Bindings {
    /// Set where a unification may have gone otherwise with some term in the place of a skolem.
    pub has_met_skolem: bool,
    cells: Vec<Cell>,
    /// The cells that were bound, in order.
    trail: Vec<u32>,
    may_wake: bool,
    /// The frame of the goal being run and the arguments being matched: an opened binder avoids them.
    surroundings: (Frame, Terms),
    /// The pairs that the current unification has met: meeting one again closes a cycle.
    assumed_equal: Vec<(Term, Term)>,
}

/// How many members of a family one block holds; a further cell links to the next block.
const BLOCK: u32 = 4;

impl Frame {
    #[inline]
    pub fn variable(self, position: u32) -> Term {
        Term::variable(self.base + position)
    }

    pub fn variables(self) -> impl Iterator<Item = Term> {
        (0..self.length).map(move |position| self.variable(position))
    }
}

impl Mark {
    /// Whether the term is a variable that is older than the mark.
    pub fn has(self, term: Term) -> bool {
        term.is_variable() && term.cell() < self.cells
    }
}

impl Bindings {
    #[inline]
    pub fn mark(&self) -> Mark {
        Mark {
            cells: self.cells.len() as u32,
            trail: self.trail.len() as u32,
            may_wake: self.may_wake,
        }
    }

    #[inline]
    pub fn undo(&mut self, mark: Mark) {
        for &cell in &self.trail[mark.trail as usize..] {
            self.cells[cell as usize].value = Term::NONE;
        }
        self.trail.truncate(mark.trail as usize);
        self.cells.truncate(mark.cells as usize);
        self.may_wake = mark.may_wake;
    }

    /// The variables that have been bound since the mark, in order.
    pub fn bound_since(&self, mark: Mark) -> impl Iterator<Item = Term> {
        self.trail[mark.trail as usize..].iter().map(|&cell| Term::variable(cell))
    }

    /// The first of those that is older than the mark.
    pub fn outer_binding(&self, mark: Mark) -> Option<Term> {
        self.bound_since(mark).find(|&it| mark.has(it))
    }

    /// What each cell that was made since the mark holds.
    pub fn values_since(&self, mark: Mark) -> impl Iterator<Item = Term> {
        self.cells[mark.cells as usize..].iter().map(|cell| cell.value)
    }

    pub fn cell_count(&self) -> usize {
        self.cells.len()
    }

    /// Makes binding the variable set `may_wake`.
    pub fn watch(&mut self, variable: Term) {
        self.cells[variable.cell() as usize].watched = true;
    }

    /// Whether a goal that waits may have become ready.
    pub fn may_wake(&self) -> bool {
        self.may_wake
    }

    pub fn set_may_wake(&mut self, may_wake: bool) {
        self.may_wake = may_wake;
    }

    /// Notes what a binder that is opened next must not capture.
    #[inline]
    pub fn surround(&mut self, frame: Frame, arguments: &[Term]) {
        self.surroundings.0 = frame;
        self.surroundings.1.clear();
        arguments.iter().for_each(|&argument| self.surroundings.1.push(argument));
    }

    #[inline]
    pub fn frame(&mut self, classes: &[Class]) -> Frame {
        let frame = Frame { base: self.cells.len() as u32, length: classes.len() as u32 };
        let empty = |&class| Cell { value: Term::NONE, class, watched: false, exposed: false };
        self.cells.extend(classes.iter().map(empty));
        frame
    }

    /// A frame whose cells already hold `values`.
    pub fn frame_of(&mut self, values: &[Term]) -> Frame {
        let frame = Frame { base: self.cells.len() as u32, length: values.len() as u32 };
        let full = |&value| Cell { value, class: Class::ANY, watched: false, exposed: true };
        self.cells.extend(values.iter().map(full));
        frame
    }

    /// A frame that shares every cell with `outer`, but for the `locals`.
    pub fn inner_frame(&mut self, outer: Frame, locals: &[u32]) -> Frame {
        let frame = Frame { base: self.cells.len() as u32, ..outer };
        for variable in outer.variables() {
            let cell = Cell { value: variable, watched: false, ..*self.cell(variable) };
            self.cells.push(cell);
        }
        for &local in locals {
            self.cells[(frame.base + local) as usize].value = Term::NONE;
        }
        frame
    }

    pub fn variable(&mut self, class: Class) -> Term {
        self.cells.push(Cell { value: Term::NONE, class, watched: false, exposed: true });
        Term::variable(self.cells.len() as u32 - 1)
    }

    #[inline]
    fn cell(&self, variable: Term) -> &Cell {
        &self.cells[variable.cell() as usize]
    }

    /// `Term::NONE` if it is unbound.
    #[inline]
    pub fn value(&self, variable: Term) -> Term {
        self.cell(variable).value
    }

    /// Whether some goal has bound the variable, or put it in a term.
    pub fn is_used(&self, variable: Term) -> bool {
        self.value(variable) != Term::NONE || self.cell(variable).exposed
    }

    pub fn classes_of(&self, variables: &[Term]) -> smallvec::SmallVec<[Class; 8]> {
        variables.iter().map(|&variable| self.class_of(variable)).collect()
    }

    pub fn class_of(&self, variable: Term) -> Class {
        self.cell(variable).class
    }

    /// Binds an unbound variable, with no checks.
    #[inline]
    pub fn assign(&mut self, variable: Term, value: Term) {
        let cell = &mut self.cells[variable.cell() as usize];
        cell.value = value;
        self.may_wake |= cell.watched;
        self.trail.push(variable.cell());
    }

    /// The end of a chain of bound variables.
    #[inline]
    pub fn follow(&self, mut term: Term) -> Term {
        while term.is_variable() && self.value(term) != Term::NONE {
            term = self.value(term);
        }
        term
    }

    /// The cell of a family's member, made on first use.
    pub fn member(&mut self, family: Term, index: u32, class: Class) -> Term {
        let mut link = family;
        let mut block = 0;
        for _ in 0..=index / BLOCK {
            link = self.follow(link);
            if link.is_variable() {
                let first = self.frame(&[class, class, class, class, Class::FAMILY]).base;
                self.assign(link, Term::link(first));
                link = Term::link(first);
            }
            block = link.cell();
            link = Term::variable(block + BLOCK);
        }
        Term::variable(block + index % BLOCK)
    }

    pub fn members(&self, family: Term) -> impl Iterator<Item = Term> {
        let block = |link: Term| Some(self.follow(link)).filter(|it| it.is_link()).map(Term::cell);
        std::iter::successors(block(family), move |&first| block(Term::variable(first + BLOCK)))
            .flat_map(|first| (first..first + BLOCK).map(Term::variable))
    }

    /// The cells, with those members of a family in its place that some premise has spoken of.
    pub fn cells_in_use(&self, cells: impl Iterator<Item = Term>) -> Terms {
        let mut used = Terms::new();
        for cell in cells {
            match self.class_of(cell) {
                Class::FAMILY => used.extend(self.members(cell).filter(|&it| self.is_used(it))),
                _ => used.push(cell),
            }
        }
        used
    }

    /// What the cells hold, with a family's members in its place.
    pub fn contents(&self, cells: impl Iterator<Item = Term>) -> Vec<Term> {
        let mut contents = Vec::new();
        for value in cells.map(|cell| self.follow(cell)) {
            match value.is_link() {
                true => contents.extend(self.members(value).map(|member| self.follow(member))),
                false => contents.push(value),
            }
        }
        contents
    }
}
