//! A whole spec from a seed: a style, some parts, a predicate, lemmas, and then noise.

use std::collections::BTreeMap;

use fastrand::Rng;

use super::draft::{Draft, Store, Variables};
use super::words::{root, tokens};
use super::{claims, noise, parts};

/// About how many expressions a check may have to list.
const MOST_PROGRAMS: usize = 500;

pub fn generate(seed: u64) -> String {
    let mut draft = style(Rng::with_seed(seed));
    parts::add(&mut draft);
    claims::add(&mut draft);
    for _ in 0..draft.pick(&[0, 0, 0, 1, 1, 1, 1, 2, 2, 3]) {
        noise::add(&mut draft);
    }
    let size = size(&draft);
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

/// The largest of 3, 4 and 5 at which a rough count of the programs stays small.
fn size(draft: &Draft) -> usize {
    let included = draft.productions[&'v'].iter().filter(|_| !draft.values_within);
    let mut by_arity = [0; 4];
    for production in draft.productions[&'e'].iter().chain(included).filter(|it| *it != "v") {
        let production = production.split(" @").next().unwrap();
        let roots: String = tokens(production).into_iter().filter_map(root).collect();
        let arity = roots.chars().filter(|&it| "evTRVEF".contains(it)).count();
        let copies = 3usize.pow(roots.matches('n').count() as u32)
            << roots.matches(['C', 'p', 'q', 'l']).count();
        let is_list = production.contains("...") || roots.contains(['R', 'V', 'E']);
        for arity in if is_list { arity.saturating_sub(1)..=3 } else { arity..=arity } {
            by_arity[arity.min(3)] += copies;
        }
    }
    // `rows[arity][size]` counts the rows of that many terms with that total size.
    let (mut terms, mut rows) = ([0; 6], [[0; 6]; 4]);
    rows[0][0] = 1;
    for size in 1..6 {
        terms[size] = (0..4).map(|arity| by_arity[arity] * rows[arity][size - 1]).sum();
        for arity in 1..4 {
            rows[arity][size] =
                (1..=size).map(|own| terms[own] * rows[arity - 1][size - own]).sum();
        }
    }
    let has_context = draft.store != Store::None || draft.variables == Variables::InEnvironment;
    let most = if has_context { MOST_PROGRAMS / 3 } else { MOST_PROGRAMS };
    (4..=5).rfind(|&size| terms[size] <= most).unwrap_or(3)
}
