//! Rocq's lexical side: identifiers, comments and small pieces of syntax.

use std::collections::HashSet;

use itertools::Itertools;
use unicode_normalization::UnicodeNormalization;

use crate::spec::Form;

/// Appends a formatted line to a `String`.
macro_rules! say {
    ($out:expr) => { $out.push('\n') };
    ($out:expr, $($format:tt)*) => {{
        let line = format!($($format)*);
        $out.push_str(&line);
        $out.push('\n');
    }};
}
pub(super) use say;

/// Keywords, and what the generated text takes from the standard library or defines itself.
const RESERVED: &str = "as at by cofix else end exists exists2 fix for forall fun if IF in let match mod \
    return then using where with struct Prop Set Type SProp Axiom CoFixpoint Definition Fixpoint \
    Hypothesis Parameter Theorem Variable Lemma Proof Qed Admitted Inline admit Z N O S I nat list option unit bool Some None \
    True False In NoDup Forall map app nil cons pair fst snd length seq tt true false left right not and or \
    eq le lt name kind Nat List images action language rule rule_cast soundness unsoundness counterexample \
    requirements lia auto easy first try now idtac fail repeat solve split apply exact intro intros";

/// The identifiers that are taken.
#[derive(Clone)]
pub struct Identifiers(HashSet<String>);

impl Identifiers {
    /// Takes all that the library declares.
    pub fn new(library: &str) -> Self {
        let declares = |word: &str| {
            "Definition Fixpoint Lemma Theorem Inductive Record Class Ltac with"
                .split(' ')
                .any(|it| it == word)
        };
        let declared = words(library).tuple_windows().filter(|(it, _)| declares(it)).map(|it| it.1);
        // Constructors and fields stand first in their lines, before a colon.
        let fields = library.lines().filter(|it| it.contains(" :") || it.starts_with("| "));
        let fields = fields.filter_map(|it| words(it).next());
        let own = declared.chain(fields).filter(|it| it.len() > 2);
        Identifiers(own.chain(RESERVED.split_whitespace()).map(String::from).collect())
    }

    /// An identifier that is as near to `wish` as can be, and is taken from now on.
    pub fn take(&mut self, wish: &str) -> String {
        let mut base = identifier(wish);
        // Rocq gives these names to the induction principles of a type.
        if ["_ind", "_rec", "_rect", "_sind"].iter().any(|it| base.ends_with(it)) {
            base.push('_');
        }
        let separator = if base.ends_with(|it: char| it.is_numeric()) { "_" } else { "" };
        let numbered = (0..).map(|number| format!("{base}{separator}{number}"));
        let mut candidates = [base.clone(), format!("{base}_")].into_iter().chain(numbered);
        let free = candidates.find(|it| !self.0.contains(it)).unwrap_or_default();
        self.0.insert(free.clone());
        free
    }
}

fn is_in_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_' || character == '\''
}

pub fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|it| !is_in_word(it)).filter(|it| !it.is_empty())
}

pub fn replace_word(text: &str, word: &str, by: &str) -> String {
    let runs = text.chars().chunk_by(|&it| is_in_word(it));
    let runs = runs.into_iter().map(|(_, run)| run.collect::<String>());
    runs.map(|run| if run == word { by.to_owned() } else { run }).collect()
}

fn identifier(wish: &str) -> String {
    let spell = |character: char| match character {
        '′' | '’' | '\'' => "'".into(),
        'Α'..='Ω' | 'α'..='ω' => character.to_string(),
        _ if character.is_ascii_alphanumeric() => character.to_string(),
        _ if character.is_alphabetic() => format!("u{:x}", character as u32),
        _ => "_".into(),
    };
    let spelled: String = wish.nfkd().map(spell).collect();
    let spelled = spelled.split('_').filter(|it| !it.is_empty()).join("_");
    if spelled.starts_with(char::is_alphabetic) { spelled } else { format!("r_{spelled}") }
}

/// The words of a form or, without any, names for its symbols.
pub fn describe(form: &Form) -> String {
    let terminals = || form.pieces.iter().filter_map(|it| it.terminal());
    let own = terminals().filter(|it| it.starts_with(char::is_alphabetic)).take(2).join("_");
    let symbols = || terminals().filter_map(symbol).dedup().take(2).join("_");
    let bracket = || if terminals().next().is_some() { "group" } else { "apply" }.to_owned();
    [own, symbols()].into_iter().find(|it| !it.is_empty()).unwrap_or_else(bracket)
}

