//! The judgments that a premise asks about, by naming them or by a call.

use super::visit::Holder;
use super::{JudgmentId, Line, Pattern, Premise, Rule};

#[derive(Debug, Clone, Copy)]
pub struct Use<'a> {
    pub judgment: JudgmentId,
    /// A call lacks the last.
    pub arguments: &'a [Pattern],
    pub is_negated: bool,
}

fn add_calls<'a>(holder: &'a impl Holder, is_negated: bool, found: &mut Vec<Use<'a>>) {
    holder.each_part(&mut |part| {
        add_calls(part, is_negated, found);
        if let Pattern::Call(judgment, arguments) = part {
            found.push(Use { judgment: *judgment, arguments, is_negated });
        }
    });
}

impl Premise {
    pub fn uses(&self) -> Vec<Use<'_>> {
        let (mut found, mut waiting) = (Vec::new(), vec![(self, false)]);
        while let Some((premise, is_negated)) = waiting.pop() {
            add_calls(premise, is_negated, &mut found);
            if let Premise::Judgment(judgment, arguments) = premise {
                found.push(Use { judgment: *judgment, arguments, is_negated });
            }
            let negates = is_negated || matches!(premise, Premise::Not(_));
            waiting.extend(premise.parts().into_iter().rev().map(|part| (part, negates)));
        }
        found
    }

    /// The calls in its own terms.
    pub fn calls(&self) -> Vec<Use<'_>> {
        let mut found = Vec::new();
        add_calls(self, false, &mut found);
        found
    }
}

impl Rule {
    /// Those of its premises, and the calls in its conclusion, each with its line.
    pub fn uses(&self) -> impl Iterator<Item = (&Line, Use<'_>)> {
        let lines = self.premises.iter().map(|line| (line, line.premise.uses()));
        let lines = lines.chain([(&self.conclusion, self.conclusion.premise.calls())]);
        lines.flat_map(|(line, uses)| uses.into_iter().map(move |used| (line, used)))
    }
}
