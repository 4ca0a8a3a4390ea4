//! All that is named at the top level of the Rocq file, and the expressions that depend on a sort alone.

use std::cell::RefCell;
use std::collections::BTreeMap;

use indexmap::IndexSet;
use itertools::Itertools;

use super::kinds::{Kinds, rigid};
use super::library;
use super::refusal::{Translated, refuse};
use super::sorts::{Sorts, Type};
use super::text::{Identifiers, apply, concatenation, describe};
use crate::analysis::Modes;
use crate::prove::Passed;
use crate::spec::{JudgmentId, SortId, SortKind, Spec};
use crate::term::Signature;

/// What a file depends on, beside the spec.
#[derive(Clone, Copy, Default)]
pub struct Setting<'s> {
    pub is_literal: bool,
    pub passed: &'s [Passed],
    /// The lemmas whose proofs Rocq did not accept in an earlier file.
    pub rejected: &'s [String],
}

pub struct Model<'s> {
    pub spec: &'s Spec,
    pub sorts: Sorts<'s>,
    pub kinds: Kinds,
    pub modes: Modes,
    pub judgments: Vec<String>,
    pub rules: Vec<String>,
    pub passed: &'s [Passed],
    rejected: &'s [String],
    taken: RefCell<Identifiers>,
    derived: RefCell<BTreeMap<String, String>>,
    /// For each sort of names its constants, and then the names of concrete terms as they are met.
    spellings: RefCell<BTreeMap<SortId, IndexSet<String>>>,
}

/// The two ways to act on the names of a term.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Action {
    Rename,
    Substitute,
}

impl Action {
    pub fn word(self) -> &'static str {
        if self == Action::Rename { "rename" } else { "sub" }
    }
}

/// Which names to list: those of one sort, or those of the kind in the Rocq variable `k`.
#[derive(Clone, Copy)]
pub enum Sought {
    Only(SortId),
    Asked,
}

impl<'s> Model<'s> {
    pub fn new(spec: &'s Spec, setting: Setting<'s>) -> Translated<Self> {
        let Setting { is_literal, passed, rejected } = setting;
        let mut taken = Identifiers::new(&library::all_parts().concat());
        let sorts = Sorts::new(spec, is_literal, &mut taken)?;
        let (kinds, modes) = (Kinds::new(&sorts)?, Modes::new(spec, &Signature::new(spec, false)));
        let wish = |id: JudgmentId| match &*describe(&spec[id].form) {
            _ if spec.evaluation() == Some(id) => "eval".to_owned(),
            it if it.starts_with("entails") || it.ends_with("entails") => {
                let subject = modes.subject(id).map(|at| spec[spec[id].form.slots[at].sort].name());
                format!("entails_{}", subject.unwrap_or_default())
            }
            it => it.to_owned(),
        };
        let judgments = spec.judgment_ids().map(|id| taken.take(&wish(id))).collect();
        // A short name would capture the variables of later patterns.
        let long = |it: &str| if it.chars().count() < 3 { format!("rule_{it}") } else { it.into() };
        let rules = spec.rules.iter().map(|it| taken.take(&long(&it.name))).collect();
        let constants = spec.sort_ids().filter_map(|id| match &spec[id].kind {
            SortKind::Name { constants } => Some((id, constants.iter().cloned().collect())),
            _ => None,
        });
        let (spellings, derived) = (RefCell::new(constants.collect()), RefCell::default());
        Ok(Model {
            spec,
            sorts,
            kinds,
            modes,
            judgments,
            rules,
            passed,
            rejected,
            taken: RefCell::new(taken),
            derived,
            spellings,
        })
    }

    pub fn is_rejected(&self, lemma: &str) -> bool {
        self.rejected.iter().any(|it| it == lemma)
    }

    /// The same identifier for the same wish.
    pub fn global(&self, wish: impl Into<String>) -> String {
        let mut derived = self.derived.borrow_mut();
        derived.entry(wish.into()).or_insert_with_key(|it| self.taken.borrow_mut().take(it)).clone()
    }

    /// `names_e`, `sub_e` and so on.
    pub fn of_sort(&self, word: &str, id: SortId) -> String {
        self.global(format!("{word}_{}", self.spec[id].name()))
    }

    pub fn of_judgment(&self, id: JudgmentId, word: &str) -> String {
        self.global(format!("{}_{word}", self.judgment(id)))
    }

    pub fn locals(&self) -> Identifiers {
        self.taken.borrow().clone()
    }

    pub fn judgment(&self, id: JudgmentId) -> &str {
        &self.judgments[id.index()]
    }

    pub fn slots(&self, id: JudgmentId) -> Vec<Type> {
        let slots = self.spec[id].form.slots.iter();
        slots.map(|it| Type { sort: it.sort, is_list: it.list.is_some() }).collect()
    }

    pub fn kind(&self, id: SortId) -> String {
        self.of_sort("kind", id)
    }

    pub fn given(&self) -> String {
        self.global(self.spec.given.as_ref().map_or("given", |it| &it.name))
    }

    pub fn constants(&self, id: SortId) -> Vec<String> {
        let SortKind::Name { constants } = &self.spec[id].kind else { return Vec::new() };
        constants.iter().map(|it| self.global(format!("{}_{it}", self.spec[id].name()))).collect()
    }

