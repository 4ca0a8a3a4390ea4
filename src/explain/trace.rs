//! Runs the goals of one rule, and notes which judgments they ask for.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use itertools::Itertools;

use crate::bindings::Frame;
use crate::kernel::Variable;
use crate::program::{Call, Goal, RelationId};
use crate::solve::{Flow, NEXT, Solver, Then, Tracer};
use crate::spec::{Line, MetaId, MetaKind, Premise, Scope, Visit};
use crate::stage::Staged;
use crate::term::{Flags, Graph, Term, Terms};

/// A judgment, with a tuple for its arguments.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Fact {
    pub relation: RelationId,
    pub arguments: Term,
}

/// The judgment premises of the rule being tried.
#[derive(Default)]
struct Trace {
    /// With their lines.
    passed: RefCell<Vec<(usize, Fact)>>,
    /// How many came before the first of the furthest that had no solution, and that one.
    failed: Cell<Option<(usize, (usize, Fact))>>,
    /// If the evaluation premises are known, they are not searched for.
    evaluated: Option<Vec<Fact>>,
    frugal: Option<usize>,
}

/// A solution of some lines in which nothing is unknown.
#[derive(Default, Clone)]
pub(super) struct Ground {
    pub values: Vec<(Variable, Term)>,
    /// The judgment premises with their lines, in the order written.
    pub facts: Vec<(usize, Fact)>,
}

/// Lines, of which ground instances are wanted.
pub(super) struct Sought<'a, 'p> {
    pub lines: Lines<'p>,
    pub frame: Frame,
    /// The evaluation premises, if they are known.
    pub evaluated: Option<&'a [Fact]>,
    pub conclusion: Conclusion<'a>,
    /// The half of a use of transitivity that gets one detour less, since the other has taken it.
    pub frugal: Option<usize>,
}

/// What the rule must have concluded in the end.
#[derive(Clone, Copy)]
pub(super) enum Conclusion<'a> {
    Any,
    /// What it concludes, and what that must be.
    Equal(Term, Term),
    /// The result of a staged clause, which takes its evaluation premises from this stage.
    Staged(&'a Staged, Term),
}

/// What becomes of a metavariable that any term would do for.
#[derive(Clone, Copy)]
pub(super) enum Leftover<'a> {
    /// An arbitrary value, numbered by this counter.
    Arbitrary(&'a Cell<u32>),
    Guessed,
}

impl Tracer for Trace {
    fn call<'p>(
        self: Rc<Self>,
        solver: &mut Solver<'p>,
        (call, frame): (&'p Call, Frame),
        arguments: &[Term],
        then: Then<'_, 'p>,
    ) -> Flow {
        let fact = Fact { relation: call.relation, arguments: solver.store.tuple(arguments) };
        let is_evaluation = |fact: &Fact| solver.program[fact.relation].evaluation;
        let known = self.evaluated.clone().filter(|_| is_evaluation(&fact)).map(|mut known| {
            // The next in turn is the likeliest, but a call that waits lets others overtake it.
            let turn = self.passed.borrow().iter().filter(|it| is_evaluation(&it.1)).count();
            let turn = turn.min(known.len());
            known.rotate_left(turn);
            known
        });
        let (before, mut solved) = (self.passed.borrow().len(), false);
        let mut pass = |solver: &mut Solver<'p>, fact: Fact| {
            solved = true;
            self.passed.borrow_mut().push((call.line, fact));
            let flow = solver.with_tracer(Some(self.clone()), |solver| solver.wake(then));
            self.passed.borrow_mut().pop();
            flow
        };
        let flow = solver.with_tracer(None, |solver| match known {
            None if self.frugal == Some(before) => solver.attempt(|solver| {
                solver.relate_frugally(call.relation, arguments, &mut |solver| pass(solver, fact))
            }),
            None => solver.attempt(|solver| {
                solver.read_subgoal(frame, call, arguments, &mut |solver| pass(solver, fact))
            }),
            Some(known) => known.into_iter().unique().try_for_each(|known| {
                solver.attempt(|solver| {
                    let values = solver.store.copy_children(known.arguments);
                    solver.bindings.surround(frame, &[]);
                    let mut pairs = call.arguments.iter().zip(values);
                    let fits = solver.budget.spend(1)
                        && pairs.all(|(&own, value)| solver.matches(own, value, frame));
                    if fits { pass(solver, known) } else { NEXT }
                })
            }),
        });
        if !solved && self.failed.get().is_none_or(|(earlier, _)| earlier < before) {
            let arguments = solver.copy_out(fact.arguments, &mut Terms::new());
            self.failed.set(Some((before, (call.line, Fact { arguments, ..fact }))));
        }
        flow
    }
}

/// Runs the goals, and returns the first of the furthest judgment premises that had no solution,
/// with its line. `then` runs at each solution; at those in which nothing waits, if it `discharges`.
pub(super) fn failed_premise<'p>(
    solver: &mut Solver<'p>,
    (goals, frame): (&'p [Goal], Frame),
    discharges: bool,
    then: Then<'_, 'p>,
) -> Option<(usize, Fact)> {
    let trace = Rc::new(Trace::default());
    let look: Then<'_, 'p> = &mut |solver| solver.with_tracer(None, &mut *then);
    let end: Then<'_, 'p> =
        &mut |solver| if discharges { solver.discharge(&[], look) } else { look(solver) };
    let _ =
        solver.with_tracer(Some(trace.clone()), |it| it.attempt(|it| it.run(goals, frame, end)));
    trace.failed.get().map(|failed| failed.1)
}

