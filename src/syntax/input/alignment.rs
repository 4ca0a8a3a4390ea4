//! Which place in a text as written is which in its normalised form.

use unicode_normalization::char::decompose_canonical;

use super::decode::plain;

/// The offsets at which the distance between the two texts changes.
#[derive(Debug)]
pub struct Alignment(Vec<Anchor>);

#[derive(Debug, Clone, Copy, Default)]
struct Anchor {
    written: usize,
    normalised: usize,
}

impl Alignment {
    /// Composing accents keeps the number of decomposed characters, so both texts are measured in those.
    pub fn new(written: &str, normalised: &str) -> Self {
        let mut anchors = vec![Anchor::default()];
        if written == normalised {
            return Alignment(anchors);
        }
        let kept = written.char_indices().filter(|&(at, _)| !continues_line_end(written, at));
        let mut origins = kept
            .filter_map(|(at, c)| Some(std::iter::repeat_n(at, decomposed_length(plain(c)?))))
            .flatten();
        let places = normalised.char_indices().map(|(at, c)| (at, decomposed_length(c)));
        for (at, length) in places.chain([(normalised.len(), 1)]) {
            let origin = origins.by_ref().take(length).min().unwrap_or(written.len());
            let last = anchors[anchors.len() - 1];
            if origin != last.written + (at - last.normalised) {
                anchors.push(Anchor { written: origin, normalised: at });
            }
        }
        Alignment(anchors)
    }

    pub fn written(&self, normalised: usize) -> usize {
        let anchor = self.0[self.0.partition_point(|it| it.normalised <= normalised) - 1];
        anchor.written + (normalised - anchor.normalised)
    }

    /// A character that was dropped counts as part of the one before it.
    pub fn normalised(&self, written: usize) -> usize {
        let next = self.0.partition_point(|it| it.written <= written);
        let anchor = self.0[next - 1];
        let last = self.0.get(next).map_or(usize::MAX, |it| it.normalised.saturating_sub(1));
        last.min(anchor.normalised + (written - anchor.written))
    }
}

fn decomposed_length(c: char) -> usize {
    let mut length = 0;
    decompose_canonical(c, |_| length += 1);
    length
}

/// `normalise` makes one line end of `\n` and up to three `\r` before it.
fn continues_line_end(text: &str, at: usize) -> bool {
    let (before, rest) = text.split_at(at);
    before.ends_with('\r') && ["\n", "\r\n", "\r\r\n"].iter().any(|end| rest.starts_with(end))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::input::decode::normalise;

    #[test]
    fn a_letter_is_found_after_whatever_normalising_changes() {
        let changed = [
            "",
            "\u{feff}",
            "\r\n",
            "\r",
            "\r\r\n",
            "\r\r\r\r\n",
            "e\u{301}",
            "\u{a0}",
            "\u{200b}",
            "\u{2028}",
            "\u{1112}\u{1161}\u{11ab}",
            "\u{958}",
            "\u{2126}",
            "𝔹",
            "é",
        ];
        for (first, second) in itertools::iproduct!(changed, changed) {
            let written = format!("{first}{second}x{first}y{second}");
            let normalised = normalise(&written);
            let alignment = Alignment::new(&written, &normalised);
            for letter in ['x', 'y'] {
                let (there, here) =
                    (written.find(letter).unwrap(), normalised.find(letter).unwrap());
                assert_eq!(alignment.written(here), there, "{written:?}");
                assert_eq!(alignment.normalised(there), here, "{written:?}");
            }
        }
    }
}
