//! Rebuilds a whole derivation of what the search found, for the kernel to check.
//!
//! For each judgment, the search names a rule instance whose premises are derivable, and those are
//! next. That alone could go round (`T <: T` twice gives `T <: T`) or climb for ever (`e : T` from
//! `e : T /\ T`), so no judgment may rest on itself, and a *chain* of rules that keep the subject is
//! tried at ever greater lengths. Each judgment is rebuilt once, and shared.

use indexmap::IndexMap;
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::bridge::Bridge;
use super::trace::{Conclusion, Fact, Ground, Leftover, Sought, each_ground, folded};
use super::{Lines, Unconfirmed};
use crate::bindings::Frame;
use crate::budget::{Cuts, WEIGHT_LIMIT};
use crate::kernel::{Claim, Fault, Proof, Role, Step, StepId, Witness};
use crate::program::{Clause, Reading, RelationId};
use crate::solve::{Effort, Guessing, NEXT, STOP, Solver};
use crate::spec::{Pattern, Premise, RuleId};
use crate::stage::{Judged, Staged};
use crate::term::{SlotInfo, Term, Terms, with_stack};

/// How many instances of one rule are tried for premises that lead somewhere: at first, and at last.
const MOST_INSTANCES: [usize; 2] = [200, 20_000];
const CHAINS: [u32; 14] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 16, 64, 256, 1024, 4096];
const DEEPEST: usize = 20_000;
/// What looking at an instance costs, in steps of the search.
const INSTANCE_STEPS: i64 = 50;
/// Once the kernel has refused an instance, another derivation is sought only for so long.
const STEPS_AFTER_REFUSAL: i64 = 200_000;

/// Lines that the kernel has accepted.
pub struct Confirmed<'p> {
    pub(super) lines: Lines<'p>,
    pub(super) instance: Instance,
}

/// A ground instance, and the step for each of its facts.
pub(super) struct Instance {
    pub ground: Ground,
    pub premises: Vec<StepId>,
}

pub(super) struct Rebuilt {
    pub fact: Fact,
    pub rule: RuleId,
    pub instance: Instance,
}

/// It keeps terms of the solver that it was made for, and must not be used with another.
pub struct Rebuilder<'p> {
    bridge: Bridge<'p>,
    proof: Proof,
    pub(super) steps: FxHashMap<StepId, Rebuilt>,
    next_step: u32,
    skolems: std::rc::Rc<std::cell::Cell<u32>>,
    derived: IndexMap<Fact, StepId>,
    uses: FxHashMap<(RuleId, Fact, Vec<Fact>), StepId>,
    /// The steps that have passed as a whole derivation.
    confirmed: FxHashSet<StepId>,
    ancestors: IndexMap<Fact, StepId>,
    /// With the chain that was allowed, and whether a longer one might do.
    failed: IndexMap<(Fact, Option<u32>), bool>,
    is_last_resort: bool,
    wants_longer_chain: bool,
    is_limited: bool,
    /// What the kernel held against the first instance that it refused.
    objection: Option<Fault>,
}

impl<'p> Rebuilder<'p> {
    pub fn new(solver: &Solver<'p>) -> Self {
        let (proof, steps, derived, uses, confirmed, ancestors, failed) = Default::default();
        Rebuilder {
            bridge: Bridge::new(solver),
            proof,
            steps,
            next_step: 0,
            skolems: std::rc::Rc::new((1 << 20).into()),
            derived,
            uses,
            confirmed,
            ancestors,
            failed,
            is_last_resort: false,
            wants_longer_chain: false,
            is_limited: false,
            objection: None,
        }
    }

