//! Ends a piece of work from outside: at a deadline, a memory limit, or the user's interrupt.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc;
use std::time::{Duration, Instant};

use crate::outcome::{Options, Stop};

const PATIENCE: Duration = Duration::from_millis(5);

/// How much longer, and how much larger, a piece of work may get once a limit is reached.
#[derive(Clone, Copy)]
pub struct Grace {
    pub time: Duration,
    pub bytes: u64,
}

impl Grace {
    const NONE: Grace = Grace { time: Duration::ZERO, bytes: 0 };
    /// For what is done with the failures that are already found.
    const SHORT: Grace = Grace { time: Duration::from_secs(1), bytes: 128 << 20 };
}

/// Runs `work`, and sets `halt` if a limit is reached first.
pub fn guarded<T>(
    options: &Options,
    deadline: Option<Instant>,
    halt: &AtomicBool,
    work: impl FnOnce() -> T,
) -> (T, Option<Stop>) {
    if let Some(stop) = reached(options, deadline) {
        halt.store(true, Ordering::Relaxed);
        let done = work();
        halt.store(false, Ordering::Relaxed);
        return (done, Some(stop));
    }
    halting(options, deadline, Grace::NONE, halt, work)
}

/// The same, but `work` gets a short grace beyond the limit.
pub fn graced<T>(
    options: &Options,
    deadline: Option<Instant>,
    halt: &AtomicBool,
    work: impl FnOnce() -> T,
) -> (T, Option<Stop>) {
    halting(options, deadline, Grace::SHORT, halt, work)
}

fn halting<T>(
    options: &Options,
    deadline: Option<Instant>,
    grace: Grace,
    halt: &AtomicBool,
    work: impl FnOnce() -> T,
) -> (T, Option<Stop>) {
    let act = |_| halt.store(true, Ordering::Relaxed);
    let outcome = watched(options, deadline, grace, act, work);
    halt.store(false, Ordering::Relaxed);
    outcome
}

/// Runs `work`. If it outlasts a limit and the grace, another thread calls `act`, and this one
/// does not return before that has.
pub fn watched<T>(
    options: &Options,
    deadline: Option<Instant>,
    grace: Grace,
    act: impl FnOnce(Stop) + Send,
    work: impl FnOnce() -> T,
) -> (T, Option<Stop>) {
    let (running, ended) = mpsc::channel::<()>();
    let watch = move || {
        let wait =
            || (ended.recv_timeout(PATIENCE) == Err(mpsc::RecvTimeoutError::Timeout)).then_some(());
        let stop = loop {
            match reached(options, deadline) {
                Some(stop) => break stop,
                None => wait()?,
            }
        };
        let since = Instant::now();
        let most = options.memory.map(|limit| limit.max(resident()).saturating_add(grace.bytes));
        while since.elapsed() < grace.time && most.is_none_or(|most| resident() <= most) {
            wait()?;
        }
        act(stop);
        Some(stop)
    };
    std::thread::scope(|scope| {
        let watcher = scope.spawn(watch);
        let done = work();
        drop(running);
        (done, watcher.join().ok().flatten())
    })
}

fn reached(options: &Options, deadline: Option<Instant>) -> Option<Stop> {
    if options.interrupt.load(Ordering::Relaxed) {
        Some(Stop::Interrupt)
    } else if deadline.is_some_and(|deadline| Instant::now() >= deadline) {
        Some(Stop::Timeout)
    } else {
        options.memory.filter(|&limit| resident() > limit).map(|_| Stop::Memory)
    }
}

fn resident() -> u64 {
    memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem as u64)
}

/// Runs `work` with the threads that the options ask for.
pub fn in_pool<T: Send>(options: &Options, work: impl FnOnce() -> T + Send) -> T {
    let pool =
        rayon::ThreadPoolBuilder::new().num_threads(options.jobs.unwrap_or(0)).stack_size(64 << 20);
    match pool.build() {
        Ok(pool) => pool.install(work),
        Err(_) => work(),
    }
}

pub fn deadline(start: Instant, allowed: Option<Duration>) -> Option<Instant> {
    start.checked_add(allowed?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn work_that_outlasts_its_grace_is_acted_on() {
        let (options, passed) = (Options::default(), Some(Instant::now()));
        let (sender, acted) = mpsc::channel();
        let act = move |stop| sender.send(stop).unwrap();
        let outcome = watched(&options, passed, Grace::NONE, act, || acted.recv().unwrap());
        assert_eq!(outcome, (Stop::Timeout, Some(Stop::Timeout)));
    }

    #[test]
    fn work_that_ends_within_its_grace_is_left_alone() {
        let grace = Grace { time: Duration::MAX, bytes: 0 };
        let work = || std::thread::sleep(4 * PATIENCE);
        let outcome = watched(&Options::default(), Some(Instant::now()), grace, |_| {}, work);
        assert_eq!(outcome, ((), None));
    }
}
