//! Settles all the ways to finish a program at once, if evaluation never looks at what is unfinished.
//!
//! Take `(\x. x) (\y. H)`, which has the type `T1 -> T2` if `{y: T1} |- H : T2`. It evaluates to `\y. H`
//! whatever `H` is, and that hypothesis gives its premises and its result their types. So its own rule
//! instances meet the conditions. The premises are smaller than the program, and so are checked as programs.

use crate::budget::{Cuts, Truth};
use crate::enumerate::Unfinished;
use crate::eval::{Evaluation, Evaluator};
use crate::prepare::Predicate;
use crate::solve::{Effort, Mode, Solver};
use crate::stage::{Judged, Next};
use crate::term::{Flags, Store, Term};

/// For one try. Whatever takes more is left to the enumeration.
const MOST_STEPS: i64 = 2000;

/// Whether every filling of the holes that has an index meets the conditions.
pub fn settles<'p>(
    predicate: &'p Predicate<'p>,
    solver: &mut Solver<'p>,
    term: Unfinished,
) -> bool {
    let mut terms = predicate.index_in(solver, term.frame);
    let index_count = terms.len();
    terms.extend_from_slice(term.holes);
    terms.push(solver.store.pack(term.roots));
    solver.refresh();
    solver.budget.allow(MOST_STEPS);
    let exact = Effort { mode: Mode::Exact, ..solver.effort };
    let is_settled = solver.assuming_what_waits(&terms, |solver, terms| {
        let [others @ .., program] = terms else { return false };
        let (index, holes) = others.split_at(index_count);
        // Another derivation may pick other names.
        terms.iter().all(|&it| !solver.store.has(it, Flags::ARBITRARY_NAME))
            && solver.with_effort(exact, |solver| {
                let evaluation = evaluate(solver, *program);
                evaluation.is_some_and(|it| keeps_index(predicate, solver, &it, index, holes))
            })
    });
    let is_sure = solver.budget.cuts() == Cuts::NONE;
    solver.refresh();
    is_settled && is_sure
}

/// `None` unless every computation converges, and in the same way for every filling.
fn evaluate(solver: &mut Solver, program: Term) -> Option<Evaluation> {
    let mut evaluator = Evaluator::default();
    let evaluation = solver.blind_to_holes(|solver| evaluator.evaluate(solver, program))?;
    let converges = !evaluation.stuck && !evaluation.cut_off && !evaluator.has_repeated();
    converges.then_some(evaluation)
}

fn keeps_index<'p>(
    predicate: &'p Predicate<'p>,
    solver: &mut Solver<'p>,
    evaluation: &Evaluation,
    index: &[Term],
    holes: &[Term],
) -> bool {
    let configuration = evaluation.configuration;
    let mut moves = evaluation.stages.iter().flat_map(|stage| &stage.moves);
    moves.all(|(own, _)| match own.next {
        Next::Premise(term) | Next::Result(term)
            if solver.store.has(term, Flags::ARBITRARY_NAME) =>
        {
            false
        }
        Next::Premise(premise) => {
            solver.store.size(premise) < solver.store.size(configuration)
                && holes.iter().all(|&hole| occurrences(&solver.store, hole, premise) <= 1)
                && predicate.has_index(solver, premise) == Truth::Yes
        }
        Next::Result(result) => {
            let judged = Judged { configuration, result };
            solver.truth(|solver| predicate.seek_result(solver, judged, index)) == Truth::Yes
        }
    })
}

fn occurrences(store: &Store, hole: Term, term: Term) -> usize {
    let inside = store.children(term).iter().filter(|&&it| store.has(it, Flags::SKOLEM));
    usize::from(term == hole) + inside.map(|&it| occurrences(store, hole, it)).sum::<usize>()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::check::checker::Checker;
    use crate::check::subject::Subject;
    use crate::enumerate::Generator;
    use crate::outcome::Options;
    use crate::prepare::{GivenTerm, Prepared};
    use crate::solve::NEXT;
    use crate::spec::{Condition, Spec};
    use crate::term::Token;

    const LAZY: &str = r"
name x
syntax e ::= x | v | e e  @left 9 | e else e  @left 5
syntax v ::= unit | \x. e  @right 0 @bind x in e
syntax T ::= Unit | T -> T  @right 1
map G : x -> T
judgment e => v  @result v
judgment G |- e : T

--- val
v => v

e1 => \x. e
e2 => v2
e[v2/x] => v
--- app
e1 e2 => v

e1 => v
--- first
e1 else e2 => v

G(x) = T
--- t-var
G |- x : T

--- t-unit
G |- unit : Unit

G[x := T1] |- e : T2
--- t-abs
G |- \x. e : T1 -> T2

G |- e1 : T1 -> T2
G |- e2 : T1
--- t-app
G |- e1 e2 : T2

G |- e1 : T
G |- e2 : T'
--- t-else
G |- e1 else e2 : T

soundness
  index T
  configuration {} |- e : T
  result {} |- v : T
";

    /// Each goes wrong only for some fillings of a part that the rules above leave open.
    const FAULTS: [&str; 5] = [
        "--- peek\ne1 else \\x. x unit => unit",
        "--- twins\ne else e => unit",
        "e2 is v\n--- valued\ne1 else e2 => unit",
        "e2 => v\n--- second\ne1 else e2 => v",
        "--- leak\ne1 else \\x. e => \\x'. e",
    ];

    /// How many programs of size 7 are listed, and those that fail for a reason of their own.
    fn failing(spec: &Spec, leaves_open: bool) -> (usize, Vec<Vec<Token>>) {
        const SIZE: u32 = 7;
        let prepared = Prepared::new(spec, &Options::default(), None, None);
        let predicate = prepared.predicate.as_ref().unwrap();
        let (mut generator, mut pruner) = (Generator::new(false), prepared.solver());
        prepared.aim(&mut generator, &mut pruner, &GivenTerm::default());
        let mut checker = Checker::new(&prepared, &Condition::ALL);
        checker.covered_below = SIZE;
        checker.ration(5000, 12);
        let (mut listed, mut failing) = (0, Vec::new());
        let terms = (&predicate.configurations, SIZE, &[][..]);
        let _ = generator.each_unless(
            &mut pruner,
            terms,
            Some(&|solver, term| leaves_open && settles(predicate, solver, term)),
            &mut |candidate| {
                checker.forget();
                listed += 1;
                if !checker.check(Subject::Programs, &candidate, &|_| true).findings.is_empty() {
                    failing.push(candidate.tokens.to_vec());
                }
                NEXT
            },
        );
        (listed, failing)
    }

    #[test]
    fn no_failing_program_is_left_open() {
        let sound = crate::fixture::spec(LAZY);
        let [open, all] = [true, false].map(|leaves_open| failing(&sound, leaves_open).0);
        assert!(5 * open < 4 * all, "{open} of {all}");
        for fault in FAULTS {
            let spec = crate::fixture::spec(&format!("{LAZY}\n{fault}\n"));
            let [open, all] = [true, false].map(|leaves_open| failing(&spec, leaves_open).1);
            assert!(open == all && !all.is_empty(), "{fault}: {} of {}", open.len(), all.len());
        }
    }
}
