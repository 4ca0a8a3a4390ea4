//! The words of a generated spec. Each root is one letter, and no keyword is.

/// Those of sorts; `i`, `j` and `k` are index variables.
pub const ROOTS: &str = "evTxnalrsqpduwCFGSEMRVDPKW";

/// Cuts text into words, with their primes and plain subscripts, and single other characters.
pub fn tokens(text: &str) -> Vec<&str> {
    let (mut rest, mut all) = (text, Vec::new());
    while let Some(first) = rest.chars().next() {
        let goes_on = |it: char| it.is_ascii_alphanumeric() || it == '\'' || it == '_';
        let end = match first.is_ascii_alphanumeric() {
            true => rest.find(|it| !goes_on(it)).unwrap_or(rest.len()),
            false => first.len_utf8(),
        };
        all.push(&rest[..end]);
        rest = &rest[end..];
    }
    all
}

/// The root of a token that spells a metavariable.
pub fn root(token: &str) -> Option<char> {
    let first = token.chars().next().filter(|&it| ROOTS.contains(it))?;
    (!token[1..].starts_with(|it: char| it.is_ascii_alphabetic())).then_some(first)
}

/// The same, but for the members of a family.
pub fn plain_root(token: &str) -> Option<char> {
    root(token).filter(|_| !token.contains('_'))
}

pub fn replace_tokens(text: &str, mut change: impl FnMut(&str) -> Option<String>) -> String {
    tokens(text).into_iter().map(|token| change(token).unwrap_or_else(|| token.into())).collect()
}
