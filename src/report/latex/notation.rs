//! Printed terms as LaTeX math, and sentences as LaTeX text. Nothing passes through unescaped.

use super::symbols::{DIGRAPHS, symbol};
use crate::outcome::spans;
use crate::spec::{SortKind, Spec};

/// The words of one spec. Without a spec, single letters are taken for metavariables.
#[derive(Default)]
pub struct Notation<'a> {
    roots: Vec<&'a str>,
    terminals: Vec<&'a str>,
}

impl<'a> Notation<'a> {
    pub fn of(spec: Option<&'a Spec>) -> Self {
        spec.map_or_else(Notation::default, |spec| Notation {
            roots: spec.sorts.iter().flat_map(|sort| &sort.roots).map(String::as_str).collect(),
            terminals: spec.terminals().chain(constants(spec)).collect(),
        })
    }

    /// Every symbol is an ordinary atom, so the spacing is the user's own.
    pub fn math(&self, text: &str) -> String {
        let (mut latex, mut at) = (String::new(), 0);
        while let Some(first) = text[at..].chars().next() {
            let (before, rest) = text.split_at(at);
            let (piece, length) = if first.is_whitespace() {
                (r"\ ".into(), first.len_utf8())
            } else if first.is_alphabetic() {
                self.word(rest)
            } else {
                self.sign(before, rest, first)
            };
            latex += &piece;
            at += length;
        }
        latex
    }

    /// Math that may break across lines.
    pub fn inline(&self, text: &str) -> String {
        let words: Vec<String> = self.math(text).split(r"\ ").map(String::from).collect();
        let lines: Vec<String> = words.chunks(8).map(|line| line.join(r"\bsgap ")).collect();
        if text.is_empty() { String::new() } else { format!("${}$", lines.join("\\bsgap\n")) }
    }

    /// A sentence whose backquotes hold terms, or the names of rules and flags.
    pub fn prose(&self, sentence: &str) -> String {
        let is_name = |span: &str| {
            span.len() > 2 && span.chars().all(|c| c.is_ascii_alphabetic() || c == '-')
        };
        let convert = |(is_term, span)| match is_term {
            true if is_name(span) => format!("\\textsf{{{}}}", text(span)),
            true => self.inline(span),
            false => text(span),
        };
        spans(sentence).into_iter().map(convert).collect()
    }

    /// The word that starts `rest`, and its length.
    fn word(&self, rest: &str) -> (String, usize) {
        let is_greek = |c: char| ('\u{370}'..='\u{3ff}').contains(&c);
        let ends_stem = |&(at, c): &(usize, char)| {
            at > 0 && (!c.is_alphabetic() || is_greek(c) || rest.starts_with(is_greek))
        };
        let stem = &rest[..rest.char_indices().find(ends_stem).map_or(rest.len(), |(at, _)| at)];
        let letters: String = stem.chars().map(symbol).collect();
        let is_single = stem.chars().count() == 1;
        let is_keyword = self.terminals.contains(&stem) && stem.is_ascii();
        if !self.roots.contains(&stem) && (!is_single || is_keyword) {
            return (format!("\\mathsf{{{letters}}}"), stem.len());
        }
        let base = if is_single { letters } else { format!("\\mathit{{{letters}}}") };
        let after = &rest[stem.len()..];
        let (primes, after) = after.split_at(after.len() - after.trim_start_matches('\'').len());
        let (subscript, length) = subscript(after);
        let subscript = match subscript {
            "" => String::new(),
            _ => format!(
                "_{{{}}}",
                subscript.chars().filter(|c| *c != ' ').map(symbol).collect::<String>()
            ),
        };
        (format!("{base}{primes}{subscript}"), stem.len() + primes.len() + length)
    }

