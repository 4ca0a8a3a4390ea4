//! Where a term needs parentheses.

use std::ops::Range;

use num_traits::Signed;

use crate::spec::{
    Associativity, Fixity, Form, JudgmentId, Pattern, PieceKind, ProductionId, SortId, SortKind,
    Spec,
};

/// What stands on one side of a term.
#[derive(Clone, Copy)]
pub(super) enum Beside<'a> {
    Nothing,
    Terminal(&'a str),
    Term,
}

/// The surroundings of a term.
#[derive(Clone, Copy)]
pub(super) struct Place<'a> {
    pub before: Beside<'a>,
    pub after: Beside<'a>,
    /// The sort of the slot, if the term fills one.
    pub sort: Option<SortId>,
    /// The production at whose edge the term stands, and which edge.
    pub edge: Option<(ProductionId, Associativity)>,
}

impl<'a> Place<'a> {
    pub const FREE: Self =
        Place { before: Beside::Nothing, after: Beside::Nothing, sort: None, edge: None };

    pub fn before(terminal: &'a str) -> Self {
        Place { after: Beside::Terminal(terminal), ..Place::FREE }
    }

    pub fn after(terminal: &'a str) -> Self {
        Place { before: Beside::Terminal(terminal), ..Place::FREE }
    }

    pub fn touches(self, terminal: &str) -> bool {
        [self.before, self.after]
            .iter()
            .any(|it| matches!(it, Beside::Terminal(own) if *own == terminal))
    }

    pub fn touches_term(self) -> bool {
        matches!(self.before, Beside::Term) || matches!(self.after, Beside::Term)
    }
}

impl Form {
    pub(super) fn beside(&self, piece: Option<usize>) -> Beside<'_> {
        match piece.and_then(|at| self.pieces.get(at)).map(|piece| &piece.kind) {
            None => Beside::Nothing,
            Some(PieceKind::Terminal(text)) => Beside::Terminal(text),
            Some(PieceKind::Slot(_)) => Beside::Term,
        }
    }

    fn sort_at(&self, piece: usize) -> Option<SortId> {
        self.slot_at(piece).map(|slot| slot.sort)
    }

    /// The sorts of the slots that begin and end the form.
    fn edges(&self) -> impl Iterator<Item = SortId> {
        [0, self.pieces.len().saturating_sub(1)].into_iter().filter_map(|at| self.sort_at(at))
    }

    /// The pieces from the first of `slots` to the last, with their brackets: `<M, e>` in
    /// `<M, e> => <M', o>`. `None` if another slot lies among them.
    pub fn stretch_around(&self, slots: &[usize]) -> Option<Range<usize>> {
        let wanted = |at: usize| match self.pieces[at].kind {
            PieceKind::Slot(slot) => Some(slots.contains(&slot)),
            PieceKind::Terminal(_) => None,
        };
        let mut own = (0..self.pieces.len()).filter(|&at| wanted(at) == Some(true));
        let first = own.next()?;
        let (mut start, mut end) = (first, own.next_back().unwrap_or(first) + 1);
        let bracket = |at: Option<usize>| match self.beside(at) {
            Beside::Terminal("(" | "[" | "{" | "<" | "⟨" | "〈" | "⟦" | "<<" | "«" | "<|") => {
                1
            }
            Beside::Terminal(")" | "]" | "}" | ">" | "⟩" | "〉" | "⟧" | ">>" | "»" | "|>") => {
                -1
            }
            _ => 0,
        };
        loop {
            let depth: i32 = (start..end).map(|at| bracket(Some(at))).sum();
            let opens = depth <= 0 && bracket(start.checked_sub(1)) == 1;
            let closes = depth >= 0 && bracket(Some(end)) == -1;
            let widens = if depth == 0 { opens && closes } else { opens || closes };
            if !widens {
                return (start..end).all(|at| wanted(at) != Some(false)).then_some(start..end);
            }
            start -= usize::from(opens);
            end += usize::from(closes);
        }
    }
}

impl Spec {
    /// Whether a term could take in what stands beside it.
    pub(super) fn is_open(&self, term: &Pattern) -> bool {
        match term {
            Pattern::Node(production, _) => self[*production].form.edges().next().is_some(),
            Pattern::Numeral(value) => value.is_negative(),
            Pattern::Rec(_) | Pattern::Combine(..) => true,
            Pattern::Call(id, _) => {
                let (form, length) = (&self[*id].form, self[*id].call_length().unwrap_or(1));
                form.slot_at(0).or(form.slot_at(length - 1)).is_some()
            }
            _ => false,
        }
    }

