//! Rules as textbooks print them, and cases that a shortcut or a limit could lose.

use bscheck::outcome::{Derivability, Ending, Options, SpecReport, Status, Verdict};
use bscheck::spec::Spec;
use itertools::Itertools;

use crate::corpus::{load, specs_under};
use crate::harness::{ask, blame, check, endings, options};

fn spec(name: &str) -> Spec {
    load(&format!("tests/verdicts/{name}.spec"))
}

fn with(change: impl FnOnce(&mut Options)) -> Options {
    let mut options = options();
    options.only.clear();
    change(&mut options);
    options
}

fn failures(report: &SpecReport) -> Vec<impl PartialEq + std::fmt::Debug + use<>> {
    report.counterexamples.iter().map(|it| (blame(it), it.size)).sorted().collect()
}

#[test]
fn each_spec_fails_as_it_expects_with_and_without_shortcuts() {
    fail_as_they_expect("tests/verdicts");
}

pub fn fail_as_they_expect(folder: &str) {
    for (name, spec) in specs_under(folder) {
        if spec.soundness.is_none() && spec.lemmas.is_empty() || name.contains("any-length") {
            continue;
        }
        let size = spec.bounds.size.or(Some(6));
        let report = check(&spec, &with(|it| it.size = size));
        for expected in &spec.expectations {
            let is_it = |it: &bscheck::Counterexample| {
                it.condition == expected.condition
                    && (expected.rule.is_none() || it.rule == expected.rule)
            };
            assert!(
                report.counterexamples.iter().any(is_it),
                "{name}: {expected:?} in {report:#?}"
            );
        }
        if spec.expectations.is_empty() {
            assert_eq!(report.verdict, Verdict::Pass, "{name}: {report:#?}");
        }
        assert!(report.doubts.is_empty(), "{name}: {:?}", report.doubts);
        let plain = check(&spec, &with(|it| (it.size, it.plain) = (size, true)));
        assert_eq!(failures(&plain), failures(&report), "{name}");
    }
}

#[test]
fn a_range_that_can_have_any_length_is_undecided() {
    let report = check(&spec("range-of-any-length"), &with(|it| it.size = Some(2)));
    assert_eq!(report.verdict, Verdict::Inconclusive);
    assert!(report.doubts.iter().any(|doubt| doubt.contains("range")), "{:?}", report.doubts);
}

#[test]
fn may_progress_asks_for_some_value_of_a_picked_numeral() {
    let may = bscheck::Condition::MayProgress;
    let report = check(&spec("may-progress-for-some-pick"), &with(|_| {}));
    assert_eq!(report.conditions[&may], Status::Holds);
    let report = check(&spec("may-progress-for-no-pick"), &with(|_| {}));
    let found = report.counterexamples.iter().find(|it| it.condition == may).unwrap();
    assert_eq!(found.program, "big (pick 2) => ?");
}

#[test]
fn literal_names_show_repeats_and_leaks() {
    for (name, size) in [("repeated-binder", 4), ("scope-leak", 6), ("binder-in-the-example", 2)] {
        let report = check(&spec(name), &with(|it| it.literal_names = true));
        assert_eq!(report.counterexamples.iter().map(|it| it.size).min(), Some(size), "{name}");
    }
}

#[test]
fn the_later_of_two_equal_binders_wins() {
    let result = endings(&spec("equal-binders"), "(\\(x, x). succ x)(true, 0)");
    assert_eq!(result, [Ending::Converges { result: "0".into() }]);
}

#[test]
fn a_run_shows_each_name_and_order_that_matters() {
    let is_stuck = |ending: &Ending| matches!(ending, Ending::Stuck { .. });
    let both = endings(&spec("two-fresh-names"), "gensym == gensym");
    assert_eq!(both.iter().map(is_stuck).sorted().collect_vec(), [false, true]);
    for map in ["all {l1: spin, l2: bad}", "all {l1: bad, l2: spin}"] {
        assert!(endings(&spec("order-of-a-domain"), map).iter().any(is_stuck), "{map}");
    }
    assert_eq!(endings(&spec("order-of-a-domain"), "all {l1: ok, l2: ok}").len(), 1);
}

#[test]
fn queries_have_the_answers_of_the_rules_as_written() {
    let cases = [
        ("inductive-map", "{x: zero, y: true} :: {x: Nat, y: Bool}", true),
        ("inductive-map", "{x: zero, y: true} :: {x: Nat, y: Nat}", false),
        ("context-splitting", "{x: Unit} & {y: Bool} ~ ?", true),
        ("context-splitting", "? & {y: Bool} ~ {x: Unit, y: Bool}", true),
        ("context-splitting", "{x: Unit} & {x: Unit} ~ {x: Unit, y: Unit}", false),
        ("binders", "\\x. x closes to <y, y>", true),
        ("binders", "\\x. x closes to ?", true),
        ("binders", "\\x. y closes to <y, y>", false),
        ("binders", "both(x, y)(y, x) x y end uses x twice", true),
        ("binders", "both(x, y)(y, x) x x end uses x twice", false),
        ("binders", "all(a, b). a -> b ~ all(b, a). b -> a", true),
        ("binders", "all(a, b). a -> b ~ all(b, a). a -> b", false),
        ("binders", "fix x x. x has two names", true),
        ("binders", "fix x x. x = fix x y. y", true),
        ("binders", "fix x x. x = fix x y. x", false),
        ("binders", "fix x y. x = fix x x. x", false),
        ("generalisation-without-condition", "{x: a} |- x : forall a. a", true),
        ("unknown-type-under-binder", "{} |- \\x. /\\a. x : a -> all a1. a", true),
        ("unknown-type-under-binder", "{} |- \\x. /\\a. x : ? -> all a. a", false),
        ("unknown-type-under-binder", "{} |- /\\a. \\x. /\\a. x : all a. ? -> all a1. a", true),
        ("fresh-in-types", "|- differ(wrap new, new) : Unit", true),
        ("escaped-binder", "|- open(s. sym(s)) : Key(s1)", true),
        ("escaped-binder", "|- open(s. sym(s)) : Key(root)", false),
        ("equations", "Zero splits", true),
        ("equations", "Seal Box A = Box Box A", true),
        ("equations", "Seal Box B = Box Box B", false),
    ];
    let is_wrong = |&(name, query, holds): &(&str, &str, bool)| {
        ask(&spec(name), query)
            != if holds { Derivability::Derivable } else { Derivability::NotDerivable }
    };
    let wrong = cases.into_iter().filter(is_wrong).collect_vec();
    assert!(wrong.is_empty(), "{wrong:#?}");
}
