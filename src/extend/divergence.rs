//! Divergence by a coaxiom: `c => diverges` if some computation of `c` never ends.

use super::draft::Draft;
use super::special::Special;
use crate::spec::{Pattern, Rule};

pub(super) const WORDS: &[&str] = &["diverges", "loops"];

pub(super) fn add(draft: &mut Draft, special: &Special, diverges: &Pattern) {
    special.propagate(draft, "div", diverges, |_, _| diverges.clone());
    draft.add(Rule { corule: true, ..special.axiom(draft, "co-div", diverges) });
}
