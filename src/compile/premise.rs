//! Premises to goals.

use super::Lowering;
use crate::analysis::{as_meta, avoided_by, may_escape, positive_use};
use crate::given::Reads;
use crate::program::{Call, Fresh, Goal, ListItem, Part, Range, RelationId};
use crate::shortcuts::{Shortcut, lazy_argument};
use crate::spec::{Combination, JudgmentId, MetaId, Pattern, Premise, Visit};
use crate::term::{Class, Term, with_stack};

impl Lowering<'_> {
    pub fn premise(&mut self, premise: &Premise, goals: &mut Vec<Goal>) {
        let goal = match premise {
            Premise::Judgment(id, arguments) => self.judgment(*id, arguments, goals),
            Premise::Equal(Pattern::Lookup(map, key), value)
            | Premise::Equal(value, Pattern::Lookup(map, key)) => {
                return self.lookup_premise(premise, (map, key, value), goals);
            }
            Premise::Equal(left, right) => self.pair(left, right, goals, Goal::Unify),
            // The call must have a result, so it stays outside the `not`.
            Premise::NotEqual(known, open) | Premise::NotEqual(open, known)
                if known.has_call() && open.has_wildcard() =>
            {
                let (value, cell) = (self.pattern(known, goals), self.temporary(Class::ANY));
                goals.push(Goal::Unify(value, cell));
                self.negation(open.metas(), vec![cell.position()], |this, goals| {
                    let open = this.pattern(open, goals);
                    goals.push(Goal::Unify(open, cell));
                })
            }
            Premise::NotEqual(left, right) => {
                // `t != _ :: _` can only mean that no values of the wildcards make the sides equal.
                if left.has_wildcard() || right.has_wildcard() {
                    let equal = Premise::Equal(left.clone(), right.clone());
                    return self.premise(&Premise::Not(Box::new(equal)), goals);
                }
                self.pair(left, right, goals, Goal::NotEqual)
            }
            Premise::Distinct(list) => Goal::Distinct(self.pattern(list, goals)),
            Premise::Is(term, sort) | Premise::IsNot(term, sort) => {
                let negated = matches!(premise, Premise::IsNot(..));
                Goal::Is { term: self.pattern(term, goals), sort: *sort, negated }
            }
            Premise::InDomain { key, map } => {
                let value = self.temporary(Class::ANY);
                return self.lookup((map, key), (value, Reads::KEY), goals);
            }
            Premise::NotInDomain { key, map } => {
                let key = self.pattern(key, goals);
                Goal::NotInDomain { map: self.operand(map, Reads::KEY, goals), key }
            }
            Premise::SameDomain(left, right) => self.pair(left, right, goals, Goal::SameDomain),
            Premise::Subset(left, right) => self.pair(left, right, goals, Goal::Subset),
            Premise::Fresh(name) => {
                let avoided = (self.rule.zip(as_meta(name))).map_or(Vec::new(), |(rule, name)| {
                    avoided_by(self.spec, self.modes, rule, name)
                });
                let avoid = avoided.into_iter().map(|id| id.0).collect();
                let (inputs, outputs) = self.head.clone();
                // Evaluation renames the results of its premises instead.
                let escapes = !self.staged
                    && self.rule.zip(as_meta(name)).is_none_or(|(rule, name)| {
                        may_escape((self.spec, &self.store.signature), self.modes, rule, name)
                    });
                Goal::Fresh(Fresh {
                    name: self.pattern(name, goals),
                    escapes,
                    avoid,
                    inputs,
                    outputs,
                })
            }
            Premise::InRange { index, from, to } => {
                let (from, to) = (self.arith(from, goals), self.arith(to, goals));
                Goal::InRange { index: Self::cell(*index), from, to }
            }
            Premise::ForRange { counter, from, to, body: inner } => {
                let (from, to) = (self.arith(from, goals), self.arith(to, goals));
                let (body, ()) =
                    self.body(vec![counter.0], |this, goals| this.premise(inner, goals));
                let evaluates = positive_use(inner).is_some_and(|used| self.is_staged(used.0));
                Goal::ForRange { range: Range { counter: counter.0, from, to, body }, evaluates }
            }
            Premise::ForDomain { key, map, body: inner } => {
                let map = self.operand(map, Reads::KEY, goals);
                let (body, ()) = self.body(vec![key.0], |this, goals| this.premise(inner, goals));
                let evaluates = positive_use(inner).is_some_and(|used| self.is_staged(used.0));
                Goal::ForDomain { key: key.0, map, body, evaluates }
            }
            Premise::Member { element, among } => self.membership(element, among, false, goals),
            Premise::NotMember { element, among } => self.membership(element, among, true, goals),
            Premise::Included(part, whole) => self.pair(part, whole, goals, Goal::Included),
            Premise::ForEach { key, among, body: inner } => {
                let among = self.pattern(among, goals);
                let (body, ()) = self.body(vec![key.0], |this, goals| this.premise(inner, goals));
                let evaluates = positive_use(inner).is_some_and(|used| self.is_staged(used.0));
                Goal::ForEach { key: key.0, among, body, evaluates }
            }
            Premise::Exists { key, among, body: inner } => {
                let (among, element) = (self.pattern(among, goals), Self::cell(*key));
                let (body, ()) = self.body(vec![key.0], |this, goals| {
                    goals.push(Goal::Member { element, among, negated: false });
                    this.premise(inner, goals);
                });
                Goal::Local(body)
            }
            Premise::And(left, right) => {
                return with_stack(|| {
                    [left, right].into_iter().for_each(|it| self.premise(it, goals))
                });
            }
            Premise::Or(left, right) => Goal::Or([left, right].map(|side| {
                let (tested, mut goals) = (self.tested.clone(), Vec::new());
                with_stack(|| self.premise(side, &mut goals));
                self.tested = tested;
                goals
            })),
            Premise::Not(inner) => {
                self.negation(inner.metas(), Vec::new(), |this, goals| this.premise(inner, goals))
            }
            Premise::Where(formula) => return self.conjuncts(formula, goals),
        };
        goals.push(goal);
    }

    fn pair(
        &mut self,
        left: &Pattern,
        right: &Pattern,
        goals: &mut Vec<Goal>,
        goal: impl FnOnce(Term, Term) -> Goal,
    ) -> Goal {
        goal(self.pattern(left, goals), self.pattern(right, goals))
    }

    /// `inside` lists each mention of a metavariable in what `lower` makes.
    fn negation(
        &mut self,
        inside: Vec<MetaId>,
        mut needs: Vec<u32>,
        lower: impl FnOnce(&mut Self, &mut Vec<Goal>),
    ) -> Goal {
        let everywhere: Vec<_> = self.premises.iter().flat_map(|premise| premise.metas()).collect();
        let count = |all: &[_], id| all.iter().filter(|&&other| other == id).count();
        let mut locals = Vec::new();
        for id in itertools::Itertools::unique(inside.iter().copied()) {
            let shared =
                self.enclosing.contains(&id.0) || count(&everywhere, id) > count(&inside, id);
            if !self.scope[id].is_given() {
                if shared { &mut needs } else { &mut locals }.push(id.0);
            }
        }
        let staged = std::mem::take(&mut self.staged);
        let (body, ()) = self.body(locals, lower);
        self.staged = staged;
        // A counter of a loop inside is bound there, wherever else its letter stands.
        needs.retain(|&cell| self.enclosing.contains(&cell) || !counts(&body.goals, cell));
        Goal::Not { body, needs, owner: self.rule.map(|rule| rule.name.clone()) }
    }

    fn is_staged(&self, id: JudgmentId) -> bool {
        self.staged && self.spec.evaluation() == Some(id)
    }

    fn judgment(&mut self, id: JudgmentId, arguments: &[Pattern], goals: &mut Vec<Goal>) -> Goal {
        if self.is_staged(id) {
            let configuration = self.part(id, &self.spec[id].configuration_slots(), arguments);
            let result = self.part(id, &self.spec[id].result_slots, arguments);
            return Goal::Evaluate { configuration, result };
        }
        let late = self.rule.filter(|_| self.line > 0 && self.settings.takes(Shortcut::LateChoice));
        let lazy = late
            .and_then(|rule| lazy_argument(&self.store.signature, rule, self.line - 1, arguments));
        Goal::Call(Call { lazy, ..self.plain_call(id, arguments, goals) })
    }

    /// The term that a call stands for.
    pub(super) fn call(
        &mut self,
        id: JudgmentId,
        arguments: &[Pattern],
        goals: &mut Vec<Goal>,
    ) -> Term {
        let mut call = self.plain_call(id, arguments, goals);
        let result = self
            .temporary(self.store.signature.class(self.spec[id].call_sort().unwrap_or_default()));
        call.arguments.push(result);
        goals.push(Goal::Call(Call { is_term: true, ..call }));
        result
    }

    fn plain_call(&mut self, id: JudgmentId, arguments: &[Pattern], goals: &mut Vec<Goal>) -> Call {
        let head = self.rule.and_then(|rule| rule.head());
        let recursive = head.filter(|head| self.modes.mutually_recursive(head.0, id));
        Call {
            relation: self.relation(id),
            may_grow: recursive.is_some_and(|head| !self.modes.descends(head, (id, arguments))),
            arguments: self.arguments(id, arguments, goals),
            principal: None,
            snapshot: None,
            last: false,
            is_term: false,
            lazy: None,
            line: self.line,
        }
    }

    pub fn relation(&self, id: JudgmentId) -> RelationId {
        let redirected = self.redirects.iter().find(|redirect| redirect.0 == id);
        redirected.map_or(RelationId(id.0), |redirect| redirect.1)
    }

    fn arguments(&mut self, id: JudgmentId, all: &[Pattern], goals: &mut Vec<Goal>) -> Vec<Term> {
        let slots = self.spec[id].form.slots.iter().zip(all);
        slots.map(|(slot, pattern)| self.slot(slot.sort, pattern, goals)).collect()
    }

    /// Some slots of a judgment, packed into one term.
    pub fn part(&mut self, id: JudgmentId, slots: &[usize], arguments: &[Pattern]) -> Part {
        let mut goals = Vec::new();
        let sort = |at: usize| self.spec[id].form.slots[at].sort;
        let sorts: Vec<_> = slots.iter().map(|&at| (sort(at), &arguments[at])).collect();
        let terms: Vec<Term> =
            sorts.into_iter().map(|(sort, pattern)| self.slot(sort, pattern, &mut goals)).collect();
        Part { term: self.store.pack(&terms), total: goals.iter().all(is_total), goals }
    }
}

