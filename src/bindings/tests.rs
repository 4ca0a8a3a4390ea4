//! Unification alone: with no equations, no symbolic numerals and no search.

use super::*;
use crate::fixture;
use crate::spec::{Comparison, ProductionId, Spec};
use crate::term::{Flags, Head, Store};

const SPEC: &str = "
name x
syntax e ::= v | x | app(e, e)
syntax v ::= unit | lam(x. e) @bind x in e
syntax s ::= more(e, s) @cyclic
";

struct Host {
    spec: Spec,
    store: Store,
    bindings: Bindings,
    posted: Vec<Constraint>,
}

impl Theories for Host {
    fn store(&self) -> &Store {
        &self.store
    }
    fn bindings(&self) -> &Bindings {
        &self.bindings
    }
    fn parts(&mut self) -> (&mut Store, &mut Bindings) {
        (&mut self.store, &mut self.bindings)
    }
    fn spend(&mut self) -> bool {
        true
    }
    fn post(&mut self, constraint: Constraint, _: Term, _: Term) {
        self.posted.push(constraint);
    }
    fn compares(&mut self, _: Comparison, _: Term, _: Term) -> bool {
        unreachable!("the spec has no numerals")
    }
    fn ground(&mut self, term: Term) -> Result<Term, Term> {
        match self.bindings.variables_in(&self.store, &[term]).first() {
            Some(&unknown) => Err(unknown),
            None => Ok(self.bindings.extract(&mut self.store, term, None).unwrap()),
        }
    }
    fn forms(&mut self, _: Term) -> Result<Terms, Term> {
        unreachable!("the spec has no equations")
    }
    fn same(&mut self, left: Term, right: Term) -> bool {
        left == right
    }
}

impl Host {
    fn new() -> Self {
        let spec = fixture::spec(SPEC);
        Host { store: fixture::store(&spec), spec, bindings: Bindings::default(), posted: vec![] }
    }

    fn term(&mut self, text: &str) -> Term {
        fixture::term(&self.spec, &mut self.store, "e", text)
    }

    fn unknown(&mut self, root: &str) -> Term {
        self.bindings.variable(self.store.signature.class(fixture::sort(&self.spec, root)))
    }

    /// A node of the sort's last production.
    fn node(&mut self, root: &str, children: &[Term]) -> Term {
        let sort = fixture::sort(&self.spec, root);
        let id = ProductionId::new(
            self.spec.productions.iter().rposition(|it| it.sort == sort).unwrap(),
        );
        self.store.make(Head::Node(id), children)
    }
}

#[test]
fn undoing_restores_the_bindings_and_what_may_wake() {
    let mut host = Host::new();
    let (a, b, term) = (host.unknown("e"), host.unknown("e"), host.term("app(unit, x)"));
    let (open, mark) = (host.node("e", &[a, b]), host.bindings.mark());
    host.bindings.watch(b);
    assert!(unify(&mut host, open, term));
    assert_eq!((host.ground(open), host.bindings.may_wake()), (Ok(term), true));
    assert_eq!(host.bindings.outer_binding(mark), Some(a));
    host.bindings.undo(mark);
    assert_eq!((host.ground(open), host.bindings.may_wake()), (Err(a), false));
}

#[test]
fn joined_variables_take_the_smaller_sort() {
    let mut host = Host::new();
    let [any, value, name] = ["e", "v", "x"].map(|root| host.unknown(root));
    let [application, unit] = ["app(x, x)", "unit"].map(|text| host.term(text));
    assert!(unify(&mut host, any, value));
    assert_eq!([name, application, unit].map(|it| unify(&mut host, any, it)), [false, false, true]);
}

#[test]
fn only_a_cyclic_production_closes_a_cycle() {
    let mut host = Host::new();
    let ([term, once, twice], unit) =
        (["e", "s", "s"].map(|it| host.unknown(it)), host.term("unit"));
    let application = host.node("e", &[unit, term]);
    assert!(!unify(&mut host, term, application));
    let (short, inner) = (host.node("s", &[unit, once]), host.node("s", &[unit, twice]));
    let long = host.node("s", &[unit, inner]);
    assert!(unify(&mut host, once, short) && unify(&mut host, twice, long));
    assert!(unify(&mut host, once, twice));
    let infinite = host.ground(once).unwrap();
    assert!(host.store.has(infinite, Flags::REC));
}

#[test]
fn bound_names_do_not_matter_and_unknown_scopes_are_put_off() {
    let mut host = Host::new();
    let [own, renamed, other] = ["lam(x. x)", "lam(x1. x1)", "lam(x1. x)"].map(|it| host.term(it));
    assert!(unify(&mut host, own, renamed) && !unify(&mut host, own, other));
    assert!(host.posted.is_empty());
    let [left, right] = ["x", "x1"].map(|name| {
        let children = [host.term(name), host.unknown("e")];
        host.node("v", &children)
    });
    assert!(unify(&mut host, left, right));
    assert_eq!(host.posted, [Constraint::Renamed]);
}

#[test]
fn a_copy_keeps_what_is_shared_and_has_variables_of_its_own() {
    let mut host = Host::new();
    let (unknown, mut variables) = (host.unknown("e"), Terms::new());
    let term = host.node("e", &[unknown, unknown]);
    let out = host.bindings.extract(&mut host.store, term, Some(&mut variables)).unwrap();
    let copy = host.bindings.copy_in(&mut host.store, out);
    let [same, different] = ["app(x, x)", "app(unit, x)"].map(|text| host.term(text));
    assert!(unify(&mut host, copy, same));
    assert_eq!((&variables[..], host.ground(term)), (&[unknown][..], Err(unknown)));
    assert!(!unify(&mut host, term, different));
}
