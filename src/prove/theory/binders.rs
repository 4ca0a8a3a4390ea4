//! What a proof may assume of the names that a rule opens, and may choose.

use itertools::Itertools;

use super::grammar::Grammar;
use crate::analysis::{Modes, avoided_by, opened_binders};
use crate::prove::lower::Lowering;
use crate::prove::term::GIVEN;
use crate::prove::term::{Atom, Head, Relation, Term};
use crate::spec::{Item, MetaId, Pattern, Premise, Rule, Visit};

/// How much an instance of the rule depends on which name a binder has.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Freedom {
    /// The conclusion may mention it, as a closure does.
    Fixed,
    /// It is free in the premises alone, as the `x` of `G |- \x. e : T`. Rules cannot tell names
    /// apart, so any name that is not free in the conclusion has a derivation of the same height.
    Local,
    /// It stands only in `\x. e` and `e[v/x]`, so every name gives the very same instance.
    Abstract,
}

#[derive(Debug, Clone)]
pub struct Binder {
    /// The name or, of a list, each name.
    pub name: Term,
    pub list: Option<Term>,
    pub freedom: Freedom,
    /// The variables that may mention it.
    pub scopes: Vec<Term>,
    /// What it is apart from, other binders aside.
    pub apart: Vec<Atom>,
}

pub struct Naming<'a> {
    pub grammar: &'a Grammar<'a>,
    pub modes: &'a Modes,
    pub rule: &'a Rule,
    pub is_lemma: bool,
}

fn name_in(binder: &Pattern) -> Option<MetaId> {
    match binder {
        Pattern::Meta(id) | Pattern::Element(id, _) => Some(*id),
        Pattern::List(items) => name_in(items.first()?.element()),
        _ => None,
    }
}

