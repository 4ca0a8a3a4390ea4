//! Warns of a metavariable that occurs once and looks like a slip for another.

use itertools::Itertools;

use super::notation::Notation;
use super::notation::words::{Metavariable, Subscript};
use super::problem::{Problem, Problems};
use crate::spec::{MetaId, MetaKind, Part, Pattern, Premise, Rewrite, Rule, Visit};

/// Larger rules are generated, and comparing all pairs would be slow.
const MOST_METAVARIABLES: usize = 200;

struct Use<'r> {
    id: MetaId,
    spelling: Metavariable<'r>,
    family: bool,
    count: usize,
    concluded: bool,
    /// Whether it fills a slot of a premise by itself.
    judged: bool,
}

pub fn check(notation: &Notation, rule: &Rule, lemma: bool, problems: &mut Problems) {
    if rule.scope.metas.len() > MOST_METAVARIABLES {
        return;
    }
    let mut counts = vec![0; rule.scope.metas.len()];
    for line in rule.premises.iter().chain([&rule.conclusion]) {
        line.premise.clone().rewrite(&mut |part| {
            if let Part::Meta(id) = part {
                counts[id.index()] += 1
            }
        });
    }
    let concluded = rule.conclusion.premise.metas();
    let uses = rule
        .scope
        .metas
        .iter()
        .enumerate()
        .filter(|(_, meta)| meta.kind.sort().is_some() && !meta.is_given());
    let uses = uses.filter_map(|(at, meta)| {
        let (id, family) = (MetaId::new(at), matches!(meta.kind, MetaKind::Family(_)));
        Some(Use {
            id,
            spelling: notation.vocabulary.whole_metavariable(&meta.name)?,
            family,
            count: counts[at],
            concluded: concluded.contains(&id), judged: rule.premises.iter().any(|line| matches!(&line.premise, Premise::Judgment(_, slots) if slots.contains(&Pattern::Meta(id)))),
        })
    });
    let uses = uses.collect_vec();
    let needed = if lemma { Vec::new() } else { needing_a_value(notation, rule) };
    let mut blamed = Vec::new();
    // In a lemma's conclusion, a new metavariable is existential.
    for lone in uses.iter().filter(|lone| lone.count == 1 && !(lemma && lone.concluded)) {
        let others = uses.iter().filter(|other| {
            other.id != lone.id
                && other.spelling.root == lone.spelling.root
                && !(lemma && other.concluded && other.count == 1)
        });
        let suspects = others.filter(|other| is_near_miss(lone, other, needed.contains(&lone.id)));
        if let Some(other) = suspects
            .min_by_key(|other| (other.spelling.subscript != lone.spelling.subscript, other.count))
            .filter(|other| !blamed.contains(&other.id))
        {
            let (meta, meant) = (&rule.scope[lone.id], &rule.scope[other.id].name);
            let problem = Problem::new(
                meta.span,
                format!(
                    "`{}` occurs only once in `{}`, and is close to `{meant}`",
                    meta.name, rule.name
                ),
            );
            problems.warn(problem.hint("spell the two alike if they are one term; write `_` for a term that does not matter"));
            blamed.push(lone.id);
        }
    }
}

/// An unused metavariable is ordinary (`e2` in a rule for `e1 <+> e2`), so more must speak for a slip.
fn is_near_miss(lone: &Use, other: &Use, needed: bool) -> bool {
    let (own, theirs) = (&lone.spelling, &other.spelling);
    let primes_differ = lone.family == other.family && own.subscript == theirs.subscript;
    let subscript_lost = own.primes == theirs.primes
        && !lone.family
        && !other.family
        && [own, theirs].iter().any(|side| side.subscript == Subscript::None);
    let unconnected = other.count == 1 && lone.concluded != other.concluded;
    needed
        || unconnected && (primes_differ || subscript_lost && (lone.judged || other.judged))
        || primes_differ && own.subscript != Subscript::None
}

/// What an evaluation rule must compute: its result, and what its premises evaluate.
fn needing_a_value(notation: &Notation, rule: &Rule) -> Vec<MetaId> {
    let Some((judgment, arguments)) = rule
        .head()
        .filter(|&(judgment, _)| Some(judgment) == notation.spec.evaluation() && !rule.corule)
    else {
        return Vec::new();
    };
    let evaluation = &notation.spec[judgment];
    let mut needed =
        evaluation.result_slots.iter().flat_map(|&slot| arguments[slot].metas()).collect_vec();
    for line in &rule.premises {
        if let Premise::Judgment(used, arguments) = &line.premise
            && *used == judgment
        {
            needed.extend(
                evaluation
                    .configuration_slots()
                    .into_iter()
                    .flat_map(|slot| arguments[slot].metas()),
            );
        }
    }
    needed
}
