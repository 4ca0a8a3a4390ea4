//! A whole spec file.

use itertools::Itertools;
use unicode_width::UnicodeWidthStr;

use super::term::Printer;
use super::tokens::continues_word;
use crate::spec::{
    Associativity, Form, Given, JudgmentId, Line, PieceKind, Production, Rule, RuleKind, Scope,
    Sort, SortKind, Soundness, Spec,
};

/// Productions share a line up to this width.
const LINE_WIDTH: usize = 80;

impl Spec {
    /// A self-contained spec file.
    pub fn show(&self) -> String {
        let free =
            self.free_names.iter().map(|it| format!("free {} : {}", it.word, self[it.sort].name()));
        let mut blocks =
            vec![self.sorts.iter().map(|sort| self.show_sort(sort)).chain(free).join("\n")];
        let equations = self.equations.iter().map(|equation| {
            let mut printer = Printer::new(self, &equation.scope);
            printer.relation(&equation.left, "=", &equation.right);
            format!("equation {}", printer.finish())
        });
        blocks.push(equations.format("\n").to_string());
        blocks.extend(self.given.iter().flat_map(|given| self.show_given(given)));

        // Each judgment is declared above its first rule, and neither list changes its order.
        let mut judgments = self.judgment_ids().peekable();
        for rule in self.rules.iter().filter(|rule| !matches!(rule.kind, RuleKind::Clause { .. })) {
            let concluded = rule.head().map(|(judgment, _)| judgment).unwrap_or_default();
            while let Some(judgment) = judgments.next_if(|&id| id <= concluded) {
                blocks.push(self.show_judgment(judgment));
            }
            blocks.push(self.show_rule(rule));
        }
        blocks.extend(judgments.map(|judgment| self.show_judgment(judgment)));
        blocks.extend(self.lemmas.iter().map(|lemma| format!("lemma\n{}", self.show_rule(lemma))));
        blocks.extend(self.soundness.iter().map(|soundness| self.show_soundness(soundness)));
        blocks.push(self.show_bounds());
        let expectations = self.expectations.iter().map(|expectation| {
            let place = expectation.rule.iter().map(|rule| format!(" at {rule}")).join("");
            format!("expect {} fails{place}", expectation.condition.keyword())
        });
        blocks.push(expectations.format("\n").to_string());
        blocks.iter().filter(|block| !block.is_empty()).join("\n\n") + "\n"
    }

    fn show_sort(&self, sort: &Sort) -> String {
        let roots = sort.roots.join(", ");
        match &sort.kind {
            SortKind::Name { constants } if constants.is_empty() => format!("name {roots}"),
            SortKind::Name { constants } => {
                format!("name {roots} includes {}", constants.join(", "))
            }
            SortKind::Nat => format!("nat {roots}"),
            SortKind::Int => format!("int {roots}"),
            SortKind::Map { key, value } => {
                format!("map {roots} : {} -> {}", self[*key].name(), self[*value].name())
            }
            SortKind::Set { element } => format!("set {roots} : {}", self[*element].name()),
            SortKind::Syntax { productions, includes } => {
                let included = includes.iter().map(|&sort| self[sort].name().to_string());
                let own = productions.iter().map(|&id| self.show_production(&self[id]));
                alternatives(&format!("syntax {roots}"), included.chain(own).collect())
            }
            SortKind::Subset { parent, shapes, scope } => alternatives(
                &format!("syntax {roots} within {}", self[*parent].name()),
                shapes.iter().map(|shape| self.show_pattern(scope, shape)).collect(),
            ),
        }
    }

    fn show_production(&self, production: &Production) -> String {
        let mut marks = Vec::new();
        if let Some(fixity) = production.fixity {
            let side = match fixity.associativity {
                Associativity::Left => "left",
                Associativity::Right => "right",
            };
            marks.push(format!("@{side} {}", fixity.precedence));
        }
        let spelling = |slot: usize| &production.form.slots[slot].spelling;
        for binding in &production.bindings {
            let names = binding.names.map(|sort| format!("{} of ", self[sort].name()));
            let (binder, scope) = (spelling(binding.binder), spelling(binding.scope));
            marks.push(format!("@bind {}{binder} in {scope}", names.unwrap_or_default()));
        }
        marks.extend(production.cyclic.then(|| "@cyclic".to_string()));
        marked(self.show_form(&production.form, true), &marks)
    }

