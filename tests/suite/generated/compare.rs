//! One spec through the engine, the engine without shortcuts, the engine on a copy, and the reference.

use std::collections::{BTreeMap, BTreeSet};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::time::Duration;

use bscheck::outcome::{Options, SpecReport, Status, Verdict};
use bscheck::spec::{Condition, SortId, SortKind, Spec};
use bscheck::syntax;
use fastrand::Rng;
use itertools::Itertools;

use super::copies;
use super::features::{self, Feature};
use crate::harness::check;
use crate::reference::{self, Blame, Bounds, Outcome, Universe};

const INDEX: u32 = 3;
const FUEL: u32 = 60;

/// The reference's steps for one spec and size of guess.
const BUDGET: u64 = 150_000;
/// Where the two agree after this many, larger guesses are not tried.
const ENOUGH: u64 = 6_000;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Finding {
    /// All four ways agree on all that they decide.
    Agreed,
    /// The spec is in error, as when a slip makes an example break its requirements.
    Refused,
    EngineUndecided,
    /// The three runs of the engine agree, and the reference ran out of steps.
    ReferenceGaveUp,
    /// The reference differs, where a bound of either might be the reason.
    Unsettled,
    /// The reference finds more, where an opened binder is free in an answer.
    BinderEscapes,
    Panic,
    InternalError,
    PlainDiffers,
    CopyDiffers,
    ReferenceDiffers,
}

impl Finding {
    pub fn is_disagreement(self) -> bool {
        self >= Finding::Panic
    }
}

/// A finding other than `Agreed`, and what shows it.
pub type Objection = (Finding, String);

pub struct Agreement {
    pub report: SpecReport,
    pub features: BTreeSet<Feature>,
}

#[derive(Clone, Copy)]
pub struct Trial {
    /// Also chooses the copy, and whether names are literal.
    pub seed: u64,
    /// Ends a run of the engine that runs away. What it ends is not compared.
    pub patience: Duration,
}

/// A condition or a lemma.
type Claim = (Condition, Option<String>);

/// For each claim that is decided, the smallest size of each failure.
type Decided = BTreeMap<Claim, BTreeMap<Blame, u32>>;

impl Trial {
    fn literal_names(self) -> bool {
        self.seed % 5 == 4
    }

    pub fn flags(self) -> String {
        format!("--fuel {FUEL}{}", if self.literal_names() { " --literal-names" } else { "" })
    }

    pub fn compare(self, text: &str) -> Result<Agreement, Objection> {
        catch_unwind(AssertUnwindSafe(|| self.compare_all(text))).unwrap_or_else(|panic| {
            let message = panic.downcast_ref::<String>().map(String::as_str);
            Err((Finding::Panic, message.or(panic.downcast_ref().copied()).unwrap_or("").into()))
        })
    }

    fn compare_all(self, text: &str) -> Result<Agreement, Objection> {
        let spec = load(text)?;
        let report = self.engine(&spec, false)?;
        let found = decided(&report);
        differ(Finding::PlainDiffers, &found, &decided(&self.engine(&spec, true)?))?;
        self.compare_copy(text, &spec, &found)?;
        self.compare_reference(&spec, &report)?;
        if found.is_empty() {
            return Err((Finding::EngineUndecided, report.doubts.join("\n")));
        }
        let mut features = features::used(&spec, &report);
        features.extend(self.literal_names().then_some(Feature::LiteralNames));
        Ok(Agreement { report, features })
    }

    fn engine(self, spec: &Spec, plain: bool) -> Result<SpecReport, Objection> {
        let mut options = Options::default();
        (options.jobs, options.timeout) = (Some(1), Some(self.patience));
        // With a size there is only the enumeration, which is all that the reference does.
        (options.size, options.index, options.fuel) = (spec.bounds.size, Some(INDEX), Some(FUEL));
        (options.plain, options.literal_names) = (plain, self.literal_names());
        let report = check(spec, &options);
        if let Some(doubt) = report.doubts.iter().find(|it| it.starts_with("internal error")) {
            Err((Finding::InternalError, format!("plain: {plain}; {doubt}")))
        } else if report.verdict == Verdict::Error {
            Err((Finding::Refused, report.diagnostics.iter().map(|it| &it.message).join("\n")))
        } else if let Some(stop) = report.stopped {
            Err((Finding::EngineUndecided, format!("plain: {plain}; {stop:?}")))
        } else {
            Ok(report)
        }
    }

