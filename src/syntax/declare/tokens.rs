//! Splits the text of productions and judgment forms.

use crate::spec::SortId;
use crate::syntax::input::Fragment;
use crate::syntax::input::characters::{
    continues_word, is_bracket, is_letter, is_quote, primes, run_length, word_length,
};
use crate::syntax::limits;
use crate::syntax::notation::words::{Subscript, Vocabulary};
use crate::syntax::problem::Fallible;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Slot(SortId),
    Terminal,
    /// A terminal that stood between quotes; its text is what they enclose.
    Quoted,
    Ellipsis,
    /// `@left` and its like.
    Annotation,
}

#[derive(Debug, Clone, Copy)]
pub struct Token<'a> {
    pub kind: Kind,
    pub text: Fragment<'a>,
    /// With its quotes.
    pub written: Fragment<'a>,
    pub space_before: bool,
}

pub const ANNOTATIONS: [&str; 6] =
    ["@left", "@right", "@bind", "@cyclic", "@result", "@coinductive"];

impl Token<'_> {
    pub fn is(&self, terminal: &str) -> bool {
        self.kind == Kind::Terminal && self.text.text == terminal
    }
}

pub fn tokenise<'a>(text: Fragment<'a>, vocabulary: &Vocabulary) -> Fallible<Vec<Token<'a>>> {
    let mut tokens = Vec::new();
    let (mut rest, mut space_before) = (text.trim(), false);
    while let Some(first) = rest.text.chars().next() {
        let (kind, length) = if is_quote(first) {
            (Kind::Quoted, quoted_length(rest)?)
        } else {
            classify(rest.text, first, vocabulary, space_before)
        };
        let written = rest.slice(0..length);
        let closing = written.text.chars().next_back().map_or(0, char::len_utf8);
        let text = if kind == Kind::Quoted {
            written.slice(first.len_utf8()..length - closing)
        } else {
            written
        };
        tokens.push(Token { kind, text, written, space_before });
        space_before = rest.text[length..].starts_with(char::is_whitespace);
        rest = rest.after(length).trim();
    }
    Ok(tokens)
}

/// The productions between `|`s; there may be one before the first.
pub fn alternatives<'t, 'a>(
    tokens: &'t [Token<'a>],
    whole: Fragment,
) -> Fallible<Vec<&'t [Token<'a>]>> {
    let tokens =
        if tokens.first().is_some_and(|first| first.is("|")) { &tokens[1..] } else { tokens };
    let mut found = Vec::new();
    let mut next = 0;
    for alternative in tokens.split(|token| token.is("|")) {
        if alternative.first().is_none_or(|first| first.kind == Kind::Annotation) {
            let place = tokens.get(next).or(tokens.last()).map_or(whole, |token| token.text);
            return Err(place
                .problem("a production is empty")
                .hint("a `|` that belongs to the notation is written `\"|\"`"));
        }
        next += alternative.len() + 1;
        found.push(alternative);
    }
    Ok(found)
}

fn quoted_length(rest: Fragment) -> Fallible<usize> {
    let inside = rest.text.char_indices().take_while(|&(_, c)| !c.is_whitespace());
    // The first character inside may itself be a quote.
    let close = inside.skip(2).find(|&(_, c)| is_quote(c));
    let hint = "quotes enclose one terminal, without spaces or `//`";
    close
        .map(|(at, c)| at + c.len_utf8())
        .ok_or_else(|| rest.first_word().0.problem("this quote is not closed").hint(hint))
}

fn is_symbol(c: char) -> bool {
    !(c.is_whitespace()
        || c.is_ascii_digit()
        || is_letter(c)
        || is_bracket(c)
        || is_quote(c)
        || ",;…⋯".contains(c))
}

fn classify(text: &str, first: char, vocabulary: &Vocabulary, space_before: bool) -> (Kind, usize) {
    if let Some(dots) = ["...", "…", "⋯"].iter().find(|dots| text.starts_with(**dots)) {
        return (Kind::Ellipsis, dots.len());
    }
    if let Some(name) = text.strip_prefix('@').filter(|name| word_length(name) > 0) {
        let length = 1 + word_length(name);
        if ANNOTATIONS.contains(&&text[..length])
            || space_before && slot(name, vocabulary).is_none()
        {
            return (Kind::Annotation, length);
        }
    }
    if is_letter(first) {
        return word(text, vocabulary);
    }
    let length = if first.is_ascii_digit() {
        run_length(text, continues_word)
    } else if is_symbol(first) {
        let ends = |&(at, c): &(usize, char)| {
            !is_symbol(c)
                || at > 0
                    && ANNOTATIONS.iter().chain(&["..."]).any(|mark| text[at..].starts_with(mark))
        };
        let run = text.char_indices().find(ends).map_or(text.len(), |(at, _)| at);
        // `=>_v` is one symbol.
        run + if text[..run].ends_with('_') { run_length(&text[run..], continues_word) } else { 0 }
    } else {
        first.len_utf8()
    };
    (Kind::Terminal, length)
}

/// The slot that `text` starts with, and its length.
fn slot(text: &str, vocabulary: &Vocabulary) -> Option<(SortId, usize)> {
    let (found, length) = vocabulary.metavariable(text)?;
    let is_word = matches!(found.subscript, Subscript::Label(_))
        || vocabulary.constants.contains_key(&text[..length]);
    (!is_word).then_some((found.sort, length))
}

/// Words joined by hyphens are one terminal, unless all are slots, as in `e1-e2`.
fn word(text: &str, vocabulary: &Vocabulary) -> (Kind, usize) {
    let (mut end, mut all_slots) = (0, true);
    for _ in 0..limits::PIECES {
        let found = slot(&text[end..], vocabulary);
        all_slots &= found.is_some();
        end += found.map_or(word_length(&text[end..]), |(_, length)| length);
        end += run_length(&text[end..], |c| primes(c) > 0);
        match text[end..].strip_prefix('-') {
            Some(next) if word_length(next) > 0 => end += 1,
            _ => break,
        }
    }
    match slot(text, vocabulary) {
        Some((sort, length)) if all_slots => (Kind::Slot(sort), length),
        _ => (Kind::Terminal, end),
    }
}
