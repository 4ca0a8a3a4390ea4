//! All computations of a configuration at once, with those of its premises shared.

use indexmap::IndexMap;
use smallvec::SmallVec;

use super::{Halt, Node, Rules, has_fuel, premises, renamings, step};
use crate::budget::Cuts;
use crate::solve::{Memo, Solver};
use crate::spec::{RuleId, id};
use crate::stage::{Judged, Move, Next};
use crate::term::{Flags, Term, Terms, with_stack};

id!(EvaluationId);

/// How many stages all the computations of one program may have, for each unit of fuel.
const STAGES_PER_FUEL: u32 = 200;

/// What became of a premise's configuration.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Reached {
    Evaluated(EvaluationId),
    /// It repeats one on its own path.
    Repeats {
        converges: bool,
    },
    OutOfFuel,
}

/// The rule instances that agree on their first premises, all of which are derivable.
pub struct Stage {
    pub history: SmallVec<[Judged; 3]>,
    /// The rules that asked for the last of those premises.
    pub rules: Rules,
    /// With what became of each premise.
    pub moves: SmallVec<[(Move, Option<Reached>); 2]>,
    pub halt: Option<Halt>,
    /// Whether the instances on the way here are known to exist.
    pub certain: bool,
}

pub struct Evaluation {
    pub configuration: Term,
    /// The first has no premises yet.
    pub stages: Vec<Stage>,
    pub results: Terms,
    /// Whether some computation is stuck.
    pub stuck: bool,
    /// Whether some computation was cut off, so that there may be further results.
    pub cut_off: bool,
    /// Whether a rule took the entries of a map in just one order.
    has_other_orders: bool,
    /// Whether a rule picked a numeral, here or in a premise.
    pub picks_numerals: bool,
}

/// A configuration that is being evaluated.
struct Open {
    configuration: Term,
    /// What a repetition of it evaluates to: the results of the round before.
    assumed: Terms,
    repeated: bool,
    /// Whether it recurred with other free names, which its results would need too.
    renamed: bool,
    /// Whether only the very same configuration counts as a repetition of it.
    is_exact: bool,
}

#[derive(Default)]
pub struct Evaluator {
    evaluations: Vec<Evaluation>,
    known: Memo<Term, EvaluationId>,
    path: Vec<Open>,
    place: Vec<Term>,
    /// The least depth that the current configuration has repeated.
    lowest: Option<usize>,
    stages_left: u32,
    has_repeated: bool,
    moves: Vec<Move>,
    /// If a derivation of this is sought, the first rule instance that gave each result.
    sought: Option<(Judged, Instances)>,
}

/// In the order found, so that each rests on earlier ones alone.
pub type Instances = IndexMap<Judged, (RuleId, SmallVec<[Judged; 3]>)>;

impl std::ops::Index<EvaluationId> for Evaluator {
    type Output = Evaluation;

    fn index(&self, id: EvaluationId) -> &Evaluation {
        &self.evaluations[id.index()]
    }
}

impl Evaluator {
    pub fn clear(&mut self) {
        self.evaluations.clear();
        self.known.clear();
    }

    /// Whether some configuration has ever recurred on its own path.
    pub fn has_repeated(&self) -> bool {
        self.has_repeated
    }

    /// A rough measure of the memory that `clear` would free.
    pub fn load(&self) -> usize {
        8 * self.evaluations.len()
    }

    pub fn evaluate(&mut self, solver: &mut Solver, program: Term) -> Evaluation {
        self.stages_left = solver.budget.fuel().saturating_mul(STAGES_PER_FUEL);
        solver.cases.begin_evaluation();
        self.lowest = None;
        self.explore(solver, program)
    }

    /// How configurations get their results, on the way to the one that is `sought`.
    pub fn instances(solver: &mut Solver, sought: Judged) -> Instances {
        let mut evaluator =
            Evaluator { sought: Some((sought, Instances::new())), ..Self::default() };
        evaluator.evaluate(solver, sought.configuration);
        evaluator.sought.map(|it| it.1).unwrap_or_default()
    }

