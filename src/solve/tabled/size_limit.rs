//! What the index bound limits.
//!
//! A derivation that reads an unfinished subgoal could go round for ever, building `T /\ T` from `T`,
//! and one that guesses multiplies the answers of all that is built on it. The answer of either is
//! kept only if each type in it is within the bound, or no larger than the goal or the answer that
//! it was made from. What descending rules build by themselves is never limited.

use super::Source;
use crate::budget::Cuts;
use crate::program::{Call, Guess, Relation};
use crate::shortcuts::Shortcut;
use crate::solve::Solver;
use crate::solve::effort::Guessing;
use crate::subgoals::{Region, Sizes, SubgoalId, find_regions};
use crate::term::{Flags, Head, Origin, Store, Term, Terms, with_stack};

impl Solver<'_> {
    pub(super) fn sources(&self) -> &[Source] {
        &self.tabling.sources[self.question.sources..]
    }

    /// An extending search also passes through values of the parameter that break the requirements,
    /// where rules may well grow. Whether anything is lost is for its caller to tell.
    fn cut_at_bound(&mut self) {
        match self.effort.outlook.extends() {
            true => self.given.note_truncated(),
            false => self.budget.cut(Cuts::GUESS),
        }
    }

    /// Makes sure that the subgoal being solved has its regions.
    fn note_regions(&mut self, id: SubgoalId) {
        let found = &mut self.tabling.graph.data_mut(id).regions;
        if found.is_empty() {
            find_regions(&mut self.store, self.question.context, found);
        }
    }

    fn is_in_loop(&self) -> bool {
        self.sources().iter().any(|source| source.unfinished)
    }

    /// Whether the current derivation has made something up. Taking a known type apart has not.
    pub(in crate::solve) fn has_guessed(&self) -> bool {
        let own = match self.question.guess {
            Guess::None => self.sources().iter().any(|it| it.unfinished && it.has_unknowns),
            Guess::Elimination => self.sources().iter().any(|source| source.has_unknowns),
            Guess::Generalisation => false,
            Guess::Introduction | Guess::Subject => true,
        };
        own || self.sources().iter().any(|source| source.guessed)
    }

    fn is_limited(&self) -> bool {
        self.is_in_loop() && (self.question.guess != Guess::Generalisation || self.has_guessed())
            || self.question.guess == Guess::Subject && self.effort.height.is_none()
            || self.effort.guessing == Guessing::Confined && self.has_guessed()
    }

    /// Whether the current derivation's answer, whose values have these sizes, is too large to keep.
    pub(super) fn answer_exceeds_bound(&mut self, id: SubgoalId, sizes: &[u32]) -> bool {
        if !self.is_limited() {
            return false;
        }
        self.note_regions(id);
        // Where a guess joins answers, every pair of large ones would make another.
        let sources = match (self.question.guess, self.sources()) {
            (Guess::None, sources) | (Guess::Elimination | Guess::Introduction, sources @ [_]) => {
                sources
            }
            _ => &[],
        };
        let in_loop = self.is_in_loop();
        let lacks_room = self.effort.room.is_some_and(|room| {
            self.has_guessed()
                && sizes[..self.unknowns_of_context(id)].iter().any(|&size| size > room.into())
        });
        let exceeds = lacks_room
            || self.tabling.graph.data(id).regions.iter().any(|region| {
                let allowed = sources.iter().map(|source| {
                    let earlier = &self.tabling.answers.of(source.subgoal)[source.answer].sizes;
                    let counts = if in_loop { source.unfinished } else { !source.guessed };
                    match source.subgoal == id {
                        true => region.size_with(earlier),
                        false => earlier.iter().copied().filter(|_| counts).fold(0, u32::max),
                    }
                });
                region.size_with(sizes) > allowed.fold(self.effort.bound.max(region.size), u32::max)
            });
        if exceeds {
            self.cut_at_bound();
        }
        exceeds
    }

    /// How many of a subgoal's parameters, which come first, stand before its subject.
    fn unknowns_of_context(&self, id: SubgoalId) -> usize {
        fn count(store: &Store, term: Term) -> u32 {
            match term.is_parameter() {
                true => term.position() + 1,
                false if !store.has(term, Flags::PARAMETER) => 0,
                false => with_stack(|| {
                    store.children(term).iter().map(|&it| count(store, it)).fold(0, u32::max)
                }),
            }
        }
        let key = self.tabling.graph.key(id);
        let contexts =
            &self.store.children(key.arguments)[..self.program[key.relation].indexed.unwrap_or(0)];
        contexts
            .iter()
            .filter(|it| it.is_node())
            .map(|&it| count(&self.store, it))
            .fold(0, u32::max) as usize
    }

    /// For `Effort::room`. In `\x. e : T1 -> T2`, a guess at `T1` of the whole bound makes an answer that
    /// is too large, so the subgoal for `e` need not find it, and neither need any below.
    pub(in crate::solve) fn room_in_context(
        &mut self,
        call: &Call,
        arguments: &[Term],
    ) -> Option<u8> {
        let relation = &self.program[call.relation];
        let applies = relation.guesses
            && self.effort.guessing == Guessing::Confined
            && self.takes(Shortcut::RoomInContexts);
        let (id, frame) = self.question.subgoal.filter(|_| applies)?;
        let unknowns = self.variables_in(&arguments[..relation.indexed?]);
        unknowns.first()?;
        self.note_regions(id);
        let values: Terms = frame.variables().map(|variable| self.resolve(variable)).collect();
        let sizes: Sizes = values.iter().map(|&value| self.store.size(value)).collect();
        // Another premise's answer would let this subgoal's own be as large as that.
        let is_alone = call.last && self.sources().is_empty() && !self.has_waiting();
        let (own, bound) = (self.unknowns_of_context(id), self.effort.bound);
        let room = |unknown: &Term| {
            let holds_it = |at: usize| self.variables_in(&values[at..=at]).contains(unknown);
            let inherited = self.effort.room.filter(|_| (0..own).any(holds_it)).map(u32::from);
            let regions = self.tabling.graph.data(id).regions.iter();
            let regions = regions
                .filter(|it| is_alone && it.parameters.iter().any(|&at| holds_it(at as usize)));
            let spare =
                regions.map(|it| (bound.max(it.size) + 1).saturating_sub(it.size_with(&sizes)));
            spare.chain(inherited).min().unwrap_or(bound)
        };
        let most = unknowns.iter().map(room).max().filter(|&most| most < bound)?;
        most.try_into().ok()
    }

    /// Like `answer_exceeds_bound`, with premises still to come: they can only make it larger. A rule that guesses
    /// its subject is also limited in what it learns from `call`, since none of that shows in its answer.
    pub(super) fn will_exceed_bound(&mut self, call: &[Term]) -> bool {
        let may_yet_be_allowed = self.question.guess == Guess::None && !self.is_in_loop();
        let Some((id, frame)) =
            self.question.subgoal.filter(|_| !may_yet_be_allowed && self.is_limited())
        else {
            return false;
        };
        let size = |variable| {
            let value = self.resolve(variable);
            self.store.size(value)
        };
        let sizes: Sizes = frame.variables().map(size).collect();
        self.question.guess == Guess::Subject && self.exceeds_key(call)
            || self.answer_exceeds_bound(id, &sizes)
    }

    /// For a guess that is about to join another answer, the largest value that each of the call's
    /// variables can take: most pairs are too large, and this tells without trying them.
    pub(super) fn room_for(&mut self, variables: &[Term]) -> Sizes {
        let joins = self.question.guess == Guess::Introduction && !self.sources().is_empty();
        let Some((id, frame)) = self.question.subgoal.filter(|_| joins && self.is_limited()) else {
            return Sizes::new();
        };
        self.note_regions(id);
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
            self.tabling
                .graph
                .data(id)
                .regions
                .iter()
                .filter(holds_it)
                .map(spare)
                .min()
                .unwrap_or(u32::MAX)
        };
        variables.iter().map(room).collect()
    }

    /// The limit for a call that a loop makes with what it has found, as transitivity does.
    pub(in crate::solve) fn call_exceeds_bound(&mut self, arguments: &[Term]) -> bool {
        self.is_in_loop() && self.exceeds_key(arguments)
    }

    /// Whether running a judgment backwards has made up too much of its subject, as `T <: T -> S` would
    /// for ever by the rule for arrows.
    pub(in crate::solve) fn subject_exceeds_bound(&mut self) -> bool {
        let Some((id, frame)) = self.question.subgoal else { return false };
        let relation = &self.program[self.tabling.graph.key(id).relation];
        let Some(&at) = relation.inputs.first().filter(|_| relation.runs_backwards) else {
            return false;
        };
        let asked = self.store.child(self.question.context, at);
        let subject = self.build(asked, frame);
        let subject = self.resolve(subject);
        let exceeds = self.store.size(subject) > self.store.size(asked).max(self.effort.bound);
        if exceeds {
            self.cut_at_bound();
        }
        exceeds
    }

    /// Whether an argument is larger than the bound, and than the arguments of its sort in the key.
    fn exceeds_key(&mut self, arguments: &[Term]) -> bool {
        let asked = self.store.copy_children(self.question.context);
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
            self.cut_at_bound();
        }
        exceeds
    }

    /// Whether a call only puts another `fresh` name in place of one in the subject, as the
    /// elimination of a union in `x.f` would do for ever.
    pub(in crate::solve) fn renames_subject(
        &mut self,
        relation: &Relation,
        arguments: &[Term],
    ) -> bool {
        let Some((at, (id, _))) = relation.indexed.zip(self.question.subgoal) else { return false };
        if !std::ptr::eq(relation, &self.program[self.tabling.graph.key(id).relation]) {
            return false;
        }
        let (old, new) = (self.store.child(self.question.context, at), self.resolve(arguments[at]));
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
            self.cut_at_bound();
        }
        renames
    }
}
