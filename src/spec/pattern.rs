//! Terms as rules write them. A concrete term is a pattern without metavariables.

use num_bigint::BigInt;

use super::{FreeNamesId, JudgmentId, ProductionId, SortId, Span, id};

id!(
    /// A position in the `Scope` of the enclosing rule.
    MetaId
);

/// The metavariables of one rule, lemma, equation or block of premises.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Scope {
    pub metas: Vec<Meta>,
    pub style: Style,
}

/// Which of two spellings with one meaning a rule has, so that it is printed as it was written.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Style {
    pub substitution: SubstitutionStyle,
    /// The map sorts with `G, x: T` for `G[x := T]`.
    pub extended: Vec<SortId>,
    /// Those with `x: T ∈ G` for `G(x) = T`.
    pub entries: Vec<SortId>,
    /// `P implies Q` for `not P or Q`, and for `not (P and not Q)`.
    pub implies: bool,
    /// `union`, `in` and their like, for `∪` and `∈`.
    pub ascii: bool,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum SubstitutionStyle {
    /// `e[v/x]`
    #[default]
    Postfix,
    /// `[v/x]e`
    Prefix,
    /// `[x ↦ v]e`
    Arrow,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Meta {
    /// As first written (`e1`, `T'`); for a family, without the subscript.
    pub name: String,
    pub kind: MetaKind,
    /// The first occurrence.
    pub span: Span,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum MetaKind {
    /// One term. A letter that is both a subscript and a numeral root (`n`) is one of these.
    Single(SortId),
    /// A root and primes that carry a variable subscript somewhere in the rule. Every
    /// subscripted use of them, `e_0` included, is then a `Pattern::Element`.
    Family(SortId),
    /// An index variable: a natural number.
    Index,
    /// A family of those: the `k_i` that ends an inner range.
    Indexes,
    /// A `?` that stands for a set of no declared sort.
    Set,
    /// The `given` parameter, which has one value in all rules.
    Given(SortId),
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Pattern {
    Meta(MetaId),
    /// A member of a family: `e_i`, `M_{i+1}`.
    Element(MetaId, Arith),
    /// `_`, and `?` in a query: any term of the sort.
    Wildcard(SortId),
    /// `_` as a whole list of elements of the sort.
    AnyList(SortId),
    /// One child for each slot; a list slot holds a `List` or an `AnyList`.
    Node(ProductionId, Vec<Pattern>),
    List(Vec<Item<Pattern>>),
    Map(SortId, Vec<Item<Entry>>),
    /// A constant of a name sort or, in a concrete term, any name.
    Name(SortId, String),
    Numeral(BigInt),
    /// `e[v/x, ...]`: each entry's key is the name, and its value the replacement.
    Substitute(Box<Pattern>, Vec<Item<Entry>>),
    /// `G(x)`
    Lookup(Box<Pattern>, Box<Pattern>),
    /// `G[x := T, ...]`
    Update(Box<Pattern>, Vec<Item<Entry>>),
    /// `{a, b}`; a repeated element counts once.
    Set(Vec<Item<Pattern>>),
    /// `dom(G)`
    Domain(Box<Pattern>),
    /// `ftv(t)`, of a term or a `List`.
    FreeNames(FreeNamesId, Box<Pattern>),
    Combine(Combination, Box<Pattern>, Box<Pattern>),
    /// `f(t, ...)`: a term for which `f(t, ...) = _` holds. It lacks that last argument.
    Call(JudgmentId, Vec<Pattern>),
    /// `rec a. BODY`, of a sort with `@cyclic` productions.
    Rec(Box<Pattern>),
    /// The variable of an enclosing `Rec`; 0 is the innermost.
    Back(u32),
}

/// An operator on sets or maps.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Combination {
    Union,
    Intersection,
    /// A set or a map, less a set of elements or keys.
    Difference,
    /// `G1 ⊎ G2`
    Disjoint,
    /// `G1, G2`: the entries of the second win.
    Override,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Entry {
    pub key: Pattern,
    pub value: Pattern,
}

/// A stretch of a list, map, substitution or update.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Item<T> {
    One(T),
    /// `e_1, ..., e_n`: `element` for each value of `counter`, an `Index` of this range alone.
    /// It is empty where `to` is `from - 1`.
    Range {
        counter: MetaId,
        from: Arith,
        to: Arith,
        element: T,
    },
}

/// An integer expression: in `where`, a subscript, or the end of a range.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Arith {
    Constant(BigInt),
    /// A numeral-valued `Meta`, `Element` or `Lookup`.
    Term(Box<Pattern>),
    Binary(Operator, Box<Arith>, Box<Arith>),
    /// The `i,j` of `t_{i,j}`, as a whole subscript. Further ones nest to the left.
    Pair(Box<Arith>, Box<Arith>),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    /// Euclidean, as in SMT-LIB: the remainder is never negative.
    Divide,
    Modulo,
    Min,
    Max,
}

/// The body of a `where`.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Formula {
    Compare(Comparison, Arith, Arith),
    And(Box<Formula>, Box<Formula>),
    Or(Box<Formula>, Box<Formula>),
    Not(Box<Formula>),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Comparison {
    Equal,
    NotEqual,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

impl Meta {
    pub fn is_given(&self) -> bool {
        matches!(self.kind, MetaKind::Given(_))
    }
}

impl Scope {
    pub fn add(&mut self, name: impl Into<String>, kind: MetaKind, span: Span) -> MetaId {
        self.metas.push(Meta { name: name.into(), kind, span });
        MetaId::new(self.metas.len() - 1)
    }
}

impl std::ops::Index<MetaId> for Scope {
    type Output = Meta;

    fn index(&self, id: MetaId) -> &Meta {
        &self.metas[id.index()]
    }
}

impl MetaKind {
    pub fn sort(self) -> Option<SortId> {
        match self {
            MetaKind::Single(sort) | MetaKind::Family(sort) | MetaKind::Given(sort) => Some(sort),
            MetaKind::Index | MetaKind::Indexes | MetaKind::Set => None,
        }
    }

    pub fn is_family(self) -> bool {
        matches!(self, MetaKind::Family(_) | MetaKind::Indexes)
    }
}

impl Arith {
    pub fn meta(id: MetaId) -> Arith {
        Arith::Term(Box::new(Pattern::Meta(id)))
    }

    /// With each pair as one number, by Cantor's pairing: that is how a family numbers its members.
    pub fn unpaired(&self) -> Arith {
        let Arith::Pair(row, column) = self else { return self.clone() };
        let of = |operator, left, right| Arith::Binary(operator, Box::new(left), Box::new(right));
        let sum = of(Operator::Add, row.unpaired(), column.unpaired());
        let next = of(Operator::Add, sum.clone(), Arith::Constant(1.into()));
        let before =
            of(Operator::Divide, of(Operator::Multiply, sum, next), Arith::Constant(2.into()));
        of(Operator::Add, before, column.unpaired())
    }

    /// The parts of a pair; anything else is its own only part.
    pub fn components(&self) -> Vec<&Arith> {
        match self {
            Arith::Pair(earlier, last) => [earlier.components(), vec![last]].concat(),
            _ => vec![self],
        }
    }
}

impl<T> Item<T> {
    pub fn element(&self) -> &T {
        match self {
            Item::One(element) | Item::Range { element, .. } => element,
        }
    }

    pub fn is_range(&self) -> bool {
        matches!(self, Item::Range { .. })
    }
}
