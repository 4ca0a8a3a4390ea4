//! Values for the metavariables that a derivation leaves open, as the `T` of `inr 0 : T + Nat`.

use itertools::Itertools;

use super::sorts::{Shape, Sorts};
use super::text::{replace_word, words};
use crate::spec::{Pattern, Scope, SortId, SortKind};

impl Sorts<'_> {
    /// Some term of the sort, if it has a finite one that needs none of the `avoided` sorts.
    pub fn inhabitant(&self, id: SortId, avoided: &[SortId]) -> Option<Pattern> {
        match self.spec[id].kind {
            SortKind::Name { .. } => return Some(Pattern::Name(id, self.spec[id].name().into())),
            SortKind::Nat | SortKind::Int => return Some(Pattern::Numeral(0.into())),
            SortKind::Map { .. } => return Some(Pattern::Map(id, Vec::new())),
            SortKind::Set { .. } => return Some(Pattern::Set(Vec::new())),
            _ if avoided.contains(&id) => return None,
            _ => {}
        }
        let avoided = [avoided, &[id]].concat();
        let shapes = self.constructors(id).iter().map(|it| &it.shape);
        shapes.sorted_by_key(|it| self.fields(it).len()).find_map(|shape| match shape {
            Shape::Leaf(leaf) => self.inhabitant(*leaf, &avoided),
            Shape::Node(production, sorts) => {
                let slots = self.spec[*production].form.slots.iter().zip(sorts);
                let parts = slots.map(|(slot, &sort)| match slot.list {
                    Some(_) => Some(Pattern::List(Vec::new())),
                    None => self.inhabitant(sort, &avoided),
                });
                Some(Pattern::Node(*production, parts.collect::<Option<_>>()?))
            }
        })
    }

    /// The text with one fixed term of its sort for each metavariable.
    pub fn instance(&self, text: &str) -> String {
        let value = |word: &str| {
            let root = word.trim_end_matches(|it: char| it.is_numeric() || it == '\'');
            let has_root = |&id: &SortId| self.spec[id].roots.iter().any(|it| it == root);
            let sort = self.spec.sort_ids().find(has_root).filter(|&it| !self.is_name(it))?;
            let term = self.spec.show_pattern(&Scope::default(), &self.inhabitant(sort, &[])?);
            Some(if term.contains(' ') { format!("({term})") } else { term })
        };
        let values = words(text).unique().filter_map(|word| Some((word, value(word)?)));
        values.fold(text.to_owned(), |text, (word, value)| replace_word(&text, word, &value))
    }
}
