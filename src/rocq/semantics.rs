//! The spec as a semantics in the paper's sense: instances of rules, and an indexed predicate.

use itertools::Itertools;

use super::model::Model;
use super::refusal::{Translated, refuse, refuse_at};
use super::rules::{Clause, Evaluation};
use super::text::{Variable, binders, conjunction, implication, product, say, tuple};
use super::writer::Writer;
use crate::spec::{JudgmentId, Line, MetaId, Pattern, Soundness, Visit};

/// An evaluation rule, with its evaluation premises.
pub struct Instance<'c> {
    pub clause: &'c Clause,
    pub evaluations: &'c [Evaluation],
    pub configuration: String,
    pub result: String,
}

pub struct Semantics<'c> {
    pub evaluation: JudgmentId,
    pub predicate: &'c Soundness,
    pub instances: Vec<Instance<'c>>,
}

impl Evaluation {
    pub fn pair(&self) -> String {
        format!("({}, {})", self.configuration, self.result)
    }
}

impl Instance<'_> {
    fn premises(&self) -> String {
        if self.evaluations.iter().all(|it| it.each.is_none()) {
            return format!("[{}]", self.evaluations.iter().map(Evaluation::pair).join("; "));
        }
        let each = self.evaluations.iter().map(|it| match &it.each {
            Some(each) => format!("{} ++ ", each.span(&it.pair())),
            None => format!("{} :: ", it.pair()),
        });
        format!("({}[])", each.collect::<String>())
    }
}

/// `let '(a, b) := whole in`
pub fn unpacking(parts: &[String], whole: &str) -> String {
    match parts {
        [] => String::new(),
        [only] => format!("let {only} := {whole} in "),
        _ => format!("let '{} := {whole} in ", tuple(parts)),
    }
}

impl<'s> Model<'s> {
    /// `None` for a spec without a `soundness` block.
    pub fn semantics<'c>(&'c self, clauses: &'c [Clause]) -> Translated<Option<Semantics<'c>>> {
        let (Some(evaluation), Some(predicate)) = (self.spec.evaluation(), &self.spec.soundness)
        else {
            return Ok(None);
        };
        if self.is_coinductive(evaluation) {
            return refuse_at(
                self.spec[evaluation].span,
                "the conditions for a coinductive evaluation",
            );
        }
        let instances = clauses.iter().filter(|it| it.judgment == evaluation).map(|clause| {
            let [configuration, result] = self.sides(evaluation, &clause.head).map(|it| tuple(&it));
            let evaluations = clause.evaluations.as_deref().map_err(Clone::clone)?;
            Ok(Instance { clause, evaluations, configuration, result })
        });
        Ok(Some(Semantics { evaluation, predicate, instances: instances.try_collect()? }))
    }

    pub fn instance_name(&self, clause: &Clause) -> String {
        self.global(format!("{}_instance", self.rules[clause.id.index()]))
    }

    /// The types of a configuration and of a result.
    pub fn side_types(&self, evaluation: JudgmentId) -> [String; 2] {
        let types = self.slots(evaluation).into_iter().map(|it| self.sorts.text(it)).collect_vec();
        self.sides(evaluation, &types).map(|it| product(&it))
    }

    pub fn language(&self, semantics: &Semantics, out: &mut String) -> Translated<()> {
        let Semantics { evaluation, predicate, instances } = semantics;
        let [configuration, result] = self.side_types(*evaluation);
        say!(out, "(** * The semantics that the conditions speak of *)\n");
        say!(out, "(* The evaluation rules again, with their evaluation premises as data. *)");
        out.push_str(&format!("Inductive rule : {configuration} -> list ({configuration} * {result}) -> {result} -> Prop :="));
        for it in instances {
            let conclusion = format!("rule {} {} {}", it.configuration, it.premises(), it.result);
            let statement =
                implication(&it.clause.variables, &it.clause.conditions, &conclusion, "\n    ");
            out.push_str(&format!("\n| {} : {statement}", self.instance_name(it.clause)));
        }
        say!(out, ".\n");
        let judgment = &self.spec[*evaluation];
        let has = [
            self.side(
                semantics,
                "configuration_lines",
                &predicate.configuration,
                &judgment.configuration_slots(),
                out,
            )?,
            self.side(semantics, "result_lines", &predicate.result, &judgment.result_slots, out)?,
        ];
        let index = predicate.index.iter().filter_map(|&it| predicate.scope[it].kind.sort());
        let index = product(&index.map(|it| self.sorts.type_of(it)).collect_vec());
        say!(
            out,
            "Definition language : semantics {configuration} {result} {index} := {{|\n  instance := rule;"
        );
        say!(out, "  conf_has i' c' := {};\n  result_has i' c' := {}\n|}}.\n", has[0], has[1]);
        Ok(())
    }

    /// Defines one side of the predicate, and gives it as a proposition about `i'` and `c'`.
    fn side(
        &self,
        semantics: &Semantics,
        wish: &str,
        lines: &[Line],
        slots: &[usize],
        out: &mut String,
    ) -> Translated<String> {
        let (name, predicate) = (self.global(wish), semantics.predicate);
        if predicate.index.iter().any(|&it| {
            predicate.scope[it].kind.sort().is_none() || predicate.scope[it].kind.is_family()
        }) {
            return refuse_at(predicate.span, "an index that is a range or a subscript");
        }
        let mut writer = Writer::new(self, &predicate.scope, lines);
        let mut known: Vec<MetaId> = predicate.index.clone();
        let index = known.iter().map(|&it| writer.parameter(it)).collect_vec();
        let (mut own, mut parts): (Vec<Variable>, _) = (Vec::new(), Vec::new());
        for &at in slots {
            let (pattern, of) = (&predicate.slots[at], self.slots(semantics.evaluation)[at]);
            if let Pattern::Meta(id) = pattern
                && !known.contains(id)
            {
                known.push(*id);
                own.push(writer.parameter(*id));
                continue;
            }
            pattern.metas().into_iter().for_each(|it| drop(writer.parameter(it)));
            let whole = writer.new_variable("whole", self.sorts.text(of));
            parts.push(format!("{} = {}", whole.name, writer.typed(pattern, of)?));
            own.push(whole);
        }
        for line in lines {
            parts.extend(writer.premise(&line.premise).map_err(|it| it.at(line.span))?);
        }
        let body = conjunction(&writer.take_variables(&known), &parts);
        say!(
            out,
            "Definition {name} {} : Prop :=\n  {body}.\n",
            binders(&[&index[..], &own].concat())
        );
        let [index, own] = [index, own].map(|it| it.into_iter().map(|it| it.name).collect_vec());
        Ok(format!(
            "{}{}{name} {}",
            unpacking(&index, "i'"),
            unpacking(&own, "c'"),
            [&index[..], &own].concat().join(" ")
        ))
    }

    /// The `require` lines, as one proposition.
    pub fn requirements(&self) -> Translated<String> {
        let Some(given) = &self.spec.given else {
            return refuse("the requirements of no parameter");
        };
        let (mut writer, mut parts) =
            (Writer::new(self, &given.scope, &given.requirements), Vec::new());
        for line in &given.requirements {
            parts.extend(writer.premise(&line.premise).map_err(|it| it.at(line.span))?);
        }
        Ok(conjunction(&writer.take_variables(&[]), &parts))
    }
}
