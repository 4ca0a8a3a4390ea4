//! Judgments without their last steps of subsumption. Each answer of the whole judgment lies above a
//! *principal* one, so these are enough wherever what follows holds upwards as well.

use super::Compiler;
use crate::program::{Call, Goal, Relation, RelationId};
use crate::shortcuts::{Order, Orderly, Place, only_use};
use crate::spec::{JudgmentId, Line, MetaId, Pattern, Premise, Soundness, Visit};

/// The call of the premise at this position.
pub fn call_of(goals: &mut [Goal], position: usize) -> Option<&mut Call> {
    goals.iter_mut().find_map(|goal| match goal {
        Goal::Call(call) if call.line == position + 1 && !call.is_term => Some(call),
        _ => None,
    })
}

impl Compiler<'_> {
    fn orderly(&self, order: Order) -> Orderly<'_> {
        Orderly { spec: self.spec, signature: &self.store.signature, order }
    }

    /// Its relation is made by `finish`.
    fn principal(&mut self, place: Place, order: Order) -> RelationId {
        let at = self.principals.iter().position(|&known| known == (place, order));
        let at = at.unwrap_or_else(|| {
            self.principals.push((place, order));
            self.principals.len() - 1
        });
        RelationId::new(self.spec.judgments.len() + at)
    }

    /// If a result that has an index has all above it, rewrites the `configuration` lines to give
    /// only principal ones. Returns the line that must then call another relation, and that one.
    pub fn principal_index(
        &mut self,
        soundness: &Soundness,
        lines: &mut [Line],
    ) -> Option<(usize, RelationId)> {
        self.layout.as_ref()?;
        let is_closed = |&(order, index): &(Order, MetaId)| {
            let orderly = self.orderly(order);
            orderly.is_general(&soundness.scope, index)
                && soundness.slots.occurrences(index) == 0
                && only_use(&soundness.result, index)
                    .is_some_and(|it| orderly.is_closed(it.1, &mut Vec::new()))
        };
        let mut pairs = Order::all(self.spec)
            .flat_map(|order| soundness.index.iter().map(move |&it| (order, it)));
        let (order, index) = pairs.find(is_closed)?;
        let (mut at, mut place) = only_use(lines, index)?;
        let orderly = self.orderly(order);
        if let Some((lower, upper)) = order.sides(&lines[at].premise)
            && upper == index
            && orderly.is_reflexive()
            && orderly.is_general(&soundness.scope, lower)
            && soundness.slots.occurrences(lower) == 0
            && !soundness.index.contains(&lower)
        {
            let mut others = lines.to_vec();
            others[at].premise = Premise::Equal(Pattern::Meta(index), Pattern::Meta(index));
            let source = only_use(&others, lower)?;
            lines[at].premise = Premise::Equal(Pattern::Meta(index), Pattern::Meta(lower));
            (at, place) = source;
        }
        (self.spec.evaluation() != Some(place.0)).then(|| (at, self.principal(place, order)))
    }

    /// Along a transitive order, subsumption needs only principal answers of its premise.
    pub(super) fn shorten_subsumption(&mut self, id: JudgmentId, relation: &mut Relation) {
        let spec = self.spec;
        for order in Order::all(spec)
            .filter(|&order| self.orderly(order).is_transitive())
            .collect::<Vec<_>>()
        {
            for (clause, slot) in
                itertools::iproduct!(0..relation.clauses.len(), 0..spec[id].form.slots.len())
            {
                let clause = &mut relation.clauses[clause];
                if let Some(position) = self.orderly(order).subsumed(&spec[clause.rule], slot)
                    && let Some(call) = call_of(&mut clause.body.goals, position)
                {
                    call.principal = Some(self.principal((id, slot), order));
                }
            }
        }
    }

    /// Adds the relations that `principal` has promised.
    pub(super) fn add_principals(&mut self, relations: &mut Vec<Relation>) {
        let (spec, mut next) = (self.spec, 0);
        while let Some(&((id, slot), order)) = self.principals.get(next) {
            next += 1;
            let mut clauses = self.relation(id, &[], false).clauses;
            clauses
                .retain(|clause| self.orderly(order).subsumed(&spec[clause.rule], slot).is_none());
            for clause in &mut clauses {
                if let Some((position, source)) =
                    self.orderly(order).source(&spec[clause.rule], slot)
                    && let Some(call) = call_of(&mut clause.body.goals, position)
                {
                    call.relation = self.principal(source, order);
                }
            }
            let prunable = relations[id.index()].prunable.clone();
            relations.push(Relation {
                prunable,
                ..Relation::new(spec, &self.store, &self.modes, id, clauses)
            });
        }
    }
}
