use std::collections::HashSet;

use itertools::Itertools;

use super::*;
use crate::fixture;
use crate::spec::{RuleId, Spec};
use crate::term::{Head, Origin, Printer, SlotInfo, Store, Term, Token};

const GRAMMAR: &str = r"
name x
nat n
syntax e ::= x | n | pair(e, e) | tuple(e, ...) | record M
           | \x, ... . e  @right 0 @bind x in e
map M : x -> e
";

/// Some generations of `e`, each from two earlier ones.
fn offspring(spec: &Spec, store: &Store) -> Vec<Vec<Token>> {
    let sort = fixture::sort(spec, "e");
    let roots = vec![SlotInfo::of(spec, sort, false)];
    let genome = Genome { signature: &store.signature, roots, constants: &[], numerals: vec![7] };
    let (mut mutator, mut random) = (Mutator::new(&genome, 1), fastrand::Rng::with_seed(2));
    let mut all = (0..20).filter_map(|_| mutator.invent()).collect_vec();
    for _ in 0..3000 {
        let [parent, donor] = [(); 2].map(|()| random.choice(&all).unwrap());
        all.extend(mutator.vary(parent, donor).filter(|it| it.len() < 30));
    }
    all
}

fn binders_differ(store: &Store, term: Term, outer: &[Term]) -> bool {
    (0..store.arity(term)).all(|at| {
        let names = [outer, &store.bound_in(term, at)[..]].concat();
        names.iter().all_unique() && binders_differ(store, store.child(term, at), &names)
    })
}

#[test]
fn offspring_are_terms_of_the_grammar_whose_binders_and_keys_differ() {
    let spec = fixture::spec(GRAMMAR);
    let mut store = fixture::store(&spec);
    let class = store.signature.class(fixture::sort(&spec, "e"));
    let mut shown = HashSet::new();
    for tokens in offspring(&spec, &store) {
        let [term] = store.assemble(&tokens)[..] else { panic!("{tokens:?}") };
        let text = Printer::new(&spec).term(&mut store, term);
        assert!(store.is_well_sorted(term, class) && binders_differ(&store, term, &[]), "{text}");
        let free = store.free_names_of(term, |_| true);
        assert!(free.iter().all(|&it| store.as_name(it).unwrap().origin == Origin::Free), "{text}");
        if let Head::Map(_) = tokens.get(1).unwrap_or(&tokens[0]).head {
            assert!(store.children(store.child(term, 0)).iter().step_by(2).all_unique(), "{text}");
        }
        shown.insert(text);
    }
    assert!(shown.len() > 1000, "{}", shown.len());
    assert!(shown.contains(r"\x. x") && shown.iter().any(|it| it.contains('7')));
}

#[test]
fn a_trait_keeps_a_small_specimen_and_copies_merge() {
    let term = |length| vec![Token { head: Head::List, arity: 0 }; length];
    let offer = |population: &mut Population, length, rule| {
        population.offer(Specimen { tokens: &term(length), counts: true, trail: &[RuleId(rule)] });
    };
    let lengths = |population: &Population| {
        let mut random = fastrand::Rng::with_seed(0);
        (0..50).map(|_| population.pick(&mut random).unwrap().len()).sorted().dedup().collect_vec()
    };
    let mut population = Population::default();
    [9, 5, 20].into_iter().for_each(|length| offer(&mut population, length, 0));
    assert_eq!(lengths(&population), [5]);
    let mut copies = vec![population.clone(); 2];
    offer(&mut copies[0], 3, 0);
    offer(&mut copies[1], 30, 1);
    population.merge(copies);
    assert_eq!((population.variety(), lengths(&population)), (2, vec![3, 30]));
}
