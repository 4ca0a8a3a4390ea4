//! The spec's equations, applied both ways in an e-graph until two terms meet or nothing changes.

use egg::{EGraph, ENodeOrVar, Id, Language, RecExpr, Searcher};
use rustc_hash::{FxHashMap, FxHashSet};

use super::logic::{Truth, Unsettled, any, or_else};
use super::term::{Head, Term};
use super::{Terms, deeper};
use crate::spec::{MetaId, Pattern, ProductionId, SortId, Visit};

const MOST_NODES: usize = 20_000;
const MOST_MATCHES: usize = 400_000;
const MOST_ROUNDS: usize = 60;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Label {
    Node(ProductionId),
    /// A term that no equation looks into.
    Leaf(Term),
}

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Vertex(Label, Vec<Id>);

impl Language for Vertex {
    type Discriminant = Label;

    fn discriminant(&self) -> Label {
        self.0
    }

    fn matches(&self, other: &Self) -> bool {
        self.0 == other.0
    }

    fn children(&self) -> &[Id] {
        &self.1
    }

    fn children_mut(&mut self) -> &mut [Id] {
        &mut self.1
    }
}

type Graph = EGraph<Vertex, ()>;

/// One direction of an equation.
struct Rewrite {
    from: egg::Pattern<Vertex>,
    to: egg::Pattern<Vertex>,
    sorts: Vec<(egg::Var, SortId)>,
}

#[derive(Default)]
pub struct Equations {
    rewrites: std::rc::Rc<Vec<Rewrite>>,
    mentioned: FxHashSet<ProductionId>,
    /// The heads that sides start with, and the sorts of the sides that are a metavariable.
    roots: (Vec<Head>, Vec<SortId>),
    /// Whether terms can be equal without meeting: an equation drops a metavariable, or has a binder.
    partial: bool,
    forms: FxHashMap<Term, (Vec<Term>, bool)>,
    /// While the sorts of a rewrite are tested, no other graph is begun.
    pub(super) busy: bool,
}

fn variable(id: MetaId) -> egg::Var {
    egg::Var::from_u32(id.0)
}

fn head_of(pattern: &Pattern) -> Option<Head> {
    match pattern {
        Pattern::Node(id, _) => Some(Head::Node(*id)),
        Pattern::Name(sort, spelling) => Some(Head::Name(*sort, spelling.clone())),
        Pattern::Numeral(value) => Some(Head::Numeral(value.clone())),
        _ => None,
    }
}

impl Equations {
    pub fn new(terms: &mut Terms) -> Equations {
        let (spec, mut all, mut rewrites) = (terms.spec, Equations::default(), Vec::new());
        for equation in &spec.equations {
            let (left, right) = (&equation.left, &equation.right);
            for (from, to) in [(left, right), (right, left)] {
                let bound = from.metas();
                let sort = |&id: &MetaId| Some((variable(id), equation.scope[id].kind.sort()?));
                let sorts: Vec<_> = bound.iter().filter_map(sort).collect();
                match head_of(from) {
                    Some(head) => all.roots.0.push(head),
                    None => all.roots.1.extend(sorts.iter().map(|it| it.1)),
                }
                let [from_side, to_side] = [from, to].map(|side| {
                    let mut tree = RecExpr::default();
                    all.add_side(terms, side, &mut tree);
                    egg::Pattern::new(tree)
                });
                match to.metas().iter().all(|id| bound.contains(id)) {
                    true => rewrites.push(Rewrite { from: from_side, to: to_side, sorts }),
                    false => all.partial = true,
                }
            }
        }
        all.partial |= all.mentioned.iter().any(|&id| !spec[id].bindings.is_empty());
        Equations { rewrites: rewrites.into(), ..all }
    }

    fn add_side(
        &mut self,
        terms: &mut Terms,
        side: &Pattern,
        tree: &mut RecExpr<ENodeOrVar<Vertex>>,
    ) -> Id {
        let vertex = match side {
            Pattern::Meta(id) => return tree.add(ENodeOrVar::Var(variable(*id))),
            Pattern::Node(id, children) => {
                self.mentioned.insert(*id);
                let children = children.iter().map(|it| deeper(|| self.add_side(terms, it, tree)));
                Vertex(Label::Node(*id), children.collect())
            }
            // The one other part of an equation is the empty list.
            _ => Vertex(Label::Leaf(terms.leaf(head_of(side).unwrap_or(Head::List))), Vec::new()),
        };
        tree.add(ENodeOrVar::ENode(vertex))
    }
}

