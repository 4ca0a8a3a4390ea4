//! Rules, and the declarations that are made of premises.

use super::{Arith, Formula, JudgmentId, MetaId, Pattern, Scope, SortId, Span, id};

id!(RuleId);

/// A rule, corule or lemma.
#[derive(Debug, Clone)]
pub struct Rule {
    pub name: String,
    pub scope: Scope,
    pub premises: Vec<Line>,
    /// Always a `Premise::Judgment` in a rule or corule; any premise in a lemma.
    pub conclusion: Line,
    pub corule: bool,
    /// The name after the bar.
    pub span: Span,
}

#[derive(Debug, Clone)]
pub struct Line {
    pub premise: Premise,
    pub span: Span,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Premise {
    /// One argument for each slot of the form.
    Judgment(JudgmentId, Vec<Pattern>),
    Equal(Pattern, Pattern),
    NotEqual(Pattern, Pattern),
    /// Of a `Pattern::List`.
    Distinct(Pattern),
    Is(Pattern, SortId),
    IsNot(Pattern, SortId),
    InDomain {
        key: Pattern,
        map: Pattern,
    },
    NotInDomain {
        key: Pattern,
        map: Pattern,
    },
    SameDomain(Pattern, Pattern),
    Subset(Pattern, Pattern),
    /// Of a name-sorted `Meta` or `Element`.
    Fresh(Pattern),
    InRange {
        index: MetaId,
        from: Arith,
        to: Arith,
    },
    /// Within `body`, `counter` is the loop's own, whatever it means elsewhere in the rule.
    ForRange {
        counter: MetaId,
        from: Arith,
        to: Arith,
        body: Box<Premise>,
    },
    ForDomain {
        key: MetaId,
        map: Pattern,
        body: Box<Premise>,
    },
    Not(Box<Premise>),
    Where(Formula),
}

/// Both sides are made of `Meta`, `Node`, `Name` and `Numeral` alone.
#[derive(Debug, Clone)]
pub struct Equation {
    pub sort: SortId,
    pub scope: Scope,
    pub left: Pattern,
    pub right: Pattern,
    pub span: Span,
}

/// The global parameter. In every scope, the metavariable of kind `Given` stands for it.
#[derive(Debug, Clone)]
pub struct Given {
    pub name: String,
    pub sort: SortId,
    pub scope: Scope,
    pub requirements: Vec<Line>,
    pub examples: Vec<Example>,
    pub span: Span,
}

#[derive(Debug, Clone)]
pub struct Example {
    pub value: Pattern,
    pub span: Span,
}

/// The indexed predicate.
#[derive(Debug, Clone)]
pub struct Soundness {
    pub scope: Scope,
    /// For each slot of the big-step judgment, the metavariable that its `judgment` line spells.
    /// A list slot has a family: `e, ...` is `e_1, ..., e_n`.
    pub slots: Vec<Pattern>,
    pub index: Vec<MetaId>,
    pub configuration: Vec<Line>,
    pub result: Vec<Line>,
    pub span: Span,
}

/// A judgment or other premise from the command line. Each `?` is a `Single` metavariable
/// named `?`; all else is concrete.
#[derive(Debug, Clone)]
pub struct Query {
    pub scope: Scope,
    pub premise: Premise,
}

impl Rule {
    /// Its premises, and then its conclusion.
    pub fn lines(&self) -> impl Iterator<Item = &Line> + Clone {
        self.premises.iter().chain([&self.conclusion])
    }

    /// The judgment and arguments that a rule or corule concludes.
    pub fn head(&self) -> Option<(JudgmentId, &[Pattern])> {
        match &self.conclusion.premise {
            Premise::Judgment(judgment, arguments) => Some((*judgment, arguments)),
            _ => None,
        }
    }
}

impl Soundness {
    /// Those of both sides.
    pub fn lines(&self) -> impl Iterator<Item = &Line> {
        self.configuration.iter().chain(&self.result)
    }
}

impl Premise {
    /// What stands under it, if it is a `for` or a `not`.
    fn body(&self) -> Option<&Premise> {
        match self {
            Premise::Not(body)
            | Premise::ForRange { body, .. }
            | Premise::ForDomain { body, .. } => Some(body),
            _ => None,
        }
    }

    /// Itself, and what stands under each of its `for`s and `not`s.
    pub fn nested(&self) -> impl Iterator<Item = &Premise> {
        std::iter::successors(Some(self), |premise| premise.body())
    }

    /// What stands under all its `for`s and `not`s.
    pub fn innermost(&self) -> &Premise {
        self.body().map_or(self, Premise::innermost)
    }
}
