//! `free ftv : a`

use super::Document;
use crate::spec::{FreeNames, SortKind, Spec};
use crate::syntax::input::characters::word_length;
use crate::syntax::input::layout::{Declaration, Keyword};
use crate::syntax::problem::{Fallible, Problems, excerpt};

pub fn declare(spec: &mut Spec, document: &Document, problems: &mut Problems) {
    for declaration in document.declared(Keyword::Free) {
        let declared = problems.attempt(|_| read(spec, document, declaration));
        spec.free_names.extend(declared);
    }
}

fn read(
    spec: &Spec,
    document: &Document,
    Declaration { head, body, .. }: Declaration,
) -> Fallible<FreeNames> {
    let is_word = |text: &str| !text.is_empty() && word_length(text) == text.len();
    let Some((word, root)) = body.split_once(":").filter(|sides| is_word(sides.0.text)) else {
        return Err(head
            .problem("malformed `free` declaration")
            .hint("write it as `free ftv : a`"));
    };
    let sort_of =
        |word: &str| spec.sort_ids().find(|&it| spec[it].roots.iter().any(|it| it == word));
    let namesake = spec.free_names.iter().find(|it| it.word == word.text).map(|it| it.span);
    if let Some(first) = namesake.or(sort_of(word.text).map(|it| spec[it].span)) {
        let message = format!("`{}` is already declared, at {}", word.text, document.place(first));
        return Err(word.problem(message).hint("give each sort of names a word of its own"));
    }
    let sort = sort_of(root.text).filter(|&it| matches!(spec[it].kind, SortKind::Name { .. }));
    let sort = sort.ok_or_else(|| {
        root.problem(format!("`{}` is not a `name` sort", excerpt(root.text)))
            .hint("after the colon stands the sort of the names that are collected")
    })?;
    Ok(FreeNames { word: word.text.to_owned(), sort, span: word.span() })
}
