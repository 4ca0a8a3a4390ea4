//! Look-ups, and what one into the `given` parameter needs while that is partial.

use super::Lowering;
use crate::analysis::is_wildcard;
use crate::given::{Access, ListUse, Reads, list_use};
use crate::program::{Goal, MapOperand};
use crate::spec::{Pattern, Premise, Visit};
use crate::term::Term;

impl Lowering<'_> {
    pub fn operand(&mut self, map: &Pattern, reads: Reads, goals: &mut Vec<Goal>) -> MapOperand {
        match map {
            Pattern::Meta(id) if self.scope[*id].is_given() => MapOperand::Given(reads),
            _ => MapOperand::Term(self.pattern(map, goals)),
        }
    }

    pub fn lookup(
        &mut self,
        (map, key): (&Pattern, &Pattern),
        (value, reads): (Term, Reads),
        goals: &mut Vec<Goal>,
    ) {
        let (map, key) = (self.operand(map, reads, goals), self.pattern(key, goals));
        goals.push(Goal::Lookup { map, key, value });
    }

    /// `premise` is `map(key) = value`.
    pub fn lookup_premise(
        &mut self,
        premise: &Premise,
        (map, key, value): (&Pattern, &Pattern, &Pattern),
        goals: &mut Vec<Goal>,
    ) {
        let (mut afterwards, mut reads) = (Vec::new(), Reads::WHOLE);
        let term = self.pattern(value, &mut afterwards);
        if matches!(map, Pattern::Meta(id) if self.scope[*id].is_given()) && self.layout.is_some() {
            let (tested, mut demand) = (self.tested.clone(), Vec::new());
            reads = self.reads(premise, value, &mut demand);
            // The lists are built before the look-up, so that it sees what is asked of them.
            let copy = self.pattern(value, &mut demand);
            demand.push(Goal::Unify(copy, term));
            self.tested = tested;
            goals.push(Goal::Demand(demand));
        }
        self.lookup((map, key), (term, reads), goals);
        goals.append(&mut afterwards);
    }

    /// A set from which the rule picks an element is read as a list of just that one. `demand` gets
    /// the goals that say so, and the rule's patterns for the element.
    fn reads(&mut self, lookup: &Premise, value: &Pattern, demand: &mut Vec<Goal>) -> Reads {
        let (Pattern::Node(id, slots), Some(layout)) = (value, self.layout) else {
            return Reads::WHOLE;
        };
        // A binder is opened together with its scope.
        if !self.spec[*id].bindings.is_empty() {
            return Reads::WHOLE;
        }
        let mut reads = Reads::KEY;
        for (at, slot) in slots.iter().enumerate().filter(|(_, slot)| !is_wildcard(slot)) {
            let Some(rule) = self.rule.filter(|_| layout.is_set(*id, at)) else {
                reads = reads.with(at, Access::Whole);
                continue;
            };
            let list = (slot, self.spec[*id].form.slots[at].sort);
            let used = list_use((self.spec, &self.store.signature), rule, lookup, list);
            reads = reads.with(at, used.access());
            let ListUse::Some { length, index, families } = used else { continue };
            let one = self.store.small(1);
            demand.extend([length, index].map(|id| Goal::Unify(one, Self::cell(id))));
            let is_picked =
                |it: &Pattern| matches!(it, Pattern::Element(id, _) if families.contains(id));
            for line in &rule.premises {
                if let Premise::Equal(left, right) = &line.premise
                    && (is_picked(left) || is_picked(right))
                    && !line.premise.is_computed()
                {
                    self.premise(&line.premise, demand);
                }
            }
        }
        reads
    }
}
