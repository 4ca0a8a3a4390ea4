//! Checks ground derivations against the rules as written. It never searches, and of the rest of the
//! crate it knows `spec` alone, so a fault of the search is not repeated here.
//!
//! A derivation names, for each step, a rule and a value for each of its metavariables. The kernel
//! puts the values in, and compares: for `app` with `e1 = \x. x`, `e2 = 0`, ... it computes
//! `e[v2/x]` itself, and looks for `0 => 0` among the steps that this one rests on.

mod collections;
mod equality;
mod equations;
mod logic;
mod patterns;
mod premises;
mod shape;
mod sorts;
mod term;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::rc::Rc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

pub use term::{Head, Term};

use crate::spec::{JudgmentId, MetaId, Pattern, Premise, RuleId, Scope, Spec, Visit};
use equality::Comparisons;
use equations::Equations;
use patterns::{Denoted, Problem, Valuation};
use premises::Instance;
use sorts::Memberships;
use term::Node;

/// All terms, and what has been worked out about them.
pub struct Terms<'s> {
    spec: &'s Spec,
    nodes: Vec<Rc<Node>>,
    positions: FxHashMap<(Head, Vec<Term>), Term>,
    comparisons: Comparisons,
    memberships: Memberships,
    equations: Equations,
}

impl<'s> Terms<'s> {
    fn new(spec: &'s Spec) -> Self {
        let (nodes, positions, comparisons, memberships, equations) = Default::default();
        let mut terms = Terms { spec, nodes, positions, comparisons, memberships, equations };
        terms.equations = Equations::new(&mut terms);
        terms
    }
}

/// A metavariable, or one member of a family.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Variable {
    pub meta: MetaId,
    pub subscript: Option<u32>,
}

pub type Values = BTreeMap<Variable, Term>;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Fact {
    pub judgment: JudgmentId,
    pub arguments: Vec<Term>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct StepId(pub u32);

/// Steps share their premises, and an infinite derivation is a cycle.
pub type Proof = BTreeMap<StepId, Step>;

#[derive(Debug, Clone)]
pub struct Step {
    pub fact: Fact,
    pub rule: RuleId,
    pub witness: Witness,
    pub role: Role,
}

/// Why some lines hold.
#[derive(Debug, Clone, Default)]
pub struct Witness {
    pub values: Values,
    /// The steps that conclude their judgment premises, in any order.
    pub premises: Vec<StepId>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Plain,
    /// Of a judgment with corules, with the `Bound` step that concludes the same.
    BoundedBy(StepId),
    /// Part of a finite derivation by the rules and corules together.
    Bound,
}

/// Lines that are said to hold together: a query, a side of the predicate, a lemma's premises.
pub struct Claim<'s> {
    pub scope: &'s Scope,
    pub premises: Vec<&'s Premise>,
    /// What is said not to follow: the conclusion of a lemma.
    pub denied: Option<&'s Premise>,
    /// Patterns of the scope, and the terms that the claim is about.
    pub about: Vec<(Pattern, Term)>,
}

/// What no derivation can show, and is left to the caller.
#[derive(Debug, Clone)]
pub enum Debt<'s> {
    Denial(Denial<'s>),
    /// All of some one of these: they come of the sides of an `or`, or the elements of an `exists`.
    OneOf(Vec<Vec<Debt<'s>>>),
}

/// A premise that must fail whatever its other metavariables are.
#[derive(Debug, Clone)]
pub struct Denial<'s> {
    pub scope: &'s Scope,
    pub premise: &'s Premise,
    pub values: Values,
}

/// How a rule treats names.
#[derive(Debug, Clone, Default)]
pub struct Naming {
    /// The slots of its conclusion that it is given.
    pub given_slots: Vec<usize>,
    /// The binders that it renames apart.
    pub opened: Vec<MetaId>,
    /// Those among them that stand in a pattern, which may repeat a name.
    pub in_patterns: Vec<MetaId>,
}

