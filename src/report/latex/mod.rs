//! Whole LaTeX documents, in ASCII, with the rules set by mathpartir.

mod notation;
mod proof;
mod rules;
mod symbols;

use self::notation::{Notation, text, verbatim};
pub use self::rules::spec;
use super::Checked;
use super::explain::{Block, attempt_prose};
use super::finding::Finding;
use super::summary::{coverage, summary};
use crate::outcome::Attempt;
use crate::spec::Spec;

const PREAMBLE: &str = r"\documentclass{article}
\usepackage[margin=2cm]{geometry}
\usepackage{amsmath, amssymb, stmaryrd, graphicx, mathpartir}
% A space at which a long term may break.
\newcommand{\bsgap}{\allowbreak\ }
% A character that LaTeX has no name for.
\newcommand{\bsunicode}[1]{\mbox{\scriptsize\ttfamily[U+#1]}}
% Math that shrinks if it is wider than the line.
\newsavebox{\bsbox}
\newcommand{\bsfit}[1]{\sbox{\bsbox}{$#1$}%
  \ifdim\wd\bsbox>\linewidth\resizebox{\linewidth}{!}{\usebox{\bsbox}}\else\usebox{\bsbox}\fi}
% A line indented by #1 steps.
\newcommand{\bsline}[2]{{\par\leftskip=#1em\hangindent=2em\parskip=0pt\relax#2\par}}
\setlength{\parindent}{0pt}
\setlength{\parskip}{1ex}
\raggedright
";

/// Deeper lines would have no room left.
const DEEPEST_INDENT: usize = 25;

fn document(body: &str) -> String {
    format!("{PREAMBLE}\\begin{{document}}\n\n{body}\n\\end{{document}}\n")
}

fn line(indent: usize, latex: &str) -> String {
    format!("\\bsline{{{}}}{{{latex}}}\n", indent.min(DEEPEST_INDENT))
}

pub fn report(specs: &[Checked]) -> String {
    let (mut body, mut named) = (String::new(), 0);
    for checked in specs {
        let report = &checked.report;
        let notation = Notation::of(checked.source.as_ref());
        body += &format!("\\section*{{{}: {}}}\n", text(&report.spec), checked.label());
        let uses = coverage(report).into_iter().map(|(label, uses)| label + " " + &uses.join(", "));
        for sentence in summary(checked, true).into_iter().chain(uses) {
            body += &line(0, &notation.prose(&sentence));
        }
        let diagnostics = report.diagnostics.iter().map(Finding::from);
        for finding in checked.failures().into_iter().chain(diagnostics) {
            let title = notation.prose(&finding.title);
            body += &format!("\n\\subsection*{{{}: {title}}}\n", text(finding.kind.id()));
            if let Some(at) = finding.location {
                body += &format!("{}\n\n", verbatim(&format!("{}:{}", at.file, at.line)));
            }
            body.extend(finding.body.iter().map(|part| block(&notation, part, &mut named)));
        }
    }
    document(&body)
}

/// A run, or the answer to a query.
pub fn blocks(spec: &Spec, blocks: &[Block]) -> String {
    let (notation, mut named) = (Notation::of(Some(spec)), 0);
    document(&blocks.iter().map(|part| block(&notation, part, &mut named)).collect::<String>())
}

fn block(notation: &Notation, block: &Block, named: &mut usize) -> String {
    match block {
        Block::Prose(sentence) => format!("\n{}\n", notation.prose(sentence)),
        Block::Heading(sentence) => format!("\n\\textbf{{{}}}\n", notation.prose(sentence)),
        Block::Instance(root) | Block::Tree(root) | Block::Typing(root) => {
            proof::tree(notation, root, named)
        }
        Block::Attempts(list) => attempts(notation, list, 2),
        Block::Code(lines) => lines.iter().map(|code| line(2, &notation.inline(code))).collect(),
        Block::Replay(command) => format!("\nreplay: {}\n", verbatim(command)),
    }
}

fn attempts(notation: &Notation, list: &[Attempt], indent: usize) -> String {
    let lines = list.iter().map(|attempt| {
        line(indent, &notation.prose(&attempt_prose(attempt)))
            + &attempts(notation, &attempt.because, indent + 1)
    });
    lines.collect()
}
