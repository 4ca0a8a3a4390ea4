//! The engine's ground derivations as Rocq proofs, one step for each rule.

use indexmap::IndexMap;

use super::model::Model;
use super::refusal::{Translated, refuse};
use super::text::say;
use super::writer::Writer;
use crate::engine::{self, Parameter};
use crate::outcome::{Derivation, Options};
use crate::spec::{JudgmentId, Pattern, Premise, Query, Visit};
use crate::syntax;

/// A replay is checked step by step, each against all before it.
const MOST_STEPS: usize = 1000;

pub struct Replay<'m> {
    pub model: &'m Model<'m>,
    pub options: &'m Options,
    pub parameter: Option<&'m Parameter>,
}

pub struct Steps {
    /// Tactics that add each conclusion to the assumptions.
    pub script: String,
    /// More than the number of any name, and the length of any list.
    pub most: usize,
}

impl Replay<'_> {
    pub fn parse(&self, text: &str) -> Translated<Query> {
        syntax::parse_query(self.model.spec, text)
            .or_else(|_| syntax::parse_query(self.model.spec, &self.model.sorts.instance(text)))
            .or_else(|_| refuse(format!("`{text}`, which is not a concrete judgment")))
    }

    pub fn answer(&self, query: &Query) -> Translated<Derivation> {
        let answer = engine::query(self.model.spec, query, self.options, self.parameter);
        let found = answer.ok().and_then(|it| it.solutions.into_iter().next());
        found.map_or_else(
            || refuse("a judgment for which no derivation was found"),
            |it| Ok(it.derivation),
        )
    }

    /// The judgment that a text states, with its arguments in Rocq; `None` for any other premise.
    pub fn fact(&self, text: &str) -> Translated<Option<(JudgmentId, Vec<String>)>> {
        let query = self.parse(text)?;
        let Premise::Judgment(id, arguments) = &query.premise else { return Ok(None) };
        Ok(Some((*id, Writer::new(self.model, &query.scope, []).arguments(*id, arguments)?)))
    }

    pub fn steps<'d>(&self, roots: impl IntoIterator<Item = &'d Derivation>) -> Translated<Steps> {
        let (mut steps, mut longest) = (IndexMap::new(), 0);
        roots.into_iter().try_for_each(|it| self.add(it, &mut steps, &mut longest))?;
        let most = self.model.spellings().iter().map(Vec::len).fold(longest, usize::max) + 2;
        let mut script = String::new();
        steps.iter().for_each(|(fact, rule)| say!(script, "  derived ({fact}) {rule} {most}."));
        Ok(Steps { script, most })
    }

    fn add(
        &self,
        derivation: &Derivation,
        steps: &mut IndexMap<String, String>,
        longest: &mut usize,
    ) -> Translated<()> {
        let model = self.model;
        let query = match self.parse(&derivation.conclusion) {
            // A side condition is worked out again.
            Err(_) if derivation.rule.is_none() && derivation.premises.is_empty() => return Ok(()),
            query => query?,
        };
        let Some((id, arguments)) = self.fact(&derivation.conclusion).ok().flatten() else {
            return derivation.premises.iter().try_for_each(|it| self.add(it, steps, longest));
        };
        if model.is_coinductive(id)
            || query.premise.contains_pattern(|it| matches!(it, Pattern::Rec(_)))
        {
            return refuse("a derivation that is infinite, or has infinite terms");
        }
        query.premise.visit(&mut |it| {
            if let Pattern::List(items) = it {
                *longest = items.len().max(*longest);
            }
        });
        let fact = format!("{} {}", model.judgment(id), arguments.join(" "));
        if steps.contains_key(&fact) {
            return Ok(());
        }
        let Some(name) = &derivation.rule else {
            let whole = self.answer(&query)?;
            return if whole.rule.is_some() {
                self.add(&whole, steps, longest)
            } else {
                refuse("a derivation without a rule")
            };
        };
        let Some(rule) = model.spec.rules.iter().position(|it| it.name == *name) else {
            return refuse(format!("the rule `{name}`"));
        };
        derivation.premises.iter().try_for_each(|it| self.add(it, steps, longest))?;
        steps.insert(fact, model.rules[rule].clone());
        if steps.len() > MOST_STEPS {
            refuse(format!("a derivation of more than {MOST_STEPS} steps"))
        } else {
            Ok(())
        }
    }
}
