//! Ends a piece of work from outside: at a deadline, a memory limit, or the user's interrupt.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc;
use std::time::{Duration, Instant};

use crate::outcome::{Options, Stop};

const PATIENCE: Duration = Duration::from_millis(5);

/// Runs `work`, and sets `halt` if a limit is reached first.
pub fn guarded<T>(
    options: &Options,
    deadline: Option<Instant>,
    halt: &AtomicBool,
    work: impl FnOnce() -> T,
) -> (T, Option<Stop>) {
    let reason = move || {
        let resident = || memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem as u64);
        if options.interrupt.load(Ordering::Relaxed) {
            Some(Stop::Interrupt)
        } else if deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            Some(Stop::Timeout)
        } else {
            options.memory.filter(|&limit| resident() > limit).map(|_| Stop::Memory)
        }
    };
    if let Some(stop) = reason() {
        halt.store(true, Ordering::Relaxed);
        let done = work();
        halt.store(false, Ordering::Relaxed);
        return (done, Some(stop));
    }
    let (running, ended) = mpsc::channel::<()>();
    std::thread::scope(|scope| {
        let watcher = scope.spawn(move || {
            loop {
                if let Some(stop) = reason() {
                    halt.store(true, Ordering::Relaxed);
                    return Some(stop);
                }
                if ended.recv_timeout(PATIENCE) != Err(mpsc::RecvTimeoutError::Timeout) {
                    return None;
                }
            }
        });
        let done = work();
        drop(running);
        let stop = watcher.join().ok().flatten();
        halt.store(false, Ordering::Relaxed);
        (done, stop)
    })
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
