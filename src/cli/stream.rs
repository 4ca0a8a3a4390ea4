//! Prints the counterexamples of a check as they are found.

use std::sync::Mutex;

use super::backstop::lock;
use super::output::Output;
use super::terminal;
use crate::outcome::Counterexample;
use crate::report::{Checked, Format, Look, text};

/// One from the search at any size waits for the enumeration to find a smaller, but only until that has
/// used so many rules: a moment's work.
const PATIENCE: u64 = 300_000;

/// Where text for people goes, beside or as the report.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Reader {
    /// It is the report.
    Output,
    /// The report goes to a file, and the failures to standard error.
    Log,
    Nobody,
}

impl Reader {
    pub fn of(format: Format, output: &Output) -> Reader {
        match format {
            _ if output.is_file() => Reader::Log,
            Format::Text => Reader::Output,
            _ => Reader::Nobody,
        }
    }
}

/// The text of one spec after another.
pub struct Stream<'a> {
    pub reader: Reader,
    output: &'a Mutex<Output>,
    /// Of the current spec.
    printed: Vec<Counterexample>,
    has_begun: bool,
}

impl<'a> Stream<'a> {
    pub fn new(format: Format, output: &'a Mutex<Output>) -> Self {
        let reader = Reader::of(format, &lock(output));
        Stream { reader, output, printed: Vec::new(), has_begun: false }
    }

    fn look(&self) -> Look {
        let own = lock(self.output).look;
        match self.reader {
            Reader::Log => Look { verbose: own.verbose, ..terminal::look(&std::io::stderr()) },
            _ => own,
        }
    }

    /// What is left to print of a spec, with its verdict. That can take long, so it borrows nothing.
    pub fn rest(&self) -> impl FnOnce(&Checked) -> Vec<String> + use<> {
        let (reader, look, printed) = (self.reader, self.look(), self.printed.clone());
        move |checked| {
            if reader == Reader::Nobody {
                return Vec::new();
            }
            let mut parts =
                text::failures(checked, look, |it| !it.is_some_and(|it| is_among(it, &printed)));
            parts.extend((reader == Reader::Output).then(|| text::verdict(checked, look)));
            parts
        }
    }

    /// The same of a check that goes on: only its new counterexamples, which it also returns.
    pub fn news(&self) -> impl FnOnce(&Checked) -> (Vec<String>, Vec<Counterexample>) + use<> {
        let (reader, look, printed) = (self.reader, self.look(), self.printed.clone());
        move |checked| {
            let work: u64 = checked.report.coverage.iter().map(|it| it.uses).sum();
            let is_due = |it: &&Counterexample| {
                reader != Reader::Nobody
                    && !is_among(it, &printed)
                    && (!it.detail.directed || work > PATIENCE)
            };
            let new: Vec<_> =
                checked.report.counterexamples.iter().filter(is_due).cloned().collect();
            (text::failures(checked, look, |it| it.is_some_and(|it| is_among(it, &new))), new)
        }
    }

    pub fn print_news(&mut self, (parts, new): (Vec<String>, Vec<Counterexample>)) {
        self.print(&parts);
        self.printed.extend(new);
    }

    pub fn end_spec(&mut self, parts: &[String]) {
        self.print(parts);
        self.printed.clear();
    }

    fn print(&mut self, parts: &[String]) {
        for part in parts {
            if self.reader == Reader::Log {
                terminal::write(&format!("{part}\n"));
            } else {
                let mut output = lock(self.output);
                output.write(if std::mem::replace(&mut self.has_begun, true) { "\n" } else { "" });
                output.write(part);
                output.flush();
            }
        }
    }
}

fn is_among(found: &Counterexample, others: &[Counterexample]) -> bool {
    others.iter().any(|it| (it.blame(), &it.program) == (found.blame(), &found.program))
}
