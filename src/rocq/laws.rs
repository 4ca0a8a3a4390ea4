//! The lemmas about inclusions and substitution that depend on the grammar alone.

use itertools::Itertools;

use super::model::{Action, Model, Sought};
use super::refusal::Translated;
use super::sorts::Type;
use super::text::{apply, say};
use crate::spec::{SortId, SortKind};

/// The laws that are proved of each sort by induction. The library derives the others from them.
#[derive(Clone, Copy)]
enum Law {
    Rename,
    Identity,
    Agree,
    Fuse,
}

impl Law {
    fn word(self) -> &'static str {
        ["rename", "identity", "agree", "fuse"][self as usize]
    }
}

/// An equation, for all values of some variables.
pub struct Rewrite {
    pub lemma: String,
    /// With `?a` for the term and `?s` for the substitution, if there is one.
    pub left: String,
}

/// Lemmas that are proved together, by recursion on their first variable.
fn recursive(lemmas: &[(String, String)], is_recursive: bool, proof: &str, out: &mut String) {
    let each =
        lemmas.iter().map(|(name, statement)| format!("{name} : forall {statement}")).collect_vec();
    match (&each[..], is_recursive) {
        ([only], true) => say!(out, "Lemma {only}.\nProof. fix {} 1. {proof}. Qed.", lemmas[0].0),
        _ => say!(out, "Lemma {}.\nProof. all: {proof}. Qed.", each.join("\nwith ")),
    }
}

fn hint(lemmas: &[(String, String)], out: &mut String) {
    say!(out, "#[global] Hint Resolve {} : laws.", lemmas.iter().map(|it| &it.0).join(" "));
}

fn applying(laws: impl Iterator<Item = String>) -> String {
    let each = laws.unique().map(|it| format!("eapply {it}")).chain(["fail".into()]);
    format!("ltac:(first [{}])", each.into_iter().join(" | "))
}