    /// Has the kernel check a solution of the lines in which the patterns are what it is `about`,
    /// and in which what is `denied` fails.
    pub fn confirm(
        &mut self,
        solver: &mut Solver<'p>,
        (lines, frame): (Lines<'p>, Frame),
        about: &[(Pattern, Term)],
        denied: Option<&'p Premise>,
    ) -> Result<Confirmed<'p>, Unconfirmed> {
        let about = about.iter().map(|(it, term)| (it.clone(), self.bridge.term(solver, *term)));
        let premises = lines.lines.iter().map(|line| &line.premise).collect();
        let claim = Claim { scope: lines.scope, premises, denied, about: about.collect() };
        let instance = self.persist(solver, |this, solver| {
            let sought =
                Sought { lines, frame, evaluated: None, conclusion: Conclusion::Any, frugal: None };
            this.some_instance(solver, sought, &mut |this, solver, ground| {
                let (values, facts) = this.export(solver, ground);
                let checked =
                    this.bridge.kernel.check_claim(&claim, &values, &Vec::from_iter(&facts));
                this.accepts(solver, checked.err())?;
                ground.facts.iter().map(|&(_, fact)| this.derive(solver, fact, None)).collect()
            })
        })?;
        let witness = self.witness(solver, &instance);
        let denials = self.bridge.kernel.check(&claim, &witness, &self.proof)?;
        self.bridge.uphold(solver, denials)?;
        Ok(Confirmed { lines, instance })
    }

    /// Has the kernel check that the configuration evaluates to the result.
    pub fn confirm_evaluation(
        &mut self,
        solver: &mut Solver<'p>,
        judged: Judged,
    ) -> Result<(), Unconfirmed> {
        let fact = evaluation(solver, judged);
        let step = self.persist(solver, |this, solver| this.derive(solver, fact, None))?;
        self.confirm_step(solver, step)
    }

    /// Rebuilds the use of one rule with these evaluation premises, for `confirm_step`.
    pub fn rebuild_use(
        &mut self,
        solver: &mut Solver<'p>,
        (rule, judged): (RuleId, Judged),
        premises: &[Judged],
    ) -> Result<StepId, Unconfirmed> {
        let fact = evaluation(solver, judged);
        let premises: Vec<Fact> = premises.iter().map(|&it| evaluation(solver, it)).collect();
        if let Some(&id) = self.uses.get(&(rule, fact, premises.clone())) {
            return Ok(id);
        }
        let id = self.new_step();
        let clauses = &solver.program[fact.relation].clauses;
        self.persist(solver, |this, solver| {
            let clause = clauses.iter().find(|clause| clause.rule == rule)?;
            this.by_rule(solver, (id, fact), clause, 0, Some(&premises))
        })?;
        self.derived.entry(fact).or_insert(id);
        self.uses.insert((rule, fact, premises), id);
        Ok(id)
    }

    pub fn confirm_step(&mut self, solver: &Solver<'p>, id: StepId) -> Result<(), Unconfirmed> {
        if !self.confirmed.contains(&id) {
            let denials = self.bridge.kernel.check_steps(&[id], &self.proof)?;
            self.bridge.uphold(solver, denials)?;
            self.confirmed.insert(id);
        }
        Ok(())
    }

