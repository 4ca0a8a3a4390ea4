//! Whole values of the `given` parameter: the examples, and those that synthesis lists.

use std::sync::atomic::{AtomicU64, Ordering};

use rayon::prelude::*;

use super::Prepared;
use crate::budget::{Cuts, Truth};
use crate::compile::Compiler;
use crate::enumerate::{Generator, Space};
use crate::explain::{Explainer, Lines};
use crate::solve::{Flow, NEXT, STOP, Solver, Then};
use crate::spec::{Diagnostic, Given, Pattern, Spec};
use crate::term::{Class, Flags, Head, Printer, SlotInfo, Store, Term, Token};

/// How much of a value is fixed before the rest is left to one thread.
const SPLIT_DEPTH: u32 = 3;

/// Which value of the `given` parameter a run or query uses.
#[derive(Debug, Clone)]
pub enum Parameter {
    /// The spec's example of this number, from 1.
    Example(usize),
    Value(Pattern),
}

/// A value of the parameter; without tokens, that of a spec which has none.
#[derive(Debug, Clone, Default)]
pub struct GivenTerm {
    tokens: Vec<Token>,
    pub ascending: Vec<(Head, Head)>,
    origin: Source,
}

#[derive(Debug, Clone, Copy, Default, PartialEq)]
enum Source {
    #[default]
    Argument,
    Example(usize),
    Synthesised,
}

/// Some values of the parameter, and what the search for them met.
#[derive(Default)]
pub struct Synthesis {
    pub values: Vec<GivenTerm>,
    pub cuts: Cuts,
    pub incomplete: bool,
    pub uses: Vec<u64>,
}

impl GivenTerm {
    pub fn synthesised(store: &Store, value: Term) -> Self {
        let mut tokens = Vec::new();
        store.tokens(value, &mut tokens);
        GivenTerm { tokens, ascending: Vec::new(), origin: Source::Synthesised }
    }

    /// Makes it the solver's parameter.
    pub fn install(&self, solver: &mut Solver) -> Term {
        let value = solver.store.assemble(&self.tokens).first().copied().unwrap_or(Term::NONE);
        let value = if value.is_node() { solver.normalise(value) } else { value };
        solver.set_given(value);
        value
    }

    /// If it is a map.
    pub fn entries(&self) -> u32 {
        self.tokens.first().map_or(0, |root| root.arity / 2)
    }

    pub fn is_synthesised(&self) -> bool {
        self.origin == Source::Synthesised
    }

    /// From 1.
    pub fn example(&self) -> Option<usize> {
        if let Source::Example(number) = self.origin { Some(number) } else { None }
    }
}

pub fn requirements(compiler: &mut Compiler, given: &Given) -> Space {
    let slot = SlotInfo::of(compiler.spec, given.sort, false);
    let premises = given.requirements.iter().map(|line| &line.premise).collect();
    let (mut lowering, mut goals) = (compiler.lowering(&given.scope, premises), Vec::new());
    let root = lowering.temporary(Class::ANY);
    lowering.lines(&given.requirements, &mut goals);
    Space { roots: vec![(root, slot)], block: lowering.finish(goals), meets_private_names: true }
}

/// The spec's examples, or else the one value asked for. `None` for one that denotes nothing.
pub fn examples(
    spec: &Spec,
    store: &mut Store,
    parameter: Option<&Parameter>,
) -> Vec<Option<GivenTerm>> {
    let mut convert = |pattern: &Pattern, origin| {
        let (term, mut tokens) = (store.concrete(pattern)?, Vec::new());
        store.tokens(term, &mut tokens);
        Some(GivenTerm { tokens, ascending: Vec::new(), origin })
    };
    if let Some(Parameter::Value(pattern)) = parameter {
        return vec![convert(pattern, Source::Argument)];
    }
    let examples = (1..).zip(spec.given.iter().flat_map(|given| &given.examples));
    let is_wanted =
        |number| !matches!(parameter, Some(Parameter::Example(wanted)) if *wanted != number);
    let wanted = examples.filter(|&(number, _)| is_wanted(number));
    wanted.map(|(number, example)| convert(&example.value, Source::Example(number))).collect()
}

