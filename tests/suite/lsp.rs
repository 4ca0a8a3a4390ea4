//! The language server, driven as an editor drives it.

use std::collections::{BTreeMap, VecDeque};
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use itertools::Itertools;
use serde_json::{Value, json};

use crate::cli_support::{BINARY, Folder, MINUS, project};

/// Only so that a server that hangs fails its test.
const PATIENCE: Duration = Duration::from_secs(120);

/// Sound, and written with `λ` and a letter outside the BMP.
const FLIP: &str = "\
syntax e ::= v | λ e  @right 1 // flips
syntax v ::= yes | no
syntax T ::= 𝔹
judgment e ⇓ v  @result v
judgment ⊢ e : T

--- val
v ⇓ v

e ⇓ yes
--- flip-yes
λe ⇓ no

e ⇓ no
--- flip-no
λe ⇓ yes

--- t-value
⊢ v : 𝔹

⊢ e1 : 𝔹
--- t-flip
⊢ λe1 : 𝔹

soundness
  index T
  configuration ⊢ e : T
  result ⊢ v : T

bound size 3
";

/// Gets stuck at `flip-yes`, on line 10 of `flip.spec`.
const STUCK: &str = "import \"flip.spec\"\ndrop flip-no\n";

/// True, but the prover leaves it to the enumeration.
const OPEN_LEMMA: &str = "\
import \"language.spec\"

lemma
not (e => _)
---- untyped
not (|- e : _)
";

struct Editor {
    folder: Folder,
    server: Child,
    output: Receiver<Value>,
    /// What the server has sent unasked, and no test has looked at.
    unread: VecDeque<Value>,
    /// The latest diagnostics of each URI.
    shown: BTreeMap<String, Value>,
    legend: Value,
    counter: u32,
}

/// Anything but a framed message on standard output ends the reading, and so fails the test.
fn read_message(output: &mut impl BufRead) -> Option<Value> {
    let mut header = String::new();
    (0..2).try_for_each(|_| output.read_line(&mut header).map(drop)).ok()?;
    let length = header.strip_prefix("Content-Length: ")?.strip_suffix("\r\n\r\n")?;
    serde_json::from_reader(output.take(length.parse().ok()?)).ok()
}

fn position(line: u32, character: u32) -> Value {
    json!({"line": line, "character": character})
}

fn range(line: u32, start: u32, end: u32) -> Value {
    json!({"start": position(line, start), "end": position(line, end)})
}

fn message(diagnostic: &Value) -> &str {
    diagnostic["message"].as_str().unwrap()
}

impl Editor {
    fn uninitialised() -> Self {
        let folder = Folder::new();
        folder.write("flip.spec", FLIP);
        let mut command = folder.command(BINARY);
        let piped = command.arg("lsp").stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut server = piped.spawn().unwrap();
        let mut stdout = BufReader::new(server.stdout.take().unwrap());
        let (sender, output) = mpsc::channel();
        std::thread::spawn(move || {
            std::iter::from_fn(|| read_message(&mut stdout)).try_for_each(|it| sender.send(it))
        });
        let (unread, shown) = Default::default();
        Editor { folder, server, output, unread, shown, legend: Value::Null, counter: 0 }
    }

    fn new() -> Self {
        Editor::with(Value::Null)
    }

    fn with(options: Value) -> Self {
        let mut editor = Editor::uninitialised();
        let capabilities = json!({
            "window": {"workDoneProgress": true},
            "textDocument": {"documentSymbol": {"hierarchicalDocumentSymbolSupport": true}},
        });
        let params = json!({"capabilities": capabilities, "initializationOptions": options});
        let offered = &editor.request("initialize", params)["result"]["capabilities"];
        editor.legend = offered["semanticTokensProvider"]["legend"]["tokenTypes"].clone();
        editor.notify("initialized", json!({}));
        editor
    }

    /// A name with a colon is a URI already.
    fn uri(&self, name: &str) -> String {
        match name.contains(':') {
            true => name.into(),
            false => format!("file://{}", self.folder.path(name).display()),
        }
    }

