//! Classes and normal forms, with no search around them.

use std::sync::atomic::AtomicBool;

use super::*;
use crate::budget::{Budget, Cuts};
use crate::fixture;
use crate::spec::SortId;
use crate::term::{Store, Term};

struct Host<'e>(Store, EqualityClasses<'e>, Budget<'e>);

impl<'e> Context<'e> for Host<'e> {
    fn split(&mut self) -> (&mut Store, &mut EqualityClasses<'e>, &mut Budget<'e>) {
        (&mut self.0, &mut self.1, &mut self.2)
    }
    fn are_equal_numerals(&mut self, _: Term, _: Term) -> bool {
        unreachable!("no numeral is symbolic")
    }
    fn is_of_sort(&mut self, _: Term, _: SortId) -> bool {
        unreachable!("no sort is refined")
    }
}

fn with_host<const N: usize>(
    equations: &str,
    terms: [&str; N],
    test: impl FnOnce(&mut Host, [Term; N]),
) {
    let spec = fixture::spec(&format!("syntax T ::= A | B | or(T, T) | box(T)\n{equations}"));
    let (halt, mut store) = (AtomicBool::new(false), fixture::store(&spec));
    let terms = terms.map(|text| fixture::term(&spec, &mut store, "T", text));
    let equations = Equations::new(&spec, &mut store);
    test(&mut Host(store, EqualityClasses::new(&equations), Budget::new(10, &halt)), terms);
}

#[test]
fn equal_terms_have_one_smallest_form() {
    let equations = "equation or(T1, T2) = or(T2, T1)\nequation or(T, T) = T";
    let terms = ["box(or(B, or(A, A)))", "box(or(A, B))", "or(B, B)", "B"];
    with_host(equations, terms, |host, terms| {
        let [long, short, twice, once] = terms.map(|it| normalise(host, it));
        assert_eq!((long, twice), (short, terms[3]));
        assert_ne!(short, once);
        // `B` and `or(B, B)`.
        assert_eq!(class_of(host, once).variants.len(), 2);
        assert_eq!(host.2.cuts(), Cuts::NONE);
    });
}

#[test]
fn a_class_without_end_is_a_cut_each_time_that_it_is_used() {
    with_host("equation box(T) = box(or(T, A))", ["box(B)"], |host, [term]| {
        for _ in 0..2 {
            assert_eq!(normalise(host, term), term);
            assert_eq!(host.2.replace_cuts(Cuts::NONE), Cuts::SATURATION);
        }
    });
}
