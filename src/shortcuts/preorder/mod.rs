//! Judgments whose own rules make them reflexive and transitive, as declarative subtyping is.
//!
//! Such a judgment is the closure of its other rules, the *steps*. So the search need not guess the
//! middle of transitivity: it walks from one side, and `solve::preorder` keeps `S <: T` waiting as a
//! constraint while a side is unknown. A rule of subsumption along it is then used once after each
//! other rule, since two uses are one by transitivity, and none is one by reflexivity.

mod congruence;
mod inert;
mod subsumption;

pub use congruence::{Context, Variance};
pub use inert::{Entries, Inert};
pub use subsumption::{Subsumption, closed_index};

use fixedbitset::FixedBitSet;
use itertools::Itertools;

use super::{Analysed, Shortcut};
use crate::analysis::{rules_of, uses};
use crate::spec::{JudgmentId, MetaId, Pattern, Premise, Rule, RuleId, Slot, Visit};
use crate::term::{Class, Signature, Tag};

/// One of the two related arguments. Which of them a reader calls the smaller does not matter.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Side {
    Left,
    Right,
}

impl Side {
    pub const BOTH: [Side; 2] = [Side::Left, Side::Right];

    pub fn other(self) -> Side {
        if self == Side::Left { Side::Right } else { Side::Left }
    }
}

pub struct Preorder {
    pub judgment: JudgmentId,
    /// The other arguments are its context.
    sides: [usize; 2],
    pub class: Class,
    pub reflexivity: RuleId,
    pub transitivity: RuleId,
    /// For each side, the steps that lead from any term there to one that they build, as
    /// `T <: T \/ U` does from the left. A walk that took them freely would never end.
    builders: [Vec<RuleId>; 2],
    /// Whether a step has a range, whose length a walk may have to guess.
    pub has_ranges: bool,
    /// For each root on the left, those that steps can lead to.
    reachable: Vec<FixedBitSet>,
    pub congruences: Vec<Variance>,
    pub inert: Vec<Inert>,
}

impl Preorder {
    pub fn all(rules: Analysed) -> Vec<Preorder> {
        let Analysed { spec, signature, .. } = rules;
        let is_inductive = spec.rules.iter().all(|rule| !rule.corule)
            && spec.judgments.iter().all(|judgment| !judgment.coinductive);
        let applies = rules.settings.takes(Shortcut::Preorders)
            && is_inductive
            && !signature.has_equations
            && !signature.has_cyclic;
        spec.judgment_ids().filter(|_| applies).filter_map(|id| Preorder::of(rules, id)).collect()
    }

    fn of(rules: Analysed, id: JudgmentId) -> Option<Preorder> {
        let Analysed { spec, signature, .. } = rules;
        let slots = &spec[id].form.slots;
        (!spec[id].is_function && spec.evaluation() != Some(id)).then_some(())?;
        let own = || (0..).map(RuleId).zip(&spec.rules).filter(|it| is_of(it.1, id));
        let (transitivity, sides) =
            own().find_map(|(at, rule)| Some((at, chained_slots(rules, rule)?)))?;
        let class = signature.class(slots[sides[0]].sort);
        // Among atoms, as class names are, plain tabling ends soon.
        (signature.sort(slots[sides[0]].sort).most_size > 1).then_some(())?;
        let is_reflexivity = |rule: &Rule| {
            general_arguments(rules, rule, &rule.conclusion.premise).is_some_and(|metas| {
                rule.premises.is_empty()
                    && metas[sides[0]] == metas[sides[1]]
                    && metas.iter().unique().count() + 1 == metas.len()
            })
        };
        let reflexivity = own().find(|it| is_reflexivity(it.1))?.0;
        let steps = || own().filter(|it| ![reflexivity, transitivity].contains(&it.0));
        let side = |rule: &'_ Rule, at: usize| rule.head().map(|it| it.1[sides[at]].clone());
        let is_any = |rule: &Rule, at: usize| {
            side(rule, at).is_some_and(|it| covers(signature, rule, &it, &slots[sides[at]]))
        };
        // A rule such as symmetry says nothing of either side, so no walk can be guided by it.
        let is_blind =
            |rule: &Rule| is_any(rule, 0) && is_any(rule, 1) && uses(rule).any(|used| used.0 == id);
        steps().all(|it| !is_blind(it.1)).then_some(())?;
        let builders = [0, 1].map(|from| {
            let builds = |far: Pattern| !matches!(far, Pattern::Meta(_)) && !far.metas().is_empty();
            let from_any = steps().filter(|it| is_any(it.1, from));
            from_any.filter(|it| side(it.1, 1 - from).is_some_and(builds)).map(|it| it.0).collect()
        });
        let is_list = |it: &Pattern| matches!(it, Pattern::List(_));
        let mut order = Preorder {
            judgment: id,
            sides,
            class,
            reflexivity,
            transitivity,
            builders,
            has_ranges: steps().any(|it| it.1.conclusion.premise.contains_pattern(is_list)),
            reachable: reachable_roots(signature, sides, steps().map(|it| it.1)),
            congruences: Vec::new(),
            inert: Vec::new(),
        };
        order.congruences = steps().filter_map(|it| Variance::of(rules, &order, it.1)).collect();
        let contexts = (0..slots.len()).filter(|at| !sides.contains(at));
        order.inert = contexts.flat_map(|at| Inert::all(rules, (id, at))).collect();
        Some(order)
    }

