//! Searches about a term with holes, whose answers hold however those are filled.
//!
//! Each hole is a skolem. Of `\y. H`, the enumerator knows that the goal `{y: T1} |- H : T2` still waits, so
//! every filling that has a type meets it. It is a *hypothesis*, and the only way to derive anything of `H`.

use super::{Flow, Solver, Task, Then};
use crate::bindings::Frame;
use crate::program::{Entries, Goal, MapOperand, Reading, RelationId, Rewrite};
use crate::term::{Flags, Head, Term, Terms};

/// Those that stand for the unknowns of an index are numbered from 0.
const FIRST_SKOLEM: u32 = 1 << 24;

#[derive(Default)]
pub struct Holes {
    /// Each with a tuple of arguments.
    hypotheses: Vec<(RelationId, Term)>,
    /// No skolem is used twice, so no subgoal is read under other hypotheses than its own.
    skolems: u32,
    is_watching: bool,
}

impl<'p> Solver<'p> {
    /// Runs `work` on the terms with a skolem for each unknown, and with the calls that wait as hypotheses.
    pub fn assuming_what_waits<T>(
        &mut self,
        terms: &[Term],
        work: impl FnOnce(&mut Self, &[Term]) -> T,
    ) -> T {
        let (mut relations, mut all) = (Vec::new(), Terms::from_slice(terms));
        for at in self.waiting().collect::<Vec<_>>() {
            let Goal::Call(call) = self.agenda[at].goal else { continue };
            if self.program[call.relation].reading == Reading::Inductive {
                let arguments = self.build_all(&call.arguments, self.agenda[at].frame);
                relations.push(call.relation);
                all.push(self.store.tuple(&arguments));
            }
        }
        let (all, mut unknowns) = (self.store.tuple(&all), Terms::new());
        let (all, first) = (self.copy_out(all, &mut unknowns), FIRST_SKOLEM + self.holes.skolems);
        self.holes.skolems += unknowns.len() as u32;
        let all = self.store.rewrite_leaves(all, Flags::PARAMETER, &mut |store, it| {
            store.leaf(Head::Skolem { index: first + it.position(), class: it.class() })
        });
        let all = self.store.copy_children(all);
        let (terms, calls) = all.split_at(terms.len());
        self.holes.hypotheses.extend(relations.into_iter().zip(calls.iter().copied()));
        let done = self.ask(Term::NONE, |solver| work(solver, terms));
        self.holes.hypotheses.clear();
        done
    }

    /// Runs `work`, and gives its outcome if no step of it could have gone otherwise with a hole filled.
    pub fn blind_to_holes<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> Option<T> {
        (self.holes.is_watching, self.bindings.has_met_skolem) = (true, false);
        let done = work(self);
        self.holes.is_watching = false;
        (!self.bindings.has_met_skolem).then_some(done)
    }

    /// Whether the search may as well end. Only the goals listed here are known not to look into a term.
    #[inline]
    pub(super) fn sees_a_hole(&mut self, Task { goal, frame }: Task<'p>) -> bool {
        if self.holes.is_watching && !self.is_blind(goal, frame) {
            self.bindings.has_met_skolem = true;
        }
        self.holes.is_watching && self.bindings.has_met_skolem
    }

    #[inline(never)]
    fn is_blind(&mut self, goal: &Goal, frame: Frame) -> bool {
        let mut lacks = |pattern: Term, flags: Flags| {
            let term = self.build(pattern, frame);
            let term = self.resolve(term);
            !self.store.has(term, flags)
        };
        match goal {
            Goal::Evaluate { .. } | Goal::Conclude(_) | Goal::Used(_) | Goal::Unify(..) => true,
            Goal::Lookup { map: MapOperand::Term(_), key, .. } => lacks(*key, Flags::SKOLEM),
            Goal::Update(Rewrite { entries: Entries::Fixed(entries), inverse: false, .. }) => {
                entries.iter().all(|entry| lacks(entry.0, Flags::SKOLEM))
            }
            Goal::Substitute(Rewrite {
                base,
                entries: Entries::Fixed(entries),
                inverse: false,
                ..
            }) => {
                // A binder could capture a name of the hole, and a hole could be a name.
                let is_safe = lacks(*base, Flags::SKOLEM)
                    && (lacks(*base, Flags::BINDER)
                        || entries.iter().all(|it| lacks(it.1, Flags::SKOLEM)));
                is_safe
                    && entries.iter().all(|entry| {
                        let replacement = self.build(entry.1, frame);
                        !self.is_hole(replacement)
                    })
            }
            _ => false,
        }
    }

    fn is_hole(&self, term: Term) -> bool {
        matches!(self.store.head_of(self.follow(term)), Some(Head::Skolem { class, .. }) if !self.store.signature.is_numeral(class))
    }

    /// `None` unless the subject of the call is a hole.
    #[inline]
    pub(super) fn call_hypotheses(
        &mut self,
        relation: RelationId,
        arguments: &[Term],
        then: Then<'_, 'p>,
    ) -> Option<Flow> {
        self.holes.hypotheses.first()?;
        self.program[relation].indexed.filter(|&at| self.is_hole(arguments[at]))?;
        let own = self.holes.hypotheses.iter().filter(|it| it.0 == relation);
        let (own, asked): (Terms, _) = (own.map(|it| it.1).collect(), self.store.tuple(arguments));
        Some(own.into_iter().try_for_each(|known| self.try_equal(asked, known, then)))
    }
}
