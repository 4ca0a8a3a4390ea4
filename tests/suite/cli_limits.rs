//! `--timeout` and `--memory`, and inputs that are huge in one way or another.

use std::fmt::Write;

use crate::cli_support::Folder;

/// `f e` has no rule yet.
const NUMBERS: &str = "\
nat n
syntax e ::= n | f e @right 8
syntax v ::= n
syntax T ::= Nat
judgment e => v @result v
judgment |- e : T

--- val
v => v

--- t-any
|- e : Nat

soundness
  index T
  configuration |- e : T
  result |- v : T
bound size 2
";

/// `full 40` gives a tree of 2^40 leaves, which `big` does not accept.
const SHARED: &str = "\
nat n
syntax e ::= leaf | <e, e> | full n | big
syntax v ::= leaf | <e, e>
judgment e => v @result v

--- val
v => v

--- zero
full 0 => leaf

where n > 0 and n' = n - 1
full n' => v
--- more
full n => <v, v>

full 40 => leaf
--- big
big => leaf

soundness
  configuration e = big
";

#[test]
fn a_shared_term_is_reported_in_outline() {
    let folder = Folder::empty();
    folder.write("shared.spec", SHARED);
    let checked = folder.run(&["shared.spec", "--size", "1"]).exits(1);
    assert!(checked.out.len() < 20_000, "{}", checked.out.len());
    folder.run(&["run", "shared.spec", "big"]).exits(1).prints("`full 40 => <<<«…omitted…», ");
    folder.run(&["query", "shared.spec", "«…omitted…» => ?"]).exits(2);
    assert!(!folder.run(&["run", "shared.spec", "full 8"]).exits(0).out.contains("omitted"));
}

#[test]
fn a_counterexample_may_need_the_longest_numeral() {
    let (folder, large) = (Folder::empty(), "9".repeat(10_000));
    let third = "3".repeat(10_000);
    let beyond = format!("1{}", "0".repeat(10_000));
    // The last is not the least: Z3 cannot be asked about it.
    let guards = [("n <", &large), ("n !=", &large), ("3 * n <", &third), ("n * n <", &beyond)];
    for (guard, value) in guards {
        let rule = format!("e => n\nwhere {guard} {large}\n--- f\nf e => n\n");
        folder.write("large.spec", &format!("{NUMBERS}\n{rule}"));
        let report = folder.run(&["large.spec", "--format", "json"]).exits(1).json();
        assert_eq!(report["specs"][0]["counterexamples"][0]["program"], format!("f {value} => ?"));
    }
}

#[test]
fn only_the_first_unused_rules_are_named() {
    let mut text = format!("{NUMBERS}\n--- f\nf e => 0\n\njudgment n1 ~ n2\n");
    (0..2000).for_each(|at| write!(text, "\n--- a{at}\n{at} ~ 0\n").unwrap());
    let folder = Folder::empty();
    folder.write("many.spec", &text);
    let ran = folder
        .run(&["many.spec", "--size=6", "-v"])
        .exits(0)
        .warns("unused rules from here on: 1950 more");
    assert_eq!(ran.err.matches("was never used").count(), 50);
}

#[test]
fn a_failure_found_before_the_limit_is_explained() {
    let folder = Folder::new();
    let args = ["minus.spec", "--size", "40", "--timeout", "3", "--format", "json"];
    let stopped = folder.run(&args).exits(1).json();
    let whole = folder.run(&["minus.spec", "--size", "3", "--format", "json"]).json();
    assert_eq!(stopped["specs"][0]["stopped"], "timeout");
    assert_eq!(stopped["specs"][0]["counterexamples"][0], whole["specs"][0]["counterexamples"][0]);
}

/// Nobody writes to the pipe, so reading it never ends.
#[cfg(unix)]
#[test]
fn a_step_that_cannot_be_stopped_is_abandoned() {
    let folder = Folder::new();
    folder.shell("mkfifo endless.spec").exits(0);
    let run = |args: &[&str], status| {
        folder.run(&[args, &["--timeout", "0.5"]].concat()).exits(status).warns("abandoned")
    };
    let cases: [&(dyn Fn() + Sync); 7] = [
        &|| {
            let ran = run(&["endless.spec", "language.spec"], 3).prints("2 inconclusive");
            ran.prints("stopped by the time limit before the search began");
        },
        &|| {
            let args =
                ["test", "endless.spec", "--shard", "1/1", "--format", "json", "-o", "1.json"];
            run(&args, 3);
            assert!(folder.read("1.json").contains(r#""stopped": "timeout""#));
            folder.run(&["merge", "1.json"]).exits(2).warns("before its search");
        },
        &|| _ = run(&["endless.spec", "--format", "junit"], 3).prints("<error"),
        &|| {
            _ = run(&["run", "endless.spec", "0", "--format", "latex"], 3).prints("\\end{document}")
        },
        &|| {
            let answer = run(&["query", "endless.spec", "0 => ?", "--format", "json"], 3).json();
            assert_eq!(answer["verdict"], "cut-off");
        },
        &|| _ = run(&["enumerate", "endless.spec", "--size", "1"], 3),
        &|| _ = folder.run(&["endless.spec", "--memory", "1"]).exits(3).prints("the memory limit"),
    ];
    std::thread::scope(|scope| cases.into_iter().for_each(|case| _ = scope.spawn(case)));
}
