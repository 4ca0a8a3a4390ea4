//! Rules with ranges that the prover does not follow, restated as rules that say the same and that it does.

mod binders;
mod sums;

use crate::spec::{Arith, MetaId, Pattern, Spec};

/// The spec's rules and judgments keep their ids; new ones come after them.
pub fn restate(written: &Spec) -> Spec {
    let mut spec = written.clone();
    spec.rules.iter_mut().for_each(sums::split);
    binders::take_out_of_ranges(written, &mut spec);
    spec
}

/// The family, if the pattern is its member at just this subscript.
fn member_at(pattern: &Pattern, subscript: MetaId) -> Option<MetaId> {
    match pattern {
        Pattern::Element(family, own) if *own == Arith::meta(subscript) => Some(*family),
        _ => None,
    }
}
