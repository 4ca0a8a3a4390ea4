//! The obligations, their proofs, and the theorem that follows from them.

use itertools::Itertools;

use super::model::Model;
use super::plan::Plan;
use super::semantics::{Instance, Semantics};
use super::sorts::Shape;
use super::text::{Variable, apply, comment, implication, replace_word, say, tuple, words};
use crate::prove::{Support, Target};
use crate::spec::ProductionId;

pub const CONDITIONS: &str =
    "local_preservation language /\\ exists_progress language /\\ forall_progress language";

struct Obligation {
    name: String,
    /// Those of its rule's variables that it speaks of.
    variables: Vec<String>,
    is_assumed: bool,
}

/// Those of one evaluation rule.
struct OfRule {
    premises: Vec<Obligation>,
    accepts: Vec<Obligation>,
    result: Obligation,
}

pub struct Obligations<'m> {
    model: &'m Model<'m>,
    plan: &'m Plan<'m>,
    semantics: &'m Semantics<'m>,
    out: &'m mut String,
    /// The names of those without a proof.
    assumed: Vec<String>,
}

impl<'m> Obligations<'m> {
    /// Gives the hypotheses of the theorem.
    pub fn write(
        model: &'m Model<'m>,
        plan: &'m Plan<'m>,
        semantics: &'m Semantics<'m>,
        out: &'m mut String,
    ) -> Vec<String> {
        say!(out, "(** * The obligations *)\n");
        let mut own = Obligations { model, plan, semantics, out, assumed: Vec::new() };
        let rules = semantics.instances.iter().map(|it| own.of_rule(it)).collect_vec();
        let forms = own.of_forms();
        own.theorem(&rules, &forms);
        own.assumed
    }

    fn add(
        &mut self,
        wish: String,
        own: &[Variable],
        rest: String,
        fate: Result<Vec<Support>, String>,
    ) -> Obligation {
        let name = self.model.global(wish);
        let fate = fate.and_then(|uses| self.model.fate_in_rocq(&name).map(|()| uses));
        let variables =
            own.iter().filter(|it| words(&rest).contains(&&*it.name)).cloned().collect_vec();
        say!(
            self.out,
            "Definition {name} : Prop := {}.",
            implication(&variables, &[], &rest, "\n  ")
        );
        match &fate {
            Ok(uses) => {
                let (proof, using) = (self.model.proof_of(&name), self.model.using(uses, None));
                say!(self.out, "Lemma {proof} : {name}.\nProof. hnf; {using}prove. Qed.\n");
            }
            Err(why) => {
                say!(self.out, "{}\n", comment(&format!("A hypothesis of [soundness]: {why}.")));
                self.assumed.push(name.clone());
            }
        }
        Obligation {
            name,
            variables: variables.into_iter().map(|it| it.name).collect(),
            is_assumed: fate.is_err(),
        }
    }

    fn of_rule(&mut self, instance: &Instance) -> OfRule {
        let (rule, variables, configuration) =
            (instance.clause.id, &instance.clause.variables, &instance.configuration);
        let (name, plan) = (&self.model.rules[rule.index()], self.plan);
        let (mut premises, mut accepts) = (Vec::new(), Vec::new());
        let (mut passed, mut done) = (Vec::new(), "[]".to_owned());
        let fate = |target: Target, reached: usize| {
            let uses = plan.obligation(|it, _| *it == target)?;
            match instance.evaluations[..reached].iter().any(|it| it.is_threaded) {
                true => {
                    Err("the invariant of a `for` that threads a store is not repeated in Rocq"
                        .into())
                }
                false => Ok(uses),
            }
        };
        for (premise, evaluation) in (1..).zip(instance.evaluations) {
            let is_passed =
                format!("passed language {} {}", evaluation.configuration, evaluation.result);
            let mut known = [
                &instance.clause.conditions[..],
                &[format!("typed language {configuration}")],
                &passed,
            ]
            .concat();
            let (mut next, mut before, mut start) =
                (evaluation.configuration.clone(), done.clone(), "");
            if let Some(each) = &evaluation.each {
                let (counter, first) = (&each.counter, &each.first);
                known.push(format!("m' < {}", each.count));
                known.push(format!(
                    "(forall {counter}, {first} <= {counter} < {first} + m' -> {is_passed})"
                ));
                next = replace_word(&next, counter, &format!("({first} + m')"));
                before =
                    format!("({done} ++ span {first} m' (fun {counter} => {}))", evaluation.pair());
                start = "forall m', ";
            }
            let statement =
                |goal: String| format!("{start}{}", implication(&[], &known, &goal, "\n  "));
            premises.push(self.add(
                format!("{name}_premise_{premise}"),
                variables,
                statement(format!("typed language {next}")),
                fate(Target::Premise { rule, premise }, premise),
            ));
            let goal = format!(
                "forall r', passed language {next} r' ->\n  accepts language {configuration} ({before} ++ [({next}, r')])"
            );
            accepts.push(self.add(
                format!("{name}_accepts_{premise}"),
                variables,
                statement(goal),
                fate(Target::Accepts { rule, premise }, premise),
            ));
            let pair = evaluation.pair();
            done = format!(
                "({done} ++ {})",
                evaluation.each.as_ref().map_or(format!("[{pair}]"), |it| it.span(&pair))
            );
            passed.push(
                evaluation.each.as_ref().map_or(is_passed.clone(), |it| it.for_all(&is_passed)),
            );
        }
        let known = [
            &instance.clause.conditions[..],
            &[format!("conf_has language i' {configuration}")],
            &passed,
        ]
        .concat();
        let statement = format!(
            "forall i', {}",
            implication(
                &[],
                &known,
                &format!("result_has language i' {}", instance.result),
                "\n  "
            )
        );
        let result = self.add(
            format!("{name}_result"),
            variables,
            statement,
            fate(Target::Result { rule }, instance.evaluations.len()),
        );
        OfRule { premises, accepts, result }
    }

