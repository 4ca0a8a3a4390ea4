//! The commands, their flags and their exit statuses.

use serde_json::json;

use crate::cli_support::{Folder, MINUS, Ran, project};

const LIBRARY: &str = "nat n\nsyntax e ::= n\n";
/// Sound only if the parameter holds a number.
const LIMIT: &str = "import \"language.spec\"\nsyntax e += limit\nsyntax L ::= [v]\n\
                     given L\nexample L = [1]\n\n\
                     L = [v]\n--- limit\nlimit => v\n\n--- t-limit\n|- limit : Nat\n";

#[test]
fn a_pass_states_its_bounds_and_if_verbose_its_coverage() {
    let folder = Folder::new();
    let ran = folder.run(&["language.spec", "--size", "5"]).exits(0);
    assert_eq!((ran.err.as_str(), ran.out.lines().count()), ("", 3));
    ran.prints("may-progress hold up to size 5\n").prints("bounds: size 5");
    let ran = folder.run(&["language.spec", "--size", "5", "--verbose"]).exits(0);
    ran.prints(" configurations, ").prints("evaluation rules used (4 of 4)");
}

#[test]
fn the_first_thing_that_a_newcomer_sees_is_short() {
    let ran = Folder::empty().run(&[&project("specs/fj-lambda.spec")]).exits(0);
    let shown = ran.out.replace(&project("specs"), "specs");
    assert_eq!(ran.err, "");
    assert!(shown.lines().count() <= 8 && shown.chars().count() <= 700, "{shown}");
    ran.prints("proved for all sizes").prints("up to size 7").prints("obligations are open");
}

#[test]
fn a_long_typing_derivation_is_folded_unless_verbose() {
    let folder = Folder::new();
    let sum = ["0"; 12].join(" + ");
    folder.write(
        "long.spec",
        &format!("import \"language.spec\"\n\nlemma\n|- {sum} : T\n--- long\nT = Bool\n"),
    );
    let steps = |flags: &[&str]| {
        let ran = folder.run(&[&["long.spec", "--size=1"], flags].concat()).exits(1);
        (ran.out.matches(" t-add").count(), ran.out.contains("⋮ stands for"))
    };
    let (folded, whole) = (steps(&[]), steps(&["--verbose"]));
    assert!(folded.1 && !whole.1 && folded.0 + 5 < whole.0, "{folded:?} {whole:?}");
}

#[test]
fn a_counterexample_has_a_place_a_figure_and_a_replay_that_works() {
    let folder = Folder::new();
    let ran = folder.run(&["check", "minus.spec"]).exits(1);
    let ran =
        ran.prints("error[forall-progress]").prints("--> minus.spec:8:19").prints("- subtract");
    assert!(!ran.out.contains('\u{1b}'));
    folder.shell(ran.replay()).exits(1).prints("is stuck at premise 2");
}

#[test]
fn a_false_lemma_replays_as_a_query() {
    let folder = Folder::new();
    let lemma = "import \"language.spec\"\n\nlemma\n|- e : T\n--- all-nat\n|- e : Nat\n";
    folder.write("lemma.spec", lemma);
    let ran = folder.run(&["lemma.spec", "--only", "lemmas", "--fuel", "50"]).exits(1);
    let ran = ran.prints("lemma `all-nat` does not hold");
    assert!(ran.replay().starts_with("bscheck query lemma.spec --fuel 50 '|- "));
    folder.shell(ran.replay()).exits(1).prints("not derivable");
}

#[test]
fn a_lemma_holds_up_to_its_own_bound() {
    let folder = Folder::new();
    folder.write("lemma.spec", "import \"language.spec\"\n\nlemma\n|- e : T\n--- ends\ne => v\n");
    let ran = folder.run(&["lemma.spec", "--size=5", "--lemma-size=3", "-v"]).exits(0);
    ran.prints("may-progress hold up to size 5").prints("instances) holds up to size 3");
}

#[test]
fn the_worst_spec_decides_the_status() {
    let folder = Folder::new();
    folder
        .write("vacuous.spec", "import \"language.spec\"\ndrop t-nat\ndrop t-true\ndrop t-false\n");
    folder.run(&["language.spec", "vacuous.spec"]).exits(3).prints("no configuration has an index");
    folder.run(&["vacuous.spec", "minus.spec"]).exits(1);
    folder
        .run(&["absent.spec", "."])
        .exits(2)
        .prints("4 specs: 1 pass, 1 fail, 1 inconclusive, 1 error");
}

