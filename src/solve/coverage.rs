//! How often each rule was used.

use std::collections::BTreeSet;

use super::effort::Mode;
use crate::spec::RuleId;

pub struct Coverage {
    /// The rules and lemmas in which the search under a `not` was cut off.
    pub cut_negations: BTreeSet<String>,
    uses: Vec<u64>,
    /// The rules that unfolding has applied on the way here: they may yet lead nowhere.
    unfolded: Vec<RuleId>,
    /// The first uses since it was cleared, if it is kept.
    trail: Option<Vec<RuleId>>,
}

const LONGEST_TRAIL: usize = 1000;

impl Coverage {
    pub fn new(rules: usize) -> Self {
        let (cut_negations, unfolded, trail) = Default::default();
        Coverage { cut_negations, uses: vec![0; rules], unfolded, trail }
    }

    /// Starts a new trail.
    pub fn clear_trail(&mut self) {
        self.trail.get_or_insert_default().clear();
    }

    pub fn trail(&self) -> &[RuleId] {
        self.trail.as_deref().unwrap_or_default()
    }

    /// By the position of the rule.
    pub fn uses(&self) -> &[u64] {
        &self.uses
    }

    pub fn note(&mut self, rule: RuleId, mode: Mode) {
        match mode {
            Mode::Exact => {
                self.uses[rule.index()] += 1;
                if let Some(trail) = self.trail.as_mut().filter(|it| it.len() < LONGEST_TRAIL) {
                    trail.push(rule);
                }
            }
            Mode::Unfolding => self.unfolded.push(rule),
            Mode::Optimistic => {}
        }
    }

    /// Counts the rules that unfolding has applied, once they are known to form a derivation.
    pub fn count_unfolded(&mut self) {
        self.unfolded.iter().for_each(|rule| self.uses[rule.index()] += 1);
    }

    pub(super) fn mark(&self) -> u32 {
        self.unfolded.len() as u32
    }

    pub(super) fn undo(&mut self, mark: u32) {
        self.unfolded.truncate(mark as usize);
    }
}
