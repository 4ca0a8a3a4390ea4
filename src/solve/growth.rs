//! What the index bound limits.
//!
//! A derivation that reads an unfinished table could go round for ever, building `T /\ T` from `T`,
//! and one that guesses multiplies the answers of all that is built on it. The answer of either is
//! kept only if each type in it is within the bound, or no larger than the goal or the answer that
//! it was made from. What descending rules build by themselves is never limited.

use smallvec::SmallVec;

use super::program::{Guess, Relation};
use super::table::{Source, TableId};
use super::{Cuts, Guessing, Solver};
use crate::term::{Flags, Head, Origin, SHALLOW, Store, Term, Terms, with_stack, with_stack_if};

pub(super) type Sizes = SmallVec<[u32; 4]>;

/// A whole type, or other term, of a table's key that has unknown parts.
pub(super) struct Region {
    size: u32,
    /// Each occurrence of one of the key's parameters.
    parameters: SmallVec<[u32; 4]>,
}

impl Region {
    fn size_with(&self, sizes: &[u32]) -> u32 {
        let values = self.parameters.iter().map(|&at| sizes[at as usize]);
        values.fold(self.size, u32::saturating_add).saturating_sub(self.parameters.len() as u32)
    }
}

/// The largest subterms that are of the sort of a parameter inside them.
pub(super) fn regions(store: &mut Store, term: Term, found: &mut Vec<Region>) {
    if !store.has(term, Flags::PARAMETER) {
        return;
    }
    let mut parameters = Terms::new();
    store.rewrite_leaves(term, Flags::PARAMETER, &mut |_, parameter| {
        parameters.push(parameter);
        parameter
    });
    let is_own_sort = |parameter: &Term| match store.head_of(term) {
        Some(Head::Node(_) | Head::Rec) => {
            store.signature.admits(parameter.class(), store.tag(term))
        }
        head => head.is_none(),
    };
    if parameters.iter().any(is_own_sort) {
        let parameters = parameters.iter().map(|parameter| parameter.position()).collect();
        return found.push(Region { size: store.size(term), parameters });
    }
    for child in store.copy_children(term) {
        with_stack(|| regions(store, child, found));
    }
}

