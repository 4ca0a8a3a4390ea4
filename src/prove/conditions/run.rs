//! Local preservation and ∀-progress, by running one rule on symbolic terms.
//!
//! The configuration has an index, and the rule's side conditions hold. For each premise in turn, the
//! proof finds an index of its configuration, and may then assume that its result has that index.

use super::predicate::Sides;
use super::{Conditions, Evaluation, Outcome, evaluations, side_conditions};
use crate::prove::case::{Absurd, Context, Fact, Origin};
use crate::prove::lemma::LemmaId;
use crate::prove::lower::Unfollowed;
use crate::prove::obligation::OpenGoal;
use crate::prove::print::Printer;
use crate::prove::prover::{Proof, Prover};
use crate::prove::room::Room;
use crate::prove::term::{Atom, Block, Instance, Predicate, Relation, Term};
use crate::prove::theory::Clause;
use crate::prove::theory::binders::Freedom;

/// The rule instance whose obligations are being proved.
pub(super) struct Run<'a, 't> {
    pub conditions: &'a Conditions<'t>,
    pub sides: &'a Sides,
    pub prover: &'a Prover<'t>,
    pub clause: &'t Clause,
    pub instance: Instance,
    pub head: Vec<Term>,
    pub evaluations: Vec<Evaluation>,
}

/// The two obligations of a premise, and the cases in which its result is known.
pub(super) struct Passage<'t> {
    pub typed: Outcome,
    pub accepted: Outcome,
    pub after: Vec<Context<'t>>,
    /// The lemmas that have shaped those cases. All that is proved in them rests on these.
    pub relied: Vec<LemmaId>,
}

/// Makes the outcome that of two proofs. The second is not tried once the first has failed.
pub(super) fn and(outcome: &mut Outcome, other: impl FnOnce() -> Outcome) {
    if let Ok(used) = outcome {
        match other() {
            Ok(more) => used.extend(more),
            open => *outcome = open,
        }
    }
}

impl Passage<'_> {
    pub fn new() -> Self {
        Passage {
            typed: Ok(Vec::new()),
            accepted: Ok(Vec::new()),
            after: Vec::new(),
            relied: Vec::new(),
        }
    }
}

impl<'t> Conditions<'t> {
    /// An outcome for each of the rule's `targets`.
    pub fn prove_rule(
        &self,
        prover: &Prover<'t>,
        clause: &'t Clause,
    ) -> Result<Vec<Outcome>, Unfollowed> {
        let (sides, premises) = (self.sides.as_ref().map_err(|it| *it)?, evaluations(clause)?);
        let mut start = Context::blank(self.theory);
        let instance = start.instantiate(&clause.body.locals);
        let index = sides.any_index(&mut start);
        let filled = |it: &Evaluation| Evaluation {
            length: it.length.as_ref().map(|it| instance.term(it)),
            arguments: instance.terms(&it.arguments),
        };
        let (head, evaluations) =
            (instance.terms(&clause.head), premises.iter().map(filled).collect());
        let run = Run { conditions: self, sides, prover, clause, instance, head, evaluations };
        let typed = self.typed(start, &sides.configuration(&run.head, Some(&index)));
        let mut cases: Vec<Context> =
            typed.into_iter().filter_map(|case| run.begin(case).ok()).collect();
        let (mut outcomes, mut so_far) = (Vec::new(), Vec::new());
        for (at, &(_, number)) in clause.evaluations.iter().enumerate() {
            cases.retain_mut(|case| case.saturate().is_ok());
            let Passage { typed, accepted, after, relied } = match &run.evaluations[at].length {
                Some(length) => run.pass_range(cases, at, length),
                None => run.pass(cases, at),
            };
            so_far.extend(relied);
            outcomes.resize(2 * number, Ok(Vec::new()));
            for (outcome, own) in outcomes[2 * number - 2..].iter_mut().zip([typed, accepted]) {
                and(outcome, || own.map(|used| [used, so_far.clone()].concat()));
            }
            cases = after;
        }
        prover.refresh();
        outcomes.push(
            run.outcome(cases, sides.result(&run.head, &index)).map(|used| [used, so_far].concat()),
        );
        Ok(outcomes)
    }
}

