//! Small changes to a spec's rules, to learn whether its bounds would catch a mistake.

use std::collections::HashSet;
use std::hash::{BuildHasher, Hash};

use itertools::Itertools;
use rustc_hash::FxBuildHasher;

use crate::expand::expand;
use crate::spec::Combination::{Disjoint, Intersection, Union};
use crate::spec::{
    Arith, Canonical, Comparison, Formula, Item, Line, MetaId, MetaKind, Operator, Part, Pattern,
    Premise, Rewrite, Rule, RuleKind, Span, Spec, Visit,
};

/// A spec that differs from another in one rule.
#[derive(Debug, Clone)]
pub struct Mutant {
    /// Such as ``drop the premise `G |- e2 : T1` of t-app``.
    pub description: String,
    pub rule: String,
    /// The line that changed, or the rule's name if the rule was dropped.
    pub span: Span,
    pub spec: Spec,
}

/// For each rule in order: the rule dropped, each premise dropped, and each swap of two
/// metavariables of one sort within one line; then each `propagate` line dropped. Changes that only respell a rule are left out.
pub fn mutants(spec: &Spec) -> Vec<Mutant> {
    let mut found = Vec::new();
    for (position, rule) in
        spec.rules.iter().enumerate().filter(|it| it.1.kind != RuleKind::Propagated)
    {
        let mut add = |description, span, replacement: Option<Rule>| {
            let mut spec = spec.clone();
            spec.rules.splice(position..=position, replacement);
            found.push(Mutant { description, rule: rule.name.clone(), span, spec });
        };
        let rule = &Rule { premises: rule.written_premises().to_vec(), ..rule.clone() };
        add(format!("drop the rule {}", rule.name), rule.span, None);
        let mut seen = HashSet::from([meaning(rule)]);
        for change in drops(spec, rule).chain(swaps(spec, rule)) {
            if seen.insert(meaning(&change.rule)) {
                add(change.description, change.span, Some(change.rule));
            }
        }
    }
    for (position, propagation) in spec.propagations.iter().enumerate() {
        let mut spec = spec.clone();
        spec.propagations.remove(position);
        let result = propagation.result.iter().map(|it| spec.show_pattern(&propagation.scope, it));
        let description = format!("drop the line `propagate {}`", result.format(", "));
        found.push(Mutant { description, rule: "propagate".into(), span: propagation.span, spec });
    }
    found.retain_mut(|mutant| expand(&mut mutant.spec).is_ok());
    found
}

struct Change {
    description: String,
    span: Span,
    rule: Rule,
}

fn drops(spec: &Spec, rule: &Rule) -> impl Iterator<Item = Change> {
    (0..rule.premises.len()).map(move |position| {
        let mut changed = rule.clone();
        let line = changed.premises.remove(position);
        if let RuleKind::Clause { guards, .. } = &mut changed.kind {
            *guards -= 1;
        }
        let premise = spec.show_premise(&rule.scope, &line.premise);
        let description = format!("drop the premise `{premise}` of {}", rule.name);
        Change { description, span: line.span, rule: changed }
    })
}

fn swaps(spec: &Spec, rule: &Rule) -> Vec<Change> {
    let mut changes = Vec::new();
    for (position, line) in lines(rule).enumerate() {
        for (names, premise) in swapped(spec, rule, &line.premise) {
            let [before, after] =
                [&line.premise, &premise].map(|p| spec.show_premise(&rule.scope, p));
            let description =
                format!("swap {names} in {}: `{before}` becomes `{after}`", rule.name);
            let mut changed = rule.clone();
            changed.premises.get_mut(position).unwrap_or(&mut changed.conclusion).premise = premise;
            changes.push(Change { description, span: line.span, rule: changed });
        }
    }
    changes
}

