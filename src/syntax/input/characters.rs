//! Classes of characters, and characters that are easily taken for others.

use unicode_normalization::char::is_combining_mark;

/// A Greek letter is a word by itself, so that `λx` is two words.
pub fn is_greek(c: char) -> bool {
    let in_block = matches!(c, 'µ' | '\u{370}'..='\u{3ff}' | '\u{1f00}'..='\u{1fff}' | '\u{1d6a8}'..='\u{1d7cb}');
    in_block && c.is_alphabetic()
}

pub fn is_letter(c: char) -> bool {
    c.is_alphabetic() && (c.is_ascii() || lowered(c).is_none())
}

pub fn continues_word(c: char) -> bool {
    if c.is_ascii() {
        return c.is_ascii_alphanumeric() || c == '_';
    }
    is_letter(c) && !is_greek(c) || is_combining_mark(c)
}

/// The length in bytes of the longest prefix whose characters all pass.
pub fn run_length(text: &str, passes: impl Fn(char) -> bool) -> usize {
    text.find(|c| !passes(c)).unwrap_or(text.len())
}

/// The length of the word that `text` starts with, or 0.
pub fn word_length(text: &str) -> usize {
    let Some(first) = text.chars().next().filter(|&c| is_letter(c)) else { return 0 };
    let rest = &text[first.len_utf8()..];
    let alone = is_greek(first) && !rest.starts_with(|c: char| c == '_' || c.is_ascii_digit());
    first.len_utf8() + run_length(rest, if alone { is_combining_mark } else { continues_word })
}

/// How many primes the character stands for.
pub fn primes(c: char) -> usize {
    match c {
        '\'' | '′' | '’' => 1,
        '″' => 2,
        '‴' => 3,
        _ => 0,
    }
}

/// The ordinary form of a subscript character.
pub fn lowered(c: char) -> Option<char> {
    const LOW: &str = "₀₁₂₃₄₅₆₇₈₉₊₋ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓ";
    const PLAIN: &str = "0123456789+-aehijklmnoprstuvx";
    if c < 'ᵢ' {
        return None;
    }
    LOW.chars().zip(PLAIN.chars()).find(|&(low, _)| low == c).map(|(_, plain)| plain)
}

pub fn is_quote(c: char) -> bool {
    matches!(c, '"' | '“' | '”' | '„')
}

pub fn is_bracket(c: char) -> bool {
    "()[]{}⟨⟩〈〉⟦⟧⟪⟫⌊⌋⌈⌉⦃⦄".contains(c)
}

/// A character, its name, and what it passes for.
const LOOK_ALIKES: &[(char, &str, &str)] = &[
    ('‐', "hyphen", "-"),
    ('‑', "non-breaking hyphen", "-"),
    ('‒', "figure dash", "-"),
    ('–', "en dash", "-"),
    ('—', "em dash", "--"),
    ('−', "minus sign", "-"),
    ('‘', "left single quotation mark", "'"),
    ('’', "right single quotation mark", "'"),
    ('´', "acute accent", "'"),
    ('“', "left double quotation mark", "\""),
    ('”', "right double quotation mark", "\""),
    ('∣', "divides", "|"),
    ('│', "box drawing line", "|"),
    ('¦', "broken bar", "|"),
    ('∶', "ratio", ":"),
    ('∷', "proportion", "::"),
    ('⩴', "double colon equal", "::="),
    ('≔', "colon equals", ":="),
    ('∗', "asterisk operator", "*"),
    ('×', "multiplication sign", "*"),
    ('∕', "division slash", "/"),
    ('⁄', "fraction slash", "/"),
    ('∖', "set minus", "\\"),
    ('∼', "tilde operator", "~"),
    ('→', "rightwards arrow", "->"),
    ('⟶', "long rightwards arrow", "→"),
    ('⇒', "rightwards double arrow", "=>"),
    ('⟹', "long rightwards double arrow", "⇒"),
    ('↓', "downwards arrow", "⇓"),
    ('⊢', "right tack", "|-"),
    ('⊦', "assertion", "⊢"),
    ('├', "box drawing tee", "⊢"),
    ('⟨', "mathematical left angle bracket", "<"),
    ('⟩', "mathematical right angle bracket", ">"),
    ('〈', "left angle bracket", "⟨"),
    ('〉', "right angle bracket", "⟩"),
    ('‹', "single left angle quotation mark", "<"),
    ('›', "single right angle quotation mark", ">"),
    ('µ', "micro sign", "μ"),
    ('∆', "increment", "Δ"),
    ('∑', "n-ary summation", "Σ"),
    ('∏', "n-ary product", "Π"),
    ('Ø', "Latin capital O with stroke", "∅"),
    ('Г', "Cyrillic capital ghe", "Γ"),
];

const CYRILLIC: (&str, &str) = ("аеорсухіјѕАВЕКМНОРСТХ", "aeopcyxijsABEKMHOPCTX");
const GREEK: (&str, &str) = ("οΑΒΕΖΗΙΚΜΝΟΡΤΥΧ", "oABEZHIKMNOPTYX");

/// The name of a character that passes for something else, and that something.
pub fn look_alike(c: char) -> Option<(&'static str, String)> {
    if c.is_ascii() {
        return None;
    }
    if let Some(&(_, name, plain)) = LOOK_ALIKES.iter().find(|entry| entry.0 == c) {
        return Some((name, plain.to_owned()));
    }
    for (name, (foreign, latin)) in [("a Cyrillic letter", CYRILLIC), ("a Greek letter", GREEK)] {
        if let Some((_, plain)) = foreign.chars().zip(latin.chars()).find(|pair| pair.0 == c) {
            return Some((name, plain.to_string()));
        }
    }
    let mut plain = String::new();
    unicode_normalization::char::decompose_compatible(c, |part| plain.push(part));
    let styled = matches!(c, '\u{ff01}'..='\u{ff5e}' | '\u{1d400}'..='\u{1d7ff}');
    styled.then_some(("a wide or styled form", plain))
}

/// Such as "`–` (U+2013, en dash)".
pub fn describe(c: char) -> String {
    let code = format!("U+{:04X}", c as u32);
    match look_alike(c) {
        Some((name, _)) => format!("`{c}` ({code}, {name})"),
        None if c.is_control() || c.escape_debug().len() > 2 => code,
        None if c.is_ascii() => format!("`{c}`"),
        None => format!("`{c}` ({code})"),
    }
}

/// A remark on the first look-alike character of `text`.
pub fn look_alike_in(text: &str) -> Option<String> {
    text.chars().find_map(|c| Some(format!("{} is not `{}`", describe(c), look_alike(c)?.1)))
}

/// `text` with each look-alike replaced by what it passes for.
pub fn plain_spelling(text: &str) -> String {
    text.chars().map(|c| look_alike(c).map_or(c.to_string(), |(_, plain)| plain)).collect()
}
