//! The report formats, and that text from a spec stays text in each.

use serde_json::json;

use crate::cli_support::{Folder, MINUS, project};

/// Notation, and a file name, that each mean something in some format. Nothing evaluates the new form.
const AWKWARD_FILE: &str = "a <b> &'%,:\u{1b}[31m\n::x ##[y] \\input{z}.spec";
const AWKWARD: &str = "\
import \"language.spec\"
syntax e += <script> e </script> &amp % $(e) # ~ ^ \\relax `

---- t-awkward // <i> \u{1b}[2J \u{202e}
|- <script> 0 </script> &amp % $(0) # ~ ^ \\relax ` : Nat
";

fn awkward(format: &str) -> (Folder, String) {
    let folder = Folder::new();
    folder.write(AWKWARD_FILE, AWKWARD);
    let ran = folder.run(&[AWKWARD_FILE, "--size", "3", "--format", format]).exits(1);
    let is_raw = |c: char| c.is_control() && c != '\n' || c == '\u{202e}';
    assert!(!ran.out.contains(is_raw) && !ran.err.contains(is_raw), "{}{}", ran.out, ran.err);
    (folder, ran.out)
}

/// `minus.spec` with both its failures expected, and a sound spec with a stale expectation.
fn with_expectations() -> Folder {
    let folder = Folder::new();
    let expected = "expect forall-progress fails at subtract\nexpect may-progress fails\n";
    folder.write("expects.spec", &format!("{MINUS}\n{expected}"));
    folder.write("stale.spec", "import \"language.spec\"\nexpect may-progress fails\n");
    folder
}

#[test]
fn json_has_the_stable_fields() {
    let report = Folder::new().run(&["minus.spec", "--format", "json"]).exits(1).json();
    let spec = &report["specs"][0];
    assert_eq!((&report["schema"], &spec["verdict"]), (&json!(1), &json!("fail")));
    assert_eq!((&spec["spec"], &spec["bounds"]["size"]), (&json!("minus.spec"), &json!(7)));
    let conditions = json!({"local-preservation": "holds", "exists-progress": "holds",
                            "forall-progress": "fails", "may-progress": "fails"});
    assert_eq!(spec["conditions"], conditions);
    let found = &spec["counterexamples"][0];
    let fields = ["condition", "rule", "premise", "size", "index"].map(|name| &found[name]);
    assert_eq!(json!(fields), json!(["forall-progress", "subtract", 2, 3, "Nat"]));
}

#[test]
fn sarif_points_at_the_rule_even_through_an_import() {
    let folder = Folder::new();
    folder.write("my rules.spec", MINUS);
    folder.write("sub/importer.spec", "import \"../my rules.spec\"\n");
    let log = folder.run(&["sub", "--format", "sarif"]).exits(1).json();
    let result = &log["runs"][0]["results"][0];
    assert_eq!(json!([result["ruleId"], result["level"]]), json!(["forall-progress", "error"]));
    let place = &result["locations"][0]["physicalLocation"];
    assert_eq!(place["artifactLocation"]["uri"], "my%20rules.spec");
    let region = ["startLine", "startColumn", "endColumn"].map(|name| &place["region"][name]);
    assert_eq!(json!(region), json!([8, 19, 27]));
}

#[test]
fn sarif_has_what_code_scanning_asks_for_and_escapes_brackets() {
    let folder = Folder::new();
    let boxed = "import \"language.spec\"\nsyntax e += [e](e)\n\n--- t-box\n|- [0](e) : Nat\n";
    let run = |text: &str| {
        folder.write("boxed.spec", text);
        folder.run(&["boxed.spec", "--size=4", "--format=sarif"]).exits(1).json()["runs"][0].take()
    };
    let (log, moved) = (run(boxed), run(&format!("// A comment.\n\n{boxed}")));
    for rule in log["tool"]["driver"]["rules"].as_array().unwrap() {
        assert!(rule["fullDescription"]["text"].is_string() && rule["help"]["text"].is_string());
    }
    let first = &log["results"][0];
    assert!(first["message"]["text"].as_str().unwrap().contains(r"\[0\](0)"), "{first}");
    let region = &first["locations"][0]["physicalLocation"]["region"];
    assert_eq!(region["endLine"], region["startLine"]);
    let prints = |log: &serde_json::Value| -> Vec<String> {
        let results = log["results"].as_array().unwrap().iter();
        results.map(|it| it["partialFingerprints"]["primaryLocationLineHash"].to_string()).collect()
    };
    assert!(prints(&log) == prints(&moved) && prints(&log)[0] != prints(&log)[1]);
}

#[test]
fn html_says_of_each_rule_how_far_it_is_checked() {
    let folder = Folder::new();
    let status = |args: &[&str], rule: &str| {
        let page = folder.run(&[args, &["--format=html"]].concat()).out;
        let rules = page.split_once("<h2>Rules</h2>").unwrap().1;
        let card = rules.split_once(&format!("\"rule\">{rule}<")).unwrap().1;
        let badge = card.split_once("badge status").unwrap().1;
        badge.split(['>', '<']).nth(1).unwrap().to_owned()
    };
    assert_eq!(status(&["minus.spec"], "subtract"), "refuted");
    assert_eq!(status(&["minus.spec"], "add"), "proved");
    assert_eq!(status(&["language.spec", "--size=3"], "add"), "checked to size 3");
    assert_eq!(status(&["language.spec", "--size=3"], "if-true"), "open");
}

