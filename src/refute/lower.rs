//! From rules to clauses. A rule with ranges gives one clause for each choice of small lengths.

use itertools::Itertools;
use num_traits::ToPrimitive;
use rustc_hash::FxHashMap;

use super::clause::{Ask, Clause, RelationId, Shape, calculate};
use super::heap::Head;

use super::theory::Theory;
use crate::spec::{
    Arith, Combination, Entry, Formula, Item, MetaId, Pattern, Premise, Scope, SortId, Visit,
};
use crate::term::{Class, with_stack};

/// The most choices of lengths for one rule, and the largest length among them.
const MOST_VARIANTS: usize = 750;
const LONGEST: i64 = 4;
/// A range with constant ends may be longer.
const LONGEST_RANGE: i64 = 64;

enum Obstacle {
    /// This length or subscript has no value yet.
    Needs(MetaId),
    /// These lengths give no instance, or the rule has something that is not followed.
    NoClause,
}

type Lowered<T> = Result<T, Obstacle>;

struct Lowering<'a, 's> {
    theory: &'a mut Theory<'s>,
    scope: &'a Scope,
    /// Where each metavariable occurs, once for each time.
    occurrences: &'a [MetaId],
    indexes: FxHashMap<MetaId, i64>,
    variables: FxHashMap<(MetaId, Option<i64>), usize>,
    clause: Clause,
}

/// `binders` is the pattern of the head whose binders are named as soon as the clause applies.
pub fn clauses(
    theory: &mut Theory,
    scope: &Scope,
    (head, binders): (&[Pattern], Option<usize>),
    premises: &[&Premise],
) -> Vec<Clause> {
    let occurrences = premises.iter().flat_map(|it| it.metas()).chain(head.metas()).collect_vec();
    let mut lengths: Vec<MetaId> = Vec::new();
    'again: loop {
        let count = |longest: &i64| (*longest as usize + 1).saturating_pow(lengths.len() as u32);
        let longest = (0..=LONGEST).rfind(|it| count(it) <= MOST_VARIANTS).unwrap_or(0);
        let (bodies, mut found) = (theory.bodies.len(), Vec::new());
        for values in lengths.iter().map(|_| 0..=longest).multi_cartesian_product() {
            let length = values.iter().sum::<i64>() as u32;
            let lowering = Lowering {
                theory,
                scope,
                occurrences: &occurrences,
                indexes: lengths.iter().copied().zip(values).collect(),
                variables: FxHashMap::default(),
                clause: Clause { length, ..Clause::default() },
            };
            match lowering.rule(head, binders, premises) {
                Ok(clause) => found.push(clause),
                Err(Obstacle::NoClause) => {}
                Err(Obstacle::Needs(id)) => {
                    lengths.push(id);
                    theory.bodies.truncate(bodies);
                    continue 'again;
                }
            }
        }
        return found;
    }
}

impl Lowering<'_, '_> {
    fn rule(
        mut self,
        head: &[Pattern],
        binders: Option<usize>,
        premises: &[&Premise],
    ) -> Lowered<Clause> {
        self.clause.head = self.patterns(head)?;
        // What the head computes usually needs the premises first.
        let is_computed = |goal: &(Ask, _)| !matches!(goal.0, Ask::Call(_));
        let (computed, sorts): (Vec<_>, _) = self.clause.goals.drain(..).partition(is_computed);
        self.clause.goals = sorts;
        if let Some(at) = binders {
            self.name_binders(&self.clause.head[at].clone());
        }
        for premise in premises {
            let first = self.clause.goals.len();
            self.premise(premise)?;
            self.clause.last_line = first..self.clause.goals.len();
        }
        self.clause.goals.extend(computed);
        let reads = |goal: &(Ask, Vec<Shape>)| matches!(goal.1[..], [Shape::Given, ..]);
        self.clause.reads_given = self.clause.goals.iter().any(reads);
        Ok(self.clause)
    }

    fn name_binders(&mut self, shape: &Shape) {
        let Shape::Node(head, children) = shape else { return };
        if let Head::Node(id) = head {
            let plain = self.theory.spec[*id].bindings.iter().filter(|it| it.names.is_none());
            for binder in plain.map(|it| it.binder).dedup() {
                self.ask(Ask::Binder, [children[binder].clone()]);
            }
        }
        children.iter().for_each(|child| with_stack(|| self.name_binders(child)));
    }

