//! The negation of the conditions, from a counterexample.

use itertools::Itertools;

use super::model::Model;
use super::obligations::CONDITIONS;
use super::plan::inversions;
use super::refusal::{Translated, refuse};
use super::replay::Replay;
use super::rules::Clause;
use super::semantics::Semantics;
use super::text::{comment, say, tuple};
use super::writer::Writer;
use crate::analysis::reached_from;
use crate::outcome::{Counterexample, Derivation};
use crate::spec::{Condition, Pattern, Scope, SortId, Spec};
use crate::syntax;

/// What a counterexample says, in Rocq.
struct Failure<'c> {
    condition: &'static str,
    /// The lemma of the library that refutes the condition, with its arguments.
    lemma: String,
    /// What has no derivation.
    missing: String,
    /// The evaluations that it needs.
    derived: Vec<&'c Derivation>,
}

/// The terms of these sorts that the text lists. A comma may also stand inside one.
fn listed(spec: &Spec, sorts: &[SortId], text: &str) -> Option<Vec<Pattern>> {
    let Some((&first, rest)) = sorts.split_first() else { return Some(Vec::new()) };
    let cuts = text.match_indices(", ").map(|it| it.0).filter(|_| !rest.is_empty());
    cuts.chain(rest.is_empty().then_some(text.len())).find_map(|at| {
        let own = syntax::parse_term(spec, first, &text[..at]).ok()?;
        Some([vec![own], listed(spec, rest, text.get(at + 2..).unwrap_or_default())?].concat())
    })
}

