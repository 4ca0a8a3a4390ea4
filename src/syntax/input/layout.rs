//! Cuts a file into declarations and rule blocks.

use super::Fragment;
use super::characters::{is_quote, run_length};
use super::decode::COMMENT;
use crate::syntax::problem::{Problem, Problems, excerpt};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Keyword {
    Name,
    Nat,
    Int,
    Syntax,
    Map,
    Set,
    Free,
    Function,
    Propagate,
    Judgment,
    Import,
    Drop,
    Equation,
    Given,
    Example,
    Soundness,
    Bound,
    Expect,
}

const KEYWORDS: [(&str, Keyword); 19] = [
    ("name", Keyword::Name),
    ("nat", Keyword::Nat),
    ("int", Keyword::Int),
    ("syntax", Keyword::Syntax),
    ("map", Keyword::Map),
    ("set", Keyword::Set),
    ("free", Keyword::Free),
    ("function", Keyword::Function),
    ("propagate", Keyword::Propagate),
    ("judgment", Keyword::Judgment),
    ("judgement", Keyword::Judgment),
    ("import", Keyword::Import),
    ("drop", Keyword::Drop),
    ("equation", Keyword::Equation),
    ("given", Keyword::Given),
    ("example", Keyword::Example),
    ("soundness", Keyword::Soundness),
    ("bound", Keyword::Bound),
    ("expect", Keyword::Expect),
];

#[derive(Debug, Clone, Copy)]
pub struct Declaration<'a> {
    pub keyword: Keyword,
    /// The keyword as written.
    pub head: Fragment<'a>,
    /// All that follows it, continuation lines included.
    pub body: Fragment<'a>,
}

#[derive(Debug, Clone)]
pub struct RuleBlock<'a> {
    pub name: Fragment<'a>,
    pub lemma: bool,
    pub corule: bool,
    pub premises: Vec<Fragment<'a>>,
    pub conclusion: Fragment<'a>,
}

#[derive(Debug, Default)]
pub struct Layout<'a> {
    pub declarations: Vec<Declaration<'a>>,
    pub rules: Vec<RuleBlock<'a>>,
}

impl<'a> Layout<'a> {
    /// `code` has its comments blanked, as `decode::blank_comments` leaves them.
    pub fn of(code: Fragment<'a>, problems: &mut Problems) -> Self {
        let mut cutter = Cutter { code, layout: Layout::default(), continuable: false, problems };
        let lines: Vec<Fragment> =
            code.split(|c| c == '\n').filter(|line| !is_comment(line.text)).collect();
        for block in lines.split(|line| line.text.trim().is_empty()) {
            cutter.block(block);
        }
        cutter.layout
    }

    pub fn declared(&self, keyword: Keyword) -> impl Iterator<Item = Declaration<'a>> {
        self.declarations.iter().copied().filter(move |found| found.keyword == keyword)
    }
}

/// A line that held nothing but a comment neither ends a block nor belongs to it.
fn is_comment(line: &str) -> bool {
    line.ends_with(COMMENT) && line.trim().is_empty()
}

struct Cutter<'a, 'p> {
    code: Fragment<'a>,
    layout: Layout<'a>,
    /// Whether a declaration came last.
    continuable: bool,
    problems: &'p mut Problems,
}

