//! `bscheck run`: each computation of a configuration, one transition at a time.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::graph::Evaluator;
use super::{Halt, Node, Rules, has_fuel, premises, renamings, step};
use crate::arith::Model;
use crate::budget::Cuts;
use crate::explain::{Rebuilder, Unconfirmed};
use crate::kernel::StepId;
use crate::outcome::{Computation, Derivation, Ending, Run, Transition, code};
use crate::solve::{STOP, Solver};
use crate::spec::RuleId;
use crate::stage::{Judged, Next};
use crate::term::{Permutation, Printer, Store, Term, with_stack};

const MOST_COMPUTATIONS: usize = 1000;
/// How many transitions one computation may take, for each unit of fuel.
const TRANSITIONS_PER_FUEL: usize = 200;
/// And all of them together.
const ALL_TRANSITIONS_PER_FUEL: usize = 5000;

/// A complete evaluation tree.
struct Complete {
    judged: Judged,
    rule: RuleId,
    premises: Vec<Rc<Complete>>,
}

/// An incomplete node. Each is the last premise of the one outside it.
#[derive(Clone)]
struct Incomplete {
    configuration: Term,
    premises: Vec<Rc<Complete>>,
    /// The rules that the premises so far belong to.
    rules: Rules,
    /// How many configurations were visited before it.
    visit: usize,
    depth: usize,
    outer: Option<Rc<Incomplete>>,
}

#[derive(Clone)]
enum Tree {
    Partial(Rc<Incomplete>),
    Complete(Rc<Complete>),
}

/// A computation so far: its last transition, and those before.
struct State {
    tree: Tree,
    by: Option<&'static str>,
    depth: usize,
    /// The configuration that this transition began.
    visited: Option<Term>,
    transitions: usize,
    visits: usize,
    before: Option<Rc<State>>,
}

enum End {
    Converges(Term),
    Stuck(Rc<Incomplete>),
    Diverges(usize),
    OutOfFuel,
}

// A long computation is a long chain, which must not be dropped by recursion.
impl Drop for State {
    fn drop(&mut self) {
        let mut before = self.before.take();
        while let Some(mut state) = before.and_then(Rc::into_inner) {
            before = state.before.take();
        }
    }
}

/// Every computation, in every case of the numerals that rules pick.
pub fn computations(solver: &mut Solver, configuration: Term, with_steps: bool) -> Run {
    let (run, cuts) = explore(solver, configuration, with_steps);
    let converges = |it: &Computation| matches!(it.ending, Ending::Converges { .. });
    if !cuts.any(Cuts::ORDER) || run.computations.iter().all(converges) {
        return run;
    }
    solver.every_order = true;
    explore(solver, configuration, with_steps).0
}

fn explore(solver: &mut Solver, configuration: Term, with_steps: bool) -> (Run, Cuts) {
    let mut cuts = Cuts::NONE;
    let mut printer = Printer::new(solver.program.spec);
    let shown = printer.evaluation(&mut solver.store, configuration, None);
    let (computations, withheld) = Default::default();
    let mut run = Run { configuration: shown, computations, truncated: false, withheld };
    let mut rebuilder = Rebuilder::new(solver);
    let mut budget = (solver.budget.fuel() as usize).saturating_mul(ALL_TRANSITIONS_PER_FUEL);
    solver.first_case(&[]);
    loop {
        let mut waiting = vec![State::start(configuration)];
        while let Some(state) = waiting.pop() {
            if run.computations.len() >= MOST_COMPUTATIONS || budget == 0 || solver.halted() {
                run.truncated = true;
                return (run, cuts);
            }
            budget -= 1;
            solver.refresh();
            let next = successors(solver, &state);
            cuts |= solver.budget.cuts();
            match next {
                Ok(next) => waiting.extend(next.into_iter().rev()),
                Err(end) => {
                    let mut shown = Shown::new(solver, &mut printer, &state);
                    if let Err((claim, why)) = shown.confirm(&mut rebuilder, &state.tree) {
                        why.record(&code(&claim), &mut run.withheld);
                        run.truncated = true;
                        continue;
                    }
                    let computation = shown.computation(&state, end, with_steps);
                    if !run.computations.contains(&computation) {
                        run.computations.push(computation);
                    }
                }
            }
        }
        if !solver.next_case() {
            return (run, cuts);
        }
    }
}

impl Complete {
    fn renamed(self: &Rc<Self>, store: &mut Store, renaming: &Permutation) -> Rc<Complete> {
        if renaming.is_empty() {
            return self.clone();
        }
        let [configuration, result] = [self.judged.configuration, self.judged.result]
            .map(|it| store.substitute(it, renaming));
        let premises =
            self.premises.iter().map(|it| with_stack(|| it.renamed(store, renaming))).collect();
        Rc::new(Complete { judged: Judged { configuration, result }, rule: self.rule, premises })
    }
}

