//! Passes that would say less than they seem to.

use serde_json::Value;

use crate::cli_support::Folder;

/// Unsound: `succ 0` evaluates to `true`.
const RULES: &str = "\
nat n
name x
syntax e ::= n | true | x | succ e @right 8
syntax v ::= n | true
syntax T ::= Nat | Bool
syntax U ::= Pure
judgment e => v @result v
judgment |- e : T
judgment T1 <: T2

--- val
v => v

e => v
--- succ
succ e => true

--- t-num
|- n : Nat

--- t-true
|- true : Bool

|- e : Nat
--- t-succ
|- succ e : Nat

--- refl
T <: T

";

const SOUNDNESS: &str = "soundness\n  index T\n  configuration |- e : T\n  result |- v : T\n";

/// Each warning as `LINE: MESSAGE; HINT`, with the lines counted from the start of `claim`.
fn warnings(claim: &str) -> Vec<String> {
    let spec = bscheck::syntax::load_text("claim.spec".as_ref(), &format!("{RULES}{claim}\n"));
    let shown = spec.unwrap().warnings.into_iter().map(|warning| {
        let line = warning.location.unwrap().line as usize - RULES.lines().count();
        format!("{line}: {}; {}", warning.message, warning.hint.unwrap())
    });
    shown.collect()
}

#[track_caller]
fn warns(claim: &str, start: &str, hint: &str) {
    let found = warnings(claim);
    assert!(
        found.len() == 1 && found[0].starts_with(start) && found[0].contains(hint),
        "{found:?}"
    );
}

#[test]
fn a_forgotten_index_gets_a_warning() {
    let block = |lines: &[&str]| format!("soundness\n  {}", lines.join("\n  "));
    let typed = ["configuration |- e : T", "result |- v : T"];
    warns(&block(&typed), "3: `T` is no index", "write `index T`");
    let other = ["index U", "configuration U = Pure", typed[0], typed[1]];
    warns(&block(&other), "5: `T` is no index", "add it to the `index` line");
    let early = ["index T", typed[0], "configuration |- v : T", typed[1]];
    warns(&block(&early), "4: `v` is a slot of the result", "existential");

    let below = ["configuration |- e : T'", "configuration T' <: T", "result |- v : T'"];
    let intended: [&[&str]; 4] = [
        &["index T", typed[0], typed[1]],
        &[typed[0], "result |- v : T'"],
        &["index T", below[0], below[1], below[2], "result T' <: T"],
        &["configuration not |- e : T", "result not |- v : T"],
    ];
    for lines in intended {
        assert_eq!(warnings(&block(lines)), [""; 0], "{lines:?}");
    }
}

#[test]
fn a_lemma_about_nothing_in_particular_gets_a_warning() {
    let only_some = "lemma `l` claims its conclusion only for some `T`";
    warns("lemma\n--- l\nT <: T", &format!("3: {only_some}"), "`T is T`");
    warns("lemma\n|- e : Nat\n--- l\nT <: T", &format!("4: {only_some}"), "`T is T`");
    for intended in [
        "--- l\nNat <: Nat",
        "--- l\nsucc 0 => _",
        "--- l\nx = x",
        "--- l\nnot |- succ true : T",
        "T is T\n--- l\nT <: T",
        "|- e : T\n--- l\ne => v",
    ] {
        assert_eq!(warnings(&format!("lemma\n{intended}")), [""; 0], "{intended}");
    }
}

#[test]
fn a_check_that_only_ran_out_of_fuel_is_undecided() {
    let folder = Folder::empty();
    folder.write("succ.spec", &format!("{RULES}{SOUNDNESS}bound size 3\n"));
    folder.run(&["succ.spec", "--fuel", "2"]).exits(1);
    for fuel in ["0", "1"] {
        folder.run(&["succ.spec", "--fuel", fuel]).exits(3).prints("raise `--fuel`");
        for is_old in [false, true] {
            for part in 1..=2 {
                let shard = format!("{part}/2");
                let args = ["succ.spec", "--fuel", fuel, "--shard", &shard, "--format", "json"];
                let mut report = folder.run(&args).json();
                let Value::Object(fields) = &mut report["specs"][0] else { panic!("{report}") };
                fields.retain(|name, _| {
                    !(is_old && (name.ends_with("settled") || name == "followed"))
                });
                folder.write(&format!("{part}.json"), &report.to_string());
            }
            folder.run(&["merge", "1.json", "2.json"]).exits(3).prints("raise `--fuel`");
        }
    }
}

#[test]
fn values_alone_do_not_make_a_pass() {
    let folder = Folder::empty();
    let endless = RULES.replace("e => v\n--- succ", "succ succ e => v\n--- succ");
    folder.write("endless.spec", &format!("{endless}{SOUNDNESS}bound size 2 fuel 9\n"));
    folder.run(&["endless.spec"]).exits(3).prints("none got through a rule");
}

#[test]
fn a_lemma_whose_instances_all_ran_out_of_fuel_is_undecided() {
    let folder = Folder::empty();
    let rules = "where n < 5\n--- small\nn ok\n\nwhere n = 5\n--- five\nn ok\n";
    let lemma = "lemma\nn is n\n--- all\nn ok\n";
    folder.write("lemma.spec", &format!("nat n\njudgment n ok\n\n{rules}\n{lemma}"));
    folder.run(&["lemma.spec"]).exits(1);
    let ran = folder.run(&["lemma.spec", "--size", "6", "--fuel", "0"]).exits(3);
    ran.prints("every instance of lemma `all` ran out of fuel");
}