    fn write(&mut self, bytes: &str) {
        self.server.stdin.as_mut().unwrap().write_all(bytes.as_bytes()).unwrap();
    }

    fn send(&mut self, body: &str) {
        self.write(&format!("Content-Length: {}\r\n\r\n{body}", body.len()));
    }

    fn notify(&mut self, method: &str, params: Value) {
        self.send(&json!({"jsonrpc": "2.0", "method": method, "params": params}).to_string());
    }

    fn receive(&mut self) -> Value {
        let message = self.output.recv_timeout(PATIENCE).expect("a message from the server");
        if message["method"] == "textDocument/publishDiagnostics" {
            let params = &message["params"];
            self.shown.insert(params["uri"].as_str().unwrap().into(), params.clone());
        }
        message
    }

    fn wait_for(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            match self.unread.iter().position(&is_wanted) {
                Some(at) => return self.unread.remove(at).unwrap(),
                None => {
                    let next = self.receive();
                    self.unread.push_back(next);
                }
            }
        }
    }

    fn request(&mut self, method: &str, params: Value) -> Value {
        self.counter += 1;
        let id = self.counter;
        self.send(
            &json!({"jsonrpc": "2.0", "id": id, "method": method, "params": params}).to_string(),
        );
        self.wait_for(|it| it["id"] == id && it["method"].is_null())
    }

    fn ask(&mut self, method: &str, name: &str, line: u32, column: u32) -> Value {
        let params =
            json!({"textDocument": {"uri": self.uri(name)}, "position": position(line, column)});
        let response = self.request(&format!("textDocument/{method}"), params);
        response.get("result").unwrap_or_else(|| panic!("{response}")).clone()
    }

    fn hover(&mut self, name: &str, line: u32, column: u32) -> String {
        self.ask("hover", name, line, column)["contents"]["value"].as_str().unwrap().into()
    }

    fn tell(&mut self, method: &str, name: &str) {
        self.notify(method, json!({"textDocument": {"uri": self.uri(name)}}));
    }

    fn open(&mut self, name: &str, text: &str) -> Vec<Value> {
        self.counter += 1;
        let item = json!({"uri": self.uri(name), "languageId": "bscheck", "version": self.counter, "text": text});
        self.notify("textDocument/didOpen", json!({"textDocument": item}));
        self.published()
    }

    fn change(&mut self, name: &str, changes: Value) -> Vec<Value> {
        self.counter += 1;
        let document = json!({"uri": self.uri(name), "version": self.counter});
        self.notify(
            "textDocument/didChange",
            json!({"textDocument": document, "contentChanges": changes}),
        );
        self.published()
    }

    /// The first diagnostics of the version that was sent last.
    fn published(&mut self) -> Vec<Value> {
        let version = self.counter;
        let message = self.wait_for(|it| it["params"]["version"] == version);
        message["params"]["diagnostics"].as_array().unwrap().clone()
    }

    /// The diagnostics of a file, once they pass a test.
    fn once(&mut self, name: &str, passes: impl Fn(&[Value]) -> bool) -> Vec<Value> {
        loop {
            let shown = self.shown.get(&self.uri(name)).and_then(|it| it["diagnostics"].as_array());
            if let Some(shown) = shown.filter(|it| passes(it)) {
                return shown.clone();
            }
            let next = self.receive();
            self.unread.push_back(next);
        }
    }

    fn with_code(&mut self, name: &str, code: &str) -> Value {
        let shown = self.once(name, |all| all.iter().any(|it| it["code"] == code));
        shown.into_iter().find(|it| it["code"] == code).unwrap()
    }

    /// How the next check ends.
    fn outcome(&mut self) -> Value {
        self.wait_for(|it| it["params"]["value"]["kind"] == "end")["params"]["value"]["message"]
            .clone()
    }

    fn check(&mut self, name: &str) -> Value {
        self.tell("textDocument/didSave", name);
        self.outcome()
    }

    /// For each line, its tokens as `text:type`.
    fn tokens(&mut self, name: &str, text: &str) -> Vec<String> {
        let data = self.ask("semanticTokens/full", name, 0, 0)["data"].take();
        let data: Vec<usize> = serde_json::from_value(data).unwrap();
        let lines = text.lines().map(|it| it.encode_utf16().collect_vec()).collect_vec();
        let (mut found, mut line, mut start) = (vec![Vec::new(); lines.len()], 0, 0);
        for token in data.chunks(5) {
            (line, start) = (line + token[0], token[1] + if token[0] == 0 { start } else { 0 });
            let text = String::from_utf16(&lines[line][start..start + token[2]]).unwrap();
            found[line].push(format!("{text}:{}", self.legend[token[3]].as_str().unwrap()));
        }
        found.iter().map(|it| it.join(" ")).collect()
    }

    fn exit_status(mut self) -> Option<i32> {
        self.server.wait().unwrap().code()
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        _ = self.server.kill();
        _ = self.server.wait();
    }
}

