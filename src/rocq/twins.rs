//! Induction with a fresh name for each binder, where contexts are terms such as `G, x:T`.
//!
//! The twin of a judgment has its rules, with premises that hold of almost any name for the binder.
//! An injective renaming takes a derivation to one of the twin; see `library/any_name.v`.

use itertools::Itertools;

use super::graph::reach;
use super::model::{Action, Model, Sought};
use super::refusal::{Translated, refuse};
use super::rules::Clause;
use super::sorts::Type;
use super::text::{Variable, apply, by_pattern, implication, numbered, replace_word, say, words};
use crate::analysis::opened_binders;
use crate::spec::{JudgmentId, SortId};

const UNFOLLOWED: &str = "renaming in a context with lists or maps, or in mutual judgments,";
const IDENTITY: &str = "(fun _ x' => x')";

/// The one name that a rule opens.
struct Opening<'c> {
    name: &'c str,
    kind: String,
}

impl Model<'_> {
    /// The judgments to rename, each after those that it needs. None, if substitution acts on all contexts.
    pub fn twinned(&self, clauses: &[Clause], reached: &[JudgmentId]) -> Vec<JudgmentId> {
        let opens = |id: &JudgmentId| {
            Some(*id) != self.spec.evaluation()
                && clauses.iter().any(|it| it.judgment == *id && it.opens_binders)
        };
        let starts = reached.iter().copied().filter(opens);
        let all = starts.flat_map(|id| reach(id, |it| self.needs(it))).collect_vec();
        let mut slots = all.iter().flat_map(|&id| self.slots(id));
        let is_needed = slots.any(|it| self.is_context(it.sort));
        let ordered = self.judgment_groups().concat().into_iter();
        ordered.filter(|it| is_needed && all.contains(it)).collect()
    }

    fn is_context(&self, id: SortId) -> bool {
        self.kinds.rigid.contains(&id) && self.sorts.is_term(id)
    }

    pub fn twins(&self, clauses: &[Clause], twinned: &[JudgmentId]) -> Translated<String> {
        let mut out = String::new();
        let sorts = twinned.iter().flat_map(|&id| self.slots(id)).map(|it| it.sort).collect_vec();
        let is_met = |&id: &SortId| sorts.iter().any(|&it| self.sorts.mentions(it, id));
        let contexts = self.sorts.groups().concat().into_iter();
        let contexts = contexts.filter(|&it| self.is_context(it)).filter(is_met).collect_vec();
        contexts.iter().try_for_each(|&id| self.renamed_context(id, &mut out))?;
        self.name_hooks(&contexts, &mut out);
        for (done, &id) in (1..).zip(twinned) {
            let is_mutual =
                self.judgment_groups().iter().any(|it| it.len() > 1 && it.contains(&id));
            if is_mutual || self.is_coinductive(id) {
                return refuse(UNFOLLOWED);
            }
            self.twin(id, &clauses.iter().filter(|it| it.judgment == id).collect_vec(), &mut out)?;
            self.renaming_hook(&twinned[..done], &mut out);
        }
        self.twin_hooks(twinned, &mut out);
        Ok(out)
    }

    fn renamed(&self, of: Type, by: &str, term: &str) -> Translated<String> {
        match of.sort {
            id if !self.kinds.affected.contains(&id) => Ok(term.into()),
            _ if of.is_list => refuse(UNFOLLOWED),
            id if self.sorts.is_name(id) => Ok(apply(by, [&self.kind(id), term])),
            id if self.is_context(id) => Ok(apply(&self.of_sort("renamed", id), [by, term])),
            id if self.sorts.is_term(id) => {
                self.act(Action::Substitute, of, &apply("renamed", [by]), term)
            }
            _ => refuse(UNFOLLOWED),
        }
    }

    fn renamed_context(&self, id: SortId, out: &mut String) -> Translated<()> {
        let (sort, function) = (self.sorts.name(id), self.of_sort("renamed", id));
        let mut cases = String::new();
        for constructor in self.sorts.constructors(id) {
            let fields = self.sorts.fields(&constructor.shape);
            let parts = numbered("a", fields.len());
            let renamed = fields.iter().zip(&parts).map(|(field, part)| match field.holds {
                Some(of)
                    if field.under.is_empty() && (of.sort == id || !self.is_context(of.sort)) =>
                {
                    self.renamed(of, "r'", part)
                }
                _ => refuse(UNFOLLOWED),
            });
            let renamed: Vec<String> = renamed.try_collect()?;
            let [from, to] = [parts, renamed].map(|it| apply(&constructor.name, it));
            say!(cases, "  | {from} => {to}");
        }
        let keyword = if self.sorts.is_recursive(id) { "Fixpoint" } else { "Definition" };
        say!(out, "{keyword} {function} (r' : renaming) (a' : {sort}) : {sort} :=");
        say!(out, "  match a' with\n{cases}  end.\n");
        let [alike, unchanged] = ["alike", "unchanged"].map(|it| self.of_sort(it, id));
        let names = self.of_sort("names", id);
        say!(
            out,
            "Lemma {alike} r' s' a' : same_on r' s' (fun k' => {names} k' a') -> {function} r' a' = {function} s' a'."
        );
        say!(out, "Proof. induction a'; intros same'; context_alike same'. Qed.");
        say!(out, "Lemma {unchanged} a' : {function} {IDENTITY} a' = a'.");
        say!(
            out,
            "Proof. induction a'; context_unchanged. Qed.\n#[global] Hint Resolve {unchanged} : laws.\n"
        );
        Ok(())
    }

    fn name_hooks(&self, contexts: &[SortId], out: &mut String) {
        let terms = self.sorts.terms().into_iter().filter_map(|id| {
            let names = self.names(Type::one(id), Sought::Asked, "t'")?;
            Some((self.sorts.name(id).to_owned(), format!("constr:({names})")))
        });
        let plain = [("nat", "constr:([t'])"), ("list nat", "t'")];
        let cases = terms.chain(plain.map(|it| (it.0.into(), it.1.into())));
        say!(out, "Ltac names_of k t' ::= {}.", by_pattern("type of t'", cases));
        let cases = contexts.iter().map(|&id| {
            let [function, alike] = ["renamed", "alike"].map(|it| self.of_sort(it, id));
            format!("\n  | H : context [{function} r' ?a'] |- _ => rewrite ({alike} r' s' a') in H by among_others same'")
        });
        say!(
            out,
            "Ltac contexts_alike r' s' same' ::= match goal with{}\n  end.\n",
            cases.into_iter().join("")
        );
    }

    fn opening<'c>(&self, clause: &'c Clause) -> Translated<Option<Opening<'c>>> {
        if !clause.opens_binders {
            return Ok(None);
        }
        let rule = &self.spec[clause.id];
        let apart = clause.premises.iter().filter_map(|it| it.strip_prefix("apart ["));
        let name = apart.exactly_one().ok().and_then(|it| Some(it.split_once(']')?.0));
        let is_hidden = |name: &&str| clause.head.iter().all(|it| !words(it).contains(name));
        match (name.filter(is_hidden), &opened_binders(self.spec, &self.modes, rule)[..]) {
            (Some(name), [id]) => {
                Ok(rule.scope[*id].kind.sort().map(|it| Opening { name, kind: self.kind(it) }))
            }
            _ => refuse("renaming in a rule that adds several names to a context that is a term"),
        }
    }

    fn twin_rule(&self, clause: &Clause, opening: Option<&Opening>) -> String {
        let (own, twin) =
            (self.judgment(clause.judgment), self.of_judgment(clause.judgment, "twin"));
        let (mut variables, mut premises) = (clause.variables.clone(), clause.premises.clone());
        if let Some(Opening { name, kind }) = opening {
            variables.retain(|it| it.name != *name);
            variables.insert(0, Variable { name: "others'".into(), of_type: "list name".into() });
            premises.retain(|it| !it.starts_with("apart ["));
            for premise in premises.iter_mut().filter(|it| words(it).contains(name)) {
                *premise = format!("(forall {name}, is_new {kind} {name} others' -> {premise})");
            }
        }
        let conclusion = format!("{own} {}", clause.head.join(" "));
        replace_word(&implication(&variables, &premises, &conclusion, "\n    "), own, &twin)
    }

    fn twin(&self, id: JudgmentId, clauses: &[&Clause], out: &mut String) -> Translated<()> {
        let (own, twin) = (self.judgment(id), self.of_judgment(id, "twin"));
        let signature = self.slots(id).into_iter().map(|it| self.sorts.text(it) + " -> ").join("");
        out.push_str(&format!("Inductive {twin} : {signature}Prop :="));
        let (mut there, mut back) = (Vec::new(), Vec::new());
        for clause in clauses {
            let (rule, opening) = (&self.rules[clause.id.index()], self.opening(clause)?);
            let name = self.global(format!("{rule}_twin"));
            out.push_str(&format!("\n| {name} : {}", self.twin_rule(clause, opening.as_ref())));
            there.push(match opening {
                Some(it) => format!("twin_binder {name} constr:({})", it.kind),
                None => format!("twin_rule {name}"),
            });
            back.push(format!("original_rule {rule}"));
        }
        say!(out, ".\n");
        let arguments = numbered("a", self.slots(id).len());
        let renamed =
            self.slots(id).into_iter().zip(&arguments).map(|(of, it)| self.renamed(of, "r'", it));
        let (renamed, all) =
            (renamed.collect::<Translated<Vec<_>>>()?.join(" "), arguments.join(" "));
        let [of_twin, to_twin, renaming] =
            ["of_twin", "to_twin", "renamed"].map(|it| self.of_judgment(id, it));
        say!(out, "Lemma {of_twin} {all} : {twin} {all} -> {own} {all}.");
        say!(out, "Proof. induction 1; [{}]. Qed.\n", back.join(" | "));
        say!(
            out,
            "Lemma {renaming} {all} : {own} {all} ->\n  hypothesis (forall r', injective r' -> {twin} {renamed})."
        );
        say!(out, "Proof. induction 1; hnf; [{}]. Qed.\n", there.join(" | "));
        say!(out, "Lemma {to_twin} {all} : {own} {all} -> {twin} {all}.");
        say!(out, "Proof. intros h'. without_renaming ({renaming} {all} h'). Qed.\n");
        Ok(())
    }

    fn renaming_hook(&self, twinned: &[JudgmentId], out: &mut String) {
        let cases = twinned.iter().map(|&id| {
            let [renaming, back] = ["renamed", "of_twin"].map(|it| self.of_judgment(id, it));
            let tactic = format!("apply {renaming} in H'; unfold hypothesis in H'; specialize (H' r' i'); apply {back} in H'");
            (self.any_use(id), tactic)
        });
        say!(out, "Ltac rename_fact H' r' i' ::= {}.\n", by_pattern("type of H'", cases));
    }

    fn twin_hooks(&self, twinned: &[JudgmentId], out: &mut String) {
        let applying = |id, word| format!("apply {} in H'", self.of_judgment(id, word));
        let there = twinned.iter().map(|&id| (self.any_use(id), applying(id, "to_twin")));
        say!(out, "Ltac to_twin H' ::= {}.", by_pattern("type of H'", there));
        let back = twinned.iter().map(|&id| {
            let any =
                replace_word(&self.any_use(id), self.judgment(id), &self.of_judgment(id, "twin"));
            (any, applying(id, "of_twin"))
        });
        say!(out, "Ltac from_twin H' ::= {}.", by_pattern("type of H'", back));
        say!(out, "Ltac has_twins ::= idtac.\n");
    }
}
