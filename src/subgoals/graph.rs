//! Which subgoals are complete, and which are in a loop that needs another round.

use rustc_hash::FxHashMap;

use crate::arith::Decision;
use crate::budget::Cuts;
use crate::spec::id;

id!(SubgoalId);

#[derive(Clone, Copy, PartialEq)]
enum State {
    /// Being solved, at this depth.
    Active(usize),
    /// Solved in this round of the loop whose leader is at this depth.
    Provisional(usize),
    /// Solved in an earlier round.
    Stale,
    Complete,
    /// Not to be found again.
    Dropped,
}

struct Node<K, T> {
    key: K,
    data: T,
    state: State,
    cuts: Cuts,
    /// Whether it has the answer of which all others are instances.
    is_closed: bool,
    /// Whether someone has read to its end in this round.
    is_drained: bool,
    /// What it assumed about symbolic numerals.
    decisions: Box<[Decision]>,
    /// Another of this key, under other decisions.
    next: Option<SubgoalId>,
}

pub enum Found {
    /// With the cuts on its answers.
    Complete(SubgoalId, Cuts),
    /// In a loop with its reader.
    Unfinished(SubgoalId),
    /// It has to be solved again in this round.
    Stale(SubgoalId),
    Nothing,
}

/// How often a subgoal was read before it was complete.
#[derive(Clone, Copy, Default)]
pub struct LoopReads {
    pub all: u64,
    /// Those that were not a subgoal reading itself.
    pub foreign: u64,
}

/// A subgoal that is being solved, and the state of the one outside it.
pub struct Entered {
    id: SubgoalId,
    members: usize,
    lowest: Option<usize>,
    has_late_answer: bool,
}

/// Subgoals by their keys, each with some data of the caller's.
pub struct SearchGraph<K, T> {
    index: FxHashMap<K, SubgoalId>,
    nodes: Vec<Node<K, T>>,
    depth: usize,
    /// The least depth of an unfinished subgoal that the current one has read.
    lowest: Option<usize>,
    has_late_answer: bool,
    provisional: Vec<SubgoalId>,
    reads: LoopReads,
}

impl<K: Copy + Eq + std::hash::Hash, T: Default> SearchGraph<K, T> {
    pub fn new() -> Self {
        let (index, nodes, depth, lowest, has_late_answer, provisional, reads) = Default::default();
        SearchGraph { index, nodes, depth, lowest, has_late_answer, provisional, reads }
    }

    pub fn clear(&mut self) {
        self.index.clear();
        self.nodes.clear();
        // Clearing costs as much as the capacity, and one large question must not tax the rest.
        self.index.shrink_to(1 << 10);
    }

    pub fn count(&self) -> usize {
        self.nodes.len()
    }

    /// How many subgoals are being solved, one inside another.
    pub fn depth(&self) -> usize {
        self.depth
    }

    pub fn reads(&self) -> LoopReads {
        self.reads
    }

    pub fn key(&self, id: SubgoalId) -> K {
        self.nodes[id.index()].key
    }

    pub fn data(&self, id: SubgoalId) -> &T {
        &self.nodes[id.index()].data
    }

    pub fn data_mut(&mut self, id: SubgoalId) -> &mut T {
        &mut self.node(id).data
    }

    fn node(&mut self, id: SubgoalId) -> &mut Node<K, T> {
        &mut self.nodes[id.index()]
    }

    pub fn is_finished(&self, id: SubgoalId) -> bool {
        matches!(self.nodes[id.index()].state, State::Complete | State::Dropped)
    }

    /// A complete subgoal is found only if the current case `agrees` with its decisions.
    pub fn find(
        &mut self,
        key: K,
        reader: Option<SubgoalId>,
        mut agrees: impl FnMut(&[Decision]) -> bool,
    ) -> Found {
        let mut candidate = self.index.get(&key).copied();
        while let Some(id) = candidate {
            let node = &self.nodes[id.index()];
            match node.state {
                State::Complete if agrees(&node.decisions) => {
                    return Found::Complete(id, node.cuts);
                }
                State::Active(depth) | State::Provisional(depth) => {
                    self.depend_on(depth, reader != Some(id));
                    return Found::Unfinished(id);
                }
                State::Stale => return Found::Stale(id),
                State::Complete | State::Dropped => candidate = node.next,
            }
        }
        Found::Nothing
    }

    pub fn add(&mut self, key: K) -> SubgoalId {
        let id = SubgoalId::new(self.nodes.len());
        let next = self.index.insert(key, id).and_then(|old| match self.node(old).state {
            State::Dropped => self.node(old).next,
            _ => Some(old),
        });
        let (state, (data, cuts, is_closed, is_drained, decisions)) =
            (State::Stale, Default::default());
        self.nodes.push(Node { key, data, state, cuts, is_closed, is_drained, decisions, next });
        id
    }

