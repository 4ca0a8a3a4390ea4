//! The `soundness` block.

use itertools::Itertools;
use num_bigint::BigInt;

use super::rules::lines;
use super::{Document, keyed_lines};
use crate::spec::{
    Arith, Item, Judgment, Line, MetaId, MetaKind, Part, Pattern, Rewrite, Scope, Slot, Soundness,
    Visit,
};
use crate::syntax::input::Fragment;
use crate::syntax::input::layout::{Declaration, Keyword};
use crate::syntax::notation::{Mode, Notation};
use crate::syntax::problem::{Fallible, Problem, Problems, excerpt};
use crate::syntax::reading::Reader;

const LINES: [&str; 3] = ["index", "configuration", "result"];

impl Rewrite for Soundness {
    fn rewrite(&mut self, change: &mut dyn FnMut(Part)) {
        self.slots.rewrite(change);
        self.index.iter_mut().for_each(|id| change(Part::Meta(id)));
        self.configuration.rewrite(change);
        self.result.rewrite(change);
    }
}

pub fn declare(
    notation: &Notation,
    document: &Document,
    problems: &mut Problems,
) -> Option<Soundness> {
    let declaration = problems.attempt(|_| chosen(document))??;
    let Some(evaluation) = notation.spec.evaluation().map(|id| &notation.spec[id]) else {
        let problem = declaration.head.problem("`soundness` needs a big-step judgment");
        problems.error(problem.hint("mark one with `@result`, as in `judgment e => v  @result v`"));
        return None;
    };
    let keyed = keyed_lines(declaration.body);
    for (word, _) in keyed.iter().filter(|(word, _)| !LINES.contains(&word.text)) {
        let problem = word.problem(format!(
            "expected `index`, `configuration` or `result`, found `{}`",
            excerpt(word.text)
        ));
        problems.error(
            problem
                .suggest(word.text, LINES)
                .or_hint("each line of `soundness` starts with one of these"),
        );
    }
    let [index, configuration, result] = LINES.map(|wanted| {
        keyed.iter().filter(|(word, _)| word.text == wanted).map(|&(_, rest)| rest).collect_vec()
    });
    let mut reader = Reader::new(notation, Mode::Rule);
    let index = index
        .into_iter()
        .flat_map(Fragment::listed)
        .map(|word| problems.attempt(|_| reader.single(word)))
        .collect_vec();
    let (configuration, result) =
        (lines(&mut reader, configuration, problems), lines(&mut reader, result, problems));
    let mut soundness = Soundness {
        scope: Scope::default(),
        slots: Vec::new(),
        index: index.into_iter().collect::<Option<_>>()?,
        configuration: Line::conjuncts(configuration?),
        result: Line::conjuncts(result?),
        span: declaration.head.span(),
    };
    // Slots are placed last, so that a metavariable is first written where the block writes it.
    let end = declaration.body.after(declaration.body.text.len()).pinned();
    problems.attempt(|problems| {
        for slot in &evaluation.form.slots {
            let pattern = slot_pattern(&mut reader, slot, &mut soundness, end)?;
            soundness.slots.push(pattern);
        }
        soundness.scope = reader.draft.settle(&mut soundness)?;
        if keyed.iter().all(|(word, _)| LINES.contains(&word.text)) {
            check(&soundness, evaluation, problems)?;
        }
        Ok(soundness)
    })
}

/// The block of the file that imports every other file that has one.
fn chosen<'a>(document: &Document<'a>) -> Fallible<Option<Declaration<'a>>> {
    let Some(last) = document.declared(Keyword::Soundness).last() else { return Ok(None) };
    let rival = |other: &Declaration| {
        other.head.span() != last.head.span() && !document.imports(last.head, other.head)
    };
    match document.declared(Keyword::Soundness).find(rival) {
        None => Ok(Some(last)),
        Some(other) => {
            let problem = last.head.problem(format!(
                "a second `soundness`; the first is at {}",
                document.place(other.head.span())
            ));
            Err(problem.hint("one replaces another only if its file imports the other's"))
        }
    }
}

