//! From a `Spec` to a `Program`.

mod binders;
mod clause;
mod collections;
mod lookup;
mod pattern;
mod premise;
mod principal;

pub use principal::call_of;

use std::sync::Arc;

use super::equations::Equations;
use super::program::{Block, Goal, Program, Reading, Relation, RelationId};
use crate::analysis::{Modes, premise_order};
use crate::given::{Layout, layout_of};
use crate::program::constraint_goals;
use crate::shortcuts::preorder::{Preorder, Subsumption};
use crate::shortcuts::{
    Analysed, Order, Place, Settings, Shortcut, prunable, reads_programs_in_order,
};
use crate::spec::{
    Arith, JudgmentId, Line, MetaId, MetaKind, Part, Pattern, Premise, Rewrite, Rule, RuleId,
    Scope, SortKind, Spec, Visit,
};
use crate::term::{Class, Name, Signature, Store, Term};

/// Compiles a spec's rules, and any further goals that are to be solved against them.
pub struct Compiler<'s> {
    pub spec: &'s Spec,
    pub settings: Settings,
    pub store: Store,
    pub modes: Modes,
    /// The constants that the rules and the predicate mention; to them the others are names like any.
    pub mentioned: Vec<Name>,
    layout: Option<Layout>,
    /// The relations that follow those of the judgments.
    principals: Vec<(Place, Order)>,
}

/// The state of compiling the premises of one scope.
pub struct Lowering<'a> {
    spec: &'a Spec,
    settings: Settings,
    modes: &'a Modes,
    layout: Option<&'a Layout>,
    pub store: &'a mut Store,
    scope: &'a Scope,
    /// All that mentions the scope's metavariables.
    premises: Vec<&'a Premise>,
    rule: Option<&'a Rule>,
    /// The arguments of its conclusion: those that are given, and the others.
    head: (Vec<Term>, Vec<Term>),
    classes: Vec<Class>,
    /// Which metavariables of `within` sorts already have their sort test.
    tested: Vec<bool>,
    /// Cells that are bound outside the body being compiled, wherever they are mentioned.
    enclosing: Vec<u32>,
    redirects: &'a [(JudgmentId, RelationId)],
    staged: bool,
    /// Which families have been mentioned.
    mentioned: Vec<bool>,
    /// The binders of the conclusion that are matched after the rest of it, and what does that.
    postponed: (Vec<MetaId>, Vec<binders::Postponed>),
    /// Whether the pattern is matched against a known term.
    matching: bool,
    /// Whether it is one that the conclusion gives back.
    is_output: bool,
    line: usize,
}

impl<'s> Compiler<'s> {
    pub fn new(spec: &'s Spec, settings: Settings) -> Self {
        let signature = Signature::new(spec, settings.literal_names);
        let modes = Modes::new(spec, &signature);
        let mut store = Store::new(Arc::new(signature));
        store.declared_constants(spec);
        let mentioned = mentioned_constants(spec, &mut store);
        let layout = layout_of(spec, &mut store, &mentioned);
        let layout = layout.filter(|_| settings.takes(Shortcut::OnDemand));
        Compiler { spec, settings, store, modes, mentioned, layout, principals: Vec::new() }
    }

