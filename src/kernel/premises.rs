//! Whether a premise holds in an instance.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::logic::{all, any, or_else};
use super::patterns::{Denoted, Problem, Valuation};
use super::term::{Head, Term};
use super::{Debt, Denial, Fact, Values, Variable};
use crate::spec::{Arith, MetaId, Pattern, Premise, SortKind, Visit};

/// One use of a rule, or of the lines of a claim.
pub struct Instance<'a, 's> {
    pub valuation: Valuation<'a, 's>,
    /// The premises, and last the conclusion if there is one.
    pub lines: Vec<&'s Premise>,
    /// How many of them are premises.
    pub premises: usize,
    /// The metavariables of what the instance is given, before any premise.
    pub inputs: Vec<MetaId>,
    /// Those that have a meaning outside the lines.
    pub shared: Vec<MetaId>,
    /// The judgments that may be taken as derived.
    pub facts: &'a [&'a Fact],
    pub denials: Vec<Debt<'s>>,
    pub is_negated: bool,
}

impl<'s> Instance<'_, 's> {
    pub fn holds(&mut self, premise: &'s Premise) -> Denoted<bool> {
        let outer = std::mem::take(&mut self.valuation.picks);
        let (mut holds, debts) = (Ok(false), self.denials.len());
        loop {
            self.denials.truncate(debts);
            holds = match super::deeper(|| self.evaluate(premise)) {
                Err(Problem::Undefined) => holds,
                own => or_else(own, || holds),
            };
            if holds == Ok(true) || !self.valuation.picks.advance() {
                break;
            }
        }
        self.valuation.picks = outer;
        holds
    }

    /// Whether one of the alternatives holds. If each that may has debts, one of them must be paid.
    fn one_of<T>(
        &mut self,
        alternatives: Vec<T>,
        mut holds: impl FnMut(&mut Self, T) -> Denoted<bool>,
    ) -> Denoted<bool> {
        let (before, mut debts) = (self.denials.len(), Vec::new());
        let outright = any(alternatives, |alternative| {
            let (holds, own) = (holds(self, alternative), self.denials.split_off(before));
            let is_free = own.is_empty();
            debts.extend((holds == Ok(true)).then_some(own));
            Ok(holds? && is_free)
        });
        if outright == Ok(true) || debts.is_empty() {
            return outright;
        }
        self.denials.push(Debt::OneOf(debts));
        Ok(true)
    }

    fn evaluate(&mut self, premise: &'s Premise) -> Denoted<bool> {
        let it = &mut self.valuation;
        Ok(match premise {
            Premise::Judgment(judgment, arguments) => {
                let wanted = Fact { judgment: *judgment, arguments: it.each(arguments)? };
                or_else(Ok(self.facts.contains(&&wanted)), || {
                    any(self.facts, |fact| wanted.equals(fact, it.terms))
                })?
            }
            Premise::Equal(left, right) => {
                let (left, right) = (it.term(left)?, it.term(right)?);
                it.terms.equal(left, right)?
            }
            Premise::NotEqual(left, right) => {
                let (left, right) = (it.term(left)?, it.term(right)?);
                self.differ(left, right)?
            }
            Premise::Distinct(list) => {
                let list = it.term(list)?;
                let elements = it.terms.node(list).children.clone().into_iter();
                all(elements.array_combinations(), |[left, right]| self.differ(left, right))?
            }
            Premise::Is(term, sort) | Premise::IsNot(term, sort) => {
                let term = it.term(term)?;
                it.terms.is_of(term, *sort)? == matches!(premise, Premise::Is(..))
            }
            Premise::InDomain { key, map } => {
                let (key, map) = (it.term(key)?, it.term(map)?);
                !it.values_at(map, key)?.is_empty()
            }
            Premise::NotInDomain { key, map } => {
                let (key, map) = (it.term(key)?, it.term(map)?);
                all(it.entries(map)?, |(own, _)| self.differ(own, key))?
            }
            Premise::SameDomain(left, right) => {
                let (left, right) = (it.term(left)?, it.term(right)?);
                all([(left, right), (right, left)], |(own, other)| {
                    all(it.entries(own)?, |(key, _)| {
                        it.values_at(other, key).map(|v| !v.is_empty())
                    })
                })?
            }
            Premise::Subset(part, whole) => {
                let (part, whole) = (it.term(part)?, it.term(whole)?);
                part == whole
                    || it.entries(part)?.is_empty()
                    || !it.entries(whole)?.is_empty() && it.terms.is_submap(part, whole)?
            }
            Premise::InRange { index, from, to } => {
                (it.number(from)?..=it.number(to)?).contains(&it.number(&Arith::meta(*index))?)
            }
            Premise::ForRange { counter, from, to, body } => {
                let (from, to) = (it.number(from)?, it.number(to)?);
                all(it.numerals(from, to)?, |value| self.holds_at(*counter, value, body))?
            }
            Premise::ForDomain { key, map, body } => {
                let (map, sort) = (it.term(map)?, it.scope[*key].kind.sort());
                all(it.entries(map)?, |(own, _)| {
                    let counts = sort.map_or(Ok(true), |it| self.valuation.terms.is_of(own, it))?;
                    Ok::<_, Problem>(!counts || self.holds_at(*key, own, body)?)
                })?
            }
            Premise::Member { element, among } => {
                let (element, among) = (it.term(element)?, it.term(among)?);
                any(it.elements(among)?, |own| it.terms.equal(own, element))?
            }
            Premise::NotMember { element, among } => {
                let (element, among) = (it.term(element)?, it.term(among)?);
                all(it.elements(among)?, |own| self.differ(own, element))?
            }
            Premise::Included(part, whole) => {
                let (part, whole) = (it.term(part)?, it.term(whole)?);
                part == whole
                    || it.is_empty(part)
                    || it
                        .elements(part)
                        .and(it.elements(whole))
                        .and_then(|_| Ok(it.terms.is_subset(part, whole)?))?
            }
            Premise::ForEach { key, among, body } => {
                let among = it.term(among)?;
                all(it.elements(among)?, |own| self.holds_at(*key, own, body))?
            }
            Premise::Exists { key, among, body } => {
                let among = it.term(among)?;
                let elements = it.elements(among)?;
                self.one_of(elements, |this, own| this.holds_at(*key, own, body))?
            }
            Premise::And(left, right) => all([left, right], |side| self.holds(side))?,
            Premise::Or(left, right) => self.one_of(vec![&**left, right], Self::holds)?,
            Premise::Where(formula) => it.formula(formula)?,
            Premise::Fresh(name) => self.is_fresh(name)?,
            Premise::Not(inner) if self.is_negated => !self.holds(inner)?,
            Premise::Not(inner) => self.fails(inner)?,
        })
    }

    fn holds_at(&mut self, counter: MetaId, value: Term, body: &'s Premise) -> Denoted<bool> {
        self.valuation.counters.push((counter, value));
        let holds = self.holds(body);
        self.valuation.counters.pop();
        holds
    }

    /// An arbitrary term could be the other one.
    fn differ(&mut self, left: Term, right: Term) -> Denoted<bool> {
        let terms = &mut self.valuation.terms;
        match terms.equal(left, right)? {
            false if terms.has_arbitrary(left) || terms.has_arbitrary(right) => Err(ARBITRARY),
            equal => Ok(!equal),
        }
    }

    /// `not inner`. What it would take a search to refute becomes a denial.
    pub fn fails(&mut self, inner: &'s Premise) -> Denoted<bool> {
        let (inside, it) = (inner.metas(), &mut self.valuation);
        let everywhere = self.lines.iter().flat_map(|line| line.metas()).counts();
        let is_local = |id: &MetaId| {
            !self.shared.contains(id) && everywhere.get(id) == Some(&inner.occurrences(*id))
        };
        it.hidden = inside.iter().copied().filter(is_local).collect();
        let outer = it.values.iter().filter(|(variable, _)| !it.hidden.contains(&variable.meta));
        let counters =
            it.counters.iter().map(|&(meta, it)| (Variable { meta, subscript: None }, it));
        let mut values: Values = outer.map(|(&key, &value)| (key, value)).chain(counters).collect();
        values.retain(|variable, _| inside.contains(&variable.meta));
        let is_arbitrary = values.values().any(|&value| it.terms.has_arbitrary(value));
        self.is_negated = true;
        let holds = inner.uses().is_empty().then(|| self.holds(inner));
        (self.is_negated, self.valuation.hidden) = (false, Vec::new());
        match holds {
            Some(Ok(true)) => Ok(false),
            _ if is_arbitrary => Err(ARBITRARY),
            None | Some(Err(Problem::NoValue(_))) => {
                let denial = Denial { scope: self.valuation.scope, premise: inner, values };
                self.denials.push(Debt::Denial(denial));
                Ok(true)
            }
            Some(holds) => holds.map(|holds| !holds),
        }
    }

    /// No constant, and free neither in the parameter nor in the rest of the instance, but for
    /// what is made from it.
    fn is_fresh(&mut self, name: &Pattern) -> Denoted<bool> {
        let own = self.valuation.variable(name)?;
        let (name, made) = (self.valuation.value(own)?, self.made_from(own.meta));
        let Valuation { terms, values, given, .. } = &self.valuation;
        let Head::Name(sort, spelling) = &terms.node(name).head else { return Ok(false) };
        let is_constant = matches!(&terms.spec[*sort].kind,
            SortKind::Name { constants } if constants.contains(spelling));
        let used: BTreeSet<MetaId> = self.lines.iter().flat_map(|line| line.metas()).collect();
        let rest = values.iter().filter(|&(&other, _)| match other.meta == own.meta {
            true => other != own,
            false => used.contains(&other.meta) && !made.contains(&other.meta),
        });
        Ok(!is_constant && !rest.map(|it| it.1).chain(given).any(|&it| terms.is_free(name, it)))
    }

    /// The name, the bodies in which it is bound or replaced, and whatever first occurs in a
    /// premise together with one of those.
    fn made_from(&self, name: MetaId) -> BTreeSet<MetaId> {
        let (spec, mut made) = (self.valuation.terms.spec, BTreeSet::from([name]));
        let mut see = |pattern: &Pattern| match pattern {
            Pattern::Node(id, children) => {
                let bindings = spec[*id].bindings.iter();
                let own = bindings.filter(|it| children[it.binder].occurrences(name) > 0);
                made.extend(own.flat_map(|it| children[it.scope].metas()));
            }
            Pattern::Substitute(body, by)
                if by.iter().any(|it| it.element().key.occurrences(name) > 0) =>
            {
                made.extend(body.metas());
            }
            _ => {}
        };
        self.lines.iter().for_each(|line| line.visit(&mut see));
        let mut earlier: BTreeSet<MetaId> = self.inputs.iter().copied().collect();
        for metas in self.lines[..self.premises].iter().map(|line| line.metas()) {
            if metas.iter().any(|id| made.contains(id)) {
                made.extend(metas.iter().filter(|id| !earlier.contains(id)));
            }
            earlier.extend(metas);
        }
        made
    }
}

const ARBITRARY: Problem = Problem::Undecided("it denies something of an arbitrary term");
