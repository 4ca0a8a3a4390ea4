//! An Earley recogniser that reads its tokens as it goes.
//!
//! Of the tokens that some item expects, the longest is taken. So built-in symbols take nothing
//! away from the user's, and `>>` can close two brackets even where it is an operator too.

use std::collections::hash_map::Entry;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::built_in::ARITHMETIC_KEYWORDS;
use super::grammar::{Action, CLOSED, ClauseId, GoalId, Level, Rank, Symbol, TerminalId, Token};
use super::words::Word;
use super::{Dialect, Mode, Notation};
use crate::spec::id;
use crate::syntax::input::characters::{continues_word, run_length, word_length};
use crate::syntax::limits;

id!(
    /// A clause read up to some symbol, or a goal read to its end.
    NodeId
);
id!(CallId);
id!(LinkId);

pub struct Node {
    /// The text that it covers, possibly with white space at its ends.
    pub start: u32,
    pub end: u32,
    pub last_link: Option<LinkId>,
}

/// One way to arrive at a node: `clause` was read up to `before`, and then `child`.
#[derive(Clone, Copy)]
pub struct Link {
    pub clause: ClauseId,
    pub before: Option<NodeId>,
    pub child: Child,
    pub previous: Option<LinkId>,
}

#[derive(Clone, Copy)]
pub enum Child {
    Nothing,
    Token(u32, u32),
    Goal(NodeId),
}

/// Every parse of a text, with common parts shared.
#[derive(Default)]
pub struct Chart {
    pub nodes: Vec<Node>,
    pub links: Vec<Link>,
    pub roots: Vec<NodeId>,
}

pub enum Failure {
    Stuck(Stuck),
    TooMuchWork,
}

/// Where no parse went on.
pub struct Stuck {
    pub at: usize,
    /// The start of the last token that was read.
    pub previous: Option<usize>,
    pub expected: Vec<Symbol>,
}

#[derive(Clone, Copy)]
struct Item {
    clause: ClauseId,
    dot: u32,
    call: CallId,
    node: Option<NodeId>,
}

/// A goal sought at one place and level.
struct Call {
    start: u32,
    level: Rank,
    waiting: SmallVec<[Item; 2]>,
    /// Parses of no text, which items that come later must still get.
    empty: SmallVec<[(NodeId, Rank); 1]>,
}

#[derive(PartialEq, Eq, Hash)]
enum NodeKey {
    Partial(ClauseId, u32, CallId),
    Complete(CallId, Rank),
}

enum Task {
    Continue(Item),
    Return(CallId, NodeId, Rank),
}

pub struct Parser<'a> {
    notation: &'a Notation<'a>,
    text: &'a str,
    mode: Mode,
    dialect: Dialect,
    obeys_precedence: bool,
    rec_variables: FxHashSet<&'a str>,
    chart: Chart,
    calls: Vec<Call>,
    steps: usize,
    // The rest is about the current position.
    at: usize,
    word: Option<Word<'a>>,
    terminals: Vec<(TerminalId, usize)>,
    tasks: Vec<Task>,
    called: FxHashMap<(GoalId, Rank), CallId>,
    reached: FxHashMap<NodeKey, NodeId>,
    scanning: Vec<(Item, usize)>,
    expected: Vec<Symbol>,
}

const ROOT: CallId = CallId(0);

impl<'a> Parser<'a> {
    pub fn new(
        notation: &'a Notation<'a>,
        text: &'a str,
        (mode, dialect): (Mode, Dialect),
        obeys_precedence: bool,
    ) -> Self {
        let variable = |(at, _): (usize, &str)| {
            Some(notation.vocabulary.word(text[at + 3..].trim_start())?.text)
        };
        let starts_word = |&(at, _): &(usize, &str)| !text[..at].ends_with(continues_word);
        Parser {
            notation,
            text,
            mode,
            dialect,
            obeys_precedence,
            rec_variables: text
                .match_indices("rec")
                .filter(starts_word)
                .filter_map(variable)
                .collect(),
            chart: Chart::default(),
            calls: Vec::new(),
            steps: 0,
            at: 0,
            word: None,
            terminals: Vec::new(),
            tasks: Vec::new(),
            called: FxHashMap::default(),
            reached: FxHashMap::default(),
            scanning: Vec::new(),
            expected: Vec::new(),
        }
    }

