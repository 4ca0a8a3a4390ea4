//! What declarations add to the rules: the order of a function's clauses, and the rules of `propagate`.

mod clauses;
mod propagate;
mod rival;

use crate::bigstep::semantics::Obstacle;
use crate::spec::{RuleKind, Spec};

/// Writes those additions anew, from the rules as written.
pub fn expand(spec: &mut Spec) -> Result<(), Obstacle> {
    spec.rules.retain(|rule| rule.kind != RuleKind::Propagated);
    clauses::order(spec);
    propagate::add_rules(spec)
}
