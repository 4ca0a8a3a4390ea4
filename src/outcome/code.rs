//! Terms inside sentences. They stand between backquotes as in Markdown, so a term may have one itself.

/// The term between more backquotes than any run of them that it has.
pub(crate) fn code(term: &str) -> String {
    match term.split(|it| it != '`').map(str::len).max().unwrap_or(0) {
        0 => format!("`{term}`"),
        longest => format!("{fence} {term} {fence}", fence = "`".repeat(longest + 1)),
    }
}

/// Cuts a sentence into its parts; the flag is set for the terms. A backquote that nothing closes is prose.
pub(crate) fn spans(sentence: &str) -> Vec<(bool, &str)> {
    let run_from = |from: usize| {
        let start = from + sentence[from..].find('`')?;
        let rest = sentence[start..].trim_start_matches('`');
        Some(start..sentence.len() - rest.len())
    };
    let (mut spans, mut prose, mut at) = (Vec::new(), 0, 0);
    while let Some(open) = run_from(at) {
        let mut later = std::iter::successors(run_from(open.end), |run| run_from(run.end));
        at = open.end;
        if let Some(close) = later.find(|run| run.len() == open.len()) {
            let term = &sentence[open.end..close.start];
            spans.push((false, &sentence[prose..open.start]));
            spans.push((true, if open.len() > 1 { term.trim_matches(' ') } else { term }));
            (prose, at) = (close.end, close.end);
        }
    }
    spans.push((false, &sentence[prose..]));
    spans
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn terms_come_back_whatever_backquotes_they_have() {
        let terms = ["a", "`A", "a `div` b", "a `` b`"];
        for (left, right) in itertools::iproduct!(terms, terms) {
            let sentence = format!("{} gives {}", code(left), code(right));
            let parts = [(false, ""), (true, left), (false, " gives "), (true, right), (false, "")];
            assert_eq!(spans(&sentence), parts);
        }
        assert_eq!(spans("a ` b"), [(false, "a ` b")]);
    }
}
