//! Rules and lemmas as propositions, and judgments as inductive types.

use itertools::Itertools;

use super::grammar::notation;
use super::graph::groups;
use super::model::Model;
use super::refusal::{Translated, refuse, refuse_at};
use super::text::{Variable, comment, conjunction, implication, say, tuple};
use super::writer::{Loop, Writer};
use crate::spec::{JudgmentId, Line, Pattern, Premise, Rule, RuleId, Visit};

/// An evaluation premise, or one under `for`.
pub struct Evaluation {
    pub each: Option<Loop>,
    pub configuration: String,
    pub result: String,
    /// Whether each turn of the `for` starts from what the last one gave, as from a store.
    pub is_threaded: bool,
}

pub struct Clause {
    pub id: RuleId,
    pub judgment: JudgmentId,
    pub variables: Vec<Variable>,
    /// In the order written, with the evaluation premises.
    pub premises: Vec<String>,
    /// Those that are no evaluation premises of an evaluation rule.
    pub conditions: Vec<String>,
    /// The others; a refusal if the conditions cannot be stated of them.
    pub evaluations: Translated<Vec<Evaluation>>,
    pub head: Vec<String>,
    /// Whether it gives a name to some binder.
    pub opens_binders: bool,
}

/// `forall variables, premises -> conclusion`
pub struct Statement {
    pub variables: Vec<Variable>,
    pub premises: Vec<String>,
    pub conclusion: String,
    /// For each premise that is a judgment, its position and its arguments.
    pub judgments: Vec<(usize, JudgmentId, Vec<String>)>,
}

fn is_fresh(line: &&Line) -> bool {
    matches!(line.premise.innermost(), Premise::Fresh(_))
}

/// Whether it has one family at two subscripts, as `M_i` and `M_{i+1}`.
fn has_two_members(premise: &Premise) -> bool {
    let mut members = Vec::new();
    premise.visit(&mut |it| {
        if let Pattern::Element(family, subscript) = it {
            members.push((*family, subscript.clone()));
        }
    });
    !members.iter().unique().map(|it| it.0).all_unique()
}

