//! What `coqc` says of the files that bscheck writes. scripts/test.sh installs it.

use std::sync::atomic::AtomicBool;

use bscheck::outcome::Options;
use bscheck::prove::{Attempt, Established, Obligation, Standing, Support, Target, attempt};
use bscheck::rocq::coqc::{self, Answer};
use bscheck::rocq::{self, Evidence};
use bscheck::spec::Spec;

use crate::cli_support::{BINARY, Folder, Ran, project};
use crate::corpus::{load, read, specs_under};

const CLOSED: &str = "Closed under the global context";

fn compiled(folder: &Folder, file: &str) -> Ran {
    Ran::of(folder.command("coqc").args(["-q", "-noglob", file]))
}

/// The certificate of a spec, which `coqc` has accepted.
#[track_caller]
fn certified(spec: &str, status: i32) -> String {
    let folder = Folder::empty();
    folder.run(&["prove", &project(spec), "--certificate", "Proof.v"]).exits(status);
    compiled(&folder, "Proof.v").exits(0).prints(CLOSED);
    let text = folder.read("Proof.v");
    for word in ["Admitted", "admit", "Axiom", "Parameter"] {
        assert!(!text.contains(word), "`{word}` in the certificate of {spec}");
    }
    text
}

#[track_caller]
fn is_sound(spec: &str) {
    let statement = "Theorem soundness :\n  local_preservation language /\\ exists_progress language /\\ forall_progress language.";
    assert!(certified(spec, 0).contains(statement), "{spec} has hypotheses");
}

#[track_caller]
fn is_unsound(spec: &str) {
    assert!(certified(spec, 1).contains("Theorem unsoundness : ~ ("), "{spec} has hypotheses");
}

#[test]
fn substitution_of_terms_and_of_types_is_certified() {
    is_sound("tests/field/system-f.spec");
}

#[test]
fn environments_are_certified() {
    is_sound("tests/field/closures.spec");
}

#[test]
fn ranges_are_certified() {
    is_sound("tests/field/nary.spec");
}

#[test]
fn subsumption_is_certified() {
    is_sound("tests/calculi/subtyping.spec");
}

#[test]
fn requirements_are_assumed() {
    is_sound("tests/calculi/functions.spec");
}

#[test]
fn stores_are_certified() {
    is_sound("specs/references.spec");
}

#[test]
fn the_lemmas_of_a_spec_are_proved_too() {
    let text = certified("specs/small-step.spec", 0);
    assert!(text.contains("Lemma lemma_progress_holds : lemma_progress."));
    assert!(text.contains("Lemma lemma_preservation_holds : lemma_preservation."));
}

#[test]
fn a_false_lemma_is_refuted() {
    let folder = Folder::empty();
    let (rules, _) = SUCCESSOR.split_once("soundness").unwrap();
    let lemmas = ["e => v\n--- unchanged\ne = v", "|- e : T\n--- stays\nnext e => 1"];
    for lemma in lemmas {
        folder.write("false.spec", &format!("{rules}lemma\n{lemma}\n"));
        let ran = folder.run(&["prove", "false.spec", "--verify"]).exits(1);
        ran.warns("coqc accepts the theorem `unsoundness`, with no hypotheses");
    }
}

#[test]
fn examples_with_corules_are_certified() {
    let text = certified("specs/max-elem.spec", 0);
    assert!(
        text.contains("Theorem soundness :\n  (lemma_finite_list /\\ lemma_two_is_the_maximum")
    );
}

#[test]
fn each_way_to_fail_is_refuted() {
    is_unsound("tests/cases/swap.spec");
    is_unsound("tests/cases/lambda-no-succ.spec");
    is_unsound("tests/cases/lambda-fool.spec");
    is_unsound("specs/unsound/references-stale-store.spec");
}