/// Calls `then`, as a question of its own, with each ground instance of the lines.
pub(super) fn each_ground<'p>(
    solver: &mut Solver<'p>,
    Sought { lines, frame, evaluated, conclusion, frugal }: Sought<'_, 'p>,
    leftover: Leftover,
    then: &mut dyn FnMut(&mut Solver<'p>, Ground) -> Flow,
) {
    let mut trace = Trace { evaluated: evaluated.map(Vec::from), frugal, ..Trace::default() };
    if let Conclusion::Staged(..) = conclusion {
        trace
            .passed
            .get_mut()
            .extend(trace.evaluated.take().into_iter().flatten().map(|it| (0, it)));
    }
    let trace = Rc::new(trace);
    let offer: Then<'_, 'p> = &mut |solver| {
        solver.with_tracer(None, |solver| {
            let Some(ground) = read_off(solver, lines, frame, &trace) else { return NEXT };
            solver.ask(solver.context(), |solver| then(solver, ground))
        })
    };
    let complete: Then<'_, 'p> =
        &mut |solver| complete_frame(solver, (lines, frame, &trace), leftover, offer);
    let conclude: Then<'_, 'p> = &mut |solver| match conclusion {
        Conclusion::Any => complete(solver),
        Conclusion::Equal(own, wanted) => solver.try_equal(own, wanted, complete),
        Conclusion::Staged(stage, wanted) => {
            stage.result().map_or(NEXT, |own| solver.try_equal(own, wanted, complete))
        }
    };
    let _ = solver.with_tracer(Some(trace.clone()), |solver| {
        solver.attempt(|solver| solver.run(lines.goals, frame, conclude))
    });
}

/// Meets what still waits, and gives a value to all that is unknown.
fn complete_frame<'p>(
    solver: &mut Solver<'p>,
    rule @ (lines, frame, trace): (Lines, Frame, &Trace),
    leftover: Leftover,
    then: Then<'_, 'p>,
) -> Flow {
    let terms = |solver: &Solver| -> Terms {
        let cells = cells_of(solver, lines, frame).into_iter().map(|it| it.1);
        trace.passed.borrow().iter().map(|it| it.1.arguments).chain(cells).collect()
    };
    // With all in sight, no condition on a numeral is dropped as merely satisfiable.
    solver.discharge(&terms(solver), &mut |solver| match (solver.awaited(), leftover) {
        (Some(unknown), _) => {
            solver.guess(unknown, &mut |solver| complete_frame(solver, rule, leftover, then))
        }
        (None, Leftover::Guessed) => solver.instantiate(&terms(solver), &[], then),
        (None, Leftover::Arbitrary(next)) => solver.attempt(|solver| {
            let terms = terms(solver);
            let count = solver.variables_in(&terms).len() as u32;
            solver.generalise(&terms, next.replace(next.get() + count));
            then(solver)
        }),
    })
}

/// The cell of each metavariable that needs a value.
fn cells_of(solver: &Solver, lines: Lines, frame: Frame) -> Vec<(Variable, Term)> {
    let is_used = |cell: Term| solver.bindings.is_used(cell);
    let premises = lines.lines.iter().flat_map(|line| line.premise.nested());
    let local = |premise: &Premise| match premise {
        Premise::Not(_) => premise.metas(),
        Premise::ForEach { key, .. } | Premise::Exists { key, .. } => vec![*key],
        _ => Vec::new(),
    };
    let negated: Vec<MetaId> = premises.flat_map(local).collect();
    let mut cells = Vec::new();
    for (at, declared) in lines.scope.metas.iter().enumerate() {
        let (meta, cell) = (MetaId::new(at), frame.variable(at as u32));
        let variable = |subscript| Variable { meta, subscript };
        match declared.kind {
            MetaKind::Family(_) | MetaKind::Indexes => {
                let members = (0..).zip(solver.bindings.members(cell)).filter(|it| is_used(it.1));
                cells.extend(members.map(|(at, it)| (variable(Some(at)), it)));
            }
            MetaKind::Given(_) => {}
            // No goal may have looked at it, as at the `x` of an `e[v/x]` that has no `x`.
            MetaKind::Single(_) if !negated.contains(&meta) => cells.push((variable(None), cell)),
            _ => cells.extend(is_used(cell).then_some((variable(None), cell))),
        }
    }
    cells
}

/// All terms are made concrete at once, so that a numeral has one value in them.
fn read_off(solver: &mut Solver, lines: Lines, frame: Frame, trace: &Trace) -> Option<Ground> {
    let mut ground =
        Ground { values: cells_of(solver, lines, frame), facts: trace.passed.borrow().clone() };
    ground.facts.sort_by_key(|&(line, _)| line);
    let values = ground.values.iter_mut().map(|it| &mut it.1);
    let terms: Vec<&mut Term> =
        values.chain(ground.facts.iter_mut().map(|it| &mut it.1.arguments)).collect();
    let all = solver.store.tuple(&terms.iter().map(|term| **term).collect::<Terms>());
    let all = solver.concretise(all);
    if solver.store.arity(all) != terms.len() || solver.store.has(all, Flags::SYMBOL) {
        return None;
    }
    for (at, term) in terms.into_iter().enumerate() {
        *term = folded(solver, solver.store.child(all, at));
    }
    Some(ground)
}

/// Infinite trees in their one smallest form, so that a judgment is known when it recurs.
pub(super) fn folded(solver: &mut Solver, term: Term) -> Term {
    match solver.store.has(term, Flags::REC) {
        true => Graph::of(&mut solver.store, term, |it| it).term(&mut solver.store, &mut |it| it),
        false => term,
    }
}

/// Premises as written, and their goals.
#[derive(Clone, Copy)]
pub struct Lines<'p> {
    pub scope: &'p Scope,
    pub lines: &'p [Line],
    pub goals: &'p [Goal],
}