impl Terms<'_> {
    /// Whether an equation could apply at the root of this term, or of one with equal children.
    fn is_rewritable(&self, term: Term) -> bool {
        let (head, (heads, sorts)) = (&self.node(term).head, &self.equations.roots);
        heads.contains(head) || sorts.iter().any(|&sort| self.may_start(head, sort))
    }

    /// Whether they are equal by a chain of equations, one of which applies at the root.
    pub(super) fn joinable(&mut self, left: Term, right: Term) -> Truth {
        if !self.is_rewritable(left) || !self.is_rewritable(right) {
            return Ok(false);
        }
        let (mut graph, [left, right], is_exact) = self.graph_of([left, right]);
        let is_saturated = self.saturate(&mut graph, |it| it.find(left) == it.find(right));
        match graph.find(left) == graph.find(right) {
            false if !is_saturated || !is_exact || self.equations.partial => Err(Unsettled),
            met => Ok(met),
        }
    }

    /// Whether `test` holds of the term, or of an equal one with another root.
    pub(super) fn in_some_form(
        &mut self,
        term: Term,
        mut test: impl FnMut(&mut Self, Term) -> Truth,
    ) -> Truth {
        or_else(test(self, term), || {
            if self.equations.busy || !self.is_rewritable(term) {
                return Ok(false);
            }
            let (forms, are_all) = self.forms(term);
            let rest = if are_all { Ok(false) } else { Err(Unsettled) };
            or_else(any(forms, |form| test(self, form)), || rest)
        })
    }

    fn forms(&mut self, term: Term) -> (Vec<Term>, bool) {
        if !self.equations.forms.contains_key(&term) {
            let (mut graph, [root], is_exact) = self.graph_of([term]);
            let is_saturated = self.saturate(&mut graph, |_| false);
            let members = self.members(&graph);
            let vertices = graph[root].nodes.iter();
            let forms = vertices.filter_map(|it| self.term_at(it, &members)).collect::<Vec<_>>();
            let forms = forms.into_iter().map(|form| self.unfold(form)).collect();
            self.equations.forms.insert(term, (forms, is_saturated && is_exact));
        }
        self.equations.forms[&term].clone()
    }

    /// Also returns whether the leaves hide nothing that an equation could use.
    fn graph_of<const N: usize>(&mut self, roots: [Term; N]) -> (Graph, [Id; N], bool) {
        let (mut graph, mut added) = (Graph::default(), FxHashMap::default());
        let roots = roots.map(|root| (root, self.add(root, &mut graph, &mut added)));
        let mut leaves: Vec<(Term, Id)> = added.into_iter().collect();
        leaves.retain(|&(term, _)| self.expanded(term).is_none());
        leaves.sort();
        let mut is_exact = true;
        for (at, &(leaf, id)) in leaves.iter().enumerate() {
            let unfolded = self.unfold(leaf);
            is_exact &= unfolded == leaf || self.expanded(unfolded).is_none();
            for &(other, other_id) in &leaves[..at] {
                let are_roots = [leaf, other].iter().all(|it| roots.iter().any(|r| r.0 == *it));
                let other_unfolded = self.unfold(other);
                if !are_roots && self.node(unfolded).head == self.node(other_unfolded).head {
                    match self.equal(leaf, other) {
                        Ok(true) => _ = graph.union(id, other_id),
                        equal => is_exact &= equal.is_ok(),
                    }
                }
            }
        }
        graph.rebuild();
        (graph, roots.map(|root| root.1), is_exact)
    }

    fn expanded(&self, term: Term) -> Option<ProductionId> {
        let Head::Node(id) = self.node(term).head else { return None };
        self.equations.mentioned.contains(&id).then_some(id)
    }

    fn add(&self, term: Term, graph: &mut Graph, added: &mut FxHashMap<Term, Id>) -> Id {
        if let Some(&id) = added.get(&term) {
            return id;
        }
        let node = self.node(term);
        let children = node.children.iter().map(|&it| deeper(|| self.add(it, graph, added)));
        let vertex = match self.expanded(term) {
            Some(id) => Vertex(Label::Node(id), children.collect()),
            None => Vertex(Label::Leaf(term), Vec::new()),
        };
        let id = graph.add(vertex);
        added.insert(term, id);
        id
    }

    /// Rewrites until it is `done` or a limit is reached. True if instead nothing is left to add.
    fn saturate(&mut self, graph: &mut Graph, done: impl Fn(&Graph) -> bool) -> bool {
        let rewrites = self.equations.rewrites.clone();
        for _ in 0..MOST_ROUNDS {
            if done(graph) || graph.total_size() > MOST_NODES {
                return false;
            }
            let (members, mut sorted) = (self.members(graph), FxHashMap::default());
            let (mut found, mut count) = (Vec::new(), 0);
            for rewrite in rewrites.iter() {
                for matches in rewrite.from.search_with_limit(graph, MOST_MATCHES) {
                    count += matches.substs.len();
                    for values in matches.substs {
                        let fits = rewrite.sorts.iter().all(|&(variable, sort)| {
                            let class = &graph[values[variable]];
                            *sorted.entry((class.id, sort)).or_insert_with(|| {
                                class.nodes.iter().any(|it| self.is_vertex_of(it, sort, &members))
                            })
                        });
                        found.extend(fits.then_some((rewrite, matches.eclass, values)));
                    }
                }
            }
            let mut changed = false;
            for (rewrite, class, values) in found {
                let other = graph.add_instantiation(&rewrite.to.ast, &values);
                changed |= graph.union(class, other);
            }
            graph.rebuild();
            if !changed {
                return count < MOST_MATCHES;
            }
        }
        false
    }

    fn is_vertex_of(&mut self, vertex: &Vertex, sort: SortId, members: &Members) -> bool {
        self.equations.busy = true;
        let is_of =
            self.term_at(vertex, members).is_some_and(|it| self.is_of(it, sort) == Ok(true));
        self.equations.busy = false;
        is_of
    }

    /// A term of each class.
    fn members(&mut self, graph: &Graph) -> Members {
        let mut members = Members::default();
        loop {
            let before = members.len();
            for class in graph.classes() {
                if !members.contains_key(&class.id) {
                    let member = class.nodes.iter().find_map(|it| self.term_at(it, &members));
                    members.extend(member.map(|member| (class.id, member)));
                }
            }
            if members.len() == before {
                return members;
            }
        }
    }

    fn term_at(&mut self, Vertex(label, children): &Vertex, members: &Members) -> Option<Term> {
        let children = children.iter().map(|id| members.get(id).copied()).collect::<Option<_>>()?;
        Some(match *label {
            Label::Node(id) => self.make(Head::Node(id), children),
            Label::Leaf(term) => term,
        })
    }
}

type Members = FxHashMap<Id, Term>;