    fn show_judgment(&self, id: JudgmentId) -> String {
        let judgment = &self[id];
        if judgment.is_function {
            let is_own = |rule: &&Rule| rule.head().is_some_and(|head| head.0 == id);
            let clauses =
                self.rules.iter().filter(is_own).map(|it| format!("\n  {}", self.show_rule(it)));
            return format!(
                "function {}{}",
                self.show_form(&judgment.form, false),
                clauses.format("")
            );
        }
        let mut marks = Vec::new();
        if !judgment.result_slots.is_empty() {
            let slots = judgment.result_slots.iter();
            let spellings = slots.map(|&slot| &judgment.form.slots[slot].spelling);
            marks.push(format!("@result {}", spellings.format(", ")));
        }
        marks.extend(judgment.coinductive.then(|| "@coinductive".to_string()));
        marked(format!("judgment {}", self.show_form(&judgment.form, false)), &marks)
    }

    /// A form as it is declared. Among alternatives, a bare `|` would end it.
    fn show_form(&self, form: &Form, among_alternatives: bool) -> String {
        let mut text = String::new();
        for piece in &form.pieces {
            let word = match &piece.kind {
                PieceKind::Terminal(terminal) => {
                    let merges = !piece.space_before
                        && !text.ends_with("...")
                        && (text.ends_with(is_symbol) && terminal.starts_with(is_symbol)
                            || text.ends_with(continues_word)
                                && terminal.starts_with(continues_word));
                    let separates = among_alternatives && terminal == "|";
                    if merges || separates || !self.reads_as_terminal(terminal) {
                        format!("\"{terminal}\"")
                    } else {
                        terminal.clone()
                    }
                }
                PieceKind::Slot(position) => {
                    let slot = &form.slots[*position];
                    let dots =
                        slot.list.map(|list| format!("{} ...", list.terminal().unwrap_or("")));
                    format!("{}{}", slot.spelling, dots.unwrap_or_default())
                }
            };
            let after_dots = text.ends_with("...") && word.starts_with('.');
            if !text.is_empty() && (piece.space_before || after_dots) {
                text.push(' ');
            }
            text.push_str(&word);
        }
        text
    }

    /// Whether `text`, unquoted in a declaration, is one terminal.
    fn reads_as_terminal(&self, text: &str) -> bool {
        let suffix = |c: char| c == '\'' || c.is_numeric();
        let stem = text.split('_').next().unwrap_or(text).trim_end_matches(suffix);
        let slot = self.sorts.iter().flat_map(|sort| &sort.roots).any(|r| r == stem || r == text);
        let word =
            text.starts_with(char::is_alphabetic) && text.chars().skip(1).all(continues_word);
        let one_token = word || text.chars().count() == 1 || text.chars().all(is_symbol);
        let reserved = ["...", "//", "@", "::=", "+="].iter().any(|mark| text.contains(mark));
        one_token && !slot && !reserved
    }

    fn show_given(&self, given: &Given) -> Vec<String> {
        let requirements = self.show_lines("require", &given.scope, &given.requirements);
        let examples = given.examples.iter().map(|example| {
            let value = self.show_pattern(&Scope::default(), &example.value);
            format!("example {} = {value}", given.name)
        });
        [format!("given {}{requirements}", given.name)].into_iter().chain(examples).collect()
    }

    fn show_soundness(&self, soundness: &Soundness) -> String {
        let scope = &soundness.scope;
        let index = soundness.index.iter().map(|&meta| &scope[meta].name).join(", ");
        let index = if index.is_empty() { index } else { format!("\n  index {index}") };
        let configuration = self.show_lines("configuration", scope, &soundness.configuration);
        let result = self.show_lines("result", scope, &soundness.result);
        format!("soundness{index}{configuration}{result}")
    }

    fn show_lines(&self, keyword: &str, scope: &Scope, lines: &[Line]) -> String {
        let shown = lines.iter().map(|line| self.show_premise(scope, &line.premise));
        shown.map(|premise| format!("\n  {keyword} {premise}")).collect()
    }

    fn show_bounds(&self) -> String {
        let bounds = self.bounds;
        let all = [
            ("size", bounds.size),
            ("index", bounds.index),
            ("fuel", bounds.fuel),
            ("given", bounds.given),
            ("lemma", bounds.lemma),
            ("parts", bounds.parts),
        ];
        all.iter()
            .filter_map(|(name, value)| Some(format!("bound {name} {}", (*value)?)))
            .join("\n")
    }
}

fn is_symbol(letter: char) -> bool {
    !letter.is_alphanumeric() && !letter.is_whitespace() && !"()[]{},;_'\"".contains(letter)
}

fn marked(form: String, marks: &[String]) -> String {
    if marks.is_empty() { form } else { format!("{form}  {}", marks.join(" ")) }
}

fn alternatives(head: &str, alternatives: Vec<String>) -> String {
    let one_line = format!("{head} ::= {}", alternatives.join(" | "));
    if one_line.width() <= LINE_WIDTH && !one_line.contains('@') {
        return one_line;
    }
    let between = format!("\n{}| ", " ".repeat(head.width() + 3));
    format!("{head} ::= {}", alternatives.join(&between))
}
