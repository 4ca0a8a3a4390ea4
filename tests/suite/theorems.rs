//! The theorems that relate each construction to the computations that `run` finds.

use std::collections::{BTreeSet, HashSet};

use bscheck::engine;
use bscheck::extend::{Construction, extend};
use bscheck::outcome::{Answer, Derivability, Ending, Options, Verdict};
use bscheck::spec::{JudgmentId, MetaKind, Pattern, Premise, Query, Scope, SortKind, Span, Spec};
use bscheck::syntax::{parse_configuration, parse_query};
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

/// Asks for every result of a configuration. `first_result` is the slot where results begin.
fn results(
    spec: &Spec,
    judgment: JudgmentId,
    configuration: &[Pattern],
    first_result: usize,
) -> Answer {
    let declared = &spec[judgment];
    let (mut scope, mut given) = (Scope::default(), configuration.iter().cloned());
    let arguments = declared.form.slots.iter().enumerate().map(|(position, slot)| {
        if position == first_result || declared.result_slots.contains(&position) {
            Pattern::Meta(scope.add("?", MetaKind::Single(slot.sort), Span::default()))
        } else {
            given.next().unwrap()
        }
    });
    let premise = Premise::Judgment(judgment, arguments.collect());
    engine::query(spec, &Query { scope, premise }, &options(), None).unwrap()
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
    for configuration in &all {
        let Some(expected) = endings(spec, configuration) else { continue };
        decided += 1;
        met.converges |= expected.converges;
        met.stuck |= expected.stuck;
        met.diverges |= expected.diverges;
        let ask = |spec: &Spec, judgment| results(spec, judgment, configuration, first_result);
        let original = ask(spec, evaluation).solutions;
        let original: BTreeSet<_> =
            original.iter().map(|solution| values(spec, &solution.values)).collect();
        let place = format!("{name}: {}", spec.show_configuration(configuration));
        assert_eq!(!original.is_empty(), expected.converges, "{place}");

        for (construction, extended) in &extensions {
            let place = format!("{place}, with {construction:?}");
            let answer = ask(extended, extended.evaluation().unwrap());
            let mut found = answer.solutions.iter().map(|s| s.values.clone()).collect_vec();
            let mut derives = |words: [&str; 2]| {
                let word = words[usize::from(spec.terminals().contains(&words[0]))];
                found.extract_if(.., |values| values[..] == [word]).count() > 0
            };
            let stuck = matches!(construction, Construction::Wrong | Construction::Total);
            let diverges = matches!(construction, Construction::Divergence | Construction::Total);
            assert_eq!(derives(["wrong", "stuck"]), stuck && expected.stuck, "{place}");
            assert_eq!(derives(["diverges", "loops"]), diverges && expected.diverges, "{place}");
            let partial = *construction == Construction::Partial;
            assert_eq!(derives(["unknown", "unfinished"]), partial, "{place}");
            // With `?`, a search that guessed and found nothing is cut off. One result must not be.
            if answer.verdict == Derivability::CutOff {
                assert!(diverges, "{place}");
                let word =
                    ["diverges", "loops"][usize::from(spec.terminals().contains(&"diverges"))];
                let query = parse_query(extended, &answer.query.replace('?', word)).unwrap();
                let verdict = engine::query(extended, &query, &options(), None).unwrap().verdict;
                assert_eq!(verdict, Derivability::NotDerivable, "{place}");
            }

            if *construction == Construction::Traces {
                found.iter_mut().for_each(|values| drop(values.pop()));
                let traced = extended.judgments.iter().rposition(|j| j.coinductive).unwrap();
                let traces = ask(extended, JudgmentId::new(traced)).solutions;
                let finite = traces.iter().filter(|s| s.values[0].ends_with('>')).count();
                assert_eq!(finite > 0, expected.converges, "{place}");
                assert_eq!(traces.len() > finite, expected.diverges, "{place}");
            }
            let found: BTreeSet<_> = found.iter().map(|result| values(spec, result)).collect();
            assert_eq!(found, original, "{place}");
        }
    }
    assert!(decided * 10 >= all.len() * 8, "{name}: {decided} of {} were decided", all.len());
    met
}

/// A result's words, so that it is the same whether it has several slots or is one tuple.
fn values(spec: &Spec, values: &[String]) -> Vec<String> {
    let text = respelled(spec, &values.join(" "));
    let is_own = |word: &&str| {
        !spec[spec.evaluation().unwrap()].form.pieces.iter().any(|piece| {
        matches!(&piece.kind, bscheck::spec::PieceKind::Terminal(terminal) if terminal == word)
    })
    };
    let words = text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    words.filter(is_own).map(String::from).collect()
}

/// The specs with an inductive big-step judgment, once for each set of big-step rules.
fn calculi() -> Vec<(String, Spec)> {
    let mut seen = HashSet::new();
    let mut specs = specs_under("specs");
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
fn the_constructions_agree_with_run_in_every_shipped_calculus() {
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
