//! The search graph on reachability in plain graphs, and the answers of one subgoal.

use std::collections::BTreeSet;
use std::sync::atomic::AtomicBool;

use super::*;
use crate::budget::{Budget, Cuts};
use crate::fixture;
use crate::given::PartialId;
use crate::term::{Class, Term};

/// A vertex reaches itself, and what its successors reach.
struct Reach {
    edges: Vec<Vec<usize>>,
    graph: SearchGraph<usize, BTreeSet<usize>>,
    rounds: usize,
    cuts: Cuts,
}

impl Reach {
    fn new(edges: Vec<Vec<usize>>, cuts: Cuts) -> Self {
        Reach { edges, graph: SearchGraph::new(), rounds: 0, cuts }
    }

    fn read(&mut self, vertex: usize, reader: Option<SubgoalId>) -> BTreeSet<usize> {
        let id = match self.graph.find(vertex, reader, |_| true) {
            Found::Complete(id, _) | Found::Unfinished(id) => id,
            Found::Stale(id) => self.solve(id),
            Found::Nothing => {
                let id = self.graph.add(vertex);
                self.solve(id)
            }
        };
        self.graph.set_drained(id, true);
        self.graph.data(id).clone()
    }

    fn solve(&mut self, id: SubgoalId) -> SubgoalId {
        let (entered, vertex) = (self.graph.enter(id), self.graph.key(id));
        while self.graph.begin_round(&entered) {
            self.rounds += 1;
            let mut found = BTreeSet::from([vertex]);
            self.edges[vertex]
                .clone()
                .into_iter()
                .for_each(|it| found.extend(self.read(it, Some(id))));
            if !found.is_subset(self.graph.data(id)) {
                self.graph.data_mut(id).extend(found);
                self.graph.note_answer(id, false);
            }
            if !self.graph.needs_round(&entered) {
                break;
            }
        }
        self.graph.leave(entered, self.cuts, Box::default);
        id
    }
}

#[test]
fn loops_end_with_every_answer_and_are_not_solved_again() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..300 {
        let edges: Vec<Vec<usize>> =
            (0..7).map(|_| (0..random.usize(..3)).map(|_| random.usize(..7)).collect()).collect();
        let mut reach = Reach::new(edges.clone(), Cuts::NONE);
        for vertex in 0..7 {
            let mut expected = BTreeSet::from([vertex]);
            (0..7)
                .for_each(|_| expected.clone().iter().for_each(|&it| expected.extend(&edges[it])));
            assert_eq!(reach.read(vertex, None), expected, "{edges:?}");
            let rounds = reach.rounds;
            expected.iter().for_each(|&it| drop(reach.read(it, None)));
            assert_eq!((reach.rounds, reach.graph.depth()), (rounds, 0), "{edges:?}");
        }
    }
}

#[test]
fn a_subgoal_is_found_again_only_where_its_answers_hold() {
    let mut guessed = Reach::new(vec![vec![]], Cuts::GUESS);
    guessed.read(0, None);
    assert!(matches!(guessed.graph.find(0, None, |_| true), Found::Complete(_, Cuts::GUESS)));
    assert!(matches!(guessed.graph.find(0, None, |_| false), Found::Nothing));
    let mut cut_off = Reach::new(vec![vec![]], Cuts::FUEL);
    cut_off.read(0, None);
    assert!(matches!(cut_off.graph.find(0, None, |_| true), Found::Nothing));
}

#[test]
fn an_answer_gives_way_to_a_more_general_one_or_one_without_a_guess() {
    let (halt, mut store) = (AtomicBool::new(false), fixture::store(&fixture::spec("nat n")));
    let (mut budget, mut answers, id) = (Budget::new(10, &halt), Answers::default(), SubgoalId(0));
    let [one, two, any] = [store.small(1), store.small(2), Term::parameter(0, Class::NATURAL)]
        .map(|it| store.tuple(&[it]));
    let offers = [(one, true), (one, true), (one, false), (any, false), (two, false)];
    let admitted = offers.map(|(term, guessed)| {
        let is_new = answers.admit(&mut budget, (id, term), guessed)
            && answers.admit_general(&store, &mut budget, (id, term), guessed);
        if is_new {
            let ((classes, sizes, subsumed), partial) = (Default::default(), PartialId::NONE);
            answers.push(id, Answer { term, classes, sizes, subsumed, guessed, partial });
        }
        is_new
    });
    assert_eq!(admitted, [true, false, true, true, false]);
    assert_eq!(
        answers.of(id).iter().map(|it| it.subsumed).collect::<Vec<_>>(),
        [true, true, false]
    );
}
