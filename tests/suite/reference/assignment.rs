//! Values for the metavariables of one block, and what patterns then denote.

use std::rc::Rc;

use bscheck::spec::{
    Arith, Combination, Comparison, Entry, Formula, Item, JudgmentId, MetaId, MetaKind, Operator,
    Pattern, SortId, SortKind,
};

use super::block::Block;
use super::term::{Entries, Names, Origin, Term};
use super::world::World;

/// A longer range is too much work.
const LONGEST: i128 = 40;

/// A metavariable, a member of a family, or the value at one key of a map.
pub type Variable = (MetaId, Option<Term>);

/// The values of the counters of the enclosing ranges and loops.
pub type Counters = Vec<(MetaId, Term)>;

/// A function or judgment, with its arguments.
pub type Call = (JudgmentId, Vec<Term>);

/// Why a pattern has no value.
#[derive(Debug, Clone)]
pub enum Lack {
    Unknown(Variable),
    Result(Call),
    /// It denotes nothing, as a look-up of a key that is not there.
    Nothing,
    Wildcard,
}

#[derive(Clone)]
pub struct Assignment<'a> {
    pub world: &'a World<'a>,
    pub block: &'a Block<'a>,
    values: Vec<(Variable, Term)>,
    /// The maps of which the keys are known, and each value is a variable.
    domains: Vec<(MetaId, Vec<Term>)>,
    pub results: Vec<(Call, Term)>,
    /// What the given slots of the conclusion hold.
    pub given: Rc<[Term]>,
    pub names: Names,
}

impl<'a> Assignment<'a> {
    pub fn new(world: &'a World<'a>, block: &'a Block<'a>, names: Names) -> Self {
        let (values, domains, results) = Default::default();
        Assignment { world, block, values, domains, results, given: Rc::new([]), names }
    }

    /// `None` for an index variable.
    pub fn sort(&self, (id, subscript): &Variable) -> Option<SortId> {
        match (self.block.scope[*id].kind, subscript) {
            (MetaKind::Single(map) | MetaKind::Given(map), Some(_)) => {
                match self.world.spec[map].kind {
                    SortKind::Map { value, .. } => Some(value),
                    _ => unreachable!("only families and maps have parts"),
                }
            }
            (kind, _) => kind.sort(),
        }
    }

    /// Says whether the variable can have that value.
    pub fn set(&mut self, variable: Variable, value: Term) -> bool {
        if let Ok(known) = self.get(&variable) {
            return self.world.same(&known, &value);
        }
        if let (Some(keys), None) = (self.outline(variable.0), &variable.1) {
            let mut entries = value.entries().iter();
            return value.entries().keys().eq(keys)
                && entries.all(|(key, it)| self.set((variable.0, Some(key.clone())), it.clone()));
        }
        let fits = match self.sort(&variable) {
            Some(sort) => self.world.belongs(&value, sort),
            None => matches!(value, Term::Numeral(0..)),
        };
        self.names.meet(&value);
        self.values.push((variable, value));
        fits && self.keeps_names_apart()
    }

    pub fn set_domain(&mut self, map: MetaId, keys: Vec<Term>) {
        self.domains.push((map, keys));
    }

    fn keeps_names_apart(&self) -> bool {
        let Block { opened, fresh, .. } = self.block;
        self.values.iter().all(|(variable, name)| {
            let others = || self.values.iter().filter(|other| other.0 != *variable);
            let is_apart = || {
                name.name().origin != Origin::Fixed
                    && !self.given.iter().any(|slot| slot.has_free(name))
                    && !others().any(|(other, it)| opened.contains(&other.0) && it == name)
            };
            let is_fresh = |made: &[MetaId]| {
                name.name().origin != Origin::Fixed
                    && others().all(|(other, it)| made.contains(&other.0) || !it.has_free(name))
            };
            (!opened.contains(&variable.0) || is_apart())
                && fresh.iter().all(|(id, made)| *id != variable.0 || is_fresh(made))
        })
    }

    /// The names of the binders that the rule opens.
    pub fn opened(&self) -> impl Iterator<Item = &Term> {
        self.values.iter().filter(|it| self.block.opened.contains(&it.0.0)).map(|it| &it.1)
    }

    fn outline(&self, map: MetaId) -> Option<&[Term]> {
        self.domains.iter().find(|it| it.0 == map).map(|it| &it.1[..])
    }