#[test]
#[ignore = "takes minutes; see docs/rocq.md"]
fn long_run() {
    let shipped = ["app-late", "app-right", "exceptions", "fsub", "lambda", "records", "while"];
    shipped.iter().for_each(|it| is_sound(&format!("specs/{it}.spec")));
    ["ml", "isorec", "joined-lists", "subtyped-references", "sums-and-lists", "tuples-and-records"]
        .iter()
        .for_each(|it| is_sound(&format!("tests/field/{it}.spec")));
    is_sound("tests/field/ordered-contexts.spec");
    is_sound("tests/calculi/operations.spec");
    assert!(certified("tests/field/threaded-heaps.spec", 0).contains("(vec_result_assumed :"));
    assert!(certified("tests/field/bottom-type.spec", 3).contains("Lemma app_result_holds"));
    let bugs = specs_under("tests/field").into_iter().filter(|it| it.0.contains("/ml-"));
    // This one needs two binders of one name.
    let (literal, others): (Vec<_>, Vec<_>) = bugs.partition(|it| it.0.contains("shadow"));
    others.iter().for_each(|it| is_unsound(&it.0));
    let ran =
        Folder::empty().run(&["prove", &project(&literal[0].0), "--literal-names", "--verify"]);
    ran.exits(1).warns("coqc accepts the theorem `unsoundness`, with no hypotheses");
}

const SUCCESSOR: &str = "\
nat n
syntax v ::= n
syntax e ::= v | next e
syntax T ::= Nat
judgment e => v  @result v
judgment |- e : T

------ val
v => v

e => n
where n' = n + 1
-------------- next
next e => n'

---------- t-nat
|- n : Nat

|- e : Nat
----------------- t-next
|- next e : Nat

soundness
  index T
  configuration |- e : T
  result |- v : T
";

fn attempted(spec: &Spec) -> Attempt {
    attempt(spec, &Options::default(), &AtomicBool::new(false))
}

fn written(spec: &Spec, attempt: Attempt) -> rocq::Certificate {
    let evidence = Evidence { attempt, counterexamples: Vec::new() };
    rocq::certificate(spec, &evidence, &Options::default(), &[]).unwrap()
}

#[test]
fn a_person_proves_only_the_open_goals() {
    let (spec, folder) = (read(SUCCESSOR), Folder::empty());
    let mut attempt = attempted(&spec);
    let is_progress = |it: &&mut Obligation| matches!(it.target, Target::Accepts { .. });
    attempt.obligations.iter_mut().find(is_progress).unwrap().standing =
        Standing::Open(Default::default());
    let certificate = written(&spec, attempt);
    assert_eq!(certificate.hypotheses, ["next_accepts_1"]);
    let own = "
        Lemma by_hand : next_accepts_1.
        Proof.
          hnf. intros. destruct r' as [m]. exists [], (v_n (m + 1)). now apply next_instance.
        Qed.
        Definition whole : forall_progress language := proj2 (proj2 (soundness by_hand)).";
    folder.write("Proof.v", &(certificate.text + own));
    compiled(&folder, "Proof.v").exits(0).prints(CLOSED);
}

/// The lemma at which Rocq stops, if the prover calls everything proved.
fn rejection(spec: &Spec, mut attempt: Attempt) -> String {
    assert!(attempt.obligations.iter().any(|it| it.standing != Standing::Proved));
    attempt.obligations.iter_mut().for_each(|it| it.standing = Standing::Proved);
    let certificate = written(spec, attempt);
    assert!(certificate.hypotheses.is_empty());
    match coqc::check(&certificate.text, &AtomicBool::new(false)).unwrap() {
        Answer::Rejected { lemma, said } => lemma.expect(&said),
        _ => panic!("Rocq accepts a proof of what is false"),
    }
}

#[test]
fn a_prover_that_misses_a_lost_type_is_caught() {
    let spec = load("tests/cases/swap.spec");
    assert_eq!(rejection(&spec, attempted(&spec)), "swap_result_holds");
}

#[test]
fn a_prover_that_misses_a_side_condition_is_caught() {
    let spec = read(&SUCCESSOR.replace("n' = n + 1", "n' + 1 = n"));
    assert_eq!(rejection(&spec, attempted(&spec)), "next_accepts_1_holds");
}

