//! `check` and `test`.

use std::path::{Path, PathBuf};

use super::discover::{Found, discover};
use super::output::Output;
use super::terminal::{self, Bar};
use super::{Ending, args, watch};
use crate::outcome::{Options, SpecReport, Verdict};
use crate::report::{Checked, Format, Test, overall, render_checked, tally, text};
use crate::spec::{Diagnostic, Spec};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    Check,
    /// Honours `expect` lines.
    Test,
}

pub fn check(args: &args::Check, mode: Mode) -> Ending {
    let options = Options { interrupt: terminal::interrupt_flag(), ..args.options() };
    let round = || check_all(args, mode, &options);
    if args.watch { watch::watch(&args.paths, &options.interrupt, round) } else { round() }
}

fn check_all(args: &args::Check, mode: Mode, options: &Options) -> Ending {
    let found = discover(&args.paths);
    let inputs: Vec<PathBuf> = found.iter().map(|found| found.path.clone()).collect();
    let mut output = Output::open(args.report.output.as_deref(), &inputs)?;
    let (format, look) = (args.report.format, output.look);
    // On standard output, each spec's text appears as soon as it is known.
    let streaming = format == Format::Text && args.report.output.is_none();

    let mut specs = Vec::new();
    for Found { path, problem } in found {
        let mut checked = match problem.map_or_else(|| crate::syntax::load(&path), Err) {
            Ok(spec) => check_one(&path, spec, mode, options),
            Err(diagnostics) => {
                Checked::new(unchecked(&path, Verdict::Error, diagnostics, options))
            }
        };
        checked.replay_flags = args.search.depth.flags();
        terminal::report(&checked.report.diagnostics);
        if streaming {
            output.write(if specs.is_empty() { "" } else { "\n" });
            output.write(&text::spec(&checked, look));
            output.flush();
        }
        specs.push(checked);
    }

    output.finish(&match streaming {
        true => text::total(&specs, look).map(|total| format!("\n{total}")).unwrap_or_default(),
        false => render_checked(&specs, format, look),
    })?;
    if let Some(path) = &args.report.output {
        terminal::note(&format!("{} (report in {})", tally(&specs), path.display()));
    }
    Ok(overall(&specs))
}

pub fn is_library(spec: &Spec) -> bool {
    spec.soundness.is_none() && spec.lemmas.is_empty()
}

fn check_one(path: &Path, spec: Spec, mode: Mode, options: &Options) -> Checked {
    let library = is_library(&spec);
    let bar = Bar::new(&path.to_string_lossy());
    let mut report = crate::engine::check(&spec, options, &|progress| bar.show(progress));
    // A library's examples must meet its requirements, but no rule of it is meant to be used.
    if library && report.verdict != Verdict::Error {
        let blank = unchecked(path, Verdict::Inconclusive, spec.warnings.clone(), options);
        report = SpecReport { fingerprint: report.fingerprint, ..blank };
    }
    report.shard = options.shard;
    let test = (mode == Mode::Test).then(|| Test::new(&spec, &options.only, &report));
    Checked { library, test, source: Some(spec), ..Checked::new(report) }
}

fn unchecked(
    path: &Path,
    verdict: Verdict,
    diagnostics: Vec<Diagnostic>,
    options: &Options,
) -> SpecReport {
    let Options { soundness, shard, plain, literal_names, .. } = *options;
    let spec = path.to_string_lossy().into_owned();
    SpecReport {
        spec,
        verdict,
        diagnostics,
        soundness,
        shard,
        plain,
        literal_names,
        ..SpecReport::default()
    }
}
