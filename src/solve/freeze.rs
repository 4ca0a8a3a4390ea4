//! Terms taken out of the cells, so that they outlive backtracking.

use super::cells::follow;
use super::{Cuts, Solver};
use crate::term::{Class, Flags, Graph, SHALLOW, Term, Terms, with_stack_if};

/// At this depth a term of a cyclic sort is more likely a cycle than a tree.
const SUSPECT_DEPTH: u32 = 24;
/// Shared variables can make a tree exponentially larger than its cells.
const MOST_NODES: u32 = 100_000;

struct Walk<'a> {
    /// The variable that each parameter replaces; `None` leaves variables as they are.
    variables: Option<&'a mut Terms>,
    visited: u32,
}

impl Solver<'_> {
    /// Fills in bound variables, and makes the others parameters, adding them to `variables`.
    pub fn freeze(&mut self, term: Term, variables: &mut Terms) -> Term {
        let frozen = self.extract(term, Walk { variables: Some(variables), visited: 0 });
        self.normalise(frozen)
    }

    /// Fills in bound variables.
    #[inline]
    pub fn resolve(&mut self, term: Term) -> Term {
        let term = self.follow(term);
        if !term.is_node() || !self.store.has(term, Flags::VARIABLE) {
            return term;
        }
        self.extract(term, Walk { variables: None, visited: 0 })
    }

    /// The term without variables, or the first that is still unbound.
    #[inline]
    pub fn ground(&mut self, term: Term) -> Result<Term, Term> {
        let mut term = self.resolve(term);
        if !self.store.has(term, Flags::VARIABLE) {
            return Ok(self.normalise(term));
        }
        while term.is_node() {
            let mut children = self.store.children(term).iter().copied();
            term = children.find(|&it| self.store.has(it, Flags::VARIABLE)).unwrap_or(Term::NONE);
        }
        Err(term)
    }

    /// The unbound variables in the terms, each once, in order. Cycles are followed once.
    pub fn variables_in(&self, terms: &[Term]) -> Terms {
        let (mut found, mut seen) = (Terms::new(), smallvec::SmallVec::<[Term; 16]>::new());
        let mut waiting: smallvec::SmallVec<[Term; 16]> = terms.iter().rev().copied().collect();
        while let Some(term) = waiting.pop() {
            let term = self.follow(term);
            if term.is_variable() && !found.contains(&term) {
                found.push(term);
            } else if term.is_node()
                && self.store.has(term, Flags::VARIABLE)
                && !seen.contains(&term)
            {
                seen.push(term);
                waiting.extend(self.store.children(term).iter().rev().copied());
            }
        }
        found
    }

    pub(super) fn classes_of(&self, variables: &[Term]) -> smallvec::SmallVec<[Class; 8]> {
        variables.iter().map(|&variable| self.class_of(variable)).collect()
    }

    /// Puts a new variable in place of each parameter.
    pub fn thaw(&mut self, frozen: Term) -> Term {
        let mut classes = Vec::new();
        self.store.rewrite_shared_leaves(frozen, Flags::PARAMETER, &mut |_, parameter| {
            let position = parameter.position() as usize;
            classes.resize(classes.len().max(position + 1), Class::ANY);
            classes[position] = parameter.class();
            parameter
        });
        let frame = self.frame(&classes);
        self.build(frozen, frame)
    }

    fn extract(&mut self, term: Term, mut walk: Walk) -> Term {
        if let Some(tree) = self.extract_tree(term, 0, &mut walk) {
            return tree;
        }
        if walk.visited > MOST_NODES {
            self.steps = 0;
            self.cuts |= Cuts::EXHAUSTED;
            return self.store.tuple(&[]);
        }
        let cells = &self.cells;
        Graph::of(&mut self.store, term, |term| follow(cells, term)).term(
            &mut self.store,
            &mut |leaf| match leaf.is_variable() {
                true => walk.leaf(leaf, cells[leaf.cell() as usize].class),
                false => leaf,
            },
        )
    }

    fn extract_tree(&mut self, term: Term, depth: u32, walk: &mut Walk) -> Option<Term> {
        let term = self.follow(term);
        if term.is_variable() {
            self.cells[term.cell() as usize].exposed = true;
            return Some(walk.leaf(term, self.class_of(term)));
        }
        if !self.store.has(term, Flags::VARIABLE) {
            return Some(term);
        }
        walk.visited += 1;
        if walk.visited > MOST_NODES || depth > SUSPECT_DEPTH && self.store.signature.has_cyclic {
            return None;
        }
        let mut children = self.store.copy_children(term);
        for child in &mut children {
            *child = with_stack_if(depth > SHALLOW, || self.extract_tree(*child, depth + 1, walk))?;
        }
        Some(self.rebuilt(self.store.head(term), &children))
    }
}

impl Walk<'_> {
    fn leaf(&mut self, variable: Term, class: Class) -> Term {
        let Some(variables) = &mut self.variables else { return variable };
        let position = variables.iter().position(|&known| known == variable).unwrap_or_else(|| {
            variables.push(variable);
            variables.len() - 1
        });
        Term::parameter(position as u32, class)
    }
}
