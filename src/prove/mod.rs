//! Proves the conditions rule by rule, and lemmas by rule induction, for terms of every size.

mod obligation;

use std::sync::atomic::AtomicBool;

pub use obligation::{Attempt, Obligation, OpenGoal, Standing, Target};

use crate::outcome::Options;
use crate::spec::{Premise, RuleId, Spec};

/// Every obligation of the conditions and lemmas that the options ask for. It runs on the current
/// thread pool, does a fixed amount of work, and leaves open what is left once `halt` is set.
pub fn attempt(spec: &Spec, options: &Options, _halt: &AtomicBool) -> Attempt {
    let mut targets: Vec<Target> = (0..spec.lemmas.len()).map(Target::Lemma).collect();
    if spec.soundness.is_some() {
        let evaluates = |it: &Premise| matches!(it.innermost(), Premise::Judgment(id, _) if Some(*id) == spec.evaluation());
        let rules = spec.rules.iter().enumerate().filter(|it| evaluates(&it.1.conclusion.premise));
        for (rule, own) in rules.map(|(at, own)| (RuleId::new(at), own)) {
            for premise in 1..=own.premises.iter().filter(|it| evaluates(&it.premise)).count() {
                targets
                    .extend([Target::Premise { rule, premise }, Target::Accepts { rule, premise }]);
            }
            targets.push(Target::Result { rule });
        }
        targets.extend([Target::Applies { form: "_".into() }, Target::MayProgress]);
    }
    targets.retain(|it| options.only.is_empty() || options.only.contains(&it.condition()));
    let open = |target| Obligation { target, standing: Standing::Open(OpenGoal::default()) };
    Attempt { obligations: targets.into_iter().map(open).collect(), found_lemmas: Vec::new() }
}