impl Prepared<'_> {
    /// Whether the solver's parameter meets the `require` lines, in the current case of its numerals.
    pub fn meets_requirements<'p>(&'p self, solver: &mut Solver<'p>) -> Truth {
        solver.truth(|solver| self.seek_requirements(solver))
    }

    fn seek_requirements<'p>(&'p self, solver: &mut Solver<'p>) -> Flow {
        self.run_requirements(solver, &mut |solver| solver.discharge(&[], &mut |_| STOP))
    }

    /// Calls `then` at each solution of the `require` lines; some goals may still be waiting there.
    pub fn run_requirements<'p>(&'p self, solver: &mut Solver<'p>, then: Then<'_, 'p>) -> Flow {
        let Some(Space { block, .. }) = &self.requirements else { return then(solver) };
        solver.ask(Term::NONE, |solver| {
            let frame = solver.frame(&block.classes);
            solver.run(&block.goals, frame, then)
        })
    }

    /// The examples, each checked against the `require` lines with `solver`.
    pub fn examples<'p>(
        &'p self,
        solver: &mut Solver<'p>,
    ) -> Result<Vec<GivenTerm>, Vec<Diagnostic>> {
        let Some(given) = &self.spec.given else { return Ok(vec![GivenTerm::default()]) };
        let mut errors = Vec::new();
        for (at, example) in self.examples.iter().enumerate() {
            let number = example.as_ref().map_or(Some(at + 1), GivenTerm::example);
            let span = number.and_then(|number| given.examples.get(number - 1)).map(|it| it.span);
            let location = span.and_then(|span| self.spec.sources.locate(span));
            let error = |what: &str| {
                Diagnostic::error(format!("this value of `{}` {what}", given.name), location)
            };
            let Some(example) = example else {
                errors.push(error("denotes nothing").with_hint("a map in it repeats a key"));
                continue;
            };
            example.install(solver);
            solver.refresh();
            let truth = solver.truth_with_retry(|solver| self.seek_requirements(solver));
            match truth {
                Truth::Yes => {}
                Truth::No { .. } => errors
                    .push(error("breaks a `require` line").with_hint(self.breach(solver, given))),
                Truth::Unknown => errors.push(
                    error("could not be shown to meet the `require` lines").with_hint(
                        solver
                            .budget
                            .cuts()
                            .doubts()
                            .next()
                            .unwrap_or("evaluation ran out of fuel"),
                    ),
                ),
            }
        }
        if errors.is_empty() {
            Ok(self.examples.iter().flatten().cloned().collect())
        } else {
            Err(errors)
        }
    }

    /// The one value that a run, query or enumeration uses.
    pub fn chosen_example<'p>(
        &'p self,
        solver: &mut Solver<'p>,
    ) -> Result<GivenTerm, Vec<Diagnostic>> {
        self.examples(solver)?.into_iter().next().ok_or_else(|| {
            let given = self.spec.given.as_ref();
            let (name, count) = given.map_or(("", 0), |given| (&given.name, given.examples.len()));
            let location = given.and_then(|given| self.spec.sources.locate(given.span));
            let error = Diagnostic::error(format!("there is no such value of `{name}`"), location);
            vec![error.with_hint(format!(
                "the spec has {count} examples; `--example` takes a number or a term"
            ))]
        })
    }

    fn breach<'p>(&'p self, solver: &mut Solver<'p>, given: &'p Given) -> String {
        let refusal = self.requirements.as_ref().and_then(|Space { block, .. }| {
            solver.ask(Term::NONE, |solver| {
                let frame = solver.frame(&block.classes);
                let lines =
                    Lines { scope: &given.scope, lines: &given.requirements, goals: &block.goals };
                Explainer::new(Printer::new(self.spec), true).refusal(solver, lines, frame)
            })
        });
        let Some((judgment, attempts)) = refusal else {
            return "a side condition does not hold".into();
        };
        let chain = std::iter::successors(attempts.first(), |attempt| attempt.because.first());
        let reasons = chain
            .filter(|it| it.premise > 0)
            .map(|it| format!("; `{}` needs `{}`", it.rule, it.needs));
        format!("`{judgment}` has no derivation{}", reasons.collect::<String>())
    }

    /// The sizes of the values that are synthesised.
    pub fn given_sizes(&self) -> impl Iterator<Item = u32> + use<> {
        let bound = self.bounds.given;
        (0..=bound).filter(move |_| bound > 0)
    }

    /// Every value of this size that meets the requirements, in parts.
    pub fn synthesise(&self, size: u32, progress: &(dyn Fn(u64, u64) + Sync)) -> Vec<Synthesis> {
        let Some(space) = &self.requirements else { return Vec::new() };
        let start = || {
            let mut generator = Generator::new(true);
            generator.known.clone_from(&self.mentioned);
            (generator, self.solver())
        };
        let (mut generator, mut solver) = start();
        let prefixes = generator.prefixes(&mut solver, space, size, SPLIT_DEPTH);
        let done = AtomicU64::new(0);
        let parts = prefixes.par_iter().map(|prefix| {
            let part = self.synthesise_part(start(), space, size, prefix);
            progress(done.fetch_add(1, Ordering::Relaxed) + 1, prefixes.len() as u64);
            part
        });
        parts
            .chain([Synthesis { incomplete: generator.incomplete, ..Synthesis::default() }])
            .collect()
    }

    fn synthesise_part<'p>(
        &'p self,
        (mut generator, mut pruner): (Generator, Solver<'p>),
        space: &'p Space,
        size: u32,
        prefix: &[u32],
    ) -> Synthesis {
        let (mut part, mut solver) = (Synthesis::default(), self.solver());
        let _ = generator.each(&mut pruner, space, size, prefix, &mut |candidate| {
            let (tokens, ascending) = (candidate.tokens.to_vec(), candidate.ascending.to_vec());
            let value = GivenTerm { tokens, ascending, origin: Source::Synthesised };
            if solver.is_full(0) {
                solver.reset();
            }
            let term = value.install(&mut solver);
            if self.bounds.parts.is_some_and(|most| solver.store.parts(term) > most) {
                return NEXT;
            }
            let symbolic = solver.store.has(term, Flags::SYMBOL);
            solver.first_case(&value.ascending);
            loop {
                solver.refresh();
                let truth = self.meets_requirements(&mut solver);
                part.cuts |= solver.budget.cuts();
                if truth == Truth::Yes {
                    part.values.push(value);
                    return NEXT;
                }
                if !symbolic || !solver.next_case() {
                    return NEXT;
                }
            }
        });
        Synthesis {
            incomplete: generator.incomplete,
            uses: solver.coverage.uses().to_vec(),
            ..part
        }
    }
}
