//! Local preservation and ∀-progress, by running one rule on symbolic terms.
//!
//! The configuration has an index, and the rule's side conditions hold. For each premise in turn, the
//! proof finds an index of its configuration, and may then assume that its result has that index.

use super::predicate::Sides;
use super::{Conditions, Evaluation, Outcome, evaluations, side_conditions};
use crate::prove::case::{Absurd, Context, Fact, Origin};
use crate::prove::lower::Unfollowed;
use crate::prove::obligation::OpenGoal;
use crate::prove::print::Printer;
use crate::prove::prover::{Leaf, Prover};
use crate::prove::room::Room;
use crate::prove::term::{Block, Instance, Predicate, Relation, Term};
use crate::prove::theory::binders::Freedom;
use crate::prove::theory::{Clause, for_range};

/// The rule instance whose obligations are being proved.
struct Run<'a, 't> {
    conditions: &'a Conditions<'t>,
    prover: &'a Prover<'t>,
    clause: &'t Clause,
    instance: Instance,
    head: Vec<Term>,
    index: Vec<Term>,
    evaluations: Vec<Evaluation>,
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
        let run = Run { conditions: self, prover, clause, instance, head, index, evaluations };
        let typed = self.typed(start, &sides.configuration(&run.head, Some(&run.index)));
        let mut cases: Vec<Context> =
            typed.into_iter().filter_map(|case| run.begin(case).ok()).collect();
        let mut outcomes = Vec::new();
        for at in 0..premises.len() {
            let (typed, leaves) = run.type_premise(cases, sides, at);
            outcomes.extend([typed, run.accept_results(&leaves, sides, at)]);
            cases = leaves
                .into_iter()
                .filter_map(|leaf| run.after_premise(leaf, sides, at).ok())
                .collect();
        }
        outcomes.push(run.outcome(cases, &[sides.result(&run.head, &run.index)]));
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

    fn outcome(&self, cases: Vec<Context<'t>>, goals: &[Block]) -> Outcome {
        self.prover.refresh();
        let proof = self.prover.prove_each(cases, goals, Room::WHOLE);
        proof.map(|it| it.used).map_err(|stuck| Printer::new(&stuck).open_goal(goals))
    }

    /// Returns each case with an index of the premise's configuration: one that was found, or any.
    fn type_premise(
        &self,
        cases: Vec<Context<'t>>,
        sides: &Sides,
        at: usize,
    ) -> (Outcome, Vec<Typed<'t>>) {
        let (premise, mut outcome, mut typed) = (&self.evaluations[at], Ok(Vec::new()), Vec::new());
        self.prover.refresh();
        for mut case in cases {
            if case.saturate().is_err() {
                continue;
            }
            let mut inner = case.clone();
            let position =
                premise.length.as_ref().map(|_| inner.variable(crate::term::Class::NATURAL, "i"));
            let within = position
                .iter()
                .zip(&premise.length)
                .map(|(it, length)| Relation::Within.of([it.clone(), length.clone()]));
            let arguments: Vec<Term> = premise
                .arguments
                .iter()
                .map(|it| position.as_ref().map_or(it.clone(), |at| it.at(at)))
                .collect();
            let goals = [sides.configuration(&arguments, None)];
            let proof = match inner.assume_all(within.collect(), Origin::default()) {
                Ok(()) => self.prover.prove(inner.clone(), &goals, Room::WHOLE),
                Err(Absurd) => Ok(Default::default()),
            };
            let with = |context, index| Typed {
                context,
                index,
                position: position.clone(),
                outer: position.as_ref().map(|_| case.clone()),
            };
            match proof {
                Ok(proof) if position.is_none() || proof.leaves.len() == 1 => {
                    outcome.iter_mut().for_each(|used| used.extend(&proof.used));
                    typed.extend(
                        proof.leaves.into_iter().map(|Leaf { context, witness }| {
                            with(context, sides.index_in(&witness))
                        }),
                    );
                    continue;
                }
                Ok(proof) => outcome.iter_mut().for_each(|used| used.extend(&proof.used)),
                Err(stuck) => {
                    outcome = outcome.and_then(|_| Err(Printer::new(&stuck).open_goal(&goals)))
                }
            }
            let index = sides.any_index(&mut inner);
            let mut assumed = inner.clone();
            match assumed
                .assume_block(&sides.configuration(&arguments, Some(&index)), Origin::default())
            {
                Ok(()) => typed.push(with(assumed, index)),
                // The range is empty then.
                Err(Absurd) => typed.extend(position.as_ref().map(|_| with(inner, index))),
            }
        }
        (outcome, typed)
    }

