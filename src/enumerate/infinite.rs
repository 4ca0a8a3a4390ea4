//! The infinite terms of a cyclic sort, by the size of their smallest graphs.

use rustc_hash::FxHashMap;

use crate::solve::Solver;
use crate::spec::SortId;
use crate::term::{Graph, Head, SlotInfo, Store, Tag, Token};

#[derive(Default)]
pub struct InfiniteTerms {
    known: FxHashMap<(SortId, u32), Vec<Vec<Token>>>,
    /// Whether some were left out: those with a list, map or binder, or with a name that is no constant.
    pub incomplete: bool,
}

/// Builds each graph once, by numbering its vertices in the order in which edges first reach them.
struct Builder<'a> {
    store: &'a mut Store,
    names: Vec<Head>,
    vertices: Vec<(Head, Vec<usize>)>,
    found: Vec<Vec<Token>>,
    incomplete: bool,
}

impl InfiniteTerms {
    /// Their symbols are numbered from 0.
    pub fn of_size(&mut self, solver: &mut Solver, sort: SortId, size: u32) -> &[Vec<Token>] {
        self.known.entry((sort, size)).or_insert_with(|| {
            let names =
                solver.given.known_names().iter().map(|&name| solver.store.head(name)).collect();
            let (vertices, found) = Default::default();
            let mut builder =
                Builder { store: &mut solver.store, names, vertices, found, incomplete: false };
            builder.add_vertex(SlotInfo { sort, list: false, label: false }, size, size);
            self.incomplete |= builder.incomplete;
            builder.found
        })
    }
}

impl Builder<'_> {
    fn slots(&self, head: Head) -> &[SlotInfo] {
        match head {
            Head::Node(id) => &self.store.signature.production(id).slots,
            _ => &[],
        }
    }

    fn admits(&self, slot: SlotInfo, head: Head) -> bool {
        let signature = &self.store.signature;
        let tag = match head {
            Head::Node(id) => signature.production_tag(id),
            Head::Name(name) => signature.sort_tag(name.sort()),
            _ => return false,
        };
        signature.admits(signature.class(slot.sort), tag)
    }

    fn add_vertex(&mut self, slot: SlotInfo, budget: u32, size: u32) {
        let signature = self.store.signature.clone();
        let class = signature.class(slot.sort);
        let info = signature.info(class);
        let Some(budget) = budget.checked_sub(u32::from(!slot.label)) else { return };
        let (simple, others): (Vec<_>, Vec<_>) = info.productions.iter().partition(|&&id| {
            let production = signature.production(id);
            production.bindings.is_empty() && production.slots.iter().all(|slot| !slot.list)
        });
        self.incomplete |=
            !others.is_empty() || info.has_collections() || !info.name_sorts.is_empty();
        let mut heads: Vec<Head> = simple.into_iter().map(Head::Node).collect();
        heads.extend(self.names.iter().filter(|&&name| self.admits(slot, name)));
        if signature.admits(class, Tag::NATURAL) {
            let index =
                self.vertices.iter().filter(|it| matches!(it.0, Head::Symbol { .. })).count()
                    as u32;
            heads.push(Head::Symbol { index, natural: !signature.admits(class, Tag::INTEGER) });
        }
        for head in heads {
            self.vertices.push((head, Vec::new()));
            self.add_edge(budget, size);
            self.vertices.pop();
        }
    }

    fn add_edge(&mut self, budget: u32, size: u32) {
        let unfinished = |(head, edges): &(Head, Vec<usize>)| edges.len() < self.slots(*head).len();
        let Some(from) = self.vertices.iter().position(unfinished) else {
            return self.finish(size);
        };
        let slot = self.slots(self.vertices[from].0)[self.vertices[from].1.len()];
        for to in 0..=self.vertices.len() {
            self.vertices[from].1.push(to);
            match self.vertices.get(to) {
                None => self.add_vertex(slot, budget, size),
                Some(&(head, _)) if self.admits(slot, head) => self.add_edge(budget, size),
                Some(_) => {}
            }
            self.vertices[from].1.pop();
        }
    }

    fn finish(&mut self, size: u32) {
        let graph = Graph::from_vertices(self.vertices.iter().cloned());
        let signature = &self.store.signature;
        let is_marked = |head| matches!(head, Head::Node(id) if signature.production(id).cyclic);
        let is_minimal =
            graph.vertex_count() == self.vertices.len() && graph.size(self.store) == size;
        if is_minimal && graph.has_cycle(|_| false) && !graph.has_cycle(is_marked) {
            let (term, mut tokens) = (graph.term(self.store, &mut |leaf| leaf), Vec::new());
            self.store.tokens(term, &mut tokens);
            self.found.push(tokens);
        }
    }
}
