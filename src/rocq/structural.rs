//! Weakening, renaming and substitution for the judgments, where the prover found that they hold.
//!
//! The prover takes binders up to renaming. Rocq has to be shown that, so for a judgment that opens
//! binders the lemmas are about every simultaneous substitution, and the prover's are instances.

use itertools::Itertools;

use super::graph::reach;
use super::model::{Action, Model};
use super::refusal::{Translated, refuse};
use super::rules::Clause;
use super::sorts::Type;
use super::text::{alternatives, apply, by_pattern, numbered, say};
use crate::prove::{Outline, Support};
use crate::spec::{JudgmentId, SortId, SortKind};

/// The slots of the judgment by which a context types the terms that replace its keys.
#[derive(Clone, Copy)]
struct Typing {
    judgment: JudgmentId,
    map: usize,
    kind: usize,
}

pub struct Structural<'m> {
    model: &'m Model<'m>,
    outline: &'m Outline,
    /// The judgments that are moved along substitutions.
    moved: Vec<JudgmentId>,
    /// For each judgment, its lemmas so far.
    weakenings: Vec<(JudgmentId, String)>,
    transports: Vec<(JudgmentId, String)>,
}

impl<'m> Structural<'m> {
    /// `used` are the lemmas that the proofs in the file rest on, and `reached` the judgments that they speak of.
    pub fn write(
        model: &'m Model<'m>,
        outline: &'m Outline,
        clauses: &[Clause],
        (used, reached): (&[Support], &[JudgmentId]),
    ) -> Translated<String> {
        let is_substituted = |id: JudgmentId| {
            used.iter().any(|it| matches!(*it, Support::Substitution { judgment, .. } | Support::TypeSubstitution(judgment) if judgment == id))
        };
        let opens = |id: JudgmentId| clauses.iter().any(|it| it.judgment == id && it.opens_binders);
        let starts = reached
            .iter()
            .copied()
            .filter(|&id| Some(id) != model.spec.evaluation() && (opens(id) || is_substituted(id)));
        let is_affected = |&id: &JudgmentId| {
            model.slots(id).iter().any(|it| model.kinds.affected.contains(&it.sort))
        };
        let moved = starts
            .flat_map(|id| reach(id, |it| model.needs(it)))
            .filter(is_affected)
            .unique()
            .collect();
        let mut own =
            Structural { model, outline, moved, weakenings: Vec::new(), transports: Vec::new() };
        let mut out = String::new();
        for group in model.judgment_groups() {
            if group.iter().any(|it| own.moved.contains(it)) {
                own.transport(&group, None, &mut out)?;
                group.iter().for_each(|&id| own.weakening_by_renaming(id, &mut out));
            } else if reached.contains(&group[0]) {
                own.weakening_by_induction(&group, &mut out);
            }
        }
        let typings = outline.lemmas.iter().filter_map(|it| match it.lemma {
            Support::Substitution { judgment, map, kind } if own.moved.contains(&judgment) => {
                Some(Typing { judgment, map, kind })
            }
            _ => None,
        });
        for typing in typings.unique_by(|it| model.slots(it.judgment)[it.map].sort).collect_vec() {
            let context = model.slots(typing.judgment)[typing.map];
            let is_replaced = own
                .maps(typing.judgment)
                .iter()
                .any(|it| it.0 == typing.map && model.kinds.homes.contains_key(&it.1));
            for group in model.judgment_groups().into_iter().filter(|_| is_replaced) {
                if group
                    .iter()
                    .all(|&it| own.moved.contains(&it) && model.slots(it).contains(&context))
                {
                    own.transport(&group, Some(typing), &mut out)?;
                }
            }
        }
        Ok(out)
    }

    /// Each slot that is a map, with the sorts of its keys and values.
    fn maps(&self, id: JudgmentId) -> Vec<(usize, SortId, SortId)> {
        let slots = self.model.slots(id).into_iter().enumerate().filter(|it| !it.1.is_list);
        let maps = slots.filter_map(|(at, of)| match self.model.spec[of.sort].kind {
            SortKind::Map { key, value } => Some((at, key, value)),
            _ => None,
        });
        maps.collect()
    }

    fn weakens(&self, judgment: JudgmentId, map: usize) -> bool {
        self.outline.lemmas.iter().any(|it| it.lemma == Support::Weakening { judgment, map })
    }