fn is_total(goal: &Goal) -> bool {
    match goal {
        Goal::List { items, .. } => items.iter().all(|item| match item {
            ListItem::One(_) => true,
            ListItem::Range(range, _) => range.body.goals.iter().all(is_total),
        }),
        Goal::Substitute(_) | Goal::Update(_) | Goal::Element { .. } | Goal::Is { .. } => true,
        Goal::Set(_) | Goal::Domain { .. } | Goal::FreeNames(_) => true,
        Goal::Combine(it) => it.combination != Combination::Disjoint,
        _ => false,
    }
}

/// Whether `cell` is the counter of a loop or range among the goals.
fn counts(goals: &[Goal], cell: u32) -> bool {
    let in_range = |range: &Range| range.counter == cell || counts(&range.body.goals, cell);
    goals.iter().any(|goal| match goal {
        Goal::ForRange { range, .. } => in_range(range),
        Goal::Local(body) => body.locals.first() == Some(&cell) || counts(&body.goals, cell),
        Goal::Or(sides) => sides.iter().any(|goals| counts(goals, cell)),
        Goal::ForDomain { key, body, .. } | Goal::ForEach { key, body, .. } => {
            *key == cell || counts(&body.goals, cell)
        }
        Goal::Not { body, .. } => counts(&body.goals, cell),
        Goal::List { items, .. } => {
            items.iter().any(|item| matches!(item, ListItem::Range(range, _) if in_range(range)))
        }
        _ => false,
    })
}
