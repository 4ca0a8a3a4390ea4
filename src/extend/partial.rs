//! Partial evaluation: `c => unknown` is an evaluation of `c` that has not finished.

use super::draft::Draft;
use super::special::Special;

pub(super) fn add(draft: &mut Draft) {
    // Any configuration evaluates to `unknown`, which has no index.
    draft.spec.soundness = None;
    let (special, [unknown]) = Special::declare(draft, [&["unknown", "unfinished"]]);
    draft.add(special.axiom(draft, "start", &unknown));
    special.propagate(draft, "partial", &unknown, |draft, scope| {
        draft.namer(scope).single(special.sort)
    });
}