/// Each way to exchange two metavariables or two whole families, with their names.
fn swapped(spec: &Spec, rule: &Rule, premise: &Premise) -> Vec<(String, Premise)> {
    let scope = &rule.scope;
    let mut found = Vec::new();
    let mut add = |a: &Pattern, b: &Pattern, premise| {
        let [a, b] = [a, b].map(|pattern| spec.show_pattern(scope, pattern));
        found.push((format!("`{a}` and `{b}`"), premise));
    };
    let terms = swappable_terms(premise);
    for (position, (a_id, a)) in terms.iter().enumerate() {
        let sort = scope[*a_id].kind.sort();
        let alike = |(id, _): &&(MetaId, Pattern)| sort.is_some() && scope[*id].kind.sort() == sort;
        for (_, b) in terms[position + 1..].iter().filter(alike) {
            let mut changed = premise.clone();
            changed.rewrite(&mut |part| match part {
                Part::Pattern(pattern) if pattern == a => *pattern = b.clone(),
                Part::Pattern(pattern) if pattern == b => *pattern = a.clone(),
                _ => {}
            });
            add(a, b, changed);
        }
    }
    let is_family = |id: &MetaId| matches!(scope[*id].kind, MetaKind::Family(_));
    let families = premise.metas().into_iter().filter(is_family).unique().collect_vec();
    for (position, &a) in families.iter().enumerate() {
        for &b in families[position + 1..].iter().filter(|&&b| scope[a].kind == scope[b].kind) {
            let mut changed = premise.clone();
            changed.rename(|id| [(a, b), (b, a)].iter().find(|p| p.0 == id).map_or(id, |p| p.1));
            add(&Pattern::Meta(a), &Pattern::Meta(b), changed);
        }
    }
    found
}

/// The metavariables and family members of a line that mean the same wherever they stand in it:
/// not those that a range or `for ... in dom` runs over.
fn swappable_terms(premise: &Premise) -> Vec<(MetaId, Pattern)> {
    let mut bound = Vec::new();
    premise.clone().rewrite(&mut |part| match part {
        Part::Counter(counter, _) => bound.push(counter),
        Part::Premise(
            Premise::ForDomain { key, .. }
            | Premise::ForEach { key, .. }
            | Premise::Exists { key, .. },
        ) => bound.push(*key),
        Part::Premise(Premise::ForRange { counter, .. }) => bound.retain(|id| id != counter),
        _ => {}
    });
    let mut terms = Vec::new();
    premise.visit(&mut |pattern| {
        if let Pattern::Meta(id) | Pattern::Element(id, _) = pattern
            && !pattern.metas().iter().any(|id| bound.contains(id))
        {
            terms.push((*id, pattern.clone()));
        }
    });
    terms.into_iter().unique().collect()
}

fn lines(rule: &Rule) -> impl Iterator<Item = &Line> {
    rule.premises.iter().chain([&rule.conclusion])
}

/// A rule up to the spelling of its metavariables and the order of symmetric operands.
fn meaning(rule: &Rule) -> Canonical {
    let mut premises = lines(rule).map(|line| line.premise.clone()).collect_vec();
    premises.rewrite(&mut |part| match part {
        Part::Premise(
            Premise::Equal(a, b) | Premise::NotEqual(a, b) | Premise::SameDomain(a, b),
        ) => order(a, b),
        Part::Premise(Premise::And(a, b) | Premise::Or(a, b)) => order(a, b),
        Part::Pattern(Pattern::Combine(Union | Intersection | Disjoint, a, b)) => order(a, b),
        Part::Premise(Premise::Distinct(Pattern::List(items)))
        | Part::Pattern(Pattern::Set(items)) => {
            items.sort_by_key(|item: &Item<Pattern>| FxBuildHasher.hash_one(item));
        }
        Part::Formula(Formula::Compare(Comparison::Equal | Comparison::NotEqual, a, b)) => {
            order(a, b);
        }
        Part::Formula(Formula::And(a, b) | Formula::Or(a, b)) => order(a, b),
        Part::Arith(Arith::Binary(
            Operator::Add | Operator::Multiply | Operator::Min | Operator::Max,
            a,
            b,
        )) => order(a, b),
        _ => {}
    });
    Canonical::new(premises, &rule.scope)
}

/// Any fixed order will do.
fn order<T: Hash>(a: &mut T, b: &mut T) {
    if FxBuildHasher.hash_one(&*a) > FxBuildHasher.hash_one(&*b) {
        std::mem::swap(a, b);
    }
}