impl<'a> Cutter<'a, '_> {
    fn block(&mut self, mut lines: &[Fragment<'a>]) {
        while let Some(at) = lines.iter().position(|line| bar(*line).is_some()) {
            let declared = lines[..at].iter().rposition(|line| is_surely_declaration(*line));
            let first_premise = declared.map_or(0, |last| {
                last + 1 + lines[last + 1..at].iter().take_while(|line| continues(**line)).count()
            });
            self.declarations(&lines[..first_premise]);
            self.continuable = false;
            let below = &lines[at + 1..];
            let conclusion_lines = statement_length(below);
            self.rule(&lines[first_premise..at], lines[at], &below[..conclusion_lines]);
            lines = &below[conclusion_lines..];
            let more_rules = || lines.iter().any(|line| bar(*line).is_some());
            if let Some(extra) =
                lines.first().filter(|line| declaration(**line).is_none() && !more_rules())
            {
                let problem = extra.trim().problem("a rule has one conclusion");
                return self
                    .problems
                    .error(problem.hint("a line continues only while a `(`, `[` or `{` is open"));
            }
        }
        self.declarations(lines);
    }

    fn declarations(&mut self, lines: &[Fragment<'a>]) {
        let mut open = 0;
        let mut reported = false;
        for &line in lines {
            let last = self.layout.declarations.last_mut().filter(|_| self.continuable);
            // These are likely words of a spec's own notation, in a term that is still open.
            let may_be_term = |it: &Declaration| {
                open > 0
                    && last.is_some()
                    && matches!(
                        it.keyword,
                        Keyword::Set | Keyword::Free | Keyword::Function | Keyword::Propagate
                    )
            };
            match (declaration(line).filter(|it| !may_be_term(it)), last) {
                (Some(found), _) => {
                    self.layout.declarations.push(found);
                    (self.continuable, reported, open) = (true, false, 0);
                }
                (None, Some(last)) if open > 0 || continues(line) => {
                    last.body = self.code.between(last.body, line).trim();
                }
                (None, _) => {
                    if !std::mem::replace(&mut reported, true) {
                        self.problems.error(stray(line));
                    }
                    self.continuable = false;
                }
            }
            open += bracket_balance(line.text);
        }
    }

    fn rule(&mut self, above: &[Fragment<'a>], line: Fragment<'a>, below: &[Fragment<'a>]) {
        let Some((corule, label)) = bar(line) else { return };
        let lemma = above.first().is_some_and(|first| first.text.trim() == "lemma");
        let (name, extra) = label.first_word();
        let problem = match below {
            _ if name.is_empty() => line
                .trim()
                .problem("this rule has no name")
                .hint("write its name after the bar: `------ name`"),
            _ if !extra.is_empty() => label
                .problem("a rule's name is one word")
                .hint("join the words with `-`; a side condition goes above the bar"),
            _ if lemma && corule => {
                line.trim().problem("a lemma cannot be a corule").hint("write its bar with `-`")
            }
            [] => name
                .problem(format!("rule `{}` has no conclusion", name.text))
                .hint("write it on the line directly below the bar"),
            [first, ..] => {
                let premises = statements(self.code, &above[usize::from(lemma)..]);
                let conclusion = self.code.between(*first, below[below.len() - 1]).trim();
                return self.layout.rules.push(RuleBlock {
                    name,
                    lemma,
                    corule,
                    premises,
                    conclusion,
                });
            }
        };
        self.problems.error(problem);
    }
}

/// Joins each line that leaves a bracket open with those that follow.
pub fn statements<'a>(code: Fragment<'a>, mut lines: &[Fragment<'a>]) -> Vec<Fragment<'a>> {
    let mut joined = Vec::new();
    while let length @ 1.. = statement_length(lines) {
        joined.push(code.between(lines[0], lines[length - 1]).trim());
        lines = &lines[length..];
    }
    joined
}

fn statement_length(lines: &[Fragment]) -> usize {
    let mut open = 0;
    for (at, line) in lines.iter().enumerate() {
        if bar(*line).is_some() {
            return at;
        }
        open += bracket_balance(line.text);
        if open <= 0 {
            return at + 1;
        }
    }
    lines.len()
}

fn bracket_balance(text: &str) -> isize {
    let step = |byte| isize::from(b"([{".contains(&byte)) - isize::from(b")]}".contains(&byte));
    text.bytes().map(step).sum()
}

/// Whether the bar is a corule's, and what follows it.
pub fn bar(line: Fragment) -> Option<(bool, Fragment)> {
    let line = line.trim();
    // Word processors turn two or three hyphens into one dash.
    let width = |c| match c {
        '-' | '=' | '─' | '═' | '−' | '‐' | '‑' => 1,
        '–' => 2,
        '—' | '―' => 3,
        _ => 0,
    };
    let corule = line.text.starts_with(['=', '═']);
    let length = run_length(line.text, |c| width(c) > 0 && matches!(c, '=' | '═') == corule);
    let wide = line.text[..length].chars().map(width).sum::<usize>() >= 3;
    (wide && !line.text[length..].starts_with('>')).then(|| (corule, line.after(length).trim()))
}

pub fn is_keyword(word: &str) -> bool {
    KEYWORDS.iter().any(|(keyword, _)| *keyword == word)
}

/// The parts of a line between its wide gaps: four spaces or a tab, outside brackets.
pub fn side_by_side(line: Fragment) -> Vec<Fragment> {
    let (mut parts, mut start, mut at, mut open) = (Vec::new(), 0, 0, 0);
    while let Some(next) = line.text[at..].chars().next() {
        let gap = &line.text[at..at + run_length(&line.text[at..], char::is_whitespace)];
        if open <= 0 && (gap.len() >= 4 || gap.contains('\t')) {
            parts.push(line.slice(start..at));
            start = at + gap.len();
        }
        open += bracket_balance(next.encode_utf8(&mut [0; 4]));
        at += gap.len().max(next.len_utf8());
    }
    parts.push(line.after(start));
    parts
}

fn continues(line: Fragment) -> bool {
    line.text.starts_with(|c: char| c.is_whitespace() || ")]}".contains(c))
        || line.text.starts_with("| ")
}

fn declaration(line: Fragment) -> Option<Declaration> {
    let length = run_length(line.text, |c| !c.is_whitespace() && !is_quote(c));
    let &(_, keyword) = KEYWORDS.iter().find(|(word, _)| *word == &line.text[..length])?;
    Some(Declaration { keyword, head: line.slice(0..length), body: line.after(length).trim() })
}

/// Directly above a bar, `map f e => v` or `nat ok` is a premise in the user's notation.
fn is_surely_declaration(line: Fragment) -> bool {
    let Some(Declaration { keyword, body, .. }) = declaration(line) else { return false };
    let words: Vec<&str> = body.text.split_whitespace().take(6).collect();
    match keyword {
        Keyword::Judgment | Keyword::Soundness => true,
        Keyword::Syntax => body.text.contains("::=") || body.text.contains("+="),
        Keyword::Import => body.text.starts_with(is_quote),
        Keyword::Drop | Keyword::Given => words.len() == 1,
        Keyword::Equation | Keyword::Example => words.contains(&"="),
        Keyword::Bound => matches!(words[..], ["size" | "index" | "fuel" | "given" | "lemma", _]),
        Keyword::Expect => words.get(1) == Some(&"fails"),
        Keyword::Map => matches!(words[..], [_, ":", _, "->" | "→", _]),
        Keyword::Name | Keyword::Nat | Keyword::Int => false,
        Keyword::Set | Keyword::Free | Keyword::Function | Keyword::Propagate => false,
    }
}

fn stray(line: Fragment) -> Problem {
    let (word, rest) = line.first_word();
    let problem =
        word.problem(format!("`{}` starts neither a declaration nor a rule", excerpt(word.text)));
    match word.text {
        "lemma" if rest.is_empty() => {
            problem.hint("`lemma` stands directly above a rule, with no blank line between")
        }
        "require" | "index" | "configuration" | "result" => {
            problem.hint("indent this line below its `given` or `soundness`")
        }
        _ if declaration(line.trim()).is_some() => problem.hint("a declaration starts in column 0"),
        _ if word.text.starts_with(['#', '%']) || word.text.starts_with("/*") => {
            problem.hint("a comment starts with `//`")
        }
        _ => problem
            .suggest(word.text, KEYWORDS.iter().map(|&(keyword, _)| keyword))
            .or_hint("a rule needs a bar, `--- name`, and has no blank line inside"),
    }
}
