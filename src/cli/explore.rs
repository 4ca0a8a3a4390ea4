//! `run`, `query` and `enumerate`.

use std::path::Path;

use super::args::{self, Subject, TreeFormat};
use super::output::Output;
use super::{Ending, error, error_with_hint, load, terminal};
use crate::engine::{self, Parameter};
use crate::outcome::{self, Derivability, Options, Verdict};
use crate::report::{count, explain_answer, explain_run, json, latex, printable, text};
use crate::spec::{Diagnostic, Spec};
use crate::syntax;

pub fn run(args: &args::Run) -> Ending {
    let (spec, parameter, output) = open(&args.subject, args.report.output.as_deref())?;
    let configuration = syntax::parse_configuration(&spec, &args.configuration)?;
    let options = args.subject.options();
    let run = engine::run(&spec, &configuration, &options, parameter.as_ref(), args.steps)?;
    let shown = match args.report.format {
        TreeFormat::Text => text::blocks(&explain_run(&run, args.trace), output.look),
        TreeFormat::Json => json::document(&run),
        TreeFormat::Latex => latex::blocks(&spec, &explain_run(&run, args.trace)),
    };
    output.finish(&shown)?;
    let mut endings = run.computations.iter().map(|computation| &computation.ending);
    Ok(if endings.clone().any(|ending| matches!(ending, outcome::Ending::Stuck { .. })) {
        Verdict::Fail
    } else if run.truncated || endings.any(|ending| *ending == outcome::Ending::OutOfFuel) {
        Verdict::Inconclusive
    } else {
        Verdict::Pass
    })
}

pub fn query(args: &args::Query) -> Ending {
    let (spec, parameter, output) = open(&args.subject, args.report.output.as_deref())?;
    let query = syntax::parse_query(&spec, &args.judgment)?;
    let answer = engine::query(&spec, &query, &args.subject.options(), parameter.as_ref())?;
    let shown = match args.report.format {
        TreeFormat::Text => text::blocks(&explain_answer(&answer), output.look),
        TreeFormat::Json => json::document(&answer),
        TreeFormat::Latex => latex::blocks(&spec, &explain_answer(&answer)),
    };
    output.finish(&shown)?;
    Ok(match answer.verdict {
        Derivability::Derivable => Verdict::Pass,
        Derivability::NotDerivable => Verdict::Fail,
        Derivability::CutOff => Verdict::Inconclusive,
    })
}

pub fn enumerate(args: &args::Enumerate) -> Ending {
    let (spec, parameter, mut output) = open(&args.subject, args.output.as_deref())?;
    let options = Options { jobs: args.jobs, ..args.subject.options() };
    let mut reader_left = false;
    let mut list = |configuration: &str| {
        reader_left = !(output.write(&printable(configuration)) && output.write("\n"));
        !reader_left
    };
    let emit = (!args.count).then_some(&mut list as &mut dyn FnMut(&str) -> bool);
    let (total, complete) =
        engine::enumerate(&spec, args.size, &options, parameter.as_ref(), emit)?;
    output.finish(&if args.count { format!("{total}\n") } else { String::new() })?;
    if complete || reader_left {
        return Ok(Verdict::Pass);
    }
    let doubt = Diagnostic::warning("a search was cut off, so there may be more", None);
    terminal::report(&[doubt.with_hint("`--index` and `--fuel` raise the bounds")]);
    Ok(Verdict::Inconclusive)
}

fn open(
    subject: &Subject,
    output: Option<&Path>,
) -> Result<(Spec, Option<Parameter>, Output), Vec<Diagnostic>> {
    let output = Output::open(output, std::slice::from_ref(&subject.spec))?;
    let spec = load(&subject.spec)?;
    let parameter = parameter(&spec, subject.example.as_deref())?;
    Ok((spec, parameter, output))
}

/// Reads `--example`: `2`, `TERM`, `CT = TERM` or `example CT = TERM`.
fn parameter(spec: &Spec, text: Option<&str>) -> Result<Option<Parameter>, Vec<Diagnostic>> {
    let (given, text) = match (&spec.given, text) {
        (Some(given), Some(text)) => (given, text.trim()),
        (Some(given), None) => return Ok(given.examples.first().map(|_| Parameter::Example(1))),
        (None, None) => return Ok(None),
        (None, Some(_)) => return Err(error("`--example` needs a spec with a `given` parameter")),
    };
    if let Ok(number) = text.parse::<usize>() {
        if (1..=given.examples.len()).contains(&number) {
            return Ok(Some(Parameter::Example(number)));
        }
        let examples = count(given.examples.len() as u64, "example");
        return Err(error_with_hint(
            format!("there is no example {number}: the spec has {examples}"),
            format!("give a value as `--example '{} = ...'`", given.name),
        ));
    }
    let named =
        text.strip_prefix("example ").unwrap_or(text).trim_start().strip_prefix(&given.name);
    let value = named.and_then(|rest| rest.trim_start().strip_prefix('=')).unwrap_or(text);
    Ok(Some(Parameter::Value(syntax::parse_term(spec, given.sort, value.trim())?)))
}
