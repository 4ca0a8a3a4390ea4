//! The obligations of the conditions, and ∃-progress: some rule applies to each form of program.

mod keeping;
mod predicate;
mod range;
mod run;
mod thread;

use std::sync::atomic::AtomicBool;

use super::case::{Context, Origin};
use super::lemma::LemmaId;
use super::lower::Unfollowed;
use super::obligation::{OpenGoal, Target};
use super::print::Printer;
use super::prover::Prover;
use super::room::Room;
use super::term::{Atom, Block, Head, Predicate, Relation, Term};
use super::theory::{Clause, Theory};
use crate::spec::{Judgment, JudgmentId, Premise, RuleId};
use keeping::Keeping;
use predicate::Sides;

/// The lemmas that the proof uses, or what it leaves open.
pub type Outcome = Result<Vec<LemmaId>, OpenGoal>;

pub struct Conditions<'t> {
    theory: &'t Theory<'t>,
    id: JudgmentId,
    judgment: &'t Judgment,
    sides: Result<Sides, Unfollowed>,
    keeping: Option<Keeping<'t>>,
}

/// An evaluation premise, or one for each position of a range.
#[derive(Clone)]
struct Evaluation {
    length: Option<Term>,
    /// With `Here` for the position.
    arguments: Vec<Term>,
}

const LOOP: Unfollowed = Unfollowed("this `for` over evaluation premises");

impl Evaluation {
    fn of(atom: &Atom) -> Option<Evaluation> {
        match (&atom.relation, &atom.terms[..]) {
            (Relation::Holds(_), terms) => {
                Some(Evaluation { length: None, arguments: terms.to_vec() })
            }
            (Relation::ForRange(body), [length]) => match body.at(&Term::Here) {
                Block { locals, atoms }
                    if locals.is_empty() && atoms.len() == 1 && atoms[0].block().is_none() =>
                {
                    Some(Evaluation {
                        length: Some(length.clone()),
                        arguments: atoms[0].terms.clone(),
                    })
                }
                _ => None,
            },
            _ => None,
        }
    }

    fn at(&self, position: &Term) -> Vec<Term> {
        self.arguments.iter().map(|it| it.at(position)).collect()
    }

    /// That the two agree on these slots.
    fn agrees(&self, other: &Evaluation, slots: impl Iterator<Item = usize>) -> Option<Vec<Atom>> {
        let whole = |own: &Evaluation, at: usize| match &own.length {
            Some(length) => Head::Each.of([length.clone(), own.arguments[at].clone()]),
            None => own.arguments[at].clone(),
        };
        (self.length.is_some() == other.length.is_some()).then(|| {
            slots.map(|at| Relation::Equal.of([whole(self, at), whole(other, at)])).collect()
        })
    }
}

fn evaluations(clause: &Clause) -> Result<Vec<Evaluation>, Unfollowed> {
    clause.gap.map_or(Ok(()), Err)?;
    clause
        .evaluations
        .iter()
        .map(|&(at, _)| Evaluation::of(&clause.body.atoms[at]).ok_or(LOOP))
        .collect()
}

fn side_conditions(clause: &Clause) -> impl Iterator<Item = &Atom> {
    clause
        .body
        .atoms
        .iter()
        .enumerate()
        .filter(|it| clause.evaluations.iter().all(|own| own.0 != it.0))
        .map(|it| it.1)
}

/// The programs with one root.
pub struct Form {
    pub text: String,
    pub root: Option<crate::spec::ProductionId>,
}

impl<'t> Conditions<'t> {
    pub fn new(theory: &'t Theory<'t>, halt: &AtomicBool) -> Option<Self> {
        let spec = theory.grammar.spec;
        let (id, soundness) = spec.evaluation().zip(spec.soundness.as_ref())?;
        let is_inductive = theory.is_inductive(Predicate::Judgment(id));
        let sides = Sides::new(theory, id, soundness)
            .and_then(|it| is_inductive.then_some(it).ok_or(Unfollowed("coinductive evaluation")));
        let keeping =
            sides.as_ref().ok().and_then(|sides| Keeping::find(theory, &spec[id], sides, halt));
        Some(Conditions { theory, id, judgment: &spec[id], sides, keeping })
    }

    /// The cases in which the parameter meets its requirements and the configuration is typed.
    fn typed(&self, mut case: Context<'t>, configuration: &Block) -> Vec<Context<'t>> {
        if case.assume_block(&self.theory.requirements, Origin::default()).is_err() {
            return Vec::new();
        }
        match &self.keeping {
            Some(keeping) => keeping.cases(case, configuration),
            None => Vec::from_iter(
                case.assume_block(configuration, Origin::default()).ok().map(|()| case),
            ),
        }
    }

    pub fn rules(&self) -> &'t [Clause] {
        self.theory.clauses(Predicate::Judgment(self.id))
    }

