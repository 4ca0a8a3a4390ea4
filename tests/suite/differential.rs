//! The engine against the reference checker, on small specs and their mutants.

use bscheck::mutate::mutants;
use bscheck::spec::{SortId, Spec};
use itertools::Itertools;

use crate::corpus::load;
use crate::harness::{CONDITIONS, check, up_to, verdicts};
use crate::reference::{self, Bounds, Universe};

struct Trial {
    size: u32,
    /// The largest `T` that the reference tries. The engine unifies types, but guesses other
    /// terms up to its index bound, as the reference does.
    type_size: u32,
    names: u32,
    compares_counts: bool,
    numerals: &'static [i128],
    /// How many seeded mutants of mutants to add.
    second_order: usize,
}

const INDEX: u32 = 3;
const SMALL: Trial = Trial {
    size: 4,
    type_size: 3,
    names: 3,
    compares_counts: true,
    numerals: &[0, 1, 2],
    second_order: 20,
};

impl Trial {
    /// How the two differ; `None` if the reference gives up.
    fn differences(&self, spec: &Spec) -> Option<Vec<String>> {
        let universe = Universe { spec, names: self.names, numerals: self.numerals };
        let guess_size =
            |sort: SortId| if spec[sort].name() == "T" { self.type_size } else { INDEX };
        let bounds = Bounds {
            size: self.size,
            lemma_size: 0,
            given_size: 0,
            guess_size: &guess_size,
            equation_slack: 0,
            literal_names: false,
            budget: 500_000,
        };
        let expected = reference::check(&universe, &bounds)?;
        let mut options = up_to(self.size);
        options.index = Some(INDEX);
        let report = check(spec, &options);
        let failures = reference::failures(&report);
        let letter = |&condition| match expected.failures.keys().any(|it| it.0 == condition) {
            true => 'f',
            false if expected.configurations == 0 => 'u',
            false => 'h',
        };
        let (wanted, got) = (CONDITIONS.iter().map(letter).join(""), verdicts(&report));
        let mut differences = Vec::new();
        // Z3 may give up on non-linear arithmetic. What the engine does decide must still be right.
        let z3_gave_up = report.doubts.iter().any(|doubt| doubt.contains("Z3"));
        if !wanted.chars().zip(got.chars()).all(|(a, b)| a == b || z3_gave_up && b == 'u') {
            differences.push(format!("reference {wanted}, engine {got} {:?}", report.doubts));
        }
        let agrees = if z3_gave_up {
            failures.keys().all(|blame| expected.failures.contains_key(blame))
        } else {
            expected.failures == failures
                && (!self.compares_counts || expected.configurations == report.configurations)
        };
        if !agrees {
            let count = report.configurations;
            differences.push(format!("reference {expected:?}\n    engine {count} {failures:?}"));
        }
        Some(differences)
    }

    fn agrees_on_mutants_of(&self, mut spec: Spec) {
        spec.lemmas.clear();
        assert_eq!(self.differences(&spec), Some(Vec::new()), "the spec itself");
        let mut all = mutants(&spec);
        let (first_order, mut random) = (all.len(), fastrand::Rng::with_seed(7));
        for _ in 0..self.second_order {
            let first = &all[random.usize(..first_order)];
            let mut second = random.choice(mutants(&first.spec)).unwrap();
            second.description = format!("{}, then {}", first.description, second.description);
            all.push(second);
        }
        let (mut compared, mut problems) = (0, Vec::new());
        for mutant in &all {
            let Some(differences) = self.differences(&mutant.spec) else { continue };
            compared += 1;
            if !differences.is_empty() {
                problems.push(format!(
                    "{}\n    {}",
                    mutant.description,
                    differences.join("\n    ")
                ));
            }
        }
        assert!(problems.is_empty(), "{}", problems.join("\n"));
        assert!(4 * compared >= 3 * all.len(), "only {compared} of {} compared", all.len());
    }
}

/// The reference knows no infinite types.
fn with_finite_types(mut spec: Spec) -> Spec {
    spec.productions.iter_mut().for_each(|production| production.cyclic = false);
    spec
}

#[test]
fn pairs() {
    Trial { size: 5, ..SMALL }.agrees_on_mutants_of(load("tests/cases/swap.spec"));
}

#[test]
fn pure_functions() {
    // Where a mutant types free names, `x (\y. \y. y)` needs a larger type than the reference tries.
    let trial = Trial { size: 5, type_size: 5, compares_counts: false, second_order: 5, ..SMALL };
    trial.agrees_on_mutants_of(load("tests/cases/pure-simple.spec"));
}

#[test]
fn functions_with_choice() {
    let trial = Trial { type_size: 5, numerals: &[0, 1], ..SMALL };
    trial.agrees_on_mutants_of(with_finite_types(load("specs/lambda.spec")));
}

#[test]
fn partial_subtraction() {
    Trial { second_order: 0, ..SMALL }
        .agrees_on_mutants_of(load("tests/cases/numbers-subtract.spec"));
}

#[test]
fn partial_division() {
    Trial { second_order: 0, ..SMALL }
        .agrees_on_mutants_of(load("tests/cases/numbers-divide.spec"));
}

#[test]
fn rules_that_cover_for_each_other() {
    let trial = Trial {
        size: 3,
        numerals: &[0, 1, 1000002, 1000003, 1000004, 1000005],
        second_order: 0,
        ..SMALL
    };
    trial.agrees_on_mutants_of(load("tests/cases/numbers-covered.spec"));
}

#[test]
fn exceptions_and_subtyping() {
    SMALL.agrees_on_mutants_of(load("tests/calculi/handlers.spec"));
}

#[test]
fn a_store_and_negation() {
    Trial { names: 4, ..SMALL }.agrees_on_mutants_of(load("tests/calculi/flags.spec"));
}

#[test]
fn sums() {
    Trial { second_order: 0, ..SMALL }.agrees_on_mutants_of(load("tests/calculi/sums.spec"));
}

#[test]
fn loops_and_flow_sensitive_types() {
    let trial = Trial { size: 3, numerals: &[0, 1], second_order: 0, ..SMALL };
    trial.agrees_on_mutants_of(load("tests/calculi/assignment.spec"));
}

fn in_the_notation_of_papers(name: &str, size: u32) {
    let trial = Trial {
        size,
        type_size: 3,
        numerals: &[0, 1],
        compares_counts: false,
        second_order: 0,
        ..SMALL
    };
    trial.agrees_on_mutants_of(load(&format!("tests/papers/{name}.spec")));
}

#[test]
fn functions_and_calls() {
    in_the_notation_of_papers("joins", 4);
}

#[test]
fn sets_of_effects() {
    in_the_notation_of_papers("effects", 4);
}

#[test]
fn patterns_and_propagation() {
    in_the_notation_of_papers("patterns", 4);
}

#[test]
fn split_contexts() {
    in_the_notation_of_papers("resources", 4);
}

#[test]
fn ranges_of_ranges() {
    in_the_notation_of_papers("matrices", 4);
}
