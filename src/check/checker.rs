//! Checks one program or lemma instance, in every case of its symbolic numerals.

use super::conditions::{
    Blame, Failure, exists_progress, forall_progress, local_preservation, may_progress,
};
use super::indexes::Indexes;
use super::subject::Subject;
use crate::budget::{Budget, Cuts, Truth};
use crate::enumerate::Candidate;
use crate::eval::{Evaluation, EvaluationId, Evaluator, Reached};
use crate::given::PartialId;
use crate::outcome::code;
use crate::prepare::{GivenTerm, Prepared, Preservation};
use crate::shortcuts::Shortcut;
use crate::solve::{Memo, Solver};
use crate::spec::Condition;
use crate::term::{Flags, Head, Printer, SlotInfo, Store, Term, Terms, Token, with_stack};

/// Configurations deeper than this share a budget that grows with the fuel: a loop that allocates
/// can make each twice as costly to type as the last.
const DEEP: u32 = 8;
const DEEP_STEPS_PER_FUEL: i64 = 2500;
/// What a case costs apart from its search.
const STEPS_PER_CASE: i64 = 20;
/// A program that a time limit interrupts has stalled if it has taken this many steps.
const STALL_STEPS: u64 = 100_000;

/// A failure with values for its numerals, in a store of its own.
#[derive(Clone)]
pub struct Finding {
    pub store: Store,
    pub failure: Failure,
    pub program: Term,
    pub given: Term,
    pub example: Option<usize>,
}

#[derive(Default)]
pub struct Verdict {
    /// Whether it has an index, or meets the lemma's premises.
    pub counts: bool,
    pub cuts: Cuts,
    pub findings: Vec<Finding>,
    /// If its search was given up after long, a clause that names it and the goal.
    pub stall: Option<String>,
}

/// The same under a partial value of the parameter. It is void if its cuts have `OPEN`.
#[derive(Default)]
pub struct Probe {
    pub counts: bool,
    pub cuts: Cuts,
    pub blames: Vec<Blame>,
    /// The configurations reached to which some completion may give further indexes.
    pub unlisted: Vec<Term>,
}

pub struct Checker<'p> {
    pub(super) prepared: &'p Prepared<'p>,
    conditions: &'p [Condition],
    pub solver: Solver<'p>,
    evaluator: Evaluator,
    indexes: Option<Indexes<'p>>,
    examined: Memo<EvaluationId, ()>,
    failures: Vec<Failure>,
    unlisted: Vec<Term>,
    deep_steps: i64,
    /// The most steps for one program, and how many all programs have taken.
    ration: i64,
    spent: u64,
    /// Configurations smaller than this are programs in their own right, and checked as such.
    pub covered_below: u32,
    given: (GivenTerm, Term),
}

impl<'p> Checker<'p> {
    pub fn new(prepared: &'p Prepared<'p>, conditions: &'p [Condition]) -> Self {
        Checker {
            prepared,
            conditions,
            solver: prepared.solver(),
            evaluator: Evaluator::default(),
            indexes: prepared.predicate.as_ref().map(Indexes::new),
            examined: Memo::default(),
            failures: Vec::new(),
            unlisted: Vec::new(),
            deep_steps: 0,
            ration: i64::MAX,
            spent: 0,
            covered_below: 0,
            given: (GivenTerm::default(), Term::NONE),
        }
    }

    /// For a search that would rather try another program than finish a costly one.
    pub fn ration(&mut self, steps: i64, fuel: u32) {
        let budget = &self.solver.budget;
        (self.ration, self.solver.budget) =
            (steps, Budget::new(budget.fuel().min(fuel), budget.halt()));
        self.solver.budget.charges_arithmetic = true;
    }

    pub fn spent(&self) -> u64 {
        self.spent
    }

    pub fn set_given(&mut self, given: &GivenTerm) {
        self.given.0.clone_from(given);
        self.forget();
    }

    /// Whether terms that fit their slots at each root are in their `within` sorts too.
    pub fn is_well_sorted(&mut self, tokens: &[Token], slots: &[SlotInfo]) -> bool {
        let (spec, solver) = (self.prepared.spec, &mut self.solver);
        if !spec.sort_ids().any(|id| solver.store.signature.sort(id).refined) {
            return true;
        }
        let terms = solver.store.assemble(tokens);
        terms.into_iter().zip(slots).all(|(term, &slot)| solver.is_allowed_in(term, slot))
    }