    /// ∀-progress: whatever typed result the premise has, some instance has the same premises up to it.
    fn accept_results(&self, cases: &[Typed<'t>], sides: &Sides, at: usize) -> Outcome {
        let Conditions { theory, judgment, id, .. } = *self.conditions;
        let (mut used, premise) = (Vec::new(), &self.evaluations[at]);
        self.prover.refresh();
        for Typed { context, index, position, .. } in cases {
            let (mut case, mut arguments) = (context.clone(), premise.arguments.clone());
            arguments
                .iter_mut()
                .for_each(|it| *it = position.as_ref().map_or(it.clone(), |at| it.at(at)));
            let mut facts = Vec::new();
            for &at in &judgment.result_slots {
                let slot = &judgment.form.slots[at];
                let signature = &theory.grammar.signature;
                arguments[at] = case.variable(
                    if slot.list.is_some() {
                        signature.list_class(slot.sort)
                    } else {
                        signature.class(slot.sort)
                    },
                    &slot.spelling,
                );
                facts.extend(slot.list.is_none().then(|| {
                    Relation::Holds(Predicate::Sort(slot.sort)).of([arguments[at].clone()])
                }));
            }
            if case
                .assume_all(facts, Origin::default())
                .and_then(|()| self.assume_result(&mut case, sides, &arguments, index))
                .is_err()
            {
                continue;
            }
            let last = Evaluation { length: None, arguments };
            let goals: Vec<Block> = match position {
                Some(_) => Vec::from_iter(self.member_fits(at, &last)),
                None => {
                    let rules = self.conditions.alike(&case, &self.head);
                    rules
                        .filter_map(|it| {
                            self.conditions.instance_like(
                                it,
                                &self.head,
                                &self.evaluations[..at],
                                Some(&last),
                            )
                        })
                        .collect()
                }
            };
            let proof = self.prover.prove(case, &goals, Room::WHOLE).map_err(|stuck| {
                let mut printer = Printer::new(&stuck);
                let open = printer.open_goal(&[]);
                let premise = printer
                    .atom(&Relation::Holds(Predicate::Judgment(id)).of(last.arguments.clone()));
                let sentence = format!(
                    "some rule for `{}` accepts `{premise}` as premise {}",
                    printer.configuration(id, &self.head),
                    at + 1
                );
                OpenGoal { goals: vec![sentence], ..open }
            });
            used.extend(proof?.used);
        }
        Ok(used)
    }

    /// If the results of a range are families that nothing else constrains, the same rule accepts
    /// whatever is of their sorts.
    fn member_fits(&self, at: usize, last: &Evaluation) -> Option<Block> {
        let (judgment, premise, mut block) =
            (self.conditions.judgment, &self.evaluations[at], Block::default());
        let conditions = self
            .instance
            .atoms(side_conditions(self.clause).chain(&self.clause.naming_conditions()));
        for &slot in &judgment.result_slots {
            let family = Term::Var(premise.arguments[slot].whole_family()?);
            let others =
                premise.arguments.iter().enumerate().filter(|it| it.0 != slot).map(|it| it.1);
            let configuration = judgment.configuration_slots().into_iter().map(|at| &self.head[at]);
            let mut fixed = self.evaluations[..at]
                .iter()
                .flat_map(|it| &it.arguments)
                .chain(others)
                .chain(configuration);
            (!fixed.any(|it| it.mentions(&family))).then_some(())?;
            for condition in conditions.iter().filter(|atom| atom.any(&mut |it| *it == family)) {
                let (_, sort) = condition.test_of_members()?;
                block.atoms.push(
                    Relation::Holds(Predicate::Sort(sort)).of([last.arguments[slot].clone()]),
                );
            }
            let local = self
                .clause
                .body
                .locals
                .iter()
                .find(|it| self.instance.term(&Term::Slot(it.0)) == family)?;
            block.locals.push((
                local.0,
                crate::prove::term::Variable { is_family: false, ..local.1.clone() },
            ));
            block
                .atoms
                .push(Relation::Equal.of([Term::Slot(local.0), last.arguments[slot].clone()]));
        }
        Some(block)
    }

    fn assume_result(
        &self,
        case: &mut Context,
        sides: &Sides,
        arguments: &[Term],
        index: &[Term],
    ) -> Result<(), Absurd> {
        // The derivation is there for lemmas to speak of. To invert it would be to run the program.
        let atom = Relation::Holds(Predicate::Judgment(self.conditions.id)).of(arguments);
        case.assume_fact(Fact {
            atom,
            origin: Origin::default(),
            is_spent: true,
            used_at: Vec::new(),
        })?;
        case.assume_block(&sides.result(arguments, index), Origin::default())
    }

    fn after_premise(
        &self,
        typed: Typed<'t>,
        sides: &Sides,
        at: usize,
    ) -> Result<Context<'t>, Absurd> {
        let (Typed { context: mut case, index, position, outer }, premise) =
            (typed, &self.evaluations[at]);
        let (Some(position), Some(mut outer), Some(length)) =
            (position, outer, premise.length.clone())
        else {
            self.choose_binders(&mut case, Some(at))?;
            return self.assume_result(&mut case, sides, &premise.arguments, &index).map(|()| case);
        };
        // The index holds at every position if it is made of what was known before one was picked.
        let index: Vec<Term> = index.iter().map(|it| case.simplify(it)).collect();
        let is_new = |term: &Term| {
            *term != position
                && matches!(term, Term::Var(id) if id.0 as usize >= outer.variables.len())
        };
        if !index.iter().any(|it| it.any(&mut { is_new })) {
            let arguments: Vec<Term> =
                premise.arguments.iter().map(|it| it.at(&position)).collect();
            outer.assume(
                &for_range(length, &position, &sides.result(&arguments, &index)),
                Origin::default(),
            )?;
        }
        Ok(outer)
    }
}

/// A case in which a premise's configuration has this index.
struct Typed<'t> {
    context: Context<'t>,
    index: Vec<Term>,
    /// For a range: an arbitrary position in it, and the case before that was picked.
    position: Option<Term>,
    outer: Option<Context<'t>>,
}