    fn ask(&mut self, ask: Ask, arguments: impl Into<Vec<Shape>>) {
        self.clause.goals.push((ask, arguments.into()));
    }

    fn ask_of(&mut self, ask: Ask, left: &Pattern, right: &Pattern) -> Lowered<()> {
        let arguments = [self.pattern(left)?, self.pattern(right)?];
        self.ask(ask, arguments);
        Ok(())
    }

    fn premise(&mut self, premise: &Premise) -> Lowered<()> {
        match premise {
            Premise::Judgment(id, arguments) => {
                let arguments = self.patterns(arguments)?;
                self.ask(Ask::Call(RelationId(id.0)), arguments);
            }
            Premise::Equal(Pattern::Lookup(map, key), value) => {
                let arguments = [self.pattern(map)?, self.pattern(key)?, self.pattern(value)?];
                self.ask(Ask::Lookup, arguments);
            }
            Premise::Equal(left, right) => self.ask_of(Ask::Equal, left, right)?,
            Premise::NotEqual(left, right) => self.ask_of(Ask::Differ, left, right)?,
            Premise::SameDomain(left, right) => self.ask_of(Ask::SameDomain, left, right)?,
            Premise::Subset(left, right) => self.ask_of(Ask::Subset, left, right)?,
            Premise::NotInDomain { key, map } => self.ask_of(Ask::Absent, map, key)?,
            Premise::InDomain { key, map } => _ = self.lookup(map, key)?,
            Premise::Is(term, sort) => self.ask_of(Ask::Equal, term, &Pattern::Wildcard(*sort))?,
            Premise::IsNot(term, sort) if !self.theory.signature.sort(*sort).refined => {
                let term = self.pattern(term)?;
                self.ask(Ask::Outside(self.theory.signature.class(*sort)), [term]);
            }
            Premise::Distinct(list) => {
                if let Shape::Node(_, elements) = self.pattern(list)? {
                    self.distinct(elements.iter());
                }
            }
            Premise::Fresh(name) => {
                let name = self.pattern(name)?;
                self.ask(Ask::Fresh, [name]);
            }
            Premise::InRange { index, from, to } => {
                let value = self.index(&Arith::meta(*index))?;
                if !(self.index(from)?..=self.index(to)?).contains(&value) {
                    return Err(Obstacle::NoClause);
                }
            }
            Premise::ForRange { counter, from, to, body } => {
                self.each(*counter, from, to, |lowering| lowering.premise(body))?;
            }
            Premise::ForDomain { key, map, body } => self.each_key(*key, map, body)?,
            Premise::Where(formula) => {
                let formula = self.formula(formula)?;
                self.ask(Ask::Where, [formula]);
            }
            Premise::And(left, right) => {
                with_stack(|| self.premise(left).and_then(|()| self.premise(right)))?
            }
            Premise::Or(..) | Premise::Exists { .. } | Premise::ForEach { .. } => {}
            Premise::Member { .. } | Premise::NotMember { .. } | Premise::Included(..) => {}
            Premise::Not(_) | Premise::IsNot(..) => {}
        }
        Ok(())
    }

