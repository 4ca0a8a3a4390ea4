//! The negation of a spec's lemmas, from a counterexample to one.

use itertools::Itertools;

use super::model::Model;
use super::plan::inversions;
use super::refusal::{Translated, refuse};
use super::replay::Replay;
use super::rules::Clause;
use super::text::{comment, conjunction, say};
use crate::analysis::reached_from;
use crate::outcome::Counterexample;

impl Model<'_> {
    /// Applies the lemma to the derivations of its premises, and inverts what it then concludes.
    pub fn false_lemma(
        &self,
        clauses: &[Clause],
        found: &Counterexample,
        replay: &Replay,
        out: &mut String,
    ) -> Translated<()> {
        let mut lemmas = self.spec.lemmas.iter();
        let Some((at, lemma)) = lemmas.find_position(|it| found.rule.as_ref() == Some(&it.name))
        else {
            return refuse("a counterexample to an unknown lemma");
        };
        let asked = lemma.conclusion.premise.uses().into_iter().map(|it| it.judgment);
        let reached = reached_from(self.spec, asked, true);
        let inversions = inversions(self, clauses, &reached).ok().filter(|_| found.certain);
        let Some(inversions) = inversions else {
            return refuse(
                "a counterexample to a lemma whose conclusion inversion does not refute",
            )
            .map_err(|it| it.at(lemma.span));
        };
        let steps = replay.steps(&found.detail.typing)?;
        let facts = found.detail.typing.iter().filter_map(|it| replay.fact(&it.conclusion).ok()?);
        let (statement, facts) = (self.statement(lemma)?, facts.collect_vec());
        if !facts.iter().map(|it| it.0).eq(statement.judgments.iter().map(|it| it.1)) {
            return refuse("a counterexample whose premises are not concrete");
        }
        let mut premises = vec![format!("replay {}", steps.most); statement.premises.len()];
        for ((position, ..), (id, arguments)) in statement.judgments.iter().zip(facts) {
            let fact = format!("{} {}", self.judgment(id), arguments.join(" "));
            premises[*position] = format!("premise_is ({fact}) {}", steps.most);
        }
        say!(out, "(** * The counterexample *)\n\n{}", comment(&found.detail.problem));
        say!(out, "{}\n{inversions}", self.names_comment());
        say!(
            out,
            "Lemma counterexample : ~ {}.\nProof.\n{}  hnf; unshelve (unfold {0}; feed;",
            self.lemma_name(at),
            steps.script
        );
        say!(
            out,
            "    [{}idtac]; deny_concrete); inhabit.\nQed.\n",
            premises.iter().map(|it| format!("{it} | ")).join("")
        );
        let all = (0..self.spec.lemmas.len()).map(|at| self.lemma_name(at)).collect_vec();
        say!(out, "Theorem unsoundness : ~ ({}).", conjunction(&[], &all));
        say!(out, "Proof. pose proof counterexample. tauto. Qed.\n");
        Ok(())
    }
}