    fn compare_copy(self, text: &str, spec: &Spec, found: &Decided) -> Result<(), Objection> {
        let compare = |text: &str| {
            let random = &mut Rng::with_seed(self.seed);
            let copy = copies::with_rules_shuffled(
                &copies::with_metavariables_renamed(text, random),
                random,
            );
            let compared = load(&copy).and_then(|copy| self.engine(&copy, false));
            let compared =
                compared.and_then(|it| differ(Finding::CopyDiffers, found, &decided(&it)));
            compared.map_err(|(finding, why)| {
                let finding =
                    if finding == Finding::Refused { Finding::CopyDiffers } else { finding };
                (finding, format!("{why}\nin this copy:\n{copy}"))
            })
        };
        let larger = copies::with_production_added(text, &mut Rng::with_seed(self.seed));
        compare(&larger).or_else(|objection| {
            let naive = |spec: &Spec| Some(self.reference(spec, INDEX)?.failures);
            let is_unused =
                || naive(spec).is_some_and(|it| naive(&load(&larger).unwrap()) == Some(it));
            if objection.0 != Finding::CopyDiffers || is_unused() {
                Err(objection)
            } else {
                compare(text)
            }
        })
    }

    /// The engine unifies types and has symbols for numerals, where the reference guesses. So it
    /// guesses further and further, and a difference counts only if it has stopped changing.
    fn compare_reference(self, spec: &Spec, report: &SpecReport) -> Result<(), Objection> {
        let (found, mut verdict) =
            (decided(report), Err((Finding::ReferenceGaveUp, String::new())));
        let mut earlier = None;
        for level in 1..=INDEX + 2 {
            let Some(outcome) = self.reference(spec, level) else { break };
            let is_stable = level > INDEX && earlier.as_ref() == Some(&outcome.failures);
            let is_bounded =
                report.guessed || report.cut_off > 0 || outcome.approximate && !is_stable;
            let finding = match is_bounded {
                true => Finding::Unsettled,
                false if differs_by_escape(&found, &outcome) => Finding::BinderEscapes,
                false => Finding::ReferenceDiffers,
            };
            verdict = differ(finding, &found, &expected(&found, &outcome));
            verdict = verdict.and_then(|()| is_not_vacuous(finding, report, &outcome));
            if !outcome.approximate || verdict.is_ok() && (level >= INDEX || outcome.work > ENOUGH)
            {
                break;
            }
            verdict = verdict
                .map_err(|(finding, why)| (finding, format!("{why}\nguessing up to {level}")));
            earlier = Some(outcome.failures);
        }
        verdict
    }

    fn reference(self, spec: &Spec, level: u32) -> Option<Outcome> {
        let most = i128::from(level.max(2));
        let numerals = (-(most / 2)..=most).collect_vec();
        let is_of_types = |sort: SortId| match spec[sort].kind {
            SortKind::Map { value, .. } => spec[value].name() == "T",
            _ => spec[sort].name() == "T",
        };
        let size = spec.bounds.size?;
        let bounds = Bounds {
            size,
            lemma_size: spec.bounds.lemma.unwrap_or(size),
            given_size: spec.bounds.given.unwrap_or(0),
            guess_size: &|sort| if is_of_types(sort) { level } else { level.min(INDEX) },
            equation_slack: level.max(2) as usize,
            literal_names: self.literal_names(),
            budget: BUDGET,
        };
        reference::check(&Universe { spec, names: u32::MAX, numerals: &numerals }, &bounds)
    }
}

