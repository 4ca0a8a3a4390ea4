//! A spec as Rocq definitions, and what is proved or refuted of it as proofs that Rocq checks.
//!
//! The prover keeps no steps. A certificate has its lemmas, inductions and obligations, and the
//! bounded tactics of `library/` close each case again.

pub mod coqc;
mod cycles;
mod equivalence;
mod false_lemma;
mod fitting;
mod grammar;
mod graph;
mod hooks;
mod kinds;
mod laws;
mod lemmas;
mod library;
mod model;
mod obligations;
mod plan;
mod refusal;
mod refutation;
mod replay;
mod rules;
mod semantics;
mod sorts;
mod structural;
mod subsumption;
mod text;
mod twins;
mod unknowns;
mod writer;

use itertools::Itertools;

use crate::engine::Parameter;
use crate::outcome::{Counterexample, Derivation, Options, SpecReport};
use crate::prove::Attempt;
use crate::spec::{Condition, Diagnostic, RuleId, Scope, Spec};
use model::{Model, Setting};
use obligations::Obligations;
use plan::Plan;
use refusal::{Translated, refuse};
use replay::Replay;
use rules::Clause;
use semantics::Semantics;
use text::{comment, say};

pub struct Certificate {
    pub text: String,
    /// `soundness` or `unsoundness`.
    pub theorem: &'static str,
    /// The statements that the theorem assumes.
    pub hypotheses: Vec<String>,
}

/// The grammar, judgments, rules and lemmas.
pub fn definitions(spec: &Spec) -> Result<String, Vec<Diagnostic>> {
    with_translation(spec, Setting::default(), |it| {
        let mut body = String::new();
        it.model.grammar(&mut body)?;
        it.judgments(None, &mut body)?;
        Ok(it.file("The definitions of the spec.", &library::DEFINITIONS, body, None))
    })
}

/// The definitions, and that these ground derivations are derivations by them.
pub fn examples(
    spec: &Spec,
    derivations: &[&Derivation],
    options: &Options,
    parameter: Option<&Parameter>,
) -> Result<String, Vec<Diagnostic>> {
    let setting = Setting { is_literal: options.literal_names, ..Setting::default() };
    with_translation(spec, setting, |it| {
        let (mut body, replay) =
            (it.preamble(parameter)?, Replay { model: it.model, options, parameter });
        for (number, derivation) in (1..).zip(derivations) {
            let steps = replay.steps([*derivation])?;
            let Some((id, arguments)) = replay.fact(&derivation.conclusion)? else {
                return refuse("a query that is no single judgment");
            };
            let name = it.model.global(format!("example_{number}"));
            say!(
                body,
                "{}\nExample {name} : {} {}.",
                comment(&derivation.conclusion),
                it.model.judgment(id),
                arguments.join(" ")
            );
            say!(body, "Proof.\n{}  replayed {}.\nQed.\n", steps.script, steps.most);
        }
        Ok(it.file(
            "The examples at the end are derivations that bscheck found.",
            &library::all_parts(),
            body,
            parameter,
        ))
    })
}

/// What a certificate is made from.
pub struct Evidence<'r> {
    pub attempt: Attempt,
    /// The likeliest to have a proof come first.
    pub counterexamples: Vec<&'r Counterexample>,
}

impl<'r> Evidence<'r> {
    /// For what `prove` reported. A false lemma says nothing against the conditions.
    pub fn of(spec: &Spec, report: &'r SpecReport, options: &Options) -> Self {
        let refutes =
            |it: &&Counterexample| it.condition != Condition::Lemma || spec.soundness.is_none();
        let found = report.counterexamples.iter().filter(refutes);
        let whole = Options { only: Vec::new(), ..options.clone() };
        Evidence {
            attempt: crate::prove::attempt(spec, &whole, &options.interrupt),
            counterexamples: found.sorted_by_key(|it| !it.certain).collect(),
        }
    }
}

