//! Counterexamples, runs and answers told in sentences and figures, for any format to lay out.

use itertools::Itertools;

use super::replay::replay_command;
use super::{Checked, count};
use crate::outcome::{
    Answer, Attempt, Computation, Consequence, Counterexample, Derivability, Derivation, Ending,
    Limit, Run, code,
};
use crate::spec::Condition;

#[derive(PartialEq)]
pub enum Block<'a> {
    /// Terms and names are in backquotes.
    Prose(String),
    /// Prose that starts a part.
    Heading(String),
    /// One inference step, always drawn with a bar.
    Instance(&'a Derivation),
    Tree(&'a Derivation),
    /// A tree that only backs up a counterexample, and may be folded.
    Typing(&'a Derivation),
    Attempts(&'a [Attempt]),
    /// Lines of spec text.
    Code(Vec<String>),
    Replay(String),
}

pub fn headline(found: &Counterexample) -> String {
    let rule = found.rule.as_deref().unwrap_or_default();
    match (found.condition, found.premise) {
        (Condition::LocalPreservation, None) => {
            format!("rule `{rule}` gives a result outside its type")
        }
        (Condition::LocalPreservation, Some(premise)) => {
            format!("rule `{rule}` evaluates a configuration without a type at premise {premise}")
        }
        (Condition::ExistsProgress, _) => "no rule applies to a well-typed configuration".into(),
        (Condition::ForallProgress, premise) => {
            let premise = premise.map_or("a premise".into(), |number| format!("premise {number}"));
            format!("rule `{rule}` gets stuck: no rule accepts the result of {premise}")
        }
        (Condition::MayProgress, _) => {
            "every way to evaluate a well-typed configuration gets stuck".into()
        }
        (Condition::Lemma, _) => format!("lemma `{rule}` does not hold"),
    }
}

pub fn explain_counterexample<'a>(checked: &Checked, found: &'a Counterexample) -> Vec<Block<'a>> {
    let detail = &found.detail;
    let is_lemma = found.condition == Condition::Lemma;
    let kind = match (detail.sampled, checked.report.shard) {
        _ if detail.directed => "counterexample, not known to be the smallest",
        (true, _) => "counterexample found by sampling",
        (false, Some(_)) => "smallest counterexample of this shard",
        (false, None) => "smallest counterexample",
    };
    let at = detail.index_binding.as_ref().map(|binding| format!(", at {}", code(binding)));
    let opening = format!("{kind} (size {}){}:", found.size, at.unwrap_or_default());
    let mut blocks = vec![Block::Prose(opening)];

    let reached = !is_lemma && found.program != found.configuration;
    if reached || detail.instance.is_none() {
        blocks.push(Block::Code(vec![found.program.clone()]));
    }
    if reached {
        blocks.push(Block::Prose(format!("evaluating it reaches {}", code(&found.configuration))));
    }
    blocks.extend(detail.instance.iter().map(Block::Instance));

    if let Some(given) = &detail.given {
        let line = Block::Code(vec![format!("example {} = {}", given.name, given.value)]);
        let mut earlier = checked.report.counterexamples.iter().take_while(|&other| other != found);
        match given.example {
            // The spec's own tables are long, so each is printed once.
            Some(number) if earlier.any(|other| other.detail.given == detail.given) => {
                blocks.push(Block::Prose(format!("with the spec's example {number}")));
            }
            Some(number) => {
                blocks.extend([Block::Prose(format!("with the spec's example {number}:")), line]);
            }
            None => {
                let lead =
                    format!("with this `{}` (size {}), ready to paste:", given.name, given.size);
                blocks.extend([Block::Prose(lead), line]);
            }
        }
    }

    if !detail.typing.is_empty() {
        let claim = match (is_lemma, &found.index) {
            (true, _) => "the premises hold".into(),
            (false, Some(index)) => format!("the configuration has the type {}", code(index)),
            (false, None) => "the configuration is well typed".into(),
        };
        blocks.push(Block::Prose(claim + &by_rules(&detail.typing) + ":"));
        blocks.extend(detail.typing.iter().map(Block::Typing));
    }
    if !detail.problem.is_empty() {
        let but = if detail.typing.is_empty() || detail.problem.starts_with("but ") {
            ""
        } else {
            "but "
        };
        blocks.push(Block::Heading(format!("{but}{}", detail.problem)));
    }
    if !detail.attempts.is_empty() {
        blocks.push(Block::Attempts(&detail.attempts));
    }
    if !found.certain {
        let bound = detail.guess_bound.unwrap_or(checked.report.bounds.index);
        blocks.push(Block::Prose(format!(
            "not certain: even the second try guessed terms up to size {bound} only; `--index` raises that"
        )));
    }
    blocks.extend(detail.consequence.map(|what| Block::Prose(consequence(what).into())));
    blocks.push(Block::Replay(replay_command(checked, found)));
    blocks
}

fn consequence(consequence: Consequence) -> &'static str {
    match consequence {
        Consequence::GoesWrong => "the program goes wrong: one of its computations is stuck",
        Consequence::LeavesIndex => "the program can return a result that lacks its type",
        Consequence::ConditionOnly => {
            "the program itself was not seen to get stuck or to return an ill-typed result: \
             this breaks the soundness proof, and perhaps not soundness"
        }
    }
}