    /// The symbol that starts `rest`, and its length.
    fn sign(&self, before: &str, rest: &str, first: char) -> (String, usize) {
        let known = self.terminals.iter().copied().chain(DIGRAPHS.iter().map(|entry| entry.0));
        let longest = known.filter(|sign| rest.starts_with(sign)).map(str::len).max();
        let (sign, after) = rest.split_at(longest.unwrap_or(0).max(first.len_utf8()));
        if let Some((_, command)) = DIGRAPHS.iter().find(|entry| entry.0 == sign) {
            return (format!("{{{command}}}"), sign.len());
        }
        let hugs_next = after.starts_with(|c: char| !c.is_whitespace());
        let hugs_last = before.ends_with(|c: char| !c.is_whitespace());
        let latex = match sign {
            "\\" if hugs_next => symbol('λ'),
            "<" if hugs_next && !before.ends_with(char::is_alphanumeric) => symbol('⟨'),
            ">" if hugs_last && !after.starts_with(char::is_alphanumeric) => symbol('⟩'),
            "^" if hugs_last && after.starts_with(char::is_alphabetic) => {
                let (word, length) = self.word(after);
                return (format!("{{}}^{{{word}}}"), sign.len() + length);
            }
            _ => sign.chars().map(symbol).collect(),
        };
        (latex, sign.len())
    }
}

fn constants(spec: &Spec) -> impl Iterator<Item = &str> {
    let lists = spec.sorts.iter().filter_map(|sort| match &sort.kind {
        SortKind::Name { constants } => Some(constants),
        _ => None,
    });
    lists.flatten().map(String::as_str)
}

/// The subscript in `1`, `_i` or `_{i+1}` at the start of `text`, and the length of all that.
fn subscript(text: &str) -> (&str, usize) {
    let prefix = |text: &str, wanted: fn(&char) -> bool| text.chars().take_while(wanted).count();
    if let Some((inner, _)) = text.strip_prefix("_{").and_then(|rest| rest.split_once('}')) {
        (inner, inner.len() + 3)
    } else if let Some(rest) = text.strip_prefix('_') {
        let length = prefix(rest, char::is_ascii_alphanumeric);
        (&rest[..length], length + usize::from(length > 0))
    } else {
        let length = prefix(text, char::is_ascii_digit);
        (&text[..length], length)
    }
}

/// Literal text, in any font.
pub fn text(literal: &str) -> String {
    let mut latex = String::new();
    for c in literal.chars() {
        match c {
            // The braces prevent ligatures, and an optional argument.
            '-' if latex.ends_with('-') => latex += "{}-",
            '[' | ']' | '!' | '?' | '*' => latex += &format!("{{{c}}}"),
            '#' | '$' | '%' | '&' | '_' => latex += &format!("\\{c}"),
            _ if c.is_ascii_alphanumeric() || " .,:;()+-=/@'".contains(c) => latex.push(c),
            _ => latex += &format!("\\ensuremath{{{}}}", symbol(c)),
        }
    }
    latex
}

/// Text for a typewriter font, where each ASCII character has its own glyph.
pub fn verbatim(literal: &str) -> String {
    let convert = |c: char| match c {
        ' ' => "\\ ".into(),
        '\'' => r"\textquotesingle{}".into(),
        '\\' | '{' | '}' | '^' | '~' | '<' | '>' | '|' | '_' => format!("\\symbol{{{}}}", c as u32),
        _ => text(c.encode_utf8(&mut [0; 4])),
    };
    format!("\\texttt{{{}}}", literal.chars().map(convert).collect::<String>())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ascii_and_unicode_notation_become_the_same_math() {
        let notation = Notation::default();
        let latex =
            r"G\ {\vdash}\ {\lambda}x{.}\ e'_{i{+}1}\ {:}\ T_{1}\ {\rightarrow}\ \mathsf{Nat}";
        assert_eq!(notation.math(r"G |- \x. e'_{i+1} : T1 -> Nat"), latex);
        assert_eq!(notation.math("G ⊢ λx. e'_{i+1} : T1 → Nat"), latex);
    }

    #[test]
    fn an_unknown_character_is_shown_by_its_number() {
        assert_eq!(text("a😀"), r"a\ensuremath{\bsunicode{1F600}}");
    }
}
