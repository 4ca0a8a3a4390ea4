//! A spec's result, with what the command line knows beyond the engine.

use serde::{Deserialize, Serialize};

use super::Test;
use crate::outcome::{Counterexample, SpecReport, Verdict};
use crate::spec::Spec;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Checked {
    #[serde(flatten)]
    pub report: SpecReport,
    /// Whether the spec has nothing to check: no `soundness` and no lemmas.
    #[serde(default)]
    pub library: bool,
    /// The bounds that flags overrode, which a replay must override too.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub replay_flags: Vec<String>,
    /// Only from `bscheck test`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub test: Option<Test>,
    /// For the formats that show the rules. A merged report has none.
    #[serde(skip)]
    pub source: Option<Spec>,
}

impl Checked {
    pub fn new(report: SpecReport) -> Self {
        Checked { report, library: false, replay_flags: Vec::new(), test: None, source: None }
    }

    /// Without the parts that can take long to print: the rules, and the trees of counterexamples.
    pub fn outline(&self) -> Self {
        let mut report = self.report.clone();
        report.counterexamples.iter_mut().for_each(Counterexample::drop_trees);
        let (replay_flags, test) = (self.replay_flags.clone(), self.test.clone());
        Checked { report, library: self.library, replay_flags, test, source: None }
    }

    /// What this spec adds to the exit status; `None` for a library.
    pub fn verdict(&self) -> Option<Verdict> {
        let verdict = self.test.as_ref().map_or(self.report.verdict, |test| test.verdict);
        (!self.library || verdict != Verdict::Inconclusive).then_some(verdict)
    }

    /// The verdict in a word.
    pub fn label(&self) -> &'static str {
        match self.verdict() {
            None => "library",
            Some(Verdict::Pass) => "pass",
            Some(Verdict::Fail) => "fail",
            Some(Verdict::Inconclusive) => "inconclusive",
            Some(Verdict::Error) => "error",
        }
    }
}

/// The worst verdict. Libraries alone are inconclusive, as nothing was checked.
pub fn overall(specs: &[Checked]) -> Verdict {
    [Verdict::Error, Verdict::Fail, Verdict::Inconclusive, Verdict::Pass]
        .into_iter()
        .find(|&verdict| specs.iter().any(|spec| spec.verdict() == Some(verdict)))
        .unwrap_or(Verdict::Inconclusive)
}
