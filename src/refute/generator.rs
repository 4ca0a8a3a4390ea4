//! The state of a draw. The files that use it each add one kind of step.

use super::clause::Ask;
use super::heap::{Head, Heap, Mark, Term, Terms};
use super::theory::Theory;
use crate::spec::RuleId;

#[derive(Clone, Copy)]
pub struct Goal {
    pub ask: Ask,
    /// A tuple.
    pub arguments: Term,
    pub room: Room,
}

/// How large the derivation of a goal should be.
#[derive(Clone, Copy)]
pub struct Room {
    /// How many more nodes it may write. Below zero it has overdrawn, to meet what is asked of it.
    pub nodes: i16,
    /// How many rules in a row have kept the subject.
    pub idle: u8,
}

impl Room {
    pub fn new(nodes: i16) -> Room {
        Room { nodes, idle: 0 }
    }
}

/// What a draw knows of its evaluation.
#[derive(Default)]
pub struct Trace {
    pub index: Terms,
    /// The arguments of the evaluation premises that were derived, and of the next.
    pub premises: Vec<Term>,
    /// Those of the conclusion, if all were derived.
    pub conclusion: Option<Terms>,
    /// For a lemma, the goals of its conclusion.
    pub claim: Option<Vec<Goal>>,
}

pub struct Generator<'t> {
    pub(super) theory: &'t Theory<'t>,
    pub(super) heap: Heap<'t>,
    pub(super) random: fastrand::Rng,
    /// The goals that are left, in the order of the premises that they come from.
    pub(super) agenda: Vec<Goal>,
    /// The agenda at each choice that can still be taken back.
    pub(super) saved: Vec<Goal>,
    /// A tuple of what is being drawn.
    pub(super) roots: Term,
    pub(super) given: Term,
    /// Decides which rules this draw favours and which it shuns.
    pub(super) taste: u64,
    /// A rule that it wants to use, until it has.
    pub(super) favourite: Option<RuleId>,
    /// The favourite of the next draw, if the caller has one.
    pub(super) wanted: Option<RuleId>,
    /// Whether it is testing a draw, and so wants the plainest derivation and no variety.
    pub(super) is_checking: bool,
    pub(super) trace: Option<Trace>,
    pub(super) fresh_names: u32,
    pub(super) steps: u64,
    pub(super) last_step: u64,
    pub(super) examples: Vec<Option<Term>>,
    pub(super) start: Mark,
}

impl<'t> Generator<'t> {
    /// What it draws depends on the seed and on its earlier draws alone.
    pub fn new(theory: &'t Theory<'t>, seed: u64) -> Self {
        let mut heap = Heap::new(&theory.signature);
        let nothing = heap.node(Head::Tuple, &[]);
        let mut generator = Generator {
            theory,
            heap,
            random: fastrand::Rng::with_seed(seed),
            agenda: Vec::new(),
            saved: Vec::new(),
            roots: nothing,
            given: nothing,
            taste: 0,
            favourite: None,
            wanted: None,
            is_checking: false,
            trace: None,
            fresh_names: 0,
            steps: 0,
            last_step: 0,
            examples: Vec::new(),
            start: Mark::default(),
        };
        let examples = theory.examples.iter().map(Option::as_ref);
        generator.examples = examples.map(|it| Some(generator.build(it?, &[], &mut []))).collect();
        generator.start = generator.heap.seal();
        generator
    }

    /// The work of all draws so far.
    pub fn steps(&self) -> u64 {
        self.steps
    }
}
