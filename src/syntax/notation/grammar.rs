//! The context-free grammar that the parser runs on.
//!
//! Precedence is not compiled into nonterminals. A goal is called at a level, which rules out
//! looser forms along the left edge of its text, and it answers with a tail: the rank of the
//! loosest form along its right edge. So a loose prefix form may close a tight one (`f \x. x`).

use rustc_hash::FxHashMap;

use super::lattice::Lattice;
use super::words::Vocabulary;
use crate::spec::{
    Combination, Comparison, FreeNamesId, JudgmentId, Operator, ProductionId, Separator, SortId,
    Spec, id,
};

id!(GoalId);
id!(ClauseId);
id!(TerminalId);

/// A precedence plus one; `rec` has 0.
pub type Rank = u32;
/// The tail of text that ends in a terminal or an atom.
pub const CLOSED: Rank = Rank::MAX;
/// The tail of text that ends in a subterm over which no precedence rules.
pub const OPEN: Rank = CLOSED - 1;

/// A nonterminal.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Goal {
    /// Of the sort, or of any.
    Term(Option<SortId>),
    /// One or more elements or ellipses.
    Items(GoalId, Separator),
    /// Possibly empty, and possibly with a final separator if the flag is set.
    List(GoalId, Separator, bool),
    MapEntry(SortId),
    UpdateEntry(SortId),
    Replacement,
    /// `x ↦ v`, in a substitution that stands before its term.
    Assignment,
    /// A set, of any elements.
    Set,
    Judgment,
    /// A judgment, and perhaps `if PREMISE` or `otherwise`.
    Clause,
    /// One term for each result slot.
    Result,
    Premise,
    Equation,
    Configuration,
    Disjunction,
    Conjunction,
    Literal,
    Chain,
    Arithmetic,
    Sum,
    Product,
    Factor,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Symbol {
    Terminal(TerminalId),
    Token(Token),
    Goal(GoalId, Level),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Level {
    Inherited,
    At(Rank),
}

/// A class of tokens; each gives a leaf of the tree.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Token {
    /// A metavariable, name or `rec` variable that may stand for the sort.
    Atom(Option<SortId>),
    /// A word that is no keyword of arithmetic.
    Identifier,
    Digits,
    /// `-` directly before a digit.
    Sign,
    /// `_`, or in a query `?` and `??`, which serves where `?` is a term.
    Hole,
    Ellipsis,
}

/// What a clause builds from the trees of its goals and tokens.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Action {
    /// The tree of the only child.
    Pass,
    Leaf,
    Atom,
    Hole,
    Numeral,
    Group,
    Node(ProductionId),
    Map(SortId),
    Update(SortId),
    Lookup(SortId),
    Substitute,
    Rec,
    Entry,
    /// No item, one item, or earlier items and one more.
    Items,
    /// Items and a final separator.
    Terminated,
    Judgment(JudgmentId),
    Configuration,
    Equal,
    NotEqual,
    Distinct,
    Is,
    IsNot,
    InDomain,
    NotInDomain,
    SameDomain,
    DomainSubset,
    Subset,
    Fresh,
    InRange,
    ForRange,
    ForDomain,
    Not,
    Where,
    And,
    Or,
    Compare(Comparison),
    Binary(Operator),
    Negate,
    Clause,
    Otherwise,
    Shorthand(Shorthand),
}

/// The forms that only `Dialect::WithShorthands` has.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Shorthand {
    Set,
    /// `∅`, as a set or a map of any sort.
    Empty,
    Domain,
    FreeNames(FreeNamesId),
    Combine(Combination),
    /// `G, x: T`
    Extend(SortId),
    Call(JudgmentId),
    /// `[v/x]e`
    Substitute,
    /// `[x ↦ v]e`
    Assign,
    /// `x: T ∈ G`
    HasEntry(SortId),
    LacksEntry(SortId),
    Member,
    NotMember,
    ForEach,
    Exists,
    ExistsInRange,
    And,
    Or,
    Implies,
}

#[derive(Debug, Clone)]
pub struct Clause {
    pub symbols: Vec<Symbol>,
    pub action: Action,
    /// Of several parses, only the cheapest count.
    pub cost: i32,
    /// The highest level at which the clause may be called.
    pub rank: Rank,
    /// The lowest tail that its first symbol may have.
    pub first_tail: Rank,
    pub tail: Rank,
    /// Whether the tail of the last symbol lowers its own.
    pub passes_tail: bool,
}

impl Clause {
    pub fn is_shorthand(&self) -> bool {
        matches!(self.action, Action::Shorthand(_))
    }

    pub fn new(symbols: Vec<Symbol>, action: Action) -> Self {
        Clause {
            symbols,
            action,
            cost: 0,
            rank: CLOSED,
            first_tail: 0,
            tail: CLOSED,
            passes_tail: false,
        }
    }

