//! From the paths on the command line to spec files.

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

/// Files stay as given, whether or not they exist. Each spec is listed once.
pub fn discover(paths: &[PathBuf]) -> Vec<Found> {
    let mut found = Vec::new();
    for path in paths {
        match if path.is_dir() { specs_below(path) } else { Ok(vec![path.clone()]) } {
            Ok(specs) => found.extend(specs.into_iter().map(|path| Found { path, problem: None })),
            Err(problem) => found.push(Found { path: path.clone(), problem: Some(problem) }),
        }
    }
    let identity = |found: &Found| found.path.canonicalize().unwrap_or_else(|_| found.path.clone());
    found.into_iter().unique_by(identity).collect()
}

fn specs_below(folder: &Path) -> Result<Vec<PathBuf>, Vec<Diagnostic>> {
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
    if specs.is_empty() {
        return Err(error(format!("there is no *.spec file below `{}`", folder.display())));
    }
    specs.sort();
    Ok(specs)
}
