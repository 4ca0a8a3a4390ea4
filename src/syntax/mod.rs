//! Text to `Spec`.

mod declare;
mod dependencies;
mod function_faults;
mod input;
mod limits;
mod near_misses;
mod notation;
mod problem;
mod reading;
pub(crate) mod survey;
mod weak_claims;

use std::path::Path;

use declare::Document;
use input::Fragment;
pub(crate) use input::alignment::Alignment;
use input::files::{Files, read_bytes};
use input::layout::Keyword;
pub(crate) use input::overlay::{Overlay, identity};
use notation::{Mode, Notation};
use problem::{Fallible, Problem, Problems};
use reading::Reader;

use crate::bigstep::semantics::Obstacle;
use crate::expand::expand;
use crate::spec::{Diagnostic, FileId, Pattern, Premise, Query, SortId, SourceFile, Sources, Spec};

/// Reads a spec and its imports.
pub fn load(path: &Path) -> Result<Spec, Vec<Diagnostic>> {
    match read_bytes(path) {
        Ok(bytes) => load_bytes(path, &bytes),
        Err(error) => {
            Err(vec![Diagnostic::error(format!("cannot read `{}`: {error}", path.display()), None)])
        }
    }
}

/// Reads a spec from memory, as if it were the file at `path`.
pub fn load_text(path: &Path, text: &str) -> Result<Spec, Vec<Diagnostic>> {
    load_bytes(path, text.as_bytes())
}

/// Reads a spec in any accepted encoding from memory, as if it were the file at `path`.
pub fn load_bytes(path: &Path, bytes: &[u8]) -> Result<Spec, Vec<Diagnostic>> {
    load_with(path, bytes, &Overlay::default())
}

/// The same, with the overlay's texts in place of the imported files that it has.
pub(crate) fn load_with(
    path: &Path,
    bytes: &[u8],
    overlay: &Overlay,
) -> Result<Spec, Vec<Diagnostic>> {
    let mut problems = Problems::default();
    let files = Files::gather(path, bytes, overlay, &mut problems);
    let spec = assemble(&files, &mut problems).unwrap_or_default();
    let warnings = problems.finish(&files.sources)?;
    Ok(Spec { sources: files.sources, warnings, ..spec })
}

/// Stops after a stage whose errors would make the next one report errors that are none.
fn assemble(files: &Files, problems: &mut Problems) -> Option<Spec> {
    let all_read = !problems.failed();
    let document = Document::new(files, problems);
    let before = problems.count();
    let clean = |problems: &Problems| {
        (all_read && !problems.is_full() && problems.count() == before).then_some(())
    };
    clean(problems)?;
    let (sorts, bodies) = declare::sorts::declare(&document, problems);
    clean(problems)?;
    let mut spec = Spec { sorts, ..Spec::default() };
    declare::free_names::declare(&mut spec, &document, problems);
    let mut spec = declare::forms::declare(&spec, &document, &bodies, problems);
    clean(problems)?;
    declare::shapes::declare(&mut spec, &bodies, problems);
    clean(problems)?;
    Some(add_rules(spec, &document, problems))
}

/// Reads all that is written in the notation that `grammar` declares.
fn add_rules(grammar: Spec, document: &Document, problems: &mut Problems) -> Spec {
    let notation = Notation::new(&grammar);
    let mut spec = grammar.clone();
    spec.given = declare::given::declare(&notation, document, problems);
    let blocks = declare::rules::surviving(document, &notation, problems);
    spec.rules = declare::functions::declare(&notation, document, problems);
    for clause in &mut spec.rules {
        declare::given::mark(spec.given.as_ref(), &mut clause.scope);
    }
    function_faults::check(&spec, &notation.lattice, problems);
    for block in &blocks {
        if let Some(mut rule) = declare::rules::read(&notation, block, problems) {
            declare::given::mark(spec.given.as_ref(), &mut rule.scope);
            near_misses::check(&notation, &rule, block.lemma, problems);
            if block.lemma { &mut spec.lemmas } else { &mut spec.rules }.push(rule);
        }
    }
    for equation in document.declared(Keyword::Equation) {
        spec.equations
            .extend(problems.attempt(|_| declare::rules::equation(&notation, equation.body)));
    }
    spec.soundness = declare::soundness::declare(&notation, document, problems);
    if let Some(soundness) = &mut spec.soundness {
        declare::given::mark(spec.given.as_ref(), &mut soundness.scope);
    }
    spec.propagations = declare::propagation::declare(&notation, document, problems);
    dependencies::check(&spec, problems);
    if !problems.failed()
        && let Err(Obstacle { what, span, hint }) = expand(&mut spec)
    {
        problems.error(Problem::new(span, format!("`propagate` cannot follow {what}")).hint(hint));
    }
    spec.bounds = declare::settings::bounds(document, problems);
    spec.expectations = declare::settings::expectations(&spec, document, &blocks, problems);
    weak_claims::check(&spec, problems);
    spec
}

/// One concrete pattern for each configuration slot, from `succ 0` or `<{}, new A()> => ?`.
pub fn parse_configuration(spec: &Spec, text: &str) -> Result<Vec<Pattern>, Vec<Diagnostic>> {
    read_argument(spec, text, Mode::Concrete, |mut reader, text| reader.configuration(text))
}

/// A premise in which `?` marks what to solve for.
pub fn parse_query(spec: &Spec, text: &str) -> Result<Query, Vec<Diagnostic>> {
    read_argument(spec, text, Mode::Query, |mut reader, text| {
        let premises = reader.premises(text)?.into_iter().map(|line| line.premise);
        let mut premise = Premise::all(premises).expect("a line that reads has a premise");
        let mut scope = reader.draft.settle(&mut premise)?;
        declare::given::mark(spec.given.as_ref(), &mut scope);
        Ok(Query { scope, premise })
    })
}

/// A concrete term of the sort.
pub fn parse_term(spec: &Spec, sort: SortId, text: &str) -> Result<Pattern, Vec<Diagnostic>> {
    read_argument(spec, text, Mode::Concrete, |mut reader, text| reader.term(text, sort))
}

fn read_argument<T>(
    spec: &Spec,
    text: &str,
    mode: Mode,
    read: impl FnOnce(Reader, Fragment) -> Fallible<T>,
) -> Result<T, Vec<Diagnostic>> {
    let too_large = text.len() > limits::FILE_BYTES;
    let text = input::decode::normalise(if too_large { "" } else { text });
    let code = input::decode::blank_comments(&text);
    let whole = Fragment::whole(FileId::default(), &code).trim();
    let result = match too_large {
        true => Err(Problem::limit(
            whole.span(),
            format!("the text is larger than the limit of {} MiB", limits::FILE_BYTES >> 20),
        )),
        false => read(Reader::new(&Notation::new(spec), mode), whole),
    };
    let sources = Sources { files: vec![SourceFile::new("<argument>".to_owned(), text)] };
    result.map_err(|problem| vec![problem.into_error(&sources)])
}
