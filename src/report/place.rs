//! File names as CI services match them against a repository.

use std::path::{Component, Path, PathBuf};

/// Without `.` and `..`, relative to the working folder if it lies below that, and with `/`.
pub fn repository_path(file: &str) -> String {
    let mut path = PathBuf::new();
    for component in Path::new(file).components() {
        match (component, path.components().next_back()) {
            (Component::CurDir, _) => {}
            (Component::ParentDir, Some(Component::Normal(_))) => _ = path.pop(),
            _ => path.push(component),
        }
    }
    let below = std::env::current_dir().ok().and_then(|here| path.strip_prefix(here).ok());
    below.unwrap_or(&path).to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")
}
