//! From a spec to a theory: its relations, and how they call each other.

use std::collections::BTreeSet;

use fixedbitset::FixedBitSet;
use indexmap::IndexSet;
use itertools::Itertools;

use super::clause::{Ask, Clause, RelationId, Shape};
use super::lower::clauses;
use super::theory::{Relation, Role, Theory, Variants};
use crate::analysis::{Modes, is_program};
use crate::spec::{
    JudgmentId, Line, Pattern, Premise, ProductionId, RuleId, Scope, SortId, SortKind, Spec, Visit,
};
use crate::term::Signature;

impl<'s> Theory<'s> {
    /// `lemma_inputs` has, for each lemma, the patterns whose values are to be drawn.
    pub fn new(spec: &'s Spec, literal_names: bool, lemma_inputs: &[&[Pattern]]) -> Self {
        let mut theory = Theory {
            spec,
            signature: Signature::new(spec, literal_names),
            relations: Vec::new(),
            idle_rules: Vec::new(),
            bodies: Vec::new(),
            programs: Vec::new(),
            results: Vec::new(),
            lemmas: Vec::new(),
            lemma_inputs: Vec::new(),
            examples: Vec::new(),
            constants: IndexSet::new(),
            numerals: BTreeSet::new(),
        };
        let modes = Modes::new(spec, &theory.signature);
        for id in (0..spec.judgments.len()).map(JudgmentId::new) {
            let relation = theory.judgment(&modes, id);
            theory.relations.push(relation);
        }
        for id in (0..spec.sorts.len()).map(SortId::new) {
            let relation = theory.sort(id);
            theory.relations.push(relation);
        }
        theory.find_recursions();
        let structural = theory.relations.iter().filter(|it| it.role == Role::Structural);
        let idle = structural.flat_map(|it| &it.rules).filter(|it| it.is_idle);
        theory.idle_rules = idle.filter_map(|it| it.rule).collect();
        if let (Some(soundness), Some(id)) = (&spec.soundness, spec.evaluation()) {
            let slots = spec[id].configuration_slots().into_iter();
            let index = || soundness.index.iter().map(|&id| Pattern::Meta(id));
            let slots = slots.map(|at| soundness.slots[at].clone()).chain(index()).collect_vec();
            let mut lines = premises(&soundness.configuration);
            theory.programs = clauses(&mut theory, &soundness.scope, (&slots, None), &lines);
            lines.reverse();
            let reversed = clauses(&mut theory, &soundness.scope, (&slots, None), &lines);
            theory.programs.extend(reversed);
            let slots = soundness.slots.iter().cloned().chain(index()).collect_vec();
            let lines = premises(&soundness.result);
            theory.results = clauses(&mut theory, &soundness.scope, (&slots, None), &lines);
        }
        for (lemma, inputs) in spec.lemmas.iter().zip(lemma_inputs) {
            let mut lines = premises(&lemma.premises);
            let first = |id| lines.iter().position(|it| it.occurrences(id) > 0);
            let count = inputs.metas().into_iter().filter_map(first).max().map_or(0, |at| at + 1);
            let start = (count < lines.len())
                .then(|| clauses(&mut theory, &lemma.scope, (inputs, None), &lines[..count]));
            theory.lemma_inputs.push(start.unwrap_or_default());
            lines.push(&lemma.conclusion.premise);
            let found = clauses(&mut theory, &lemma.scope, (inputs, None), &lines);
            theory.lemmas.push(found);
        }
        for example in spec.given.iter().flat_map(|given| &given.examples) {
            let value = std::slice::from_ref(&example.value);
            let clause = clauses(&mut theory, &Scope::default(), (value, None), &[]).pop();
            theory
                .examples
                .push(clause.filter(|it| it.goals.is_empty()).and_then(|mut it| it.head.pop()));
        }
        theory
    }

    fn find_recursions(&mut self) {
        let count = self.relations.len();
        let edges = self.relations.iter().map(|relation| {
            let clauses = relation.rules.iter().flat_map(|it| &it.clauses);
            clauses
                .flat_map(|it| callees(&self.bodies, it))
                .map(|it| it.0 as usize)
                .unique()
                .collect_vec()
        });
        let graph = edges.collect_vec();
        let reached = (0..count).map(|start| {
            let (mut reached, mut pending) =
                (FixedBitSet::with_capacity(count), graph[start].clone());
            while let Some(next) = pending.pop() {
                if !reached.put(next) {
                    pending.extend(&graph[next]);
                }
            }
            reached
        });
        let reached = reached.collect_vec();
        for (at, relation) in self.relations.iter_mut().enumerate() {
            relation.reached.clone_from(&reached[at]);
            for clause in relation.rules.iter_mut().flat_map(|it| &mut it.clauses) {
                let leads_back =
                    |ask| matches!(ask, Ask::Call(id) if reached[id.0 as usize].contains(at));
                clause.recursions =
                    clause.goals.iter().filter(|goal| leads_back(goal.0)).count() as i16;
            }
        }
    }