    /// For each judgment of the group, `consequence` follows from it. Gives the names of the lemmas.
    fn by_induction(
        &self,
        group: &[JudgmentId],
        word: &str,
        consequences: &[String],
        out: &mut String,
    ) -> Vec<String> {
        let model = self.model;
        let names = group.iter().map(|&id| model.of_judgment(id, word)).collect_vec();
        let statement = |id: JudgmentId, consequence: &str| {
            let arguments = numbered("a", model.slots(id).len()).join(" ");
            format!(
                "forall {arguments}, {} {arguments} ->\n  hypothesis ({consequence})",
                model.judgment(id)
            )
        };
        let statements =
            group.iter().zip(consequences).map(|(&id, it)| statement(id, it)).collect_vec();
        if let ([name], [statement]) = (&names[..], &statements[..]) {
            say!(out, "Lemma {name} : {statement}.\nProof. induction 1; prove_case. Qed.\n");
            return names;
        }
        let schemes =
            group.iter().map(|&id| model.of_judgment(id, &format!("{word}_scheme"))).collect_vec();
        let each = group.iter().zip(&schemes).map(|(&id, name)| {
            format!("{name} := Minimality for {} Sort Prop", model.judgment(id))
        });
        let [scheme, together] =
            ["schemes", "together"].map(|it| model.of_judgment(group[0], &format!("{word}_{it}")));
        say!(
            out,
            "Scheme {}.\nCombined Scheme {scheme} from {}.",
            each.into_iter().join("\nwith "),
            schemes.join(", ")
        );
        say!(
            out,
            "Lemma {together} :\n  ({}).\nProof. apply {scheme}; prove_case. Qed.",
            statements.join(") /\\\n  (")
        );
        for (at, name) in names.iter().enumerate() {
            let rest = (0..at).fold(together.clone(), |all, _| apply("proj2", [all]));
            say!(
                out,
                "Definition {name} := {}.",
                if at + 1 == names.len() { rest } else { apply("proj1", [rest]) }
            );
        }
        names
    }

    /// The arguments `a'i`, with `b'i` in these slots.
    fn changed(&self, id: JudgmentId, slots: &[usize]) -> Vec<String> {
        (0..self.model.slots(id).len())
            .map(|at| format!("{}'{at}", if slots.contains(&at) { "b" } else { "a" }))
            .collect()
    }

    fn weakened(&self, id: JudgmentId, slots: &[usize]) -> String {
        let each =
            slots.iter().map(|at| format!("forall b'{at}, submap a'{at} b'{at} -> ")).join("");
        format!("{each}{} {}", self.model.judgment(id), self.changed(id, slots).join(" "))
    }

    fn weakening_by_induction(&mut self, group: &[JudgmentId], out: &mut String) {
        let model = self.model;
        let slots =
            group.iter().flat_map(|&id| self.maps(id).into_iter().map(move |it| (id, it.0)));
        let slots = slots.filter(|it| self.weakens(it.0, it.1)).collect_vec();
        for sort in slots.iter().map(|it| model.slots(it.0)[it.1].sort).unique() {
            let own = |id: JudgmentId| {
                slots
                    .iter()
                    .filter(|it| it.0 == id && model.slots(id)[it.1].sort == sort)
                    .map(|it| it.1)
                    .collect_vec()
            };
            let consequence = |&id: &JudgmentId| {
                if own(id).is_empty() { "True".into() } else { self.weakened(id, &own(id)) }
            };
            let word = format!("weakening_{}", model.spec[sort].name());
            let names =
                self.by_induction(group, &word, &group.iter().map(consequence).collect_vec(), out);
            self.weakenings
                .extend(group.iter().copied().zip(names).filter(|it| !own(it.0).is_empty()));
            self.hooks(out);
        }
    }

    fn weakening_by_renaming(&mut self, id: JudgmentId, out: &mut String) {
        let (model, slots) = (self.model, self.maps(id).iter().map(|it| it.0).collect_vec());
        if !slots.is_empty() {
            let (name, arguments) = (
                model.of_judgment(id, "weakening"),
                numbered("a", model.slots(id).len()).join(" "),
            );
            say!(
                out,
                "Lemma {name} {arguments} : {} {arguments} ->\n  hypothesis ({}).",
                model.judgment(id),
                self.weakened(id, &slots)
            );
            let renaming =
                format!("{} {arguments} derived unchanged", model.of_judgment(id, "renaming"));
            say!(
                out,
                "Proof. intros derived; hnf; intros; cast; [.. | eapply ({renaming})]; derive_all 2. Qed.\n"
            );
            self.weakenings.push((id, name));
            self.hooks(out);
        }
    }

