//! Computations, by the paper's transition relation on partial evaluation trees.
//!
//! A node of such a tree is a configuration with the premises evaluated so far, and `step` gives
//! its transitions. The checker explores them as a graph (`graph`), and `run` one by one.

mod graph;
mod run;

pub use graph::{Evaluation, EvaluationId, Evaluator, Reached, Stage};
pub use run::{computations, confirm_by_running};

use itertools::Itertools;
use smallvec::SmallVec;

use crate::budget::{Cuts, WEIGHT_LIMIT};
use crate::solve::Solver;
use crate::spec::RuleId;
use crate::stage::{Judged, Move, Next, add_moves};
use crate::term::{Origin, Permutation, Term};

pub type Rules = SmallVec<[RuleId; 2]>;

/// A node of a partial evaluation tree whose premises so far are complete.
#[derive(Clone, Copy)]
pub struct Node<'a> {
    pub configuration: Term,
    pub history: &'a [Judged],
    /// The rules that asked for the last premise.
    pub rules: &'a [RuleId],
    /// The way to it from the program.
    pub place: &'a [Term],
}

/// What a node does if it has no moves.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Halt {
    /// Another rule has the same premises, up to renaming or in this case of the numerals, and goes on.
    Covered,
    /// Not `certain` where a larger guess might have found a rule instance.
    Stuck {
        certain: bool,
    },
    CutOff,
}

/// Adds the node's moves to `moves`, or says why there are none.
pub fn step(solver: &mut Solver, node: Node, moves: &mut Vec<Move>) -> Result<(), Halt> {
    let Node { configuration, history, rules, place } = node;
    let is_own = |rule| history.is_empty() || rules.contains(&rule);
    let try_all = |solver: &mut Solver, moves: &mut Vec<Move>| {
        solver.watching(|solver| {
            add_moves(solver, configuration, history, place, is_own, moves);
            let mut others = Vec::new();
            if moves.is_empty() {
                add_moves(solver, configuration, history, place, |rule| !is_own(rule), &mut others);
            }
            !others.is_empty()
        })
    };
    let (mut covered, mut cuts) = try_all(solver, moves);
    if moves.is_empty() && !covered && cuts.any(Cuts::GUESS) && !cuts.any(Cuts::DOUBT | Cuts::FUEL)
    {
        (covered, cuts) =
            solver.with_effort(solver.effort.greater(), |solver| try_all(solver, moves));
    }
    solver.budget.cut(cuts);
    match moves.is_empty() {
        false => Ok(()),
        true if covered => Err(Halt::Covered),
        true if cuts.any(Cuts::DOUBT | Cuts::FUEL) => Err(Halt::CutOff),
        true => Err(Halt::Stuck { certain: !cuts.any(Cuts::GUESS) }),
    }
}

/// Each configuration that some move evaluates next, once, with the rules that do.
pub fn premises(moves: &[Move]) -> impl Iterator<Item = (Term, Rules)> {
    moves.iter().enumerate().filter_map(|(at, own)| {
        let Next::Premise(configuration) = own.next else { return None };
        let is_first = moves[..at].iter().all(|earlier| earlier.next != own.next);
        let rules = moves.iter().filter(|other| other.next == own.next).map(|other| other.rule);
        is_first.then(|| (configuration, rules.collect()))
    })
}

/// Whether a configuration this deep may still be evaluated.
fn has_fuel(solver: &Solver, configuration: Term, depth: usize) -> bool {
    solver.has_fuel_at(depth as u32) && solver.store.weight(configuration) <= WEIGHT_LIMIT
}

/// The other names that the derivation of `premise`, the next of this node, could have picked. A
/// name that the node's own rule has picked is not among them: that is fresh for the whole instance.
fn renamings(
    solver: &mut Solver,
    configuration: Term,
    history: &[Judged],
    premise: Judged,
) -> Vec<Permutation> {
    let store = &mut solver.store;
    let new = store.new_names(premise.result, premise.configuration);
    let (mut may_meet, mut taken) = (Vec::new(), Vec::new());
    if !new.is_empty() {
        store.free_names(configuration, &mut may_meet);
        for earlier in history {
            may_meet.extend(store.new_names(earlier.result, earlier.configuration));
        }
        let terms = history.iter().chain([&premise]).map(|it| it.configuration);
        for term in terms.chain(history.iter().map(|it| it.result)).chain([configuration]) {
            store.free_names(term, &mut taken);
        }
    }
    let is_open = |&name: &Term| {
        store.as_name(name).is_some_and(|it| it.origin >= Origin::Free)
            && !store.occurs_free(name, premise.configuration)
    };
    let may_meet: Vec<Term> = may_meet.into_iter().filter(is_open).unique().collect();
    solver.renamings(&new, &may_meet, &taken)
}