    pub fn parse(mut self, goal: GoalId) -> Result<Chart, Failure> {
        let mut previous = None;
        self.move_to(0);
        self.expected.push(Symbol::Goal(goal, Level::At(0)));
        self.call(goal, 0);
        loop {
            while let Some(task) = self.tasks.pop() {
                match task {
                    Task::Continue(item) => self.process(item),
                    Task::Return(call, node, tail) => self.answer(call, node, tail),
                }
                if self.steps > limits::PARSER_STEPS {
                    return Err(Failure::TooMuchWork);
                }
            }
            if self.at == self.text.len() && !self.chart.roots.is_empty() {
                return Ok(self.chart);
            }
            let Some(length) = self.scanning.iter().map(|&(_, length)| length).max() else {
                return Err(Failure::Stuck(Stuck {
                    at: self.at,
                    previous,
                    expected: self.expected,
                }));
            };
            let (start, mut scanning) = (self.at, std::mem::take(&mut self.scanning));
            previous = Some(start);
            self.move_to(start + length);
            for (item, _) in scanning.drain(..).filter(|&(_, own)| own == length) {
                let child = match self.symbol(item) {
                    Some(Symbol::Token(_)) => Child::Token(start as u32, (start + length) as u32),
                    _ => Child::Nothing,
                };
                self.advance(item, child, CLOSED);
            }
            self.scanning = scanning;
        }
    }

    fn move_to(&mut self, position: usize) {
        let rest = self.text[position..].trim_start();
        self.at = self.text.len() - rest.len();
        self.word = self.notation.vocabulary.word(rest);
        self.terminals.clear();
        let spellings =
            rest.bytes().next().and_then(|byte| self.notation.grammar.spellings.get(&byte));
        for &(spelling, id) in spellings.into_iter().flatten() {
            if starts_with_token(rest, spelling) {
                self.terminals.push((id, spelling.len()));
            }
        }
        self.called.clear();
        self.reached.clear();
        self.expected.clear();
        self.chart.roots.clear();
    }

    fn symbol(&self, item: Item) -> Option<Symbol> {
        self.notation.grammar.clauses[item.clause.index()].symbols.get(item.dot as usize).copied()
    }

    fn call(&mut self, goal: GoalId, level: Rank) -> CallId {
        let call = CallId::new(self.calls.len());
        match self.called.entry((goal, level)) {
            Entry::Occupied(known) => return *known.get(),
            Entry::Vacant(place) => place.insert(call),
        };
        self.calls.push(Call {
            start: self.at as u32,
            level,
            waiting: SmallVec::new(),
            empty: SmallVec::new(),
        });
        let grammar = &self.notation.grammar;
        let clauses = &grammar.goals[goal.index()].1;
        // Most are dismissed by their first token, which is far less work than a step.
        self.steps += clauses.len() / 16;
        for &clause in clauses {
            let own = &grammar.clauses[clause.index()];
            if own.rank >= level && (self.dialect == Dialect::WithShorthands || !own.is_shorthand())
            {
                let item = Item { clause, dot: 0, call, node: None };
                match self.symbol(item) {
                    Some(Symbol::Goal(..)) | None => self.tasks.push(Task::Continue(item)),
                    Some(symbol) => self.scan(item, symbol),
                }
            }
        }
        call
    }

    fn process(&mut self, item: Item) {
        self.steps += 1;
        let Some(symbol) = self.symbol(item) else {
            return self.advance(item, Child::Nothing, CLOSED);
        };
        // The first symbols of other clauses would only repeat what their goal says.
        let action = self.notation.grammar.clauses[item.clause.index()].action;
        // An operator that may follow any term or premise is not worth naming either.
        let is_optional = item.dot == 1
            && matches!(action, Action::Shorthand(_))
            && matches!(self.symbol(Item { dot: 0, ..item }), Some(Symbol::Goal(..)));
        if item.dot > 0 && !is_optional || matches!(action, Action::Judgment(_)) {
            self.expected.push(symbol);
        }
        let Symbol::Goal(goal, level) = symbol else { return self.scan(item, symbol) };
        let level = match level {
            _ if !self.obeys_precedence => 0,
            Level::Inherited => self.calls[item.call.index()].level,
            Level::At(level) => level,
        };
        let call = self.call(goal, level).index();
        self.calls[call].waiting.push(item);
        for (node, tail) in self.calls[call].empty.clone() {
            self.advance(item, Child::Goal(node), tail);
        }
    }