/// Whether some computation ends in this result, and the kernel accepts its tree.
pub fn confirm_by_running<'p>(
    solver: &mut Solver<'p>,
    rebuilder: &mut Rebuilder<'p>,
    judged: Judged,
) -> bool {
    let mut printer = Printer::new(solver.program.spec);
    let mut budget = (solver.budget.fuel() as usize).saturating_mul(TRANSITIONS_PER_FUEL);
    let has_run = solver.in_some_case(|solver| {
        let mut waiting = vec![State::start(judged.configuration)];
        while let Some(state) = waiting.pop().filter(|_| budget > 0 && !solver.halted()) {
            budget -= 1;
            let Tree::Complete(tree) = &state.tree else {
                waiting.extend(successors(solver, &state).into_iter().flatten().rev());
                continue;
            };
            if solver.try_equal(tree.judged.result, judged.result, &mut |_| STOP).is_break() {
                let claimed = Complete { judged, rule: tree.rule, premises: tree.premises.clone() };
                let mut shown = Shown::new(solver, &mut printer, &state);
                return shown.confirm(rebuilder, &Tree::Complete(Rc::new(claimed))).is_ok();
            }
        }
        false
    });
    let is_confirmed = has_run
        || solver.in_some_case(|solver| confirm_by_rounds(solver, rebuilder, judged).is_some());
    solver.first_case(&[]);
    is_confirmed
}

/// A run ends where a configuration recurs. The checker goes on by rounds, and so does this.
fn confirm_by_rounds<'p>(
    solver: &mut Solver<'p>,
    rebuilder: &mut Rebuilder<'p>,
    judged: Judged,
) -> Option<()> {
    let instances = Evaluator::instances(solver, judged);
    solver.refresh();
    let last = instances.keys().position(|own| {
        own.configuration == judged.configuration
            && solver.try_equal(own.result, judged.result, &mut |_| STOP).is_break()
    })?;
    let (mut needed, mut used) =
        (FxHashSet::from_iter([*instances.get_index(last)?.0]), Vec::new());
    for (own, (rule, premises)) in instances[..=last].iter().rev() {
        if needed.contains(own) {
            needed.extend(premises);
            used.push((*own, *rule, premises));
        }
    }
    let model = solver
        .model(&needed.iter().flat_map(|it| [it.configuration, it.result]).collect::<Vec<_>>())?;
    used[0].0 = judged;
    let mut step = None;
    for (own, rule, premises) in used.into_iter().rev() {
        let mut concrete = |it: &Judged| Judged {
            configuration: model.apply(&mut solver.store, it.configuration),
            result: model.apply(&mut solver.store, it.result),
        };
        let (own, premises) = (concrete(&own), premises.iter().map(concrete).collect::<Vec<_>>());
        step = Some(rebuilder.rebuild_use(solver, (rule, own), &premises).ok()?);
    }
    rebuilder.confirm_step(solver, step?).ok()
}

impl Incomplete {
    fn path(self: &Rc<Self>) -> impl Iterator<Item = &Rc<Incomplete>> {
        std::iter::successors(Some(self), |node| node.outer.as_ref())
    }

    fn history(&self) -> Vec<Judged> {
        self.premises.iter().map(|premise| premise.judged).collect()
    }
}

impl State {
    fn start(configuration: Term) -> Rc<State> {
        let (premises, rules) = Default::default();
        let root = Incomplete { configuration, premises, rules, visit: 0, depth: 0, outer: None };
        let (tree, visited) = (Tree::Partial(Rc::new(root)), Some(configuration));
        Rc::new(State {
            tree,
            by: None,
            depth: 0,
            visited,
            transitions: 0,
            visits: 1,
            before: None,
        })
    }

    fn then(
        self: &Rc<Self>,
        node: &Incomplete,
        by: &'static str,
        tree: Tree,
        visited: Option<Term>,
    ) -> Rc<State> {
        let (transitions, visits) =
            (self.transitions + 1, self.visits + usize::from(visited.is_some()));
        let (by, depth, before) = (Some(by), node.depth, Some(self.clone()));
        Rc::new(State { tree, by, depth, visited, transitions, visits, before })
    }