    pub fn analysed(&self) -> Analysed<'_> {
        let Compiler { spec, settings, .. } = *self;
        Analysed { spec, signature: &self.store.signature, modes: &self.modes, settings }
    }

    pub fn lowering<'a>(
        &'a mut self,
        scope: &'a Scope,
        premises: Vec<&'a Premise>,
    ) -> Lowering<'a> {
        let classes = scope.metas.iter().map(|meta| match meta.kind {
            MetaKind::Single(sort) | MetaKind::Given(sort) => self.store.signature.class(sort),
            MetaKind::Family(_) | MetaKind::Indexes => Class::FAMILY,
            MetaKind::Set => Class::ANY,
            MetaKind::Index => Class::NATURAL,
        });
        Lowering {
            spec: self.spec,
            settings: self.settings,
            modes: &self.modes,
            layout: self.layout.as_ref(),
            classes: classes.collect(),
            store: &mut self.store,
            scope,
            premises,
            rule: None,
            head: Default::default(),
            tested: vec![false; scope.metas.len()],
            mentioned: vec![false; scope.metas.len()],
            postponed: Default::default(),
            enclosing: Vec::new(),
            redirects: &[],
            staged: false,
            matching: false,
            is_output: false,
            line: 0,
        }
    }

    pub fn rule_lowering<'a>(&'a mut self, rule: &'a Rule) -> Lowering<'a> {
        let lines = rule.lines();
        let lowering = self.lowering(&rule.scope, lines.map(|line| &line.premise).collect());
        Lowering { rule: Some(rule), ..lowering }
    }

    /// With `redirects`, the inductive reading of the rules and corules together.
    fn relation(
        &mut self,
        id: JudgmentId,
        redirects: &[(JudgmentId, RelationId)],
        staged: bool,
    ) -> Relation {
        let mut clauses = Vec::new();
        for (at, rule) in self.spec.rules.iter().enumerate() {
            if let Some(head) = rule.head().filter(|head| head.0 == id)
                && !(rule.corule && redirects.is_empty())
            {
                let lowering = Lowering { redirects, staged, ..self.rule_lowering(rule) };
                clauses.push(lowering.clause(RuleId::new(at), rule, head));
            }
        }
        match staged {
            true => {
                let mut relation = Relation { judgment: id, clauses, ..Relation::default() };
                relation.index(&self.store, None);
                relation
            }
            false => Relation::new(self.spec, &self.store, &self.modes, id, clauses),
        }
    }

    /// Returns whether there are any. Where another judgment guesses, its loops would pile up their
    /// constraints without end, so there are none.
    fn add_preorders(&self, relations: &mut [Relation]) -> bool {
        let orders = Preorder::all(self.analysed());
        let is_order = |id: JudgmentId| orders.iter().any(|it| it.judgment == id);
        if orders.is_empty() || relations.iter().any(|it| it.guesses && !is_order(it.judgment)) {
            return false;
        }
        for relation in relations.iter_mut() {
            relation.subsumption = Subsumption::of(self.analysed(), &orders, relation.judgment);
            if let Some(last) = relation.subsumption.as_ref().map(|it| it.rule) {
                relation.clauses.sort_by_key(|clause| clause.rule == last);
                relation.index(&self.store, relation.indexed);
            }
        }
        for order in orders {
            let relation = &mut relations[order.judgment.index()];
            (relation.guesses, relation.preorder) = (false, Some(order));
        }
        true
    }

    pub fn finish(mut self) -> Program<'s> {
        let spec = self.spec;
        let judgments = || spec.judgment_ids();
        let with_corules: Vec<JudgmentId> = spec
            .rules
            .iter()
            .filter(|rule| rule.corule)
            .filter_map(|it| Some(it.head()?.0))
            .collect();
        let related = |left, right| left == right || self.modes.mutually_recursive(left, right);
        let bounded: Vec<(JudgmentId, RelationId)> = judgments()
            .filter(|&id| with_corules.iter().any(|&other| related(id, other)))
            .zip((spec.judgments.len()..).map(RelationId::new))
            .collect();
        let groups: Vec<Vec<_>> = (bounded.iter())
            .map(|own| bounded.iter().copied().filter(|other| related(own.0, other.0)).collect())
            .collect();
        let mut relations: Vec<Relation> =
            judgments().map(|id| self.relation(id, &[], false)).collect();
        for (id, at) in prunable(self.analysed()) {
            relations[id.index()].prunable.push(at);
        }
        for id in judgments().filter(|&id| spec[id].coinductive) {
            relations[id.index()].reading = Reading::Coinductive;
        }
        for (&(id, inductive), group) in bounded.iter().zip(&groups) {
            relations[id.index()].reading = Reading::Bounded(inductive);
            relations.push(self.relation(id, group, false));
        }
        let has_preorders = self.add_preorders(&mut relations);
        let guesses = relations.iter().any(|relation| relation.guesses);
        let subsumes = |relation: &Relation| {
            let output = spec[relation.judgment].form.slots.last();
            relation.clauses.iter().any(|clause| clause.generic)
                && output.is_some_and(|slot| self.store.signature.sort(slot.sort).most_size > 1)
        };
        let confines = guesses || has_preorders || relations.iter().any(subsumes);
        if self.layout.is_some() && !confines {
            judgments().for_each(|id| self.shorten_subsumption(id, &mut relations[id.index()]));
            self.add_principals(&mut relations);
        }
        Program {
            confines,
            has_preorders,
            generalises: relations.iter().any(|it| {
                it.generalises.is_some() || it.clauses.iter().any(|it| it.introduces.is_some())
            }),

            computes: spec.rules.iter().flat_map(Rule::lines).chain(spec.claims()).any(|line| {
                line.premise
                    .contains_pattern(|it| matches!(it, Pattern::Call(..) | Pattern::FreeNames(..)))
            }) || spec.judgments.iter().any(|it| it.is_function),
            spec,
            settings: self.settings,
            reads_in_order: guesses
                && reads_programs_in_order(spec, &self.modes, &self.store.signature),
            numerals: mentioned_numerals(spec, &mut self.store),
            staged: spec.evaluation().map(|id| self.relation(id, &[], true)).unwrap_or_default(),
            guesses,
            relations,
            equations: Equations::new(spec, &mut self.store),
            // Whether a guess is within the bound would depend on the order in which facts come.
            layout: self.layout.filter(|_| !confines),
            constraints: constraint_goals(spec),
            store: self.store,
        }
    }
}

