//! Runs the goals of one rule, and notes which judgments they ask for.

use super::Lines;
use crate::kernel::Variable;
use crate::solve::program::{Call, Goal, RelationId};
use crate::solve::run::Task;
use crate::solve::{Flow, Frame, NEXT, Solver, Then};
use crate::spec::{MetaId, MetaKind, Premise, Visit};
use crate::term::{Flags, Graph, Term, Terms};

/// A judgment, with a tuple for its arguments.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Fact {
    pub relation: RelationId,
    pub arguments: Term,
}

/// The judgment premises of the rule being tried, with their lines.
#[derive(Default)]
pub(in crate::solve) struct Trace {
    passed: Vec<(usize, Fact)>,
    /// The first of the furthest that had no solution, frozen, and how many came before it.
    pub(super) failed: Option<(usize, usize, Fact)>,
    /// If the evaluation premises are known, they are not searched for.
    evaluated: Option<Vec<Fact>>,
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
    pub conclusion: Conclusion,
}

/// What the rule must have concluded in the end.
#[derive(Clone, Copy)]
pub(super) enum Conclusion {
    Any,
    /// What it concludes, and what that must be.
    Equal(Term, Term),
    /// The result of a staged clause, which takes its evaluation premises from the solver's stage.
    Staged(Term),
}

/// What becomes of a metavariable that any term would do for.
#[derive(Clone, Copy)]
pub(super) enum Leftover<'a> {
    /// An arbitrary value, numbered by this counter.
    Arbitrary(&'a std::cell::Cell<u32>),
    Guessed,
}

impl<'p> Solver<'p> {
    pub(in crate::solve) fn note_premise(
        &mut self,
        task: Task<'p>,
        call: &Call,
        arguments: &[Term],
        then: Then<'_, 'p>,
    ) -> Flow {
        let mut trace = self.premises_seen.take().unwrap_or_default();
        let fact = Fact { relation: call.relation, arguments: self.store.tuple(arguments) };
        let is_evaluation = |fact: &Fact| self.program.relations[fact.relation.index()].evaluation;
        let known = trace.evaluated.clone().filter(|_| is_evaluation(&fact)).map(|mut known| {
            // The next in turn is the likeliest, but a call that waits lets others overtake it.
            let turn = trace.passed.iter().filter(|it| is_evaluation(&it.1)).count();
            let turn = turn.min(known.len());
            known.rotate_left(turn);
            known
        });
        let mut solved = false;
        let mut pass = |solver: &mut Self, fact: Fact| {
            solved = true;
            trace.passed.push((call.line, fact));
            solver.premises_seen = Some(std::mem::take(&mut trace));
            let flow = solver.wake(then);
            trace = solver.premises_seen.take().unwrap_or_default();
            trace.passed.pop();
            flow
        };
        let flow = match known {
            None => self.attempt(|solver| {
                solver.read_table(task, call, arguments, &mut |solver| pass(solver, fact))
            }),
            Some(known) => itertools::Itertools::unique(known.into_iter()).try_for_each(|known| {
                self.attempt(|solver| {
                    let values = solver.store.copy_children(known.arguments);
                    solver.surround(task.frame, &[]);
                    let mut pairs = call.arguments.iter().zip(values);
                    let fits = solver.spend(1)
                        && pairs.all(|(&own, value)| solver.matches(own, value, task.frame));
                    if fits { pass(solver, known) } else { NEXT }
                })
            }),
        };
        if !solved && trace.failed.is_none_or(|(before, ..)| before < trace.passed.len()) {
            let arguments = self.freeze(fact.arguments, &mut Terms::new());
            trace.failed = Some((trace.passed.len(), call.line, Fact { arguments, ..fact }));
        }
        self.premises_seen = Some(trace);
        flow
    }

    /// Runs goals while their judgment premises are traced; `then` runs untraced.
    pub(super) fn run_traced(
        &mut self,
        goals: &'p [Goal],
        frame: Frame,
        settled: bool,
        then: Then<'_, 'p>,
    ) -> Trace {
        self.premises_seen = Some(Trace::default());
        let mut look = |solver: &mut Self| solver.untraced(|solver, _| then(solver));
        let _ = self.run(goals, frame, &mut |solver| match settled {
            true => solver.settle(&[], &mut look),
            false => look(solver),
        });
        self.premises_seen.take().unwrap_or_default()
    }

    fn untraced(&mut self, work: impl FnOnce(&mut Self, &Trace) -> Flow) -> Flow {
        let trace = self.premises_seen.take().unwrap_or_default();
        let flow = work(self, &trace);
        self.premises_seen = Some(trace);
        flow
    }

