//! Classes of equal terms, and the normal form of each: its smallest term.

use std::rc::Rc;

use egg::{Id, Searcher};
use rustc_hash::FxHashMap;

use super::egraph::{Graph, Symbol, Vertex, admits_some, smallest_terms, term_of};
use super::rewrites::Equations;
use crate::budget::{Budget, Cuts};
use crate::spec::SortId;
use crate::term::{Flags, Head, Store, Term, Terms, with_stack};

const MOST_NODES: usize = 5000;

const MOST_ROUNDS: usize = 40;

const MOST_MATCHES: usize = 20 * MOST_NODES;

/// A saturated class.
pub struct Members {
    smallest: Term,
    /// One term for each node of the class, over the smallest terms of its children.
    pub variants: Vec<Term>,
    /// Whether no partial rewrite applies in it.
    pub is_whole: bool,
    cuts: Cuts,
}

pub struct EqualityClasses<'e> {
    equations: &'e Equations,
    members: FxHashMap<Term, Rc<Members>>,
    normal_forms: FxHashMap<Term, (Term, Cuts)>,
    is_testing_sort: bool,
}

/// The owner of some classes, which answers the two questions that an equation can raise.
pub trait Context<'e> {
    fn split(&mut self) -> (&mut Store, &mut EqualityClasses<'e>, &mut Budget<'e>);
    /// One of them is symbolic.
    fn are_equal_numerals(&mut self, left: Term, right: Term) -> bool;
    /// For a `within` sort, where the root does not tell.
    fn is_of_sort(&mut self, term: Term, sort: SortId) -> bool;

    fn store<'a>(&'a mut self) -> &'a mut Store
    where
        'e: 'a,
    {
        self.split().0
    }

    fn classes(&mut self) -> &mut EqualityClasses<'e> {
        self.split().1
    }

    fn budget(&mut self) -> &mut Budget<'e> {
        self.split().2
    }
}

impl<'e> EqualityClasses<'e> {
    pub fn new(equations: &'e Equations) -> Self {
        let (members, normal_forms) = Default::default();
        EqualityClasses { equations, members, normal_forms, is_testing_sort: false }
    }

    /// Within `is_of_sort` a term has no other forms: finding them would saturate the same class again.
    pub fn is_testing_sort(&self) -> bool {
        self.is_testing_sort
    }
}

/// The smallest term that equals one without variables.
#[inline]
pub fn normalise<'e>(host: &mut impl Context<'e>, term: Term) -> Term {
    if host.store().has(term, Flags::EQUATIONAL) { normal_form(host, term) } else { term }
}

fn normal_form<'e>(host: &mut impl Context<'e>, term: Term) -> Term {
    let term = with_numerals_decided(host, term);
    let (normal, cuts) = host.classes().normal_forms.get(&term).copied().unwrap_or_else(|| {
        let (store, _, budget) = host.split();
        let outer = budget.replace_cuts(Cuts::NONE);
        let normal = match is_expanded(store, term) || store.is_equational(term) {
            true => class_of(host, term).smallest,
            false => normalise_children(host, term),
        };
        let (_, classes, budget) = host.split();
        *classes.normal_forms.entry(term).insert_entry((normal, budget.replace_cuts(outer))).get()
    });
    host.budget().cut(cuts);
    normal
}

fn map_children<'e, H: Context<'e>>(
    host: &mut H,
    term: Term,
    mut change: impl FnMut(&mut H, Term) -> Term,
) -> Term {
    let children = host.store().copy_children(term).into_iter();
    let children: Terms = children.map(|child| with_stack(|| change(host, child))).collect();
    let store = host.store();
    store.remake(store.head(term), &children)
}

/// The e-graph takes different numerals for different values. So each symbolic one gives way
/// to a numeral that it equals in this case, if an equation could ask about that.
fn with_numerals_decided<'e>(host: &mut impl Context<'e>, term: Term) -> Term {
    let (store, classes, _) = host.split();
    let Equations { numerals, compares, .. } = classes.equations;
    if !store.has(term, Flags::SYMBOL)
        || !store.has(term, Flags::EQUATIONAL)
        || numerals.is_empty() && !compares
    {
        return term;
    }
    let mut known = numerals.clone();
    if *compares && is_expanded(store, term) {
        known.extend(store.numerals_in(term).into_iter().filter(|&it| store.value(it).is_some()));
    }
    match is_expanded(store, term) || store.is_equational(term) {
        true => merge_numerals(host, term, &mut known),
        false if store.is_numeral(term) => term,
        false => map_children(host, term, with_numerals_decided),
    }
}

