//! Proof search: depth first over compiled rules, with unification, tables and goals that wait.
//!
//! A search calls its continuation once for each solution, with the solution in the cells.
//! Whoever tries alternatives undoes each one; a search that only fails leaves that to its caller.

mod arith;
mod binders;
mod call;
mod cells;
mod claim;
mod coinduction;
pub mod compile;
mod cuts;
mod equations;
mod explain;
mod freeze;
mod goals;
mod growth;
mod holes;
mod label;
mod memo;
mod partial;
pub mod program;
mod run;
mod settle;
mod stage;
mod table;
mod unify;

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};

pub use arith::Model;
pub use cells::Frame;
pub use claim::{Refutation, Truth};
pub use cuts::Cuts;
pub use explain::{Explainer, Lines, Rebuilder, SECOND_OPINION_STEPS, Unconfirmed};
pub use holes::Roots;
pub use memo::Memo;
pub use partial::{GapId, Outlook, PartialId, Supports};
pub use program::Program;
pub use stage::{Judged, Move, Next};

use crate::spec::RuleId;
use crate::term::{Store, Term, Terms};

/// `Break` ends the search that the continuation belongs to.
pub type Flow = ControlFlow<()>;
pub const NEXT: Flow = ControlFlow::Continue(());
pub const STOP: Flow = ControlFlow::Break(());

/// What happens at each solution.
pub type Then<'k, 'p> = &'k mut dyn FnMut(&mut Solver<'p>) -> Flow;

/// How many steps one question may take before it is cut off.
pub const STEP_LIMIT: i64 = 20_000_000;
/// How many terms are kept between two programs. Few stay in the processor's cache, but tables are
/// worth more than that.
const MOST_TERMS: usize = 30_000;
const MOST_TABLES: usize = 600_000;
/// The largest tree, in nodes, that is evaluated or asked about.
pub const WEIGHT_LIMIT: u32 = 4000;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Mode {
    Exact,
    /// For terms with holes: whatever still waits at the end is taken to hold.
    Optimistic,
    /// For generation: only steps without alternatives are taken, and the others are parked.
    Unfolding,
}

/// How hard the search tries. Tables are kept apart by it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Effort {
    pub mode: Mode,
    /// The largest term that may be guessed.
    pub bound: u32,
    pub guessing: Guessing,
    pub outlook: Outlook,
}

/// How far rules that guess are followed.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Guessing {
    Never,
    /// Once a derivation has guessed, every type that it goes on to build is within the bound.
    Confined,
    /// Only the guesses themselves are. This finds more, at a cost that suits single questions.
    Free,
}

/// One self-contained question: the rules of a table, the inside of a `not`, or a caller's own.
#[derive(Debug, Clone, Copy)]
struct Activation {
    /// Suspensions below this belong to outer questions.
    floor: usize,
    /// And so do the cells below this.
    first_cell: usize,
    /// What it is about; the names in it are those worth guessing.
    context: Term,
    table: Option<(table::TableId, Frame)>,
    /// What the rule that is filling the table guesses.
    guess: program::Guess,
    /// How many answers the table had when that rule last began.
    old_answers: u32,
    consumed_floor: usize,
    ancestor_floor: usize,
}

pub struct Solver<'p> {
    pub program: &'p Program<'p>,
    pub store: Store,
    pub effort: Effort,
    pub fuel: u32,
    /// Why the answers since this was last cleared may be incomplete.
    pub cuts: Cuts,
    /// What is left of the current question's budget.
    pub steps: i64,
    /// Whether evaluation premises that go through a map do so in every order, and not in one.
    pub every_order: bool,
    /// How often each rule was completed.
    pub uses: Vec<u64>,
    halt: &'p AtomicBool,
    given: Term,
    /// Unless it is `NONE`, this stands in place of `given`. Undoing restores it.
    pub partial: PartialId,
    pub partials: partial::Partials,
    assumptions: partial::Assumptions<'p>,
    /// The partial values under which the index bound has limited an extending search.
    pub overgrown: Vec<PartialId>,
    /// The spec's constants and the names in `given`.
    known_names: Vec<Term>,
    guessed_names: Vec<Term>,
    cells: Vec<cells::Cell>,
    trail: Vec<cells::Change>,
    suspended: Vec<run::Suspension<'p>>,
    /// Whether a suspension may be ready.
    stirred: bool,
    has_ever_parked: bool,
    /// The rules that unfolding has applied on the way here.
    unfolded: Vec<RuleId>,
    activation: Activation,
    /// The frame of the goal being run and the arguments being matched: an opened binder avoids them.
    surroundings: (Frame, Terms),
    assumed_equal: Vec<(Term, Term)>,
    tables: table::Tables,
    ancestors: Vec<coinduction::Ancestor>,
    stage: stage::Stage,
    path: arith::Path,
    classes: equations::Classes,
    /// While a derivation is rebuilt, the judgment premises of the rule being tried.
    premises_seen: Option<explain::Trace>,
}

