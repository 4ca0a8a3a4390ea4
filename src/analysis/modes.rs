//! What the rules say about each judgment: what it recurses on, and what it needs to be given.

use fixedbitset::FixedBitSet;

use super::patterns::is_part_of;
use crate::spec::{self, JudgmentId, Pattern, Premise, Rule, SortId, SortKind, Spec, Visit};
use crate::term::Signature;

pub struct Modes {
    /// For each judgment, those that its rules reach in one or more steps.
    reaches: Vec<FixedBitSet>,
    subjects: Vec<Vec<usize>>,
    inputs: Vec<Vec<usize>>,
}

/// A judgment and its arguments. A call lacks the last.
pub type Use<'a> = (JudgmentId, &'a [Pattern]);

/// The judgment that the premise is, perhaps under `for`s.
pub fn positive_use(premise: &Premise) -> Option<Use<'_>> {
    match premise {
        Premise::Judgment(id, arguments) => Some((*id, arguments)),
        _ => positive_use(premise.loop_body()?),
    }
}

/// The judgments that evaluation and the `asked` ones lead to; unless `negated`, not through a `not`.
pub fn reached<'a>(
    spec: &'a Spec,
    asked: impl Iterator<Item = spec::Use<'a>>,
    negated: bool,
) -> Vec<JudgmentId> {
    let asked = asked.filter(|used| negated || !used.is_negated).map(|used| used.judgment);
    reached_from(spec, asked.chain(spec.evaluation()), negated)
}

pub fn reached_from(
    spec: &Spec,
    starts: impl IntoIterator<Item = JudgmentId>,
    negated: bool,
) -> Vec<JudgmentId> {
    let judgment = |used: spec::Use| (negated || !used.is_negated).then_some(used.judgment);
    let mut waiting = Vec::from_iter(starts);
    let mut found = Vec::new();
    while let Some(id) = waiting.pop() {
        if !found.contains(&id) {
            found.push(id);
            waiting.extend(
                rules_of(spec, id).flat_map(|it| it.0.uses()).filter_map(|it| judgment(it.1)),
            );
        }
    }
    found
}

/// Those that are not under `not`.
pub fn uses(rule: &Rule) -> impl Iterator<Item = Use<'_>> {
    rule.uses()
        .filter(|(_, used)| !used.is_negated)
        .map(|(_, used)| (used.judgment, used.arguments))
}

pub fn rules_of(spec: &Spec, id: JudgmentId) -> impl Iterator<Item = (&Rule, &[Pattern])> {
    spec.rules.iter().filter_map(move |rule| {
        rule.head().filter(|head| head.0 == id).map(|(_, arguments)| (rule, arguments))
    })
}

impl Modes {
    pub fn new(spec: &Spec, signature: &Signature) -> Modes {
        let judgments = || spec.judgment_ids();
        let mut modes = Modes { reaches: reachability(spec), subjects: vec![], inputs: vec![] };
        modes.subjects = judgments().map(|id| modes.find_subjects(spec, signature, id)).collect();
        modes.inherit_subjects(spec, signature);
        modes.inputs = judgments()
            .map(|id| match spec.evaluation() == Some(id) {
                true => spec[id].configuration_slots(),
                false if spec[id].is_function => (0..spec[id].form.slots.len() - 1).collect(),
                false => modes.subject(id).into_iter().collect(),
            })
            .collect();
        while modes.add_map_inputs(spec) {}
        modes
    }

    /// The argument that the judgment's rules take apart.
    pub fn subject(&self, id: JudgmentId) -> Option<usize> {
        self.subjects(id).first().copied()
    }

    /// The subject, and the arguments on which the rules could recurse in its stead.
    pub fn subjects(&self, id: JudgmentId) -> &[usize] {
        &self.subjects[id.index()]
    }

    pub fn inputs(&self, id: JudgmentId) -> &[usize] {
        &self.inputs[id.index()]
    }

