//! Inference rules and proof trees, for mathpartir.

use itertools::Itertools;

use super::notation::{Notation, text};
use crate::outcome::Derivation;

/// In characters, about what a page takes before the tree has to shrink.
const WIDEST: usize = 110;
/// Nested rules use up TeX's grouping levels, and the page's height.
const TALLEST: usize = 8;
/// A longer judgment is illegible on one line.
const LONGEST_JUDGMENT: usize = 220;

/// One `\inferrule*`; `premises` are LaTeX already.
pub fn inference(
    notation: &Notation,
    step: &Derivation,
    premises: &[String],
    corule: bool,
) -> String {
    let name = step.rule.iter().map(|rule| format!("right={{{}}}", text(rule)));
    let options = name.chain(corule.then(|| "fraction={===}".into())).join(", ");
    // mathpartir draws no bar over an empty list, and reads `[` after `\\` as an argument.
    let premises = premises.iter().map(|premise| format!("{{{premise}}}")).join(" \\\\\n  ");
    let conclusion = notation.math(&step.conclusion);
    format!("\\inferrule*[{options}]\n  {{{premises} }}\n  {{{{{conclusion}}}}}")
}

/// A tree that is too large for the page is cut into named parts.
pub fn tree(notation: &Notation, root: &Derivation, named: &mut usize) -> String {
    if longest_judgment(root) > LONGEST_JUDGMENT {
        return outline(notation, root, 0);
    }
    let mut cutter = Cutter { notation, named, parts: Vec::new() };
    let whole = cutter.typeset(root).latex;
    let parts = cutter.parts.into_iter().rev();
    [whole].into_iter().chain(parts).map(|part| format!("\\[\\bsfit{{{part}}}\\]\n")).collect()
}

struct Cutter<'a> {
    notation: &'a Notation<'a>,
    /// How many parts the document has named.
    named: &'a mut usize,
    parts: Vec<String>,
}

struct Typeset {
    latex: String,
    width: usize,
    height: usize,
}

impl Cutter<'_> {
    fn typeset(&mut self, node: &Derivation) -> Typeset {
        let length = node.conclusion.chars().count();
        if node.rule.is_none() && node.premises.is_empty() {
            return Typeset {
                latex: self.notation.math(&node.conclusion),
                width: length,
                height: 0,
            };
        }
        let mut premises: Vec<Typeset> = node.premises.iter().map(|p| self.typeset(p)).collect();
        let width = |premises: &[Typeset]| premises.iter().map(|p| p.width + 4).sum::<usize>();
        for at in (0..premises.len()).sorted_by_key(|&at| premises[at].width).rev() {
            let height = premises[at].height;
            if height >= TALLEST || height > 0 && width(&premises) > WIDEST {
                *self.named += 1;
                let name = format!("\\mathcal{{D}}_{{{}}}", self.named);
                self.parts.push(format!("{name} = {}", premises[at].latex));
                premises[at] = Typeset { latex: name, width: 3, height: 0 };
            }
        }
        let width = width(&premises).max(length) + node.rule.as_ref().map_or(0, String::len);
        let height = 1 + premises.iter().map(|premise| premise.height).max().unwrap_or(0);
        let premises: Vec<String> = premises.into_iter().map(|premise| premise.latex).collect();
        Typeset { latex: inference(self.notation, node, &premises, false), width, height }
    }
}

fn longest_judgment(node: &Derivation) -> usize {
    node.premises.iter().map(longest_judgment).fold(node.conclusion.chars().count(), usize::max)
}

fn outline(notation: &Notation, node: &Derivation, depth: usize) -> String {
    let rule = node.rule.iter().map(|rule| format!("\\quad\\textsc{{{}}}", text(rule))).join("");
    let own = super::line(depth + 1, &(notation.inline(&node.conclusion) + &rule));
    own + &node.premises.iter().map(|premise| outline(notation, premise, depth + 1)).join("")
}
