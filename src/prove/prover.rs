//! Proof by cases: try the goal, and where that fails, split the case and try each part.

use std::cell::Cell;
use std::sync::atomic::{AtomicBool, Ordering};

use super::case::{Context, Origin};
use super::lemma::{LemmaId, Usable};
use super::room::Room;
use super::search::{Host, Search, Wish};
use super::term::{Block, Head, Instance, Relation, Term};
use crate::prove::case::split::Split;

/// How many steps one obligation may take. A case of a lemma gets a part of that, since most
/// attempts at lemmas fail.
pub const STEPS: i64 = 10_000;
/// How many splits that a search has wished for are tried in turn.
const MOST_WISHES: usize = 3;
const MOST_INSTANCES: usize = 12;
/// How many lemmas may follow from each other before the goal is tried again.
const LONGEST_CHAIN: usize = 2;

/// A case in which the goal is proved, with these values for its locals.
pub struct Leaf<'t> {
    pub context: Context<'t>,
    pub witness: Instance,
}

#[derive(Default)]
pub struct Proof<'t> {
    pub leaves: Vec<Leaf<'t>>,
    pub used: Vec<LemmaId>,
}

/// The case in which the goal was not proved.
pub type Stuck<'t> = Box<Context<'t>>;

pub struct Prover<'t> {
    lemmas: Vec<Usable<'t>>,
    /// Whether a case that is stuck may be made a lemma, for an induction of its own.
    generalises: bool,
    steps: Cell<i64>,
    halt: &'t AtomicBool,
}

fn has_form(term: &Term) -> bool {
    matches!(term.head(), Some(Head::Node(_) | Head::Numeral(_)))
}

impl<'t> Proof<'t> {
    fn absorb(&mut self, other: Proof<'t>) {
        self.leaves.extend(other.leaves);
        self.used.extend(other.used);
    }
}

impl<'t> Prover<'t> {
    pub fn new(lemmas: Vec<Usable<'t>>, halt: &'t AtomicBool) -> Self {
        Prover { lemmas, generalises: false, steps: Cell::new(STEPS), halt }
    }

    pub fn generalising(self) -> Self {
        Prover { generalises: true, ..self }
    }

    /// Gives the next obligation a budget of its own.
    pub fn refresh(&self) {
        self.refresh_to(STEPS);
    }

    pub fn refresh_to(&self, steps: i64) {
        self.steps.set(steps);
    }

    pub fn prove_each(
        &self,
        cases: Vec<Context<'t>>,
        goals: &[Block],
        room: Room,
    ) -> Result<Proof<'t>, Stuck<'t>> {
        let mut proof = Proof::default();
        for case in cases {
            proof.absorb(crate::term::with_stack(|| self.prove(case, goals, room))?);
        }
        Ok(proof)
    }