    pub fn costing(self, cost: i32) -> Self {
        Clause { cost, ..self }
    }
}

#[derive(Default)]
pub struct Grammar<'s> {
    pub goals: Vec<(Goal, Vec<ClauseId>)>,
    pub clauses: Vec<Clause>,
    /// The usual spelling of each terminal.
    pub terminals: Vec<&'s str>,
    /// Every spelling of every terminal, by its first byte.
    pub spellings: FxHashMap<u8, Vec<(&'s str, TerminalId)>>,
    /// The sorts in which `rec` may be written.
    pub cyclic: Vec<bool>,
    goal_ids: FxHashMap<Goal, GoalId>,
    terminal_ids: FxHashMap<&'s str, TerminalId>,
}

impl<'s> Grammar<'s> {
    pub fn new(spec: &'s Spec, lattice: &Lattice<'s>, vocabulary: &Vocabulary<'s>) -> Self {
        let mut builder = Builder { spec, lattice, vocabulary, grammar: Grammar::default() };
        builder.add_user_forms();
        builder.add_built_in_forms();
        builder.add_shorthands();
        builder.grammar
    }

    pub fn id(&self, goal: Goal) -> GoalId {
        self.goal_ids[&goal]
    }
}

pub(super) struct Builder<'s, 'b> {
    pub spec: &'s Spec,
    pub lattice: &'b Lattice<'s>,
    pub vocabulary: &'b Vocabulary<'s>,
    pub grammar: Grammar<'s>,
}

impl<'s> Builder<'s, '_> {
    pub fn goal(&mut self, goal: Goal) -> GoalId {
        if let Some(&id) = self.grammar.goal_ids.get(&goal) {
            return id;
        }
        let id = GoalId::new(self.grammar.goals.len());
        self.grammar.goals.push((goal, Vec::new()));
        self.grammar.goal_ids.insert(goal, id);
        self.add_list_clauses(goal);
        id
    }

    /// A goal between terminals, where precedence starts afresh.
    pub fn inner(&mut self, goal: Goal) -> Symbol {
        Symbol::Goal(self.goal(goal), Level::At(0))
    }

    pub fn inheriting(&mut self, goal: Goal) -> Symbol {
        Symbol::Goal(self.goal(goal), Level::Inherited)
    }

    pub fn terminal(&mut self, spelling: &'s str) -> Symbol {
        self.terminal_spelled(spelling, [spelling])
    }

    /// `key` identifies the terminal, whose usual spelling comes first.
    pub fn terminal_spelled(
        &mut self,
        key: &'s str,
        spellings: impl IntoIterator<Item = &'s str>,
    ) -> Symbol {
        let Grammar { terminal_ids, terminals, spellings: table, .. } = &mut self.grammar;
        Symbol::Terminal(*terminal_ids.entry(key).or_insert_with(|| {
            let id = TerminalId::new(terminals.len());
            for spelling in spellings {
                terminals.resize(id.index() + 1, spelling);
                table.entry(spelling.as_bytes()[0]).or_default().push((spelling, id));
            }
            id
        }))
    }

    pub fn store(&mut self, clause: Clause) -> ClauseId {
        self.grammar.clauses.push(clause);
        ClauseId::new(self.grammar.clauses.len() - 1)
    }

    pub fn offer(&mut self, goal: Goal, clause: ClauseId) {
        let id = self.goal(goal);
        self.grammar.goals[id.index()].1.push(clause);
    }

    pub fn add(&mut self, goal: Goal, clause: Clause) {
        let clause = self.store(clause);
        self.offer(goal, clause);
    }

    fn add_list_clauses(&mut self, goal: Goal) {
        let (Goal::Items(element, separator) | Goal::List(element, separator, _)) = goal else {
            return;
        };
        let mut earlier = vec![self.inheriting(Goal::Items(element, separator))];
        let passing =
            |symbols, action| Clause { passes_tail: true, ..Clause::new(symbols, action) };
        if let Goal::List(..) = goal {
            self.add(goal, Clause::new(Vec::new(), Action::Items));
            self.add(goal, passing(earlier.clone(), Action::Pass));
        }
        match separator {
            Separator::Comma => earlier.push(self.terminal(",")),
            Separator::Semicolon => earlier.push(self.terminal(";")),
            Separator::Space => {}
        }
        match goal {
            Goal::List(_, _, true) if separator != Separator::Space => {
                self.add(goal, Clause::new(earlier, Action::Terminated))
            }
            Goal::Items(..) => {
                let element = Symbol::Goal(element, Level::Inherited);
                self.add(goal, passing(vec![element], Action::Items));
                for last in [element, Symbol::Token(Token::Ellipsis)] {
                    // A separator separates, even where it could also join two elements into one.
                    self.add(
                        goal,
                        passing([&earlier[..], &[last]].concat(), Action::Items).costing(-1),
                    );
                }
            }
            _ => {}
        }
    }
}
