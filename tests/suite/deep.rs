//! Counterexamples beyond the bounds, and what `prove`, `check` and `mutate` make of proofs.

use serde_json::Value;

use crate::cli_support::{Folder, project};

/// `boom` goes wrong only on an argument of size 4, so the smallest counterexample has size 5.
const DEEP: &str = "
syntax e ::= v | s e | boom e
syntax v ::= zero | big[v] | oops
syntax T ::= Nat
judgment e => v  @result v
judgment |- e : T

------------ zero
zero => zero

e => v
------------- s
s e => big[v]

e => big[big[big[v]]]
--------------------- boom
boom e => oops

e => v
-------------- fizzle
boom e => zero

------------- t-zero
|- zero : Nat

|- e : Nat
------------ t-s
|- s e : Nat

|- e : Nat
--------------- t-boom
|- boom e : Nat

judgment v ok

------- ok-zero
zero ok

v ok
--------- ok-big
big[v] ok

soundness
  index T
  configuration |- e : T
  result v ok
  result T = Nat

bound size 3
";

/// With `deep.spec`, and `sound.spec` without its faulty rule.
fn folder() -> Folder {
    let folder = Folder::empty();
    folder.write("deep.spec", DEEP);
    folder.write("sound.spec", "import \"deep.spec\"\ndrop boom\n");
    folder
}

fn report(folder: &Folder, args: &[&str], status: i32) -> Value {
    let mut json = folder.run(&[args, &["--format", "json"]].concat()).exits(status).json();
    json["specs"][0]["seconds"] = 0.into();
    json["specs"][0].take()
}

#[test]
fn each_deep_bug_is_found_and_blamed() {
    let bugs = [
        ("ml-match-swapped", "match-cons"),
        ("ml-match-no-cons", "match-nil"),
        ("ml-case-stale-store", "case-right"),
        ("ml-dynamic-scope", "app-fun"),
        ("ml-while-result", "while-true"),
        ("ml-write-stale-store", "write"),
        ("ml-fun-backwards", "fun"),
        ("isorec-unfold", "unfold"),
        ("security-branch", "non-interference"),
    ];
    for (name, rule) in bugs {
        let path = project(&format!("tests/field/{name}.spec"));
        let report = report(&Folder::empty(), &[&path, "--fail-fast"], 1);
        assert_eq!(report["counterexamples"][0]["rule"], rule, "{name}");
    }
}

#[test]
fn a_fault_that_needs_two_indexes_to_agree_is_bred() {
    let (folder, mutant) =
        (Folder::empty(), project("benches/etna/fsub/tsubst-all-no-tshift.spec"));
    folder.write("task.spec", &format!("import {mutant:?}\ndrop multi-step\n"));
    let found = &report(&folder, &["task.spec", "--fail-fast"], 1)["counterexamples"][0];
    assert_eq!((&found["rule"], &found["directed"]), (&"single-step".into(), &true.into()));
}

#[test]
fn fail_fast_proves_nothing_if_a_first_look_finds_a_failure_and_all_if_not() {
    let folder = folder();
    folder.write("early.spec", "import \"sound.spec\"\n\n--- early\ns zero => oops\n");
    let early = report(&folder, &["early.spec", "--fail-fast"], 1);
    let obligations = early["proof"]["obligations"].as_array().unwrap();
    assert!(obligations.iter().all(|it| it["standing"] == "refuted"), "{obligations:?}");
    assert_eq!(early["counterexamples"][0]["size"], 2);
    assert_eq!(
        report(&folder, &["sound.spec", "--fail-fast"], 0),
        report(&folder, &["sound.spec"], 0)
    );
}

#[test]
fn a_type_that_recurs_is_shrunk_in_all_its_places() {
    let path = project("benches/redex/poly-stlc/poly-stlc-4.spec");
    let found = &report(&Folder::empty(), &[&path, "--fail-fast"], 1)["counterexamples"][0];
    assert!(found["size"].as_u64() < Some(25), "{found}");
}

#[test]
fn the_search_gets_past_programs_that_pick_many_fresh_names() {
    let path = project("benches/redex/stlc-sub/base.spec");
    assert_eq!(report(&Folder::empty(), &[&path, "--timeout=600"], 0)["stopped"], Value::Null);
}

#[test]
fn a_rule_picks_the_same_names_again_after_a_premise_has_picked_others() {
    let path = project("benches/redex/stlc-sub/base.spec");
    let program = r"(\x:int. (\y:int. \z:int. 0) (\z:int. \z:int. 0)) 0";
    let ran = Folder::empty().run(&["run", &path, program]).prints("converges");
    assert!(!ran.out.contains("is stuck"), "{}", ran.out);
}

