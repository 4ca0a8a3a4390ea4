//! What a pattern, an expression or a formula denotes, once its metavariables have values.

use num_bigint::BigInt;
use num_traits::{Euclid, Signed, ToPrimitive, Zero};

use super::Terms;
use super::logic::Unsettled;
use super::logic::all;
use super::term::{Head, Term};
use super::{Fact, Values, Variable, deeper};
use crate::spec::{
    Arith, Comparison, Entry, Formula, Item, JudgmentId, MetaId, MetaKind, Operator, Pattern, Scope,
};

const LONGEST_RANGE: u32 = 1_000_000;

/// Why a pattern has no value.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Problem {
    /// A key is missing or repeated, a divisor is zero, or the like: the premise is false.
    Undefined,
    NoValue(MetaId),
    WrongSort(MetaId),
    Undecided(&'static str),
}

impl From<Unsettled> for Problem {
    fn from(_: Unsettled) -> Self {
        Problem::Undecided("the equations do not settle whether two terms are equal")
    }
}

pub type Denoted<T> = Result<T, Problem>;

/// The values of one instance's metavariables.
pub struct Valuation<'a, 's> {
    pub terms: &'a mut Terms<'s>,
    pub scope: &'s Scope,
    pub values: &'a Values,
    pub given: Option<Term>,
    /// The counters and keys of the enclosing loops and ranges.
    pub counters: Vec<(MetaId, Term)>,
    /// The metavariables that an enclosing `not` quantifies, and that so have no value.
    pub hidden: Vec<MetaId>,
    /// The judgments that give calls their results.
    pub results: &'a [&'a Fact],
    pub picks: Picks,
}

/// Which result each call takes, where it has several: an odometer over all that a premise makes.
#[derive(Default)]
pub struct Picks {
    /// The one taken, and how many there are.
    made: Vec<(usize, usize)>,
    next: usize,
}

impl Picks {
    fn pick(&mut self, count: usize) -> usize {
        if self.next == self.made.len() {
            self.made.push((0, count));
        }
        self.next += 1;
        self.made[self.next - 1].0
    }

    /// Whether another choice is left.
    pub fn advance(&mut self) -> bool {
        while self.made.pop_if(|(taken, count)| *taken + 1 == *count).is_some() {}
        self.next = 0;
        self.made.last_mut().map(|(taken, _)| *taken += 1).is_some()
    }
}

impl Valuation<'_, '_> {
    pub fn value(&mut self, variable: Variable) -> Denoted<Term> {
        let (id, meta) = (variable.meta, &self.scope[variable.meta]);
        if let Some(&(_, value)) = self.counters.iter().rfind(|counter| counter.0 == id) {
            return Ok(value);
        }
        if meta.is_given() {
            return self.given.ok_or(Problem::NoValue(id));
        }
        let value = self.values.get(&variable).filter(|_| !self.hidden.contains(&id));
        let value = *value.ok_or(Problem::NoValue(id))?;
        let node = self.terms.node(value);
        let fits = match meta.kind {
            _ if node.has_wildcard => false,
            MetaKind::Single(sort) | MetaKind::Family(sort) | MetaKind::Given(sort) => {
                self.terms.is_of(value, sort)?
            }
            MetaKind::Set => matches!(node.head, Head::Set | Head::Arbitrary(..)),
            MetaKind::Index | MetaKind::Indexes => {
                matches!(&node.head, Head::Numeral(it) if !it.is_negative())
            }
        };
        if fits { Ok(value) } else { Err(Problem::WrongSort(id)) }
    }

    pub fn variable(&mut self, pattern: &Pattern) -> Denoted<Variable> {
        match pattern {
            Pattern::Meta(meta) => Ok(Variable { meta: *meta, subscript: None }),
            Pattern::Element(meta, subscript) => {
                let subscript = self.number(subscript)?.to_u32().ok_or(Problem::Undefined)?;
                Ok(Variable { meta: *meta, subscript: Some(subscript) })
            }
            _ => Err(Problem::Undefined),
        }
    }

