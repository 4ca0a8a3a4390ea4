//! The clauses for calls, sets, operators on maps, and connectives.
//!
//! Most cost nothing, so that their sorts can choose between them and a production spelled alike.
//! Of the readings that remain, the one with the fewest shorthands is taken.

use super::built_in::{CONJUNCTION, DISJUNCTION, IMPLICATION, PREMISE_COST, QUANTIFIER};
use super::grammar::{
    Action, Builder, CLOSED, Clause, Goal, Level, OPEN, Rank, Shorthand, Symbol, Token,
};
use super::lattice::Head;
use crate::spec::{Combination, FreeNamesId, SortId, SortKind};

/// Both are tighter than any precedence that a spec can declare.
const OPERATOR: Rank = OPEN - 1;
const COMMA: Rank = OPEN - 2;

const MEMBERSHIPS: [(&str, Shorthand); 3] = [
    ("$term in¦∈ $items", Shorthand::Member),
    ("$term not in¦∈ $items", Shorthand::NotMember),
    ("$term ∉ $items", Shorthand::NotMember),
];

const QUANTIFIERS: [(&str, Shorthand); 3] = [
    ("for¦∀ $word in¦∈ $items : $premise", Shorthand::ForEach),
    ("exists¦∃ $word in¦∈ $items : $premise", Shorthand::Exists),
    ("exists¦∃ $word in¦∈ $arithmetic ..¦...¦… $arithmetic : $premise", Shorthand::ExistsInRange),
];

const CONNECTIVES: [(&str, Shorthand, Rank); 3] = [
    ("$ and¦∧ $", Shorthand::And, CONJUNCTION),
    ("$ or¦∨ $", Shorthand::Or, DISJUNCTION),
    ("$ implies $", Shorthand::Implies, IMPLICATION),
];

impl Builder<'_, '_> {
    pub(super) fn add_shorthands(&mut self) {
        self.add_premises();
        self.add_sets();
        self.add_calls();
        for sort in self.lattice.sorts() {
            match self.spec[sort].kind {
                SortKind::Map { key, value } => self.add_map_operators(sort, key, value),
                SortKind::Name { .. } => {
                    let name = self.inner(Goal::Term(Some(sort)));
                    let clause = self.clause("$ :=¦↦¦|->¦≔ $term", &[name], Action::Entry);
                    self.add(Goal::Assignment, clause);
                }
                _ => {}
            }
            if self.takes_postfix(sort) {
                self.add_substitutions(Goal::Term(Some(sort)));
            }
        }
        self.add_substitutions(Goal::Term(None));
    }

    fn shorthand(&mut self, template: &'static str, given: &[Symbol], form: Shorthand) -> Clause {
        self.clause(template, given, Action::Shorthand(form))
    }

    fn at(&mut self, goal: Goal, level: Rank) -> Symbol {
        Symbol::Goal(self.goal(goal), Level::At(level))
    }

    fn offer_all(&mut self, goals: &[Goal], clause: Clause) {
        let clause = self.store(clause);
        goals.iter().for_each(|&goal| self.offer(goal, clause));
    }

    /// Where a term with this head may stand.
    fn places_of(&self, head: Head) -> Vec<Goal> {
        let sorts = self.lattice.sorts().filter(|&slot| self.lattice.parses_head(slot, head));
        let terms = sorts.map(Some).chain([None]).map(Goal::Term);
        terms.chain(matches!(head, Head::Set).then_some(Goal::Set)).collect()
    }

    fn add_premises(&mut self) {
        for (template, form) in MEMBERSHIPS {
            let clause = self.shorthand(template, &[], form);
            self.add(Goal::Premise, clause.costing(PREMISE_COST));
        }
        for (template, form) in QUANTIFIERS {
            let clause = self.shorthand(template, &[], form);
            self.add(Goal::Premise, Clause { tail: QUANTIFIER, ..clause });
        }
        for (template, form, rank) in CONNECTIVES {
            let (left, right) =
                if form == Shorthand::Implies { (rank + 1, rank) } else { (rank, rank + 1) };
            let sides = [self.inheriting(Goal::Premise), self.at(Goal::Premise, right)];
            let clause = self.shorthand(template, &sides, form).costing(1);
            self.add(
                Goal::Premise,
                Clause { rank, first_tail: left, tail: rank, passes_tail: true, ..clause },
            );
        }
    }