    pub(super) fn needs_parentheses(&self, term: &Pattern, place: Place) -> bool {
        if let (Pattern::Numeral(_), Some((parent, _))) = (term, place.edge)
            && let [sign, operand] = &self[parent].form.pieces[..]
            && matches!(&sign.kind, PieceKind::Terminal(text) if text == "-")
            && !operand.space_before
        {
            return true;
        }
        if !self.is_open(term) {
            return false;
        }
        let Pattern::Node(production, _) = term else {
            let chains = |id: JudgmentId| {
                let pieces = &self[id].form.pieces[..self[id].call_length().unwrap_or(0)];
                pieces.iter().filter_map(|it| it.terminal()).any(|it| place.touches(it))
            };
            return place.edge.is_some()
                || place.touches_term()
                || matches!(term, Pattern::Call(id, _) if chains(*id));
        };
        let nests = || place.sort.is_some_and(|sort| self.nests_at_an_edge(sort));
        if let Some((parent, side)) = place.edge {
            return match (self[parent].fixity, self[*production].fixity) {
                (Some(outer), Some(inner)) => {
                    !binds_within(inner, outer, side)
                        || (side == Associativity::Right && self.is_cut_short(parent))
                }
                _ => nests(),
            };
        }
        let captured = |beside| match beside {
            Beside::Nothing => false,
            Beside::Term => nests(),
            Beside::Terminal(text) => self.continues_with(*production, text),
        };
        captured(place.before) || captured(place.after)
    }

    /// The productions that build terms of a sort, through inclusions and subsets.
    pub fn productions_of(&self, sort: SortId) -> Vec<ProductionId> {
        let (mut sorts, mut found, mut next) = (vec![sort], Vec::new(), 0);
        while let Some(&sort) = sorts.get(next) {
            next += 1;
            let more = match &self[sort].kind {
                SortKind::Syntax { productions, includes } => {
                    found.extend(productions);
                    &includes[..]
                }
                SortKind::Subset { parent, .. } => std::slice::from_ref(parent),
                _ => &[],
            };
            for sort in more {
                if !sorts.contains(sort) {
                    sorts.push(*sort);
                }
            }
        }
        found.sort();
        found.dedup();
        found
    }

    /// Whether a term of the sort can begin or end with another, as expressions do and
    /// declarations such as `T f` do not.
    fn nests_at_an_edge(&self, sort: SortId) -> bool {
        let own = self.productions_of(sort);
        (own.iter().flat_map(|&production| self[production].form.edges()))
            .any(|edge| self.productions_of(edge).iter().any(|inner| own.contains(inner)))
    }

    /// Whether another production goes on where this one ends, as with a dangling `else`.
    fn is_cut_short(&self, production: ProductionId) -> bool {
        let short = &self[production].form;
        self.productions.iter().any(|other| extends(&other.form, short))
    }

    /// Whether some production would join `terminal` to a term built by `production`.
    fn continues_with(&self, production: ProductionId, terminal: &str) -> bool {
        self.productions.iter().any(|other| {
            let form = &other.form;
            let has = |at| matches!(form.beside(Some(at)), Beside::Terminal(t) if t == terminal);
            let own = |sort| self.productions_of(sort).contains(&production);
            let dangles = |short: &Form| extends(form, short) && has(short.pieces.len());
            (has(1) && form.sort_at(0).is_some_and(own) && own(other.sort))
                || self.productions.iter().any(|short| dangles(&short.form))
        })
    }
}

fn binds_within(inner: Fixity, outer: Fixity, side: Associativity) -> bool {
    inner.precedence > outer.precedence || (inner == outer && outer.associativity == side)
}

/// Whether `long` begins with all of `short`, which ends in a slot.
fn extends(long: &Form, short: &Form) -> bool {
    let length = short.pieces.len();
    long.pieces.len() > length
        && short.sort_at(length.saturating_sub(1)).is_some()
        && (0..length).all(|at| {
            long.pieces[at].kind == short.pieces[at].kind && long.sort_at(at) == short.sort_at(at)
        })
}
