//! Printing in the user's notation, such that parsing gives back what was printed.

mod file;
mod grouping;
mod premise;
mod term;
mod tokens;

use unicode_width::UnicodeWidthStr;

use super::{Pattern, Piece, Premise, Rule, RuleKind, Scope, SortId, Spec};
use grouping::Place;
use term::Printer;

impl Spec {
    pub fn show_pattern(&self, scope: &Scope, pattern: &Pattern) -> String {
        let mut printer = Printer::new(self, scope);
        printer.term(pattern, Place::FREE);
        printer.finish()
    }

    pub fn show_premise(&self, scope: &Scope, premise: &Premise) -> String {
        let mut printer = Printer::new(self, scope);
        printer.premise(premise);
        printer.finish()
    }

    /// Premises, bar and conclusion, or else one clause of a function, without a final newline.
    pub fn show_rule(&self, rule: &Rule) -> String {
        if let RuleKind::Clause { .. } = rule.kind {
            let (equation, condition) = self.show_clause(rule);
            return format!("{equation}   {condition}").trim_end().to_owned();
        }
        let mut lines: Vec<String> = (rule.premises.iter())
            .map(|line| self.show_premise(&rule.scope, &line.premise))
            .collect();
        let conclusion = self.show_premise(&rule.scope, &rule.conclusion.premise);
        let width = lines.iter().chain([&conclusion]).map(|line| line.width()).fold(3, usize::max);
        let bar = if rule.corule { "=" } else { "-" }.repeat(width);
        lines.extend([format!("{bar} {}", rule.name), conclusion]);
        lines.join("\n")
    }

    /// The equation of a function's clause, and its `if ...` or `otherwise`.
    pub fn show_clause(&self, rule: &Rule) -> (String, String) {
        let guard = Premise::all(rule.written_premises().iter().map(|it| it.premise.clone()));
        let condition = match (guard, rule.kind) {
            (Some(guard), _) => format!("if {}", self.show_premise(&rule.scope, &guard)),
            (None, RuleKind::Clause { otherwise: true, .. }) => "otherwise".to_owned(),
            _ => String::new(),
        };
        (self.show_premise(&rule.scope, &rule.conclusion.premise), condition)
    }

    /// A configuration, from one concrete term for each configuration slot: `succ 0`, `<{}, new A()>`.
    pub fn show_configuration(&self, slots: &[Pattern]) -> String {
        let positions = self.evaluation().map(|id| self[id].configuration_slots());
        self.show_part(&positions.unwrap_or_default(), slots)
    }

    /// A result, from one concrete term for each result slot.
    pub fn show_result(&self, slots: &[Pattern]) -> String {
        let positions = self.evaluation().map(|id| self[id].result_slots.clone());
        self.show_part(&positions.unwrap_or_default(), slots)
    }

    /// The stretch of the big-step form around some of its slots; all of it if others intervene.
    fn show_part(&self, positions: &[usize], terms: &[Pattern]) -> String {
        let scope = Scope::default();
        let Some(evaluation) = self.evaluation().filter(|_| terms.len() > 1) else {
            let shown: Vec<_> = terms.iter().map(|term| self.show_pattern(&scope, term)).collect();
            return shown.join(", ");
        };
        let form = &self[evaluation].form;
        let mut arguments = vec![Pattern::Name(SortId::default(), "?".into()); form.slots.len()];
        for (&position, term) in positions.iter().zip(terms) {
            arguments[position] = term.clone();
        }
        let stretch = form.stretch_around(positions).unwrap_or(0..form.pieces.len());
        let mut printer = Printer::new(self, &scope);
        printer.form(form, stretch, &arguments, None);
        printer.finish()
    }

    /// Every terminal of every production and judgment, with repeats.
    pub fn terminals(&self) -> impl Iterator<Item = &str> {
        let productions = self.productions.iter().map(|production| &production.form);
        let forms = productions.chain(self.judgments.iter().map(|judgment| &judgment.form));
        let terminals = forms.flat_map(|form| &form.pieces).filter_map(Piece::terminal);
        terminals.chain(self.free_names.iter().map(|it| it.word.as_str()))
    }
}
