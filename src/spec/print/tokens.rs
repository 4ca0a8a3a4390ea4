//! A row of tokens, joined so that they read back as the same tokens.

use crate::spec::Spec;

/// Symbols that the language has whatever the grammar.
const BUILT_IN: [&str; 7] = ["//", ":=", "!=", "<=", ">=", "..", "..."];

#[derive(Default)]
pub(super) struct Tokens {
    text: String,
    /// Where two tokens touch: the start of the first and of the second.
    joints: Vec<(usize, usize)>,
    last_start: usize,
    /// Whether the next token has a space before it.
    pub space: bool,
}

impl Tokens {
    pub fn push(&mut self, token: &str) {
        if let Some(last) = self.text.chars().next_back() {
            let one_word = continues_word(last) && token.starts_with(continues_word);
            if self.space || one_word {
                self.text.push(' ');
            } else {
                self.joints.push((self.last_start, self.text.len()));
            }
        }
        self.space = false;
        self.last_start = self.text.len();
        self.text.push_str(token);
    }

    /// A token with a space on either side.
    pub fn spaced(&mut self, token: &str) {
        self.space = true;
        self.push(token);
        self.space = true;
    }

    /// A token with a space after it.
    pub fn lead(&mut self, token: &str) {
        self.push(token);
        self.space = true;
    }

    pub fn len(&self) -> usize {
        self.text.len()
    }

    /// Parts the tokens that would read as a longer terminal, as `>` `>` do beside a `>>`.
    pub fn finish(self, spec: &Spec) -> String {
        let long: Vec<&str> = spec.terminals().chain(BUILT_IN).filter(|t| t.len() > 1).collect();
        let mut joined = String::with_capacity(self.text.len());
        let mut copied = 0;
        for (first, second) in self.joints {
            let rest = &self.text[first..];
            if long.iter().any(|t| t.len() > second - first && rest.starts_with(t)) {
                joined.push_str(&self.text[copied..second]);
                joined.push(' ');
                copied = second;
            }
        }
        joined + &self.text[copied..]
    }
}

/// A Greek letter is a word by itself, so that `λx` needs no space.
pub(super) fn continues_word(letter: char) -> bool {
    let greek = ('\u{370}'..='\u{3ff}').contains(&letter);
    (letter.is_alphanumeric() && !greek) || letter == '_' || letter == '\''
}
