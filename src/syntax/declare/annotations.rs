//! The arguments of `@left`, `@bind` and their like.

use itertools::Itertools;

use super::tokens::{ANNOTATIONS, Kind, Token};
use crate::spec::{Associativity, Fixity, Form};
use crate::syntax::input::Fragment;
use crate::syntax::limits;
use crate::syntax::notation::words::Vocabulary;
use crate::syntax::problem::{Fallible, Problem, excerpt};

#[derive(Clone, Copy)]
pub struct Annotation<'t> {
    pub name: Fragment<'t>,
    pub arguments: &'t [Token<'t>],
}

impl Annotation<'_> {
    /// True, if there are no arguments.
    pub fn flag(self) -> Fallible<bool> {
        let Some(extra) = self.arguments.first() else { return Ok(true) };
        let problem = extra.text.problem(format!(
            "unexpected `{}` after `{}`",
            excerpt(extra.text.text),
            self.name.text
        ));
        Err(problem.hint("annotations come last, and `|` separates productions"))
    }

    /// The positions of the slots that the arguments spell.
    pub fn slots(self, vocabulary: &Vocabulary, form: &Form) -> Fallible<Vec<usize>> {
        let position = |name: Fragment| {
            let meant = vocabulary.whole_metavariable(name.text);
            let spellings = || form.slots.iter().map(|slot| slot.spelling.as_str());
            match spellings()
                .positions(|spelling| vocabulary.whole_metavariable(spelling) == meant)
                .collect_vec()[..]
            {
                [slot] => Ok(slot),
                [] if meant.is_none() => Err(name
                    .problem(format!(
                        "`{}` is not a slot: no sort has it as a root",
                        excerpt(name.text)
                    ))
                    .suggest(name.text, [])
                    .or_hint("declare it with `name`, `nat` or `syntax`")),
                [] => Err(name
                    .problem(format!("no slot is spelled `{}`", name.text))
                    .hint(format!("the slots are: {}", spellings().join(", ")))),
                _ => Err(name
                    .problem(format!("several slots are spelled `{}`", name.text))
                    .hint("tell them apart with primes or numbers, as in `e1` and `e2`")),
            }
        };
        self.arguments
            .iter()
            .filter(|token| !token.is(",") && token.kind != Kind::Ellipsis)
            .map(|token| position(token.text))
            .collect()
    }

    pub fn misplaced(self, owner: &str) -> Problem {
        let name = self.name;
        let usage = "a production takes `@left N`, `@right N`, `@bind x in e` and `@cyclic`; a judgment `@result v` and `@coinductive`";
        match ANNOTATIONS.contains(&name.text) {
            true => name.problem(format!("`{}` does not apply to {owner}", name.text)).hint(usage),
            false => name
                .problem(format!("unknown annotation `{}`", excerpt(name.text)))
                .suggest(name.text, ANNOTATIONS)
                .or_hint(usage),
        }
    }
}

pub fn fixity(associativity: Associativity, annotation: Annotation) -> Fallible<Fixity> {
    let Annotation { name, arguments } = annotation;
    let precedence = arguments.first().and_then(|number| number.text.text.parse().ok());
    let Some(precedence) = precedence.filter(|&precedence| precedence <= limits::PRECEDENCE) else {
        let problem = name.problem(format!(
            "`{}` takes a precedence from 0 to {}",
            name.text,
            limits::PRECEDENCE
        ));
        return Err(problem.hint(format!("write `{} 5`; higher binds tighter", name.text)));
    };
    Annotation { name, arguments: &arguments[1..] }.flag()?;
    Ok(Fixity { associativity, precedence })
}
