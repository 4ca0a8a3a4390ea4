//! What the text of a rule, lemma or predicate says about its metavariables.

use bscheck::spec::{
    Item, JudgmentId, MetaId, Pattern, Premise, Rule, Scope, SortKind, Spec, Visit,
};
use itertools::Itertools;

use super::term::is_binder;

pub struct Block<'a> {
    pub scope: &'a Scope,
    pub premises: Vec<&'a Premise>,
    /// Every occurrence of a metavariable.
    occurrences: Vec<MetaId>,
    /// The binders that are renamed apart from the given slots, and from each other.
    pub opened: Vec<MetaId>,
    /// The names that may be free only in the metavariables listed with them.
    pub fresh: Vec<(MetaId, Vec<MetaId>)>,
}

/// The slots that are known when a judgment is asked: all but the last, unless that is the only
/// one, or the first that the rules take apart.
pub fn given_slots(spec: &Spec, id: JudgmentId) -> Vec<usize> {
    let slots = &spec[id].form.slots;
    let is_taken_apart = |at: usize| {
        spec.rules.iter().any(|rule| {
            let Some((_, head)) = rule.head().filter(|it| it.0 == id) else { return false };
            let is_part = |argument: &Pattern| {
                !head.contains(argument)
                    && meta(argument).is_some_and(|it| head[at].occurrences(it) > 0)
            };
            let is_map = matches!(spec[slots[at].sort].kind, SortKind::Map { .. });
            (is_map || !head[at].is_computed()) && recursive_uses(rule).flatten().any(is_part)
        })
    };
    match (0..slots.len()).find(|&at| is_taken_apart(at)) {
        _ if spec.evaluation() == Some(id) => spec[id].configuration_slots(),
        _ if spec[id].is_function => (0..slots.len() - 1).collect(),
        Some(subject) if subject + 1 == slots.len() => (0..slots.len()).collect(),
        _ => (0..(slots.len() - 1).max(1)).collect(),
    }
}

fn recursive_uses(rule: &Rule) -> impl Iterator<Item = &[Pattern]> {
    rule.premises.iter().filter_map(|line| match line.premise.innermost() {
        Premise::Judgment(id, arguments) if *id == rule.head()?.0 => Some(&arguments[..]),
        _ => None,
    })
}

pub fn meta(pattern: &Pattern) -> Option<MetaId> {
    match pattern {
        Pattern::Meta(id) | Pattern::Element(id, _) => Some(*id),
        _ => None,
    }
}

/// Each binder's metavariable, with those in its scope.
fn binders(spec: &Spec, inside: &(impl Visit + ?Sized)) -> Vec<(MetaId, Vec<MetaId>)> {
    let mut found = Vec::new();
    inside.visit(&mut |pattern| {
        let Pattern::Node(production, children) = pattern else { return };
        // The names of a pattern are chosen where it is matched.
        for binding in spec[*production].bindings.iter().filter(|it| it.names.is_none()) {
            let names = names_in(&children[binding.binder]).into_iter();
            found.extend(names.map(|name| (name, children[binding.scope].metas())));
        }
    });
    found
}

fn names_in(binder: &Pattern) -> Vec<MetaId> {
    match binder {
        Pattern::List(items) => items.iter().map(Item::element).filter_map(meta).collect(),
        _ => Vec::from_iter(meta(binder)),
    }
}

fn stands_free(spec: &Spec, name: MetaId, pattern: &Pattern) -> bool {
    let Pattern::Node(production, children) = pattern else { return pattern.occurrences(name) > 0 };
    children.iter().enumerate().any(|(slot, child)| {
        let mut over = spec[*production].bindings.iter().filter(|it| it.scope == slot);
        !is_binder(spec, *production, slot)
            && !over.any(|it| names_in(&children[it.binder]).contains(&name))
            && stands_free(spec, name, child)
    })
}