    fn answer(&mut self, call: CallId, node: NodeId, tail: Rank) {
        if call == ROOT {
            self.chart.roots.push(node);
        }
        if self.calls[call.index()].start as usize == self.at {
            self.calls[call.index()].empty.push((node, tail));
        }
        for waiter in 0..self.calls[call.index()].waiting.len() {
            self.advance(self.calls[call.index()].waiting[waiter], Child::Goal(node), tail);
        }
    }

    fn advance(&mut self, item: Item, child: Child, child_tail: Rank) {
        self.steps += 1;
        let clause = &self.notation.grammar.clauses[item.clause.index()];
        let binding = self.obeys_precedence || clause.first_tail == CLOSED;
        if item.dot == 0 && binding && child_tail < clause.first_tail {
            return;
        }
        let dot = item.dot + 1;
        let fresh = NodeId::new(self.chart.nodes.len());
        let (key, task) = if (dot as usize) < clause.symbols.len() {
            (
                NodeKey::Partial(item.clause, dot, item.call),
                Task::Continue(Item { dot, node: Some(fresh), ..item }),
            )
        } else {
            let tail = if clause.passes_tail { clause.tail.min(child_tail) } else { clause.tail };
            (NodeKey::Complete(item.call, tail), Task::Return(item.call, fresh, tail))
        };
        let node = *self.reached.entry(key).or_insert(fresh);
        if node == fresh {
            let start = self.calls[item.call.index()].start;
            self.chart.nodes.push(Node { start, end: self.at as u32, last_link: None });
            self.tasks.push(task);
        }
        let previous =
            self.chart.nodes[node.index()].last_link.replace(LinkId::new(self.chart.links.len()));
        self.chart.links.push(Link { clause: item.clause, before: item.node, child, previous });
    }

    fn scan(&mut self, item: Item, symbol: Symbol) {
        let length = match symbol {
            Symbol::Terminal(id) => {
                self.terminals.iter().filter(|found| found.0 == id).map(|found| found.1).max()
            }
            Symbol::Token(token) => self.token_length(token),
            Symbol::Goal(..) => None,
        };
        self.scanning.extend(length.map(|length| (item, length)));
    }

    fn token_length(&self, token: Token) -> Option<usize> {
        let rest = &self.text[self.at..];
        let one_of = |spellings: &[&str]| {
            spellings
                .iter()
                .find(|spelling| starts_with_token(rest, spelling))
                .map(|found| found.len())
        };
        match token {
            Token::Atom(slot) => {
                let word = self.word.as_ref()?;
                let Notation { lattice, grammar, .. } = self.notation;
                let sorted = word
                    .sort()
                    .is_some_and(|sort| slot.is_none_or(|slot| lattice.may_stand_in(sort, slot)));
                let bound = || {
                    slot.is_none_or(|slot| grammar.cyclic[slot.index()])
                        && self.rec_variables.contains(word.text)
                };
                (sorted || bound()).then_some(word.text.len())
            }
            Token::Identifier => {
                let word = self.word.as_ref()?;
                (word.sort().is_some() || !ARITHMETIC_KEYWORDS.contains(&word.text))
                    .then_some(word.text.len())
            }
            Token::Digits => {
                let length = run_length(rest, |c| c.is_ascii_digit());
                (length > 0 && !rest[length..].starts_with(continues_word)).then_some(length)
            }
            Token::Sign => one_of(&["-", "−"])
                .filter(|&length| rest[length..].starts_with(|c: char| c.is_ascii_digit())),
            Token::Hole => match self.mode {
                Mode::Rule | Mode::Shape => one_of(&["_"]),
                Mode::Query => one_of(&["_", "??", "?"]),
                Mode::Concrete => None,
            },
            Token::Ellipsis => one_of(&["...", "…", "⋯"]),
        }
    }
}

/// Whether `text` starts with `token`, and not with a longer word.
pub fn starts_with_token(text: &str, token: &str) -> bool {
    text.strip_prefix(token).is_some_and(|rest| {
        !(token.ends_with(continues_word) && rest.starts_with(continues_word))
            && (word_length(token) == 0
                || !rest.starts_with(unicode_normalization::char::is_combining_mark))
    })
}
