//! From the patterns of a spec to terms.

mod families;
mod premises;

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::term::{Atom, Block, GIVEN, Head, Predicate, Relation, SlotId, Term, Variable, update};
use crate::spec::{
    Arith, Entry, Item, MetaId, Pattern, Premise, Scope, SortId, SortKind, Spec, Visit,
};
use crate::term::{Class, Signature};
use families::{Lengths, length_of, meta_of};

/// A form that the prover does not follow, as a noun.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Unfollowed(pub &'static str);

const SUBSCRIPT: Unfollowed = Unfollowed("a range other than a whole list `e_1, ..., e_n`");

type Lowered<T> = Result<T, Unfollowed>;

/// A metavariable, or the member of a family at subscript 0.
type Key = (MetaId, bool);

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
    lengths: Lengths,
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
            lengths: Lengths::default(),
            conclusion: Vec::new(),
        }
    }

    /// Makes `i` a subscript wherever it stands, if one of the premises is `i in 1..n`.
    pub fn note_picks(&mut self, premises: &[&Premise]) {
        for premise in premises {
            if let Premise::InRange { index, from, to } = premise
                && let Some(length) = length_of(from, to)
            {
                let term = self.variable((*index, false));
                self.positions.push((*index, term, length));
            }
        }
    }

    /// The locals and atoms since the last call.
    pub fn take(&mut self) -> Block {
        std::mem::take(&mut self.blocks[0].0)
    }

    pub fn atom_count(&self) -> usize {
        self.blocks[0].0.atoms.len()
    }

    /// What stands for a metavariable that has been met: for a family, each member.
    pub fn known(&self, id: MetaId) -> Option<Term> {
        let term = self.slots.get(&(id, false))?.clone();
        let is_family = matches!(self.scope[id].kind, crate::spec::MetaKind::Family(_));
        Some(if is_family { Head::At.of([term, Term::Here]) } else { term })
    }

    /// The same, and its member at subscript 0.
    pub fn all_known(&self, id: MetaId) -> impl Iterator<Item = Term> {
        self.known(id).into_iter().chain(self.slots.get(&(id, true)).cloned())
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

    fn variable(&mut self, key @ (id, is_first): Key) -> Term {
        if self.scope[id].is_given() {
            return GIVEN;
        }
        if let Some(term) = self.slots.get(&key) {
            return term.clone();
        }
        let (meta, block) = (&self.scope[id], self.owner(id));
        let is_family = matches!(meta.kind, crate::spec::MetaKind::Family(_)) && !is_first;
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
                (self.variable((length, false)), Relation::Holds(Predicate::Sort(sort)));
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
            (self.blocks.len(), self.positions.len(), self.atom_count());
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
                None => Ok(self.variable((*id, false))),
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
            Pattern::Rec(_) | Pattern::Back(_) => Err(Unfollowed("a `rec` term")),
        })
    }

    fn element(&mut self, family: MetaId, subscript: &Arith) -> Lowered<Term> {
        if *subscript == Arith::Constant(0.into()) {
            return Ok(self.variable((family, true)));
        }
        let counter = meta_of(subscript).ok_or(SUBSCRIPT)?;
        let (_, position, length) =
            self.positions.iter().rfind(|it| it.0 == counter).cloned().ok_or(SUBSCRIPT)?;
        // An element of a range may mention no other position: the two would be confused.
        if !self.lengths.agree(family, length) || self.range().is_some() && position != Term::Here {
            return Err(SUBSCRIPT);
        }
        let is_new = !self.slots.contains_key(&(family, false));
        let term = self.variable((family, false));
        if let Some(sort) = self.scope[family].kind.sort().filter(|_| is_new) {
            self.test_members(self.owner(family), &term, sort, length);
        }
        Ok(Head::At.of([term, position]))
    }

    fn length(&mut self, from: &Arith, to: &Arith) -> Lowered<(MetaId, Term)> {
        let id = length_of(from, to).ok_or(SUBSCRIPT)?;
        let class =
            self.scope[id].kind.sort().map_or(Class::NATURAL, |it| self.signature.class(it));
        let is_plain = class == Class::NATURAL && self.positions.iter().all(|it| it.0 != id);
        is_plain.then(|| (id, self.variable((id, false)))).ok_or(SUBSCRIPT)
    }

    /// The element, and the length if the item is a range.
    fn item<T, U>(
        &mut self,
        item: &Item<T>,
        lower: impl FnOnce(&mut Self, &T) -> Lowered<U>,
    ) -> Lowered<(U, Option<Term>)> {
        let Item::Range { counter, from, to, element } = item else {
            return Ok((lower(self, item.element())?, None));
        };
        let (id, length) = self.length(from, to)?;
        if self.range().is_some() {
            return Err(SUBSCRIPT);
        }
        self.positions.push((*counter, Term::Here, id));
        let element = lower(self, element)?;
        self.positions.pop();
        Ok((element, Some(length)))
    }

    fn list(&mut self, items: &[Item<Pattern>]) -> Lowered<Term> {
        let items: Vec<_> = items.iter().map(|it| self.item(it, Self::pattern)).try_collect()?;
        match &items[..] {
            [(element, Some(length))] => Ok(Head::Each.of([length.clone(), element.clone()])),
            _ if items.iter().any(|item| item.1.is_some()) => Err(SUBSCRIPT),
            _ => Ok(Term::App(Head::List, items.into_iter().map(|item| item.0).collect())),
        }
    }

    fn chain(&mut self, base: Term, items: &[Item<Entry>]) -> Lowered<Term> {
        items.iter().try_fold(base, |base, item| {
            let pair = |this: &mut Self, it: &Entry| {
                Ok((this.pattern(&it.key)?, this.pattern(&it.value)?))
            };
            let ((key, value), length) = self.item(item, pair)?;
            Ok(update(base, key, value, length))
        })
    }

    fn require_distinct_keys(&mut self, map: &Term) -> Lowered<()> {
        if self.range().is_some() && map.entry().is_some() {
            return Err(SUBSCRIPT);
        }
        for entry in map.entries() {
            if let Some(length) = entry.length {
                self.push(
                    Relation::Distinct.of([Head::Each.of([length.clone(), entry.key.clone()])]),
                );
            }
            for earlier in entry.base.entries() {
                let differ = Relation::Differ.of([entry.key.clone(), earlier.key.clone()]);
                let atom = match (entry.length, earlier.length) {
                    (None, None) => differ,
                    (Some(length), None) | (None, Some(length)) => {
                        self.for_each(length.clone(), differ)
                    }
                    (Some(_), Some(_)) => return Err(SUBSCRIPT),
                };
                self.push(atom);
            }
        }
        Ok(())
    }

    fn sort_of(&self, pattern: &Pattern) -> Option<SortId> {
        match pattern {
            Pattern::Meta(id) | Pattern::Element(id, _) => self.scope[*id].kind.sort(),
            Pattern::Wildcard(sort) | Pattern::Map(sort, _) => Some(*sort),
            Pattern::Update(base, _) | Pattern::Substitute(base, _) => self.sort_of(base),
            Pattern::Lookup(map, _) => match self.spec[self.sort_of(map)?].kind {
                SortKind::Map { value, .. } => Some(value),
                _ => None,
            },
            _ => None,
        }
    }

    fn lookup(&mut self, map: &Pattern, key: &Pattern) -> Lowered<Term> {
        let sort = self.sort_of(&Pattern::Lookup(Box::new(map.clone()), Box::new(key.clone())));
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
            matches!(items[..], [Item::Range { element: Pattern::Element(..), .. }])
        }
        _ => matches!(binder, Pattern::Meta(_) | Pattern::Wildcard(_) | Pattern::AnyList(_)),
    }
}