    fn depend_on(&mut self, depth: usize, is_foreign: bool) {
        self.lowest = Some(self.lowest.map_or(depth, |lowest| lowest.min(depth)));
        self.reads.all += 1;
        self.reads.foreign += u64::from(is_foreign);
    }

    /// Starts to watch for reads of unfinished subgoals, and returns what `end_watch` needs.
    pub fn begin_watch(&mut self) -> Option<usize> {
        self.lowest.take()
    }

    /// Whether there was such a read.
    pub fn end_watch(&mut self, outer: Option<usize>) -> bool {
        let inner = self.lowest;
        self.lowest = inner.into_iter().chain(outer).min();
        inner.is_some()
    }

    /// For a subgoal that has, in effect, read all its own answers.
    pub fn read_itself(&mut self, id: SubgoalId) {
        self.node(id).is_drained = true;
        self.lowest = self.lowest.into_iter().chain([self.depth - 1]).min();
    }

    /// Says whether a reader has come to the end of its answers, and returns whether one had.
    pub fn set_drained(&mut self, id: SubgoalId, is_drained: bool) -> bool {
        std::mem::replace(&mut self.node(id).is_drained, is_drained)
    }

    /// Says whether an answer has come too late for some reader, and returns whether one had.
    pub fn set_late(&mut self, is_late: bool) -> bool {
        std::mem::replace(&mut self.has_late_answer, is_late)
    }

    pub fn note_late(&mut self, is_late: bool) {
        self.has_late_answer |= is_late;
    }

    pub fn note_answer(&mut self, id: SubgoalId, is_most_general: bool) {
        self.node(id).is_closed = is_most_general;
        self.has_late_answer |= self.node(id).is_drained;
    }

    pub fn enter(&mut self, id: SubgoalId) -> Entered {
        self.node(id).state = State::Active(self.depth);
        self.depth += 1;
        let SearchGraph { lowest, has_late_answer, .. } = *self;
        Entered { id, members: self.provisional.len(), lowest, has_late_answer }
    }

    /// Returns whether the rules could add anything in it.
    pub fn begin_round(&mut self, &Entered { id, members, .. }: &Entered) -> bool {
        for member in &self.provisional[members..] {
            self.nodes[member.index()].state = State::Stale;
        }
        (self.lowest, self.has_late_answer, self.node(id).is_drained) = (None, false, false);
        !self.node(id).is_closed
    }

    /// Whether it leads a loop in which some reader has missed an answer.
    pub fn needs_round(&self, entered: &Entered) -> bool {
        let leads = self.lowest == Some(self.depth - 1);
        leads && self.has_late_answer && !self.nodes[entered.id.index()].is_closed
    }

    /// Completes it and its loop, unless an outer subgoal leads that. Returns the cuts that concern
    /// its reader. `decisions` gives those that were made since it was entered.
    pub fn leave(
        &mut self,
        outer: Entered,
        cuts: Cuts,
        decisions: impl FnOnce() -> Box<[Decision]>,
    ) -> Cuts {
        self.depth -= 1;
        let leader =
            std::mem::replace(&mut self.lowest, outer.lowest).filter(|&it| it < self.depth);
        let Some(leader) = leader else {
            self.has_late_answer = outer.has_late_answer;
            return self.complete(&outer, cuts, decisions());
        };
        self.provisional.push(outer.id);
        for member in &self.provisional[outer.members..] {
            let state = &mut self.nodes[member.index()].state;
            if *state != State::Stale {
                *state = State::Provisional(leader);
            }
        }
        self.depend_on(leader, true);
        self.has_late_answer |= outer.has_late_answer;
        cuts
    }

    /// If the leader stopped early, the other subgoals in its loop may lack answers.
    fn complete(&mut self, leader: &Entered, cuts: Cuts, decisions: Box<[Decision]>) -> Cuts {
        let is_closed = self.node(leader.id).is_closed;
        let own_cuts = if is_closed { cuts.affecting_answers_found() } else { cuts };
        for member in self.provisional.drain(leader.members..).chain([leader.id]) {
            let node = &mut self.nodes[member.index()];
            let is_finished = member == leader.id || !is_closed && node.state != State::Stale;
            let is_reusable = is_finished && !own_cuts.any(Cuts::TRANSIENT);
            node.state = if is_reusable { State::Complete } else { State::Dropped };
            node.cuts = if node.is_closed { cuts.affecting_answers_found() } else { cuts };
            node.decisions = decisions.clone();
        }
        own_cuts
    }
}