    pub fn slot(&self, side: Side) -> usize {
        self.sides[side as usize]
    }

    pub fn is_context(&self, slot: usize) -> bool {
        !self.sides.contains(&slot)
    }

    pub fn is_step(&self, rule: RuleId) -> bool {
        rule != self.reflexivity && rule != self.transitivity
    }

    pub fn builders(&self, from: Side) -> &[RuleId] {
        &self.builders[from as usize]
    }

    pub fn has_builders(&self) -> bool {
        self.builders.iter().any(|it| !it.is_empty())
    }

    /// `false` only if no terms with these roots are related.
    pub fn may_relate(&self, left: Tag, right: Tag) -> bool {
        let is_known = |tag: Tag| tag != Tag::OTHER && (tag.0 as usize) < self.reachable.len();
        !is_known(left) || !is_known(right) || self.reachable[left.0 as usize][right.0 as usize]
    }
}

fn is_of(rule: &Rule, id: JudgmentId) -> bool {
    rule.head().is_some_and(|head| head.0 == id)
}

/// Whether the pattern is a metavariable that takes every term of the slot.
fn covers(signature: &Signature, rule: &Rule, pattern: &Pattern, slot: &Slot) -> bool {
    let (Pattern::Meta(meta) | Pattern::Element(meta, _)) = *pattern else { return false };
    let own = rule.scope[meta].kind.sort().filter(|_| !rule.scope[meta].is_given());
    own.is_some_and(|own| {
        !signature.sort(own).refined
            && signature.includes(signature.class(own), signature.class(slot.sort))
    })
}

/// The arguments of a judgment, if each is such a metavariable.
fn general_arguments(rules: Analysed, rule: &Rule, premise: &Premise) -> Option<Vec<MetaId>> {
    let Premise::Judgment(id, arguments) = premise else { return None };
    let general = |(argument, slot): (&Pattern, &Slot)| match argument {
        Pattern::Meta(meta) if slot.list.is_none() => {
            covers(rules.signature, rule, argument, slot).then_some(*meta)
        }
        _ => None,
    };
    arguments.iter().zip(&rules.spec[*id].form.slots).map(general).collect()
}

/// The two slots along which the rule is transitivity, if it is.
fn chained_slots(rules: Analysed, rule: &Rule) -> Option<[usize; 2]> {
    let id = rule.head()?.0;
    let arguments = |line: &crate::spec::Line| {
        matches!(line.premise, Premise::Judgment(own, _) if own == id).then_some(())?;
        general_arguments(rules, rule, &line.premise)
    };
    let (first, second, ends) = rule.lines().map(arguments).collect_tuple()?;
    let (first, second, ends) = (first?, second?, ends?);
    let changed = |own: &[MetaId]| (0..ends.len()).filter(|&at| own[at] != ends[at]).collect_vec();
    let (&[one], &[other]) = (&changed(&first)[..], &changed(&second)[..]) else { return None };
    let class = |at: usize| rules.signature.class(rules.spec[id].form.slots[at].sort);
    let is_chain = one != other
        && first[one] == second[other]
        && ends.iter().chain([&first[one]]).all_unique()
        && class(one) == class(other)
        && rules_of(rules.spec, id).count() > 1;
    is_chain.then_some([one.min(other), one.max(other)])
}

fn reachable_roots<'a>(
    signature: &Signature,
    sides: [usize; 2],
    steps: impl Iterator<Item = &'a Rule>,
) -> Vec<FixedBitSet> {
    let count = signature.tag_count();
    let roots = |rule: &Rule, pattern: &Pattern| -> Vec<usize> {
        let may_be = |tag: Tag| match pattern {
            // A numeral's sign may be unknown.
            _ if tag == Tag::NATURAL || tag == Tag::INTEGER => {
                !matches!(pattern, Pattern::Node(..))
            }
            Pattern::Node(id, _) => signature.production_tag(*id) == tag,
            Pattern::Meta(meta) => (rule.scope[*meta].kind.sort())
                .is_none_or(|sort| signature.admits(signature.class(sort), tag)),
            _ => true,
        };
        (0..count).filter(|&tag| may_be(Tag(tag as u32))).collect()
    };
    let mut reachable = vec![FixedBitSet::with_capacity(count); count];
    (0..count).for_each(|tag| reachable[tag].insert(tag));
    let [natural, integer] = [Tag::NATURAL, Tag::INTEGER].map(|it| it.0 as usize);
    reachable[natural].insert(integer);
    reachable[integer].insert(natural);
    for (rule, head) in steps.filter_map(|rule| Some((rule, rule.head()?.1))) {
        let [left, right] = sides.map(|at| roots(rule, &head[at]));
        left.into_iter().for_each(|tag| reachable[tag].extend(right.iter().copied()));
    }
    for via in 0..count {
        let onward = reachable[via].clone();
        reachable.iter_mut().filter(|it| it[via]).for_each(|it| it.union_with(&onward));
    }
    reachable
}
