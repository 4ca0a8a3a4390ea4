//! What the prover proves, and above all what it must not: anything with a counterexample.

use std::sync::atomic::AtomicBool;
use std::time::Duration;

use bscheck::mutate::mutants;
use bscheck::outcome::{Counterexample, Options, Status, Verdict};
use bscheck::prove::{Attempt, Obligation, Standing, Target, attempt};
use bscheck::spec::{Condition, Spec};
use bscheck::{engine, syntax};

use crate::corpus::{load, read, specs_under};
use crate::generated::generate;
use crate::harness::check;

fn prove(spec: &Spec) -> Attempt {
    attempt(spec, &Options::default(), &AtomicBool::new(false))
}

fn is_proved(obligation: &Obligation) -> bool {
    obligation.standing == Standing::Proved
}

fn rule_of<'s>(spec: &'s Spec, target: &Target) -> Option<&'s str> {
    match target {
        Target::Premise { rule, .. } | Target::Result { rule } | Target::Accepts { rule, .. } => {
            Some(&spec[*rule].name)
        }
        Target::Lemma(at) => Some(&spec.lemmas[*at].name),
        Target::Applies { .. } | Target::MayProgress => None,
    }
}

/// Whether all that the counterexample speaks against is proved.
fn contradicts(spec: &Spec, attempt: &Attempt, found: &Counterexample) -> bool {
    let is_about_rule = found.condition == Condition::Lemma
        || found.condition == Condition::LocalPreservation && found.certain;
    let own: Vec<_> = (attempt.obligations.iter())
        .filter(|it| it.target.condition() == found.condition)
        .filter(|it| !is_about_rule || rule_of(spec, &it.target) == found.rule.as_deref())
        .collect();
    !own.is_empty() && own.into_iter().all(is_proved)
}

#[derive(Debug, Default)]
struct Tally {
    /// Specs of which every obligation is proved.
    proved: usize,
    failing: usize,
    wrong: Vec<String>,
}

impl Tally {
    /// Compares the proofs with an enumeration, which a size keeps from using them.
    fn compare(&mut self, name: &str, spec: &Spec, size: u32) {
        let attempt = prove(spec);
        let mut options = Options::default();
        (options.size, options.fuel, options.jobs) = (Some(size), Some(100), Some(1));
        options.timeout = Some(Duration::from_millis(400));
        let report = check(spec, &options);
        self.proved += usize::from(attempt.obligations.iter().all(is_proved));
        self.failing += usize::from(!report.counterexamples.is_empty());
        for found in report.counterexamples.iter().filter(|it| contradicts(spec, &attempt, it)) {
            self.wrong.push(format!(
                "{name}: {:?} {:?} fails at {}",
                found.condition, found.rule, found.configuration
            ));
        }
    }

    fn of_generated(seeds: impl Iterator<Item = u64>) -> Tally {
        let mut tally = Tally::default();
        for seed in seeds {
            if let Ok(spec) = syntax::load_text("generated.spec".as_ref(), &generate(seed)) {
                tally.compare(&format!("seed {seed}"), &spec, spec.bounds.size.unwrap_or(4));
            }
        }
        tally
    }

    fn of_mutants(files: &[&str], every: usize, size: u32) -> Tally {
        let mut tally = Tally::default();
        for file in files {
            for mutant in mutants(&load(file)).iter().step_by(every) {
                tally.compare(&format!("{file}: {}", mutant.description), &mutant.spec, size);
            }
        }
        tally
    }
}

const SOUND: [&str; 22] = [
    "specs/lambda.spec",
    "specs/while.spec",
    "specs/exceptions.spec",
    "specs/references.spec",
    "specs/small-step.spec",
    "specs/app-late.spec",
    "tests/cases/pure-simple.spec",
    "tests/cases/numbers-covered.spec",
    "tests/calculi/functions.spec",
    "tests/calculi/registers.spec",
    "tests/calculi/subtyping.spec",
    "tests/field/listed-environments.spec",
    "tests/field/tuples-and-records.spec",
    "tests/field/joined-lists.spec",
    "tests/field/threaded-heaps.spec",
    "tests/field/propagated-errors.spec",
    "tests/field/ml.spec",
    "tests/field/closures.spec",
    "tests/field/nary.spec",
    "tests/field/system-f.spec",
    "tests/field/isorec.spec",
    "tests/field/subtyped-references.spec",
];

#[test]
fn sound_specs_are_proved_with_no_lemma_added() {
    for file in SOUND {
        let report = engine::prove(&load(file), &Options::default());
        assert_eq!(report.verdict, Verdict::Pass, "{file}: {:#?}", report.proof);
    }
}

