//! Sets of terms that the grammar alone can describe, and their differences.

use super::names::Namer;
use super::novelty::Unknown;
use crate::spec::{Arith, Item, Pattern, ProductionId, Scope, Slot, SortId, SortKind, Spec};

/// How many times a sort is unfolded before a question about it is given up.
const DEPTH: u32 = 6;

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Shape {
    /// Whatever the slot can hold.
    Everything,
    Sort(SortId),
    Node(ProductionId, Vec<Shape>),
    /// One name or numeral.
    Literal(Pattern),
}

/// The sort that a pattern's metavariable or map gives it.
pub fn sort_of(spec: &Spec, scope: &Scope, pattern: &Pattern) -> Option<SortId> {
    match pattern {
        Pattern::Wildcard(_) | Pattern::Substitute(..) => None,
        _ => spec.sort_of(scope, pattern),
    }
}

/// Whether an equation can make a term of this production equal to one that looks different.
fn is_equated(spec: &Spec, production: ProductionId) -> bool {
    spec.equations.iter().any(|equation| spec.productions_of(equation.sort).contains(&production))
}

impl Shape {
    pub fn of_slot(slot: &Slot) -> Shape {
        if slot.list.is_some() { Shape::Everything } else { Shape::Sort(slot.sort) }
    }

    /// A shape that has every instance of the pattern, and perhaps more.
    pub fn around(spec: &Spec, scope: &Scope, pattern: &Pattern) -> Shape {
        match pattern {
            Pattern::Node(production, children) if !is_equated(spec, *production) => {
                let children = children.iter().map(|child| Shape::around(spec, scope, child));
                Shape::Node(*production, children.collect())
            }
            Pattern::Name(..) | Pattern::Numeral(_) => Shape::Literal(pattern.clone()),
            _ => sort_of(spec, scope, pattern).map_or(Shape::Everything, Shape::Sort),
        }
    }

    /// The shapes of exactly the patterns' instances, provided that `unknowns` are free.
    pub fn exactly(
        spec: &Spec,
        scope: &Scope,
        patterns: &[Pattern],
        slots: &[Slot],
        unknowns: &mut Vec<Unknown>,
    ) -> Option<Vec<Shape>> {
        let shape = |(pattern, slot): (&Pattern, &Slot)| match pattern {
            Pattern::Wildcard(_) | Pattern::AnyList(_) => Some(Shape::of_slot(slot)),
            Pattern::Node(production, children) if !is_equated(spec, *production) => {
                let slots = &spec[*production].form.slots;
                Some(Shape::Node(
                    *production,
                    Shape::exactly(spec, scope, children, slots, unknowns)?,
                ))
            }
            Pattern::List(items) => {
                let [Item::Range { counter, from, to: Arith::Term(length), element }] = &items[..]
                else {
                    return None;
                };
                let member = Unknown::of(element)?;
                let any = *from == Arith::Constant(1.into())
                    && member.subscript == Some(Arith::meta(*counter))
                    && includes(spec, sort_of(spec, scope, element)?, slot.sort, DEPTH);
                unknowns.push(Unknown::of(length)?);
                unknowns.push(Unknown { subscript: Some(from.clone()), onward: true, ..member });
                any.then_some(Shape::Everything)
            }
            _ => {
                unknowns.push(Unknown::of(pattern)?);
                sort_of(spec, scope, pattern).map(Shape::Sort)
            }
        };
        patterns.iter().zip(slots).map(shape).collect()
    }

    /// Patterns with new metavariables, whose instances are the shapes'.
    pub fn patterns(shapes: &[Shape], slots: &[Slot], namer: &mut Namer) -> Vec<Pattern> {
        let pattern = |(shape, slot): (&Shape, &Slot)| match shape {
            Shape::Everything => namer.fill(std::slice::from_ref(slot)).remove(0),
            Shape::Sort(sort) => namer.single(*sort),
            Shape::Node(production, children) => {
                let slots = &namer.spec[*production].form.slots;
                Pattern::Node(*production, Shape::patterns(children, slots, namer))
            }
            Shape::Literal(literal) => literal.clone(),
        };
        shapes.iter().zip(slots).map(pattern).collect()
    }

