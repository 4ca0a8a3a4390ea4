//! What the tactics for infinite terms and derivations need to know of one spec.

use itertools::Itertools;

use super::hooks::cast_lemma;
use super::model::Model;
use super::rules::Clause;
use super::text::{alternatives, apply, by_pattern, numbered, say};
use crate::spec::JudgmentId;

impl Model<'_> {
    /// The lemmas that show the first constructor of an infinite term.
    pub fn unfoldings(&self, out: &mut String) {
        let groups = self.sorts.groups().into_iter();
        let cyclic = groups.filter(|group| group.iter().any(|&it| self.sorts.is_cyclic(it)));
        let mut cases = Vec::new();
        for id in cyclic.flatten() {
            let rebuilt = self.sorts.constructors(id).iter().map(|it| {
                let term = apply(&it.name, numbered("a", self.sorts.fields(&it.shape).len()));
                format!("{term} => {term}")
            });
            let (name, rebuilt) = (self.of_sort("unfold", id), rebuilt.into_iter().join(" | "));
            say!(out, "Lemma {name} a' : a' = match a' with {rebuilt} end.");
            say!(out, "Proof. now destruct a'. Qed.");
            cases.push((self.sorts.name(id).to_owned(), format!("constr:({name} t')")));
        }
        if !cases.is_empty() {
            say!(out, "Ltac unfolding t' ::= {}.", by_pattern("type of t'", cases));
        }
    }

    pub fn infinite_hooks(&self, clauses: &[Clause], out: &mut String) {
        let groups = self.judgment_groups().into_iter().filter(|it| self.has_corules(it));
        let bounded = groups.flatten().collect_vec();
        let count = |id: JudgmentId| self.slots(id).len();
        let bound = |id: JudgmentId| self.of_judgment(id, "bound");
        let any_use = |id: JudgmentId| format!("{}{}", bound(id), " _".repeat(count(id)));
        let mut rules = Vec::new();
        for &id in &bounded {
            let cast = self.of_judgment(id, "bound_cast");
            cast_lemma(&cast, &bound(id), count(id), out);
            let own = clauses.iter().filter(|it| it.judgment == id);
            let own = alternatives(own.map(|it| format!("eapply {}", self.bound_rule(it.id))));
            rules.push((format!("|- {}", any_use(id)), format!("eapply {cast}; [.. | {own}]")));
        }
        say!(out, "Ltac by_bound_rule ::= {}.", by_pattern("goal", rules));
        let uses = bounded.iter().map(|&id| (any_use(id), "idtac".to_owned()));
        say!(out, "Ltac is_bound P ::= {}.", by_pattern("P", uses));
        let own = self
            .spec
            .judgment_ids()
            .map(|id| last_rule(self.judgment(id), count(id), !self.is_coinductive(id)));
        let bounds = bounded.iter().map(|&id| last_rule(&bound(id), count(id), true));
        say!(out, "Ltac by_last_rule H ::= {}.\n", by_pattern("type of H", own.chain(bounds)));
    }
}

/// The arguments go into equations, so that the premises stay subterms of the derivation.
fn last_rule(relation: &str, count: usize, is_inductive: bool) -> (String, String) {
    let (own, any) = (numbered("a", count), numbered("b", count));
    let equations = any.iter().zip(&own).map(|(any, own)| format!("{any} = {own} -> ")).join("");
    let general = format!("forall {0}, {relation} {0} -> {equations}False", any.join(" "));
    let (holes, same) = (" _".repeat(count), " eq_refl".repeat(count));
    let induction = match is_inductive {
        true => format!("let again := fresh in fix again {}; ", count + 1),
        false => String::new(),
    };
    (
        format!("{relation} ?{}", own.join(" ?")),
        format!(
            "refine ((_ : {general}){holes} H{same}); clear H;\n      {induction}do {count} intro; let h := fresh in intro h; case h; clear h"
        ),
    )
}
