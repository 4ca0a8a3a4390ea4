//! Proves the conditions rule by rule, and lemmas by rule induction, for terms of every size.
//!
//! A rule instance is symbolic: its subterms, contexts and stores are variables. A `case`
//! holds what is assumed of them. It grows by what follows without a choice, a goal is
//! sought in it backwards (`search`), and where that fails it is split (`prover`). Every step may lose
//! something, and none may claim more than follows: what is not followed is left open.

mod case;
mod conditions;
mod lemma;
mod library;
mod lower;
mod obligation;
mod outline;
mod print;
mod prover;
mod restate;
mod room;
mod search;
mod term;
mod theory;

use std::sync::atomic::AtomicBool;

use rayon::prelude::*;

pub use obligation::{Attempt, Obligation, OpenGoal, Standing, Target};
pub use outline::{Established, Outline, Passed, Support, Trace};

use crate::outcome::Options;
use crate::spec::{Condition, ProductionId, SortId, Spec};
use crate::term::UNBOUNDED;
use conditions::{Conditions, Outcome};
use lemma::LemmaId;
use library::Library;
use lower::Unfollowed;
use prover::Prover;
use theory::Theory;

/// An obligation, the lemmas that its proof uses, and the root of its programs.
type Attempted = (Obligation, Vec<LemmaId>, Option<ProductionId>);

/// Every obligation of the conditions and lemmas that the options ask for. It runs on the current
/// thread pool, does a fixed amount of work, and leaves open what is left once `halt` is set.
pub fn attempt(spec: &Spec, options: &Options, halt: &AtomicBool) -> Attempt {
    let is_asked =
        |condition: Condition| options.only.is_empty() || options.only.contains(&condition);
    let restated = restate::restate(spec);
    let mut theory = Theory::new(&restated, options.literal_names);
    theory.written_judgments = spec.judgments.len();
    let (obstacle, never) = (obstacle(&theory), AtomicBool::new(true));
    let halt = if obstacle.is_some() { &never } else { halt };
    case::locality::mark_local_binders(&mut theory);
    let transitivity = library::subsumption::assign_roles(&mut theory, halt);
    let library = Library::new(&theory, transitivity, halt);
    let conditions = Conditions::new(&theory, halt)
        .filter(|_| Condition::ALL.into_iter().any(|it| it != Condition::Lemma && is_asked(it)));
    let mut all = conditions.map(|it| prove_conditions(&it, &library, halt)).unwrap_or_default();
    let lemmas =
        (0..spec.lemmas.len()).into_par_iter().filter(|_| is_asked(Condition::Lemma)).map(|at| {
            let (standing, used) = library.standing(at);
            (Obligation { target: Target::Lemma(at), standing }, used, None)
        });
    all.par_extend(lemmas);
    all.retain(|it| is_asked(it.0.target.condition()));
    let traces = all.iter().map(|it| Trace { uses: library.supports(&it.1), root: it.2 }).collect();
    let outline = Outline { passed: theory.passed(), lemmas: library.established(), traces };
    let (mut obligations, used): (Vec<_>, Vec<_>) = all.into_iter().map(|it| (it.0, it.1)).unzip();
    if let Some(obstacle) = obstacle {
        obligations
            .iter_mut()
            .for_each(|it| it.standing = Standing::Open(OpenGoal::unfollowed(obstacle)));
    } else if options.literal_names {
        // The proofs take no care of shadowing, but where one fails is still the place to search.
        for obligation in
            obligations.iter_mut().filter(|it| !matches!(it.standing, Standing::Open(_)))
        {
            obligation.standing = Standing::RestsOn(vec!["the renaming of binders".into()]);
        }
    }
    Attempt { obligations, found_lemmas: library.found(used.concat()), outline }
}