/// A proof of the conditions, or of their negation. It does without the `rejected` lemmas, and has
/// as hypotheses what they proved.
pub fn certificate(
    spec: &Spec,
    Evidence { attempt, counterexamples }: &Evidence,
    options: &Options,
    rejected: &[String],
) -> Result<Certificate, Vec<Diagnostic>> {
    let passed = &attempt.outline.passed;
    let setting = Setting { is_literal: options.literal_names, passed, rejected };
    let refutations = counterexamples
        .iter()
        .map(|found| with_translation(spec, setting, |it| it.refutation(found, options)));
    let refutation = refutations.find_or_first(Result::is_ok);
    refutation.unwrap_or_else(|| with_translation(spec, setting, |it| it.proof(attempt, options)))
}

struct Translation<'m> {
    model: &'m Model<'m>,
    clauses: &'m [Clause],
    semantics: Translated<Option<Semantics<'m>>>,
}

fn with_translation<T>(
    spec: &Spec,
    setting: Setting,
    write: impl FnOnce(&Translation) -> Translated<T>,
) -> Result<T, Vec<Diagnostic>> {
    let translate = || {
        let model = &Model::new(spec, setting)?;
        // This names the functions on sorts, which no variable of a rule may then hide.
        model.grammar(&mut String::new())?;
        let clauses: &Vec<Clause> =
            &(0..spec.rules.len()).map(|at| model.clause(RuleId::new(at))).try_collect()?;
        write(&Translation { model, clauses, semantics: model.semantics(clauses) })
    };
    translate().map_err(|it| it.diagnostics(spec))
}

