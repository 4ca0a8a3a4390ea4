//! Different ways to the same answer agree: threads, synthesised tables and random samples.

use std::collections::BTreeMap;
use std::time::Duration;

use bscheck::outcome::{SpecReport, Verdict};
use bscheck::spec::{Example, Spec};
use bscheck::syntax;
use itertools::Itertools;

use crate::cases::assert_replays;
use crate::corpus::{load, read};
use crate::harness::{blame, check, options, up_to, verdicts};
use crate::reference::Blame;

#[test]
fn reports_do_not_depend_on_the_number_of_threads() {
    let names = [
        "tests/cases/lambda-may.spec",
        "tests/cases/lambda-wrong-argument.spec",
        "specs/unsound/while-division.spec",
        "tests/cases/fj-lambda-downcast.spec",
        "specs/unsound/references-stale-store.spec",
        "specs/unsound/fj-unchecked-body.spec",
    ];
    for (name, fail_fast) in names.into_iter().cartesian_product([false, true]) {
        let spec = load(name);
        let [one, two, five] = [1, 2, 5].map(|jobs| {
            let mut options = options();
            (options.jobs, options.fail_fast) = (Some(jobs), fail_fast);
            let mut report = check(&spec, &options);
            report.seconds = 0.0;
            report
        });
        assert_eq!(one.verdict, Verdict::Fail, "{name}");
        assert_eq!(one, two, "{name}");
        assert_eq!(one, five, "{name}");
    }
}

fn smallest(reports: impl IntoIterator<Item = SpecReport>) -> BTreeMap<Blame, u32> {
    let failures = reports.into_iter().flat_map(|report| report.counterexamples);
    failures.map(|it| (blame(&it), it.size)).into_grouping_map().min().into_iter().collect()
}

/// The failures with each table as the one example; a table that breaks a `require` has none.
fn with_each_example(spec: &Spec, tables: &[String], size: u32) -> BTreeMap<Blame, u32> {
    let (mut spec, mut options) = (spec.clone(), up_to(size));
    options.given = Some(0);
    smallest(tables.iter().map(|table| {
        let value = syntax::parse_term(&spec, spec.given.as_ref().unwrap().sort, table).unwrap();
        let given = spec.given.as_mut().unwrap();
        given.examples = vec![Example { value, span: given.span }];
        check(&spec, &options)
    }))
}

fn with_synthesis(spec: &Spec, given: u32, size: u32) -> BTreeMap<Blame, u32> {
    let (mut spec, mut options) = (spec.clone(), up_to(size));
    spec.given.as_mut().unwrap().examples.clear();
    options.given = Some(given);
    let report = check(&spec, &options);
    report.counterexamples.iter().for_each(|found| assert_replays(&spec, found));
    smallest([report])
}

/// The tables of levels.spec over three levels: a row counts 1, and so does each level in it.
fn flow_tables(largest: usize) -> Vec<String> {
    let levels = ["l1", "l2", "l3"];
    let mut tables = Vec::new();
    for rows in 1..=levels.len() {
        let edges = (0..rows).cartesian_product(0..rows).powerset();
        for edges in edges.filter(|edges| rows + edges.len() <= largest) {
            let row =
                |from| edges.iter().filter(|it| it.0 == from).map(|it| levels[it.1]).join(", ");
            let rows = (0..rows).map(|from| format!("{}: [{}]", levels[from], row(from)));
            tables.push(format!("{{{}}}", { rows }.join(", ")));
        }
    }
    tables
}

#[test]
fn synthesis_finds_what_trying_every_flow_table_finds() {
    let spec = load("tests/calculi/levels.spec");
    for given in [4, 5] {
        let expected = with_each_example(&spec, &flow_tables(given as usize), 3);
        assert_eq!(expected.is_empty(), given == 4, "a chain of two steps has size 5");
        assert_eq!(with_synthesis(&spec, given, 3), expected);
    }
}

#[test]
fn synthesis_finds_what_trying_every_class_table_finds() {
    let spec = read(
        "import \"fj-lambda.spec\"\ndrop lemmas\ndrop t-new\n\n\
         C in dom(CT)\n--- t-new\nG |- new C() : C\n",
    );
    let classes = ["Object", "C1", "C2"];
    let field_lists = classes.iter().map(|class| format!("{class} f")).chain([String::new()]);
    let declarations = classes.iter().cartesian_product(field_lists).map(|(parent, fields)| {
        let size = 1 + if fields.is_empty() { 0 } else { 2 };
        (size, format!("class extends {parent} implements () fields ({fields}) methods ()"))
    });
    let declarations = declarations.collect_vec();
    let singles = declarations.iter().map(|(_, only)| format!("{{C1: {only}}}"));
    let pairs =
        declarations.iter().cartesian_product(&declarations).filter(|(a, b)| a.0 + b.0 <= 3);
    let tables = singles.chain(pairs.map(|(a, b)| format!("{{C1: {}, C2: {}}}", a.1, b.1)));
    let expected = with_each_example(&spec, &tables.collect_vec(), 2);
    assert!(!expected.is_empty());
    assert_eq!(with_synthesis(&spec, 3, 2), expected);
}

#[test]
fn sampling_finds_a_fault_beyond_the_bound_and_shrinks_it() {
    let spec = load("tests/cases/lambda-wrong-argument.spec");
    let mut options = up_to(4);
    assert_eq!(verdicts(&check(&spec, &options)), "hhhh");
    (options.random, options.fail_fast) = (Some(Duration::from_secs(200)), true);
    for seed in 0..4 {
        options.seed = seed;
        let report = check(&spec, &options);
        let [found] = &report.counterexamples[..] else { panic!("{report:#?}") };
        assert!(found.detail.sampled && (5..=7).contains(&found.size), "{found:#?}");
        assert_replays(&spec, found);
    }
}