#[test]
fn a_backquote_in_a_term_leaves_the_prose_of_latex_as_prose() {
    let folder = Folder::new();
    folder.write("tick.spec", "import \"language.spec\"\nsyntax e += e `div` e  @left 7\n\n--- t-div\n|- 0 `div` 0 : Nat\n");
    let latex = folder.run(&["tick.spec", "--size=3", "--format=latex"]).exits(1);
    latex.prints("no rule has an instance that concludes $0\\bsgap ").prints("\\mathsf{div}");
}

#[test]
fn junit_has_a_case_for_each_condition() {
    let folder = Folder::new();
    let junit = |args: &[&str]| folder.run(&[args, &["--format", "junit"]].concat());
    junit(&["."]).exits(1).prints(r#"tests="8""#).prints(r#"failures="2" errors="0""#);
    junit(&["absent.spec"]).exits(2).prints(r#"failures="0" errors="1""#);
    junit(&["language.spec", "--size=60", "--timeout=0"]).exits(3).prints(r#"type="inconclusive""#);
    junit(&["language.spec", "--only=lemmas"]).exits(3).prints(r#"failures="0" errors="1""#);
}

#[test]
fn github_annotates_the_rule_and_the_unused_ones() {
    let ran = Folder::new().run(&["minus.spec", "--size", "3", "--format", "github"]).exits(1);
    ran.prints("::error file=minus.spec,line=8,col=19,")
        .prints("::warning file=language.spec,line=");
}

#[test]
fn under_test_only_the_unexpected_is_red_in_every_format() {
    let folder = with_expectations();
    for (format, red) in [
        ("text", "error[expect]"),
        ("json", r#""outcome": "unmet""#),
        ("sarif", r#""level": "error""#),
        ("junit", "<failure"),
        ("github", "::error "),
        ("html", r#"<article class="error">"#),
        ("latex", "was expected to fail"),
    ] {
        let green = folder.run(&["test", "expects.spec", "--format", format]).exits(0);
        assert!(!green.prints("subtract").out.contains(red), "{format}");
        folder.run(&["test", "stale.spec", "--format", format]).exits(1).prints(red);
    }
}

#[test]
fn html_stands_alone_with_rules_coverage_and_folding_trees() {
    let page = Folder::new().run(&["minus.spec", "--format", "html"]).exits(1);
    let page =
        page.prints("\" open><summary").prints("if-false").prints("<meter").prints("blamed\"");
    for outside in ["src=", "<link", "url(", "http:", "https:", "<script"] {
        assert!(!page.out.contains(outside), "{outside}");
    }
}

#[test]
fn latex_sets_specs_derivations_and_counterexamples() {
    let folder = Folder::new();
    let latex = |args: &[&str]| folder.run(&[args, &["--format", "latex"]].concat());
    latex(&["show", "minus.spec"]).exits(0).prints(r"\inferrule*[right={t-subtract}]");
    latex(&["extend", "minus.spec", "--with", "wrong"]).exits(0).prints(r"\mathsf{wrong}");
    latex(&["run", "minus.spec", "2 - 1"]).exits(0).prints(r"2\ {-}\ 1\ {\Rightarrow}\ 1");
    latex(&["query", "minus.spec", "|- 0 : ?"]).exits(0).prints(r"{\vdash}\ 0\ {:}\ \mathsf{Nat}");
    latex(&["minus.spec"]).exits(1).prints(r"\inferrule*[right={subtract}]");
    let tall = format!("{}0{}", "succ (".repeat(20), ")".repeat(20));
    latex(&["run", &project("specs/lambda.spec"), &tall]).exits(0).prints(r"\mathcal{D}_{2} =");
}

#[test]
fn awkward_text_replays_through_a_shell() {
    let (folder, report) = awkward("text");
    let replay = report.lines().find_map(|line| line.strip_prefix("  replay: ")).unwrap();
    folder.shell(replay).exits(1).prints("is stuck at `<script> 0 </script> &amp % $(0)");
}

#[test]
fn awkward_text_is_no_markup() {
    for format in ["html", "junit"] {
        let (_, report) = awkward(format);
        assert!(report.contains("&lt;script&gt;") && report.contains("&amp;amp"));
        assert!(["<script", "<b>", "<i>"].iter().all(|tag| !report.contains(tag)), "{report}");
    }
}

#[test]
fn awkward_text_is_no_workflow_command() {
    let (_, report) = awkward("github");
    for line in report.lines() {
        let is_annotation =
            line.starts_with("::error file=") || line.starts_with("::warning file=");
        assert!(is_annotation || line.starts_with("bscheck: ") && !line.contains("##["), "{line}");
    }
    assert!(report.contains("'%25%2C%3A") && report.contains("&amp %25 $(0)"));
}

#[test]
fn awkward_text_is_no_latex_command() {
    let (folder, report) = awkward("latex");
    let rules = folder.run(&["show", AWKWARD_FILE, "--format", "latex"]).exits(0).out;
    for document in [report, rules] {
        let (_, body) = document.split_once(r"\begin{document}").unwrap();
        assert!(body.is_ascii() && !body.contains(r"\relax") && !body.contains(r"\input"));
        for special in ['%', '#', '&'] {
            let escaped = body.matches(&format!("\\{special}")).count();
            assert!(escaped > 0 && escaped == body.matches(special).count(), "{special}");
        }
    }
}