    /// Proves that one of the goals holds; with none, that the case is impossible.
    pub fn prove(
        &self,
        mut case: Context<'t>,
        goals: &[Block],
        room: Room,
    ) -> Result<Proof<'t>, Stuck<'t>> {
        if case.saturate().is_err() {
            return Ok(Proof::default());
        }
        if !self.spend(10 + 2 * case.facts.len() as i64) {
            return Err(Box::new(case));
        }
        let after_split = room.splits.checked_sub(1).map(|splits| Room { splits, ..room });
        if let Some((split, room)) = case.open_entry().or_else(|| case.open_or()).zip(after_split) {
            return self.prove_each(case.split(&split), goals, room);
        }
        let mut search = Search::new(self, &mut case, room);
        let witness = search.prove_any(goals, room.depth);
        let Search { used, mut wishes, .. } = search;
        if let Some(witness) = witness {
            return Ok(Proof { leaves: vec![Leaf { context: case, witness }], used });
        }
        if let Some(used) = self.contradiction(&mut case, room) {
            return Ok(Proof { leaves: Vec::new(), used });
        }
        if let Some(rounds) = room.rounds.checked_sub(1) {
            let (used, is_consistent) = self.reason_forwards(&mut case, room, &mut wishes);
            if !used.is_empty() {
                let mut proof = if is_consistent {
                    self.prove(case, goals, Room { rounds, ..room })?
                } else {
                    Proof::default()
                };
                proof.used.extend(used);
                return Ok(proof);
            }
        }
        let Some(room) =
            after_split.map(|it| Room { rounds: it.rounds.max(2).min(it.nesting + 1), ..it })
        else {
            return Err(Box::new(case));
        };
        let refine = |wish: &Wish| match wish.split {
            Split::Form(id) => case.split_for_form(id),
            _ => Some(wish.split.clone()),
        };
        let is_called_for =
            |wish: &&Wish| wish.is_direct || matches!(wish.split, Split::Entry(_) | Split::Name(_));

        // In a case of its own, an alternative is likely to be about the position at hand.
        let called_for = case
            .open_alternative()
            .filter(|_| room.nesting < Room::WHOLE.nesting)
            .or_else(|| case.invertible(3, has_form))
            .or_else(|| wishes.iter().filter(is_called_for).find_map(refine))
            .or_else(|| case.open_constant())
            .or_else(|| case.open_alternative())
            .or_else(|| case.open_segment());
        if let Some(split) = called_for {
            let is_telling = matches!(split, Split::Rules(_) | Split::Entry(_))
                || room.ventures == Room::WHOLE.ventures;
            return self
                .prove_each(case.split(&split), goals, room)
                .map_err(|stuck| if is_telling { stuck } else { Box::new(case) });
        }
        // The typing of a value may be wanted in another context, and only its rule can tell why it holds there.
        let is_asked = |term: &Term| {
            matches!(term, Term::Var(_))
                && goals
                    .iter()
                    .flat_map(|it| &it.atoms)
                    .any(|atom| case.simplify_atom(atom).terms.contains(term))
        };
        let ventures = wishes
            .iter()
            .filter_map(refine)
            .take(MOST_WISHES)
            .chain(case.invertible(1, is_asked))
            .filter_map(|split| Some((split, room.ventures.checked_sub(1)?)));
        let proof = { ventures }.find_map(|(split, ventures)| {
            self.prove_each(case.split(&split), goals, Room { ventures, ..room }).ok()
        });
        proof.or_else(|| self.by_own_induction(&case, goals, room)).ok_or_else(|| Box::new(case))
    }

