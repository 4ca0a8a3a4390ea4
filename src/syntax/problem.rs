//! Messages while they still point at spans.

use itertools::Itertools;

use super::input::characters::look_alike_in;
use super::limits;
use crate::spec::{Diagnostic, Sources, Span};

#[derive(Debug, Clone)]
pub struct Problem {
    message: String,
    span: Span,
    hint: Option<String>,
    /// A limit was hit, so reading on could take as long again.
    fatal: bool,
    /// More text could mend it.
    is_unfinished: bool,
}

pub type Fallible<T> = Result<T, Problem>;

impl Problem {
    pub fn new(span: Span, message: impl Into<String>) -> Self {
        Problem { message: message.into(), span, hint: None, fatal: false, is_unfinished: false }
    }

    pub fn limit(span: Span, message: impl Into<String>) -> Self {
        Problem { fatal: true, ..Self::new(span, message) }
    }

    pub fn is_fatal(&self) -> bool {
        self.fatal
    }

    pub fn unfinished(self, is_unfinished: bool) -> Self {
        Problem { is_unfinished, ..self }
    }

    pub fn is_unfinished(&self) -> bool {
        self.is_unfinished
    }

    pub fn hint(self, hint: impl Into<String>) -> Self {
        Problem { hint: Some(hint.into()), ..self }
    }

    /// Sets the hint unless there is one.
    pub fn or_hint(self, hint: impl Into<String>) -> Self {
        if self.hint.is_some() { self } else { self.hint(hint) }
    }

    /// Adds to the hint.
    pub fn also(self, remark: String) -> Self {
        let hint = self.hint.iter().chain([&remark]).join("; ");
        self.hint(hint)
    }

    /// Names a look-alike character in `word`, or else the known words nearest to it.
    pub fn suggest<'a>(self, word: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        let allowed = word.chars().count().div_ceil(3).min(3);
        let distance = |other: &str| match other.len().abs_diff(word.len()) {
            _ if other.eq_ignore_ascii_case(word) => 0,
            0..=8 if word.len() < 100 => strsim::osa_distance(word, other),
            _ => usize::MAX,
        };
        let near = known.into_iter().map(|other| (distance(other), other));
        // Any two one-letter words are one edit apart.
        let near = near.filter(|&(edits, other)| {
            other != word && edits <= allowed && edits < word.chars().count()
        });
        let nearest = near.sorted().dedup().min_set_by_key(|&(edits, _)| edits);
        let names = nearest.iter().take(3).map(|(_, other)| format!("`{other}`")).join(" or ");
        let question = (!names.is_empty()).then(|| format!("did you mean {names}?"));
        let hint = look_alike_in(word).into_iter().chain(question).join("; ");
        if hint.is_empty() { self } else { self.hint(hint) }
    }

    pub fn into_error(self, sources: &Sources) -> Diagnostic {
        Diagnostic { hint: self.hint, ..Diagnostic::error(self.message, sources.locate(self.span)) }
    }

    fn into_warning(self, sources: &Sources) -> Diagnostic {
        let warning = Diagnostic::warning(self.message, sources.locate(self.span));
        Diagnostic { hint: self.hint, ..warning }
    }
}

/// All that one run has to say.
#[derive(Debug, Default)]
pub struct Problems {
    errors: Vec<Problem>,
    warnings: Vec<Problem>,
    stopped: bool,
}

impl Problems {
    pub fn error(&mut self, problem: Problem) {
        if !self.stopped {
            self.stopped = problem.fatal || self.errors.len() + 1 >= limits::MESSAGES;
            self.errors.push(problem);
        }
    }

    pub fn warn(&mut self, problem: Problem) {
        if self.warnings.len() < limits::MESSAGES {
            self.warnings.push(problem);
        }
    }

    /// Runs `step` and notes its error, unless the run has had its fill of errors.
    pub fn attempt<T>(&mut self, step: impl FnOnce(&mut Self) -> Fallible<T>) -> Option<T> {
        if self.stopped {
            return None;
        }
        step(self).map_err(|problem| self.error(problem)).ok()
    }

    /// Whether further errors are dropped, so that a stage may have failed unseen.
    pub fn is_full(&self) -> bool {
        self.stopped
    }

    pub fn count(&self) -> usize {
        self.errors.len()
    }

    pub fn failed(&self) -> bool {
        !self.errors.is_empty()
    }

    /// The warnings, or the errors if there are any, in the order of the files.
    pub fn finish(self, sources: &Sources) -> Result<Vec<Diagnostic>, Vec<Diagnostic>> {
        let ordered = |problems: Vec<Problem>| {
            problems.into_iter().sorted_by_key(|problem| (problem.span.file, problem.span.start))
        };
        if self.failed() {
            Err(ordered(self.errors).map(|problem| problem.into_error(sources)).collect())
        } else {
            Ok(ordered(self.warnings).map(|problem| problem.into_warning(sources)).collect())
        }
    }
}

/// Text for a message: on one line, and shortened in the middle if long.
pub fn excerpt(text: &str) -> String {
    let letters: Vec<char> = text.split_whitespace().join(" ").chars().collect();
    if letters.len() <= 100 {
        return letters.into_iter().collect();
    }
    letters[..60].iter().chain(&[' ', '…', ' ']).chain(&letters[letters.len() - 30..]).collect()
}
