//! The constructions of Dagnino's meta-theory, each a function from `Spec` to `Spec`.

mod divergence;
mod draft;
mod isolate;
mod notation;
mod partial;
mod special;
mod traces;
mod wrong;

use std::path::Path;

use crate::bigstep::semantics::{Obstacle, Semantics};
use crate::spec::{Diagnostic, Rule, Spec};
use crate::syntax;
use draft::Draft;
use special::Special;

/// What to add to a big-step semantics.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Construction {
    /// The result `unknown`, of an evaluation that is not finished.
    Partial,
    /// The result `wrong`, of a stuck computation.
    Wrong,
    /// The finite or infinite sequence of configurations that a computation visits.
    Traces,
    /// The result `diverges`, by a coaxiom.
    Divergence,
    /// Both `wrong` and `diverges`.
    Total,
}

impl Construction {
    pub const ALL: [Construction; 5] = [
        Construction::Partial,
        Construction::Wrong,
        Construction::Traces,
        Construction::Divergence,
        Construction::Total,
    ];
}

/// The spec with its big-step judgment extended. Its one source file is its own printed text.
pub fn extend(spec: &Spec, construction: Construction) -> Result<Spec, Vec<Diagnostic>> {
    let mut spec = spec.clone();
    // These are claims about the semantics before it is extended.
    spec.lemmas.clear();
    spec.expectations.clear();
    isolate::from_side_conditions(&mut spec);
    let semantics = inductive_semantics(&spec).map_err(|error| vec![error])?;
    let mut draft = Draft::new(&semantics);
    match construction {
        Construction::Partial => partial::add(&mut draft),
        Construction::Traces => traces::add(&mut draft),
        Construction::Wrong => {
            let (special, [wrong]) = Special::declare(&mut draft, [wrong::WORDS]);
            wrong::add(&mut draft, &special, &wrong);
        }
        Construction::Divergence => {
            let (special, [diverges]) = Special::declare(&mut draft, [divergence::WORDS]);
            divergence::add(&mut draft, &special, &diverges);
        }
        Construction::Total => {
            let words = [wrong::WORDS, divergence::WORDS];
            let (special, [wrong, diverges]) = Special::declare(&mut draft, words);
            wrong::add(&mut draft, &special, &wrong);
            divergence::add(&mut draft, &special, &diverges);
        }
    }
    // Reading it back gives every rule a place, and proves that the user can read it back too.
    syntax::load_text(Path::new("<extension>"), &draft.finish().show()).map_err(|mut errors| {
        errors
            .insert(0, Diagnostic::error("the extension cannot be written in this notation", None));
        errors
    })
}

fn inductive_semantics(spec: &Spec) -> Result<Semantics<'_>, Diagnostic> {
    let evaluation = spec.evaluation().ok_or_else(|| {
        Diagnostic::error("this spec has no big-step judgment to extend", None)
            .with_hint("mark its result, as in `judgment e => v  @result v`")
    })?;
    let is_corule = |rule: &Rule| rule.corule && rule.head().is_some_and(|it| it.0 == evaluation);
    if spec[evaluation].coinductive || spec.rules.iter().any(is_corule) {
        let message = "only an inductive big-step judgment can be extended";
        return Err(Diagnostic::error(message, spec.sources.locate(spec[evaluation].span))
            .with_hint("for both `wrong` and `diverges`, extend the first spec with `total`"));
    }
    Semantics::of(spec, evaluation).map_err(|Obstacle { what, span, hint }| {
        Diagnostic::error(format!("cannot extend {what}"), spec.sources.locate(span))
            .with_hint(hint)
    })
}