    /// Those of preservation and ∀-progress for one rule, in the order of the run.
    pub fn targets(&self, rule: RuleId) -> Vec<Target> {
        let evaluates = |it: &&crate::spec::Line| matches!(it.premise.innermost(), Premise::Judgment(id, _) if *id == self.id);
        let premises = 1..=self.theory.grammar.spec[rule].premises.iter().filter(evaluates).count();
        let own = premises.flat_map(|premise| {
            [Target::Premise { rule, premise }, Target::Accepts { rule, premise }]
        });
        own.chain([Target::Result { rule }]).collect()
    }

    /// A case for each form of program, with the arguments of its judgment.
    pub fn forms(&self) -> Vec<(Form, Context<'t>, Vec<Term>)> {
        let mut start = Context::blank(self.theory);
        let arguments = start.any_arguments(self.judgment);
        let nodes = |&at: &usize| {
            self.rules()
                .iter()
                .filter(|it| matches!(it.head[at].head(), Some(Head::Node(_))))
                .count()
        };
        let slots = self.judgment.configuration_slots();
        let tests = slots.iter().filter(|&&at| self.judgment.form.slots[at].list.is_none());
        let tests = tests.map(|&at| {
            Relation::Holds(Predicate::Sort(self.judgment.form.slots[at].sort))
                .of([arguments[at].clone()])
        });
        if start.assume_all(tests.collect(), Origin::default()).is_err() {
            return Vec::new();
        }
        let forms = match slots.into_iter().max_by_key(nodes).and_then(|at| arguments[at].root()) {
            Some(program) => start.forms(program),
            None => vec![(Head::List.of([]), start)],
        };
        forms
            .into_iter()
            .map(|(form, case)| {
                let root = if let Some(&Head::Node(id)) = form.head() { Some(id) } else { None };
                (Form { text: Printer::new(&case).term(&form), root }, case, arguments.clone())
            })
            .collect()
    }

    /// ∃-progress, for the configurations of one case.
    pub fn prove_form(
        &self,
        prover: &Prover<'t>,
        mut case: Context<'t>,
        arguments: &[Term],
    ) -> Outcome {
        let sides = self.sides.as_ref().map_err(|&it| OpenGoal::unfollowed(it))?;
        let index = sides.any_index(&mut case);

        let goals: Vec<Block> = self
            .alike(&case, arguments)
            .filter_map(|it| self.instance_like(it, arguments, &[], None))
            .collect();
        prover.refresh();
        let cases = self.typed(case, &sides.configuration(arguments, Some(&index)));
        prover.prove_each(cases, &goals, Room::WHOLE).map(|proof| proof.used).map_err(|stuck| {
            let sentence = format!(
                "some rule concludes `{}`",
                Printer::new(&stuck).configuration(self.id, arguments)
            );
            let gap = self.alike(&stuck, arguments).find_map(|it| it.gap);
            OpenGoal {
                goals: vec![sentence],
                reason: gap.and_then(|it| OpenGoal::unfollowed(it).reason),
                ..Printer::new(&stuck).open_goal(&[])
            }
        })
    }

    /// The rules that could conclude the configuration among these arguments.
    fn alike(
        &self,
        case: &Context,
        arguments: &[Term],
    ) -> impl Iterator<Item = &'t Clause> + use<'t> {
        let slots: Vec<(usize, Term)> = self
            .judgment
            .configuration_slots()
            .into_iter()
            .map(|at| (at, case.simplify(&arguments[at])))
            .collect();
        let matches = |it: &&Clause| {
            slots.iter().all(|(at, term)| case.may_match(&it.head[*at], &it.body.locals, term))
        };
        self.rules().iter().filter(matches).collect::<Vec<_>>().into_iter()
    }

    /// That the rule has an instance for the configuration whose premises begin with these.
    fn instance_like(
        &self,
        clause: &Clause,
        arguments: &[Term],
        earlier: &[Evaluation],
        last: Option<&Evaluation>,
    ) -> Option<Block> {
        let own = evaluations(clause).ok()?;
        let slots = self.judgment.configuration_slots().into_iter();
        let mut atoms: Vec<Atom> = slots
            .map(|at| Relation::Equal.of([clause.head[at].clone(), arguments[at].clone()]))
            .collect();
        for (at, premise) in earlier.iter().chain(last).enumerate() {
            atoms.extend(own.get(at)?.agrees(premise, 0..arguments.len())?);
        }
        atoms.extend(side_conditions(clause).cloned());
        atoms.extend(clause.naming_conditions().into_iter().filter(|_| !self.theory.literal_names));
        Some(Block { locals: clause.body.locals.clone(), atoms })
    }
}
