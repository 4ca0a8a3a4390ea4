//! Logic variables, the frames that rules keep them in, and the trail that undoes them.

use super::program::{Body, Constraint};
use super::{PartialId, Solver};
use crate::spec::SortId;
use crate::term::{Class, Flags, Head, SHALLOW, Term, Terms, with_stack_if};

#[derive(Debug, Clone, Copy)]
pub(super) struct Cell {
    pub value: Term,
    pub class: Class,
    /// Whether a suspension may be waiting for it.
    pub watched: bool,
    /// Whether it may occur inside a term; if not, binding it needs no occurs check.
    pub exposed: bool,
}

#[derive(Debug, Clone, Copy)]
pub(super) enum Change {
    Bound(u32),
    Retired(u32),
}

/// Consecutive cells: the metavariables and temporaries of one use of a rule.
#[derive(Debug, Clone, Copy, Default)]
pub struct Frame {
    base: u32,
    length: u32,
}

#[derive(Debug, Clone, Copy)]
pub struct Mark {
    pub(super) cells: u32,
    pub(super) trail: u32,
    pub(super) suspended: u32,
    unfolded: u32,
    partial: PartialId,
    stirred: bool,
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

impl Solver<'_> {
    #[inline]
    pub fn mark(&self) -> Mark {
        Mark {
            cells: self.cells.len() as u32,
            trail: self.trail.len() as u32,
            suspended: self.suspended.len() as u32,
            unfolded: self.unfolded.len() as u32,
            partial: self.partial,
            stirred: self.stirred,
        }
    }

    #[inline]
    pub fn undo(&mut self, mark: Mark) {
        for &change in &self.trail[mark.trail as usize..] {
            match change {
                Change::Bound(cell) => self.cells[cell as usize].value = Term::NONE,
                Change::Retired(at) => self.suspended[at as usize].active = true,
            }
        }
        self.trail.truncate(mark.trail as usize);
        self.cells.truncate(mark.cells as usize);
        self.suspended.truncate(mark.suspended as usize);
        self.unfolded.truncate(mark.unfolded as usize);
        (self.partial, self.stirred) = (mark.partial, mark.stirred);
    }

    /// A variable older than the mark that has been bound since.
    pub(super) fn outer_binding(&self, mark: Mark) -> Option<Term> {
        self.trail[mark.trail as usize..].iter().find_map(|change| match *change {
            Change::Bound(cell) if cell < mark.cells => Some(Term::variable(cell)),
            _ => None,
        })
    }

    /// Tries one alternative, and undoes it.
    #[inline]
    pub fn attempt<T>(&mut self, alternative: impl FnOnce(&mut Self) -> T) -> T {
        let mark = self.mark();
        let outcome = alternative(self);
        self.undo(mark);
        outcome
    }

    #[inline]
    pub fn frame(&mut self, classes: &[Class]) -> Frame {
        let frame = Frame { base: self.cells.len() as u32, length: classes.len() as u32 };
        let empty = |&class| Cell { value: Term::NONE, class, watched: false, exposed: false };
        self.cells.extend(classes.iter().map(empty));
        frame
    }

    /// A frame whose cells already hold `values`.
    pub(super) fn frame_of(&mut self, values: &[Term]) -> Frame {
        let frame = Frame { base: self.cells.len() as u32, length: values.len() as u32 };
        let full = |&value| Cell { value, class: Class::ANY, watched: false, exposed: true };
        self.cells.extend(values.iter().map(full));
        frame
    }

    /// A frame that shares every cell with `outer`, but for the body's locals.
    pub(super) fn inner_frame(&mut self, outer: Frame, body: &Body) -> Frame {
        let frame = Frame { base: self.cells.len() as u32, ..outer };
        for variable in outer.variables() {
            let cell = Cell { value: variable, watched: false, ..*self.cell(variable) };
            self.cells.push(cell);
        }
        for &local in &body.locals {
            self.cells[(frame.base + local) as usize].value = Term::NONE;
        }
        frame
    }

    pub fn variable(&mut self, class: Class) -> Term {
        self.cells.push(Cell { value: Term::NONE, class, watched: false, exposed: true });
        Term::variable(self.cells.len() as u32 - 1)
    }