fn slot_pattern(
    reader: &mut Reader,
    slot: &Slot,
    soundness: &mut Soundness,
    place: Fragment,
) -> Fallible<Pattern> {
    if slot.list.is_none() {
        return reader.term(place.respelled(&slot.spelling), slot.sort);
    }
    let stem = reader
        .notation
        .vocabulary
        .whole_metavariable(&slot.spelling)
        .map_or(slot.spelling.clone(), |found| found.stem());
    let family = reader.draft.family(&stem, slot.sort, place.span());
    let mut index = |name| reader.draft.scope.add(name, MetaKind::Index, place.span());
    let to = written_length(soundness, family).unwrap_or_else(|| Arith::meta(index("n")));
    let counter = index("i");
    let element = Pattern::Element(family, Arith::meta(counter));
    Ok(Pattern::List(vec![Item::Range {
        counter,
        from: Arith::Constant(BigInt::from(1)),
        to,
        element,
    }]))
}

/// The upper end of the first range or loop over the family.
fn written_length(soundness: &mut Soundness, family: MetaId) -> Option<Arith> {
    let (mut ends, mut length) = (Vec::new(), None);
    soundness.rewrite(&mut |part| match part {
        Part::Counter(counter, to) => ends.push((Arith::meta(counter), to.clone())),
        Part::Pattern(Pattern::Element(id, subscript)) if *id == family && length.is_none() => {
            length =
                ends.iter().rfind(|(counter, _)| counter == subscript).map(|(_, to)| to.clone());
        }
        _ => {}
    });
    length
}

fn check(soundness: &Soundness, evaluation: &Judgment, problems: &mut Problems) -> Fallible<()> {
    let scope = &soundness.scope;
    let slots =
        soundness.slots.iter().filter_map(|slot| slot.metas().first().copied()).collect_vec();
    if slots.len() < soundness.slots.len() || !slots.iter().all_unique() {
        let problem = Problem::new(
            evaluation.span,
            "each slot of this judgment needs a metavariable of its own",
        );
        return Err(problem.hint(
            "`soundness` names the slots by their spelling; tell them apart with primes or numbers",
        ));
    }
    if soundness.configuration.is_empty() {
        return Err(Problem::new(soundness.span, "`soundness` has no `configuration` line")
            .hint("write, indented, `configuration {} |- e : T`, say"));
    }
    if soundness.result.is_empty() {
        problems.warn(
            Problem::new(
                soundness.span,
                "`soundness` has no `result` line, so every result is accepted",
            )
            .hint("write, indented, `result {} |- v : T`, say"),
        );
    }
    let mentioned =
        |lines: &[Line]| lines.iter().flat_map(|line| line.premise.metas()).collect_vec();
    let [inputs, outputs] = [&evaluation.configuration_slots(), &evaluation.result_slots]
        .map(|positions| positions.iter().map(|&slot| slots[slot]).collect_vec());
    for (keyword, lines, own) in [
        ("configuration", &soundness.configuration, &inputs),
        ("result", &soundness.result, &outputs),
    ] {
        let used = mentioned(lines);
        // Lines about the index alone are meant so; any other metavariable is a misspelled slot.
        let strays = used.iter().any(|id| !soundness.index.contains(id));
        if let Some(first) =
            lines.first().filter(|_| strays && !own.iter().any(|slot| used.contains(slot)))
        {
            let names = own.iter().map(|&slot| format!("`{}`", scope[slot].name)).join(", ");
            let problem =
                Problem::new(first.span, format!("no `{keyword}` line mentions the {keyword}"));
            return Err(problem.hint(format!(
                "the big-step judgment spells it {names}; any other metavariable is existential"
            )));
        }
    }
    let used = mentioned(&soundness.configuration);
    for (at, &id) in soundness.index.iter().enumerate() {
        let fault = |what: &str| {
            Problem::new(scope[id].span, format!("the index `{}` {what}", scope[id].name))
        };
        if slots.contains(&id) || soundness.index[..at].contains(&id) {
            return Err(fault("is already a slot of the big-step judgment, or an index")
                .hint("give it a prime, and relate the two in the lines below"));
        }
        if !used.contains(&id) {
            return Err(fault("occurs in no `configuration` line")
                .hint("spell it as those lines do, or leave it out"));
        }
    }
    Ok(())
}
