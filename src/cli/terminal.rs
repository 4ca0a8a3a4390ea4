//! Standard error, the progress bar and signals.

use std::io::{IsTerminal, Write, stderr};
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag::{register, register_conditional_shutdown};

use crate::outcome::{Progress, SpecReport};
use crate::report::{Look, printable, text};
use crate::spec::Diagnostic;

/// What a shell reports for a process that SIGINT ended.
const INTERRUPTED: i32 = 130;

pub fn look(stream: &impl IsTerminal) -> Look {
    if !stream.is_terminal() {
        return Look::PLAIN;
    }
    let no_colour = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
    let width = terminal_size::terminal_size().map(|(width, _)| usize::from(width.0).max(40));
    Look {
        colour: !no_colour && !is_dumb(),
        width: width.unwrap_or(Look::PLAIN.width),
        ..Look::PLAIN
    }
}

fn is_dumb() -> bool {
    std::env::var_os("TERM").is_some_and(|name| name == "dumb")
}

pub fn write(text: &str) {
    // There is nowhere left to report a failure to write to standard error.
    _ = stderr().write_all(text.as_bytes());
}

pub fn report(diagnostics: &[Diagnostic]) {
    write(&text::diagnostics(diagnostics, look(&stderr())));
}

pub fn report_diagnostics_of(report: &SpecReport, verbose: bool) {
    write(&text::diagnostics_of(report, Look { verbose, ..look(&stderr()) }));
}

pub fn note(line: &str) {
    write(&format!("{}\n", printable(line)));
}

/// The flag that Ctrl-C or SIGTERM sets. Ctrl-C then ends the process. A second SIGTERM does not, since
/// `timeout` sends one to the process and one to its group.
pub fn interrupt_flag() -> Arc<AtomicBool> {
    static FLAG: OnceLock<Arc<AtomicBool>> = OnceLock::new();
    let flag = FLAG.get_or_init(|| {
        let flag = Arc::new(AtomicBool::new(false));
        // Without a handler a signal still ends the process, only without a report.
        _ = register_conditional_shutdown(SIGINT, INTERRUPTED, Arc::clone(&flag));
        for signal in [SIGINT, SIGTERM] {
            _ = register(signal, Arc::clone(&flag));
        }
        flag
    });
    Arc::clone(flag)
}

/// A progress bar, on a terminal only, that is gone once dropped.
pub struct Bar(Option<ProgressBar>);

impl Bar {
    pub fn new(subject: &str) -> Self {
        Bar((stderr().is_terminal() && !is_dumb()).then(|| {
            let template = "{prefix}: {msg} [{wide_bar}] {pos}/{len} {elapsed}";
            let style = ProgressStyle::with_template(template).expect("the template is valid");
            let bar = ProgressBar::new(0).with_style(style.progress_chars("=> "));
            let bar = bar.with_prefix(printable(subject).into_owned());
            bar.enable_steady_tick(Duration::from_millis(200));
            bar
        }))
    }

    pub fn show(&self, progress: Progress) {
        if let Some(bar) = &self.0 {
            bar.set_length(progress.total);
            bar.set_position(progress.done);
            bar.set_message(printable(&progress.stage).into_owned());
        }
    }

    /// Takes the bar off the screen while `print` runs.
    pub fn suspend(&self, print: impl FnOnce()) {
        match &self.0 {
            Some(bar) => bar.suspend(print),
            None => print(),
        }
    }

    pub fn clear(&self) {
        if let Some(bar) = &self.0 {
            bar.finish_and_clear();
        }
    }
}

impl Drop for Bar {
    fn drop(&mut self) {
        self.clear();
    }
}