    /// A variable that stays within `sort`, even where that takes more than its root to tell.
    pub fn variable_of_sort(&mut self, sort: SortId) -> Term {
        let variable = self.variable(self.store.signature.class(sort));
        if self.store.signature.sort(sort).refined {
            self.post(Constraint::Is { sort, negated: false }.number(), variable, variable);
        }
        variable
    }

    #[inline]
    pub(super) fn cell(&self, variable: Term) -> &Cell {
        &self.cells[variable.cell() as usize]
    }

    pub fn class_of(&self, variable: Term) -> Class {
        self.cell(variable).class
    }

    /// Binds an unbound variable, with no checks.
    #[inline]
    pub fn assign(&mut self, variable: Term, value: Term) {
        let cell = &mut self.cells[variable.cell() as usize];
        cell.value = value;
        self.stirred |= cell.watched;
        self.trail.push(Change::Bound(variable.cell()));
    }

    #[inline]
    pub fn follow(&self, term: Term) -> Term {
        follow(&self.cells, term)
    }

    /// The term that a pattern stands for in a frame.
    #[inline]
    pub fn build(&mut self, pattern: Term, frame: Frame) -> Term {
        if pattern.is_parameter() {
            let value = self.follow(frame.variable(pattern.position()));
            if value.is_variable() {
                self.cells[value.cell() as usize].exposed = true;
            }
            value
        } else if self.store.has(pattern, Flags::PARAMETER) {
            self.build_node(pattern, frame)
        } else {
            pattern
        }
    }

    fn build_node(&mut self, pattern: Term, frame: Frame) -> Term {
        let mut children = self.store.copy_children(pattern);
        let is_deep = self.store.weight(pattern) > SHALLOW;
        let mut fill = || children.iter_mut().for_each(|child| *child = self.build(*child, frame));
        with_stack_if(is_deep, &mut fill);
        self.rebuilt(self.store.head(pattern), &children)
    }

    #[inline(always)]
    pub fn build_all(&mut self, patterns: &[Term], frame: Frame) -> Terms {
        let mut terms = Terms::new();
        for &pattern in patterns {
            terms.push(self.build(pattern, frame));
        }
        terms
    }

    /// A node over new children, with any arithmetic that has become possible done.
    #[inline]
    pub(super) fn rebuilt(&mut self, head: Head, children: &[Term]) -> Term {
        match head {
            Head::Node(_) | Head::List | Head::Map(_) | Head::Tuple => {
                self.store.make(head, children)
            }
            _ => self.store.combine(head, children),
        }
    }

    /// The cell of a family's member, made on first use.
    pub(super) fn member(&mut self, family: Term, index: u32, class: Class) -> Term {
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

    /// A family's member, if it has been made.
    pub(super) fn existing_member(&self, family: Term, index: u32) -> Option<Term> {
        self.members(family).nth(index as usize)
    }

    pub(super) fn members(&self, family: Term) -> impl Iterator<Item = Term> {
        let block = |link: Term| Some(self.follow(link)).filter(|it| it.is_link()).map(Term::cell);
        std::iter::successors(block(family), move |&first| block(Term::variable(first + BLOCK)))
            .flat_map(|first| (first..first + BLOCK).map(Term::variable))
    }

    /// The cells, with those members of a family in its place that some premise has spoken of.
    pub fn cells_in_use(&self, cells: impl Iterator<Item = Term>) -> Terms {
        let mut used = Terms::new();
        for cell in cells {
            match self.class_of(cell) {
                Class::FAMILY => used.extend(self.members(cell).filter(|&member| {
                    self.cell(member).value != Term::NONE || self.cell(member).exposed
                })),
                _ => used.push(cell),
            }
        }
        used
    }

    /// What the cells hold, with a family's members in its place.
    pub(super) fn contents(&self, cells: impl Iterator<Item = Term>) -> Vec<Term> {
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

#[inline]
pub(super) fn follow(cells: &[Cell], mut term: Term) -> Term {
    while term.is_variable() {
        let value = cells[term.cell() as usize].value;
        if value == Term::NONE {
            break;
        }
        term = value;
    }
    term
}
