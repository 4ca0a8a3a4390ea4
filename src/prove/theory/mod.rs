//! A spec's rules as clauses.

pub mod binders;
mod clause;
pub mod grammar;
mod loops;

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use binders::Naming;
pub use clause::{Clause, Role};

use super::lower::{Lowering, Unfollowed};
use super::outline::Passed;
use super::term::{Atom, Block, Head, Predicate, Relation, Term};
use crate::analysis::Modes;
use crate::spec::{
    JudgmentId, Line, Pattern, Piece, PieceKind, Premise, Rule, RuleId, Scope, SortId, SortKind,
    Spec,
};
use grammar::Grammar;

pub struct Theory<'s> {
    pub grammar: Grammar<'s>,
    pub modes: Modes,
    clauses: FxHashMap<Predicate, Vec<Clause>>,
    /// The `require` lines.
    pub requirements: Block,
    /// Whether the binders that a rule opens can be equal to each other.
    pub literal_names: bool,
    /// How many judgments are the spec's own: see `restate`.
    pub written_judgments: usize,
}

impl<'s> Theory<'s> {
    pub fn new(spec: &'s Spec, literal_names: bool) -> Self {
        let grammar = Grammar::new(spec);
        let modes = Modes::new(spec, &grammar.signature);
        let (clauses, requirements) = Default::default();
        let written_judgments = spec.judgments.len();
        let mut theory =
            Theory { grammar, modes, clauses, requirements, literal_names, written_judgments };
        let mut clauses: FxHashMap<Predicate, Vec<Clause>> = FxHashMap::default();
        for (at, rule) in spec.rules.iter().enumerate().filter(|it| !it.1.corule) {
            if let Some((id, _)) = rule.head() {
                let clause = Clause { rule: Some(RuleId::new(at)), ..theory.clause(rule) };
                clauses.entry(Predicate::Judgment(id)).or_default().push(clause);
            }
        }
        for sort in (0..spec.sorts.len())
            .map(SortId::new)
            .filter(|&it| theory.grammar.signature.sort(it).refined)
        {
            clauses.insert(Predicate::Sort(sort), theory.shapes(sort));
        }
        theory.clauses = clauses;
        if let Some(given) = &spec.given {
            let premises = premises(&given.requirements);
            let mut lowering = theory.lowering(&given.scope, &premises, &[]);
            // One that is not followed is simply not assumed.
            for premise in &premises {
                let _ = lowering.attempt(|it| it.premise(premise));
            }
            theory.requirements = lowering.take();
        }
        theory
    }

    pub fn clauses(&self, predicate: Predicate) -> &[Clause] {
        self.clauses.get(&predicate).map_or(&[], Vec::as_slice)
    }

    pub fn predicates(&self) -> Vec<Predicate> {
        self.clauses.keys().copied().collect()
    }

    pub fn clause_mut(&mut self, predicate: Predicate, at: usize) -> Option<&mut Clause> {
        self.clauses.get_mut(&predicate)?.get_mut(at)
    }

    /// The clause that inversion leaves out.
    pub fn skipped(&self, predicate: Predicate) -> Option<&Clause> {
        self.clauses(predicate).iter().find(|it| it.role != Role::Plain)
    }

    pub fn passed(&self) -> Vec<Passed> {
        let each = self.clauses.values().flatten().filter_map(|clause| {
            let loosens = match clause.role {
                Role::Plain => return None,
                Role::Redundant => None,
                Role::Subsumption(at) => Some(at),
            };
            Some(Passed { rule: clause.rule?, loosens })
        });
        each.sorted_by_key(|it| it.rule).collect()
    }

    /// The rules of subsumption, each with the argument that it loosens.
    pub fn subsumptions(&self) -> impl Iterator<Item = (&Clause, usize)> {
        self.clauses.values().flatten().filter_map(|clause| match clause.role {
            Role::Subsumption(at) => Some((clause, at)),
            _ => None,
        })
    }

    /// Whether it is the preorder of a rule of subsumption.
    pub fn is_preorder(&self, predicate: Predicate) -> bool {
        self.subsumptions().any(|it| it.0.body.atoms[1].relation == Relation::Holds(predicate))
    }

