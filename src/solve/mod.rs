//! Proof search: depth first over compiled rules, with unification, tabling and goals that wait.
//!
//! A search calls its continuation once for each solution, with the solution in the bindings.
//! Whoever tries alternatives undoes each one; a search that only fails leaves that to its caller.
//!
//! The [`Solver`] composes parts that keep their own state, and that know nothing of it. Start
//! with `run`, the loop over goals, and `call`, which applies rules.

mod agenda;
mod call;
mod coinduction;
mod countermodels;
mod coverage;
mod discharge;
mod effort;
mod generalise;
mod goals;
mod guess;
mod guess_sets;
mod holes;
mod memo;
mod numerals;
mod only_rule;
mod preorder;
mod run;
mod tabled;
mod terms;
mod truth;

pub use agenda::Task;
pub use coverage::Coverage;
pub use effort::{Effort, Guessing, Mode};
pub use memo::Memo;
pub use preorder::Least;
pub use truth::Refutation;

use std::ops::ControlFlow;
use std::rc::Rc;
use std::sync::atomic::AtomicBool;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::arith::Cases;
use crate::bindings::{Bindings, Frame, Mark};
use crate::budget::{Budget, Cuts};
use crate::equations::EqualityClasses;
use crate::given::{Database, PartialId};
use crate::program::{Body, Call, Guess, Program, RelationId};
use crate::shortcuts::Shortcut;
use crate::subgoals::SubgoalId;
use crate::term::{Class, Store, Term};
use agenda::{Agenda, AgendaMark};

use preorder::Successors;
use tabled::Tabling;

/// `Break` ends the search that the continuation belongs to.
pub type Flow = ControlFlow<()>;
pub const NEXT: Flow = ControlFlow::Continue(());
pub const STOP: Flow = ControlFlow::Break(());

/// What happens at each solution.
pub type Then<'k, 'p> = &'k mut dyn FnMut(&mut Solver<'p>) -> Flow;

/// How many terms are kept between two programs. Few stay in the processor's cache, but subgoals are
/// worth more than that.
const MOST_TERMS: usize = 30_000;

const MOST_SUBGOALS: usize = 600_000;

/// Gives the goals of a staged evaluation rule their meaning, which the search does not know.
pub trait Stager {
    /// Runs a `Goal::Evaluate` or a `Goal::Conclude`.
    fn run<'p>(&self, solver: &mut Solver<'p>, task: Task<'p>, then: Then<'_, 'p>) -> Flow;
    /// Whether the next premise is already chosen, so that the order of later ones cannot matter.
    fn is_past_current(&self) -> bool;
}

/// Runs each judgment premise in place of the search, to see which a rule asks for.
pub trait Tracer {
    fn call<'p>(
        self: Rc<Self>,
        solver: &mut Solver<'p>,
        call: (&'p Call, Frame),
        arguments: &[Term],
        then: Then<'_, 'p>,
    ) -> Flow;
}

/// One self-contained question: the rules of a subgoal, the inside of a `not`, or a caller's own.
#[derive(Clone, Copy)]
struct Question {
    /// What it is about; the names in it are those worth guessing.
    context: Term,
    /// What is older than these four belongs to outer questions.
    bindings: Mark,
    agenda: AgendaMark,
    sources: usize,
    ancestors: usize,
    subgoal: Option<(SubgoalId, Frame)>,
    /// What the rule that is being tried for the subgoal guesses.
    guess: Guess,
    /// How many answers the subgoal had when that rule last began.
    old_answers: u32,
    least: Option<Least>,
    /// How many unknowns have been moved away from a bound that has unknowns itself.
    open_walks: u32,
    /// How many unknowns of types that are generalised have become something other than a new name.
    specialised: u32,
}

