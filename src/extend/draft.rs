//! An extension under construction.

use std::collections::HashSet;

use itertools::Itertools;

use crate::bigstep::names::{Namer, assemble, fresh_word, unused_name};
use crate::bigstep::semantics::Semantics;
use crate::spec::{
    Canonical, Fixity, Form, Judgment, JudgmentId, MetaKind, Part, Pattern, Premise, Production,
    ProductionId, Rewrite, Rule, Scope, Sort, SortId, SortKind, Span, Spec, Visit,
};

pub(super) struct Draft<'a> {
    pub semantics: &'a Semantics<'a>,
    /// The user's declarations and rules, and the new declarations.
    pub spec: Spec,
    added: Vec<Rule>,
    seen: HashSet<(bool, Canonical)>,
}

impl<'a> Draft<'a> {
    pub fn new(semantics: &'a Semantics) -> Self {
        Draft { semantics, spec: semantics.spec.clone(), added: Vec::new(), seen: HashSet::new() }
    }

    pub fn word(&self, choices: &[&str]) -> Form {
        Form::empty().then(&fresh_word(&self.spec, choices))
    }

    pub fn namer<'b>(&'b self, scope: &'b mut Scope) -> Namer<'b> {
        Namer { spec: &self.spec, scope }
    }

    pub fn sort(&mut self, roots: &[&str], includes: Vec<SortId>) -> SortId {
        let roots = vec![fresh_word(&self.spec, roots)];
        let kind = SortKind::Syntax { productions: Vec::new(), includes };
        self.spec.sorts.push(Sort { roots, kind, span: Span::default() });
        SortId::new(self.spec.sorts.len() - 1)
    }

    pub fn production(&mut self, sort: SortId, form: Form) -> ProductionId {
        self.marked_production(sort, form, None, false)
    }

    pub fn marked_production(
        &mut self,
        sort: SortId,
        form: Form,
        fixity: Option<Fixity>,
        cyclic: bool,
    ) -> ProductionId {
        let id = ProductionId::new(self.spec.productions.len());
        let (bindings, span) = (Vec::new(), Span::default());
        self.spec.productions.push(Production { sort, form, fixity, bindings, cyclic, span });
        if let SortKind::Syntax { productions, .. } = &mut self.spec.sorts[sort.index()].kind {
            productions.push(id);
        }
        id
    }

    pub fn judgment(&mut self, form: Form, coinductive: bool) -> JudgmentId {
        let (result_slots, span) = (Vec::new(), Span::default());
        self.spec.judgments.push(Judgment {
            form,
            result_slots,
            coinductive,
            is_function: false,
            span,
        });
        JudgmentId::new(self.spec.judgments.len() - 1)
    }

    pub fn rule(&mut self, name: &str, scope: Scope, premises: Vec<Premise>, conclusion: Premise) {
        self.add(assemble(name, scope, premises, conclusion));
    }

    /// Adds a rule, unless an earlier one says the same.
    pub fn add(&mut self, mut rule: Rule) {
        self.declare_loose_lengths(&mut rule);
        let lines = rule.premises.iter().chain([&rule.conclusion]);
        let premises = lines.map(|line| line.premise.clone()).collect();
        let meaning = Canonical::new(premises, &rule.scope);
        if self.seen.insert((rule.corule, meaning)) {
            rule.name = unused_name(&rule.name, self.spec.rules.iter().chain(&self.added));
            self.added.push(rule);
        }
    }

    /// A rule that is cut short may keep `j in 1..n` without the list that `n` is the length of. Such a
    /// letter is no index then, and becomes a numeral.
    fn declare_loose_lengths(&mut self, rule: &mut Rule) {
        let (mut used, mut anchored, mut loop_ends) = (Vec::new(), Vec::new(), Vec::new());
        for line in rule.premises.iter_mut().chain([&mut rule.conclusion]) {
            used.extend(line.premise.metas());
            line.rewrite(&mut |part| match part {
                Part::Counter(counter, end) => {
                    anchored.extend(end.metas().into_iter().chain([counter]))
                }
                Part::Pattern(Pattern::Element(_, subscript)) => anchored.extend(subscript.metas()),
                Part::Premise(Premise::InRange { index, .. }) => anchored.push(*index),
                Part::Premise(Premise::ForRange { to, .. }) => loop_ends.extend(to.metas()),
                _ => {}
            });
        }
        anchored
            .retain(|id| !loop_ends.contains(id) || used.iter().filter(|it| *it == id).count() > 1);
        used.retain(|id| rule.scope[*id].kind == MetaKind::Index && !anchored.contains(id));
        for loose in used.into_iter().unique() {
            let known =
                self.spec.sort_ids().find(|&it| matches!(self.spec[it].kind, SortKind::Nat));
            let naturals = known.unwrap_or_else(|| {
                let sort = self.sort(&["len", "length"], Vec::new());
                self.spec.sorts[sort.index()].kind = SortKind::Nat;
                sort
            });
            let numeral = self.namer(&mut rule.scope).single(naturals).metas()[0];
            let renamed = |id| if id == loose { numeral } else { id };
            rule.premises.rename(renamed);
            rule.conclusion.rename(renamed);
        }
    }

    /// The spec, with the new rules of each judgment after its old ones.
    pub fn finish(mut self) -> Spec {
        let judgment = |rule: &Rule| rule.head().map(|(judgment, _)| judgment);
        for rule in self.added {
            let rules = &mut self.spec.rules;
            let last = rules.iter().rposition(|other| judgment(other) == judgment(&rule));
            rules.insert(last.map_or(rules.len(), |last| last + 1), rule);
        }
        self.spec
    }
}

/// Some patterns, and one more.
pub(super) fn with(first: &[Pattern], last: Pattern) -> Vec<Pattern> {
    first.iter().cloned().chain([last]).collect()
}
