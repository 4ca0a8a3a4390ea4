//! Proof trees in fixed-width text.

use unicode_width::UnicodeWidthStr;

use super::printable;
use crate::outcome::Derivation;

/// The space between premises.
const GAP: usize = 4;
/// Below this depth an outline stops indenting, so that its size stays linear.
const DEEPEST_INDENT: usize = 40;

/// A figure if that fits the width, and otherwise an outline.
pub fn tree(derivation: &Derivation, width: usize) -> Vec<String> {
    Figure::of(derivation, width).map_or_else(|| outline(derivation), Figure::lines)
}

/// A figure if that fits the width, and otherwise one premise a line, as a spec writes a rule.
pub fn instance(derivation: &Derivation, width: usize) -> Vec<String> {
    if let Some(figure) = Figure::of(derivation, width) {
        return figure.lines();
    }
    let mut lines: Vec<String> = derivation.premises.iter().map(conclusion).collect();
    let last = conclusion(derivation);
    if let Some(rule) = &derivation.rule {
        let longest = lines.iter().fold(last.width(), |longest, line| longest.max(line.width()));
        let room = width.saturating_sub(rule.width() + 1).max(3);
        lines.push(format!("{} {}", "-".repeat(longest.min(room)), printable(rule)));
    }
    lines.push(last);
    lines
}

fn conclusion(derivation: &Derivation) -> String {
    printable(&derivation.conclusion).into_owned()
}

struct Figure {
    /// From the bottom up, each with its left margin.
    rows: Vec<(usize, String)>,
    /// The columns of the bottom row's text.
    foot: (usize, usize),
}

impl Figure {
    fn of(derivation: &Derivation, limit: usize) -> Option<Figure> {
        let text = conclusion(derivation);
        let length = text.width();
        if length > limit {
            return None;
        }
        let mut above = Figure { rows: Vec::new(), foot: (0, 0) };
        for premise in &derivation.premises {
            above.append(Figure::of(premise, limit)?);
            if above.width() > limit {
                return None;
            }
        }
        if derivation.rule.is_none() && above.rows.is_empty() {
            return Some(Figure { rows: vec![(0, text)], foot: (0, length) });
        }

        let premises = above.foot.1 - above.foot.0;
        let bar = premises.max(length);
        let overhang = (bar - premises) / 2;
        let shift = overhang.saturating_sub(above.foot.0);
        let bar_start = above.foot.0 + shift - overhang;
        let start = bar_start + (bar - length) / 2;
        let name = derivation.rule.as_deref().map(|rule| format!(" {}", printable(rule)));
        let mut rows =
            vec![(start, text), (bar_start, "-".repeat(bar) + &name.unwrap_or_default())];
        rows.extend(above.rows.into_iter().map(|(margin, row)| (margin + shift, row)));
        let figure = Figure { rows, foot: (start, start + length) };
        (figure.width() <= limit).then_some(figure)
    }

    /// Sets `next` to the right, as near as its rows allow.
    fn append(&mut self, next: Figure) {
        if self.rows.is_empty() {
            *self = next;
            return;
        }
        let clearance = |(left, right): (&(usize, String), &(usize, String))| {
            (left.0 + left.1.width() + GAP).saturating_sub(right.0)
        };
        let shift = self.rows.iter().zip(&next.rows).map(clearance).max().unwrap_or(0);
        self.foot.1 = next.foot.1 + shift;
        for (level, (margin, text)) in next.rows.into_iter().enumerate() {
            match self.rows.get_mut(level) {
                Some((start, row)) => {
                    *row += &" ".repeat((margin + shift).saturating_sub(*start + row.width()));
                    *row += &text;
                }
                None => self.rows.push((margin + shift, text)),
            }
        }
    }

    fn width(&self) -> usize {
        self.rows.iter().map(|(margin, row)| margin + row.width()).max().unwrap_or(0)
    }

    fn lines(self) -> Vec<String> {
        self.rows.into_iter().rev().map(|(margin, row)| " ".repeat(margin) + &row).collect()
    }
}

/// The conclusion first, and each premise indented below it.
fn outline(derivation: &Derivation) -> Vec<String> {
    let mut lines = Vec::new();
    let mut pending = vec![(derivation, String::new(), "", 0)];
    while let Some((node, stem, branch, depth)) = pending.pop() {
        let mut line = format!("{stem}{branch}");
        if depth > DEEPEST_INDENT {
            line += &format!("(depth {depth}) ");
        }
        line += &conclusion(node);
        if let Some(rule) = &node.rule {
            line += &format!("   by {}", printable(rule));
        }
        lines.push(line);
        let stem = match branch {
            _ if depth == 0 || depth > DEEPEST_INDENT => stem,
            "└─ " => stem + "   ",
            _ => stem + "│  ",
        };
        for (from_last, premise) in node.premises.iter().rev().enumerate() {
            let branch = if from_last == 0 { "└─ " } else { "├─ " };
            pending.push((premise, stem.clone(), branch, depth + 1));
        }
    }
    lines
}

#[cfg(test)]
mod tests {
    use super::*;

    fn step(rule: &str, conclusion: &str, premises: Vec<Derivation>) -> Derivation {
        Derivation { conclusion: conclusion.into(), rule: Some(rule.into()), premises }
    }

    fn pair() -> Derivation {
        let left = step("two", "b : B", vec![Derivation::leaf("漢字".into())]);
        step("pair", "(b, c) : P", vec![left, step("one", "c : C", vec![])])
    }

    #[test]
    fn premises_stand_side_by_side_where_they_fit() {
        let figure = [
            "漢字",
            "----- two    ----- one",
            "b : B        c : C",
            "------------------ pair",
            "    (b, c) : P",
        ];
        assert_eq!(tree(&pair(), 23), figure);
    }

    #[test]
    fn a_wide_tree_is_an_outline_and_a_wide_instance_a_column() {
        let outline =
            ["(b, c) : P   by pair", "├─ b : B   by two", "│  └─ 漢字", "└─ c : C   by one"];
        assert_eq!(tree(&pair(), 22), outline);
        assert_eq!(instance(&pair(), 22), ["b : B", "c : C", "---------- pair", "(b, c) : P"]);
    }
}
