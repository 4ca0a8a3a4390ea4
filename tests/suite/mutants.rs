//! The mutants of a spec.

use std::collections::HashSet;

use bscheck::mutate::mutants;

use crate::corpus::{load, read};

fn descriptions(file: &str, rule: &str) -> Vec<String> {
    let own = mutants(&load(file)).into_iter().filter(|mutant| mutant.rule == rule);
    own.map(|mutant| mutant.description).collect()
}

#[test]
fn a_rule_is_dropped_shortened_and_scrambled() {
    assert_eq!(
        descriptions("specs/lambda.spec", "t-app"),
        [
            "drop the rule t-app",
            "drop the premise `G |- e1 : T1 -> T2` of t-app",
            "drop the premise `G |- e2 : T1` of t-app",
            "swap `T1` and `T2` in t-app: `G |- e1 : T1 -> T2` becomes `G |- e1 : T2 -> T1`",
            "swap `e1` and `e2` in t-app: `G |- e1 e2 : T2` becomes `G |- e2 e1 : T2`",
        ]
    );
}

#[test]
fn swaps_that_change_nothing_are_left_out() {
    let plus = descriptions("tests/cases/numbers.spec", "plus");
    assert!(plus.iter().any(|text| text.contains("swap `n` and `n1`")), "{plus:#?}");
    assert!(!plus.iter().any(|text| text.contains("swap `n1` and `n2`")), "{plus:#?}");

    let spec = read("nat n\njudgment n ~ n\n\n--- any\nn1 ~ n2\n");
    assert_eq!(mutants(&spec).len(), 1, "the swap only renames");
}

#[test]
fn families_are_swapped_whole() {
    let object = descriptions("specs/fj-lambda.spec", "t-object");
    let swapped = "becomes `for i in 1..n: T_i <: T'_i`";
    assert_eq!(object.iter().filter(|text| text.ends_with(swapped)).count(), 1, "{object:#?}");
}

#[test]
fn mutants_differ_and_point_at_their_line() {
    let spec = load("specs/fj-lambda.spec");
    let mut texts = HashSet::from([spec.show()]);
    for mutant in mutants(&spec) {
        assert!(texts.insert(mutant.spec.show()), "{}", mutant.description);
        let place = spec.sources.locate(mutant.span).unwrap();
        let line: String = place
            .text
            .chars()
            .skip(place.column as usize - 1)
            .take(place.length as usize)
            .collect();
        assert!(
            mutant.description.contains(line.trim()) || line.ends_with(&mutant.rule),
            "{line}: {}",
            mutant.description
        );
        if mutant.description.starts_with("swap") {
            let rule = mutant.spec.rules.iter().find(|rule| rule.name == mutant.rule).unwrap();
            let changed = mutant.description.rsplit('`').nth(1).unwrap();
            assert!(mutant.spec.show_rule(rule).contains(changed), "{}", mutant.description);
        }
    }
}
