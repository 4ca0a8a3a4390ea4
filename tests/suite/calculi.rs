//! Textbook calculi hold, and a classic mistake in each is blamed on the right rule.

use bscheck::spec::Condition;
use bscheck::syntax;
use itertools::Itertools;

use crate::cases::assert_replays;
use crate::corpus::path;
use crate::harness::{check, up_to, verdicts};

/// Checks a spec of tests/calculi up to `size`, then again with `right` replaced by `wrong`.
/// `blamed` has each rule at which local preservation then fails, with the smallest size.
fn assert_caught(name: &str, size: u32, change: [&str; 2], blamed: &[(&str, u32)]) {
    assert_caught_with(name, &up_to(size), change, blamed);
}

fn assert_caught_with(
    name: &str,
    options: &bscheck::Options,
    [right, wrong]: [&str; 2],
    blamed: &[(&str, u32)],
) {
    let file = path(&format!("tests/calculi/{name}.spec"));
    let text = std::fs::read_to_string(&file).unwrap();
    assert_eq!(text.matches(right).count(), 1, "{right}");
    let [sound, unsound] =
        [&text, &text.replace(right, wrong)].map(|text| syntax::load_text(&file, text).unwrap());

    let report = check(&unsound, options);
    let failures = report.counterexamples.iter();
    let failures = failures.filter(|it| it.condition == Condition::LocalPreservation);
    let failures = failures.map(|it| (it.rule.as_deref().unwrap(), it.size)).unique_by(|it| it.0);
    assert_eq!(failures.collect_vec(), blamed);
    report.counterexamples.iter().for_each(|found| assert_replays(&unsound, found));

    assert_eq!(verdicts(&check(&sound, options)), "hhhh");
}

#[test]
fn type_application_must_substitute() {
    assert_caught("system-f", 7, ["e[T/a] => v", "e => v"], &[("tapp", 6)]);
}

#[test]
fn scope_must_be_static() {
    assert_caught("closures", 6, ["E'[x := v2]", "E[x := v2]"], &[("app", 6)]);
}

#[test]
fn an_argument_must_go_to_the_front_of_the_environment() {
    assert_caught("de-bruijn", 7, ["[v', v_1, ..., v_k]", "[v_1, ..., v_k, v']"], &[("app", 7)]);
}

#[test]
fn labels_must_be_distinct() {
    assert_caught("records", 6, ["distinct(l_1, ..., l_n)\n", ""], &[("proj", 6)]);
}

#[test]
fn width_subtyping_must_forget_fields() {
    // The fault is in `rec` alone, but the type that shows it for the premise of `proj` has size 5.
    let mut options = up_to(5);
    options.index = Some(5);
    assert_caught_with("map-records", &options, ["F' subset F", "F subset F'"], &[("rec", 1)]);
}

#[test]
fn parameters_must_be_contravariant() {
    assert_caught("subtyping", 5, ["T1' <: T1", "T1 <: T1'"], &[("app", 5)]);
}

#[test]
fn a_sequence_has_the_effects_of_both_parts() {
    assert_caught("effects", 5, ["e1; e2 ! F1 + F2", "e1; e2 ! F1"], &[("seq", 4)]);
}

#[test]
fn upper_bounds_must_add_up() {
    assert_caught("intervals", 5, ["z2 + z4 <= z6", "z2 + z3 <= z6"], &[("add", 3)]);
}

#[test]
fn a_loop_may_assign_nothing() {
    assert_caught("assignment", 5, ["do c -| D\n", "do c -| D1\n"], &[("while-false", 4)]);
}
