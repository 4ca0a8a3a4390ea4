//! Cuts terms and premises into words and symbols by a spec's notation, without parsing them.

use std::cmp::Reverse;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::spec::{SortId, Span};
use crate::syntax::input::Fragment;
use crate::syntax::input::characters::run_length;
use crate::syntax::notation::earley::starts_with_token;
use crate::syntax::notation::words::{Vocabulary, WordKind};

/// The words of built-in premises and terms, and the symbols that stand for words.
const BUILT_IN: &str = "where for in not and or implies exists is fresh distinct dom subset union \
    inter minus mod min max if otherwise rec ∀ ∃ ∈ ∉ ⊆ ∪ ∩ ∖ ⊎ ¬ ∧ ∨";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Mark {
    pub span: Span,
    pub role: Role,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Keyword,
    Comment,
    Metavariable(SortId),
    Constant(SortId),
    Terminal,
    QuotedTerminal,
    Numeral,
    /// Of an `import`.
    Path,
    /// After a bar.
    RuleName,
    /// After `drop`.
    Dropped,
    /// After `expect … at`.
    Blamed,
}

pub struct Lexer<'v> {
    pub vocabulary: &'v Vocabulary<'v>,
    /// By their first character: the longest first, and the spec's own before the built-in.
    spellings: FxHashMap<char, Vec<(&'v str, Role)>>,
}

impl<'v> Lexer<'v> {
    pub fn new(vocabulary: &'v Vocabulary<'v>) -> Self {
        let own = vocabulary.terminals.iter().map(|&it| (it, Role::Terminal));
        let built_in = BUILT_IN.split_whitespace().map(|it| (it, Role::Keyword));
        let mut spellings = FxHashMap::<char, Vec<_>>::default();
        for spelling in own.chain(built_in).sorted_by_key(|it| Reverse(it.0.len())) {
            if let Some(first) = spelling.0.chars().next() {
                spellings.entry(first).or_default().push(spelling);
            }
        }
        Lexer { vocabulary, spellings }
    }

    pub fn marks(&self, text: Fragment) -> Vec<Mark> {
        let (mut marks, mut rest) = (Vec::new(), text);
        while let Some(first) = rest.text.chars().next() {
            let (role, length) = self.token(rest.text, first);
            marks.extend(role.map(|role| Mark { span: rest.slice(0..length).span(), role }));
            rest = rest.after(length);
        }
        marks
    }

    fn token(&self, text: &str, first: char) -> (Option<Role>, usize) {
        let mut spellings = self.spellings.get(&first).into_iter().flatten();
        let spelled = spellings.find(|it| starts_with_token(text, it.0));
        let spelled = spelled.map(|&(spelling, role)| (Some(role), spelling.len()));
        if let Some(word) = self.vocabulary.word(text) {
            let role = match word.kind {
                WordKind::Metavariable(found) => Some(Role::Metavariable(found.sort)),
                WordKind::Constant(sort) => Some(Role::Constant(sort)),
                WordKind::Plain => None,
            };
            let length = word.text.len();
            let wins = |it: &(_, usize)| it.1 > length || it.1 == length && role.is_none();
            return spelled.filter(wins).unwrap_or((role, length));
        }
        match run_length(text, |c| c.is_ascii_digit()) {
            0 if text.starts_with("...") => (None, "...".len()),
            0 => spelled.unwrap_or((None, first.len_utf8())),
            digits => spelled.unwrap_or((Some(Role::Numeral), digits)),
        }
    }
}
