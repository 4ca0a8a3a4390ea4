//! A spec's rules, grouped as a paper's figures are.

use crate::outcome::Derivation;
use crate::spec::{Form, PieceKind, Rule, Spec};

/// The rules of one judgment, or the lemmas.
pub struct Figure<'a> {
    /// The judgment's form; `None` for the lemmas.
    pub judgment: Option<String>,
    pub rules: Vec<(&'a Rule, Derivation)>,
    /// Whether the rules are the clauses of a function, to be set as equations.
    pub is_function: bool,
}

pub fn figures(spec: &Spec) -> Vec<Figure<'_>> {
    let step = |rule| (rule, inference(spec, rule));
    let judgments = spec.judgments.iter().enumerate().map(|(at, judgment)| {
        let concludes = |rule: &&Rule| rule.head().is_some_and(|(head, _)| head.index() == at);
        let rules = spec.rules.iter().filter(concludes).map(step).collect();
        Figure {
            judgment: Some(notation(&judgment.form)),
            rules,
            is_function: judgment.is_function,
        }
    });
    let lemmas = Figure {
        judgment: None,
        rules: spec.lemmas.iter().map(step).collect(),
        is_function: false,
    };
    judgments.chain((!spec.lemmas.is_empty()).then_some(lemmas)).collect()
}

fn inference(spec: &Spec, rule: &Rule) -> Derivation {
    let show = |premise| spec.show_premise(&rule.scope, premise);
    Derivation {
        conclusion: show(&rule.conclusion.premise),
        rule: Some(rule.name.clone()),
        premises: rule
            .written_premises()
            .iter()
            .map(|line| Derivation::leaf(show(&line.premise)))
            .collect(),
    }
}

/// A form for a reader: no terminal is quoted, as it would be for the parser.
pub fn notation(form: &Form) -> String {
    let pieces = form.pieces.iter().map(|piece| {
        let space = if piece.space_before { " " } else { "" };
        match &piece.kind {
            PieceKind::Terminal(terminal) => format!("{space}{terminal}"),
            PieceKind::Slot(slot) => {
                let slot = &form.slots[*slot];
                let dots = slot.list.map(|list| format!("{} ...", list.terminal().unwrap_or("")));
                format!("{space}{}{}", slot.spelling, dots.unwrap_or_default())
            }
        }
    });
    pieces.collect::<String>().trim_start().replace("....", "... .")
}
