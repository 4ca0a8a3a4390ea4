//! The sorts as Rocq types.
//!
//! Each sort of terms is a type of its own, with a constructor for every production that it has or
//! includes. So no type has values that the sort lacks, and an inclusion is a function.

use itertools::Itertools;

use super::graph::{groups, reach};
use super::refusal::{Translated, refuse_at};
use super::text::{Identifiers, describe};
use crate::spec::{Item, Pattern, ProductionId, Scope, SortId, SortKind, Spec};

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Shape {
    /// With the sort of each slot, which a `within` sort may narrow.
    Node(ProductionId, Vec<SortId>),
    /// A name, numeral, map or set as a term.
    Leaf(SortId),
}

#[derive(Debug, Clone)]
pub struct Constructor {
    pub name: String,
    pub shape: Shape,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Type {
    pub sort: SortId,
    pub is_list: bool,
}

/// An argument of a constructor.
pub struct Field {
    pub slot: usize,
    /// `None` for a list of binders, of which only the length is kept.
    pub holds: Option<Type>,
    /// For each sort of names that are bound in it, the slots of their binders.
    pub under: Vec<(SortId, Vec<usize>)>,
}

pub struct Sorts<'s> {
    pub spec: &'s Spec,
    /// Whether binders are names like any other.
    pub is_literal: bool,
    names: Vec<String>,
    constructors: Vec<Vec<Constructor>>,
}

impl Type {
    pub fn one(sort: SortId) -> Self {
        Type { sort, is_list: false }
    }
}

impl<'s> Sorts<'s> {
    pub fn new(spec: &'s Spec, is_literal: bool, taken: &mut Identifiers) -> Translated<Self> {
        if let Some(equation) = spec.equations.first() {
            return refuse_at(equation.span, "an equation between terms");
        }
        let mut sorts = Sorts { spec, is_literal, names: Vec::new(), constructors: Vec::new() };
        for id in spec.sort_ids() {
            sorts.check_declaration(id)?;
            let is_term = sorts.is_term(id);
            let name = if is_term { taken.take(spec[id].name()) } else { spec[id].name().into() };
            sorts.names.push(name);
            let shapes = if is_term { sorts.shapes(id)? } else { Vec::new() };
            let unnamed = shapes.into_iter().unique_by(|it| format!("{it:?}"));
            sorts
                .constructors
                .push(unnamed.map(|shape| Constructor { name: String::new(), shape }).collect());
        }
        for id in spec.sort_ids() {
            let mut own = sorts.without_overlaps(id)?;
            for constructor in &mut own {
                let word = match constructor.shape {
                    Shape::Node(production, _) => describe(&spec[production].form),
                    Shape::Leaf(leaf) => spec[leaf].name().into(),
                };
                constructor.name = taken.take(&format!("{}_{word}", spec[id].name()));
            }
            sorts.constructors[id.index()] = own;
        }
        Ok(sorts)
    }

    fn check_declaration(&self, id: SortId) -> Translated<()> {
        let (spec, span) = (self.spec, self.spec[id].span);
        let is_key = |it: SortId| self.is_numbered(it);
        let values = |it: SortId| match spec[it].kind {
            SortKind::Map { value, .. } => vec![value],
            _ => Vec::new(),
        };
        match &spec[id].kind {
            SortKind::Map { key, .. } if !is_key(*key) && self.united(*key).is_none() => {
                refuse_at(span, "a map whose keys are neither names nor natural numbers")
            }
            SortKind::Map { value, .. } if reach(*value, values).contains(&id) => {
                refuse_at(span, "a map whose values are of its own sort")
            }
            SortKind::Set { element } if !is_key(*element) => {
                refuse_at(span, "a set of other than names or natural numbers")
            }
            SortKind::Syntax { productions, .. } => {
                let binds =
                    |it: &&ProductionId| spec[**it].bindings.iter().any(|it| it.names.is_some());
                let found = productions.iter().find(binds);
                found.map_or(Ok(()), |&it| refuse_at(spec[it].span, "a pattern that binds"))
            }
            _ => Ok(()),
        }
    }

    fn shapes(&self, id: SortId) -> Translated<Vec<Shape>> {
        let spec = self.spec;
        let each: Vec<Vec<Shape>> = match &spec[id].kind {
            SortKind::Syntax { productions, includes } => {
                let slots =
                    |it: ProductionId| spec[it].form.slots.iter().map(|it| it.sort).collect();
                let own = productions.iter().map(|&it| Ok(vec![Shape::Node(it, slots(it))]));
                includes.iter().map(|&it| self.shapes(it)).chain(own).try_collect()?
            }
            SortKind::Subset { shapes, scope, .. } => {
                shapes.iter().map(|it| self.narrowed(id, scope, it)).try_collect()?
            }
            _ => vec![vec![Shape::Leaf(id)]],
        };
        Ok(each.concat())
    }

