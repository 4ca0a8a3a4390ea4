//! The obligations of a check, in sentences.

use itertools::Itertools;

use super::count;
use crate::outcome::{Obligation, Proof, Standing, code};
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

/// The same with the lemmas counted.
pub fn brief_provisos(proof: &Proof) -> Vec<String> {
    let proved = proof.obligations.iter().filter(|it| it.standing == Standing::Proved);
    let counts = proved.filter_map(|it| it.reason.as_ref()).counts();
    let line = |(reason, lemmas)| format!("{} proved {reason}", count(lemmas as u64, "lemma"));
    counts.into_iter().map(line).sorted().collect()
}

fn claim(own: &Obligation) -> String {
    match (own.condition, &own.rule) {
        (Condition::Lemma, Some(name)) => format!("lemma `{name}`"),
        (condition, _) => condition.name().into(),
    }
}

pub fn title(own: &Obligation) -> String {
    let place = match (&own.rule, own.premise, &own.form) {
        _ if own.condition == Condition::Lemma => String::new(),
        (Some(rule), Some(premise), _) => format!(" at premise {premise} of rule `{rule}`"),
        (Some(rule), None, _) => format!(" at the result of rule `{rule}`"),
        (None, _, Some(form)) => format!(" for {}", code(form)),
        (None, _, None) => String::new(),
    };
    claim(own) + &place
}
