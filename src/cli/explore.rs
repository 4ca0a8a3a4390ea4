//! `run`, `query` and `enumerate`.

use std::path::Path;
use std::sync::Mutex;
use std::time::Instant;

use super::args::{self, Subject, TreeFormat};
use super::output::Output;
use super::{Ending, backstop, error, error_with_hint, load, terminal};
use crate::check::watchdog;
use crate::engine::{self, Parameter};
use crate::outcome::{self, Answer, Derivability, Options, Run, Verdict};
use crate::report::{Look, count, explain_answer, explain_run, json, latex, printable, text};
use crate::spec::{Diagnostic, Spec};
use crate::{rocq, syntax};

pub fn run(args: &args::Run) -> Ending {
    let show = |spec: &Spec, run: &Run, look| match args.report.format {
        TreeFormat::Text => text::blocks(&explain_run(run, args.trace), look),
        TreeFormat::Json => json::document(run),
        TreeFormat::Latex => latex::blocks(spec, &explain_run(run, args.trace)),
        TreeFormat::Rocq => String::new(),
    };
    let unfinished = |look| {
        let configuration = args.configuration.clone();
        show(&Spec::default(), &Run { configuration, truncated: true, ..Run::default() }, look)
    };
    explore(&args.subject, args.report.output.as_deref(), unfinished, |scene| {
        let Scene { spec, parameter, options, look, .. } = scene;
        let configuration = syntax::parse_configuration(spec, &args.configuration)?;
        let run = engine::run(spec, &configuration, &options, parameter, args.steps)?;
        if args.report.format == TreeFormat::Rocq {
            let finished = run
                .computations
                .iter()
                .filter(|it| matches!(it.ending, outcome::Ending::Converges { .. }));
            let trees: Vec<_> = finished.map(|it| &it.tree).collect();
            return Ok((rocq::examples(spec, &trees, &options, parameter)?, verdict_of_run(&run)));
        }
        Ok((show(spec, &run, look), verdict_of_run(&run)))
    })
}

fn verdict_of_run(run: &Run) -> Verdict {
    let mut endings = run.computations.iter().map(|computation| &computation.ending);
    if run.withheld.internal_error.is_some() {
        Verdict::Inconclusive
    } else if endings.clone().any(|ending| matches!(ending, outcome::Ending::Stuck { .. })) {
        Verdict::Fail
    } else if run.truncated || endings.any(|ending| *ending == outcome::Ending::OutOfFuel) {
        Verdict::Inconclusive
    } else {
        Verdict::Pass
    }
}

pub fn query(args: &args::Query) -> Ending {
    let show = |spec: &Spec, answer: &Answer, look| match args.report.format {
        TreeFormat::Text => text::blocks(&explain_answer(answer), look),
        TreeFormat::Json => json::document(answer),
        TreeFormat::Latex => latex::blocks(spec, &explain_answer(answer)),
        TreeFormat::Rocq => String::new(),
    };
    let unfinished = |look| {
        let query = args.judgment.clone();
        show(&Spec::default(), &Answer { query, truncated: true, ..Answer::default() }, look)
    };
    explore(&args.subject, args.report.output.as_deref(), unfinished, |scene| {
        let Scene { spec, parameter, options, look, .. } = scene;
        let query = syntax::parse_query(spec, &args.judgment)?;
        let answer = engine::query(spec, &query, &options, parameter)?;
        let verdict = match answer.verdict {
            Derivability::Derivable => Verdict::Pass,
            Derivability::NotDerivable => Verdict::Fail,
            Derivability::CutOff => Verdict::Inconclusive,
        };
        if args.report.format == TreeFormat::Rocq {
            let trees: Vec<_> = answer.solutions.iter().map(|it| &it.derivation).collect();
            return Ok((rocq::examples(spec, &trees, &options, parameter)?, verdict));
        }
        Ok((show(spec, &answer, look), verdict))
    })
}

pub fn enumerate(args: &args::Enumerate) -> Ending {
    let counted = |total: u64| if args.count { format!("{total}\n") } else { String::new() };
    explore(
        &args.subject,
        args.output.as_deref(),
        |_| counted(0),
        |scene| {
            let Scene { spec, parameter, options, output, .. } = scene;
            let options = Options { jobs: args.jobs, ..options };
            let mut reader_left = false;
            let mut list = |configuration: &str| {
                reader_left =
                    !backstop::lock(output).write(&format!("{}\n", printable(configuration)));
                !reader_left
            };
            let emit = (!args.count).then_some(&mut list as &mut dyn FnMut(&str) -> bool);
            let (total, complete) = engine::enumerate(spec, args.size, &options, parameter, emit)?;
            if complete || reader_left {
                return Ok((counted(total), Verdict::Pass));
            }
            let doubt = Diagnostic::warning("a search was cut off, so there may be more", None);
            terminal::report(&[doubt.with_hint("`--index` and `--fuel` raise the bounds")]);
            Ok((counted(total), Verdict::Inconclusive))
        },
    )
}

/// What each of the three commands works with.
struct Scene<'a> {
    spec: &'a Spec,
    parameter: Option<&'a Parameter>,
    options: Options,
    look: Look,
    output: &'a Mutex<Output>,
}

/// Loads the spec and prints what `work` returns, all within the limits; or else `unfinished`.
fn explore(
    subject: &Subject,
    output: Option<&Path>,
    unfinished: impl FnOnce(Look) -> String + Send,
    work: impl FnOnce(Scene) -> Result<(String, Verdict), Vec<Diagnostic>>,
) -> Ending {
    let (start, limits) = (Instant::now(), subject.options());
    let output = Output::open(output, std::slice::from_ref(&subject.spec))?;
    let (look, output) = (output.look, &Mutex::new(output));
    let load_and_work = || {
        // The engine's own clock would start after loading, so this one interrupts it instead.
        let options = Options { timeout: None, memory: None, ..subject.options() };
        let (deadline, halt) =
            (watchdog::deadline(start, limits.timeout), options.interrupt.clone());
        watchdog::guarded(&limits, deadline, &halt, || {
            let spec = &load(&subject.spec)?;
            let parameter = parameter(spec, subject.example.as_deref())?;
            work(Scene { spec, parameter: parameter.as_ref(), options, look, output })
        })
    };
    let finish = |shown: &str, verdict| backstop::lock(output).finish(shown).map(|()| verdict);
    let give_up = |_| finish(&unfinished(look), Verdict::Inconclusive);
    let (outcome, stop) = backstop::within(&limits, start, load_and_work, give_up);
    let (shown, verdict) = outcome?;
    if let Some(stop) = stop.filter(|_| verdict == Verdict::Inconclusive) {
        terminal::report(&[Diagnostic::warning(format!("stopped {}", stop.cause()), None)]);
    }
    finish(&shown, verdict)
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