    /// The shapes that one pattern of a `within` sort stands for.
    fn narrowed(&self, id: SortId, scope: &Scope, pattern: &Pattern) -> Translated<Vec<Shape>> {
        let whole = |pattern: &Pattern| match pattern {
            Pattern::Meta(meta) | Pattern::Element(meta, _) => scope[*meta].kind.sort(),
            Pattern::Wildcard(sort) => Some(*sort),
            _ => None,
        };
        let slot = |child: &Pattern| match child {
            Pattern::AnyList(sort) => Some(*sort),
            Pattern::List(items) => match &items[..] {
                [Item::Range { element, .. }] => whole(element),
                _ => None,
            },
            _ => whole(child),
        };
        if let Pattern::Node(production, children) = pattern
            && let Some(slots) = children.iter().map(slot).collect()
        {
            return Ok(vec![Shape::Node(*production, slots)]);
        }
        let what = "a `within` sort whose pattern is more than one production deep";
        whole(pattern).map_or_else(|| refuse_at(self.spec[id].span, what), |it| self.shapes(it))
    }

    /// Of two shapes of which one has all terms of the other, only the wider is kept.
    fn without_overlaps(&self, id: SortId) -> Translated<Vec<Constructor>> {
        let mut kept: Vec<Constructor> = Vec::new();
        for own in self.constructors(id) {
            if !kept.iter().any(|it| self.covers(&it.shape, &own.shape, &mut Vec::new())) {
                kept.retain(|it| !self.covers(&own.shape, &it.shape, &mut Vec::new()));
                kept.push(own.clone());
            }
        }
        let productions = kept.iter().filter_map(|it| match it.shape {
            Shape::Node(production, _) => Some(production),
            Shape::Leaf(_) => None,
        });
        match productions.into_iter().all_unique() {
            true => Ok(kept),
            false => refuse_at(self.spec[id].span, "a sort with two patterns of one production"),
        }
    }

    pub fn is_term(&self, id: SortId) -> bool {
        matches!(self.spec[id].kind, SortKind::Syntax { .. } | SortKind::Subset { .. })
    }

    pub fn is_name(&self, id: SortId) -> bool {
        matches!(self.spec[id].kind, SortKind::Name { .. })
    }

    /// Whether its terms are just the numbers, as the keys of an `fmap` are.
    fn is_numbered(&self, id: SortId) -> bool {
        matches!(self.spec[id].kind, SortKind::Name { .. } | SortKind::Nat)
    }

    /// The sorts of names that make up a sort such as `T ::= C | I`.
    pub fn united(&self, id: SortId) -> Option<&[SortId]> {
        let SortKind::Syntax { productions, includes } = &self.spec[id].kind else { return None };
        let are_names = !includes.is_empty() && includes.iter().all(|&it| self.is_name(it));
        (productions.is_empty() && are_names).then_some(includes)
    }

    pub fn terms(&self) -> Vec<SortId> {
        self.spec.sort_ids().filter(|&it| self.is_term(it)).collect()
    }

    pub fn name(&self, id: SortId) -> &str {
        &self.names[id.index()]
    }

    pub fn constructors(&self, id: SortId) -> &[Constructor] {
        &self.constructors[id.index()]
    }

    pub fn node(&self, id: SortId, production: ProductionId) -> Option<(&Constructor, &[SortId])> {
        self.constructors(id).iter().find_map(|it| match &it.shape {
            Shape::Node(own, slots) if *own == production => Some((it, &slots[..])),
            _ => None,
        })
    }

    /// The constructors that hold a name, numeral, map or set, each with its sort.
    pub fn leaves(&self, id: SortId) -> impl Iterator<Item = (&str, SortId)> {
        self.constructors(id).iter().filter_map(|it| match it.shape {
            Shape::Leaf(leaf) => Some((&*it.name, leaf)),
            Shape::Node(..) => None,
        })
    }

    pub fn includes(&self, outer: SortId, inner: SortId) -> bool {
        self.includes_assuming(outer, inner, &mut Vec::new())
    }

