//! The clauses for productions, judgment forms and configurations.

use fixedbitset::FixedBitSet;

use super::grammar::{Action, Builder, CLOSED, Clause, Goal, Level, OPEN, Symbol};
use super::lattice::{Head, closure, direct_widening};
use crate::spec::{
    Associativity, Form, Judgment, JudgmentId, Piece, PieceKind, ProductionId, Slot, SortId,
    SortKind, Spec,
};

fn slot_of<'f>(form: &'f Form, piece: Option<&Piece>) -> Option<&'f Slot> {
    match piece?.kind {
        PieceKind::Slot(slot) => Some(&form.slots[slot]),
        PieceKind::Terminal(_) => None,
    }
}

fn is_terminal(piece: Option<&Piece>, spellings: &[&str]) -> bool {
    matches!(piece, Some(Piece { kind: PieceKind::Terminal(text), .. }) if spellings.contains(&text.as_str()))
}

fn listed(spec: &Spec, sort: SortId) -> &[ProductionId] {
    match &spec[sort].kind {
        SortKind::Syntax { productions, .. } => productions,
        _ => &[],
    }
}

/// For each sort, the sorts that can stand at either end of its terms.
fn edge_sorts(spec: &Spec) -> Vec<FixedBitSet> {
    closure(spec.sorts.len(), |sort| {
        let forms = listed(spec, SortId::new(sort)).iter().map(|&id| &spec[id].form);
        let edges = forms.flat_map(|form| {
            [form.pieces.first(), form.pieces.last()].map(|piece| slot_of(form, piece))
        });
        edges
            .flatten()
            .map(|slot| slot.sort.index())
            .chain(direct_widening(&spec.sorts[sort].kind))
            .collect()
    })
}

