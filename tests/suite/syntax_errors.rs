//! What is said about mistakes in specs and arguments.

use bscheck::spec::Diagnostic;
use bscheck::syntax::{parse_configuration, parse_query};

use crate::syntax::{LAMBDA, spec, try_spec};

/// `[text under the caret] message (hint)`
pub fn summary(diagnostic: &Diagnostic) -> String {
    let place = diagnostic.location.as_ref().expect("every diagnostic has a place");
    let marked: String =
        place.text.chars().skip(place.column as usize - 1).take(place.length as usize).collect();
    format!("[{marked}] {} ({})", diagnostic.message, diagnostic.hint.as_deref().unwrap_or(""))
}

/// The one diagnostic must hold each part of `expected`, in which `…` separates the parts.
pub fn assert_says(diagnostics: &[Diagnostic], expected: &str) {
    let said: Vec<String> = diagnostics.iter().map(summary).collect();
    assert!(
        said.len() == 1 && expected.split('…').all(|part| said[0].contains(part)),
        "{said:#?} does not say {expected}"
    );
}

pub fn assert_refused(text: &str, expected: &str) {
    assert_says(&try_spec(text).err().unwrap_or_default(), expected);
}

#[test]
fn mistakes_in_premises() {
    let grammar = format!("{LAMBDA}syntax e += e + e | [e, ...] | not e @right 8\njudgment e ok\n");
    for (premise, expected) in [
        ("sucr e => v", "[sucr] unknown word…`succ`"),
        ("successor => v", "[successor] unknown word"),
        ("e => T", "[T] wrong sort…`v` is expected"),
        ("T => v", "[=>] wrong sort…`e => v`"),
        ("e1 + e2 + e3 => v", "[e1 + e2 + e3] ambiguous…`e1 + (e2 + e3)`…`(e1 + e2) + e3`…@left"),
        ("not e => v", "ambiguous…negated premise"),
        ("e => v   e2 => v", "[e2]…line of its own"),
        ("n < n1", "`where`"),
        ("n = n1 + n2", "never be equal…`where`"),
        ("distinct(x, T)", "never be equal"),
        ("e is T", "[e] wrong sort"),
        ("e[T/x] => v", "[T] wrong sort"),
        ("e in dom(T)", "[T]…not a map"),
        ("e fresh", "[e] only a metavariable of a `name` sort"),
        ("where k > 0", "[k]…neither a numeral nor an index"),
        ("for i in 1..k: e_i ok", "[k]…neither a numeral nor an index"),
        ("where e_i > 0", "[e_i] wrong sort"),
        ("[e_1, ..., v_n] ok", "[...]…do not match"),
        ("[e_n, ..., e_1] ok", "counts upwards"),
        ("[e_1 e'_1, ..., e_n e'_k] ok", "do not advance together"),
        ("[e, ...] ok", "needs an end"),
        ("{} |- e : rec a. a", "[a]…passes no `@cyclic`"),
        ("{} |- e : (rec a. a -> a) -> a", "[a] unknown word"),
        ("e –> v", "[–]…U+2013, en dash"),
        ("е => v", "[е]…U+0435, a Cyrillic letter"),
        ("e ⇒ v", "[⇒]…is not `=>`"),
    ] {
        assert_refused(&format!("{grammar}\n{premise}\n--- r\ne ok"), expected);
    }
}

#[test]
fn mistakes_in_declarations() {
    for (text, expected) in [
        ("import \"lamda.spec\"", "cannot read…`lambda.spec`"),
        ("import \"test.spec\"", "import cycle"),
        ("import \".\"", "not a regular file"),
        ("sytnax e ::= a", "[sytnax]…`syntax`"),
        ("syntax e ::= a\nsyntax e ::= b", "[e]…already declared…`+=`"),
        ("syntax e += a", "[e] unknown sort"),
        ("syntax e ::= a | | b", "[|] a production is empty"),
        ("syntax e ::= a | e e @lfet 3", "[@lfet]…`@left`"),
        ("syntax e ::= a | (e, e), ...", "[...]…must follow a slot"),
        ("name x\nsyntax e ::= let x = e in e @bind x in e", "several slots"),
        ("syntax e ::= a | mu e1. e2 @bind e1 in e2", "not a name"),
        ("syntax e ::= t | a\nsyntax t ::= e", "defined by itself"),
        ("syntax e ::= a\nsyntax v within e ::= v", "defined by itself"),
        ("syntax e ::= a | b\nsyntax v within e ::= a\nsyntax w within v ::= b", "[b] wrong sort"),
        ("nat n\nnat l\nsyntax v ::= n | l", "cannot be told apart"),
        (
            "syntax e ::= a\njudgment e => e' @result e'\njudgment e -> e' @result e'",
            "[@result] only one judgment",
        ),
        ("syntax e ::= a\njudgment e ok\nsoundness\n  configuration e ok", "[soundness]…`@result`"),
        ("syntax e ::= a\njudgment e ok @coinductive\n=== c\ne ok", "[c]…corule"),
        (
            "syntax e ::= a | <e, e>\nsyntax v ::= a | <v, v>\njudgment e => v\n--- r\nv => v",
            "wrong sort…`syntax v within e",
        ),
        (
            "syntax e ::= v | <e, e>\nsyntax v ::= a | <v, v>\njudgment e ok\n--- r\n<v, v> ok",
            "ambiguous…`syntax v within e",
        ),
        (
            "syntax e ::= a\njudgment e p\njudgment e q\n\nnot e q\n--- r\ne p\n\ne p\n--- s\ne q",
            "[not e q] unstratified…`e p`…`e q`",
        ),
    ] {
        assert_refused(text, expected);
    }
}

