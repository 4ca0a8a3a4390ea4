//! One rule: a conclusion that follows from some atoms.

use super::binders::{Binder, Freedom, distinctness};
use crate::prove::lower::Unfollowed;
use crate::prove::term::{Atom, Block, Head, Relation, Term};
use crate::spec::RuleId;

#[derive(Debug, Clone, Default)]
pub struct Clause {
    pub rule: Option<RuleId>,
    pub head: Vec<Term>,
    /// Its variables, and its premises.
    pub body: Block,
    /// The same in a form that is easier to prove, if there is one.
    pub as_goal: Option<Block>,
    /// For an evaluation rule: the position of each evaluation premise among those, and its number
    /// in the rule. A `for` from 0 gives two.
    pub evaluations: Vec<(usize, usize)>,
    pub binders: Vec<Binder>,
    /// What it leaves out of the rule. It then says less than the rule, and proves nothing.
    pub gap: Option<Unfollowed>,
    pub role: Role,
}

/// Why inversion may leave a clause out. A predicate has at most one that is not `Plain`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Role {
    #[default]
    Plain,
    /// What it concludes, another clause concludes too, though perhaps by a higher derivation.
    Redundant,
    /// It loosens this argument along a preorder, so a run of it, of any length, is like one use.
    /// The judgment is its first premise, and the preorder its second. The rest are guards, which
    /// speak of the other arguments alone.
    Subsumption(usize),
}

impl Clause {
    /// A conclusion about `G[x := T]`, for any `G` or any without `x`, is about each map with that entry.
    pub(super) fn read_update_as_entry(&mut self, at: usize) {
        let Some([base @ Term::Slot(_), key, value]) = self.head[at].children_of(&Head::Update)
        else {
            return;
        };
        let (lacks, has) = (
            Relation::Lacks.of([base.clone(), key.clone()]),
            Relation::Has.of([base.clone(), key.clone(), value.clone()]),
        );
        let others = self.head.iter().enumerate().filter(|it| it.0 != at).map(|it| it.1);
        let is_used = others.chain([key, value]).any(|it| it.mentions(base))
            || self.body.atoms.iter().any(|atom| *atom != lacks && atom.any(&mut |it| it == base));
        if !is_used && self.binders.is_empty() {
            self.head[at] = base.clone();
            self.body.atoms.iter_mut().filter(|it| **it == lacks).for_each(|it| *it = has.clone());
            self.body.atoms.push(has);
        }
    }

    /// What the names must meet for the rule to apply.
    pub fn naming_conditions(&self) -> Vec<Atom> {
        let asked = self.binders.iter().filter(|it| it.freedom != Freedom::Abstract);
        asked.flat_map(|it| it.apart.clone()).chain(distinctness(&self.binders)).collect()
    }
}
