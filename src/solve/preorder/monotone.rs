//! Whether a goal of a preorder stays true when an unknown in it moves along that preorder.

use super::Related;
use crate::shortcuts::preorder::{Context, Side, Variance};
use crate::solve::Solver;
use crate::term::{Flags, Head, Term, Terms, with_stack};

/// An unknown that is to become the term on one side of `bound`, where it stands on the other.
#[derive(Clone, Copy)]
pub(super) struct Move<'a, 'p> {
    pub unknown: Term,
    pub bound: &'a Related<'p>,
    pub towards: Side,
}

impl<'p> Solver<'p> {
    /// `term` has what is known filled in.
    pub(super) fn mentions(&self, term: Term, unknown: Term) -> bool {
        term == unknown
            || term.is_node()
                && self.store.has(term, Flags::VARIABLE)
                && self
                    .store
                    .children(term)
                    .iter()
                    .any(|&it| with_stack(|| self.mentions(it, unknown)))
    }

    /// By transitivity it does if its left side moves left, and its right side right.
    pub(super) fn survives(&mut self, goal: &Related<'p>, change: Move<'_, 'p>) -> bool {
        !goal.contexts().any(|it| self.mentions(it, change.unknown))
            && Side::BOTH.into_iter().all(|side| self.moves(goal, goal.side(side), side, change))
    }

    /// Whether the term stays, or moves towards that side in the context of `goal`.
    pub(super) fn moves(
        &mut self,
        goal: &Related<'p>,
        term: Term,
        side: Side,
        change: Move<'_, 'p>,
    ) -> bool {
        if term == change.unknown {
            return side == change.towards && goal.shares_context(change.bound);
        }
        !self.mentions(term, change.unknown)
            || (goal.order.congruences.iter())
                .any(|it| with_stack(|| self.part_moves((goal, term), (it, term), side, change)))
    }

    fn part_moves(
        &mut self,
        (goal, whole): (&Related<'p>, Term),
        (variance, part): (&Variance, Term),
        side: Side,
        change: Move<'_, 'p>,
    ) -> bool {
        let head = self.store.head_of(part);
        match variance {
            Variance::Fixed => !self.mentions(part, change.unknown),
            Variance::Node(id, parts) if head == Some(Head::Node(*id)) => {
                let mut parts = parts.iter().zip(self.store.copy_children(part));
                parts.all(|part| self.part_moves((goal, whole), part, side, change))
            }
            Variance::Each(each) if head == Some(Head::List) => {
                let mut elements = self.store.copy_children(part).into_iter();
                elements.all(|it| self.part_moves((goal, whole), (each, it), side, change))
            }
            Variance::Node(..) | Variance::Each(_) => false,
            Variance::Related { .. } if !self.mentions(part, change.unknown) => true,
            Variance::Related { flips, contexts } => {
                let own = contexts.iter().zip(&goal.arguments);
                let arguments = own.map(|(it, &own)| self.context_of(it, own, whole)).collect();
                let Some(arguments) = arguments else { return false };
                let inner = self.without_inert(Related { arguments, ..*goal });
                self.moves(&inner, part, if *flips { side.other() } else { side }, change)
            }
        }
    }

    fn context_of(&mut self, context: &Context, own: Term, whole: Term) -> Option<Term> {
        let mut all = |parts: &[Context]| -> Option<Terms> {
            parts.iter().map(|it| self.context_of(it, own, whole)).collect()
        };
        Some(match context {
            Context::Own => own,
            Context::Child(at) => self.store.child(whole, *at),
            Context::Node(id, parts) => {
                let parts = all(parts)?;
                self.store.make(Head::Node(*id), &parts)
            }
            Context::Update(parts) => {
                let [map, key, value] = all(&parts[..])?[..] else { return None };
                let Some(Head::Map(sort)) = self.store.head_of(map) else { return None };
                self.store.as_name(key)?;
                let mut entries = self.store.entries(map);
                entries.retain(|entry| entry.0 != key);
                entries.push((key, value));
                self.store.map(sort, &mut entries)
            }
        })
    }
}
