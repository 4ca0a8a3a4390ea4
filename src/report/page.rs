//! Lines for a terminal. Whatever is written here stays text.

use std::borrow::Cow;

use anstyle::Style;

/// What the destination can show.
#[derive(Debug, Clone, Copy)]
pub struct Look {
    pub colour: bool,
    pub width: usize,
    /// Whether it wants the counts, and long derivations whole.
    pub verbose: bool,
}

impl Look {
    pub const PLAIN: Look = Look { colour: false, width: 100, verbose: false };
    pub const FULL: Look = Look { verbose: true, ..Look::PLAIN };
}

/// Control characters, and those that break a line, reorder it, or are barred from XML.
pub fn is_unprintable(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}')
}

/// Replaces each unprintable character by one visible one, so that columns stay where they were.
pub fn printable(text: &str) -> Cow<'_, str> {
    if !text.contains(is_unprintable) {
        return Cow::Borrowed(text);
    }
    let picture = |c| match c {
        '\t' => ' ',
        '\0'..='\x1f' => char::from_u32(0x2400 + c as u32).unwrap_or(char::REPLACEMENT_CHARACTER),
        _ if is_unprintable(c) => char::REPLACEMENT_CHARACTER,
        _ => c,
    };
    Cow::Owned(text.chars().map(picture).collect())
}

pub struct Page {
    pub look: Look,
    text: String,
}

impl Page {
    pub fn new(look: Look) -> Self {
        Page { look, text: String::new() }
    }

    pub fn line(&mut self, indent: usize, text: &str) {
        self.styled(indent, &[(Style::new(), text)]);
    }

    pub fn styled(&mut self, indent: usize, spans: &[(Style, &str)]) {
        self.text += &" ".repeat(indent);
        for &(style, text) in spans {
            let style = if self.look.colour { style } else { Style::new() };
            self.text += &format!("{style}{}{style:#}", printable(text));
        }
        self.text.push('\n');
    }

    /// Adds lines that are printable already, and may be coloured.
    pub fn rendered(&mut self, lines: &str) {
        self.text += lines;
        self.text.push('\n');
    }

    /// Leaves one empty line, however often it is called.
    pub fn gap(&mut self) {
        if !self.text.is_empty() && !self.text.ends_with("\n\n") {
            self.text.push('\n');
        }
    }

    pub fn finish(mut self) -> String {
        if self.text.ends_with("\n\n") {
            self.text.pop();
        }
        self.text
    }
}
