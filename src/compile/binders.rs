//! Goals for the binders that a rule's conclusion opens or makes.

use itertools::Itertools;

use super::Lowering;
use crate::analysis::{
    Use, binders_in, freed_binders, is_only_replaced, made_binders, may_escape, names_in,
    opened_binders,
};
use crate::program::{BinderChoice, FreeNames, Fresh, Goal};
use crate::spec::{MetaId, MetaKind, Pattern, Premise, ProductionId, Rule, SortId, Visit};
use crate::term::{Class, Head, SlotInfo, Term, Terms};

/// A node of the conclusion, and the open one that is matched in its place.
pub struct Postponed {
    node: Term,
    stand_in: Term,
    /// Each single binder of it, with its cell in the stand-in.
    binders: Vec<(MetaId, Term)>,
}

impl Lowering<'_> {
    /// Marks the binders whose names the rest of the conclusion may have a say in.
    pub(super) fn postpone_binders(&mut self, rule: &Rule) {
        if self.staged {
            return;
        }
        let (spec, modes) = (self.spec, self.modes);
        let mut opened = opened_binders(spec, modes, rule);
        let escapes = |name: &MetaId| may_escape((spec, &self.store.signature), modes, rule, *name);
        opened.retain(|name| {
            !self.settings.literal_names && escapes(name) && !is_only_replaced(spec, rule, *name)
        });
        self.postponed.0 = [opened, made_binders(spec, modes, rule)].concat();
    }

    /// What to match in place of `node`, the term of `Pattern::Node(id, children)`. `are_known` if
    /// it has a list of binders that the rule has met before.
    pub(super) fn binder_node(
        &mut self,
        (id, children): (ProductionId, &[Pattern]),
        node: Term,
        are_known: bool,
        goals: &mut Vec<Goal>,
    ) -> Term {
        let (spec, signature) = (self.spec, self.store.signature.clone());
        let slots = spec[id].bindings.iter().map(|it| it.binder).unique();
        let mut names = spec[id].bindings.iter().flat_map(|it| names_in(self.scope, it, children));
        let is_postponed =
            self.enclosing.is_empty() && names.any(|it| self.postponed.0.contains(&it));
        if !is_postponed && !are_known {
            return node;
        }
        let open = |slot: &SlotInfo| self.temporary(signature.slot_class(*slot));
        let cells: Terms = signature.production(id).slots.iter().map(open).collect();
        let stand_in = self.store.make(Head::Node(id), &cells);
        if is_postponed {
            let single = |at: usize| {
                if let Pattern::Meta(name) = children[at] { Some((name, cells[at])) } else { None }
            };
            self.postponed.1.push(Postponed {
                node,
                stand_in,
                binders: slots.filter_map(single).collect(),
            });
        } else {
            goals.push(Goal::Unify(node, stand_in));
        }
        stand_in
    }

    /// Matches what was postponed, and keeps the opened binders out of what the rule is given.
    pub(super) fn match_postponed(
        &mut self,
        rule: &Rule,
        (id, head): Use,
        terms: &[Term],
        goals: &mut Vec<Goal>,
    ) {
        let (names, nodes) = std::mem::take(&mut self.postponed);
        if self.staged {
            return;
        }
        let (opened, given) =
            (opened_binders(self.spec, self.modes, rule), self.modes.given_slots(self.spec, id));
        for Postponed { node, stand_in, binders } in nodes {
            for (name, own) in binders.into_iter().filter(|it| names.contains(&it.0)) {
                let is_source = |at: &usize| !opened.contains(&name) || !given.contains(at);
                let among = (0..terms.len()).filter(is_source).map(|at| terms[at]).collect();
                let (name, is_opened) = (Self::cell(name), opened.contains(&name));
                goals.push(Goal::Binder(BinderChoice {
                    name,
                    own,
                    among,
                    apart: Vec::new(),
                    is_opened,
                }));
            }
            goals.push(Goal::Unify(node, stand_in));
        }
        if self.settings.literal_names {
            return;
        }
        let (mut binders, mut patterns) = (Vec::new(), Vec::new());
        for (at, argument) in head.iter().enumerate() {
            argument.visit(&mut |pattern| {
                let Pattern::Node(id, children) = pattern else { return };
                for binding in &self.spec[*id].bindings {
                    let (binder, own) =
                        (children[binding.binder].clone(), names_in(self.scope, binding, children));
                    match binding.names {
                        Some(sort)
                            if given.contains(&at) && own.iter().all(|it| opened.contains(it)) =>
                        {
                            patterns.push((binder, sort))
                        }
                        None if !matches!(binder, Pattern::Element(..)) => {
                            binders.extend(
                                own.into_iter()
                                    .find(|it| opened.contains(it))
                                    .map(|it| (binder, it)),
                            );
                        }
                        _ => {}
                    }
                }
            });
        }
        let sorts: Vec<SortId> = self.spec[id].form.slots.iter().map(|slot| slot.sort).collect();
        for (pattern, sort) in patterns.iter().unique().filter(|it| !it.0.has_wildcard()) {
            let hiding =
                given.iter().filter(|&&at| self.may_hide(sorts[at], Some(*sort))).collect_vec();
            for &at in hiding {
                let (term, except, result) =
                    (self.pattern(pattern, goals), self.store.set(&[]), self.temporary(Class::ANY));
                goals.push(Goal::FreeNames(FreeNames { sort: *sort, term, except, result }));
                goals.push(Goal::Apart(result, terms[at]));
            }
        }
        for &(ref binder, name) in binders.iter().unique() {
            for &at in &given {
                if names.contains(&name) || self.may_hide(sorts[at], self.scope[name].kind.sort()) {
                    let names = self.pattern(binder, goals);
                    goals.push(Goal::Apart(names, terms[at]));
                }
            }
        }
    }

    /// As `postpone_binders`, for those that a premise takes apart and no earlier one has.
    pub(super) fn postpone_freed(&mut self, rule: &Rule, premise: &Premise) {
        let (spec, modes) = (self.spec, self.modes);
        // Evaluation renames the results of its premises instead.
        let is_evaluation = rule.head().is_some_and(|it| spec.evaluation() == Some(it.0));
        let parts: Vec<&Pattern> = match premise {
            _ if is_evaluation || self.settings.literal_names => return,
            Premise::Equal(left, right) => vec![left, right],
            Premise::Judgment(id, arguments) => {
                let given = modes.given_slots(spec, *id);
                (0..arguments.len())
                    .filter(|at| !given.contains(at))
                    .map(|at| &arguments[at])
                    .collect()
            }
            _ => return,
        };
        let escapes = |name: &MetaId| {
            !self.mentioned[name.index()]
                && rule.conclusion.premise.occurrences(*name) == 0
                && may_escape((spec, &self.store.signature), modes, rule, *name)
        };
        self.postponed.0 =
            parts.iter().flat_map(|it| freed_binders(spec, rule, it)).filter(escapes).collect();
    }

    /// Each keeps its name, or takes one that the goal has in what the rule gives back.
    pub(super) fn match_freed(&mut self, goals: &mut Vec<Goal>) {
        let (names, nodes) = std::mem::take(&mut self.postponed);
        for Postponed { node, stand_in, binders } in nodes {
            for (name, own) in binders.into_iter().filter(|it| names.contains(&it.0)) {
                let (apart, among) = self.head.clone();
                let name = Self::cell(name);
                goals.push(Goal::Binder(BinderChoice { name, own, among, apart, is_opened: true }));
            }
            goals.push(Goal::Unify(node, stand_in));
        }
    }

    /// Picks a name for each binder that these patterns build and the rule has not `met`, as in
    /// `(\x. e) unit => v`: by convention it differs from all others.
    pub(super) fn name_new_binders<'t>(
        &mut self,
        built: impl Iterator<Item = &'t Pattern>,
        met: &[MetaId],
        goals: &mut Vec<Goal>,
    ) {
        for name in built
            .flat_map(|pattern| binders_in(self.spec, self.scope, pattern))
            .unique()
            .collect_vec()
        {
            if !met.contains(&name) && matches!(self.scope[name].kind, MetaKind::Single(_)) {
                let (avoid, inputs, outputs) = Default::default();
                goals.push(Goal::Fresh(Fresh {
                    name: Self::cell(name),
                    escapes: false,
                    avoid,
                    inputs,
                    outputs,
                }));
            }
        }
    }

    /// Whether a term of the sort can have an unknown part that comes to mention such a name. The keys
    /// of a map are always known, and the holes of a program are filled with names that are in scope.
    fn may_hide(&self, sort: SortId, names: Option<SortId>) -> bool {
        let signature = &self.store.signature;
        let info = signature.of_sort(sort);
        let inside = info.maps.first().map_or(sort, |map| map.2);
        let names = names.map_or(Class::ANY, |it| signature.class(it));
        let class = signature.class(inside);
        !signature.is_code(class) && signature.can_mention(class, names)
    }
}
