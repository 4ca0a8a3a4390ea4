//! Offsets in a text as the protocol's positions: lines, and UTF-16 code units within them.

use std::sync::Arc;

use lsp_types::{Position, Range, TextDocumentContentChangeEvent};

pub struct Lines {
    text: Arc<str>,
    starts: Vec<usize>,
    /// After each character outside ASCII: its end, and by how many the bytes so far outnumber the units.
    surplus: Vec<(usize, usize)>,
}

impl Lines {
    pub fn new(text: Arc<str>) -> Self {
        let ends =
            text.match_indices(['\n', '\r']).filter(|&(at, _)| !text[at..].starts_with("\r\n"));
        let starts = [0].into_iter().chain(ends.map(|(at, _)| at + 1)).collect();
        let wide = text.char_indices().filter(|(_, c)| !c.is_ascii());
        let surplus = wide.scan(0, |total, (at, c)| {
            *total += c.len_utf8() - c.len_utf16();
            Some((at + c.len_utf8(), *total))
        });
        Lines { starts, surplus: surplus.collect(), text }
    }

    pub fn position(&self, offset: usize) -> Position {
        let offset = offset.min(self.text.len());
        let line = self.starts.partition_point(|&start| start <= offset) - 1;
        Position::new(line as u32, (self.units(offset) - self.units(self.starts[line])) as u32)
    }

    fn units(&self, offset: usize) -> usize {
        let passed = &self.surplus[..self.surplus.partition_point(|it| it.0 <= offset)];
        offset - passed.last().map_or(0, |it| it.1)
    }

    /// A position past the end of its line or of the text is that end; one inside a character, its start.
    pub fn offset(&self, position: Position) -> usize {
        let Some(&start) = self.starts.get(position.line as usize) else { return self.text.len() };
        let mut units = 0;
        let found = self.text[start..].find(|c: char| {
            units += c.len_utf16();
            c == '\n' || c == '\r' || units > position.character as usize
        });
        found.map_or(self.text.len(), |at| start + at)
    }
}

/// The text after an edit.
pub fn edited(text: Arc<str>, change: TextDocumentContentChangeEvent) -> Arc<str> {
    let Some(Range { start, end }) = change.range else { return change.text.into() };
    let lines = Lines::new(text);
    let (start, end) = (lines.offset(start.min(end)), lines.offset(start.max(end)));
    [&lines.text[..start], &change.text, &lines.text[end..]].concat().into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_count_utf16_units_and_any_line_end_starts_a_line() {
        let text = "λa 𝔹b\r\nc\r⊢d\ne";
        let lines = Lines::new(text.into());
        for (letter, line, column) in
            [('a', 0, 1), ('b', 0, 5), ('c', 1, 0), ('d', 2, 1), ('e', 3, 0)]
        {
            let (offset, position) = (text.find(letter).unwrap(), Position::new(line, column));
            assert_eq!((lines.position(offset), lines.offset(position)), (position, offset));
        }
    }

    #[test]
    fn a_position_that_does_not_exist_is_the_nearest_that_does() {
        let lines = Lines::new("𝔹x\r\ny".into());
        assert_eq!(lines.offset(Position::new(0, 1)), 0);
        assert_eq!(lines.offset(Position::new(0, 99)), 5);
        assert_eq!(lines.offset(Position::new(7, 0)), 8);
        assert_eq!(lines.position(99), Position::new(1, 1));
    }

    #[test]
    fn an_edit_replaces_its_range_or_else_everything() {
        let edit = |range| {
            let change =
                TextDocumentContentChangeEvent { range, range_length: None, text: "-".into() };
            edited("𝔹x\nλy".into(), change)
        };
        let (early, late) = (Position::new(0, 2), Position::new(1, 1));
        assert_eq!(&*edit(Some(Range::new(early, late))), "𝔹-y");
        assert_eq!(&*edit(Some(Range::new(late, early))), "𝔹-y");
        assert_eq!(&*edit(None), "-");
    }
}