    /// Tries ever harder, at last as hard as any search that could have made the claim.
    fn persist<T>(
        &mut self,
        solver: &mut Solver<'p>,
        mut rebuild: impl FnMut(&mut Self, &mut Solver<'p>) -> Option<T>,
    ) -> Result<T, Unconfirmed> {
        let own = solver.efforts_up_to(Guessing::Free).map(|effort| (effort, false));
        let last = [solver.effort, solver.effort.greater()].map(|effort| (effort, true));
        let outer = (solver.budget.steps(), solver.budget.cuts());
        (self.is_limited, self.objection) = (false, None);
        let found = own.chain(last).find_map(|(effort, is_last_resort): (Effort, bool)| {
            self.is_last_resort = is_last_resort;
            self.failed.clear();
            solver.refresh();
            let found = solver.with_effort(effort, |solver| rebuild(self, solver));
            self.is_limited |= solver.budget.cuts().any(Cuts::DOUBT | Cuts::FUEL);
            found
        });
        solver.budget.allow(outer.0);
        solver.budget.replace_cuts(outer.1);
        found.ok_or_else(|| match self.objection.take() {
            _ if solver.halted() => Unconfirmed::halted(),
            Some(fault) => fault.into(),
            None if self.is_limited => {
                Unconfirmed::Undecided("the search for its derivation was cut off".into())
            }
            None => Unconfirmed::Wrong("it has no derivation".into()),
        })
    }

    fn accepts(&mut self, solver: &mut Solver, fault: Option<Fault>) -> Option<()> {
        let Some(fault) = fault else { return Some(()) };
        self.objection.get_or_insert(fault);
        solver.budget.allow(solver.budget.steps().min(STEPS_AFTER_REFUSAL));
        None
    }

    fn new_step(&mut self) -> StepId {
        self.next_step += 1;
        StepId(self.next_step)
    }

    fn export(
        &mut self,
        solver: &Solver,
        ground: &Ground,
    ) -> (crate::kernel::Values, Vec<crate::kernel::Fact>) {
        let facts = ground.facts.iter().map(|&(_, fact)| self.bridge.fact(solver, fact)).collect();
        (self.bridge.values(solver, &ground.values), facts)
    }

    fn witness(&mut self, solver: &Solver, instance: &Instance) -> Witness {
        let values = self.bridge.values(solver, &instance.ground.values);
        Witness { values, premises: instance.premises.clone() }
    }

    /// The first ground instance of the lines for whose facts `support` finds steps.
    fn some_instance(
        &mut self,
        solver: &mut Solver<'p>,
        sought: Sought<'_, 'p>,
        support: Support<'_, 'p>,
    ) -> Option<Instance> {
        let (mut found, mut left) = (None, MOST_INSTANCES[usize::from(self.is_last_resort)]);
        let skolems = self.skolems.clone();
        let leftover =
            if self.is_last_resort { Leftover::Guessed } else { Leftover::Arbitrary(&skolems) };
        each_ground(solver, sought, leftover, &mut |solver, ground| {
            if found.is_some() || left == 0 {
                return STOP;
            }
            found = support(self, solver, &ground).map(|premises| Instance { ground, premises });
            left -= 1;
            self.is_limited |= left == 0 && self.is_last_resort;
            if found.is_some() || left == 0 || !solver.budget.spend(INSTANCE_STEPS) {
                STOP
            } else {
                NEXT
            }
        });
        found
    }

    /// `chain` is how many more rules may keep the subject, if the rule below has kept it.
    fn derive(
        &mut self,
        solver: &mut Solver<'p>,
        fact: Fact,
        chain: Option<u32>,
    ) -> Option<StepId> {
        let relations = &solver.program.relations;
        let is_inductive = |it: &Fact| relations[it.relation.index()].reading == Reading::Inductive;
        if let Some(&id) = self.derived.get(&fact) {
            return Some(id);
        } else if let Some((at, _, &id)) = self.ancestors.get_full(&fact) {
            return (!self.ancestors[at..].keys().any(is_inductive)).then_some(id);
        } else if let Some(&wants_longer_chain) = self.failed.get(&(fact, chain)) {
            self.wants_longer_chain |= wants_longer_chain;
            return None;
        }
        let is_evaluation = |it: &Fact| relations[it.relation.index()].evaluation;
        if self.ancestors.len() >= DEEPEST
            || is_evaluation(&fact) && self.ancestors.len() > 2 * solver.budget.fuel() as usize + 8
        {
            self.is_limited = true;
            return None;
        }
        let (id, derived, failed) = (self.new_step(), self.derived.len(), self.failed.len());
        let (outer, mut found) = (self.wants_longer_chain, None);
        self.ancestors.insert(fact, id);
        for &length in if chain.is_some() { chain.as_slice() } else { &CHAINS } {
            self.wants_longer_chain = false;
            found = with_stack(|| self.by_some_rule(solver, (id, fact), length));
            if found.is_some() || !self.wants_longer_chain {
                break;
            }
        }
        self.ancestors.pop();
        let is_short = found.is_none() && self.wants_longer_chain;
        self.is_limited |= is_short && chain.is_none();
        self.wants_longer_chain = outer || is_short && chain.is_some();
        if found.is_some() {
            // What failed meanwhile may have failed for want of this.
            self.failed.truncate(failed);
            self.derived.insert(fact, id);
        } else {
            // What was derived meanwhile may have assumed this.
            if !is_inductive(&fact) {
                self.derived.truncate(derived);
            }
            self.failed.insert((fact, chain), is_short && chain.is_some());
        }
        found.map(|()| id)
    }

    fn by_some_rule(
        &mut self,
        solver: &mut Solver<'p>,
        (id, fact): (StepId, Fact),
        chain: u32,
    ) -> Option<()> {
        let relation = &solver.program[fact.relation];
        let bucket = solver.bucket(relation, &solver.store.copy_children(fact.arguments));
        bucket.iter().map(|&at| &relation.clauses[at as usize]).find_map(|clause| {
            let is_link = match &relation.preorder {
                Some(order) => clause.rule == order.transitivity,
                None => clause.guesses() || clause.generic,
            };
            if chain == 0 && is_link {
                self.wants_longer_chain = true;
                return None;
            }
            self.by_rule(solver, (id, fact), clause, chain, None)
        })
    }

    /// Adds step `id`, if the rule concludes the fact. `evaluated` are its evaluation premises, if known.
    fn by_rule(
        &mut self,
        solver: &mut Solver<'p>,
        (id, fact): (StepId, Fact),
        clause: &'p Clause,
        chain: u32,
        evaluated: Option<&[Fact]>,
    ) -> Option<()> {
        let (program, own) = (solver.program, self.bridge.fact(solver, fact));
        let rule = &program.spec[clause.rule];
        let lines = Lines { scope: &rule.scope, lines: &rule.premises, goals: &clause.body.goals };
        let support: Support<'_, 'p> = &mut |this, solver, ground| {
            let facts = || ground.facts.iter().map(|it| it.1);
            let evaluations = facts().filter(|it| it.relation == fact.relation);
            evaluated
                .is_none_or(|known| evaluations.counts() == known.iter().copied().counts())
                .then_some(())?;
            let order = program[fact.relation].preorder.as_ref();
            let chain_for =
                |premise: Fact| match order.filter(|_| premise.relation == fact.relation) {
                    // Its middle can be larger and smaller in turn, so only transitivity itself is counted.
                    Some(order) => {
                        chain.checked_sub((clause.rule == order.transitivity).into()).map(Some)
                    }
                    None if keeps_subject(solver, fact, premise) => chain.checked_sub(1).map(Some),
                    None => Some(None),
                };
            let Some(chains) = facts().map(chain_for).collect::<Option<Vec<_>>>() else {
                this.wants_longer_chain = true;
                return None;
            };
            let (values, premises) = this.export(solver, ground);
            let premises = Vec::from_iter(&premises);
            let checked = this.bridge.kernel.check_rule(clause.rule, &own, &values, &premises);
            this.accepts(solver, checked.err())?;
            facts()
                .zip(chains)
                .map(|(premise, chain)| this.derive(solver, premise, chain))
                .collect()
        };
        // Premises that need no guess make the plainer proof.
        let most = solver.effort.guessing.max(Guessing::Confined);
        let results = &program.spec[own.judgment].result_slots[..];
        // An evaluation may have been found from its configuration alone, and so is also tried so.
        let unknowns = [&[][..], results].into_iter().dedup();
        let replayed =
            evaluated.and_then(|known| self.replay(solver, (clause.rule, fact), known, support));
        let mut attempt = |solver: &mut Solver<'p>, (unknown, frugal): (&[usize], _)| {
            let mut arguments = solver.store.copy_children(fact.arguments);
            for &at in unknown {
                let slot = SlotInfo::new(program.spec, &program.spec[own.judgment].form.slots[at]);
                arguments[at] = solver.bindings.variable(solver.store.signature.slot_class(slot));
            }
            let frame = solver.enter(clause, &arguments)?;
            let conclusion = Conclusion::Equal(solver.store.tuple(&arguments), fact.arguments);
            self.some_instance(
                solver,
                Sought { lines, frame, evaluated, conclusion, frugal },
                support,
            )
        };
        let order = program[fact.relation].preorder.as_ref();
        let has_detours =
            order.is_some_and(|it| it.transitivity == clause.rule && it.has_builders());
        let halves = [Some(1), Some(0), None].into_iter().filter(|it| has_detours || it.is_none());
        let mut tries = unknowns
            .cartesian_product(halves)
            .cartesian_product(solver.efforts_up_to(most).collect_vec());
        let instance = replayed.or_else(|| {
            tries.find_map(|(unknown, effort)| {
                solver.with_effort(effort, |it| it.ask(fact.arguments, |it| attempt(it, unknown)))
            })
        })?;
        let role = match program[fact.relation].reading {
            Reading::Bounded(relation) => {
                Role::BoundedBy(self.derive(solver, Fact { relation, ..fact }, None)?)
            }
            _ if is_with_corules(solver, fact.relation) => Role::Bound,
            _ => Role::Plain,
        };
        let witness = self.witness(solver, &instance);
        self.proof.insert(id, Step { fact: own, rule: clause.rule, witness, role });
        self.steps.insert(id, Rebuilt { fact, rule: clause.rule, instance });
        Some(())
    }