pub struct Solver<'p> {
    pub program: &'p Program<'p>,
    pub effort: Effort,
    /// Whether evaluation premises that go through a map do so in every order, and not in one.
    pub every_order: bool,
    /// Whether a rule that guesses a premise or a result stops after its first few, as cut off.
    pub samples_moves: bool,

    pub store: Store,
    pub bindings: Bindings,
    pub budget: Budget<'p>,
    pub cases: Cases,
    pub given: Database<'p>,
    pub coverage: Coverage,
    /// A subgoal, as a tuple that is copied out, whose search was given up since the last `refresh`.
    pub stalled_at: Option<(RelationId, Term)>,

    agenda: Agenda<'p>,
    classes: EqualityClasses<'p>,
    tabling: Tabling,
    successors: Successors,
    countermodels: countermodels::Countermodels,
    holes: holes::Holes,

    question: Question,
    /// The coinductive goals being derived, each with a tuple of arguments.
    ancestors: Vec<(RelationId, Term)>,
    /// The infinite terms whose equality modulo equations is being shown.
    assumed_equal: Vec<[Term; 2]>,
    guessed_names: Vec<Term>,
    assumptions: Assumptions<'p>,
    stager: Option<Rc<dyn Stager>>,
    tracer: Option<Rc<dyn Tracer>>,
}

/// A `not` with values for the cells that it shares with its rule.
#[derive(Clone, Copy)]
struct Negated<'p> {
    pub body: &'p Body,
    pub needs: &'p [u32],
    /// A tuple.
    pub values: Term,
}

/// By the address of the body, and the values. Each has the classes of its frame.
type Assumptions<'p> = IndexMap<(usize, Term), (Negated<'p>, Vec<Class>), FxBuildHasher>;

impl Negated<'_> {
    fn key(self) -> (usize, Term) {
        (std::ptr::from_ref(self.body).addr(), self.values)
    }
}

impl Question {
    fn new(
        context: Term,
        bindings: Mark,
        agenda: AgendaMark,
        [sources, ancestors]: [usize; 2],
    ) -> Self {
        let (subgoal, guess, old_answers, least, open_walks, specialised) = Default::default();
        Question {
            context,
            bindings,
            agenda,
            sources,
            ancestors,
            subgoal,
            guess,
            old_answers,
            least,
            open_walks,
            specialised,
        }
    }
}

impl<'p> Solver<'p> {
    /// Every search fails quickly, as cut off, once `halt` is set.
    pub fn new(program: &'p Program<'p>, bound: u32, fuel: u32, halt: &'p AtomicBool) -> Self {
        let (bindings, agenda) = (Bindings::default(), Agenda::default());

        let mut solver = Solver {
            program,
            effort: Effort::new(bound),
            samples_moves: false,
            every_order: !program.settings.takes(Shortcut::OneMapOrder),
            question: Question::new(Term::NONE, bindings.mark(), agenda.mark(), [0; 2]),
            store: program.store.clone(),
            bindings,
            budget: Budget::new(fuel, halt),
            cases: Cases::default(),
            given: Database::new(program.layout.as_ref(), halt),
            coverage: Coverage::new(program.spec.rules.len()),
            stalled_at: None,
            agenda,
            classes: EqualityClasses::new(&program.equations),
            tabling: Tabling::new(),
            successors: Successors::default(),
            countermodels: Default::default(),
            holes: Default::default(),
            ancestors: Vec::new(),
            assumed_equal: Vec::new(),
            guessed_names: Vec::new(),
            assumptions: Default::default(),
            stager: None,
            tracer: None,
        };
        solver.set_given(Term::NONE);
        solver
    }

    /// Forgets every term and subgoal, and the value of the parameter with them.
    pub fn reset(&mut self) {
        self.store.reset(&self.program.store);
        self.cases = Cases::default();
        self.classes = EqualityClasses::new(&self.program.equations);
        self.given = Database::new(self.program.layout.as_ref(), self.budget.halt());
        self.assumptions.clear();
        self.holes = Default::default();
        self.set_given(Term::NONE);
    }

    /// Whether it is time to `reset`, if the caller holds the equivalent of `extra` terms.
    pub fn is_full(&self, extra: usize) -> bool {
        let terms = self.store.node_count() - self.program.store.node_count();
        self.subgoal_load() > MOST_SUBGOALS || terms + extra > MOST_TERMS + 8 * self.subgoal_load()
    }