    pub fn term(&mut self, pattern: &Pattern) -> Denoted<Term> {
        let (head, children) = match pattern {
            Pattern::Meta(_) | Pattern::Element(..) => {
                let variable = self.variable(pattern)?;
                return self.value(variable);
            }
            Pattern::Wildcard(_) | Pattern::AnyList(_) => (Head::Any, Vec::new()),
            Pattern::Name(sort, spelling) => (Head::Name(*sort, spelling.clone()), Vec::new()),
            Pattern::Numeral(value) => (Head::Numeral(value.clone()), Vec::new()),
            Pattern::Back(index) => (Head::Back(*index), Vec::new()),
            Pattern::Rec(body) => (Head::Rec, self.each([&**body])?),
            Pattern::Node(id, children) => (Head::Node(*id), self.each(children)?),
            Pattern::List(items) => (Head::List, self.items(items, Self::term)?),
            Pattern::Set(items) => (Head::Set, self.items(items, Self::term)?),
            Pattern::Domain(map) => {
                let map = self.part(map)?;
                (Head::Set, self.entries(map)?.into_iter().map(|entry| entry.0).collect())
            }
            Pattern::FreeNames(id, term) => {
                let (term, sort) = (self.part(term)?, self.terms.spec[*id].sort);
                if self.terms.node(term).has_wildcard {
                    return Err(Problem::Undecided("it needs the free names of an unknown term"));
                }
                let is_its = |&it: &Term| match &self.terms.node(it).head {
                    Head::Arbitrary(_, sorts) => sorts.contains(&sort),
                    head => matches!(head, Head::Name(own, _) if *own == sort),
                };
                (Head::Set, self.terms.node(term).free.iter().copied().filter(is_its).collect())
            }
            Pattern::Combine(combination, left, right) => {
                let (left, right) = (self.part(left)?, self.part(right)?);
                return self.combined(*combination, left, right);
            }
            Pattern::Call(id, arguments) => return self.call(*id, arguments),
            Pattern::Map(sort, items) => {
                let entries = self.items(items, Self::entry)?;
                let children = self.updated(Vec::new(), &entries)?;
                if children.len() != 2 * entries.len() {
                    return Err(Problem::Undefined);
                }
                (Head::Map(*sort), children)
            }
            Pattern::Update(map, items) => {
                let (map, entries) = (self.part(map)?, self.items(items, Self::entry)?);
                let (head, old) = match self.terms.node(map).head.clone() {
                    Head::Any | Head::AnyMapWith => (Head::AnyMapWith, self.terms.entries(map)),
                    head => (head, self.entries(map)?),
                };
                (head, self.updated(old, &entries)?)
            }
            Pattern::Lookup(map, key) => {
                let (map, key) = (self.part(map)?, self.part(key)?);
                match self.values_at(map, key)? {
                    values if values.len() > 1 => (Head::AnyOf, values),
                    values => return values.first().copied().ok_or(Problem::Undefined),
                }
            }
            Pattern::Substitute(body, items) => {
                let (body, by) = (self.part(body)?, self.items(items, Self::entry)?);
                return Ok(self.terms.substitute(body, &by));
            }
        };
        Ok(self.terms.make(head, children))
    }

    fn call(&mut self, id: JudgmentId, arguments: &[Pattern]) -> Denoted<Term> {
        let (arguments, mut results) = (self.each(arguments)?, Vec::new());
        for fact in self.results.iter().filter(|fact| fact.judgment == id) {
            if all(arguments.iter().zip(&fact.arguments), |(&own, &other)| {
                self.terms.equal(own, other)
            })? {
                results.extend(fact.arguments.last().filter(|it| !results.contains(*it)));
            }
        }
        match results[..] {
            [] => Err(Problem::Undefined),
            [only] => Ok(only),
            _ => Ok(results[self.picks.pick(results.len())]),
        }
    }

    fn part(&mut self, pattern: &Pattern) -> Denoted<Term> {
        deeper(|| self.term(pattern))
    }

