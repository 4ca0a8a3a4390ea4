//! The spec's own lemmas, and determinism.

use itertools::Itertools;
use num_traits::ToPrimitive;

use super::model::Model;
use super::plan::{Fate, Plan};
use super::refusal::Translated;
use super::replay::Replay;
use super::rules::Statement;
use super::text::{
    Variable, alternatives, apply, comment, conjunction, implication, numbered, say,
};
use crate::prove::Support;
use crate::spec::{JudgmentId, Pattern, Premise, Query, Visit};

impl Model<'_> {
    pub fn lemma_name(&self, at: usize) -> String {
        self.global(format!("lemma_{}", self.spec.lemmas[at].name))
    }

    pub fn proof_of(&self, statement: &str) -> String {
        self.global(format!("{statement}_holds"))
    }

    /// Of the proof of a statement, as far as Rocq has been asked.
    pub fn fate_in_rocq(&self, statement: &str) -> Fate {
        match self.is_rejected(&self.proof_of(statement)) {
            true => Err("Rocq did not accept the proof that bscheck wrote".into()),
            false => Ok(()),
        }
    }

    pub fn lemma_statements(&self, out: &mut String) -> Translated<()> {
        if !self.spec.lemmas.is_empty() {
            say!(out, "(** * The lemmas, as statements *)\n");
        }
        for (at, lemma) in self.spec.lemmas.iter().enumerate() {
            let statement = self.statement(lemma).map_err(|it| it.at(lemma.span))?;
            define(&self.lemma_name(at), &statement, out);
        }
        Ok(())
    }

    fn determinism(&self, id: JudgmentId) -> Statement {
        let (slots, judgment) = (self.slots(id), &self.spec[id]);
        let outputs = if judgment.result_slots.is_empty() {
            vec![slots.len() - 1]
        } else {
            judgment.result_slots.clone()
        };
        let first = numbered("x", slots.len());
        let second = (0..slots.len())
            .map(|at| if outputs.contains(&at) { format!("y'{at}") } else { first[at].clone() })
            .collect_vec();
        let variable = |names: &[String], at: usize| Variable {
            name: names[at].clone(),
            of_type: self.sorts.text(slots[at]),
        };
        let variables = (0..slots.len())
            .map(|at| variable(&first, at))
            .chain(outputs.iter().map(|&at| variable(&second, at)));
        Statement {
            variables: variables.collect(),
            premises: [&first, &second].map(|it| apply(self.judgment(id), it)).into(),
            conclusion: conjunction(
                &[],
                &outputs.iter().map(|&at| format!("{} = {}", first[at], second[at])).collect_vec(),
            ),
            judgments: vec![(0, id, first)],
        }
    }

    pub fn support_name(&self, lemma: Support) -> Option<String> {
        match lemma {
            Support::Stated(at) => Some(self.lemma_name(at)),
            Support::Determinism(id) => Some(self.of_judgment(id, "determinism")),
            _ => None,
        }
    }

    /// The name of the assumption that the parameter meets its `require` lines, if there are any.
    pub fn requirement(&self) -> Option<String> {
        self.spec.requirements().next().map(|_| self.global("requirements_met"))
    }

    /// Tells the tactics which of the lemmas that are no structural ones the next proof uses.
    pub fn using(&self, uses: &[Support], own: Option<Support>) -> String {
        let others =
            uses.iter().filter(|&&it| Some(it) != own).filter_map(|&it| self.support_name(it));
        let lemmas = others.unique().map(|it| format!("with_lemma {}; ", self.proof_of(&it)));
        self.requirement()
            .map(|it| format!("with_assumption {it}; "))
            .into_iter()
            .chain(lemmas)
            .collect()
    }

    /// Gives the fate of each lemma of the spec.
    pub fn lemma_proofs(
        &self,
        plan: &Plan,
        replay: &Replay,
        out: &mut String,
    ) -> Translated<Vec<Fate>> {
        let mut fates = (0..self.spec.lemmas.len()).map(|at| plan.stated(at)).collect_vec();
        let stated = (0..fates.len()).filter(|&at| fates[at].is_ok()).map(Support::Stated);
        let needed = plan.closure(&stated.chain(plan.used_by_conditions()).collect_vec());
        if let Some(evaluation) = self.spec.evaluation().filter(|_| self.spec.soundness.is_some()) {
            say!(
                out,
                "Ltac as_judgment H ::= {}.\n",
                alternatives([format!(
                    "apply {} in H",
                    self.of_judgment(evaluation, "of_evaluates")
                )])
            );
        }
        for lemma in needed {
            let (Some(name), Some(established)) =
                (self.support_name(lemma), plan.established(lemma))
            else {
                continue;
            };
            let (statement, induction) = match lemma {
                Support::Stated(at) if self.is_example(at) => continue,
                Support::Stated(at) => {
                    (self.statement(&self.spec.lemmas[at])?, established.induction)
                }
                Support::Determinism(id) => (self.determinism(id), Some(0)),
                _ => continue,
            };
            if matches!(lemma, Support::Determinism(_)) {
                define(&name, &statement, out);
            }
            let using = self.using(&established.uses, Some(lemma));
            say!(out, "Lemma {} : {name}.\nProof.", self.proof_of(&name));
            match induction.and_then(|at| statement.judgments.get(at)) {
                Some(major) => self.by_induction(&statement, major, &using, out),
                None => say!(out, "  hnf; {using}prove."),
            }
            say!(out, "Qed.\n");
        }
        for (at, fate) in fates.iter_mut().enumerate() {
            if self.is_example(at) {
                *fate = self.example(at, replay, out);
            }
            if let Err(why) = fate {
                say!(
                    out,
                    "{}\n",
                    comment(&format!("{} is not proved here: {why}.", self.lemma_name(at)))
                );
            }
        }
        Ok(fates)
    }

    /// The theorem of a spec without conditions. Gives its hypotheses.
    pub fn all_lemmas(&self, fates: &[Fate], out: &mut String) -> Vec<String> {
        let names = (0..fates.len()).map(|at| self.lemma_name(at)).collect_vec();
        let assumed =
            names.iter().zip(fates).filter(|it| it.1.is_err()).map(|it| it.0.clone()).collect_vec();
        let hypotheses =
            assumed.iter().map(|it| format!("\n  ({} : {it})", self.proof_of(it))).join("");
        let proof = names
            .iter()
            .map(|it| self.proof_of(it))
            .rev()
            .reduce(|rest, it| apply("conj", [it, rest]));
        say!(out, "Theorem soundness{hypotheses} :\n  {}.", conjunction(&[], &names));
        say!(out, "Proof. exact {}. Qed.\n", proof.unwrap_or("I".into()));
        assumed
    }

    fn is_example(&self, at: usize) -> bool {
        let lemma = &self.spec.lemmas[at];
        let is_judgment = matches!(lemma.conclusion.premise, Premise::Judgment(..));
        lemma.premises.is_empty() && (is_judgment || self.infinite_search(at).is_some())
    }

    /// The tactic for an example that has no finite derivation to replay. It may well fail, so it is
    /// tried only where the lemmas are all that there is to prove.
    fn infinite_search(&self, at: usize) -> Option<String> {
        let (lemma, mut largest) = (&self.spec.lemmas[at], 0);
        let (premise, mut is_infinite) = (&lemma.conclusion.premise, false);
        premise.visit(&mut |it| match it {
            Pattern::Rec(_) => is_infinite = true,
            Pattern::Numeral(value) => largest = largest.max(value.to_u8().unwrap_or(0).into()),
            _ => {}
        });
        is_infinite |= premise.uses().into_iter().any(|it| self.is_coinductive(it.judgment));
        if !is_infinite || self.spec.soundness.is_some() || !premise.metas().is_empty() {
            return None;
        }
        match premise {
            Premise::Judgment(..) => Some(format!("derive_infinite {}", largest + 2usize)),
            Premise::Not(body) if matches!(**body, Premise::Judgment(..)) => {
                Some("refute_infinite".into())
            }
            _ => None,
        }
    }

    fn example(&self, at: usize, replay: &Replay, out: &mut String) -> Fate {
        let (lemma, name) = (&self.spec.lemmas[at], self.lemma_name(at));
        self.fate_in_rocq(&name)?;
        if self.spec.given.is_some() {
            return Err("it is checked only for some values of the parameter".into());
        }
        let query = Query { scope: lemma.scope.clone(), premise: lemma.conclusion.premise.clone() };
        if let Some(search) = self.infinite_search(at) {
            if replay.answer(&query).is_err() {
                return Err("`bscheck prove` does not prove it".into());
            }
            say!(out, "Lemma {} : {name}.\nProof. hnf; {search}. Qed.\n", self.proof_of(&name));
            return Ok(());
        }
        let steps = replay.answer(&query).and_then(|it| replay.steps([&it]));
        let steps = steps.map_err(|it| format!("there is no replay of {}", it.what()))?;
        say!(
            out,
            "Lemma {} : {name}.\nProof.\n{}  hnf; replayed {}.\nQed.\n",
            self.proof_of(&name),
            steps.script,
            steps.most + lemma.scope.metas.len()
        );
        Ok(())
    }

    fn by_induction(
        &self,
        statement: &Statement,
        (position, id, own): &(usize, JudgmentId, Vec<String>),
        using: &str,
        out: &mut String,
    ) {
        let (arguments, proofs) =
            (numbered("a", own.len()), numbered("h", statement.premises.len()));
        let equations =
            arguments.iter().zip(own).map(|(argument, it)| format!("{argument} = {it}"));
        let others = |all: &[String]| {
            all.iter()
                .enumerate()
                .filter(|it| it.0 != *position)
                .map(|it| it.1.clone())
                .collect_vec()
        };
        let rest = implication(
            &statement.variables,
            &equations.chain(others(&statement.premises)).collect_vec(),
            &statement.conclusion,
            " ",
        );
        let (variables, arguments) =
            (statement.variables.iter().map(|it| &it.name).join(" "), arguments.join(" "));
        say!(out, "  hnf; {using}first [solve [directly] | idtac].");
        say!(
            out,
            "  all: enough (general : forall {arguments}, {} {arguments} ->\n    hypothesis ({rest}))",
            self.judgment(*id)
        );
        let (holes, same) = (" _".repeat(own.len()), " eq_refl".repeat(own.len()));
        let proof = format!(
            "general{holes} {} {variables}{same} {}",
            proofs[*position],
            others(&proofs).join(" ")
        );
        say!(out, "    by exact (fun {variables} {} => {proof}).", proofs.join(" "));
        say!(out, "  all: forwards; by_derivation; prove_case.");
    }
}

fn define(name: &str, statement: &Statement, out: &mut String) {
    let body =
        implication(&statement.variables, &statement.premises, &statement.conclusion, "\n  ");
    say!(out, "Definition {name} : Prop := {body}.\n");
}
