//! From the patterns of a spec to terms.

mod families;
mod lists;
mod premises;

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::term::{Atom, Block, GIVEN, Head, Predicate, Relation, SlotId, Term, Variable};
use crate::analysis::{Modes, reached_from};
use crate::spec::{
    Arith, Item, JudgmentId, MetaId, Pattern, Premise, Rule, Scope, SortId, Spec, Visit,
};
use crate::term::{Class, Signature};
use families::{Part, Thread, length_of};

/// A form that the prover does not follow, as a noun.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Unfollowed(pub &'static str);

const SUBSCRIPT: Unfollowed =
    Unfollowed("a subscript that runs over anything but one `1..n` or `0..n`");
pub const SET: Unfollowed = Unfollowed("a set");

type Lowered<T> = Result<T, Unfollowed>;

type Key = (MetaId, Part);

pub struct Lowering<'a> {
    spec: &'a Spec,
    signature: &'a Signature,
    scope: &'a Scope,
    /// Every mention of a metavariable, so that those of one `not` alone can be told.
    mentions: Vec<MetaId>,
    slots: FxHashMap<Key, Term>,
    next_slot: u32,
    /// The outermost first, each with the metavariables that belong to it if it is a `not`.
    blocks: Vec<(Block, Vec<MetaId>)>,
    /// What runs over `1..n` here: the counter, what stands for it, and `n`.
    positions: Vec<(MetaId, Term, MetaId)>,
    /// Of each family that has been used so far.
    lengths: FxHashMap<MetaId, MetaId>,
    threads: FxHashMap<MetaId, Thread>,
    /// The arguments of the rule's conclusion, once they are lowered.
    pub conclusion: Vec<Term>,
}

impl<'a> Lowering<'a> {
    /// `premises` are all that share the scope, and `outer` what is mentioned outside them.
    pub fn new(
        (spec, signature): (&'a Spec, &'a Signature),
        scope: &'a Scope,
        premises: &[&Premise],
        outer: &[MetaId],
    ) -> Self {
        let mentions = premises.iter().flat_map(|it| it.metas()).chain(outer.iter().copied());
        Lowering {
            spec,
            signature,
            scope,
            mentions: mentions.collect(),
            slots: FxHashMap::default(),
            next_slot: SlotId::COUNTER.0 + 1,
            blocks: vec![Default::default()],
            positions: Vec::new(),
            lengths: FxHashMap::default(),
            threads: families::threads(premises),
            conclusion: Vec::new(),
        }
    }

    /// Makes `i` a subscript wherever it stands, if one of the premises is `i in 1..n`.
    pub fn note_picks(&mut self, premises: &[&Premise]) {
        for premise in premises {
            if let Premise::InRange { index, from, to } = premise
                && let Some(length) = length_of(from, to)
            {
                let term = self.variable((*index, Part::Whole));
                self.positions.push((*index, term, length));
            }
        }
    }

    /// The locals and atoms since the last call.
    pub fn take(&mut self) -> Block {
        std::mem::take(&mut self.blocks[0].0)
    }

    /// Those since the last `take`.
    pub fn atoms(&self) -> &[Atom] {
        &self.blocks[0].0.atoms
    }

    /// What stands for a metavariable that has been met: for a family, each member.
    pub fn known(&self, id: MetaId) -> Option<Term> {
        self.known_part((id, Part::Whole))
    }

    /// The same, and the members that are variables of their own.
    pub fn all_known(&self, id: MetaId) -> impl Iterator<Item = Term> {
        Part::ALL.into_iter().filter_map(move |part| self.known_part((id, part)))
    }

    fn known_part(&self, key: Key) -> Option<Term> {
        let term = self.slots.get(&key)?.clone();
        Some(if self.is_family(key) { Head::At.of([term, Term::Here]) } else { term })
    }

    fn is_family(&self, (id, part): Key) -> bool {
        matches!(self.scope[id].kind, crate::spec::MetaKind::Family(_)) && part.has_members()
    }

    fn push(&mut self, atom: Atom) {
        let last = self.blocks.len() - 1;
        self.blocks[last].0.atoms.push(atom);
    }

    fn declare(&mut self, block: usize, class: Class, is_family: bool, name: &str) -> Term {
        let slot = SlotId(self.next_slot);
        self.next_slot += 1;
        self.blocks[block].0.locals.push((slot, Variable { class, is_family, name: name.into() }));
        Term::Slot(slot)
    }