    pub fn number_of(&self, id: SortId, spelling: &str) -> usize {
        self.spellings.borrow_mut().entry(id).or_default().insert_full(spelling.into()).0
    }

    /// The names of concrete terms so far, each sort's in the order of their numbers.
    pub fn spellings(&self) -> Vec<Vec<String>> {
        self.spellings.borrow().values().map(|it| it.iter().cloned().collect()).collect()
    }

    /// Every pair of different sorts of terms of which the first includes the second.
    pub fn inclusions(&self) -> Vec<(SortId, SortId)> {
        let terms = self.sorts.groups().concat();
        let pairs = terms.iter().cartesian_product(&terms).map(|(&inner, &outer)| (outer, inner));
        pairs
            .filter(|&(outer, inner)| outer != inner && self.sorts.includes(outer, inner))
            .collect()
    }

    pub fn inclusion(&self, outer: SortId, inner: SortId) -> String {
        self.global(format!("{}_of_{}", self.spec[outer].name(), self.spec[inner].name()))
    }

    /// A term of the sort `inner`, as one of `outer`.
    pub fn include(&self, outer: SortId, inner: SortId, term: &str) -> Translated<String> {
        let (spec, sorts) = (self.spec, &self.sorts);
        if !sorts.includes(outer, inner) {
            let (outer, inner) = (spec[outer].name(), spec[inner].name());
            return refuse(format!(
                "a term of the sort `{inner}` in the place of one of `{outer}`"
            ));
        }
        Ok(match (&spec[outer].kind, &spec[inner].kind) {
            (SortKind::Int, SortKind::Nat) => apply("Z.of_nat", [term]),
            _ if outer == inner || !sorts.is_term(outer) => term.into(),
            _ if sorts.is_term(inner) => apply(&self.inclusion(outer, inner), [term]),
            _ => match sorts.leaves(outer).find(|it| sorts.includes(it.1, inner)) {
                Some((constructor, leaf)) => apply(constructor, [self.include(leaf, inner, term)?]),
                None => term.into(),
            },
        })
    }

    /// A term of the sort as the key of a map.
    pub fn key(&self, sort: SortId, term: String) -> String {
        match self.sorts.united(sort) {
            Some(_) => apply(&self.of_sort("key", sort), [term]),
            None => term,
        }
    }

    /// The list of the free names of a term; `None` if it can have none.
    pub fn names(&self, of: Type, sought: Sought, term: &str) -> Option<String> {
        let can_have = |kind: SortId| self.sorts.mentions(of.sort, kind);
        let kind = match sought {
            Sought::Only(kind) => can_have(kind).then(|| self.kind(kind))?,
            Sought::Asked => self.kinds.all.iter().any(|&it| can_have(it)).then(|| "k".into())?,
        };
        let own = |sort: SortId, names: String| match sought {
            Sought::Only(kind) => (kind == sort).then_some(names),
            Sought::Asked => {
                self.sorts.is_name(sort).then(|| apply("of_kind", [&self.kind(sort), "k", &names]))
            }
        };
        let each = |container: &str, sort: SortId| {
            let inner = self.names(Type::one(sort), sought, "a")?;
            Some(apply(container, [&function_of_a(&inner), term]))
        };
        let keys = |sort: SortId| match self.sorts.united(sort) {
            Some(_) => {
                let key = apply(&self.of_sort("of_key", sort), ["a"]);
                let each = format!("(fun a => {})", self.names(Type::one(sort), sought, &key)?);
                Some(apply("in_elements", [each, apply("keys", [term])]))
            }
            None => own(sort, apply("keys", [term])),
        };
        match self.spec[of.sort].kind {
            _ if of.is_list => each("in_elements", of.sort),
            SortKind::Name { .. } => own(of.sort, format!("[{term}]")),
            SortKind::Set { element } => keys(element),
            SortKind::Map { key, value } => {
                Some(concatenation(keys(key).into_iter().chain(each("in_values", value)).collect()))
            }
            _ => Some(apply(&self.of_sort("names", of.sort), [&kind, term])),
        }
    }

    /// The term after the renaming or substitution `by`.
    pub fn act(&self, action: Action, of: Type, by: &str, term: &str) -> Translated<String> {
        if self.kinds.rigid.contains(&of.sort) {
            return refuse(rigid(self.spec, of.sort));
        }
        let each = |container: &str, sort: SortId| {
            let inner = self.act(action, Type::one(sort), by, "a")?;
            Ok(apply(container, [&function_of_a(&inner), term]))
        };
        match self.spec[of.sort].kind {
            _ if !self.kinds.moves(of.sort) => Ok(term.into()),
            _ if of.is_list => each("map", of.sort),
            SortKind::Name { .. } => Ok(apply(by, [&self.kind(of.sort), term])),
            SortKind::Map { value, .. } => each("map_values", value),
            _ => Ok(apply(&self.of_sort(action.word(), of.sort), [by, term])),
        }
    }
}

/// `fun a => body`, or just the function if the body is its application to `a`.
pub fn function_of_a(body: &str) -> String {
    match body.strip_suffix(" a)").filter(|it| !it.contains("++")) {
        Some(function) => format!("{function})"),
        None => format!("(fun a => {body})"),
    }
}
