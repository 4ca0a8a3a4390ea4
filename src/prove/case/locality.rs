//! Finds the binders that are `Freedom::Local`.

use super::Context;
use crate::prove::theory::binders::{Binder, Freedom};
use crate::prove::theory::{Clause, Theory};

pub fn mark_local_binders(theory: &mut Theory) {
    for predicate in theory.predicates() {
        for at in 0..theory.clauses(predicate).len() {
            let clause = &theory.clauses(predicate)[at];
            let marked = |binder: &Binder| match is_local(theory, clause, binder) {
                true => Binder { freedom: Freedom::Local, ..binder.clone() },
                false => binder.clone(),
            };
            let binders = clause.binders.iter().map(marked).collect();
            if let Some(clause) = theory.clause_mut(predicate, at) {
                clause.binders = binders;
            }
        }
    }
}

fn is_local(theory: &Theory, clause: &Clause, binder: &Binder) -> bool {
    let mut context = Context::blank(theory);
    let instance = context.instantiate(&clause.body.locals);
    let name = instance.term(&binder.name);
    binder.freedom == Freedom::Fixed
        && binder.list.is_some() == name.is_positional()
        && context.assume_all(instance.atoms(&binder.apart), Default::default()).is_ok()
        && instance.terms(&clause.head).iter().all(|term| context.is_fresh(&name, term))
}