/// Each with a clause that says what, and why.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Fault {
    Rejected(String),
    /// It may be right, but the kernel cannot tell.
    Undecided(String),
}

/// If all is well, what the caller must still see to.
pub type Checked<'s> = Result<Vec<Debt<'s>>, Fault>;

pub struct Kernel<'s> {
    pub terms: Terms<'s>,
    /// The value of the `given` parameter.
    pub given: Option<Term>,
    /// For each rule.
    namings: Vec<Naming>,
    groups: shape::Groups,
}

impl<'s> Kernel<'s> {
    pub fn new(spec: &'s Spec, namings: Vec<Naming>) -> Self {
        Kernel { terms: Terms::new(spec), given: None, namings, groups: shape::corule_groups(spec) }
    }

    /// Checks a claim, and every step that it rests on.
    pub fn check(&mut self, claim: &Claim<'s>, witness: &Witness, proof: &Proof) -> Checked<'s> {
        let mut denials = self.check_steps(&witness.premises, proof)?;
        let facts: Vec<&Fact> = witness.premises.iter().map(|id| &proof[id].fact).collect();
        denials.extend(self.check_claim(claim, &witness.values, &facts)?);
        Ok(denials)
    }

    /// Checks that these steps are derivations.
    pub fn check_steps(&mut self, roots: &[StepId], proof: &Proof) -> Checked<'s> {
        let referred = |id: StepId| {
            proof.get(&id).into_iter().flat_map(|step| {
                let bound = if let Role::BoundedBy(it) = step.role { Some(it) } else { None };
                step.witness.premises.iter().copied().chain(bound)
            })
        };
        let steps = shape::reached(roots.iter().copied(), referred).into_iter().sorted();
        let steps: Vec<StepId> = steps.collect();
        if steps.iter().any(|id| !proof.contains_key(id)) {
            return Err(Fault::Rejected("a premise has no derivation".into()));
        }
        if roots.iter().any(|id| proof[id].role == Role::Bound) {
            return Err(Fault::Rejected("a derivation with corules stands for one without".into()));
        }
        self.check_shape(proof, &steps)?;
        let mut denials = Vec::new();
        for Step { fact, rule, witness, .. } in steps.iter().map(|id| &proof[id]) {
            let facts: Vec<&Fact> = witness.premises.iter().map(|id| &proof[id].fact).collect();
            denials.extend(self.check_rule(*rule, fact, &witness.values, &facts)?);
        }
        Ok(denials)
    }

