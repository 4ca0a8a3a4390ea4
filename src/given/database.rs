//! The value that one search reads, and its look-ups while it is partial.

use std::ops::ControlFlow;
use std::sync::atomic::AtomicBool;

use smallvec::SmallVec;

use super::entries::{Adds, Finder, Found, Solution};
use super::facts::{AssumptionId, Fact, Gap, PartialId, Partials};
use super::holes::{Filler, Filling, hole};
use super::layout::Layout;
use super::reads::{Access, Reads};
use crate::bindings::Bindings;
use crate::budget::GapId;
use crate::spec::{ProductionId, Spec};
use crate::term::{Class, Flags, Head, Signature, Store, Term, Terms, with_stack};

/// How a search reads a partial value.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Outlook {
    Sure,
    /// It adds no facts, but takes a `not` to hold unless the facts refute it.
    Hopeful,
    /// The same, and it adds facts with holes in them: enough to tell that there is no derivation.
    Sketching,
    /// The same, with holes only in code.
    Extending,
    /// It adds facts, and among them each `not` that it takes to hold.
    Assuming,
}

impl Outlook {
    /// If it adds facts, the outlook whose derivations leave it nothing to add.
    pub fn without_extension(self) -> Option<Outlook> {
        match self {
            Outlook::Sketching | Outlook::Extending => Some(Outlook::Hopeful),
            Outlook::Assuming => Some(Outlook::Sure),
            Outlook::Sure | Outlook::Hopeful => None,
        }
    }

    pub fn extends(self) -> bool {
        self.without_extension().is_some()
    }
}

pub struct Database<'p> {
    layout: Option<&'p Layout>,
    pub(super) halt: &'p AtomicBool,
    whole: Term,
    /// Unless it is `NONE`, this stands in place of `whole`.
    partial: PartialId,
    pub(super) partials: Partials,
    known_names: Vec<Term>,
    /// How many skolems stand for holes in what the search remembers.
    skolems: u32,
    truncated: Vec<PartialId>,
}

impl<'p> Database<'p> {
    /// Only with a layout can its value be partial.
    pub fn new(layout: Option<&'p Layout>, halt: &'p AtomicBool) -> Self {
        let (partials, known_names, skolems, truncated) = Default::default();
        let (whole, partial) = (Term::NONE, PartialId::NONE);
        Database { layout, halt, whole, partial, partials, known_names, skolems, truncated }
    }

    pub fn whole(&self) -> Term {
        self.whole
    }

    pub fn set_whole(&mut self, spec: &Spec, store: &mut Store, value: Term) {
        (self.whole, self.partial) = (value, PartialId::NONE);
        self.known_names.clear();
        for name in store.declared_constants(spec) {
            self.known_names.push(store.name(name));
        }
        store.free_names(value, &mut self.known_names);
    }

    /// The spec's constants, and the names in the whole value.
    pub fn known_names(&self) -> &[Term] {
        &self.known_names
    }

    pub fn is_partial(&self) -> bool {
        self.partial != PartialId::NONE
    }

    pub fn partial(&self) -> PartialId {
        self.partial
    }

    pub fn set_partial(&mut self, id: PartialId) {
        self.partial = id;
    }

    /// How many partial values it holds.
    pub fn load(&self) -> usize {
        self.partials.count()
    }

    pub fn fact_count(&self, id: PartialId) -> usize {
        self.partials.get(id).facts.len()
    }

    /// Notes that the index bound has limited an extending search under the current value.
    pub fn note_truncated(&mut self) {
        self.truncated.push(self.partial);
    }

    pub fn take_truncated(&mut self) -> Vec<PartialId> {
        std::mem::take(&mut self.truncated)
    }

