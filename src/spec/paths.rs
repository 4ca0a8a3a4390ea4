//! File names as people would write them.

use std::path::{Component, Path, PathBuf};

/// Without `.`, and without each `..` that follows a folder's name. Through a link that can be another file.
pub(crate) fn tidied(written: &Path) -> PathBuf {
    let mut path = PathBuf::new();
    for component in written.components() {
        match (component, path.components().next_back()) {
            (Component::CurDir, _) => {}
            (Component::ParentDir, Some(Component::Normal(_))) => _ = path.pop(),
            _ => path.push(component),
        }
    }
    path
}
