//! A `for` over evaluation premises is passed at one arbitrary position.

use super::run::{Passage, Run, and};
use super::thread::{Invariant, Thread};
use super::{Evaluation, Outcome, side_conditions};
use crate::prove::case::{Context, Origin};
use crate::prove::lemma::LemmaId;
use crate::prove::obligation::OpenGoal;
use crate::prove::print::Printer;
use crate::prove::prover::Proof;
use crate::prove::room::Room;
use crate::prove::term::{Block, Predicate, Relation, Term, Variable};
use crate::prove::theory::for_range;

/// How often a case may be split, if no index can be found in it that suits every position.
const SPLITS: u8 = 3;

/// A case, and what is known of the premise in it.
struct Typed<'t> {
    case: Context<'t>,
    outcome: Outcome,
    /// With `Here` for the position, if one index was found for all.
    index: Option<Vec<Term>>,
    world: Option<Term>,
}

impl<'t> Run<'_, 't> {
    pub fn pass_range(&self, cases: Vec<Context<'t>>, at: usize, length: &Term) -> Passage<'t> {
        let (premise, mut passage) = (&self.evaluations[at], Passage::new());
        let threads = self.threads(premise);
        let typed: Vec<Typed> = cases
            .into_iter()
            .flat_map(|it| self.type_range(it, at, length, &mut passage.relied))
            .collect();
        for Typed { mut case, outcome, index, world } in typed {
            passage.relied.extend(outcome.iter().flatten());
            and(&mut passage.typed, || outcome);
            let mut invariant = None;
            if let (Some(index), false) = (&index, threads.is_empty()) {
                let own = Invariant::new(self, premise, &threads, index, world);
                let kept = own.is_kept(&case, length);
                invariant = kept.is_ok().then_some(own);
                passage.relied.extend(kept.iter().flatten());
                and(&mut passage.typed, || kept);
            }
            let index = index.as_deref().filter(|_| threads.is_empty());
            and(&mut passage.accepted, || {
                self.accepts_range(&case, at, length, index, invariant.as_ref())
            });
            if let Some(invariant) = invariant {
                passage.after.extend(invariant.ends(case, length));
                continue;
            }
            let typed = index.map(|index| self.sides.result(&premise.arguments, index));
            let derived = Block::of([self.evaluates(&premise.arguments)]);
            let loops = typed
                .into_iter()
                .chain([derived])
                .map(|it| for_range(length.clone(), &Term::Here, &it));
            if case.assume_all(loops.collect(), Origin::default()).is_ok() {
                passage.after.push(case);
            }
        }
        passage
    }

    fn threads(&self, premise: &Evaluation) -> Vec<Thread> {
        let atoms = self.instance.atoms(side_conditions(self.clause));
        let threads = atoms.iter().filter_map(Thread::of);
        threads.filter(|it| premise.arguments.iter().any(|own| it.passes_through(own))).collect()
    }

    /// Lemmas come first, since what they say of the earlier results may decide the index.
    fn type_range(
        &self,
        case: Context<'t>,
        at: usize,
        length: &Term,
        relied: &mut Vec<LemmaId>,
    ) -> Vec<Typed<'t>> {
        let mut attempt = |splits| {
            self.prover.refresh();
            let (cases, used) = self.prover.elaborate(case.clone(), splits);
            relied.extend(used);
            cases.into_iter().map(move |case| self.index_range(case, at, length))
        };
        let whole: Vec<Typed> = attempt(0).collect();
        if whole.iter().all(|it| it.index.is_some()) {
            return whole;
        }
        attempt(SPLITS)
            .map(|it| it.index.is_some().then_some(it))
            .collect::<Option<_>>()
            .unwrap_or(whole)
    }

    /// What is threaded is taken as it is at the start.
    fn index_range(&self, case: Context<'t>, at: usize, length: &Term) -> Typed<'t> {
        let (premise, mut inner) = (&self.evaluations[at], case.clone());
        let untyped = |case, outcome| Typed { case, outcome, index: None, world: None };
        let Ok(position) = inner.pick_position(length) else {
            return untyped(case, Ok(Vec::new()));
        };
        let threads = self.threads(premise);
        let starts: Vec<Term> = threads.iter().map(|it| it.first.clone()).collect();
        let arguments = Thread::arguments(&threads, premise, [&starts, &starts], &position);
        let world = self.sides.world(self.conditions.theory).filter(|_| !threads.is_empty());
        let map = world.as_ref().map(|it| self.sides.world_of_configuration(it).remove(0));
        let goals =
            [self.sides.configuration_in(&arguments, None, world.as_ref().zip(map.as_ref()))];
        self.prover.refresh();
        let Proof { leaves, used } = match self.prover.prove(inner, &goals, Room::WHOLE) {
            Ok(proof) => proof,
            Err(stuck) => return untyped(case, Err(Printer::new(&stuck).open_goal(&goals))),
        };
        // An index holds at every position if it is made of what was known before one was picked.
        let is_new = |term: &Term| {
            *term != position
                && matches!(term, Term::Var(id) if id.0 as usize >= case.variables.len())
        };
        if let [leaf] = &leaves[..] {
            let found = |term: &Term| leaf.context.simplify(term);
            let index: Vec<Term> = self.sides.index_in(&leaf.witness).iter().map(found).collect();
            let world = map.map(|it| found(&leaf.witness.term(&it)));
            let is_in_a_range = |it: &Term| it.is_list() && it.mentions(&position);
            let is_uniform = !index
                .iter()
                .chain(&world)
                .any(|it| it.any(&mut |it| is_new(it) || is_in_a_range(it)));
            if is_uniform && !world.iter().any(|it| it.mentions(&position)) {
                let index = index.iter().map(|it| it.replace(&position, &Term::Here)).collect();
                return Typed { case, outcome: Ok(used), index: Some(index), world };
            }
        }
        let reason = Some("the prover found no invariant for this `for`".into());
        let is_proved = threads.is_empty() || leaves.is_empty();
        untyped(case, is_proved.then_some(used).ok_or(OpenGoal { reason, ..OpenGoal::default() }))
    }

    /// ∀-progress. The same rule accepts a result that it does not look at. What it does look at must
    /// do whatever the results are, or be the end of a thread, which only the last premise changes.
    fn accepts_range(
        &self,
        case: &Context<'t>,
        at: usize,
        length: &Term,
        index: Option<&[Term]>,
        invariant: Option<&Invariant<'_, 't>>,
    ) -> Outcome {
        let (premise, mut inner) = (&self.evaluations[at], case.clone());
        let Ok(position) = inner.pick_position(length) else { return Ok(Vec::new()) };
        let arguments = premise.at(&position);
        let typed = match index {
            Some(index) => Some((inner, index.iter().map(|it| it.at(&position)).collect())),
            None => self.with_any_index(inner, &arguments),
        };
        let Some((inner, index)) = typed else { return Ok(Vec::new()) };
        self.prover.refresh();
        let mut outcome = self.accepts(inner, at, &arguments, &index, |_, last| {
            Vec::from_iter(self.member_fits(at, last))
        });
        if !self.threads(premise).is_empty() {
            and(&mut outcome, || self.accepts_any(case, at, length, invariant, false));
        }
        outcome.or_else(|open| self.accepts_any(case, at, length, None, true).map_err(|_| open))
    }

    /// That there is an instance whatever is threaded, and if asked, whatever the other results are.
    fn accepts_any(
        &self,
        case: &Context<'t>,
        at: usize,
        length: &Term,
        invariant: Option<&Invariant<'_, 't>>,
        with_results: bool,
    ) -> Outcome {
        let (judgment, mut case, mut premise) =
            (self.conditions.judgment, case.clone(), self.evaluations[at].clone());
        let (threads, mut atoms, mut lasts) = (self.threads(&premise), Vec::new(), Vec::new());
        let any = case.any_arguments(judgment);
        for &slot in &judgment.result_slots {
            let own = &premise.arguments[slot];
            let (Some(class), None) = (case.class_of(&any[slot]), judgment.form.slots[slot].list)
            else {
                return Err(self.unaccepted(&case, at, &premise.arguments));
            };
            let is_threaded = threads.iter().any(|it| it.after == *own);
            let is_any = case
                .class_of(own)
                .is_some_and(|it| case.theory.grammar.signature.includes(it, class));
            if with_results && is_threaded && !is_any {
                return Err(self.unaccepted(&case, at, &premise.arguments));
            } else if with_results && !is_threaded {
                premise.arguments[slot] = case.any_member(class);
                let test = Relation::Holds(Predicate::Sort(judgment.form.slots[slot].sort));
                let test = Block::of([test.of([premise.arguments[slot].clone()])]);
                atoms.push(for_range(length.clone(), &Term::Here, &test));
            }
        }
        for thread in &threads {
            let other = thread.with_same_start(&mut case);
            let renamed = |it: &Term| {
                it.replace(&thread.before, &other.before).replace(&thread.after, &other.after)
            };
            premise.arguments = premise.arguments.iter().map(renamed).collect();
            atoms.push(other.atom(length));
            lasts.push(other.last);
        }
        let known = case.assume_all(atoms, Origin::default());
        if known
            .and_then(|()| invariant.map_or(Ok(()), |it| it.assume_end(&mut case, length, &lasts)))
            .is_err()
        {
            return Ok(Vec::new());
        }
        self.prover.refresh();
        let goals = self.instances(&case, at, &premise);
        let proof = self.prover.prove(case, &goals, Room::WHOLE);
        proof.map(|it| it.used).map_err(|stuck| self.unaccepted(&stuck, at, &premise.arguments))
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
                if let Some(thread) = Thread::of(condition) {
                    // The next premise then starts from the new result.
                    let is_before = |it: &Term| it.root() == thread.before.root();
                    let users = conditions.iter().filter(|atom| atom.any(&mut { is_before }));
                    let earlier = self.evaluations[..at]
                        .iter()
                        .flat_map(|it| &it.arguments)
                        .chain(&self.head);
                    let is_free = thread.after == premise.arguments[slot]
                        && users.count() == 1
                        && !{ earlier }.any(|it| it.any(&mut { is_before }));
                    is_free.then_some(())?;
                    continue;
                }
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
            block.locals.push((local.0, Variable { is_family: false, ..local.1.clone() }));
            block
                .atoms
                .push(Relation::Equal.of([Term::Slot(local.0), last.arguments[slot].clone()]));
        }
        Some(block)
    }
}