    fn explore(&mut self, solver: &mut Solver, configuration: Term) -> Evaluation {
        let depth = self.path.len();
        self.path.push(Open {
            configuration,
            assumed: Terms::new(),
            repeated: false,
            renamed: false,
            is_exact: false,
        });
        // What uses the results needs some of the stages too.
        let reserve = self.stages_left / 2;
        let mut evaluation = self.round_in_enough_orders(solver, configuration);
        // Each round finds the derivations that go through the cycle once more.
        for round in 1.. {
            let open = &mut self.path[depth];
            if !open.repeated
                || evaluation.results.iter().all(|result| open.assumed.contains(result))
            {
                break;
            }
            if self.stages_left < reserve || !has_fuel(solver, configuration, depth + round) {
                evaluation.cut_off = true;
                solver.budget.cut(Cuts::FUEL);
                break;
            }
            if std::mem::take(&mut open.renamed) {
                (open.is_exact, open.repeated) = (true, false);
            }
            open.assumed = evaluation.results;
            evaluation = self.round_in_enough_orders(solver, configuration);
        }
        self.path.pop();
        self.lowest = self.lowest.filter(|&lowest| lowest < depth);
        evaluation
    }

    /// If the entries of a map all converge and are accepted, one order of them is as good as another.
    fn round_in_enough_orders(&mut self, solver: &mut Solver, configuration: Term) -> Evaluation {
        let evaluation = self.round(solver, configuration);
        if !evaluation.has_other_orders {
            return evaluation;
        }
        let converges = |reached: Reached| matches!(reached, Reached::Evaluated(id) if !self[id].results.is_empty());
        let goes_on = |stage: &Stage| {
            stage.halt.is_none() && stage.moves.iter().filter_map(|it| it.1).all(converges)
        };
        if evaluation.stages.iter().all(goes_on) {
            return evaluation;
        }
        let outer = std::mem::replace(&mut solver.every_order, true);
        let evaluation = self.round(solver, configuration);
        solver.every_order = outer;
        evaluation
    }

    fn round(&mut self, solver: &mut Solver, configuration: Term) -> Evaluation {
        let (history, rules, moves, results) = Default::default();
        let stages = vec![Stage { history, rules, moves, halt: None, certain: true }];
        let mut evaluation = Evaluation {
            configuration,
            stages,
            results,
            stuck: false,
            cut_off: false,
            has_other_orders: false,
            picks_numerals: false,
        };
        let outer = self.place.len();
        let mut at = 0;
        while at < evaluation.stages.len() {
            self.place.push(configuration);
            self.expand(solver, &mut evaluation, at);
            self.place.truncate(outer);
            at += 1;
        }
        evaluation
    }

