//! Shards, and their merging.

use serde_json::Value;

use crate::cli_support::{Folder, MINUS, project};

fn shard(folder: &Folder, args: &[&str], shard: &str, file: &str) {
    let ran = folder.run(&[args, &["--shard", shard, "--format", "json"]].concat());
    folder.write(file, &ran.out);
}

fn timeless(mut report: Value) -> Value {
    report["specs"].as_array_mut().unwrap().iter_mut().for_each(|spec| spec["seconds"] = 0.into());
    report
}

#[test]
fn merged_shards_equal_the_whole() {
    let folder = Folder::new();
    folder.write("library.spec", "nat n\n");
    folder.write("broken.spec", "drop nothing\n");
    folder.write("lemma.spec", "import \"minus.spec\"\n\nlemma\n|- e : T\n--- ends\ne => v\n");
    folder.write("mended.spec", "import \"language.spec\"\nexpect may-progress fails\n");
    let expected = "expect may-progress fails\nexpect forall-progress fails\n";
    folder.write("expects.spec", &format!("{MINUS}\n{expected}"));
    let [fool, objects] = ["tests/cases/lambda-fool.spec", "specs/fj-lambda.spec"].map(project);
    let runs: [&[&str]; 6] = [
        &["check", "."],
        &["test", "expects.spec", "mended.spec"],
        &["language.spec", "--size", "1"],
        &[&fool, "--size", "6"],
        &[&objects, "--size", "3"],
        &[&project("specs/unsound/fj-missing-method.spec"), "--size", "3"],
    ];
    for args in runs {
        let whole = folder.run(&[args, &["--format", "json"]].concat());
        for part in 1..=3 {
            shard(&folder, args, &format!("{part}/3"), &format!("{part}.json"));
        }
        let merged = folder.run(&["merge", "3.json", "1.json", "2.json", "--format", "json"]);
        assert_eq!(timeless(merged.exits(whole.status).json()), timeless(whole.json()), "{args:?}");
    }
}

#[test]
fn shards_that_do_not_belong_together_are_refused() {
    let folder = Folder::new();
    shard(&folder, &["minus.spec"], "1/2", "1.json");
    folder.run(&["merge", "1.json"]).exits(2).warns("shard 2/2 is missing");
    folder.run(&["merge", "1.json", "1.json"]).exits(2).warns("both shard 1/2");

    let refuses = |args: &[&str], part, reason| {
        shard(&folder, args, part, "2.json");
        folder.run(&["merge", "1.json", "2.json"]).exits(2).warns(reason);
    };
    refuses(&["minus.spec"], "2/3", "the number of shards");
    refuses(&["minus.spec", "language.spec"], "2/2", "list of specs");
    refuses(&["minus.spec", "--size", "4"], "2/2", "the bounds");
    refuses(&["minus.spec", "--soundness", "may"], "2/2", "`--soundness`");
    refuses(&["minus.spec", "--only", "may-progress"], "2/2", "the conditions checked");
    refuses(&["minus.spec", "--plain"], "2/2", "`--plain`");
    refuses(&["minus.spec", "--literal-names"], "2/2", "`--literal-names`");
    refuses(&["test", "minus.spec"], "2/2", "the command");
    folder.write("language.spec", &folder.read("language.spec").replace("n1 + n2", "n1 * n2"));
    refuses(&["minus.spec"], "2/2", "the text");
}

#[test]
fn what_is_not_a_shard_is_refused() {
    let folder = Folder::new();
    let whole = folder.run(&["language.spec", "--format", "json"]).out;
    let deep = "[".repeat(1_000_000);
    for (text, reason) in [
        (whole.as_str(), "not the report of one shard"),
        (&whole[..whole.len() / 2], "not a report"),
        (r#"{"schema": 2, "specs": []}"#, "its schema is 2"),
        (&deep, "nested"),
    ] {
        folder.write("report.json", text);
        folder.run(&["merge", "report.json"]).exits(2).warns(reason);
    }
}
