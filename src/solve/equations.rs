//! Terms modulo the user's equations. The class of a term is saturated once, in an e-graph.

use std::rc::Rc;

use egg::{EGraph, ENodeOrVar, Id, Language, RecExpr, Searcher};
use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::run::Task;
use super::{Cuts, Flow, Mode, NEXT, Solver, Then};
use crate::spec::{Comparison, MetaId, Part, Pattern, Rewrite as _, Scope, SortId, Spec, Visit};
use crate::term::{Class, Flags, Head, Signature, SlotInfo, Store, Tag, Term, Terms, with_stack};

const MOST_NODES: usize = 5000;
const MOST_ROUNDS: usize = 40;
const MOST_MATCHES: usize = 20 * MOST_NODES;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Symbol {
    Head(Head),
    /// A term, in normal form, whose root no equation mentions.
    Opaque(Term),
}

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Vertex {
    symbol: Symbol,
    children: Vec<Id>,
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

type Graph = EGraph<Vertex, ()>;

/// One direction of an equation.
struct Rewrite {
    from: egg::Pattern<Vertex>,
    to: egg::Pattern<Vertex>,
    sorts: Vec<(egg::Var, SortId)>,
    /// Whether `to` has metavariables that `from` lacks, as in `0 = T * 0`. It then has a smallest
    /// term for each, and gives only one of many equal terms.
    is_partial: bool,
}

pub struct Equations {
    rewrites: Vec<Rewrite>,
    /// The numerals that they mention.
    numerals: Vec<Term>,
    /// Whether a side repeats a metavariable, and so asks if two numerals are equal.
    compares: bool,
    /// Whether each only reorders the children of one node, so that unknowns can be treated as atoms.
    shallow: bool,
}

/// A saturated class.
struct Members {
    smallest: Term,
    /// One term for each node of the class, over the smallest terms of its children.
    variants: Vec<Term>,
    /// Whether no partial rewrite applies in it.
    is_whole: bool,
    cuts: Cuts,
}

#[derive(Default)]
pub(super) struct Classes {
    members: FxHashMap<Term, Rc<Members>>,
    normal_forms: FxHashMap<Term, (Term, Cuts)>,
    /// The infinite terms whose equality is being shown: meeting such a pair again closes a cycle.
    assumed: Vec<[Term; 2]>,
    /// Whether a term is for now taken as it stands, and has no other forms.
    is_literal: bool,
}

impl Equations {
    pub fn new(spec: &Spec, store: &mut Store) -> Equations {
        let mut equations = Equations {
            rewrites: Vec::new(),
            numerals: Vec::new(),
            compares: false,
            shallow: true,
        };
        for equation in &spec.equations {
            for (from, to) in [(&equation.left, &equation.right), (&equation.right, &equation.left)]
            {
                equations.compares |= !from.metas().iter().all_unique();
                from.visit(&mut |pattern| {
                    if let Pattern::Numeral(value) = pattern {
                        equations.numerals.push(store.numeral(value));
                    }
                });
                let is_meta = |pattern: &Pattern| matches!(pattern, Pattern::Meta(_));
                equations.shallow &=
                    matches!(from, Pattern::Node(_, parts) if parts.iter().all(is_meta));
                equations.rewrites.push(Rewrite::new(store, &equation.scope, from, to));
            }
        }
        equations
    }
}

fn variable(id: MetaId) -> egg::Var {
    egg::Var::from_u32(id.0)
}

/// A term of the sort that has no parts, if it is easy to name one.
fn atom_of(signature: &Signature, sort: SortId) -> Option<Pattern> {
    let class = Some(signature.class(sort)).filter(|_| !signature.sort(sort).refined)?;
    let mut productions = signature.info(class).productions.iter();
    let constant = productions.find(|&&id| signature.production(id).slots.is_empty());
    let zero = || signature.admits(class, Tag::NATURAL).then(|| Pattern::Numeral(0.into()));
    constant.map(|&id| Pattern::Node(id, Vec::new())).or_else(zero)
}

impl Rewrite {
    fn new(store: &mut Store, scope: &Scope, from: &Pattern, to: &Pattern) -> Rewrite {
        let (bound, sort) = (from.metas(), |id: MetaId| scope[id].kind.sort().unwrap_or_default());
        let (mut filled, mut is_filled) = (to.clone(), true);
        filled.rewrite(&mut |part| {
            if let Part::Pattern(pattern) = part
                && let Pattern::Meta(id) = *pattern
                && !bound.contains(&id)
            {
                match atom_of(&store.signature, sort(id)) {
                    Some(atom) => *pattern = atom,
                    None => is_filled = false,
                }
            }
        });
        let is_partial = filled != *to || !is_filled;
        let filled = if is_filled { filled } else { from.clone() };
        let sorts = bound.into_iter().map(|id| (variable(id), sort(id))).collect();
        let [from, to] = [from, &filled].map(|side| {
            let mut tree = RecExpr::default();
            Self::add(store, side, &mut tree);
            egg::Pattern::new(tree)
        });
        Rewrite { from, to, sorts, is_partial }
    }

    fn add(store: &mut Store, pattern: &Pattern, tree: &mut RecExpr<ENodeOrVar<Vertex>>) -> Id {
        let (symbol, children) = match pattern {
            Pattern::Meta(id) => return tree.add(ENodeOrVar::Var(variable(*id))),
            Pattern::Node(id, children) => {
                let children = children.iter().map(|it| with_stack(|| Self::add(store, it, tree)));
                (Symbol::Head(Head::Node(*id)), children.collect())
            }
            literal => (Symbol::Opaque(store.concrete(literal).unwrap_or(Term::NONE)), Vec::new()),
        };
        tree.add(ENodeOrVar::ENode(Vertex { symbol, children }))
    }
}

impl<'p> Solver<'p> {
    /// The smallest term that equals a frozen one.
    #[inline]
    pub fn normalise(&mut self, term: Term) -> Term {
        if !self.store.has(term, Flags::EQUATIONAL) {
            return term;
        }
        let term = self.with_numerals_decided(term);
        let (normal, cuts) = self.classes.normal_forms.get(&term).copied().unwrap_or_else(|| {
            let found = self.watching(|solver| {
                match solver.is_expanded(term) || solver.is_equational(term) {
                    true => solver.members_of(term).smallest,
                    false => solver.normalise_children(term),
                }
            });
            self.classes.normal_forms.insert(term, found);
            found
        });
        self.cuts |= cuts;
        normal
    }

    /// The e-graph takes different numerals for different values. So each symbolic one gives way
    /// to a numeral that it equals in this case, if an equation could ask about that.
    fn with_numerals_decided(&mut self, term: Term) -> Term {
        let Equations { numerals, compares, .. } = &self.program.equations;
        if !self.store.has(term, Flags::SYMBOL) || numerals.is_empty() && !compares {
            return term;
        }
        let mut known = numerals.clone();
        if *compares && self.is_expanded(term) {
            known.extend(
                self.store
                    .numerals_in(term)
                    .into_iter()
                    .filter(|&it| self.store.value(it).is_some()),
            );
        }
        match self.is_expanded(term) || self.is_equational(term) {
            true => self.merge_numerals(term, &mut known),
            false if self.store.is_numeral(term) => term,
            false => {
                let children = self.store.copy_children(term).into_iter();
                let children: Terms = children
                    .map(|it| {
                        if self.store.has(it, Flags::EQUATIONAL) {
                            with_stack(|| self.with_numerals_decided(it))
                        } else {
                            it
                        }
                    })
                    .collect();
                self.store.remake(self.store.head(term), &children)
            }
        }
    }

    fn merge_numerals(&mut self, term: Term, known: &mut Vec<Term>) -> Term {
        if !self.store.has(term, Flags::SYMBOL) {
            return term;
        }
        if !self.store.is_numeral(term) {
            let children = self.store.copy_children(term).into_iter();
            let children: Terms =
                children.map(|it| with_stack(|| self.merge_numerals(it, known))).collect();
            return self.store.remake(self.store.head(term), &children);
        }
        if self.store.has(term, Flags::PARAMETER) {
            return term;
        }
        let equal = known.iter().copied().find(|&it| self.compares(Comparison::Equal, term, it));
        known.extend((equal.is_none() && self.program.equations.compares).then_some(term));
        equal.unwrap_or(term)
    }

    /// One term for each root that a term equal to this one can have, or else an unknown in it.
    pub(super) fn forms(&mut self, term: Term) -> Result<Terms, Term> {
        if self.classes.is_literal {
            return Ok(Terms::from_slice(&[term]));
        }
        let term = self.ground(term)?;
        Ok(self.members_of(term).variants.iter().copied().collect())
    }

    /// The terms in normal form, or none if another enumerated term stands for their class. Names
    /// and symbols are numbered by position, so only a smaller form is sure to be enumerated too.
    pub fn representative(
        &mut self,
        terms: &[Term],
        slots: impl Iterator<Item = SlotInfo>,
    ) -> Option<Terms> {
        if terms.iter().any(|&term| self.store.has(term, Flags::SYMBOL)) {
            return Some(Terms::from_slice(terms));
        }
        let normal: Terms = terms.iter().map(|&term| self.normalise(term)).collect();
        let (own, least) = (self.store.tuple(terms), self.store.tuple(&normal));
        let is_numbered =
            self.store.has(own, Flags::AMBIGUOUS) || self.store.has_made_up_names(own);
        let is_smaller = self.store.size(least) < self.store.size(own);
        let is_no_larger = self.store.size(least) <= self.store.size(own);
        let signature = &self.store.signature;
        let is_enumerated = normal.iter().zip(slots).all(|(&term, slot)| {
            !signature.sort(slot.sort).refined
                && self.store.is_well_sorted(term, signature.slot_class(slot))
        });
        let is_covered = is_enumerated && (is_smaller || is_no_larger && !is_numbered);
        (own == least || !is_covered || !self.takes_shortcuts()).then_some(normal)
    }

    fn normalise_children(&mut self, term: Term) -> Term {
        if !term.is_node() || self.store.head(term) == Head::Rec || self.store.is_numeral(term) {
            return term;
        }
        let children = self.store.copy_children(term).into_iter();
        let children: Terms = children.map(|child| with_stack(|| self.normalise(child))).collect();
        self.store.remake(self.store.head(term), &children)
    }

    /// Whether the e-graph looks inside this node.
    fn is_expanded(&self, term: Term) -> bool {
        matches!(self.store.head_of(term), Some(Head::Node(id)) if self.store.signature.production(id).in_equation)
    }

    fn members_of(&mut self, term: Term) -> Rc<Members> {
        let members = self.classes.members.get(&term).cloned().unwrap_or_else(|| {
            let members = Rc::new(self.saturate(term));
            self.classes.members.insert(term, members.clone());
            members
        });
        self.cuts |= members.cuts;
        members
    }

    fn add_term(&mut self, term: Term, graph: &mut Graph) -> Id {
        if !self.is_expanded(term) {
            return graph.add(Vertex {
                symbol: Symbol::Opaque(self.normalise_children(term)),
                children: vec![],
            });
        }
        let children = self.store.copy_children(term).into_iter();
        let children = children.map(|child| with_stack(|| self.add_term(child, graph))).collect();
        graph.add(Vertex { symbol: Symbol::Head(self.store.head(term)), children })
    }

    fn saturate(&mut self, term: Term) -> Members {
        let mut graph = Graph::default();
        let root = self.add_term(term, &mut graph);
        graph.rebuild();
        let saturated =
            (0..MOST_ROUNDS).map_while(|_| self.rewrite_once(&mut graph)).any(|changed| !changed);
        let smallest = self.smallest_terms(&graph);
        let vertices = graph[root].nodes.iter();
        let mut variants: Vec<Term> =
            vertices.filter_map(|vertex| self.term_of(vertex, &graph, &smallest)).collect();
        variants.sort_by(|&left, &right| self.store.compare(left, right));
        let cuts = if saturated { Cuts::NONE } else { Cuts::SATURATION };
        let mut partial = self.program.equations.rewrites.iter().filter(|it| it.is_partial);
        let is_whole = partial.all(|rewrite| rewrite.from.search_with_limit(&graph, 1).is_empty());
        Members { smallest: smallest[&graph.find(root)], variants, is_whole, cuts }
    }

    /// Whether a round changed anything; `None` once the graph is too large.
    fn rewrite_once(&mut self, graph: &mut Graph) -> Option<bool> {
        let (program, mut smallest) = (self.program, None);
        let (mut found, mut room) = (Vec::new(), MOST_MATCHES);
        for rewrite in &program.equations.rewrites {
            let all = rewrite.from.search_with_limit(graph, room);
            // A list that reaches the limit may lack matches, however few of it are well sorted.
            let count = all.iter().map(|matches| matches.substs.len()).sum();
            room = room.checked_sub(count).filter(|&left| left > 0 && !self.halted())?;
            for (class, values) in all
                .into_iter()
                .flat_map(|it| it.substs.into_iter().map(move |values| (it.eclass, values)))
            {
                let is_well_sorted = rewrite.sorts.iter().all(|&(it, sort)| {
                    let signature = &program.store.signature;
                    self.admits_some(signature.class(sort), &graph[values[it]].nodes)
                        && (!signature.sort(sort).refined || {
                            let smallest =
                                smallest.get_or_insert_with(|| self.smallest_terms(graph));
                            self.has_member_of(sort, &graph[values[it]].nodes, graph, smallest)
                        })
                });
                found.extend(is_well_sorted.then_some((rewrite, class, values)));
            }
        }
        let mut changed = false;
        for (rewrite, class, values) in found {
            let other = graph.add_instantiation(&rewrite.to.ast, &values);
            changed |= graph.union(class, other);
        }
        graph.rebuild();
        (graph.total_size() <= MOST_NODES).then_some(changed)
    }

    /// For a `within` sort, where the root does not tell.
    fn has_member_of(
        &mut self,
        sort: SortId,
        vertices: &[Vertex],
        graph: &Graph,
        smallest: &FxHashMap<Id, Term>,
    ) -> bool {
        // The test would otherwise saturate the very class that is being saturated.
        let outer = std::mem::replace(&mut self.classes.is_literal, true);
        let has_one = vertices.iter().any(|vertex| {
            let Some(term) = self.term_of(vertex, graph, smallest) else { return false };
            self.attempt(|solver| {
                let term = solver.thaw(term);
                solver.is_surely_of(term, sort)
            })
        });
        self.classes.is_literal = outer;
        has_one
    }

    fn admits_some(&self, class: Class, vertices: &[Vertex]) -> bool {
        let signature = &self.store.signature;
        vertices.iter().any(|vertex| match vertex.symbol {
            Symbol::Head(Head::Node(id)) => signature.admits(class, signature.production_tag(id)),
            Symbol::Head(_) => false,
            Symbol::Opaque(term) => match self.store.head_of(term) {
                None => signature.includes(class, term.class()),
                Some(Head::Skolem { class: own, .. }) => signature.includes(class, own),
                Some(_) => signature.admits(class, self.store.tag(term)),
            },
        })
    }

    fn term_of(
        &mut self,
        vertex: &Vertex,
        graph: &Graph,
        smallest: &FxHashMap<Id, Term>,
    ) -> Option<Term> {
        let children =
            vertex.children.iter().map(|&child| smallest.get(&graph.find(child)).copied());
        let children = children.collect::<Option<Terms>>()?;
        Some(match vertex.symbol {
            Symbol::Head(head) => self.store.make(head, &children),
            Symbol::Opaque(term) => term,
        })
    }

    /// Ties are broken by the terms themselves, so that every member leads to the same choice.
    fn smallest_terms(&mut self, graph: &Graph) -> FxHashMap<Id, Term> {
        let mut smallest = FxHashMap::<Id, Term>::default();
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (class, vertex) in
                graph.classes().flat_map(|it| it.nodes.iter().map(|vertex| (it.id, vertex)))
            {
                let Some(term) = self.term_of(vertex, graph, &smallest) else { continue };
                let store = &self.store;
                let order = |best: Term| {
                    store.weight(term).cmp(&store.weight(best)).then(store.compare(term, best))
                };
                if smallest.get(&class).is_none_or(|&best| order(best).is_lt()) {
                    smallest.insert(class, term);
                    changed = true;
                }
            }
        }
        smallest
    }

    /// Equality that unification put off.
    pub(super) fn modulo(
        &mut self,
        task: Task<'p>,
        left: Term,
        right: Term,
        then: Then<'_, 'p>,
    ) -> Flow {
        let (left, right) = (self.build(left, task.frame), self.build(right, task.frame));
        self.surround(Default::default(), &[]);
        // Binding a variable is put off where only an equal term could be of its class.
        if left.is_variable() {
            return match self.ground(right) {
                Ok(right) => self.try_equal(left, right, then),
                Err(unknown) => self.wait(task, [unknown, left], then),
            };
        }
        if !self.is_equational(left) && !self.is_equational(right) {
            // Once put off, the names are not taken from each other: they may have to differ.
            let slots = self.store.bindings(left).iter().map(|binding| binding.binder);
            let binders: Terms =
                slots.flat_map(|at| [left, right].map(|it| self.store.child(it, at))).collect();
            return match self.variables_in(&binders).first() {
                Some(&unknown) => self.wait(task, [unknown, Term::NONE], then),
                None => self.try_equal(left, right, then),
            };
        }
        let mut variables = Terms::new();
        let (left, right) = (self.freeze(left, &mut variables), self.freeze(right, &mut variables));
        if left == right {
            return then(self);
        }
        let frame = self.frame_of(&variables);
        let is_infinite = (self.store.flags(left) | self.store.flags(right)).any(Flags::REC);
        let pair = is_infinite.then(|| [left, right].map(|side| self.build(side, frame)));
        if pair.is_some_and(|[left, right]| {
            [[left, right], [right, left]].iter().any(|it| self.classes.assumed.contains(it))
        }) {
            return then(self);
        }
        if !left.is_node() || !right.is_node() {
            let (left, right) = (self.build(left, frame), self.build(right, frame));
            return self.try_equal(left, right, then);
        }
        // The class that is searched should be the one that says more about the other side.
        let rank = |term| {
            (
                !self.store.has(term, Flags::PARAMETER),
                !self.is_equational(term),
                self.store.weight(term),
            )
        };
        let (pattern, other) =
            if rank(left) <= rank(right) { (left, right) } else { (right, left) };
        let (flags, equations) =
            (self.store.flags(pattern) | self.store.flags(other), &self.program.equations);
        let is_partial = self.store.has(other, Flags::PARAMETER) && !equations.shallow;
        let is_whole = self.members_of(other).is_whole;
        if is_partial || !is_whole {
            self.cuts |= Cuts::GUESS;
        }
        if !flags.any(Flags::PARAMETER | Flags::AMBIGUOUS) {
            return NEXT;
        }
        let outer = self.classes.assumed.len();
        self.classes.assumed.extend(pair);
        let flow = self.each_variant(pattern, other, is_partial, frame, then);
        self.classes.assumed.truncate(outer);
        flow?;
        let sides = [pattern, other].map(|side| self.build(side, frame));
        match (is_partial, is_whole) {
            (true, _) => self.equate_by_guessing(sides[1], sides, then),
            (false, false) => self.equate_by_guessing(sides[0], sides, then),
            (false, true) => NEXT,
        }
    }

    /// Where the variants may not be all, tries each small value of the unknowns in `open`.
    fn equate_by_guessing(
        &mut self,
        open: Term,
        [left, right]: [Term; 2],
        then: Then<'_, 'p>,
    ) -> Flow {
        let mut unknowns = self.variables_in(&[open]);
        unknowns.retain(|it| !self.store.signature.is_numeral(self.class_of(*it)));
        if unknowns.is_empty() {
            return NEXT;
        }
        if self.effort.mode != Mode::Exact {
            self.cuts |= Cuts::HOLE;
            return then(self);
        }
        (0..unknowns.len() as u32 + self.effort.bound).try_for_each(|size| {
            self.fill_exactly(&unknowns, size, &mut |solver| solver.try_equal(left, right, then))
        })
    }

    /// Unifies the root of `pattern` with the root of each term that equals `other`. Where both have
    /// unknowns this cannot be complete, and only the smallest such terms are tried.
    fn each_variant(
        &mut self,
        pattern: Term,
        other: Term,
        only_smallest: bool,
        frame: super::Frame,
        then: Then<'_, 'p>,
    ) -> Flow {
        let pattern = self.build(pattern, frame);
        let (pattern, other) = (self.store.unfold(pattern), self.store.unfold(other));
        let members = self.members_of(other);
        let store = &self.store;
        let is_alike = |&variant: &Term| {
            variant.is_node()
                && (store.tag(variant) == store.tag(pattern) || store.is_numeral(variant))
        };
        let mut variants: Terms = members.variants.iter().copied().filter(is_alike).collect();
        if let Some(least) =
            variants.iter().map(|&it| store.weight(it)).min().filter(|_| only_smallest)
        {
            variants.retain(|variant| store.weight(*variant) == least);
        }
        variants.into_iter().try_for_each(|variant| {
            self.attempt(|solver| {
                let variant = solver.build(variant, frame);
                solver.assumed_equal.clear();
                let unifies = solver.spend(1) && solver.unify_roots(pattern, variant, 0);
                if unifies { then(solver) } else { NEXT }
            })
        })
    }
}
