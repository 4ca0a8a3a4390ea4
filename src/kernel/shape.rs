//! Which steps may rest on which: only some derivations may be infinite, and only some use corules.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Fault, Kernel, Proof, Role, StepId, deeper};
use crate::spec::{JudgmentId, Spec};

/// For each judgment that has corules, or is defined together with one that has: all of that group.
pub type Groups = FxHashMap<JudgmentId, FxHashSet<JudgmentId>>;

pub fn corule_groups(spec: &Spec) -> Groups {
    let mut edges = Vec::new();
    for (rule, (head, _)) in spec.rules.iter().filter_map(|rule| Some((rule, rule.head()?))) {
        edges.extend(rule.uses().map(|(_, used)| (head, used.judgment)));
    }
    let mut groups = Groups::default();
    for (id, _) in spec.rules.iter().filter(|rule| rule.corule).filter_map(|rule| rule.head()) {
        let below = reached([id], |at| edges.iter().filter(move |it| it.0 == at).map(|it| it.1));
        let above = reached([id], |at| edges.iter().filter(move |it| it.1 == at).map(|it| it.0));
        let group = &below & &above;
        groups.extend(group.iter().map(|&member| (member, group.clone())));
    }
    groups
}

pub fn reached<T: Copy + Eq + std::hash::Hash, Next: IntoIterator<Item = T>>(
    start: impl IntoIterator<Item = T>,
    next: impl Fn(T) -> Next,
) -> FxHashSet<T> {
    let (mut waiting, mut seen) = (Vec::from_iter(start), FxHashSet::default());
    while let Some(at) = waiting.pop() {
        if seen.insert(at) {
            waiting.extend(next(at));
        }
    }
    seen
}

fn is_finite(proof: &Proof, id: StepId, known: &mut FxHashMap<StepId, bool>) -> bool {
    if let Some(&known) = known.get(&id) {
        return known;
    }
    // Whoever meets it before it is done lies on a cycle.
    known.insert(id, false);
    let finite =
        proof[&id].witness.premises.iter().all(|&it| deeper(|| is_finite(proof, it, known)));
    known.insert(id, finite);
    finite
}

impl Kernel<'_> {
    /// All `steps`, and all that they refer to, are in the proof.
    pub(super) fn check_shape(&mut self, proof: &Proof, steps: &[StepId]) -> Result<(), Fault> {
        let (spec, mut finite) = (self.terms.spec, FxHashMap::default());
        for &id in steps {
            let step = &proof[&id];
            let (rule, group) = (&spec[step.rule], self.groups.get(&step.fact.judgment));
            let reject = |why| Err(Fault::Rejected(format!("a use of rule `{}` {why}", rule.name)));
            let is_bound = step.role == Role::Bound;
            for premise in step.witness.premises.iter().map(|id| &proof[id]) {
                let is_kin = group.is_some_and(|it| it.contains(&premise.fact.judgment));
                if (premise.role == Role::Bound) != (is_bound && is_kin) {
                    return reject("mixes derivations with and without corules");
                }
            }
            let may_be_infinite = match step.role {
                Role::Bound => false,
                _ if rule.corule => return reject("takes a corule for a rule"),
                Role::Plain if group.is_none() => spec[step.fact.judgment].coinductive,
                Role::BoundedBy(bound)
                    if group.is_some()
                        && proof[&bound].role == Role::Bound
                        && proof[&bound].fact.equals(&step.fact, &mut self.terms) == Ok(true) =>
                {
                    true
                }
                _ => return reject("lacks its finite derivation with corules"),
            };
            let premises = |id: StepId| proof[&id].witness.premises.iter().copied();
            if !may_be_infinite
                && !is_finite(proof, id, &mut finite)
                && reached(premises(id), premises).contains(&id)
            {
                return reject("rests on itself");
            }
        }
        Ok(())
    }
}
