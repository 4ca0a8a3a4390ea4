//! A big-step rule cut off at one of its evaluation premises.

use super::conditions::{definedness, simplify};
use super::names::Namer;
use super::semantics::{BigStep, Loop, Semantics, Step};
use crate::spec::{Arith, Pattern, Premise, Rewrite, Scope};

/// The instances of a rule, as far as one evaluation premise. An instance is whole, so every side
/// condition stays, and the metavariables of the premises left out are existential in them.
#[derive(Clone)]
pub struct Stage {
    /// The rule's name and, if it has several evaluation premises, the number of this one.
    pub label: String,
    /// Where its rule stands in the spec.
    pub position: usize,
    pub scope: Scope,
    /// Of the conclusion.
    pub configuration: Vec<Pattern>,
    /// Evaluation premises and side conditions, in order.
    pub before: Vec<Premise>,
    /// `None` for the rule before any premise.
    pub current: Option<Step>,
    /// Side conditions only.
    pub after: Vec<Premise>,
}

impl Semantics<'_> {
    /// One stage for each line of each rule that is an evaluation premise.
    pub fn stages(&self) -> Vec<Stage> {
        let mut stages = Vec::new();
        for rule in &self.rules {
            let premises = rule.premises.iter().enumerate();
            let steps: Vec<_> = premises.filter_map(|(at, p)| Some((at, self.step(p)?))).collect();
            let several = steps.len() > 1;
            for (number, (at, (each, step))) in steps.into_iter().enumerate() {
                let mut stage = self.cut(rule, at);
                if several {
                    stage.label = format!("{}-{}", rule.name, number + 1);
                }
                stage.current = Some(match each {
                    Some(each) => self.enter(&mut stage, each, step),
                    None => step,
                });
                stages.push(stage);
            }
        }
        stages
    }

    /// The rule without its evaluation premises from line `at` on.
    pub fn cut(&self, rule: &BigStep, at: usize) -> Stage {
        let mut after = Vec::new();
        for premise in &rule.premises[at..] {
            match self.step(premise) {
                Some((each, step)) => {
                    let conditions = definedness(self.spec, &step.terms());
                    after.extend(conditions.into_iter().map(|body| Loop::around(&each, body)));
                }
                None => after.push(premise.clone()),
            }
        }
        after.extend(definedness(self.spec, &rule.conclusion.result));
        Stage {
            label: rule.name.clone(),
            position: rule.position,
            scope: rule.scope.clone(),
            configuration: rule.conclusion.configuration.clone(),
            before: rule.premises[..at].to_vec(),
            current: None,
            after,
        }
    }

    /// Adds the iterations of a loop before some `j`, and returns the `j`-th.
    fn enter(&self, stage: &mut Stage, each: Loop, mut step: Step) -> Step {
        let index = Namer { spec: self.spec, scope: &mut stage.scope }.index();
        let earlier = Some(Loop { to: Arith::meta(index).plus(-1), ..each.clone() });
        stage.before.push(Premise::InRange { index, from: each.from, to: each.to });
        stage.before.push(Loop::around(&earlier, self.judge(&step)));
        for terms in [&mut step.configuration, &mut step.result] {
            terms.rename(|id| if id == each.counter { index } else { id });
        }
        let Some(mut inner) = each.inner else { return step };
        inner.rename(each.counter, index);
        self.enter(stage, *inner, step)
    }
}

impl Stage {
    /// The configuration of the current premise.
    pub fn focus(&self) -> &[Pattern] {
        self.current.as_ref().map_or(&[], |step| &step.configuration)
    }

    /// The result that the current premise expects.
    pub fn expected(&self) -> &[Pattern] {
        self.current.as_ref().map_or(&[], |step| &step.result)
    }

    /// The evaluation premises before the current one.
    pub fn history(&self, semantics: &Semantics) -> Vec<(Option<Loop>, Step)> {
        self.before.iter().filter_map(|premise| semantics.step(premise)).collect()
    }

    pub fn side_conditions(&self, semantics: &Semantics) -> Vec<Premise> {
        let all = self.before.iter().chain(&self.after);
        all.filter(|premise| semantics.step(premise).is_none()).cloned().collect()
    }

    /// For a rule in which the current premise has some other result than it expects.
    pub fn whatever_the_result(&self, semantics: &Semantics) -> Stage {
        self.simplified(semantics, self.focus().to_vec())
    }

    /// For asking which results the current premise accepts.
    pub fn with_the_result(&self, semantics: &Semantics) -> Stage {
        self.simplified(semantics, [self.focus(), self.expected()].concat())
    }

    fn simplified(&self, semantics: &Semantics, mut kept: Vec<Pattern>) -> Stage {
        kept.extend(self.configuration.iter().cloned());
        let mut stage = self.clone();
        simplify(semantics, &self.scope, &kept, [&mut stage.before, &mut stage.after]);
        stage
    }

    /// All premises, with `current` as the current one.
    pub fn premises(&self, current: impl IntoIterator<Item = Premise>) -> Vec<Premise> {
        self.before.iter().cloned().chain(current).chain(self.after.iter().cloned()).collect()
    }
}