/// What keeps the prover from the whole spec.
fn obstacle(theory: &Theory) -> Option<Unfollowed> {
    let (spec, signature) = (theory.grammar.spec, &theory.grammar.signature);
    let is_empty = |sort| signature.sort(SortId::new(sort)).least_size >= UNBOUNDED;
    (!spec.equations.is_empty())
        .then_some(Unfollowed("equations"))
        .or(spec.has_set_sorts().then_some(Unfollowed("a sort of sets")))
        .or(spec.has_pattern_binders().then_some(Unfollowed("a pattern that binds")))
        .or(lower::has_circular_guard(spec, &theory.modes)
            .then_some(Unfollowed("an `if` that calls its own function on other than a part")))
        .or((0..spec.sorts.len()).any(is_empty).then_some(Unfollowed("a sort without terms")))
}

fn prove_conditions<'t>(
    conditions: &Conditions<'t>,
    library: &'t Library<'t>,
    halt: &'t AtomicBool,
) -> Vec<Attempted> {
    // The spec's own lemmas are assumed only where a proof cannot do without.
    let attempt = |targets: Vec<Target>, prove: &dyn Fn(&Prover<'t>) -> Vec<Outcome>| {
        let mut outcomes = prove(&Prover::new(library.proved(), halt).generalising());
        let stated = library.proved_or_stated(None).filter(|_| outcomes.iter().any(Result::is_err));
        let again = stated.map(|lemmas| prove(&Prover::new(lemmas, halt)));
        let count = |outcomes: &[Outcome]| outcomes.iter().filter(|it| it.is_ok()).count();
        outcomes = again.filter(|again| count(again) > count(&outcomes)).unwrap_or(outcomes);
        let each = targets.into_iter().zip(outcomes).map(|(target, outcome)| {
            let used = outcome.clone().unwrap_or_default();
            let standing = outcome.map_or_else(Standing::Open, |_| library.standing_of(&used));
            (Obligation { target, standing }, used, None)
        });
        each.collect::<Vec<Attempted>>()
    };
    let of_rules = conditions.rules().par_iter().flat_map_iter(|clause| {
        let targets = clause.rule.map(|rule| conditions.targets(rule)).unwrap_or_default();
        let unfollowed = |it| vec![Err(OpenGoal::unfollowed(it)); targets.len()];
        attempt(targets.clone(), &|prover| {
            conditions.prove_rule(prover, clause).unwrap_or_else(unfollowed)
        })
    });
    let of_forms = conditions.forms().into_par_iter().flat_map_iter(|(form, case, arguments)| {
        let attempted = attempt(vec![Target::Applies { form: form.text }], &|prover| {
            vec![conditions.prove_form(prover, case.clone(), &arguments)]
        });
        attempted.into_iter().map(move |(obligation, used, _)| (obligation, used, form.root))
    });
    let mut all: Vec<Attempted> = of_rules.chain(of_forms).collect();
    // Results are typed only if every rule preserves types.
    let preservation = unproved(&all, &[Condition::LocalPreservation]);
    for (obligation, ..) in
        all.iter_mut().filter(|it| it.0.target.condition() == Condition::ForallProgress)
    {
        obligation.standing = obligation.standing.clone().resting_on(&preservation);
    }
    let progress = unproved(&all, &[Condition::ExistsProgress, Condition::ForallProgress]);
    let is_open = |it: &Attempted| {
        it.0.target.condition() != Condition::LocalPreservation
            && matches!(it.0.standing, Standing::Open(_))
    };
    let standing = match all.iter().any(is_open) {
        true => Standing::Open(OpenGoal {
            reason: Some("it is proved only from ∃- and ∀-progress".into()),
            ..OpenGoal::default()
        }),
        false => Standing::Proved.resting_on(&progress),
    };
    all.push((Obligation { target: Target::MayProgress, standing }, Vec::new(), None));
    all
}

/// What these conditions rest on, or their own names if they are open.
fn unproved(all: &[Attempted], conditions: &[Condition]) -> Vec<String> {
    let own = all.iter().map(|it| &it.0).filter(|it| conditions.contains(&it.target.condition()));
    let reasons = own.flat_map(|it| match &it.standing {
        Standing::Proved => Vec::new(),
        Standing::RestsOn(reasons) => reasons.clone(),
        Standing::Open(_) => vec![it.target.condition().keyword().to_string()],
    });
    itertools::Itertools::unique(reasons).collect()
}