    fn distinct<'e>(&mut self, elements: impl Iterator<Item = &'e Shape>) {
        let elements = elements.collect_vec();
        for (at, &left) in elements.iter().enumerate() {
            for &right in &elements[..at] {
                self.ask(Ask::Differ, [left.clone(), right.clone()]);
            }
        }
    }

    /// The body becomes a clause of its own, which takes the key and what it shares with the rule.
    fn each_key(&mut self, key: MetaId, map: &Pattern, body: &Premise) -> Lowered<()> {
        let map = self.pattern(map)?;
        let outer_key = self.variables.remove(&(key, None));
        let outer_goals = std::mem::take(&mut self.clause.goals);
        let own_key = self.pattern(&Pattern::Meta(key))?;
        self.premise(body)?;
        let goals = std::mem::replace(&mut self.clause.goals, outer_goals);
        self.variables.remove(&(key, None));
        let inside = body.metas();
        let is_shared = |id: &MetaId| {
            let count = |all: &[MetaId]| all.iter().filter(|&it| it == id).count();
            (1..count(self.occurrences)).contains(&count(&inside))
        };
        let shared = self.variables.iter().filter(|((id, _), _)| is_shared(id));
        let shared = shared.map(|(_, &at)| at).sorted().map(Shape::Variable).collect_vec();
        self.variables.extend(outer_key.map(|at| ((key, None), at)));
        let head = [&[own_key], &shared[..]].concat();
        let number = self.theory.bodies.len() as u32;
        self.theory.bodies.push(Clause {
            head,
            goals,
            classes: self.clause.classes.clone(),
            ..Clause::default()
        });
        self.ask(Ask::EachKey(number), [&[map], &shared[..]].concat());
        Ok(())
    }

    fn each(
        &mut self,
        counter: MetaId,
        from: &Arith,
        to: &Arith,
        mut body: impl FnMut(&mut Self) -> Lowered<()>,
    ) -> Lowered<()> {
        let (from, to) = (self.index(from)?, self.index(to)?);
        if !(-1..LONGEST_RANGE).contains(&to.saturating_sub(from)) {
            return Err(Obstacle::NoClause);
        }
        let outer = self.indexes.remove(&counter);
        for value in from..=to {
            self.indexes.insert(counter, value);
            body(self)?;
        }
        self.indexes.remove(&counter);
        self.indexes.extend(outer.map(|value| (counter, value)));
        Ok(())
    }

    fn index(&self, arith: &Arith) -> Lowered<i64> {
        match arith {
            Arith::Constant(value) => value.to_i64().ok_or(Obstacle::NoClause),
            Arith::Pair(..) => self.index(&arith.unpaired()),
            Arith::Term(term) => match **term {
                Pattern::Meta(id) => self.indexes.get(&id).copied().ok_or(Obstacle::Needs(id)),
                _ => Err(Obstacle::NoClause),
            },
            Arith::Binary(operator, left, right) => {
                let (left, right) = with_stack(|| (self.index(left), self.index(right)));
                calculate(*operator, left?, right?).ok_or(Obstacle::NoClause)
            }
        }
    }

    fn arith(&mut self, arith: &Arith) -> Lowered<Shape> {
        with_stack(|| match arith {
            Arith::Constant(value) => self.pattern(&Pattern::Numeral(value.clone())),
            Arith::Term(term) => self.pattern(term),
            Arith::Pair(..) => Err(Obstacle::NoClause),
            Arith::Binary(operator, left, right) => Ok(Shape::Node(
                Head::Operator(*operator),
                vec![self.arith(left)?, self.arith(right)?],
            )),
        })
    }

    fn formula(&mut self, formula: &Formula) -> Lowered<Shape> {
        with_stack(|| {
            let (head, children) = match formula {
                Formula::Compare(comparison, left, right) => {
                    (Head::Compare(*comparison), vec![self.arith(left)?, self.arith(right)?])
                }
                Formula::And(left, right) => {
                    (Head::And, vec![self.formula(left)?, self.formula(right)?])
                }
                Formula::Or(left, right) => {
                    (Head::Or, vec![self.formula(left)?, self.formula(right)?])
                }
                Formula::Not(inner) => (Head::Not, vec![self.formula(inner)?]),
            };
            Ok(Shape::Node(head, children))
        })
    }

    fn temporary(&mut self, class: Class) -> Shape {
        self.clause.classes.push(class);
        Shape::Variable(self.clause.classes.len() - 1)
    }

    fn of_sort(&mut self, sort: SortId) -> Shape {
        let variable = self.temporary(self.theory.signature.class(sort));
        if let Some(relation) = self.theory.membership(sort) {
            self.ask(Ask::Call(relation), [variable.clone()]);
        }
        variable
    }

    fn variable(&mut self, id: MetaId, subscript: Option<i64>) -> Lowered<Shape> {
        let sort = self.scope[id].kind.sort().ok_or(Obstacle::Needs(id))?;
        if let Some(&at) = self.variables.get(&(id, subscript)) {
            return Ok(Shape::Variable(at));
        }
        self.variables.insert((id, subscript), self.clause.classes.len());
        Ok(self.of_sort(sort))
    }

    fn patterns(&mut self, patterns: &[Pattern]) -> Lowered<Vec<Shape>> {
        patterns.iter().map(|pattern| with_stack(|| self.pattern(pattern))).collect()
    }

    fn pattern(&mut self, pattern: &Pattern) -> Lowered<Shape> {
        Ok(match pattern {
            Pattern::Meta(id) if self.scope[*id].is_given() => Shape::Given,
            Pattern::Meta(id) => match self.indexes.get(id) {
                Some(&value) => Shape::atom(Head::Numeral(value)),
                None => self.variable(*id, None)?,
            },
            Pattern::Element(id, _) if self.scope[*id].kind.sort().is_none() => {
                return Err(Obstacle::NoClause);
            }
            Pattern::Element(id, subscript) => self.variable(*id, Some(self.index(subscript)?))?,
            Pattern::Wildcard(sort) => self.of_sort(*sort),
            Pattern::AnyList(sort) => self.temporary(self.theory.signature.list_class(*sort)),
            Pattern::Node(id, children) => Shape::Node(Head::Node(*id), self.patterns(children)?),
            Pattern::List(items) => Shape::Node(Head::List, self.items(items, |it| vec![it])?),
            Pattern::Map(sort, entries) => {
                let children = self.entries(entries)?;
                if !pattern.metas().is_empty() {
                    self.distinct(children.iter().step_by(2));
                }
                Shape::Node(Head::Map(*sort), children)
            }
            Pattern::Name(sort, spelling) => Shape::atom(self.theory.constant(*sort, spelling)),
            Pattern::Numeral(value) => {
                let value = value.to_i64().ok_or(Obstacle::NoClause)?;
                self.theory.numerals.insert(value);
                Shape::atom(Head::Numeral(value))
            }
            Pattern::Substitute(body, entries) => {
                let (body, entries) = (self.pattern(body)?, self.entries(entries)?);
                let result = self.temporary(Class::ANY);
                self.ask(Ask::Substitute, [vec![result.clone(), body], entries].concat());
                result
            }
            Pattern::Lookup(map, key) => self.lookup(map, key)?,
            Pattern::Update(map, entries) => {
                let class = self.class_of(map);
                let mut map = self.pattern(map)?;
                for (key, value) in self.entries(entries)?.into_iter().tuples() {
                    let result = self.temporary(class);
                    self.ask(Ask::Update, [result.clone(), map, key, value]);
                    map = result;
                }
                map
            }
            Pattern::Call(id, arguments) => {
                let (arguments, result) =
                    (self.patterns(arguments)?, self.temporary(self.class_of(pattern)));
                self.ask(Ask::Call(RelationId(id.0)), [arguments, vec![result.clone()]].concat());
                result
            }
            Pattern::Combine(
                combination @ (Combination::Disjoint | Combination::Override),
                left,
                right,
            ) => {
                let (left, right, result) = (
                    self.pattern(left)?,
                    self.pattern(right)?,
                    self.temporary(self.class_of(pattern)),
                );
                self.ask(
                    Ask::Join { disjoint: *combination == Combination::Disjoint },
                    [result.clone(), left, right],
                );
                result
            }
            Pattern::Set(_)
            | Pattern::Domain(_)
            | Pattern::FreeNames(..)
            | Pattern::Combine(..) => self.temporary(self.class_of(pattern)),
            Pattern::Rec(_) | Pattern::Back(_) => return Err(Obstacle::NoClause),
        })
    }

    fn class_of(&self, pattern: &Pattern) -> Class {
        let sort = self.theory.spec.sort_of(self.scope, pattern);
        sort.map_or(Class::ANY, |sort| self.theory.signature.class(sort))
    }

    fn lookup(&mut self, map: &Pattern, key: &Pattern) -> Lowered<Shape> {
        let class = self.class_of(&Pattern::Lookup(Box::new(map.clone()), Box::new(key.clone())));
        let (map, key) = (self.pattern(map)?, self.pattern(key)?);
        let value = self.temporary(class);
        self.ask(Ask::Lookup, [map, key, value.clone()]);
        Ok(value)
    }

    fn entries(&mut self, entries: &[Item<Entry>]) -> Lowered<Vec<Shape>> {
        self.items(entries, |entry| vec![&entry.key, &entry.value])
    }

    fn items<T>(
        &mut self,
        items: &[Item<T>],
        parts: impl Fn(&T) -> Vec<&Pattern>,
    ) -> Lowered<Vec<Shape>> {
        let mut shapes = Vec::new();
        for item in items {
            let mut add = |lowering: &mut Self| {
                for part in parts(item.element()) {
                    shapes.push(with_stack(|| lowering.pattern(part))?);
                }
                Ok(())
            };
            match item {
                Item::One(_) => add(self)?,
                Item::Range { counter, from, to, .. } => self.each(*counter, from, to, add)?,
            }
        }
        Ok(shapes)
    }
}