    /// tr-2 and tr-4.
    fn begin_premise(
        self: &Rc<Self>,
        node: &Incomplete,
        configuration: Term,
        rules: Rules,
    ) -> Rc<State> {
        let outer = Some(Rc::new(Incomplete { rules, ..node.clone() }));
        let (premises, rules) = Default::default();
        let inner = Incomplete {
            configuration,
            premises,
            rules,
            visit: self.visits,
            depth: node.depth + 1,
            outer,
        };
        let by = if node.premises.is_empty() { "tr-2" } else { "tr-4" };
        self.then(node, by, Tree::Partial(Rc::new(inner)), Some(configuration))
    }

    /// tr-1 and tr-3, with each choice of the names that the finished premise has picked.
    fn conclude(
        self: &Rc<Self>,
        solver: &mut Solver,
        node: &Incomplete,
        rule: RuleId,
        result: Term,
    ) -> Vec<Rc<State>> {
        let judged = Judged { configuration: node.configuration, result };
        let complete = Rc::new(Complete { judged, rule, premises: node.premises.clone() });
        let by = if node.premises.is_empty() { "tr-1" } else { "tr-3" };
        let Some(outer) = node.outer.as_deref() else {
            return vec![self.then(node, by, Tree::Complete(complete), None)];
        };
        let renamings = renamings(solver, outer.configuration, &outer.history(), judged);
        let with = |renaming: &Permutation| {
            let mut outer = outer.clone();
            outer.premises.push(complete.renamed(&mut solver.store, renaming));
            self.then(node, by, Tree::Partial(Rc::new(outer)), None)
        };
        renamings.iter().map(with).collect()
    }

    /// From the first tree on.
    fn sequence(&self) -> Vec<&State> {
        let mut states: Vec<&State> =
            std::iter::successors(Some(self), |it| it.before.as_deref()).collect();
        states.reverse();
        states
    }
}

fn successors(solver: &mut Solver, state: &Rc<State>) -> Result<Vec<Rc<State>>, End> {
    let node = match &state.tree {
        Tree::Complete(tree) => return Err(End::Converges(tree.judged.result)),
        Tree::Partial(node) => node,
    };
    if node.premises.is_empty() {
        let repeats = |outer: &&Rc<Incomplete>| {
            solver.store.equal_up_to_renaming(outer.configuration, node.configuration)
        };
        if let Some(repeated) = node.path().skip(1).find(repeats) {
            return Err(End::Diverges(repeated.visit));
        }
        let too_long = state.transitions
            > (solver.budget.fuel() as usize).saturating_mul(TRANSITIONS_PER_FUEL);
        if too_long || !has_fuel(solver, node.configuration, node.depth) {
            return Err(End::OutOfFuel);
        }
    }
    let (history, mut moves) = (node.history(), Vec::new());
    let place = [solver.store.small(state.visits as i32), node.configuration];
    let here = Node {
        configuration: node.configuration,
        history: &history,
        rules: &node.rules,
        place: &place,
    };
    match step(solver, here, &mut moves) {
        Ok(()) | Err(Halt::Covered) => {}
        Err(Halt::Stuck { .. }) => return Err(End::Stuck(node.clone())),
        Err(Halt::CutOff) => return Err(End::OutOfFuel),
    }
    let mut next = Vec::new();
    for (at, own) in moves.iter().enumerate() {
        if let Next::Result(result) = own.next
            && moves[..at].iter().all(|earlier| earlier.next != own.next)
        {
            next.extend(state.conclude(solver, node, own.rule, result));
        }
    }
    next.extend(
        premises(&moves)
            .map(|(configuration, rules)| state.begin_premise(node, configuration, rules)),
    );
    Ok(next)
}

/// Prints one computation, with one value for each numeral that was picked in it.
struct Shown<'a, 'p> {
    solver: &'a mut Solver<'p>,
    printer: &'a mut Printer<'p>,
    model: Option<Model>,
}

impl<'a, 'p> Shown<'a, 'p> {
    fn new(solver: &'a mut Solver<'p>, printer: &'a mut Printer<'p>, state: &State) -> Self {
        let latest = |state: &State| match &state.tree {
            Tree::Complete(tree) => Some(tree.judged.result),
            Tree::Partial(node) => node.premises.last().map(|premise| premise.judged.result),
        };
        let terms = state.sequence().into_iter().flat_map(|state| [state.visited, latest(state)]);
        let model = solver.model(&terms.flatten().collect::<Vec<Term>>());
        Shown { solver, printer, model }
    }

    fn value(&mut self, term: Term) -> Term {
        self.model.as_ref().map_or(term, |model| model.apply(&mut self.solver.store, term))
    }

    fn configuration(&mut self, term: Term) -> String {
        let term = self.value(term);
        self.printer.configuration(&mut self.solver.store, term)
    }

    fn result(&mut self, term: Term) -> String {
        let term = self.value(term);
        self.printer.joined(&mut self.solver.store, term)
    }

