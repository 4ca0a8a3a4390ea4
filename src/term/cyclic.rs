//! Infinite regular trees: as `rec` terms, and as their smallest graphs.

use rustc_hash::FxHashMap;

use super::{Flags, Head, Store, Term, Terms, with_stack};

impl Store {
    /// The tree of a `rec` term, with its root exposed.
    pub fn unfold(&mut self, mut term: Term) -> Term {
        while self.head_of(term) == Some(Head::Rec) {
            term = self.tie(self.child(term, 0), 0, term);
        }
        term
    }

    fn tie(&mut self, term: Term, depth: u32, whole: Term) -> Term {
        if !self.has(term, Flags::REC) {
            return term;
        }
        match self.head(term) {
            Head::Back(index) if index == depth => whole,
            head => {
                let depth = depth + u32::from(head == Head::Rec);
                self.map_children(term, |store, child| store.tie(child, depth, whole))
            }
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
enum Vertex {
    Head(Head),
    /// A variable, a parameter or a numeral.
    Leaf(Term),
}

/// A term as a graph in which no two vertices have the same tree. The root is vertex 0.
#[derive(Debug, Default)]
pub struct Graph {
    vertices: Vec<(Vertex, Vec<usize>)>,
}

impl Graph {
    /// `follow` gives what a variable is bound to.
    pub fn of(store: &mut Store, root: Term, follow: impl Fn(Term) -> Term) -> Graph {
        let mut terms = vec![store.unfold(follow(root))];
        let mut numbers = FxHashMap::from_iter([(terms[0], 0)]);
        let mut graph = Graph::default();
        while let Some(&term) = terms.get(graph.vertices.len()) {
            if !term.is_node() || store.is_numeral(term) {
                graph.vertices.push((Vertex::Leaf(term), Vec::new()));
                continue;
            }
            let edges = store.copy_children(term).into_iter().map(|child| {
                let child = store.unfold(follow(child));
                *numbers.entry(child).or_insert_with(|| {
                    terms.push(child);
                    terms.len() - 1
                })
            });
            let edges = edges.collect();
            graph.vertices.push((Vertex::Head(store.head(term)), edges));
        }
        graph.minimise()
    }

    /// The smallest graph with the same tree as these vertices, of which the root is first.
    pub fn from_vertices(vertices: impl Iterator<Item = (Head, Vec<usize>)>) -> Graph {
        let vertices = vertices.map(|(head, edges)| (Vertex::Head(head), edges)).collect();
        Graph { vertices }.minimise()
    }

    pub fn vertex_count(&self) -> usize {
        self.vertices.len()
    }

    /// Refines one block of vertices until those in a block cannot be told apart.
    fn minimise(self) -> Graph {
        let mut blocks = vec![0; self.vertices.len()];
        let mut count = 0;
        loop {
            let mut numbers = FxHashMap::default();
            let mut vertices = Vec::new();
            let refined = self.vertices.iter().map(|(own, edges)| {
                let vertex = (*own, edges.iter().map(|&to| blocks[to]).collect::<Vec<usize>>());
                *numbers.entry(vertex.clone()).or_insert_with(|| {
                    vertices.push(vertex);
                    vertices.len() - 1
                })
            });
            blocks = refined.collect();
            if vertices.len() == count {
                return Graph { vertices };
            }
            count = vertices.len();
        }
    }

    pub fn size(&self, store: &Store) -> u32 {
        let mut counted = vec![false; self.vertices.len()];
        counted[0] = true;
        for (own, edges) in &self.vertices {
            for (at, &to) in edges.iter().enumerate() {
                counted[to] |= match *own {
                    Vertex::Head(Head::Node(id)) => !store.signature.production(id).slots[at].label,
                    Vertex::Head(Head::Map(_)) => at % 2 == 1,
                    _ => true,
                };
            }
        }
        let is_node =
            |own| !matches!(own, Vertex::Head(Head::List | Head::Map(_) | Head::Set | Head::Tuple));
        let vertices = self.vertices.iter().zip(counted);
        vertices.filter(|((own, _), counted)| *counted && is_node(*own)).count() as u32
    }

    /// Whether some cycle avoids every vertex whose head is `excused`.
    pub fn has_cycle(&self, excused: impl Fn(Head) -> bool) -> bool {
        let is_excused = |at: &usize| matches!(self.vertices[*at].0, Vertex::Head(h) if excused(h));
        let (blocked, open): (Vec<_>, Vec<_>) = (0..self.vertices.len()).partition(is_excused);
        open.into_iter().any(|vertex| self.returns_to(vertex, &blocked))
    }

    fn returns_to(&self, vertex: usize, blocked: &[usize]) -> bool {
        let mut seen = vec![false; self.vertices.len()];
        blocked.iter().for_each(|&at| seen[at] = true);
        let mut waiting = self.vertices[vertex].1.clone();
        while let Some(next) = waiting.pop() {
            if next == vertex {
                return true;
            }
            if !std::mem::replace(&mut seen[next], true) {
                waiting.extend(&self.vertices[next].1);
            }
        }
        false
    }

    /// The canonical term: `rec` stands at each production that its own subtree returns to.
    pub fn term(&self, store: &mut Store, leaf: &mut dyn FnMut(Term) -> Term) -> Term {
        self.emit(0, &mut Vec::new(), store, leaf)
    }

    fn emit(
        &self,
        vertex: usize,
        enclosing: &mut Vec<usize>,
        store: &mut Store,
        leaf: &mut dyn FnMut(Term) -> Term,
    ) -> Term {
        if let Some(index) = enclosing.iter().rev().position(|&outer| outer == vertex) {
            return store.leaf(Head::Back(index as u32));
        }
        let (head, edges) = match &self.vertices[vertex] {
            (Vertex::Leaf(term), _) => return leaf(*term),
            (Vertex::Head(head), edges) => (*head, edges),
        };
        let recursive = matches!(head, Head::Node(_)) && self.returns_to(vertex, enclosing);
        enclosing.extend(recursive.then_some(vertex));
        let children: Terms =
            edges.iter().map(|&to| with_stack(|| self.emit(to, enclosing, store, leaf))).collect();
        let body = store.make(head, &children);
        if !recursive {
            return body;
        }
        enclosing.pop();
        store.make(Head::Rec, &[body])
    }
}

impl Store {
    pub(super) fn size_with_cycles(&mut self, term: Term) -> u32 {
        let head = self.head(term);
        let is_infinite = match head {
            Head::Node(id) => self.signature.production(id).in_cyclic_sort,
            head => head == Head::Rec,
        };
        if is_infinite {
            return Graph::of(self, term, |term| term).size(self);
        }
        let children = self.copy_children(term).into_iter();
        let sizes: Vec<u32> = children.map(|child| with_stack(|| self.size(child))).collect();
        self.size_over(head, sizes.into_iter())
    }
}
