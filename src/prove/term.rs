//! Symbolic terms, and the statements that are made of them.

use std::sync::Arc;

use num_bigint::BigInt;

use crate::spec::{Comparison, JudgmentId, Operator, ProductionId, SortId};
use crate::term::Class;

/// A variable of a proof: an arbitrary term or, while a goal is searched, one to be found.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct VarId(pub u32);

/// The `given` parameter is the first variable of every proof.
pub const GIVEN: Term = Term::Var(VarId(0));

/// A variable of a clause or block, which each use replaces with a new `VarId`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SlotId(pub u32);

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Variable {
    /// Of each member, if it is a family.
    pub class: Class,
    /// A family stands only under `Head::At`. Its value is a term in which `Here` is the subscript.
    pub is_family: bool,
    pub name: Arc<str>,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Term {
    Var(VarId),
    Slot(SlotId),
    /// The position in the enclosing range.
    Here,
    App(Head, Arc<[Term]>),
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Head {
    Node(ProductionId),
    Constant(SortId, Arc<str>),
    Numeral(BigInt),
    List,
    /// `[n, e]` is the list `e_1, ..., e_n`.
    Each,
    /// A list of several segments, each an `Each` or a `List` of one element.
    Append,
    /// `[i, j, a, b]` is `a` if the two positions are the same, and else `b`.
    Choose,
    /// `[family, subscript]`
    At,
    /// The empty map of a sort or, without one, the empty substitution.
    Empty(Option<SortId>),
    /// `[map, key, value]`
    Update,
    /// `[map, key, value, n]`: an update for each position up to `n`.
    UpdateEach,
    /// `[term, substitution]`, where the second is a chain of updates.
    Substitute,
    /// `[name, term]`, only as what a name is fresh for: the term with that name bound.
    Bind,
    Operator(Operator),
    Compare(Comparison),
    And,
    Or,
    Not,
}

/// One link of a chain of updates.
#[derive(Debug, Clone, Copy)]
pub struct Entry<'a> {
    pub base: &'a Term,
    pub key: &'a Term,
    pub value: &'a Term,
    /// Of the range, if it is one.
    pub length: Option<&'a Term>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Predicate {
    Judgment(JudgmentId),
    /// Being of a sort.
    Sort(SortId),
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Relation {
    Holds(Predicate),
    Equal,
    Differ,
    /// `[name, term]`: the name is not free in the term.
    Fresh,
    /// `[map, key, value]`
    Has,
    /// `[map, key]`
    Lacks,
    SameDomain,
    Subset,
    Distinct,
    /// `[i, n]`: `i in 1..n`.
    Within,
    /// `[each, append]`: the two lists are equal.
    Joins,
    /// `[first, before, after, last]`: the list `before` and then `last` is `first` and then the list
    /// `after`. So it is with the stores `M_i` and `M_{i+1}` of a `for`.
    Threads,
    Where,
    Not(Arc<Block>),
    /// One of the block's atoms holds, each of which is an `All`.
    Any(Arc<Block>),
    All(Arc<Block>),
    /// `[map]`: the block holds with each key for its first local.
    ForKeys(Arc<Block>),
    /// `[n]`: the block holds with each of `1..n` for its first local.
    ForRange(Arc<Block>),
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Atom {
    pub relation: Relation,
    pub terms: Vec<Term>,
}

/// There are values of the locals for which all the atoms hold.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct Block {
    pub locals: Vec<(SlotId, Variable)>,
    pub atoms: Vec<Atom>,
}

/// What stands for the slots in one use of a clause or block.
#[derive(Debug, Clone, Default)]
pub struct Instance(Vec<Option<Term>>);

impl SlotId {
    /// For a loop around a block, in which no slot of its own has this number.
    pub const COUNTER: SlotId = SlotId(0);
}

impl Head {
    pub fn of<const N: usize>(self, children: [Term; N]) -> Term {
        Term::App(self, children.into())
    }

    /// Whether this child has a `Here` of its own.
    pub fn is_range_over(&self, child: usize) -> bool {
        matches!((self, child), (Head::Each, 1) | (Head::UpdateEach, 1 | 2))
    }

    /// Whether two terms with different heads of this kind are different terms.
    pub fn is_constructor(&self) -> bool {
        matches!(self, Head::Node(_) | Head::Constant(..) | Head::Numeral(_) | Head::List)
    }
}

impl Term {
    pub fn numeral(value: impl Into<BigInt>) -> Term {
        Head::Numeral(value.into()).of([])
    }

    pub fn head(&self) -> Option<&Head> {
        if let Term::App(head, _) = self { Some(head) } else { None }
    }

    pub fn children(&self) -> &[Term] {
        if let Term::App(_, children) = self { children } else { &[] }
    }

    pub fn children_of(&self, head: &Head) -> Option<&[Term]> {
        (self.head() == Some(head)).then(|| self.children())
    }

    /// The variable that it is, or the family of which it is a member.
    pub fn root(&self) -> Option<VarId> {
        match self {
            Term::Var(id) => Some(*id),
            Term::App(Head::At, children) => children[0].root(),
            _ => None,
        }
    }

    /// The family, if it stands for each of its members.
    pub fn whole_family(&self) -> Option<VarId> {
        self.children_of(&Head::At).filter(|it| it[1] == Term::Here).and(self.root())
    }

    pub fn entry(&self) -> Option<Entry<'_>> {
        let is_update = matches!(self.head(), Some(Head::Update | Head::UpdateEach));
        let parts = Some(self.children()).filter(|_| is_update)?;
        Some(Entry { base: &parts[0], key: &parts[1], value: &parts[2], length: parts.get(3) })
    }

    /// The latest first.
    pub fn entries(&self) -> impl Iterator<Item = Entry<'_>> {
        std::iter::successors(self.entry(), |entry| entry.base.entry())
    }

    pub fn any(&self, test: &mut impl FnMut(&Term) -> bool) -> bool {
        test(self) || self.children().iter().any(|child| child.any(test))
    }

    pub fn mentions(&self, part: &Term) -> bool {
        self.any(&mut |it| it == part)
    }

    pub fn map_children(&self, mut change: impl FnMut(usize, &Term) -> Term) -> Term {
        match self {
            Term::App(head, children) if !children.is_empty() => {
                let children = children.iter().enumerate().map(|(at, it)| change(at, it));
                Term::App(head.clone(), children.collect())
            }
            _ => self.clone(),
        }
    }

    /// Whether it has a `Here` that belongs to a range around it.
    pub fn is_positional(&self) -> bool {
        match self {
            Term::App(head, children) => (0..)
                .zip(&children[..])
                .any(|(at, it)| !head.is_range_over(at) && it.is_positional()),
            _ => *self == Term::Here,
        }
    }

    /// The element of a range at this position.
    pub fn at(&self, position: &Term) -> Term {
        match self {
            Term::Here => position.clone(),
            Term::App(head, _) => self.map_children(|at, child| match head.is_range_over(at) {
                true => child.clone(),
                false => child.at(position),
            }),
            _ => self.clone(),
        }
    }

    /// Of a list whose head is known.
    pub fn segments(&self) -> Vec<Term> {
        match self.head() {
            Some(Head::List) => {
                self.children().iter().map(|it| Head::List.of([it.clone()])).collect()
            }
            Some(Head::Append) => self.children().to_vec(),
            _ => vec![self.clone()],
        }
    }

    pub fn is_list(&self) -> bool {
        matches!(self.head(), Some(Head::List | Head::Each | Head::Append))
    }

    pub fn replace(&self, old: &Term, new: &Term) -> Term {
        if self == old { new.clone() } else { self.map_children(|_, it| it.replace(old, new)) }
    }
}