impl<'t> Run<'_, 't> {
    fn begin(&self, mut case: Context<'t>) -> Result<Context<'t>, Absurd> {
        self.choose_binders(&mut case, None)?;
        case.assume_apart(&self.clause.binders, &self.instance)?;
        case.assume_all(self.instance.atoms(side_conditions(self.clause)), Origin::default())?;
        Ok(case)
    }

    /// Takes the binders that this premise is the first to speak of to be new names.
    fn choose_binders(&self, case: &mut Context, premise: Option<usize>) -> Result<(), Absurd> {
        let configuration = self.conditions.judgment.configuration_slots();
        for binder in self.clause.binders.iter().filter(|it| it.freedom == Freedom::Abstract) {
            let own: Vec<Term> = self
                .instance
                .terms(&binder.scopes)
                .into_iter()
                .chain([self.instance.term(&binder.name)])
                .collect();
            let mut is_own = |term: &Term| {
                term.root().is_some() && own.iter().any(|it| it.root() == term.root())
            };
            let conditions = self.instance.atoms(side_conditions(self.clause));
            let is_early = configuration.iter().any(|&at| self.head[at].any(&mut is_own))
                || conditions.iter().any(|it| it.any(&mut is_own));
            let first = self
                .evaluations
                .iter()
                .position(|it| it.arguments.iter().any(|it| it.any(&mut is_own)))
                .filter(|_| !is_early);
            // In a premise's configuration it would have been typed already.
            let is_typed = |at: usize| {
                configuration
                    .iter()
                    .any(|&slot| self.evaluations[at].arguments[slot].any(&mut is_own))
            };
            if first.filter(|&at| !{ is_typed }(at)) == premise {
                let others = case.free_variables();
                case.choose_new(binder, &self.instance, &others)?;
            }
        }
        Ok(())
    }

    pub fn outcome(&self, cases: Vec<Context<'t>>, goal: Block) -> Outcome {
        let goals = [goal];
        let proof = self.prover.prove_each(cases, &goals, Room::WHOLE);
        proof.map(|it| it.used).map_err(|stuck| Printer::new(&stuck).open_goal(&goals))
    }

    fn pass(&self, cases: Vec<Context<'t>>, at: usize) -> Passage<'t> {
        let (arguments, mut passage, mut typed) =
            (&self.evaluations[at].arguments, Passage::new(), Vec::new());
        let goals = [self.sides.configuration(arguments, None)];
        self.prover.refresh();
        for case in cases {
            match self.prover.prove(case.clone(), &goals, Room::WHOLE) {
                Ok(Proof { leaves, used }) => {
                    passage.relied.extend(used);
                    typed.extend(
                        leaves.into_iter().map(|it| (it.context, self.sides.index_in(&it.witness))),
                    );
                }
                Err(stuck) => {
                    and(&mut passage.typed, || Err(Printer::new(&stuck).open_goal(&goals)));
                    typed.extend(self.with_any_index(case, arguments));
                }
            }
        }
        self.prover.refresh();
        for (mut case, index) in typed {
            and(&mut passage.accepted, || {
                self.accepts(case.clone(), at, arguments, &index, |case, last| {
                    self.instances(case, at, last)
                })
            });
            let known = self.choose_binders(&mut case, Some(at));
            if known.and_then(|()| self.assume_result(&mut case, arguments, &index)).is_ok() {
                passage.after.push(case);
            }
        }
        passage
    }

    /// The case in which the configuration has some index, unless it can have none.
    pub fn with_any_index(
        &self,
        mut case: Context<'t>,
        arguments: &[Term],
    ) -> Option<(Context<'t>, Vec<Term>)> {
        let index = self.sides.any_index(&mut case);
        let typed = self.sides.configuration(arguments, Some(&index));
        case.assume_block(&typed, Origin::default()).ok().map(|()| (case, index))
    }

    /// That some rule has an instance with the premises before this one, and then `last`.
    pub fn instances(&self, case: &Context, at: usize, last: &Evaluation) -> Vec<Block> {
        let like = |rule| {
            self.conditions.instance_like(rule, &self.head, &self.evaluations[..at], Some(last))
        };
        self.conditions.alike(case, &self.head).filter_map(like).collect()
    }

    /// ∀-progress: whatever typed result the premise has, one of the `goals` for it holds.
    pub fn accepts(
        &self,
        mut case: Context<'t>,
        at: usize,
        arguments: &[Term],
        index: &[Term],
        goals: impl FnOnce(&Context, &Evaluation) -> Vec<Block>,
    ) -> Outcome {
        let (judgment, mut arguments, mut tests) =
            (self.conditions.judgment, arguments.to_vec(), Vec::new());
        let any = case.any_arguments(judgment);
        for &at in &judgment.result_slots {
            arguments[at] = any[at].clone();
            let slot = Some(&judgment.form.slots[at]).filter(|it| it.list.is_none());
            tests.extend(
                slot.map(|it| Relation::Holds(Predicate::Sort(it.sort)).of([any[at].clone()])),
            );
        }
        let known = case.assume_all(tests, Origin::default());
        if known.and_then(|()| self.assume_result(&mut case, &arguments, index)).is_err() {
            return Ok(Vec::new());
        }
        let last = Evaluation { length: None, arguments };
        let goals = goals(&case, &last);
        let proof = self.prover.prove(case, &goals, Room::WHOLE);
        proof.map(|it| it.used).map_err(|stuck| self.unaccepted(&stuck, at, &last.arguments))
    }

    pub fn unaccepted(&self, stuck: &Context, at: usize, arguments: &[Term]) -> OpenGoal {
        let mut printer = Printer::new(stuck);
        let open = printer.open_goal(&[]);
        let premise = printer.atom(&self.evaluates(arguments));
        let configuration = printer.configuration(self.conditions.id, &self.head);
        let number = self.clause.evaluations[at].1;
        let sentence =
            format!("some rule for `{configuration}` accepts `{premise}` as premise {number}");
        OpenGoal { goals: vec![sentence], ..open }
    }

    pub fn evaluates(&self, arguments: &[Term]) -> Atom {
        Relation::Holds(Predicate::Judgment(self.conditions.id)).of(arguments)
    }

    fn assume_result(
        &self,
        case: &mut Context,
        arguments: &[Term],
        index: &[Term],
    ) -> Result<(), Absurd> {
        // The derivation is there for lemmas to speak of. To invert it would be to run the program.
        let (atom, origin) = (self.evaluates(arguments), Origin::default());
        case.assume_fact(Fact { atom, origin, is_spent: true, used_at: Vec::new() })?;
        case.assume_block(&self.sides.result(arguments, index), origin)
    }
}
