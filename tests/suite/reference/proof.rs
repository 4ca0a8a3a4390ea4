//! Derivability: apply every rule to a goal, and again while it depends on itself and changes.

use std::collections::BTreeSet;
use std::rc::Rc;

use bscheck::spec::{JudgmentId, MetaId, Pattern, Rule, SortId, SortKind, Spec};
use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::assignment::Assignment;
use super::block::{Block, given_slots};
use super::search::{Instance, Task};
use super::term::{Name, Names, Term};
use super::world::World;

const DEEPEST: usize = 40;
const HEAVIEST: usize = 200;

/// A judgment with some of its slots filled. Its names are numbered as they occur.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Goal {
    judgment: JudgmentId,
    slots: Vec<Option<Term>>,
    with_corules: bool,
}

impl Goal {
    fn open_sorts(&self, spec: &Spec) -> impl Iterator<Item = SortId> {
        let slots = spec[self.judgment].form.slots.iter().zip(&self.slots);
        slots.filter(|it| it.1.is_none()).map(|it| it.0.sort)
    }
}

/// Values for its open slots. A name that is not the goal's stands for any such name.
type Answers = Rc<BTreeSet<Vec<Term>>>;

struct Attempt {
    goal: Goal,
    /// What it gets when it asks for itself; `None` until it does.
    assumed: Option<Answers>,
    /// The outermost attempt whose assumption it has used.
    relies_on: usize,
}

pub struct Prover<'a> {
    pub world: &'a World<'a>,
    pub rules: &'a [(&'a Rule, Block<'a>)],
    /// The value of the `given` parameter.
    parameter: Option<Term>,
    /// Its names, and the constants.
    pub fixed: Names,
    /// Whether a binder that a rule opened was free in an answer.
    pub binder_escaped: bool,
    given_slots: Vec<Vec<usize>>,
    guess_size: &'a dyn Fn(SortId) -> u32,
    small_terms: FxHashMap<(SortId, Names), Rc<[Term]>>,
    finished: FxHashMap<Goal, Answers>,
    attempts: Vec<Attempt>,
}

impl<'a> Prover<'a> {
    pub fn new(
        world: &'a World<'a>,
        rules: &'a [(&'a Rule, Block<'a>)],
        parameter: Option<Term>,
        guess_size: &'a dyn Fn(SortId) -> u32,
    ) -> Self {
        let judgments = (0..world.spec.judgments.len()).map(JudgmentId::new);
        Prover {
            world,
            rules,
            fixed: world.constants().with(&parameter),
            parameter,
            binder_escaped: false,
            given_slots: judgments.map(|id| given_slots(world.spec, id)).collect(),
            guess_size,
            small_terms: FxHashMap::default(),
            finished: FxHashMap::default(),
            attempts: Vec::new(),
        }
    }

    pub fn is_given(&self, judgment: JudgmentId, slot: usize) -> bool {
        self.given_slots[judgment.index()].contains(&slot)
    }

