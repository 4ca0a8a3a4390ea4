//! The last resort of `--timeout`, `--memory` and signals.
//!
//! A search stops by itself at a limit. Reading, compiling, printing and Z3 cannot be told to, so
//! if one of them is still busy a little later, another thread reports what is known and exits.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::{Ending, exit_status, terminal};
use crate::check::watchdog::{self, Grace};
use crate::outcome::{Options, Stop};
use crate::spec::Diagnostic;

/// Enough for a question to Z3 to time out, and then for the grace of the explanations.
const GRACE: Grace = Grace { time: Duration::from_millis(2200), bytes: 256 << 20 };

/// Runs `work` on a clock that began at `start`. If it overruns, `give_up` ends the command.
pub fn within<T>(
    options: &Options,
    start: Instant,
    work: impl FnOnce() -> T,
    give_up: impl FnOnce(Stop) -> Ending + Send,
) -> T {
    let end = |stop: Stop| {
        let message = format!("stopped {}, in a step that had to be abandoned", stop.cause());
        let warning = Diagnostic::warning(message, None);
        terminal::report(&[warning.with_hint("the report has only what was known before it")]);
        std::process::exit(exit_status(give_up(stop)).into())
    };
    watchdog::watched(options, watchdog::deadline(start, options.timeout), GRACE, end, work).0
}

/// For what `work` and `give_up` share.
pub fn lock<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}
