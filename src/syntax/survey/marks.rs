//! The role of each word and symbol of a file. What the layout does not explain is read as terms.

use super::lexer::{Lexer, Mark, Role};
use crate::spec::Span;
use crate::syntax::declare::functions::header_of;
use crate::syntax::declare::sorts::Bodies;
use crate::syntax::declare::tokens::{Kind, tokenise};
use crate::syntax::declare::{Document, keyed_lines};
use crate::syntax::input::Fragment;
use crate::syntax::input::decode::COMMENT;
use crate::syntax::input::layout::{Declaration, Keyword, bar};
use crate::syntax::notation::words::Vocabulary;

struct Marker<'v> {
    lexer: Lexer<'v>,
    marks: Vec<Mark>,
    /// The stretches that are not to be read as terms.
    explained: Vec<Span>,
}

pub fn of_root(document: &Document, bodies: &Bodies, vocabulary: &Vocabulary) -> Vec<Mark> {
    let Some(((file, code), layout)) = document.files.ordered.last().zip(document.layouts.last())
    else {
        return Vec::new();
    };
    let code = Fragment::whole(*file, code);
    let mut marker = Marker { lexer: Lexer::new(vocabulary), marks: vec![], explained: vec![] };
    code.split(|c| c == '\n').for_each(|line| marker.line(line));
    layout.declarations.iter().for_each(|&it| marker.declaration(it, bodies));
    marker.finish(code)
}

fn is_numeral(word: Fragment) -> bool {
    word.text.bytes().all(|it| it.is_ascii_digit())
}

impl Marker<'_> {
    fn mark(&mut self, text: Fragment, role: Role) {
        if !text.is_empty() {
            self.marks.push(Mark { span: text.span(), role });
            self.explained.push(text.span());
        }
    }

    /// Bars are found by line, so that an unfinished rule has one too.
    fn line(&mut self, line: Fragment) {
        if let Some(at) = line.text.find(COMMENT) {
            self.mark(line.after(at), Role::Comment);
        }
        let line = line.trim();
        if let Some((_, label)) = bar(line) {
            self.mark(line.slice(0..line.text.len() - label.text.len()).trim(), Role::Keyword);
            self.mark(label.first_word().0, Role::RuleName);
        } else if line.text == "lemma" {
            self.mark(line, Role::Keyword);
        }
    }

    fn declaration(&mut self, declaration: Declaration, bodies: &Bodies) {
        let Declaration { keyword, head, body } = declaration;
        self.mark(head, Role::Keyword);
        match keyword {
            Keyword::Name | Keyword::Nat | Keyword::Int | Keyword::Map | Keyword::Set => {
                self.heading(body)
            }
            Keyword::Syntax => {
                let Span { file, start, end } = body.span();
                let mut all = bodies.iter().map(|it| it.1);
                let own = all.find(|it| (it.span().file, it.span().end) == (file, end));
                if let Some(productions) = own {
                    self.heading(body.slice(0..(productions.span().start - start) as usize));
                    self.form(productions, true);
                }
            }
            Keyword::Judgment => self.form(body, false),
            Keyword::Function => self.form(header_of(declaration), false),
            Keyword::Import => self.mark(header_of(declaration), Role::Path),
            Keyword::Drop => {
                for word in body.split(char::is_whitespace) {
                    self.mark(word.slice(0..word.text.trim_end_matches(',').len()), Role::Dropped);
                }
            }
            Keyword::Given => self.keys(body.first_word().1),
            Keyword::Soundness => self.keys(body),
            Keyword::Bound => {
                for word in body.listed() {
                    self.mark(word, if is_numeral(word) { Role::Numeral } else { Role::Keyword });
                }
            }
            Keyword::Expect => {
                let words = body.split(char::is_whitespace).filter(|it| !it.is_empty());
                for (at, word) in words.enumerate() {
                    self.mark(word, if at == 3 { Role::Blamed } else { Role::Keyword });
                }
            }
            Keyword::Free | Keyword::Propagate | Keyword::Equation | Keyword::Example => {}
        }
    }

    fn keys(&mut self, body: Fragment) {
        keyed_lines(body).into_iter().for_each(|(key, _)| self.mark(key, Role::Keyword));
    }

    /// The roots and constants that a sort declares. The symbols between them are not the spec's.
    fn heading(&mut self, text: Fragment) {
        for word in text.listed() {
            if ["within", "includes", "::=", "⩴", "+="].contains(&word.text) {
                self.mark(word, Role::Keyword);
            }
        }
        let is_name = |it: &Mark| matches!(it.role, Role::Metavariable(_) | Role::Constant(_));
        self.marks.extend(self.lexer.marks(text).into_iter().filter(is_name));
        self.explained.push(text.span());
    }

    fn form(&mut self, text: Fragment, has_alternatives: bool) {
        let Ok(tokens) = tokenise(text, self.lexer.vocabulary) else { return };
        let mut is_annotation = false;
        for token in tokens {
            let is_divider = has_alternatives && token.is("|");
            is_annotation = !is_divider && (is_annotation || token.kind == Kind::Annotation);
            let role = match token.kind {
                Kind::Slot(sort) => Role::Metavariable(sort),
                Kind::Quoted => Role::QuotedTerminal,
                Kind::Terminal if is_annotation && is_numeral(token.text) => Role::Numeral,
                Kind::Terminal if !is_annotation && !is_divider => Role::Terminal,
                Kind::Terminal | Kind::Ellipsis | Kind::Annotation => Role::Keyword,
            };
            self.mark(token.written, role);
        }
    }

    fn finish(mut self, code: Fragment) -> Vec<Mark> {
        let whole = code.span();
        self.explained.sort_by_key(|it| it.start);
        let mut read = 0;
        for span in self.explained.iter().chain([&Span { start: whole.end, ..whole }]) {
            if read < span.start {
                self.marks.extend(self.lexer.marks(code.slice(read as usize..span.start as usize)));
            }
            read = read.max(span.end);
        }
        self.marks.sort_by_key(|it| it.span.start);
        self.marks.dedup_by(|later, earlier| later.span.start < earlier.span.end);
        self.marks
    }
}