    /// Checks that the rule, with these values, concludes `fact` from `facts`.
    pub fn check_rule(
        &mut self,
        id: RuleId,
        fact: &Fact,
        values: &Values,
        facts: &[&Fact],
    ) -> Checked<'s> {
        let (rule, naming) = (&self.terms.spec[id], self.namings[id.index()].clone());
        let place = |part: &str| format!("{part} of rule `{}`", rule.name);
        let head = rule.head().map_or(&[][..], |head| head.1);
        let lines = rule.premises.iter().chain([&rule.conclusion]).map(|line| &line.premise);
        let own = [fact];
        let mut instance = self.instance(&rule.scope, lines.collect(), values, &own);
        instance.premises = rule.premises.len();
        instance.valuation.results = facts;
        instance.inputs = naming.given_slots.iter().flat_map(|&at| head[at].metas()).collect();
        let is_ground =
            fact.arguments.iter().all(|&it| !instance.valuation.terms.node(it).has_wildcard);
        let concludes = instance.holds(&rule.conclusion.premise).map(|holds| holds && is_ground);
        require(concludes, &rule.scope, || place("the conclusion"))?;
        let opened = values.iter().filter(|(variable, _)| naming.opened.contains(&variable.meta));
        for (variable, &name) in opened.clone() {
            let mut given = naming.given_slots.iter().map(|&at| fact.arguments[at]);
            if given.any(|term| instance.valuation.terms.is_free(name, term))
                || opened.clone().any(|(other, &it)| {
                    let may_repeat =
                        [other, variable].iter().all(|it| naming.in_patterns.contains(&it.meta));
                    other.meta != variable.meta && it == name && !may_repeat
                })
            {
                let binder = place(&format!("the binder `{}`", rule.scope[variable.meta].name));
                return Err(Fault::Rejected(format!("{binder} is not renamed apart")));
            }
        }
        instance.facts = facts;
        for (number, line) in (1..).zip(&rule.premises) {
            let holds = instance.holds(&line.premise);
            require(holds, &rule.scope, || place(&format!("premise {number}")))?;
        }
        Ok(instance.denials)
    }

    /// Checks that the claim, with these values, follows from `facts`.
    pub fn check_claim(
        &mut self,
        claim: &Claim<'s>,
        values: &Values,
        facts: &[&Fact],
    ) -> Checked<'s> {
        let (spec, scope) = (self.terms.spec, claim.scope);
        let lines = claim.premises.iter().copied().chain(claim.denied).collect();
        let mut instance = self.instance(scope, lines, values, facts);
        instance.premises = claim.premises.len();
        instance.shared = claim.about.iter().flat_map(|(pattern, _)| pattern.metas()).collect();
        for (pattern, term) in &claim.about {
            let it = &mut instance.valuation;
            let agrees = it.term(pattern).and_then(|own| Ok(it.terms.equal(own, *term)?));
            require(agrees, scope, || {
                format!("the value of `{}`", spec.show_pattern(scope, pattern))
            })?;
        }
        for &premise in &claim.premises {
            let holds = instance.holds(premise);
            require(holds, scope, || format!("the line `{}`", spec.show_premise(scope, premise)))?;
        }
        if let Some(denied) = claim.denied {
            let fails = instance.fails(denied);
            require(fails, scope, || {
                format!("the failure of `{}`", spec.show_premise(scope, denied))
            })?;
        }
        Ok(instance.denials)
    }

    fn instance<'a>(
        &'a mut self,
        scope: &'s Scope,
        lines: Vec<&'s Premise>,
        values: &'a Values,
        facts: &'a [&'a Fact],
    ) -> Instance<'a, 's> {
        let (counters, hidden, inputs, shared, denials) = Default::default();
        let (terms, given) = (&mut self.terms, self.given);
        let valuation = Valuation {
            terms,
            scope,
            values,
            given,
            counters,
            hidden,
            results: facts,
            picks: Default::default(),
        };
        Instance {
            valuation,
            lines,
            premises: 0,
            inputs,
            shared,
            facts,
            denials,
            is_negated: false,
        }
    }
}

impl Fact {
    fn equals(&self, other: &Fact, terms: &mut Terms) -> logic::Truth {
        let pairs = self.arguments.iter().zip(&other.arguments);
        Ok((self.judgment, self.arguments.len()) == (other.judgment, other.arguments.len())
            && logic::all(pairs, |(&left, &right)| terms.equal(left, right))?)
    }
}

fn require(holds: Denoted<bool>, scope: &Scope, what: impl Fn() -> String) -> Result<(), Fault> {
    let why = match holds {
        Ok(true) => return Ok(()),
        Ok(false) | Err(Problem::Undefined) => "is wrong".to_owned(),
        Err(Problem::NoValue(id)) => format!("has no value for `{}`", scope[id].name),
        Err(Problem::WrongSort(id)) => format!("has a `{}` of another sort", scope[id].name),
        Err(Problem::Undecided(why)) => {
            return Err(Fault::Undecided(format!("in {}, {why}", what())));
        }
    };
    Err(Fault::Rejected(format!("{} {why}", what())))
}

/// Runs `work`, on a new stack segment if this one is nearly full: depth comes from users' input.
fn deeper<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(1 << 20, 16 << 20, work)
}
