//! Rules without ranges or computed terms: a head, and goals over numbered variables.

use super::heap::Head;
use crate::spec::Operator;
use crate::term::Class;

#[derive(Debug, Clone)]
pub enum Shape {
    Variable(usize),
    Node(Head, Vec<Shape>),
    /// The value of the `given` parameter.
    Given,
}

/// A judgment, or membership in a `within` sort: a position in `Theory::relations`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct RelationId(pub u32);

/// What a goal asks, with its arguments.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Ask {
    Call(RelationId),
    Equal,
    Differ,
    /// The map, the key and the value.
    Lookup,
    /// The map and the key.
    Absent,
    /// The result, the map, the key and the value.
    Update,
    /// The result, and the two maps.
    Join {
        disjoint: bool,
    },
    SameDomain,
    Subset,
    /// The map, and the arguments that this one of `Theory::bodies` takes after each key.
    EachKey(u32),
    /// The result, the body, and each name with its replacement.
    Substitute,
    /// A name or a list of names, which gets new ones where it has none.
    Binder,
    Fresh,
    Where,
    Outside(Class),
}

#[derive(Debug, Clone, Default)]
pub struct Clause {
    /// Of each variable.
    pub classes: Vec<Class>,
    pub head: Vec<Shape>,
    pub goals: Vec<(Ask, Vec<Shape>)>,
    /// Where the goals of its last line begin, and where they end.
    pub last_line: std::ops::Range<usize>,
    /// The sum of the lengths and subscripts that were fixed to make it.
    pub length: u32,
    /// How many of its goals can lead back to its own relation.
    pub recursions: i16,
    /// Whether it looks something up in the `given` parameter.
    pub reads_given: bool,
}

impl Shape {
    pub fn atom(head: Head) -> Shape {
        Shape::Node(head, Vec::new())
    }
}

/// `None` at an overflow or a division by zero.
pub fn calculate(operator: Operator, left: i64, right: i64) -> Option<i64> {
    match operator {
        Operator::Add => left.checked_add(right),
        Operator::Subtract => left.checked_sub(right),
        Operator::Multiply => left.checked_mul(right),
        Operator::Divide => left.checked_div_euclid(right),
        Operator::Modulo => left.checked_rem_euclid(right),
        Operator::Min => Some(left.min(right)),
        Operator::Max => Some(left.max(right)),
    }
}