fn load(text: &str) -> Result<Spec, Objection> {
    syntax::load_text(Path::new("generated.spec"), text).map_err(|errors| {
        (
            Finding::Refused,
            errors.iter().map(|it| format!("{} {:?}", it.message, it.location)).join("\n"),
        )
    })
}

fn failures_of(claim: &Claim, all: &BTreeMap<Blame, u32>) -> BTreeMap<Blame, u32> {
    let is_own =
        |blame: &Blame| blame.0 == claim.0 && claim.1.iter().all(|it| blame.1.as_ref() == Some(it));
    all.iter().filter(|it| is_own(it.0)).map(|(blame, size)| (blame.clone(), *size)).collect()
}

fn statuses(report: &SpecReport) -> impl Iterator<Item = (Claim, Status)> {
    let lemmas =
        report.lemmas.iter().map(|(name, it)| ((Condition::Lemma, Some(name.clone())), *it));
    report.conditions.iter().map(|(condition, it)| ((*condition, None), *it)).chain(lemmas)
}

/// Beside a doubt, a claim that fails may have further or smaller failures, so it is left out.
fn decided(report: &SpecReport) -> Decided {
    let all = reference::failures(report);
    let is_sure = report.doubts.iter().all(|it| is_vacuity(it));
    let is_decided = |status| status == Status::Holds || status == Status::Fails && is_sure;
    let claims = statuses(report).filter(|it| is_decided(it.1)).map(|(claim, status)| {
        let failures = failures_of(&claim, &all);
        assert_eq!(status == Status::Fails, !failures.is_empty(), "{claim:?}");
        (claim, failures)
    });
    claims.collect()
}

fn is_vacuity(doubt: &str) -> bool {
    doubt.starts_with("no configuration has an index")
        || doubt.starts_with("nothing meets the premises")
}

/// The engine lets an escaped binder keep the term's own name. The reference's terms have none, so
/// it tries every name, and may find failures of preservation and of lemmas that the engine does not.
fn differs_by_escape(found: &Decided, outcome: &Outcome) -> bool {
    outcome.binder_escaped
        && found.iter().all(|(claim, own)| {
            let naive = failures_of(claim, &outcome.failures);
            let is_found =
                |(blame, size)| naive.get(blame).is_some_and(|smallest| smallest <= size);
            match claim.0 {
                Condition::LocalPreservation | Condition::Lemma => own.iter().all(is_found),
                // With more names to choose from, the reference has more ways not to be stuck.
                Condition::MayProgress => naive.is_empty() || *own == naive,
                _ => *own == naive,
            }
        })
}

fn expected(found: &Decided, outcome: &Outcome) -> Decided {
    found.keys().map(|claim| (claim.clone(), failures_of(claim, &outcome.failures))).collect()
}

/// Where the engine says that there was nothing to check, the reference must find nothing either.
fn is_not_vacuous(
    finding: Finding,
    report: &SpecReport,
    outcome: &Outcome,
) -> Result<(), Objection> {
    let is_sure = report.doubts.iter().all(|it| is_vacuity(it));
    let mut unmet = outcome
        .applicable_lemmas
        .iter()
        .filter(|it| report.lemma_instances.get(*it).is_none_or(|&n| n == 0));
    match unmet.next() {
        Some(lemma) if is_sure => {
            Err((finding, format!("only the reference meets the premises of {lemma}")))
        }
        _ if is_sure && report.configurations == 0 && outcome.configurations > 0 => {
            Err((finding, "only the reference finds a program with an index".into()))
        }
        _ => Ok(()),
    }
}

fn differ(finding: Finding, engine: &Decided, other: &Decided) -> Result<(), Objection> {
    let both = engine.iter().filter_map(|(claim, own)| Some((own, other.get(claim)?)));
    let mut lines = both
        .filter(|it| it.0 != it.1)
        .map(|(own, other)| format!("engine {own:?}\n other {other:?}"));
    Some(lines.join("\n")).filter(|it| !it.is_empty()).map_or(Ok(()), |why| Err((finding, why)))
}
