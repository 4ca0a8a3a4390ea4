//! The first clause that applies wins: each is given the premises that no earlier one does.

use super::rival::{Applies, Rival};
use crate::bigstep::names::{Namer, line};
use crate::bigstep::semantics::name_wildcards;
use crate::spec::{JudgmentId, Line, MetaKind, Pattern, Premise, Rule, RuleKind, Spec};

pub fn order(spec: &mut Spec) {
    for at in 0..spec.rules.len() {
        let Some((id, _)) = spec.rules[at].head().filter(|head| spec[head.0].is_function) else {
            continue;
        };
        let mut clause = as_written(&spec.rules[at]);
        let earlier = spec.rules[..at].iter().filter(|it| it.head().is_some_and(|it| it.0 == id));
        for rival in earlier {
            if !matches!(applies(spec, &mut clause.clone(), rival), Applies::Never) {
                name_arguments(spec, id, &mut clause);
                let condition = match applies(spec, &mut clause, rival) {
                    Applies::If(condition) => condition,
                    Applies::Always => Premise::Equal(Pattern::Set(vec![]), Pattern::Set(vec![])),
                    Applies::Never => continue,
                };
                clause.premises.push(Line { premise: condition.negated(), span: rival.span });
            }
        }
        spec.rules[at] = clause;
    }
}

fn as_written(clause: &Rule) -> Rule {
    let mut lines = [clause.written_premises(), std::slice::from_ref(&clause.conclusion)].concat();
    let scope = clause.scope.used_by(&mut lines, |id| id);
    let conclusion = lines.remove(lines.len() - 1);
    Rule { scope, premises: lines, conclusion, ..clause.clone() }
}

fn arguments(clause: &Rule) -> Vec<Pattern> {
    clause.head().and_then(|head| head.1.split_last()).map_or(Vec::new(), |it| it.1.to_vec())
}

/// Under the `not`, a `_` would stand for some term, and not for the argument.
fn name_arguments(spec: &Spec, id: JudgmentId, clause: &mut Rule) {
    let Premise::Judgment(_, arguments) = &mut clause.conclusion.premise else { return };
    let (known, count, mut equations) = (clause.scope.metas.len(), arguments.len() - 1, Vec::new());
    let namer = &mut Namer { spec, scope: &mut clause.scope };
    name_wildcards(namer, &mut arguments[..count], &spec[id].form.slots, &None, &mut equations);
    if equations.is_empty() {
        let singles = clause.scope.metas[known..].iter_mut();
        singles
            .filter(|it| matches!(it.kind, MetaKind::Single(_)))
            .for_each(|it| it.name = "_".into());
    } else if let RuleKind::Clause { guards, .. } = &mut clause.kind {
        *guards += equations.len();
        clause.premises.splice(..0, equations.into_iter().map(line));
    }
}

fn applies(spec: &Spec, clause: &mut Rule, earlier: &Rule) -> Applies {
    let mut rival = Rival::new(spec, &clause.scope, &earlier.scope);
    rival.equate_all(&arguments(clause), &rival.imported(&arguments(earlier)));
    for guard in earlier.written_premises() {
        rival.require(rival.imported(&guard.premise));
    }
    rival.finish(&mut clause.scope)
}
