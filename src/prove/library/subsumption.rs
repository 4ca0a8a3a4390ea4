//! Finds the rules that inversion would never get past, transitivity and subsumption, and proves
//! that it need not: see `Role`.

use std::sync::atomic::AtomicBool;

use itertools::Itertools;

use crate::prove::case::{Context, Origin};
use crate::prove::lemma::{Lemma, LemmaId, Usable};
use crate::prove::outline::Support;
use crate::prove::prover::Prover;
use crate::prove::room::Room;
use crate::prove::term::{Atom, Block, Predicate, Relation, SlotId, Term};
use crate::prove::theory::{Clause, Role, Theory};
use crate::spec::JudgmentId;

/// Gives the clauses their roles. Returns the lemmas of transitivity that this took.
pub fn assign_roles(theory: &mut Theory, halt: &AtomicBool) -> Vec<Lemma> {
    let judgments = (0..theory.grammar.spec.judgments.len()).map(JudgmentId::new);
    let judgments =
        judgments.filter(|&id| theory.is_inductive(Predicate::Judgment(id))).collect_vec();
    for predicate in judgments.iter().map(|&id| Predicate::Judgment(id)) {
        let found = theory
            .clauses(predicate)
            .iter()
            .position(|it| is_redundant(theory, predicate, it, halt));
        if let Some(clause) = found.and_then(|at| theory.clause_mut(predicate, at)) {
            clause.role = Role::Redundant;
        }
    }
    let mut lemmas = Vec::new();
    for id in judgments {
        let predicate = Predicate::Judgment(id);
        let shapes = theory
            .clauses(predicate)
            .iter()
            .enumerate()
            .filter(|_| theory.skipped(predicate).is_none());
        let found = shapes.filter_map(|(at, it)| Some((at, loosening(theory, id, it)?))).find_map(
            |(at, (slot, body))| {
                let ends = [&body.atoms[0].terms[slot], &theory.clauses(predicate)[at].head[slot]];
                let own = preorder_lemmas(theory, &body, ends, halt)?;
                Some((at, slot, body, own))
            },
        );
        if let Some((at, slot, body, own)) = found
            && let Some(clause) = theory.clause_mut(predicate, at)
        {
            (clause.role, clause.body) = (Role::Subsumption(slot), body);
            lemmas.extend(own);
        }
    }
    lemmas
}

fn is_schematic(clause: &Clause) -> bool {
    clause.gap.is_none()
        && clause.head.iter().all(|it| matches!(it, Term::Slot(_)))
        && clause.head.iter().all_unique()
}

/// Whether, if the other clauses conclude its premises, they conclude its conclusion too. By
/// induction on derivations, none then has to end in it.
fn is_redundant(theory: &Theory, predicate: Predicate, clause: &Clause, halt: &AtomicBool) -> bool {
    let is_own = |atom: &Atom| atom.relation == Relation::Holds(predicate);
    if !is_schematic(clause)
        || clause.body.atoms.len() != 2
        || !clause.body.atoms.iter().all(is_own)
    {
        return false;
    }
    let Ok(mut start) = Context::start(theory) else { return false };
    let instance = start.instantiate(&clause.body.locals);
    let others = || theory.clauses(predicate).iter().filter(|it| !std::ptr::eq(*it, clause));
    let mut cases = vec![start];
    for premise in instance.atoms(&clause.body.atoms) {
        cases = itertools::iproduct!(cases, others())
            .filter_map(|(mut case, other)| {
                case.assume(&premise, Origin::default()).ok()?;
                let premise = case.simplify_atom(&premise);
                let at = case.facts.iter().position(|it| it.atom == premise);
                at.map_or(Ok(()), |at| case.invert(at, other, false)).ok().map(|()| case)
            })
            .collect();
    }
    let head = instance.terms(&clause.head);
    let goals = others().filter(|it| it.gap.is_none()).map(|other| {
        let equal = other
            .head
            .iter()
            .zip(&head)
            .map(|(own, term)| Relation::Equal.of([own.clone(), term.clone()]));
        let atoms = equal.chain(other.body.atoms.iter().cloned()).chain(other.naming_conditions());
        Block { locals: other.body.locals.clone(), atoms: atoms.collect() }
    });
    Prover::new(Vec::new(), halt).prove_each(cases, &goals.collect_vec(), Room::WHOLE).is_ok()
}