    fn by_own_induction(
        &self,
        case: &Context<'t>,
        goals: &[Block],
        room: Room,
    ) -> Option<Proof<'t>> {
        let is_outermost =
            (room.ventures, room.nesting) == (Room::WHOLE.ventures, Room::WHOLE.nesting);
        let goal = goals.first().filter(|_| self.generalises && is_outermost)?;
        let mut used = case.generalisations(goal).iter().find_map(|lemma| {
            let hypothesis = Usable::new(LemmaId::PASSING, lemma).hypotheses(&[0]);
            lemma
                .prove(
                    case.theory,
                    &[0],
                    self.lemmas.iter().copied().chain(hypothesis).collect(),
                    self.halt,
                )
                .ok()
        })?;
        used.push(LemmaId::PASSING);
        let mut context = case.clone();
        let witness = context.instantiate(&goal.locals);
        let is_possible = context.assume_all(witness.atoms(&goal.atoms), Origin::default()).is_ok();
        Some(Proof {
            leaves: Vec::from_iter(is_possible.then_some(Leaf { context, witness })),
            used,
        })
    }

    /// The lemmas by which the case is impossible, if its numerals are or a negated fact holds.
    fn contradiction(&self, case: &mut Context<'t>, room: Room) -> Option<Vec<LemmaId>> {
        if case.has_impossible_numerals() {
            return Some(Vec::new());
        }
        let denied = case.facts.iter().filter(|it| matches!(it.atom.relation, Relation::Not(_)));
        let denied: Vec<Block> = denied.filter_map(|fact| fact.atom.block().cloned()).collect();
        let mut search = Search::new(self, case, room);
        search.prove_any(&denied, 2).map(|_| search.used)
    }

    /// The case with all that lemmas add to it, split so often by the rules that could type its forms.
    /// Also returns those lemmas.
    pub fn elaborate(&self, mut case: Context<'t>, splits: u8) -> (Vec<Context<'t>>, Vec<LemmaId>) {
        let mut used = Vec::new();
        for _ in 0..Room::WHOLE.rounds {
            if case.saturate().is_err() {
                return (Vec::new(), used);
            }
            let (more, is_consistent) =
                self.reason_forwards(&mut case, Room::WHOLE, &mut Vec::new());
            used.extend(&more);
            if !is_consistent {
                return (Vec::new(), used);
            } else if more.is_empty() {
                break;
            }
        }
        let Some((split, splits)) =
            case.open_or().or_else(|| case.invertible(3, has_form)).zip(splits.checked_sub(1))
        else {
            return (vec![case], used);
        };
        let parts = case.split(&split).into_iter().flat_map(|part| {
            let (cases, more) = self.elaborate(part, splits);
            used.extend(more);
            cases
        });
        (parts.collect(), used)
    }

    fn reason_forwards(
        &self,
        case: &mut Context<'t>,
        room: Room,
        wishes: &mut Vec<Wish>,
    ) -> (Vec<LemmaId>, bool) {
        let mut used = Vec::new();
        for _ in 0..LONGEST_CHAIN {
            let (more, is_consistent) = self.apply_lemmas(case, room, wishes);
            used.extend(&more);
            if more.is_empty() {
                break;
            } else if !is_consistent || case.saturate().is_err() {
                return (used, false);
            }
        }
        (used, true)
    }

    /// Adds the conclusions of the lemmas that are used forwards. Returns those lemmas, and whether
    /// the case is still possible.
    fn apply_lemmas(
        &self,
        case: &mut Context<'t>,
        room: Room,
        wishes: &mut Vec<Wish>,
    ) -> (Vec<LemmaId>, bool) {
        let mut found = Vec::new();
        for &usable in self.lemmas.iter().filter(|it| it.lemma.is_forward()) {
            let mut search = Search::new(self, case, room);
            found.extend(
                search.instances_of(usable, MOST_INSTANCES).into_iter().map(|it| (usable, it)),
            );
            // An induction hypothesis may lack only a premise such as `e is not v`.
            let is_needed = |wish: &Wish| {
                !usable.smaller.is_empty()
                    && matches!(&wish.split, Split::Truth(it) if matches!(it.relation, Relation::Holds(_)))
            };
            let needed = search
                .wishes
                .into_iter()
                .filter(is_needed)
                .map(|wish| Wish { is_direct: true, ..wish });
            wishes.splice(0..0, needed);
        }
        let mut used = Vec::new();
        for (Usable { lemma, id, .. }, (values, by)) in found {
            case.consequences.push((id.0, values.clone()));
            used.extend(by);
            if case
                .assume_conclusion(lemma, &values, Origin { age: 2, ..Origin::default() })
                .is_err()
            {
                return (used, false);
            }
        }
        (used, true)
    }
}

impl<'t> Host<'t> for Prover<'t> {
    fn lemmas(&self) -> &[Usable<'t>] {
        &self.lemmas
    }

    fn spend(&self, steps: i64) -> bool {
        self.steps.set(self.steps.get() - steps);
        self.steps.get() > 0 && !self.halt.load(Ordering::Relaxed)
    }

    fn prove_apart(&self, case: Context<'t>, goals: &[Block], room: Room) -> Option<Vec<LemmaId>> {
        self.prove(case, goals, room).ok().map(|proof| proof.used)
    }
}
