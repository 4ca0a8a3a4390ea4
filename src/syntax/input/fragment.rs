//! Text that knows where it stands.

use std::ops::Range;

use crate::spec::{FileId, Span};
use crate::syntax::problem::Problem;

#[derive(Debug, Clone, Copy)]
pub struct Fragment<'a> {
    pub text: &'a str,
    file: FileId,
    offset: u32,
    pin: Option<Span>,
}

impl<'a> Fragment<'a> {
    pub fn whole(file: FileId, text: &'a str) -> Self {
        Fragment { text, file, offset: 0, pin: None }
    }

    /// Other text, reported as if it began where this does.
    pub fn respelled<'b>(self, text: &'b str) -> Fragment<'b> {
        Fragment { text, file: self.file, offset: self.offset, pin: self.pin }
    }

    /// From here on, every part is reported as the whole of this.
    pub fn pinned(self) -> Self {
        Fragment { pin: Some(self.span()), ..self }
    }

    pub fn span(self) -> Span {
        self.pin.unwrap_or(Span {
            file: self.file,
            start: self.offset,
            end: self.offset + self.text.len() as u32,
        })
    }

    pub fn slice(self, range: Range<usize>) -> Self {
        Fragment { offset: self.offset + range.start as u32, text: &self.text[range], ..self }
    }

    pub fn after(self, start: usize) -> Self {
        self.slice(start..self.text.len())
    }

    /// The part from the start of `first` to the end of `last`, which both lie within.
    pub fn between(self, first: Self, last: Self) -> Self {
        self.slice((first.offset - self.offset) as usize..(last.span().end - self.offset) as usize)
    }

    pub fn trim(self) -> Self {
        let rest = self.after(self.text.len() - self.text.trim_start().len());
        rest.slice(0..rest.text.trim_end().len())
    }

    pub fn is_empty(self) -> bool {
        self.text.is_empty()
    }

    /// What stands before the first white space, and the trimmed rest.
    pub fn first_word(self) -> (Self, Self) {
        let all = self.trim();
        let end = all.text.find(char::is_whitespace).unwrap_or(all.text.len());
        (all.slice(0..end), all.after(end).trim())
    }

    /// The trimmed sides of the first `mark`.
    pub fn split_once(self, mark: &str) -> Option<(Self, Self)> {
        let at = self.text.find(mark)?;
        Some((self.slice(0..at).trim(), self.after(at + mark.len()).trim()))
    }

    /// The pieces between separators, empty ones included.
    pub fn split(self, separator: impl Fn(char) -> bool) -> impl Iterator<Item = Self> {
        self.text.split(separator).map(move |piece| {
            let start = piece.as_ptr() as usize - self.text.as_ptr() as usize;
            self.slice(start..start + piece.len())
        })
    }

    /// The words of a list separated by commas or white space.
    pub fn listed(self) -> impl Iterator<Item = Self> {
        self.split(|c| c == ',' || c.is_whitespace()).filter(|word| !word.is_empty())
    }

    pub fn problem(self, message: impl Into<String>) -> Problem {
        Problem::new(self.span(), message)
    }
}
