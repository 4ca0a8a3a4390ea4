//! `--watch`. It polls, which also works where editors replace files and on network mounts.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, SystemTime};

use super::discover::discover;
use super::{Ending, terminal};

const POLL: Duration = Duration::from_millis(200);

/// Repeats `round` after each change, until an interrupt. The last round gives the verdict.
pub fn watch(paths: &[PathBuf], interrupt: &AtomicBool, round: impl Fn() -> Ending) -> Ending {
    // Never shrinks: a spec that no longer loads does not name all its imports.
    let mut files = BTreeSet::new();
    loop {
        files.extend(
            discover(paths, |_| {}).into_iter().flat_map(|found| files_read_by(found.path)),
        );
        // Taken first, so that an edit during the round starts another.
        let before = stamps(paths, &files);
        let verdict = round()?;
        terminal::note("watching for changes; Ctrl-C ends");
        loop {
            if interrupt.load(Ordering::Relaxed) {
                return Ok(verdict);
            }
            std::thread::sleep(POLL);
            if stamps(paths, &files) != before {
                break;
            }
        }
        // Lets an editor finish saving.
        std::thread::sleep(POLL / 4);
        terminal::note("");
    }
}

fn files_read_by(root: PathBuf) -> Vec<PathBuf> {
    let mut files: Vec<PathBuf> = match crate::syntax::load(&root) {
        Ok(spec) => spec.sources.files.into_iter().map(|file| file.path.into()).collect(),
        Err(errors) => {
            let blamed = errors.into_iter().filter_map(|error| error.location);
            // The cure may lie in an import, present or missing: watch the specs nearby too.
            let nearby =
                root.parent().and_then(|folder| PathBuf::from(".").join(folder).read_dir().ok());
            let nearby = nearby.into_iter().flatten().flatten().map(|entry| entry.path());
            let nearby = nearby.filter(|path| path.extension().is_some_and(|end| end == "spec"));
            blamed.map(|location| location.file.into()).chain(nearby).collect()
        }
    };
    files.push(root);
    files
}

type Stamp = (PathBuf, Option<(SystemTime, u64)>);

fn stamps(paths: &[PathBuf], files: &BTreeSet<PathBuf>) -> Vec<Stamp> {
    let stamp = |path: PathBuf| {
        let found = path.metadata().ok().filter(|found| found.is_file());
        (path, found.and_then(|found| Some((found.modified().ok()?, found.len()))))
    };
    let roots = discover(paths, |_| {}).into_iter().map(|found| found.path);
    roots.chain(files.iter().cloned()).map(stamp).collect()
}