    /// For each constructor of programs, that some rule applies.
    fn of_forms(&mut self) -> Vec<Obligation> {
        let (model, id) = (self.model, self.semantics.evaluation);
        let (slots, program) = (model.spec[id].configuration_slots(), self.program());
        let variable = |name: String, of_type| Variable { name, of_type };
        let others = slots
            .iter()
            .map(|&at| variable(format!("a'{at}"), model.sorts.text(model.slots(id)[at])))
            .collect_vec();
        let mut add = |wish: &str,
                       parts: Vec<Variable>,
                       term: Option<String>,
                       root: Option<Option<ProductionId>>| {
            let own = slots.iter().zip(&others).map(|(&at, it)| {
                term.clone().filter(|_| Some(at) == program).unwrap_or(it.name.clone())
            });
            let configuration = tuple(&own.collect_vec());
            let statement =
                format!("typed language {configuration} -> accepts language {configuration} []");
            let fate = self.plan.obligation(|it, trace| {
                matches!(it, Target::Applies { .. }) && root.is_none_or(|it| it == trace.root)
            });
            self.add(format!("{wish}_applies"), &[&others[..], &parts].concat(), statement, fate)
        };
        let Some(at) = program else { return vec![add("some_rule", Vec::new(), None, None)] };
        let each = model.sorts.constructors(model.slots(id)[at].sort).iter().map(|constructor| {
            let fields = model.sorts.fields(&constructor.shape).into_iter();
            let parts = fields
                .map(|it| {
                    variable(
                        format!("b'{}", it.slot),
                        it.holds.map_or("nat".into(), |it| model.sorts.text(it)),
                    )
                })
                .collect_vec();
            let root = if let Shape::Node(production, _) = constructor.shape {
                Some(production)
            } else {
                None
            };
            let term = apply(&constructor.name, parts.iter().map(|it| &it.name));
            add(&constructor.name, parts, Some(term), Some(root))
        });
        each.collect()
    }

    /// The slot whose constructors are the forms of programs.
    fn program(&self) -> Option<usize> {
        let (model, id) = (self.model, self.semantics.evaluation);
        model.program_slot(id).filter(|&at| {
            !model.slots(id)[at].is_list && model.sorts.is_term(model.slots(id)[at].sort)
        })
    }

    fn fact(&self, obligation: &Obligation) -> String {
        let name = &obligation.name;
        if obligation.is_assumed {
            self.model.global(format!("{name}_assumed"))
        } else {
            self.model.proof_of(name)
        }
    }

    fn theorem(&mut self, rules: &[OfRule], forms: &[Obligation]) {
        let hypotheses = self
            .assumed
            .iter()
            .map(|it| format!("\n  ({} : {it})", self.model.global(format!("{it}_assumed"))))
            .join("");
        let instance = |it: &Obligation| apply(&self.fact(it), &it.variables);
        let by_rules = |proof: &dyn Fn(&OfRule) -> String| {
            let cases = self.semantics.instances.iter().zip(rules).map(|(instance, rule)| {
                let names =
                    instance.clause.variables.iter().map(|it| format!(" {}", it.name)).join("");
                format!("\n      + intros{names}; {}.", proof(rule))
            });
            format!("by_instances.{}", cases.collect::<String>())
        };
        let along = |all: &[Obligation]| {
            format!(
                "intros; {}apply along_nil",
                all.iter().map(|it| format!("next_premise {}; ", instance(it))).join("")
            )
        };
        let mut text = format!(
            "(** * The theorem *)\n\nTheorem soundness{hypotheses} :\n  {CONDITIONS}.\nProof.\n"
        );
        say!(
            text,
            "  assert (local' : local_preservation language).\n  {{ apply local_preservation_by_rules."
        );
        say!(text, "    - {}", by_rules(&|it| along(&it.premises)));
        say!(
            text,
            "    - {} }}",
            by_rules(&|it| format!("use_each; apply {}; given", instance(&it.result)))
        );
        let slots = self.model.spec[self.semantics.evaluation].configuration_slots();
        let pattern = slots
            .iter()
            .map(|at| format!("a'{at}"))
            .reduce(|left, right| format!("[{left} {right}]"));
        let cases = self.program().map(|at| format!("; destruct a'{at}")).unwrap_or_default();
        say!(
            text,
            "  split; [exact local' | split].\n  - intros {}{cases}.",
            pattern.unwrap_or("[]".into())
        );
        forms.iter().for_each(|it| say!(text, "      + apply {}.", self.fact(it)));
        say!(
            text,
            "  - apply (forall_progress_by_rules _ local'). {}\nQed.\n",
            by_rules(&|it| along(&it.accepts))
        );
        let facts = self
            .assumed
            .iter()
            .map(|it| format!(" {}", self.model.global(format!("{it}_assumed"))))
            .join("");
        say!(
            text,
            "Corollary {}{hypotheses} :",
            self.model.global("typed_programs_do_not_go_wrong")
        );
        say!(
            text,
            "  forall c', typed language c' -> ~ goes_wrong language c'.\nProof. exact (soundness_must _ (soundness{facts})). Qed.\n"
        );
        self.out.push_str(&text);
    }
}
