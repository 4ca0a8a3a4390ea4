//! Words, metavariables and rules that clash with none of the user's.

use std::collections::HashSet;

use crate::spec::{
    Arith, Item, Line, Meta, MetaId, MetaKind, Pattern, Premise, Rule, RuleKind, Scope, Slot,
    SortId, SortKind, Span, Spec,
};

/// A metavariable's root and primes.
fn stem(name: &str) -> &str {
    name.split('_').next().unwrap_or(name).trim_end_matches(char::is_numeric)
}

fn is_declared(spec: &Spec, word: &str) -> bool {
    let is_word = |other: &str| stem(other).trim_end_matches('\'') == word;
    spec.terminals().any(is_word)
        || spec.sorts.iter().any(|sort| {
            sort.roots.iter().any(|root| root == word)
                || matches!(&sort.kind, SortKind::Name { constants } if constants.iter().any(|c| is_word(c)))
        })
}

/// The first of `choices` that is free as a terminal or root; failing that, a longer last one.
pub fn fresh_word(spec: &Spec, choices: &[&str]) -> String {
    let scopes = (spec.rules.iter().map(|rule| &rule.scope))
        .chain(spec.soundness.iter().map(|soundness| &soundness.scope))
        .chain(spec.given.iter().map(|given| &given.scope));
    let metas: Vec<&str> = scopes.flat_map(|s| &s.metas).map(|meta| stem(&meta.name)).collect();
    first_free(choices, |word| is_declared(spec, word) || metas.contains(&word))
}

fn first_free(choices: &[&str], taken: impl Fn(&str) -> bool) -> String {
    if let Some(choice) = choices.iter().find(|choice| !taken(choice)) {
        return choice.to_string();
    }
    let mut word = choices.last().map_or("z", |last| last).to_string();
    while taken(&word) {
        word.extend(word.chars().next_back());
    }
    word
}

/// Adds metavariables to one rule.
pub struct Namer<'a> {
    pub spec: &'a Spec,
    pub scope: &'a mut Scope,
}

impl Namer<'_> {
    fn primed(&mut self, sort: SortId, kind: MetaKind) -> MetaId {
        let given = self.spec.given.as_ref().map(|given| given.name.as_str());
        let mut name = self.spec[sort].name().to_string();
        while given == Some(&name) || self.scope.metas.iter().any(|meta| stem(&meta.name) == name) {
            name.push('\'');
        }
        self.scope.add(name, kind, Span::default())
    }

    pub fn single(&mut self, sort: SortId) -> Pattern {
        Pattern::Meta(self.primed(sort, MetaKind::Single(sort)))
    }

    pub fn family(&mut self, sort: SortId) -> MetaId {
        self.primed(sort, MetaKind::Family(sort))
    }

    /// A new term for each value of `counter`, or one term outside a loop.
    pub fn each(&mut self, sort: SortId, counter: Option<MetaId>) -> Pattern {
        match counter {
            Some(i) => Pattern::Element(self.family(sort), Arith::meta(i)),
            None => self.single(sort),
        }
    }

    /// A metavariable like one of another rule, spelled so that this one lacks it.
    pub fn like(&mut self, meta: &Meta) -> MetaId {
        let is_free = self.scope.metas.iter().all(|own| stem(&own.name) != stem(&meta.name));
        match meta.kind {
            MetaKind::Given(_) => {
                let known = self.scope.metas.iter().position(Meta::is_given).map(MetaId::new);
                known.unwrap_or_else(|| self.scope.add(&meta.name, meta.kind, meta.span))
            }
            _ if is_free => self.scope.add(&meta.name, meta.kind, meta.span),
            MetaKind::Single(sort) | MetaKind::Family(sort) => self.primed(sort, meta.kind),
            MetaKind::Index | MetaKind::Indexes | MetaKind::Set => {
                let id = self.index();
                self.scope.metas[id.index()].kind = meta.kind;
                id
            }
        }
    }

    pub fn index(&mut self) -> MetaId {
        let letters: Vec<&str> =
            "j k i l m n p q u w a b c d z f g h o r s t y".split(' ').collect();
        let name = first_free(&letters, |letter| {
            is_declared(self.spec, letter)
                || self.scope.metas.iter().any(|meta| stem(&meta.name) == letter)
        });
        self.scope.add(name, MetaKind::Index, Span::default())
    }

    pub fn indexes(&mut self) -> MetaId {
        let id = self.index();
        self.scope.metas[id.index()].kind = MetaKind::Indexes;
        id
    }

    /// The counter of a range, which is never printed.
    pub fn counter(&mut self) -> MetaId {
        self.scope.add("", MetaKind::Index, Span::default())
    }

    /// `e_1, ..., e_k`
    pub fn range(&mut self, sort: SortId) -> Item<Pattern> {
        let (counter, to) = (self.counter(), Arith::meta(self.index()));
        let element = self.each(sort, Some(counter));
        Item::Range { counter, from: Arith::Constant(1.into()), to, element }
    }

    /// For each slot, a pattern that matches all that it can hold.
    pub fn fill(&mut self, slots: &[Slot]) -> Vec<Pattern> {
        let any = |slot: &Slot| match slot.list {
            Some(_) => Pattern::List(vec![self.range(slot.sort)]),
            None => self.single(slot.sort),
        };
        slots.iter().map(any).collect()
    }
}

pub fn line(premise: Premise) -> Line {
    Line { premise, span: Span::default() }
}

pub fn assemble(name: &str, scope: Scope, premises: Vec<Premise>, conclusion: Premise) -> Rule {
    let (premises, conclusion) = (premises.into_iter().map(line).collect(), line(conclusion));
    let (kind, span) = (RuleKind::Written, Span::default());
    Rule { name: name.into(), scope, premises, conclusion, corule: false, kind, span }
}

pub fn unused_name<'a>(wanted: &str, rules: impl Iterator<Item = &'a Rule>) -> String {
    let taken: HashSet<&str> = rules.map(|rule| rule.name.as_str()).collect();
    let (mut name, mut number) = (wanted.to_string(), 1);
    while taken.contains(name.as_str()) {
        number += 1;
        name = format!("{wanted}-{number}");
    }
    name
}
