//! Each index of a program, with the fewest facts about the parameter that give it.
//!
//! The search for them may find too much, since it drops what it cannot decide. A sure search must
//! find the index again before the facts are trusted to be enough.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::Skeleton;
use crate::budget::{Cuts, GapId, STEP_LIMIT};
use crate::check::subject::Subject;
use crate::given::{Outlook, PartialId, Supports};
use crate::prepare::Prepared;
use crate::solve::{Effort, Mode, NEXT, Solver};
use crate::term::{Flags, Head, Name, Origin, Term, Terms, Token};

/// An extending search answers for all values of the parameter at once.
const STEPS: i64 = 200 * STEP_LIMIT;

#[derive(Clone, Copy)]
pub struct Witness {
    /// A tuple: the slots of a configuration, or the inputs of a lemma.
    pub inputs: Term,
    /// A tuple, copied out: the index, or the lemma's universal metavariables.
    pub values: Term,
    pub partial: PartialId,
}

#[derive(Clone, Copy)]
pub struct Witnesses<'p> {
    pub prepared: &'p Prepared<'p>,
    pub subject: Subject,
}

impl<'p> Witnesses<'p> {
    /// With each choice of its labels. `None` if the search was cut off.
    pub fn of_skeleton(
        self,
        solver: &mut Solver<'p>,
        skeleton: &Skeleton,
        blank: PartialId,
    ) -> Option<Vec<Witness>> {
        let meets_private =
            self.subject.space(self.prepared).is_some_and(|it| it.meets_private_names);
        let is_shared = |sort| {
            self.prepared.program.layout.as_ref().is_some_and(|layout| {
                layout.shared.contains(&sort) || meets_private && layout.private.contains(&sort)
            })
        };
        let (mut labels, mut names) = (0.., Vec::new());
        let tokens = skeleton.tokens.iter().map(|&token| match token.head {
            Head::Skolem { class, .. } => {
                Token { head: Head::Skolem { index: labels.next().unwrap_or(0), class }, ..token }
            }
            Head::Name(name) if name.origin == Origin::Free && is_shared(name.sort()) => {
                names.push(Name::new(name.sort(), Origin::Given, name.number));
                Token { head: Head::Name(names[names.len() - 1]), ..token }
            }
            _ => token,
        });
        let inputs = solver.store.assemble(&tokens.collect::<Vec<Token>>());
        let inputs = solver.store.tuple(&inputs);
        let inputs = solver.store.skolems_to_parameters(inputs);
        let start = solver.given.with_names(blank, &names);
        self.of(solver, inputs, start, &skeleton.ascending)
    }

    /// Under `start` and the facts that can be added to it. A parameter in `inputs` is a label.
    pub fn of(
        self,
        solver: &mut Solver<'p>,
        inputs: Term,
        start: PartialId,
        ascending: &[(Head, Head)],
    ) -> Option<Vec<Witness>> {
        let mut found: IndexMap<(Term, Term), Supports<()>, FxBuildHasher> = IndexMap::default();
        let effort = Effort { mode: Mode::Optimistic, outlook: Outlook::Assuming, ..solver.effort };
        solver.given.set_partial(start);
        let is_complete = solver.in_every_case(ascending, |solver| {
            solver.budget.allow(STEPS);
            solver.with_effort(effort, |solver| {
                solver.attempt(|it| self.extend(it, inputs, &mut found))
            });
            !solver.budget.cuts().any(Cuts::INCOMPLETE)
        });
        let all = found.iter().flat_map(|(&(inputs, values), supports)| {
            supports.iter().map(move |partial| Witness { inputs, values, partial })
        });
        is_complete.then(|| all.collect())
    }

    fn extend(
        self,
        solver: &mut Solver<'p>,
        inputs: Term,
        found: &mut IndexMap<(Term, Term), Supports<()>, FxBuildHasher>,
    ) {
        let inputs = solver.copy_in(inputs);
        let (slots, labels) = (solver.store.copy_children(inputs), solver.variables_in(&[inputs]));
        self.subject.each_witness(self.prepared, solver, &slots, &mut |solver, values| {
            solver.name_each(&labels, &mut |solver| {
                let key = (solver.resolve(inputs), copy_out(solver, values));
                found.entry(key).or_default().admit(&solver.given, (), |()| {});
                NEXT
            })
        });
    }

    /// Where the solver's partial value must be split before it shows each of `expected` to be a
    /// witness, or else has shown all that there are.
    pub fn missing(
        self,
        solver: &mut Solver<'p>,
        (inputs, ascending): (Term, &[(Head, Head)]),
        expected: &[Term],
    ) -> Option<GapId> {
        if expected.is_empty() {
            return None;
        }
        let (slots, mut gap) = (solver.store.copy_children(inputs), None);
        solver.in_every_case(ascending, |solver| {
            let mut seen = FxHashSet::default();
            self.subject.each_witness(self.prepared, solver, &slots, &mut |solver, values| {
                // An answer with unknowns and constraints on them does not stand for every instance.
                let values = copy_out(solver, values);
                if !solver.store.has(values, Flags::PARAMETER) || !solver.has_waiting() {
                    seen.insert(values);
                }
                NEXT
            });
            gap =
                solver.budget.cuts().gap().filter(|_| !expected.iter().all(|it| seen.contains(it)));
            gap.is_none()
        });
        gap
    }
}

fn copy_out(solver: &mut Solver, values: &[Term]) -> Term {
    let tuple = solver.store.tuple(values);
    solver.copy_out(tuple, &mut Terms::new())
}
