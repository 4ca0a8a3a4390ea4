//! The premise that another rule, the *rival*, does not apply to what this one has.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::bigstep::names::Namer;
use crate::bigstep::shape::{Shape, fits, overlap};
use crate::spec::{
    Comparison, Formula, Item, MetaId, MetaKind, Part, Pattern, Premise, Rewrite, Scope, SortKind,
    Spec, Visit,
};

pub enum Applies {
    Never,
    Always,
    /// The rival's metavariables in it are new, and so existential under a `not`.
    If(Premise),
}

/// The rival's patterns, as far as they have been matched against the rule's own.
pub struct Rival<'a> {
    spec: &'a Spec,
    /// The rule's metavariables, and then the rival's.
    scope: Scope,
    first: usize,
    values: FxHashMap<MetaId, Pattern>,
    conditions: Vec<Premise>,
    clashes: bool,
}

impl<'a> Rival<'a> {
    pub fn new(spec: &'a Spec, own: &Scope, rival: &Scope) -> Self {
        let mut scope = own.clone();
        scope.metas.extend(rival.metas.iter().cloned());
        let (values, conditions) = Default::default();
        Rival { spec, scope, first: own.metas.len(), values, conditions, clashes: false }
    }

    /// A part of the rival, in the joint scope.
    pub fn imported<T: Rewrite + Clone>(&self, part: &T) -> T {
        let mut part = part.clone();
        part.rename(|id| MetaId::new(id.index() + self.first));
        part
    }

    pub fn require(&mut self, condition: Premise) {
        self.conditions.push(condition);
    }

    pub fn equate_all(&mut self, own: &[Pattern], imported: &[Pattern]) {
        own.iter().zip(imported).for_each(|(own, theirs)| self.equate(own, theirs));
    }

    pub fn equate(&mut self, own: &Pattern, theirs: &Pattern) {
        if are_apart(self.spec, &self.scope, own, theirs) {
            self.clashes = true;
            return;
        }
        let (values, conditions) = (self.values.clone(), self.conditions.len());
        if !self.matches(own, theirs) {
            self.values = values;
            self.conditions.truncate(conditions);
            self.conditions.push(Premise::Equal(own.clone(), theirs.clone()));
        }
    }

    /// False if the two can only be equated as wholes.
    fn matches(&mut self, own: &Pattern, theirs: &Pattern) -> bool {
        match (own, theirs) {
            (_, Pattern::AnyList(_)) => true,
            (_, Pattern::Wildcard(sort)) => fits(self.spec, &self.scope, own, *sort),
            (_, Pattern::Meta(id)) if self.can_take(*id, own) => {
                self.values.insert(*id, own.clone());
                true
            }
            (Pattern::Node(id, children), Pattern::Node(other, parts))
                if id == other && self.spec.equations.is_empty() =>
            {
                // Under a binder, a condition on the parts would depend on the choice of its name.
                let conditions = self.conditions.len();
                let is_open =
                    |it: &Pattern| matches!(it, Pattern::Meta(id) if !self.values.contains_key(id));
                let binds = !self.spec[*id].bindings.is_empty();
                (!binds || parts.iter().all(is_open) && parts.iter().all_unique())
                    && children
                        .iter()
                        .zip(parts)
                        .all(|(own, theirs)| self.matches_part(own, theirs))
                    && (!binds || self.conditions.len() == conditions)
            }
            (Pattern::List(items), Pattern::List(others)) if items.len() == others.len() => {
                items.iter().zip(others).all(|pair| match pair {
                    (Item::One(own), Item::One(theirs)) => self.matches_part(own, theirs),
                    _ => false,
                })
            }
            _ => *own == self.filled(theirs),
        }
    }

    /// A list is no term, so no premise can equate it by itself.
    fn matches_part(&mut self, own: &Pattern, theirs: &Pattern) -> bool {
        if let Pattern::List(_) = own {
            return self.matches(own, theirs);
        }
        self.equate(own, theirs);
        true
    }