    /// True only if every term of the shape is of the sort.
    pub fn is_within(&self, spec: &Spec, sort: SortId) -> bool {
        match (self, &spec[sort].kind) {
            (Shape::Sort(inner), _) => includes(spec, sort, *inner, DEPTH),
            (Shape::Node(production, _), SortKind::Syntax { productions, includes }) => {
                productions.contains(production)
                    || includes.iter().any(|&inner| self.is_within(spec, inner))
            }
            _ => false,
        }
    }
}

/// True only if, whatever its metavariables stand for, the pattern matches a term of the sort.
pub fn fits(spec: &Spec, scope: &Scope, pattern: &Pattern, sort: SortId) -> bool {
    let has_shape = |shape: &Pattern, own: &Scope| {
        matches!(shape, Pattern::Node(..)) && fits_shape(spec, scope, pattern, shape, own)
    };
    matches!(pattern, Pattern::Wildcard(_))
        || Shape::around(spec, scope, pattern).is_within(spec, sort)
        || matches!(&spec[sort].kind, SortKind::Subset { shapes, scope: own, .. }
            if shapes.iter().any(|shape| has_shape(shape, own)))
}

/// As `fits`, for one production of a subset, whose metavariables are in `own`.
fn fits_shape(spec: &Spec, scope: &Scope, pattern: &Pattern, shape: &Pattern, own: &Scope) -> bool {
    let part_fits = |part, shape| fits_shape(spec, scope, part, shape, own);
    match (pattern, shape) {
        (Pattern::Wildcard(_) | Pattern::AnyList(_), _) => true,
        (_, Pattern::Wildcard(_) | Pattern::AnyList(_)) => true,
        (Pattern::Node(p, children), Pattern::Node(q, shapes)) => {
            p == q && children.iter().zip(shapes).all(|(child, shape)| part_fits(child, shape))
        }
        (Pattern::List(items), Pattern::List(shapes)) => {
            matches!(&shapes[..], [Item::Range { element, .. }]
                if items.iter().all(|item| part_fits(item.element(), element)))
        }
        _ => sort_of(spec, own, shape).is_some_and(|sort| fits(spec, scope, pattern, sort)),
    }
}

/// True only if every term of `inner` is a term of `outer`.
fn includes(spec: &Spec, outer: SortId, inner: SortId, depth: u32) -> bool {
    let Some(depth) = depth.checked_sub(1) else { return false };
    let listed = matches!(&spec[outer].kind, SortKind::Syntax { includes: listed, .. }
        if listed.iter().any(|&sort| includes(spec, sort, inner, depth)));
    outer == inner
        || listed
        || match &spec[inner].kind {
            SortKind::Subset { parent, .. } => includes(spec, outer, *parent, depth),
            SortKind::Syntax { productions, includes: parts } => {
                productions.iter().all(|&p| Shape::Node(p, Vec::new()).is_within(spec, outer))
                    && parts.iter().all(|&part| includes(spec, outer, part, depth))
            }
            _ => false,
        }
}

/// The shapes that together make up a sort; `None` for names, numerals and maps, and where
/// shapes cannot say it.
fn alternatives(spec: &Spec, sort: SortId) -> Option<Vec<Shape>> {
    match &spec[sort].kind {
        SortKind::Syntax { productions, includes } => {
            let nodes = productions.iter().map(|&production| {
                let children = spec[production].form.slots.iter().map(Shape::of_slot).collect();
                (!is_equated(spec, production)).then_some(Shape::Node(production, children))
            });
            includes.iter().map(|&sort| Some(Shape::Sort(sort))).chain(nodes).collect()
        }
        SortKind::Subset { parent, shapes, scope } => {
            let slot = Slot { sort: *parent, list: None, spelling: String::new() };
            Shape::exactly(spec, scope, shapes, &vec![slot; shapes.len()], &mut Vec::new())
        }
        _ => None,
    }
}