    pub fn get(&self, variable: &Variable) -> Result<Term, Lack> {
        if let (Some(keys), None) = (self.outline(variable.0), &variable.1) {
            let entry = |key: &Term| Ok((key.clone(), self.get(&(variable.0, Some(key.clone())))?));
            let entries = keys.iter().map(entry).collect::<Result<_, _>>()?;
            return Ok(Term::Map(self.sort(variable).unwrap(), Rc::new(entries)));
        }
        let found = self.values.iter().find(|it| it.0 == *variable);
        found.map(|it| it.1.clone()).ok_or_else(|| Lack::Unknown(variable.clone()))
    }

    /// The variable that a pattern is, if it is one.
    pub fn variable(&self, pattern: &Pattern, at: &Counters) -> Result<Option<Variable>, Lack> {
        Ok(match pattern {
            Pattern::Meta(id) if at.iter().all(|it| it.0 != *id) => Some((*id, None)),
            Pattern::Element(id, subscript) => {
                Some((*id, Some(Term::Numeral(self.number(subscript, at)?))))
            }
            Pattern::Lookup(map, key) => match **map {
                Pattern::Meta(id) if self.outline(id).is_some() => {
                    let key = self.build(key, at)?;
                    let has_it = self.domain(map, at)?.contains(&key);
                    Some((id, Some(has_it.then_some(key).ok_or(Lack::Nothing)?)))
                }
                _ => None,
            },
            _ => None,
        })
    }

    pub fn domain(&self, map: &Pattern, at: &Counters) -> Result<Vec<Term>, Lack> {
        match map {
            Pattern::Meta(id) if self.outline(*id).is_some() => {
                Ok(self.outline(*id).unwrap().into())
            }
            _ => Ok(self.build(map, at)?.entries().keys().cloned().collect()),
        }
    }

    pub fn build(&self, pattern: &Pattern, at: &Counters) -> Result<Term, Lack> {
        if let Some(variable) = self.variable(pattern, at)? {
            return self.get(&variable);
        }
        let world = self.world;
        let term = match pattern {
            Pattern::Meta(id) => at.iter().rfind(|it| it.0 == *id).unwrap().1.clone(),
            Pattern::Wildcard(_) | Pattern::AnyList(_) => return Err(Lack::Wildcard),
            Pattern::Numeral(value) => Term::Numeral(value.try_into().unwrap()),
            Pattern::Name(sort, spelling) => Term::Name(world.spelled(*sort, spelling)),
            Pattern::Node(production, children) => {
                Term::node(world.spec, *production, &self.build_all(children, at)?, world.literal)
            }
            Pattern::List(items) => {
                let elements = self.expand(items, at)?.into_iter();
                Term::List(elements.map(|(it, at)| self.build(it, &at)).collect::<Result<_, _>>()?)
            }
            Pattern::Map(sort, items) => {
                let entries = self.entries(items, at)?;
                if entries.len() < self.expand(items, at)?.len() {
                    return Err(Lack::Nothing);
                }
                Term::Map(*sort, Rc::new(entries))
            }
            Pattern::Substitute(body, items) => {
                self.build(body, at)?.substitute(world.spec, &self.entries(items, at)?)
            }
            Pattern::Lookup(map, key) => {
                let (map, key) = (self.build(map, at)?, self.build(key, at)?);
                map.entries().get(&key).ok_or(Lack::Nothing)?.clone()
            }
            Pattern::Update(map, items) => {
                let Term::Map(sort, mut all) = self.build(map, at)? else { unreachable!() };
                Rc::make_mut(&mut all).extend(self.entries(items, at)?);
                Term::Map(sort, all)
            }
            Pattern::Set(items) => {
                let elements = self.expand(items, at)?.into_iter();
                Term::set(
                    elements.map(|(it, at)| self.build(it, &at)).collect::<Result<Vec<_>, _>>()?,
                )
            }
            Pattern::Domain(map) => Term::set(self.domain(map, at)?),
            Pattern::FreeNames(id, term) => {
                Term::set(self.build(term, at)?.free_names(world.spec[*id].sort))
            }
            Pattern::Combine(how, left, right) => {
                combined(*how, self.build(left, at)?, self.build(right, at)?)
                    .ok_or(Lack::Nothing)?
            }
            Pattern::Call(id, arguments) => {
                let call = (*id, self.build_all(arguments, at)?);
                self.results.iter().find(|it| it.0 == call).ok_or(Lack::Result(call))?.1.clone()
            }
            _ => panic!("{pattern:?} is outside the fragment"),
        };
        Ok(world.normal(term))
    }