impl<'a> Block<'a> {
    pub fn of_rule(spec: &Spec, rule: &'a Rule, literal: bool) -> Self {
        let (id, head) = rule.head().unwrap();
        let given = given_slots(spec, id).into_iter().map(|at| head[at].clone()).collect_vec();
        let premises = rule.written_premises().iter().map(|line| &line.premise).collect();
        let mut block = Block::new(spec, &rule.scope, premises, &given, head.metas(), literal);
        let is_opened = |name: &MetaId| {
            let mentions = |arguments: &[Pattern]| arguments.occurrences(*name) > 0;
            (mentions(&given) || recursive_uses(rule).any(mentions))
                && !given.iter().any(|slot| stands_free(spec, *name, slot))
        };
        if !literal {
            let names = binders(spec, head).into_iter().map(|it| it.0);
            block.opened = names.filter(is_opened).collect();
        }
        if spec.evaluation() == Some(id) {
            let only_in_result = |name: &MetaId| {
                given.occurrences(*name) == 0
                    && block.premises.iter().all(|it| it.occurrences(*name) == 0)
            };
            let names = binders(spec, head).into_iter().map(|it| it.0).filter(only_in_result);
            block.fresh.extend(names.map(|name| (name, Vec::new())).collect_vec());
        }
        block
    }

    /// `given` is known before the premises, and `outside` has the occurrences that are not in them.
    pub fn new(
        spec: &Spec,
        scope: &'a Scope,
        premises: Vec<&'a Premise>,
        given: &[Pattern],
        outside: Vec<MetaId>,
        literal: bool,
    ) -> Self {
        let mut fresh = Vec::new();
        for (at, premise) in premises.iter().enumerate() {
            if let Premise::Fresh(name) = premise.innermost() {
                fresh.extend(meta(name));
            }
            let is_new = |name: &MetaId| {
                given.occurrences(*name) == 0
                    && premises[..at].iter().all(|it| it.occurrences(*name) == 0)
            };
            // With literal names, only the binders of a term that the rule itself builds are new.
            let is_apart =
                |name: &MetaId| !literal || !given.is_empty() && is_passed(spec, premise, *name);
            if !matches!(premise, Premise::Not(_)) {
                let names = binders(spec, *premise).into_iter().map(|it| it.0);
                fresh.extend(names.filter(is_new).filter(is_apart));
            }
        }
        let made_from = |name: MetaId| {
            let in_scope = |binders: Vec<(MetaId, Vec<MetaId>)>| {
                binders.into_iter().filter(move |it| it.0 == name).flat_map(|it| it.1)
            };
            let (mut made, mut known) =
                (in_scope(binders(spec, given)).collect_vec(), given.metas());
            for premise in premises.iter().filter(|it| !matches!(it.innermost(), Premise::Fresh(_)))
            {
                made.extend(in_scope(binders(spec, *premise)).filter(|id| !known.contains(id)));
                let (inputs, outputs) = flow(spec, premise);
                if inputs.iter().any(|id| *id == name || made.contains(id)) {
                    made.extend(outputs.into_iter().filter(|id| !known.contains(id)));
                }
                known.extend(premise.metas());
            }
            made.retain(|id| !fresh.contains(id));
            made
        };
        let fresh = fresh.iter().map(|&name| (name, made_from(name))).collect();
        let occurrences = premises.iter().flat_map(|it| it.metas()).chain(outside).collect();
        Block { scope, premises, occurrences, opened: Vec::new(), fresh }
    }

    pub fn occurs_outside(&self, id: MetaId, premise: &Premise) -> bool {
        self.occurrences.iter().filter(|&&it| it == id).count() > premise.occurrences(id)
    }
}

/// Whether it stands in a given slot of a judgment.
fn is_passed(spec: &Spec, premise: &Premise, name: MetaId) -> bool {
    matches!(premise.innermost(), Premise::Judgment(..)) && flow(spec, premise).0.contains(&name)
}

/// What a premise reads, and what it may make from that.
fn flow(spec: &Spec, premise: &Premise) -> (Vec<MetaId>, Vec<MetaId>) {
    let Premise::Judgment(id, arguments) = premise.innermost() else {
        return (premise.metas(), premise.metas());
    };
    let given = given_slots(spec, *id);
    let metas = |is_given: bool| {
        let slots = (0..arguments.len()).filter(|at| given.contains(at) == is_given);
        slots.flat_map(|at| arguments[at].metas()).collect()
    };
    (metas(true), metas(false))
}