/// False only if no tuple of terms has both tuples of shapes.
pub fn overlap(spec: &Spec, left: &[Shape], right: &[Shape]) -> bool {
    left.iter().zip(right).all(|(a, b)| meet(spec, a, b, DEPTH))
}

fn meet(spec: &Spec, a: &Shape, b: &Shape, depth: u32) -> bool {
    let is_compound =
        |sort: SortId| matches!(spec[sort].kind, SortKind::Syntax { .. } | SortKind::Subset { .. });
    let is_numeric = |sort: SortId| matches!(spec[sort].kind, SortKind::Nat | SortKind::Int);
    match (a, b) {
        (Shape::Everything, _) | (_, Shape::Everything) => true,
        _ if a == b || depth == 0 => true,
        (Shape::Node(p, left), Shape::Node(q, right)) => {
            p == q && left.iter().zip(right).all(|(a, b)| meet(spec, a, b, depth - 1))
        }
        (Shape::Sort(sort), other) | (other, Shape::Sort(sort)) if is_compound(*sort) => {
            alternatives(spec, *sort)
                .is_none_or(|parts| parts.iter().any(|part| meet(spec, part, other, depth - 1)))
        }
        (Shape::Sort(a), Shape::Sort(b)) => {
            let is_set = |sort: SortId| matches!(spec[sort].kind, SortKind::Set { .. });
            is_numeric(*a) && is_numeric(*b) || is_set(*a) && is_set(*b)
        }
        (Shape::Sort(sort), Shape::Literal(literal))
        | (Shape::Literal(literal), Shape::Sort(sort)) => match literal {
            Pattern::Name(own, _) => own == sort,
            _ => is_numeric(*sort),
        },
        _ => false,
    }
}

/// The tuples of `whole` that `part` lacks; `None` where shapes cannot say it.
pub fn subtract(spec: &Spec, whole: &[Shape], part: &[Shape]) -> Option<Vec<Vec<Shape>>> {
    subtract_tuples(spec, whole, part, DEPTH)
}

fn subtract_tuples(
    spec: &Spec,
    whole: &[Shape],
    part: &[Shape],
    depth: u32,
) -> Option<Vec<Vec<Shape>>> {
    if !overlap(spec, whole, part) {
        return Some(vec![whole.to_vec()]);
    }
    let mut rest = Vec::new();
    for (at, (a, b)) in whole.iter().zip(part).enumerate() {
        for remainder in minus(spec, a, b, depth)? {
            rest.push([&whole[..at], &[remainder], &whole[at + 1..]].concat());
        }
    }
    Some(rest)
}

fn minus(spec: &Spec, whole: &Shape, part: &Shape, depth: u32) -> Option<Vec<Shape>> {
    let depth = depth.checked_sub(1)?;
    match (whole, part) {
        (_, Shape::Everything) => Some(Vec::new()),
        (_, Shape::Sort(sort)) if whole.is_within(spec, *sort) => Some(Vec::new()),
        _ if !meet(spec, whole, part, DEPTH) => Some(vec![whole.clone()]),
        (Shape::Node(production, left), Shape::Node(_, right)) => {
            let rest = subtract_tuples(spec, left, right, depth)?;
            Some(rest.into_iter().map(|children| Shape::Node(*production, children)).collect())
        }
        (Shape::Sort(sort), _) if alternatives(spec, *sort).is_some() => {
            each_minus(spec, &alternatives(spec, *sort)?, part, depth)
        }
        (_, Shape::Sort(sort)) => (alternatives(spec, *sort)?.iter())
            .try_fold(vec![whole.clone()], |rest, part| each_minus(spec, &rest, part, depth)),
        _ => None,
    }
}

fn each_minus(spec: &Spec, wholes: &[Shape], part: &Shape, depth: u32) -> Option<Vec<Shape>> {
    let rests = wholes.iter().map(|whole| minus(spec, whole, part, depth));
    Some(rests.collect::<Option<Vec<_>>>()?.concat())
}
