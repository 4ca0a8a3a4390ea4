//! A whole spec from a seed: a style, some parts, a predicate, lemmas, and then noise.

use std::collections::BTreeMap;

use fastrand::Rng;

use super::draft::{Draft, Store, Variables};
use super::{claims, effort, noise, parts};

/// From this seed on, each spec has a function, sets, a pattern that binds, or propagation.
pub const WITH_SHORTHANDS: u64 = 1_000_000_000;

pub fn generate(seed: u64) -> String {
    let mut draft = style(Rng::with_seed(seed));
    parts::add(&mut draft, seed >= WITH_SHORTHANDS);
    claims::add(&mut draft);
    for _ in 0..draft.pick(&[0, 0, 0, 1, 1, 1, 1, 2, 2, 3]) {
        noise::add(&mut draft);
    }
    let size = (4..=5).rfind(|&size| effort::is_small(&draft, size)).unwrap_or(3);
    draft.declare(&format!("bound size {size}"));
    draft.declare(&format!("bound lemma {}", size - 1));
    draft.text()
}

fn style(mut random: Rng) -> Draft {
    let styles = [
        (Variables::None, Store::None, 5),
        (Variables::Substituted, Store::None, 7),
        (Variables::InEnvironment, Store::None, 3),
        (Variables::Mutable, Store::Variables, 2),
        (Variables::None, Store::Heap, 1),
        (Variables::Substituted, Store::Heap, 1),
        (Variables::None, Store::Register, 1),
        (Variables::InEnvironment, Store::Register, 1),
    ];
    let weighted: Vec<_> = styles.iter().flat_map(|it| std::iter::repeat_n(it, it.2)).collect();
    let &(variables, store, _) = random.choice(weighted).unwrap();
    Draft {
        values_within: random.bool(),
        random,
        variables,
        store,
        coinductive_typing: false,
        bases: Vec::new(),
        idioms: Vec::new(),
        subtyping: Vec::new(),
        declarations: Vec::new(),
        productions: BTreeMap::new(),
        rules: Vec::new(),
    }
}
