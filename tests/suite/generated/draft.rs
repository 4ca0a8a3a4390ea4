//! A spec in the making. Parts write their rules in one notation, whatever the style:
//!
//! | written | becomes |
//! |---|---|
//! | `e => v` | the evaluation judgment, with the environment passed and the store threaded |
//! | `e with x := v1 => v` | the same, by substitution or in a larger environment or store |
//! | `e => v storing @[r := v]` | a conclusion that changes the store; `@` is the store so far |
//! | `$ \|- e : T`, `$[x := T1] \|- e : T`, `$0 \|- e : T` | typing in the context, a larger one, or none |

use std::collections::BTreeMap;
use std::fmt::Write;

use fastrand::Rng;
use itertools::Itertools;

use super::words::{replace_tokens, root, tokens};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Variables {
    None,
    Substituted,
    InEnvironment,
    /// In the store, where they can be assigned.
    Mutable,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Store {
    None,
    Variables,
    Heap,
    /// A value of a base type.
    Register,
}

#[derive(Clone)]
pub struct Rule {
    pub name: String,
    pub premises: Vec<String>,
    pub conclusion: String,
    pub kind: RuleKind,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum RuleKind {
    Rule,
    Corule,
    Lemma,
}

/// A type without parts, and some of its values.
#[derive(Clone, Copy)]
pub struct Base {
    pub name: &'static str,
    pub literals: &'static [&'static str],
}

pub struct Draft {
    pub random: Rng,
    pub variables: Variables,
    pub store: Store,
    /// Whether values are a subset of expressions, rather than included in them.
    pub values_within: bool,
    pub coinductive_typing: bool,
    pub bases: Vec<Base>,
    /// Well-typed expressions by their type. `#Bool` is any of that type; `A` and `B` are any bases.
    pub idioms: Vec<(&'static str, String)>,
    /// The rules that subtyping has for the types of the parts, as their name, premises and conclusion.
    pub subtyping: Vec<[&'static str; 3]>,
    pub declarations: Vec<String>,
    pub productions: BTreeMap<char, Vec<String>>,
    pub rules: Vec<Rule>,
}

impl Draft {
    pub fn chance(&mut self, percent: u32) -> bool {
        self.random.u32(..100) < percent
    }

    pub fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.random.usize(..choices.len())].clone()
    }

    pub fn base(&mut self) -> Base {
        self.pick(&self.bases.clone())
    }

    pub fn has_base(&self, name: &str) -> bool {
        self.bases.iter().any(|it| it.name == name)
    }

    pub fn declare(&mut self, line: &str) {
        if !self.declarations.iter().any(|it| it == line) {
            self.declarations.push(line.to_owned());
        }
    }

    pub fn syntax(&mut self, sort: char, production: &str) {
        let all = self.productions.entry(sort).or_default();
        if !all.iter().any(|it| it == production) {
            all.push(production.to_owned());
        }
    }

    /// A production all of whose terms are values.
    pub fn value(&mut self, production: &str) {
        if self.values_within {
            self.syntax('e', production);
            self.syntax('v', production.split(" @").next().unwrap());
        } else {
            self.syntax('v', production);
        }
    }

    /// A constructor that evaluates its `slots`, with its typing rule. Returns the keyword of its values.
    pub fn constructor(
        &mut self,
        name: &str,
        slots: &str,
        premises: &str,
        conclusion: &str,
    ) -> String {
        let own = if self.values_within { name.to_owned() } else { format!("{name}v") };
        let of_values = |text: &str| {
            replace_tokens(text, |token| match root(token) {
                Some('e') => Some(token.replacen('e', "v", 1)),
                _ => (token == name).then(|| own.clone()),
            })
        };
        self.syntax('e', &format!("{name}({slots})"));
        self.syntax('v', &of_values(&format!("{name}({slots})")));
        self.rule(&format!("t-{name}"), premises, conclusion);
        if !self.values_within {
            self.rule(&format!("t-{own}"), &of_values(premises), &of_values(conclusion));
        }
        own
    }

    pub fn idiom(&mut self, of_type: &'static str, text: &str) {
        self.idioms.push((of_type, text.to_owned()));
    }

    /// An expression of a base type, whose leaves are literals or among the typed `leaves`.
    pub fn expression(&mut self, of_type: Base, depth: u32, leaves: &[(&str, &str)]) -> String {
        let mut idioms = self.idioms.clone();
        idioms.retain(|it| it.0 == "A" || it.0 == of_type.name);
        if depth == 0 || idioms.is_empty() {
            let own = leaves.iter().filter(|it| it.0 == of_type.name).map(|it| it.1).collect_vec();
            let is_literal = own.is_empty() || self.chance(25);
            return self.pick(if is_literal { of_type.literals } else { &own }).to_owned();
        }
        let (idiom, other) = (self.pick(&idioms).1, self.base());
        let (mut text, mut is_hole) = (String::new(), false);
        for token in tokens(&idiom) {
            let base = match token {
                "A" => Some(of_type),
                "B" => Some(other),
                _ => self.bases.iter().copied().find(|it| it.name == token),
            };
            match base {
                Some(base) if is_hole => {
                    let depth = self.random.u32(..depth);
                    text += &self.expression(base, depth, leaves);
                }
                Some(base) => text += base.name,
                None if token == "#" => {}
                None => text += token,
            }
            is_hole = token == "#";
        }
        text
    }

    /// The premises are separated by `; `.
    pub fn rule(&mut self, name: &str, premises: &str, conclusion: &str) {
        self.add(RuleKind::Rule, name, premises, conclusion);
    }

    pub fn add(&mut self, kind: RuleKind, name: &str, premises: &str, conclusion: &str) {
        let premises = premises.split("; ").filter(|it| !it.is_empty()).collect_vec();
        let evaluations = premises.iter().filter(|it| it.contains(" => ")).collect_vec();
        let mut stores = (0..=evaluations.len()).map(|at| format!("M{at}")).collect_vec();
        if let Some(at) = evaluations.iter().position(|it| it.starts_with("for i")) {
            stores = (0..stores.len()).map(|at| format!("M{}", "'".repeat(at + 1))).collect();
            (stores[at], stores[at + 1]) = ("M_1".into(), "M_{k+1}".into());
        }
        let mut done = 0;
        let premise = |text: &str| match text.strip_prefix("for i in 1..k: ") {
            _ if !text.contains(" => ") || kind == RuleKind::Lemma => {
                self.with_context(&text.replace('@', &stores[done]))
            }
            body => {
                done += 1;
                match body {
                    Some(body) => {
                        format!("for i in 1..k: {}", self.evaluation("M_i", body, "M_{i+1}"))
                    }
                    None => self.evaluation(&stores[done - 1], text, &stores[done]),
                }
            }
        };
        let premises = premises.into_iter().map(premise).collect();
        let conclusion = match conclusion.contains(" => ") && kind != RuleKind::Lemma {
            true => self.evaluation(&stores[0], conclusion, &stores[done]),
            false => self.with_context(conclusion),
        };
        self.rules.push(Rule { name: name.to_owned(), premises, conclusion, kind });
    }

    /// The evaluation judgment, between two stores.
    pub fn evaluation(&self, before: &str, text: &str, after: &str) -> String {
        let (subject, result) = text.split_once(" => ").unwrap();
        let (result, after) = match result.split_once(" storing ") {
            Some((result, store)) => (result.replace('@', after), store.replace('@', after)),
            None => (result.replace('@', after), after.to_owned()),
        };
        let (subject, environment) = subject.split_once(" under ").unwrap_or((subject, "E"));
        let (mut subject, mut environment, mut before) =
            (subject.to_owned(), environment.to_owned(), before.to_owned());
        if let Some((body, entries)) = subject.clone().split_once(" with ") {
            let slashed = |entry: &str| entry.rsplit(" := ").join("/");
            subject = body.to_owned();
            match self.variables {
                Variables::InEnvironment => environment += &format!("[{entries}]"),
                Variables::Mutable => before += &format!("[{entries}]"),
                _ => subject += &format!("[{}]", entries.split(", ").map(slashed).join(", ")),
            }
        }
        let judgment = match self.store {
            Store::None => format!("{subject} => {result}"),
            _ => format!("<{before}, {subject}> => <{after}, {result}>"),
        };
        match self.variables {
            Variables::InEnvironment => format!("{environment} |- {judgment}"),
            _ => judgment,
        }
    }

    pub fn with_context(&self, text: &str) -> String {
        let Some((before, rest)) = text.split_once('$') else { return text.to_owned() };
        let (change, after) = rest.split_once(" |- ").unwrap();
        let variables = match change {
            "0" => "{}".to_owned(),
            _ if change.starts_with('{') => change.to_owned(),
            _ => format!("G{change}"),
        };
        let variables = (self.variables != Variables::None).then_some(&variables[..]);
        let context =
            variables.into_iter().chain((self.store == Store::Heap).then_some("S")).join(", ");
        format!("{before}{}|- {after}", if context.is_empty() { context } else { context + " " })
    }

    pub fn text(&self) -> String {
        let mut text = String::new();
        for (sort, productions) in &self.productions {
            let within = if *sort == 'v' && self.values_within { " within e" } else { "" };
            writeln!(text, "syntax {sort}{within} ::= {}", productions.join("\n  | ")).unwrap();
        }
        self.declarations.iter().for_each(|line| writeln!(text, "{line}").unwrap());
        for Rule { name, premises, conclusion, kind } in &self.rules {
            text += if *kind == RuleKind::Lemma { "\nlemma\n" } else { "\n" };
            premises.iter().for_each(|line| writeln!(text, "{line}").unwrap());
            let bar = if *kind == RuleKind::Corule { "===" } else { "---" };
            writeln!(text, "{bar} {name}\n{conclusion}").unwrap();
        }
        text
    }
}