#[test]
fn a_library_is_inconclusive_alone_and_harmless_in_a_folder() {
    let folder = Folder::new();
    folder.write("all/deep/library.spec", LIBRARY);
    folder.run(&["all/deep/library.spec"]).exits(3).prints("a library of definitions");
    folder.run(&["all"]).exits(3);
    folder.write("all/sound.spec", "import \"../language.spec\"\n");
    folder.write("all/.hidden/broken.spec", "broken");
    folder.write("all/notes.txt", "broken");
    folder.run(&["all", "all/sound.spec"]).exits(0).prints("2 specs: 1 pass, 1 library");
}

#[test]
fn a_library_with_a_bad_example_is_an_error() {
    let folder = Folder::empty();
    let given = "syntax L ::= on | off\ngiven L\n  require L = on\nexample L = off\n";
    folder.write("library.spec", given);
    folder.run(&["library.spec"]).exits(2).warns("library.spec:");
}

#[test]
fn unused_rules_are_warnings_on_standard_error() {
    let folder = Folder::new();
    let ran = folder.run(&["language.spec", "--size", "3"]).exits(0);
    assert!(!ran.out.contains("warning") && ran.err.lines().count() == 1, "{}", ran.err);
    ran.warns("language.spec:26:28: warning: rule `if-true` was never used")
        .warns("nor were 2 more");
    let ran = folder.run(&["language.spec", "--size", "3", "-v"]).exits(0).prints("if-true ×0");
    ran.warns("warning: rule `if-false` was never used").warns("help: ");
}

#[test]
fn the_rules_of_a_counterexample_are_used_though_its_size_is_unfinished() {
    let report =
        Folder::new().run(&["minus.spec", "--size=5", "--fail-fast", "--format=json"]).json();
    let coverage = report["specs"][0]["coverage"].as_array().unwrap();
    let uses = |rule: &str| coverage.iter().find(|it| it["rule"] == rule).unwrap()["uses"].as_u64();
    assert_eq!(
        ["subtract", "t-subtract", "t-if"].map(|it| uses(it) > Some(0)),
        [true, true, false]
    );
}

#[test]
fn a_place_in_an_import_has_no_detour_in_its_path() {
    let folder = Folder::new();
    folder.write("all/unsound/importer.spec", "import \"../../minus.spec\"\n");
    folder.run(&["all/unsound/importer.spec"]).exits(1).prints("--> minus.spec:8:19");
}

#[test]
fn a_subscript_past_its_limit_is_called_that() {
    let folder = Folder::new();
    let long = format!("{}i", "1 + ".repeat(60));
    for (subscript, message) in [
        (format!("{{{long}}}"), "longer than the limit of 200"),
        ("{n_{n_{n_{1}}}}".into(), "deeper than the limit of 3"),
        ("{1 + 1".into(), "no closing"),
    ] {
        folder.write(
            "long.spec",
            &format!("import \"language.spec\"\n\n--- r\n|- e_{subscript} : Nat\n"),
        );
        folder.run(&["long.spec"]).exits(2).warns(message);
    }
}

#[test]
fn a_proved_lemma_is_proved_though_nothing_within_the_bounds_meets_it() {
    let folder = Folder::new();
    let lemma =
        "import \"language.spec\"\nbound lemma 0\n\nlemma\n|- e1 + e2 : T\n--- sum\nT = Nat\n";
    folder.write("lemma.spec", lemma);
    folder.run(&["lemma.spec"]).exits(0).prints("lemmas: sum is proved for all sizes");
}

#[test]
fn a_folder_search_passes_over_rpm_files_with_a_note() {
    let folder = Folder::new();
    folder.write("all/sound.spec", "import \"../language.spec\"\n");
    folder
        .write("all/tool.spec", "# A package\nName:  tool\nVersion: 1\n\n%description\nA tool.\n");
    folder.run(&["all"]).exits(0).warns("note: passed over `all/tool.spec`, which is an RPM");
    folder.run(&["all/tool.spec"]).exits(2);
}

#[test]
fn the_unknown_keys_of_a_false_conclusion_have_names_and_its_loops_values() {
    let folder = Folder::empty();
    let maps = "name x, y\nsyntax T ::= A | B\nmap G : x -> T\njudgment G any\n\n--- any\nG any\n\n\
                lemma\nG any\n--- keys\nnot {y1: A, y2: B} = G\n\n\
                lemma\n{x_1: T_1, ..., x_n: T_n} any\n--- loop\nfor i in 1..n: T_i = A\n";
    folder.write("maps.spec", maps);
    let ran = folder.run(&["maps.spec", "--size=2"]).exits(1);
    let ran = ran.prints("but `not {x': A, y': B} = {").prints("but `B = A` does not hold");
    for replay in ran.out.lines().filter_map(|line| line.strip_prefix("  replay: ")) {
        folder.shell(replay).exits(1).prints("not derivable");
    }
    assert!(!ran.out.contains("?: "), "{}", ran.out);
}