impl Lowering<'_> {
    fn analysed(&self) -> Analysed<'_> {
        let Lowering { spec, modes, settings, .. } = *self;
        Analysed { spec, signature: &self.store.signature, modes, settings }
    }

    /// Marks cells that get their values from outside, so that a `not` waits for them.
    pub fn share(&mut self, cells: impl IntoIterator<Item = u32>) {
        self.enclosing.extend(cells);
    }

    pub fn lines(&mut self, lines: &[Line], goals: &mut Vec<Goal>) {
        for at in premise_order(self.spec, lines, None) {
            self.on_line(at + 1, &lines[at].premise, goals);
        }
    }

    pub fn on_line(&mut self, line: usize, premise: &Premise, goals: &mut Vec<Goal>) {
        self.line = line;
        self.premise(premise, goals);
    }

    pub fn finish(self, goals: Vec<Goal>) -> Block {
        Block { goals, classes: self.classes }
    }
}

fn mentioned_constants(spec: &Spec, store: &mut Store) -> Vec<Name> {
    let rules = spec.rules.iter().flat_map(|rule| rule.lines());
    let predicate = spec.soundness.iter().flat_map(|it| it.lines());
    let mut names = Vec::new();
    let mut see = |pattern: &Pattern| {
        if let Pattern::Name(sort, spelling) = pattern {
            names.push(store.spelled(*sort, spelling));
        }
    };
    rules.chain(spec.requirements()).chain(predicate).for_each(|line| line.premise.visit(&mut see));
    spec.equations
        .iter()
        .flat_map(|it| [&it.left, &it.right])
        .for_each(|side| side.visit(&mut see));
    for sort in &spec.sorts {
        if let SortKind::Subset { shapes, .. } = &sort.kind {
            shapes.visit(&mut see);
        }
    }
    names.sort();
    names.dedup();
    names
}

fn mentioned_numerals(spec: &Spec, store: &mut Store) -> Vec<Term> {
    let rules = spec.rules.iter().flat_map(|rule| rule.lines());
    let mut values = std::collections::BTreeSet::new();
    for line in rules.chain(spec.claims()) {
        line.premise.clone().rewrite(&mut |part| {
            if let Part::Pattern(Pattern::Numeral(value)) | Part::Arith(Arith::Constant(value)) =
                part
            {
                values.extend([-1, 0, 1].map(|offset| &*value + offset));
            }
        });
    }
    values.iter().map(|value| store.numeral(value)).collect()
}