    pub fn build_all<'p>(
        &self,
        patterns: impl IntoIterator<Item = &'p Pattern>,
        at: &Counters,
    ) -> Result<Vec<Term>, Lack> {
        patterns.into_iter().map(|pattern| self.build(pattern, at)).collect()
    }

    /// Of two with the same key, the later wins.
    fn entries(&self, items: &[Item<Entry>], at: &Counters) -> Result<Entries, Lack> {
        let mut entries = Entries::new();
        for (entry, at) in self.expand(items, at)? {
            entries.insert(self.build(&entry.key, &at)?, self.build(&entry.value, &at)?);
        }
        Ok(entries)
    }

    /// The items with their ranges written out.
    pub fn expand<'p, T>(
        &self,
        items: &'p [Item<T>],
        at: &Counters,
    ) -> Result<Vec<(&'p T, Counters)>, Lack> {
        let mut all = Vec::new();
        for item in items {
            match item {
                Item::One(element) => all.push((element, at.clone())),
                Item::Range { counter, from, to, element } => {
                    if self.number(to, at)? < self.number(from, at)? - 1 {
                        return Err(Lack::Nothing);
                    }
                    let turns = self.turns(*counter, from, to, at)?;
                    all.extend(turns.into_iter().map(|at| (element, at)));
                }
            }
        }
        Ok(all)
    }

    /// The counters in each turn of a loop.
    pub fn turns(
        &self,
        counter: MetaId,
        from: &Arith,
        to: &Arith,
        at: &Counters,
    ) -> Result<Vec<Counters>, Lack> {
        let (from, to) = (self.number(from, at)?, self.number(to, at)?);
        if to - from > LONGEST {
            self.world.give_up();
            return Err(Lack::Nothing);
        }
        Ok((from..=to).map(|it| [&at[..], &[(counter, Term::Numeral(it))]].concat()).collect())
    }

    pub fn number(&self, arith: &Arith, at: &Counters) -> Result<i128, Lack> {
        let value = match arith {
            Arith::Constant(constant) => constant.try_into().unwrap(),
            Arith::Term(pattern) => match self.build(pattern, at)? {
                Term::Numeral(numeral) => numeral,
                _ => return Err(Lack::Nothing),
            },
            Arith::Pair(row, column) => {
                let (row, column) = (self.number(row, at)?, self.number(column, at)?);
                (0..=row + column).sum::<i128>() + column
            }
            Arith::Binary(operator, left, right) => {
                let (left, right) = (self.number(left, at)?, self.number(right, at)?);
                match operator {
                    Operator::Add => left + right,
                    Operator::Subtract => left - right,
                    Operator::Multiply => left * right,
                    Operator::Divide => left.checked_div_euclid(right).ok_or(Lack::Nothing)?,
                    Operator::Modulo => left.checked_rem_euclid(right).ok_or(Lack::Nothing)?,
                    Operator::Min => left.min(right),
                    Operator::Max => left.max(right),
                }
            }
        };
        // No product of two such numbers overflows.
        if i64::try_from(value).is_err() {
            self.world.give_up();
            return Err(Lack::Nothing);
        }
        Ok(value)
    }

    pub fn holds(&self, formula: &Formula, at: &Counters) -> Result<bool, Lack> {
        Ok(match formula {
            Formula::And(left, right) => self.holds(left, at)? & self.holds(right, at)?,
            Formula::Or(left, right) => self.holds(left, at)? | self.holds(right, at)?,
            Formula::Not(inner) => !self.holds(inner, at)?,
            Formula::Compare(comparison, left, right) => {
                // From the right, so that `n = n1 + n2` asks for its operands.
                let (right, left) = (self.number(right, at)?, self.number(left, at)?);
                match comparison {
                    Comparison::Equal => left == right,
                    Comparison::NotEqual => left != right,
                    Comparison::Less => left < right,
                    Comparison::AtMost => left <= right,
                    Comparison::Greater => left > right,
                    Comparison::AtLeast => left >= right,
                }
            }
        })
    }
}

fn combined(how: Combination, left: Term, right: Term) -> Option<Term> {
    let Term::Map(sort, mut entries) = left else {
        let (Term::Set(left), Term::Set(right)) = (left, right) else { return None };
        return Some(Term::Set(Rc::new(match how {
            Combination::Intersection => &*left & &*right,
            Combination::Difference => &*left - &*right,
            _ => &*left | &*right,
        })));
    };
    let own = Rc::make_mut(&mut entries);
    match how {
        Combination::Difference => own.retain(|key, _| !right.members().contains(key)),
        Combination::Disjoint if right.entries().keys().any(|key| own.contains_key(key)) => {
            return None;
        }
        _ => own.extend(right.entries().clone()),
    }
    Some(Term::Map(sort, entries))
}