    pub fn lowering<'a>(
        &'a self,
        scope: &'a Scope,
        premises: &[&Premise],
        outer: &[crate::spec::MetaId],
    ) -> Lowering<'a> {
        Lowering::new((self.grammar.spec, &self.grammar.signature), scope, premises, outer)
    }

    /// Whether its derivations are finite, so that there is induction on them.
    pub fn is_inductive(&self, predicate: Predicate) -> bool {
        let (spec, Predicate::Judgment(id)) = (self.grammar.spec, predicate) else { return false };
        let is_related =
            |other: JudgmentId| other == id || self.modes.mutually_recursive(id, other);
        let with_corules =
            spec.rules.iter().filter(|it| it.corule).filter_map(|it| Some(it.head()?.0));
        let marked =
            (0..spec.judgments.len()).map(JudgmentId::new).filter(|&it| spec[it].coinductive);
        !with_corules.chain(marked).any(is_related)
    }

    /// The argument that its rules take apart.
    pub fn subject(&self, predicate: Predicate) -> Option<usize> {
        match predicate {
            Predicate::Judgment(id) => {
                // The result of `fields(C) = ...` has a form whatever the rule.
                let is_sign =
                    |it: &Piece| matches!(&it.kind, PieceKind::Terminal(sign) if sign == "=");
                let form = &self.grammar.spec[id].form;
                let subject = self.modes.subject(id).filter(|at| at + 1 < form.slots.len());
                match form.pieces.iter().any(is_sign) && !form.slots.is_empty() {
                    true => subject.or(Some(0)),
                    false => self.modes.subject(id),
                }
            }
            Predicate::Sort(_) => Some(0),
        }
    }

    fn clause(&self, rule: &Rule) -> Clause {
        let spec = self.grammar.spec;
        let Some((id, arguments)) = rule.head() else { return Clause::default() };
        let own = premises(&rule.premises);
        let mut lowering =
            self.lowering(&rule.scope, &[&own[..], &[&rule.conclusion.premise]].concat(), &[]);
        let mut clause = Clause::default();
        lowering.note_picks(&own);
        for (argument, slot) in arguments.iter().zip(&spec[id].form.slots) {
            clause.head.push(self.outline(&mut lowering, argument, slot, &mut clause.gap));
        }
        lowering.conclusion.clone_from(&clause.head);
        let mut picked = Vec::new();
        let mut number = 0;
        for premise in own {
            let earlier = lowering.atoms().len();
            let lowered = match premise {
                Premise::Fresh(name @ Pattern::Meta(id)) => {
                    lowering.pattern(name).map(|_| picked.push(*id))
                }
                _ => lowering.attempt(|it| it.premise(premise)),
            };
            let evaluates = matches!(premise.innermost(), Premise::Judgment(own, _) if *own == id && Some(id) == spec.evaluation());
            match lowered {
                Ok(()) if evaluates => {
                    number += 1;
                    let own = (earlier..lowering.atoms().len())
                        .filter(|&at| asks(&lowering.atoms()[at], id));
                    clause.evaluations.extend(own.map(|at| (at, number)));
                }
                Ok(()) => {}
                Err(gap) => clause.gap = Some(gap),
            }
        }
        let naming = Naming { grammar: &self.grammar, modes: &self.modes, rule, is_lemma: false };
        let fresh: Vec<Atom> =
            picked.into_iter().flat_map(|id| naming.freshness(&lowering, id)).collect();
        clause.binders = naming.binders(&mut lowering);
        clause.body = lowering.take();
        clause.body.atoms.extend(fresh);
        (0..clause.head.len()).for_each(|at| clause.read_update_as_entry(at));
        if Some(id) != spec.evaluation() {
            loops::read_ranges_as_maps(&self.grammar, &mut clause);
            clause.as_goal = loops::with_members_chosen_inside(&clause);
        }
        clause
    }

    /// The pattern's term, with a variable for each part that is not followed.
    fn outline(
        &self,
        lowering: &mut Lowering,
        pattern: &Pattern,
        slot: &crate::spec::Slot,
        gap: &mut Option<Unfollowed>,
    ) -> Term {
        lowering.attempt(|it| it.pattern(pattern)).unwrap_or_else(|unfollowed| {
            *gap = Some(unfollowed);
            match pattern {
                Pattern::Node(id, children) if self.grammar.spec[*id].bindings.is_empty() => {
                    let slots = children.iter().zip(&self.grammar.spec[*id].form.slots);
                    let children = slots.map(|(child, slot)| {
                        crate::term::with_stack(|| self.outline(lowering, child, slot, gap))
                    });
                    Term::App(Head::Node(*id), children.collect())
                }
                _ => lowering.any_term(slot.sort, slot.list.is_some()),
            }
        })
    }

    /// The ways to be of a sort that has `within` sorts in it.
    fn shapes(&self, sort: SortId) -> Vec<Clause> {
        let (spec, no_scope) = (self.grammar.spec, Scope::default());
        let any = |slot: &crate::spec::Slot| {
            if slot.list.is_some() {
                Pattern::AnyList(slot.sort)
            } else {
                Pattern::Wildcard(slot.sort)
            }
        };
        let (patterns, scope): (Vec<Pattern>, _) = match &spec[sort].kind {
            SortKind::Subset { shapes, scope, .. } => {
                (shapes.iter().map(|it| apart(scope, it)).collect(), scope)
            }
            SortKind::Syntax { productions, includes } => {
                let nodes = productions
                    .iter()
                    .map(|&id| Pattern::Node(id, spec[id].form.slots.iter().map(any).collect()));
                (nodes.chain(includes.iter().map(|&it| Pattern::Wildcard(it))).collect(), &no_scope)
            }
            _ => (Vec::new(), &no_scope),
        };
        let parent = match spec[sort].kind {
            SortKind::Subset { parent, .. } => parent,
            _ => sort,
        };
        let slot = crate::spec::Slot { sort: parent, list: None, spelling: String::new() };
        let clause = |pattern: &Pattern| {
            let (mut lowering, mut gap) = (self.lowering(scope, &[], &[]), None);
            let head = vec![self.outline(&mut lowering, pattern, &slot, &mut gap)];
            Clause { head, body: lowering.take(), gap, ..Clause::default() }
        };
        patterns.iter().map(clause).collect()
    }
}