    /// Runs the rule as evaluation did, so that it gives its binders the names that the premises have.
    fn replay(
        &mut self,
        solver: &mut Solver<'p>,
        (id, fact): (RuleId, Fact),
        premises: &[Fact],
        support: Support<'_, 'p>,
    ) -> Option<Instance> {
        let (program, own) = (solver.program, judged(solver, fact));
        let clause = program.staged.clauses.iter().find(|clause| clause.rule == id)?;
        let rule = &program.spec[id];
        let lines = Lines { scope: &rule.scope, lines: &rule.premises, goals: &clause.body.goals };
        let stage = Staged::after(&premises.iter().map(|&it| judged(solver, it)).collect_vec());
        let replay = |solver: &mut Solver<'p>| {
            let frame = solver.enter(clause, &solver.store.unpack(own.configuration))?;
            let (evaluated, conclusion) = (Some(premises), Conclusion::Staged(&stage, own.result));
            self.some_instance(
                solver,
                Sought { lines, frame, evaluated, conclusion, frugal: None },
                support,
            )
        };
        solver.with_stager(stage.clone(), |solver| solver.ask(fact.arguments, replay))
    }
}

fn judged(solver: &mut Solver, fact: Fact) -> Judged {
    let (spec, store) = (solver.program.spec, &mut solver.store);
    let judgment = &spec[spec.evaluation().unwrap_or_default()];
    let [configuration, result] =
        [&judgment.configuration_slots(), &judgment.result_slots].map(|slots| {
            let slots: Terms = slots.iter().map(|&at| store.child(fact.arguments, at)).collect();
            store.pack(&slots)
        });
    Judged { configuration, result }
}