    /// Drops all that was remembered; the terms too, if there are many.
    pub fn forget(&mut self) {
        if self.solver.is_full(0) {
            self.solver.reset();
        }
        self.forget_results();
        self.given.1 = self.given.0.install(&mut self.solver);
    }

    fn forget_results(&mut self) {
        self.evaluator.clear();
        self.examined.clear();
        self.indexes.iter_mut().for_each(Indexes::clear);
    }

    pub fn set_partial(&mut self, partial: PartialId) {
        self.forget_results();
        self.solver.set_partial(partial);
    }

    /// `inputs` is a tuple in the solver's own store.
    pub fn probe(&mut self, subject: Subject, inputs: Term, ascending: &[(Head, Head)]) -> Probe {
        let (inputs, mut blames) = (self.solver.store.copy_children(inputs), Vec::new());
        let (counts, cuts) = self.each_case(subject, &inputs, (ascending, false), |checker, _| {
            blames.extend(checker.failures.drain(..).map(|failure| failure.blame))
        });
        Probe { counts, cuts, blames, unlisted: std::mem::take(&mut self.unlisted) }
    }

    /// `is_new` says which failures are worth finding values for.
    pub fn check(
        &mut self,
        subject: Subject,
        candidate: &Candidate,
        is_new: &dyn Fn(Blame) -> bool,
    ) -> Verdict {
        if self.solver.is_full(self.evaluator.load()) {
            self.solver.reset();
            self.forget();
        }
        let mut verdict = Verdict::default();
        let Some(inputs) = self.representative(subject, candidate) else { return verdict };
        let ascending = [&self.given.0.ascending, candidate.ascending].concat();
        let spent = self.spent;
        let (counts, cuts) = self.each_case(
            subject,
            &inputs,
            (&ascending, candidate.certain),
            |checker, program| checker.collect_findings(program, is_new, &mut verdict),
        );
        let is_long = !self.solver.halted() || self.spent - spent >= STALL_STEPS;
        if cuts.any(Cuts::EXHAUSTED) && is_long && self.ration == i64::MAX {
            verdict.stall = Some(self.describe_stall(subject, &inputs));
        }
        Verdict { counts, cuts: cuts | verdict.cuts, ..verdict }
    }

    fn describe_stall(&mut self, subject: Subject, inputs: &[Term]) -> String {
        let (solver, mut printer) = (&mut self.solver, Printer::new(self.prepared.spec));
        let packed = solver.store.pack(inputs);
        let program = match subject {
            Subject::Programs => printer.configuration(&mut solver.store, packed),
            Subject::Lemma(_) => printer.joined(&mut solver.store, packed),
        };
        let goal = solver.stalled_at.map(|(relation, arguments)| {
            let (id, arguments) =
                (solver.program[relation].judgment, solver.store.copy_children(arguments));
            format!(", in the goal {}", code(&printer.judgment(&mut solver.store, id, &arguments)))
        });
        format!("the search stalled on {}{}", code(&program), goal.unwrap_or_default())
    }

    /// Returns whether it counts in some case, and the cuts. `failed` takes the failures of a case.
    fn each_case(
        &mut self,
        subject: Subject,
        inputs: &[Term],
        (ascending, is_certain): (&[(Head, Head)], bool),
        mut failed: impl FnMut(&mut Self, Term),
    ) -> (bool, Cuts) {
        let (mut counts, mut cuts) = (false, Cuts::NONE);
        self.solver.first_case(ascending);
        let mut left = self.ration;
        for _ in 0..self.solver.budget.most_cases() {
            self.solver.refresh();
            let allowed = self.solver.budget.steps().min(left);
            self.solver.budget.allow(allowed);
            // Which equations apply can depend on the case.
            let inputs: &Terms = &inputs.iter().map(|&it| self.solver.normalise(it)).collect();
            let program = match subject {
                Subject::Programs => self.solver.store.pack(inputs),
                Subject::Lemma(_) => self.solver.store.tuple(inputs),
            };
            counts |= self.given_is_valid()
                && match subject {
                    Subject::Programs => self.check_program(program, is_certain),
                    Subject::Lemma(at) => self.check_lemma(at, inputs, program),
                };
            cuts |= self.solver.budget.cuts();
            let used = (allowed - self.solver.budget.steps().max(0)).max(0) + STEPS_PER_CASE;
            (left, self.spent) = (left - used, self.spent + used as u64);
            if !self.failures.is_empty() {
                failed(self, program);
            }
            if cuts.any(Cuts::OPEN) || !self.solver.next_case() {
                return (counts, cuts);
            }
            if left <= 0 {
                break;
            }
        }
        (counts, cuts | Cuts::FUEL)
    }