impl<'s> Builder<'s, '_> {
    pub(super) fn add_user_forms(&mut self) {
        let (spec, lattice) = (self.spec, self.lattice);
        let edges = edge_sorts(spec);
        self.grammar.cyclic = vec![false; spec.sorts.len()];
        let mut owners = vec![FixedBitSet::new(); spec.productions.len()];
        for sort in lattice.sorts() {
            listed(spec, sort)
                .iter()
                .for_each(|id| owners[id.index()].grow_and_insert(sort.index()));
        }
        for (index, owners) in owners.iter().enumerate() {
            let id = ProductionId::new(index);
            let clause = self.production(id, |slot| !edges[slot.sort.index()].is_disjoint(owners));
            let clause = self.store(clause);
            self.offer(Goal::Term(None), clause);
            for sort in
                lattice.sorts().filter(|&sort| lattice.parses_head(sort, Head::Production(id)))
            {
                self.offer(Goal::Term(Some(sort)), clause);
                self.grammar.cyclic[sort.index()] |= spec[id].cyclic;
            }
        }
        self.goal(Goal::Judgment);
        self.goal(Goal::Configuration);
        for (index, judgment) in spec.judgments.iter().enumerate() {
            let symbols = self.symbols(&judgment.form);
            self.add(
                Goal::Judgment,
                Clause::new(symbols, Action::Judgment(JudgmentId::new(index))),
            );
        }
        if let Some(evaluation) = spec.evaluation() {
            self.add_configurations(&spec[evaluation]);
            self.add_results(&spec[evaluation]);
        }
    }

    pub(super) fn symbols(&mut self, form: &'s Form) -> Vec<Symbol> {
        let symbol = |(at, piece): (usize, &'s Piece)| match &piece.kind {
            PieceKind::Terminal(text) => self.terminal(text),
            PieceKind::Slot(slot) => {
                let Slot { sort, list, .. } = form.slots[*slot];
                let Some(separator) = list else { return self.inner(Goal::Term(Some(sort))) };
                let element = self.goal(Goal::Term(Some(sort)));
                let bracketed = is_terminal(form.pieces.get(at + 1), &[")", "]", "}"]);
                self.inner(Goal::List(element, separator, bracketed))
            }
        };
        form.pieces.iter().enumerate().map(symbol).collect()
    }

    /// Precedence rules over an edge slot only if it `competes`: if the production itself can
    /// stand at an end of what the slot holds. So `e as T` never constrains its `T`.
    fn production(&mut self, id: ProductionId, competes: impl Fn(&Slot) -> bool) -> Clause {
        let production = &self.spec[id];
        let form = &production.form;
        let mut clause = Clause::new(self.symbols(form), Action::Node(id));
        let rank = production.fixity.map(|fixity| fixity.precedence + 1);
        let needed = |side| {
            production
                .fixity
                .map(|fixity| fixity.precedence + 1 + u32::from(fixity.associativity != side))
        };
        let set_level = |symbol: Option<&mut Symbol>, new| {
            if let Some(Symbol::Goal(_, level)) = symbol {
                *level = new;
            }
        };
        if slot_of(form, form.pieces.first()).is_some_and(&competes) {
            set_level(clause.symbols.first_mut(), Level::Inherited);
            clause.rank = rank.unwrap_or(CLOSED);
            clause.first_tail = needed(Associativity::Left).unwrap_or(1);
        }
        match slot_of(form, form.pieces.last()) {
            Some(slot) if competes(slot) => {
                set_level(
                    clause.symbols.last_mut(),
                    Level::At(needed(Associativity::Right).unwrap_or(0)),
                );
                (clause.tail, clause.passes_tail) = (rank.unwrap_or(OPEN), true);
            }
            Some(slot) if self.takes_postfix(slot.sort) => clause.tail = OPEN,
            _ => {}
        }
        // `a - b` is no application of `a` to `- b`, and `-3` is a numeral where it can be.
        clause.costing(if is_terminal(form.pieces.first(), &["-"]) { 2 } else { 0 })
    }

    /// Whether `[v/x]` may follow a term of the sort.
    pub(super) fn takes_postfix(&self, sort: SortId) -> bool {
        !matches!(self.spec[sort].kind, SortKind::Name { .. } | SortKind::Nat | SortKind::Int)
    }

    /// The result slots between commas, or as the form writes them.
    fn add_results(&mut self, judgment: &'s Judgment) {
        let (form, comma) = (&judgment.form, self.terminal(","));
        let symbols = self.symbols(form);
        let is_result = |at: &usize| matches!(form.pieces[*at].kind, PieceKind::Slot(slot) if judgment.result_slots.contains(&slot));
        let slots = (0..symbols.len()).filter(is_result).map(|at| symbols[at]);
        let listed = itertools::intersperse(slots, comma).collect();
        let stretch = form.stretch_around(&judgment.result_slots).map(|it| symbols[it].to_vec());
        for symbols in [listed].into_iter().chain(stretch) {
            self.add(Goal::Result, Clause::new(symbols, Action::Configuration));
        }
    }

    /// The form with `?` for each result slot or for all of them, or its configuration alone.
    fn add_configurations(&mut self, judgment: &'s Judgment) {
        let pieces = &judgment.form.pieces;
        let is_result = |piece: &Piece| matches!(piece.kind, PieceKind::Slot(slot) if judgment.result_slots.contains(&slot));
        let is_input =
            |piece: &Piece| matches!(piece.kind, PieceKind::Slot(_)) && !is_result(piece);
        let unknown = self.terminal("?");
        let mut symbols = self.symbols(&judgment.form);
        symbols
            .iter_mut()
            .zip(pieces)
            .filter(|(_, piece)| is_result(piece))
            .for_each(|(symbol, _)| *symbol = unknown);
        let mut variants = vec![symbols.clone()];
        if let (Some(first), Some(last)) =
            (pieces.iter().position(is_input), pieces.iter().rposition(is_input))
        {
            let earliest = pieces[..first].iter().rposition(is_result).map_or(0, |at| at + 1);
            let latest =
                pieces[last..].iter().position(is_result).map_or(pieces.len(), |at| last + at);
            for end in last + 1..=latest {
                variants.extend((earliest..=first).map(|start| symbols[start..end].to_vec()));
                if end > last + 1 {
                    variants.push([&symbols[..end], &[unknown]].concat());
                }
            }
        }
        for (at, symbols) in variants.into_iter().enumerate() {
            // The whole form wins where the term's own notation could swallow a part of it.
            let omitted = if at == 0 { 0 } else { pieces.len().saturating_sub(symbols.len()) };
            self.add(
                Goal::Configuration,
                Clause::new(symbols, Action::Configuration).costing(omitted as i32),
            );
        }
    }
}