type Support<'k, 'p> =
    &'k mut dyn FnMut(&mut Rebuilder<'p>, &mut Solver<'p>, &Ground) -> Option<Vec<StepId>>;

fn is_with_corules(solver: &Solver, id: RelationId) -> bool {
    let judgment = solver.program[id].judgment;
    solver.program.relations[judgment.index()].reading == Reading::Bounded(id)
}

/// Whether the premise is the conclusion's own judgment, about nothing smaller.
fn keeps_subject(solver: &Solver, conclusion: Fact, premise: Fact) -> bool {
    let (relation, store) = (&solver.program[premise.relation], &solver.store);
    let subject = relation.indexed.filter(|at| relation.inputs.contains(at));
    let weight = |fact: Fact, at| store.weight(store.child(fact.arguments, at));
    premise.relation == conclusion.relation
        && !relation.evaluation
        && subject.is_none_or(|at| weight(premise, at) >= weight(conclusion, at))
        && subject.is_none_or(|at| weight(premise, at) < 4 * WEIGHT_LIMIT)
}

fn evaluation(solver: &mut Solver, judged: Judged) -> Fact {
    let (spec, store) = (solver.program.spec, &mut solver.store);
    let id = spec.evaluation().unwrap_or_default();
    let [mut inputs, mut outputs] =
        [judged.configuration, judged.result].map(|it| store.unpack(it).into_iter());
    let slot =
        |at| if spec[id].result_slots.contains(&at) { outputs.next() } else { inputs.next() };
    let arguments =
        store.tuple(&(0..spec[id].form.slots.len()).filter_map(slot).collect::<Terms>());
    let arguments = solver.concretise(arguments);
    Fact { relation: RelationId(id.0), arguments: folded(solver, arguments) }
}
