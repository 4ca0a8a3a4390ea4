//! Writes the patterns and premises of one rule, lemma or predicate.
//!
//! A Rocq term is total. So a look-up or a call becomes a new variable, and a premise about that
//! variable is *hoisted* in front of the line that it stands in.

mod apart;
mod arithmetic;
mod binders;
mod freshness;
mod places;
mod premises;
mod terms;

use std::collections::BTreeMap;

use indexmap::IndexSet;

use super::model::Model;
use super::refusal::Translated;
use super::sorts::Type;
use super::text::{Identifiers, Variable, apply};
use crate::spec::{Line, MetaId, MetaKind, Scope, SortId, Visit};

/// One `for i in ...` or range around the place that is being written.
#[derive(Debug, Clone)]
pub struct Loop {
    pub counter: String,
    pub first: String,
    pub count: String,
    /// That the counter is within it.
    pub guard: String,
}

struct Hoisted {
    premise: String,
    /// The map, the key and the variable, if it is a look-up outside all loops.
    lookup: Option<[String; 3]>,
}

pub struct Writer<'m> {
    model: &'m Model<'m>,
    scope: &'m Scope,
    names: Vec<String>,
    taken: Identifiers,
    /// How often each metavariable occurs in all.
    occurrences: BTreeMap<MetaId, usize>,
    /// The metavariables that were written, and are not yet quantified.
    used: IndexSet<MetaId>,
    /// The same for the variables that stand for wildcards and hoisted terms.
    made: Vec<Variable>,
    hoisted: Vec<Hoisted>,
    loops: Vec<Loop>,
    /// The metavariables of the `for`s, `exists` and ranges around.
    bound: Vec<MetaId>,
    /// The metavariables that stand for the body of a binder, with that binder's names.
    bodies: BTreeMap<MetaId, places::Bound>,
    /// The binders around a concrete term, innermost last.
    concrete: Vec<(SortId, Vec<String>)>,
    /// The members of families that were written, with the loops around them.
    members: Vec<(MetaId, String, Vec<Loop>)>,
    /// The variables of the `rec` terms around, innermost last.
    cycles: Vec<String>,
    /// Whether this is inside a negation, and what is hoisted goes outside it.
    is_denied: bool,
}

impl Loop {
    pub fn span(&self, element: &str) -> String {
        let applied = element
            .strip_prefix('(')
            .and_then(|it| it.strip_suffix(&format!(" {})", self.counter)));
        let family = applied.filter(|it| !it.contains([' ', ',']));
        let function =
            family.map_or_else(|| format!("(fun {} => {element})", self.counter), String::from);
        apply("span", [&self.first, &self.count, &function])
    }

    pub fn for_all(&self, body: &str) -> String {
        format!("(forall {}, {} -> {body})", self.counter, self.guard)
    }
}

impl<'m> Writer<'m> {
    pub fn new<'l>(
        model: &'m Model<'m>,
        scope: &'m Scope,
        lines: impl IntoIterator<Item = &'l Line>,
    ) -> Self {
        let given = model.given();
        let mut taken = model.locals();
        taken.take("a");
        let names = scope
            .metas
            .iter()
            .map(|it| if it.is_given() { given.clone() } else { taken.take(&it.name) });
        let mut occurrences = BTreeMap::new();
        for meta in lines.into_iter().flat_map(|it| it.premise.metas()) {
            *occurrences.entry(meta).or_default() += 1;
        }
        let (used, made, hoisted, loops, bound, bodies, concrete, members, cycles) =
            Default::default();
        let names = names.collect();
        Writer {
            model,
            scope,
            names,
            taken,
            occurrences,
            used,
            made,
            hoisted,
            loops,
            bound,
            bodies,
            concrete,
            members,
            cycles,
            is_denied: false,
        }
    }

    /// Makes a metavariable a parameter of the definition that is being written.
    pub fn parameter(&mut self, id: MetaId) -> Variable {
        *self.occurrences.entry(id).or_default() += 1;
        self.variable(id)
    }

    pub fn new_variable(&mut self, wish: &str, of_type: String) -> Variable {
        Variable { name: self.taken.take(wish), of_type }
    }

    fn variable(&self, id: MetaId) -> Variable {
        let kind = self.scope[id].kind;
        let member = match kind {
            MetaKind::Set => "(fmap unit)".into(),
            _ => kind.sort().map_or("nat".into(), |it| self.model.sorts.type_of(it)),
        };
        let of_type = if kind.is_family() { format!("nat -> {member}") } else { member };
        Variable { name: self.names[id.index()].clone(), of_type }
    }

    fn mention(&mut self, id: MetaId) -> String {
        if !self.scope[id].is_given() {
            self.used.insert(id);
        }
        self.names[id.index()].clone()
    }

    /// A new variable, which has a value of its own in each turn of the loops around it.
    fn unknown(&mut self, of: Type) -> String {
        let of_type =
            format!("{}{}", "nat -> ".repeat(self.loops.len()), self.model.sorts.text(of));
        let variable = self.new_variable(self.model.spec[of.sort].name(), of_type);
        let term = apply(&variable.name, self.loops.iter().map(|it| &it.counter));
        self.made.push(variable);
        term
    }

    fn in_loops(&self, premise: String) -> String {
        self.loops.iter().rev().fold(premise, |body, it| it.for_all(&body))
    }

    fn hoist(&mut self, premise: String) {
        self.hoisted.push(Hoisted { premise: self.in_loops(premise), lookup: None });
    }

    pub fn take_hoisted(&mut self) -> Vec<String> {
        self.hoisted.drain(..).map(|it| it.premise).collect()
    }

    /// The variables of all that was written since the last call, but for the `known` metavariables.
    pub fn take_variables(&mut self, known: &[MetaId]) -> Vec<Variable> {
        let mut used: Vec<MetaId> = self.used.drain(..).filter(|it| !known.contains(it)).collect();
        used.sort();
        let own: Vec<Variable> = used.into_iter().map(|it| self.variable(it)).collect();
        own.into_iter().chain(self.made.drain(..)).collect()
    }

    /// The same for the metavariables alone; the `kept` ones are left for a later call.
    pub fn take_variables_but(&mut self, kept: &[MetaId]) -> Vec<Variable> {
        let (kept, own): (Vec<MetaId>, Vec<MetaId>) =
            self.used.iter().partition(|it| kept.contains(it));
        self.used = kept.into_iter().collect();
        own.into_iter().map(|it| self.variable(it)).collect()
    }

    pub fn take_made(&mut self) -> Vec<Variable> {
        std::mem::take(&mut self.made)
    }

    /// Writes under a binder of the metavariable.
    fn binding<T>(
        &mut self,
        id: MetaId,
        write: impl FnOnce(&mut Self) -> Translated<T>,
    ) -> Translated<T> {
        let was_used = self.used.contains(&id);
        self.bound.push(id);
        let written = write(self);
        self.bound.pop();
        if !was_used {
            self.used.shift_remove(&id);
        }
        written
    }

    /// Writes with variables and hoisted premises of its own, outside all loops.
    fn apart<T>(
        &mut self,
        write: impl FnOnce(&mut Self) -> Translated<T>,
    ) -> Translated<(T, Vec<Variable>, Vec<Hoisted>)> {
        use std::mem::{replace, take};
        let outer = (take(&mut self.made), take(&mut self.hoisted), take(&mut self.loops));
        let written = write(self);
        self.loops = outer.2;
        Ok((written?, replace(&mut self.made, outer.0), replace(&mut self.hoisted, outer.1)))
    }
}