impl<'p> Solver<'p> {
    /// Every search fails quickly, as cut off, once `halt` is set.
    pub fn new(program: &'p Program<'p>, bound: u32, fuel: u32, halt: &'p AtomicBool) -> Self {
        let mut solver = Solver {
            program,
            store: program.store.clone(),
            effort: Effort {
                mode: Mode::Exact,
                bound,
                guessing: Guessing::Confined,
                outlook: Outlook::Sure,
            },
            fuel,
            cuts: Cuts::NONE,
            steps: STEP_LIMIT,
            every_order: program.settings.plain,
            uses: vec![0; program.spec.rules.len()],
            halt,
            given: Term::NONE,
            partial: PartialId::NONE,
            partials: Default::default(),
            assumptions: Default::default(),
            overgrown: Vec::new(),
            known_names: Vec::new(),
            guessed_names: Vec::new(),
            cells: Vec::new(),
            trail: Vec::new(),
            suspended: Vec::new(),
            stirred: false,
            has_ever_parked: false,
            unfolded: Vec::new(),
            activation: Activation {
                floor: 0,
                first_cell: 0,
                context: Term::NONE,
                table: None,
                old_answers: 0,
                guess: program::Guess::None,
                consumed_floor: 0,
                ancestor_floor: 0,
            },
            surroundings: Default::default(),
            assumed_equal: Vec::new(),
            tables: Default::default(),
            ancestors: Vec::new(),
            stage: Default::default(),
            path: Default::default(),
            classes: Default::default(),
            premises_seen: None,
        };
        solver.set_given(Term::NONE);
        solver
    }

    /// Forgets every term and table, and the value of the parameter with them.
    pub fn reset(&mut self) {
        self.store.reset(&self.program.store);
        self.path = Default::default();
        self.classes = Default::default();
        self.partials = Default::default();
        self.assumptions.clear();
        self.set_given(Term::NONE);
    }

    /// Whether it is time to `reset`, if the caller holds the equivalent of `extra` terms.
    pub fn is_full(&self, extra: usize) -> bool {
        let (terms, tables) =
            (self.store.node_count() - self.program.store.node_count(), self.tables.load());
        tables > MOST_TABLES || terms + extra > MOST_TERMS + 8 * tables
    }

    /// Sets the `given` parameter. In optimistic search its parameters stand for holes.
    pub fn set_given(&mut self, value: Term) {
        (self.given, self.partial) = (value, PartialId::NONE);
        self.tables.clear();
        self.known_names.clear();
        for (id, sort) in self.program.spec.sorts.iter().enumerate() {
            if let crate::spec::SortKind::Name { constants } = &sort.kind {
                for constant in constants {
                    let name = self.store.spelled(crate::spec::SortId::new(id), constant);
                    self.known_names.push(self.store.name(name));
                }
            }
        }
        self.store.free_names(value, &mut self.known_names);
    }

    /// Tables stay right when the partial value changes, but those of another are seldom read again.
    pub fn forget_tables(&mut self) {
        self.partials.skolems = 0;
        self.tables.clear();
    }

    pub fn table_load(&self) -> usize {
        self.tables.load()
    }

    pub fn known_names(&self) -> &[Term] {
        &self.known_names
    }

    pub fn halted(&self) -> bool {
        self.halt.load(Ordering::Relaxed)
    }

    fn takes_shortcuts(&self) -> bool {
        !self.program.settings.plain
    }

    /// Starts a question with a full budget and no cuts.
    pub fn refresh(&mut self) {
        self.steps = STEP_LIMIT;
        self.cuts = Cuts::NONE;
        self.tables.depth_cuts = 0;
    }

    /// Spends from the budget, and says whether the search may go on.
    #[inline]
    fn spend(&mut self, steps: i64) -> bool {
        self.steps -= steps;
        let may_go_on = self.steps > 0 && !self.halted();
        if !may_go_on {
            self.cuts |= Cuts::EXHAUSTED;
        }
        may_go_on
    }

    /// Runs a question of its own about `context`, and undoes its bindings.
    pub fn ask<T>(&mut self, context: Term, question: impl FnOnce(&mut Self) -> T) -> T {
        let mark = self.mark();
        let inner = Activation {
            floor: self.suspended.len(),
            first_cell: self.cells.len(),
            context,
            table: None,
            old_answers: 0,
            guess: program::Guess::None,
            consumed_floor: self.tables.consumed.len(),
            ancestor_floor: self.ancestors.len(),
        };
        let outer = std::mem::replace(&mut self.activation, inner);
        self.stirred = false;
        let answer = question(self);
        self.activation = outer;
        self.undo(mark);
        answer
    }

    pub fn with_effort<T>(&mut self, effort: Effort, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.effort, effort);
        let done = work(self);
        self.effort = outer;
        done
    }

    /// Runs `work`, and returns the cuts that it met instead of keeping them.
    pub fn watching<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> (T, Cuts) {
        let outer = std::mem::take(&mut self.cuts);
        let done = work(self);
        (done, std::mem::replace(&mut self.cuts, outer))
    }

    /// The efforts worth trying in turn, the cheapest first.
    pub fn efforts_up_to(&self, most: Guessing) -> impl Iterator<Item = Effort> + use<> {
        let own = self.effort;
        let least = if self.program.guesses { Guessing::Never } else { Guessing::Confined };
        let most = if self.program.confines { most.max(least) } else { least };
        let levels = [Guessing::Never, Guessing::Confined, Guessing::Free].into_iter();
        let levels = levels.filter(move |level| (least..=most).contains(level));
        levels.map(move |guessing| Effort { guessing, ..own })
    }

    /// Whether `search` stops at a solution. One that needs no guess is far cheaper, so it is
    /// sought first. Cuts are kept only where they could have hidden the answer.
    pub fn finds(&mut self, mut search: impl FnMut(&mut Self) -> Flow) -> bool {
        let mut last = Cuts::NONE;
        for effort in self.efforts_up_to(self.effort.guessing) {
            let (flow, cuts) = self.watching(|solver| solver.with_effort(effort, &mut search));
            if flow.is_break() {
                self.cuts |= cuts.affecting_answers_found();
                return true;
            }
            last = cuts;
            if cuts == Cuts::NONE {
                break;
            }
        }
        self.cuts |= last;
        false
    }
}