    fn transport(
        &mut self,
        group: &[JudgmentId],
        typing: Option<Typing>,
        out: &mut String,
    ) -> Translated<()> {
        let consequences: Vec<String> =
            group.iter().map(|&id| self.transported(id, typing)).try_collect()?;
        let word = match typing {
            Some(it) => format!(
                "substitution_{}",
                self.model.spec[self.model.slots(it.judgment)[it.map].sort].name()
            ),
            None => "renaming".into(),
        };
        let names = self.by_induction(group, &word, &consequences, out);
        self.transports.splice(0..0, group.iter().copied().zip(names));
        self.hooks(out);
        Ok(())
    }

    /// The judgment holds after any substitution that takes its maps into others.
    fn transported(&self, id: JudgmentId, typing: Option<Typing>) -> Translated<String> {
        let (model, maps) = (self.model, self.maps(id));
        if model.is_coinductive(id) || !maps.iter().all(|it| self.weakens(id, it.0)) {
            return refuse("renaming in a judgment that a larger map does not keep");
        }
        let sub = |of: Type, term: &str| model.act(Action::Substitute, of, "s", term);
        let slot = |(at, of): (usize, Type)| {
            if maps.iter().any(|it| it.0 == at) {
                Ok(format!("b'{at}"))
            } else {
                sub(of, &format!("a'{at}"))
            }
        };
        let arguments: Vec<String> =
            model.slots(id).into_iter().enumerate().map(slot).try_collect()?;
        let mut relations = String::new();
        for &(at, key, value) in &maps {
            let (image, moved) =
                (apply("s", [model.kind(key), "x'".into()]), sub(Type::one(value), "t'")?);
            let related = match (typing, model.kinds.homes.get(&key)) {
                (Some(typing), Some(&home))
                    if model.slots(typing.judgment)[typing.map] == model.slots(id)[at] =>
                {
                    self.typed_image(typing, (id, &arguments), (home, &image), (value, &moved))?
                }
                (_, Some(_)) => format!(
                    "exists y', {image} = variable {} y' /\\ lookup b'{at} y' = Some {moved}",
                    model.kind(key)
                ),
                _ if model.kinds.active.contains(&key) => {
                    format!("lookup b'{at} {image} = Some {moved}")
                }
                _ => format!("lookup b'{at} x' = Some {moved}"),
            };
            relations.push_str(&format!(
                "\n    (forall x' t', lookup a'{at} x' = Some t' -> {related}) ->"
            ));
        }
        let others = maps.iter().map(|it| format!(" b'{}", it.0)).join("");
        Ok(format!(
            "forall (s : substitution){others},{relations}\n    {} {}",
            model.judgment(id),
            arguments.join(" ")
        ))
    }

    /// That the image of a key has its value, in the new maps of the judgment `id`.
    fn typed_image(
        &self,
        typing: Typing,
        (id, arguments): (JudgmentId, &[String]),
        image: (SortId, &str),
        value: (SortId, &str),
    ) -> Translated<String> {
        let model = self.model;
        let slot = |(at, of): (usize, Type)| match model.slots(id).iter().position(|it| *it == of) {
            _ if Some(at) == model.modes.subject(typing.judgment) => {
                model.include(of.sort, image.0, image.1)
            }
            _ if at == typing.kind => model.include(of.sort, value.0, value.1),
            _ if id == typing.judgment => Ok(arguments[at].clone()),
            Some(own) => Ok(arguments[own].clone()),
            None => refuse("substitution in judgments with different contexts"),
        };
        let slots: Vec<String> =
            model.slots(typing.judgment).into_iter().enumerate().map(slot).try_collect()?;
        Ok(format!("{} {}", model.judgment(typing.judgment), slots.join(" ")))
    }

    fn hooks(&self, out: &mut String) {
        let model = self.model;
        let cases = |lemmas: &[(JudgmentId, String)], use_of: &dyn Fn(&str, String) -> String| {
            let each = lemmas.iter().map(|it| it.0).unique().map(|id| {
                let own = lemmas
                    .iter()
                    .filter(|it| it.0 == id)
                    .map(|it| use_of(&it.1, " _".repeat(model.slots(id).len())));
                (format!("|- {}", model.any_use(id)), alternatives(own))
            });
            by_pattern("goal", each)
        };
        say!(
            out,
            "Ltac by_weakening ::= {}.",
            cases(&self.weakenings, &|name, _| format!("weaken_by {name}"))
        );
        let transport =
            |name: &str, holes| format!("transport_by ltac:(fun H => constr:({name}{holes} H))");
        say!(out, "Ltac by_transport ::= {}.\n", cases(&self.transports, &transport));
    }
}
