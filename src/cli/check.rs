//! `check`, `test` and `prove`.

use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::Instant;

use super::backstop::{self, lock};
use super::certify::Certifier;
use super::discover::{Found, discover};
use super::output::Output;
use super::stream::{Reader, Stream};
use super::terminal::{self, Bar};
use super::{Ending, args, watch};
use crate::check::{Interim, Purpose, check_from};
use crate::outcome::{Options, SpecReport, Stop, Verdict};
use crate::report::{Checked, Format, Test, overall, render_checked, tally, text};
use crate::spec::{Diagnostic, Spec};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    Check,
    /// Honours `expect` lines.
    Test,
    Prove,
}

/// What the three commands have in common.
struct Request<'a> {
    mode: Mode,
    paths: &'a [PathBuf],
    report: &'a args::Reporting<Format>,
    verbose: bool,
    replay_flags: Vec<String>,
}

pub fn check(args: &args::Check, mode: Mode) -> Ending {
    let options = Options { interrupt: terminal::interrupt_flag(), ..args.options() };
    let replay_flags = args.search.depth.flags();
    let request = Request {
        mode,
        paths: &args.paths,
        report: &args.report,
        verbose: args.verbose,
        replay_flags,
    };
    let round = || check_all(&request, &options, None);
    if args.watch { watch::watch(&args.paths, &options.interrupt, round) } else { round() }
}

pub fn prove(args: &args::Prove) -> Ending {
    let options = Options { interrupt: terminal::interrupt_flag(), ..args.options() };
    let (paths, report) = (&args.paths, &args.report);
    check_all(
        &Request {
            mode: Mode::Prove,
            paths,
            report,
            verbose: args.verbose,
            replay_flags: Vec::new(),
        },
        &options,
        Certifier::new(args)?,
    )
}

fn check_all(args: &Request, options: &Options, certifier: Option<Certifier>) -> Ending {
    let pass_over = |path: &Path| {
        terminal::note(&format!(
            "note: passed over `{}`, which is an RPM spec file",
            path.display()
        ))
    };
    let found = discover(args.paths, pass_over);
    let inputs: Vec<PathBuf> = found.iter().map(|found| found.path.clone()).collect();
    let mut output = Output::open(args.report.output.as_deref(), &inputs)?;
    output.look.verbose = args.verbose;
    let (look, output) = (output.look, &Mutex::new(output));
    let stream = &Mutex::new(Stream::new(args.report.format, output));
    let is_streamed = lock(stream).reader == Reader::Output;
    let rest = |specs: &[Checked]| match is_streamed {
        true => text::total(specs, look).map(|total| format!("\n{total}")).unwrap_or_default(),
        false => render_checked(specs, args.report.format, look),
    };
    let finish_briefly = |specs: &[Checked]| {
        let specs: Vec<Checked> = specs.iter().map(Checked::outline).collect();
        finish(args, output, &specs, &rest(&specs))
    };
    let with_text = |checked: Checked| {
        let render = lock(stream).rest();
        (render(&checked), checked)
    };
    let add = |specs: &mut Vec<Checked>, (parts, checked): (Vec<String>, Checked)| {
        terminal::report_diagnostics_of(&checked.report, args.verbose);
        lock(stream).end_spec(&parts);
        specs.push(checked);
    };
    let (mut specs, mut start) = (Vec::new(), Instant::now());
    for (at, Found { path, problem }) in found.into_iter().enumerate() {
        start = Instant::now();
        let (bar, latest) = (Bar::new(&path.to_string_lossy()), Mutex::new(None));
        let job = Job { args, options, path: &path, start, bar: &bar, latest: &latest, stream };
        let work = || {
            let checked = job.load_and_check(problem);
            job.keep(&checked);
            with_text(checked)
        };
        let give_up = |stop| {
            bar.clear();
            let unread = |path: &PathBuf| {
                let blank = unchecked(path, Verdict::Inconclusive, Vec::new(), options);
                Checked::new(SpecReport { stopped: Some(stop), ..blank })
            };
            let own = job.abandoned(stop).unwrap_or_else(|| unread(&path));
            for checked in [own].into_iter().chain(inputs[at + 1..].iter().map(unread)) {
                add(&mut specs, with_text(checked));
            }
            finish_briefly(&specs)
        };
        let done = backstop::within(options, start, work, give_up);
        bar.clear();
        add(&mut specs, done);
    }
    let shown = backstop::within(options, start, || rest(&specs), |_| finish_briefly(&specs));
    let verdict = finish(args, output, &specs, &shown)?;
    certifier.zip(specs.first()).map_or(Ok(verdict), |(it, spec)| it.finish(spec, options, verdict))
}

