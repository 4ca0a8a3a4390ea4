//! The definitions that come of the grammar: types, inclusions, free names and substitution.

use itertools::Itertools;

use super::graph::groups;
use super::model::{Action, Model, Sought, function_of_a};
use super::refusal::{Translated, refuse_at};
use super::sorts::{Constructor, Field, Shape};
use super::text::{apply, bare, comment, concatenation, say};
use crate::spec::{Form, PieceKind, SortId, SortKind};

pub fn notation(form: &Form) -> String {
    let pieces = form.pieces.iter().map(|piece| {
        let space = if piece.space_before { " " } else { "" };
        match &piece.kind {
            PieceKind::Terminal(text) => format!("{space}{text}"),
            PieceKind::Slot(at) => {
                let slot = &form.slots[*at];
                format!("{space}{}{}", slot.spelling, if slot.list.is_some() { " ..." } else { "" })
            }
        }
    });
    pieces.collect::<String>().trim().to_owned()
}

fn part(slot: usize) -> String {
    format!("a'{slot}")
}

impl Model<'_> {
    pub fn grammar(&self, out: &mut String) -> Translated<()> {
        say!(out, "(** * The grammar *)\n");
        for id in self.spec.sort_ids().filter(|&it| !self.sorts.is_term(it)) {
            let roots = self.spec[id].roots.join(", ");
            say!(out, "{}", comment(&format!("{roots} : {}", self.sorts.type_of(id))));
        }
        for (number, &kind) in self.kinds.all.iter().enumerate() {
            say!(out, "Notation {} := {number} (only parsing).", self.kind(kind));
            for (number, constant) in self.constants(kind).iter().enumerate() {
                say!(out, "Notation {constant} := {number} (only parsing).");
            }
        }
        say!(out);
        self.sorts.groups().iter().try_for_each(|group| self.types(group, out))?;
        for group in self.inclusion_groups() {
            self.inclusion_functions(&group, out)?;
        }
        for group in self.sorts.groups() {
            group.iter().for_each(|&id| self.keys(id, out));
            self.free_names(&group, out)?;
        }
        if !self.kinds.active.is_empty() {
            self.traversals(Action::Rename, out)?;
            self.images(out)?;
            self.traversals(Action::Substitute, out)?;
        }
        Ok(())
    }

    fn types(&self, group: &[SortId], out: &mut String) -> Translated<()> {
        let is_cyclic = group.iter().any(|&it| self.sorts.is_cyclic(it));
        let mut keyword = if is_cyclic { "CoInductive" } else { "Inductive" };
        for &id in group {
            out.push_str(&format!("{keyword} {} : Type :=", self.sorts.name(id)));
            for Constructor { name, shape } in self.sorts.constructors(id) {
                let types = self.sorts.fields(shape).into_iter().map(|it| it.holds);
                let types = types.map(|it| it.map_or("nat".into(), |it| self.sorts.text(it)));
                let signature = types.chain([self.sorts.name(id).into()]).join(" -> ");
                let written = match shape {
                    Shape::Node(production, _) => notation(&self.spec[*production].form),
                    Shape::Leaf(leaf) => self.spec[*leaf].name().into(),
                };
                out.push_str(&format!("\n| {name} : {signature}  {}", comment(&written)));
            }
            keyword = "\nwith";
        }
        say!(out, ".\n");
        if is_cyclic { self.check_cyclic(group) } else { Ok(()) }
    }

    /// A coinductive type has every infinite tree, so each of its cycles must be allowed.
    fn check_cyclic(&self, group: &[SortId]) -> Translated<()> {
        let span = self.spec[group[0]].span;
        let finite_parts = |id: SortId| {
            let shapes = self.sorts.constructors(id).iter().map(|it| &it.shape);
            let plain =
                shapes.filter(|it| !matches!(it, Shape::Node(id, _) if self.spec[*id].cyclic));
            let fields = plain.flat_map(|it| self.sorts.fields(it)).filter_map(|it| it.holds);
            let parts = fields.map(|it| it.sort).collect_vec();
            if self.sorts.is_term(id) { parts } else { self.sorts.parts(id) }
        };
        let is_loop = |it: &Vec<SortId>| it.len() > 1 || finite_parts(it[0]).contains(&it[0]);
        let all = self.spec.sort_ids().filter(|&it| {
            group.iter().any(|&own| self.sorts.mentions(own, it) && self.sorts.mentions(it, own))
        });
        if groups(&all.collect_vec(), finite_parts).iter().any(is_loop) {
            return refuse_at(
                span,
                "a sort that recurs both through `@cyclic` productions and through others",
            );
        }
        if self.kinds.all.iter().any(|&it| self.sorts.mentions(group[0], it)) {
            return refuse_at(span, "infinite terms that contain names");
        }
        let is_narrowed = |it: &(SortId, SortId)| {
            group.contains(&it.1) && self.inner_inclusions(*it).contains(it)
        };
        match self.inclusions().iter().any(is_narrowed) {
            true => refuse_at(span, "a `within` sort of infinite terms"),
            false => Ok(()),
        }
    }

    /// Each constructor of the inner sort, with the one that it is in the outer.
    fn counterparts(
        &self,
        outer: SortId,
        inner: SortId,
    ) -> Vec<(&Constructor, Option<&Constructor>)> {
        let wider = |shape: &Shape| match shape {
            Shape::Node(production, _) => self.sorts.node(outer, *production).map(|it| it.0),
            Shape::Leaf(_) => None,
        };
        self.sorts.constructors(inner).iter().map(|it| (it, wider(&it.shape))).collect()
    }

    /// The inclusions that this one calls.
    pub fn inner_inclusions(&self, (outer, inner): (SortId, SortId)) -> Vec<(SortId, SortId)> {
        let pairs = self.counterparts(outer, inner).into_iter().filter_map(|(own, wider)| {
            let (Shape::Node(_, narrow), Shape::Node(_, wide)) = (&own.shape, &wider?.shape) else {
                return None;
            };
            Some(wide.iter().copied().zip(narrow.iter().copied()))
        });
        pairs.flatten().filter(|it| it.0 != it.1 && self.sorts.is_term(it.1)).unique().collect()
    }

    pub fn inclusion_groups(&self) -> Vec<Vec<(SortId, SortId)>> {
        groups(&self.inclusions(), |it| self.inner_inclusions(it))
    }

    fn inclusion_functions(&self, group: &[(SortId, SortId)], out: &mut String) -> Translated<()> {
        let mut functions = Vec::new();
        for &(outer, inner) in group {
            let mut cases = Vec::new();
            for (own, wider) in self.counterparts(outer, inner) {
                let body = match (&own.shape, wider) {
                    (Shape::Leaf(leaf), _) => self.include(outer, *leaf, &part(0))?,
                    (_, None) => continue,
                    (shape, Some(wider)) => {
                        let fields = self
                            .sorts
                            .fields(shape)
                            .into_iter()
                            .zip(self.sorts.fields(&wider.shape));
                        let parts =
                            fields.map(|(narrow, wide)| match narrow.holds.zip(wide.holds) {
                                Some((from, to)) if from != to && from.is_list => {
                                    let each =
                                        function_of_a(&self.include(to.sort, from.sort, "a")?);
                                    Ok(apply("map", [each, part(narrow.slot)]))
                                }
                                Some((from, to)) => {
                                    self.include(to.sort, from.sort, &part(narrow.slot))
                                }
                                None => Ok(part(narrow.slot)),
                            });
                        apply(&wider.name, parts.collect::<Translated<Vec<_>>>()?)
                    }
                };
                cases.push(self.case(own, &body));
            }
            functions.push(self.function(
                &self.inclusion(outer, inner),
                inner,
                self.sorts.name(outer),
                cases,
            ));
        }
        define(
            functions,
            group.len() > 1 || self.inner_inclusions(group[0]).contains(&group[0]),
            out,
        );
        Ok(())
    }

    /// Numbers the terms of a union of sorts of names, without gaps, if some map has them for keys.
    fn keys(&self, id: SortId, out: &mut String) {
        let is_keyed =
            |it: SortId| matches!(self.spec[it].kind, SortKind::Map { key, .. } if key == id);
        if self.sorts.united(id).is_none() || !self.spec.sort_ids().any(is_keyed) {
            return;
        }
        let (constructors, sort) = (self.sorts.constructors(id), self.sorts.name(id));
        let (count, each) = (constructors.len(), || constructors.iter().enumerate());
        let cases = each().map(|(at, it)| self.case(it, &format!("{count} * {} + {at}", part(0))));
        define(
            vec![self.function(&self.of_sort("key", id), id, "name", cases.collect())],
            false,
            out,
        );
        let cases = each().map(|(at, it)| {
            let pattern = if at + 1 == count { "_".into() } else { at.to_string() };
            format!("| {pattern} => {} (a' / {count}) ", it.name)
        });
        say!(
            out,
            "Definition {} (a' : name) : {sort} :=\n  match a' mod {count} with {}end.\n",
            self.of_sort("of_key", id),
            cases.collect::<String>()
        );
    }

    fn case(&self, constructor: &Constructor, body: &str) -> String {
        let parts = self
            .sorts
            .fields(&constructor.shape)
            .into_iter()
            .map(|it| format!(" {}", part(it.slot)));
        format!("  | {}{} => {}\n", constructor.name, parts.collect::<String>(), bare(body))
    }

    fn function(&self, head: &str, of: SortId, gives: &str, cases: Vec<String>) -> String {
        format!(
            "{head} (a' : {}) : {gives} :=\n  match a' with\n{}  end",
            self.sorts.name(of),
            cases.concat()
        )
    }

    /// How many names these slots of a production bind.
    fn count(&self, shape: &Shape, binders: &[usize]) -> String {
        let Shape::Node(production, _) = shape else { return "0".into() };
        let slots = &self.spec[*production].form.slots;
        let (lists, single): (Vec<usize>, Vec<usize>) =
            binders.iter().partition(|&&it| slots[it].list.is_some());
        let single = (!single.is_empty()).then(|| single.len().to_string());
        let terms = single.into_iter().chain(lists.into_iter().map(part)).collect_vec();
        if let [only] = &terms[..] { only.clone() } else { format!("({})", terms.join(" + ")) }
    }

    fn free_names(&self, group: &[SortId], out: &mut String) -> Translated<()> {
        if !self.kinds.all.iter().any(|&it| self.sorts.mentions(group[0], it)) {
            return Ok(());
        }
        let of_field = |shape: &Shape, field: Field| {
            let names = self.names(field.holds?, Sought::Asked, &part(field.slot))?;
            Some(field.under.iter().fold(names, |names, (kind, binders)| {
                apply("unbind", [&self.kind(*kind), "k", &self.count(shape, binders), &names])
            }))
        };
        let functions = group.iter().map(|&id| {
            let cases = self.sorts.constructors(id).iter().map(|it| {
                let lists = self
                    .sorts
                    .fields(&it.shape)
                    .into_iter()
                    .filter_map(|field| of_field(&it.shape, field));
                self.case(it, &concatenation(lists.collect()))
            });
            self.function(
                &format!("{} (k : kind)", self.of_sort("names", id)),
                id,
                "list name",
                cases.collect(),
            )
        });
        define(functions.collect(), self.sorts.is_recursive(group[0]), out);
        Ok(())
    }

    /// The groups of sorts on which substitution is defined.
    pub fn moving_groups(&self) -> Vec<Vec<SortId>> {
        self.sorts.groups().into_iter().filter(|it| self.kinds.moves(it[0])).collect()
    }

    fn traversals(&self, action: Action, out: &mut String) -> Translated<()> {
        let parameter = if action == Action::Rename { "renaming" } else { "substitution" };
        for group in self.moving_groups() {
            let mut functions = Vec::new();
            for &id in &group {
                let cases = self
                    .sorts
                    .constructors(id)
                    .iter()
                    .map(|it| Ok(self.case(it, &self.traversed(action, id, it)?)));
                let head = format!("{} (s' : {parameter})", self.of_sort(action.word(), id));
                functions.push(self.function(&head, id, self.sorts.name(id), cases.try_collect()?));
            }
            define(functions, self.sorts.is_recursive(group[0]), out);
        }
        Ok(())
    }

    fn traversed(
        &self,
        action: Action,
        id: SortId,
        constructor: &Constructor,
    ) -> Translated<String> {
        let Constructor { name, shape } = constructor;
        if let Some((kind, home)) = self.kinds.variable(shape) {
            let image = apply("s'", [self.kind(kind), part(0)]);
            return if action == Action::Rename {
                Ok(apply(name, [image]))
            } else {
                self.include(id, home, &image)
            };
        }
        let lift = if action == Action::Rename { "lift" } else { "up" };
        let parts = self.sorts.fields(shape).into_iter().map(|field| {
            let by = field.under.iter().fold("s'".to_owned(), |by, (kind, binders)| {
                apply(lift, [self.kind(*kind), self.count(shape, binders), by])
            });
            field
                .holds
                .map_or(Ok(part(field.slot)), |it| self.act(action, it, &by, &part(field.slot)))
        });
        Ok(apply(name, parts.collect::<Translated<Vec<_>>>()?))
    }

    /// A `match` on the kind `k`, with `of_home` for those that terms replace.
    pub fn by_kind(
        &self,
        returns: &str,
        of_home: impl Fn(SortId, SortId) -> String,
        other: impl Fn(&str) -> String,
    ) -> String {
        let cases = self.kinds.all.iter().map(|&kind| {
            let body = self
                .kinds
                .homes
                .get(&kind)
                .map_or_else(|| other(&self.kind(kind)), |&home| of_home(kind, home));
            format!("| {} => {body} ", self.kind(kind))
        });
        let rest =
            format!("{}k{}", "S (".repeat(self.kinds.all.len()), ")".repeat(self.kinds.all.len()));
        format!(
            "match k return {returns} with {}| {rest} => {} end",
            cases.collect::<String>(),
            other(&format!("({rest})"))
        )
    }

    fn images(&self, out: &mut String) -> Translated<()> {
        let image = self.global("image_of");
        let types = self.by_kind("Type", |_, home| self.sorts.type_of(home), |_| "name".into());
        say!(out, "Definition {image} (k : kind) : Type :=\n  {types}.\n");
        let constructor = |kind, home| {
            self.sorts.leaves(home).find(|it| it.1 == kind).map_or(String::new(), |it| it.0.into())
        };
        let variable =
            self.by_kind(&format!("name -> {image} k"), constructor, |_| "fun a' => a'".into());
        let renamed = |_, home| format!("{} s'", self.of_sort("rename", home));
        let rename =
            self.by_kind(&format!("{image} k -> {image} k"), renamed, |kind| format!("s' {kind}"));
        say!(out, "#[global] Instance images : Images := {{|\n  image := {image};");
        say!(out, "  variable k := {variable};\n  rename_image k s' := {rename}\n|}}.\n");
        Ok(())
    }
}

fn define(functions: Vec<String>, is_recursive: bool, out: &mut String) {
    let keyword = if is_recursive { "Fixpoint" } else { "Definition" };
    say!(out, "{keyword} {}.\n", functions.join("\nwith "));
}
