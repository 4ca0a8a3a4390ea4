//! Which configurations no rule concludes, and which results no rule accepts.
//!
//! Two rules cover for each other at a premise if they agree on the conclusion's configuration,
//! the earlier premises and that premise's configuration.

use itertools::Itertools;

use super::novelty::Mentions;
use super::semantics::Semantics;
use super::shape::{Shape, overlap, subtract};
use super::stage::Stage;
use crate::spec::{Canonical, Pattern, Premise, Slot};

/// A difference with more cases than this is less readable than a negation.
const MOST_CASES: usize = 32;

/// Terms that no rule takes for certain.
pub struct Gap {
    pub shapes: Vec<Shape>,
    /// The stages, by position, that may take some of them all the same.
    pub rivals: Vec<usize>,
}

/// What one stage takes.
struct Taken {
    stage: usize,
    at_most: Vec<Shape>,
    at_least: Option<Vec<Shape>>,
}

impl Semantics<'_> {
    /// `starts` are all rules before their first premise.
    pub fn configuration_gaps(&self, starts: &[Stage]) -> Vec<Gap> {
        let slots = self.slots(&self.configuration_slots);
        let taken = starts.iter().enumerate().map(|(position, start)| {
            let mentions = Mentions::new(&start.scope, &[], &[]);
            let exact = self.free_shapes(start, &start.configuration, &slots, &mentions);
            let at_least = exact.filter(|_| start.side_conditions(self).is_empty());
            Taken { stage: position, at_most: self.shapes(start, &start.configuration), at_least }
        });
        self.gaps(&slots, &taken.collect_vec())
    }

    /// The results at `stages[own]`, where `stages` are all there are.
    pub fn result_gaps(&self, stages: &[Stage], own: usize) -> Vec<Gap> {
        let slots = self.slots(&self.result_slots);
        let others = (0..stages.len()).filter(|&at| at != own);
        let alike = others.filter(|&at| self.may_agree(&stages[own], &stages[at]));
        let taken = [own].into_iter().chain(alike).map(|position| {
            let stage = &stages[position];
            let always_agrees = position == own
                || (stage.side_conditions(self).is_empty()
                    && self.prefix(stage) == self.prefix(&stages[own]));
            let known = [&stage.configuration, stage.focus()].concat();
            let mentions = Mentions::new(&stage.scope, &stage.premises([]), &known);
            let exact = self.free_shapes(stage, stage.expected(), &slots, &mentions);
            let at_most = self.shapes(stage, stage.expected());
            Taken { stage: position, at_most, at_least: exact.filter(|_| always_agrees) }
        });
        self.gaps(&slots, &taken.collect_vec())
    }

    fn gaps(&self, slots: &[Slot], taken: &[Taken]) -> Vec<Gap> {
        let mut rest = vec![slots.iter().map(Shape::of_slot).collect_vec()];
        // Twice, because a recursive subset can often be taken away only after the other rules.
        for part in taken.iter().chain(taken).filter_map(|taken| taken.at_least.as_ref()) {
            let smaller = rest.iter().flat_map(|whole| {
                subtract(self.spec, whole, part).unwrap_or_else(|| vec![whole.clone()])
            });
            let smaller = smaller.collect_vec();
            if smaller.len() <= MOST_CASES.max(rest.len()) {
                rest = smaller;
            }
        }
        let gap = |shapes: Vec<Shape>| {
            let rivals = taken.iter().filter(|taken| overlap(self.spec, &shapes, &taken.at_most));
            Gap { rivals: rivals.map(|taken| taken.stage).collect(), shapes }
        };
        rest.into_iter().map(gap).collect()
    }

    fn shapes(&self, stage: &Stage, terms: &[Pattern]) -> Vec<Shape> {
        terms.iter().map(|term| Shape::around(self.spec, &stage.scope, term)).collect()
    }

    /// The shapes of exactly `terms`, if nothing else constrains their metavariables.
    fn free_shapes(
        &self,
        stage: &Stage,
        terms: &[Pattern],
        slots: &[Slot],
        elsewhere: &Mentions,
    ) -> Option<Vec<Shape>> {
        let mut unknowns = Vec::new();
        let shapes = Shape::exactly(self.spec, &stage.scope, terms, slots, &mut unknowns)?;
        elsewhere.leave_free(&unknowns).then_some(shapes)
    }

    /// All that two rules must agree on to cover for each other.
    fn prefix(&self, stage: &Stage) -> Canonical {
        let terms = |terms: &[Pattern]| Premise::Judgment(self.evaluation, terms.to_vec());
        let steps = stage.before.iter().filter(|premise| self.step(premise).is_some()).cloned();
        let all = steps.chain([terms(&stage.configuration), terms(stage.focus())]);
        Canonical::new(all.collect(), &stage.scope)
    }

    /// False only if no instance of one stage agrees with an instance of the other.
    fn may_agree(&self, a: &Stage, b: &Stage) -> bool {
        let meet = |left: &[Pattern], right: &[Pattern]| {
            overlap(self.spec, &self.shapes(a, left), &self.shapes(b, right))
        };
        let histories = [a, b].map(|stage| stage.history(self));
        let [(least_a, most_a), (least_b, most_b)] = [0, 1].map(|side| {
            let fixed = histories[side].iter().filter(|(each, _)| each.is_none()).count();
            (fixed, if fixed == histories[side].len() { fixed } else { usize::MAX })
        });
        let pairs = histories[0].iter().zip(&histories[1]);
        let mut aligned = pairs.take_while(|(left, right)| left.0.is_none() && right.0.is_none());
        least_a <= most_b
            && least_b <= most_a
            && meet(&a.configuration, &b.configuration)
            && meet(a.focus(), b.focus())
            && aligned.all(|(left, right)| meet(&left.1.terms(), &right.1.terms()))
    }
}