/// `rest` is all of the report that has not been streamed.
fn finish(args: &Request, output: &Mutex<Output>, specs: &[Checked], rest: &str) -> Ending {
    let mut output = lock(output);
    output.finish(rest)?;
    if let Some(path) = args.report.output.as_ref().filter(|_| output.is_file()) {
        terminal::note(&format!("{} (report in {})", tally(specs), path.display()));
    }
    Ok(overall(specs))
}

pub fn is_library(spec: &Spec) -> bool {
    spec.soundness.is_none() && spec.lemmas.is_empty()
}

/// The check of one spec.
struct Job<'a, 'o> {
    args: &'a Request<'a>,
    options: &'a Options,
    path: &'a Path,
    start: Instant,
    bar: &'a Bar,
    /// What the backstop would report.
    latest: &'a Mutex<Option<Checked>>,
    stream: &'a Mutex<Stream<'o>>,
}

impl Job<'_, '_> {
    fn load_and_check(&self, problem: Option<Vec<Diagnostic>>) -> Checked {
        let Job { path, options, start, .. } = *self;
        let spec = match problem.map_or_else(|| crate::syntax::load(path), Err) {
            Ok(spec) => spec,
            Err(errors) => return Checked::new(unchecked(path, Verdict::Error, errors, options)),
        };
        let keep = |report: &SpecReport| {
            let checked = self.judged(&spec, report.clone());
            self.keep(&checked);
            let render = lock(self.stream).news();
            let news = render(&checked);
            if !news.0.is_empty() {
                self.bar.suspend(|| lock(self.stream).print_news(news));
            }
        };
        // An abandoned library must not be listed as one that is in order.
        let interim = (!is_library(&spec)).then_some(&keep as Interim);
        let purpose = if self.args.mode == Mode::Prove { Purpose::Prove } else { Purpose::Check };
        let report = check_from(start, purpose, &spec, options, &|it| self.bar.show(it), interim);
        let checked = self.judged(&spec, report);
        Checked { source: Some(spec), ..checked }
    }

    fn judged(&self, spec: &Spec, mut report: SpecReport) -> Checked {
        let (library, options) = (is_library(spec), self.options);
        // A library's examples must meet its requirements, but no rule of it is meant to be used.
        if library && report.verdict != Verdict::Error {
            let blank = unchecked(self.path, Verdict::Inconclusive, spec.warnings.clone(), options);
            report = SpecReport { fingerprint: report.fingerprint, ..blank };
        }
        report.shard = options.shard;
        let test = (self.args.mode == Mode::Test).then(|| Test::new(spec, &options.only, &report));
        let replay_flags = self.args.replay_flags.clone();
        Checked { library, test, replay_flags, ..Checked::new(report) }
    }

    fn keep(&self, checked: &Checked) {
        *lock(self.latest) = Some(checked.outline());
    }

    /// `None` if the search has not begun.
    fn abandoned(&self, stop: Stop) -> Option<Checked> {
        let mut checked = lock(self.latest).take()?;
        checked.report.stopped = checked.report.stopped.and(Some(stop));
        checked.report.seconds = self.start.elapsed().as_secs_f64();
        Some(checked)
    }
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