    pub fn subgoal_load(&self) -> usize {
        self.tabling.load()
    }

    /// Sets the `given` parameter. In optimistic search its parameters stand for holes.
    pub fn set_given(&mut self, value: Term) {
        self.given.set_whole(self.program.spec, &mut self.store, value);
        self.tabling.clear();
        self.successors.clear();
    }

    /// Subgoals stay right when the partial value changes, but those of another are seldom read again.
    pub fn set_partial(&mut self, id: PartialId) {
        self.given.set_partial(id);
        self.given.reuse_skolems();
        self.tabling.clear();
    }

    pub fn halted(&self) -> bool {
        self.budget.halted()
    }

    pub fn takes(&self, shortcut: Shortcut) -> bool {
        self.program.settings.takes(shortcut)
    }

    /// Starts a question with a full budget and no cuts.
    pub fn refresh(&mut self) {
        (self.budget, self.stalled_at) = (self.budget.renewed(), None);
    }

    /// What the current question is about.
    pub fn context(&self) -> Term {
        self.question.context
    }

    /// Tries one alternative, and undoes it.
    #[inline]
    pub fn attempt<T>(&mut self, alternative: impl FnOnce(&mut Self) -> T) -> T {
        let (bindings, agenda) = (self.bindings.mark(), self.agenda.mark());
        let (coverage, partial) = (self.coverage.mark(), self.given.partial());
        let outcome = alternative(self);
        self.bindings.undo(bindings);
        self.agenda.undo(agenda);
        self.coverage.undo(coverage);
        self.given.set_partial(partial);
        outcome
    }

    /// Runs a question of its own about `context`, and undoes its bindings.
    pub fn ask<T>(&mut self, context: Term, question: impl FnOnce(&mut Self) -> T) -> T {
        let floors = [self.tabling.source_count(), self.ancestors.len()];
        let inner = Question::new(context, self.bindings.mark(), self.agenda.mark(), floors);
        let outer = std::mem::replace(&mut self.question, inner);
        let answer = self.attempt(|solver| {
            solver.bindings.set_may_wake(false);
            question(solver)
        });
        self.question = outer;
        answer
    }

    pub fn with_stager<T>(
        &mut self,
        stager: Rc<dyn Stager>,
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let outer = self.stager.replace(stager);
        let done = work(self);
        self.stager = outer;
        done
    }

    pub fn with_tracer<T>(
        &mut self,
        tracer: Option<Rc<dyn Tracer>>,
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let outer = std::mem::replace(&mut self.tracer, tracer);
        let done = work(self);
        self.tracer = outer;
        done
    }

    fn is_past_current_stage(&self) -> bool {
        self.stager.as_ref().is_some_and(|it| it.is_past_current())
    }

    /// Runs `work`, and returns the cuts that it met instead of keeping them.
    pub fn watching<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> (T, Cuts) {
        let outer = self.budget.replace_cuts(Cuts::NONE);
        (work(self), self.budget.replace_cuts(outer))
    }

    /// The same, and keeps them too.
    pub fn noting<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> (T, Cuts) {
        let (done, cuts) = self.watching(work);
        self.budget.cut(cuts);
        (done, cuts)
    }

    pub fn with_effort<T>(&mut self, effort: Effort, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.effort, effort);
        let done = work(self);
        self.effort = outer;
        done
    }

    /// The efforts worth trying in turn, the cheapest first.
    pub fn efforts_up_to(&self, most: Guessing) -> impl Iterator<Item = Effort> + use<> {
        let own = self.effort;
        let least = match own.height {
            Some(_) => Guessing::Free,
            None if self.program.guesses => Guessing::Never,
            None => Guessing::Confined,
        };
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
                self.budget.cut(cuts.affecting_answers_found());
                return true;
            }
            last = cuts;
            if cuts == Cuts::NONE {
                break;
            }
        }
        self.budget.cut(last);
        false
    }
}