/// The argument that the clause loosens, for terms of every kind, and its body with the judgment first.
fn loosening(theory: &Theory, id: JudgmentId, clause: &Clause) -> Option<(usize, Block)> {
    let (signature, slots) = (&theory.grammar.signature, &theory.grammar.spec[id].form.slots);
    let is_own = |atom: &Atom| atom.relation == Relation::Holds(Predicate::Judgment(id));
    let own = clause.body.atoms.iter().filter(|it| is_own(it)).exactly_one().ok()?;
    let is_loosened = |&at: &usize| is_schematic(clause) && own.terms[at] != clause.head[at];
    let at = (0..slots.len()).filter(is_loosened).exactly_one().ok()?;
    let is_foreign = |term: &Term| {
        clause.body.locals.iter().any(|it| Term::Slot(it.0) == *term)
            && (*term == clause.head[at] || !clause.head.contains(term))
    };
    let others = clause.body.atoms.iter().filter(|it| !is_own(it));
    let (orders, guards): (Vec<&Atom>, Vec<&Atom>) =
        others.partition(|it| it.any(&mut { is_foreign }));
    let [order @ Atom { relation: Relation::Holds(Predicate::Judgment(_)), .. }] = orders[..]
    else {
        return None;
    };
    let is_any = |term: &Term, slot: &crate::spec::Slot| {
        let is_it = |it: &&(SlotId, crate::prove::term::Variable)| Term::Slot(it.0) == *term;
        slot.list.is_none()
            && clause
                .body
                .locals
                .iter()
                .find(is_it)
                .is_some_and(|it| it.1.class == signature.class(slot.sort))
    };
    let lower = &own.terms[at];
    let loosens = is_any(lower, &slots[at])
        && !clause.head.contains(lower)
        && clause.head.iter().zip(slots).all(|(term, slot)| is_any(term, slot))
        && order.terms.iter().all(|it| it == lower || clause.head.contains(it));
    loosens.then(|| {
        (
            at,
            Block {
                locals: clause.body.locals.clone(),
                atoms: [own, order].into_iter().chain(guards).cloned().collect(),
            },
        )
    })
}

/// If the second premise is reflexive and transitive in its two ends: the lemma of transitivity,
/// unless the rules give it at once.
fn preorder_lemmas(
    theory: &Theory,
    body: &Block,
    [lower, upper]: [&Term; 2],
    halt: &AtomicBool,
) -> Option<Option<Lemma>> {
    let order = &body.atoms[1];
    let variable = body.locals.iter().find(|it| Term::Slot(it.0) == *lower)?.1.clone();
    let middle = SlotId(body.locals.iter().map(|it| it.0.0).max()? + 1);
    let with = |old: &Term, new: &Term| order.map_terms(&mut |it| it.replace(old, new));
    let lemma = |name: &str, atoms: Vec<Atom>, conclusion: Atom| {
        let locals = body.locals.iter().cloned().chain([(middle, variable.clone())]);
        let is_used = |slot: SlotId| {
            atoms.iter().chain([&conclusion]).any(|it| it.terms.contains(&Term::Slot(slot)))
        };
        let premises = Block { locals: locals.filter(|it| is_used(it.0)).collect(), atoms };
        Lemma {
            name: name.into(),
            support: Support::Transitivity,
            premises,
            conclusion: Block::of([conclusion]),
            assumed: Some(0),
            ..Lemma::default()
        }
    };
    let holds = |lemma: &Lemma, on: &[usize]| {
        let hypothesis = Usable::new(LemmaId::PASSING, lemma).hypotheses(on);
        lemma.prove(theory, on, Vec::from_iter(hypothesis), halt).is_ok()
    };
    holds(&lemma("reflexivity", Vec::new(), with(lower, upper)), &[]).then_some(())?;
    let halves = vec![with(upper, &Term::Slot(middle)), with(lower, &Term::Slot(middle))];
    let transitivity = lemma("transitivity", halves, order.clone());
    let on = [&[][..], &[0], &[1], &[0, 1]].into_iter().find(|on| holds(&transitivity, on))?;
    Some((!on.is_empty()).then(|| Lemma { inductions: vec![on.to_vec()], ..transitivity }))
}
