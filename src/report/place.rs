//! File names as CI services match them against a repository.

use std::path::Path;

use crate::spec::tidied;

/// Without `.` and `..`, relative to the working folder if it lies below that, and with `/`.
pub fn repository_path(file: &str) -> String {
    let path = tidied(Path::new(file));
    let below = std::env::current_dir().ok().and_then(|here| path.strip_prefix(here).ok());
    below.unwrap_or(&path).to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")
}
