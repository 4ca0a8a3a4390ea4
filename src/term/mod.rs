//! Hash-consed terms. Equal trees have equal ids, so comparing and hashing cost nothing.
//!
//! Binders keep their names: matching a rule needs no opening, and substitution skips every
//! subterm in which the name is not free. Renaming is dealt with where terms are compared.

mod convert;
mod cyclic;
mod inspect;
mod names;
mod new_names;
mod numeral;
mod parts;
mod renaming;
mod sets;
mod signature;
mod store;
mod tokens;

pub use convert::Printer;
pub use cyclic::Graph;
pub use new_names::Permutation;
pub use signature::{Class, Signature, SlotInfo, Tag, UNBOUNDED};
pub use store::{Flags, Store};

use crate::spec::{Comparison, Operator, ProductionId, SortId};

/// A node of a `Store`, a logic variable, or a parameter of a pattern.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Term(u32);

pub type Terms = smallvec::SmallVec<[Term; 6]>;

const KIND: u32 = 0b11 << 30;
const LINK: u32 = 0b01 << 30;
const VARIABLE: u32 = 0b10 << 30;
const PARAMETER: u32 = 0b11 << 30;
const POSITION_BITS: u32 = 18;

impl Term {
    /// The content of an unbound cell; never part of a term.
    pub const NONE: Term = Term(LINK | !KIND);

    pub fn variable(cell: u32) -> Term {
        Term(VARIABLE | cell)
    }

    /// Stands for the cell at `position` of whichever frame the pattern is read in.
    pub fn parameter(position: u32, class: Class) -> Term {
        debug_assert!(position < 1 << POSITION_BITS);
        Term(PARAMETER | u32::from(class.0) << POSITION_BITS | position)
    }

    /// Points to a block of cells that holds members of a family; never part of a term.
    pub fn link(cell: u32) -> Term {
        Term(LINK | cell)
    }

    pub fn is_node(self) -> bool {
        self.0 & KIND == 0
    }

    pub fn is_variable(self) -> bool {
        self.0 & KIND == VARIABLE
    }

    pub fn is_parameter(self) -> bool {
        self.0 & KIND == PARAMETER
    }

    pub fn is_link(self) -> bool {
        self.0 & KIND == LINK
    }

    /// Of a variable or link.
    pub fn cell(self) -> u32 {
        self.0 & !KIND
    }

    /// Of a parameter.
    pub fn position(self) -> u32 {
        self.0 & ((1 << POSITION_BITS) - 1)
    }

    /// Of a parameter.
    pub fn class(self) -> Class {
        Class((self.cell() >> POSITION_BITS) as u16)
    }
}

/// What a node is, apart from its children.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Head {
    Node(ProductionId),
    Name(Name),
    Small(i32),
    /// A position in the store's list of large numerals.
    Big(u32),
    /// A numeral of an enumerated configuration, standing for all its values.
    Symbol {
        index: u32,
        natural: bool,
    },
    /// Any numeral that a rule may pick. The children are what tells this choice from others,
    /// and the formula that it meets, in which it is parameter `index`.
    Chosen {
        index: u32,
        natural: bool,
    },
    Operator(Operator),
    Compare(Comparison),
    And,
    Or,
    Not,
    /// Its parameters are existential in its one child.
    Exists,
    Truth(bool),
    List,
    /// Keys and values alternate, the keys ground and ascending.
    Map(SortId),
    /// The elements are ground and ascend. Two may still be equal, up to renaming or in some case of the numerals.
    Set,
    Tuple,
    Rec,
    Back(u32),
    /// An arbitrary term of the class: what is proved of it holds for all.
    Skolem {
        index: u32,
        class: Class,
    },
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Name {
    sort: u16,
    pub origin: Origin,
    pub number: u32,
}

/// Where a name comes from. Only a `Spelled` one has a fixed spelling.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Origin {
    /// Written in the spec or on the command line.
    Spelled,
    /// Free in a synthesised value of the `given` parameter.
    Given,
    /// Free in an enumerated configuration.
    Free,
    /// Made for a binder.
    Fresh,
    /// Made for a metavariable that nothing determines.
    Guessed,
    /// The same after the skolems were chosen, so that none of them has it.
    Unseen,

    /// Made by `x fresh`.
    Picked,
    /// Made for the `x` of a conclusion `e[e'/x]`.
    Abstracted,
}

impl Head {
    /// A number that no other head has: it is hashed and compared far faster than the head itself.
    #[inline]
    fn code(self) -> u64 {
        let (kind, detail, number): (u64, u32, u32) = match self {
            Head::Node(id) => (0, 0, id.0),
            Head::Name(name) => (1, u32::from(name.sort) << 8 | name.origin as u32, name.number),
            Head::Small(value) => (2, 0, value as u32),
            Head::Big(at) => (3, 0, at),
            Head::Symbol { index, natural } => (4, natural.into(), index),
            Head::Chosen { index, natural } => (5, natural.into(), index),
            Head::Operator(operator) => (6, 0, operator as u32),
            Head::Compare(comparison) => (7, 0, comparison as u32),
            Head::And => (8, 0, 0),
            Head::Or => (9, 0, 0),
            Head::Not => (10, 0, 0),
            Head::Exists => (11, 0, 0),
            Head::Truth(value) => (12, 0, value.into()),
            Head::List => (13, 0, 0),
            Head::Map(sort) => (14, 0, sort.0),
            Head::Tuple => (15, 0, 0),
            Head::Rec => (16, 0, 0),
            Head::Back(index) => (17, 0, index),
            Head::Skolem { index, class } => (18, class.0.into(), index),
            Head::Set => (19, 0, 0),
        };
        kind << 56 | u64::from(detail) << 32 | u64::from(number)
    }
}

impl Name {
    pub fn new(sort: SortId, origin: Origin, number: u32) -> Name {
        Name { sort: sort.0 as u16, origin, number }
    }

    pub fn sort(self) -> SortId {
        SortId(self.sort.into())
    }
}

/// One node of a term written out in prefix order, which needs no store.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Token {
    pub head: Head,
    pub arity: u32,
}

/// Runs `work`, on a new stack segment if this one is nearly full: depth comes from users' input.
#[inline]
pub fn with_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(1 << 20, 16 << 20, work)
}

/// The same for hot recursions, which pay for the look at the stack only where it may be `deep`.
#[inline(always)]
pub fn with_stack_if<T>(deep: bool, work: impl FnOnce() -> T) -> T {
    if deep { with_stack(work) } else { work() }
}

/// Trees and recursions up to this size fit in the room that `with_stack` leaves.
pub const SHALLOW: u32 = 64;
