//! A definite "no" for `G |- 1 : Even`, where rules that guess could try types for ever.
//!
//! A *model* gives each constructor of types a truth table, read as "the atom has this type": `Even` is
//! false, `/\` is "and". If every rule that can type the atom leads from true types to a true one, then
//! by induction all its types are true, and one that is false has no derivation. Premises about other
//! terms are left out, which only asks more of the model.

mod laws;
mod search;

use crate::spec::{JudgmentId, Pattern, ProductionId, SortId, Spec};
use crate::term::Signature;

/// A judgment that gives its subject a type, by the positions of the two.
#[derive(Debug, Clone, Copy)]
pub struct Typing {
    pub judgment: JudgmentId,
    pub subject: usize,
    pub kind: usize,
}

/// A statement about truth tables, for all values of its variables.
#[derive(Debug, Clone)]
enum Claim {
    Variable(usize),
    /// `None` stands for all names and numerals.
    Table(Option<ProductionId>, Vec<Claim>),
    /// If all of the first are true, so is the second.
    Implies(Vec<Claim>, Box<Claim>),
}

struct Law {
    claim: Claim,
    variables: usize,
}

/// What a model of one atom must meet.
pub struct Laws {
    sort: SortId,
    laws: Vec<Law>,
}

impl Laws {
    /// `atom` is a numeral, or a production without slots. The rules must be inductive, with no equations.
    pub fn new(spec: &Spec, signature: &Signature, typing: Typing, atom: &Pattern) -> Laws {
        let sort = spec[typing.judgment].form.slots[typing.kind].sort;
        Laws { sort, laws: laws::of_rules(spec, signature, typing, atom) }
    }

    /// Whether some model makes this ground type false.
    pub fn refute(&self, spec: &Spec, kind: &Pattern) -> bool {
        let mut is_ground = true;
        let claim = claim_of(spec, self.sort, kind, &mut |_| {
            is_ground = false;
            Claim::Variable(0)
        });
        is_ground && search::has_model(&self.laws, &claim)
    }
}

/// That the type is true. A cyclic production has a constant table, so an infinite type has a value too.
fn claim_of(
    spec: &Spec,
    sort: SortId,
    kind: &Pattern,
    other: &mut dyn FnMut(&Pattern) -> Claim,
) -> Claim {
    match kind {
        Pattern::Node(id, children) => {
            let parts = children.iter().zip(&spec[*id].form.slots);
            let types =
                parts.filter(|it| it.1.sort == sort && it.1.list.is_none() && !spec[*id].cyclic);
            let parts =
                types.map(|it| crate::term::with_stack(|| claim_of(spec, sort, it.0, other)));
            Claim::Table(Some(*id), parts.collect())
        }
        Pattern::Name(..) | Pattern::Numeral(_) => Claim::Table(None, Vec::new()),
        _ => other(kind),
    }
}
