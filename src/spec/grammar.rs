//! Sorts, productions and judgment forms.

use super::{Pattern, Scope, Span, id};

id!(SortId);
id!(ProductionId);
id!(JudgmentId);
id!(FreeNamesId);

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
    /// A set is of every such sort that has all its elements.
    Set {
        element: SortId,
    },
}

/// `free ftv : a`
#[derive(Debug, Clone)]
pub struct FreeNames {
    pub word: String,
    pub sort: SortId,
    pub span: Span,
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

/// `@bind x in e`, as slot positions.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Binding {
    pub binder: usize,
    pub scope: usize,
    /// With `@bind x of p in e`, the sort of `x`: the binder slot is then a *pattern*, and binds
    /// each such name in it. Otherwise it holds a name or a list of names.
    pub names: Option<SortId>,
}

#[derive(Debug, Clone)]
pub struct Judgment {
    pub form: Form,
    /// The slots named by `@result`, ascending; empty in all judgments but the big-step one.
    pub result_slots: Vec<usize>,
    pub coinductive: bool,
    /// Whether it is a `function`. Its rules are then the clauses, and its last slot the result.
    pub is_function: bool,
    pub span: Span,
}

impl Binding {
    /// Whether its names are bound in that slot. A pattern is in the scope of its own.
    pub fn covers(&self, slot: usize) -> bool {
        self.scope == slot || self.binder == slot && self.names.is_some()
    }
}

impl Sort {
    pub fn name(&self) -> &str {
        &self.roots[0]
    }
}

impl Judgment {
    /// How many pieces make a call, if it is a function or has the form `f(...) = t`.
    pub fn call_length(&self) -> Option<usize> {
        let length = self.form.before_result()?;
        let is_applied = matches!(&self.form.pieces[..length], [name, open, .., close]
            if name.terminal().is_some() && open.is("(") && close.is(")"));
        (self.is_function || is_applied).then_some(length)
    }

    /// The sort of a call.
    pub fn call_sort(&self) -> Option<SortId> {
        self.call_length().and(self.form.slots.last()).map(|slot| slot.sort)
    }

    /// The slots that `@result` does not name.
    pub fn configuration_slots(&self) -> Vec<usize> {
        (0..self.form.slots.len()).filter(|slot| !self.result_slots.contains(slot)).collect()
    }
}

impl Form {
    /// How many pieces stand before a final `= SLOT`.
    pub fn before_result(&self) -> Option<usize> {
        let [call @ .., sign, _] = &self.pieces[..] else { return None };
        let gives_one = self.slot_at(call.len() + 1).is_some_and(|slot| slot.list.is_none());
        (gives_one && !call.is_empty() && sign.is("=")).then_some(call.len())
    }

    pub fn slot_at(&self, piece: usize) -> Option<&Slot> {
        match self.pieces.get(piece)?.kind {
            PieceKind::Slot(slot) => Some(&self.slots[slot]),
            PieceKind::Terminal(_) => None,
        }
    }
}

impl Piece {
    pub fn terminal(&self) -> Option<&str> {
        match &self.kind {
            PieceKind::Terminal(text) => Some(text),
            PieceKind::Slot(_) => None,
        }
    }

    pub fn is(&self, terminal: &str) -> bool {
        self.terminal() == Some(terminal)
    }
}
