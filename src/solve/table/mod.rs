//! Tables of answers. They save work that recurs, and they end loops: a call that meets itself
//! reads the answers so far, and the outermost call of a loop repeats until none is added.

mod answers;
mod closure;
mod fill;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::arith::Decision;
use super::growth::{Region, Sizes, regions};
use super::program::{Relation, RelationId};
use super::{Cuts, Effort, PartialId, Solver, Supports};
use crate::spec::id;
use crate::term::{Class, Store, Term};

id!(TableId);

const TABLE_COST: i64 = 20;

type Classes = SmallVec<[Class; 8]>;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Key {
    relation: RelationId,
    arguments: Term,
    effort: Effort,
    partial: PartialId,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    /// Being filled, at this depth.
    Active(usize),
    /// Filled in this round of the loop whose outermost call is at this depth.
    Provisional(usize),
    /// Filled in an earlier round.
    Stale,
    Complete,
    /// Not to be found again.
    Dropped,
}

#[derive(Clone)]
struct Answer {
    /// A tuple: the value of each parameter of the key, then constraints that must still hold.
    term: Term,
    classes: Classes,
    /// Of the values.
    sizes: Sizes,
    /// Whether a later answer is more general.
    subsumed: bool,
    /// Whether every derivation of it that is known has guessed.
    guessed: bool,
    /// The key's partial parameter, with the facts that an extending search has added.
    partial: PartialId,
}

/// An answer on which the current derivation rests.
pub(super) struct Source {
    pub table: TableId,
    pub answer: usize,
    pub unfinished: bool,
    pub guessed: bool,
    pub has_unknowns: bool,
}

struct Table {
    relation: RelationId,
    /// The arguments of its call.
    key: Term,
    partial: PartialId,
    answers: Vec<Answer>,
    /// Found when a loop first needs them.
    regions: Vec<Region>,
    state: State,
    cuts: Cuts,
    /// Whether it has the answer of which all others are instances.
    closed: bool,
    /// Whether someone has read to its end in this round.
    drained: bool,
    /// The clauses, by position, whose answers no later round can change.
    settled: u64,
    /// For each clause that has read only this table, how many answers there were when it last began.
    begun_at: Vec<u32>,
    /// Whether it has read another table of its judgment since this was last cleared.
    read_sibling: bool,
    /// How many answers it had when they were last closed under the generic rules.
    closed_at: Option<usize>,
    /// What it assumed about symbolic numerals.
    decisions: Box<[Decision]>,
    /// Another table of this key, under other decisions.
    next: Option<TableId>,
}

#[derive(Default)]
pub(super) struct Tables {
    index: FxHashMap<Key, TableId>,
    all: Vec<Table>,
    /// Each answer, and whether it was only guessed.
    known: FxHashMap<(TableId, Term), bool>,
    /// In place of that in an extending search: where each answer stands, under each of its supports.
    supports: FxHashMap<(TableId, Term), Supports<u32>>,
    closures: closure::Closures,
    depth: usize,
    evaluations: u32,
    /// The least depth of an unfinished table that the current one has read.
    lowest: Option<usize>,
    /// Whether an answer has come too late for some reader.
    changed: bool,
    provisional: Vec<TableId>,
    unfinished_reads: u64,
    /// Those of them that were not a table reading itself.
    foreign_reads: u64,
    /// Answers of complete tables are listed only if some rule guesses.
    pub consumed: Vec<Source>,
    pub depth_cuts: u32,
}

impl Tables {
    pub fn clear(&mut self) {
        if !self.all.is_empty() {
            self.index.clear();
            self.all.clear();
            self.known.clear();
            self.supports.clear();
            self.closures = Default::default();
            // Clearing costs as much as the capacity, and one large question must not tax the rest.
            self.index.shrink_to(1 << 10);
            self.known.shrink_to(1 << 10);
            self.supports.shrink_to(1 << 10);
        }
    }

    pub fn load(&self) -> usize {
        2 * self.all.len() + self.known.len() + self.supports.len()
    }

    pub fn has_answer(&self, id: TableId) -> bool {
        !self.all[id.index()].answers.is_empty()
    }

    pub fn find_regions(&mut self, id: TableId, store: &mut Store, key: Term) {
        let found = &mut self.all[id.index()].regions;
        if found.is_empty() {
            regions(store, key, found);
        }
    }

    pub fn relation(&self, id: TableId) -> RelationId {
        self.all[id.index()].relation
    }

    pub fn regions(&self, id: TableId) -> &[Region] {
        &self.all[id.index()].regions
    }

    pub fn sizes(&self, id: TableId, answer: usize) -> &[u32] {
        &self.all[id.index()].answers[answer].sizes
    }

    /// For a table that has, in effect, read its own answers.
    fn depend_on_itself(&mut self) {
        let depth = self.depth - 1;
        self.lowest = Some(self.lowest.map_or(depth, |lowest| lowest.min(depth)));
    }

    fn depend_on(&mut self, depth: usize) {
        self.lowest = Some(self.lowest.map_or(depth, |lowest| lowest.min(depth)));
        self.unfinished_reads += 1;
        self.foreign_reads += 1;
    }
}

/// A table that is being filled, and its call in the current frame.
#[derive(Clone, Copy)]
struct Filling<'a, 'p> {
    id: TableId,
    key: Key,
    relation: &'p Relation,
    bucket: &'p [u32],
    arguments: &'a [Term],
    /// The variable of each parameter of the key, and its class.
    visible: &'a [Term],
    classes: &'a [Class],
}

impl Solver<'_> {
    fn at(&mut self, id: TableId) -> &mut Table {
        &mut self.tables.all[id.index()]
    }
}
