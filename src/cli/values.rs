//! Parsers for the values of flags.

use std::time::Duration;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

use crate::extend::Construction;
use crate::outcome::{Flavour, Shard, TableSearch};
use crate::spec::Condition;

const MOST_JOBS: usize = 1024;
/// Thirty years: any more could overflow a deadline.
const MOST_SECONDS: f64 = 1e9;

pub fn seconds(text: &str) -> Result<Duration, String> {
    match text.parse::<f64>() {
        Ok(seconds) if seconds >= 0.0 => Ok(Duration::from_secs_f64(seconds.min(MOST_SECONDS))),
        _ => Err("expected a number of seconds, such as 10 or 0.5".into()),
    }
}

pub fn bytes(text: &str) -> Result<u64, String> {
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let shift = match unit.to_ascii_lowercase().as_str() {
        "k" | "kb" | "kib" => Some(10),
        "" | "m" | "mb" | "mib" => Some(20),
        "g" | "gb" | "gib" => Some(30),
        _ => None,
    };
    match (number.trim().parse::<f64>(), shift) {
        (Ok(number), Some(shift)) if number > 0.0 => Ok((number * f64::from(1 << shift)) as u64),
        _ => Err("expected a size such as 512M or 2G, or a number of megabytes".into()),
    }
}

pub fn jobs(text: &str) -> Result<usize, String> {
    let jobs = text.parse().ok().filter(|jobs| (1..=MOST_JOBS).contains(jobs));
    jobs.ok_or_else(|| format!("expected a number from 1 to {MOST_JOBS}"))
}

pub fn shard(text: &str) -> Result<Shard, String> {
    match text.split_once('/').map(|(index, count)| (index.parse(), count.parse())) {
        Some((Ok(index), Ok(count))) if (1..=count).contains(&index) => Ok(Shard { index, count }),
        _ => Err("expected I/N with I from 1 to N, such as 2/4".into()),
    }
}

pub fn condition() -> impl TypedValueParser<Value = Condition> {
    one_of(Condition::ALL.map(|condition| {
        let plural = (condition == Condition::Lemma).then_some("lemmas");
        (PossibleValue::new(condition.keyword()).aliases(plural), condition)
    }))
}

pub fn flavour() -> impl TypedValueParser<Value = Flavour> {
    one_of([("must", Flavour::Must), ("may", Flavour::May)])
}

pub fn table_search() -> impl TypedValueParser<Value = TableSearch> {
    one_of([
        ("auto", TableSearch::Auto),
        ("demand", TableSearch::Demand),
        ("every", TableSearch::Every),
    ])
}

pub fn construction() -> impl TypedValueParser<Value = Construction> {
    one_of([
        ("partial", Construction::Partial),
        ("wrong", Construction::Wrong),
        ("traces", Construction::Traces),
        ("divergence", Construction::Divergence),
        ("total", Construction::Total),
    ])
}

/// Parses a type of the library, which knows nothing of clap, by its spellings.
fn one_of<T: Copy + Send + Sync + 'static, const N: usize>(
    choices: [(impl Into<PossibleValue>, T); N],
) -> impl TypedValueParser<Value = T> {
    let choices = choices.map(|(spelling, value)| (spelling.into(), value));
    PossibleValuesParser::new(choices.clone().map(|choice| choice.0)).map(move |word| {
        let chosen = choices.iter().find(|choice| choice.0.matches(&word, false));
        chosen.expect("clap accepts only these words").1
    })
}

#[cfg(test)]
mod tests {
    use super::bytes;

    #[test]
    fn memory_has_units_and_defaults_to_megabytes() {
        assert_eq!(bytes("512"), Ok(512 << 20));
        assert_eq!(bytes("1.5GB"), Ok(3 << 29));
        assert_eq!(bytes("64k"), Ok(64 << 10));
    }
}