impl Model<'_> {
    fn failure<'c>(
        &self,
        semantics: &Semantics,
        found: &'c Counterexample,
        replay: &Replay,
    ) -> Translated<Failure<'c>> {
        let sides = |text: &str| match replay.fact(text)? {
            Some((id, arguments)) if id == semantics.evaluation => {
                Ok(Some(self.sides(id, &arguments).map(|it| tuple(&it))))
            }
            _ => Ok(None),
        };
        if found.condition == Condition::MayProgress {
            return refuse("a counterexample to may-progress");
        }
        let configuration = self.configuration(semantics, &found.configuration)?;
        if found.condition == Condition::ExistsProgress {
            let (lemma, missing) = (
                format!("no_rule_applies language {configuration}"),
                format!("accepts language {configuration} []"),
            );
            return Ok(Failure {
                condition: "exists_progress",
                lemma,
                missing,
                derived: Vec::new(),
            });
        }
        let Some(instance) = &found.detail.instance else {
            return refuse("a counterexample without a rule instance");
        };
        let Some(number) = found.premise else {
            let (index, [_, result]) =
                (self.index(semantics, found)?, sides(&instance.conclusion)?.unwrap_or_default());
            let lemma = format!("result_loses_index language {configuration} {result} {index}");
            let missing = format!("result_has language {index} {result}");
            return Ok(Failure {
                condition: "local_preservation",
                lemma,
                missing,
                derived: vec![instance],
            });
        };
        let premises =
            instance.premises.iter().filter_map(|it| Some((it, sides(&it.conclusion).ok()??)));
        let mut premises = premises.take(number).collect_vec();
        let Some((last, [next, result])) = premises.pop().filter(|_| premises.len() + 1 == number)
        else {
            return refuse("a counterexample whose premises are not concrete");
        };
        let mut derived = premises.iter().map(|it| it.0).collect_vec();
        let done = format!("[{}]", premises.iter().map(|it| tuple(&it.1)).join("; "));
        let start = format!("language {configuration} {done} {next}");
        if found.condition == Condition::LocalPreservation {
            let (lemma, missing) =
                (format!("premise_has_no_index {start}"), format!("typed language {next}"));
            return Ok(Failure { condition: "local_preservation", lemma, missing, derived });
        }
        derived.push(last);
        let missing = format!("accepts language {configuration} ({done} ++ [({next}, {result})])");
        Ok(Failure {
            condition: "forall_progress",
            lemma: format!("no_rule_accepts {start} {result}"),
            missing,
            derived,
        })
    }

    fn configuration(&self, semantics: &Semantics, text: &str) -> Translated<String> {
        let Ok(patterns) = syntax::parse_configuration(self.spec, text) else {
            return refuse(format!("the configuration `{text}`"));
        };
        let (id, scope) = (semantics.evaluation, Scope::default());
        let (mut writer, slots) =
            (Writer::new(self, &scope, []), self.spec[id].configuration_slots());
        let terms = patterns.iter().zip(slots).map(|(it, at)| writer.typed(it, self.slots(id)[at]));
        Ok(tuple(&terms.collect::<Translated<Vec<_>>>()?))
    }

    fn index(&self, semantics: &Semantics, found: &Counterexample) -> Translated<String> {
        let (predicate, text) = (semantics.predicate, found.index.as_deref().unwrap_or_default());
        let sorts =
            predicate.index.iter().filter_map(|&it| predicate.scope[it].kind.sort()).collect_vec();
        let Some(patterns) = listed(self.spec, &sorts, text) else {
            return refuse(format!("the index `{text}`"));
        };
        let scope = Scope::default();
        let mut writer = Writer::new(self, &scope, []);
        Ok(tuple(
            &patterns
                .iter()
                .zip(sorts)
                .map(|(it, sort)| writer.term(it, sort))
                .collect::<Translated<Vec<_>>>()?,
        ))
    }

    /// The lemmas by which inversion shows that something has no derivation, or why it does not.
    fn denial(&self, found: &Counterexample, clauses: &[Clause]) -> Result<String, String> {
        if !found.certain {
            return Err("the search for it was limited".into());
        }
        let predicate = self.spec.soundness.iter().flat_map(|it| it.lines());
        let asked = predicate
            .flat_map(|it| it.premise.uses())
            .map(|it| it.judgment)
            .filter(|_| found.condition == Condition::LocalPreservation);
        let reached = reached_from(self.spec, asked.chain(self.spec.evaluation()), true);
        inversions(self, clauses, &reached)
    }

    pub fn names_comment(&self) -> String {
        let names = self.spellings().iter().map(|it| it.join(" ")).join("; ");
        comment(&format!("The names, from 0: {names}"))
    }

    /// Gives the hypotheses of the theorem.
    pub fn refutation(
        &self,
        (semantics, clauses): (&Semantics, &[Clause]),
        found: &Counterexample,
        replay: &Replay,
        out: &mut String,
    ) -> Translated<Vec<String>> {
        let Failure { condition, lemma, missing, derived } =
            self.failure(semantics, found, replay)?;
        let steps = replay.steps(found.detail.typing.iter().chain(derived))?;
        let (name, evaluates) =
            (self.global("no_derivation"), self.of_judgment(semantics.evaluation, "evaluates"));
        say!(
            out,
            "(** * The counterexample *)\n\n{}",
            comment(&format!("{}\n   {}", found.configuration, found.detail.problem))
        );
        say!(out, "{}", self.names_comment());
        say!(out, "Definition {name} : Prop := ~ {missing}.");
        let (proof, fate) =
            (self.proof_of(&name), self.fate_in_rocq(&name).and(self.denial(found, clauses)));
        match &fate {
            Ok(lemmas) => say!(out, "{lemmas}Lemma {proof} : {name}.\nProof. deny. Qed.\n"),
            Err(why) => {
                say!(out, "{}\n", comment(&format!("A hypothesis of [unsoundness]: {why}.")))
            }
        }
        let (hypothesis, argument) = if fate.is_ok() {
            Default::default()
        } else {
            (format!(" ({proof} : {name})"), format!(" {proof}"))
        };
        say!(
            out,
            "Lemma counterexample{hypothesis} : ~ {condition} language.\nProof.\n{}  apply ({lemma});",
            steps.script
        );
        say!(out, "    [establish {evaluates} {} .. | exact {proof}].\nQed.\n", steps.most);
        say!(out, "Theorem unsoundness{hypothesis} : ~ ({CONDITIONS}).");
        say!(out, "Proof. pose proof (counterexample{argument}). tauto. Qed.\n");
        Ok(fate.err().map(|_| name).into_iter().collect())
    }
}
