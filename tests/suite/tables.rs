//! Tables made on demand give the failures that listing every table gives, and those of tables written out.

use std::collections::BTreeMap;
use std::time::Duration;

use bscheck::mutate::mutants;
use bscheck::outcome::{Options, SpecReport, Stop, TableSearch, Verdict};
use bscheck::spec::{Example, Spec};
use bscheck::syntax;
use itertools::Itertools;

use crate::cases::assert_replays;
use crate::corpus::{load, read};
use crate::harness::{blame, check, up_to, verdicts};
use crate::reference::Blame;

/// Levels in a table of rows, with no rule yet that reads one.
const ROWS: &str = "name l
syntax v ::= at l
syntax e ::= v | start l | both e e @left 1
syntax row ::= [l, ...]
map F : l -> row
given F
judgment e => v @result v
judgment |- e : l
soundness
  index l
  configuration |- e : l
  result |- v : l

--- val
v => v

--- t-at
|- at l : l
";

/// `start l` evaluates a larger configuration, which has a further type for each level in the row of `l`.
const WIDENING: &str = "
both (at l) (at l) => v
--- start
start l => v

e1 => v
--- both
both e1 e2 => v

|- e1 : l
--- t-both
|- both e1 e2 : l

|- e1 : l
F(l) = [l_1, ..., l_n]
i in 1..n
--- t-wide
|- both e1 e2 : l_i
";

fn within(size: u32, given: u32) -> Options {
    let mut options = up_to(size);
    (options.given, options.fuel) = (Some(given), Some(12));
    options.only.clear();
    options
}

fn search(spec: &Spec, options: &Options, how: TableSearch) -> SpecReport {
    let (mut spec, mut options) = (spec.clone(), options.clone());
    spec.given.as_mut().unwrap().examples.clear();
    options.tables = how;
    check(&spec, &options)
}

/// Each failure, with the sizes of its smallest program and of the smallest table for that.
fn failures(report: &SpecReport) -> BTreeMap<Blame, (u32, u32)> {
    let found = report.counterexamples.iter();
    found.map(|it| (blame(it), (it.size, it.detail.given.as_ref().unwrap().size))).collect()
}

fn assert_agree(demand: &SpecReport, every: &SpecReport, what: &str) {
    assert_eq!((demand.stopped, every.stopped), (None, None), "{what}");
    assert_eq!(failures(demand), failures(every), "{what}");
    assert_eq!((&demand.conditions, &demand.lemmas), (&every.conditions, &every.lemmas), "{what}");
    assert!(demand.tables <= every.tables, "{what}: {} tables of {}", demand.tables, every.tables);
}

/// The report on demand, which must be that of listing every table.
fn both_ways(spec: &Spec, options: &Options) -> SpecReport {
    let [demand, every] =
        [TableSearch::Demand, TableSearch::Every].map(|it| search(spec, options, it));
    assert_agree(&demand, &every, "");
    assert!(demand.on_demand && !every.on_demand);
    demand
}

/// Each blamed rule, with the size of its table.
fn blamed(report: &SpecReport) -> Vec<(String, u32)> {
    failures(report).into_iter().filter_map(|(blame, sizes)| Some((blame.1?, sizes.1))).collect()
}

fn assert_agree_on_mutants(spec: &Spec, options: &Options, is_tried: impl Fn(&str, &str) -> bool) {
    let (mut tried, mut failing, mut spared) = (0, 0, 0);
    for mutant in mutants(spec).into_iter().filter(|it| is_tried(&it.rule, &it.description)) {
        let [demand, every] =
            [TableSearch::Demand, TableSearch::Every].map(|it| search(&mutant.spec, options, it));
        assert_agree(&demand, &every, &mutant.description);
        tried += 1;
        failing += usize::from(demand.verdict == Verdict::Fail);
        spared += usize::from(demand.tables < every.tables);
    }
    assert!(
        4 * failing > tried && 2 * spared > tried,
        "{failing} fail and {spared} spare tables, of {tried}"
    );
}