    fn includes_assuming(
        &self,
        outer: SortId,
        inner: SortId,
        assumed: &mut Vec<[SortId; 2]>,
    ) -> bool {
        if outer == inner || assumed.contains(&[outer, inner]) {
            return true;
        }
        assumed.push([outer, inner]);
        let mut has = |shape: &Shape| {
            self.constructors(outer).iter().any(|it| self.covers(&it.shape, shape, assumed))
        };
        let holds = match (&self.spec[outer].kind, &self.spec[inner].kind) {
            (SortKind::Nat | SortKind::Int, SortKind::Nat) | (SortKind::Int, SortKind::Int) => true,
            (SortKind::Set { element }, SortKind::Set { element: other }) => element == other,
            _ if !self.is_term(outer) => false,
            _ if self.is_term(inner) => self.constructors(inner).iter().all(|it| has(&it.shape)),
            _ => has(&Shape::Leaf(inner)),
        };
        assumed.pop();
        holds
    }

    fn covers(&self, wide: &Shape, narrow: &Shape, assumed: &mut Vec<[SortId; 2]>) -> bool {
        match (wide, narrow) {
            (Shape::Leaf(wide), Shape::Leaf(narrow)) => {
                self.includes_assuming(*wide, *narrow, assumed)
            }
            (Shape::Node(production, wide), Shape::Node(other, narrow)) => {
                production == other
                    && wide.iter().zip(narrow).all(|(&a, &b)| self.includes_assuming(a, b, assumed))
            }
            _ => false,
        }
    }

    /// One of these that includes no other, if there is any.
    pub fn least(&self, candidates: impl Iterator<Item = SortId>) -> Option<SortId> {
        candidates.reduce(|best, it| {
            if self.includes(it, best) || !self.includes(best, it) { best } else { it }
        })
    }

    pub fn fields(&self, shape: &Shape) -> Vec<Field> {
        let (production, sorts) = match shape {
            Shape::Node(production, sorts) => (&self.spec[*production], sorts),
            Shape::Leaf(leaf) => {
                return vec![Field { slot: 0, holds: Some(Type::one(*leaf)), under: Vec::new() }];
            }
        };
        let bindings = if self.is_literal { &[] } else { &production.bindings[..] };
        let field = |(slot, &sort): (usize, &SortId)| {
            let is_list = production.form.slots[slot].list.is_some();
            if bindings.iter().any(|it| it.binder == slot) {
                return is_list.then(|| Field { slot, holds: None, under: Vec::new() });
            }
            let binders =
                bindings.iter().filter(|it| it.scope == slot).map(|it| it.binder).sorted();
            let by_sort = binders.dedup().into_group_map_by(|&it| sorts[it]);
            Some(Field {
                slot,
                holds: Some(Type { sort, is_list }),
                under: by_sort.into_iter().sorted().collect(),
            })
        };
        sorts.iter().enumerate().filter_map(field).collect()
    }

    /// The sorts that stand directly in its terms.
    pub fn parts(&self, id: SortId) -> Vec<SortId> {
        match self.spec[id].kind {
            SortKind::Map { key, value } => vec![key, value],
            SortKind::Set { element } => vec![element],
            _ => {
                let fields = self.constructors(id).iter().flat_map(|it| self.fields(&it.shape));
                fields.filter_map(|it| Some(it.holds?.sort)).unique().collect()
            }
        }
    }

    pub fn mentions(&self, id: SortId, part: SortId) -> bool {
        reach(id, |it| self.parts(it)).contains(&part)
    }

    pub fn is_recursive(&self, id: SortId) -> bool {
        self.parts(id).into_iter().any(|it| self.mentions(it, id))
    }

    /// The sorts of terms that are defined together, each group after those that it needs.
    pub fn groups(&self) -> Vec<Vec<SortId>> {
        groups(&self.terms(), |it| self.parts(it))
    }

    pub fn is_cyclic(&self, id: SortId) -> bool {
        let mut shapes = self.constructors(id).iter().map(|it| &it.shape);
        self.is_recursive(id)
            && shapes.any(|it| matches!(it, Shape::Node(id, _) if self.spec[*id].cyclic))
    }

    pub fn type_of(&self, id: SortId) -> String {
        match self.spec[id].kind {
            SortKind::Name { .. } => "name".into(),
            SortKind::Nat => "nat".into(),
            SortKind::Int => "Z".into(),
            SortKind::Map { value, .. } => format!("(fmap {})", self.type_of(value)),
            SortKind::Set { .. } => "(fmap unit)".into(),
            _ => self.name(id).into(),
        }
    }

    pub fn text(&self, of: Type) -> String {
        if of.is_list { format!("(list {})", self.type_of(of.sort)) } else { self.type_of(of.sort) }
    }
}