impl Naming<'_> {
    fn lines(&self) -> impl Iterator<Item = &Premise> {
        self.rule.premises.iter().chain([&self.rule.conclusion]).map(|line| &line.premise)
    }

    /// Each node that binds the name, with its binder slot and the patterns that it binds it in.
    fn nodes(
        &self,
        within: &(impl Visit + ?Sized),
        name: MetaId,
    ) -> Vec<(Pattern, Pattern, Vec<Pattern>)> {
        let mut found = Vec::new();
        within.visit(&mut |pattern| {
            let Pattern::Node(id, children) = pattern else { return };
            let own = self.grammar.spec[*id]
                .bindings
                .iter()
                .filter(|it| name_in(&children[it.binder]) == Some(name));
            if let Some(first) = own.clone().next() {
                found.push((
                    pattern.clone(),
                    children[first.binder].clone(),
                    own.map(|it| children[it.scope].clone()).collect(),
                ));
            }
        });
        found
    }

    /// The binders that are renamed apart, each with the patterns in which it is not free.
    fn opened(&self) -> Vec<(MetaId, Vec<Pattern>)> {
        let (spec, rule) = (self.grammar.spec, self.rule);
        let given_in = |premise: &Premise| match premise {
            Premise::Judgment(id, arguments) => self
                .modes
                .given_slots(spec, *id)
                .into_iter()
                .map(|at| arguments[at].clone())
                .collect(),
            _ => Vec::new(),
        };
        let given = if self.is_lemma { Vec::new() } else { given_in(&rule.conclusion.premise) };
        let of_conclusion =
            if self.is_lemma { Vec::new() } else { opened_binders(spec, self.modes, rule) };
        let mut opened: Vec<_> =
            of_conclusion.into_iter().map(|name| (name, given.clone())).collect();
        let is_evaluation = rule.head().is_some_and(|head| Some(head.0) == spec.evaluation());
        let mut met = if self.is_lemma || is_evaluation {
            given.metas()
        } else {
            rule.conclusion.premise.metas()
        };
        // A scope that is known already, or that an equation gives, may dictate the name.
        let mut known = given.metas();
        for premise in rule.premises.iter().map(|line| &line.premise) {
            let is_plain = matches!(premise, Premise::Judgment(..) | Premise::Equal(..));
            for name in
                premise.metas().into_iter().unique().filter(|it| is_plain && !met.contains(it))
            {
                let nodes = self.nodes(premise, name);
                let inside: usize =
                    nodes.iter().map(|it| it.1.occurrences(name) + it.2.occurrences(name)).sum();
                let equations =
                    self.lines().filter(|it| matches!(it, Premise::Equal(..)) && *it != premise);
                let others = equations.flat_map(Visit::metas).collect_vec();
                let is_dictated =
                    self.scopes(name).iter().any(|it| known.contains(it) || others.contains(it));
                if !nodes.is_empty() && !is_dictated && inside == premise.occurrences(name) {
                    let around = if self.is_lemma { given_in(premise) } else { given.clone() };
                    opened.push((name, nodes.into_iter().map(|it| it.0).chain(around).collect()));
                }
            }
            met.extend(premise.metas());
            known.extend(premise.metas());
        }
        // Whether or not these are renamed makes no difference, as for the `a` of `forall a. T` and `T[U/a]`.
        for premise in
            self.lines().filter(|it| matches!(it, Premise::Judgment(..) | Premise::Equal(..)))
        {
            for name in premise
                .metas()
                .into_iter()
                .filter(|&it| matches!(rule.scope[it].kind, crate::spec::MetaKind::Single(_)))
            {
                let is_new =
                    opened.iter().all(|it| it.0 != name) && !self.nodes(premise, name).is_empty();
                if is_new && self.is_abstract(name, &self.scopes(name)) {
                    opened.push((name, Vec::new()));
                }
            }
        }
        opened
    }

    /// The metavariables under the binder that could mention it.
    fn scopes(&self, name: MetaId) -> Vec<MetaId> {
        let (signature, scope) = (&self.grammar.signature, &self.rule.scope);
        let class = |id: MetaId| scope[id].kind.sort().map(|it| signature.class(it));
        let inside = self.lines().flat_map(|it| self.nodes(it, name)).flat_map(|it| it.2.metas());
        let can_mention = |id: &MetaId| {
            class(*id)
                .zip(class(name))
                .is_some_and(|(own, names)| signature.can_mention(own, names))
        };
        inside.filter(|&id| id != name).filter(can_mention).unique().collect()
    }

    fn is_abstract(&self, name: MetaId, scopes: &[MetaId]) -> bool {
        let (signature, scope) = (&self.grammar.signature, &self.rule.scope);
        let class = |id: MetaId| scope[id].kind.sort().map(|it| signature.class(it));
        let count = |metas: Vec<MetaId>| {
            metas.iter().filter(|&id| *id == name || scopes.contains(id)).count()
        };
        let is_replaced = |&id: &MetaId| {
            class(id)
                .zip(class(name))
                .is_some_and(|(own, names)| !self.grammar.has_labels(own, names))
        };
        self.lines().all(|premise| {
            let nodes = self.nodes(premise, name);
            let mut shielded: usize =
                nodes.iter().map(|it| count(it.1.metas()) + count(it.2.metas())).sum();
            premise.visit(&mut |pattern| {
                if let Pattern::Substitute(base, items) = pattern
                    && let Pattern::Meta(body) = **base
                    && scopes.contains(&body)
                    && is_replaced(&body)
                    && let Ok(item) = items
                        .iter()
                        .filter(|it| name_in(&it.element().key) == Some(name))
                        .exactly_one()
                    && matches!(item, Item::Range { .. })
                        == matches!(item.element().key, Pattern::Element(..))
                {
                    shielded += 2;
                }
            });
            // Nested ones would be counted twice.
            let is_nested = |pattern: &Pattern| {
                let mut found = !self.nodes(pattern, name).is_empty();
                pattern.visit(&mut |it| {
                    found |= matches!(
                        it,
                        Pattern::Substitute(..) | Pattern::Wildcard(_) | Pattern::AnyList(_)
                    )
                });
                found
            };
            shielded == count(premise.metas()) && !nodes.iter().flat_map(|it| &it.2).any(is_nested)
        })
    }

    /// For a rule whose patterns have been lowered. None is `Local` yet.
    pub fn binders(&self, lowering: &mut Lowering) -> Vec<Binder> {
        let mut binders = Vec::new();
        for (id, around) in self.opened() {
            let Some(name) = lowering.known(id) else { continue };
            let slots = self.lines().flat_map(|it| self.nodes(it, id)).map(|it| it.1);
            let lists: Vec<Pattern> = slots.filter(|it| matches!(it, Pattern::List(_))).collect();
            let list = lists.first().and_then(|list| lowering.attempt(|it| it.pattern(list)).ok());
            let scopes = self.scopes(id);
            let is_abstract =
                self.is_abstract(id, &scopes) && list.is_some() == name.is_positional();
            let around = around.iter().flat_map(|pattern| self.parts(lowering, pattern));
            let terms: Vec<Term> =
                around.collect::<Vec<_>>().into_iter().chain(self.special_names(id)).collect();
            binders.push(Binder {
                apart: terms
                    .into_iter()
                    .map(|term| Relation::Fresh.of([name.clone(), term]))
                    .collect(),
                freedom: if is_abstract { Freedom::Abstract } else { Freedom::Fixed },
                scopes: scopes
                    .into_iter()
                    .flat_map(|it| lowering.all_known(it).collect::<Vec<_>>())
                    .collect(),
                name,
                list,
            });
        }
        binders
    }

    /// The pattern's term. One with a wildcard or a look-up would be another term each time.
    fn parts(&self, lowering: &mut Lowering, pattern: &Pattern) -> Option<Term> {
        let mut is_repeatable = true;
        pattern.visit(&mut |it| {
            is_repeatable &= !matches!(
                it,
                Pattern::Wildcard(_)
                    | Pattern::AnyList(_)
                    | Pattern::Lookup(..)
                    | Pattern::Call(..)
            )
        });
        let conclusion = self.rule.head().filter(|_| !self.is_lemma).map_or(&[][..], |head| head.1);
        match conclusion.iter().position(|it| it == pattern) {
            Some(at) => lowering.conclusion.get(at).cloned(),
            None => {
                is_repeatable.then(|| lowering.attempt(|it| it.pattern(pattern)).ok()).flatten()
            }
        }
    }

    /// The names that rules can tell from others: the constants, and those in the parameter.
    fn special_names(&self, id: MetaId) -> Vec<Term> {
        let class = self.rule.scope[id].kind.sort().map(|it| self.grammar.signature.class(it));
        let constants = class.into_iter().flat_map(|class| self.grammar.constants(class));
        constants.chain(self.grammar.spec.given.as_ref().map(|_| GIVEN)).collect()
    }

    /// The atoms of the premise `x fresh`.
    pub fn freshness(&self, lowering: &Lowering, id: MetaId) -> Vec<Atom> {
        let avoided = avoided_by(self.grammar.spec, self.modes, self.rule, id);
        let terms =
            avoided.into_iter().flat_map(|it| lowering.all_known(it)).chain(self.special_names(id));
        let name = lowering.known(id);
        terms.filter_map(|term| Some(Relation::Fresh.of([name.clone()?, term]))).collect()
    }
}

/// That no two of the binders are the same name.
pub fn distinctness(binders: &[Binder]) -> Vec<Atom> {
    let lists =
        binders.iter().filter_map(|it| it.list.clone()).filter(|it| it.head() == Some(&Head::Each));
    let pairs = binders
        .iter()
        .array_combinations()
        .map(|[left, right]| Relation::Fresh.of([left.name.clone(), right.name.clone()]));
    lists.map(|list| Relation::Distinct.of([list])).chain(pairs).collect()
}
