//! The parser for a spec's own notation.

mod ambiguity;
mod built_in;
pub mod earley;
pub mod explain;
pub mod forest;
pub mod grammar;
pub mod lattice;
mod sets;
mod shorthands;
mod user_forms;
pub mod words;

use crate::spec::{Form, Piece, PieceKind, Separator, Spec};
use grammar::Grammar;
use lattice::Lattice;
use words::Vocabulary;

/// The tables that the sorts, productions and judgment forms of a spec give.
pub struct Notation<'s> {
    pub spec: &'s Spec,
    pub vocabulary: Vocabulary<'s>,
    pub lattice: Lattice<'s>,
    pub grammar: Grammar<'s>,
}

/// What may stand in a term.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    Rule,
    /// A production of a `within` sort.
    Shape,
    Concrete,
    /// Concrete, but for `?` and the `given` parameter.
    Query,
}

/// Which built-in forms a parse may use.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Dialect {
    /// This is tried first, so that no shorthand can take text from the spec's own notation.
    Plain,
    WithShorthands,
}

impl<'s> Notation<'s> {
    pub fn new(spec: &'s Spec) -> Self {
        let vocabulary = Vocabulary::new(spec);
        let lattice = Lattice::new(spec);
        let grammar = Grammar::new(spec, &lattice, &vocabulary);
        Notation { spec, vocabulary, lattice, grammar }
    }
}

/// A form as it was declared, for messages.
pub fn spell_form(form: &Form) -> String {
    let mut text = String::new();
    for piece in &form.pieces {
        if piece.space_before && !text.is_empty() {
            text.push(' ');
        }
        match &piece.kind {
            PieceKind::Terminal(terminal) => text.push_str(terminal),
            PieceKind::Slot(slot) => {
                text.push_str(&form.slots[*slot].spelling);
                text.push_str(match form.slots[*slot].list {
                    None => "",
                    Some(Separator::Comma) => ", ...",
                    Some(Separator::Semicolon) => "; ...",
                    Some(Separator::Space) => " ...",
                });
            }
        }
    }
    text
}

pub fn terminals(form: &Form) -> impl Iterator<Item = &str> {
    form.pieces.iter().filter_map(Piece::terminal)
}

pub fn forms(spec: &Spec) -> impl Iterator<Item = &Form> {
    let judgments = spec.judgments.iter().map(|judgment| &judgment.form);
    judgments.chain(spec.productions.iter().map(|production| &production.form))
}