impl Solver<'_> {
    pub(super) fn sources(&self) -> &[Source] {
        &self.tables.consumed[self.activation.consumed_floor..]
    }

    /// An extending search also passes through values of the parameter that break the requirements,
    /// where rules may well grow. Whether anything is lost is for its caller to tell.
    fn cut_for_growth(&mut self) {
        match self.effort.outlook.extends() {
            true => self.overgrown.push(self.partial),
            false => self.cuts |= Cuts::GUESS,
        }
    }

    fn is_in_loop(&self) -> bool {
        self.sources().iter().any(|source| source.unfinished)
    }

    /// Whether the current derivation has made something up. Taking a known type apart has not.
    pub(super) fn has_guessed(&self) -> bool {
        let own = match self.activation.guess {
            Guess::None => self.sources().iter().any(|it| it.unfinished && it.has_unknowns),
            Guess::Elimination => self.sources().iter().any(|source| source.has_unknowns),
            Guess::Introduction | Guess::Subject => true,
        };
        own || self.sources().iter().any(|source| source.guessed)
    }

    fn is_limited(&self) -> bool {
        self.is_in_loop()
            || self.activation.guess == Guess::Subject
            || self.effort.guessing == Guessing::Confined && self.has_guessed()
    }

    /// Whether the current derivation's answer, whose values have these sizes, is too large to keep.
    pub(super) fn outgrows_loop(&mut self, id: TableId, sizes: &[u32]) -> bool {
        if !self.is_limited() {
            return false;
        }
        self.tables.find_regions(id, &mut self.store, self.activation.context);
        // Where a guess joins answers, every pair of large ones would make another.
        let sources = match (self.activation.guess, self.sources()) {
            (Guess::None, sources) | (Guess::Elimination | Guess::Introduction, sources @ [_]) => {
                sources
            }
            _ => &[],
        };
        let in_loop = self.is_in_loop();
        let outgrows = self.tables.regions(id).iter().any(|region| {
            let allowed = sources.iter().map(|source| {
                let earlier = self.tables.sizes(source.table, source.answer);
                let counts = if in_loop { source.unfinished } else { !source.guessed };
                match source.table == id {
                    true => region.size_with(earlier),
                    false => earlier.iter().copied().filter(|_| counts).fold(0, u32::max),
                }
            });
            region.size_with(sizes) > allowed.fold(self.effort.bound.max(region.size), u32::max)
        });
        if outgrows {
            self.cut_for_growth();
        }
        outgrows
    }

    /// The same, with premises still to come: they can only make it larger. A rule that guesses
    /// its subject is also limited in what it learns from `call`, since none of that shows in its answer.
    pub(super) fn has_outgrown(&mut self, call: &[Term]) -> bool {
        let may_yet_be_allowed = self.activation.guess == Guess::None && !self.is_in_loop();
        let Some((id, frame)) =
            self.activation.table.filter(|_| !may_yet_be_allowed && self.is_limited())
        else {
            return false;
        };
        let size = |variable| {
            let value = self.resolve(variable);
            self.store.size(value)
        };
        let sizes: Sizes = frame.variables().map(size).collect();
        self.activation.guess == Guess::Subject && self.exceeds_key(call)
            || self.outgrows_loop(id, &sizes)
    }

    /// For a guess that is about to join another answer, the largest value that each of the call's
    /// variables can take: most pairs are too large, and this tells without trying them.
    pub(super) fn room_for(&mut self, variables: &[Term]) -> Sizes {
        let joins = self.activation.guess == Guess::Introduction && !self.sources().is_empty();
        let Some((id, frame)) = self.activation.table.filter(|_| joins && self.is_limited()) else {
            return Sizes::new();
        };
        self.tables.find_regions(id, &mut self.store, self.activation.context);
        let values: Terms = frame.variables().map(|variable| self.resolve(variable)).collect();
        let sizes: Sizes = values.iter().map(|&value| self.store.size(value)).collect();
        let room = |&variable: &Term| {
            let variable = self.follow(variable);
            let holds_it = |region: &&Region| {
                let mut values = region.parameters.iter().map(|&at| values[at as usize]);
                values.any(|value| self.variables_in(&[value]).contains(&variable))
            };
            let spare = |region: &Region| {
                (self.effort.bound.max(region.size) + 1).saturating_sub(region.size_with(&sizes))
            };
            self.tables.regions(id).iter().filter(holds_it).map(spare).min().unwrap_or(u32::MAX)
        };
        variables.iter().map(room).collect()
    }

    /// The limit for a call that a loop makes with what it has found, as transitivity does.
    pub(super) fn outgrows_question(&mut self, arguments: &[Term]) -> bool {
        self.is_in_loop() && self.exceeds_key(arguments)
    }

    /// Whether running a judgment backwards has made up too much of its subject, as `T <: T -> S` would
    /// for ever by the rule for arrows.
    pub(super) fn has_overgrown_subject(&mut self) -> bool {
        let Some((id, frame)) = self.activation.table else { return false };
        let relation = &self.program.relations[self.tables.relation(id).index()];
        let Some(&at) = relation.inputs.first().filter(|_| relation.runs_backwards) else {
            return false;
        };
        let asked = self.store.child(self.activation.context, at);
        let subject = self.build(asked, frame);
        let subject = self.resolve(subject);
        let overgrown = self.store.size(subject) > self.store.size(asked).max(self.effort.bound);
        if overgrown {
            self.cut_for_growth();
        }
        overgrown
    }

    /// Whether an argument is larger than the bound, and than the arguments of its sort in the key.
    fn exceeds_key(&mut self, arguments: &[Term]) -> bool {
        let asked = self.store.copy_children(self.activation.context);
        let exceeds = arguments.iter().any(|&argument| {
            let argument = self.resolve(argument);
            let size = self.store.size(argument);
            let is_context = matches!(self.store.head_of(argument), Some(Head::Map(_)));
            if is_context || size <= self.effort.bound {
                return false;
            }
            let is_alike = |store: &Store, other: Term| match (
                store.head_of(argument),
                store.head_of(other),
            ) {
                (Some(Head::Node(left)), Some(Head::Node(right))) => {
                    store.signature.share_a_sort(left, right)
                }
                (_, other) => !matches!(other, Some(Head::Map(_))),
            };
            !asked
                .iter()
                .any(|&other| is_alike(&self.store, other) && self.store.size(other) >= size)
        });
        if exceeds {
            self.cut_for_growth();
        }
        exceeds
    }

    /// Whether a call only puts another `fresh` name in place of one in the subject, as the
    /// elimination of a union in `x.f` would do for ever.
    pub(super) fn renames_subject(&mut self, relation: &Relation, arguments: &[Term]) -> bool {
        let Some((at, (id, _))) = relation.indexed.zip(self.activation.table) else { return false };
        if !std::ptr::eq(relation, &self.program.relations[self.tables.relation(id).index()]) {
            return false;
        }
        let (old, new) =
            (self.store.child(self.activation.context, at), self.resolve(arguments[at]));
        if old == new
            || !old.is_node()
            || !new.is_node()
            || self.store.shape(old) != self.store.shape(new)
        {
            return false;
        }
        let mut names = Vec::new();
        self.store.free_names(old, &mut names);
        let is_picked =
            |name: Term| self.store.as_name(name).is_some_and(|it| it.origin == Origin::Picked);
        let renames =
            names.into_iter().any(|name| is_picked(name) && !self.store.occurs_free(name, new));
        if renames {
            self.cut_for_growth();
        }
        renames
    }
}

/// Whether `instance` is `general` with values for its parameters; both are frozen.
pub(super) fn is_instance(
    store: &Store,
    instance: Term,
    general: Term,
    values: &mut Terms,
) -> bool {
    if general.is_parameter() {
        let at = general.position() as usize;
        if values.len() <= at {
            values.resize(at + 1, Term::NONE);
        }
        let fits = match instance.is_node() {
            true => store.signature.admits(general.class(), store.tag(instance)),
            false => store.signature.includes(general.class(), instance.class()),
        };
        return fits
            && [Term::NONE, instance].contains(&std::mem::replace(&mut values[at], instance));
    }
    if !store.has(general, Flags::PARAMETER) || !instance.is_node() {
        return instance == general;
    }
    let mut pairs = store.children(instance).iter().zip(store.children(general));
    store.tag(instance) == store.tag(general)
        && (store.head(instance), store.arity(instance))
            == (store.head(general), store.arity(general))
        && !store.has(general, Flags::REC | Flags::BINDER)
        && with_stack_if(store.weight(general) > SHALLOW, || {
            pairs.all(|(&a, &b)| is_instance(store, a, b, values))
        })
}