    fn add_sets(&mut self) {
        let (places, terminals) = (self.places_of(Head::Set), &self.vocabulary.terminals);
        // Where any sort will do, one reading stands for the empty set and all empty maps.
        for (template, opening) in [("∅", "∅"), ("{ }", "{")] {
            let cost = -i32::from(!terminals.contains(opening));
            let empty = self.shorthand(template, &[], Shorthand::Empty).costing(cost);
            self.offer_all(&places, empty);
        }
        let literal = self.shorthand("{ $items }", &[], Shorthand::Set);
        self.offer_all(&places, literal);
        let domain = self.shorthand("dom ( $term )", &[], Shorthand::Domain);
        self.offer_all(&places, domain);
        for (at, declared) in self.spec.free_names.iter().enumerate() {
            let (word, form) =
                (self.terminal(&declared.word), Shorthand::FreeNames(FreeNamesId::new(at)));
            let clause = self.shorthand("$ ( $items )", &[word], form);
            self.offer_all(&places, clause);
        }
        let (set, anything) = (self.at(Goal::Set, OPEN), self.at(Goal::Term(None), OPEN));
        for (template, right, combination) in [
            ("$set ∪¦union $", set, Combination::Union),
            ("$set ∩¦inter $", set, Combination::Intersection),
            ("$set ∖¦minus $", anything, Combination::Difference),
        ] {
            let clause = self.shorthand(template, &[right], Shorthand::Combine(combination));
            self.offer_all(&places, operator(clause, OPERATOR));
        }
        let replacements = self.items_of(Goal::Replacement);
        let substitution = self.clause("$set [ $ ]", &[replacements], Action::Substitute);
        self.add(Goal::Set, Clause { first_tail: CLOSED, ..substitution });
        self.add_substitutions(Goal::Set);
        let atoms =
            self.lattice.sorts().find(|&it| matches!(self.spec[it].kind, SortKind::Set { .. }));
        if atoms.is_some() {
            self.add(Goal::Set, Clause::new(vec![Symbol::Token(Token::Atom(atoms))], Action::Atom));
        }
        for (template, action) in [("$hole", Action::Hole), ("( $set )", Action::Group)] {
            let clause = self.clause(template, &[], action);
            self.add(Goal::Set, clause.costing(1));
        }
    }

    fn add_calls(&mut self) {
        let (spec, lattice) = (self.spec, self.lattice);
        for id in spec.judgment_ids() {
            let Some((length, sort)) = spec[id].call_length().zip(spec[id].call_sort()) else {
                continue;
            };
            let mut clause =
                Clause::new(self.symbols(&spec[id].form), Action::Shorthand(Shorthand::Call(id)));
            clause.symbols.truncate(length);
            if spec[id].form.slot_at(length - 1).is_some() {
                clause.tail = OPEN;
            }
            let slots = lattice.sorts().filter(|&slot| lattice.may_stand_in(sort, slot));
            let mut places: Vec<Goal> = slots.map(Some).chain([None]).map(Goal::Term).collect();
            places.extend(lattice.element_sort(sort).map(|_| Goal::Set));
            places.extend(lattice.has_head(sort, Head::Natural).then_some(Goal::Factor));
            self.offer_all(&places, clause);
        }
    }

    fn add_map_operators(&mut self, map: SortId, key: SortId, value: SortId) {
        let (places, goal) = (self.places_of(Head::Leaf(map)), Goal::Term(Some(map)));
        let (left, entries) = (self.inner(goal), self.items_of(Goal::MapEntry(map)));
        let combine = Shorthand::Combine;
        for (template, right, form, rank) in [
            ("$ ⊎¦++ $", self.at(goal, OPEN), combine(Combination::Disjoint), OPERATOR),
            (
                "$ ∖¦minus $",
                self.at(Goal::Term(None), OPEN),
                combine(Combination::Difference),
                OPERATOR,
            ),
            ("$ , $", self.at(goal, OPERATOR), combine(Combination::Override), COMMA),
            ("$ , $", entries, Shorthand::Extend(map), COMMA),
        ] {
            let clause = self.shorthand(template, &[left, right], form);
            self.offer_all(&places, operator(clause, rank).costing(i32::from(rank == COMMA)));
        }
        let [key, value] = [key, value].map(|sort| self.inner(Goal::Term(Some(sort))));
        for (template, form) in [
            ("$ :¦↦¦|-> $ in¦∈ $", Shorthand::HasEntry(map)),
            ("( $ :¦↦¦|-> $ ) in¦∈ $", Shorthand::HasEntry(map)),
            ("$ :¦↦¦|-> $ not in¦∈ $", Shorthand::LacksEntry(map)),
            ("$ :¦↦¦|-> $ ∉ $", Shorthand::LacksEntry(map)),
        ] {
            let clause = self.shorthand(template, &[key, value, left], form);
            self.add(Goal::Premise, clause.costing(PREMISE_COST));
        }
    }

    /// They cost what `e[v/x]` does.
    fn add_substitutions(&mut self, goal: Goal) {
        for (entry, form) in
            [(Goal::Replacement, Shorthand::Substitute), (Goal::Assignment, Shorthand::Assign)]
        {
            let given = [self.items_of(entry), self.at(goal, OPEN)];
            let clause = self.shorthand("[ $ ] $", &given, form).costing(-1);
            self.add(goal, Clause { tail: OPEN, passes_tail: true, ..clause });
        }
    }
}

/// Left associative.
fn operator(clause: Clause, rank: Rank) -> Clause {
    Clause { rank, first_tail: rank, tail: rank, ..clause }
}