impl Entry<'_> {
    pub fn over(self, base: Term) -> Term {
        update(base, self.key.clone(), self.value.clone(), self.length.cloned())
    }
}

pub fn update(base: Term, key: Term, value: Term, length: Option<Term>) -> Term {
    match length {
        None => Head::Update.of([base, key, value]),
        Some(length) => Head::UpdateEach.of([base, key, value, length]),
    }
}

/// The list of these segments.
pub fn append(segments: &[Term]) -> Term {
    match segments {
        [only] => only.clone(),
        _ if segments.iter().all(|it| it.head() == Some(&Head::List)) => {
            Term::App(Head::List, segments.iter().flat_map(Term::children).cloned().collect())
        }
        _ => Term::App(Head::Append, segments.into()),
    }
}

/// Two lists without the segments at their ends that are known to be as long as each other, and
/// the pairs of those.
pub fn align(left: &Term, right: &Term) -> ([Term; 2], Vec<[Term; 2]>) {
    let (mut left, mut right, mut pairs) = (left.segments(), right.segments(), Vec::new());
    let length = |it: &Term| it.children_of(&Head::Each).map(|parts| parts[0].clone());
    for _end in 0..2 {
        while left.last().zip(right.last()).is_some_and(|(own, other)| length(own) == length(other))
        {
            pairs.extend(left.pop().zip(right.pop()).map(<[Term; 2]>::from));
        }
        left.reverse();
        right.reverse();
    }
    ([append(&left), append(&right)], pairs)
}