impl Translation<'_> {
    fn semantics(&self) -> Option<&Semantics<'_>> {
        self.semantics.as_ref().ok()?.as_ref()
    }

    fn file(
        &self,
        claim: &str,
        library: &[&str],
        mut body: String,
        parameter: Option<&Parameter>,
    ) -> String {
        let model = self.model;
        let binders = match model.sorts.is_literal {
            true => {
                "Binders are names like any other, as under --literal-names: terms are compared as spelled.\n"
            }
            false => include_str!("binders.txt"),
        };
        if model.spec.given.is_some() && parameter.is_none() {
            say!(body, "End Given.\n");
        }
        let header =
            format!("Written by bscheck.\n\n{claim}\n\n{}\n{binders}", include_str!("header.txt"));
        format!("{}\n\n{}\n{body}", comment(&header), library.join("\n"))
    }

    /// All that follows the grammar. Without a value, the `given` parameter is any.
    fn judgments(&self, parameter: Option<&Parameter>, out: &mut String) -> Translated<()> {
        let model = self.model;
        if let Some(given) = &model.spec.given {
            let (name, of_type) = (model.given(), model.sorts.type_of(given.sort));
            let value = parameter.and_then(|it| match it {
                Parameter::Value(value) => Some(value),
                Parameter::Example(number) => given.examples.get(number - 1).map(|it| &it.value),
            });
            match value
                .map(|it| writer::Writer::new(model, &Scope::default(), []).term(it, given.sort))
            {
                Some(value) => say!(out, "Definition {name} : {of_type} := {}.\n", value?),
                None => say!(out, "Section Given.\nContext ({name} : {of_type}).\n"),
            }
        }
        model.judgments(self.clauses, out)?;
        if model.spec.given.is_some() {
            say!(out, "Definition requirements : Prop := {}.\n", model.requirements()?);
        }
        match &self.semantics {
            Ok(semantics) => semantics.iter().try_for_each(|it| model.language(it, out))?,
            Err(refusal) => say!(
                out,
                "{}\n",
                comment(&format!("There is no [language]: that needs {}.", refusal.what()))
            ),
        }
        model.lemma_statements(out)
    }

    /// The definitions, and all that the tactics need.
    fn preamble(&self, parameter: Option<&Parameter>) -> Translated<String> {
        let (model, mut out, mut laws) = (self.model, String::new(), String::new());
        model.grammar(&mut out)?;
        let rewrites = model.laws(&mut laws)?;
        // A section takes no global hints.
        let is_early = model.spec.given.is_some();
        out.push_str(if is_early { &laws } else { "" });
        self.judgments(parameter, &mut out)?;
        say!(out, "{}{}", if is_early { "" } else { &laws }, library::SEAL);
        model.sort_hooks(&rewrites, &mut out);
        model.unfoldings(&mut out);
        model.judgment_hooks(self.clauses, self.semantics(), &mut out);
        Ok(out)
    }

    fn proof(&self, attempt: &Attempt, options: &Options) -> Translated<Certificate> {
        let (model, plan) = (self.model, &Plan::new(self.model, self.clauses, attempt));
        let semantics = self.semantics.as_ref().map_err(Clone::clone)?;
        let mut body = self.preamble(None)?;
        if let Some(name) = model.requirement() {
            say!(body, "Context ({name} : requirements).\n");
        }
        say!(body, "(** * The lemmas *)\n\n{}", plan.structural.as_deref().unwrap_or_default());
        if semantics.is_none() {
            model.infinite_hooks(self.clauses, &mut body);
        }
        let fates =
            model.lemma_proofs(plan, &Replay { model, options, parameter: None }, &mut body)?;
        let (stated, hypotheses) = match semantics {
            Some(semantics) => (
                "local preservation, ∃-progress and ∀-progress, for all configurations.\nThat typed programs do not go wrong follows from it.",
                Obligations::write(model, plan, semantics, &mut body),
            ),
            None => (
                "the lemmas of the spec, which has no conditions to meet.",
                model.all_lemmas(&fates, &mut body),
            ),
        };
        Ok(self.finish(("soundness", stated), hypotheses, body, None))
    }

    fn refutation(&self, found: &Counterexample, options: &Options) -> Translated<Certificate> {
        let model = self.model;
        let semantics = self.semantics.as_ref().map_err(Clone::clone)?;
        let mut value = model
            .spec
            .given
            .iter()
            .zip(&found.detail.given)
            .map(|(given, it)| crate::syntax::parse_term(model.spec, given.sort, &it.value));
        let Ok(value) = value.next().transpose() else {
            return refuse("this value of the parameter");
        };
        let parameter = value.map(Parameter::Value);
        let mut body = self.preamble(parameter.as_ref())?;
        let replay = &Replay { model, options, parameter: parameter.as_ref() };
        let (stated, hypotheses) = match semantics {
            Some(semantics) => (
                "that local preservation, ∃-progress and ∀-progress do not all hold.\n[counterexample] says which fails.",
                model.refutation((semantics, self.clauses), found, replay, &mut body)?,
            ),
            None => {
                model.false_lemma(self.clauses, found, replay, &mut body)?;
                (
                    "that the lemmas of the spec do not all hold.\n[counterexample] says which fails.",
                    Vec::new(),
                )
            }
        };
        Ok(self.finish(("unsoundness", stated), hypotheses, body, parameter.as_ref()))
    }

    fn finish(
        &self,
        (theorem, stated): (&'static str, &str),
        hypotheses: Vec<String>,
        body: String,
        parameter: Option<&Parameter>,
    ) -> Certificate {
        let assumed = match hypotheses.len() {
            0 => "It has no hypotheses.".to_owned(),
            count => {
                format!("Its hypotheses ({count}) are left to prove; a comment at each says why.")
            }
        };
        let scope = match (&self.model.spec.given, parameter) {
            (None, _) => "",
            (_, None) => "\nIt is about each value of the parameter that meets [requirements].",
            _ => {
                "\nIt is about one value of the parameter. That this meets [requirements] is not proved."
            }
        };
        let claim =
            format!("The theorem [{theorem}], at the end, states {stated}\n{assumed}{scope}");
        let text = format!(
            "{}Print Assumptions {theorem}.\n",
            self.file(&claim, &library::all_parts(), body, parameter)
        );
        Certificate { text, theorem, hypotheses }
    }
}
