//! What is drawn is put to the ordinary search, which shares no code with the generator.

use std::collections::BTreeSet;

use super::{Aim, Generator, Theory};
use crate::outcome::{Derivability, Options};
use crate::spec::{Pattern, RuleId, Spec};

fn load(path: &str) -> Spec {
    crate::syntax::load(format!("{}/{path}", env!("CARGO_MANIFEST_DIR")).as_ref()).unwrap()
}

fn rule(spec: &Spec, name: &str) -> RuleId {
    RuleId::new(spec.rules.iter().position(|it| it.name == name).unwrap())
}

/// The distinct terms in the last slot.
fn programs(spec: &Spec, aim: Aim, seed: u64, draws: u8) -> BTreeSet<String> {
    let theory = Theory::new(spec, false, &[]);
    let mut generator = Generator::new(&theory, seed);
    let shown =
        |terms: Vec<Pattern>| spec.show_pattern(&Default::default(), &terms[terms.len() - 1]);
    (0..draws).filter_map(|draw| generator.draw(aim, 0, draw % 8)).map(shown).collect()
}

fn is_derivable(spec: &Spec, query: &str) -> bool {
    let query = crate::syntax::parse_query(spec, query).unwrap();
    let answer = crate::engine::query(spec, &query, &Options::default(), None).unwrap();
    answer.verdict == Derivability::Derivable
}

#[test]
fn what_is_drawn_has_a_type() {
    for path in ["specs/lambda.spec", "specs/objects.spec"] {
        let spec = load(path);
        let drawn = programs(&spec, Aim::Typed, 1, 100);
        assert!(drawn.len() > 25, "{path}: {drawn:#?}");
        for program in drawn {
            assert!(is_derivable(&spec, &format!("{{}} |- {program} : ?")), "{path}: {program}");
        }
    }
}

#[test]
fn a_program_that_is_drawn_to_run_a_rule_does() {
    let spec = load("specs/lambda.spec");
    let drawn = programs(&spec, Aim::Running(rule(&spec, "succ"), usize::MAX), 1, 60);
    assert!(drawn.iter().any(|program| program.contains('\\')), "{drawn:#?}");
    for program in drawn {
        assert!(program.starts_with("succ "), "{program}");
        assert!(is_derivable(&spec, &format!("{program} => ?")), "{program}");
    }
}

#[test]
fn the_seed_decides_what_is_drawn() {
    let spec = load("tests/field/ml.spec");
    let [first, again, other] = [1, 1, 2].map(|seed| programs(&spec, Aim::Typed, seed, 30));
    assert_eq!(first, again);
    assert_ne!(first, other);
}

#[test]
fn only_the_faulty_rule_is_suspected() {
    let suspects = |path| {
        let spec = load(path);
        let theory = Theory::new(&spec, false, &[]);
        let (mut generator, aim) =
            (Generator::new(&theory, 1), Aim::Running(rule(&spec, "match-cons"), usize::MAX));
        (0..100).filter(|_| generator.draw(aim, 0, 1).is_some() && generator.suspects()).count()
    };
    assert!(suspects("tests/field/ml.spec") <= 2);
    assert!(suspects("tests/field/ml-match-swapped.spec") >= 10);
}