#[test]
fn demand_agrees_with_listing_on_the_mutants_of_small_calculi() {
    // These leave a whole term to be guessed, which is slow either way.
    let slow = ["= fun x : _ -> _ = e'` of call", "`R(u) = v` of at", "`|- e : u1` of t-sub"];
    for (name, size, given) in
        [("levels", 3, 5), ("operations", 2, 4), ("units", 3, 2), ("functions", 2, 8)]
    {
        let spec = load(&format!("tests/calculi/{name}.spec"));
        let is_quick = |_: &str, change: &str| !slow.iter().any(|it| change.ends_with(it));
        assert_agree_on_mutants(&spec, &within(size, given), is_quick);
    }
}

#[test]
fn demand_agrees_with_listing_on_mutants_of_featherweight_java() {
    let rules = [
        "sub-step",
        "implements",
        "t-field-access",
        "t-lambda",
        "t-object",
        "t-upcast",
        "ok-method",
        "ok-class",
    ];
    let spec = read("import \"fj-lambda.spec\"\ndrop lemmas");
    assert_agree_on_mutants(&spec, &within(3, 4), |rule, _| rules.contains(&rule));
}

#[test]
fn demand_agrees_with_listing_on_lemmas_and_on_a_memory() {
    let wrong = "\n\nlemma\nG |- new C() : T\n--- only-classes\nT is C";
    let mut options = within(2, 3);
    options.lemma_size = Some(2);
    let spec = read(&format!("import \"fj-lambda.spec\"{wrong}"));
    assert_eq!(blamed(&both_ways(&spec, &options)), [("only-classes".into(), 2)]);
    let report = both_ways(&load("specs/unsound/fj-imperative-fld-up.spec"), &within(4, 3));
    assert_eq!(verdicts(&report), "hfhf");
}

#[test]
fn a_reached_configuration_gets_the_entries_for_its_own_indexes() {
    let spec = read(&format!("{ROWS}{WIDENING}\n--- t-start\n|- start l : l"));
    assert_eq!(blamed(&both_ways(&spec, &within(1, 1))), []);
    assert_eq!(blamed(&both_ways(&spec, &within(1, 2))), [("both".into(), 2)]);
}

#[test]
fn a_rule_is_blamed_only_under_a_completion_in_which_its_premise_holds() {
    let start = "\nname l += top\n\nl in dom(F)\n--- t-start\n|- start l : top\n";
    let spec = read(&format!("{ROWS}{WIDENING}{start}"));
    assert_eq!(blamed(&both_ways(&spec, &within(1, 3))), [("both".into(), 2), ("start".into(), 1)]);
    let never_still = "given F\n  require for l in dom(F): not l stays\n\
                       judgment l stays\njudgment l moves\n\n\
                       not l moves\n--- stays\nl stays\n\n\
                       F(l) = [l_1, ..., l_n]\ni in 1..n\nl_i != l\n--- moves\nl moves";
    let spec = read(&format!("{ROWS}{WIDENING}{start}\n{never_still}"));
    assert_eq!(blamed(&both_ways(&spec, &within(1, 3))), [("both".into(), 2)]);
    let or_marked = "F(l) = [l_1, ..., l_n]\ni in 1..n\ntop in dom(F)\n--- marked\nl moves";
    let spec = read(&format!("{ROWS}{WIDENING}{start}\n{never_still}\n\n{or_marked}"));
    assert_eq!(blamed(&both_ways(&spec, &within(1, 4))), [("both".into(), 2), ("start".into(), 4)]);
}

#[test]
fn an_index_that_needs_a_whole_row_is_not_missed() {
    let rules = "name l += top\n\n--- start\nstart l => at l\n\n--- t-start\n|- start l : l\n\n\
                 F(l) = [l_1, ..., l_n]\nfor i in 1..n: l_i = l\n--- t-alone\n|- start l : top";
    assert_eq!(
        blamed(&both_ways(&read(&format!("{ROWS}\n{rules}")), &within(1, 3))),
        [("start".into(), 1)]
    );
}