    /// The candidate's terms, unless the equations give a smaller form that is enumerated instead.
    fn representative(&mut self, subject: Subject, candidate: &Candidate) -> Option<Terms> {
        let terms = self.solver.store.assemble(candidate.tokens);
        if !self.solver.store.signature.has_equations {
            return Some(terms);
        }
        normal_forms(&mut self.solver, &terms, subject.slots(self.prepared))
    }

    /// A synthesised value with numerals in it meets the requirements only in some cases.
    fn given_is_valid(&mut self) -> bool {
        let symbolic = self.given.1.is_node() && self.solver.store.has(self.given.1, Flags::SYMBOL);
        !symbolic || self.prepared.meets_requirements(&mut self.solver) == Truth::Yes
    }

    fn check_lemma(&mut self, at: usize, inputs: &[Term], tuple: Term) -> bool {
        let (applies, refutation) = self.prepared.lemmas[at].test(&mut self.solver, inputs);
        self.failures.extend(refutation.map(|refutation| Failure {
            blame: Blame::Lemma(at),
            configuration: tuple,
            rule: None,
            history: Default::default(),
            next: None,
            index: Some(refutation.values),
            certain: refutation.certain,
        }));
        applies
    }

    fn check_program(&mut self, program: Term, known_to_have_index: bool) -> bool {
        let Some(indexes) = &mut self.indexes else { return false };
        if !known_to_have_index
            && indexes.predicate.has_index(&mut self.solver, program) != Truth::Yes
        {
            return false;
        }
        indexes.program = program;
        self.deep_steps = i64::from(self.solver.budget.fuel()) * DEEP_STEPS_PER_FUEL;
        if !self.conditions.is_empty() {
            let evaluation = self.evaluator.evaluate(&mut self.solver, program);
            if self.solver.budget.cuts().any(Cuts::OPEN) {
                return true;
            }
            let evaluator = std::mem::take(&mut self.evaluator);
            self.examine(&evaluator, &evaluation, true, 0);
            self.evaluator = evaluator;
        }
        true
    }

    /// The conditions at a configuration, and at all that it reaches.
    fn examine(
        &mut self,
        evaluator: &Evaluator,
        evaluation: &Evaluation,
        has_index: bool,
        depth: u32,
    ) {
        let Checker { solver, indexes: Some(indexes), failures, .. } = self else { return };
        for condition in self.conditions.iter().filter(|_| has_index) {
            match condition {
                Condition::LocalPreservation => {
                    let check =
                        |it: &mut _| local_preservation::check(it, indexes, evaluation, failures);
                    let ((), cuts) = solver.noting(check);
                    if depth > 0 && cuts.any(Cuts::UNLISTED) {
                        self.unlisted.push(evaluation.configuration);
                    }
                }
                Condition::ExistsProgress => exists_progress::check(evaluation, failures),
                Condition::ForallProgress => {
                    forall_progress::check(solver.program.spec, evaluation, failures)
                }
                Condition::MayProgress => {
                    may_progress::check(solver, evaluator, evaluation, failures)
                }
                Condition::Lemma => {}
            }
        }
        for (_, reached) in evaluation.stages.iter().flat_map(|stage| &stage.moves) {
            match *reached {
                Some(Reached::Evaluated(id)) if depth == DEEP => {
                    self.visit_on_a_budget(evaluator, id)
                }
                Some(Reached::Evaluated(id)) => self.visit(evaluator, id, depth + 1),
                _ => {}
            }
        }
    }

    fn visit(&mut self, evaluator: &Evaluator, id: EvaluationId, depth: u32) {
        if self.solver.budget.cuts().any(Cuts::EXHAUSTED)
            || self.examined.get(&mut self.solver, id).is_some()
        {
            return;
        }
        let (started, configuration) =
            (self.examined.start(&mut self.solver), evaluator[id].configuration);
        let Some(indexes) = &mut self.indexes else { return };
        let (truth, cuts) = self.solver.noting(|solver| indexes.has_index(solver, configuration));
        let has_index = truth == Truth::Yes;
        // One that needs the larger guesses of a second try has no index as a program.
        let is_program = has_index && !cuts.any(Cuts::GUESS);
        if is_program && self.solver.store.size(configuration) < self.covered_below {
            return self.examined.finish(&mut self.solver, started, None, ());
        }
        with_stack(|| self.examine(evaluator, &evaluator[id], has_index, depth));
        self.examined.finish(&mut self.solver, started, Some(id), ());
    }