fn symbol(terminal: &str) -> Option<&'static str> {
    Some(match terminal {
        "\\" => "lambda",
        "/\\" | "∧" | "&&" | "&" => "wedge",
        "\\/" | "∨" | "||" => "vee",
        "->" | "→" | "=>" | "⇒" => "arrow",
        "~>" | "-->" | "⟶" | "↝" => "step",
        "<-" | ":=" | "←" => "assign",
        "+" => "plus",
        "-" => "minus",
        "*" | "×" => "times",
        "/" => "slash",
        "<" => "less",
        "<=" | "≤" | "<:" | "⊑" => "below",
        "=" | "==" => "equal",
        "!" => "bang",
        ";" => "semicolon",
        ":" | "::" => "colon",
        "|-" | "⊢" | "||-" | "|=" | "⊨" | "⊩" => "entails",
        "∀" => "forall",
        "," => "comma",
        "[" => "bracket",
        "{" => "brace",
        "." | ">" | "(" | ")" | "]" | "}" | "⟨" | "⟩" => return None,
        _ => "op",
    })
}

/// Rocq reads strings and nested comments inside a comment.
pub fn comment(text: &str) -> String {
    let safe = text.replace("(*", "( *").replace("*)", "* )").replace('"', "''");
    format!("(* {} *)", safe.replace(|it: char| it.is_control() && it != '\n', " "))
}

/// In parentheses, unless it has no arguments.
pub fn apply<S: AsRef<str>>(function: &str, arguments: impl IntoIterator<Item = S>) -> String {
    let arguments = arguments.into_iter().map(|it| format!(" {}", it.as_ref())).join("");
    if arguments.is_empty() { function.to_owned() } else { format!("({function}{arguments})") }
}

/// Without the parentheses around the whole, where nothing needs them.
pub fn bare(term: &str) -> &str {
    let inner = term.strip_prefix('(').and_then(|it| it.strip_suffix(')')).filter(|inner| {
        let step = |depth: usize, it| match it {
            '(' => Some(depth + 1),
            ')' => depth.checked_sub(1),
            _ => Some(depth),
        };
        inner.chars().try_fold(0, step).is_some()
    });
    inner.unwrap_or(term)
}

pub fn tuple(parts: &[String]) -> String {
    match parts {
        [] => "tt".into(),
        [only] => only.clone(),
        _ => format!("({})", parts.join(", ")),
    }
}

pub fn product(types: &[String]) -> String {
    match types {
        [] => "unit".into(),
        [only] => only.clone(),
        _ => format!("({})%type", types.join(" * ")),
    }
}

pub fn concatenation(lists: Vec<String>) -> String {
    match &lists[..] {
        [] => "[]".into(),
        [only] => only.clone(),
        _ => format!("({})", lists.join(" ++ ")),
    }
}

#[derive(Debug, Clone)]
pub struct Variable {
    pub name: String,
    pub of_type: String,
}

pub fn binders(variables: &[Variable]) -> String {
    let runs = variables.chunk_by(|left, right| left.of_type == right.of_type);
    runs.map(|run| {
        format!("({} : {})", run.iter().map(|it| &it.name).join(" "), bare(&run[0].of_type))
    })
    .join(" ")
}

/// `forall variables, premise -> ... -> conclusion`, with `separator` between the parts.
pub fn implication(
    variables: &[Variable],
    premises: &[String],
    conclusion: &str,
    separator: &str,
) -> String {
    let start = (!variables.is_empty()).then(|| format!("forall {},", binders(variables)));
    let premises = premises.iter().map(|it| format!("{it} ->"));
    start.into_iter().chain(premises).chain([conclusion.to_owned()]).join(separator)
}

/// `exists variables, part /\ ... /\ part`, in parentheses if need be.
pub fn conjunction(variables: &[Variable], parts: &[String]) -> String {
    let body = if parts.is_empty() { "True".into() } else { parts.join(" /\\ ") };
    match (variables, parts) {
        ([], [] | [_]) => body,
        ([], _) => format!("({body})"),
        _ => format!("(exists {}, {body})", binders(variables)),
    }
}

/// `lazymatch` over these cases, each a pattern and a tactic.
pub fn by_pattern(term: &str, cases: impl IntoIterator<Item = (String, String)>) -> String {
    let cases =
        cases.into_iter().map(|(pattern, tactic)| format!("\n  | {pattern} => {tactic}")).join("");
    if cases.is_empty() { "fail".into() } else { format!("lazymatch {term} with{cases}\n  end") }
}

pub fn alternatives(tactics: impl IntoIterator<Item = String>) -> String {
    let each = tactics.into_iter().map(|it| format!("({it})")).join(" + ");
    if each.is_empty() { "fail".into() } else { each }
}

pub fn numbered(prefix: &str, count: usize) -> Vec<String> {
    (0..count).map(|at| format!("{prefix}'{at}")).collect()
}