#[test]
fn a_prover_that_believes_a_false_lemma_is_caught() {
    let spec = read(&format!("{SUCCESSOR}\nlemma\ne => v\n----- unchanged\ne = v\n"));
    let mut attempt = attempted(&spec);
    let believed = Established { lemma: Support::Stated(0), uses: Vec::new(), induction: Some(0) };
    attempt.outline.lemmas.push(believed);
    assert_eq!(rejection(&spec, attempt), "lemma_unchanged_holds");
}

#[test]
fn verify_reports_what_rocq_says() {
    let folder = Folder::new();
    folder.run(&["prove", "language.spec", "--verify"]).exits(0).warns(CLOSED);
    let refuted = folder.run(&["prove", "minus.spec", "--verify"]).exits(1);
    refuted.warns("coqc accepts the theorem `unsoundness`, with no hypotheses");
}

#[test]
fn a_certificate_is_written_without_rocq() {
    let folder = Folder::new();
    let script = format!("PATH= '{BINARY}' prove language.spec --certificate Proof.v --verify");
    folder.shell(&script).exits(0).warns("`coqc` is not on the PATH");
    assert!(folder.read("Proof.v").contains("Theorem soundness :"));
}

#[cfg(unix)]
#[test]
fn a_rejected_proof_becomes_a_hypothesis() {
    let folder = Folder::new();
    let fussy = "#!/bin/sh\n\
        sed -i '/^Lemma add_result_holds/{n;s/prove/fail/}' Certificate.v\n\
        PATH=${PATH#*:} exec coqc \"$@\"\n";
    folder.write("fussy/coqc", fussy);
    let script = "chmod +x fussy/coqc; \
        PATH=$PWD/fussy:$PATH bscheck prove language.spec --certificate Proof.v --verify";
    (folder.shell(script).exits(3).warns("coqc rejects the certificate at `add_result_holds`"))
        .warns("coqc accepts the theorem `soundness`, if you prove 1 goal: `add_result`");
    assert!(folder.read("Proof.v").contains("(add_result_assumed : add_result)"));
}

#[test]
fn derivations_of_the_engine_go_through() {
    let samples = [
        ["run", "specs/lambda.spec", r"(\x. \y. succ x) 1 (0 <+> 2)"],
        ["query", "specs/lambda.spec", r"{} |- \x. \y. x (succ y) : ?"],
        ["run", "specs/while.spec", "({x: 0}, while x < 2 do x := x + 1)"],
        ["run", "tests/field/ml.spec", r"{} / {} / let x = ref 1 in (\y. !x + y) 2"],
    ];
    for [command, spec, text] in samples {
        let folder = Folder::empty();
        let ran = folder.run(&[command, &project(spec), text, "--format", "rocq"]).exits(0);
        folder.write("Sample.v", &ran.prints("Example example_1").out);
        compiled(&folder, "Sample.v").exits(0);
    }
}

#[test]
fn a_wrong_derivation_does_not_go_through() {
    let folder = Folder::new();
    let ran = folder.run(&["run", "language.spec", "20 + 21", "--format", "rocq"]).exits(0);
    folder.write("Sample.v", &ran.prints("(v_n 41)").out.replace("(v_n 41)", "(v_n 42)"));
    compiled(&folder, "Sample.v").exits(1);
}

#[test]
fn definitions_compile_or_are_refused_by_name() {
    let (folder, mut modules, mut library) = (Folder::empty(), String::new(), String::new());
    let folders = ["specs", "tests/calculi", "tests/notation", "tests/papers"];
    let specs = folders.into_iter().flat_map(specs_under).filter(|it| !it.0.contains("unsound/"));
    for (at, (name, spec)) in specs.enumerate() {
        match rocq::definitions(&spec) {
            Ok(text) => {
                let (shared, own) = text.split_once("(** * The grammar *)").unwrap();
                library = shared.to_owned();
                modules += &format!("(* {name} *)\nModule Spec{at}.\n{own}End Spec{at}.\n");
            }
            Err(errors) => {
                assert!(errors[0].message.starts_with("there is no translation to Rocq of "));
            }
        }
    }
    assert!(modules.matches("\nModule Spec").count() >= 40);
    folder.write("All.v", &(library + &modules));
    compiled(&folder, "All.v").exits(0);
}
