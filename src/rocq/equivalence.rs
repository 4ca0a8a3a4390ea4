//! The two ways in which a file defines evaluation agree: as a judgment, and by instances of rules.

use itertools::Itertools;

use super::model::Model;
use super::rules::Clause;
use super::semantics::{Semantics, unpacking};
use super::text::{Variable, apply, implication, numbered, say, tuple};

impl Model<'_> {
    pub fn equivalence(&self, semantics: &Semantics, out: &mut String) {
        let (id, eval) = (semantics.evaluation, self.judgment(semantics.evaluation));
        let arguments = numbered("a", self.slots(id).len());
        let [configuration, result] = self.sides(id, &arguments);
        let (own, general) = (
            apply(eval, &arguments),
            format!("evaluates language {} {}", tuple(&configuration), tuple(&result)),
        );
        let typed = arguments
            .iter()
            .zip(self.slots(id))
            .map(|(name, of)| Variable { name: name.clone(), of_type: self.sorts.text(of) });
        let variables = typed.collect_vec();
        let names = |clause: &Clause| clause.variables.iter().map(|it| &it.name).join(" ");
        let intros = |clause: &Clause| {
            if clause.variables.is_empty() {
                String::new()
            } else {
                format!("intros {}; ", names(clause))
            }
        };
        let [to, from] = ["evaluates", "of_evaluates"].map(|word| self.of_judgment(id, word));
        say!(
            out,
            "Lemma {to} : {}.\nProof.",
            implication(&variables, std::slice::from_ref(&own), &general, " ")
        );
        say!(out, "  apply {eval}_ind.");
        for it in &semantics.instances {
            let rule =
                format!("apply ({} {}); given", self.instance_name(it.clause), names(it.clause));
            say!(
                out,
                "  - {}intros; eapply evaluates_by; [{rule} | show_each given].",
                intros(it.clause)
            );
        }
        say!(
            out,
            "Qed.\n\nLemma {from} : {}.\nProof.",
            implication(&variables, &[general], &own, " ")
        );
        let motive = format!(
            "fun c' r' => {}{}{own}",
            unpacking(&configuration, "c'"),
            unpacking(&result, "r'")
        );
        say!(
            out,
            "  intros {}. apply (evaluates_only language ({motive})). clear {0}. by_instances.",
            arguments.join(" ")
        );
        for it in &semantics.instances {
            say!(
                out,
                "  - {}use_each; apply ({} {}); given.",
                intros(it.clause),
                self.rules[it.clause.id.index()],
                names(it.clause)
            );
        }
        say!(out, "Qed.\n");
    }
}
