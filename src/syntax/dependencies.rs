//! Checks on how judgments depend on one another.

use itertools::Itertools;

use super::notation::lattice::closure;
use super::notation::spell_form;
use super::problem::{Problem, Problems};
use crate::spec::{JudgmentId, Spec};

pub fn check(spec: &Spec, problems: &mut Problems) {
    let uses = spec.rules.iter().filter_map(|rule| Some((rule, rule.head()?.0)));
    let uses = uses
        .flat_map(|(rule, head)| {
            rule.uses()
                .map(move |(line, used)| (rule, head, line.span, (used.judgment, used.is_negated)))
        })
        .collect_vec();
    let edges = uses
        .iter()
        .map(|&(_, head, _, (judgment, _))| (head.index(), judgment.index()))
        .unique()
        .into_group_map();
    let reach =
        closure(spec.judgments.len(), |judgment| edges.get(&judgment).cloned().unwrap_or_default());
    let evaluation = spec.evaluation();
    for &(rule, head, span, (judgment, negated)) in uses
        .iter()
        .filter(|(_, head, _, (judgment, _))| reach[judgment.index()].contains(head.index()))
    {
        let spelled = |id: JudgmentId| spell_form(&spec[id].form);
        if negated && judgment == head && Some(head) == evaluation {
            let problem = Problem::new(
                span,
                format!(
                    "unstratified negation: an evaluation premise of `{}` stands under `not`",
                    rule.name
                ),
            );
            problems.error(
                problem.hint("evaluate to a metavariable, and test that with `!=` or `is not`"),
            );
        } else if negated {
            let through = if judgment == head {
                String::new()
            } else {
                format!(", through `{}`", spelled(judgment))
            };
            let message = format!(
                "unstratified negation: `{}` depends on its own negation{through}",
                spelled(head)
            );
            problems.error(Problem::new(span, message).hint("what stands under `not`, or before `implies`, must be defined without the judgment that the rule concludes"));
        } else if judgment != head && Some(head) == evaluation {
            let message = format!(
                "`{}` evaluates terms, but is a side condition of `{}`",
                spelled(judgment),
                rule.name
            );
            let hint = "the checks do not follow evaluation into a side condition; use premises of the `@result` judgment itself";
            problems.warn(Problem::new(span, message).hint(hint));
        }
    }
    for rule in spec
        .rules
        .iter()
        .filter(|rule| rule.corule && rule.head().is_some_and(|(head, _)| spec[head].coinductive))
    {
        let problem = Problem::new(
            rule.span,
            format!("`{}` is a corule of a `@coinductive` judgment", rule.name),
        );
        problems
            .error(problem.hint(
                "`@coinductive` admits every infinite derivation; remove it, or the corules",
            ));
    }
}
