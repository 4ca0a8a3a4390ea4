//! Texts that stand in for files, as an editor's buffers do.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

/// By the `identity` of each file.
pub type Overlay = FxHashMap<PathBuf, Arc<str>>;

/// The same for all paths to one file, even if it is yet to be written.
pub fn identity(path: &Path) -> PathBuf {
    let resolved = |part: &Path| {
        let (real, rest) = (part.canonicalize().ok()?, path.strip_prefix(part).ok()?);
        Some(real.components().chain(rest.components()).collect())
    };
    path.ancestors().find_map(resolved).unwrap_or_else(|| path.to_owned())
}
