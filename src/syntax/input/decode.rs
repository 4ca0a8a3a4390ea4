//! Bytes to normalised text.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use unicode_normalization::UnicodeNormalization;

use super::characters::{describe, is_quote};

/// Text, and the first place where it could not be decoded.
pub struct Decoded {
    pub text: String,
    /// Before it was normalised.
    pub written: String,
    pub flaw: Option<(usize, String)>,
}

pub fn decode(bytes: &[u8]) -> Decoded {
    if bytes.starts_with(&[0xff, 0xfe, 0, 0]) || bytes.starts_with(&[0, 0, 0xfe, 0xff]) {
        let flaw = Some((0, "the file is in UTF-32".into()));
        return Decoded { text: String::new(), written: String::new(), flaw };
    }
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (unmarked(bytes), 0));
    let (raw, damaged) = encoding.decode_without_bom_handling(&bytes[mark..]);
    let text = normalise(&raw);
    let is_flaw =
        |c: char| c.is_control() && !c.is_whitespace() || c == char::REPLACEMENT_CHARACTER;
    let code = if text.contains(is_flaw) { blank_comments(&text) } else { String::new() };
    // A legacy code page does no harm in comments.
    let flaw = code.char_indices().find(|&(_, c)| is_flaw(c)).map(|(at, c)| {
        let message = if c.is_control() || !damaged {
            format!("the character {} cannot stand in a spec", describe(c))
        } else if encoding == UTF_8 {
            let earlier = text[..at].matches(char::REPLACEMENT_CHARACTER).count();
            describe_invalid(&bytes[mark..], earlier)
        } else {
            "the file is not valid UTF-16".to_owned()
        };
        (at, message)
    });
    Decoded { text, written: raw.into_owned(), flaw }
}

/// UTF-16 without a mark shows in the zero half of its ASCII characters.
fn unmarked(bytes: &[u8]) -> &'static Encoding {
    let zeros = |half: usize| bytes.chunks_exact(2).filter(|pair| pair[half] == 0).count();
    match (zeros(0), zeros(1)) {
        (even, odd) if odd > bytes.len() / 4 && odd > 4 * even => UTF_16LE,
        (even, odd) if even > bytes.len() / 4 && even > 4 * odd => UTF_16BE,
        _ => UTF_8,
    }
}

fn describe_invalid(bytes: &[u8], skipped: usize) -> String {
    let invalid = bytes.utf8_chunks().filter_map(|chunk| chunk.invalid().first()).nth(skipped);
    let Some(&byte) = invalid else { return "the file is not valid UTF-8".to_owned() };
    let legacy = WINDOWS_1252
        .decode_without_bom_handling(&[byte])
        .0
        .chars()
        .map(describe)
        .collect::<String>();
    format!("byte 0x{byte:02X} is not UTF-8; in Windows-1252 it would be {legacy}")
}

/// `\n` line ends, plain spaces, composed accents and no invisible characters.
pub fn normalise(text: &str) -> String {
    let text = text.trim_end_matches('\u{1a}').replace("\r\r\n", "\n").replace("\r\n", "\n");
    if text.is_ascii() {
        return text.replace('\r', "\n");
    }
    text.chars().filter_map(plain).nfc().collect()
}

/// What a character is read as; `None` if it is ignored.
pub fn plain(c: char) -> Option<char> {
    match c {
        '\r' | '\u{85}' | '\u{2028}' | '\u{2029}' => Some('\n'),
        '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{fe0e}' | '\u{fe0f}' | '\u{feff}' => {
            None
        }
        _ if c.is_whitespace() && !c.is_ascii() => Some(' '),
        _ => Some(c),
    }
}

/// What a comment is overwritten with: white space that normalised text does not hold.
pub const COMMENT: char = '\r';

/// The text with each comment overwritten, so that offsets stay.
pub fn blank_comments(text: &str) -> String {
    let mut code = String::with_capacity(text.len());
    for line in text.split_inclusive('\n') {
        let content = line.trim_end_matches('\n');
        // Only the path of an import may hold `//`.
        let path_end = match content.strip_prefix("import").map(str::trim_start) {
            Some(rest) if rest.starts_with(is_quote) => {
                content.match_indices(is_quote).nth(1).map_or(0, |(at, _)| at)
            }
            _ => 0,
        };
        let comment = content[path_end..].find("//").map_or(content.len(), |at| path_end + at);
        code.push_str(&content[..comment]);
        code.extend(std::iter::repeat_n(COMMENT, content.len() - comment));
        code.push_str(&line[content.len()..]);
    }
    code
}
