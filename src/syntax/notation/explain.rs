//! Messages for text that has no parse.

use itertools::Itertools;

use super::ambiguity::{spelled_alike, within_hint};
use super::earley::{Parser, Stuck, starts_with_token};
use super::grammar::{Goal, GoalId, Level, Symbol, Token};
use super::lattice::Head;
use super::words::{Word, WordKind};
use super::{Dialect, Mode, Notation, forms, spell_form, terminals};
use crate::spec::{SortId, SortKind};
use crate::syntax::input::Fragment;
use crate::syntax::input::characters::{
    continues_word, describe, is_letter, look_alike, look_alike_in, plain_spelling, run_length,
};
use crate::syntax::input::layout::is_keyword;
use crate::syntax::limits;
use crate::syntax::problem::{Problem, excerpt};

pub const ARITHMETIC_HINT: &str = "arithmetic stands in a premise that starts with `where`";
pub const SET_HINT: &str = "`{a}` is the set of one term, and `dom(G)` that of the keys of a map";
const ARITHMETIC_SIGNS: [&str; 10] = ["+", "-", "*", "<", "<=", ">", ">=", "≤", "≥", "mod"];
const CALL_HINT: &str = "a call stands where every term of its result's sort may";
const DECLARE_HINT: &str = "declare the form with `syntax`, `judgment` or `function`";

/// If the word that starts `place` was cut short at a subscript in braces.
fn overlong_subscript(place: Fragment, word: &str) -> Option<Problem> {
    let braced = place.text[word.len()..].strip_prefix('{').filter(|_| word.ends_with('_'))?;
    let (mut open, mut deepest) = (1, 1);
    let length = braced.chars().position(|letter| {
        open += i32::from(letter == '{') - i32::from(letter == '}');
        deepest = open.max(deepest);
        open == 0
    });
    let stem = place.slice(0..word.len() + 1);
    let limit = |what: String| Problem::limit(stem.span(), format!("this subscript {what}"));
    match length {
        _ if deepest > limits::SUBSCRIPT_NESTING => {
            Some(limit(format!("nests deeper than the limit of {}", limits::SUBSCRIPT_NESTING)))
        }
        None => Some(stem.problem("this subscript has no closing `}`")),
        Some(length) => (length + "_{}".len() > limits::SUBSCRIPT).then(|| {
            limit(format!("is longer than the limit of {} characters", limits::SUBSCRIPT))
        }),
    }
}

