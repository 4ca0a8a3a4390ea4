//! From the paths on the command line to spec files.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use itertools::Itertools;
use walkdir::{DirEntry, WalkDir};

use super::error;
use crate::spec::Diagnostic;

/// A spec file, or a folder that yields none and why.
pub struct Found {
    pub path: PathBuf,
    pub problem: Option<Vec<Diagnostic>>,
}

/// Files stay as given, whether or not they exist. Each spec is listed once. `passed_over` is told of the
/// files in folders that are RPM's and not ours.
pub fn discover(paths: &[PathBuf], mut passed_over: impl FnMut(&Path)) -> Vec<Found> {
    let mut found = Vec::new();
    for path in paths {
        match if path.is_dir() {
            specs_below(path, &mut passed_over)
        } else {
            Ok(vec![path.clone()])
        } {
            Ok(specs) => found.extend(specs.into_iter().map(|path| Found { path, problem: None })),
            Err(problem) => found.push(Found { path: path.clone(), problem: Some(problem) }),
        }
    }
    let identity = |found: &Found| found.path.canonicalize().unwrap_or_else(|_| found.path.clone());
    found.into_iter().unique_by(identity).collect()
}

/// A package's description has a name and a version as tags, or a `%description` section.
fn is_for_rpm(path: &Path) -> bool {
    const HEAD_BYTES: u64 = 64 << 10;
    let mut head = Vec::new();
    // Whatever cannot be read is left to the loader, which says why.
    if !path.is_file()
        || File::open(path).and_then(|it| it.take(HEAD_BYTES).read_to_end(&mut head)).is_err()
    {
        return false;
    }
    let head = String::from_utf8_lossy(&head).to_ascii_lowercase();
    let has = |start: &str| head.lines().any(|line| line.starts_with(start));
    has("%description") || has("name:") && has("version:")
}

fn specs_below(
    folder: &Path,
    passed_over: &mut impl FnMut(&Path),
) -> Result<Vec<PathBuf>, Vec<Diagnostic>> {
    let visible = |entry: &DirEntry| {
        entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".")
    };
    let mut specs = Vec::new();
    for entry in WalkDir::new(folder).into_iter().filter_entry(visible) {
        let entry = entry
            .map_err(|cause| error(format!("cannot search `{}`: {cause}", folder.display())))?;
        let path = entry.path();
        if path.extension().is_some_and(|extension| extension == "spec") && !path.is_dir() {
            specs.push(path.strip_prefix(".").unwrap_or(path).to_owned());
        }
    }
    specs.sort();
    specs.extract_if(.., |path| is_for_rpm(path)).for_each(|path| passed_over(&path));
    if specs.is_empty() {
        return Err(error(format!("there is no *.spec file below `{}`", folder.display())));
    }
    Ok(specs)
}
