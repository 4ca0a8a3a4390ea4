//! The theorems that relate each construction to the computations that `run` finds.

use std::cell::RefCell;
use std::collections::{BTreeSet, HashSet};

use bscheck::engine;
use bscheck::extend::{Construction, extend};
use bscheck::outcome::{Derivability, Ending, Options, Solution, Verdict};
use bscheck::spec::{
    JudgmentId, MetaKind, Pattern, Premise, Query, Scope, SortId, SortKind, Span, Spec,
};
use bscheck::syntax::{parse_configuration, parse_term};
use itertools::Itertools;

use crate::corpus::{all_terms, load, random_terms, read, specs_under};

const OMEGA: &str = r"(\x. x x) (\x. x x)";

/// Configurations too large to be generated, each tried in every calculus that can read it.
const CHOSEN: &[&str] = &[
    "Ω",
    "0 (Ω)",
    "(Ω) 0",
    "(0 0) (Ω)",
    "succ (Ω)",
    r"(\x. x) (Ω)",
    "0 <+> Ω",
    "(0 0) <+> Ω",
    r"(\x. succ (x x)) (\x. succ (x x))",
    r"(\x. x x 0) (\x. x x 0)",
    r"(0 <+> (\x. x)) 1",
    r"<{}, (\x. x.apply(x)).apply(\x. x.apply(x))>",
    r"<{}, new Pair(new A(), (\x. x.apply(x)).apply(\x. x.apply(x)))>",
    r"<{}, new Pair(y, (\x. x.apply(x)).apply(\x. x.apply(x)))>",
    r"<{}, new A().apply((\x. x.apply(x)).apply(\x. x.apply(x)))>",
    r"<{}, new Pair(new A(), new A().item)>",
    r"<{}, new Pair(new A(), new Id()).second.apply(new A())>",
    r"<{}, new Sink().call(\x. x)>",
    r"<{}, new Id().apply(new A(), new A())>",
    r"<{}, (\x, y. y).apply(new A())>",
];

/// How the computations of a configuration end.
#[derive(Debug, Default, Clone, PartialEq, Eq)]
pub struct Endings {
    pub converges: bool,
    pub stuck: bool,
    pub diverges: bool,
}

fn options() -> Options {
    let mut options = Options::default();
    (options.fuel, options.jobs) = (Some(200), Some(1));
    options
}

/// `None` if some computation was not followed to its end.
fn endings(spec: &Spec, configuration: &[Pattern]) -> Option<Endings> {
    let run = engine::run(spec, configuration, &options(), None, false).unwrap();
    let mut endings = Endings::default();
    for computation in &run.computations {
        match computation.ending {
            Ending::Converges { .. } => endings.converges = true,
            Ending::Stuck { .. } => endings.stuck = true,
            Ending::Diverges { .. } => endings.diverges = true,
            Ending::OutOfFuel => return None,
        }
    }
    (!run.truncated).then_some(endings)
}

/// One configuration, to be asked about in several specs.
struct Subject<'a> {
    configuration: &'a [Pattern],
    /// The slot where results begin.
    first_result: usize,
    /// The queries that ended in neither yes nor no.
    cut_off: &'a RefCell<Vec<String>>,
}

impl Subject<'_> {
    /// `result` fills a result slot of the given sort.
    fn ask(
        &self,
        spec: &Spec,
        judgment: JudgmentId,
        result: impl Fn(&mut Scope, SortId) -> Pattern,
    ) -> Vec<Solution> {
        let declared = &spec[judgment];
        let (mut scope, mut given) = (Scope::default(), self.configuration.iter().cloned());
        let arguments = declared.form.slots.iter().enumerate().map(|(position, slot)| {
            if position == self.first_result || declared.result_slots.contains(&position) {
                result(&mut scope, slot.sort)
            } else {
                given.next().unwrap()
            }
        });
        let premise = Premise::Judgment(judgment, arguments.collect());
        let answer = engine::query(spec, &Query { scope, premise }, &options(), None).unwrap();
        if answer.verdict == Derivability::CutOff {
            self.cut_off.borrow_mut().push(answer.query);
        }
        answer.solutions
    }

    fn has_special(&self, spec: &Spec, word: &str) -> bool {
        let special = |_: &mut Scope, sort| parse_term(spec, sort, word).unwrap();
        !self.ask(spec, spec.evaluation().unwrap(), special).is_empty()
    }

    /// The first `slots` unknowns of each solution.
    fn results(
        &self,
        spec: &Spec,
        slots: usize,
        result: impl Fn(&mut Scope, SortId) -> Pattern,
    ) -> BTreeSet<String> {
        let solutions = self.ask(spec, spec.evaluation().unwrap(), result);
        solutions.iter().map(|found| respelled(spec, &found.values[..slots].join(" "))).collect()
    }
}