#[test]
fn an_index_above_another_is_checked_unless_results_have_all_such() {
    let descent = "judgment l below l\n\n--- same\nl below l\n\n\
                   F(l) = [l_1, ..., l_n]\ni in 1..n\n--- step\nl below l_i\n\n\
                   l' below l\nl' in dom(F)\n--- start\nstart l => at l'\n\n\
                   F(l') = [l_1, ..., l_n]\ni in 1..n\n--- t-start\n|- start l_i : l_i\n\n";
    let chain = "l1 below l2\nl2 below l3\n--- chain\nl1 below l3";
    let one_step = (ROWS
        .replace("configuration |- e : l", "configuration |- e : l'\n  configuration l' below l"))
    .replace("result |- v : l", "result |- v : l'\n  result l' below l");
    let blamed_in = |text: String| blamed(&both_ways(&read(&text), &within(1, 4)));
    assert_eq!(blamed_in(format!("{one_step}\n{descent}")), [("start".into(), 4)]);
    assert_eq!(blamed_in(format!("{one_step}\n{descent}{chain}")), []);
    // Programs move up and values do not.
    let subsumption = "e is not v\n|- e : l1\nl1 below l2\n--- t-sub\n|- e : l2";
    let start = "--- start\nstart l => at l\n\n--- t-start\n|- start l : l\n\n";
    let order = &descent[..descent.find("l' below l").unwrap()];
    assert_eq!(blamed_in(format!("{ROWS}\n{order}{start}{subsumption}")), [("start".into(), 2)]);
}

#[test]
fn a_list_is_no_set_where_order_or_repetition_shows() {
    let list = "F(l) = [l_1, ..., l_n]";
    let any = format!("{list}\ni in 1..n");
    let cases = [
        (
            format!("{list}\nwhere n >= 1\n--- start\nstart l => at l_1"),
            format!("{list}\nwhere n >= 1"),
            "l_n",
        ),
        (
            format!("{any}\n--- start\nstart l => at l"),
            format!("{any}\nj in 1..n\nl_i = l_j\nwhere i < j"),
            "l_i",
        ),
        (format!("{any}\nwhere i = 2\n--- start\nstart l => at l_i"), list.into(), "l"),
        ("--- start\nstart l => at l".into(), "l repeats".into(), "l'"),
    ];
    let repeats = format!(
        "judgment l repeats\njudgment l varies\n\n{list}\ndistinct(l_1, ..., l_n)\n--- varies\nl varies\n\n\
         l in dom(F)\nnot l varies\n--- repeats\nl repeats"
    );
    for (evaluation, premises, level) in cases {
        let own = if premises == "l repeats" { &repeats[..] } else { "" };
        let text = format!(
            "{ROWS}\n{evaluation}\n\n{premises}\n--- t-start\n|- start l : {level}\n\n{own}"
        );
        assert_eq!(
            blamed(&both_ways(&read(&text), &within(1, 3))),
            [("start".into(), 3)],
            "{text}"
        );
    }
}

#[test]
fn a_requirement_that_elements_be_distinct_leaves_a_list_a_set() {
    let distinct = "given F\n  require for l in dom(F): l ok\njudgment l ok\n\n\
                    F(l) = [l_1, ..., l_n]\ndistinct(l_1, ..., l_n)\n--- ok\nl ok";
    let spec = read(&format!("{ROWS}{WIDENING}\n--- t-start\n|- start l : l\n\n{distinct}"));
    let tables = |given| both_ways(&spec, &within(1, given)).tables;
    assert_eq!(tables(3), tables(5), "no longer row is made");
}