fn asks(atom: &Atom, id: JudgmentId) -> bool {
    atom.relation == Relation::Holds(Predicate::Judgment(id))
        || atom.block().is_some_and(|block| block.atoms.iter().any(|it| asks(it, id)))
}

/// In a shape, each mention of a metavariable stands for a term of its own.
fn apart(scope: &Scope, shape: &Pattern) -> Pattern {
    use crate::spec::Item;
    match shape {
        Pattern::Meta(id) | Pattern::Element(id, _) => {
            scope[*id].kind.sort().map_or(shape.clone(), Pattern::Wildcard)
        }
        Pattern::Node(id, children) => {
            Pattern::Node(*id, children.iter().map(|it| apart(scope, it)).collect())
        }
        Pattern::List(items)
            if items.len() == 1 || items.iter().all(|it| matches!(it, Item::One(_))) =>
        {
            let mut items = items.clone();
            for item in &mut items {
                let (Item::One(element) | Item::Range { element, .. }) = item;
                *element = apart(scope, element);
            }
            Pattern::List(items)
        }
        Pattern::List(_) | Pattern::Map(..) | Pattern::Rec(_) => Pattern::Back(0),
        _ => shape.clone(),
    }
}

pub fn premises(lines: &[Line]) -> Vec<&Premise> {
    lines.iter().map(|line| &line.premise).collect()
}

/// `for i in 1..n: ATOM`, where the atom has `position` for `i`.
pub fn for_range(length: Term, position: &Term, body: &Block) -> Atom {
    let counter = super::term::SlotId::COUNTER;
    let variable = super::term::Variable {
        class: crate::term::Class::NATURAL,
        is_family: false,
        name: "i".into(),
    };
    let mut general = |term: &Term| match position {
        Term::Here => term.at(&Term::Slot(counter)),
        _ => term.replace(position, &Term::Slot(counter)),
    };
    let atoms = body.atoms.iter().map(|atom| atom.map_terms(&mut general));
    let locals = [(counter, variable)].into_iter().chain(body.locals.iter().cloned()).collect();
    Relation::ForRange(Arc::new(Block { locals, atoms: atoms.collect() })).of([length])
}
