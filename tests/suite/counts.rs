//! The enumeration is exhaustive, and meets each configuration once up to renaming.

use std::collections::BTreeSet;

use bscheck::engine;
use bscheck::spec::Spec;
use itertools::Itertools;

use crate::corpus::{load, read};
use crate::harness::options;
use crate::reference::Universe;

fn count(spec: &Spec, size: u32) -> u64 {
    let (count, complete) = engine::enumerate(spec, size, &options(), None, None).unwrap();
    assert!(complete, "size {size}");
    count
}

/// The expected counts are those that benches/peers/lambda.pl computes in Prolog.
fn assert_counts(spec: &Spec, expected: &[u64]) {
    assert_eq!((1..=expected.len() as u32).map(|size| count(spec, size)).collect_vec(), expected);
}

#[test]
fn simply_typed_terms() {
    let mut spec = load("tests/cases/pure-simple.spec");
    assert_counts(&spec, &[0, 1, 2, 3, 10, 34, 98, 339, 1263, 4626, 18099]);
    let arrow = spec.productions.iter().rposition(|it| spec[it.sort].name() == "T").unwrap();
    spec.productions[arrow].cyclic = true;
    assert_counts(&spec, &[0, 1, 2, 4, 13, 42, 139, 506, 1915, 7558, 31092]);
}

#[test]
fn terms_with_numerals_and_choice() {
    assert_counts(&load("specs/lambda.spec"), &[1, 3, 7, 21, 85, 335, 1415, 6461, 30498]);
}

/// A spec in which every configuration has an index.
fn untyped(grammar: &str, configuration: &str) -> Spec {
    read(&format!(
        "{grammar}\nsyntax r ::= done\njudgment {configuration} => r @result r\n\n\
         --- any\n{configuration} => done\n\n\
         soundness\n  configuration e is e\n  result r is r\n"
    ))
}

fn assert_counts_as_naively(grammar: &str, configuration: &str, largest: u32) {
    let spec = &untyped(grammar, configuration);
    for size in 1..=largest {
        let universe = Universe { spec, names: largest, numerals: &[0] };
        let expected = universe.configurations(size).len() as u64;
        assert_eq!(count(spec, size), expected, "size {size} of\n{grammar}");
    }
}

#[test]
fn maps_count_once_up_to_renaming() {
    let flat = "name x\nsyntax e ::= x | e + e @left 1\nsyntax v ::= a | b\nmap M : x -> v";
    assert_counts_as_naively(flat, "<M, e>", 5);
    let two = "name x\nsyntax e ::= x | nil\nsyntax v ::= a | b\nmap M : x -> v";
    assert_counts_as_naively(two, "<M, M', e>", 4);
}

#[test]
fn heaps_that_point_into_themselves_count_once_up_to_renaming() {
    let heap = "name l\nsyntax e ::= l | nil\nmap M : l -> e";
    let spec = &untyped(heap, "<M, e>");
    for size in 1..=3 {
        let universe = Universe { spec, names: 2 * size - 1, numerals: &[] };
        assert_eq!(count(spec, size), universe.configurations(size).len() as u64, "size {size}");
    }
}

#[test]
fn subsets_count_their_members() {
    let grammar = "nat n\nsyntax t ::= n | nil | <t, t> | fst t @right 5\n\
                   syntax e within t ::= n | <e, t> | fst <e, e'> | <nil, e> | <n, nil>";
    assert_counts_as_naively(grammar, "e", 7);
}

#[test]
fn list_binders_count_once_up_to_renaming() {
    let grammar =
        "name x\nsyntax e ::= x | e(e, ...) @left 9 | fun (x, ...) e @right 0 @bind x in e";
    assert_counts_as_naively(grammar, "e", 5);
}

#[test]
fn annotated_binders_count_once_up_to_renaming() {
    let grammar = "name x\nsyntax T ::= O | T -> T @right 1\n\
                   syntax e ::= x | let x : T = e1 in e2 @right 0 @bind x in e2";
    assert_counts_as_naively(grammar, "e", 6);
}

/// A node is a leaf, or has two children.
type Graph = Vec<Option<[usize; 2]>>;

/// The tree that a node unfolds to, in prefix order, cut at `depth`.
fn unfold(graph: &Graph, node: usize, depth: usize) -> String {
    match graph[node] {
        None => "o".into(),
        Some(_) if depth == 0 => "?".into(),
        Some([from, to]) => {
            format!(">{}{}", unfold(graph, from, depth - 1), unfold(graph, to, depth - 1))
        }
    }
}

/// The trees, finite or not, that graphs of at most `nodes` nodes unfold to.
fn regular_trees(nodes: usize, depth: usize) -> BTreeSet<String> {
    let arrows = (0..nodes).cartesian_product(0..nodes).map(|(from, to)| Some([from, to]));
    let choices = std::iter::repeat_n(arrows.chain([None]), nodes);
    choices.multi_cartesian_product().map(|graph| unfold(&graph, 0, depth)).collect()
}

#[test]
fn infinite_annotations_count_by_their_smallest_graph() {
    let spec = &untyped("syntax T ::= O | T -> T @right 1 @cyclic\nsyntax e ::= any T", "e");
    let infinite = |nodes| regular_trees(nodes, 7).iter().filter(|it| it.contains('?')).count();
    let finite = [1, 0, 1];
    for nodes in 1..=3 {
        let expected = infinite(nodes) - if nodes > 1 { infinite(nodes - 1) } else { 0 };
        assert_eq!(count(spec, nodes as u32 + 1), (expected + finite[nodes - 1]) as u64, "{nodes}");
    }
}