#[test]
fn the_exit_status_says_whether_it_was_shut_down() {
    let mut editor = Editor::new();
    assert_eq!(editor.request("shutdown", Value::Null).get("result"), Some(&Value::Null));
    assert_eq!(editor.request("textDocument/hover", json!({}))["error"]["code"], -32600);
    editor.notify("exit", Value::Null);
    assert_eq!(editor.exit_status(), Some(0));

    let mut editor = Editor::new();
    editor.notify("exit", Value::Null);
    assert_eq!(editor.exit_status(), Some(1));

    let mut editor = Editor::new();
    editor.write("Content-Length: 99999999999999999\r\n\r\n{");
    editor.server.stdin.take();
    assert_eq!(editor.exit_status(), Some(1));
}

#[test]
fn bad_messages_are_refused_and_the_session_goes_on() {
    assert_eq!(Editor::uninitialised().request("shutdown", Value::Null)["error"]["code"], -32002);
    let mut editor = Editor::with(json!({"timeout": "soon"}));
    let warning = editor.wait_for(|it| it["method"] == "window/showMessage");
    assert!(message(&warning["params"]).contains("`timeout`"));
    editor.send("{not json");
    assert_eq!(editor.wait_for(|it| it["error"].is_object())["error"]["code"], -32700);
    editor.send(r#"{"id": "odd", "method": 5}"#);
    assert_eq!(editor.wait_for(|it| it["id"] == "odd")["error"]["code"], -32600);
    editor.write("Content-Length: many\r\n\r\n{}");
    editor.notify("textDocument/didOpen", json!([1]));
    editor.tell("textDocument/didSave", "unopened.spec");
    assert_eq!(editor.request("no/such", json!({}))["error"]["code"], -32601);
    assert_eq!(editor.request("textDocument/hover", json!({}))["error"]["code"], -32602);
    assert_eq!(editor.ask("hover", "unopened.spec", 0, 0), Value::Null);
    assert!(editor.open("flip.spec", FLIP).is_empty());
    assert_eq!(editor.ask("definition", "flip.spec", 999, 999), Value::Null);
}

#[test]
fn mistakes_come_and_go_as_one_types() {
    let mut editor = Editor::new();
    assert!(editor.open("flip.spec", FLIP).is_empty());
    let shown = editor.change("flip.spec", json!([{"range": range(18, 8, 8), "text": " oops"}]));
    assert_eq!((&shown[0]["range"], &shown[0]["severity"]), (&range(18, 9, 13), &json!(1)));
    let steps =
        json!([{"range": range(18, 9, 13), "text": "x"}, {"range": range(18, 8, 10), "text": ""}]);
    assert!(editor.change("flip.spec", steps).is_empty());
    let shown =
        editor.change("flip.spec", json!([{"text": FLIP.replace("  result ⊢ v : T\n", "")}]));
    assert_eq!(shown[0]["severity"], 2);
    editor.tell("textDocument/didClose", "flip.spec");
    editor.once("flip.spec", <[_]>::is_empty);
}

#[test]
fn places_are_those_of_the_text_as_written() {
    let mut editor = Editor::new();
    let text = "\u{feff}syntax e ::= cafe\u{301}\r\n// \u{2028}\r\njudgment e ok\r\n\r\n--- r\r\ncafe\u{301}\u{200b}\u{a0}bad\r\n";
    assert_eq!(editor.open("a.spec", text)[0]["range"], range(5, 7, 10));
    assert_eq!(editor.ask("definition", "a.spec", 2, 9)[0]["range"], range(0, 8, 9));

    let utf16 = "\u{feff}syntax e ::= 𝔹 | x @odd".encode_utf16().flat_map(u16::to_le_bytes);
    std::fs::write(editor.folder.path("wide.spec"), utf16.collect_vec()).unwrap();
    editor.open("b.spec", "import \"wide.spec\"");
    assert_eq!(editor.once("wide.spec", |it| it.len() == 1)[0]["range"], range(0, 20, 24));
}

#[test]
fn any_uri_names_a_document() {
    let mut editor = Editor::new();
    editor.folder.write("a λ/[b]/flip.spec", FLIP);
    assert!(editor.open("a%20%ce%bb/%5bb%5d/stuck.spec", STUCK).is_empty());
    assert!(editor.open("a λ/[b]/unescaped.spec", STUCK).is_empty());
    let target = editor.ask("definition", "a λ/[b]/unescaped.spec", 0, 9);
    assert_eq!(target[0]["uri"], editor.uri("a%20%CE%BB/%5Bb%5D/flip.spec"));
    assert_eq!(editor.open("untitled:Untitled-1", "syntax")[0]["range"], range(0, 0, 6));
    assert!(editor.change("untitled:Untitled-1", json!([{"text": FLIP}])).is_empty());
}

#[test]
fn unsaved_imports_count() {
    let mut editor = Editor::new();
    assert!(editor.open("stuck.spec", STUCK).is_empty());
    assert_eq!(editor.open("flip.spec", &FLIP.replace("v ⇓ v", "v ⇓ w")).len(), 1);
    let shown = editor.once("stuck.spec", |it| it.len() == 1);
    assert_eq!(shown[0]["range"], range(0, 7, 18));
    assert!(message(&shown[0]).starts_with("flip.spec:8: "), "{shown:?}");
    assert_eq!(shown[0]["relatedInformation"][0]["location"]["uri"], editor.uri("flip.spec"));
    assert_eq!(editor.once("flip.spec", |_| true).len(), 1);
    editor.tell("textDocument/didClose", "flip.spec");
    editor.once("stuck.spec", <[_]>::is_empty);
    editor.once("flip.spec", <[_]>::is_empty);

    assert_eq!(editor.open("early.spec", "import \"late.spec\"").len(), 1);
    editor.open("late.spec", "nat n");
    editor.once("early.spec", <[_]>::is_empty);
}

#[test]
fn an_import_that_changes_on_disk_is_read_again() {
    let mut editor = Editor::new();
    editor.folder.write("sub/stuck.spec", "");
    assert!(editor.open("sub/stuck.spec", "import \"../flip.spec\"").is_empty());
    editor.folder.write("flip.spec", "nonsense");
    let changes = json!({"changes": [{"uri": editor.uri("flip.spec"), "type": 2}]});
    editor.notify("workspace/didChangeWatchedFiles", changes);
    assert_eq!(editor.once("flip.spec", |it| it.len() == 1)[0]["range"], range(0, 0, 8));
    editor.tell("textDocument/didClose", "sub/stuck.spec");
    editor.once("flip.spec", <[_]>::is_empty);
}

#[test]
fn saving_puts_a_counterexample_on_its_rule_until_the_next_edit() {
    let mut editor = Editor::new();
    editor.open("minus.spec", MINUS);
    assert!(editor.hover("minus.spec", 7, 20).contains("not checked yet"));
    assert_eq!(editor.check("minus.spec"), "fail");
    let found = editor.with_code("minus.spec", "forall-progress");
    assert_eq!(found["range"], range(7, 18, 26));
    assert!(message(&found).starts_with("`0 - 1 => ?` refutes ∀-progress at premise 2"), "{found}");
    assert_eq!(editor.hover("minus.spec", 7, 20), "rule `subtract`: refuted");
    assert!(
        editor.change("minus.spec", json!([{"range": range(1, 0, 0), "text": "\n"}])).is_empty()
    );
    assert!(editor.hover("minus.spec", 8, 20).contains("not checked yet"));
}

#[test]
fn a_counterexample_to_an_imported_rule_is_shown_there_and_survives_a_visit() {
    let mut editor = Editor::new();
    editor.open("stuck.spec", STUCK);
    assert_eq!(editor.check("stuck.spec"), "fail");
    let found = editor.with_code("flip.spec", "forall-progress");
    assert_eq!(found["range"], range(10, 4, 12));
    assert!(message(&found).ends_with("in the check of stuck.spec"), "{found}");
    assert_eq!(editor.once("stuck.spec", |it| !it.is_empty())[0]["range"], range(0, 7, 18));
    assert!(editor.open("flip.spec", FLIP).contains(&found));
    assert!(editor.hover("flip.spec", 10, 4).ends_with("in `stuck.spec`: refuted"));

    assert_eq!([editor.check("flip.spec"), editor.outcome()], ["pass", "fail"]);
    assert!(editor.hover("flip.spec", 10, 4).starts_with("rule `flip-yes`: proved"));
}

#[test]
fn an_open_goal_is_shown_on_its_lemma() {
    let mut editor = Editor::new();
    editor.open("open.spec", &format!("{OPEN_LEMMA}\nbound size 3\n"));
    assert_eq!(editor.check("open.spec"), "pass");
    let goal = editor.with_code("open.spec", "open");
    assert_eq!((&goal["range"], &goal["severity"]), (&range(4, 5, 12), &json!(3)));
    assert!(message(&goal).contains("it is left to show"), "{goal}");
    assert_eq!(editor.hover("open.spec", 4, 5), "lemma `untyped`: checked to size 3");
}

#[test]
fn an_edit_cancels_a_check_that_has_shown_its_first_counterexample() {
    let mut editor = Editor::with(json!({"timeout": 1e6}));
    let text = format!("{OPEN_LEMMA}\nlemma\n--- wrong\n0 => 1\n\nbound size 99\n");
    editor.open("endless.spec", &text);
    editor.tell("textDocument/didSave", "endless.spec");
    assert_eq!(editor.with_code("endless.spec", "lemma")["range"], range(8, 4, 9));
    assert_eq!(editor.hover("endless.spec", 4, 6), "lemma `untyped`: being checked");
    assert!(editor.change("endless.spec", json!([{"text": FLIP}])).is_empty());
    assert_eq!(editor.outcome(), "cancelled");
    editor.unread.clear();
    assert_eq!(editor.check("endless.spec"), "pass");
    editor.request("shutdown", Value::Null);
    let published = editor.unread.iter().filter_map(|it| it["params"]["diagnostics"].as_array());
    assert_eq!(published.flatten().find(|it| it["severity"] == 1), None);
    editor.notify("exit", Value::Null);
    assert_eq!(editor.exit_status(), Some(0));
}

#[test]
fn the_limits_of_a_check_are_options() {
    for (options, cause) in [(json!({"timeout": 1e-9}), "time"), (json!({"memory": 1}), "memory")] {
        let mut editor = Editor::with(options);
        editor.open("flip.spec", FLIP);
        assert_eq!(editor.check("flip.spec"), "inconclusive");
        let note = editor.with_code("flip.spec", "inconclusive");
        assert_eq!(note["range"], range(24, 0, 9));
        assert!(message(&note).contains(&format!("by the {cause} limit")), "{note}");
    }
}

#[test]
fn definitions_are_found_despite_mistakes() {
    let mut editor = Editor::new();
    let text = "\
import \"flip.spec\"
drop flip-no
expect forall-progress fails at flip-yes
function same(v) = v
  same(v) = v

⊢ λe1 : 𝔹    e1 ⇓ same(v) )
syntax ::=
";
    assert!(!editor.open("a.spec", text).is_empty());
    for (line, column, file, place) in [
        (0, 10, "flip.spec", range(0, 0, 0)),
        (1, 12, "flip.spec", range(14, 4, 11)),
        (2, 33, "flip.spec", range(10, 4, 12)),
        (6, 0, "flip.spec", range(4, 9, 16)),
        (6, 2, "flip.spec", range(0, 17, 20)),
        (6, 3, "flip.spec", range(0, 7, 8)),
        (6, 17, "flip.spec", range(3, 9, 14)),
        (6, 19, "a.spec", range(3, 9, 20)),
        (6, 24, "flip.spec", range(1, 7, 8)),
    ] {
        let expected = json!([{"uri": editor.uri(file), "range": place}]);
        assert_eq!(editor.ask("definition", "a.spec", line, column), expected, "{line}:{column}");
    }
    let expected = "`e1`: a metavariable of sort `e`\n\nsyntax e ::= v | λ e  @right 1";
    assert_eq!(editor.hover("a.spec", 6, 14), expected);
    assert_eq!(editor.ask("hover", "a.spec", 6, 14)["range"], range(6, 14, 16));
    assert_eq!(editor.hover("a.spec", 6, 0), "judgment ⊢ e : T");
}

