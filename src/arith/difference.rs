//! Conjunctions of comparisons between `x + c` and `y + d`, decided without Z3.
//!
//! They are most of what guards such as `n1 < n2` produce. Each says `x - y <= c`, an edge of a
//! graph, and together they have a solution exactly if no cycle is negative.

use num_bigint::BigInt;
use num_traits::Signed;

use super::problem::{Answer, Assertion, Number, Problem};
use crate::spec::{Comparison, Operator};

/// Each `!=` doubles the graphs to try.
const MOST_DISEQUALITIES: usize = 6;

/// `to - from <= weight`. Vertex 0 is zero, and unknown `i` is vertex `i + 1`.
struct Edge<W> {
    from: usize,
    to: usize,
    weight: W,
}

#[derive(Default)]
struct System<W> {
    edges: Vec<Edge<W>>,
    /// One of each pair must hold.
    choices: Vec<[Edge<W>; 2]>,
}

/// Machine integers are much faster, and serve all but huge constants.
trait Weight: Signed + Ord + Clone + Default + From<bool> + Into<BigInt> {
    fn of(constant: &BigInt) -> Option<Self>;
}

impl Weight for i128 {
    /// Only 64 bits, so that no sum along a path overflows.
    fn of(constant: &BigInt) -> Option<Self> {
        i64::try_from(constant).ok().map(i128::from)
    }
}

impl Weight for BigInt {
    fn of(constant: &BigInt) -> Option<Self> {
        Some(constant.clone())
    }
}

/// `None` if the problem has any other form.
pub fn solve(problem: &Problem) -> Option<Answer> {
    solve_in::<i128>(problem).or_else(|| solve_in::<BigInt>(problem))
}

fn solve_in<W: Weight>(problem: &Problem) -> Option<Answer> {
    let mut system = System::<W>::default();
    problem.assertions.iter().try_for_each(|assertion| system.add(assertion, true))?;
    let naturals = (0..problem.natural.len()).filter(|&at| problem.natural[at]);
    system.edges.extend(naturals.map(|at| Edge { from: at + 1, to: 0, weight: W::zero() }));
    let System { edges, choices } = &system;
    (choices.len() <= MOST_DISEQUALITIES).then(|| {
        let values = (0..1usize << choices.len()).find_map(|picks| {
            let picked = choices.iter().enumerate().map(|(at, pair)| &pair[picks >> at & 1]);
            solution(problem.natural.len() + 1, edges.iter().chain(picked))
        });
        values.map_or(Answer::Impossible, Answer::Solution)
    })
}

/// Bellman-Ford: values rise as far as they must, and converge within one round for each vertex
/// unless a cycle is negative.
fn solution<'a, W: Weight + 'a>(
    vertices: usize,
    edges: impl Iterator<Item = &'a Edge<W>> + Clone,
) -> Option<Vec<BigInt>> {
    let mut values = vec![W::zero(); vertices];
    let converges = (0..=vertices).any(|_| {
        let mut is_stable = true;
        for Edge { from, to, weight } in edges.clone() {
            let least = values[*to].clone() - weight.clone();
            if values[*from] < least {
                (values[*from], is_stable) = (least, false);
            }
        }
        is_stable
    });
    converges
        .then(|| values[1..].iter().map(|it| (it.clone() - values[0].clone()).into()).collect())
}

fn as_offset<W: Weight>(number: &Number) -> Option<(usize, W)> {
    match number {
        Number::Constant(value) => Some((0, W::of(value)?)),
        Number::Unknown(at) => Some((at + 1, W::zero())),
        Number::Binary(Operator::Add, left, right) => match (&**left, as_offset(right)?) {
            (Number::Unknown(at), (0, offset)) => Some((at + 1, offset)),
            _ => None,
        },
        Number::Binary(..) => None,
    }
}

impl<W: Weight> System<W> {
    fn add(&mut self, assertion: &Assertion, holds: bool) -> Option<()> {
        match assertion {
            Assertion::Not(inner) => self.add(inner, !holds),
            Assertion::All(assertions) if holds || assertions.len() == 1 => {
                assertions.iter().try_for_each(|it| self.add(it, holds))
            }
            Assertion::Any(assertions) if !holds => {
                assertions.iter().try_for_each(|it| self.add(it, false))
            }
            Assertion::Compare(how, left, right) => {
                self.compare(*how, holds, &as_offset(left)?, &as_offset(right)?);
                Some(())
            }
            Assertion::All(_) | Assertion::Any(_) | Assertion::Exists(..) => None,
        }
    }

    fn compare(&mut self, how: Comparison, holds: bool, left: &(usize, W), right: &(usize, W)) {
        let below = |low: &(usize, W), high: &(usize, W), strictly: bool| Edge {
            from: high.0,
            to: low.0,
            weight: high.1.clone() - low.1.clone() - strictly.into(),
        };
        let allows = |order| how.holds(order) == holds;
        let [less, equal, greater] = [-1, 0, 1].map(|sign: i8| allows(sign.cmp(&0)));
        if less && greater {
            return self.choices.push([below(left, right, true), below(right, left, true)]);
        }
        self.edges.extend((!greater).then(|| below(left, right, !equal)));
        self.edges.extend((!less).then(|| below(right, left, !equal)));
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
            let mut assertion = || {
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
                let assertion = Assertion::Compare(how, left, right);
                if random.bool() { assertion } else { Assertion::Not(Box::new(assertion)) }
            };
            let problem = Problem {
                natural: vec![true, true, false],
                assertions: (0..4).map(|_| assertion()).collect(),
            };
            let answer = solve(&problem).unwrap();
            assert_eq!(Some(&answer), solve_in::<BigInt>(&problem).as_ref());
            let expected = super::super::smt::solve(&problem).is_solution();
            assert_eq!(answer.is_solution(), expected, "{problem:?}");
            if let Answer::Solution(values) = answer {
                assert!(problem.is_solved_by(&values), "{problem:?}");
                satisfiable += 1;
            }
        }
        assert!((20..180).contains(&satisfiable), "{satisfiable}");
    }
}