    /// Whether the term can simply stand for the rival's metavariable.
    fn can_take(&self, id: MetaId, own: &Pattern) -> bool {
        let MetaKind::Single(sort) = self.scope[id].kind else { return false };
        // A name or numeral may be a subscript or a loop's key, where only a metavariable can stand.
        let is_atom =
            !matches!(self.spec[sort].kind, SortKind::Syntax { .. } | SortKind::Subset { .. });
        !self.values.contains_key(&id)
            && !own.has_wildcard()
            && (!is_atom || matches!(own, Pattern::Meta(_)))
            && fits(self.spec, &self.scope, own, sort)
    }

    fn filled<T: Rewrite + Clone>(&self, part: &T) -> T {
        let mut part = part.clone();
        part.rewrite(&mut |part| match part {
            Part::Meta(id) => {
                if let Some(Pattern::Meta(own)) = self.values.get(id) {
                    *id = *own;
                }
            }
            Part::Pattern(pattern) => {
                if let Pattern::Meta(id) = pattern
                    && let Some(value) = self.values.get(id)
                {
                    *pattern = value.clone();
                }
            }
            _ => {}
        });
        part
    }

    /// `own` gets the metavariables that the condition needs.
    pub fn finish(self, own: &mut Scope) -> Applies {
        if self.clashes {
            return Applies::Never;
        }
        let mut conditions = self.filled(&self.conditions);
        conditions.retain(|condition| match condition {
            Premise::Equal(left, right) => left != right,
            Premise::Where(Formula::Compare(Comparison::Equal, left, right)) => left != right,
            _ => true,
        });
        let Some(mut condition) = Premise::all(conditions) else { return Applies::Always };
        let (mut namer, mut named) = (Namer { spec: self.spec, scope: own }, FxHashMap::default());
        condition.rename(|id| match id.index() < self.first {
            true => id,
            false => *named.entry(id).or_insert_with(|| namer.like(&self.scope[id])),
        });
        Applies::If(condition)
    }
}

/// True only if no term matches both.
fn are_apart(spec: &Spec, scope: &Scope, left: &Pattern, right: &Pattern) -> bool {
    let apart = |(left, right)| are_apart(spec, scope, left, right);
    match (left, right) {
        (Pattern::Node(id, children), Pattern::Node(other, parts)) if spec.equations.is_empty() => {
            id != other || children.iter().zip(parts).any(apart)
        }
        (Pattern::Node(id, _), other) | (other, Pattern::Node(id, _))
            if spec.equations.is_empty()
                && matches!(other, Pattern::Meta(_) | Pattern::Element(..))
                && spec
                    .sort_of(scope, other)
                    .is_some_and(|it| !spec.productions_of(it).contains(id)) =>
        {
            true
        }
        (Pattern::List(left), Pattern::List(right)) => {
            let pairs =
                left.iter().zip(right).take_while(|it| !it.0.is_range() && !it.1.is_range());
            differ_in_length(left, right)
                || pairs.map(|it| (it.0.element(), it.1.element())).any(apart)
        }
        (Pattern::Map(_, left), Pattern::Map(_, right)) => differ_in_length(left, right),
        // Equations can make terms equal that are spelled apart.
        (Pattern::Name(..) | Pattern::Numeral(_), _)
        | (_, Pattern::Name(..) | Pattern::Numeral(_))
            if !spec.equations.is_empty() =>
        {
            false
        }
        _ => {
            let [left, right] = [left, right].map(|it| [Shape::around(spec, scope, it)]);
            !overlap(spec, &left, &right)
        }
    }
}

fn differ_in_length<T>(left: &[Item<T>], right: &[Item<T>]) -> bool {
    let is_longer = |own: &[Item<T>], other: &[Item<T>]| {
        !other.iter().any(Item::is_range)
            && own.iter().filter(|it| !it.is_range()).count() > other.len()
    };
    is_longer(left, right) || is_longer(right, left)
}