#[test]
fn the_usual_lemmas_are_found_and_can_be_pasted() {
    let found = prove(&load("tests/field/system-f.spec")).found_lemmas;
    let spec =
        read(&format!("import \"../tests/field/system-f.spec\"\n\n{}\n", found.join("\n\n")));
    let names: Vec<_> = spec.lemmas.iter().map(|it| &it.name[..]).collect();
    assert_eq!(names, ["weakening", "substitution", "type-substitution"]);
    assert!(prove(&spec).obligations.iter().all(is_proved));
}

#[test]
fn a_one_line_bug_leaves_its_own_rule_open() {
    for (file, rule) in [
        ("ml-case-stale-store", "case-right"),
        ("ml-dynamic-scope", "app-fun"),
        ("ml-fun-backwards", "fun"),
        ("ml-match-no-cons", "match-nil"),
        ("ml-match-swapped", "match-cons"),
        ("ml-while-result", "while-true"),
        ("ml-write-stale-store", "write"),
    ] {
        let spec = load(&format!("tests/field/{file}.spec"));
        let open = prove(&spec)
            .obligations
            .into_iter()
            .filter(|it| matches!(it.standing, Standing::Open(_)));
        let mut rules: Vec<_> = open.filter_map(|it| rule_of(&spec, &it.target)).collect();
        rules.dedup();
        assert_eq!(rules, [rule], "{file}");
    }
}

#[test]
fn no_unsound_spec_is_proved() {
    let mut specs = specs_under("specs/unsound");
    specs.extend(
        specs_under("tests/verdicts").into_iter().filter(|it| !it.1.expectations.is_empty()),
    );
    for name in ["isorec-unfold", "gen-context", "security-branch", "security-sequence"] {
        specs.push((name.into(), load(&format!("tests/field/{name}.spec"))));
    }
    for (name, spec) in specs {
        let is_unit_test = |it: &Obligation| matches!(it.target, Target::Lemma(at) if spec.lemmas[at].premises.is_empty());
        assert!(
            !prove(&spec).obligations.iter().all(|it| is_proved(it) || is_unit_test(it)),
            "{name}"
        );
    }
}

#[test]
fn what_rests_on_an_unproved_lemma_is_not_proved() {
    let spec = read(
        "import \"lambda.spec\"\ndrop lemmas\ndrop t-succ\n\n\
         G |- e : T\n--- t-succ\nG |- succ e : Nat\n\n\
         lemma\n{} |- v : T\n--- all-are-numerals\nv = n\n",
    );
    let obligations = prove(&spec).obligations;
    let standing = |condition, name| {
        let mut own = obligations.iter().filter(|it| it.target.condition() == condition);
        own.find(|it| rule_of(&spec, &it.target) == Some(name)).unwrap().standing.clone()
    };
    assert!(matches!(standing(Condition::Lemma, "all-are-numerals"), Standing::Open(_)));
    assert_eq!(
        standing(Condition::ForallProgress, "succ"),
        Standing::RestsOn(vec!["all-are-numerals".into()])
    );
}

#[test]
fn the_papers_calculi_are_proved_from_their_stated_lemmas() {
    for (name, needed) in [
        ("union", "canonical-function"),
        ("fj-lambda", "functional-method"),
        ("fj-union", "key"),
        ("fj-imperative", "method-body"),
    ] {
        let (spec, mut rests_on) = (load(&format!("specs/{name}.spec")), Vec::new());
        for obligation in prove(&spec).obligations {
            match obligation.standing {
                _ if obligation.target.condition() == Condition::Lemma => {}
                Standing::Proved => {}
                Standing::RestsOn(lemmas) => rests_on.extend(lemmas),
                Standing::Open(goal) => panic!("{name}: {goal:#?}"),
            }
        }
        assert!(rests_on.iter().any(|it| it == needed), "{name}: {rests_on:?}");
        assert!(rests_on.iter().all(|it| spec.lemmas.iter().any(|own| own.name == *it)), "{name}");
    }
}

#[test]
fn a_fault_in_featherweight_java_stays_open_whatever_its_lemmas() {
    let table = "dom(S) = dom(M)\nfor o in dom(M): {}; S |- M(o) : S(o)\n{}; S |- e : C";
    for (file, rule, changed, blamed) in [
        ("fj-imperative", "t-conf", format!("{table}\n--- t-conf\nS |- <M, e> : C"), "invk"),
        ("fj-lambda", "t-upcast", "G |- e : T'\n--- t-upcast\nG |- (T) e : T".into(), "upcast"),
    ] {
        let spec = read(&format!("import \"{file}.spec\"\ndrop {rule}\n\n{changed}\n"));
        let is_open = |it: &Obligation| matches!(it.standing, Standing::Open(_));
        let mut open = prove(&spec).obligations.into_iter().filter(is_open);
        assert!(open.any(|it| rule_of(&spec, &it.target) == Some(blamed)), "{file}");
    }
}