impl Model<'_> {
    /// The arguments of the big-step judgment, as a configuration and a result.
    pub fn sides(&self, id: JudgmentId, arguments: &[String]) -> [Vec<String>; 2] {
        let of = |slots: &[usize]| slots.iter().map(|&at| arguments[at].clone()).collect();
        [of(&self.spec[id].configuration_slots()), of(&self.spec[id].result_slots)]
    }

    pub fn clause(&self, id: RuleId) -> Translated<Clause> {
        let rule = &self.spec[id];
        let Some((judgment, head)) = rule.head() else { return refuse_at(rule.span, "this rule") };
        let mut writer = Writer::new(self, &rule.scope, rule.lines());
        let places = writer.plan_binders(rule).map_err(|it| it.at(rule.span))?;
        let (mut premises, mut conditions, mut evaluations) =
            (Vec::new(), Vec::new(), Ok(Vec::new()));
        for line in rule.premises.iter().filter(|it| !is_fresh(it)) {
            let evaluates = Some(judgment) == self.spec.evaluation()
                && matches!(line.premise.innermost(), Premise::Judgment(own, _) if *own == judgment);
            let found = evaluates.then(|| self.evaluation(&mut writer, &line.premise));
            if let Some(Ok((evaluation, premise))) = found {
                let hoisted = writer.take_hoisted();
                premises.extend(hoisted.iter().cloned().chain([premise]));
                conditions.extend(hoisted);
                evaluations.iter_mut().zip([evaluation]).for_each(|(all, it)| all.push(it));
                continue;
            }
            let own = writer.premise(&line.premise).map_err(|it| it.at(line.span))?;
            premises.extend(own.iter().cloned());
            conditions.extend(own);
            if let Some(Err(refusal)) = found {
                evaluations = Err(refusal.at(line.span));
            }
        }
        let head = writer.arguments(judgment, head).map_err(|it| it.at(rule.conclusion.span))?;
        let mut last = writer.take_hoisted();
        for line in rule.premises.iter().filter(is_fresh) {
            last.push(writer.fresh(rule, &line.premise).map_err(|it| it.at(line.span))?);
        }
        let first = writer
            .binders_apart(rule, &places.iter().collect_vec(), false)
            .map_err(|it| it.at(rule.span))?;
        last.extend(writer.take_hoisted());
        let whole = |own: Vec<String>| {
            first.iter().cloned().chain(own).chain(last.iter().cloned()).unique().collect()
        };
        let (variables, premises, conditions) =
            (writer.take_variables(&[]), whole(premises), whole(conditions));
        Ok(Clause {
            id,
            judgment,
            variables,
            premises,
            conditions,
            evaluations,
            head,
            opens_binders: !first.is_empty(),
        })
    }

    /// With the premise as a proposition.
    fn evaluation(
        &self,
        writer: &mut Writer,
        premise: &Premise,
    ) -> Translated<(Evaluation, String)> {
        match premise {
            Premise::Judgment(id, arguments) => {
                let arguments = writer.arguments(*id, arguments)?;
                let [configuration, result] = self.sides(*id, &arguments).map(|it| tuple(&it));
                let proposition = format!("{} {}", self.judgment(*id), arguments.join(" "));
                Ok((
                    Evaluation { each: None, configuration, result, is_threaded: false },
                    proposition,
                ))
            }
            Premise::ForRange { counter, from, to, body }
                if matches!(**body, Premise::Judgment(..)) =>
            {
                let (each, (one, premise)) =
                    writer.looping((*counter, from, to), |it| self.evaluation(it, body))?;
                let premise = each.for_all(&premise);
                Ok((
                    Evaluation { each: Some(each), is_threaded: has_two_members(body), ..one },
                    premise,
                ))
            }
            _ => refuse("evaluation premises under other than one `for i in ...`"),
        }
    }

    pub fn statement(&self, lemma: &Rule) -> Translated<Statement> {
        let mut writer = Writer::new(self, &lemma.scope, lemma.lines());
        let places = writer.plan_binders(lemma)?;
        let (early, late): (Vec<_>, Vec<_>) =
            places.iter().partition(|it| it.line < lemma.premises.len());
        let (mut premises, mut judgments) = (Vec::new(), Vec::new());
        for line in &lemma.premises {
            let own = match &line.premise {
                Premise::Judgment(id, arguments) => {
                    let arguments = writer.arguments(*id, arguments)?;
                    premises.extend(writer.take_hoisted());
                    judgments.push((premises.len(), *id, arguments.clone()));
                    vec![format!("{} {}", self.judgment(*id), arguments.join(" "))]
                }
                Premise::Fresh(_) => vec![writer.fresh(lemma, &line.premise)?],
                other => writer.premise(other)?,
            };
            premises.extend(own);
        }
        let universal = lemma.premises.iter().flat_map(|it| it.premise.metas()).collect_vec();
        let mut variables = writer.take_made();
        let mut parts = writer.premise(&lemma.conclusion.premise)?;
        let made = writer.take_made();
        parts.splice(0..0, writer.binders_apart(lemma, &late, true)?);
        premises.extend(writer.binders_apart(lemma, &early, true)?);
        let existential = [writer.take_variables_but(&universal), made].concat();
        variables.splice(0..0, writer.take_variables(&[]));
        Ok(Statement {
            variables,
            premises,
            conclusion: conjunction(&existential, &parts),
            judgments,
        })
    }

    /// The judgments that this one's rules name, with whether that is under `not`.
    pub fn needs(&self, id: JudgmentId) -> Vec<JudgmentId> {
        let rules = crate::analysis::rules_of(self.spec, id);
        rules.flat_map(|it| it.0.uses()).map(|it| it.1.judgment).unique().collect()
    }

    /// Those that are defined together, each group after those that it needs.
    pub fn judgment_groups(&self) -> Vec<Vec<JudgmentId>> {
        groups(&self.spec.judgment_ids().collect_vec(), |it| self.needs(it))
    }

    pub fn has_corules(&self, group: &[JudgmentId]) -> bool {
        group.iter().any(|&id| crate::analysis::rules_of(self.spec, id).any(|it| it.0.corule))
    }

    pub fn is_coinductive(&self, id: JudgmentId) -> bool {
        let group =
            self.judgment_groups().into_iter().find(|it| it.contains(&id)).unwrap_or_default();
        self.has_corules(&group) || self.spec[id].coinductive
    }

    pub fn judgments(&self, clauses: &[Clause], out: &mut String) -> Translated<()> {
        say!(out, "(** * The judgments *)\n");
        for group in self.judgment_groups() {
            let own = clauses.iter().filter(|it| group.contains(&it.judgment)).collect_vec();
            let denies = |it: &&Rule| {
                it.uses().any(|(_, used)| used.is_negated && group.contains(&used.judgment))
            };
            if let Some(rule) = own.iter().map(|it| &self.spec[it.id]).find(denies) {
                return refuse_at(rule.span, "a function whose `if` calls the function itself");
            }
            if !group.iter().map(|&it| self.spec[it].coinductive).all_equal() {
                return refuse_at(
                    self.spec[group[0]].span,
                    "an inductive and a coinductive judgment that need each other",
                );
            }
            let has_corules = self.has_corules(&group);
            if has_corules {
                say!(
                    out,
                    "(* Finite derivations by the rules and corules. Each step of the judgment below needs one. *)"
                );
                self.relations(&group, &own, Reading::Bound, out);
            }
            let plain = own.into_iter().filter(|it| !self.spec[it.id].corule).collect_vec();
            self.relations(
                &group,
                &plain,
                if has_corules { Reading::Bounded } else { Reading::Plain },
                out,
            );
        }
        Ok(())
    }

    pub fn bound_rule(&self, id: RuleId) -> String {
        self.global(format!("{}_bound", self.rules[id.index()]))
    }

    fn relations(
        &self,
        group: &[JudgmentId],
        clauses: &[&Clause],
        reading: Reading,
        out: &mut String,
    ) {
        let bounds = |text: &str| {
            let rename = |text: String, &id: &JudgmentId| {
                super::text::replace_word(&text, self.judgment(id), &self.of_judgment(id, "bound"))
            };
            group.iter().fold(text.to_owned(), rename)
        };
        let spell =
            |text: &str| if reading == Reading::Bound { bounds(text) } else { text.to_owned() };
        let is_infinite = reading == Reading::Bounded || self.spec[group[0]].coinductive;
        let mut keyword = if is_infinite { "CoInductive" } else { "Inductive" };
        for &id in group {
            let slots = self.slots(id).into_iter().map(|it| self.sorts.text(it));
            let signature = slots.chain(["Prop".into()]).join(" -> ");
            say!(out, "{}", comment(&notation(&self.spec[id].form)));
            out.push_str(&format!("{keyword} {} : {signature} :=", spell(self.judgment(id))));
            for clause in clauses.iter().filter(|it| it.judgment == id) {
                let conclusion = format!("{} {}", self.judgment(id), clause.head.join(" "));
                let mut premises = clause.premises.clone();
                premises.extend((reading == Reading::Bounded).then(|| bounds(&conclusion)));
                let name = if reading == Reading::Bound {
                    self.bound_rule(clause.id)
                } else {
                    self.rules[clause.id.index()].clone()
                };
                out.push_str(&format!(
                    "\n| {name} : {}",
                    spell(&implication(&clause.variables, &premises, &conclusion, "\n    "))
                ));
            }
            say!(out, "{}", if Some(&id) == group.last() { ".\n" } else { "" });
            keyword = "with";
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Reading {
    Plain,
    /// By rules and corules, finitely.
    Bound,
    /// By rules, perhaps infinitely, each step having a `Bound` derivation.
    Bounded,
}
