//! `propagate error`

use super::Document;
use crate::spec::{Propagation, Visit};
use crate::syntax::input::layout::{Declaration, Keyword};
use crate::syntax::notation::{Mode, Notation};
use crate::syntax::problem::{Fallible, Problems};
use crate::syntax::reading::Reader;

pub fn declare(
    notation: &Notation,
    document: &Document,
    problems: &mut Problems,
) -> Vec<Propagation> {
    let lines = document
        .declared(Keyword::Propagate)
        .filter(|it| !document.is_dropped(it.head.text, it.head));
    lines.filter_map(|it| problems.attempt(|_| read(notation, it))).collect()
}

fn read(notation: &Notation, Declaration { head, body, .. }: Declaration) -> Fallible<Propagation> {
    let Some(evaluation) = notation.spec.evaluation().map(|id| &notation.spec[id]) else {
        let problem = head.problem("`propagate` needs a big-step judgment");
        return Err(problem.hint("mark one with `@result`, as in `judgment e => v  @result v`"));
    };
    let spellings = evaluation.result_slots.iter().map(|&it| &evaluation.form.slots[it].spelling);
    let usage =
        format!("write a pattern for each result slot: `{}`", itertools::join(spellings, ", "));
    let mut reader = Reader::new(notation, Mode::Rule);
    let mut result =
        reader.result(body, evaluation).map_err(|problem| problem.also(usage.clone()))?;
    if result.is_computed() {
        return Err(body
            .problem("a result to pass on is matched, so nothing can be computed in it")
            .hint(usage));
    }
    let scope = reader.draft.settle(&mut result)?;
    Ok(Propagation { scope, result, span: body.span() })
}