    fn owner(&self, id: MetaId) -> usize {
        self.blocks.iter().rposition(|(_, own)| own.contains(&id)).unwrap_or(0)
    }

    fn variable(&mut self, key @ (id, _): Key) -> Term {
        if self.scope[id].is_given() {
            return GIVEN;
        }
        if let Some(term) = self.slots.get(&key) {
            return term.clone();
        }
        let (meta, block) = (&self.scope[id], self.owner(id));
        let is_family = self.is_family(key);
        let class = meta.kind.sort().map_or(Class::NATURAL, |sort| self.signature.class(sort));
        let term = self.declare(block, class, is_family, &meta.name);
        if let Some(sort) = meta.kind.sort().filter(|_| !is_family) {
            self.test_sort(block, term.clone(), sort);
        }
        self.slots.insert(key, term.clone());
        term
    }

    fn test_sort(&mut self, block: usize, term: Term, sort: SortId) {
        if self.signature.sort(sort).refined {
            self.blocks[block].0.atoms.push(Relation::Holds(Predicate::Sort(sort)).of([term]));
        }
    }

    fn test_members(&mut self, block: usize, family: &Term, sort: SortId, length: MetaId) {
        if self.signature.sort(sort).refined {
            let member = Head::At.of([family.clone(), Term::Here]);
            let (length, test) =
                (self.variable((length, Part::Whole)), Relation::Holds(Predicate::Sort(sort)));
            let atom = self.for_each(length, test.of([member]));
            self.blocks[block].0.atoms.push(atom);
        }
    }

    /// That an atom about `Here` holds at each position.
    pub fn for_each(&mut self, length: Term, atom: Atom) -> Atom {
        self.blocks.push(Default::default());
        let counter = self.declare(self.blocks.len() - 1, Class::NATURAL, false, "i");
        self.push(atom.map_terms(&mut |term| term.at(&counter)));
        let (body, _) = self.blocks.pop().unwrap_or_default();
        Relation::ForRange(Arc::new(body)).of([length])
    }

    /// The length of the innermost range, if the pattern at hand is in one.
    fn range(&self) -> Option<MetaId> {
        self.positions.last().filter(|it| it.1 == Term::Here).map(|it| it.2)
    }

    pub fn any_term(&mut self, sort: SortId, is_list: bool) -> Term {
        let (block, range) = (self.blocks.len() - 1, self.range());
        let class =
            if is_list { self.signature.list_class(sort) } else { self.signature.class(sort) };
        let term = self.declare(block, class, range.is_some(), self.spec[sort].name());
        match range {
            Some(length) => {
                if !is_list {
                    self.test_members(block, &term, sort, length);
                }
                Head::At.of([term, Term::Here])
            }
            None if is_list => term,
            None => {
                self.test_sort(block, term.clone(), sort);
                term
            }
        }
    }

    /// Runs `work`, and takes back what it has said if it fails.
    pub fn attempt<T>(&mut self, work: impl FnOnce(&mut Self) -> Lowered<T>) -> Lowered<T> {
        let (blocks, positions, atoms) =
            (self.blocks.len(), self.positions.len(), self.atoms().len());
        work(self).inspect_err(|_| {
            self.blocks.truncate(blocks);
            self.positions.truncate(positions);
            self.blocks[0].0.atoms.truncate(atoms);
        })
    }

