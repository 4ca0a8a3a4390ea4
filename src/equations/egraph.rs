//! Terms as egg sees them.

use egg::{EGraph, Id, Language};
use rustc_hash::FxHashMap;

use crate::term::{Class, Head, Store, Term, Terms};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Symbol {
    Head(Head),
    /// A term, in normal form, whose root no equation mentions.
    Opaque(Term),
}

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Vertex {
    pub symbol: Symbol,
    pub children: Vec<Id>,
}

impl Language for Vertex {
    type Discriminant = Symbol;

    fn discriminant(&self) -> Symbol {
        self.symbol
    }

    fn matches(&self, other: &Self) -> bool {
        self.symbol == other.symbol && self.children.len() == other.children.len()
    }

    fn children(&self) -> &[Id] {
        &self.children
    }

    fn children_mut(&mut self) -> &mut [Id] {
        &mut self.children
    }
}

pub(super) type Graph = EGraph<Vertex, ()>;

pub(super) fn admits_some(store: &Store, class: Class, vertices: &[Vertex]) -> bool {
    let signature = &store.signature;
    vertices.iter().any(|vertex| match vertex.symbol {
        Symbol::Head(Head::Node(id)) => signature.admits(class, signature.production_tag(id)),
        Symbol::Head(_) => false,
        Symbol::Opaque(term) => match store.head_of(term) {
            None => signature.includes(class, term.class()),
            Some(Head::Skolem { class: own, .. }) => signature.includes(class, own),
            Some(_) => signature.admits(class, store.tag(term)),
        },
    })
}

pub(super) fn term_of(
    store: &mut Store,
    vertex: &Vertex,
    graph: &Graph,
    smallest: &FxHashMap<Id, Term>,
) -> Option<Term> {
    let children = vertex.children.iter().map(|&child| smallest.get(&graph.find(child)).copied());
    let children = children.collect::<Option<Terms>>()?;
    Some(match vertex.symbol {
        Symbol::Head(head) => store.make(head, &children),
        Symbol::Opaque(term) => term,
    })
}

/// Ties are broken by the terms themselves, so that every member leads to the same choice.
/// A numeral or name comes before a production: it stays a value of its metavariable.
pub(super) fn smallest_terms(store: &mut Store, graph: &Graph) -> FxHashMap<Id, Term> {
    let mut smallest = FxHashMap::<Id, Term>::default();
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for (class, vertex) in
            graph.classes().flat_map(|it| it.nodes.iter().map(|vertex| (it.id, vertex)))
        {
            let Some(term) = term_of(store, vertex, graph, &smallest) else { continue };

            let rank =
                |it: Term| (store.weight(it), matches!(store.head_of(it), Some(Head::Node(_))));
            let order = |best: Term| rank(term).cmp(&rank(best)).then(store.compare(term, best));
            if smallest.get(&class).is_none_or(|&best| order(best).is_lt()) {
                smallest.insert(class, term);
                changed = true;
            }
        }
    }
    smallest
}