#[test]
fn mistakes_of_an_importer() {
    for (text, expected) in [
        ("drop t-ap", "[t-ap] nothing to drop…`t-app`"),
        ("drop t–app", "U+2013…`t-app`"),
        ("drop examples", "nothing to drop"),
        ("--- app\nv => v", "[app] duplicate rule name…lambda.spec:…`drop app`"),
        ("---\nv => v", "no name"),
        ("--- r", "no conclusion"),
        ("--- r\nv => v\ne => v", "[e => v] a rule has one conclusion"),
        ("--- r\ne = e", "must be a declared judgment"),
        ("not e => v\n--- r\nsucc e => 0", "evaluation premise of `r` stands under `not`"),
        ("expect local-preservation fails at ap", "[ap] no rule…`app`"),
        ("expect local-preservation fails at t-app", "not an evaluation rule"),
        ("expect lemma fails at app", "no lemma"),
        ("expect exists-progress fails at app", "blames no rule"),
        ("bound size -1", "[-1]…whole number"),
        ("equation T1 -> T2 = _", "an equation is made of"),
        ("given G\nexample G = {x: Nat, x: Nat}", "the key `x` twice"),
        ("given G\nexample G = {x: T}", "[T]…must be concrete"),
        (
            "soundness\n  configuration {} |- e : T\n  result {} |- e : T",
            "no `result` line mentions the result",
        ),
        (
            "soundness\n  index T'\n  configuration {} |- e : T\n  result {} |- v : T",
            "[T']…no `configuration` line",
        ),
    ] {
        assert_refused(&format!("{LAMBDA}\n{text}"), expected);
    }
}

#[test]
fn one_run_reports_several_mistakes_in_order() {
    let errors = try_spec(&format!(
        "{LAMBDA}bound sise 3\n\nfoo => v\ne => T\n--- val\ne => v\n\ndrop nothing"
    ))
    .unwrap_err();
    let lines: Vec<u32> =
        errors.iter().map(|error| error.location.as_ref().unwrap().line).collect();
    assert_eq!(lines, [2, 4, 5, 6, 9]);
}

#[test]
fn mistakes_in_arguments() {
    let spec = spec(LAMBDA);
    let errors = parse_configuration(&spec, "succ  z").unwrap_err();
    assert_says(&errors, "[z] unknown word…`x`, `y`");
    assert_eq!(errors[0].location.as_ref().unwrap().file, "<argument>");
    assert_says(&parse_configuration(&spec, "succ ?").unwrap_err(), "[?]…no unknown parts");
    assert_says(&parse_configuration(&spec, " ").unwrap_err(), "found nothing");
    assert_says(&parse_query(&spec, "{} |- 0 : T").unwrap_err(), "[T]…`?`");
}

#[test]
fn a_near_miss_gets_a_warning() {
    let warnings = |rule: &str| {
        spec(&format!("{LAMBDA}syntax e += if e then e else e\njudgment e -> e\n\n{rule}")).warnings
    };
    for (rule, expected) in [
        ("e_2' => v\n--- r\ne1 e2 => v", "[e_2']…`e2`"),
        ("e2 -> e2'\n--- r\nv e2 -> v e2", "[e2']…`e2`"),
        ("e => v\n--- r\nsucc e => v'", "[v]…`v'`"),
        ("G |- e1 : Nat\n--- r\nG |- succ e : Nat", "[e1]…`e`"),
        ("e1 => v1\ne2 => v1\n--- r\ne1 e2 => v3", "[v3]…`v1`"),
    ] {
        assert_says(&warnings(rule), expected);
    }
    for idiom in [
        "e => 0\ne1 => v\n--- r\nif e then e1 else e2 => v",
        "e => 0\ne' => v\n--- r\nif e then e' else e'' => v",
        "e1 => v1\ne2 => v2\n--- r\ne1 e2 => v2",
        "e1 => \\x. e\n--- r\ne1 <+> e2 => 0",
        "G |- e : T1 -> T2\n--- r\nG |- succ e : T1",
        "lemma\n{} |- e : T\n--- r\ne -> e'",
    ] {
        assert_eq!(warnings(idiom), [], "{idiom}");
    }
}

#[test]
fn evaluation_inside_a_side_condition_gets_a_warning() {
    let text = format!(
        "{LAMBDA}judgment e halts\n\ne => _\n--- halts\ne halts\n\ne halts\n--- r\nsucc e => 0"
    );
    assert_says(&spec(&text).warnings, "[e halts]…side condition");
}
