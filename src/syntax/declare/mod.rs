//! Declarations to the parts of a `Spec`.

mod annotations;
mod binders;
pub mod forms;
pub mod free_names;
pub mod functions;
pub mod given;
pub mod propagation;
pub mod rules;
pub mod settings;
pub mod shapes;
pub mod sorts;
pub mod soundness;
pub mod tokens;

use super::input::Fragment;
use super::input::files::Files;
use super::input::layout::{Declaration, Keyword, Layout, statements};
use super::problem::Problems;
use crate::spec::Span;

/// All files, each after those that it imports.
pub struct Document<'a> {
    pub files: &'a Files,
    pub layouts: Vec<Layout<'a>>,
}

impl<'a> Document<'a> {
    pub fn new(files: &'a Files, problems: &mut Problems) -> Self {
        let layouts = files
            .ordered
            .iter()
            .map(|(file, code)| Layout::of(Fragment::whole(*file, code), problems));
        Document { files, layouts: layouts.collect() }
    }

    pub fn declarations(&self) -> impl Iterator<Item = Declaration<'a>> {
        self.layouts.iter().flat_map(|layout| layout.declarations.iter().copied())
    }

    pub fn declared(&self, keyword: Keyword) -> impl Iterator<Item = Declaration<'a>> {
        self.declarations().filter(move |declaration| declaration.keyword == keyword)
    }

    /// Whether the file of `importer` imports that of `other`.
    pub fn imports(&self, importer: Fragment, other: Fragment) -> bool {
        self.files.imports(importer.span().file, other.span().file)
    }

    /// The names that the `drop` lines list.
    pub fn dropped(&self) -> impl Iterator<Item = Fragment<'a>> {
        let words =
            self.declared(Keyword::Drop).flat_map(|drop| drop.body.split(char::is_whitespace));
        words
            .filter(|word| !word.is_empty())
            .map(|word| word.slice(0..word.text.strip_suffix(',').unwrap_or(word.text).len()))
    }

    /// Whether a `drop` of this name acts on what is declared at `place`.
    pub fn is_dropped(&self, name: &str, place: Fragment) -> bool {
        self.dropped().any(|drop| drop.text == name && self.imports(drop, place))
    }

    /// `file:line`
    pub fn place(&self, span: Span) -> String {
        self.files
            .sources
            .locate(span)
            .map_or(String::new(), |place| format!("{}:{}", place.file, place.line))
    }
}

/// The lines of a `given` or `soundness`, each as its first word and the rest.
pub fn keyed_lines(body: Fragment) -> Vec<(Fragment, Fragment)> {
    let lines: Vec<Fragment> =
        body.split(|c| c == '\n').filter(|line| !line.trim().is_empty()).collect();
    statements(body, &lines).into_iter().map(Fragment::first_word).collect()
}
