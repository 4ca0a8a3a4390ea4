//! The obligations of a check, in sentences.

use itertools::Itertools;

use super::count;
use super::explain::Block;
use super::finding::{Finding, Kind, Level};
use crate::outcome::{Obligation, Proof, Standing};
use crate::spec::Condition;

/// `87 obligations: 84 proved, 1 refuted, 2 open`.
pub fn tally(proof: &Proof) -> String {
    let counts = proof.obligations.iter().map(|it| it.standing).counts();
    let standings = [
        (Standing::Proved, "proved"),
        (Standing::Refuted, "refuted"),
        (Standing::Conditional, "resting on what is not proved"),
        (Standing::Open, "open"),
    ];
    let parts =
        standings.iter().filter_map(|(it, word)| Some(format!("{} {word}", counts.get(it)?)));
    format!("{}: {}", count(proof.obligations.len() as u64, "obligation"), parts.format(", "))
}

/// A line for each condition or lemma whose proof rests on something that is not proved.
pub fn conditional(proof: &Proof) -> Vec<String> {
    let resting = proof.obligations.iter().filter(|it| it.standing == Standing::Conditional);
    let line = |(claim, own): (String, Vec<&Obligation>)| {
        let names = own.iter().flat_map(|it| &it.rests_on).unique().map(|it| format!("`{it}`"));
        format!("not proved: {claim} rests on {}", names.format(", "))
    };
    resting.into_group_map_by(|it| claim(it)).into_iter().map(line).sorted().collect()
}

/// A line for each reason why some lemmas are proved for less than everything.
pub fn provisos(proof: &Proof) -> Vec<String> {
    let proved = proof.obligations.iter().filter(|it| it.standing == Standing::Proved);
    let reasons = proved.filter_map(|it| Some((it.reason.as_ref()?, it.rule.as_ref()?)));
    let line =
        |(reason, names): (_, Vec<_>)| format!("proved {reason}: {}", names.iter().format(", "));
    reasons.into_group_map().into_iter().map(line).sorted().collect()
}

/// One for each goal that is left. Obligations that are open for one reason share a finding.
pub fn open_goals(proof: &Proof) -> Vec<Finding<'_>> {
    let mut groups: Vec<Vec<&Obligation>> = Vec::new();
    for own in proof.obligations.iter().filter(|it| it.standing == Standing::Open) {
        let is_alike = |other: &Obligation| {
            other.goals.is_empty() && (&other.reason, &other.suggestion) == (&own.reason, &None)
        };
        let is_bare = own.goals.is_empty() && own.suggestion.is_none();
        match groups.iter_mut().find(|group| is_bare && is_alike(group[0])) {
            Some(group) => group.push(own),
            None => groups.push(vec![own]),
        }
    }
    groups.iter().map(|group| open_goal(group[0], &group[1..])).collect()
}

fn open_goal<'a>(own: &'a Obligation, alike: &[&Obligation]) -> Finding<'a> {
    let mut body = Vec::new();
    if !own.assumptions.is_empty() {
        body.extend([Block::Prose("from".into()), Block::Code(own.assumptions.clone())]);
    }
    if !own.goals.is_empty() {
        body.extend([Block::Prose("it is left to show".into()), Block::Code(own.goals.clone())]);
    }
    body.extend(own.reason.clone().map(Block::Prose));
    if let Some(lemma) = &own.suggestion {
        let lines = lemma.lines().map(String::from).collect();
        body.extend([Block::Prose("this lemma would close it:".into()), Block::Code(lines)]);
    }
    if !alike.is_empty() {
        let places = alike.iter().map(|it| it.rule.as_deref().unwrap_or(it.condition.name()));
        let others = count(alike.len() as u64, "more obligation");
        body.push(Block::Prose(format!("likewise {others}, of {}", places.unique().format(", "))));
    }
    Finding {
        kind: Kind::Inconclusive,
        level: Level::Warning,
        rule: own.rule.as_deref(),
        title: format!("open: {}", title(own)),
        location: own.location.as_ref(),
        body,
    }
}

fn claim(own: &Obligation) -> String {
    match (own.condition, &own.rule) {
        (Condition::Lemma, Some(name)) => format!("lemma `{name}`"),
        (condition, _) => condition.name().into(),
    }
}

fn title(own: &Obligation) -> String {
    let place = match (&own.rule, own.premise, &own.form) {
        _ if own.condition == Condition::Lemma => String::new(),
        (Some(rule), Some(premise), _) => format!(" at premise {premise} of rule `{rule}`"),
        (Some(rule), None, _) => format!(" at the result of rule `{rule}`"),
        (None, _, Some(form)) => format!(" for `{form}`"),
        (None, _, None) => String::new(),
    };
    claim(own) + &place
}
