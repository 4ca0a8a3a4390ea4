//! Three truth values: yes, no, and an error that says why the kernel cannot tell.

/// The equations gave too many terms to settle a question, or cannot settle it in the negative.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Unsettled;

pub type Truth = Result<bool, Unsettled>;

/// One yes outweighs any error.
pub fn any<T, E>(
    items: impl IntoIterator<Item = T>,
    mut test: impl FnMut(T) -> Result<bool, E>,
) -> Result<bool, E> {
    let mut outcome = Ok(false);
    for item in items {
        match test(item) {
            Ok(true) => return Ok(true),
            other => outcome = outcome.and(other),
        }
    }
    outcome
}

/// One no outweighs any error.
pub fn all<T, E>(
    items: impl IntoIterator<Item = T>,
    mut test: impl FnMut(T) -> Result<bool, E>,
) -> Result<bool, E> {
    any(items, |item| test(item).map(|holds| !holds)).map(|fails| !fails)
}

pub fn or_else<E>(
    first: Result<bool, E>,
    second: impl FnOnce() -> Result<bool, E>,
) -> Result<bool, E> {
    if let Ok(true) = first { first } else { any([first, second()], |it| it) }
}