#[test]
fn a_rule_that_lacks_a_premise_is_blamed_without_following_all_that_it_allows() {
    let (folder, ml) = (Folder::empty(), project("tests/field/ml.spec"));
    let app = "E / M1 / e2 ==> M2 / v2\nE'[x := v2] / M2 / e ==> M3 / v\n--- app\nE / M / e1 e2 ==> M3 / v";
    folder.write("lacking.spec", &format!("import {ml:?}\ndrop app\n\n{app}\n"));
    let report = report(&folder, &["lacking.spec", "--fail-fast", "--timeout=200"], 1);
    assert_eq!(report["counterexamples"][0]["rule"], "app");
}

#[test]
fn a_counterexample_beyond_the_bound_fails_the_check_unless_a_size_is_given() {
    let folder = folder();
    let ran = folder.run(&["deep.spec"]).exits(1).prints("not known to be the smallest (size 5)");
    folder.shell(ran.replay()).prints("oops");
    assert_eq!(report(&folder, &["deep.spec"], 1)["counterexamples"][0]["directed"], true);
    assert_eq!(report(&folder, &["deep.spec", "--size", "3"], 0)["proof"], Value::Null);
}

#[test]
fn a_spec_that_fails_within_its_bounds_has_just_those_failures() {
    let folder = folder();
    folder.write("both.spec", "import \"deep.spec\"\n\n--- early\ns zero => oops\n");
    let found = |args: &[&str]| report(&folder, args, 1)["counterexamples"].take();
    assert_eq!(found(&["both.spec"]), found(&["both.spec", "--size", "3"]));
    let blamed = found(&["prove", "both.spec"]);
    assert!(blamed.as_array().unwrap().iter().any(|it| it["rule"] == "boom"), "{blamed}");
}

#[test]
fn threads_and_shards_do_not_change_what_is_found() {
    let folder = folder();
    let whole = report(&folder, &["deep.spec", "-j1"], 1);
    assert_eq!(whole, report(&folder, &["deep.spec", "-j3"], 1));
    for part in ["1", "2"] {
        folder.run(&["deep.spec", "--shard", &format!("{part}/2"), "--format=json", "-o", part]);
    }
    assert_eq!(whole, report(&folder, &["merge", "1", "2"], 1));
}

#[test]
fn prove_tells_proved_refuted_and_open_apart() {
    let folder = folder();
    folder.run(&["prove", "sound.spec"]).exits(0).prints("proved for all sizes");
    let refuted = report(&folder, &["prove", "deep.spec"], 1);
    let obligations = refuted["proof"]["obligations"].as_array().unwrap().iter();
    let rules = obligations.filter(|it| it["standing"] == "refuted").map(|it| &it["rule"]);
    assert_eq!(rules.collect::<Vec<_>>(), ["boom"]);

    // True, and beyond any prover: Fermat's last theorem for cubes.
    let cubes = "nat a, b, c\njudgment a, b sum c\n\nwhere a*a*a + b*b*b = c*c*c\n--- sum\na, b sum c\n\n\
                 lemma\na, b sum c\n--- fermat\nwhere a * b = 0\n\nlemma\n--- unit\n0, 2 sum 2\n";
    folder.write("cubes.spec", cubes);
    let open = report(&folder, &["prove", "cubes.spec"], 3);
    assert_eq!(open["proof"]["lemmas"], serde_json::json!(["unit"]));
    assert_eq!(open["lemmas"]["fermat"], "undecided");
}

#[test]
fn what_is_proved_is_hardly_enumerated() {
    let path = project("tests/field/ml.spec");
    let ran = Folder::empty().run(&[&path, "--format=json"]).exits(0);
    let report = &ran.json()["specs"][0];
    assert_eq!(ran.err, "");
    assert_eq!(report["proof"]["conditions"].as_array().unwrap().len(), 4);
    assert!((1..100_000).contains(&report["configurations"].as_u64().unwrap()));
}

#[test]
fn mutate_counts_proved_mutants_apart() {
    let report = folder().run(&["mutate", "sound.spec", "--timeout=600", "--format=json"]).json();
    let outcome = |description: &str| {
        let mut mutants = report["mutants"].as_array().unwrap().iter();
        mutants.find(|it| it["description"] == description).unwrap()["outcome"].clone()
    };
    assert_eq!(outcome("drop the rule t-boom"), "proved");
    assert_eq!(outcome("drop the rule fizzle"), "caught");
}
