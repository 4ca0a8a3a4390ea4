//! Tabled calls: runs the rules of a subgoal, and reads its answers.

mod answers;
mod closure;
mod rounds;
mod size_limit;

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::effort::Effort;
use crate::budget::Cuts;
use crate::given::PartialId;
use crate::program::{Relation, RelationId};
use crate::subgoals::{Answer, Answers, Region, SearchGraph, SubgoalId};
use crate::term::{Class, Term};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Key {
    relation: RelationId,
    arguments: Term,
    effort: Effort,
    partial: PartialId,
}

/// What the rounds so far have learnt about one subgoal.
#[derive(Default)]
struct Notes {
    /// Found when a loop first needs them.
    regions: Vec<Region>,
    /// The clauses, by position, whose answers no later round can change.
    finished_clauses: u64,
    /// For each clause that has read only this subgoal, how many answers there were when it last began.
    begun_at: Vec<u32>,
    /// Whether it has read another subgoal of its judgment since this was last cleared.
    read_sibling: bool,
    /// How many answers it had when they were last closed under the generic rules.
    closed_at: Option<usize>,
}

/// An answer on which the current derivation rests.
struct Source {
    subgoal: SubgoalId,
    answer: usize,
    unfinished: bool,
    guessed: bool,
    has_unknowns: bool,
}

/// All answers after closing, and the cuts on the way.
type Closure = (Rc<[Answer]>, Cuts);

pub(super) struct Tabling {
    graph: SearchGraph<Key, Notes>,
    answers: Answers,
    /// By the key without its subject and the answers before.
    closures: FxHashMap<(Key, Term), Closure>,
    /// How many of the subgoals being solved are evaluations.
    evaluations: u32,
    /// Those of complete subgoals are listed only if some rule guesses.
    sources: Vec<Source>,
}

impl Tabling {
    pub fn new() -> Self {
        let (answers, closures, evaluations, sources) = Default::default();
        Tabling { graph: SearchGraph::new(), answers, closures, evaluations, sources }
    }

    pub fn clear(&mut self) {
        if self.graph.count() > 0 {
            self.graph.clear();
            self.answers.clear();
            self.closures = Default::default();
        }
    }

    pub fn load(&self) -> usize {
        2 * self.graph.count() + self.answers.count()
    }

    pub fn has_answer(&self, id: SubgoalId) -> bool {
        !self.answers.of(id).is_empty()
    }

    pub fn begin_negation(&mut self) -> Option<usize> {
        self.graph.begin_watch()
    }

    /// Whether the search since `begin_negation` has read a subgoal that is not finished.
    pub fn end_negation(&mut self, outer: Option<usize>) -> bool {
        self.graph.end_watch(outer)
    }

    pub fn source_count(&self) -> usize {
        self.sources.len()
    }
}

/// A subgoal that is being solved, and its call in the current frame.
#[derive(Clone, Copy)]
struct Solving<'a, 'p> {
    id: SubgoalId,
    key: Key,
    relation: &'p Relation,
    bucket: &'p [u32],
    arguments: &'a [Term],
    /// The variable of each parameter of the key, and its class.
    visible: &'a [Term],
    classes: &'a [Class],
}
