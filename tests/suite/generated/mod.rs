//! Specs made from seeds, on which the engine must agree with itself and with the reference.
//! docs/testing.md says how to make a long run.

mod claims;
mod compare;
mod copies;
mod draft;
mod effort;
mod features;
mod generator;
mod noise;
mod parts;
mod shrink;
mod words;

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::Duration;

use bscheck::outcome::{Status, Verdict};
use bscheck::spec::Condition;
use itertools::Itertools;

use compare::{Finding, Objection, Trial};
use features::Feature;
use generator::WITH_SHORTHANDS;
pub use generator::generate;

#[derive(Debug, Default)]
struct Tally {
    findings: BTreeMap<Finding, usize>,
    /// The rest counts only specs on which all agreed.
    passes: usize,
    failures: BTreeMap<Condition, usize>,
    /// How many specs that used it passed, and how many did not.
    features: BTreeMap<Feature, [usize; 2]>,
}

/// Compares on each seed, and tells `object` of each that did not end in agreement.
fn run(
    seeds: impl Iterator<Item = u64> + Send,
    patience: Duration,
    mut object: impl FnMut(Trial, &str, Objection) + Send,
) -> Tally {
    let mut tally = Tally::default();
    let each_seed = || {
        for seed in seeds {
            let (trial, text) = (Trial { seed, patience }, generate(seed));
            let compared = trial.compare(&text);
            *tally
                .findings
                .entry(compared.as_ref().map_or_else(|it| it.0, |_| Finding::Agreed))
                .or_default() += 1;
            let Ok(agreed) = compared.map_err(|it| object(trial, &text, it)) else { continue };
            let (report, passes) = (&agreed.report, agreed.report.verdict == Verdict::Pass);
            tally.passes += usize::from(passes);
            let lemmas = report.lemmas.values().map(|status| (&Condition::Lemma, status));
            let failed = report.conditions.iter().chain(lemmas).filter(|it| *it.1 == Status::Fails);
            for condition in failed.map(|it| *it.0).unique() {
                *tally.failures.entry(condition).or_default() += 1;
            }
            for feature in agreed.features {
                tally.features.entry(feature).or_default()[usize::from(!passes)] += 1;
            }
        }
    };
    std::thread::scope(|scope| {
        std::thread::Builder::new().stack_size(64 << 20).spawn_scoped(scope, each_seed).unwrap();
    });
    tally
}

/// The spec under a comment that says what is wrong.
fn annotated(trial: Trial, text: &str, (finding, why): &Objection) -> String {
    let header =
        format!("seed {}: {finding:?}\nbscheck check FILE {}\n{why}", trial.seed, trial.flags());
    format!("{}\n\n{text}", header.lines().map(|line| format!("// {line}")).join("\n"))
}

#[test]

fn all_ways_to_check_agree() {
    const SPECS: usize = 150;
    let seeds = (0..120).chain(WITH_SHORTHANDS..).take(SPECS);
    let mut disagreements = Vec::new();
    let tally = run(seeds, Duration::from_millis(700), |trial, text, objection| {
        disagreements
            .extend(objection.0.is_disagreement().then(|| annotated(trial, text, &objection)));
    });
    assert!(disagreements.is_empty(), "{}\n{tally:#?}", disagreements.join("\n"));
    assert!(3 * tally.findings[&Finding::Agreed] >= 2 * SPECS, "too few were compared: {tally:#?}");
    assert!(5 * tally.passes >= SPECS, "too few pass: {tally:#?}");
    assert!(Condition::ALL.iter().all(|it| tally.failures.contains_key(it)), "{tally:#?}");
    for feature in features::ALL {
        let verdicts = tally.features.get(&feature).copied().unwrap_or_default();
        assert!(!verdicts.contains(&0), "{feature:?} lacks a verdict: {tally:#?}");
    }
}

#[test]
#[ignore = "takes minutes; see docs/testing.md"]
fn long_run() {
    let number = |name, default| std::env::var(name).map_or(default, |it| it.parse().expect(name));
    let (first, count) = (number("GENERATED_FIRST", 0), number("GENERATED_COUNT", 20_000));
    let folder = PathBuf::from(std::env::var("GENERATED_OUT").unwrap_or("target/generated".into()));
    let shrinks = number("GENERATED_SHRINK", 1) > 0;
    std::fs::create_dir_all(&folder).unwrap();
    let patience = Duration::from_millis(number("GENERATED_PATIENCE", 500));
    let tally = run(first..first + count, patience, |trial, text, mut objection| {
        let (finding, mut text) = (objection.0, text.to_owned());
        if shrinks && finding.is_disagreement() {
            text = shrink::shrink(&text, |it| trial.compare(it).is_err_and(|it| it.0 == finding));
            objection = trial.compare(&text).err().unwrap_or(objection);
        }
        let file = folder.join(format!("{finding:?}-{}.spec", trial.seed));
        std::fs::write(file, annotated(trial, &text, &objection)).unwrap();
    });
    println!("{tally:#?}");
    assert!(!tally.findings.keys().any(|it| it.is_disagreement()), "see {}", folder.display());
}
