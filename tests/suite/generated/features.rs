//! Which features of the language a check has put to use.

use std::collections::BTreeSet;

use bscheck::outcome::SpecReport;
use bscheck::spec::{Item, Pattern, Premise, Rule, SortId, SortKind, Spec, Visit};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Feature {
    TermBinder,
    TypeBinder,
    MapInConclusion,
    Range,
    Fresh,
    Not,
    Subset,
    Arithmetic,
    Equation,
    Given,
    Corule,
    Lemma,
    LiteralNames,
    Function,
    Set,
}

use Feature::*;

pub const ALL: [Feature; 15] = [
    TermBinder,
    TypeBinder,
    MapInConclusion,
    Range,
    Fresh,
    Not,
    Subset,
    Arithmetic,
    Equation,
    Given,
    Corule,
    Lemma,
    LiteralNames,
    Function,
    Set,
];

/// Those of the rules that the engine completed at least once.
pub fn used(spec: &Spec, report: &SpecReport) -> BTreeSet<Feature> {
    let mut found = BTreeSet::new();
    for (rule, _) in spec.rules.iter().zip(&report.coverage).filter(|it| it.1.uses > 0) {
        found.extend(of_rule(spec, rule));
    }
    found.extend(report.lemma_instances.values().any(|&count| count > 0).then_some(Lemma));
    found
}

fn of_rule(spec: &Spec, rule: &Rule) -> Vec<Feature> {
    let mut found = Vec::from_iter(rule.corule.then_some(Corule));
    found.extend(rule.head().filter(|it| spec[it.0].is_function).map(|_| Function));
    for meta in &rule.scope.metas {
        let is_subset = |sort: SortId| matches!(spec[sort].kind, SortKind::Subset { .. });
        found.extend(
            meta.kind
                .sort()
                .filter(|&it| matches!(spec[it].kind, SortKind::Set { .. }))
                .map(|_| Set),
        );
        found.extend(meta.is_given().then_some(Given));
        found.extend(meta.kind.sort().is_some_and(is_subset).then_some(Subset));
    }
    for premise in rule.premises.iter().flat_map(|line| line.premise.nested()) {
        match premise {
            Premise::Fresh(_) => found.push(Fresh),
            Premise::Not(_) => found.push(Not),
            Premise::Where(_) => found.push(Arithmetic),
            _ => {}
        }
    }
    rule.conclusion.premise.visit(&mut |pattern| match pattern {
        Pattern::Node(id, _) => {
            let is_type = spec[spec[*id].sort].name() == "T";
            let is_it = |side: &Pattern| matches!(side, Pattern::Node(own, _) if own == id);
            found.extend(
                spec[*id].bindings.first().map(|_| if is_type { TypeBinder } else { TermBinder }),
            );
            found.extend(
                spec.equations
                    .iter()
                    .find(|it| is_it(&it.left) || is_it(&it.right))
                    .map(|_| Equation),
            );
        }
        Pattern::Update(..) => found.push(MapInConclusion),
        Pattern::Map(_, entries) if !entries.is_empty() => found.push(MapInConclusion),
        Pattern::List(items) if items.iter().any(|it| matches!(it, Item::Range { .. })) => {
            found.push(Range)
        }
        _ => {}
    });
    found
}