    pub fn pattern(&mut self, pattern: &Pattern) -> Lowered<Term> {
        crate::term::with_stack(|| match pattern {
            Pattern::Meta(id) => match self.positions.iter().rfind(|it| it.0 == *id) {
                Some((_, Term::Here, _)) => Err(SUBSCRIPT),
                Some((_, term, _)) => Ok(term.clone()),
                None => Ok(self.variable((*id, Part::Whole))),
            },
            Pattern::Element(id, subscript) => self.element(*id, subscript),
            Pattern::Wildcard(sort) => Ok(self.any_term(*sort, false)),
            Pattern::AnyList(sort) => Ok(self.any_term(*sort, true)),
            Pattern::Node(id, children) => {
                let mut binders = self.spec[*id].bindings.iter().map(|it| &children[it.binder]);
                if self.range().is_some() && binders.len() > 0 || !binders.all(is_plain_binder) {
                    return Err(Unfollowed("a binder that is not a metavariable or a whole list"));
                }
                let children: Vec<Term> =
                    children.iter().map(|it| self.pattern(it)).try_collect()?;
                Ok(Term::App(Head::Node(*id), children.into()))
            }
            Pattern::List(items) => self.list(items),
            Pattern::Map(sort, items) => {
                let map = self.chain(Head::Empty(Some(*sort)).of([]), items)?;
                self.require_distinct_keys(&map)?;
                Ok(map)
            }
            Pattern::Update(base, items) => self.pattern(base).and_then(|it| self.chain(it, items)),
            Pattern::Substitute(base, items) => {
                let parts = [self.pattern(base)?, self.chain(Head::Empty(None).of([]), items)?];
                Ok(Head::Substitute.of(parts))
            }
            Pattern::Lookup(map, key) => self.lookup(map, key),
            Pattern::Name(sort, spelling) => Ok(Head::Constant(*sort, spelling[..].into()).of([])),
            Pattern::Numeral(value) => Ok(Term::numeral(value.clone())),
            Pattern::Call(id, arguments) => self.call(*id, arguments),
            Pattern::Set(_) | Pattern::Domain(_) | Pattern::FreeNames(..) => Err(SET),
            Pattern::Combine(..) => Err(Unfollowed("an operator on sets or maps")),
            Pattern::Rec(_) | Pattern::Back(_) => Err(Unfollowed("a `rec` term")),
        })
    }

    fn length(&mut self, from: &Arith, to: &Arith) -> Lowered<(MetaId, Term)> {
        let id = length_of(from, to).ok_or(SUBSCRIPT)?;
        let class =
            self.scope[id].kind.sort().map_or(Class::NATURAL, |it| self.signature.class(it));
        let is_plain = class == Class::NATURAL && self.positions.iter().all(|it| it.0 != id);
        is_plain.then(|| (id, self.variable((id, Part::Whole)))).ok_or(SUBSCRIPT)
    }

    fn call(&mut self, id: JudgmentId, arguments: &[Pattern]) -> Lowered<Term> {
        let sort = self.spec[id].call_sort().filter(|_| self.range().is_none());
        let sort = sort.ok_or(Unfollowed("a call in a range"))?;
        let mut terms: Vec<Term> = arguments.iter().map(|it| self.pattern(it)).try_collect()?;
        let result = self.any_term(sort, false);
        terms.push(result.clone());
        self.push(Relation::Holds(Predicate::Judgment(id)).of(terms));
        Ok(result)
    }

    fn lookup(&mut self, map: &Pattern, key: &Pattern) -> Lowered<Term> {
        let sort = self
            .spec
            .sort_of(self.scope, &Pattern::Lookup(Box::new(map.clone()), Box::new(key.clone())));
        let sort =
            sort.filter(|_| self.range().is_none()).ok_or(Unfollowed("a look-up in a range"))?;
        let (map, key) = (self.pattern(map)?, self.pattern(key)?);
        let value = self.any_term(sort, false);
        self.push(Relation::Has.of([map, key, value.clone()]));
        Ok(value)
    }
}

fn is_plain_binder(binder: &Pattern) -> bool {
    match binder {
        Pattern::List(items) => {
            matches!(&items[..], [Item::Range { element: Pattern::Element(..), from, to, .. }] if length_of(from, to).is_some())
        }
        _ => matches!(binder, Pattern::Meta(_) | Pattern::Wildcard(_) | Pattern::AnyList(_)),
    }
}

/// Whether a judgment may depend on its own negation, as a function does through the `if` of an earlier
/// clause. The rules then define it only if each call in that circle is on a smaller term.
pub fn has_circular_guard(spec: &Spec, modes: &Modes) -> bool {
    let leads_to = |used, id| reached_from(spec, [used], true).contains(&id);
    let clauses = spec.rules.iter().filter_map(|rule| Some((rule, rule.head()?)));
    let mut ordered =
        clauses.clone().filter(|it| it.0.written_premises().len() < it.0.premises.len());
    ordered.any(|(clause, (id, _))| {
        let grows = |(rule, head): (&Rule, (JudgmentId, &[Pattern]))| {
            rule.uses().any(|(_, it)| {
                leads_to(it.judgment, id) && !modes.descends(head, (it.judgment, it.arguments))
            })
        };
        clause.uses().any(|(_, used)| used.is_negated && leads_to(used.judgment, id))
            && clauses.clone().filter(|it| leads_to(id, it.1.0)).any(grows)
    })
}
