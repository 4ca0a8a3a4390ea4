//! Words: metavariables, constants and plain identifiers.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::spec::{SortId, SortKind, Spec};
use crate::syntax::input::characters::{
    continues_word, is_letter, lowered, primes, run_length, word_length,
};

use crate::syntax::limits;

pub struct Vocabulary<'s> {
    pub roots: FxHashMap<&'s str, SortId>,
    pub constants: FxHashMap<&'s str, SortId>,
    pub terminals: FxHashSet<&'s str>,
    longest_root: usize,
}

#[derive(Debug, Clone)]
pub struct Word<'t> {
    pub text: &'t str,
    pub kind: WordKind<'t>,
}

#[derive(Debug, Clone)]
pub enum WordKind<'t> {
    Metavariable(Metavariable<'t>),
    Constant(SortId),
    Plain,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Metavariable<'t> {
    pub sort: SortId,
    pub root: &'t str,
    pub primes: usize,
    pub subscript: Subscript,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Subscript {
    None,
    /// Without leading zeros.
    Digits(String),
    Letter(char),
    /// Several letters, as in `e_body`: part of the name.
    Label(String),
    /// Index arithmetic, and where it stands in the word.
    Expression(String, Range<usize>),
}

impl Word<'_> {
    pub fn sort(&self) -> Option<SortId> {
        match &self.kind {
            WordKind::Metavariable(Metavariable { sort, .. }) | WordKind::Constant(sort) => {
                Some(*sort)
            }
            WordKind::Plain => None,
        }
    }
}

impl Metavariable<'_> {
    /// The root and primes.
    pub fn stem(&self) -> String {
        format!("{}{}", self.root, "'".repeat(self.primes))
    }

    /// The one spelling of a name; `None` if the subscript is variable.
    pub fn as_name(&self) -> Option<String> {
        let subscript = match &self.subscript {
            Subscript::None => String::new(),
            Subscript::Digits(digits) => digits.clone(),
            Subscript::Label(label) => format!("_{label}"),
            Subscript::Letter(_) | Subscript::Expression(..) => return None,
        };
        Some(format!("{}{subscript}{}", self.root, "'".repeat(self.primes)))
    }
}

impl<'s> Vocabulary<'s> {
    pub fn new(spec: &'s Spec) -> Self {
        let mut roots = FxHashMap::default();
        let mut constants = FxHashMap::default();
        for (index, sort) in spec.sorts.iter().enumerate() {
            roots.extend(sort.roots.iter().map(|root| (root.as_str(), SortId::new(index))));
            if let SortKind::Name { constants: names } = &sort.kind {
                constants.extend(names.iter().map(|name| (name.as_str(), SortId::new(index))));
            }
        }
        let longest_root = roots.keys().map(|root| root.len()).max().unwrap_or(0);
        let terminals = spec.terminals().collect();
        Vocabulary { roots, constants, terminals, longest_root }
    }

    /// The word that `text` starts with.
    pub fn word<'t>(&self, text: &'t str) -> Option<Word<'t>> {
        let length = word_length(text);
        if length == 0 {
            return None;
        }
        let found = self.metavariable(text);
        let plain = &text[..length];
        if found.as_ref().is_none_or(|&(_, end)| end == length) {
            if let Some(&sort) = self.constants.get(plain) {
                return Some(Word { text: plain, kind: WordKind::Constant(sort) });
            }
            if self.terminals.contains(plain) {
                return Some(Word { text: plain, kind: WordKind::Plain });
            }
        }
        Some(match found {
            Some((found, end)) => Word { text: &text[..end], kind: WordKind::Metavariable(found) },
            None => {
                // The `k_{i+1}` of a family of indexes.
                let braced = plain.strip_suffix('_').filter(|_| text[length..].starts_with('{'));
                let end =
                    braced.and_then(|stem| subscript(text, stem.len())).map_or(length, |it| it.1);
                Word { text: &text[..self.skip_primes(text, end).1], kind: WordKind::Plain }
            }
        })
    }

    /// The metavariable that all of `text` spells.
    pub fn whole_metavariable<'t>(&self, text: &'t str) -> Option<Metavariable<'t>> {
        self.metavariable(text).filter(|&(_, end)| end == text.len()).map(|(found, _)| found)
    }

    /// The metavariable that `text` starts with, and its length.
    pub fn metavariable<'t>(&self, text: &'t str) -> Option<(Metavariable<'t>, usize)> {
        let length = word_length(text);
        (1..=length.min(self.longest_root)).rev().find_map(|root_length| {
            let root = text.get(..root_length)?;
            let sort = *self.roots.get(root)?;
            let (early, at) = self.skip_primes(text, root_length);
            let (subscript, at) = subscript(text, at)?;
            let (late, end) = self.skip_primes(text, at);
            (end >= length)
                .then_some((Metavariable { sort, root, primes: early + late, subscript }, end))
        })
    }

    /// The number of primes at `start`, and where they end.
    fn skip_primes(&self, text: &str, start: usize) -> (usize, usize) {
        let declared =
            |c: char| !c.is_ascii() && self.terminals.contains(&*c.encode_utf8(&mut [0; 4]));
        let end = start + run_length(&text[start..], |c| primes(c) > 0 && !declared(c));
        (text[start..end].chars().map(primes).sum(), end)
    }
}

/// The subscript at `start` and its end; `None` if what stands there spoils the word.
pub fn subscript(text: &str, start: usize) -> Option<(Subscript, usize)> {
    let rest = &text[start..];
    let (inside, end) = if rest.starts_with("_{") {
        let mut open = 0;
        let (close, _) = rest.char_indices().take(limits::SUBSCRIPT).find(|&(_, c)| {
            open += i32::from(c == '{') - i32::from(c == '}');
            c == '}' && open == 0 || open > limits::SUBSCRIPT_NESTING
        })?;
        if open > 0 {
            return None;
        }
        (2..close, close + 1)
    } else if let Some(tail) = rest.strip_prefix('_') {
        let length = word_length(tail).max(run_length(tail, continues_word));
        (1..1 + length, 1 + length)
    } else if rest.starts_with(|c: char| c.is_ascii_digit()) {
        let length = run_length(rest, |c| c.is_ascii_digit());
        (0..length, length)
    } else {
        match run_length(rest, |c| lowered(c).is_some()) {
            0 => return Some((Subscript::None, start)),
            length => (0..length, length),
        }
    };
    let plain: String = rest[inside.clone()].chars().map(|c| lowered(c).unwrap_or(c)).collect();
    let first = plain.chars().next()?;
    let subscript = if plain.bytes().all(|byte| byte.is_ascii_digit()) {
        let digits = plain.trim_start_matches('0');
        Subscript::Digits(if digits.is_empty() { "0" } else { digits }.to_owned())
    } else if is_letter(first) && plain.len() == first.len_utf8() {
        Subscript::Letter(first)
    } else if plain.chars().all(is_letter) {
        Subscript::Label(plain)
    } else if rest.starts_with('_') && !rest.starts_with("_{") && !is_letter(first) {
        return None;
    } else {
        Subscript::Expression(plain, start + inside.start..start + inside.end)
    };
    Some((subscript, start + end))
}
