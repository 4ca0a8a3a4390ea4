//! What the library's tactics need to know of one spec.
//!
//! The variables of these tactics are primed, since one would hide a sort or judgment of its name.

use itertools::Itertools;

use super::laws::Rewrite;
use super::model::Model;
use super::rules::Clause;
use super::semantics::Semantics;
use super::sorts::Type;
use super::text::{alternatives, apply, by_pattern, numbered, say, tuple, words};
use super::writer::Writer;
use crate::analysis::rules_of;
use crate::spec::{JudgmentId, Pattern, Rule, Scope, SortId, Visit};

/// The proof is transparent and only takes the equations apart, so that a coinduction sees through it.
pub fn cast_lemma(name: &str, relation: &str, count: usize, out: &mut String) {
    let (from, to) = (numbered("a", count), numbered("b", count));
    let equations = from.iter().zip(&to).map(|(from, to)| format!("{from} = {to} -> ")).join("");
    let (from, to) = (from.join(" "), to.join(" "));
    say!(out, "Lemma {name} {from} {to} : {equations}{relation} {from} -> {relation} {to}.");
    let cases = numbered("e", count).iter().map(|it| format!("case {it}; ")).join("");
    say!(out, "Proof. intros {} h'; {cases}exact h'. Defined.", numbered("e", count).join(" "));
}