    pub fn each<'p>(&mut self, all: impl IntoIterator<Item = &'p Pattern>) -> Denoted<Vec<Term>> {
        all.into_iter().map(|pattern| self.part(pattern)).collect()
    }

    fn entry(&mut self, entry: &Entry) -> Denoted<(Term, Term)> {
        Ok((self.part(&entry.key)?, self.part(&entry.value)?))
    }

    pub fn entries(&self, map: Term) -> Denoted<Vec<(Term, Term)>> {
        match self.terms.node(map).head {
            Head::Map(_) => Ok(self.terms.entries(map)),
            Head::Any | Head::AnyOf | Head::AnyMapWith | Head::Arbitrary(..) => {
                Err(Problem::Undecided("it needs the entries of an unknown map"))
            }
            _ => Err(Problem::Undefined),
        }
    }

    /// At most one, unless the key has a wildcard.
    pub fn values_at(&mut self, map: Term, key: Term) -> Denoted<Vec<Term>> {
        let (entries, mut values) = (self.entries(map)?, Vec::new());
        if let Some(entry) = entries.iter().find(|entry| entry.0 == key) {
            return Ok(vec![entry.1]);
        }
        for (own, value) in entries {
            values.extend(self.terms.equal(own, key)?.then_some(value));
        }
        Ok(values)
    }

    /// Keys and values in turn. A later entry replaces an earlier one with its key.
    pub(super) fn updated(
        &mut self,
        mut map: Vec<(Term, Term)>,
        new: &[(Term, Term)],
    ) -> Denoted<Vec<Term>> {
        for &(key, value) in new {
            for at in (0..map.len()).rev() {
                let is_open = [key, map[at].0].iter().any(|&it| self.terms.node(it).has_wildcard);
                if !is_open && self.terms.equal(map[at].0, key)? {
                    map.remove(at);
                }
            }
            map.push((key, value));
        }
        Ok(map.into_iter().flat_map(|(key, value)| [key, value]).collect())
    }

    fn items<T, U>(
        &mut self,
        items: &[Item<T>],
        denote: fn(&mut Self, &T) -> Denoted<U>,
    ) -> Denoted<Vec<U>> {
        let mut elements = Vec::new();
        for item in items {
            let Item::Range { counter, from, to, element } = item else {
                elements.push(deeper(|| denote(self, item.element()))?);
                continue;
            };
            let (from, to) = (self.number(from)?, self.number(to)?);
            if &to + 1 < from {
                return Err(Problem::Undefined);
            }
            for value in self.numerals(from, to)? {
                self.counters.push((*counter, value));
                let element = denote(self, element);
                self.counters.pop();
                elements.push(element?);
            }
        }
        Ok(elements)
    }

    pub fn numerals(&mut self, from: BigInt, to: BigInt) -> Denoted<Vec<Term>> {
        let length = (to + 1u32 - &from).max(BigInt::ZERO).to_u32();
        let length = length.filter(|&it| it <= LONGEST_RANGE);
        let length = length.ok_or(Problem::Undecided("a range is too long"))?;
        Ok((0..length).map(|at| self.terms.leaf(Head::Numeral(&from + at))).collect())
    }

    pub fn number(&mut self, arith: &Arith) -> Denoted<BigInt> {
        let (operator, left, right) = match arith {
            Arith::Constant(value) => return Ok(value.clone()),
            Arith::Term(pattern) => {
                let term = self.part(pattern)?;
                return match &self.terms.node(term).head {
                    Head::Numeral(value) => Ok(value.clone()),
                    Head::Any | Head::AnyOf | Head::Arbitrary(..) => {
                        Err(Problem::Undecided("it computes with an unknown numeral"))
                    }
                    _ => Err(Problem::Undefined),
                };
            }
            Arith::Pair(row, column) => {
                let (row, column) = (deeper(|| self.number(row))?, self.number(column)?);
                if row.is_negative() || column.is_negative() {
                    return Err(Problem::Undefined);
                }
                let diagonal = row + &column;
                return Ok(&diagonal * (&diagonal + 1) / 2 + column);
            }
            Arith::Binary(operator, left, right) => {
                (operator, deeper(|| self.number(left))?, deeper(|| self.number(right))?)
            }
        };
        Ok(match operator {
            Operator::Add => left + right,
            Operator::Subtract => left - right,
            Operator::Multiply => left * right,
            Operator::Divide | Operator::Modulo if right.is_zero() => Err(Problem::Undefined)?,
            Operator::Divide => left.div_euclid(&right),
            Operator::Modulo => left.rem_euclid(&right),
            Operator::Min => left.min(right),
            Operator::Max => left.max(right),
        })
    }

    /// Every part is computed: one that is undefined makes the whole `where` false.
    pub fn formula(&mut self, formula: &Formula) -> Denoted<bool> {
        deeper(|| match formula {
            Formula::And(left, right) => Ok(self.formula(left)? & self.formula(right)?),
            Formula::Or(left, right) => Ok(self.formula(left)? | self.formula(right)?),
            Formula::Not(inner) => Ok(!self.formula(inner)?),
            Formula::Compare(comparison, left, right) => {
                let order = self.number(left)?.cmp(&self.number(right)?);
                Ok(match comparison {
                    Comparison::Equal => order.is_eq(),
                    Comparison::NotEqual => order.is_ne(),
                    Comparison::Less => order.is_lt(),
                    Comparison::AtMost => order.is_le(),
                    Comparison::Greater => order.is_gt(),
                    Comparison::AtLeast => order.is_ge(),
                })
            }
        })
    }
}