    fn judgment(&mut self, configuration: Term, result: Option<Term>) -> String {
        let (configuration, result) = (self.value(configuration), result.map(|it| self.value(it)));
        self.printer.evaluation(&mut self.solver.store, configuration, result)
    }

    /// Has the kernel check each complete tree in it.
    fn confirm(
        &mut self,
        rebuilder: &mut Rebuilder<'p>,
        tree: &Tree,
    ) -> Result<(), (String, Unconfirmed)> {
        let complete = match tree {
            Tree::Complete(tree) => vec![tree],
            Tree::Partial(node) => node.path().flat_map(|it| &it.premises).collect(),
        };
        complete.into_iter().try_for_each(|tree| {
            let step = self.rebuild(rebuilder, tree);
            step.and_then(|(_, step)| rebuilder.confirm_step(self.solver, step)).map_err(|why| {
                (self.judgment(tree.judged.configuration, Some(tree.judged.result)), why)
            })
        })
    }

    fn rebuild(
        &mut self,
        rebuilder: &mut Rebuilder<'p>,
        tree: &Complete,
    ) -> Result<(Judged, StepId), Unconfirmed> {
        let premise = |it: &Rc<Complete>| Ok(with_stack(|| self.rebuild(rebuilder, it))?.0);
        let premises: Vec<Judged> =
            tree.premises.iter().map(premise).collect::<Result<_, Unconfirmed>>()?;
        let [configuration, result] =
            [tree.judged.configuration, tree.judged.result].map(|it| self.value(it));
        let judged = Judged { configuration, result };
        Ok((judged, rebuilder.rebuild_use(self.solver, (tree.rule, judged), &premises)?))
    }

    fn rule_names(&self, rules: &[RuleId]) -> Vec<&'p str> {
        rules.iter().map(|&rule| self.solver.program.spec[rule].name.as_str()).collect()
    }

    fn complete(&mut self, tree: &Complete) -> Derivation {
        Derivation {
            conclusion: self.judgment(tree.judged.configuration, Some(tree.judged.result)),
            rule: Some(self.solver.program.spec[tree.rule].name.clone()),
            premises: tree.premises.iter().map(|it| with_stack(|| self.complete(it))).collect(),
        }
    }

    fn tree(&mut self, tree: &Tree) -> Derivation {
        let innermost = match tree {
            Tree::Complete(tree) => return self.complete(tree),
            Tree::Partial(node) => node,
        };
        let mut inner = None;
        for node in innermost.path() {
            let complete = node.premises.iter().map(|premise| self.complete(premise));
            let premises: Vec<Derivation> = complete.chain(inner).collect();
            let rule = (!premises.is_empty()).then(|| self.rule_names(&node.rules).join(", "));
            inner = Some(Derivation {
                conclusion: self.judgment(node.configuration, None),
                rule,
                premises,
            });
        }
        inner.unwrap_or_else(|| Derivation::leaf(String::new()))
    }

    fn stuck(&mut self, node: &Incomplete) -> Ending {
        let at = self.configuration(node.configuration);
        let Some(last) = node.premises.last() else {
            return Ending::Stuck {
                reason: format!("no rule concludes {}", code(&at)),
                at,
                premise: None,
            };
        };
        let (premise, rules) = (node.premises.len(), self.rule_names(&node.rules).join("`, `"));
        let judgment = self.judgment(last.judged.configuration, Some(last.judged.result));
        let reason = format!(
            "no rule for {} accepts {} as premise {premise} (tried `{rules}`)",
            code(&at),
            code(&judgment)
        );
        Ending::Stuck { at, premise: Some(premise), reason }
    }

    fn computation(mut self, state: &State, end: End, with_steps: bool) -> Computation {
        let sequence = state.sequence();
        let visited = sequence.iter().filter_map(|state| state.visited);
        let mut trace: Vec<String> = visited.map(|term| self.configuration(term)).collect();
        let ending = match end {
            End::Converges(result) => Ending::Converges { result: self.result(result) },
            End::Stuck(node) => self.stuck(&node),
            End::Diverges(repeats_from) => {
                trace.pop();
                Ending::Diverges { repeats_from }
            }
            End::OutOfFuel => Ending::OutOfFuel,
        };
        let steps = sequence.into_iter().filter(|_| with_steps).map(|state| Transition {
            by: state.by.map(str::to_owned),
            depth: state.depth,
            tree: self.tree(&state.tree),
        });
        let steps = steps.collect();
        Computation {
            ending,
            tree: self.tree(&state.tree),
            transitions: state.transitions,
            trace,
            steps,
        }
    }
}
