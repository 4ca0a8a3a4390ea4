//! `x fresh`: the name differs from all in the rule's instance, but for what is made from it.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::Writer;
use crate::rocq::model::Sought;
use crate::rocq::refusal::{Translated, refuse};
use crate::rocq::sorts::Type;
use crate::rocq::text::{apply, concatenation};
use crate::spec::{MetaId, Pattern, Premise, Rule, Visit};

impl Writer<'_> {
    /// The name, the bodies in which it is bound or replaced, and whatever first occurs in a premise
    /// together with one of those.
    fn made_from(&self, rule: &Rule, name: MetaId) -> BTreeSet<MetaId> {
        let (spec, mut made) = (self.model.spec, BTreeSet::from([name]));
        for line in rule.lines() {
            line.premise.visit(&mut |pattern| match pattern {
                Pattern::Node(id, children) => {
                    let own = spec[*id]
                        .bindings
                        .iter()
                        .filter(|it| children[it.binder].occurrences(name) > 0);
                    made.extend(own.flat_map(|it| children[it.scope].metas()));
                }
                Pattern::Substitute(body, by)
                    if by.iter().any(|it| it.element().key.occurrences(name) > 0) =>
                {
                    made.extend(body.metas());
                }
                _ => {}
            });
        }
        let given = rule.head().into_iter().flat_map(|(id, head)| {
            self.model.modes.given_slots(spec, id).into_iter().flat_map(|at| head[at].metas())
        });
        let mut earlier: BTreeSet<MetaId> = given.collect();
        for metas in rule.premises.iter().map(|line| line.premise.metas()) {
            if metas.iter().any(|id| made.contains(id)) {
                made.extend(metas.iter().filter(|id| !earlier.contains(id)));
            }
            earlier.extend(metas);
        }
        made
    }

    /// To be written after all other lines of the rule, since it speaks of their variables.
    pub fn fresh(&mut self, rule: &Rule, premise: &Premise) -> Translated<String> {
        let model = self.model;
        let Premise::Fresh(name) = premise.innermost() else {
            return refuse("this use of `fresh`");
        };
        let (Some(id), Some(kind)) =
            (crate::analysis::as_meta(name), model.sorts.own_sort(self.scope, name))
        else {
            return refuse("this use of `fresh`");
        };
        let binds = |it: &crate::spec::Production| {
            it.bindings.iter().any(|own| it.form.slots[own.binder].sort == kind)
        };
        if model.sorts.is_literal && model.spec.productions.iter().any(binds) {
            return refuse("`fresh` of a name that can be bound, under `--literal-names`");
        }
        let list = match premise {
            Premise::Fresh(_) => format!("[{}]", self.term(name, kind)?),
            Premise::ForRange { counter, from, to, body }
                if matches!(**body, Premise::Fresh(_)) =>
            {
                let (own, member) = self.looping((*counter, from, to), |it| it.term(name, kind))?;
                own.span(&member)
            }
            _ => return refuse("`fresh` under `not`, or under other than one `for i in ...`"),
        };
        let made = self.made_from(rule, id);
        let mut others = self.reserved(kind);
        for other in
            self.used.iter().copied().filter(|it| !made.contains(it)).sorted().collect_vec()
        {
            let meta = self.scope[other].kind;
            let Some(of) = meta.sort().filter(|&it| model.sorts.mentions(it, kind)).map(Type::one)
            else {
                continue;
            };
            if !meta.is_family() {
                let term = self.metavariable(&Pattern::Meta(other))?;
                others.extend(model.names(of, Sought::Only(kind), &term));
            }
            for (_, member, loops) in self.members.iter().filter(|it| it.0 == other) {
                let names = model.names(of, Sought::Only(kind), member).unwrap_or_default();
                others.push(loops.iter().rev().fold(names, |names, it| {
                    let indexes = apply("seq", [&it.first, &it.count]);
                    apply("in_elements", [format!("(fun {} => {names})", it.counter), indexes])
                }));
            }
        }
        Ok(format!("apart {list} {}", concatenation(others.into_iter().unique().collect())))
    }
}