#[test]
fn rules_that_need_the_whole_table_get_every_table() {
    let guess = "\nl' != l\n--- start\nstart l => at l'\n\n--- t-start\n|- start l : l";
    let (spec, options) = (read(&format!("{ROWS}{guess}")), within(1, 3));
    assert_eq!(
        both_ways(&spec, &options).tables,
        search(&spec, &options, TableSearch::Every).tables
    );
    let whole = read(&format!("{ROWS}\nF != {{}}\n--- t-start\n|- start l : l"));
    let report = search(&whole, &options, TableSearch::Demand);
    assert_eq!((report.on_demand, verdicts(&report)), (false, "hfhf".into()));
}

#[test]
fn a_program_that_no_well_formed_table_types_is_not_counted() {
    let empty = "given F\n  require for l in dom(F): not l in dom(F)";
    let spec = read(&format!("{}\n{empty}", ROWS.replace("--- t-at", "l in dom(F)\n--- t-at")));
    let report = both_ways(&spec, &within(1, 3));
    assert_eq!((report.verdict, report.configurations), (Verdict::Inconclusive, 0));
}

#[test]
fn parts_are_entries_members_and_code() {
    let spec = load("specs/unsound/fj-missing-method.spec");
    let fails_in = |spec: &Spec, size, given, parts| {
        let mut options = within(size, given);
        options.parts = Some(parts);
        both_ways(spec, &options).verdict == Verdict::Fail
    };
    // A class, an interface, `implements` and a signature.
    assert_eq!([3, 4].map(|parts| fails_in(&spec, 2, 5, parts)), [false, true]);
    let mut options = within(2, 30);
    options.parts = Some(1);
    assert_eq!(search(&spec, &options, TableSearch::Auto).verdict, Verdict::Pass);
    // A function whose body is `open x` or `open unit`.
    let text =
        std::fs::read_to_string(crate::corpus::path("tests/calculi/functions.spec")).unwrap();
    let spec = read(&format!("{text}\n{{}} |- e : Unit\n--- t-lax\n{{x: T}} |- open e : Unit"));
    assert_eq!([1, 2].map(|parts| fails_in(&spec, 2, 6, parts)), [false, true]);
}

#[test]
fn a_covariant_return_type_raises_no_alarm_where_a_missing_check_does() {
    let mut options = within(2, 8);
    options.parts = Some(4);
    let text = "import \"fj-covariant-return.spec\"\ndrop lemmas\n";
    let report = search(&read(text), &options, TableSearch::Auto);
    assert_eq!((report.on_demand, verdicts(&report)), (true, "hhhh".into()));
    let any_return = "drop override\n\nmtype(T, m) = (T_1, ..., T_n) -> T'\n--- override\n\
                      T overrides m of (T_1, ..., T_n) -> T''";
    let report = search(&read(&format!("{text}{any_return}")), &options, TableSearch::Auto);
    assert_eq!(blamed(&report), [("invk".into(), 8)]);
}

#[test]
fn evaluation_is_deterministic_only_if_a_method_has_one_body() {
    let mut options = within(2, 7);
    options.parts = Some(3);
    let lemma = "drop lemmas\n\nlemma\n<E, e> => v1\n<E, e> => v2\n--- same\nv1 = v2";
    let blamed_in = |change: &str| {
        let spec = read(&format!("import \"fj-lambda.spec\"\n{change}\n{lemma}"));
        blamed(&search(&spec, &options, TableSearch::Auto))
    };
    assert_eq!(blamed_in(""), []);
    assert_eq!(blamed_in("drop clash-duplicate"), [("same".into(), 7)]);
}

#[test]
fn a_bound_out_of_reach_ends_at_the_time_limit() {
    for given in [40, u32::MAX] {
        let mut options = within(5, given);
        options.timeout = Some(Duration::from_secs(1));
        let report = search(&load("specs/fj-lambda.spec"), &options, TableSearch::Demand);
        assert_eq!((report.stopped, report.verdict), (Some(Stop::Timeout), Verdict::Inconclusive));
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
    let report = both_ways(spec, &within(size, given));
    report.counterexamples.iter().for_each(|found| assert_replays(spec, found));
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