    /// The arguments that a reader would take as given: the subject, what stands before it, and
    /// what the rules wait for. Without a subject, or in `f(a, b) = c`, all but the last.
    pub fn given_slots(&self, spec: &Spec, id: JudgmentId) -> Vec<usize> {
        let arguments = spec[id].form.slots.len().saturating_sub(2);
        let least = if spec[id].call_length().is_some() { arguments } else { 0 };
        let last = self.subject(id).unwrap_or(arguments).max(least);
        let is_given = |at: &usize| self.inputs(id).contains(at) || *at <= last;
        spec[id].configuration_slots().into_iter().filter(is_given).collect()
    }

    pub fn mutually_recursive(&self, left: JudgmentId, right: JudgmentId) -> bool {
        self.reaches[left.index()].contains(right.index())
            && self.reaches[right.index()].contains(left.index())
    }

    pub fn recursive_uses<'a>(&self, rule: &'a Rule) -> Vec<Use<'a>> {
        let Some((own, _)) = rule.head() else { return Vec::new() };
        uses(rule).filter(|&(id, _)| self.mutually_recursive(own, id)).collect()
    }

    /// Whether the use is on a proper part of the subject of `head`.
    pub fn descends(&self, head: Use, premise: Use) -> bool {
        match (self.subject(head.0), self.subject(premise.0)) {
            (Some(whole), Some(part)) => {
                premise.1.get(part).is_some_and(|it| is_part_of(it, &head.1[whole]))
            }
            _ => false,
        }
    }

    /// The arguments that some rule takes apart, the likeliest subject first. Program syntax is
    /// preferred to types, which rules such as `and-intro` take apart too, and inputs come first.
    fn find_subjects(&self, spec: &Spec, signature: &Signature, id: JudgmentId) -> Vec<usize> {
        let slots = &spec[id].form.slots;
        let is_program = |at: usize| is_program(spec, signature, slots[at].sort);
        let is_taken_apart = |at: usize| {
            rules_of(spec, id).any(|(rule, head)| {
                let mut arguments = self.recursive_uses(rule).into_iter().flat_map(|used| used.1);
                let (whole, is_compound) = (
                    head[at].metas(),
                    matches!(
                        head[at],
                        Pattern::Node(..) | Pattern::List(_) | Pattern::Map(..) | Pattern::Set(_)
                    ),
                );
                let is_shorter_list = |argument: &Pattern| {
                    matches!(argument, Pattern::List(_))
                        && is_compound
                        && argument.metas().iter().any(|id| whole.contains(id))
                };
                arguments.any(|it| {
                    (is_part_of(it, &head[at]) || is_shorter_list(it)) && !head.contains(it)
                })
            })
        };
        let mut arguments = spec[id].configuration_slots();
        arguments.truncate(arguments.len() - usize::from(spec[id].is_function));
        let mut found = arguments.clone();
        // The last argument of `fields(C) = (...)` shrinks too, but as an output: `C` is what changes.
        let keeps = |at: usize| {
            matches!(spec[slots[at].sort].kind, SortKind::Map { .. })
                || rules_of(spec, id).all(|(rule, head)| {
                    let mut own = self.recursive_uses(rule).into_iter().filter(|used| used.0 == id);
                    own.all(|used| {
                        head[at].metas().iter().all(|meta| used.1[at].metas().contains(meta))
                    })
                })
        };
        found.retain(|&at| is_taken_apart(at) && (at + 1 < slots.len() || (0..at).all(keeps)));
        if found.is_empty() {
            found = arguments;
            found.retain(|&at| {
                rules_of(spec, id).any(|(rule, head)| self.recurses_on_base(rule, &head[at]))
            });
        }
        if found.iter().any(|&at| is_program(at)) {
            found.retain(|&at| is_program(at));
        }
        found
    }

    /// `e :: P` may take only `P` apart, and hand `e` to `e : T`, which calls it back. It is about `e` too.
    fn inherit_subjects(&mut self, spec: &Spec, signature: &Signature) {
        for id in spec.judgment_ids().filter(|&id| spec.evaluation() != Some(id)) {
            let is_code = |id: JudgmentId, at: usize| {
                is_program(spec, signature, spec[id].form.slots[at].sort)
            };
            if self.subject(id).is_none_or(|at| is_code(id, at)) {
                continue;
            }
            let handed = rules_of(spec, id).find_map(|(rule, head)| {
                self.recursive_uses(rule).into_iter().find_map(|(callee, arguments)| {
                    let at = self.subject(callee).filter(|&at| is_code(callee, at))?;
                    let own = arguments.get(at).filter(|it| matches!(it, Pattern::Meta(_)))?;
                    head.iter().position(|it| it == own)
                })
            });
            if let Some(at) = handed {
                self.subjects[id.index()] = vec![at];
            }
        }
    }

    /// Whether the argument is `G[x := T]`, and the rule goes on with `G`: induction on a map. Or
    /// whether it is `forall a. s`, and the rule goes on with `s[T/a]`.
    fn recurses_on_base(&self, rule: &Rule, argument: &Pattern) -> bool {
        let mut later = self.recursive_uses(rule).into_iter().flat_map(|used| used.1);
        later.any(|later| match (argument, later) {
            (Pattern::Update(base, _), _) => **base == *later,
            (_, Pattern::Substitute(base, _)) => is_part_of(base, argument),
            _ => false,
        })
    }

    /// A map argument is an input if some rule reads it before anything could have made it.
    fn add_map_inputs(&mut self, spec: &Spec) -> bool {
        let mut changed = false;
        for (rule, (id, head)) in spec.rules.iter().filter_map(|rule| Some((rule, rule.head()?))) {
            for (at, slot) in spec[id].form.slots.iter().enumerate() {
                let is_map = matches!(spec[slot.sort].kind, SortKind::Map { .. });
                let is_new = !self.inputs(id).contains(&at)
                    && !spec[id].result_slots.contains(&at)
                    && !spec[id].is_function;
                if is_map
                    && is_new
                    && !head[..at].contains(&head[at])
                    && self.reads_first(rule, &head[at])
                {
                    self.inputs[id.index()].push(at);
                    changed = true;
                }
            }
        }
        changed
    }

    fn reads_first(&self, rule: &Rule, map: &Pattern) -> bool {
        let Pattern::Meta(id) = map else { return false };
        let mentions = || {
            let premises = rule.premises.iter().map(|line| &line.premise);
            premises.filter(|premise| premise.metas().contains(id))
        };
        let makes = |premise: &Premise| match premise {
            Premise::SameDomain(..) => true,
            Premise::Equal(left, right) => left == map || right == map,
            _ => false,
        };
        let Some(first) = mentions().next() else { return false };
        let passes_as_output = positive_use(first).is_some_and(|(callee, arguments)| {
            let passed: Vec<usize> =
                (0..arguments.len()).filter(|&at| arguments[at] == *map).collect();
            !passed.is_empty() && !passed.iter().any(|at| self.inputs(callee).contains(at))
        });
        !mentions().any(makes) && !passes_as_output
    }
}

pub fn is_program(spec: &Spec, signature: &Signature, sort: SortId) -> bool {
    let mut slots = spec.evaluation().into_iter().flat_map(|id| &spec[id].form.slots);
    slots.any(|slot| signature.meet(signature.class(slot.sort), signature.class(sort)).is_some())
}

fn reachability(spec: &Spec) -> Vec<FixedBitSet> {
    let count = spec.judgments.len();
    let mut reaches = vec![FixedBitSet::with_capacity(count); count];
    for (rule, (id, _)) in spec.rules.iter().filter_map(|rule| Some((rule, rule.head()?))) {
        reaches[id.index()].extend(uses(rule).map(|(callee, _)| callee.index()));
    }
    for via in 0..count {
        let onward = reaches[via].clone();
        reaches.iter_mut().filter(|set| set.contains(via)).for_each(|set| set.union_with(&onward));
    }
    reaches
}