impl Notation<'_> {
    pub fn explain_stuck(&self, line: Fragment, stuck: &Stuck, mode: Mode) -> Problem {
        let rest = line.after(stuck.at);
        let previous = stuck.previous.map(|start| line.slice(start..stuck.at).trim());
        if let Some(problem) = self.foreign_character(line, stuck) {
            return problem;
        }
        // Any word may open `i in 1..n`, so an unknown one shows only at the next token.
        let opens_range = stuck.expected.iter().all(|&symbol| self.name_symbol(symbol) == "`in`");
        let ends_range = !line.text.contains("..")
            && stuck.expected.iter().any(|&it| self.name_symbol(it) == "`..`");
        let blamed = previous
            .filter(|_| opens_range || ends_range || rest.text.starts_with('('))
            .into_iter()
            .chain([rest]);
        for place in blamed {
            if let Some(word) =
                self.vocabulary.word(place.text).filter(|word| self.is_unknown(word))
            {
                return overlong_subscript(place, word.text)
                    .unwrap_or_else(|| self.unknown_word(place.slice(0..word.text.len()), mode));
            }
        }
        let formula = Parser::new(self, line.text, (mode, Dialect::Plain), true)
            .parse(self.grammar.id(Goal::Disjunction));
        if mode == Mode::Rule && formula.is_ok() && self.may_be_arithmetic(line.text) {
            return self.unexpected(line, stuck, mode).hint(ARITHMETIC_HINT);
        }
        self.misplaced_call(rest, stuck)
            .or_else(|| self.misplaced_first_call(line, stuck))
            .or_else(|| self.undeclared(line, stuck, mode))
            .unwrap_or_else(|| self.unexpected(line, stuck, mode))
    }

    /// Any word could be an index variable, but not one that is a metavariable for terms.
    fn may_be_arithmetic(&self, text: &str) -> bool {
        let first = text.find(is_letter).and_then(|at| self.vocabulary.word(&text[at..])?.sort());
        first.is_none_or(|sort| {
            matches!(self.spec[sort].kind, SortKind::Name { .. })
                || self.lattice.has_head(sort, Head::Natural)
        })
    }

    /// A call where its result cannot stand.
    fn misplaced_call(&self, rest: Fragment, stuck: &Stuck) -> Option<Problem> {
        let word = rest.slice(0..self.vocabulary.word(rest.text)?.text.len());
        let wanted = stuck.expected.iter().filter_map(|&it| self.slot_sort(it)).unique();
        let wanted = wanted.take(4).map(|it| format!("`{}`", self.spec[it].name())).join(" or ");
        let wanted = if self.expects(stuck, Goal::Set) { "a set".to_owned() } else { wanted };
        let mut functions = self.spec.judgments.iter().filter(|it| it.form.pieces[0].is(word.text));
        let given = match functions.find_map(|it| it.call_sort()) {
            Some(sort) => format!("a term of sort `{}`", self.spec[sort].name()),
            None if word.text == "dom"
                || self.spec.free_names.iter().any(|it| it.word == word.text) =>
            {
                "a set".to_owned()
            }
            None => return None,
        };
        let message =
            format!("wrong sort: `{}` gives {given}, but {wanted} is expected here", word.text);
        (!wanted.is_empty()).then(|| word.problem(message).hint(CALL_HINT))
    }

    /// A call that opens the line, before a token that goes with other sorts.
    fn misplaced_first_call(&self, line: Fragment, stuck: &Stuck) -> Option<Problem> {
        let (call, rest) = (line.slice(0..stuck.at).trim(), line.after(stuck.at));
        let word = self.vocabulary.word(call.text)?.text;
        let sort = self
            .spec
            .judgments
            .iter()
            .filter(|it| it.form.pieces[0].is(word))
            .find_map(|it| it.call_sort())?;
        let token = &rest.text[..if rest.is_empty() { 0 } else { self.token_length(rest.text) }];
        let awaits_result = stuck.expected.iter().any(|&it| self.name_symbol(it) == "`=`");
        (awaits_result && !call.text.contains('=') && self.vocabulary.terminals.contains(token)).then(|| {
            let sort = self.spec[sort].name();
            call.problem(format!("wrong sort: `{word}` gives a term of sort `{sort}`, which cannot stand before `{token}`"))
                .hint(CALL_HINT)
        })
    }

    fn expects(&self, stuck: &Stuck, goal: Goal) -> bool {
        stuck
            .expected
            .iter()
            .any(|it| matches!(it, Symbol::Goal(id, _) if *id == self.grammar.id(goal)))
    }

    /// A run of symbols at the failure that is part of no form.
    fn undeclared(&self, line: Fragment, stuck: &Stuck, mode: Mode) -> Option<Problem> {
        let is_sign = |c: char| c.is_ascii_punctuation() && !"()[]{},;_?'.".contains(c);
        let start = line.text[..stuck.at].trim_end_matches(is_sign).len();
        let end = stuck.at + run_length(&line.text[stuck.at..], is_sign);
        let sign = line.slice(start..end);
        let is_known =
            |it: &&str| sign.text.contains(it) && (it.len() > 1 || it.len() == sign.text.len());
        let built_in = ["=", "!=", ":", "/", "++", ":=", "|->"];
        let has_numerals = self.lattice.sorts().any(|it| self.lattice.is_numeral(it));
        let is_arithmetic =
            has_numerals && mode == Mode::Rule && ARITHMETIC_SIGNS.contains(&sign.text);
        let is_twin = self.vocabulary.terminals.iter().any(|it| plain_spelling(it) == sign.text);
        if end == stuck.at
            || is_arithmetic
            || is_twin
            || built_in.contains(&sign.text)
            || self.vocabulary.terminals.iter().any(is_known)
        {
            return None;
        }
        let problem = sign.problem(format!(
            "`{}` is not declared: no production, judgment or function has it",
            sign.text
        ));
        Some(match sign.text {
            "\\" => problem.hint("the difference of sets is written `∖` or `minus`"),
            _ => problem
                .suggest(sign.text, self.vocabulary.terminals.iter().copied())
                .or_hint(DECLARE_HINT),
        })
    }

    fn unexpected(&self, line: Fragment, stuck: &Stuck, mode: Mode) -> Problem {
        let rest = line.after(stuck.at);
        let previous = stuck.previous.map(|start| line.slice(start..stuck.at).trim());
        // The parser may have taken the `=` of a `=>` that did not fit.
        let whole = stuck
            .previous
            .map(|start| line.slice(start..start + self.token_length(&line.text[start..])));
        if let Some(token) = whole.filter(|token| {
            token.span().end > rest.span().start && self.vocabulary.terminals.contains(token.text)
        }) {
            let problem = token.problem(format!(
                "wrong sort: what stands before `{}` does not fit it",
                token.text
            ));
            let problem =
                problem.hint(self.hint_for_token(token.text, None, mode).unwrap_or_default());
            return match self.missing_within(line.text) {
                Some(hint) => problem.also(hint),
                None => problem,
            };
        }
        let expected = self.name_expected(stuck);
        if line.is_empty() {
            return line.problem(format!("expected {expected}, found nothing"));
        }
        if rest.is_empty() {
            let problem = previous
                .unwrap_or(line)
                .problem(format!("the text ends too early: expected {expected}"));
            return problem.hint(match mode {
                Mode::Rule => "a line continues on the next only while a `(`, `[` or `{` is open",
                _ => "look for a missing part, or a bracket that is not closed",
            });
        }
        let token = rest.slice(0..self.token_length(rest.text));
        let slots: Vec<SortId> =
            stuck.expected.iter().filter_map(|&symbol| self.slot_sort(symbol)).unique().collect();
        let spaced = line.text[..stuck.at].ends_with("   ") && mode == Mode::Rule;
        let problem = match self.vocabulary.word(token.text).and_then(|word| word.sort()) {
            Some(sort) if self.expects(stuck, Goal::Set) => {
                let message = format!(
                    "wrong sort: `{}` is of sort `{}`, but a set is expected here",
                    token.text,
                    self.spec[sort].name()
                );
                return token.problem(message).hint(SET_HINT);
            }
            Some(sort) if !slots.is_empty() && !spaced => {
                return self.wrong_sort(token, sort, &slots);
            }

            _ => {
                token.problem(format!("unexpected `{}`: expected {expected}", excerpt(token.text)))
            }
        };
        if spaced {
            return problem
                .hint("each premise stands on a line of its own, or four spaces from the next");
        }
        match self.hint_for_token(token.text, previous, mode) {
            Some(hint) => problem.hint(hint),
            None => problem
                .suggest(token.text, self.vocabulary.terminals.iter().copied())
                .or_hint("no declared form goes on like this"),
        }
    }

    fn hint_for_token(
        &self,
        token: &str,
        previous: Option<Fragment>,
        mode: Mode,
    ) -> Option<String> {
        let users =
            forms(self.spec).filter(|form| terminals(form).any(|terminal| terminal == token));
        let users = users.take(4).map(|form| format!("`{}`", spell_form(form))).join(", ");
        let before = previous.and_then(|previous| {
            Some((previous.text, self.vocabulary.word(previous.text)?.sort()?))
        });
        let after_set =
            before.is_some_and(|it| matches!(self.spec[it.1].kind, SortKind::Set { .. }));
        let opens_set = after_set && matches!(token, "(" | "[" | ",");
        let sort_note = before
            .map(|(word, sort)| format!("; `{word}` is of sort `{}`", self.spec[sort].name()));
        let twin = self
            .vocabulary
            .terminals
            .iter()
            .filter(|terminal| **terminal != token && plain_spelling(terminal) == token)
            .min();
        if let Some(remark) = twin.and_then(|twin| look_alike_in(twin)).filter(|_| users.is_empty())
        {
            return Some(format!("the declared {remark}"));
        }
        Some(match token {
            "_" | "?" if mode == Mode::Concrete => {
                "a concrete term has no unknown parts".to_owned()
            }
            "?" if mode == Mode::Rule => "in a rule, `_` stands for any term".to_owned(),
            "..." | "…" => {
                "a range stands in a list slot, between two ends: `e_1, ..., e_n`".to_owned()
            }
            _ if !users.is_empty() && !opens_set => {
                format!("`{token}` belongs to {users}{}", sort_note.unwrap_or_default())
            }
            _ if mode == Mode::Rule && ARITHMETIC_SIGNS.contains(&token) => {
                ARITHMETIC_HINT.to_owned()
            }
            "∪" | "union" | "∩" | "inter" => {
                format!(
                    "`{token}` joins sets{}; maps are joined by `⊎` or `,`, and `dom(G)` is a set",
                    sort_note.unwrap_or_default()
                )
            }
            "⊎" | "++" => format!(
                "`{token}` joins maps{}; sets are joined by `∪`",
                sort_note.unwrap_or_default()
            ),
            _ if opens_set => {
                "only a map can be looked into or extended, and this is a set".to_owned()
            }
            _ if token.starts_with(|c: char| c.is_ascii_digit()) => {
                "numerals need a slot of a `nat` or `int` sort".to_owned()
            }
            _ => return None,
        })
    }

    /// A character near the failure that no terminal or word of the spec holds.
    fn foreign_character(&self, line: Fragment, stuck: &Stuck) -> Option<Problem> {
        let rest = &line.text[stuck.at..];
        let near = &rest[..run_length(rest, |c| !c.is_whitespace())];
        let spellings = self.grammar.spellings.values().flatten().map(|&(spelling, _)| spelling);
        let known = spellings
            .chain(self.vocabulary.roots.keys().chain(self.vocabulary.constants.keys()).copied());
        let known: String = known.chain(["…⋯′’″‴"]).collect();
        let suspect = |c: char| {
            c.is_control() || look_alike(c).is_some() || !c.is_ascii() && !c.is_alphanumeric()
        };
        let (at, c) =
            near.char_indices().take(8).find(|&(_, c)| suspect(c) && !known.contains(c))?;
        let place = line.slice(stuck.at + at..stuck.at + at + c.len_utf8());
        let problem =
            place.problem(format!("the character {} is in no declared notation", describe(c)));
        let twin = known
            .chars()
            .find(|&other| look_alike(other).is_some_and(|(_, plain)| plain == place.text));
        Some(match (twin, look_alike_in(place.text)) {
            (Some(twin), _) => problem.hint(format!("the spec declares {}", describe(twin))),
            (None, Some(remark)) => problem.hint(remark),
            (None, None) => problem.hint(format!("expected {}", self.name_expected(stuck))),
        })
    }

    fn is_unknown(&self, word: &Word) -> bool {
        let spellings = self.grammar.spellings.get(&word.text.as_bytes()[0]).into_iter().flatten();
        let starts_terminal = |spelling: &str| starts_with_token(spelling, word.text);
        matches!(word.kind, WordKind::Plain)
            && !spellings.into_iter().any(|&(spelling, _)| starts_terminal(spelling))
    }

    pub fn unknown_word(&self, word: Fragment, mode: Mode) -> Problem {
        let problem =
            word.problem(format!("unknown word `{}`: it is not declared", excerpt(word.text)));
        if is_keyword(word.text) && mode == Mode::Rule {
            return problem.hint(
                "if this starts a declaration, leave a blank line between it and the rule below",
            );
        }
        let stem = &word.text[..run_length(word.text, is_letter)];
        if stem != word.text && self.vocabulary.terminals.contains(stem) {
            return problem.hint(format!("`{stem}` is a terminal, since no sort has it as a root"));
        }
        let vocabulary = &self.vocabulary;
        let known =
            vocabulary.roots.keys().chain(vocabulary.constants.keys()).chain(&vocabulary.terminals);
        let built_in = if mode == Mode::Rule { &self.grammar.terminals[..] } else { &[] };
        let known = known.chain(built_in).copied().filter(|known| known.starts_with(is_letter));
        let names =
            self.spec.sorts.iter().filter(|sort| matches!(sort.kind, SortKind::Name { .. }));
        let names =
            names.flat_map(|sort| &sort.roots).take(6).map(|root| format!("`{root}`")).join(", ");
        problem.suggest(word.text, known).or_hint(match mode {
            Mode::Concrete | Mode::Query if !names.is_empty() => {
                format!("a name is a declared constant, or one of {names} with digits or primes")
            }
            Mode::Rule if matches!(word.text, "i" | "j" | "k" | "n") => {
                format!(
                    "index variables are compared in `where`; to be a term, it needs `nat {}`",
                    word.text
                )
            }
            _ => "it is no terminal, function, constant or metavariable of a declared sort"
                .to_owned(),
        })
    }

    fn wrong_sort(&self, word: Fragment, sort: SortId, slots: &[SortId]) -> Problem {
        let name = self.spec[sort].name();
        let wanted =
            slots.iter().take(4).map(|&slot| format!("`{}`", self.spec[slot].name())).join(" or ");
        let problem = word.problem(format!(
            "wrong sort: `{}` is of sort `{name}`, but {wanted} is expected here",
            word.text
        ));
        let slot = self.spec[slots[0]].name();
        problem.hint(
            if let Some(&other) = slots.iter().find(|&&slot| self.copies_notation(sort, slot)) {
                within_hint(name, self.spec[other].name())
            } else if let (SortKind::Set { .. }, SortKind::Map { .. }) =
                (&self.spec[sort].kind, &self.spec[slots[0]].kind)
            {
                format!("`{name}` is a set, and `{slot}` a map: a set has no values")
            } else if let SortKind::Set { .. } = self.spec[slots[0]].kind {
                SET_HINT.to_owned()
            } else if self.lattice.is_subsort(slots[0], sort) {
                format!("not every `{name}` is of sort `{slot}`; write a metavariable of `{slot}`")
            } else {
                format!("write a term of sort `{slot}`, or make `{name}` one of its productions")
            },
        )
    }

    /// A hint, if the line starts with a metavariable whose sort repeats another's notation.
    fn missing_within(&self, line: &str) -> Option<String> {
        let sort = self.vocabulary.word(line)?.sort()?;
        let whole = self
            .lattice
            .sorts()
            .find(|&other| other < sort && self.copies_notation(sort, other))?;
        Some(within_hint(self.spec[sort].name(), self.spec[whole].name()))
    }

    /// Whether the sorts have different productions with the same terminals.
    fn copies_notation(&self, sort: SortId, other: SortId) -> bool {
        let productions = |sort: SortId| match &self.spec[sort].kind {
            SortKind::Syntax { productions, .. } => &productions[..],
            _ => &[],
        };
        let mut pairs = itertools::iproduct!(productions(sort), productions(other));
        pairs.any(|(&own, &theirs)| {
            own != theirs && spelled_alike(&self.spec[own].form, &self.spec[theirs].form)
        })
    }

    fn token_length(&self, text: &str) -> usize {
        let spellings = self.grammar.spellings.get(&text.as_bytes()[0]).into_iter().flatten();
        let terminal = spellings
            .map(|&(spelling, _)| spelling)
            .chain(["..."])
            .filter(|spelling| starts_with_token(text, spelling));
        let word = self
            .vocabulary
            .word(text)
            .map_or(run_length(text, continues_word), |word| word.text.len());
        terminal
            .map(str::len)
            .chain([word])
            .chain(text.chars().next().map(char::len_utf8))
            .max()
            .unwrap_or(0)
    }

    fn slot_sort(&self, symbol: Symbol) -> Option<SortId> {
        let Symbol::Goal(goal, _) = symbol else { return None };
        match self.grammar.goals[goal.index()].0 {
            Goal::Term(sort) => sort,
            Goal::Items(element, _) | Goal::List(element, ..) => {
                self.slot_sort(Symbol::Goal(element, Level::Inherited))
            }
            Goal::MapEntry(map) | Goal::UpdateEntry(map) => match self.spec[map].kind {
                SortKind::Map { key, .. } => Some(key),
                _ => None,
            },
            _ => None,
        }
    }

    fn name_expected(&self, stuck: &Stuck) -> String {
        let declared = |name: &String| {
            !name.starts_with('`') || self.vocabulary.terminals.contains(name.trim_matches('`'))
        };
        let names = stuck.expected.iter().map(|&symbol| self.name_symbol(symbol));
        // A substitution may follow any term, which is not worth saying.
        let names = names.filter(|name| name != "`[`" || declared(name));
        let mut names =
            names.sorted_by_key(|name| (!declared(name), name.clone())).dedup().collect_vec();
        if names.len() > 7 {
            names.truncate(6);
            names.push("another".to_owned());
        }
        match names.split_last() {
            None => "nothing more".to_owned(),
            Some((only, [])) => only.clone(),
            Some((last, others)) => format!("{} or {last}", others.join(", ")),
        }
    }

    fn name_symbol(&self, symbol: Symbol) -> String {
        match symbol {
            Symbol::Terminal(id) => format!("`{}`", self.grammar.terminals[id.index()]),
            Symbol::Token(Token::Ellipsis) => "`...`".to_owned(),
            Symbol::Token(Token::Digits | Token::Sign) => "a numeral".to_owned(),
            Symbol::Token(_) => "a word".to_owned(),
            Symbol::Goal(goal, _) => self.name_goal(goal),
        }
    }

    fn name_goal(&self, goal: GoalId) -> String {
        let name = match self.grammar.goals[goal.index()].0 {
            Goal::Term(Some(sort)) => {
                return format!("a term of sort `{}`", self.spec[sort].name());
            }
            Goal::Items(element, _) | Goal::List(element, ..) => return self.name_goal(element),
            Goal::Term(None) | Goal::Equation => "a term",
            Goal::MapEntry(_) => "`key: value`",
            Goal::UpdateEntry(_) => "`key := value`",
            Goal::Replacement => "`term/name`",
            Goal::Assignment => "`name ↦ term`",
            Goal::Set => "a set",
            Goal::Clause => "a clause of the function",
            Goal::Result => "a result",
            Goal::Judgment => "a judgment",
            Goal::Premise => "a premise",
            Goal::Configuration => {
                let form = self.spec.evaluation().map(|id| spell_form(&self.spec[id].form));
                return format!("the configuration of `{}`", form.unwrap_or_default());
            }
            Goal::Disjunction | Goal::Conjunction | Goal::Literal | Goal::Chain => "a comparison",
            Goal::Arithmetic | Goal::Sum | Goal::Product | Goal::Factor => "a number",
        };
        name.to_owned()
    }
}
