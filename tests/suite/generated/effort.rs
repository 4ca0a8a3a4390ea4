//! A rough count of a draft's programs, which keeps each check short.

use super::draft::{Draft, Store, Variables};
use super::words::{root, tokens};

const MOST_PROGRAMS: usize = 400;

/// Sizes go up to 5.
pub fn is_small(draft: &Draft, size: usize) -> bool {
    let values = || draft.productions[&'v'].iter();
    let included = values().filter(|_| !draft.values_within);
    let mut by_arity = [0; 4];
    for production in draft.productions[&'e'].iter().chain(included).filter(|it| *it != "v") {
        let (least, most, copies) = shape(production);
        (least..=most.min(3)).for_each(|arity| by_arity[arity] += copies);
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
    let atoms: usize = values().map(|it| shape(it)).filter(|it| it.0 == 0).map(|it| it.2).sum();
    let has_map = draft.variables == Variables::InEnvironment
        || matches!(draft.store, Store::Variables | Store::Heap);
    let contexts =
        |size: usize| if has_map { atoms.pow(size as u32) } else { usize::from(size == 0) };
    let programs: usize = (1..=size).map(|own| terms[own] * contexts(size - own)).sum();
    let tables =
        if draft.declarations.iter().any(|it| it.starts_with("bound given")) { 8 } else { 1 };
    programs * tables <= MOST_PROGRAMS
}

/// The least and the most terms in a production, and the ways to choose its names and numerals.
fn shape(production: &str) -> (usize, usize, usize) {
    let production = production.split(" @").next().unwrap();
    let roots: String = tokens(production).into_iter().filter_map(root).collect();
    let count = |among: &str| roots.chars().filter(|&it| among.contains(it)).count();
    let (arity, copies) = (count("evTRVEFW"), 3usize.pow(count("nCpq") as u32) << count("lsr"));
    match production.contains("...") || count("RVEW") > 0 {
        true => (arity.saturating_sub(1), 3, copies),
        false => (arity, arity, copies),
    }
}