#[test]
fn a_doubt_about_not_names_its_rule() {
    let folder = Folder::empty();
    let endless = "syntax e ::= z | s e\njudgment e grows\njudgment e ok\n\n\
                   s e grows\n--- grow\ne grows\n\nnot e grows\n--- stays\ne ok\n\n\
                   lemma\ne ok\n--- all\ne = e\n";
    folder.write("endless.spec", endless);
    let ran = folder.run(&["endless.spec", "--size=1"]).exits(3);
    ran.prints("under `not` was cut off, so the premise is unknown, in `stays`");
}

#[test]
fn a_stopped_lemma_check_says_how_far_the_lemmas_got() {
    let folder = Folder::empty();
    let deep = "syntax e ::= z | s e\njudgment e ok\n\n--- ok\ne ok\n\n\
                lemma\ne ok\n--- shallow\nnot e = s s s s s s s s z\n";
    folder.write("deep.spec", deep);
    let ran = folder.run(&["deep.spec", "--size=6", "--lemma-size=12", "--fail-fast"]).exits(1);
    ran.prints("completed size 8 of 12");
}

#[test]
fn a_synthesised_parameter_is_ready_to_paste_and_to_replay() {
    let folder = Folder::new();
    folder.write("limit.spec", LIMIT);
    let ran =
        folder.run(&["limit.spec", "--size=1", "--given=2"]).exits(1).prints("ready to paste");
    folder.shell(ran.replay()).exits(0).prints("converges");
    let example = ran.out.lines().map(str::trim).find(|line| line.starts_with("example L = "));
    folder.write("pasted.spec", &format!("{LIMIT}\n{}\n", example.unwrap()));
    folder.run(&["pasted.spec", "--size=1"]).exits(1).prints("the spec's example 2");
}

#[test]
fn a_folder_without_specs_is_an_error() {
    Folder::empty().run(&["."]).exits(2).warns("no *.spec file below");
}

#[test]
fn a_bad_spec_has_a_caret_and_still_a_json_report() {
    let folder = Folder::new();
    folder.write("bad.spec", "import \"language.spec\"\ndrop nothing\n");
    let ran =
        folder.run(&["--format", "json", "bad.spec"]).exits(2).warns("bad.spec:2:").warns("^");
    assert_eq!(ran.json()["specs"][0]["verdict"], "error");
}

#[test]
fn only_and_soundness_choose_what_decides() {
    let folder = Folder::new();
    let ran = folder.run(&["minus.spec", "--only", "local-preservation", "--format", "json"]);
    assert_eq!(ran.exits(0).json()["specs"][0]["conditions"]["forall-progress"], "skipped");
    let may = folder.run(&[&project("tests/cases/lambda-may.spec"), "--soundness", "may"]);
    may.exits(0).prints("warning[forall-progress]");
}

#[test]
fn bad_flags_are_refused() {
    let folder = Folder::new();
    let flags = ["--shard=0/2", "--shard=3/2", "--jobs=0", "--timeout=-1", "--random=NaN"];
    for flag in flags.into_iter().chain(["--memory=1X", "--only=progress", "--format=pdf"]) {
        folder.run(&["language.spec", flag]).exits(2).warns("invalid value");
    }
    folder.run(&[]).exits(2).warns("Usage");
}

#[test]
fn limits_end_with_the_size_completed() {
    let (folder, lambda) = (Folder::empty(), project("specs/lambda.spec"));
    for (flag, cause) in [("--timeout=0.2", "time"), ("--memory=1", "memory")] {
        let ran = folder.run(&[&lambda, "--size=30", flag]).exits(3);
        ran.prints(&format!("stopped by the {cause} limit: completed size"));
    }
}

#[test]
fn test_wants_exactly_the_expected_failures() {
    let folder = Folder::new();
    let may = "expect may-progress fails\n";
    let test = |expectations: &str| {
        folder.write("expects.spec", &format!("{MINUS}\n{expectations}"));
        folder.run(&["test", "expects.spec"])
    };
    test(may).exits(1).prints("error[forall-progress]").prints("note[may-progress]");
    test(&format!("{may}expect forall-progress fails at add\n")).exits(1).prints("error[expect]");
    test(&format!("{may}expect forall-progress fails at subtract\n")).exits(0).prints("2 of 2");
    folder.run(&["check", "expects.spec"]).exits(1);
    folder.run(&["test", "expects.spec", "--only", "may-progress"]).exits(0);
    folder.run(&["test", "expects.spec", "--size", "2"]).exits(1).prints("expected to fail");
    folder.run(&["test", "expects.spec", "--size=60", "--timeout=0"]).exits(3);

    folder.write("importer.spec", "import \"expects.spec\"\n");
    folder.run(&["test", "importer.spec"]).exits(1);
}