    fn judgment(&mut self, modes: &Modes, id: JudgmentId) -> Relation {
        let (spec, own) = (self.spec, Ask::Call(RelationId(id.0)));
        let slots = &spec[id].form.slots;
        let rules = spec.rules.iter().enumerate().filter(|it| !it.1.corule);
        let heads = rules.filter_map(|(at, rule)| Some((RuleId::new(at), rule.head()?)));
        let heads = heads.filter(|(_, head)| head.0 == id).map(|(rule, head)| (rule, head.1));
        let heads = heads.collect_vec();
        let variety = |&at: &usize| {
            let forms = heads.iter().filter_map(|(_, head)| form(&head[at], spec, slots[at].sort));
            forms.unique().count()
        };
        let inputs = spec[id].configuration_slots().into_iter().rev();
        let program = modes.subject(id).filter(|&at| {
            spec.evaluation() != Some(id) && is_program(spec, &self.signature, slots[at].sort)
        });
        let subject = program.or(inputs.max_by_key(variety).filter(|at| variety(at) > 0));
        let is_map = |at: &usize| matches!(spec[slots[*at].sort].kind, SortKind::Map { .. });
        let operands = (0..slots.len()).filter(|at| !is_map(at)).collect_vec();
        let is_of_one_sort = operands.iter().map(|&at| slots[at].sort).all_equal();
        let role = match subject {
            _ if spec.evaluation() == Some(id) => Role::Evaluation,
            _ if is_of_one_sort && !operands.is_empty() => Role::Auxiliary,
            _ => Role::Structural,
        };
        let mut variants = |&(rule, head): &(RuleId, &[Pattern])| {
            let lines = premises(&spec[rule].premises);
            let clauses = clauses(self, &spec[rule].scope, (head, subject), &lines);
            let asks = || clauses.iter().flat_map(|it| &it.goals).map(|goal| goal.0);
            let takes_any = |at: usize| matches!(clauses[0].head[at], Shape::Variable(_));
            let is_idle = asks().contains(&own) && subject.is_none_or(takes_any);
            let is_reference = asks().contains(&Ask::Lookup) && !asks().contains(&own);
            let root = |clause: &Clause| match clause.head[subject?] {
                Shape::Node(head, _) => Some(head),
                _ => None,
            };
            let root = clauses.iter().map(root).all_equal_value().ok().flatten();
            Variants { is_idle, is_reference, root, ..Variants::new(Some(rule), clauses) }
        };
        let rules: Vec<Variants> = heads.iter().map(&mut variants).collect();
        let class = |at: usize| match slots[at].list {
            Some(_) => self.signature.list_class(slots[at].sort),
            None => self.signature.class(slots[at].sort),
        };
        // A judgment of one sort that has no subject waits for any operand.
        let subject = subject.or(operands.first().copied().filter(|_| role == Role::Auxiliary));
        Relation {
            idlers: rules.iter().filter(|it| it.is_idle).count(),
            rules,
            subject: subject.map(|at| (at, class(at))),
            role,
            operands,
            ..Relation::default()
        }
    }

    fn sort(&mut self, id: SortId) -> Relation {
        let (spec, none) = (self.spec, Scope::default());
        let (scope, shapes) = match &spec[id].kind {
            SortKind::Name { constants } => {
                constants.iter().for_each(|spelling| _ = self.constant(id, spelling));
                return Relation::default();
            }
            _ if self.membership(id).is_none() => return Relation::default(),
            SortKind::Subset { shapes, scope, .. } => (scope, shapes.clone()),
            SortKind::Syntax { productions, includes } => {
                let nodes = productions.iter().map(|&it| any_node(spec, it));
                (&none, nodes.chain(includes.iter().map(|&it| Pattern::Wildcard(it))).collect())
            }
            _ => return Relation::default(),
        };
        let variants = |shape: Pattern| {
            let clauses = clauses(self, scope, (&[shape], Some(0)), &[]);
            Variants::new(None, clauses)
        };
        let rules = shapes.into_iter().map(variants).collect();
        let subject = Some((0, self.signature.class(id)));
        Relation { rules, subject, role: Role::Sort, ..Relation::default() }
    }
}

fn callees(bodies: &[Clause], clause: &Clause) -> Vec<RelationId> {
    let own = |goal: &(Ask, _)| match goal.0 {
        Ask::Call(id) => vec![id],
        Ask::EachKey(body) => callees(bodies, &bodies[body as usize]),
        _ => Vec::new(),
    };
    clause.goals.iter().flat_map(own).collect()
}

fn premises(lines: &[Line]) -> Vec<&Premise> {
    lines.iter().map(|line| &line.premise).collect()
}

/// What tells a conclusion's pattern from those of other rules, if it takes its slot apart.
fn form<'p>(
    pattern: &'p Pattern,
    spec: &Spec,
    sort: SortId,
) -> Option<(Option<ProductionId>, Option<&'p Pattern>)> {
    match pattern {
        _ if matches!(spec[sort].kind, SortKind::Map { .. }) => None,
        Pattern::Node(id, _) => Some((Some(*id), None)),
        Pattern::List(_) | Pattern::Name(..) | Pattern::Numeral(_) => Some((None, Some(pattern))),
        _ => None,
    }
}

fn any_node(spec: &Spec, id: ProductionId) -> Pattern {
    let slots = spec[id].form.slots.iter().map(|slot| match slot.list {
        Some(_) => Pattern::AnyList(slot.sort),
        None => Pattern::Wildcard(slot.sort),
    });
    Pattern::Node(id, slots.collect())
}
