//! The user's equations, each as a rewrite in both directions.

use egg::{ENodeOrVar, Id, RecExpr};
use itertools::Itertools;

use super::egraph::{Symbol, Vertex};
use crate::spec::{MetaId, Part, Pattern, Rewrite as _, Scope, SortId, Spec, Visit};
use crate::term::{Head, Signature, Store, Tag, Term, with_stack};

/// One direction of an equation.
pub(super) struct Rewrite {
    pub(super) from: egg::Pattern<Vertex>,
    pub(super) to: egg::Pattern<Vertex>,
    pub(super) sorts: Vec<(egg::Var, SortId)>,
    /// Whether `to` has metavariables that `from` lacks, as in `0 = T * 0`. It then has a smallest
    /// term for each, and gives only one of many equal terms.
    pub(super) is_partial: bool,
}

pub struct Equations {
    pub(super) rewrites: Vec<Rewrite>,
    /// The numerals that they mention.
    pub(super) numerals: Vec<Term>,
    /// Whether a side repeats a metavariable, and so asks if two numerals are equal.
    pub(super) compares: bool,
    /// Whether each only reorders the children of one node, so that unknowns can be treated as atoms.
    pub shallow: bool,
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