    pub(super) fn layout(&self) -> &'p Layout {
        self.layout.expect("only a parameter with a layout is ever partial")
    }

    pub(super) fn filler<'a>(&self, store: &'a mut Store) -> Filler<'a>
    where
        'p: 'a,
    {
        Filler { layout: self.layout(), store, halt: self.halt }
    }

    pub(super) fn find(
        &mut self,
        store: &mut Store,
        (id, gap): (PartialId, Gap),
        adds: Adds,
        found: Found,
    ) -> bool {
        let (partial, filler) = (self.partials.get(id).clone(), self.filler(store));
        Finder { filler, partials: &mut self.partials, gap, adds }.each(&partial, found).is_break()
    }

    /// The look-up of this key and value.
    pub fn gap(
        &self,
        store: &mut Store,
        known: (&Signature, &Bindings),
        (key, value): (Term, Term),
        reads: Reads,
    ) -> Gap {
        let key = outline(store, known, key, known.0.class(self.layout().key));
        Gap { key, entry: outline(store, known, value, known.0.class(self.layout().value)), reads }
    }

    /// The look-up of some element in a set of an entry, and the elements that are known.
    pub fn elements(
        &self,
        store: &mut Store,
        key: Term,
        (id, slot): (ProductionId, usize),
    ) -> (Gap, Terms) {
        let (entry, reads) =
            (self.filler(store).open_node(id), Reads::KEY.with(slot, Access::Some));
        (Gap { key, entry, reads }, self.partials.get(self.partial).parts(key, slot).collect())
    }

    /// Each solution of the look-up, with the value that has it.
    pub fn solutions(
        &mut self,
        store: &mut Store,
        gap: Gap,
        outlook: Outlook,
    ) -> SmallVec<[(PartialId, Solution); 2]> {
        let adds = match outlook {
            Outlook::Sure | Outlook::Hopeful => Adds::Nothing,
            Outlook::Sketching => Adds::Outlines,
            Outlook::Extending | Outlook::Assuming => Adds::Parts,
        };
        let (own, mut solutions) = (self.partial, SmallVec::<[_; 2]>::new());
        self.find(store, (own, gap), adds, &mut |partials, now, is_new, found| {
            let id = if is_new { partials.intern(now.clone()) } else { own };
            solutions.push((id, Solution { parts: found.parts.clone(), ..*found }));
            ControlFlow::Continue(())
        });
        // What needs no new fact makes most of the others needless.
        solutions.sort_by_key(|(id, _)| *id != own);
        solutions
    }

    /// The gap, if some completion gives the look-up a further solution.
    pub fn open(&mut self, store: &mut Store, gap: Gap) -> Option<GapId> {
        let further: Found = &mut |_, _, is_new, _| {
            if is_new { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        self.find(store, (self.partial, gap), Adds::Outlines, further)
            .then(|| self.partials.intern_gap(gap))
    }

    /// The part with a new skolem in each hole.
    pub fn skolemised(&mut self, store: &mut Store, part: Term) -> Term {
        store.rewrite_leaves(part, Flags::PARAMETER, &mut |store, hole| {
            self.skolems += 1;
            store.leaf(Head::Skolem { index: self.skolems - 1, class: hole.class() })
        })
    }

    /// For when nothing that has those skolems is remembered any more.
    pub fn reuse_skolems(&mut self) {
        self.skolems = 0;
    }

    /// Whether the names of the class that a completion has are still open.
    pub fn leaves_names_open(&self, store: &Store, class: Class) -> bool {
        let sorts = &store.signature.info(class).name_sorts;
        self.is_partial() && sorts.iter().any(|sort| self.layout().shared.contains(sort))
    }

    /// The names of the class that the value has, and a new one of each sort.
    pub fn names(&self, store: &mut Store, class: Class) -> Vec<Filling> {
        self.filler(store).names(class, &self.partials.get(self.partial).names)
    }

    /// Adds one of those to the current value.
    pub fn introduce(&mut self, name: Filling) -> Term {
        self.partial = self.partials.changed(self.partial, |it| it.names = name.names);
        name.term
    }

    pub fn assume(&mut self, id: AssumptionId) {
        self.partial = self.partials.changed(self.partial, |it| it.add(Fact::Assumed(id)));
    }

    /// Those of the current value.
    pub fn assumptions(&self) -> impl Iterator<Item = AssumptionId> {
        let facts = self.partials.get(self.partial).facts.iter();
        facts.filter_map(|fact| if let Fact::Assumed(id) = *fact { Some(id) } else { None })
    }
}

/// The term with a hole for each unknown, and for each binder, whose names must not matter.
fn outline(
    store: &mut Store,
    (signature, bindings): (&Signature, &Bindings),
    term: Term,
    class: Class,
) -> Term {
    let term = bindings.follow(term);
    if term.is_variable() {
        let own = Some(bindings.class_of(term)).filter(|_| signature.info(class).element.is_none());
        return hole(own.and_then(|own| signature.meet(class, own)).unwrap_or(class));
    }
    let head = store.head(term);
    let is_plain = !store.has(term, Flags::VARIABLE | Flags::BINDER);
    let class_at = |at: usize| match (head, signature.info(class).element) {
        (Head::Node(id), _) => signature.slot_class(signature.production(id).slots[at]),
        (_, element) => element.map_or(Class::ANY, |sort| signature.class(sort)),
    };
    match head {
        _ if is_plain => term,
        Head::Node(_) | Head::List if store.scopes(term).is_empty() => {
            let children = store.copy_children(term).into_iter().enumerate();
            let children: Terms = children
                .map(|(at, it)| {
                    with_stack(|| outline(store, (signature, bindings), it, class_at(at)))
                })
                .collect();
            store.make(head, &children)
        }
        _ => hole(class),
    }
}
