//! The pieces that a calculus is put together from. Each is sound by itself in most of its
//! variants, and draws those at random. A new one is a function in `PARTS`.

mod binders;
mod data;
mod equations;
mod numerals;
mod operators;
mod recursion;
mod shorthands;
mod state;
mod subtyping;

pub use numerals::test;

use super::draft::{Base, Draft, Variables};
use super::effort;

/// Adds itself, or says that it does not go with the draft.
type Part = fn(&mut Draft) -> bool;

/// With their weights.
const PARTS: [(Part, usize); 24] = [
    (operators::conditional, 2),
    (operators::choice, 2),
    (operators::by_cases, 4),
    (operators::negation, 3),
    (operators::subset, 2),
    (numerals::arithmetic, 4),
    (numerals::picked, 2),
    (numerals::sized_types, 2),
    (data::pairs, 2),
    (data::sums, 3),
    (data::tuples, 3),
    (data::lists, 2),
    (data::records, 4),
    (binders::local, 4),
    (binders::functions, 4),
    (binders::parameter_lists, 3),
    (binders::polymorphism, 5),
    (binders::symbols, 3),
    (equations::aliases, 3),
    (equations::tags, 2),
    (recursion::automaton, 2),
    (recursion::looping, 1),
    (recursion::procedures, 2),
    (subtyping::classes, 1),
];

const SHORTHANDS: [Part; 4] =
    [shorthands::function, shorthands::sets, shorthands::patterns, shorthands::errors];

const BASES: [Base; 3] = [
    Base { name: "Bool", literals: &["true", "false"] },
    Base { name: "Unit", literals: &["unit"] },
    Base { name: "Nat", literals: &["0", "1"] },
];

pub fn add(draft: &mut Draft, with_shorthands: bool) {
    bases(draft);
    state::add(draft);
    let mut left: Vec<usize> = (0..PARTS.len()).flat_map(|at| [at].repeat(PARTS[at].1)).collect();
    let mut wanted = draft.pick(&[1, 2, 2, 2, 3, 3, 4]);
    if with_shorthands {
        while !draft.pick(&SHORTHANDS)(draft) {}
        wanted -= 1;
    }
    while wanted > 0 {
        let at = draft.pick(&left);
        left.retain(|&it| it != at);
        if PARTS[at].0(draft) {
            wanted = if effort::is_small(draft, 3) { wanted - 1 } else { 0 };
        }
    }
    if draft.chance(20) {
        subtyping::add(draft);
    }
    if draft.chance(40) {
        operators::derived(draft);
    }
}

fn bases(draft: &mut Draft) {
    if !draft.values_within {
        draft.syntax('e', "v");
    }
    draft.rule("val", "", "v => v");
    let left_out = draft.random.usize(..BASES.len());
    for base in (0..BASES.len()).filter(|&at| at != left_out).map(|at| BASES[at]) {
        draft.bases.push(base);
        draft.syntax('T', base.name);
        if base.name == "Nat" {
            let declaration = draft.pick(&["nat n", "nat n", "int n"]);
            draft.declare(declaration);
        }
        for literal in if base.name == "Nat" { &["n"] } else { base.literals } {
            draft.value(literal);
            draft.rule(&format!("t-{literal}"), "", &format!("$ |- {literal} : {}", base.name));
        }
    }
}

fn has_variables(draft: &Draft) -> bool {
    draft.variables != Variables::None
}
