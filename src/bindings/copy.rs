//! Terms copied into the cells from patterns, and out of them so that they outlive backtracking.

use super::{Bindings, Frame};
use crate::term::{Class, Flags, Graph, Head, SHALLOW, Store, Term, Terms, with_stack_if};

/// At this depth a term of a cyclic sort is more likely a cycle than a tree.
const SUSPECT_DEPTH: u32 = 24;
/// Shared variables can make a tree exponentially larger than its cells.
const MOST_NODES: u32 = 100_000;

struct Walk<'a> {
    /// The variable that each parameter replaces; `None` leaves variables as they are.
    variables: Option<&'a mut Terms>,
    visited: u32,
}

impl Bindings {
    /// The term that a pattern stands for in a frame.
    #[inline]
    pub fn build(&mut self, store: &mut Store, pattern: Term, frame: Frame) -> Term {
        if pattern.is_parameter() {
            let value = self.follow(frame.variable(pattern.position()));
            if value.is_variable() {
                self.cells[value.cell() as usize].exposed = true;
            }
            value
        } else if store.has(pattern, Flags::PARAMETER) {
            self.build_node(store, pattern, frame)
        } else {
            pattern
        }
    }

    fn build_node(&mut self, store: &mut Store, pattern: Term, frame: Frame) -> Term {
        let mut children = store.copy_children(pattern);
        let is_deep = store.weight(pattern) > SHALLOW;
        let mut fill =
            || children.iter_mut().for_each(|child| *child = self.build(store, *child, frame));
        with_stack_if(is_deep, &mut fill);
        rebuilt(store, store.head(pattern), &children)
    }

    #[inline(always)]
    pub fn build_all(&mut self, store: &mut Store, patterns: &[Term], frame: Frame) -> Terms {
        let mut terms = Terms::new();
        for &pattern in patterns {
            terms.push(self.build(store, pattern, frame));
        }
        terms
    }

    /// The unbound variables in the terms, each once, in order. Cycles are followed once.
    pub fn variables_in(&self, store: &Store, terms: &[Term]) -> Terms {
        let (mut found, mut seen) = (Terms::new(), smallvec::SmallVec::<[Term; 16]>::new());
        let mut waiting: smallvec::SmallVec<[Term; 16]> = terms.iter().rev().copied().collect();
        while let Some(term) = waiting.pop() {
            let term = self.follow(term);
            if term.is_variable() && !found.contains(&term) {
                found.push(term);
            } else if term.is_node() && store.has(term, Flags::VARIABLE) && !seen.contains(&term) {
                seen.push(term);
                waiting.extend(store.children(term).iter().rev().copied());
            }
        }
        found
    }

    /// Puts a new variable in place of each parameter.
    pub fn copy_in(&mut self, store: &mut Store, copy: Term) -> Term {
        let mut classes = Vec::new();
        store.rewrite_shared_leaves(copy, Flags::PARAMETER, &mut |_, parameter| {
            let position = parameter.position() as usize;
            classes.resize(classes.len().max(position + 1), Class::ANY);
            classes[position] = parameter.class();
            parameter
        });
        let frame = self.frame(&classes);
        self.build(store, copy, frame)
    }

    /// Fills in bound variables. With `variables`, the others become parameters, and are added to
    /// it. `None` if the tree is too large.
    pub fn extract(
        &mut self,
        store: &mut Store,
        term: Term,
        variables: Option<&mut Terms>,
    ) -> Option<Term> {
        let mut walk = Walk { variables, visited: 0 };
        let tree = self.extract_tree(store, term, 0, &mut walk);
        if tree.is_some() || walk.visited > MOST_NODES {
            return tree;
        }
        let mut leaf =
            |it: Term| if it.is_variable() { walk.leaf(it, self.class_of(it)) } else { it };
        Some(Graph::of(store, term, |it| self.follow(it)).term(store, &mut leaf))
    }

    fn extract_tree(
        &mut self,
        store: &mut Store,
        term: Term,
        depth: u32,
        walk: &mut Walk,
    ) -> Option<Term> {
        let term = self.follow(term);
        if term.is_variable() {
            self.cells[term.cell() as usize].exposed = true;
            return Some(walk.leaf(term, self.class_of(term)));
        }
        if !store.has(term, Flags::VARIABLE) {
            return Some(term);
        }
        walk.visited += 1;
        if walk.visited > MOST_NODES || depth > SUSPECT_DEPTH && store.signature.has_cyclic {
            return None;
        }
        let mut children = store.copy_children(term);
        for child in &mut children {
            *child = with_stack_if(depth > SHALLOW, || {
                self.extract_tree(store, *child, depth + 1, walk)
            })?;
        }
        Some(rebuilt(store, store.head(term), &children))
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

/// A node over new children, with any arithmetic that has become possible done.
#[inline]
fn rebuilt(store: &mut Store, head: Head, children: &[Term]) -> Term {
    match head {
        Head::Node(_) | Head::List | Head::Map(_) | Head::Tuple => store.make(head, children),
        _ => store.combine(head, children),
    }
}
