//! What the generator asks about a term that still has holes.

use smallvec::SmallVec;

use crate::budget::{Cuts, STEP_LIMIT};
use crate::program::Block;
use crate::solve::{Effort, Flow, Mode, NEXT, STOP, Solver};
use crate::term::{Head, Origin, Term, Token};

/// How many solutions are looked through for the roots that a hole can have.
const MOST_SOLUTIONS: u32 = 64;
const MOST_STEPS: i64 = 4000;
const LONGEST_REST: u32 = 255;
const FAILURES_PER_REST: u32 = 64;

pub enum Roots {
    Any,
    Among(SmallVec<[Token; 8]>),
}

/// Rules that compute, as a verifier of bytecode does, can take far longer over a hole than over all its
/// fillings. So a search is cut short, and after each that is, twice as many holes go without one.
#[derive(Default)]
pub struct Patience {
    rest: u32,
    last_rest: u32,
}

impl Patience {
    pub fn roots(&mut self, solver: &mut Solver, hole: Term) -> Roots {
        if self.is_resting() {
            return Roots::Any;
        }
        let before = solver.budget.spent();
        let roots = parked_roots(solver, hole);
        if solver.budget.spent() - before >= most_steps(solver) as u64 {
            self.last_rest = (2 * self.last_rest + 1).min(LONGEST_REST);
            self.rest = self.last_rest;
        } else {
            self.last_rest -= self.last_rest.div_ceil(16);
        }
        roots
    }

    /// Whether `test` holds. It is asked less and less often once it has failed many times in a row.
    pub fn holds(&mut self, test: impl FnOnce() -> bool) -> bool {
        if self.is_resting() {
            return false;
        }
        let holds = test();
        self.last_rest = if holds { 0 } else { self.last_rest + 1 };
        self.rest = (self.last_rest / FAILURES_PER_REST).min(LONGEST_REST);
        holds
    }

    fn is_resting(&mut self) -> bool {
        self.rest.checked_sub(1).inspect(|&rest| self.rest = rest).is_some()
    }
}

/// Where rules guess, a long search is worth finishing: its subgoals serve many other terms.
fn most_steps(solver: &Solver) -> i64 {
    if solver.program.confines { STEP_LIMIT } else { MOST_STEPS }
}

/// Whether the goals that unfolding has parked could hold for some filling of the holes.
pub fn parked_may_hold(solver: &mut Solver) -> bool {
    if !solver.has_parked() {
        return true;
    }
    optimistically(solver, |solver| solver.attempt(|solver| solver.wake(&mut |_| STOP)))
}

/// The same, and what the root of `hole` is in the solutions, if each fixes it. Finding them all
/// at once is far cheaper than trying each name and length in turn.
fn parked_roots<'p>(solver: &mut Solver<'p>, hole: Term) -> Roots {
    if solver.program.guesses || solver.store.signature.has_equations {
        return if parked_may_hold(solver) { Roots::Any } else { Roots::Among(Default::default()) };
    }
    let (mut roots, mut solutions) = (SmallVec::new(), 0..MOST_SOLUTIONS);
    let mut note = |solver: &mut Solver<'p>| {
        let value = solver.store.unfold(solver.follow(hole));
        let root = match solver.store.head_of(value) {
            Some(Head::Name(name)) if name.origin > Origin::Free => return STOP,
            Some(head @ (Head::Name(_) | Head::Node(_) | Head::List)) => {
                Token { head, arity: solver.store.arity(value) as u32 }
            }
            _ => return STOP,
        };
        roots.extend((!roots.contains(&root)).then_some(root));
        solutions.next().map_or(STOP, |_| NEXT)
    };
    let is_open = optimistically(solver, |solver| solver.attempt(|solver| solver.wake(&mut note)));
    if is_open { Roots::Any } else { Roots::Among(roots) }
}

/// Whether the block could hold for some filling of the holes in the `given` parameter.
pub fn may_hold<'p>(solver: &mut Solver<'p>, block: &'p Block) -> bool {
    optimistically(solver, |solver| {
        solver.ask(Term::NONE, |solver| {
            let frame = solver.frame(&block.classes);
            solver.run(&block.goals, frame, &mut |_| STOP)
        })
    })
}

fn optimistically<'p>(
    solver: &mut Solver<'p>,
    search: impl FnMut(&mut Solver<'p>) -> Flow,
) -> bool {
    solver.refresh();
    solver.budget.allow(most_steps(solver));
    let effort = Effort { mode: Mode::Optimistic, ..solver.effort };
    let found = solver.with_effort(effort, |solver| solver.finds(search));
    // The index bound may have met a type that a hole will yet dictate, unless holes come too late for that.
    let open = solver.budget.cuts().any(if solver.program.reads_in_order {
        Cuts::DOUBT | Cuts::FUEL
    } else {
        Cuts::INCOMPLETE
    });
    solver.refresh();
    found || open
}

/// Whether the configuration evaluates to itself and to nothing else, however its holes are filled.
pub fn is_value(solver: &mut Solver, slots: &[Term]) -> bool {
    let relation = &solver.program.staged;
    let mut is_covered = false;
    for clause in solver.bucket(relation, slots).iter().map(|&at| &relation.clauses[at as usize]) {
        let mark = solver.bindings.mark();
        let applies = solver.ask(Term::NONE, |solver| {
            let Some(frame) = solver.enter(clause, slots) else { return false };
            let conditions = &clause.body.goals[..clause.lines[0].1];
            let flow = solver.run(conditions, frame, &mut |solver| {
                is_covered |=
                    solver.bindings.outer_binding(mark).is_none() && !solver.has_waiting();
                STOP
            });
            flow.is_break()
        });
        if applies && !clause.identity {
            return false;
        }
    }
    is_covered
}
