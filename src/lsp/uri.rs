//! From URIs to paths, and back.

use std::path::{MAIN_SEPARATOR, Path, PathBuf};

use lsp_types::Uri;
use percent_encoding::{AsciiSet, CONTROLS, NON_ALPHANUMERIC, percent_decode_str, percent_encode};
use serde_json::Value;

const ESCAPED_IN_PATHS: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b':').remove(b'.').remove(b'-').remove(b'_').remove(b'~');

/// What some editors leave as it is, though no URI may hold it.
const FORBIDDEN: &AsciiSet = &CONTROLS
    .add(b' ')
    .add(b'"')
    .add(b'<')
    .add(b'>')
    .add(b'[')
    .add(b']')
    .add(b'\\')
    .add(b'^')
    .add(b'`')
    .add(b'{')
    .add(b'|')
    .add(b'}');

/// A URI that names no file stands for itself, as a path that leads nowhere.
pub fn to_path(uri: &Uri) -> PathBuf {
    if !uri.scheme().is_some_and(|scheme| scheme.eq_lowercase("file")) {
        return uri.as_str().into();
    }
    let path = percent_decode_str(uri.path().as_str()).collect();
    let host = uri.authority().map(|it| it.as_str()).filter(|it| !["", "localhost"].contains(it));
    native(host, path)
}

#[cfg(unix)]
fn native(_host: Option<&str>, path: Vec<u8>) -> PathBuf {
    <std::ffi::OsString as std::os::unix::ffi::OsStringExt>::from_vec(path).into()
}

#[cfg(not(unix))]
fn native(host: Option<&str>, path: Vec<u8>) -> PathBuf {
    let path = String::from_utf8_lossy(&path);
    match host {
        Some(host) => format!("//{host}{path}").into(),
        None => path.trim_start_matches('/').into(),
    }
}

pub fn from_path(path: &Path) -> Option<Uri> {
    let slash = |&byte: &u8| if char::from(byte) == MAIN_SEPARATOR { b'/' } else { byte };
    let bytes: Vec<u8> = path.as_os_str().as_encoded_bytes().iter().map(slash).collect();
    let encoded = percent_encode(&bytes, ESCAPED_IN_PATHS).to_string();
    match encoded.starts_with("//") {
        true => format!("file:{encoded}").parse().ok(),
        false => format!("file:///{}", encoded.trim_start_matches('/')).parse().ok(),
    }
}

/// Escapes what would make `lsp-types` refuse the document that a message is about.
pub fn repair(params: &mut Value) {
    if let Some(Value::String(uri)) = params.pointer_mut("/textDocument/uri")
        && uri.parse::<Uri>().is_err()
    {
        *uri = percent_encode(uri.as_bytes(), FORBIDDEN).to_string();
    }
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn a_path_survives_the_way_there_and_back() {
        let path = Path::new("/a b/λ#1?%.spec");
        let uri = from_path(path).unwrap();
        assert_eq!(uri.as_str(), "file:///a%20b/%CE%BB%231%3F%25.spec");
        assert_eq!(to_path(&uri), path);
    }
}