/// `term[value/name]`
pub fn substitute(term: Term, name: Term, value: Term) -> Term {
    Head::Substitute.of([term, Head::Update.of([Head::Empty(None).of([]), name, value])])
}

impl Relation {
    /// Whether it can tell where in a map a key is, so that look-ups are worth another try after it.
    pub fn locates_keys(&self) -> bool {
        matches!(self, Relation::Differ | Relation::Distinct)
    }
    pub fn of(self, terms: impl Into<Vec<Term>>) -> Atom {
        Atom { relation: self, terms: terms.into() }
    }
}

impl Atom {
    pub fn compare(how: Comparison, left: Term, right: Term) -> Atom {
        Relation::Where.of([Head::Compare(how).of([left, right])])
    }

    pub fn negation(self) -> Atom {
        match self.relation {
            Relation::Equal => Relation::Differ.of(self.terms),
            Relation::Where => Relation::Where.of([Term::App(Head::Not, self.terms.into())]),
            _ => Relation::Not(Arc::new(Block::of([self]))).of([]),
        }
    }

    pub fn block(&self) -> Option<&Block> {
        match &self.relation {
            Relation::Not(block)
            | Relation::Any(block)
            | Relation::All(block)
            | Relation::ForKeys(block)
            | Relation::ForRange(block) => Some(block),
            _ => None,
        }
    }

    /// The family and the sort, if it says just that each member is of the sort.
    pub fn test_of_members(&self) -> Option<(VarId, SortId)> {
        let Relation::ForRange(body) = &self.relation else { return None };
        match &body.at(&Term::Here).atoms[..] {
            [Atom { relation: Relation::Holds(Predicate::Sort(sort)), terms }] => {
                Some((terms[0].whole_family()?, *sort))
            }
            _ => None,
        }
    }

    pub fn map_terms(&self, change: &mut dyn FnMut(&Term) -> Term) -> Atom {
        let mut inside = |block: &Block| {
            let atoms = block.atoms.iter().map(|atom| atom.map_terms(change)).collect();
            Arc::new(Block { locals: block.locals.clone(), atoms })
        };
        let relation = match &self.relation {
            Relation::Not(block) => Relation::Not(inside(block)),
            Relation::Any(block) => Relation::Any(inside(block)),
            Relation::All(block) => Relation::All(inside(block)),
            Relation::ForKeys(block) => Relation::ForKeys(inside(block)),
            Relation::ForRange(block) => Relation::ForRange(inside(block)),
            other => other.clone(),
        };
        Atom { relation, terms: self.terms.iter().map(change).collect() }
    }

    /// Whether some part of one of its terms passes the test, those in its block included.
    pub fn any(&self, test: &mut impl FnMut(&Term) -> bool) -> bool {
        self.terms.iter().any(|term| term.any(test))
            || self.block().is_some_and(|block| block.atoms.iter().any(|atom| atom.any(test)))
    }
}

impl Block {
    pub fn of(atoms: impl Into<Vec<Atom>>) -> Block {
        Block { locals: Vec::new(), atoms: atoms.into() }
    }

    /// The largest number of a slot that it, or a block in it, declares.
    pub fn last_slot(&self) -> u32 {
        let inner = self.atoms.iter().filter_map(Atom::block).map(Block::last_slot);
        self.locals.iter().map(|it| it.0.0).chain(inner).max().unwrap_or(0)
    }

    /// The body of a `for`, at one key or position.
    pub fn at(&self, value: &Term) -> Block {
        let mut instance = Instance::default();
        instance.set(self.locals[0].0, value.clone());
        Block { locals: self.locals[1..].to_vec(), atoms: instance.atoms(&self.atoms) }
    }
}

impl Instance {
    pub fn set(&mut self, slot: SlotId, value: Term) {
        let at = slot.0 as usize;
        self.0.resize(self.0.len().max(at + 1), None);
        self.0[at] = Some(value);
    }

    pub fn term(&self, term: &Term) -> Term {
        match term {
            Term::Slot(slot) => {
                self.0.get(slot.0 as usize).cloned().flatten().unwrap_or(term.clone())
            }
            _ => term.map_children(|_, child| self.term(child)),
        }
    }

    pub fn terms(&self, terms: &[Term]) -> Vec<Term> {
        terms.iter().map(|term| self.term(term)).collect()
    }

    pub fn atoms<'a>(&self, atoms: impl IntoIterator<Item = &'a Atom>) -> Vec<Atom> {
        atoms.into_iter().map(|atom| atom.map_terms(&mut |term| self.term(term))).collect()
    }
}
