//! A sort of results with some special ones added, and the rules that pass those on.

use super::draft::{Draft, with};
use crate::bigstep::names::{assemble, line};
use crate::bigstep::semantics::{Loop, Semantics, Step};
use crate::spec::{
    Form, JudgmentId, MetaKind, Pattern, Premise, ProductionId, Rule, Scope, SortId, Span,
};

pub(super) const RESULT_ROOTS: &[&str] = &["r", "res", "out"];

/// A judgment like the big-step one, but with one result slot, of a new sort.
pub(super) struct Collapsed {
    pub judgment: JudgmentId,
    /// How many configuration slots precede the result.
    position: usize,
}

impl Collapsed {
    pub fn form(draft: &Draft, sort: SortId) -> Form {
        let semantics = draft.semantics;
        semantics.form.collapse(&semantics.result_slots, &Form::slot(&draft.spec, sort))
    }

    pub fn new(semantics: &Semantics, judgment: JudgmentId) -> Self {
        Collapsed { judgment, position: semantics.result_slots[0] }
    }

    fn arguments(&self, configuration: &[Pattern], result: Pattern) -> Vec<Pattern> {
        let (before, after) = configuration.split_at(self.position);
        [&with(before, result)[..], after].concat()
    }

    pub fn judge(&self, configuration: &[Pattern], result: &Pattern) -> Premise {
        Premise::Judgment(self.judgment, self.arguments(configuration, result.clone()))
    }
}

/// The big-step judgment once its results include special ones.
pub(super) struct Special {
    pub sort: SortId,
    pub extended: Collapsed,
    /// What makes one term of a result that has several slots.
    tuple: Option<ProductionId>,
}

impl Special {
    /// Adds one special result for each choice of words, and fits the user's rules to them.
    pub fn declare<const N: usize>(draft: &mut Draft, words: [&[&str]; N]) -> (Self, [Pattern; N]) {
        let semantics = draft.semantics;
        let lone = semantics.form.lone(&semantics.result_slots);
        let sort = draft.sort(RESULT_ROOTS, lone.iter().map(|slot| slot.sort).collect());
        let ordinary = semantics.form.part(&semantics.result_slots);
        let tuple = lone.is_none().then(|| draft.production(sort, ordinary));
        let results = words.map(|choices| {
            let form = draft.word(choices);
            Pattern::Node(draft.production(sort, form), Vec::new())
        });

        let extended = Collapsed::new(semantics, semantics.evaluation);
        let form = Collapsed::form(draft, sort);
        let judgment = &mut draft.spec.judgments[semantics.evaluation.index()];
        (judgment.form, judgment.result_slots) = (form, vec![extended.position]);
        let special = Special { sort, extended, tuple };
        special.fit_rules(draft);
        special.fit_soundness(draft);
        (special, results)
    }

    fn ordinary(&self, mut result: Vec<Pattern>) -> Pattern {
        match self.tuple {
            Some(tuple) => Pattern::Node(tuple, result),
            None => result.remove(0),
        }
    }

    pub fn converges(&self, step: Step) -> Premise {
        self.extended.judge(&step.configuration, &self.ordinary(step.result))
    }

    /// Premises of the user's, with the extended judgment in place of the big-step one.
    pub fn fit(&self, semantics: &Semantics, premises: &[Premise]) -> Vec<Premise> {
        let fit = |premise| match semantics.step(premise) {
            Some((each, step)) => Loop::around(&each, self.converges(step)),
            None => premise.clone(),
        };
        premises.iter().map(fit).collect()
    }

    fn fit_rules(&self, draft: &mut Draft) {
        let semantics = draft.semantics;
        for rule in &semantics.rules {
            let (mut scope, mut conclusion) = (rule.scope.clone(), rule.conclusion.clone());
            // A bare `_` would take in the special results.
            if let [Pattern::Wildcard(_)] = conclusion.result[..] {
                let slots = semantics.slots(&semantics.result_slots);
                conclusion.result = draft.namer(&mut scope).fill(&slots);
            }
            let premises = self.fit(semantics, &rule.premises);
            draft.spec.rules[rule.position] =
                assemble(&rule.name, scope, premises, self.converges(conclusion));
        }
    }

    /// No special result has an index.
    fn fit_soundness(&self, draft: &mut Draft) {
        let name = draft.spec[self.sort].name().to_string();
        let Some(soundness) = &mut draft.spec.soundness else { return };
        let Step { configuration, result } = draft.semantics.split(&soundness.slots);
        let whole = soundness.scope.add(name, MetaKind::Single(self.sort), Span::default());
        let is_ordinary = Premise::Equal(Pattern::Meta(whole), self.ordinary(result));
        soundness.result.insert(0, line(is_ordinary));
        soundness.slots = self.extended.arguments(&configuration, Pattern::Meta(whole));
    }

    /// For each evaluation premise, a rule that concludes `result` where the premise has the
    /// result that `cause` writes.
    pub fn propagate(
        &self,
        draft: &mut Draft,
        prefix: &str,
        result: &Pattern,
        cause: impl Fn(&Draft, &mut Scope) -> Pattern,
    ) {
        let semantics = draft.semantics;
        for stage in semantics.stages() {
            let mut stage = stage.whatever_the_result(semantics);
            let cause = cause(draft, &mut stage.scope);
            stage.before = self.fit(semantics, &stage.before);
            let premises = stage.premises([self.extended.judge(stage.focus(), &cause)]);
            let conclusion = self.extended.judge(&stage.configuration, result);
            draft.rule(&format!("{prefix}-{}", stage.label), stage.scope, premises, conclusion);
        }
    }

    /// The axiom that gives `result` to every configuration.
    pub fn axiom(&self, draft: &Draft, name: &str, result: &Pattern) -> Rule {
        let mut scope = Scope::default();
        let slots = draft.semantics.slots(&draft.semantics.configuration_slots);
        let configuration = draft.namer(&mut scope).fill(&slots);
        assemble(name, scope, Vec::new(), self.extended.judge(&configuration, result))
    }
}