fn merge_numerals<'e>(host: &mut impl Context<'e>, term: Term, known: &mut Vec<Term>) -> Term {
    let store = host.store();
    if !store.has(term, Flags::SYMBOL)
        || store.is_numeral(term) && store.has(term, Flags::PARAMETER)
    {
        return term;
    }
    if !store.is_numeral(term) {
        return map_children(host, term, |host, it| merge_numerals(host, it, known));
    }
    let equal = known.iter().copied().find(|&it| host.are_equal_numerals(term, it));
    known.extend((equal.is_none() && host.classes().equations.compares).then_some(term));
    equal.unwrap_or(term)
}

fn normalise_children<'e>(host: &mut impl Context<'e>, term: Term) -> Term {
    let store = host.store();
    let is_atom = !term.is_node() || store.head(term) == Head::Rec || store.is_numeral(term);
    if is_atom { term } else { map_children(host, term, normalise) }
}

/// Whether the e-graph looks inside this node.
fn is_expanded(store: &Store, term: Term) -> bool {
    matches!(store.head_of(term), Some(Head::Node(id)) if store.signature.production(id).in_equation)
}

pub fn class_of<'e>(host: &mut impl Context<'e>, term: Term) -> Rc<Members> {
    let members = host.classes().members.get(&term).cloned().unwrap_or_else(|| {
        let members = Rc::new(saturate(host, term));
        host.classes().members.insert(term, members.clone());
        members
    });
    host.budget().cut(members.cuts);
    members
}

fn add_term<'e>(host: &mut impl Context<'e>, term: Term, graph: &mut Graph) -> Id {
    let store = host.store();
    if !is_expanded(store, term) {
        let symbol = Symbol::Opaque(normalise_children(host, term));
        return graph.add(Vertex { symbol, children: Vec::new() });
    }
    let (symbol, children) = (Symbol::Head(store.head(term)), store.copy_children(term));
    let children = children.iter().map(|&it| with_stack(|| add_term(host, it, graph))).collect();
    graph.add(Vertex { symbol, children })
}

fn saturate<'e>(host: &mut impl Context<'e>, term: Term) -> Members {
    let mut graph = Graph::default();
    let root = add_term(host, term, &mut graph);
    graph.rebuild();
    let saturated =
        (0..MOST_ROUNDS).map_while(|_| rewrite_once(host, &mut graph)).any(|changed| !changed);
    let (store, classes, _) = host.split();
    let smallest = smallest_terms(store, &graph);
    let vertices = graph[root].nodes.iter();
    let mut variants: Vec<Term> =
        vertices.filter_map(|it| term_of(store, it, &graph, &smallest)).collect();
    variants.sort_by(|&left, &right| store.compare(left, right));
    let cuts = if saturated { Cuts::NONE } else { Cuts::SATURATION };
    let mut partial = classes.equations.rewrites.iter().filter(|it| it.is_partial);
    let is_whole = partial.all(|rewrite| rewrite.from.search_with_limit(&graph, 1).is_empty());
    Members { smallest: smallest[&graph.find(root)], variants, is_whole, cuts }
}

/// Whether a round changed anything; `None` once the graph is too large.
fn rewrite_once<'e>(host: &mut impl Context<'e>, graph: &mut Graph) -> Option<bool> {
    let (mut found, mut room, mut smallest) = (Vec::new(), MOST_MATCHES, None);
    for rewrite in &host.classes().equations.rewrites {
        let all = rewrite.from.search_with_limit(graph, room);
        // A list that reaches the limit may lack matches, however few of it are well sorted.
        let count = all.iter().map(|matches| matches.substs.len()).sum();
        room = room.checked_sub(count).filter(|&left| left > 0 && !host.budget().halted())?;
        for matches in all {
            for values in matches.substs {
                let mut sorts = rewrite.sorts.iter();
                if sorts.all(|&(it, sort)| {
                    has_member_of(host, sort, (graph, values[it]), &mut smallest)
                }) {
                    found.push((rewrite, matches.eclass, values));
                }
            }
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

/// The `smallest` terms of the graph are found when a `within` sort first needs them.
fn has_member_of<'e>(
    host: &mut impl Context<'e>,
    sort: SortId,
    (graph, class): (&Graph, Id),
    smallest: &mut Option<FxHashMap<Id, Term>>,
) -> bool {
    let ((store, classes, _), vertices) = (host.split(), &graph[class].nodes);
    let has_root = admits_some(store, store.signature.class(sort), vertices);
    if !has_root || !store.signature.sort(sort).refined {
        return has_root;
    }
    let smallest = smallest.get_or_insert_with(|| smallest_terms(store, graph));
    let outer = std::mem::replace(&mut classes.is_testing_sort, true);
    let has_one = vertices.iter().any(|vertex| {
        term_of(host.store(), vertex, graph, smallest).is_some_and(|it| host.is_of_sort(it, sort))
    });
    host.classes().is_testing_sort = outer;
    has_one
}
