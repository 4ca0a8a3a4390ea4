//! Derivations, and the reasons why there is none. The search keeps no proofs, so one is rebuilt
//! when it is wanted: a rule whose premises are derivable is found, and the premises are next.

mod attempts;
mod instance;

use super::program::{Call, Clause, Goal, Reading, RelationId};
use super::run::Task;
use super::{Effort, Flow, Frame, Guessing, NEXT, STOP, Solver, Then};
use crate::outcome::Derivation;
use crate::spec::{Line, MetaKind, Premise, Scope};
use crate::term::{Printer, Term, Terms, with_stack};

/// How many solutions of one rule are tried for premises that lead somewhere.
const MOST_SOLUTIONS: usize = 200;
/// How many rules about the same subject may stand directly above one another.
const LONGEST_CHAIN: u32 = 8;
/// Beyond this many tries, premises are shown without their proofs.
const MOST_TRIES: u32 = 20_000;

/// A judgment, with a tuple for its arguments.
#[derive(Debug, Clone, Copy, PartialEq)]
struct Fact {
    relation: RelationId,
    arguments: Term,
}

/// The judgment premises of the rule being tried, with their lines.
#[derive(Default)]
pub(super) struct Trace {
    passed: Vec<(usize, Fact)>,
    /// The first of the furthest that had no solution, frozen, and how many came before it.
    failed: Option<(usize, usize, Fact)>,
}

type Traced<'k, 'p> = &'k mut dyn FnMut(&mut Solver<'p>, &[(usize, Fact)]) -> Flow;

/// Premises as written, and their goals.
#[derive(Clone, Copy)]
pub struct Lines<'p> {
    pub scope: &'p Scope,
    pub lines: &'p [Line],
    pub goals: &'p [Goal],
}

/// What one line of a rule instance says.
enum Shown {
    Fact(Fact),
    SideCondition(String),
}

pub struct Explainer<'p> {
    pub printer: Printer<'p>,
    /// Whether judgments that take no term apart, such as subtyping, go without their proofs.
    brief: bool,
    ancestors: Vec<Fact>,
    tries: u32,
    skolems: u32,
}

impl<'p> Solver<'p> {
    pub(super) fn note_premise(
        &mut self,
        task: Task<'p>,
        call: &Call,
        arguments: &[Term],
        then: Then<'_, 'p>,
    ) -> Flow {
        let mut trace = self.premises_seen.take().unwrap_or_default();
        let fact = Fact { relation: call.relation, arguments: self.store.tuple(arguments) };
        let mut solved = false;
        trace.passed.push((call.line, fact));
        let flow = self.attempt(|solver| {
            solver.read_table(task, call, arguments, &mut |solver| {
                solved = true;
                solver.premises_seen = Some(std::mem::take(&mut trace));
                let flow = then(solver);
                trace = solver.premises_seen.take().unwrap_or_default();
                flow
            })
        });
        trace.passed.pop();
        if !solved && trace.failed.is_none_or(|(before, ..)| before < trace.passed.len()) {
            let arguments = self.freeze(fact.arguments, &mut Terms::new());
            trace.failed = Some((trace.passed.len(), call.line, Fact { arguments, ..fact }));
        }
        self.premises_seen = Some(trace);
        flow
    }

    /// Runs goals while their judgment premises are traced; `then` runs untraced and sees them.
    fn run_traced(
        &mut self,
        goals: &'p [Goal],
        frame: Frame,
        settled: bool,
        then: Traced<'_, 'p>,
    ) -> Trace {
        self.premises_seen = Some(Trace::default());
        let mut look = |solver: &mut Self| {
            let trace = solver.premises_seen.take().unwrap_or_default();
            let flow = then(solver, &trace.passed);
            solver.premises_seen = Some(trace);
            flow
        };
        let _ = self.run(goals, frame, &mut |solver| match settled {
            true => solver.settle(&[], &mut look),
            false => look(solver),
        });
        self.premises_seen.take().unwrap_or_default()
    }
}

impl<'p> Explainer<'p> {
    pub fn new(printer: Printer<'p>, brief: bool) -> Self {
        Explainer { printer, brief, ancestors: Vec::new(), tries: 0, skolems: 1 << 10 }
    }