    /// Finds the moves of a stage, evaluates its premises, and adds a stage for each result.
    fn expand(&mut self, solver: &mut Solver, evaluation: &mut Evaluation, at: usize) {
        let stage = &mut evaluation.stages[at];
        self.place.extend(stage.history.iter().flat_map(|it| [it.configuration, it.result]));
        self.moves.clear();
        stage.halt = if self.stages_left == 0 {
            solver.budget.cut(Cuts::FUEL);
            Some(Halt::CutOff)
        } else {
            self.stages_left -= 1;
            let (history, rules, place) = (&stage.history, &stage.rules, &self.place);
            let node = Node { configuration: evaluation.configuration, history, rules, place };
            let (halt, cuts) = solver.noting(|solver| step(solver, node, &mut self.moves).err());
            evaluation.has_other_orders |= cuts.any(Cuts::ORDER);
            evaluation.picks_numerals |= cuts.any(Cuts::CHOICE);
            evaluation.cut_off |= cuts.any(Cuts::DOUBT | Cuts::FUEL);
            halt
        };
        evaluation.stuck |= matches!(stage.halt, Some(Halt::Stuck { .. }));
        evaluation.cut_off |= stage.halt == Some(Halt::CutOff);
        let moves: SmallVec<[Move; 2]> = self.moves.drain(..).collect();
        stage.moves.extend(moves.iter().map(|&own| (own, None)));
        for own in &moves {
            let Next::Result(result) = own.next else { continue };
            evaluation.results.extend((!evaluation.results.contains(&result)).then_some(result));
            if let Some((sought, instances)) = &mut self.sought {
                let judged = Judged { configuration: evaluation.configuration, result };
                instances.entry(judged).or_insert_with(|| (own.rule, stage.history.clone()));
                if judged == *sought {
                    self.stages_left = 0;
                }
            }
        }
        for (configuration, rules) in premises(&moves) {
            let (reached, mut results) = with_stack(|| self.reach(solver, configuration));
            match reached {
                Reached::Evaluated(id) => {
                    evaluation.stuck |= self[id].stuck;
                    evaluation.cut_off |= self[id].cut_off;
                    evaluation.picks_numerals |= self[id].picks_numerals;
                }
                Reached::OutOfFuel => evaluation.cut_off = true,
                Reached::Repeats { .. } => {}
            }
            let stage = &mut evaluation.stages[at];
            let mut certain = false;
            for (own, outcome) in
                stage.moves.iter_mut().filter(|it| it.0.next == Next::Premise(configuration))
            {
                *outcome = Some(reached);
                certain |= own.certain;
            }
            if results.iter().any(|&result| solver.store.has(result, Flags::ARBITRARY_NAME)) {
                let (own, history) = (evaluation.configuration, &evaluation.stages[at].history);
                for result in std::mem::take(&mut results) {
                    for renaming in
                        renamings(solver, own, history, Judged { configuration, result })
                    {
                        let renamed = solver.store.substitute(result, &renaming);
                        results.extend((!results.contains(&renamed)).then_some(renamed));
                    }
                }
                evaluation.cut_off |= solver.budget.cuts().any(Cuts::EXHAUSTED);
            }
            for result in results {
                let mut history = evaluation.stages[at].history.clone();
                history.push(Judged { configuration, result });
                let (rules, moves) = (rules.clone(), SmallVec::new());
                evaluation.stages.push(Stage { history, rules, moves, halt: None, certain });
            }
        }
    }

    fn reach(&mut self, solver: &mut Solver, configuration: Term) -> (Reached, Terms) {
        if let Some(id) = self.known.get(solver, configuration) {
            return (Reached::Evaluated(id), self[id].results.clone());
        }
        let store = &solver.store;
        let repeats = |open: &Open| match open.is_exact {
            true => open.configuration == configuration,
            false => store.equal_up_to_renaming(open.configuration, configuration),
        };
        if let Some(depth) = self.path.iter().position(repeats) {
            let open = &mut self.path[depth];
            (open.repeated, self.has_repeated) = (true, true);
            open.renamed |=
                open.configuration != configuration && store.has_made_up_names(configuration);
            self.lowest = Some(self.lowest.map_or(depth, |lowest| lowest.min(depth)));
            return (
                Reached::Repeats { converges: !open.assumed.is_empty() },
                open.assumed.clone(),
            );
        }
        if !has_fuel(solver, configuration, self.path.len()) {
            solver.budget.cut(Cuts::FUEL);
            return (Reached::OutOfFuel, Terms::new());
        }
        let (started, outer) = (self.known.start(solver), self.lowest.take());
        let evaluation = self.explore(solver, configuration);
        let (id, results) = (EvaluationId::new(self.evaluations.len()), evaluation.results.clone());
        self.evaluations.push(evaluation);
        // What rests on an unfinished outer evaluation holds only on this path.
        self.known.finish(solver, started, self.lowest.is_none().then_some(configuration), id);
        self.lowest = self.lowest.into_iter().chain(outer).min();
        (Reached::Evaluated(id), results)
    }
}
