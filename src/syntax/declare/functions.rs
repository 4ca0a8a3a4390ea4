//! The clauses below a `function` line.

use itertools::Itertools;

use super::Document;

use super::tokens::{Kind, tokenise};
use crate::spec::{JudgmentId, Line, Premise, Rule, RuleKind};
use crate::syntax::input::Fragment;
use crate::syntax::input::characters::is_letter;
use crate::syntax::input::layout::{Declaration, Keyword, statements};
use crate::syntax::notation::words::Vocabulary;
use crate::syntax::notation::{Mode, Notation, spell_form};
use crate::syntax::problem::{Fallible, Problem, Problems};
use crate::syntax::reading::Reader;

/// The words at which a clause may be broken over two lines.
const JOINTS: [&str; 7] = ["=", "if", "otherwise", "and", "or", "∧", "∨"];

pub fn header_of(declaration: Declaration) -> Fragment {
    declaration
        .body
        .slice(0..declaration.body.text.find('\n').unwrap_or(declaration.body.text.len()))
        .trim()
}

/// Its first word, or else its first symbol.
pub fn name_of<'a>(declaration: Declaration<'a>, vocabulary: &Vocabulary) -> Option<&'a str> {
    let tokens = tokenise(header_of(declaration), vocabulary).ok()?;
    let terminals = tokens.iter().filter(|it| matches!(it.kind, Kind::Terminal | Kind::Quoted));
    terminals.map(|it| it.text.text).find_or_first(|it| it.starts_with(is_letter))
}

pub fn is_dropped(document: &Document, declaration: Declaration, vocabulary: &Vocabulary) -> bool {
    name_of(declaration, vocabulary).is_some_and(|name| document.is_dropped(name, declaration.head))
}

/// The clauses of all functions, in order. One that has a faulty clause is left without any.
pub fn declare(notation: &Notation, document: &Document, problems: &mut Problems) -> Vec<Rule> {
    let (spec, mut all) = (notation.spec, Vec::<Rule>::new());
    for declaration in document.declared(Keyword::Function) {
        let header = header_of(declaration).span();
        let Some(id) = spec.judgment_ids().find(|&id| spec[id].span == header) else { continue };
        let name = name_of(declaration, &notation.vocabulary).unwrap_or_default();
        let texts = clause_texts(declaration, name);
        if texts.is_empty() {
            problems.error(
                Problem::new(header, format!("the function `{name}` is never defined"))
                    .hint("write its clauses on indented lines below this one"),
            );
        }
        let namesakes =
            all.iter().filter(|it| it.name.rsplit_once('.').is_some_and(|it| it.0 == name)).count();
        let numbered = (namesakes + 1..).zip(texts);
        let clauses = numbered.map(|(number, text)| {
            problems.attempt(|_| read(notation, id, format!("{name}.{number}"), text))
        });
        all.extend(
            clauses.collect_vec().into_iter().collect::<Option<Vec<_>>>().unwrap_or_default(),
        );
    }
    all
}

fn clause_texts<'a>(declaration: Declaration<'a>, name: &str) -> Vec<Fragment<'a>> {
    let body = declaration.body;
    let lines =
        body.split(|c| c == '\n').skip(1).filter(|line| !line.trim().is_empty()).collect_vec();
    let join = |earlier: Fragment<'a>, later: Fragment<'a>| {
        let ends = earlier.text.split_whitespace().next_back().filter(|&it| it != "otherwise");
        let mut joints = ends.into_iter().chain([later.first_word().0.text]);
        match joints.any(|word| word != name && JOINTS.contains(&word)) {
            true => Ok(body.between(earlier, later)),
            false => Err((earlier, later)),
        }
    };
    statements(body, &lines).into_iter().coalesce(join).collect()
}

fn read(notation: &Notation, id: JudgmentId, name: String, text: Fragment) -> Fallible<Rule> {
    let mut reader = Reader::new(notation, Mode::Rule);
    let (equation, guard, otherwise) = reader.clause(text)?;
    if !matches!(equation, Premise::Judgment(own, _) if own == id) {
        let form = spell_form(&notation.spec[id].form);
        return Err(text
            .problem(format!("this is no clause of `{form}`"))
            .hint("each function has its own `function` line, in column 0"));
    }
    let line = |premise| Line { premise, span: text.span() };
    let mut lines = guard.into_iter().chain([equation]).map(line).collect_vec();
    let scope = reader.draft.settle(&mut lines)?;
    let conclusion = lines.remove(lines.len() - 1);
    let premises = Line::conjuncts(lines);
    let kind = RuleKind::Clause { guards: premises.len(), otherwise };
    Ok(Rule { name, scope, premises, conclusion, corule: false, kind, span: text.span() })
}
