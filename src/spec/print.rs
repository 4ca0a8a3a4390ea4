//! Printing in the user's notation, such that parsing gives back what was printed.
#![allow(unused_variables)]

use super::{Pattern, Premise, Rule, Scope, Spec};

impl Spec {
    pub fn show_pattern(&self, scope: &Scope, pattern: &Pattern) -> String {
        unimplemented!()
    }

    pub fn show_premise(&self, scope: &Scope, premise: &Premise) -> String {
        unimplemented!()
    }

    /// Premises, bar and conclusion, without a final newline.
    pub fn show_rule(&self, rule: &Rule) -> String {
        unimplemented!()
    }

    /// A self-contained spec file.
    pub fn show(&self) -> String {
        unimplemented!()
    }
}