    /// Fixes the unknowns of `terms`: as arbitrary values where nothing constrains them.
    pub fn fix_unknowns(
        &mut self,
        solver: &mut Solver<'p>,
        terms: &[Term],
        then: Then<'_, 'p>,
    ) -> Flow {
        let first = self.skolems;
        self.skolems += solver.variables_in(terms).len() as u32;
        solver.attempt(|solver| match solver.has_waiting() {
            true => solver.instantiate(terms, &[], then),
            false => {
                solver.generalise(terms, first);
                then(solver)
            }
        })
    }

    /// A derivation for each premise of the lines, in their first solution.
    pub fn lines(
        &mut self,
        solver: &mut Solver<'p>,
        lines: Lines<'p>,
        frame: Frame,
    ) -> Vec<Derivation> {
        let mut derivations = None;
        let effort = Effort { guessing: Guessing::Free, ..solver.effort };
        let search = |solver: &mut Solver<'p>| {
            let found = self.each_instance(solver, lines, frame, &mut |this, solver, shown| {
                let derive = |line| {
                    Some(this.line(solver, line, None).unwrap_or_else(|| this.leaf(solver, line)))
                };
                derivations = shown.iter().map(derive).collect();
                true
            });
            if found { STOP } else { NEXT }
        };
        solver.with_effort(effort, |solver| solver.finds(search));
        derivations.unwrap_or_default()
    }

    /// Offers ground instances of the lines until one is taken.
    fn each_instance(
        &mut self,
        solver: &mut Solver<'p>,
        lines: Lines<'p>,
        frame: Frame,
        take: &mut dyn FnMut(&mut Self, &mut Solver<'p>, &[Shown]) -> bool,
    ) -> bool {
        let (mut taken, mut solutions) = (false, 0);
        let mark = solver.mark();
        solver.run_traced(lines.goals, frame, true, &mut |solver, facts| {
            let terms: Terms = facts.iter().map(|(_, fact)| fact.arguments).collect();
            let first = self.skolems;
            self.skolems += solver.variables_in(&terms).len() as u32;
            solver.attempt(|solver| {
                solver.generalise(&terms, first);
                let shown = self.show_lines(solver, lines, frame, facts);
                taken = solver.ask(solver.activation.context, |solver| take(self, solver, &shown));
            });
            solutions += 1;
            if taken || solutions >= MOST_SOLUTIONS { STOP } else { NEXT }
        });
        solver.undo(mark);
        taken
    }

    fn show_lines(
        &mut self,
        solver: &mut Solver<'p>,
        lines: Lines<'p>,
        frame: Frame,
        facts: &[(usize, Fact)],
    ) -> Vec<Shown> {
        let mut shown = Vec::new();
        for (number, line) in (1..).zip(lines.lines) {
            if super::compile::positive_use(&line.premise).is_none() {
                shown.push(Shown::SideCondition(self.premise(
                    solver,
                    lines.scope,
                    &line.premise,
                    frame,
                )));
            }
            for &(_, fact) in facts.iter().filter(|(line, _)| *line == number) {
                let arguments = solver.concretise(fact.arguments);
                shown.push(Shown::Fact(Fact { arguments, ..fact }));
            }
        }
        shown
    }

    fn print(&mut self, solver: &mut Solver<'p>, fact: Fact) -> String {
        let judgment = solver.program.relations[fact.relation.index()].judgment;
        let arguments = solver.store.copy_children(fact.arguments);
        self.printer.judgment(&mut solver.store, judgment, &arguments)
    }

    fn leaf(&mut self, solver: &mut Solver<'p>, line: &Shown) -> Derivation {
        Derivation::leaf(match line {
            Shown::Fact(fact) => self.print(solver, *fact),
            Shown::SideCondition(text) => text.clone(),
        })
    }

    /// `chain` is how many more such rules may follow, where the line is about the same
    /// subject as the rule below it.
    fn line(
        &mut self,
        solver: &mut Solver<'p>,
        line: &Shown,
        chain: Option<u32>,
    ) -> Option<Derivation> {
        let Shown::Fact(fact) = *line else { return Some(self.leaf(solver, line)) };
        let relation = &solver.program.relations[fact.relation.index()];
        if self.ancestors.contains(&fact) {
            return (relation.reading != Reading::Inductive).then(|| self.leaf(solver, line));
        }
        let minor = self.brief && !self.ancestors.is_empty() && relation.inputs.is_empty();
        self.tries += 1;
        if minor || self.tries > MOST_TRIES || self.ancestors.len() > 2 * solver.fuel as usize {
            return Some(self.leaf(solver, line));
        }
        self.ancestors.push(fact);
        let longest = if relation.recursive { LONGEST_CHAIN } else { 0 };
        let mut chains = chain.map_or(0..=longest, |chain| chain..=chain);
        let derivation =
            chains.find_map(|chain| with_stack(|| self.by_some_rule(solver, fact, chain)));
        self.ancestors.pop();
        derivation
    }

    fn by_some_rule(
        &mut self,
        solver: &mut Solver<'p>,
        fact: Fact,
        chain: u32,
    ) -> Option<Derivation> {
        let relation = &solver.program.relations[fact.relation.index()];
        let arguments = solver.store.copy_children(fact.arguments);
        let most = solver.effort.guessing.max(Guessing::Confined);
        let clauses =
            solver.bucket(relation, &arguments).iter().map(|&at| &relation.clauses[at as usize]);
        for clause in clauses.filter(|clause| chain > 0 || !clause.guesses()) {
            // Premises that need no guess make the plainer proof.
            for effort in solver.efforts_up_to(most) {
                let found = solver.with_effort(effort, |solver| {
                    solver.ask(fact.arguments, |solver| self.by_rule(solver, fact, clause, chain))
                });
                if found.is_some() {
                    return found;
                }
            }
        }
        None
    }

    fn by_rule(
        &mut self,
        solver: &mut Solver<'p>,
        fact: Fact,
        clause: &'p Clause,
        chain: u32,
    ) -> Option<Derivation> {
        let rule = &solver.program.spec[clause.rule];
        let relation = &solver.program.relations[fact.relation.index()];
        let subject =
            relation.indexed.filter(|at| relation.inputs.contains(at) && !relation.evaluation);
        let frame = solver.enter(clause, &solver.store.copy_children(fact.arguments))?;
        let lines = Lines { scope: &rule.scope, lines: &rule.premises, goals: &clause.body.goals };
        let mut premises = None;
        self.each_instance(solver, lines, frame, &mut |this, solver, shown| {
            let derive = |line: &Shown| {
                let subject_of = |fact: Fact| subject.map(|at| solver.store.child(fact.arguments, at)).map(|it| it.is_node().then(|| solver.store.shape(it)));
                let continues = matches!(*line, Shown::Fact(premise)
                    if subject.is_some() && premise.relation == fact.relation && subject_of(premise) == subject_of(fact));
                match continues {
                    true => this.line(solver, line, Some(chain.checked_sub(1)?)),
                    false => this.line(solver, line, None),
                }
            };
            premises = shown.iter().map(derive).collect::<Option<Vec<Derivation>>>();
            premises.is_some()
        });
        Some(Derivation {
            premises: premises?,
            conclusion: self.print(solver, fact),
            rule: Some(rule.name.clone()),
        })
    }

    /// Like `premise`, with `?` for what is still unknown, so that it can be asked as a query.
    pub fn open_premise(
        &mut self,
        solver: &mut Solver<'p>,
        scope: &Scope,
        premise: &Premise,
        frame: Frame,
    ) -> String {
        let mut scope = scope.clone();
        let given = solver.program.spec.given.as_ref().map(|given| &given.name);
        for meta in scope.metas.iter_mut().filter(|meta| Some(&meta.name) != given) {
            if let MetaKind::Single(_) = meta.kind {
                meta.name = "?".into();
            }
        }
        self.premise(solver, &scope, premise, frame)
    }

    /// A premise as written, with the values that the frame has for its metavariables.
    pub fn premise(
        &mut self,
        solver: &mut Solver<'p>,
        scope: &Scope,
        premise: &Premise,
        frame: Frame,
    ) -> String {
        let mut instance = instance::Instance::new(solver, &mut self.printer, frame);
        let premise = instance.premise(premise);
        solver.program.spec.show_premise(scope, &premise)
    }
}

impl Solver<'_> {
    /// The term frozen, with a value for each symbolic numeral.
    pub fn concretise(&mut self, term: Term) -> Term {
        let term = self.freeze(term, &mut Terms::new());
        let symbolic = self.store.has(term, crate::term::Flags::SYMBOL);
        let model = if symbolic { self.model(&[term]) } else { None };
        model.map_or(term, |model| model.apply(&mut self.store, term))
    }
}