#[test]
fn no_false_lemma_about_joined_lists_is_proved() {
    let joined = "[v_1, ..., v_k, v'_1, ..., v'_p]";
    for (premises, conclusion, holds) in [
        (format!("|- {joined} : T"), "|- [v'_1, ..., v'_p] : T", true),
        (format!("v = {joined}"), "v = [v'_1, ..., v'_p, v_1, ..., v_k]", false),
        (format!("{joined} = [v''_1, ..., v''_q]"), "where q = k", false),
        (format!("{joined} = [v''_1, ..., v''_q, v]"), "[v'_1, ..., v'_p] = [v]", false),
        ("|- [v_1, ..., v_k] : T".into(), "|- [v_1, ..., v_k, true] : T", false),
        ("[v, v_1, ..., v_k] = [v_1, ..., v_k, v']".into(), "v = true", false),
        (
            "|- [v_1, ..., v_k] : T\ni in 1..k".into(),
            "|- [v_1, ..., v_{i-1}, true, v_{i+1}, ..., v_k] : T",
            false,
        ),
    ] {
        let spec = read(&format!(
            "import \"../tests/field/joined-lists.spec\"\n\nlemma\n{premises}\n--- claim\n{conclusion}\n"
        ));
        let own = prove(&spec).obligations.into_iter().find(|it| it.target == Target::Lemma(0));
        assert_eq!(is_proved(&own.unwrap()), holds, "{premises}\n{conclusion}");
    }
}

#[test]
fn no_false_lemma_is_proved() {
    let lemmas = [
        ("e => v1\ne => v2", "v1 = v2"),
        ("G |- e : T1\nG |- e : T2", "T1 = T2"),
        ("G |- e : T", "{} |- e : T"),
        ("G |- e : T", "G[x := T'] |- e : T"),
        ("G[x := T'] |- e : T", "G |- e : T"),
        ("G[x := T'] |- e : T\nG |- e' : T", "G |- e[e'/x] : T"),
        ("G[x := T1][y := T2] |- e : T", "G[y := T2][x := T1] |- e : T"),
        ("G |- e[v/x] : T", "G |- v : T'"),
        ("G |- e : T\nG' subset G", "G' |- e : T"),
        ("G |- e : T\ndom(G) = dom(G')", "G' |- e : T"),
        ("e = \\x. e1\ne = \\y. e2", "e1 = e2"),
        ("e = e1[e2/x][e3/y]", "e = e1[e3/y][e2/x]"),
        ("e => v\n{} |- v : T", "{} |- e : T"),
        ("succ e => n", "e => n"),
        ("G |- e : T", "T = Nat or e is v"),
        ("e => v or G |- e : Nat", "G |- e : Nat"),
        ("G |- e : T", "e is v implies T = Nat"),
        ("e => n", "where n < 1000"),
    ];
    for (premises, conclusion) in lemmas {
        let spec = read(&format!(
            "import \"lambda.spec\"\ndrop lemmas\n\nlemma\n{premises}\n--- false\n{conclusion}\n"
        ));
        let own =
            prove(&spec).obligations.into_iter().find(|it| it.target == Target::Lemma(0)).unwrap();
        assert!(!is_proved(&own), "{premises}\n{conclusion}");
    }
}

#[test]
fn nothing_is_proved_under_literal_names() {
    let mut options = Options::default();
    options.literal_names = true;
    let report = engine::prove(&load("tests/field/ml-match-shadow-order.spec"), &options);
    assert_ne!(report.conditions[&Condition::LocalPreservation], Status::Holds);
}

#[test]
fn no_mutant_with_a_counterexample_is_proved() {
    let tally = Tally::of_mutants(
        &[
            "specs/lambda.spec",
            "specs/references.spec",
            "tests/field/nary.spec",
            "tests/field/joined-lists.spec",
            "tests/field/threaded-heaps.spec",
        ],
        2,
        5,
    );
    assert!(tally.wrong.is_empty() && tally.failing >= 10, "{tally:#?}");
}

#[test]
fn no_generated_spec_with_a_counterexample_is_proved() {
    let tally = Tally::of_generated((0..100).chain(1_000_000_000..1_000_000_040));
    assert!(tally.wrong.is_empty() && tally.failing >= 20 && tally.proved >= 5, "{tally:#?}");
}

#[test]
#[ignore = "takes minutes; see docs/prove.md"]
fn long_run_on_generated_specs() {
    let number = |name, default| std::env::var(name).map_or(default, |it| it.parse().expect(name));
    let first = number("GENERATED_FIRST", 0);
    let tally = Tally::of_generated(first..first + number("GENERATED_COUNT", 3000));
    println!("{tally:#?}");
    assert!(tally.wrong.is_empty());
}

#[test]
#[ignore = "takes minutes; see docs/prove.md"]
fn long_run_on_mutants() {
    let every = std::env::var("MUTANTS_EVERY").map_or(1, |it| it.parse().unwrap());
    let tally = Tally::of_mutants(&SOUND, every, 6);
    println!("{tally:#?}");
    assert!(tally.wrong.is_empty());
}