/// `, by t-app, t-var`: the rules of the trees, roots first.
fn by_rules(trees: &[Derivation]) -> String {
    let mut rules = Vec::new();
    let mut pending: Vec<&Derivation> = trees.iter().rev().collect();
    while let Some(tree) = pending.pop() {
        rules.extend(tree.rule.as_deref());
        pending.extend(tree.premises.iter().rev());
    }
    if rules.is_empty() {
        String::new()
    } else {
        format!(", by {}", rules.iter().unique().join(", "))
    }
}

pub fn explain_run(run: &Run, with_trace: bool) -> Vec<Block<'_>> {
    let total = run.computations.len();
    let mut blocks = Vec::new();
    for (at, computation) in run.computations.iter().enumerate() {
        let subject = match total {
            1 => code(&run.configuration),
            _ => format!("computation {} of {total}", at + 1),
        };
        explain_computation(&subject, computation, with_trace, &mut blocks);
    }
    if run.truncated {
        blocks.push(Block::Heading("there are more computations than those listed".into()));
    }
    blocks.extend(run.withheld.sentences().cloned().map(Block::Prose));
    blocks
}

fn explain_computation<'a>(
    subject: &str,
    computation: &'a Computation,
    with_trace: bool,
    blocks: &mut Vec<Block<'a>>,
) {
    let ending = match &computation.ending {
        Ending::Converges { result } => format!("converges to {}", code(result)),
        Ending::Stuck { at, premise: None, .. } => format!("is stuck at {}", code(at)),
        Ending::Stuck { at, premise: Some(premise), .. } => {
            format!("is stuck at premise {premise} of {}", code(at))
        }
        Ending::Diverges { .. } => "diverges".into(),
        Ending::OutOfFuel => "is out of fuel".into(),
    };
    let transitions = count(computation.transitions as u64, "transition");
    blocks.push(Block::Heading(format!("{subject} {ending} ({transitions})")));
    if let Ending::Stuck { reason, .. } = &computation.ending {
        blocks.push(Block::Prose(reason.clone()));
    }

    for (number, step) in computation.steps.iter().enumerate() {
        blocks.push(Block::Prose(match (&step.by, step.depth) {
            (None, _) => "start:".into(),
            (Some(by), 0) => format!("step {number}, by {by}:"),
            (Some(by), depth) => format!("step {number}, by {by} under {depth} × tr-5:"),
        }));
        blocks.push(Block::Tree(&step.tree));
    }
    if computation.ending == Ending::OutOfFuel {
        blocks
            .push(Block::Prose("it may converge or get stuck later; `--fuel` goes further".into()));
    } else if computation.steps.is_empty() {
        blocks.push(Block::Tree(&computation.tree));
    }

    let trace = computation.trace.as_slice();
    let (once, repeated) = match computation.ending {
        Ending::Diverges { repeats_from } => trace.split_at(repeats_from.min(trace.len())),
        _ => (trace, &[][..]),
    };
    if with_trace && !once.is_empty() {
        blocks.extend([Block::Prose("trace:".into()), Block::Code(once.to_vec())]);
    }
    if !repeated.is_empty() {
        let lead = Block::Prose("this trace repeats for ever:".into());
        blocks.extend([lead, Block::Code(repeated.to_vec())]);
    }
}

pub fn explain_answer(answer: &Answer) -> Vec<Block<'_>> {
    let mut blocks = Vec::new();
    for solution in &answer.solutions {
        blocks.push(Block::Heading(format!("derivable: {}", code(&solution.judgment))));
        blocks.push(Block::Tree(&solution.derivation));
    }
    let query = code(&answer.query);
    blocks.extend(match answer.verdict {
        Derivability::Derivable if answer.truncated => {
            Some(Block::Prose("there may be more solutions".into()))
        }
        Derivability::Derivable => None,
        Derivability::NotDerivable => Some(Block::Heading(format!("not derivable: {query}"))),
        Derivability::CutOff if answer.withheld.sentences().next().is_some() => {
            Some(Block::Heading(format!("undecided: {query}")))
        }
        Derivability::CutOff => Some(Block::Heading(match answer.limit {
            Some(Limit::Index) => format!("cut off: {query} has no derivation within the bounds; `--index` raises the one that it met"),
            Some(Limit::Fuel) => format!("cut off: {query} has no derivation within the bounds; `--fuel` raises the one that it met"),
            Some(Limit::Search) => format!("cut off: the search for {query} was given up, at a limit that no flag raises"),
            Some(Limit::Stopped) | None => format!("cut off: the search for {query} was stopped before it found a derivation"),
        })),
    });
    blocks.extend(answer.withheld.sentences().cloned().map(Block::Prose));
    if !answer.attempts.is_empty() {
        blocks.push(Block::Prose("the rules that got furthest:".into()));
        blocks.push(Block::Attempts(&answer.attempts));
    }
    blocks
}

/// One attempt as prose, without those below it.
pub fn attempt_prose(attempt: &Attempt) -> String {
    let Attempt { rule, needs, premise, .. } = attempt;
    let needs = code(needs);
    match premise {
        0 => format!("{rule} concludes {needs}, which does not match"),
        _ => format!("{rule} needs {needs} (premise {premise})"),
    }
}