    fn visit_on_a_budget(&mut self, evaluator: &Evaluator, id: EvaluationId) {
        let steps = self.solver.budget.allow(self.deep_steps);
        let outer = self.solver.budget.replace_cuts(Cuts::NONE);
        self.visit(evaluator, id, DEEP + 1);
        let budget = &mut self.solver.budget;
        self.deep_steps = budget.allow(steps);
        if self.deep_steps <= 0 {
            budget.replace_cuts(Cuts::FUEL | budget.cuts().about_parameter());
        }
        budget.cut(outer);
    }

    fn collect_findings(
        &mut self,
        program: Term,
        is_new: &dyn Fn(Blame) -> bool,
        verdict: &mut Verdict,
    ) {
        for mut failure in std::mem::take(&mut self.failures) {
            let is_repeat =
                verdict.findings.iter().any(|known| known.failure.blame == failure.blame);
            if is_repeat || !is_new(failure.blame) {
                continue;
            }
            let (mut program, mut given) = (program, self.given.1);
            let mut terms: Vec<&mut Term> =
                failure.terms_mut().chain([&mut program, &mut given]).collect();
            terms.retain(|term| term.is_node());
            let Some(model) =
                self.solver.model(&terms.iter().map(|term| **term).collect::<Terms>())
            else {
                verdict.cuts |= Cuts::ARITHMETIC;
                continue;
            };
            let mut store = self.prepared.program.store.clone();
            for term in terms {
                let concrete = model.apply(&mut self.solver.store, *term);
                *term = store.import(&self.solver.store, concrete);
            }
            let finding =
                Finding { store, failure, program, given, example: self.given.0.example() };
            if !(self.solver.budget.cuts().any(Cuts::CHOICE) && self.is_anothers_fault(&finding)) {
                verdict.findings.push(finding);
            }
        }
    }

    /// Each case fixes the numerals of an index, so a premise may keep its indexes in this case
    /// and lose one in another. Then local preservation blames a rule inside that premise.
    fn is_anothers_fault(&self, finding: &Finding) -> bool {
        let is_preservation = finding.failure.blame.condition() == Condition::LocalPreservation;
        let Some(predicate) = self.prepared.predicate.as_ref().filter(|_| is_preservation) else {
            return false;
        };
        let mut solver = finding.solver(self.prepared);
        finding.failure.history.iter().any(|premise| {
            solver.in_some_case(|solver| {
                matches!(
                    predicate.preservation(solver, premise.configuration, premise.result),
                    Preservation::Fails(_)
                )
            })
        })
    }
}

/// The terms in normal form, or none if another enumerated term stands for their class. Names
/// and symbols are numbered by position, so only a smaller form is sure to be enumerated too.
fn normal_forms(
    solver: &mut Solver,
    terms: &[Term],
    slots: impl Iterator<Item = SlotInfo>,
) -> Option<Terms> {
    if terms.iter().any(|&term| solver.store.has(term, Flags::SYMBOL)) {
        return Some(Terms::from_slice(terms));
    }
    let normal: Terms = terms.iter().map(|&term| solver.normalise(term)).collect();
    let (own, least) = (solver.store.tuple(terms), solver.store.tuple(&normal));
    let is_numbered =
        solver.store.has(own, Flags::AMBIGUOUS) || solver.store.has_made_up_names(own);
    let is_smaller = solver.store.size(least) < solver.store.size(own);
    let is_no_larger = solver.store.size(least) <= solver.store.size(own);
    let signature = &solver.store.signature;
    let is_enumerated = normal.iter().zip(slots).all(|(&term, slot)| {
        !signature.sort(slot.sort).refined
            && solver.store.is_well_sorted(term, signature.slot_class(slot))
    });
    let is_covered = is_enumerated && (is_smaller || is_no_larger && !is_numbered);
    (own == least || !is_covered || !solver.takes(Shortcut::EqualPrograms)).then_some(normal)
}

impl Finding {
    /// A solver that knows its terms.
    pub fn solver<'p>(&self, prepared: &'p Prepared<'p>) -> Solver<'p> {
        let mut solver = prepared.solver();
        solver.store.clone_from(&self.store);
        solver.set_given(self.given);
        solver
    }
}