fn unknown(scope: &mut Scope, sort: SortId) -> Pattern {
    Pattern::Meta(scope.add("?", MetaKind::Single(sort), Span::default()))
}

/// Any term of the sort that an extended sort of results includes, or else of its tuple.
fn included(spec: &Spec, scope: &mut Scope, sort: SortId) -> Pattern {
    let SortKind::Syntax { productions, includes } = &spec[sort].kind else { unreachable!() };
    if let Some(&inner) = includes.first() {
        return unknown(scope, inner);
    }
    let slots = &spec[productions[0]].form.slots;
    Pattern::Node(productions[0], slots.iter().map(|slot| unknown(scope, slot.sort)).collect())
}

/// Without the suffixes of variables, which depend on the order in which names were made.
fn respelled(spec: &Spec, text: &str) -> String {
    let is_word = |letter: &char| letter.is_alphanumeric() || "_'".contains(*letter);
    let words = text.chars().chunk_by(is_word);
    let respell = |word: String| {
        let root = word.trim_end_matches(|c: char| c.is_numeric() || "_'".contains(c));
        let mut names = spec.sorts.iter().filter(|sort| matches!(sort.kind, SortKind::Name { .. }));
        let sort = names.find(|sort| sort.roots.iter().any(|other| other == root));
        sort.map_or(word.clone(), |sort| sort.name().to_string())
    };
    words.into_iter().map(|(_, letters)| respell(letters.collect())).collect()
}

fn typed_configurations(spec: &Spec, most: usize) -> Vec<Vec<Pattern>> {
    let mut found = Vec::new();
    for size in (1..=6).filter(|_| spec.soundness.is_some()) {
        let mut left = most / 3;
        let mut emit = |text: &str| {
            found.push(parse_configuration(spec, text).unwrap_or_else(|e| panic!("{text}: {e:?}")));
            left -= 1;
            left > 0
        };
        engine::enumerate(spec, size, &options(), None, Some(&mut emit)).unwrap();
        if found.len() >= most {
            break;
        }
    }
    found
}

/// All the smallest configurations, some larger ones, some typed ones and the chosen ones.
fn configurations(spec: &Spec, chosen: &[&str]) -> Vec<Vec<Pattern>> {
    let judgment = &spec[spec.evaluation().unwrap()];
    let slots = judgment.configuration_slots().into_iter();
    let slots = slots.map(|slot| judgment.form.slots[slot].clone()).collect_vec();
    let smallest = (1..8).map_while(|size| all_terms(spec, &slots, size, 100)).last();
    let chosen = chosen.iter().map(|text| parse_configuration(spec, text).unwrap());
    let known = CHOSEN.iter().map(|text| parse_configuration(spec, &text.replace('Ω', OMEGA)));
    (smallest.into_iter().flatten())
        .chain(random_terms(spec, &slots, 9, 50))
        .chain(typed_configurations(spec, 30))
        .chain(chosen)
        .chain(known.flatten())
        .unique()
        .collect()
}