impl Model<'_> {
    /// Returns the equations by which goals are kept in one form.
    pub fn laws(&self, out: &mut String) -> Translated<Vec<Rewrite>> {
        say!(out, "(** * The laws of inclusions and of substitution *)\n");
        let mut rewrites = self.inclusion_laws(out)?;
        if self.kinds.active.is_empty() {
            return Ok(rewrites);
        }
        let image = self.global("image_of");
        let of_home = |_, home| format!("{} s'", self.of_sort("sub", home));
        let act =
            self.by_kind(&format!("{image} k -> {image} k"), of_home, |kind| format!("s' {kind}"));
        let each_kind = format!("intros k; each_kind k {}", self.kinds.all.len());
        say!(
            out,
            "#[global] Instance action : Action.\nProof.\n  refine {{| act k s' := {act} |}};"
        );
        say!(out, "  {each_kind}; reflexivity.\nDefined.");
        rewrites.extend(self.commutations(out)?);
        let names =
            self.kinds.active.iter().filter(|&&it| self.kinds.moves(it)).map(|&it| vec![it]);
        for group in names.chain(self.moving_groups()) {
            for law in [Law::Rename, Law::Identity, Law::Agree, Law::Fuse] {
                self.law(law, &group, out)?;
            }
            self.instances(&group, out);
        }
        self.sorts.groups().iter().for_each(|group| self.absences(group, out));
        let laws = [Law::Rename, Law::Identity, Law::Fuse]
            .into_iter()
            .cartesian_product(self.kinds.homes.values());
        let laws = applying(laws.map(|(law, &home)| self.law_name(law, home)));
        say!(out, "#[global] Instance {} : ImageLaws.", self.global("laws_of_images"));
        say!(out, "Proof. split; {each_kind}; law_of_image {laws}. Qed.\n");
        Ok(rewrites)
    }

    fn inclusion_laws(&self, out: &mut String) -> Translated<Vec<Rewrite>> {
        let (mut rewrites, all) = (Vec::new(), self.inclusions());
        for group in self.inclusion_groups() {
            let is_recursive = self.inner_inclusions(group[0]).iter().any(|it| group.contains(it));
            let injective = group.iter().map(|&(outer, inner)| {
                let function = self.inclusion(outer, inner);
                (
                    self.global(format!("{function}_injective")),
                    format!("a b, {function} a = {function} b -> a = b"),
                )
            });
            let injective = injective.collect_vec();
            recursive(&injective, is_recursive, "injective_by_cases", out);
            say!(
                out,
                "#[global] Hint Immediate {} : laws.",
                injective.iter().map(|it| &it.0).join(" ")
            );
        }
        for &(middle, inner) in &self.inclusion_groups().concat() {
            for &(outer, _) in all.iter().filter(|it| it.1 == middle) {
                let left = |term| self.include(outer, middle, &self.include(middle, inner, term)?);
                let lemma = self.global(format!(
                    "{}_of_{}",
                    self.inclusion(outer, middle),
                    self.spec[inner].name()
                ));
                let law = [(
                    lemma.clone(),
                    format!("a, {} = {}", left("a")?, self.include(outer, inner, "a")?),
                )];
                recursive(
                    &law,
                    self.sorts.is_recursive(inner) && !self.sorts.is_cyclic(inner),
                    "equal_by_cases",
                    out,
                );
                hint(&law, out);
                rewrites.push(Rewrite { lemma, left: left("?a")? });
            }
        }
        Ok(rewrites)
    }

    /// Substitution passes through an inclusion.
    fn commutations(&self, out: &mut String) -> Translated<Vec<Rewrite>> {
        let mut rewrites = Vec::new();
        let is_defined =
            |it: &(SortId, SortId)| self.kinds.moves(it.0) && !self.kinds.rigid.contains(&it.1);
        for group in self.inclusion_groups().into_iter().filter(|it| it.iter().all(is_defined)) {
            let mut lemmas = Vec::new();
            for &(outer, inner) in &group {
                let sub =
                    |sort, by, term: &str| self.act(Action::Substitute, Type::one(sort), by, term);
                let left = |by, term| sub(outer, by, &self.include(outer, inner, term)?);
                let right = self.include(outer, inner, &sub(inner, "s", "a")?)?;
                let lemma = self.global(format!("sub_{}", self.inclusion(outer, inner)));
                lemmas.push((lemma.clone(), format!("a s, {} = {right}", left("s", "a")?)));
                rewrites.push(Rewrite { lemma, left: left("?s", "?a")? });
            }
            let is_recursive = self.inner_inclusions(group[0]).iter().any(|it| group.contains(it));
            recursive(&lemmas, is_recursive, "equal_by_cases", out);
            hint(&lemmas, out);
        }
        Ok(rewrites)
    }

    fn law_name(&self, law: Law, id: SortId) -> String {
        self.global(format!("{}_{}_law", self.spec[id].name(), law.word()))
    }

    /// A law of the sort's lists and maps, from `of_term`, that of the sort inside them.
    fn lifted(&self, word: &str, of: Type, of_term: &dyn Fn(SortId) -> String) -> String {
        let inner = |container: &str, sort| {
            apply(&format!("{container}_{word}"), [self.lifted(word, Type::one(sort), of_term)])
        };
        match self.spec[of.sort].kind {
            _ if of.is_list => inner("list", of.sort),
            SortKind::Map { value, .. } => inner("map", value),
            _ => of_term(of.sort),
        }
    }

    fn field_types(&self, group: &[SortId]) -> Vec<Type> {
        let constructors = group.iter().flat_map(|&it| self.sorts.constructors(it));
        constructors.flat_map(|it| self.sorts.fields(&it.shape)).filter_map(|it| it.holds).collect()
    }

    fn law(&self, law: Law, group: &[SortId], out: &mut String) -> Translated<()> {
        let mut lemmas = Vec::new();
        for &id in group {
            let of = Type::one(id);
            let sub = |by, term: &str| self.act(Action::Substitute, of, by, term);
            let statement = match law {
                Law::Rename => format!(
                    "r s, renames r s -> {} = {}",
                    self.act(Action::Rename, of, "r", "a")?,
                    sub("s", "a")?
                ),
                Law::Identity => format!("s, is_identity s -> {} = a", sub("s", "a")?),
                Law::Agree => {
                    let names = self.names(of, Sought::Asked, "a").unwrap_or_default();
                    format!(
                        "s t, agree s t (fun k => {names}) -> {} = {}",
                        sub("s", "a")?,
                        sub("t", "a")?
                    )
                }
                Law::Fuse => format!(
                    "s t u, fuses s t u -> {} = {}",
                    sub("s", &sub("t", "a")?)?,
                    sub("u", "a")?
                ),
            };
            lemmas.push((
                self.law_name(law, id),
                format!("(a : {}) {statement}", self.sorts.type_of(id)),
            ));
        }
        let parts = self.field_types(group).into_iter().filter(|it| self.kinds.moves(it.sort));
        let parts =
            applying(parts.map(|it| self.lifted(law.word(), it, &|id| self.law_name(law, id))));
        let proof = if self.sorts.is_name(group[0]) {
            "intros; at_variable".into()
        } else {
            format!("law_by_cases {parts}")
        };
        recursive(&lemmas, self.sorts.is_recursive(group[0]), &proof, out);
        Ok(())
    }

    fn instances(&self, group: &[SortId], out: &mut String) {
        for &id in group.iter().filter(|&&it| self.sorts.is_term(it)) {
            let [instance, sub, names] =
                ["laws", "sub", "names"].map(|word| self.of_sort(word, id));
            let laws =
                [Law::Identity, Law::Agree, Law::Fuse].map(|law| self.law_name(law, id)).join(" ");
            say!(
                out,
                "#[global] Instance {instance} : Laws {sub} {names} := Build_Laws _ _ _ {laws}."
            );
        }
    }

    /// A sort has no names of a kind that it does not mention.
    fn absences(&self, group: &[SortId], out: &mut String) {
        if !self.kinds.moves(group[0]) {
            return;
        }
        for &kind in self.kinds.active.iter().filter(|&&it| !self.sorts.mentions(group[0], it)) {
            let name = |id: SortId| {
                self.global(format!("{}_lacks_{}", self.spec[id].name(), self.spec[kind].name()))
            };
            let statement =
                |id| format!("a, {} {} a = []", self.of_sort("names", id), self.kind(kind));
            let lemmas = group.iter().map(|&id| (name(id), statement(id))).collect_vec();
            let known = self.spec.sort_ids().filter(|&it| {
                self.sorts.is_term(it) && self.kinds.moves(it) && self.sorts.mentions(group[0], it)
            });
            let proof = format!("no_names {}", applying(known.map(name)));
            recursive(&lemmas, self.sorts.is_recursive(group[0]), &proof, out);
            hint(&lemmas, out);
        }
    }
}