#[test]
fn expecting_one_lemma_to_fail_excuses_no_other() {
    let folder = Folder::new();
    let lemmas = "import \"language.spec\"\n\nlemma\n--- one\n|- true : Nat\n\n\
                  lemma\n--- two\n|- 0 : Bool\n\nexpect lemma fails at one\n";
    folder.write("lemmas.spec", lemmas);
    folder.run(&["test", "lemmas.spec"]).exits(1).prints("error[lemma]: lemma `two`");
    folder.write("lemmas.spec", &format!("{lemmas}expect lemma fails at two\n"));
    folder.run(&["test", "lemmas.spec"]).exits(0);
}

#[test]
fn run_tells_the_four_endings_apart() {
    let (folder, lambda) = (Folder::empty(), project("specs/lambda.spec"));
    let run = |args: &[&str]| folder.run(&[&["run", &lambda], args].concat());
    run(&[r"(\x. x) 0", "--steps"]).exits(0).prints("converges to `0`").prints("step 7, by tr-");
    run(&["succ 0", "--trace"]).exits(0).prints("trace:\n\n    succ 0\n    0\n");
    run(&[r"(\x. x x) (\x. x x)"]).exits(0).prints("diverges").prints("repeats for ever");
    run(&["0 0"]).exits(1).prints("is stuck");
    run(&[r"(\x. x x x) (\x. x x x)"]).exits(0).prints("diverges");
    run(&["succ (succ (succ (succ 0)))", "--fuel", "2"]).exits(3).prints("out of fuel");
    run(&["succ"]).exits(2).warns("error");

    let choice = run(&["0 <+> 1", "--format", "json"]).exits(0).json();
    let results = choice["computations"].as_array().unwrap().iter().map(|one| &one["result"]);
    assert_eq!(results.collect::<Vec<_>>(), ["0", "1"]);
}

#[test]
fn query_solves_or_says_where_the_rules_stopped() {
    let folder = Folder::new();
    let answer = folder.run(&["query", "language.spec", "|- 1 + 2 : ?", "--format", "json"]);
    assert_eq!(answer.exits(0).json()["solutions"][0]["values"], json!(["Nat"]));
    let ran = folder.run(&["query", "language.spec", "|- 1 + true : ?"]).exits(1);
    ran.prints("t-add needs `|- true : Nat` (premise 2)");
}

#[test]
fn a_term_may_start_with_a_hyphen() {
    let folder = Folder::new();
    let negation =
        "import \"language.spec\"\nsyntax e += -e  @right 8\n\ne => v\n--- neg\n-e => v\n";
    folder.write("neg.spec", negation);
    folder.run(&["run", "neg.spec", "-true", "--trace"]).exits(0).prints("converges to `true`");
    folder.run(&["query", "neg.spec", "--fuel", "9", "- -true => ?"]).exits(0);
}

#[test]
fn enumerate_lists_or_counts() {
    let (folder, lambda) = (Folder::empty(), project("specs/lambda.spec"));
    assert_eq!(folder.run(&["enumerate", &lambda, "--size", "5", "--count"]).exits(0).out, "85\n");
    assert_eq!(folder.run(&["enumerate", &lambda, "--size", "5"]).exits(0).out.lines().count(), 85);
}

#[test]
fn example_picks_the_parameter_and_a_replay_names_it() {
    let folder = Folder::new();
    folder.write("limit.spec", &format!("{LIMIT}\nexample L = [true]\n"));
    let run = |example| folder.run(&["run", "limit.spec", "limit", "--example", example]);
    folder.run(&["run", "limit.spec", "limit"]).exits(0).prints("to `1`");
    run("2").exits(0).prints("to `true`");
    for value in ["[7]", "L = [7]", "example L=[7]"] {
        run(value).exits(0).prints("to `7`");
    }
    run("3").exits(2).warns("the spec has 2 examples");
    folder.run(&["run", "language.spec", "0", "--example", "1"]).exits(2).warns("`given`");

    let ran = folder.run(&["limit.spec"]).exits(1).prints("example L = [true]");
    folder.shell(ran.replay()).exits(0).prints("to `true`");
}

