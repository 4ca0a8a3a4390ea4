//! `given`, `require` and `example`.

use itertools::Itertools;

use super::rules::{EXAMPLES, lines};
use super::{Document, keyed_lines};
use crate::spec::{Example, Given, Line, MetaKind, Scope};
use crate::syntax::input::Fragment;
use crate::syntax::input::layout::{Declaration, Keyword};
use crate::syntax::notation::words::Subscript;
use crate::syntax::notation::{Mode, Notation};
use crate::syntax::problem::{Fallible, Problems, excerpt};
use crate::syntax::reading::Reader;

pub fn declare(notation: &Notation, document: &Document, problems: &mut Problems) -> Option<Given> {
    let mut given = None;
    let mut requirements = Vec::new();
    for declaration in document.declared(Keyword::Given) {
        problems.attempt(|_| open(notation, declaration, &mut given));
        for (keyword, premise) in keyed_lines(declaration.body.first_word().1) {
            match keyword.text {
                "require" => requirements.push(premise),
                other => problems.error(
                    keyword
                        .problem(format!("expected `require`, found `{}`", excerpt(other)))
                        .hint("`given` takes one metavariable, and then `require PREMISE` lines"),
                ),
            }
        }
    }
    let drops = document
        .dropped()
        .filter(|name| name.text == EXAMPLES)
        .unique_by(|name| name.span().file)
        .collect_vec();
    let mut examples = document
        .declared(Keyword::Example)
        .filter(|example| !drops.iter().any(|&drop| document.imports(drop, example.head)));
    let Some(mut given) = given else {
        if let Some(example) =
            examples.next().filter(|_| document.declared(Keyword::Given).next().is_none())
        {
            problems.error(
                example
                    .head
                    .problem("an `example` needs a `given` parameter")
                    .hint("to test one judgment, write a `lemma` without premises"),
            );
        }
        return None;
    };
    given.examples = examples
        .filter_map(|found| problems.attempt(|_| example(notation, &given, found.body)))
        .collect();
    let mut reader = Reader::new(notation, Mode::Rule);
    given.requirements = Line::conjuncts(lines(&mut reader, requirements, problems)?);
    let mut scope = problems.attempt(|_| reader.draft.settle(&mut given.requirements))?;
    mark(Some(&given), &mut scope);
    Some(Given { scope, ..given })
}

fn open(notation: &Notation, declaration: Declaration, given: &mut Option<Given>) -> Fallible<()> {
    let name = declaration.body.first_word().0;
    let found = notation
        .vocabulary
        .whole_metavariable(name.text)
        .filter(|found| found.subscript == Subscript::None && found.stem() == name.text);
    let Some(found) = found else {
        let problem = name.problem(format!(
            "`given` takes the root of a declared sort, not `{}`",
            excerpt(name.text)
        ));
        return Err(problem
            .suggest(name.text, notation.vocabulary.roots.keys().copied())
            .or_hint("declare `map CT : C -> decl`, say, and then `given CT`"));
    };
    let first = given.get_or_insert_with(|| Given {
        name: name.text.to_owned(),
        sort: found.sort,
        scope: Scope::default(),
        requirements: Vec::new(),
        examples: Vec::new(),
        span: name.span(),
    });
    match first.name == name.text {
        true => Ok(()),
        false => Err(name
            .problem(format!("a spec has one `given`, and it is `{}`", first.name))
            .hint("make the parameters parts of one term")),
    }
}

fn example(notation: &Notation, given: &Given, body: Fragment) -> Fallible<Example> {
    let Some((_, text)) = body.split_once("=").filter(|(name, _)| name.text == given.name) else {
        return Err(body
            .first_word()
            .0
            .problem(format!("expected `example {} = TERM`", given.name))
            .hint("an example is a value of the `given` parameter"));
    };
    Ok(Example {
        value: Reader::new(notation, Mode::Concrete).term(text, given.sort)?,
        span: body.span(),
    })
}

/// Tells the metavariable that is spelled like the parameter from the others.
pub fn mark(given: Option<&Given>, scope: &mut Scope) {
    let Some(Given { name, sort, .. }) = given else { return };
    for meta in &mut scope.metas {
        if meta.name == *name && meta.kind == MetaKind::Single(*sort) {
            meta.kind = MetaKind::Given(*sort);
        }
    }
}
