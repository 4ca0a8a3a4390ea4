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
    pub kind: RuleKind,
    /// The name after the bar.
    pub span: Span,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum RuleKind {
    Written,
    /// Of a function. The first `guards` premises are its `if`, and each of the others says that
    /// an earlier clause does not apply.
    Clause {
        guards: usize,
        otherwise: bool,
    },
    /// One that a `propagate` line stands for.
    Propagated,
}

/// `propagate M, raise v`
#[derive(Debug, Clone)]
pub struct Propagation {
    pub scope: Scope,
    /// One pattern for each result slot.
    pub result: Vec<Pattern>,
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
    /// `among` is a set or a `List`, here and in the next three.
    Member {
        element: Pattern,
        among: Pattern,
    },
    NotMember {
        element: Pattern,
        among: Pattern,
    },
    ForEach {
        key: MetaId,
        among: Pattern,
        body: Box<Premise>,
    },
    Exists {
        key: MetaId,
        among: Pattern,
        body: Box<Premise>,
    },
    /// Of two sets.
    Included(Pattern, Pattern),
    Not(Box<Premise>),
    /// Never a whole premise of a rule: that is read as two.
    And(Box<Premise>, Box<Premise>),
    Or(Box<Premise>, Box<Premise>),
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

impl Line {
    /// With each `P and Q` as two lines.
    pub fn conjuncts(lines: Vec<Line>) -> Vec<Line> {
        let parts = |Line { premise, span }| {
            premise.conjuncts().into_iter().map(move |premise| Line { premise, span })
        };
        lines.into_iter().flat_map(parts).collect()
    }
}

impl Rule {
    /// Its premises, and then its conclusion.
    pub fn lines(&self) -> impl Iterator<Item = &Line> + Clone {
        self.premises.iter().chain([&self.conclusion])
    }

    /// The premises that stand in its text.
    pub fn written_premises(&self) -> &[Line] {
        match self.kind {
            RuleKind::Clause { guards, .. } => &self.premises[..guards],
            RuleKind::Written | RuleKind::Propagated => &self.premises,
        }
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
    /// The premises directly inside it.
    pub fn parts(&self) -> Vec<&Premise> {
        match self {
            Premise::Not(body)
            | Premise::ForRange { body, .. }
            | Premise::ForDomain { body, .. }
            | Premise::ForEach { body, .. }
            | Premise::Exists { body, .. } => vec![body],
            Premise::And(left, right) | Premise::Or(left, right) => vec![left, right],
            _ => Vec::new(),
        }
    }

    /// Itself, and every premise inside it, outermost first.
    pub fn nested(&self) -> impl Iterator<Item = &Premise> {
        let mut waiting = vec![self];
        std::iter::from_fn(move || {
            waiting.pop().inspect(|next| waiting.extend(next.parts().into_iter().rev()))
        })
    }

    /// What stands under all its `for`s and `not`s.
    pub fn innermost(&self) -> &Premise {
        match self {
            Premise::Not(body) => body.innermost(),
            _ => self.loop_body().map_or(self, Premise::innermost),
        }
    }

    /// What stands under it, if it is a `for`.
    pub fn loop_body(&self) -> Option<&Premise> {
        match self {
            Premise::ForRange { body, .. }
            | Premise::ForDomain { body, .. }
            | Premise::ForEach { body, .. } => Some(body),
            _ => None,
        }
    }

    /// The metavariable that it binds, if it is a `for` or an `exists`.
    pub fn bound(&self) -> Option<MetaId> {
        match self {
            Premise::ForRange { counter: key, .. }
            | Premise::ForDomain { key, .. }
            | Premise::ForEach { key, .. }
            | Premise::Exists { key, .. } => Some(*key),
            _ => None,
        }
    }

    pub fn negated(self) -> Premise {
        Premise::Not(Box::new(self))
    }

    /// `None` of no premises.
    pub fn all(premises: impl IntoIterator<Item = Premise>) -> Option<Premise> {
        premises.into_iter().reduce(|all, next| Premise::And(Box::new(all), Box::new(next)))
    }

    /// The premises that its outermost `and`s join.
    pub fn conjuncts(self) -> Vec<Premise> {
        match self {
            Premise::And(left, right) => [left.conjuncts(), right.conjuncts()].concat(),
            other => vec![other],
        }
    }
}