    /// An instance that has all the block's premises still to meet, among these names.
    pub fn start(&self, block: &'a Block<'a>, names: Names) -> Instance<'a> {
        let mut values = Assignment::new(self.world, block, names);
        for (at, meta) in block.scope.metas.iter().enumerate() {
            if let Some(value) = self.parameter.as_ref().filter(|_| meta.is_given()) {
                values.set((MetaId::new(at), None), value.clone());
            }
        }
        let tasks = block.premises.iter().map(|it| Task::Meet(it, Vec::new())).collect();
        Instance { values, tasks, with_corules: None }
    }

    /// Whether a glance shows that the pattern does not match.
    pub fn clashes(&self, pattern: &Pattern, term: &Term) -> bool {
        let Pattern::Node(expected, _) = pattern else { return false };
        !matches!(term, Term::Node(own, _) if own == expected) && !self.world.is_equated(term)
    }

    pub fn small_terms(&mut self, sort: SortId, known: &Names) -> Rc<[Term]> {
        let (world, largest) = (self.world, (self.guess_size)(sort));
        if !matches!(world.spec[sort].kind, SortKind::Name { .. }) {
            world.approximate();
        }
        let all = self.small_terms.entry((sort, known.clone())).or_insert_with(|| {
            let terms = (0..=largest).flat_map(|size| world.terms(sort, size, known));
            terms.map(|term| world.normal(term)).unique().collect()
        });
        all.clone()
    }

    /// Every way to fill the open slots, up to renaming the names that are not `known`.
    pub fn ask(
        &mut self,
        judgment: JudgmentId,
        slots: &[Option<Term>],
        with_corules: bool,
        known: &Names,
    ) -> Vec<Vec<Term>> {
        let own = Names::default().with(slots.iter().flatten()).free().collect_vec();
        let numbered = numbered(&own);
        let rename = |term: &Term| self.world.rename(term, &numbered);
        let slots = slots.iter().map(|slot| slot.as_ref().map(rename)).collect();
        let mut all = Vec::new();
        for answer in self.derive(Goal { judgment, slots, with_corules }).iter() {
            let mut renamings = vec![numbered.iter().map(|&(from, to)| (to, from)).collect_vec()];
            for name in Names::default().with(answer).free() {
                if (name.number as usize) < own.len() {
                    continue;
                }
                let extend = |renaming: &Vec<(Name, Name)>| {
                    let taken = renaming.iter().map(|it| Term::Name(it.1)).collect_vec();
                    let mut choices = known.with(&taken).choices(name.sort);
                    choices.retain(|it| {
                        !taken.contains(&Term::Name(*it)) && !self.fixed.0.contains(it)
                    });
                    choices
                        .into_iter()
                        .map(|it| [&renaming[..], &[(name, it)]].concat())
                        .collect_vec()
                };
                renamings = renamings.iter().flat_map(extend).collect();
            }
            if self.world.spend(renamings.len()) {
                all.extend(renamings.iter().map(|it| self.world.renamed(answer, it)));
            }
        }
        all
    }

    fn derive(&mut self, goal: Goal) -> Answers {
        if let Some(answers) = self.finished.get(&goal) {
            return answers.clone();
        }
        if let Some(depth) = self.attempts.iter().position(|it| it.goal == goal) {
            let innermost = self.attempts.last_mut().unwrap();
            innermost.relies_on = innermost.relies_on.min(depth);
            if self.attempts[depth].assumed.is_none() {
                self.attempts[depth].assumed = Some(self.first_assumption(&goal));
            }
            return self.attempts[depth].assumed.clone().unwrap();
        }
        let depth = self.attempts.len();
        if depth > DEEPEST || goal.slots.iter().flatten().any(|it| it.weight() > HEAVIEST) {
            self.world.give_up();
            return Answers::default();
        }
        self.attempts.push(Attempt { goal: goal.clone(), assumed: None, relies_on: depth });
        let answers = self.fixed_point(&goal, depth);
        let relies_on = self.attempts.pop().unwrap().relies_on;
        match self.attempts.last_mut() {
            Some(outer) if relies_on < depth => outer.relies_on = outer.relies_on.min(relies_on),
            _ => drop(self.finished.insert(goal, answers.clone())),
        }
        answers
    }

    fn has_corules(&self, goal: &Goal) -> bool {
        let is_own = |rule: &Rule| rule.corule && rule.head().unwrap().0 == goal.judgment;
        !goal.with_corules && self.rules.iter().any(|it| is_own(it.0))
    }

    /// Nothing for a least fixed point; for a greatest one, all that might hold.
    fn first_assumption(&mut self, goal: &Goal) -> Answers {
        let judgment = &self.world.spec[goal.judgment];
        if self.has_corules(goal) {
            return self.derive(Goal { with_corules: true, ..goal.clone() });
        } else if !judgment.coinductive {
            return Answers::default();
        }
        let known = self.fixed.with(goal.slots.iter().flatten());
        let values =
            goal.open_sorts(self.world.spec).map(|it| self.small_terms(it, &known).to_vec());
        Rc::new(values.collect_vec().into_iter().multi_cartesian_product().collect())
    }

    fn fixed_point(&mut self, goal: &Goal, depth: usize) -> Answers {
        let (world, judgment) = (self.world, &self.world.spec[goal.judgment]);
        let ceiling = self.has_corules(goal).then(|| self.first_assumption(goal));
        let weight = |answer: &Vec<Term>| answer.iter().map(Term::weight).sum::<usize>();
        let guess_size = goal.open_sorts(world.spec).map(self.guess_size).sum::<u32>() as usize;
        let mut heaviest = None;
        loop {
            let mut found = self.apply_rules(goal);
            found.retain(|it| ceiling.iter().all(|ceiling| ceiling.contains(it)));
            let Some(assumed) = self.attempts[depth].assumed.clone() else { return Rc::new(found) };
            // A rule such as subsumption can make ever larger answers from earlier ones.
            let heaviest =
                *heaviest.get_or_insert(found.iter().map(weight).fold(guess_size, usize::max));
            if judgment.result_slots.is_empty() && found.iter().any(|it| weight(it) > heaviest) {
                world.approximate();
                found.retain(|it| weight(it) <= heaviest);
            }
            if found == *assumed || !world.spend(found.len()) {
                return assumed;
            }
            if found.iter().any(|it| weight(it) > HEAVIEST) {
                world.give_up();
            }
            self.attempts[depth].assumed = Some(Rc::new(found));
        }
    }

    fn apply_rules(&mut self, goal: &Goal) -> BTreeSet<Vec<Term>> {
        let (mut found, names) = (BTreeSet::new(), self.fixed.with(goal.slots.iter().flatten()));
        let given = self.given_slots[goal.judgment.index()].iter();
        let given: Rc<[Term]> = given.filter_map(|&at| goal.slots[at].clone()).collect();
        // Whether an earlier clause of a function applies.
        let mut is_settled = false;
        for (rule, block) in self.rules {
            let (judgment, head) = rule.head().unwrap();
            let known =
                || head.iter().zip(&goal.slots).filter_map(|(it, slot)| Some((it, slot.as_ref()?)));
            if judgment == goal.judgment && self.world.spec[judgment].is_function {
                if is_settled {
                    break;
                }
                let mut start = self.start(block, names.clone());
                start.values.given = given.clone();
                let arguments = head
                    .iter()
                    .zip(given.iter())
                    .map(|(it, term)| Task::Match(it, term.clone(), Vec::new()));
                is_settled = self.is_possible(start.and(arguments).unwrap());
            }
            if judgment != goal.judgment
                || rule.corule && !goal.with_corules
                || known().any(|(pattern, term)| self.clashes(pattern, term))
            {
                continue;
            }
            let mut start = Instance {
                with_corules: goal.with_corules.then_some(judgment),
                ..self.start(block, names.clone())
            };
            start.values.given = given.clone();
            let tasks =
                known().map(|(pattern, term)| Task::Match(pattern, term.clone(), Vec::new()));
            let open = head.iter().zip(&goal.slots).filter(|it| it.1.is_none()).map(|it| it.0);
            let wanted = (&open.collect_vec()[..], &Vec::new());
            for (values, instance) in self.complete(start.and(tasks).unwrap(), wanted, false) {
                self.binder_escaped |=
                    instance.values.opened().any(|name| values.iter().any(|it| it.has_free(name)));
                let all = names.with(&values).free().collect_vec();
                found.insert(self.world.renamed(&values, &numbered(&all)));
            }
        }
        found
    }
}

fn numbered(names: &[Name]) -> Vec<(Name, Name)> {
    names.iter().zip(0..).map(|(&name, number)| (name, Name { number, ..name })).collect()
}
