//! Inversion past the rules that the prover passes: transitivity and subsumption.
//!
//! For such a judgment `J`, `J_direct` says that the last rule is another. Every derivation is a
//! direct one, followed by one use of subsumption if there is such a rule.

use itertools::Itertools;

use super::model::Model;
use super::refusal::{Translated, refuse};
use super::rules::Clause;
use super::text::{Variable, by_pattern, implication, numbered, replace_word, say, words};
use crate::analysis::rules_of;
use crate::prove::Passed;
use crate::spec::{JudgmentId, Pattern, Rule};

/// A rule of subsumption, with its premises as text.
struct Loosening<'c> {
    clause: &'c Clause,
    slot: usize,
    /// The premise that is the judgment itself.
    own: &'c str,
    order: (JudgmentId, &'c str),
    /// What `own` has in the slot.
    lower: &'c Variable,
}

#[derive(Default)]
struct Hooks {
    transitivity: Vec<(String, String)>,
    subsumption: Vec<(String, String)>,
    last_rule: Vec<(String, String)>,
    evident: Vec<(String, String)>,
}

impl Model<'_> {
    pub fn is_passed(&self, clause: &Clause) -> bool {
        self.passed.iter().any(|it| it.rule == clause.id)
    }

    /// Whether it has a rule of transitivity, or is what a rule of subsumption loosens along.
    pub fn is_order(&self, id: JudgmentId) -> bool {
        self.passed.iter().any(|it| {
            let rule = &self.spec[it.rule];
            let is_own = rule.head().is_some_and(|it| it.0 == id);
            rule.uses().any(|it| it.1.judgment == id) && is_own == it.loosens.is_none()
        })
    }

    /// An order's rule of transitivity, if the other rules do not cover it.
    pub fn chaining_rule(&self, id: JudgmentId) -> Option<&Rule> {
        let is_chain = |it: &&Rule| {
            it.premises.len() == 2
                && it.uses().filter(|it| it.1.judgment == id).count() == 2
                && it.head().is_some_and(|it| it.1.iter().all(|it| matches!(it, Pattern::Meta(_))))
        };
        let is_passed = |rule| self.passed.iter().any(|it| std::ptr::eq(&self.spec[it.rule], rule));
        let mut rules = rules_of(self.spec, id).map(|it| it.0).filter(|_| self.is_order(id));
        rules.find(is_chain).filter(|&it| !is_passed(it))
    }

    fn loosening<'c>(&self, clause: &'c Clause, slot: usize) -> Translated<Loosening<'c>> {
        let relation = |premise: &str| {
            self.spec.judgment_ids().find(|&id| words(premise).next() == Some(self.judgment(id)))
        };
        let (own, others): (Vec<_>, Vec<_>) =
            clause.premises.iter().partition(|it| relation(it) == Some(clause.judgment));
        let lower = clause.variables.iter().find(|it| !clause.head.contains(&it.name));
        match (&own[..], &others[..], lower, others.first().and_then(|it| relation(it))) {
            ([own], [order], Some(lower), Some(id)) => {
                Ok(Loosening { clause, slot, own, order: (id, order), lower })
            }
            _ => refuse("a rule of subsumption with a side condition"),
        }
    }

    pub fn inversions(&self, clauses: &[Clause]) -> Translated<String> {
        let (mut out, mut hooks) = (String::new(), Hooks::default());
        let clause = |it: &Passed| &clauses[it.rule.index()];
        let loosenings: Vec<Loosening> = (self.passed.iter())
            .filter_map(|it| Some(self.loosening(clause(it), it.loosens?)))
            .try_collect()?;
        for transitivity in self.passed.iter().filter(|it| it.loosens.is_none()).map(clause) {
            self.past_transitivity(clauses, transitivity, &mut hooks, &mut out);
        }
        for loosening in &loosenings {
            if !hooks.transitivity.iter().any(|it| it.0 == self.goal_of(loosening.order.0)) {
                self.admissible_transitivity(loosening, &mut hooks, &mut out);
            }
            self.past_subsumption(clauses, loosening, &mut hooks, &mut out);
        }
        if !self.passed.is_empty() {
            say!(out, "Ltac by_subsumption ::= {}.", by_pattern("goal", hooks.subsumption));
            say!(out, "Ltac skip_to_last_rule H ::= {}.", by_pattern("type of H", hooks.last_rule));
            say!(out, "Ltac has_evident_ends P' ::= {}.\n", by_pattern("P'", hooks.evident));
        }
        Ok(out)
    }

    fn goal_of(&self, id: JudgmentId) -> String {
        format!("|- {}", self.any_use(id))
    }

    fn direct(&self, clauses: &[Clause], id: JudgmentId, out: &mut String) -> String {
        let (name, slots) = (self.of_judgment(id, "direct"), self.slots(id).into_iter());
        let signature = slots.map(|it| self.sorts.text(it)).chain(["Prop".into()]).join(" -> ");
        out.push_str(&format!("Inductive {name} : {signature} :="));
        for clause in clauses.iter().filter(|it| it.judgment == id && !self.is_passed(it)) {
            let rule = self.global(format!("{}_last", self.rules[clause.id.index()]));
            let conclusion = format!("{name} {}", clause.head.join(" "));
            let statement = implication(&clause.variables, &clause.premises, &conclusion, " ");
            out.push_str(&format!("\n| {rule} : {statement}"));
        }
        say!(out, ".\n");
        name
    }

    /// Tells the tactics of the order, which they invert where they know the shapes of both ends.
    fn add_order(&self, id: JudgmentId, transitivity: &str, hooks: &mut Hooks, out: &mut String) {
        let slots = self.slots(id);
        let is_end = |&at: &usize| slots.iter().filter(|it| **it == slots[at]).count() > 1;
        let ends = (0..slots.len()).filter(is_end).map(|at| format!("is_built a'{at}")).join("; ");
        let pattern = format!("{} ?{}", self.judgment(id), numbered("a", slots.len()).join(" ?"));
        let is_inverted = !ends.is_empty() && self.chaining_rule(id).is_none();
        hooks.evident.extend(is_inverted.then_some((pattern, ends)));
        hooks.transitivity.push((self.goal_of(id), format!("eapply {transitivity}")));
        let cases = by_pattern("goal", hooks.transitivity.clone());
        say!(out, "Ltac by_transitivity ::= {cases}.");
    }

    fn past_transitivity(
        &self,
        clauses: &[Clause],
        rule: &Clause,
        hooks: &mut Hooks,
        out: &mut String,
    ) {
        let id = rule.judgment;
        let direct = self.direct(clauses, id, out);
        self.add_order(id, &self.rules[rule.id.index()], hooks, out);
        let (name, arguments) =
            (self.of_judgment(id, "inversion"), numbered("a", self.slots(id).len()).join(" "));
        say!(
            out,
            "Lemma {name} {arguments} : {} {arguments} -> {direct} {arguments}.",
            self.judgment(id)
        );
        say!(out, "Proof. induction 1; without_transitivity {direct}. Qed.\n");
        hooks.last_rule.push((self.any_use(id), format!("apply {name} in H")));
    }

    /// By induction on the first premise, or on the middle term.
    fn admissible_transitivity(&self, loosening: &Loosening, hooks: &mut Hooks, out: &mut String) {
        let Loosening { clause, slot, order: (id, order), lower, .. } = *loosening;
        let halves = [&clause.head[slot], &lower.name].map(|it| replace_word(order, it, "m'"));
        let is_used = |it: &&Variable| words(order).contains(&&*it.name);
        let variables = clause.variables.iter().filter(is_used).cloned().collect_vec();
        let (name, statement) =
            (self.of_judgment(id, "transitivity"), implication(&variables, &halves, order, " "));
        say!(out, "Lemma {name} (m' : {}) : {statement}.", lower.of_type);
        say!(
            out,
            "Proof.\n  first [solve [through_first] | change (hypothesis ({statement})); induction m'; through_middle].\nQed.\n"
        );
        self.add_order(id, &name, hooks, out);
    }

    fn past_subsumption(
        &self,
        clauses: &[Clause],
        loosening: &Loosening,
        hooks: &mut Hooks,
        out: &mut String,
    ) {
        let Loosening { clause, slot, own, order: (_, order), lower } = *loosening;
        let (id, arguments) = (clause.judgment, clause.head.join(" "));
        let (direct, whole) =
            (self.direct(clauses, id, out), format!("{} {arguments}", self.judgment(id)));
        let [loosened, name] = ["loosened", "inversion"].map(|it| self.of_judgment(id, it));
        let statement = implication(&clause.variables, &[own.into(), order.into()], &whole, " ");
        say!(out, "Lemma {loosened} : {statement}.");
        say!(out, "Proof. intros; eapply {}; eassumption. Qed.", self.rules[clause.id.index()]);
        let last = replace_word(own, self.judgment(id), &direct);
        say!(
            out,
            "Lemma {name} {arguments} : {whole} -> exists {}, {last} /\\ {order}.",
            lower.name
        );
        say!(out, "Proof. induction 1; one_subsumption. Qed.\n");
        let slots = (0..clause.head.len()).map(|at| if at == slot { "?t'" } else { "_" }).join(" ");
        hooks.subsumption.push((
            format!("|- {} {slots}", self.judgment(id)),
            format!("tryif is_evar t' then fail else eapply {loosened}"),
        ));
        let inversion = format!("apply {name} in H; destruct H as (? & H & ?)");
        hooks.last_rule.push((self.any_use(id), inversion));
    }
}