#[test]
fn the_outline_has_declarations_and_rules_in_order() {
    let mut editor = Editor::new();
    editor.open("flip.spec", &FLIP.replace("v ⇓ v", "v ⇓ ⇓"));
    let symbols = editor.ask("documentSymbol", "flip.spec", 0, 0);
    let names =
        symbols.as_array().unwrap().iter().map(|it| it["name"].as_str().unwrap()).join(", ");
    assert_eq!(
        names,
        "e, v, T, e ⇓ v, ⊢ e : T, val, flip-yes, flip-no, t-value, t-flip, soundness"
    );
    assert_eq!(symbols[9]["range"], json!({"start": position(20, 0), "end": position(22, 10)}));
    assert_eq!(symbols[9]["selectionRange"], range(21, 4, 10));
}

#[test]
fn tokens_follow_the_notation_of_the_spec() {
    let mut editor = Editor::new();
    let text = "\
import \"flip.spec\" // 𝔹 e
name x includes this
syntax e += is-zero e | \"|\" @left 2
syntax broken

⊢ λe₁ : 𝔹 and is-zero this where 10 what
--- unfinished
";
    editor.open("a.spec", text);
    let expected = [
        "import:keyword \"flip.spec\":string // 𝔹 e:comment",
        "name:keyword x:variable includes:keyword this:enumMember",
        "syntax:keyword e:variable +=:keyword is-zero:type e:variable |:keyword \"|\":string @left:keyword 2:number",
        "syntax:keyword",
        "",
        "⊢:operator λ:type e₁:variable ::operator 𝔹:type and:keyword is-zero:type this:enumMember where:keyword 10:number",
        "---:keyword unfinished:function",
    ];
    assert_eq!(editor.tokens("a.spec", text), expected);
}

#[test]
fn a_spec_can_be_asked_about_at_each_stage_of_its_writing() {
    let mut editor = Editor::new();
    let whole = std::fs::read_to_string(project("specs/lambda.spec")).unwrap();
    editor.open("a.spec", "");
    for (end, _) in whole.char_indices().step_by(23) {
        let text = &whole[..end];
        editor.change("a.spec", json!([{"text": text}]));
        let lines = editor.tokens("a.spec", text).len() as u32;
        assert!(editor.ask("documentSymbol", "a.spec", 0, 0).is_array());
        editor.ask("hover", "a.spec", lines.saturating_sub(1), 999);
    }
    assert!(!editor.unread.iter().any(|it| it["method"] == "window/logMessage"));
}
