//! Conjunctions of comparisons between `x + c` and `y + d`, decided without Z3.
//!
//! They are most of what guards such as `n1 < n2` produce. Each says `x - y <= c`, an edge of a
//! graph, and together they have a solution exactly if no cycle is negative.

use num_traits::ToPrimitive;

use super::problem::{Claim, Number, Problem};
use crate::spec::{Comparison, Operator};

/// Each `!=` doubles the graphs to try.
const MOST_DISEQUALITIES: usize = 6;

/// `to - from <= weight`. Vertex 0 is zero, and unknown `i` is vertex `i + 1`.
#[derive(Clone, Copy)]
struct Edge {
    from: usize,
    to: usize,
    weight: i128,
}

#[derive(Default)]
struct System {
    edges: Vec<Edge>,
    /// One of each pair must hold.
    choices: Vec<[Edge; 2]>,
}

/// `None` if the problem has any other form.
pub fn is_satisfiable(problem: &Problem) -> Option<bool> {
    let mut system = System::default();
    problem.claims.iter().try_for_each(|claim| system.add(claim, true))?;
    let naturals = (0..problem.natural.len()).filter(|&at| problem.natural[at]);
    system.edges.extend(naturals.map(|at| Edge { from: at + 1, to: 0, weight: 0 }));
    let System { edges, choices } = &system;
    (choices.len() <= MOST_DISEQUALITIES).then(|| {
        (0..1usize << choices.len()).any(|picks| {
            let picked = choices.iter().enumerate().map(|(at, pair)| pair[picks >> at & 1]);
            is_consistent(problem.natural.len() + 1, edges.iter().copied().chain(picked))
        })
    })
}

/// Bellman-Ford: distances settle within one round for each vertex, unless a cycle is negative.
fn is_consistent(vertices: usize, edges: impl Iterator<Item = Edge> + Clone) -> bool {
    let mut distances = vec![0; vertices];
    (0..=vertices).any(|_| {
        let mut settled = true;
        for Edge { from, to, weight } in edges.clone() {
            if distances[from] + weight < distances[to] {
                (distances[to], settled) = (distances[from] + weight, false);
            }
        }
        settled
    })
}

fn as_offset(number: &Number) -> Option<(usize, i128)> {
    match number {
        Number::Constant(value) => Some((0, value.to_i64()?.into())),
        Number::Unknown(at) => Some((at + 1, 0)),
        Number::Binary(Operator::Add, left, right) => match (&**left, as_offset(right)?) {
            (Number::Unknown(at), (0, offset)) => Some((at + 1, offset)),
            _ => None,
        },
        Number::Binary(..) => None,
    }
}

impl System {
    fn add(&mut self, claim: &Claim, holds: bool) -> Option<()> {
        match claim {
            Claim::Not(inner) => self.add(inner, !holds),
            Claim::All(claims) if holds || claims.len() == 1 => {
                claims.iter().try_for_each(|it| self.add(it, holds))
            }
            Claim::Any(claims) if !holds => claims.iter().try_for_each(|it| self.add(it, false)),
            Claim::Compare(how, left, right) => {
                self.compare(*how, holds, as_offset(left)?, as_offset(right)?);
                Some(())
            }
            Claim::All(_) | Claim::Any(_) | Claim::Exists(..) => None,
        }
    }

    fn compare(&mut self, how: Comparison, holds: bool, left: (usize, i128), right: (usize, i128)) {
        let below = |low: (usize, i128), high: (usize, i128), gap: i128| Edge {
            from: high.0,
            to: low.0,
            weight: high.1 - low.1 - gap,
        };
        let allows = |order| how.holds(order) == holds;
        let [less, equal, greater] = [-1, 0, 1].map(|sign: i8| allows(sign.cmp(&0)));
        if less && greater {
            return self.choices.push([below(left, right, 1), below(right, left, 1)]);
        }
        self.edges.extend((!greater).then(|| below(left, right, (!equal).into())));
        self.edges.extend((!less).then(|| below(right, left, (!equal).into())));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_z3_on_random_systems() {
        use Comparison::*;
        let mut random = fastrand::Rng::with_seed(1);
        let mut satisfiable = 0;
        for _ in 0..200 {
            let mut claim = || {
                let [left, right] = [(); 2].map(|()| {
                    let constant = Number::Constant(random.i32(-2..3).into());
                    match random.usize(..4) {
                        3 => constant,
                        at => Number::Binary(
                            Operator::Add,
                            Box::new(Number::Unknown(at)),
                            Box::new(constant),
                        ),
                    }
                });
                let how = [Equal, NotEqual, Less, AtMost, Greater, AtLeast][random.usize(..6)];
                let claim = Claim::Compare(how, left, right);
                if random.bool() { claim } else { Claim::Not(Box::new(claim)) }
            };
            let problem = Problem {
                natural: vec![true, true, false],
                claims: (0..4).map(|_| claim()).collect(),
            };
            let answer = is_satisfiable(&problem);
            assert_eq!(answer, super::super::smt::is_satisfiable(&problem), "{problem:?}");
            satisfiable += usize::from(answer == Some(true));
        }
        assert!((20..180).contains(&satisfiable), "{satisfiable}");
    }
}
