//! From the premises of a spec to atoms.

use std::sync::Arc;

use itertools::Itertools;

use super::families::{Part, is_zero};
use super::{Lowered, Lowering, SET, Unfollowed};
use crate::prove::term::{Atom, Block, Head, Predicate, Relation, Term};
use crate::spec::{Arith, Comparison, Formula, MetaId, Operator, Pattern, Premise, Visit};
use crate::term::Class;

impl Lowering<'_> {
    fn arith(&mut self, arith: &Arith) -> Lowered<Term> {
        match arith {
            Arith::Constant(value) => Ok(Term::numeral(value.clone())),
            Arith::Term(pattern)
                if matches!(**pattern, Pattern::Lookup(..) | Pattern::Call(..)) =>
            {
                // The value may be of a sort with other terms, for which the `where` is false.
                let numeral = self.declare(self.blocks.len() - 1, Class::INTEGER, false, "n");
                let value = self.pattern(pattern)?;
                self.push(Relation::Equal.of([numeral.clone(), value]));
                Ok(numeral)
            }
            Arith::Term(pattern) => self.pattern(pattern),
            Arith::Pair(..) => Err(super::SUBSCRIPT),
            Arith::Binary(operator, left, right) => {
                let (left, right) =
                    crate::term::with_stack(|| (self.arith(left), self.arith(right)));
                let (left, right) = (left?, right?);
                if let Operator::Divide | Operator::Modulo = operator {
                    self.push(Atom::compare(Comparison::NotEqual, right.clone(), Term::numeral(0)));
                }
                Ok(Head::Operator(*operator).of([left, right]))
            }
        }
    }

    fn formula(&mut self, formula: &Formula) -> Lowered<Term> {
        crate::term::with_stack(|| {
            Ok(match formula {
                Formula::Compare(how, left, right) => {
                    Head::Compare(*how).of([self.arith(left)?, self.arith(right)?])
                }
                Formula::And(left, right) => {
                    Head::And.of([self.formula(left)?, self.formula(right)?])
                }
                Formula::Or(left, right) => {
                    Head::Or.of([self.formula(left)?, self.formula(right)?])
                }
                Formula::Not(inner) => Head::Not.of([self.formula(inner)?]),
            })
        })
    }

    fn conjuncts(&mut self, formula: &Formula) -> Lowered<()> {
        if let Formula::And(left, right) = formula {
            return crate::term::with_stack(|| {
                self.conjuncts(left).and_then(|()| self.conjuncts(right))
            });
        }
        let formula = self.formula(formula)?;
        self.push(Relation::Where.of([formula]));
        Ok(())
    }

    fn relate<'p>(
        &mut self,
        relation: Relation,
        patterns: impl IntoIterator<Item = &'p Pattern>,
    ) -> Lowered<Atom> {
        let terms = patterns.into_iter().map(|it| self.pattern(it)).try_collect()?;
        Ok(Atom { relation, terms })
    }

    /// Adds the atoms of the premise; its own is the last. `fresh` is left to the caller.
    pub fn premise(&mut self, premise: &Premise) -> Lowered<()> {
        let atom = match premise {
            Premise::Judgment(id, arguments) => {
                self.relate(Relation::Holds(Predicate::Judgment(*id)), arguments)?
            }
            Premise::Equal(left, right) => self.relate(Relation::Equal, [left, right])?,
            Premise::NotEqual(..) if premise.has_wildcard() && premise.has_call() => {
                return Err(Unfollowed("a call beside a `_`"));
            }
            Premise::NotEqual(left, right) if premise.has_wildcard() => {
                self.negation(&Premise::Equal(left.clone(), right.clone()))?
            }
            Premise::NotEqual(left, right) => self.relate(Relation::Differ, [left, right])?,
            Premise::Distinct(list) => self.relate(Relation::Distinct, [list])?,
            Premise::Is(term, sort) => {
                self.relate(Relation::Holds(Predicate::Sort(*sort)), [term])?
            }
            Premise::IsNot(term, sort) => {
                self.relate(Relation::Holds(Predicate::Sort(*sort)), [term])?.negation()
            }
            Premise::InDomain { key, map } => return self.lookup(map, key).map(drop),
            Premise::NotInDomain { key, map } => self.relate(Relation::Lacks, [map, key])?,
            Premise::SameDomain(left, right) => self.relate(Relation::SameDomain, [left, right])?,
            Premise::Subset(left, right) => self.relate(Relation::Subset, [left, right])?,
            Premise::Fresh(_) => return Err(Unfollowed("`fresh` outside a rule's own premises")),
            Premise::InRange { index, from, to } => Relation::Within
                .of([self.pattern(&Pattern::Meta(*index))?, self.length(from, to)?.1]),
            Premise::ForRange { counter, from, to, body } => {
                let (id, length) = self.end(from, to)?;
                if is_zero(from) {
                    self.at_position((*counter, Term::numeral(0), id), |it| it.premise(body))?;
                }
                self.blocks.push(Default::default());
                let position = self.declare(
                    self.blocks.len() - 1,
                    Class::NATURAL,
                    false,
                    &self.scope[*counter].name,
                );
                self.at_position((*counter, position, id), |it| it.premise(body))?;
                Relation::ForRange(self.close()).of([length])
            }
            Premise::ForDomain { key, map, body } => {
                let (map, outer) = (self.pattern(map)?, self.slots.remove(&(*key, Part::Whole)));
                let sort =
                    self.scope[*key].kind.sort().filter(|&it| !self.signature.sort(it).refined);
                self.blocks.push((Block::default(), vec![*key]));
                self.variable((*key, Part::Whole));
                let done = sort
                    .ok_or(Unfollowed("keys of a `within` sort"))
                    .and_then(|_| self.premise(body));
                self.slots.remove(&(*key, Part::Whole));
                self.slots.extend(outer.map(|term| ((*key, Part::Whole), term)));
                done?;
                Relation::ForKeys(self.close()).of([map])
            }
            Premise::Member { .. }
            | Premise::NotMember { .. }
            | Premise::Included(..)
            | Premise::ForEach { .. } => return Err(SET),
            Premise::Exists { .. } => return Err(Unfollowed("`exists`")),
            Premise::Or(left, right) => {
                // Under a `for`, a metavariable is the same in every round.
                let owns = self.blocks.len() == 1;
                let sides = crate::term::with_stack(|| {
                    Ok([self.enclosed(left, owns)?, self.enclosed(right, owns)?])
                })?;
                Relation::Any(Arc::new(Block::of(sides.map(|it| Relation::All(it).of([]))))).of([])
            }
            Premise::And(left, right) => {
                return crate::term::with_stack(|| {
                    self.premise(left).and_then(|()| self.premise(right))
                });
            }
            Premise::Not(inner) => self.negation(inner)?,
            Premise::Where(formula) => return self.conjuncts(formula),
        };
        self.push(atom);
        Ok(())
    }

    fn close(&mut self) -> Arc<Block> {
        Arc::new(self.blocks.pop().unwrap_or_default().0)
    }

    fn negation(&mut self, inner: &Premise) -> Lowered<Atom> {
        Ok(Relation::Not(self.enclosed(inner, true)?).of([]))
    }

    /// The premise as a block, which `owns` the metavariables that stand nowhere else.
    fn enclosed(&mut self, inner: &Premise, owns: bool) -> Lowered<Arc<Block>> {
        let inside = inner.metas();
        let count = |all: &[MetaId], id: &MetaId| all.iter().filter(|&it| it == id).count();
        let is_own = |id: &MetaId| {
            owns && count(&self.mentions, id) == count(&inside, id)
                && self.all_known(*id).next().is_none()
        };
        let own = inside.iter().copied().filter(is_own).collect();
        self.blocks.push((Block::default(), own));
        self.premise(inner)?;
        Ok(self.close())
    }
}
