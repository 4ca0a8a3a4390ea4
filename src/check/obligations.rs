//! The prover's obligations as a report has them.

use crate::outcome::{Obligation, Proof, Standing};
use crate::prove::{self, Attempt, Target};
use crate::spec::{Premise, Rule, Spec};

pub fn describe(spec: &Spec, attempt: Attempt) -> Proof {
    let obligations = attempt.obligations.into_iter().map(|it| obligation(spec, it)).collect();
    Proof { obligations, found_lemmas: attempt.found_lemmas, ..Proof::default() }
}

fn obligation(spec: &Spec, own: prove::Obligation) -> Obligation {
    let (rule, premise, form) = match &own.target {
        Target::Premise { rule, premise } | Target::Accepts { rule, premise } => {
            (Some(&spec[*rule]), Some(*premise), None)
        }
        Target::Result { rule } => (Some(&spec[*rule]), None, None),
        Target::Applies { form } => (None, None, Some(form.clone())),
        Target::MayProgress => (None, None, None),
        Target::Lemma(at) => (Some(&spec.lemmas[*at]), None, None),
    };
    let span = rule.map(|rule| rule.span).or(spec.soundness.as_ref().map(|it| it.span));
    let open = Obligation {
        form,
        iterates: premise.is_some() && rule.is_some_and(|rule| evaluates_in_a_loop(spec, rule)),
        location: span.and_then(|span| spec.sources.locate(span)),
        ..Obligation::open(own.target.condition(), rule.map(|rule| rule.name.clone()), premise)
    };
    match own.standing {
        prove::Standing::Proved => Obligation { standing: Standing::Proved, ..open },
        prove::Standing::RestsOn(rests_on) => {
            Obligation { standing: Standing::Conditional, rests_on, ..open }
        }
        prove::Standing::Open(goal) => Obligation {
            assumptions: goal.assumptions,
            goals: goal.goals,
            reason: goal.reason,
            suggestion: goal.suggestion,
            ..open
        },
    }
}

fn evaluates_in_a_loop(spec: &Spec, rule: &Rule) -> bool {
    let evaluates =
        |it: &Premise| matches!(it, Premise::Judgment(id, _) if Some(*id) == spec.evaluation());
    rule.premises.iter().any(|line| line.premise.nested().skip(1).any(evaluates))
}

/// Without premises a lemma has no universal metavariable, so one search decides it.
pub fn is_unit_test(lemma: &Rule) -> bool {
    lemma.premises.is_empty()
}
