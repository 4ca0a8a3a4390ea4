//! Subsumption: rules that move one argument of a judgment a step along some relation.
//!
//! Under a partial parameter each such step makes up facts, so it pays to know where they lead nowhere new.

use itertools::Itertools;

use crate::analysis::{rules_of, uses};
use crate::spec::{JudgmentId, Line, MetaId, Pattern, Premise, Rule, Scope, Spec, Visit};
use crate::term::Signature;

/// A judgment, and one of its arguments.
pub type Place = (JudgmentId, usize);

/// A binary judgment, read from one argument to the other: upwards.
#[derive(Clone, Copy, PartialEq)]
pub struct Order {
    pub judgment: JudgmentId,
    pub lower: usize,
}

/// What the rules say about one order. The spec must have no coinduction.
#[derive(Clone, Copy)]
pub struct Orderly<'a> {
    pub spec: &'a Spec,
    pub signature: &'a Signature,
    pub order: Order,
}

impl Order {
    pub fn all(spec: &Spec) -> impl Iterator<Item = Order> {
        let is_inductive = spec.rules.iter().all(|rule| !rule.corule)
            && spec.judgments.iter().all(|judgment| !judgment.coinductive);
        let is_binary = move |&id: &JudgmentId| {
            let slots = &spec[id].form.slots;
            is_inductive && slots.len() == 2 && slots.iter().all(|slot| slot.list.is_none())
        };
        let judgments = spec.judgment_ids().filter(is_binary);
        judgments.flat_map(|judgment| [0, 1].map(|lower| Order { judgment, lower }))
    }

    pub fn upper(self) -> Place {
        (self.judgment, 1 - self.lower)
    }

    /// The lower and the upper side, if the premise relates two metavariables.
    pub fn sides(self, premise: &Premise) -> Option<(MetaId, MetaId)> {
        let Premise::Judgment(id, arguments) = premise else { return None };
        match (arguments.get(self.lower), arguments.get(1 - self.lower)) {
            (Some(Pattern::Meta(lower)), Some(Pattern::Meta(upper))) if *id == self.judgment => {
                Some((*lower, *upper))
            }
            _ => None,
        }
    }
}

/// The position of the one line that mentions the metavariable, and the argument that it is there.
pub fn only_use(lines: &[Line], meta: MetaId) -> Option<(usize, Place)> {
    let at =
        lines.iter().positions(|line| line.premise.occurrences(meta) > 0).exactly_one().ok()?;
    let Premise::Judgment(id, arguments) = &lines[at].premise else { return None };
    let slot = arguments.iter().position(|argument| *argument == Pattern::Meta(meta))?;
    (lines[at].premise.occurrences(meta) == 1).then_some((at, (*id, slot)))
}

impl Orderly<'_> {
    /// Whether the metavariable takes every term that the order speaks of.
    pub fn is_general(self, scope: &Scope, meta: MetaId) -> bool {
        self.spec[self.order.judgment]
            .form
            .slots
            .iter()
            .all(|slot| self.covers(scope, meta, slot.sort))
    }

    fn covers(self, scope: &Scope, meta: MetaId, sort: crate::spec::SortId) -> bool {
        let signature = self.signature;
        scope[meta].kind.sort().is_some_and(|own| {
            !signature.sort(own).refined
                && signature.includes(signature.class(own), signature.class(sort))
        })
    }

    /// A general metavariable that stands in two places, and so is passed on untouched.
    fn is_link(self, rule: &Rule, meta: MetaId) -> bool {
        let lines = rule.lines();
        lines.map(|line| line.premise.occurrences(meta)).sum::<usize>() == 2
            && self.is_general(&rule.scope, meta)
    }

    /// If the rule only hands argument `slot` on from a premise, the position of that and its argument.
    pub fn source(self, rule: &Rule, slot: usize) -> Option<(usize, Place)> {
        let Pattern::Meta(meta) = rule.head()?.1[slot] else { return None };
        only_use(&rule.premises, meta)
            .filter(|&(_, (id, _))| self.is_link(rule, meta) && self.spec.evaluation() != Some(id))
    }

    /// If the rule moves argument `slot` of a premise one step up, the position of that premise.
    pub fn subsumed(self, rule: &Rule, slot: usize) -> Option<usize> {
        let (id, head) = rule.head().filter(|head| self.spec.evaluation() != Some(head.0))?;
        let mut steps = rule.premises.iter().filter_map(|line| self.order.sides(&line.premise));
        let (lower, upper) = steps.find(|&(_, upper)| head[slot] == Pattern::Meta(upper))?;
        let mut lowered = head.to_vec();
        lowered[slot] = Pattern::Meta(lower);
        let is_plain = id != self.order.judgment
            && self.is_link(rule, lower)
            && self.is_link(rule, upper)
            && head.iter().all(|argument| matches!(argument, Pattern::Meta(_)));
        let premise = Premise::Judgment(id, lowered);
        rule.premises.iter().position(|line| line.premise == premise).filter(|_| is_plain)
    }

    pub fn is_reflexive(self) -> bool {
        rules_of(self.spec, self.order.judgment).any(|(rule, _)| {
            let sides = self.order.sides(&rule.conclusion.premise);
            rule.premises.is_empty() && sides.is_some_and(|(a, b)| a == b && self.is_link(rule, a))
        })
    }

    /// Whether a rule says so, or all rules build a chain from the same end.
    pub fn is_transitive(self) -> bool {
        let (id, sides) = (self.order.judgment, |line: &Line| self.order.sides(&line.premise));
        let says_so = |rule: &Rule| {
            let ((first, second), ends) =
                (rule.premises.iter().collect_tuple()?, sides(&rule.conclusion)?);
            let ((a, b), (c, d)) = (sides(first)?, sides(second)?);
            let is_chain = b == c && ends == (a, d) || d == a && ends == (c, b);
            Some(is_chain && [a, b, c, d].into_iter().all(|meta| self.is_link(rule, meta)))
        };
        let keeps = |end: usize| {
            rules_of(self.spec, id).all(|(rule, _)| {
                match uses(rule).filter(|used| used.0 == id).count() {
                    0 => sides(&rule.conclusion).is_some_and(|(a, b)| a == b),
                    1 => self.source(rule, end).is_some_and(|(_, place)| place == (id, end)),
                    _ => false,
                }
            })
        };
        rules_of(self.spec, id).any(|(rule, _)| says_so(rule) == Some(true)) || (0..2).any(keeps)
    }

    /// Whether whatever is derivable stays so when that argument goes a step up.
    pub fn is_closed(self, place @ (id, slot): Place, assumed: &mut Vec<Place>) -> bool {
        let always_subsumes = |(rule, head): (&Rule, &[Pattern])| {
            let is_any = |(argument, slot): (&Pattern, &crate::spec::Slot)| matches!(*argument, Pattern::Meta(meta) if self.covers(&rule.scope, meta, slot.sort));
            self.subsumed(rule, slot).is_some()
                && rule.premises.len() == 2
                && head.iter().all_unique()
                && head.iter().zip(&self.spec[id].form.slots).all(is_any)
        };
        if assumed.contains(&place)
            || place == self.order.upper() && self.is_transitive()
            || rules_of(self.spec, id).any(always_subsumes)
        {
            return true;
        }
        assumed.push(place);
        rules_of(self.spec, id).all(|(rule, _)| {
            self.source(rule, slot).is_some_and(|it| self.is_closed(it.1, assumed))
        })
    }
}
