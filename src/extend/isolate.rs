//! Keeps side conditions independent of the judgment that is extended.

use crate::bigstep::names::{fresh_word, unused_name};
use crate::spec::{Form, Judgment, JudgmentId, Line, Part, Pattern, Premise, Rewrite, Rule, Spec};

/// Where other judgments rest on the big-step one, points them at a copy of it. They then keep
/// their meaning, and can be negated in its rules.
pub(super) fn from_side_conditions(spec: &mut Spec) {
    let Some(evaluation) = spec.evaluation() else { return };
    let copy = JudgmentId::new(spec.judgments.len());
    let redirect = |line: &mut Line| {
        let mut found = false;
        line.premise.rewrite(&mut |part| {
            if let Part::Premise(Premise::Judgment(judgment, _))
            | Part::Pattern(Pattern::Call(judgment, _)) = part
                && *judgment == evaluation
            {
                (*judgment, found) = (copy, true);
            }
        });
        found
    };
    let evaluates = |rule: &Rule| rule.head().is_some_and(|(judgment, _)| judgment == evaluation);
    let others = spec.rules.iter_mut().filter(|rule| !evaluates(rule));
    let predicate = spec.soundness.iter_mut();
    let lines = (others.flat_map(|rule| &mut rule.premises))
        .chain(spec.given.iter_mut().flat_map(|given| &mut given.requirements))
        .chain(predicate.flat_map(|both| both.configuration.iter_mut().chain(&mut both.result)));
    if !lines.fold(false, |found, line| redirect(line) | found) {
        return;
    }

    let word = fresh_word(spec, &["original"]);
    let form = Form::empty().then(&word).space(&spec[evaluation].form);
    spec.judgments.push(Judgment { form, result_slots: Vec::new(), ..spec[evaluation].clone() });
    let originals: Vec<Rule> = spec.rules.iter().filter(|rule| evaluates(rule)).cloned().collect();
    for mut rule in originals {
        for line in rule.premises.iter_mut().chain([&mut rule.conclusion]) {
            redirect(line);
        }
        rule.name = unused_name(&format!("{word}-{}", rule.name), spec.rules.iter());
        spec.rules.push(rule);
    }
}