#[test]
fn show_and_extend_print_specs_that_stand_alone() {
    let (folder, elsewhere) = (Folder::new(), Folder::empty());
    elsewhere.write("one.spec", &folder.run(&["show", "minus.spec"]).exits(0).out);
    elsewhere.run(&["one.spec"]).exits(1).prints("rule `subtract`");
    let wrong = folder.run(&["extend", "minus.spec", "--with", "wrong"]).exits(0);
    elsewhere.write("wrong.spec", &wrong.out);
    elsewhere.run(&["query", "wrong.spec", "0 - 1 => wrong"]).exits(0);
}

#[test]
fn mutate_lists_what_the_bounds_miss() {
    let folder = Folder::new();
    let mutate = |size| {
        folder.run(&["mutate", "language.spec", "--size", size, "--timeout=600", "--format=json"])
    };
    let (shallow, deep) = (mutate("3").json(), mutate("6").json());
    assert!(deep["caught"].as_u64() > shallow["caught"].as_u64());

    let mutants = deep["mutants"].as_array().unwrap();
    let survivor = mutants.iter().find(|mutant| mutant["outcome"] == "survived").unwrap();
    let text = folder.run(&["mutate", "language.spec", "--size", "6"]);
    text.prints(survivor["description"].as_str().unwrap()).prints("sound as well");
    folder.write("numbers.spec", "import \"language.spec\"\ndrop t-true\ndrop t-false\n");
    let vacuous = folder.run(&["mutate", "numbers.spec", "--size=3"]).exits(3);
    vacuous.prints("undecided:").prints("t-nat (no configuration has an index");
    folder.run(&["mutate", "minus.spec"]).exits(1).warns("no mutant was tried");
}

#[test]
fn init_never_overwrites() {
    let folder = Folder::new();
    folder.run(&["init", "minus.spec"]).exits(2).warns("exists already");
    assert_eq!(folder.read("minus.spec"), MINUS);
}

#[test]
fn completions_and_the_manual_know_the_flags() {
    let folder = Folder::empty();
    let script = "source <(bscheck completions bash); COMP_WORDS=(bscheck run --st); COMP_CWORD=2; \
                  _bscheck bscheck --st run; echo ${COMPREPLY[@]}";
    assert_eq!(folder.shell(script).out, "--steps\n");
    folder.run(&["man"]).exits(0).prints(".TH bscheck 1").prints(r"\-\-fail\-fast");
    folder.run(&["man", "--dir", "man1"]).exits(0);
    assert!(folder.read("man1/bscheck-run.1").contains(r"\-\-steps"));
}

#[test]
fn the_action_takes_its_inputs_as_data() {
    let folder = Folder::new();
    folder.write("a b/$(c).spec", "import \"../minus.spec\"\n");
    let action = |command, output| {
        let paths = ("INPUT_PATHS", "language.spec\na b/$(c).spec\n");
        let flags = [("INPUT_ARGS", "--size 3\n--jobs 1"), ("INPUT_FORMAT", "github")];
        let rest = [paths, ("INPUT_COMMAND", command), ("INPUT_OUTPUT", output)];
        Ran::of(folder.command("bash").arg(project("scripts/action.sh")).envs(flags).envs(rest))
    };
    action("test", "").exits(1).prints("::error file=minus.spec,line=8").prints("size 3");
    let log = action("check", "a report").exits(1).prints("::stop-commands::");
    assert!(log.prints("rule `subtract` gets stuck").out.trim_end().ends_with("::"));
    assert!(folder.read("a report").contains("2 specs: 1 pass, 1 fail"));
    action("init", "").exits(2);
}

#[test]
fn the_report_and_the_replay_say_how_the_search_was_made() {
    let folder = Folder::new();
    let usual = folder.run(&["minus.spec", "--size", "3"]).exits(1);
    assert!(!usual.out.contains("plain") && !usual.out.contains("literal"), "{}", usual.out);

    let both = ["minus.spec", "--size", "3", "--plain", "--literal-names"];
    let ran = folder.run(&both).exits(1).prints("; plain search; literal names");
    assert!(ran.replay().contains(" --literal-names "), "{}", ran.replay());
    folder.shell(ran.replay()).exits(1);

    for (flag, plain) in [("--plain", true), ("--literal-names", false)] {
        let report = folder.run(&["minus.spec", "--size", "3", "--format", "json", flag]).json();
        assert_eq!(report["specs"][0]["plain"], plain);
        assert_eq!(report["specs"][0]["literal_names"], !plain);
        folder.run(&["query", "language.spec", "|- 0 : ?", flag]).exits(0);
        folder.run(&["enumerate", "language.spec", "--size", "1", flag]).exits(0);
    }
}
