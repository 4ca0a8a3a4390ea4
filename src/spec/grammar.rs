//! Sorts, productions and judgment forms.

use super::{Pattern, Scope, Span, id};

id!(SortId);
id!(ProductionId);
id!(JudgmentId);

#[derive(Debug, Clone)]
pub struct Sort {
    /// The metavariable roots; the first names the sort.
    pub roots: Vec<String>,
    pub kind: SortKind,
    pub span: Span,
}

#[derive(Debug, Clone)]
pub enum SortKind {
    Name {
        constants: Vec<String>,
    },
    Nat,
    Int,
    /// Productions spelled alike over the same slot sorts are one, which several sorts may list.
    Syntax {
        productions: Vec<ProductionId>,
        includes: Vec<SortId>,
    },
    /// `syntax v within e`. Each metavariable of a shape stands for any term of its own sort.
    Subset {
        parent: SortId,
        shapes: Vec<Pattern>,
        scope: Scope,
    },
    Map {
        key: SortId,
        value: SortId,
    },
}

/// The notation of a production or judgment.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Form {
    pub pieces: Vec<Piece>,
    pub slots: Vec<Slot>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Piece {
    pub kind: PieceKind,
    pub space_before: bool,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum PieceKind {
    Terminal(String),
    /// A position in `Form::slots`.
    Slot(usize),
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Slot {
    /// Of the slot, or of each element if it is a list.
    pub sort: SortId,
    pub list: Option<Separator>,
    /// As declared, such as `M'`.
    pub spelling: String,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Separator {
    Comma,
    Semicolon,
    Space,
}

#[derive(Debug, Clone)]
pub struct Production {
    /// The first sort that lists it.
    pub sort: SortId,
    pub form: Form,
    pub fixity: Option<Fixity>,
    pub bindings: Vec<Binding>,
    pub cyclic: bool,
    pub span: Span,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Fixity {
    pub associativity: Associativity,
    pub precedence: u32,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Associativity {
    Left,
    Right,
}

/// `@bind x in e`, as slot positions. The binder is a name or a list of names.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Binding {
    pub binder: usize,
    pub scope: usize,
}

#[derive(Debug, Clone)]
pub struct Judgment {
    pub form: Form,
    /// The slots named by `@result`, ascending; empty in all judgments but the big-step one.
    pub result_slots: Vec<usize>,
    pub coinductive: bool,
    pub span: Span,
}

impl Sort {
    pub fn name(&self) -> &str {
        &self.roots[0]
    }
}

impl Judgment {
    /// The slots that `@result` does not name.
    pub fn configuration_slots(&self) -> Vec<usize> {
        (0..self.form.slots.len()).filter(|slot| !self.result_slots.contains(slot)).collect()
    }
}