/// Checks each construction against `run`, and returns the endings that were met.
pub fn assert_theorems(name: &str, spec: &Spec, chosen: &[&str]) -> Endings {
    // Printing puts the productions in the order that the extensions will have.
    let spec = &read(&spec.show());
    let evaluation = spec.evaluation().unwrap();
    let first_result = spec[evaluation].result_slots[0];
    let extensions = Construction::ALL.map(|construction| {
        let extended = extend(spec, construction).unwrap_or_else(|e| panic!("{name}: {e:#?}"));
        (construction, read(&extended.show()))
    });
    let (all, mut decided, mut met) = (configurations(spec, chosen), 0, Endings::default());
    let cut_off = RefCell::default();
    for configuration in &all {
        let Some(expected) = endings(spec, configuration) else { continue };
        decided += 1;
        met.converges |= expected.converges;
        met.stuck |= expected.stuck;
        met.diverges |= expected.diverges;
        let place = format!("{name}: {}", spec.show_configuration(configuration));
        let subject = Subject { configuration, first_result, cut_off: &cut_off };
        let slots = spec[evaluation].result_slots.len();
        let original = subject.results(spec, slots, unknown);
        assert_eq!(!original.is_empty(), expected.converges, "{place}");

        for (construction, extended) in &extensions {
            let place = format!("{place}, with {construction:?}");
            let ordinary = |scope: &mut Scope, sort| included(extended, scope, sort);
            if *construction == Construction::Traces {
                assert_eq!(subject.results(extended, slots, unknown), original, "{place}");
                let traced = extended.judgments.iter().rposition(|j| j.coinductive).unwrap();
                let infinite = subject.ask(extended, JudgmentId::new(traced), ordinary);
                assert_eq!(!infinite.is_empty(), expected.diverges, "{place}");
                continue;
            }
            assert_eq!(subject.results(extended, slots, ordinary), original, "{place}");
            let has = |[word, otherwise]: [&str; 2]| {
                let taken = spec.terminals().contains(&word);
                subject.has_special(extended, if taken { otherwise } else { word })
            };
            if matches!(construction, Construction::Wrong | Construction::Total) {
                assert_eq!(has(["wrong", "stuck"]), expected.stuck, "{place}");
            }
            if matches!(construction, Construction::Divergence | Construction::Total) {
                assert_eq!(has(["diverges", "loops"]), expected.diverges, "{place}");
            }
            if *construction == Construction::Partial {
                assert!(has(["unknown", "unfinished"]), "{place}");
            }
        }
    }
    // Each configuration is asked about a dozen times, so this is about one query in fifty.
    let cut_off = cut_off.into_inner();
    assert!(cut_off.len() * 4 <= decided, "{name}: {cut_off:#?}");
    assert!(decided * 10 >= all.len() * 8, "{name}: {decided} of {} were decided", all.len());
    met
}

/// The specs with an inductive big-step judgment, once for each set of big-step rules.
fn calculi() -> Vec<(String, Spec)> {
    let mut seen = HashSet::new();
    let mut specs = specs_under("specs");
    // With these, the comparison takes minutes.
    let large =
        "arrays damas dot fsub intersections let-by narrowing objects records schemes wasm cells";
    specs.retain(|(name, _)| !large.split(' ').any(|it| name.contains(it)));
    specs.retain(|(_, spec)| {
        let Some(evaluation) = spec.evaluation() else { return false };
        let rules = spec.rules.iter().filter(|rule| rule.head().unwrap().0 == evaluation);
        !spec[evaluation].coinductive
            && rules.clone().all(|rule| !rule.corule)
            && seen.insert(rules.map(|rule| spec.show_rule(rule)).join("\n"))
    });
    specs
}

#[test]
fn the_constructions_agree_with_run_in_the_shipped_calculi() {
    for (name, spec) in calculi() {
        let met = assert_theorems(&name, &spec, &[]);
        assert!(met.converges, "{name}");
        if name.ends_with("/lambda.spec") || name.ends_with("/fj-lambda.spec") {
            assert!(met.stuck && met.diverges, "{name}: {met:?}");
        }
    }
}

#[test]
fn the_constructions_agree_with_run_where_rules_have_gaps_or_cover_for_each_other() {
    let cases: [(&str, &[&str], bool); 8] = [
        ("lambda-may", &[r"(\x. x) <+> (\x. x)", r"(\x. x) <+> 0"], true),
        ("lambda-no-succ", &[], true),
        ("fj-lambda-no-lambda-invk", &[], true),
        ("numbers-gap", &["1000000 + 3", "1000000 + 2", "1000004 + 0"], true),
        ("numbers-covered", &["1000000 + 3", "1000000 + 2", "1000004 + 0"], false),
        ("numbers-subtract", &[], true),
        ("numbers-divide", &[], true),
        ("swap", &[], true),
    ];
    for (name, chosen, sticks) in cases {
        let met = assert_theorems(name, &load(&format!("tests/cases/{name}.spec")), chosen);
        assert_eq!(met.stuck, sticks, "{name}");
    }
}

#[test]
fn no_typed_configuration_is_stuck_where_the_conditions_hold() {
    let mut sound = 0;
    for (name, spec) in calculi().into_iter().filter(|(_, spec)| spec.soundness.is_some()) {
        let mut bounded = options();
        (bounded.size, bounded.given) = (Some(4), Some(0));
        if engine::check(&spec, &bounded, &|_| {}).verdict != Verdict::Pass {
            continue;
        }
        sound += 1;
        for size in 1..=4 {
            let mut left = 200;
            let mut emit = |text: &str| {
                let endings = endings(&spec, &parse_configuration(&spec, text).unwrap());
                assert!(endings.is_none_or(|endings| !endings.stuck), "{name}: {text}");
                left -= 1;
                left > 0
            };
            engine::enumerate(&spec, size, &bounded, None, Some(&mut emit)).unwrap();
        }
    }
    assert!(sound >= 2, "only {sound} calculi hold");
}