    /// Calls `then`, as a question of its own, with each ground instance of the lines.
    pub(super) fn each_ground(
        &mut self,
        Sought { lines, frame, evaluated, conclusion }: Sought<'_, 'p>,
        leftover: Leftover,
        then: &mut dyn FnMut(&mut Self, Ground) -> Flow,
    ) {
        let mut trace = Trace { evaluated: evaluated.map(Vec::from), ..Trace::default() };
        if let Conclusion::Staged(_) = conclusion {
            trace.passed.extend(trace.evaluated.take().into_iter().flatten().map(|it| (0, it)));
        }
        self.premises_seen = Some(trace);
        let offer: Then<'_, 'p> = &mut |solver| {
            solver.untraced(|solver, trace| {
                let Some(ground) = solver.read_off(lines, frame, trace) else { return NEXT };
                solver.ask(solver.activation.context, |solver| then(solver, ground))
            })
        };
        let complete: Then<'_, 'p> =
            &mut |solver| solver.complete_frame(lines, frame, leftover, offer);
        let _ = self.attempt(|solver| {
            solver.run(lines.goals, frame, &mut |solver| match conclusion {
                Conclusion::Any => complete(solver),
                Conclusion::Equal(own, wanted) => solver.try_equal(own, wanted, complete),
                Conclusion::Staged(wanted) => solver
                    .stage
                    .result()
                    .map_or(NEXT, |own| solver.try_equal(own, wanted, complete)),
            })
        });
        self.premises_seen = None;
    }

    /// Meets what still waits, and gives a value to all that is unknown.
    fn complete_frame(
        &mut self,
        lines: Lines,
        frame: Frame,
        leftover: Leftover,
        then: Then<'_, 'p>,
    ) -> Flow {
        let terms = |solver: &Self| -> Terms {
            let passed = solver.premises_seen.iter().flat_map(|trace| &trace.passed);
            let cells = solver.cells_of(lines, frame).into_iter().map(|it| it.1);
            passed.map(|it| it.1.arguments).chain(cells).collect()
        };
        // With all in sight, no condition on a numeral is dropped as merely satisfiable.
        self.settle(&terms(self), &mut |solver| {
            let mut waiting = solver.waiting().map(|at| solver.suspended[at]);
            let test = waiting.find(|it| !matches!(it.goal, Goal::Where(_)));
            drop(waiting);
            match (test, leftover) {
                (Some(test), _) => solver.label(test.watch[0], &mut |solver| {
                    solver.complete_frame(lines, frame, leftover, then)
                }),
                (None, Leftover::Guessed) => solver.instantiate(&terms(solver), &[], then),
                (None, Leftover::Arbitrary(next)) => solver.attempt(|solver| {
                    let terms = terms(solver);
                    let count = solver.variables_in(&terms).len() as u32;
                    solver.generalise(&terms, next.replace(next.get() + count));
                    then(solver)
                }),
            }
        })
    }

    /// The cell of each metavariable that needs a value.
    fn cells_of(&self, lines: Lines, frame: Frame) -> Vec<(Variable, Term)> {
        let is_used = |cell: Term| self.cell(cell).value != Term::NONE || self.cell(cell).exposed;
        let premises = lines.lines.iter().flat_map(|line| line.premise.nested());
        let negated: Vec<MetaId> =
            premises.filter(|it| matches!(it, Premise::Not(_))).flat_map(Visit::metas).collect();
        let mut cells = Vec::new();
        for (at, declared) in lines.scope.metas.iter().enumerate() {
            let (meta, cell) = (MetaId::new(at), frame.variable(at as u32));
            let variable = |subscript| Variable { meta, subscript };
            match declared.kind {
                MetaKind::Family(_) => {
                    let members = (0..).zip(self.members(cell)).filter(|it| is_used(it.1));
                    cells.extend(members.map(|(at, it)| (variable(Some(at)), it)));
                }
                MetaKind::Given(_) => {}
                // No goal may have looked at it, as at the `x` of an `e[v/x]` that has no `x`.
                MetaKind::Single(_) if !negated.contains(&meta) => {
                    cells.push((variable(None), cell))
                }
                _ => cells.extend(is_used(cell).then_some((variable(None), cell))),
            }
        }
        cells
    }

    /// All terms are made concrete at once, so that a numeral has one value in them.
    fn read_off(&mut self, lines: Lines, frame: Frame, trace: &Trace) -> Option<Ground> {
        let mut ground =
            Ground { values: self.cells_of(lines, frame), facts: trace.passed.clone() };
        ground.facts.sort_by_key(|&(line, _)| line);
        let values = ground.values.iter_mut().map(|it| &mut it.1);
        let terms: Vec<&mut Term> =
            values.chain(ground.facts.iter_mut().map(|it| &mut it.1.arguments)).collect();
        let all = self.store.tuple(&terms.iter().map(|term| **term).collect::<Terms>());
        let all = self.concretise(all);
        if self.store.arity(all) != terms.len() || self.store.has(all, Flags::SYMBOL) {
            return None;
        }
        for (at, term) in terms.into_iter().enumerate() {
            *term = self.folded(self.store.child(all, at));
        }
        Some(ground)
    }

    /// Infinite trees in their one smallest form, so that a judgment is known when it recurs.
    pub(super) fn folded(&mut self, term: Term) -> Term {
        match self.store.has(term, Flags::REC) {
            true => Graph::of(&mut self.store, term, |it| it).term(&mut self.store, &mut |it| it),
            false => term,
        }
    }

    /// The term frozen, with a value for each symbolic numeral.
    pub fn concretise(&mut self, term: Term) -> Term {
        let term = self.freeze(term, &mut Terms::new());
        let symbolic = self.store.has(term, Flags::SYMBOL);
        let model = if symbolic { self.model(&[term]) } else { None };
        model.map_or(term, |model| model.apply(&mut self.store, term))
    }
}