impl Model<'_> {
    /// A pattern for any use of the judgment.
    pub fn any_use(&self, id: JudgmentId) -> String {
        format!("{}{}", self.judgment(id), " _".repeat(self.slots(id).len()))
    }

    /// A rule that inversion neither passes nor gets to the end of.
    pub fn circular_rule(&self, id: JudgmentId) -> Option<&Rule> {
        let is_passed = |rule| self.passed.iter().any(|it| std::ptr::eq(&self.spec[it.rule], rule));
        rules_of(self.spec, id).map(|it| it.0).find(|&it| self.keeps_subject(it) && !is_passed(it))
    }

    /// Whether a premise of the rule is about the very subject of its conclusion, or an unrelated one.
    fn keeps_subject(&self, rule: &Rule) -> bool {
        let Some(head) = rule.head() else { return false };
        self.modes.recursive_uses(rule).into_iter().any(|(id, arguments)| {
            let subject = self.modes.subject(id).and_then(|at| arguments.get(at));
            let is_entry = matches!(subject, Some(Pattern::Lookup(..)));
            let is_single = rules_of(self.spec, id).count() == 1 && id != head.0;
            !self.modes.descends(head, (id, arguments)) && !is_entry && !is_single
        })
    }

    /// The slot that says which rules apply, or `None` if only one rule ever does.
    fn subject_case(&self, id: JudgmentId) -> Option<(String, String)> {
        if rules_of(self.spec, id).count() <= 1 {
            return Some((self.any_use(id), "constr:(tt)".into()));
        }
        let is_term = |it: &Type| !it.is_list && self.sorts.is_term(it.sort);
        let at = if self.spec.evaluation() == Some(id) {
            self.program_slot(id)?
        } else {
            self.modes
                .subject(id)
                .or_else(|| self.slots(id).iter().position(is_term))
                .or((!self.slots(id).is_empty()).then_some(0))?
        };
        let slots =
            (0..self.slots(id).len()).map(|slot| if slot == at { "?t'" } else { "_" }).join(" ");
        Some((format!("{} {slots}", self.judgment(id)), "t'".into()))
    }

    /// The slot of a configuration that most rules take apart.
    pub fn program_slot(&self, evaluation: JudgmentId) -> Option<usize> {
        let nodes = |&at: &usize| {
            rules_of(self.spec, evaluation)
                .filter(|it| matches!(it.1[at], Pattern::Node(..)))
                .count()
        };
        self.spec[evaluation].configuration_slots().into_iter().max_by_key(nodes)
    }

    pub fn sort_hooks(&self, rewrites: &[Rewrite], out: &mut String) {
        let (terms, inclusions) = (self.sorts.terms(), self.inclusions());
        let holds = |pattern: String| (pattern, "idtac".to_owned());
        say!(out, "(** * What the tactics need to know of this spec *)\n");
        let functions =
            inclusions.iter().map(|&(outer, inner)| holds(self.inclusion(outer, inner)));
        say!(out, "Ltac is_inclusion f' ::= {}.", by_pattern("f'", functions));
        say!(
            out,
            "Ltac is_term t' ::= {}.",
            by_pattern("type of t'", terms.iter().map(|&it| holds(self.sorts.name(it).into())))
        );
        let program =
            self.spec.evaluation().and_then(|id| Some(self.slots(id)[self.program_slot(id)?].sort));
        let programs = program.map(|it| (self.sorts.type_of(it), self.unless_result(it)));
        say!(out, "Ltac is_program t' ::= {}.", by_pattern("type of t'", programs));
        let shapes = |&id: &SortId| {
            let included = inclusions
                .iter()
                .filter(|it| it.0 == id)
                .map(|it| apply(&self.inclusion(id, it.1), ["_"]));
            let own = self
                .sorts
                .constructors(id)
                .iter()
                .map(|it| apply(&it.name, self.sorts.fields(&it.shape).iter().map(|_| "_")));
            let each = own
                .chain(included)
                .map(|it| format!("let u' := open_constr:({it}) in unify t' u'"));
            (self.sorts.name(id).to_owned(), alternatives(each))
        };
        say!(
            out,
            "Ltac shape t' ::= let A' := type of t' in let A' := eval hnf in A' in {}.",
            by_pattern("A'", terms.iter().map(shapes))
        );
        let scope = Scope::default();
        let some = terms.iter().filter_map(|&id| {
            let term = Writer::new(self, &scope, []).term(&self.sorts.inhabitant(id, &[])?, id);
            Some(format!("exact {}", term.ok()?))
        });
        say!(out, "Ltac some_term ::= {}.", alternatives(some));
        self.families(out);
        let cases = rewrites.iter().map(|Rewrite { lemma, left }| {
            let lemma = format!("({lemma} a{})", if left.contains("?s") { " s" } else { "" });
            format!("\n  | |- context [{left}] => rewrite {lemma}\n  | H : context [{left}] |- _ => rewrite {lemma} in H")
        });
        if !rewrites.is_empty() {
            say!(out, "Ltac rewrite_laws ::= match goal with{}\n  end.", cases.collect::<String>());
        }
    }

    /// In a sort with one constructor, as that of the fields of records, a range has one shape.
    fn families(&self, out: &mut String) {
        let mut cases = Vec::new();
        for id in self.sorts.terms() {
            let [only] = self.sorts.constructors(id) else { continue };
            let count = self.sorts.fields(&only.shape).len();
            if count == 0 || self.sorts.is_cyclic(id) {
                continue;
            }
            let (name, families, parts) =
                (self.of_sort("families", id), numbered("f", count), numbered("a", count));
            let member = apply(&only.name, families.iter().map(|it| format!("({it} i')")));
            let whole = apply(&only.name, &parts);
            let chosen =
                parts.iter().map(|it| format!("(fun i' => match f' i' with {whole} => {it} end)"));
            say!(
                out,
                "Lemma {name} n' f' : exists {}, span 1 n' f' = span 1 n' (fun i' => {member}).",
                families.join(" ")
            );
            say!(
                out,
                "Proof. exists {}. apply span_equal; [easy|]. intros i' _. now destruct (f' i'). Qed.",
                chosen.into_iter().join(", ")
            );
            let pattern = "? & ".repeat(count);
            cases.push((
                format!("nat -> {}", self.sorts.name(id)),
                format!("let H := fresh in destruct ({name} n' f') as ({pattern}H); rewrite H in *; clear H"),
            ));
        }
        say!(out, "Ltac split_family n' f' ::= {}.", by_pattern("type of f'", cases));
    }

    /// A program is no mere result that is included in its sort.
    fn unless_result(&self, program: SortId) -> String {
        let results = self.spec.evaluation().into_iter().flat_map(|id| {
            self.spec[id].result_slots.iter().map(move |&at| self.slots(id)[at].sort)
        });
        let results = results.collect_vec();
        let included = self.inclusions().into_iter().filter(|it| {
            it.0 == program && results.iter().any(|&own| self.sorts.includes(own, it.1))
        });
        let cases = included.map(|it| format!("{} _ => fail | ", self.inclusion(it.0, it.1)));
        format!("lazymatch t' with {}_ => idtac end", cases.collect::<String>())
    }

    pub fn judgment_hooks(
        &self,
        clauses: &[Clause],
        semantics: Option<&Semantics>,
        out: &mut String,
    ) {
        let ids = || self.spec.judgment_ids();
        let own_rule = || semantics.map(|_| "rule _ _ _".to_owned());
        ids().for_each(|id| {
            cast_lemma(&self.of_judgment(id, "cast"), self.judgment(id), self.slots(id).len(), out)
        });
        semantics.iter().for_each(|_| cast_lemma("rule_cast", "rule", 3, out));
        let holds = |pattern: String| (pattern, "idtac".to_owned());
        say!(
            out,
            "Ltac is_judgment P' ::= {}.",
            by_pattern("P'", ids().map(|id| self.any_use(id)).chain(own_rule()).map(holds))
        );
        say!(
            out,
            "Ltac subject_of P' ::= {}.",
            by_pattern("P'", ids().filter_map(|id| self.subject_case(id)))
        );
        let descending =
            ids().filter(|&id| Some(id) != self.spec.evaluation() && !self.is_coinductive(id));
        let descending =
            descending.filter(|&id| self.circular_rule(id).is_none() && !self.is_order(id));
        say!(
            out,
            "Ltac descends P' ::= {}.",
            by_pattern("P'", descending.map(|id| holds(self.any_use(id))))
        );
        let chained = ids().filter(|&id| self.chaining_rule(id).is_some());
        say!(
            out,
            "Ltac is_chained P' ::= {}.",
            by_pattern("P'", chained.map(|id| holds(self.any_use(id))))
        );
        let casts = ids().map(|id| {
            (format!("|- {}", self.any_use(id)), format!("eapply {}", self.of_judgment(id, "cast")))
        });
        let casts =
            casts.chain(own_rule().map(|it| (format!("|- {it}"), "eapply rule_cast".into())));
        say!(out, "Ltac cast ::= {}.", by_pattern("goal", casts));
        let rules = ids().map(|id| {
            let own = clauses.iter().filter(|it| it.judgment == id && !self.spec[it.id].corule);
            let own = own.filter(|it| {
                let is_chain = |rule: &Rule| std::ptr::eq(rule, &self.spec[it.id]);
                !self.is_passed(it) && !self.chaining_rule(id).is_some_and(is_chain)
            });
            (format!("|- {}", self.any_use(id)), alternatives(own.map(|it| self.introduction(it))))
        });
        let instances = semantics.into_iter().flat_map(|it| self.instances_by_root(it));
        say!(out, "Ltac by_rule ::= {}.\n", by_pattern("goal", rules.chain(instances)));
        semantics.iter().for_each(|it| self.equivalence(it, out));
    }

    /// For each constructor of programs, and then for any program, the rules that may conclude it.
    fn instances_by_root(&self, semantics: &Semantics) -> Vec<(String, String)> {
        let (id, mut cases) = (semantics.evaluation, Vec::new());
        let tried = |may_apply: &dyn Fn(&Clause) -> bool| {
            let own = semantics.instances.iter().filter(|it| may_apply(it.clause));
            let each = own.map(|it| format!("eapply {}", self.instance_name(it.clause)));
            format!("cast; [.. | {}]", alternatives(each))
        };
        if let Some(at) = self.program_slot(id).filter(|&at| !self.slots(id)[at].is_list) {
            let constructors = self.sorts.constructors(self.slots(id)[at].sort);
            let root = |clause: &Clause| {
                let first = words(&clause.head[at]).next();
                constructors.iter().position(|it| Some(&*it.name) == first)
            };
            for (own, constructor) in constructors.iter().enumerate() {
                let mut slots = vec!["_".to_owned(); self.slots(id).len()];
                let fields = self.sorts.fields(&constructor.shape);
                slots[at] = apply(&constructor.name, fields.iter().map(|_| "_"));
                let pattern = format!("|- rule {} _ _", tuple(&self.sides(id, &slots)[0]));
                cases.push((pattern, tried(&|it| root(it).is_none_or(|it| it == own))));
            }
        }
        cases.push(("|- rule _ _ _".into(), tried(&|_| true)));
        cases
    }

    /// Unification alone matches a conclusion that is made of constructors.
    fn introduction(&self, clause: &Clause) -> String {
        let constructors =
            || self.sorts.terms().into_iter().flat_map(|it| self.sorts.constructors(it));
        let is_plain = |word: &str| {
            clause.variables.iter().any(|it| it.name == word)
                || constructors().any(|it| it.name == word)
        };
        let is_computed = self.spec[clause.id].conclusion.premise.has_wildcard()
            || !clause.head.iter().flat_map(|it| words(it)).all(is_plain);
        let name = &self.rules[clause.id.index()];
        if is_computed { format!("cast; [.. | eapply {name}]") } else { format!("eapply {name}") }
    }
}
